//! Patterns, reduced to the tests and loads that they need.

use super::data::{constant, field_offset};
use super::{Translated, Translator, needs_ppx, unknown};
use crate::code::{self, Key};
use crate::diagnostic::Diagnostic;
use crate::eval::ir::{Namespace, Term, Variable, Width};
use crate::syntax::ast::*;
use crate::types::hash_variant;
use crate::types::resolution::Resolved;
use crate::types::{ConstructorDescription, ConstructorTag};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Patterns for the fields of a block, by index. Wildcards are left out.
pub(super) type Fields = Vec<(usize, Shape)>;

pub(super) enum Shape {
    Any,
    Bind(Variable, Box<Shape>),
    /// A block that always matches, if its fields do.
    Product(Fields),
    /// `count` is the number of heads that the type has, if it is known.
    Test {
        head: Head,
        count: Option<usize>,
        fields: Fields,
    },
    /// Two of these may be the same constructor under different names, so they cannot be sorted into cases.
    Extension {
        constructor: Term,
        is_constant: bool,
        fields: Fields,
    },
    Or(Vec<Shape>),
    Lazy(Box<Shape>, Span),
}

/// What a test finds. Two different heads never match the same value.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Head {
    Integer(i64),
    Tag(u8),
    /// A polymorphic variant with an argument.
    Hash(i64),
    Length(usize),
    String(Rc<[u8]>),
    Float(u64),
    Boxed(Width, i64),
}

/// A variable of a pattern.
#[derive(Clone)]
pub(super) struct Bound {
    pub binder: Binder,
    pub namespace: Namespace,
    pub variable: Variable,
}

/// The variables of a pattern, in order. Both sides of an or-pattern share theirs.
#[derive(Default)]
pub(super) struct Variables {
    pub all: Vec<Bound>,
    by_key: FxHashMap<Key, Variable>,
}

impl Shape {
    /// The variable, if the pattern does nothing else.
    pub fn as_variable(&self) -> Option<Variable> {
        match self {
            Shape::Bind(variable, inner) if matches!(**inner, Shape::Any) => Some(*variable),
            _ => None,
        }
    }

    pub fn collect_variables(&self, found: &mut Vec<Variable>) {
        match self {
            Shape::Any => {}
            Shape::Bind(variable, inner) => {
                found.push(*variable);
                inner.collect_variables(found)
            }
            Shape::Product(fields) | Shape::Test { fields, .. } | Shape::Extension { fields, .. } => {
                fields.iter().for_each(|(_, field)| field.collect_variables(found))
            }
            Shape::Or(alternatives) => alternatives.iter().take(1).for_each(|first| first.collect_variables(found)),
            Shape::Lazy(inner, _) => inner.collect_variables(found),
        }
    }

    fn test(head: Head, fields: Fields) -> Shape {
        Shape::Test { head, count: None, fields }
    }

    fn variant(name: &str, argument: Option<Shape>) -> Shape {
        match argument {
            None => Shape::test(Head::Integer(hash_variant(name)), Vec::new()),
            Some(argument) => Shape::test(Head::Hash(hash_variant(name)), numbered([argument], 1)),
        }
    }

    /// A test that stops evaluation.
    fn unavailable(failure: Term) -> Shape {
        Shape::Extension { constructor: failure, is_constant: true, fields: Vec::new() }
    }

    pub fn product(shapes: impl IntoIterator<Item = Shape>) -> Shape {
        Shape::Product(numbered(shapes, 0))
    }
}

fn numbered(shapes: impl IntoIterator<Item = Shape>, first: usize) -> Fields {
    (first..).zip(shapes).filter(|(_, shape)| !matches!(shape, Shape::Any)).collect()
}

/// The pattern without annotations and opens.
pub(super) fn bare(mut pattern: &Pattern) -> &Pattern {
    while let PatternKind::Constraint(inner, _) | PatternKind::Open(_, inner) = &pattern.kind {
        pattern = inner;
    }
    pattern
}

/// The leaves of a tree of or-patterns, in order.
pub(super) fn alternatives(pattern: &Pattern) -> Vec<&Pattern> {
    let (mut pending, mut leaves) = (vec![pattern], Vec::new());
    while let Some(pattern) = pending.pop() {
        match &bare(pattern).kind {
            PatternKind::Or(left, right) => pending.extend([&**right, left]),
            _ => leaves.push(bare(pattern)),
        }
    }
    leaves
}

