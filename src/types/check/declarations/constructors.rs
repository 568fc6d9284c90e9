//! The fields of records and the constructors of variants.
//!
//! To a deriver, `x : (t [@a])` is the same as `x : t [@a]`, so each takes on the attributes of its type.

use super::*;

/// The tags above this one are reserved by the run-time system.
const BLOCK_CONSTRUCTOR_LIMIT: usize = 246;

impl Checker {
    pub(super) fn translate_fields(
        &mut self,
        env: &Environment,
        written: &[ast::FieldDeclaration],
        closed: bool,
    ) -> CheckResult<Vec<FieldDeclaration>> {
        refuse_duplicates(written.iter().map(|field| &field.name), "labels")?;
        let translate = |field: &ast::FieldDeclaration| {
            let mut field_type = self.translate_type(env, &field.annotation, closed)?;
            if let TypeKind::Poly(body, variables) = self.store.kind(field_type)
                && variables.is_empty()
            {
                field_type = *body;
            }
            let site =
                Site::new(field.span, field.name.id, &[&field.attributes[..], &field.annotation.attributes].concat());
            Ok(FieldDeclaration { name: field.name.name.clone(), mutable: field.mutable, field_type, site })
        };
        written.iter().map(translate).collect()
    }

    pub(super) fn translate_constructors(
        &mut self,
        env: &Environment,
        path: &Path,
        declaration: &ast::TypeDeclaration,
        written: &[ast::ConstructorDeclaration],
    ) -> CheckResult<Vec<ConstructorDeclaration>> {
        refuse_duplicates(written.iter().map(|constructor| &constructor.name), "constructors")?;
        let has_arguments = |each: &&ast::ConstructorDeclaration| match &each.signature.arguments {
            ast::ConstructorArguments::Tuple(arguments) => !arguments.is_empty(),
            ast::ConstructorArguments::Record(_) => true,
        };
        if written.iter().filter(has_arguments).count() > BLOCK_CONSTRUCTOR_LIMIT {
            let message = format!("Too many non-constant constructors: the maximum is {BLOCK_CONSTRUCTOR_LIMIT}");
            return Err(Diagnostic::error(declaration.span, message));
        }
        let translate = |constructor: &ast::ConstructorDeclaration| {
            let (arguments, result) = self.translate_constructor_signature(env, path, &constructor.signature)?;
            let of_type = constructor.only_argument().map_or(&[][..], |only| &only.attributes);
            let site = Site::new(constructor.span, constructor.name.id, &[&constructor.attributes, of_type].concat());
            Ok(ConstructorDeclaration { name: constructor.name.name.clone(), arguments, result, site })
        };
        written.iter().map(translate).collect()
    }

    /// A constructor with a result type has its own type variables.
    pub(super) fn translate_constructor_signature(
        &mut self,
        env: &Environment,
        path: &Path,
        written: &ast::ConstructorSignature,
    ) -> CheckResult<(ConstructorArguments, Option<Type>)> {
        let Some(written_result) = &written.result else {
            return Ok((self.translate_constructor_arguments(env, &written.arguments, true)?, None));
        };
        let closed = !written.variables.is_empty();
        let (arguments, result) = self.with_fresh_type_variables(|checker| {
            checker.with_declared_variables(env, &written.variables, |checker| {
                let arguments = checker.translate_constructor_arguments(env, &written.arguments, closed)?;
                Ok((arguments, checker.translate_type(env, written_result, closed)?))
            })
        })?;
        let is_own_type = matches!(self.store.kind(result), TypeKind::Constructor(head, _) if head == path);
        if !is_own_type && !self.is_unknown_type(result) {
            let (found, wanted) = (self.type_text(env, result), self.path_text(env, Namespace::Type, path));
            let message =
                format!("The result type of this constructor is {found}, but must be an instance of {wanted}");
            return Err(Diagnostic::error(written_result.span, message));
        }
        Ok((arguments, Some(result)))
    }

    fn translate_constructor_arguments(
        &mut self,
        env: &Environment,
        written: &ast::ConstructorArguments,
        closed: bool,
    ) -> CheckResult<ConstructorArguments> {
        match written {
            ast::ConstructorArguments::Tuple(types) => {
                let types: CheckResult<_> = types.iter().map(|each| self.translate_type(env, each, closed)).collect();
                types.map(ConstructorArguments::Tuple)
            }
            ast::ConstructorArguments::Record(fields) => {
                self.translate_fields(env, fields, closed).map(ConstructorArguments::Record)
            }
        }
    }
}

fn refuse_duplicates<'a>(names: impl Iterator<Item = &'a ast::Binder>, plural: &str) -> CheckResult<()> {
    let mut seen = FxHashSet::default();
    for binder in names {
        if !seen.insert(&binder.name) {
            return Err(Diagnostic::error(binder.span, format!("Two {plural} are named {}", binder.name)));
        }
    }
    Ok(())
}
