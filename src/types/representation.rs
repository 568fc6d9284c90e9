//! Types as a mutable graph. A `Type` is a node in the `Store`.

use super::Path;
use crate::syntax::{ast::ArgumentLabel, source::Name};
use std::rc::Rc;

/// Two types are the same node when their `Store::repr` are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(pub(super) u32);

pub type Types = Rc<[Type]>;

/// The depth of the `let` that owns a node, for generalisation. Unrelated to the phases of staging.
pub type Level = u32;
pub const LOWEST_LEVEL: Level = 0;
pub const GENERIC_LEVEL: Level = 100_000_000;

/// The private method that keeps the type of `self` from being closed.
pub const DUMMY_METHOD: &str = "*dummy method*";

#[derive(Clone, Debug)]
pub enum TypeKind {
    Variable(Option<Name>),
    Arrow(ArgumentLabel, Type, Type, Commutation),
    Tuple(Types),
    Constructor(Path, Types),
    /// A chain of `Field`s, and the class abbreviation that names it (its first argument is the row variable).
    Object(Type, Option<Rc<Abbreviation>>),
    /// A method, its type, and the rest of the chain.
    Field(Name, FieldKind, Type, Type),
    Nil,
    Variant(Rc<Row>),
    /// A variable bound by a `Poly`.
    Universal(Option<Name>),
    /// A body and its variables, which may be none. Methods always have this form.
    Poly(Type, Types),
    Package(Rc<Package>),
    /// `(x : t; y : u |- body)`
    Dependent(Rc<[(Name, Type)]>, Type),
    /// Never returned by `Store::kind`.
    Link(Type),
}

#[derive(Clone, Debug)]
pub struct Abbreviation {
    pub path: Path,
    pub arguments: Vec<Type>,
}

#[derive(Clone, Debug)]
pub struct Package {
    pub path: Path,
    /// Sorted by name. The name of `M.t` is the text `M.t`.
    pub constraints: Vec<(Name, Type)>,
}

/// A mutable slot in the `Store`, whose changes are undone by backtracking.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CellId(pub(super) u32);

/// Whether the labels of an arrow are known, so that its arguments may come in any order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Commutation {
    Known,
    Unknown(CellId),
}

/// Read it through `Store::field_kind`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldKind {
    Public,
    Absent,
    Private(CellId),
}

/// A polymorphic variant. Read it through `Store::row`, which gathers what unification has added.
#[derive(Clone, Debug)]
pub struct Row {
    pub fields: Vec<(Name, RowField)>,
    pub more: Type,
    pub closed: bool,
    pub fixed: Option<Fixed>,
    pub name: Option<Rc<Abbreviation>>,
}

/// Why a row may not change.
#[derive(Clone, Debug)]
pub enum Fixed {
    Universal(Type),
    Private,
    Reified(Path),
    Rigid,
}

#[derive(Clone, Debug)]
pub enum RowField {
    Present(Option<Type>),
    /// A tag that may be present. `matched` marks one that comes from a pattern; `link` holds what it became.
    Either {
        constant: bool,
        arguments: Types,
        matched: bool,
        link: CellId,
    },
    Absent,
}

impl Row {
    pub fn field(&self, tag: &str) -> RowField {
        self.fields.iter().find(|(name, _)| name == tag).map_or(RowField::Absent, |(_, field)| field.clone())
    }

    /// Whether nothing is left to learn about the row. It must come from `Store::row`.
    pub fn is_static(&self) -> bool {
        self.closed && self.fields.iter().all(|(_, field)| !matches!(field, RowField::Either { .. }))
    }
}

impl RowField {
    pub fn types(&self) -> &[Type] {
        match self {
            RowField::Present(argument) => argument.as_slice(),
            RowField::Either { arguments, .. } => arguments,
            RowField::Absent => &[],
        }
    }
}

/// One entry of a flattened object type.
#[derive(Clone, Debug)]
pub struct ObjectField {
    pub name: Name,
    pub kind: FieldKind,
    pub method_type: Type,
}

/// The number that stands for a tag or a method at run time.
pub fn hash_variant(name: &str) -> i64 {
    let hash = name.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(223).wrapping_add(u32::from(byte)));
    i64::from((hash << 1) as i32 >> 1)
}
