//! Checks that look through a whole module type.

use super::*;

/// What a visit meets inside a module type.
enum Part<'a> {
    ModuleType(&'a ModuleType),
    Item(&'a SignatureItem),
}

type Visitor<'a> = dyn FnMut(&mut Checker, &Environment, Part) -> CheckResult<()> + 'a;

/// Whether `path` lies in `module`, and is not the module itself.
fn is_inside(path: &Path, module: &Path) -> bool {
    matches!(path, Path::Dot(prefix, _) if **prefix == *module || is_inside(prefix, module))
}

/// The arguments of the functor applications in a path.
fn arguments(path: &Path) -> Vec<&Path> {
    match path {
        Path::Ident(_) => Vec::new(),
        Path::Dot(prefix, _) => arguments(prefix),
        Path::Apply(functor, argument) => [arguments(functor), arguments(argument), vec![&**argument]].concat(),
    }
}

impl Checker {
    fn visit_module_type(
        &mut self,
        env: &Environment,
        module_type: &ModuleType,
        visit: &mut Visitor,
    ) -> CheckResult<()> {
        visit(self, env, Part::ModuleType(module_type))?;
        match module_type {
            ModuleType::Signature(signature) => {
                let items = self.signature_items(signature);
                self.visit_items(env, &items, visit)
            }
            ModuleType::Functor(functor) => {
                if let FunctorParameter::Named(_, parameter) = &functor.parameter {
                    self.visit_module_type(env, parameter, visit)?;
                }
                let inner = self.with_parameter(env, &functor.parameter);
                self.visit_module_type(&inner, &functor.result, visit)
            }
            _ => Ok(()),
        }
    }

    fn visit_items(&mut self, env: &Environment, items: &[SignatureItem], visit: &mut Visitor) -> CheckResult<()> {
        let mut env = env.clone();
        for item in items.iter().filter(|item| !matches!(item.kind, ItemKind::Value(_))) {
            self.add_unnamed_item(&mut env, item);
        }
        for item in items {
            visit(self, &env, Part::Item(item))?;
            let inner = match &item.kind {
                ItemKind::Module(module, _) => Some(&module.module_type),
                ItemKind::ModuleType(declaration) => declaration.definition.as_ref(),
                _ => None,
            };
            inner.map_or(Ok(()), |inner| self.visit_module_type(&env, inner, visit))?;
        }
        Ok(())
    }

    /// Every node of the types that an item holds directly.
    fn type_nodes(&mut self, item: &SignatureItem) -> Vec<Type> {
        let roots = match &item.kind {
            ItemKind::Value(value) => vec![self.value_type(value)],
            ItemKind::Type(declaration, _) => declaration.types(),
            ItemKind::Extension(extension, _) => {
                extension.arguments.types().into_iter().chain(extension.result).collect()
            }
            ItemKind::Class(class, _) => class.class_type.types(),
            ItemKind::ClassType(declaration, _) => declaration.class_type.types(),
            ItemKind::Module(..) | ItemKind::ModuleType(_) => Vec::new(),
        };
        self.store.reachable(&roots)
    }

    /// A module type that is replaced by anything but a name cannot be the type of a first-class module.
    pub(super) fn refuse_packages_of(
        &mut self,
        env: &Environment,
        items: &[SignatureItem],
        paths: &[Path],
        span: Option<Span>,
    ) -> CheckResult<()> {
        if paths.is_empty() || self.leaves_to_compiler() {
            return Ok(());
        }
        self.visit_items(env, items, &mut |checker, _, part| {
            let Part::Item(item) = part else { return Ok(()) };
            for node in checker.type_nodes(item) {
                if let TypeKind::Package(package) = checker.store.kind(node)
                    && paths.contains(&package.path)
                {
                    let name = checker.store.path_text(&package.path);
                    let message =
                        format!("The module type {name} is the type of a packed module, so only a name can replace it");
                    return Err(Diagnostic::error(span.unwrap_or(item.kind.site().span), message));
                }
            }
            Ok(())
        })
    }

    /// Removing an item from a submodule must not change an alias of it, or break an application to it.
    pub(super) fn check_uses_of_changed_modules(
        &mut self,
        env: &Environment,
        span: Span,
        items: &[SignatureItem],
        removed: &[Path],
    ) -> CheckResult<()> {
        let is_changed = |module: &Path| removed.iter().any(|path| is_inside(path, module));
        self.visit_items(env, items, &mut |checker, env, part| {
            let paths = match part {
                Part::ModuleType(ModuleType::Alias(target)) if is_changed(target) => {
                    let name = checker.store.path_text(target);
                    return Err(Diagnostic::error(
                        span,
                        format!("This `with` constraint changes {name}, which has an alias in the signature"),
                    ));
                }
                Part::ModuleType(ModuleType::Alias(path) | ModuleType::Named(path)) => vec![path.clone()],
                Part::ModuleType(_) => Vec::new(),
                Part::Item(item) => {
                    let nodes = checker.type_nodes(item);
                    let path = |node| match checker.store.kind(node) {
                        TypeKind::Constructor(path, _) => Some(path.clone()),
                        TypeKind::Package(package) => Some(package.path.clone()),
                        _ => None,
                    };
                    nodes.into_iter().filter_map(path).collect()
                }
            };
            for path in paths.iter().filter(|path| arguments(path).into_iter().any(is_changed)) {
                checker.check_applications_in(env, span, path)?;
            }
            Ok(())
        })
    }

    fn check_applications_in(&mut self, env: &Environment, span: Span, path: &Path) -> CheckResult<()> {
        match path {
            Path::Ident(_) => Ok(()),
            Path::Dot(prefix, _) => self.check_applications_in(env, span, prefix),
            Path::Apply(functor, argument) => {
                self.check_applications_in(env, span, functor)?;
                self.check_applications_in(env, span, argument)?;
                let Some(declaration) = self.find_module(env, functor) else { return Ok(()) };
                if let ModuleType::Functor(applied) = self.scrape_alias(env, &declaration.module_type)
                    && let FunctorParameter::Named(_, parameter) = &applied.parameter
                {
                    self.check_path_application(env, span, functor, argument, parameter)?;
                }
                Ok(())
            }
        }
    }

    /// Substituting into the signatures of recursive modules can make their types cyclic.
    pub(super) fn check_recursive_types_in(
        &mut self,
        env: &Environment,
        span: Span,
        module_type: &ModuleType,
    ) -> CheckResult<()> {
        if self.leaves_to_compiler() {
            return Ok(());
        }
        self.visit_module_type(env, module_type, &mut |checker, env, part| {
            let Part::ModuleType(ModuleType::Signature(signature)) = part else { return Ok(()) };
            let items = checker.signature_items(signature);
            let is_recursive =
                |item: &&SignatureItem| matches!(item.kind, ItemKind::Module(_, Recursion::First | Recursion::Next));
            let modules: Vec<Ident> = items.iter().filter(is_recursive).map(|item| item.ident).collect();
            let mut env = env.clone();
            if !modules.is_empty() {
                checker.add_items(&mut env, &items);
            }
            modules.iter().try_for_each(|module| checker.check_group_types(&env, span, &modules, &(*module).into()))
        })
    }

    /// Whether a module of this type has a type that each evaluation of it could make anew.
    pub(super) fn defines_types(&mut self, env: &Environment, module_type: &ModuleType) -> bool {
        match self.scrape(env, module_type) {
            ModuleType::Named(_) => true,
            ModuleType::Alias(_) | ModuleType::Unknown => false,
            ModuleType::Functor(functor) => {
                let inner = self.with_parameter(env, &functor.parameter);
                self.defines_types(&inner, &functor.result)
            }
            ModuleType::Signature(signature) => {
                let mut env = env.clone();
                self.signature_items(&signature).iter().any(|item| {
                    self.add_unnamed_item(&mut env, item);
                    match &item.kind {
                        ItemKind::Type(declaration, _) => {
                            declaration.manifest.is_none() || (declaration.private && declaration.is_abstract())
                        }
                        ItemKind::Extension(extension, _) => {
                            matches!(extension.arguments, ConstructorArguments::Record(_))
                        }
                        ItemKind::ModuleType(_) => true,
                        ItemKind::Module(module, _) => self.defines_types(&env, &module.module_type),
                        _ => false,
                    }
                })
            }
        }
    }

    /// Checks a module, then keeps its weak variables from becoming its own types, which would be a cycle.
    pub(super) fn lowering_weak_variables<T>(&mut self, level: Level, check: impl FnOnce(&mut Checker) -> T) -> T {
        let start = self.modules.weak_variables.len();
        let result = check(self);
        for node in self.store.reachable(&self.modules.weak_variables[start..]) {
            if self.store.is_variable(node) && (level + 1..SUBJECT_LEVEL).contains(&self.store.level(node)) {
                self.store.set_level(node, level);
            }
        }
        result
    }

    pub(super) fn note_weak_variables(&mut self, ty: Type) {
        let is_weak = |node: &Type| self.store.is_variable(*node) && !self.store.is_generic(*node);
        let weak: Vec<Type> = self.store.reachable(&[ty]).into_iter().filter(is_weak).collect();
        self.modules.weak_variables.extend(weak);
    }

    /// The error for the first value whose type has a variable that cannot be generalised.
    pub(super) fn find_weak_value(&mut self, env: &Environment, module_type: &ModuleType) -> Option<Diagnostic> {
        match module_type {
            ModuleType::Functor(functor) => {
                let inner = self.with_parameter(env, &functor.parameter);
                self.find_weak_value(&inner, &functor.result)
            }
            ModuleType::Signature(signature) => {
                let items = self.signature_items(signature);
                let mut env = env.clone();
                for item in items.iter().filter(|item| !matches!(item.kind, ItemKind::Value(_))) {
                    self.add_item(&mut env, item);
                }
                items.iter().find_map(|item| self.find_weak_item(&env, item))
            }
            _ => None,
        }
    }

    fn find_weak_item(&mut self, env: &Environment, item: &SignatureItem) -> Option<Diagnostic> {
        match &item.kind {
            ItemKind::Module(module, _) => {
                let error = self.find_weak_value(env, &module.module_type)?;
                Some(if module.site.span.contains(error.span) {
                    error
                } else {
                    Diagnostic { span: module.site.span, ..error }
                })
            }
            ItemKind::Value(value) => {
                let ty = self.value_type(value);
                if self.nongeneric_variables(env, ty).iter().all(|variable| self.is_unknown_type(*variable)) {
                    return None;
                }
                let (text, name) = (self.scheme_text(env, ty), self.store.name(item.ident));
                let message = format!("The type of {name}, {text}, contains type variables that cannot be generalized");
                Some(
                    Diagnostic::error(value.site.span, message)
                        .hint("Annotate it with its type, or make it a function."),
                )
            }
            _ => None,
        }
    }
}
