//! What stands between `object` and `end`: first its members are declared, then its methods are checked.

use super::*;
use crate::syntax::walks::quantified;
use ast::{BindingAnnotation, ClassFieldKind, CoreType, Expression, ExpressionKind, MemberDefinition};

const SELF_IN_VARIABLE: &str = "The self variable cannot be used in the definition of an instance variable";
const ANCESTOR_IN_VARIABLE: &str = "An ancestor cannot be used in the definition of an instance variable";
const VARIABLE_IN_VARIABLE: &str = "An instance variable cannot be used in the definition of another one";

/// The state of the first pass.
struct Members {
    id: NodeId,
    signature: ClassSignature,
    variables: FxHashMap<Name, Ident>,
    /// The methods (`true`) and variables that this very body defines.
    defined_here: FxHashSet<(bool, Name)>,
    /// The scope of initial values and of parents' arguments.
    outside: Environment,
    /// The scope of methods: it grows with each variable.
    inside: Environment,
    /// Each method, initializer or ppx node, with its scope.
    delayed: Vec<(Environment, Delayed)>,
}

enum Delayed {
    Method(Name, Rc<Expression>),
    Initializer(Rc<Expression>),
    Payload(ast::Payload),
}

impl Members {
    fn is_concrete(&self, is_method: bool, name: &Name) -> bool {
        match is_method {
            true => self.signature.methods.get(name).is_some_and(|method| !method.is_virtual),
            false => self.signature.variables.get(name).is_some_and(|variable| !variable.is_virtual),
        }
    }
}

/// The declared type of a method, and a body that says the rest of what its annotation says.
fn method_parts(
    annotation: Option<&BindingAnnotation>,
    value: &Rc<Expression>,
) -> (Option<Rc<CoreType>>, Rc<Expression>) {
    let around = |kind| Expression::new(NodeId::NONE, value.span, kind);
    match annotation {
        None => (None, value.clone()),
        Some(BindingAnnotation::Coercion(from, to)) => {
            (None, around(ExpressionKind::Coerce(value.clone(), from.clone(), to.clone())))
        }
        Some(BindingAnnotation::Type(names, written)) if names.is_empty() => (Some(written.clone()), value.clone()),
        Some(BindingAnnotation::Type(names, written)) => {
            let parameters = names.iter().cloned().map(ast::Parameter::Type).collect();
            let body =
                ast::FunctionBody::Expression(around(ExpressionKind::Constraint(value.clone(), written.clone())));
            (Some(quantified(names, written)), around(ExpressionKind::Function(ast::Function { parameters, body })))
        }
    }
}

impl Checker {
    pub(super) fn check_class_body(
        &mut self,
        env: &Environment,
        context: Context,
        span: Span,
        body: &ast::ClassStructure,
        is_object: bool,
    ) -> CheckResult<ClassSignature> {
        let mut members = Members {
            id: body.id,
            signature: self.new_class_signature(),
            variables: FxHashMap::default(),
            defined_here: FxHashSet::default(),
            outside: env.clone(),
            inside: env.clone(),
            delayed: Vec::new(),
        };
        if !is_object {
            self.keep_self_open(env, &mut members.signature, context.self_scope);
        }
        self.bind_self(&mut members, body)?;
        for field in &body.fields {
            self.declare_member(context, &mut members, field)?;
        }
        let Members { id, mut signature, variables, delayed, .. } = members;
        self.refuse_virtual_members(span, context, &signature)?;
        self.update_signature(env, span, Some(context), &mut signature)?;
        if is_object && !self.classes.has_unknown_part {
            self.close_self_type(env, span, &signature)?;
        }
        let accepts_new_methods = context.is_virtual || self.classes.has_unknown_part;
        self.classes.bodies.push(OpenBody { id, signature, variables, accepts_new_methods });
        let checked = delayed.iter().try_for_each(|(env, member)| self.check_delayed_member(env, member));
        let mut signature = self.classes.bodies.pop().expect("the body was pushed above").signature;
        checked?;
        self.update_signature(env, span, Some(context), &mut signature)?;
        Ok(signature)
    }

