//! Module types, and the items of a signature.

use super::expressions::Position;
use super::names::Exports;
use super::*;
use crate::types::check::declarations::is_private_row;
use ast::{ModuleTypeKind, SignatureItemKind as Kind};

pub(super) fn removes_aliases(attributes: &[ast::Attribute]) -> bool {
    attributes.iter().any(|attribute| matches!(attribute.name.name.as_str(), "remove_aliases" | "ocaml.remove_aliases"))
}

impl Checker {
    pub fn translate_module_type(&mut self, env: &Environment, written: &ast::ModuleType) -> CheckResult<ModuleType> {
        let module_type = match &written.kind {
            ModuleTypeKind::Path(reference) => {
                let found = self.lookup_module_type(env, &reference.path, reference.span)?;
                self.record_found(reference, &found);
                found.map_or(ModuleType::Unknown, |found| ModuleType::Named(found.path))
            }
            ModuleTypeKind::Alias(reference) => self.translate_alias_type(env, reference, false)?.0,
            ModuleTypeKind::Signature(items) => {
                let (signature, after) =
                    self.with_local_type_variables(|checker| checker.check_signature(env, items))?;
                self.resolution.environments.insert(written.id, after);
                ModuleType::Signature(signature)
            }
            ModuleTypeKind::Functor(parameter, result) => {
                let (parameter, inner) = self.translate_parameter(env, parameter)?;
                ModuleType::functor(parameter, self.translate_module_type(&inner, result)?)
            }
            ModuleTypeKind::With(base, constraints) => {
                let base_type = self.translate_module_type(env, base)?;
                self.constrain(env, base.span, &base_type, constraints, removes_aliases(&written.attributes))?
            }
            ModuleTypeKind::TypeOf(module) => self.module_type_of(env, module)?,
            ModuleTypeKind::Extension(extension) => {
                self.check_foreign_extension(env, extension)?;
                ModuleType::Unknown
            }
        };
        if !self.is_in_standard_unit(env) && self.has_macros(env, &module_type) {
            self.resolution.staged_module_types.insert(written.id);
        }
        self.resolution.module_types.insert(written.id, module_type.clone());
        Ok(module_type)
    }

    /// The type of `module M = N` in a signature, and the shift of `N`.
    fn translate_alias_type(
        &mut self,
        env: &Environment,
        reference: &ast::Reference,
        shifted: bool,
    ) -> CheckResult<(ModuleType, Phase)> {
        match self.resolve_module(env, reference, shifted)? {
            Some((path, _)) if env.is_functor_parameter(&path) => {
                let message = format!("The functor argument {} cannot be aliased", reference.path);
                Err(Diagnostic::error(reference.span, message))
            }
            Some((path, shift)) => Ok((ModuleType::Alias(path), shift)),
            None => Ok((ModuleType::Unknown, self.phase)),
        }
    }

    /// A functor's parameter, and the scope of its body.
    pub(super) fn translate_parameter(
        &mut self,
        env: &Environment,
        written: &ast::FunctorParameter,
    ) -> CheckResult<(FunctorParameter, Environment)> {
        let ast::FunctorParameter::Named(binder, annotation) = written else {
            return Ok((FunctorParameter::Unit, env.clone()));
        };
        let module_type = self.translate_module_type(env, annotation)?;
        let scope = self.create_scope();
        let ident = self.bind_scoped(binder, scope);
        let mut inner = env.clone();
        let site = Site::new(binder.span, binder.id, &[]);
        self.add_module(
            &mut inner,
            ident,
            ModuleDeclaration { module_type: module_type.clone(), shift: self.phase, site },
        );
        inner.mark_functor_parameter(ident);
        Ok((FunctorParameter::Named((binder.name != "_").then_some(ident), module_type), inner))
    }

