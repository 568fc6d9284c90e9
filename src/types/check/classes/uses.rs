//! The expressions that make and use objects.

use super::*;
use crate::types::resolution::{Resolved, ValueUse};
use ast::{ClassFieldKind, Expression, ExpressionKind, LongName, MemberDefinition, Reference, Word};

impl Checker {
    /// Checks `object ... end`, `new c`, `e#m`, `x <- e` or `{< ... >}`.
    pub fn check_object_expression(
        &mut self,
        env: &Environment,
        expression: &Rc<Expression>,
        expected: Type,
    ) -> CheckResult<()> {
        let span = expression.span;
        let ty = match &expression.kind {
            ExpressionKind::Object(body) => self.infer_object(env, span, body)?,
            ExpressionKind::New(name) => self.infer_new(env, expression, name)?,
            ExpressionKind::Send(receiver, method) => self.infer_send(env, receiver, method)?,
            ExpressionKind::SetInstanceVariable(name, value) => self.infer_assignment(env, span, name, value)?,
            ExpressionKind::Override(fields) => self.infer_copy(env, span, fields)?,
            _ => return self.check_expression(env, expression, expected),
        };
        let expected = self.instance(expected);
        self.unify_expression(env, span, ty, expected)
    }

    fn infer_object(&mut self, env: &Environment, span: Span, body: &ast::ClassStructure) -> CheckResult<Type> {
        let context = Context { noun: "object", is_virtual: false, self_scope: LOWEST_LEVEL };
        let (ty, has_unknown_part) = self.watching_unknown_parts(|checker| {
            let mut signature = checker.check_class_body(env, context, span, body, true)?;
            checker.finish_signature(env, span, Some(context), &mut signature).map(|()| signature.self_type)
        });
        ty.map(|ty| if has_unknown_part { self.unknown_type() } else { ty })
    }

    fn infer_new(&mut self, env: &Environment, expression: &Expression, name: &Reference) -> CheckResult<Type> {
        let found = self.class_in_phase(env, name)?;
        self.record_found(name, &found);
        let Some(Found { declaration, .. }) = found else { return Ok(self.unknown_type()) };
        let Some(constructor) = declaration.constructor else {
            let message = format!("Cannot instantiate the virtual class {}", name.path);
            return Err(Diagnostic::error(expression.span, message));
        };
        if matches!(declaration.class_type.unnamed(), ClassType::Arrow(..)) {
            self.classes.partial_constructions.insert(expression.id);
        }
        Ok(self.instance(constructor))
    }

