//! Module expressions.

use super::*;
use ast::ModuleExpressionKind as Kind;

/// The name of the module behind an `open` of anything but a path.
const OPENED: &str = "Opened";

/// Where a module expression stands.
#[derive(Clone, Default)]
pub(super) struct Position {
    /// Applying the functor around it twice must give the same types.
    pub in_applicative_functor: bool,
    /// The path by which a recursive module knows itself.
    pub anchor: Option<Path>,
    /// On the right of `module ~N =`.
    pub shifts_units: bool,
}

impl Position {
    pub fn unanchored(&self) -> Position {
        Position { anchor: None, ..*self }
    }
}

impl Checker {
    /// The type of a module that stands inside an expression.
    pub fn infer_module(&mut self, env: &Environment, module: &Rc<ast::ModuleExpression>) -> CheckResult<ModuleType> {
        self.locally(|checker| checker.module_at(env, module, &Position::default()))
    }

    pub(super) fn module_at(
        &mut self,
        env: &Environment,
        module: &ast::ModuleExpression,
        position: &Position,
    ) -> CheckResult<ModuleType> {
        self.module_as(env, module, position, true)
    }

    /// Without `strengthened`, a path does not lend its name to its abstract types.
    fn module_as(
        &mut self,
        env: &Environment,
        module: &ast::ModuleExpression,
        position: &Position,
        strengthened: bool,
    ) -> CheckResult<ModuleType> {
        if matches!(module.kind, Kind::Functor(..) | Kind::Apply(..) | Kind::Constraint(..)) {
            self.resolution.environments.insert(module.id, env.clone());
        }
        let module_type = match &module.kind {
            Kind::Path(reference) => match self.resolve_module(env, reference, position.shifts_units)? {
                Some((path, shift)) => {
                    self.check_module_phase(env, reference, &path, shift)?;
                    self.type_of_path(env, reference, &path, strengthened)?
                }
                None => ModuleType::Unknown,
            },
            Kind::Structure(items) => {
                let position = Position { shifts_units: false, ..position.clone() };
                let (signature, after) = self.check_structure(env, items, &position)?;
                self.resolution.environments.insert(module.id, after);
                ModuleType::Signature(signature)
            }
            Kind::Functor(parameter, body) => {
                let (parameter, inner) = self.translate_parameter(env, parameter)?;
                let in_applicative_functor = !matches!(parameter, FunctorParameter::Unit);
                let position = Position { in_applicative_functor, ..position.unanchored() };
                ModuleType::functor(parameter, self.module_at(&inner, body, &position)?)
            }
            Kind::Apply(functor, argument) => {
                self.infer_application(env, module.span, functor, argument.as_deref(), position, strengthened)?
            }
            Kind::Constraint(inner, annotation) => {
                let actual = self.module_at(env, inner, position)?;
                let expected = self.translate_module_type(env, annotation)?;
                let included = self.check_inclusion(env, &actual, &expected);
                included.map_err(|failure| failure.at(inner.span, "Signature mismatch:"))?;
                expected
            }
            Kind::Unpack(expression) => {
                let ty = self.locally(|checker| checker.infer_expression(env, expression))?;
                let module_type = self.unpack(env, expression.span, ty)?;
                self.refuse_fresh_types(env, module.span, &module_type, position)?;
                module_type
            }
            Kind::Extension(extension) => {
                self.locally(|checker| checker.check_foreign_extension(env, extension))?;
                ModuleType::Unknown
            }
        };
        self.resolution.module_types.insert(module.id, module_type.clone());
        Ok(module_type)
    }