    pub(super) fn module_type_of(
        &mut self,
        env: &Environment,
        module: &ast::ModuleExpression,
    ) -> CheckResult<ModuleType> {
        let module_type = match &module.kind {
            ast::ModuleExpressionKind::Path(reference) => match self.resolve_module(env, reference, false)? {
                Some((path, _)) => {
                    let found = self.load_module(env, reference, &path)?;
                    let is_aliased = self.is_reached_by_alias(env, &path);
                    found.map(|found| if is_aliased { ModuleType::Alias(path) } else { found.module_type.clone() })
                }
                None => None,
            },
            _ => Some(self.with_local_type_variables(|checker| checker.module_at(env, module, &Position::default()))?),
        };
        let module_type =
            self.unaliased(env, &module_type.unwrap_or(ModuleType::Unknown), removes_aliases(&module.attributes));
        if !self.leaves_to_compiler()
            && let Some(error) = self.find_weak_value(env, &module_type)
        {
            return Err(Diagnostic { span: module.span, ..error });
        }
        Ok(module_type)
    }

    /// A unit of a wrapped library, such as the standard one, is named through an alias that the build system writes.
    fn is_reached_by_alias(&mut self, env: &Environment, path: &Path) -> bool {
        let unit = self.modules.units.imports.unit(path.head());
        unit.is_some_and(|unit| unit.name != unit.compiled_name) || self.normalize_module_path(env, path) != *path
    }

    /// Replaces an alias by the type of what it names; with `deeply`, in submodules too.
    pub(super) fn unaliased(&mut self, env: &Environment, module_type: &ModuleType, deeply: bool) -> ModuleType {
        let mut module_type = module_type.clone();
        if let ModuleType::Alias(path) = &module_type {
            let path = self.normalize_module_path(env, path);
            let Some(target) = self.find_module(env, &path) else { return ModuleType::Unknown };
            module_type = self.strengthen(env, &target.module_type, &path, false);
        }
        let (ModuleType::Signature(signature), true) = (&module_type, deeply) else { return module_type };
        let mut env = env.clone();
        ModuleType::Signature(signature.map(move |checker, items| {
            checker.add_items(&mut env, items);
            let unalias = |item: &SignatureItem| match &item.kind {
                ItemKind::Module(module, recursion) => {
                    let module_type = checker.unaliased(&env, &module.module_type, true);
                    module_item(item.ident, ModuleDeclaration { module_type, ..(**module).clone() }, *recursion)
                }
                _ => item.clone(),
            };
            items.iter().map(unalias).collect()
        }))
    }

    pub(super) fn check_module_type_declaration(
        &mut self,
        env: &mut Environment,
        written: &ast::ModuleTypeDeclaration,
    ) -> CheckResult<SignatureItem> {
        let definition = written.value.as_ref().map(|value| self.translate_module_type(env, value)).transpose()?;
        let declaration =
            ModuleTypeDeclaration { definition, site: Site::new(written.span, written.name.id, &written.attributes) };
        let scope = self.create_scope();
        let item =
            SignatureItem::exported(self.bind_scoped(&written.name, scope), ItemKind::ModuleType(declaration.into()));
        self.add_item(env, &item);
        Ok(item)
    }

    pub(super) fn check_declaration(
        &mut self,
        env: &mut Environment,
        item: &ast::SignatureItem,
        exports: &mut Exports,
    ) -> CheckResult<()> {
        let items = match &item.kind {
            Kind::Value(declaration) => vec![self.declare_value(env, declaration, true)?],
            Kind::Types { recursive, declarations } => self.check_type_declarations(env, *recursive, declarations)?,
            Kind::TypeExtension(extension) => self.check_type_extension(env, extension, false)?,
            Kind::Exception(constructor) => vec![self.check_exception(env, constructor)?],
            Kind::Module(declaration) => vec![self.declare_module(env, declaration)?],
            Kind::RecursiveModules(group) => self.declare_recursive_modules(env, group)?,
            Kind::ModuleType(declaration) => vec![self.check_module_type_declaration(env, declaration)?],
            Kind::TypeSubstitutions(declarations) => return self.substitute_types_away(env, declarations, exports),
            Kind::ModuleSubstitution(binder, target) => {
                return self.substitute_module_away(env, binder, target, exports);
            }
            Kind::ModuleTypeSubstitution(declaration) => {
                return self.substitute_module_type_away(env, declaration, exports);
            }
            Kind::Open(open) => return self.open_module(env, open, &Position::default()).map(drop),
            Kind::Include(written, _) => {
                let module_type = self.translate_module_type(env, written)?;
                return self.include_items(env, (item.id, item.span), &module_type, NOT_A_SIGNATURE, exports);
            }
            Kind::Classes(classes) => self.check_class_descriptions(env, classes)?,
            Kind::ClassTypes(classes) => self.check_class_types(env, classes)?,
            Kind::Extension(extension, _) => return self.check_foreign_extension(env, extension),
            Kind::Attribute(_) | Kind::Deferred(_) => Vec::new(),
        };
        exports.add(&self.store, items, item.span, false)
    }

