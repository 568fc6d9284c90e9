//! Builds the signature of a class member by member, in step with the type of `self`.
//!
//! `self_row` is the part of that type after the methods that are known to be declared.

use super::*;

impl Checker {
    pub(super) fn new_class_signature(&mut self) -> ClassSignature {
        let self_row = self.new_variable();
        let self_type = self.new_object(self_row);
        ClassSignature { self_type, self_row, variables: Default::default(), methods: Default::default() }
    }

    /// The field of that name in the type of `self`, which gains it as a private one if it is open.
    fn self_field(
        &mut self,
        env: &Environment,
        signature: &mut ClassSignature,
        name: &Name,
    ) -> Option<(FieldKind, Type)> {
        let mut fields = self.expand_head(env, signature.self_row);
        let mut is_first = true;
        loop {
            match self.store.kind(fields).clone() {
                TypeKind::Field(own, kind, method, rest) if own == *name => {
                    if is_first {
                        signature.self_row = rest;
                    }
                    return Some((kind, method));
                }
                TypeKind::Field(_, _, _, rest) => (fields, is_first) = (self.expand_head(env, rest), false),
                TypeKind::Variable(_) => {
                    let level = self.store.level(fields);
                    let (method, rest) = (self.new_variable_at(level), self.new_variable_at(level));
                    let kind = self.store.private_field_kind();
                    let field = self.store.make(TypeKind::Field(name.clone(), kind, method, rest), level);
                    self.store.link(fields, field);
                    fields = field;
                }
                _ => return None,
            }
        }
    }

    /// Adds the private method that stops the type of `self` from being closed or from leaving its class.
    pub(super) fn keep_self_open(&mut self, env: &Environment, signature: &mut ClassSignature, scope: Level) {
        if let Some((_, marker)) = self.self_field(env, signature, &Name::new_static(DUMMY_METHOD)) {
            self.store.set_kind(marker, TypeKind::Tuple(Types::default()));
            self.store.set_scope(marker, scope.min(self.store.level(marker)));
        }
    }

    pub(super) fn add_method(
        &mut self,
        env: &Environment,
        signature: &mut ClassSignature,
        span: Span,
        name: &Name,
        (private, is_virtual): (bool, bool),
        ty: Type,
    ) -> CheckResult<()> {
        let mut method = match signature.methods.get(name) {
            Some(earlier) => Method { is_virtual: is_virtual && earlier.is_virtual, ..*earlier },
            None => match self.self_field(env, signature, name) {
                Some((kind, method_type)) => Method { private: Some(kind), is_virtual, method_type },
                None if private => Method { private: Some(FieldKind::Absent), is_virtual, method_type: ty },
                None => {
                    let text = self.type_text(env, signature.self_type);
                    let message = format!("This object is expected to have type {text}, which has no method {name}");
                    return Err(Diagnostic::error(span, message));
                }
            },
        };
        if !private && let Some(kind) = method.private.take() {
            self.store.link_field_kind(kind, FieldKind::Public);
        }
        signature.methods.insert(name.clone(), method);
        self.unify_member(env, span, "method", name, ty, method.method_type)
    }

    pub(super) fn unify_member(
        &mut self,
        env: &Environment,
        span: Span,
        noun: &str,
        name: &Name,
        actual: Type,
        expected: Type,
    ) -> CheckResult<()> {
        self.unify(env, actual, expected).map_err(|mismatch| {
            let intro = format!("The {noun} {name} has type");
            self.mismatch_error(env, span, &mismatch, &intro, "but is expected to have type")
        })
    }

    /// In a class body (`is_definition`) a variable must agree with an earlier one; in a class type it replaces it.
    pub(super) fn add_instance_variable(
        &mut self,
        env: &Environment,
        signature: &mut ClassSignature,
        span: Span,
        name: &Name,
        mut variable: InstanceVariable,
        is_definition: bool,
    ) -> CheckResult<()> {
        if let Some(earlier) = signature.variables.get(name).copied() {
            variable.is_virtual &= earlier.is_virtual;
            if is_definition && variable.mutable != earlier.mutable {
                let [was, is] = [earlier, variable].map(|each| if each.mutable { "mutable" } else { "immutable" });
                let message = format!("The instance variable {name} is {was}; it cannot be redefined as {is}");
                return Err(Diagnostic::error(span, message));
            }
            if is_definition {
                self.unify_member(env, span, "instance variable", name, variable.variable_type, earlier.variable_type)?;
            }
        }
        signature.variables.insert(name.clone(), variable);
        Ok(())
    }