    /// The declaration at a path that was written as `reference`, or the reason why its file cannot be read.
    pub(super) fn load_module(
        &mut self,
        env: &Environment,
        reference: &ast::Reference,
        path: &Path,
    ) -> CheckResult<Option<Rc<ModuleDeclaration>>> {
        let found = self.find_module(env, path);
        if found.as_ref().is_some_and(|found| self.is_undeclared_recursive(&found.module_type)) {
            let message =
                format!("Illegal recursive module reference: the signature of {} is not known yet", reference.path);
            return Err(Diagnostic::error(reference.span, message));
        }
        let head = path.head();
        if found.is_none() && self.store.is_unit(head) {
            let name = self.store.name(head).clone();
            let error = Diagnostic::error(reference.span, format!("The module {name} cannot be loaded"));
            self.missing_unit(env, &name, error)?;
        }
        Ok(found)
    }

    pub(super) fn type_of_path(
        &mut self,
        env: &Environment,
        reference: &ast::Reference,
        path: &Path,
        strengthened: bool,
    ) -> CheckResult<ModuleType> {
        let path = self.normalize_module_path(env, path);
        let Some(declaration) = self.load_module(env, reference, &path)? else { return Ok(ModuleType::Unknown) };
        Ok(match strengthened {
            true => self.strengthen(env, &declaration.module_type, &path, !env.is_functor_parameter(&path)),
            false => declaration.module_type.clone(),
        })
    }

    fn refuse_fresh_types(
        &mut self,
        env: &Environment,
        span: Span,
        module_type: &ModuleType,
        position: &Position,
    ) -> CheckResult<()> {
        if position.in_applicative_functor && self.defines_types(env, module_type) {
            let message = "This expression creates fresh types.\nIt is not allowed inside applicative functors.";
            return Err(
                Diagnostic::error(span, message).hint("Give the functor a last parameter () to make it generative.")
            );
        }
        Ok(())
    }

    /// The path that a checked module expression amounts to.
    pub(super) fn path_of_module(&self, module: &ast::ModuleExpression) -> Option<Path> {
        match &module.kind {
            Kind::Path(reference) => self.resolution.path(reference.id).cloned(),
            Kind::Apply(functor, Some(argument)) => {
                Some(self.path_of_module(functor)?.apply(&self.path_of_module(argument)?))
            }
            Kind::Constraint(inner, _) => self.path_of_module(inner),
            _ => None,
        }
    }

    fn infer_application(
        &mut self,
        env: &Environment,
        span: Span,
        functor: &ast::ModuleExpression,
        argument: Option<&ast::ModuleExpression>,
        position: &Position,
        strengthened: bool,
    ) -> CheckResult<ModuleType> {
        let position = position.unanchored();
        let actual = match argument {
            Some(argument) => self.module_at(env, argument, &position)?,
            None => ModuleType::signature(Vec::new()),
        };
        let argument_path = argument.and_then(|argument| self.path_of_module(argument));
        let applied = self.module_as(env, functor, &position, strengthened && argument_path.is_some())?;
        let functor_type = match self.scrape_alias(env, &applied) {
            ModuleType::Functor(functor_type) => functor_type,
            ModuleType::Unknown => return Ok(ModuleType::Unknown),
            ModuleType::Named(_) => {
                return Err(Diagnostic::error(functor.span, "This module is not a functor; its type is abstract"));
            }
            _ => return Err(Diagnostic::error(functor.span, "This module is not a functor; it is a structure")),
        };
        let FunctorParameter::Named(parameter, expected) = &functor_type.parameter else {
            if argument.is_some_and(|argument| !matches!(&argument.kind, Kind::Structure(items) if items.is_empty())) {
                return Err(Diagnostic::error(
                    functor.span,
                    "This is a generative functor. It can only be applied to ()",
                ));
            }
            self.refuse_fresh_types(env, span, &applied, &position)?;
            return Ok(functor_type.result.clone());
        };
        let included = self.check_inclusion(env, &actual, expected);
        included.map_err(|failure| failure.at(span, "The argument of this functor does not match its parameter:"))?;
        let Some(parameter) = *parameter else { return Ok(functor_type.result.clone()) };
        let result = match argument_path {
            Some(path) => {
                let mut substitution = Substitution::default();
                substitution.add_module(parameter, path);
                let scope = self.create_scope();
                self.substitute_module_type(&substitution, Rescope::To(scope), &functor_type.result)
            }
            None if matches!(actual, ModuleType::Unknown) => return Ok(ModuleType::Unknown),
            None => self.erase_parameter(env, span, parameter, actual, &functor_type.result)?,
        };
        self.check_recursive_types_in(env, span, &result)?;
        Ok(result)
    }

