//! Calls: labels, optional arguments and externals.

use super::{Translated, Translator};
use crate::eval::ir::{Primitive, Term};
use crate::syntax::ast::*;
use crate::types::resolution::{Passed, Resolved, ValueUse};
use std::rc::Rc;

/// The functions of `CamlinternalBigarray` that stand for the primitives `caml_ba_...`.
#[rustfmt::skip]
const BIGARRAY_PRIMITIVES: [&str; 22] = [
    "create", "kind", "layout", "num_dims", "dim", "dim_1", "dim_2", "dim_3", "get_generic", "set_generic", "ref_1",
    "ref_2", "ref_3", "set_1", "set_2", "set_3", "slice", "sub", "change_layout", "reshape", "fill", "blit",
];

fn bigarray_function(primitive: &str) -> Option<&'static str> {
    let name = primitive.trim_start_matches('%').strip_prefix("caml_ba_")?.trim_start_matches("unsafe_");
    BIGARRAY_PRIMITIVES.into_iter().find(|known| *known == name)
}

impl Translator<'_> {
    pub(super) fn application(
        &mut self,
        call: &Expression,
        function: &Rc<Expression>,
        arguments: &[Argument],
    ) -> Translated {
        let (slots, span) = (self.arguments(call.id, arguments)?, call.span);
        if slots.iter().any(Option::is_none) || self.is_staged(function) {
            let function = self.expression(function)?;
            return Ok(self.apply_slots(function, slots, span));
        }
        let mut arguments: Vec<Term> = slots.into_iter().flatten().collect();
        Ok(match &function.kind {
            ExpressionKind::Variable(name)
                if let Resolved::Value { kind: ValueUse::Primitive(primitive, arity), .. } = self.resolved(name)
                    && *arity <= arguments.len() =>
            {
                let surplus = arguments.split_off(*arity);
                self.primitive(primitive, arguments, span).apply(surplus, span)
            }
            ExpressionKind::Send(object, method) => self.send(object, method, arguments, span)?,
            _ => self.expression(function)?.apply(arguments, span),
        })
    }

    /// What each parameter receives, in the order of the function's type. Those that the result still takes are empty.
    pub(super) fn arguments(&mut self, call: NodeId, arguments: &[Argument]) -> Translated<Vec<Option<Term>>> {
        let values = arguments.iter().map(|argument| self.expression(&argument.value).map(Some));
        let mut values = values.collect::<Translated<Vec<_>>>()?;
        let Some(passed) = self.resolution.applications.get(&call) else { return Ok(values) };
        let mut take = |index: usize| values.get_mut(index).and_then(Option::take).unwrap_or(Term::UNIT);
        let slots = passed.iter().map(|passed| match passed {
            Passed::Argument(index) => Some(take(*index)),
            Passed::Wrapped(index) => Some(Term::block(0, vec![take(*index)])),
            Passed::Defaulted => Some(Term::UNIT),
            Passed::Omitted => None,
        });
        Ok(slots.collect())
    }

    /// The arguments before the first gap are passed now. Later ones are evaluated now, and wait in a closure.
    pub(super) fn apply_slots(&mut self, function: Term, mut slots: Vec<Option<Term>>, span: Span) -> Term {
        let mut later = slots.split_off(slots.iter().position(Option::is_none).unwrap_or(slots.len()));
        let function = function.apply(slots.into_iter().flatten().collect(), span);
        while let Some(None) = later.last() {
            later.pop();
        }
        if later.is_empty() {
            return function;
        }
        let (callee, parameter) = (self.fresh(), self.fresh());
        let mut definitions = vec![(callee, function)];
        for value in later.iter_mut().flatten().filter(|value| !matches!(value, Term::Variable(_))) {
            let variable = self.fresh();
            definitions.push((variable, std::mem::replace(value, variable.into())));
        }
        later[0] = Some(parameter.into());
        let closure = Term::function("", vec![parameter], self.apply_slots(callee.into(), later, span));
        definitions.into_iter().rfold(closure, |body, (variable, value)| Term::bind(variable, value, body))
    }

    /// An external that is not called on the spot.
    pub(super) fn primitive_value(&mut self, name: &Name, arity: usize, span: Span) -> Term {
        let parameters: Vec<_> = (0..arity).map(|_| self.fresh()).collect();
        let call = self.primitive(name, parameters.iter().map(|parameter| (*parameter).into()).collect(), span);
        if arity == 0 { call } else { Term::function("", parameters, call) }
    }

    fn primitive(&mut self, name: &Name, mut arguments: Vec<Term>, span: Span) -> Term {
        if let Some(kind) = name.strip_prefix("%loc_") {
            let place = self.place(kind, span);
            return match arguments.pop() {
                Some(value) => Term::block(0, vec![place, value]),
                None => place,
            };
        }
        match (name.as_str(), &mut arguments[..]) {
            ("%lazy_force", [value]) => {
                let (subject, value) = (self.fresh(), std::mem::replace(value, Term::UNIT));
                Term::bind(subject, value, self.force(subject, span))
            }
            ("%perform", [_]) => self.call_library("Effect", "perform_or_raise", arguments, span),
            (name, _) if let Some(function) = bigarray_function(name) => {
                self.call_library("CamlinternalBigarray", function, arguments, span)
            }
            // `x |> f a` is the one call `f a x`.
            ("%apply", [Term::Apply(function, first, _), last])
            | ("%revapply", [last, Term::Apply(function, first, _)]) => {
                first.push(std::mem::replace(last, Term::UNIT));
                std::mem::replace(&mut **function, Term::UNIT).apply(std::mem::take(first), span)
            }
            _ => Term::Primitive(Primitive::External(name.clone()), arguments, span),
        }
    }

    /// The value of `__LINE__` and its kin.
    fn place(&self, kind: &str, span: Span) -> Term {
        let (file, line, start) = self.linker.position(span);
        let end = start + (span.end - span.start);
        match kind {
            "FILE" => Term::string(&*file),
            "LINE" => Term::Integer(line.into()),
            "MODULE" => Term::string(&*self.linker.unit_name(span)),
            "FUNCTION" => Term::string(self.qualified(&self.definitions.join("."), span)),
            "POS" => {
                let numbers = [line, start, end].map(|number| Term::Integer(number.into()));
                Term::block(0, [Term::string(&*file)].into_iter().chain(numbers).collect())
            }
            _ => Term::string(format!("File {file:?}, line {line}, characters {start}-{end}")),
        }
    }
}
