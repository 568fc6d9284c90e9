//! Wording a mismatch: the two types, the innermost parts that differ, and the cause.

use super::Printer;
use super::layout::*;
use crate::diagnostic::Diagnostic;
use crate::syntax::source::{Name, Span};
use crate::types::*;

/// The room after `Error: `.
const MESSAGE_WIDTH: usize = 92;

impl Checker {
    /// `first` and `second` are the words before each of the two types.
    pub fn mismatch_error(
        &mut self,
        env: &Environment,
        span: Span,
        mismatch: &Mismatch,
        first: &str,
        second: &str,
    ) -> Diagnostic {
        let mut printer = Printer::new(self, env);
        let message = printer.mismatch(mismatch, first, second);
        let hints =
            mismatch.types().and_then(|(actual, expected)| printer.hint(actual, expected)).into_iter().collect();
        Diagnostic { notes: printer.homonym_notes(), hints, ..Diagnostic::error(span, message) }
    }
}

fn ordinal(side: Side) -> &'static str {
    match side {
        Side::First => "first",
        Side::Second => "second",
    }
}

fn tag_list(tags: &[Name]) -> String {
    let plural = if tags.len() == 1 { "" } else { "s" };
    format!("the tag{plural} {}", tags.iter().map(|tag| format!("`{tag}")).collect::<Vec<_>>().join(", "))
}

fn sentence(first: &str, actual: Document, second: &str, expected: Document) -> String {
    let both = hanging(text(first), actual).append(line()).append(hanging(text(second), expected));
    both.group().pretty(MESSAGE_WIDTH).to_string()
}

