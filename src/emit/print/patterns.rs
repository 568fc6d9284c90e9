//! Patterns.

use super::sugar::simple_name;
use super::{Document, Printer, words};
use crate::syntax::ast::*;
use PatternKind::*;
use std::rc::Rc;

/// How tightly a pattern holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Alias,
    Or,
    Cons,
    Application,
    Atom,
}

pub fn plain(node: &Pattern) -> Option<&PatternKind> {
    node.attributes.is_empty().then_some(&node.kind)
}

pub fn is_variable(node: &Pattern, name: &str) -> bool {
    matches!(plain(node), Some(Variable(variable)) if variable.name == name)
}

fn head_and_tail(kind: &PatternKind) -> Option<(&Pattern, &Pattern)> {
    match kind {
        Construct(name, types, Some(pair)) if simple_name(name) == Some("::") && types.is_empty() => match plain(pair)?
        {
            Tuple(pair) if pair.len() == 2 => Some((&pair[0], &pair[1])),
            _ => None,
        },
        _ => None,
    }
}

impl<'a> Printer<'a> {
    pub(super) fn pattern(&self, node: &Pattern, place: Level) -> Document<'a> {
        let (level, document) = self.pattern_form(&node.kind);
        if node.attributes.is_empty() {
            return self.parenthesized_if(level < place, document);
        }
        self.attributed(self.parenthesized_if(level < Level::Application, document), &node.attributes)
    }

    /// The pattern of a `let`, where a tuple needs no parentheses and `exception` would start another form.
    pub(super) fn bound_pattern(&self, node: &Pattern) -> Document<'a> {
        match plain(node) {
            Some(Tuple(components)) if !components.iter().any(|each| matches!(each.kind, Exception(_))) => {
                self.indented(4, self.pattern_components(components))
            }
            _ => self.indented(4, self.pattern(node, Level::Atom)),
        }
    }

    /// The pattern of a case, whose alternatives line up with the cases.
    pub(super) fn case_pattern(&self, node: &Pattern) -> Document<'a> {
        let alternative = |node: &Pattern, place| match plain(node) {
            Some(Tuple(components)) => self.indented(2, self.pattern_components(components)),
            _ => self.indented(2, self.pattern(node, place)),
        };
        match plain(node) {
            Some(Or(left, right)) => {
                self.led_by("| ", alternatives(left, right).map(|each| alternative(each, Level::Cons))).group()
            }
            _ => alternative(node, Level::Alias),
        }
    }

    fn pattern_components(&self, components: &[Rc<Pattern>]) -> Document<'a> {
        self.separated(components.iter().map(|each| self.pattern(each, Level::Cons)), ",").group()
    }

    fn pattern_elements<'p>(&self, elements: impl IntoIterator<Item = &'p Pattern>) -> Document<'a> {
        self.separated(elements.into_iter().map(|element| self.pattern(element, Level::Cons)), ";")
    }

    fn pattern_form(&self, kind: &PatternKind) -> (Level, Document<'a>) {
        if let Some((head, tail)) = head_and_tail(kind) {
            return self.list_pattern(head, tail);
        }
        let atom = |document| (Level::Atom, document);
        let applied = |head: String, argument: Option<&Rc<Pattern>>| match argument {
            Some(argument) => (Level::Application, self.hanging(head, self.pattern(argument, Level::Atom))),
            None => atom(self.text(head)),
        };
        match kind {
            Any => atom(self.text("_")),
            Variable(name) => atom(self.text(words::value_name(&name.name))),
            Alias(inner, name) => {
                (Level::Alias, self.pattern(inner, Level::Cons) + " as " + words::value_name(&name.name))
            }
            Constant(constant) if words::is_negative(constant) => {
                (Level::Application, self.text(words::constant(constant)))
            }
            Constant(constant) => atom(self.text(words::constant(constant))),
            Range(low, high) => (Level::Application, self.text(words::constant(low)) + " .. " + words::constant(high)),
            Tuple(components) => atom(self.parenthesized(self.pattern_components(components))),
            Construct(name, types, argument) if types.is_empty() => {
                applied(words::constructor_path(name), argument.as_ref())
            }
            Construct(name, types, argument) => applied(
                format!("{} ({})", words::constructor_path(name), words::abstract_types(types)),
                argument.as_ref(),
            ),
            Variant(name, argument) => applied(words::tag(name), argument.as_ref()),
            Lazy(inner) => applied("lazy".into(), Some(inner)),
            Exception(inner) => {
                (Level::Application, self.hanging("exception", self.pattern(inner, Level::Application)))
            }
            Record { fields, open } => atom(self.record_pattern(fields, *open)),
            Array(elements) if elements.is_empty() => atom(self.text("[||]")),
            Array(elements) => {
                atom(self.enclosed("[| ", self.pattern_elements(elements.iter().map(Rc::as_ref)), " |]"))
            }
            Or(left, right) => (
                Level::Or,
                self.led_by("| ", alternatives(left, right).map(|each| self.pattern(each, Level::Cons))).group(),
            ),
            Constraint(inner, annotation) => {
                atom(self.parenthesized(match (plain(inner), self.package_type(annotation)) {
                    (Some(Unpack(name)), Some(package)) => self.text(unpacked(name)) + self.line() + ": " + package,
                    _ => self.pattern(inner, Level::Cons) + self.line() + self.ascription(": ", annotation),
                }))
            }
            Tags(name) => atom(self.text("#") + words::path(name)),
            Unpack(name) => atom(self.parenthesized(self.text(unpacked(name)))),
            Effect(effect, continuation) => {
                let head = self.text("effect ") + self.pattern(effect, Level::Application) + ",";
                (Level::Alias, self.hanging(head, self.pattern(continuation, Level::Atom)))
            }
            Open(module, inner) => {
                let has_brackets = matches!(plain(inner), Some(Record { .. } | Array(_) | Tuple(_)));
                atom(
                    self.text(words::path(module))
                        + "."
                        + self.parenthesized_if(!has_brackets, self.pattern(inner, Level::Alias)),
                )
            }
            Extension(extension) => atom(self.bracketed("[%", extension)),
            Quote(code) => atom(self.quote(code)),
        }
    }

    fn list_pattern(&self, head: &Pattern, mut tail: &Pattern) -> (Level, Document<'a>) {
        let mut elements = vec![head];
        while let Some((head, rest)) = plain(tail).and_then(head_and_tail) {
            elements.push(head);
            tail = rest;
        }
        if matches!(plain(tail), Some(Construct(name, _, None)) if simple_name(name) == Some("[]")) {
            return (Level::Atom, self.enclosed("[ ", self.pattern_elements(elements), " ]"));
        }
        let operands = elements.into_iter().chain([tail]).map(|operand| self.pattern(operand, Level::Application));
        (Level::Cons, self.led_by(":: ", operands).group())
    }

    fn record_pattern(&self, fields: &[(Reference, Rc<Pattern>)], open: bool) -> Document<'a> {
        let fields = fields.iter().map(|(name, value)| match is_variable(value, name.path.last()) {
            true => self.text(words::path(name)),
            false => self.hanging(words::path(name) + " =", self.pattern(value, Level::Or)),
        });
        self.enclosed("{ ", self.separated(fields.chain(open.then(|| self.text("_"))), ";"), " }")
    }
}

fn alternatives<'p>(mut left: &'p Pattern, right: &'p Pattern) -> impl Iterator<Item = &'p Pattern> {
    let mut later = vec![right];
    while let Some(Or(first, second)) = plain(left) {
        later.push(second);
        left = first;
    }
    std::iter::once(left).chain(later.into_iter().rev())
}

fn unpacked(name: &Option<Binder>) -> String {
    format!("module {}", name.as_ref().map_or("_", |name| &name.name))
}