    fn declare_module(
        &mut self,
        env: &mut Environment,
        written: &ast::ModuleDeclaration,
    ) -> CheckResult<SignatureItem> {
        let scope = self.create_scope();
        let phase = self.phase - Phase::from(written.shifted);
        let (module_type, shift) = self.at_module_phase(phase, |checker| match &written.annotation.kind {
            ModuleTypeKind::Alias(reference) => checker.translate_alias_type(env, reference, written.shifted),
            _ => Ok((checker.translate_module_type(env, &written.annotation)?, phase)),
        })?;
        self.resolution.module_types.insert(written.annotation.id, module_type.clone());
        let site = Site::new(written.span, written.name.id, &written.attributes);
        let item = module_item(
            self.bind_scoped(&written.name, scope),
            ModuleDeclaration { module_type, shift, site },
            Recursion::Not,
        );
        self.add_item(env, &item);
        Ok(item)
    }

    fn substitute_types_away(
        &mut self,
        env: &mut Environment,
        written: &[ast::TypeDeclaration],
        exports: &mut Exports,
    ) -> CheckResult<()> {
        let is_abbreviation = |each: &ast::TypeDeclaration| {
            each.manifest.is_some() && matches!(each.definition, ast::TypeDefinition::Abstract) && !is_private_row(each)
        };
        if let Some(other) = written.iter().find(|each| !is_abbreviation(each)) {
            return Err(Diagnostic::error(other.span, "Only type synonyms are allowed on the right of :="));
        }
        for item in self.check_type_declarations(env, false, written)? {
            if let ItemKind::Type(declaration, _) = &item.kind {
                let declaration = self.substitute_type_declaration(&exports.substitution, declaration);
                self.replace_type(&mut exports.substitution, &[item.ident.into()], &declaration)?;
            }
        }
        Ok(())
    }

    fn substitute_module_away(
        &mut self,
        env: &mut Environment,
        binder: &ast::Binder,
        target: &ast::Reference,
        exports: &mut Exports,
    ) -> CheckResult<()> {
        let scope = self.create_scope();
        let ident = self.bind_scoped(binder, scope);
        let (module_type, shift) = match self.resolve_module(env, target, false)? {
            Some((path, shift)) => {
                exports.substitution.add_module(ident, exports.substitution.module_path(&path));
                match env.is_functor_parameter(&path) {
                    true => (self.type_of_path(env, target, &path, true)?, shift),
                    false => (ModuleType::Alias(path), shift),
                }
            }
            None => (ModuleType::Unknown, self.phase),
        };
        self.add_module(
            env,
            ident,
            ModuleDeclaration { module_type, shift, site: Site::new(binder.span, binder.id, &[]) },
        );
        Ok(())
    }

    fn substitute_module_type_away(
        &mut self,
        env: &mut Environment,
        written: &ast::ModuleTypeDeclaration,
        exports: &mut Exports,
    ) -> CheckResult<()> {
        let item = self.check_module_type_declaration(env, written)?;
        if let ItemKind::ModuleType(declaration) = &item.kind
            && let Some(definition) = &declaration.definition
        {
            let definition = self.substitute_module_type(&exports.substitution, Rescope::Keep, definition);
            if !matches!(definition, ModuleType::Named(_)) {
                exports.unpackable.push(item.ident.into());
            }
            exports.substitution.add_module_type(item.ident, definition);
        }
        Ok(())
    }
}
