//! Exceptions, and the constructors of other extensible types.

use super::*;
use crate::types::resolution::Resolved;

/// The type that constructors are added to.
struct Extended<'a> {
    path: Path,
    declared_parameters: &'a [Type],
    /// The parameters as the extension names them.
    parameters: Vec<Type>,
    private: bool,
}

impl Checker {
    pub fn check_exception(
        &mut self,
        env: &mut Environment,
        written: &ast::ExtensionConstructor,
    ) -> CheckResult<SignatureItem> {
        let extended =
            Extended { path: predefined::EXN.into(), declared_parameters: &[], parameters: Vec::new(), private: false };
        let extension = self.in_declaration(|checker| checker.translate_extension(env, &extended, written))?;
        let item = self.finish_extension(env, written, extension, ExtensionPosition::Exception)?;
        self.add_item(env, &item);
        if may_define_names(&written.attributes) {
            env.allow_unknown_names();
        }
        Ok(item)
    }

    pub fn check_type_extension(
        &mut self,
        env: &mut Environment,
        written: &ast::TypeExtension,
        in_structure: bool,
    ) -> CheckResult<Vec<SignatureItem>> {
        let found = self.lookup_type(env, &written.path.path, written.path.span)?;
        self.record_found(&written.path, &found);
        let Some(Found { path, declaration }) = found else {
            env.allow_unknown_names();
            return Ok(Vec::new());
        };
        let required: Vec<Requirement> = declaration.variance.iter().map(|each| Requirement::met_by(*each)).collect();
        check_extensible(written, &declaration, &required, in_structure)?;
        let extensions = self.in_declaration(|checker| {
            let parameters = checker.bind_type_parameters(&written.parameters)?;
            let declared = checker.instance_list(&declaration.parameters);
            let pairs = declared.into_iter().zip(&parameters).map(|(declared, own)| (written.span, declared, *own));
            checker.enforce_constraints(env, pairs.collect())?;
            let declared_parameters = &declaration.parameters;
            let extended = Extended { path, declared_parameters, parameters, private: written.private };
            let translate = |constructor| checker.translate_extension(env, &extended, constructor);
            written.constructors.iter().map(translate).collect::<CheckResult<Vec<_>>>()
        })?;
        let mut items = Vec::new();
        for (constructor, extension) in written.constructors.iter().zip(extensions) {
            let position = if items.is_empty() { ExtensionPosition::First } else { ExtensionPosition::Next };
            items.push(self.finish_extension(env, constructor, extension.clone(), position)?);
            let ExtensionDeclaration { type_parameters, arguments, result, .. } = &extension;
            self.constructor_variance(env, type_parameters, arguments, *result, &required, Some(constructor.span))?;
        }
        self.add_items(env, &items);
        if may_define_names(&written.attributes) {
            env.allow_unknown_names();
        }
        Ok(items)
    }

    fn finish_extension(
        &mut self,
        env: &Environment,
        written: &ast::ExtensionConstructor,
        extension: ExtensionDeclaration,
        position: ExtensionPosition,
    ) -> CheckResult<SignatureItem> {
        let arguments = extension.arguments.types();
        for ty in extension.type_parameters.iter().chain(&arguments).chain(&extension.result) {
            self.generalize(*ty);
        }
        if extension.result.is_none() {
            self.check_closed_types(env, written.span, &extension.type_parameters, &arguments)?;
        }
        let ident = self.store.scoped_ident(written.name.name.clone(), self.levels.current);
        self.resolution.binders.insert(written.name.id, ident);
        Ok(SignatureItem::exported(ident, ItemKind::Extension(Rc::new(extension), position)))
    }

    fn translate_extension(
        &mut self,
        env: &Environment,
        extended: &Extended,
        written: &ast::ExtensionConstructor,
    ) -> CheckResult<ExtensionDeclaration> {
        let (arguments, result) = match &written.kind {
            ast::ExtensionConstructorKind::Declare(signature) => {
                self.translate_constructor_signature(env, &extended.path, signature)?
            }
            ast::ExtensionConstructorKind::Rebind(original) => self.translate_rebinding(env, extended, original)?,
        };
        Ok(ExtensionDeclaration {
            type_path: extended.path.clone(),
            type_parameters: extended.parameters.clone(),
            arguments,
            result,
            private: extended.private,
            site: Site::new(written.span, written.name.id, &written.attributes),
        })
    }

