//! What is left of a checked pattern once names are dropped, and matrices of such shapes.

use crate::syntax::ast::{Constant, Name, NodeId};
use crate::types::*;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Each form carries the type of the values that it matches.
#[derive(Clone, Debug)]
pub enum Shape {
    Any(Type),
    /// A field that a record pattern does not list. The type means nothing.
    Omitted(Type),
    Node(Head, Rc<[Shape]>, Type),
    Or(Rc<[Shape]>, Type),
    /// `#t`: its tags, and the variant type that `t` stands for.
    Tags(Rc<[Shape]>, Type, Type),
    /// The annotation as it was written, with generic structure, comes first.
    Annotated(Rc<Shape>, Type, Type),
}

#[derive(Clone, Debug)]
pub enum Head {
    Constant(Constant),
    Tuple,
    Array,
    Lazy,
    /// The constructor, and whether its arguments have a common annotation.
    Constructor(Rc<ConstructorDescription>, bool),
    Tag(Name),
    /// Any one field. The parts are all the fields, in the order of their declaration.
    Record(Rc<LabelDescription>),
    Exception,
    /// An interval, or what only a ppx understands. It is taken to match what no other pattern does.
    Opaque(NodeId),
}

/// Equal for heads that match the same values.
#[derive(PartialEq, Eq, Hash)]
enum HeadKey {
    Constant(Constant),
    Constructor(ConstructorTag),
    Tag(Name),
    Opaque(NodeId),
    Other(std::mem::Discriminant<Head>),
}

impl Head {
    fn key(&self) -> HeadKey {
        match self {
            Head::Constant(constant) => HeadKey::Constant(constant.clone()),
            Head::Constructor(constructor, _) => HeadKey::Constructor(constructor.tag.clone()),
            Head::Tag(name) => HeadKey::Tag(name.clone()),
            Head::Opaque(id) => HeadKey::Opaque(*id),
            other => HeadKey::Other(std::mem::discriminant(other)),
        }
    }

    pub fn same(&self, other: &Head) -> bool {
        self.key() == other.key()
    }
}

impl Shape {
    pub fn node(head: Head, parts: Vec<Shape>, ty: Type) -> Shape {
        Shape::Node(head, parts.into(), ty)
    }

    pub fn ty(&self) -> Type {
        let (Shape::Any(ty)
        | Shape::Omitted(ty)
        | Shape::Node(_, _, ty)
        | Shape::Or(_, ty)
        | Shape::Tags(_, _, ty)
        | Shape::Annotated(_, _, ty)) = self;
        *ty
    }

    /// The alternatives at the top, each a `Node` or a wildcard.
    pub fn alternatives(&self) -> Vec<&Shape> {
        let mut found = Vec::new();
        let mut pending = vec![self];
        while let Some(shape) = pending.pop() {
            match shape {
                Shape::Or(all, _) | Shape::Tags(all, ..) => pending.extend(all.iter().rev()),
                Shape::Annotated(inner, ..) => pending.push(inner),
                _ => found.push(shape),
            }
        }
        found
    }
}

/// One row of a matrix. The first column is the last element.
#[derive(Clone)]
pub struct Line {
    pub columns: Vec<Shape>,
    /// Whether the row counts towards covering every value.
    pub covers: bool,
}

impl Line {
    pub fn of(shape: &Shape) -> Line {
        Line { columns: vec![shape.clone()], covers: true }
    }

    fn with_front(&self, front: impl DoubleEndedIterator<Item = Shape>) -> Line {
        let rest = &self.columns[..self.columns.len() - 1];
        Line { columns: rest.iter().cloned().chain(front.rev()).collect(), covers: self.covers }
    }

    /// The row that is left when its wildcard meets a head with so many parts.
    pub fn widened(&self, arity: usize, ty: Type) -> Line {
        let columns = self.columns.iter().cloned().chain(std::iter::repeat_n(Shape::Any(ty), arity)).collect();
        Line { columns, covers: self.covers }
    }
}

/// The rows of a matrix that start with one head, which is replaced by its parts.
pub struct Group {
    pub head: Head,
    pub arity: usize,
    pub ty: Type,
    pub lines: Vec<Line>,
}

impl Group {
    /// Its own rows, and those that start with a wildcard.
    pub fn with_defaults(&self, defaults: &[Line]) -> Vec<Line> {
        self.lines.iter().cloned().chain(defaults.iter().map(|line| line.widened(self.arity, self.ty))).collect()
    }
}

/// Groups the rows by their first column. Those that start with a wildcard come second, without it.
pub fn split(lines: &[Line]) -> (Vec<Group>, Vec<Line>) {
    let mut groups: Vec<Group> = Vec::new();
    let mut positions = FxHashMap::default();
    let mut defaults = Vec::new();
    for line in lines {
        for first in line.columns.last().map(Shape::alternatives).unwrap_or_default() {
            let Shape::Node(head, parts, ty) = first else {
                defaults.push(line.with_front(std::iter::empty()));
                continue;
            };
            let position = *positions.entry((head.key(), parts.len())).or_insert_with(|| {
                groups.push(Group { head: head.clone(), arity: parts.len(), ty: *ty, lines: Vec::new() });
                groups.len() - 1
            });
            groups[position].lines.push(line.with_front(parts.iter().cloned()));
        }
    }
    (groups, defaults)
}

/// The rows for values and the rows for exceptions.
pub fn separate<'a>(shapes: impl IntoIterator<Item = &'a Shape>) -> (Vec<Line>, Vec<Line>) {
    let (mut values, mut exceptions) = (Vec::new(), Vec::new());
    for shape in shapes.into_iter().flat_map(Shape::alternatives) {
        match shape {
            Shape::Node(Head::Exception, inner, _) => exceptions.extend(inner.iter().map(Line::of)),
            _ => values.push(Line::of(shape)),
        }
    }
    (values, exceptions)
}

impl Checker {
    pub(super) fn shape_of(&mut self, pattern: NodeId) -> Shape {
        match self.staging.shapes.get(&pattern) {
            Some(shape) => (**shape).clone(),
            None => Shape::Any(self.new_variable()),
        }
    }

    pub(super) fn variant_row(&mut self, env: &Environment, ty: Type) -> Option<Row> {
        let ty = self.expand_head(env, ty);
        self.store.row_of(ty)
    }

    /// Whether the heads are all that their type has. With `closing`, an open variant has only the tags it must.
    pub(super) fn is_complete(&mut self, env: &Environment, groups: &[Group], closing: bool) -> bool {
        let Some(first) = groups.first() else { return false };
        match &first.head {
            Head::Tuple | Head::Record(_) | Head::Lazy => true,
            Head::Constant(Constant::Character(_)) => groups.len() == 256,
            Head::Constructor(constructor, _) => {
                groups.len() == (constructor.constant_count + constructor.block_count) as usize
            }
            Head::Tag(_) => {
                let Some(row) = self.variant_row(env, first.ty) else { return false };
                let closing = closing && self.store.fixed_explanation(&row).is_none();
                let listed: rustc_hash::FxHashSet<HeadKey> = groups.iter().map(|group| group.head.key()).collect();
                let is_covered = |(tag, field): &(Name, RowField)| match field {
                    RowField::Absent => true,
                    RowField::Either { matched: false, .. } if closing => true,
                    _ => listed.contains(&HeadKey::Tag(tag.clone())),
                };
                (closing || row.closed) && row.fields.iter().all(is_covered)
            }
            Head::Constant(_) | Head::Array | Head::Exception | Head::Opaque(_) => false,
        }
    }
}
