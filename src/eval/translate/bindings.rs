//! `let` and `let rec`.

use super::patterns::{Bound, Shape, Variables, bare};
use super::{Translated, Translator, mutable_block};
use crate::eval::ir::{self, Primitive, Term, Variable};
use crate::syntax::ast::*;
use rustc_hash::FxHashMap;

/// One definition or effect, whose scope is all that follows it.
pub(super) enum Step {
    Let(Variable, Term),
    Do(Term),
    Match(Shape, Term, Span),
    Functions(Vec<(Variable, ir::Function)>),
}

/// What is known of a recursive value before it is computed.
#[derive(Clone, Copy)]
enum Outline {
    Block(u8, usize),
    Function,
    Constant(i64),
    /// Such a value may not mention the group that it is in.
    Unknown,
}

/// `known` holds the outlines of the variables bound on the way. There is none for a term that never returns.
fn outline(mut term: &Term, known: &mut FxHashMap<Variable, Outline>) -> Option<Outline> {
    let branches: Vec<&Term> = loop {
        term = match term {
            Term::Let(variable, value, body) => {
                let value = outline(value, known);
                known.extend(value.map(|value| (*variable, value)));
                body
            }
            Term::LetRecursive(functions, body) => {
                known.extend(functions.iter().map(|(variable, _)| (*variable, Outline::Function)));
                body
            }
            Term::Sequence(_, body) => body,
            Term::If(_, first, second) | Term::Catch { body: first, handler: second, .. } => break vec![first, second],
            Term::Switch(switch) => {
                let (integers, tags) = (switch.integers.iter(), switch.tags.iter());
                break integers.map(|(_, arm)| arm).chain(tags.map(|(_, arm)| arm)).chain(&switch.default).collect();
            }
            Term::Exit(..) => return None,
            Term::Primitive(Primitive::External(name), ..) if name == "%raise" => return None,
            _ => return Some(outline_of_leaf(term, known)),
        }
    };
    // A `let` with a pattern has branches too, but only one that returns.
    branches.into_iter().filter_map(|branch| outline(branch, known)).reduce(|_, _| Outline::Unknown)
}

fn outline_of_leaf(term: &Term, known: &FxHashMap<Variable, Outline>) -> Outline {
    match term {
        Term::Variable(variable) => known.get(variable).copied().unwrap_or(Outline::Unknown),
        Term::Function(_) => Outline::Function,
        Term::Integer(number) => Outline::Constant(*number),
        Term::Primitive(Primitive::Block { tag, .. }, fields, _) => Outline::Block(*tag, fields.len()),
        Term::Primitive(Primitive::Module(_), ..) => Outline::Block(0, 2),
        Term::Primitive(Primitive::External(name), ..) if name == "%makemutable" => Outline::Block(0, 1),
        _ => Outline::Unknown,
    }
}

impl Translator<'_> {
    pub(super) fn enclose(&mut self, steps: Vec<Step>, body: Term) -> Term {
        steps.into_iter().rfold(body, |body, step| match step {
            Step::Let(variable, value) => Term::bind(variable, value, body),
            Step::Do(effect) | Step::Match(Shape::Any, effect, _) => effect.then(body),
            Step::Functions(functions) => Term::LetRecursive(functions, Box::new(body)),
            Step::Match(shape, value, _) if let Some(variable) = shape.as_variable() => {
                Term::bind(variable, value, body)
            }
            Step::Match(shape, value, span) => {
                let subject = self.fresh();
                Term::bind(subject, value, self.destructure(subject, shape, body, span))
            }
        })
    }

    /// Returns the variables that the bindings define.
    pub(super) fn bindings(&mut self, group: &Bindings, steps: &mut Vec<Step>) -> Translated<Vec<Bound>> {
        let mut variables = Variables::default();
        if group.recursive {
            let shapes = group.bindings.iter().map(|binding| self.shape(&binding.pattern, &mut variables));
            let shapes = shapes.collect::<Translated<Vec<_>>>()?;
            let mut definitions = Vec::new();
            for (binding, shape) in group.bindings.iter().zip(shapes) {
                let variable = if let Shape::Bind(variable, _) = shape { variable } else { self.fresh() };
                definitions.push((variable, self.bound_value(binding)?));
            }
            self.recursive_values(definitions, steps);
        } else {
            let values = group.bindings.iter().map(|binding| self.bound_value(binding));
            for (value, binding) in values.collect::<Translated<Vec<_>>>()?.into_iter().zip(&group.bindings) {
                steps.push(Step::Match(self.shape(&binding.pattern, &mut variables)?, value, binding.pattern.span));
            }
        }
        Ok(variables.all)
    }

    fn bound_value(&mut self, binding: &Binding) -> Translated {
        let depth = self.definitions.len();
        if let PatternKind::Variable(binder) = &bare(&binding.pattern).kind
            && (depth == 0 || matches!(binding.value.kind, ExpressionKind::Function(_)))
        {
            self.definitions.push(binder.name.clone());
        }
        let value = self.expression(&binding.value);
        self.definitions.truncate(depth);
        value
    }

    /// A block is allocated first and filled last. A function that is computed is reached through a cell.
    pub(super) fn recursive_values(&mut self, definitions: Vec<(Variable, Term)>, steps: &mut Vec<Step>) {
        let (mut functions, mut updates) = (Vec::new(), Vec::new());
        for (variable, value) in definitions {
            match (outline(&value, &mut FxHashMap::default()).unwrap_or(Outline::Unknown), value) {
                (_, Term::Function(function)) => functions.push((variable, *function)),
                (Outline::Unknown | Outline::Block(_, 0), value) => steps.push(Step::Let(variable, value)),
                (Outline::Constant(number), value) => {
                    steps.push(Step::Let(variable, Term::Integer(number)));
                    updates.push(value);
                }
                (Outline::Block(tag, size), value) => {
                    steps.push(Step::Let(variable, mutable_block(tag, vec![Term::UNIT; size])));
                    updates.push(Term::external("caml_update_dummy", vec![variable.into(), value], Span::NONE));
                }
                (Outline::Function, value) => {
                    let (cell, argument) = (self.fresh(), self.fresh());
                    steps.push(Step::Let(cell, mutable_block(0, vec![Term::UNIT])));
                    let body = Term::from(cell).field(0).apply(vec![argument.into()], Span::NONE);
                    functions
                        .push((variable, ir::Function { name: Name::default(), parameters: vec![argument], body }));
                    updates.push(Term::from(cell).set_field(0, value));
                }
            }
        }
        if !functions.is_empty() {
            steps.push(Step::Functions(functions));
        }
        steps.extend(updates.into_iter().map(Step::Do));
    }
}