    /// The value that an expression names, if it is just a simple name.
    fn named_receiver<'a>(
        &mut self,
        env: &Environment,
        expression: &'a Expression,
    ) -> Option<(&'a Reference, FoundValue)> {
        match &expression.kind {
            ExpressionKind::Variable(name @ Reference { path: LongName::Simple(_), .. })
                if !self.classes.bodies.is_empty() =>
            {
                Some((name, self.lookup_value(env, &name.path, name.span, self.phase).ok()??))
            }
            _ => None,
        }
    }

    fn open_body(&self, class: NodeId) -> Option<usize> {
        self.classes.bodies.iter().rposition(|body| body.id == class)
    }

    fn infer_send(&mut self, env: &Environment, receiver: &Rc<Expression>, method: &Word) -> CheckResult<Type> {
        let named = self.named_receiver(env, receiver);
        let method_type = match named.as_ref().map(|(name, found)| (name, found, &found.declaration.kind)) {
            Some((name, found, ValueKind::Ancestor { class, methods })) if let Some(body) = self.open_body(*class) => {
                self.record_member(name, found.path.clone(), ValueUse::Ancestor);
                self.check_value_phase(env, name, found)?;
                if !methods.contains(&method.name) && !self.classes.has_unknown_part {
                    let message = format!("This expression has no method {}", method.name);
                    return Err(with_spelling(Diagnostic::error(receiver.span, message), &method.name, methods));
                }
                self.own_method(env, body, receiver.span, method)?
            }
            Some((_, _, ValueKind::SelfObject { class })) if let Some(body) = self.open_body(*class) => {
                self.infer_expression(env, receiver)?;
                self.own_method(env, body, receiver.span, method)?
            }
            _ => {
                let object = self.infer_expression(env, receiver)?;
                if self.is_unknown_type(object) {
                    return Ok(self.unknown_type());
                }
                self.public_method(env, receiver.span, object, &method.name)?
            }
        };
        self.instantiate_method(env, method.span, &method.name, method_type)
    }

    /// The type of a method of `self`, which may be private.
    fn own_method(&mut self, env: &Environment, body: usize, span: Span, method: &Word) -> CheckResult<Type> {
        let open = &self.classes.bodies[body];
        if let Some(known) = open.signature.methods.get(&method.name) {
            return Ok(known.method_type);
        }
        if !open.accepts_new_methods {
            let known: Vec<Name> = open.signature.methods.keys().cloned().collect();
            let message = format!("This expression has no method {}", method.name);
            return Err(with_spelling(Diagnostic::error(span, message), &method.name, &known));
        }
        let mut signature = open.signature.clone();
        let ty = self.new_variable();
        self.add_method(env, &mut signature, span, &method.name, (true, true), ty)?;
        self.classes.bodies[body].signature = signature;
        Ok(ty)
    }

    fn public_method(&mut self, env: &Environment, span: Span, object: Type, name: &Name) -> CheckResult<Type> {
        self.filter_method(env, name, object).map_err(|failure| {
            let text = self.type_text(env, object);
            if matches!(failure, MethodFailure::NotAnObject) {
                return Diagnostic::error(span, format!("This expression is not an object; it has type {text}"));
            }
            let head = self.expand_head(env, object);
            let known: Vec<Name> = self.store.flatten_fields(head).0.into_iter().map(|field| field.name).collect();
            let message = format!("This expression has type {text}\nIt has no method {name}");
            with_spelling(Diagnostic::error(span, message), name, &known)
        })
    }

    /// A method whose type is not known yet is taken to be monomorphic.
    pub(super) fn instantiate_method(
        &mut self,
        env: &Environment,
        span: Span,
        name: &Name,
        ty: Type,
    ) -> CheckResult<Type> {
        match self.head_kind(env, ty) {
            TypeKind::Poly(body, variables) if variables.is_empty() => Ok(self.instance(body)),
            TypeKind::Poly(body, variables) => Ok(self.instance_poly(&variables, body, false, false).1),
            _ => {
                let body = self.new_variable();
                let (mono, ty) = (self.new_mono(body), self.instance(ty));
                self.unify_member(env, span, "method", name, mono, ty).map(|()| body)
            }
        }
    }

    fn record_member(&mut self, name: &Reference, path: Path, kind: ValueUse) {
        self.resolution.references.insert(name.id, Resolved::Value { path, kind });
    }

    fn infer_assignment(
        &mut self,
        env: &Environment,
        span: Span,
        name: &Reference,
        value: &Rc<Expression>,
    ) -> CheckResult<Type> {
        let ty = match self.lookup_value(env, &name.path, name.span, self.phase)? {
            None => {
                self.resolution.references.insert(name.id, Resolved::Unknown);
                self.unknown_type()
            }
            Some(found) => {
                let refusal = match found.declaration.kind {
                    ValueKind::InstanceVariable { mutable: true, .. } => None,
                    ValueKind::InstanceVariable { .. } => {
                        Some(format!("The instance variable {} is not mutable", name.path))
                    }
                    ValueKind::Unusable(reason) => Some(reason.to_string()),
                    _ => Some(format!("The value {} is not an instance variable", name.path)),
                };
                if let Some(message) = refusal {
                    return Err(Diagnostic::error(span, message));
                }
                self.special_value_type(env, name, &found)
                    .and_then(|ty| self.check_value_phase(env, name, &found).map(|()| ty))?
            }
        };
        self.check_expression(env, value, ty)?;
        Ok(self.new_constructor(predefined::UNIT, &[]))
    }

    fn infer_copy(
        &mut self,
        env: &Environment,
        span: Span,
        fields: &[(Reference, Rc<Expression>)],
    ) -> CheckResult<Type> {
        let hidden = LongName::Simple(Name::new_static(SELF_NAME));
        let found = self.lookup_value(env, &hidden, span, self.phase).ok().flatten();
        let body = found.as_ref().and_then(|found| match found.declaration.kind {
            ValueKind::SelfObject { class } => self.open_body(class),
            _ => None,
        });
        let Some(body) = body else {
            return Err(Diagnostic::error(span, "This object duplication occurs outside a method definition"));
        };
        if found.is_some_and(|found| found.declaration.phase != self.phase) {
            return Err(Diagnostic::error(span, "This object duplication is at another level than its method"));
        }
        let mut seen = FxHashSet::default();
        for (reference, value) in fields {
            let (name, open) = (reference.path.last(), &self.classes.bodies[body]);
            if !seen.insert(name) {
                return Err(Diagnostic::error(
                    span,
                    format!("The instance variable {name} is overridden several times"),
                ));
            }
            let ty = match open.signature.variables.get(name).zip(open.variables.get(name)) {
                Some((&InstanceVariable { variable_type, .. }, &ident)) => {
                    self.record_member(reference, ident.into(), ValueUse::InstanceVariable(open.id));
                    self.instance(variable_type)
                }
                None if self.classes.has_unknown_part => {
                    self.resolution.references.insert(reference.id, Resolved::Unknown);
                    self.unknown_type()
                }
                None => {
                    let known: Vec<Name> = open.signature.variables.keys().cloned().collect();
                    let error = Diagnostic::error(span, format!("Unbound instance variable {name}"));
                    return Err(with_spelling(error, name, &known));
                }
            };
            self.check_expression(env, value, ty)?;
        }
        Ok(self.classes.bodies[body].signature.self_type)
    }

    /// The type of `self` or of an instance variable, used as a value.
    pub fn special_value_type(&mut self, _: &Environment, name: &Reference, found: &FoundValue) -> CheckResult<Type> {
        let kind = match found.declaration.kind {
            ValueKind::Unusable(reason) => return Err(Diagnostic::error(name.span, reason)),
            ValueKind::Ancestor { .. } => {
                let message = format!("The ancestor {} can only be used to call an inherited method", name.path);
                return Err(Diagnostic::error(name.span, message));
            }
            ValueKind::InstanceVariable { class, .. } => ValueUse::InstanceVariable(class),
            _ => ValueUse::Regular,
        };
        self.record_member(name, found.path.clone(), kind);
        let ty = self.value_type(&found.declaration);
        Ok(self.instance(ty))
    }

    /// Whether this is `(self :> c)` inside the class `c`, which can only be checked once the class is complete.
    pub fn note_self_coercion(&mut self, env: &Environment, subject: &Expression, target: Type, span: Span) -> bool {
        let is_self = self
            .named_receiver(env, subject)
            .is_some_and(|(_, found)| matches!(found.declaration.kind, ValueKind::SelfObject { .. }));
        match self.classes.coercions.last_mut() {
            Some((class, place)) if is_self && self.store.arguments_of(target, *class).is_some() => {
                place.get_or_insert(span);
                true
            }
            _ => false,
        }
    }

    /// For `object ... end` and `new c`.
    pub fn is_nonexpansive_object(&self, expression: &Expression) -> bool {
        let ExpressionKind::Object(body) = &expression.kind else {
            return self.classes.partial_constructions.contains(&expression.id);
        };
        body.fields.iter().all(|field| match &field.kind {
            ClassFieldKind::Inherit { .. } | ClassFieldKind::Variable { mutable: true, .. } => false,
            ClassFieldKind::Variable { definition: MemberDefinition::Concrete { value, .. }, .. }
            | ClassFieldKind::Initializer(value) => self.is_nonexpansive(value),
            _ => true,
        })
    }
}

fn with_spelling(mut error: Diagnostic, name: &str, known: &[Name]) -> Diagnostic {
    error.hints.extend(spelling_hint(name, known));
    error
}