    /// The result of a functor whose argument has no name.
    fn erase_parameter(
        &mut self,
        env: &Environment,
        span: Span,
        parameter: Ident,
        actual: ModuleType,
        result: &ModuleType,
    ) -> CheckResult<ModuleType> {
        let inner = self.with_parameter(env, &FunctorParameter::Named(Some(parameter), actual));
        self.nondep_supertype(&inner, &[parameter], result).map_err(|_| {
            let name = self.store.name(parameter);
            Diagnostic::error(
                span,
                format!("The parameter {name} cannot be eliminated in the result type of this functor"),
            )
            .hint("Bind the argument to a module name first.")
        })
    }

    /// Checks `F(X)` in a path.
    pub fn check_path_application(
        &mut self,
        env: &Environment,
        span: Span,
        functor: &Path,
        argument: &Path,
        parameter: &ModuleType,
    ) -> CheckResult<()> {
        let Some(declaration) = self.find_module(env, argument) else { return Ok(()) };
        let actual = self.strengthen(env, &declaration.module_type, argument, !env.is_functor_parameter(argument));
        let application = functor.apply(argument);
        self.check_inclusion(env, &actual, parameter).map_err(|failure| {
            failure.at(span, &format!("The functor application {} is ill-typed:", self.store.path_text(&application)))
        })?;
        let result = self.find_module(env, &application);
        result.map_or(Ok(()), |result| self.check_recursive_types_in(env, span, &result.module_type))
    }

    /// Checks the right side of `module M = ...`, at the phase that the binding asks for.
    pub(super) fn infer_binding(
        &mut self,
        env: &Environment,
        binding: &ast::ModuleBinding,
        position: &Position,
    ) -> CheckResult<ModuleDeclaration> {
        let site = Site::new(binding.span, binding.name.id, &binding.attributes);
        let position = Position { shifts_units: binding.shifted, ..position.clone() };
        self.at_module_phase(self.phase - Phase::from(binding.shifted), |checker| {
            let Kind::Path(reference) = &binding.value.kind else {
                let module_type = checker.module_at(env, &binding.value, &position)?;
                return Ok(ModuleDeclaration { module_type, shift: checker.phase, site });
            };
            let (module_type, shift) = match checker.resolve_module(env, reference, binding.shifted)? {
                None => (ModuleType::Unknown, checker.phase),
                Some((path, mut shift)) => {
                    if binding.shifted {
                        checker.check_module_phase(env, reference, &path, shift)?;
                        shift = checker.phase;
                    } else if shift > checker.phase && checker.is_standard_module(env, &path) {
                        shift = checker.phase;
                    }
                    match env.is_functor_parameter(&path) {
                        true => (checker.type_of_path(env, reference, &path, true)?, shift),
                        false => (ModuleType::Alias(path), shift),
                    }
                }
            };
            checker.resolution.module_types.insert(binding.value.id, module_type.clone());
            Ok(ModuleDeclaration { module_type, shift, site })
        })
    }

    /// The scope of the body of `let module`.
    pub fn check_local_module(&mut self, env: &Environment, binding: &ast::ModuleBinding) -> CheckResult<Environment> {
        let infer = |checker: &mut Checker| checker.infer_binding(env, binding, &Position::default());
        let outer = self.levels.current.saturating_sub(1);
        let declaration = self.lowering_weak_variables(outer, |checker| checker.locally(infer))?;
        let scope = self.create_scope();
        let ident = self.bind_scoped(&binding.name, scope);
        let mut env = env.clone();
        self.add_module(&mut env, ident, declaration);
        Ok(env)
    }

