//! The value restriction: which expressions surely create no mutable state that their value can reach.

use crate::syntax::ast::{Argument, Case, Expression, ExpressionKind, Pattern, PatternKind, Reference};
use crate::types::resolution::{Passed, Resolved};
use crate::types::*;

pub(super) fn catches_exceptions(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Exception(_) | PatternKind::Effect(..) => true,
        PatternKind::Or(left, right) => catches_exceptions(left) || catches_exceptions(right),
        PatternKind::Constraint(inner, _) | PatternKind::Open(_, inner) => catches_exceptions(inner),
        _ => false,
    }
}

impl Checker {
    /// The expression must have been checked.
    pub fn is_nonexpansive(&self, expression: &Expression) -> bool {
        let mut pending = vec![expression];
        while let Some(next) = pending.pop() {
            self.store.budget.count_steps(4);
            if !self.is_nonexpansive_form(next, &mut pending) {
                return false;
            }
        }
        true
    }

    /// Adds to `parts` the expressions on which the answer also depends.
    fn is_nonexpansive_form<'a>(&'a self, expression: &'a Expression, parts: &mut Vec<&'a Expression>) -> bool {
        use ExpressionKind::*;
        match &expression.kind {
            Variable(_) | Constant(_) | Function(_) | Unreachable => {}
            Let(bindings, body) => {
                parts.extend(bindings.bindings.iter().map(|binding| &*binding.value).chain([&**body]))
            }
            Apply(function, arguments) => {
                if let Some(direct) = self.resolution.elaborations.get(&expression.id) {
                    parts.push(direct);
                    return true;
                }
                parts.extend(arguments.iter().map(|argument| &*argument.value).chain([&**function]));
                let passed = self.resolution.applications.get(&expression.id);
                return passed.is_some_and(|passed| passed.first() == Some(&Passed::Omitted))
                    || self.only_raises(function, arguments);
            }
            Match(subject, cases) => {
                parts.push(subject);
                parts.extend(
                    cases.iter().flat_map(|Case { guard, body, .. }| guard.iter().chain([body])).map(|part| &**part),
                );
                return !cases.iter().any(|case| catches_exceptions(&case.pattern));
            }
            Tuple(components) => parts.extend(components.iter().map(|component| &**component)),
            Construct(_, argument) | Variant(_, argument) => parts.extend(argument.as_deref()),
            Record(fields, base) => {
                parts.extend(fields.iter().map(|(_, value)| &**value).chain(base.as_deref()));
                return !fields.iter().any(|(name, _)| self.is_mutable_field(name));
            }
            Array(elements) => return elements.is_empty(),
            If(_, yes, no) => parts.extend(no.as_deref().into_iter().chain([&**yes])),
            Field(inner, _)
            | Sequence(_, inner)
            | Constraint(inner, _)
            | Coerce(inner, ..)
            | Assert(inner)
            | Lazy(inner) => parts.push(inner),
            LetModule(binding, body) => {
                parts.push(body);
                return self.is_nonexpansive_module(&binding.value);
            }
            Open(declaration, body) => {
                parts.push(body);
                return self.is_nonexpansive_module(&declaration.module);
            }
            Pack(module) => return self.is_nonexpansive_module(module),
            Object(_) | New(_) => return self.is_nonexpansive_object(expression),
            Quote(_) | Splice(_) | LetSplice { .. } | Supply(..) | MatchCode(..) | RewriteCode(..) | Extension(_) => {
                return self.is_staged_nonexpansive(expression);
            }
            Try(..)
            | SetField(..)
            | While(..)
            | For { .. }
            | Send(..)
            | SetInstanceVariable(..)
            | Override(_)
            | LetException(..)
            | LetOperator(..) => return false,
        }
        true
    }

    fn is_mutable_field(&self, name: &Reference) -> bool {
        matches!(self.resolution.references.get(&name.id), Some(Resolved::Field(label)) if label.mutable)
    }

    /// `raise e`, `raise @@ e` or `e |> raise`.
    fn only_raises(&self, function: &Expression, arguments: &[Argument]) -> bool {
        let primitive = |expression| self.primitive_named_by(expression).map(|name| name.as_str());
        let called = match (primitive(function), arguments) {
            (Some("%apply"), [called, _]) | (Some("%revapply"), [_, called]) => primitive(&called.value),
            (called, [_]) => called,
            _ => None,
        };
        matches!(called, Some("%raise" | "%reraise" | "%raise_notrace"))
    }
}
