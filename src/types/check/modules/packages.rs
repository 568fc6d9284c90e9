//! First-class modules.

use super::*;

impl Checker {
    /// A signature in which each named type, given as the parts of its name, has that manifest.
    fn with_manifests(
        &mut self,
        env: &Environment,
        module_type: &ModuleType,
        manifests: &[(&str, Type)],
    ) -> ModuleType {
        let ModuleType::Signature(signature) = self.scrape_alias(env, module_type) else { return module_type.clone() };
        if manifests.is_empty() {
            return module_type.clone();
        }
        let mut env = env.clone();
        let mut items = self.signature_items(&signature).to_vec();
        for item in &mut items {
            let name = self.store.name(item.ident).clone();
            match &mut item.kind {
                ItemKind::Type(declaration, _) => {
                    if let Some((_, ty)) = manifests.iter().find(|(own, _)| name == *own) {
                        let declaration = Rc::make_mut(declaration);
                        declaration.manifest = Some(*ty);
                        declaration.immediacy = declaration.immediacy.max(self.immediacy(&env, *ty));
                    }
                }
                ItemKind::Module(module, _) => {
                    let inside =
                        |&(own, ty): &(_, Type)| Some((str::strip_prefix(own, name.as_str())?.strip_prefix('.')?, ty));
                    let inner: Vec<(&str, Type)> = manifests.iter().filter_map(inside).collect();
                    if !inner.is_empty() {
                        Rc::make_mut(module).module_type = self.with_manifests(&env, &module.module_type, &inner);
                    }
                    self.add_unnamed_item(&mut env, item);
                }
                ItemKind::ModuleType(_) => self.add_unnamed_item(&mut env, item),
                _ => {}
            }
        }
        ModuleType::Signature(signature_of(items, signature.incomplete))
    }

    fn package_module_type(&mut self, env: &Environment, path: &Path, constraints: &[(Name, Type)]) -> ModuleType {
        let manifests: Vec<_> =
            constraints.iter().map(|(name, ty)| (name.as_str(), self.correct_levels(*ty))).collect();
        let module_type = self.with_manifests(env, &ModuleType::Named(path.clone()), &manifests);
        self.substitute_module_type(&Substitution::default(), Rescope::Keep, &module_type)
    }

    /// A scope in which a module of this type has a name.
    fn with_nameless_module(&mut self, env: &Environment, module_type: ModuleType) -> (Environment, Ident) {
        let mut env = env.clone();
        let ident = self.store.local_ident("Package");
        self.add_unnamed_item(
            &mut env,
            &module_item(ident, ModuleDeclaration::new(module_type, Site::NONE), Recursion::Not),
        );
        (env, ident)
    }

    /// Each constraint of a package type must name a type that is abstract and has no parameter.
    pub fn check_package_constraints(&mut self, env: &Environment, span: Span, package: &Package) -> CheckResult<()> {
        let module_type = ModuleType::Named(package.path.clone());
        let (_, incomplete) = self.expect_signature(env, span, &module_type, NOT_A_SIGNATURE)?;
        let (inner, module) = self.with_nameless_module(env, module_type);
        for (name, ty) in &package.constraints {
            let message = match self.find_type(&inner, &member_path(&module.into(), name)) {
                None if incomplete => continue,
                None => format!("The signature constrained by `with` has no component named {name}"),
                Some(found) if found.arity() > 0 => {
                    format!("The type {name} has parameters, so a package type cannot constrain it")
                }
                Some(found) if !found.is_abstract() => {
                    format!("The type {name} is not abstract, so a package type cannot constrain it")
                }
                Some(found) => match found.manifest {
                    Some(manifest) => format!(
                        "The type {name} is defined to be {}, so a package type cannot constrain it",
                        self.type_text(&inner, manifest)
                    ),
                    None if self.immediacy(env, *ty) >= found.immediacy => continue,
                    None => format!("The type {name} must be an immediate type"),
                },
            };
            return Err(Diagnostic::error(span, message));
        }
        Ok(())
    }

    fn refuse_packed_macros(&mut self, env: &Environment, span: Span, path: &Path) -> CheckResult<()> {
        if !self.has_macros(env, &ModuleType::Named(path.clone())) {
            return Ok(());
        }
        self.insist_on_error();
        let name = self.store.path_text(path);
        let message = format!(
            "The module type {name} lists a macro or a static value, so its modules are not first-class values"
        );
        Err(Diagnostic::error(span, message).hint("Pass the module to a functor instead."))
    }