    /// The scope after a local `open`.
    pub fn check_open(&mut self, env: &Environment, open: &ast::OpenDeclaration) -> CheckResult<Environment> {
        let mut env = env.clone();
        self.locally(|checker| checker.open_module(&mut env, open, &Position::default()))?;
        Ok(env)
    }

    /// The scope inside `M.(...)`.
    pub fn open_path(&mut self, env: &Environment, reference: &ast::Reference) -> CheckResult<Environment> {
        let mut env = env.clone();
        let Some((path, shift)) = self.resolve_module(&env, reference, false)? else {
            env.allow_unknown_names();
            return Ok(env);
        };
        let target = self.normalize_module_path(&env, &path);
        let declaration = self.load_module(&env, reference, &target)?;
        let module_type = declaration.map_or(ModuleType::Unknown, |declaration| declaration.module_type.clone());
        self.open_at(&mut env, reference.span, path, shift, &module_type)?;
        Ok(env)
    }

    fn open_at(
        &mut self,
        env: &mut Environment,
        span: Span,
        path: Path,
        shift: Phase,
        module_type: &ModuleType,
    ) -> CheckResult<()> {
        if self.expect_signature(env, span, module_type, NOT_A_STRUCTURE)?.1 {
            env.allow_unknown_names();
        }
        env.open(path, shift);
        Ok(())
    }

    /// Gives the module that was made for an `open` of anything but a path.
    pub(super) fn open_module(
        &mut self,
        env: &mut Environment,
        open: &ast::OpenDeclaration,
        position: &Position,
    ) -> CheckResult<Option<SignatureItem>> {
        let module = &open.module;
        if let Kind::Path(reference) = &module.kind {
            *env = self.open_path(env, reference)?;
            return Ok(None);
        }
        let module_type = self.module_at(env, module, &position.unanchored())?;
        let scope = self.create_scope();
        let ident = self.bind_scoped(&ast::Binder::new(module.id, module.span, Name::new_static(OPENED)), scope);
        let site = Site::new(open.span, module.id, &[]);
        let item = module_item(
            ident,
            ModuleDeclaration { module_type: module_type.clone(), shift: self.phase, site },
            Recursion::Not,
        );
        self.add_unnamed_item(env, &item);
        self.open_at(env, module.span, ident.into(), self.phase, &module_type)?;
        Ok(Some(item))
    }

    /// Whether evaluating a module can have no effect.
    pub fn is_nonexpansive_module(&self, module: &ast::ModuleExpression) -> bool {
        match &module.kind {
            Kind::Path(_) | Kind::Functor(..) | Kind::Extension(_) => true,
            Kind::Unpack(expression) => self.is_nonexpansive(expression),
            Kind::Constraint(inner, _) => self.is_nonexpansive_module(inner),
            Kind::Apply(..) => false,
            Kind::Structure(items) => items.iter().all(|item| self.is_nonexpansive_item(item)),
        }
    }

    fn is_nonexpansive_item(&self, item: &ast::StructureItem) -> bool {
        use ast::StructureItemKind as Item;
        let is_rebinding =
            |each: &ast::ExtensionConstructor| matches!(each.kind, ast::ExtensionConstructorKind::Rebind(_));
        match &item.kind {
            Item::Let(bound) => bound.bindings.iter().all(|binding| self.is_nonexpansive(&binding.value)),
            Item::Module(binding) => self.is_nonexpansive_module(&binding.value),
            Item::RecursiveModules(group) => group.iter().all(|binding| self.is_nonexpansive_module(&binding.value)),
            Item::Open(ast::OpenDeclaration { module, .. }) | Item::Include(module, _) => {
                self.is_nonexpansive_module(module)
            }
            Item::Exception(constructor) => is_rebinding(constructor),
            Item::TypeExtension(extension) => extension.constructors.iter().all(is_rebinding),
            Item::Classes(_) | Item::Deferred(_) => false,
            _ => true,
        }
    }
}
