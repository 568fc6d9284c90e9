//! Why two types differ.

use super::*;
use crate::syntax::source::Name;

pub type Unified = Result<(), Mismatch>;

#[derive(Clone, Debug, Default)]
pub struct Mismatch {
    /// From the innermost cause to the two types that were compared.
    pub trace: Vec<TraceStep>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    First,
    Second,
}

impl Side {
    pub fn other(self) -> Side {
        match self {
            Side::First => Side::Second,
            Side::Second => Side::First,
        }
    }
}

#[derive(Clone, Debug)]
pub enum TraceStep {
    Types(Type, Type),
    Escape(Escape),
    /// A variable occurs in the type that it should be.
    Cycle(Type, Type),
    Method(Name),
    /// That side lacks the method.
    MissingMethod(Side, Name),
    AbstractRow(Side),
    SelfCannotBeClosed,
    PrivateMethod(Name),
    Tag(Name),
    /// That side does not allow the tags.
    MissingTags(Side, Vec<Name>),
    NoCommonTag,
    SameHash(Name, Name),
    /// That side is open, and the other is not.
    Openness(Side),
    /// That side is fixed: it cannot get these tags, or with none, be closed.
    FixedRow(Side, Fixed, Vec<Name>),
}

/// What would be used outside its scope.
#[derive(Clone, Debug)]
pub enum Escape {
    Constructor(Path),
    ModuleType(Path),
    Universal(Type),
    Equation(Type),
    SelfType,
    Constraint,
}

impl From<TraceStep> for Mismatch {
    fn from(step: TraceStep) -> Mismatch {
        Mismatch { trace: vec![step] }
    }
}

impl From<Escape> for Mismatch {
    fn from(escape: Escape) -> Mismatch {
        TraceStep::Escape(escape).into()
    }
}

impl Mismatch {
    pub fn between(first: Type, second: Type) -> Mismatch {
        TraceStep::Types(first, second).into()
    }

    pub fn within(mut self, step: TraceStep) -> Mismatch {
        self.trace.push(step);
        self
    }

    /// The two outermost types.
    pub fn types(&self) -> Option<(Type, Type)> {
        self.trace.iter().rev().find_map(|step| match step {
            TraceStep::Types(first, second) => Some((*first, *second)),
            _ => None,
        })
    }

    pub fn swapped(mut self) -> Mismatch {
        for step in &mut self.trace {
            match step {
                TraceStep::Types(first, second) => std::mem::swap(first, second),
                TraceStep::MissingMethod(side, _)
                | TraceStep::AbstractRow(side)
                | TraceStep::MissingTags(side, _)
                | TraceStep::Openness(side)
                | TraceStep::FixedRow(side, ..) => *side = side.other(),
                _ => {}
            }
        }
        self
    }
}

/// Two sorted lists of named things, split by which side has each name.
pub(super) struct Alignment<T> {
    pub both: Vec<(T, T)>,
    pub first_only: Vec<T>,
    pub second_only: Vec<T>,
}

impl<T> Alignment<T> {
    fn of(mut first: Vec<T>, mut second: Vec<T>, name: impl Fn(&T) -> &Name) -> Alignment<T> {
        first.sort_by(|left, right| name(left).cmp(name(right)));
        second.sort_by(|left, right| name(left).cmp(name(right)));
        let mut aligned = Alignment { both: Vec::new(), first_only: Vec::new(), second_only: Vec::new() };
        let mut second = second.into_iter().peekable();
        for own in first {
            aligned.second_only.extend(std::iter::from_fn(|| second.next_if(|other| name(other) < name(&own))));
            match second.next_if(|other| name(other) == name(&own)) {
                Some(other) => aligned.both.push((own, other)),
                None => aligned.first_only.push(own),
            }
        }
        aligned.second_only.extend(second);
        aligned
    }
}

pub(super) type Tag = (Name, RowField);

pub(super) fn align_tags(first: &Row, second: &Row) -> Alignment<Tag> {
    Alignment::of(first.fields.clone(), second.fields.clone(), |(tag, _)| tag)
}

/// The methods of two objects, and the end of each.
pub(super) fn align_methods(store: &Store, first: Type, second: Type) -> (Alignment<ObjectField>, Type, Type) {
    let ((first, first_rest), (second, second_rest)) = (store.flatten_fields(first), store.flatten_fields(second));
    (Alignment::of(first, second, |field| &field.name), first_rest, second_rest)
}

pub(super) fn tag_names(tags: &[Tag]) -> Vec<Name> {
    tags.iter().map(|(name, _)| name.clone()).collect()
}

/// The types of the dependencies and of the body, in pairs, if both sides depend on the same names.
pub(super) fn align_dependent(first: &TypeKind, second: &TypeKind) -> Option<Vec<(Type, Type)>> {
    let (TypeKind::Dependent(first, first_body), TypeKind::Dependent(second, second_body)) = (first, second) else {
        return None;
    };
    let aligned = Alignment::of(first.to_vec(), second.to_vec(), |(name, _)| name);
    let pairs = aligned.both.iter().map(|(own, other)| (own.1, other.1)).chain([(*first_body, *second_body)]);
    (aligned.first_only.is_empty() && aligned.second_only.is_empty()).then(|| pairs.collect())
}