    fn bind_self(&mut self, members: &mut Members, body: &ast::ClassStructure) -> CheckResult<()> {
        let kind = ValueKind::SelfObject { class: body.id };
        let hidden = self.store.local_ident(Name::new_static(SELF_NAME));
        let value = ValueDescription::regular(members.signature.self_type, self.phase, Site::NONE);
        self.add_value(&mut members.inside, hidden, ValueDescription { kind: kind.clone(), ..value });
        let Some(pattern) = &body.self_pattern else { return Ok(()) };
        let ty = self.new_variable();
        let bound = self.check_class_pattern(&mut members.outside, pattern, ty, "self patterns")?;
        self.unify_self_annotation(&members.outside, pattern.span, ty, &members.signature)?;
        for variable in &bound.variables {
            let site = Site::new(variable.binder.span, variable.binder.id, &[]);
            self.bind_member(members, variable.ident, (kind.clone(), variable.ty, site), SELF_IN_VARIABLE);
        }
        Ok(())
    }

    /// Binds a name for the methods, and forbids it, for the given reason, to the initial values.
    fn bind_member(
        &mut self,
        members: &mut Members,
        ident: Ident,
        (kind, ty, site): (ValueKind, Type, Site),
        reason: &'static str,
    ) {
        let value = ValueDescription { kind, ..ValueDescription::regular(ty, self.phase, site) };
        let forbidden = ValueDescription { kind: ValueKind::Unusable(reason), ..value.clone() };
        self.add_value(&mut members.inside, ident, value);
        self.add_value(&mut members.outside, ident, forbidden);
    }

    /// A variable that is defined again keeps its identity.
    fn bind_instance_variable(&mut self, members: &mut Members, name: &Name, site: Site) -> Ident {
        let ident = *members.variables.entry(name.clone()).or_insert_with(|| self.store.local_ident(name.clone()));
        let InstanceVariable { mutable, variable_type, .. } = members.signature.variables[name];
        let kind = ValueKind::InstanceVariable { mutable, class: members.id };
        self.bind_member(members, ident, (kind, variable_type, site), VARIABLE_IN_VARIABLE);
        ident
    }

    fn declare_member(&mut self, context: Context, members: &mut Members, field: &ast::ClassField) -> CheckResult<()> {
        let env = &members.outside.clone();
        match &field.kind {
            ClassFieldKind::Inherit { overriding, parent, alias } => {
                let class_type = self.infer_class(env, Context { is_virtual: true, ..context }, parent)?;
                if *overriding && !self.classes.has_unknown_part {
                    require_override(members, class_type.signature(), field.span)?;
                }
                self.resolution.parents.insert(field.id, class_type.signature().clone());
                self.declare_parent(members, field.span, class_type, alias.as_ref())?;
            }
            ClassFieldKind::Variable { name, mutable, definition } => {
                self.check_redefinition(members, field.span, (false, &name.name), definition)?;
                let (is_virtual, variable_type) = match definition {
                    MemberDefinition::Virtual(written) => (true, self.translate_type(env, written, false)?),
                    MemberDefinition::Concrete { value, .. } => (false, self.infer_expression(env, value)?),
                };
                let variable = InstanceVariable { mutable: *mutable, is_virtual, variable_type };
                self.add_instance_variable(env, &mut members.signature, field.span, &name.name, variable, true)?;
                let site = Site::new(name.span, name.id, &field.attributes);
                let ident = self.bind_instance_variable(members, &name.name, site);
                self.resolution.binders.insert(name.id, ident);
            }
            ClassFieldKind::Method { name, private, definition } => {
                self.check_redefinition(members, field.span, (true, &name.name), definition)?;
                self.declare_method(members, field.span, &name.name, *private, definition)?;
            }
            ClassFieldKind::Constraint(left, right) => self.check_class_constraint(env, field.span, left, right)?,
            ClassFieldKind::Initializer(action) => {
                members.delayed.push((members.inside.clone(), Delayed::Initializer(action.clone())));
            }
            ClassFieldKind::Attribute(_) => {}
            ClassFieldKind::Extension(extension) => {
                self.classes.has_unknown_part = true;
                members.inside.allow_unknown_names();
                members.delayed.push((members.inside.clone(), Delayed::Payload(extension.payload.clone())));
            }
        }
        Ok(())
    }