    fn translate_rebinding(
        &mut self,
        env: &Environment,
        extended: &Extended,
        name: &ast::Reference,
    ) -> CheckResult<(ConstructorArguments, Option<Type>)> {
        let Some(original) = self.lookup_constructors(env, &name.path, Some(name.span))?.into_iter().next() else {
            self.resolution.references.insert(name.id, Resolved::Unknown);
            return Ok((ConstructorArguments::Tuple(vec![self.unknown_type()]), None));
        };
        self.resolution.references.insert(name.id, Resolved::Constructor(original.clone()));
        let instance = self.instance_constructor(&original);
        let indices = match original.generalized {
            true => self.instance_list(extended.declared_parameters),
            false => extended.parameters.clone(),
        };
        let result = self.new_constructor(extended.path.clone(), &indices);
        let intro = format!("The constructor {} has type", name.path);
        self.unify_worded(env, name.span, (instance.result, result), (&intro, "but was expected to be of type"))?;
        if original.extension_path().is_none() || !self.extends_same_type(env, extended, &original.type_path) {
            let [own, other] =
                [&extended.path, &original.type_path].map(|path| self.path_text(env, Namespace::Type, path));
            let message =
                format!("The constructor {} extends type {other}, which does not match type {own}", name.path);
            return Err(Diagnostic::error(name.span, message));
        }
        if original.private && !extended.private {
            return Err(Diagnostic::error(name.span, format!("The constructor {} is private", name.path)));
        }
        for (variable, _) in self.free_variables_in(None, &instance.arguments) {
            if self.store.variable_name(variable).is_some_and(|name| name == "_") {
                self.store.set_kind(variable, TypeKind::Variable(None));
            }
        }
        let mut arguments = ConstructorArguments::Tuple(instance.arguments.clone());
        if let (Some(record), [applied]) = (&original.inline_record, &instance.arguments[..]) {
            let record = self.instance_declaration(record);
            let pairs = record.parameters.iter().zip(self.store.children(*applied));
            self.enforce_constraints(env, pairs.map(|(own, applied)| (name.span, *own, applied)).collect())?;
            if let TypeDefinition::Record(fields) = record.definition {
                arguments = ConstructorArguments::Record(fields);
            }
        }
        Ok((arguments, original.generalized.then_some(result)))
    }

    fn extends_same_type(&mut self, env: &Environment, extended: &Extended, other: &Path) -> bool {
        let Some(declaration) = self.find_type(env, other) else { return true };
        self.same_applied_type(env, (&extended.path, extended.declared_parameters), (other, &declaration.parameters))
    }

    /// Whether two type constructors, each applied to its parameters, are the same up to renaming.
    pub(super) fn same_applied_type(
        &mut self,
        env: &Environment,
        left: (&Path, &[Type]),
        right: (&Path, &[Type]),
    ) -> bool {
        let [left, right] = [left, right].map(|(path, parameters)| {
            [&[self.store.generic_constructor(path.clone(), parameters)], parameters].concat()
        });
        left.len() == right.len() && self.is_equal(env, true, &left, &right)
    }
}

fn check_extensible(
    written: &ast::TypeExtension,
    declaration: &TypeDeclaration,
    met: &[Requirement],
    in_structure: bool,
) -> CheckResult<()> {
    let name = &written.path.path;
    let declares = |each: &ast::ExtensionConstructor| matches!(each.kind, ast::ExtensionConstructorKind::Declare(_));
    let claims_more = |(claimed, met): (Requirement, &Requirement)| {
        claimed.covariant && !met.covariant || claimed.contravariant && !met.contravariant
    };
    let message = if !matches!(declaration.definition, TypeDefinition::Open) {
        format!("Type definition {name} is not extensible")
    } else if declaration.private && in_structure && written.constructors.iter().any(declares) {
        format!("Cannot extend private type definition {name}")
    } else if declaration.arity() != written.parameters.len() {
        format!("This extension does not match the definition of type {name}\nThey have different arities.")
    } else if Requirement::of_parameters(&written.parameters).into_iter().zip(met).any(claims_more) {
        format!("This extension does not match the definition of type {name}\nTheir variances do not agree.")
    } else {
        return Ok(());
    };
    Err(Diagnostic::error(written.span, message))
}