impl Translator<'_> {
    /// Also declares the pattern's variables.
    pub(super) fn shape(&mut self, pattern: &Pattern, variables: &mut Variables) -> Translated<Shape> {
        Ok(match &pattern.kind {
            PatternKind::Any | PatternKind::Unpack(None) => Shape::Any,
            PatternKind::Variable(binder) => self.bind_shape(binder, Namespace::Value, Shape::Any, variables),
            PatternKind::Unpack(Some(binder)) => self.bind_shape(binder, Namespace::Module, Shape::Any, variables),
            PatternKind::Alias(inner, binder) => {
                let inner = self.shape(inner, variables)?;
                self.bind_shape(binder, Namespace::Value, inner, variables)
            }
            PatternKind::Constraint(inner, _) | PatternKind::Open(_, inner) => self.shape(inner, variables)?,
            PatternKind::Constant(literal) => {
                let head = match constant(literal, pattern.span) {
                    Term::Integer(number) => Head::Integer(number),
                    // Adding zero makes the two zeroes one.
                    Term::Float(number) => Head::Float((number + 0.0).to_bits()),
                    Term::Boxed(width, number) => Head::Boxed(width, number),
                    Term::String(bytes) => Head::String(bytes),
                    failure => return Ok(Shape::unavailable(failure)),
                };
                Shape::test(head, Vec::new())
            }
            PatternKind::Range(Constant::Character(one), Constant::Character(other)) => {
                let codes = *one.min(other)..=*one.max(other);
                Shape::Or(codes.map(|code| Shape::test(Head::Integer(code.into()), Vec::new())).collect())
            }
            PatternKind::Tuple(parts) => Shape::product(self.shapes(parts, variables)?),
            PatternKind::Array(parts) => {
                Shape::test(Head::Length(parts.len()), numbered(self.shapes(parts, variables)?, 0))
            }
            PatternKind::Construct(reference, _, argument) => match self.resolved(reference) {
                Resolved::Constructor(constructor) => {
                    self.constructor_shape(reference, constructor, argument.as_deref(), variables)?
                }
                _ => {
                    self.shapes(argument.as_slice(), variables)?;
                    Shape::unavailable(unknown(reference))
                }
            },
            PatternKind::Variant(name, argument) => {
                Shape::variant(name, self.shapes(argument.as_slice(), variables)?.pop())
            }
            PatternKind::Tags(reference) => match self.resolution.tag_patterns.get(&pattern.id) {
                Some(tags) => Shape::Or(
                    tags.iter().map(|(name, carries)| Shape::variant(name, carries.then_some(Shape::Any))).collect(),
                ),
                None => Shape::unavailable(unknown(reference)),
            },
            PatternKind::Record { fields, .. } => self.record_shape(fields, variables)?,
            PatternKind::Or(..) => Shape::Or(
                alternatives(pattern).into_iter().map(|each| self.shape(each, variables)).collect::<Translated<_>>()?,
            ),
            PatternKind::Lazy(inner) => Shape::Lazy(Box::new(self.shape(inner, variables)?), pattern.span),
            PatternKind::Extension(extension) => {
                Shape::unavailable(needs_ppx(&format!("The extension %{}", extension.name.name), pattern.span))
            }
            PatternKind::Range(..) | PatternKind::Exception(_) | PatternKind::Effect(..) | PatternKind::Quote(_) => {
                return Err(Diagnostic::error(pattern.span, "This pattern is not allowed here"));
            }
        })
    }

    fn shapes(&mut self, patterns: &[Rc<Pattern>], variables: &mut Variables) -> Translated<Vec<Shape>> {
        patterns.iter().map(|pattern| self.shape(pattern, variables)).collect()
    }

    fn bind_shape(&mut self, binder: &Binder, namespace: Namespace, inner: Shape, variables: &mut Variables) -> Shape {
        let Some(key) = code::binder_key(self.resolution, binder) else { return inner };
        let variable = *variables.by_key.entry(key).or_insert_with(|| {
            let variable = self.declare_key(key);
            variables.all.push(Bound { binder: binder.clone(), namespace, variable });
            variable
        });
        Shape::Bind(variable, Box::new(inner))
    }

    fn record_shape(&mut self, fields: &[(Reference, Rc<Pattern>)], variables: &mut Variables) -> Translated<Shape> {
        let (mut shapes, mut whole) = (Vec::new(), None);
        for (reference, pattern) in fields {
            let shape = self.shape(pattern, variables)?;
            match self.resolved(reference) {
                Resolved::Field(label) => match (field_offset(label), shape) {
                    (None, shape) => whole = Some(shape),
                    (_, Shape::Any) => {}
                    (Some(offset), shape) => shapes.push((offset, shape)),
                },
                _ => whole = Some(Shape::unavailable(unknown(reference))),
            }
        }
        shapes.sort_by_key(|(offset, _)| *offset);
        Ok(whole.unwrap_or(Shape::Product(shapes)))
    }

    fn constructor_shape(
        &mut self,
        reference: &Reference,
        constructor: &ConstructorDescription,
        argument: Option<&Pattern>,
        variables: &mut Variables,
    ) -> Translated<Shape> {
        let arguments = match argument.map(bare) {
            None => Vec::new(),
            Some(Pattern { kind: PatternKind::Tuple(parts), .. }) if constructor.arguments.len() > 1 => {
                self.shapes(parts, variables)?
            }
            Some(argument) => vec![self.shape(argument, variables)?],
        };
        let is_extension = matches!(constructor.tag, ConstructorTag::Extension(_));
        // An inline record is the constructor's own block, so what names the record names the whole value.
        let fields = match (&constructor.tag, &constructor.inline_record) {
            (ConstructorTag::Unboxed, _) => return Ok(arguments.into_iter().next().unwrap_or(Shape::Any)),
            (_, Some(_)) => spread_record(numbered(arguments, WHOLE)),
            (_, None) => numbered(arguments, is_extension.into()),
        };
        let count = (constructor.constant_count + constructor.block_count) as usize;
        Ok(match constructor.tag {
            ConstructorTag::Constant(_) | ConstructorTag::Block(_) if count == 1 => Shape::Product(fields),
            ConstructorTag::Constant(index) => {
                Shape::Test { head: Head::Integer(index.into()), count: Some(count), fields }
            }
            ConstructorTag::Block(tag) => Shape::Test { head: Head::Tag(tag as u8), count: Some(count), fields },
            _ => Shape::Extension {
                constructor: self.reference(Namespace::Constructor, reference),
                is_constant: constructor.arguments.is_empty(),
                fields,
            },
        })
    }
}

/// The index of a "field" that is the block itself.
pub(super) const WHOLE: usize = u32::MAX as usize;

/// The fields of an inline record as those of its constructor, where the pattern is no more than a record.
fn spread_record(mut fields: Fields) -> Fields {
    match &mut fields[..] {
        [(_, Shape::Product(inner))] => std::mem::take(inner),
        _ => fields,
    }
}
