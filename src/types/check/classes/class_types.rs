//! Written class types.

use super::*;
use ast::{ClassTypeFieldKind, ClassTypeKind, CoreType, CoreTypeKind};

/// A public method whose variables are quantified unless the rest of the class type names them too.
struct PendingMethod<'a> {
    env: Environment,
    name: &'a ast::Word,
    annotation: &'a CoreType,
    method_type: Type,
}

impl Checker {
    pub(super) fn translate_class_type(
        &mut self,
        env: &Environment,
        context: Context,
        written: &ast::ClassType,
    ) -> CheckResult<ClassType> {
        let mut pending = Vec::new();
        let mut class_type = self.class_type_outline(env, context, written, &mut pending)?;
        for PendingMethod { env, name, annotation, method_type } in pending {
            let ty = self.translate_type_univars(&env, annotation)?;
            self.unify_member(&env, name.span.to(annotation.span), "method", &name.name, ty, method_type)?;
        }
        self.finish_signature(env, written.span, Some(context), class_type.signature_mut())?;
        Ok(class_type)
    }

    fn class_type_outline<'a>(
        &mut self,
        env: &Environment,
        context: Context,
        written: &'a ast::ClassType,
        pending: &mut Vec<PendingMethod<'a>>,
    ) -> CheckResult<ClassType> {
        match &written.kind {
            ClassTypeKind::Path(name, arguments) => {
                let found = self.lookup_class_type(env, &name.path, name.span)?;
                self.record_found(name, &found);
                let Some(Found { path, declaration }) = found else { return Ok(self.unknown_class_type()) };
                let declared = (path, &declaration.parameters[..], &declaration.class_type);
                self.instantiate_named_class(env, context, written.span, (name, arguments), declared)
            }
            ClassTypeKind::Signature { self_type, fields } => {
                let mut signature = self.new_class_signature();
                self.keep_self_open(env, &mut signature, context.self_scope);
                if let Some(annotation) = self_type {
                    let ty = self.translate_type(env, annotation, false)?;
                    self.unify_self_annotation(env, annotation.span, ty, &signature)?;
                }
                for field in fields {
                    self.translate_class_type_field(env, context, &mut signature, field, pending)?;
                }
                self.refuse_virtual_members(written.span, context, &signature)?;
                Ok(ClassType::Signature(Rc::new(signature)))
            }
            ClassTypeKind::Arrow(label, parameter, result) => {
                let mut parameter = self.translate_type(env, parameter, false)?;
                if label.is_optional() {
                    parameter = self.new_constructor(predefined::OPTION, &[parameter]);
                }
                let result = self.class_type_outline(env, context, result, pending)?;
                Ok(ClassType::Arrow(label.clone(), parameter, Rc::new(result)))
            }
            ClassTypeKind::Open(open, inner) => {
                let env = self.check_open(env, open)?;
                self.class_type_outline(&env, context, inner, pending)
            }
            ClassTypeKind::Extension(extension) => {
                self.check_foreign_extension(env, extension)?;
                Ok(self.unknown_class_type())
            }
        }
    }

    pub(super) fn unify_self_annotation(
        &mut self,
        env: &Environment,
        span: Span,
        ty: Type,
        signature: &ClassSignature,
    ) -> CheckResult<()> {
        self.unify(env, ty, signature.self_type).map_err(|_| {
            let text = self.type_text(env, ty);
            Diagnostic::error(span, format!("This pattern cannot match self: it only matches values of type {text}"))
        })
    }

    fn translate_class_type_field<'a>(
        &mut self,
        env: &Environment,
        context: Context,
        signature: &mut ClassSignature,
        field: &'a ast::ClassTypeField,
        pending: &mut Vec<PendingMethod<'a>>,
    ) -> CheckResult<()> {
        match &field.kind {
            ClassTypeFieldKind::Inherit(parent) => {
                let parent = self.class_type_outline(env, Context { is_virtual: true, ..context }, parent, pending)?;
                self.inherit_members(env, signature, field.span, parent, false).map(drop)
            }
            ClassTypeFieldKind::Variable { name, mutable, is_virtual, annotation } => {
                let variable_type = self.translate_type(env, annotation, false)?;
                let variable = InstanceVariable { mutable: *mutable, is_virtual: *is_virtual, variable_type };
                self.add_instance_variable(env, signature, field.span, &name.name, variable, false)
            }
            ClassTypeFieldKind::Method { name, private, is_virtual, annotation } => {
                let method_type = if *private || matches!(annotation.kind, CoreTypeKind::Poly(..)) {
                    self.translate_method_type(env, annotation)?
                } else {
                    let method_type = self.new_variable();
                    pending.push(PendingMethod { env: env.clone(), name, annotation, method_type });
                    method_type
                };
                self.add_method(env, signature, field.span, &name.name, (*private, *is_virtual), method_type)
            }
            ClassTypeFieldKind::Constraint(left, right) => self.check_class_constraint(env, field.span, left, right),
            ClassTypeFieldKind::Attribute(_) => Ok(()),
            ClassTypeFieldKind::Extension(extension) => {
                self.classes.has_unknown_part = true;
                self.check_foreign_extension(env, extension)
            }
        }
    }

    /// Always a `Poly`.
    pub(super) fn translate_method_type(&mut self, env: &Environment, written: &CoreType) -> CheckResult<Type> {
        let ty = self.translate_type(env, written, false)?;
        Ok(if matches!(written.kind, CoreTypeKind::Poly(..)) { ty } else { self.new_mono(ty) })
    }
}