impl Printer<'_> {
    fn mismatch(&mut self, mismatch: &Mismatch, first: &str, second: &str) -> String {
        let pairs: Vec<(Type, Type)> = (mismatch.trace.iter())
            .filter_map(|step| match step {
                TraceStep::Types(first, second) => Some((*first, *second)),
                _ => None,
            })
            .collect();
        let mut lines = Vec::new();
        if let (Some(&(actual, expected)), Some(&innermost)) = (pairs.last(), pairs.first()) {
            self.reserve_names(&[actual, expected]);
            let (actual_text, expected_text) = (self.with_expansion(actual), self.with_expansion(expected));
            lines.push(sentence(first, actual_text, second, expected_text));
            lines.extend(self.inner_difference((actual, expected), innermost));
        }
        lines.extend(mismatch.trace.iter().find_map(|step| self.cause(step, pairs.first().copied())));
        if lines.is_empty() {
            lines.push("These types are not compatible".to_string());
        }
        lines.join("\n")
    }

    fn line_of(&mut self, ty: Type) -> String {
        render_line(&self.message_type(ty))
    }

    /// `t = int` for an abbreviation.
    fn with_expansion(&mut self, ty: Type) -> Document {
        let expansion = self.checker.expand_head(&self.env, ty);
        let (written, expanded) = (self.message_type(ty), self.message_type(expansion));
        let is_format = matches!(self.store().kind(expansion), TypeKind::Constructor(path, _) if self.store().last_name(path) == "format6");
        if is_format || render_line(&written) == render_line(&expanded) {
            written
        } else {
            hanging(written.append(" ="), expanded)
        }
    }

    fn inner_difference(&mut self, outer: (Type, Type), inner: (Type, Type)) -> Option<String> {
        let mut head = |ty| {
            let expansion = self.checker.expand_head(&self.env, ty);
            self.line_of(expansion)
        };
        let is_repetition = (head(outer.0), head(outer.1)) == (head(inner.0), head(inner.1));
        let says_nothing =
            |ty| matches!(self.store().kind(ty), TypeKind::Variable(_) | TypeKind::Field(..) | TypeKind::Nil);
        if is_repetition || says_nothing(inner.0) || says_nothing(inner.1) {
            return None;
        }
        let (actual, expected) = (self.with_expansion(inner.0), self.with_expansion(inner.1));
        Some(sentence("Type", actual, "is not compatible with type", expected))
    }

    fn cause(&mut self, step: &TraceStep, innermost: Option<(Type, Type)>) -> Option<String> {
        Some(match step {
            TraceStep::Types(..) => return None,
            TraceStep::Escape(escape) => return self.escape(escape),
            TraceStep::Cycle(variable, inside) => {
                format!("The type variable {} occurs inside {}", self.line_of(*variable), self.line_of(*inside))
            }
            TraceStep::Method(name) => match innermost {
                Some(_) => format!("Types for method {name} are incompatible"),
                None => format!("The method {name} has two different types"),
            },
            TraceStep::MissingMethod(side, name) => format!("The {} object type has no method {name}", ordinal(*side)),
            TraceStep::AbstractRow(side) => {
                format!("The {} object type has an abstract row, it cannot be closed", ordinal(*side))
            }
            TraceStep::SelfCannotBeClosed => "Self type cannot be unified with a closed object type".to_string(),
            TraceStep::PrivateMethod(name) => {
                format!("The method {name} is private in one type and public in the other")
            }
            TraceStep::Tag(name) => format!("Types for tag `{name} are incompatible"),
            TraceStep::MissingTags(side, tags) => {
                format!("The {} variant type does not allow {}", ordinal(*side), tag_list(tags))
            }
            TraceStep::NoCommonTag => "These two variant types have no tag in common".to_string(),
            TraceStep::SameHash(first, second) => {
                format!("The tags `{first} and `{second} have the same hash value; rename one of them")
            }
            TraceStep::Openness(side) => {
                format!("The {} variant type is open and the {} is not", ordinal(*side), ordinal(side.other()))
            }
            TraceStep::FixedRow(side, reason, tags) => {
                let reason = match reason {
                    Fixed::Universal(variable) => {
                        format!("is bound to the universal type variable {}", self.line_of(*variable))
                    }
                    Fixed::Private => "is private".to_string(),
                    Fixed::Reified(path) => format!("is bound to {}", self.path(Namespace::Type, path)),
                    Fixed::Rigid => "is fixed by an annotation".to_string(),
                };
                let change = if tags.is_empty() { "be closed".to_string() } else { format!("get {}", tag_list(tags)) };
                format!("The {} variant type {reason}, so it cannot {change}", ordinal(*side))
            }
        })
    }

    fn escape(&mut self, escape: &Escape) -> Option<String> {
        Some(match escape {
            Escape::Constructor(path) => {
                format!("The type constructor {} would escape its scope", self.path(Namespace::Type, path))
            }
            Escape::ModuleType(path) => {
                format!("The module type {} would escape its scope", self.path(Namespace::ModuleType, path))
            }
            Escape::Universal(variable) => {
                format!("The universal variable {} would escape its scope", self.line_of(*variable))
            }
            Escape::Equation(ty) => format!(
                "This instance of {} is ambiguous: it would escape the scope of its equation",
                self.line_of(*ty)
            ),
            Escape::SelfType => "Self type cannot escape its class".to_string(),
            Escape::Constraint => return None,
        })
    }

    /// A likely slip, judged by the types alone.
    fn hint(&mut self, actual: Type, expected: Type) -> Option<String> {
        let (actual, expected) =
            (self.checker.expand_head(&self.env, actual), self.checker.expand_head(&self.env, expected));
        let store = self.store();
        let takes_unit = |ty| match store.kind(ty) {
            TypeKind::Arrow(_, parameter, result, _) if store.arguments_of(*parameter, predefined::UNIT).is_some() => {
                Some(*result)
            }
            _ => None,
        };
        let (delayed_actual, delayed_expected) = (takes_unit(actual), takes_unit(expected));
        let contents = match store.kind(actual) {
            TypeKind::Constructor(path @ Path::Dot(..), arguments) if store.last_name(path) == "ref" => {
                arguments.first().copied()
            }
            _ => None,
        };
        let hint = if delayed_actual.is_some_and(|result| self.would_unify(result, expected)) {
            "Did you forget to provide () as argument?"
        } else if delayed_expected.is_some_and(|result| self.would_unify(actual, result)) {
            "Did you forget to wrap the expression using fun () -> ?"
        } else if contents.is_some_and(|contents| self.would_unify(contents, expected)) {
            "This is a reference. Did you forget to read it with ! ?"
        } else {
            return None;
        };
        Some(hint.to_string())
    }

    fn would_unify(&mut self, first: Type, second: Type) -> bool {
        !self.store().is_variable(first)
            && !self.store().is_variable(second)
            && self.checker.can_unify(&self.env, first, second)
    }
}