    /// The type of the module inside a value of type `ty`.
    pub fn unpack(&mut self, env: &Environment, span: Span, ty: Type) -> CheckResult<ModuleType> {
        let message = match self.head_kind(env, ty) {
            TypeKind::Package(package) => {
                self.refuse_packed_macros(env, span, &package.path)?;
                let is_known =
                    |(_, ty): &(Name, Type)| self.free_variables(*ty).iter().all(|free| self.is_unknown_type(*free));
                if package.constraints.iter().all(is_known) {
                    return Ok(self.package_module_type(env, &package.path, &package.constraints));
                }
                format!("The type of this packed module contains variables: {}", self.type_text(env, ty))
            }
            TypeKind::Variable(_) if self.is_unknown_type(ty) || env.has_unknown_names() => {
                return Ok(ModuleType::Unknown);
            }
            TypeKind::Variable(_) => "The signature for this packaged module couldn't be inferred.".into(),
            _ => format!("This expression is not a packed module. It has type {}", self.type_text(env, ty)),
        };
        Err(Diagnostic::error(span, message))
    }

    /// The type of `(module M)` where `package` is expected: the same package type, with the types that `M` has.
    pub fn check_pack(
        &mut self,
        env: &Environment,
        span: Span,
        module: &Rc<ast::ModuleExpression>,
        package: &Package,
    ) -> CheckResult<Type> {
        self.refuse_packed_macros(env, span, &package.path)?;
        self.enter_level();
        let actual = self.infer_module(env, module)?;
        self.leave_level();
        let (inner, nameless) = self.with_nameless_module(env, actual.clone());
        let is_path = matches!(module.kind, ast::ModuleExpressionKind::Path(_));
        let own_path = self.path_of_module(module).filter(|_| is_path).unwrap_or(nameless.into());
        let mut constraints = Vec::new();
        for (name, wanted) in &package.constraints {
            let path = member_path(&own_path, name);
            if self.find_type(&inner, &path).is_none_or(|found| found.arity() > 0) {
                // The comparison with the signature reports it.
                constraints.push((name.clone(), *wanted));
                continue;
            }
            let own = self.store.generic_constructor(path, &[]);
            let Ok(own) = self.nondep_type(&inner, &[nameless], own) else {
                let message =
                    format!("The type {name} in this module cannot be exported: it is defined inside the module");
                return Err(Diagnostic::error(module.span, message));
            };
            constraints.push((name.clone(), self.instance(own)));
        }
        let expected = self.package_module_type(env, &package.path, &constraints);
        self.include_module_type(env, &actual, &expected)
            .map_err(|failure| failure.at(module.span, "Signature mismatch:"))?;
        Ok(self.new_type(TypeKind::Package(Rc::new(Package { path: package.path.clone(), constraints }))))
    }

    /// Whether a value of the first package type can be used, unchanged, as one of the second.
    pub(in crate::types) fn include_package(&mut self, env: &Environment, first: &Package, second: &Package) -> bool {
        let [first, second] = [first, second].map(|package| {
            let closed: Vec<_> =
                package.constraints.iter().filter(|(_, ty)| self.free_variables(*ty).is_empty()).cloned().collect();
            self.package_module_type(env, &package.path, &closed)
        });
        self.locally(|checker| checker.include_module_type(env, &first, &second)).is_ok()
            && self.layout(env, &first) == self.layout(env, &second)
    }

    /// The names of the fields that a module has at run time, in order.
    pub(super) fn layout(&mut self, env: &Environment, module_type: &ModuleType) -> Vec<Name> {
        let signature = match self.scrape(env, module_type) {
            ModuleType::Signature(signature) => signature,
            ModuleType::Functor(functor) => {
                let mut names = match &functor.parameter {
                    FunctorParameter::Named(_, parameter) => self.layout(env, parameter),
                    FunctorParameter::Unit => Vec::new(),
                };
                let inner = self.with_parameter(env, &functor.parameter);
                names.extend(self.layout(&inner, &functor.result));
                return names;
            }
            _ => return Vec::new(),
        };
        let (mut env, mut names) = (env.clone(), Vec::new());
        for item in self.signature_items(&signature).iter() {
            match &item.kind {
                ItemKind::Value(value) if matches!(value.kind, ValueKind::Primitive(_)) => {}
                ItemKind::Module(module, _) if matches!(module.module_type, ModuleType::Alias(_)) => {}
                ItemKind::Value(_) | ItemKind::Extension(..) | ItemKind::Class(..) => {
                    names.push(self.store.name(item.ident).clone())
                }
                ItemKind::Module(module, _) => {
                    names.push(self.store.name(item.ident).clone());
                    names.extend(self.layout(&env, &module.module_type));
                }
                _ => {}
            }
            self.add_unnamed_item(&mut env, item);
        }
        names
    }
}

fn member_path(module: &Path, dotted: &str) -> Path {
    dotted.split('.').fold(module.clone(), |path, part| path.dot(part))
}
