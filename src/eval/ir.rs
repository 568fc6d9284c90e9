//! The untyped language that the machine compiles. Variables are immutable, and operands run from right to left.

use crate::syntax::source::{Name, Span};
use std::rc::Rc;

/// Numbers a variable. Two binders in one term never share a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(pub u32);

/// Names a `Catch`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Width {
    Int32,
    Int64,
    Native,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Namespace {
    Value,
    Module,
    /// Exceptions and other constructors of extensible types.
    Constructor,
    Class,
}

/// Names a member of a module.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub namespace: Namespace,
    pub name: Name,
}

impl Key {
    pub fn new(namespace: Namespace, name: impl Into<Name>) -> Key {
        Key { namespace, name: name.into() }
    }
}

#[derive(Clone, Debug)]
pub enum Term {
    Variable(Variable),
    Integer(i64),
    Float(f64),
    Boxed(Width, i64),
    String(Rc<[u8]>),
    /// A value that the host supplies when it is first needed.
    Link(u32),
    Function(Box<Function>),
    Apply(Box<Term>, Vec<Term>, Span),
    Primitive(Primitive, Vec<Term>, Span),
    Let(Variable, Box<Term>, Box<Term>),
    LetRecursive(Vec<(Variable, Function)>, Box<Term>),
    Sequence(Box<Term>, Box<Term>),
    /// Any value but the integer 0 is true.
    If(Box<Term>, Box<Term>, Box<Term>),
    Switch(Box<Switch>),
    Catch {
        label: Label,
        body: Box<Term>,
        parameters: Vec<Variable>,
        handler: Box<Term>,
    },
    /// Leaves the body of a `Catch` in the same function.
    Exit(Label, Vec<Term>),
    Try(Box<Term>, Variable, Box<Term>),
    While(Box<Term>, Box<Term>),
    For {
        index: Variable,
        from: Box<Term>,
        to: Box<Term>,
        upward: bool,
        body: Box<Term>,
    },
}

/// Curried, with at least one parameter.
#[derive(Clone, Debug)]
pub struct Function {
    /// What traces call it; empty when it has no name.
    pub name: Name,
    pub parameters: Vec<Variable>,
    pub body: Term,
}

#[derive(Clone, Debug)]
pub struct Switch {
    pub subject: Variable,
    pub integers: Vec<(i64, Term)>,
    pub tags: Vec<(u8, Term)>,
    /// Absent when the cases are exhaustive.
    pub default: Option<Term>,
}

#[derive(Clone, Debug)]
pub enum Primitive {
    /// An immutable block of constants is built only once.
    Block {
        tag: u8,
        mutable: bool,
    },
    Field(u32),
    SetField(u32),
    /// One of OCaml's primitives, by its usual name, with all its arguments.
    External(Name),
    /// Calls `Host::call`.
    Host(u32),
    /// Builds a module from one argument for each key. Of two equal keys, the later wins.
    Module(Vec<Key>),
    Member(Key),
    /// The constructor of a predefined exception, such as `Not_found`.
    Exception(Name),
}

impl Term {
    pub const UNIT: Term = Term::Integer(0);

    pub fn string(text: impl AsRef<[u8]>) -> Term {
        Term::String(text.as_ref().into())
    }

    pub fn block(tag: u8, fields: Vec<Term>) -> Term {
        Term::Primitive(Primitive::Block { tag, mutable: false }, fields, Span::NONE)
    }

    pub fn external(name: &'static str, arguments: Vec<Term>, span: Span) -> Term {
        Term::Primitive(Primitive::External(Name::new_static(name)), arguments, span)
    }

    pub fn host(number: u32, arguments: Vec<Term>, span: Span) -> Term {
        Term::Primitive(Primitive::Host(number), arguments, span)
    }

    pub fn function(name: impl Into<Name>, parameters: Vec<Variable>, body: Term) -> Term {
        Term::Function(Box::new(Function { name: name.into(), parameters, body }))
    }

    pub fn bind(variable: Variable, value: Term, body: Term) -> Term {
        Term::Let(variable, Box::new(value), Box::new(body))
    }

    pub fn branch(condition: Term, yes: Term, no: Term) -> Term {
        Term::If(Box::new(condition), Box::new(yes), Box::new(no))
    }

    pub fn then(self, next: Term) -> Term {
        Term::Sequence(Box::new(self), Box::new(next))
    }

    pub fn apply(self, arguments: Vec<Term>, span: Span) -> Term {
        if arguments.is_empty() { self } else { Term::Apply(Box::new(self), arguments, span) }
    }

    pub fn field(self, index: usize) -> Term {
        Term::Primitive(Primitive::Field(index as u32), vec![self], Span::NONE)
    }

    pub fn set_field(self, index: usize, value: Term) -> Term {
        Term::Primitive(Primitive::SetField(index as u32), vec![self, value], Span::NONE)
    }

    pub fn member(self, key: Key, span: Span) -> Term {
        Term::Primitive(Primitive::Member(key), vec![self], span)
    }
}

impl From<Variable> for Term {
    fn from(variable: Variable) -> Term {
        Term::Variable(variable)
    }
}
