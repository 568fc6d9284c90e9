//! Names, node numbers and attributes.

use super::{CoreType, Expression, Name, Pattern, Signature, Span, Structure};
use std::{cell::Cell, fmt, rc::Rc};

/// Numbers a node for the checker's tables. It is unique across files; copies of a quote share their template's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub u32);

impl NodeId {
    /// The number of a node that was never checked.
    pub const NONE: NodeId = NodeId(0);
}

/// Hands out node numbers. Clones share one counter.
#[derive(Clone, Debug, Default)]
pub struct NodeIds(Rc<Cell<u32>>);

impl NodeIds {
    pub fn fresh(&self) -> NodeId {
        self.0.set(self.0.get() + 1);
        NodeId(self.0.get())
    }
}

/// A dotted name as written. An operator is kept bare: `+`, `let*`, `.%()`, `::`, `[]`, `()`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum LongName {
    Simple(Name),
    Dot(Rc<LongName>, Name),
    Apply(Rc<LongName>, Rc<LongName>),
    /// `~M`, always the head of a path.
    Shifted(Name),
}

impl LongName {
    /// Splits at each dot, so the last part cannot be an operator that holds one.
    pub fn from_dotted(text: &str) -> LongName {
        let mut parts = text.split('.');
        let head = LongName::Simple(parts.next().unwrap_or_default().into());
        parts.fold(head, LongName::dot)
    }

    pub fn dot(self, name: impl Into<Name>) -> LongName {
        LongName::Dot(Rc::new(self), name.into())
    }

    pub fn last(&self) -> &Name {
        match self {
            LongName::Simple(name) | LongName::Dot(_, name) | LongName::Shifted(name) => name,
            LongName::Apply(_, argument) => argument.last(),
        }
    }

    pub fn head(&self) -> &Name {
        match self {
            LongName::Simple(name) | LongName::Shifted(name) => name,
            LongName::Dot(prefix, _) | LongName::Apply(prefix, _) => prefix.head(),
        }
    }
}

impl fmt::Display for LongName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            LongName::Simple(name) => write!(out, "{name}"),
            LongName::Shifted(name) => write!(out, "~{name}"),
            LongName::Dot(prefix, name) => write!(out, "{prefix}.{name}"),
            LongName::Apply(functor, argument) => write!(out, "{functor}({argument})"),
        }
    }
}

/// Tells apart the copies of one quote, and the applications of one functor. Source has mark 0.
pub type Mark = u32;

/// A use of a value, constructor, field, type, module, module type or class.
#[derive(Clone, Debug)]
pub struct Reference {
    pub id: NodeId,
    pub span: Span,
    pub path: LongName,
    pub mark: Mark,
}

impl Reference {
    pub fn new(id: NodeId, span: Span, path: LongName) -> Reference {
        Reference { id, span, path, mark: 0 }
    }
}

/// The place where a name is bound.
#[derive(Clone, Debug)]
pub struct Binder {
    pub id: NodeId,
    pub span: Span,
    pub name: Name,
    pub mark: Mark,
}

impl Binder {
    pub fn new(id: NodeId, span: Span, name: Name) -> Binder {
        Binder { id, span, name, mark: 0 }
    }
}

/// A name that has no identity: a method, a tag, a type variable, an attribute.
#[derive(Clone, Debug)]
pub struct Word {
    pub span: Span,
    pub name: Name,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ArgumentLabel {
    Positional,
    Labelled(Name),
    Optional(Name),
}

impl ArgumentLabel {
    pub fn name(&self) -> Option<&Name> {
        match self {
            ArgumentLabel::Positional => None,
            ArgumentLabel::Labelled(name) | ArgumentLabel::Optional(name) => Some(name),
        }
    }

    pub fn is_optional(&self) -> bool {
        matches!(self, ArgumentLabel::Optional(_))
    }
}

/// `[@name payload]` or `[%name payload]`, with any number of sigils. Doc comments are not attributes.
#[derive(Clone, Debug)]
pub struct Attribute {
    /// Includes the brackets; for `let%name` it is the whole expression or item.
    pub span: Span,
    pub name: Word,
    pub payload: Payload,
}

pub type Attributes = Vec<Attribute>;
pub type Extension = Attribute;

#[derive(Clone, Debug)]
pub enum Payload {
    Structure(Structure),
    /// `let%name`, `match%name` and the like: the one item that the keyword began, without its `%name`.
    Keyword(Structure),
    Signature(Signature),
    Type(Rc<CoreType>),
    Pattern(Rc<Pattern>, Option<Rc<Expression>>),
}
