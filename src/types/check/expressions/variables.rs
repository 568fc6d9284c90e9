//! Variables and literals.

use super::InlineRecord;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Constant, Expression, ExpressionKind, LongName, Name, Reference};
use crate::types::resolution::{Resolved, ValueUse};
use crate::types::*;
use std::rc::Rc;

impl Checker {
    pub(super) fn check_variable(
        &mut self,
        env: &Environment,
        expression: &Rc<Expression>,
        name: &Reference,
        expected: Type,
        inline: InlineRecord,
    ) -> CheckResult<Type> {
        let ty = match self.resolve_value(env, name)? {
            None => self.unknown_type(),
            Some(found) => match self.note_value_use(env, expression, name, &found)? {
                Some(ty) => ty,
                None => self.instance_of_value(&found),
            },
        };
        if inline == InlineRecord::Refused
            && matches!(self.store.kind(ty), TypeKind::Constructor(path, _) if self.store.is_inline_record_path(path))
        {
            let message = "This form is not allowed as the type of the inlined record could escape";
            let hint = format!("Read a field of {}, or put it back under its constructor.", name.path);
            return Err(Diagnostic::error(expression.span, message).hint(hint));
        }
        self.conclude(env, expression.span, ty, expected)
    }

    /// Looks a value up and records what it is. Gives none if only a ppx can have defined it.
    pub(super) fn resolve_value(&mut self, env: &Environment, name: &Reference) -> CheckResult<Option<FoundValue>> {
        let found = self.lookup_value(env, &name.path, name.span, self.phase);
        let found = found.map_err(|error| self.explain_hidden_macro(env, error, &name.path));
        let Some(found) = found.map_err(|error| self.suggest_rec(error, &name.path))? else {
            self.resolution.references.insert(name.id, Resolved::Unknown);
            return Ok(None);
        };
        self.check_value_release(env, name, &found.declaration)?;
        let kind = match &found.declaration.kind {
            ValueKind::Regular | ValueKind::SelfObject { .. } => ValueUse::Regular,
            ValueKind::InstanceVariable { class, .. } => ValueUse::InstanceVariable(*class),
            ValueKind::Primitive(_) => self.primitive_use(&found.declaration),
            ValueKind::Ancestor { .. } => {
                let message = format!("The ancestor {0} can only be used to call a method, as in {0}#m", name.path);
                return Err(Diagnostic::error(name.span, message));
            }
            ValueKind::Unusable(reason) => return Err(Diagnostic::error(name.span, *reason)),
        };
        self.resolution.references.insert(name.id, Resolved::Value { path: found.path.clone(), kind });
        Ok(Some(found))
    }

    fn primitive_use(&mut self, value: &ValueDescription) -> ValueUse {
        let (mut ty, mut arity) = (self.value_type(value), 0);
        while let TypeKind::Arrow(_, _, result, _) = self.store.kind(ty) {
            (ty, arity) = (*result, arity + 1);
        }
        match &value.kind {
            ValueKind::Primitive(primitive) if !primitive.names.is_empty() => {
                ValueUse::Primitive(primitive.names[0].clone(), arity)
            }
            _ => ValueUse::Regular,
        }
    }

    /// The primitive that a checked expression names.
    pub(super) fn primitive_named_by(&self, expression: &Expression) -> Option<&Name> {
        let ExpressionKind::Variable(name) = &expression.kind else { return None };
        match self.resolution.references.get(&name.id)? {
            Resolved::Value { kind: ValueUse::Primitive(primitive, _), .. } => Some(primitive),
            _ => None,
        }
    }

    pub(super) fn instance_of_value(&mut self, found: &FoundValue) -> Type {
        let mut scheme = self.value_type(&found.declaration);
        // What a GADT branch assumes must not stick to the type of a variable from outside it.
        if let (Some(start), Some(ident)) = (self.expressions.branch_start, found.path.as_ident())
            && ident.0 < start.0
        {
            scheme = self.correct_levels(scheme);
        }
        self.instance(scheme)
    }

    fn suggest_rec(&self, mut error: Diagnostic, name: &LongName) -> Diagnostic {
        if let LongName::Simple(name) = name
            && let Some((_, binding)) = self.expressions.without_rec.iter().rfind(|(defined, _)| defined == name)
        {
            error.hints = vec!["If this is a recursive definition, add the keyword rec.".into()];
            return error.note(*binding, format!("{name} is being defined here, without rec"));
        }
        error
    }

    pub(super) fn check_literal(
        &mut self,
        env: &Environment,
        expression: &Expression,
        constant: &Constant,
        expected: Type,
    ) -> CheckResult<Type> {
        if let Constant::String(text, _) = constant
            && let Some(format6) = self.expected_format(env, expected)
        {
            return self.check_format(env, expression, text, &format6, expected);
        }
        let ty = self.constant_type(expression.span, constant)?;
        self.conclude(env, expression.span, ty, expected).map_err(|mut error| {
            error.hints.extend(self.respelled(env, constant, expected).map(|text| format!("Did you mean {text}?")));
            error
        })
    }

    /// The same number as a literal of the expected type.
    fn respelled(&mut self, env: &Environment, constant: &Constant, expected: Type) -> Option<String> {
        let Constant::Integer(digits, own) = constant else { return None };
        let TypeKind::Constructor(path, _) = self.expected_head(env, expected) else { return None };
        let suffix = match path.as_ident()? {
            predefined::INT => "",
            predefined::INT32 => "l",
            predefined::INT64 => "L",
            predefined::NATIVEINT => "n",
            predefined::FLOAT if !digits.contains(['o', 'O', 'b', 'B']) => ".0",
            _ => return None,
        };
        (suffix.chars().next() != *own).then(|| format!("{digits}{suffix}"))
    }
}