    /// Adds the members of a parent, and returns the parent's own signature.
    pub(super) fn inherit_members(
        &mut self,
        env: &Environment,
        signature: &mut ClassSignature,
        span: Span,
        mut parent: ClassType,
        is_definition: bool,
    ) -> CheckResult<Rc<ClassSignature>> {
        self.finish_signature(env, span, None, parent.signature_mut())?;
        let ClassType::Signature(parent) = parent.unnamed() else {
            let message = "This class takes arguments, so it must be applied to them before it is inherited";
            return Err(Diagnostic::error(span, message));
        };
        let wording = ("The inherited type of self", "cannot be unified with this class's type of self");
        self.unify_worded(env, span, (parent.self_type, signature.self_type), wording)?;
        for (name, method) in &parent.methods {
            self.add_method(
                env,
                signature,
                span,
                name,
                (method.private.is_some(), method.is_virtual),
                method.method_type,
            )?;
        }
        for (name, variable) in &parent.variables {
            self.add_instance_variable(env, signature, span, name, *variable, is_definition)?;
        }
        Ok(parent.clone())
    }

    pub(super) fn refuse_virtual_members(
        &self,
        span: Span,
        context: Context,
        signature: &ClassSignature,
    ) -> CheckResult<()> {
        if context.is_virtual || self.classes.has_unknown_part {
            return Ok(());
        }
        let methods = signature.methods.iter().filter(|(_, each)| each.is_virtual).map(|(name, _)| name);
        let variables = signature.variables.iter().filter(|(_, each)| each.is_virtual).map(|(name, _)| name);
        let names: Vec<&str> = methods.chain(variables).map(Name::as_str).collect();
        if names.is_empty() {
            return Ok(());
        }
        Err(context.lacks_definitions(span, "virtual", &names))
    }

    /// Takes in what unification has done to the type of `self`: new methods, and private ones made public.
    /// With a context that is not virtual, a new method is an error.
    pub(super) fn update_signature(
        &mut self,
        env: &Environment,
        span: Span,
        context: Option<Context>,
        signature: &mut ClassSignature,
    ) -> CheckResult<()> {
        let self_type = self.expand_head(env, signature.self_type);
        let (fields, row) = self.store.flatten_fields(self_type);
        signature.self_row = row;
        let mut undeclared = Vec::new();
        for ObjectField { name, kind, method_type } in fields.iter().filter(|field| field.name != DUMMY_METHOD) {
            let method = signature.methods.entry(name.clone()).or_insert_with(|| {
                undeclared.push(name.as_str());
                Method { private: Some(*kind), is_virtual: true, method_type: *method_type }
            });
            if self.store.field_kind(*kind) == FieldKind::Public {
                method.private = None;
            }
        }
        match context {
            Some(context) if !context.is_virtual && !undeclared.is_empty() && !self.classes.has_unknown_part => {
                Err(context.lacks_definitions(span, "undeclared", &undeclared))
            }
            _ => Ok(()),
        }
    }

    /// Updates the signature a last time, and takes the private methods out of the type of `self`.
    pub(super) fn finish_signature(
        &mut self,
        env: &Environment,
        span: Span,
        context: Option<Context>,
        signature: &mut ClassSignature,
    ) -> CheckResult<()> {
        self.update_signature(env, span, context, signature)?;
        let self_type = self.expand_head(env, signature.self_type);
        for field in self.store.flatten_fields(self_type).0 {
            self.store.link_field_kind(field.kind, FieldKind::Absent);
        }
        context.map_or(Ok(()), |context| self.refuse_virtual_members(span, context, signature))
    }

    /// An immediate object has no heirs, so its type is closed before its methods are checked.
    pub(super) fn close_self_type(
        &mut self,
        env: &Environment,
        span: Span,
        signature: &ClassSignature,
    ) -> CheckResult<()> {
        let self_type = self.expand_head(env, signature.self_type);
        let (fields, row) = self.store.flatten_fields(self_type);
        if fields.iter().any(|field| field.name == DUMMY_METHOD) {
            let message = "The type of this object cannot be closed: it has been unified with the type of self \
                           of a class that is not yet completely defined";
            return Err(Diagnostic::error(span, message));
        }
        if self.store.is_variable(row) {
            let end = self.store.make(TypeKind::Nil, self.store.level(row));
            self.store.link(row, end);
        }
        Ok(())
    }
}

impl Context {
    fn lacks_definitions(self, span: Span, adjective: &str, names: &[&str]) -> Diagnostic {
        let (noun, names) = (self.noun, names.join(" "));
        match noun {
            "object" => Diagnostic::error(span, format!("This object has {adjective} members: {names}")),
            _ => Diagnostic::error(span, format!("This non-virtual {noun} has {adjective} members: {names}"))
                .hint(format!("Define them, or write `{noun} virtual`.")),
        }
    }
}