    fn declare_parent(
        &mut self,
        members: &mut Members,
        span: Span,
        class_type: ClassType,
        alias: Option<&ast::Binder>,
    ) -> CheckResult<()> {
        let parent = self.inherit_members(&members.outside, &mut members.signature, span, class_type, true)?;
        if self.classes.has_unknown_part {
            members.inside.allow_unknown_names();
        }
        for name in parent.variables.keys() {
            self.bind_instance_variable(members, name, Site::new(span, NodeId::NONE, &[]));
        }
        if let Some(alias) = alias {
            let concrete = parent.methods.iter().filter(|(_, method)| !method.is_virtual);
            let methods = concrete.map(|(name, _)| name.clone()).collect();
            let ident = self.store.local_ident(alias.name.clone());
            self.resolution.binders.insert(alias.id, ident);
            let kind = ValueKind::Ancestor { class: members.id, methods };
            let value = (kind, members.signature.self_type, Site::new(alias.span, alias.id, &[]));
            self.bind_member(members, ident, value, ANCESTOR_IN_VARIABLE);
        }
        Ok(())
    }

    fn check_redefinition(
        &self,
        members: &mut Members,
        span: Span,
        (is_method, name): (bool, &Name),
        definition: &MemberDefinition,
    ) -> CheckResult<()> {
        let MemberDefinition::Concrete { overriding, .. } = definition else { return Ok(()) };
        let noun = if is_method { "method" } else { "instance variable" };
        if !members.defined_here.insert((is_method, name.clone())) {
            return Err(Diagnostic::error(span, format!("The {noun} {name} has multiple definitions in this object")));
        }
        if *overriding && !members.is_concrete(is_method, name) && !self.classes.has_unknown_part {
            return Err(Diagnostic::error(span, format!("The {noun} {name} has no previous definition")));
        }
        Ok(())
    }

    fn declare_method(
        &mut self,
        members: &mut Members,
        span: Span,
        name: &Name,
        private: bool,
        definition: &MemberDefinition,
    ) -> CheckResult<()> {
        let env = &members.outside;
        let (written, body) = match definition {
            MemberDefinition::Virtual(written) => (Some(written.clone()), None),
            MemberDefinition::Concrete { annotation, value, .. } => {
                let (written, body) = method_parts(annotation.as_ref(), value);
                (written, Some(body))
            }
        };
        let ty = match written {
            Some(written) => self.translate_method_type(env, &written)?,
            None => self.new_variable(),
        };
        self.add_method(env, &mut members.signature, span, name, (private, body.is_none()), ty)?;
        let Some(body) = body else { return Ok(()) };
        // Methods that come earlier learn the labels of this one from its outline.
        let expected = self.instantiate_method(env, span, name, ty)?;
        let outline = self.approximate_expression(env, &body);
        self.unify_member(env, span, "method", name, outline, expected)?;
        members.delayed.push((members.inside.clone(), Delayed::Method(name.clone(), body)));
        Ok(())
    }

    fn check_delayed_member(&mut self, env: &Environment, member: &Delayed) -> CheckResult<()> {
        self.as_function_body(|checker| match member {
            Delayed::Method(name, body) => {
                let open = checker.classes.bodies.last().expect("the body is open");
                checker.check_polymorphic(env, body, open.signature.methods[name].method_type)
            }
            Delayed::Initializer(action) => {
                let unit = checker.new_constructor(predefined::UNIT, &[]);
                checker.check_expression(env, action, unit)
            }
            Delayed::Payload(payload) => checker.check_payload(env, payload),
        })
    }
}

fn require_override(members: &Members, parent: &ClassSignature, span: Span) -> CheckResult<()> {
    if parent.methods.iter().any(|(name, method)| !method.is_virtual && members.is_concrete(true, name))
        || parent.variables.iter().any(|(name, variable)| !variable.is_virtual && members.is_concrete(false, name))
    {
        return Ok(());
    }
    Err(Diagnostic::error(span, "This inheritance does not override any method or instance variable"))
}
