//! The ways in which a run ends early, and the limits that it runs under.

use super::{Root, Value};
use crate::syntax::source::{Name, Span};
use std::{any::Any, fmt, rc::Rc, time::Duration};

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// A step is about one instruction, and less than that when much data is live.
    pub steps: u64,
    /// Bytes of live data.
    pub memory: usize,
    /// Bytes of stack; a small frame takes 32.
    pub stack: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: 5_000_000_000, memory: 1 << 30, stack: 1 << 29 }
    }
}

/// A call in progress: the function, and where in it control is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// Empty for a function with no name.
    pub function: Name,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub kind: FailureKind,
    /// Innermost first. A run of equal frames appears once, and the middle of a long chain is left out.
    pub trace: Vec<Frame>,
}

#[derive(Clone, Debug)]
pub enum FailureKind {
    Exception {
        value: Root,
        text: String,
    },
    StackOverflow,
    StepLimit(u64),
    TimeLimit(Duration),
    MemoryLimit(usize),
    Exit(i64),
    UnhandledEffect(String),
    /// What the program tried, which only a breach of the type system allows.
    Unsafe(&'static str),
    Forbidden(Name),
    /// Code that cannot run here, with the reason.
    Unavailable(String),
    TooLarge(&'static str),
    Host(Rc<dyn Any>),
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            FailureKind::Exception { text, .. } => write!(out, "Uncaught exception {text}"),
            FailureKind::StackOverflow => write!(out, "Stack overflow: the recursion is too deep, or never ends"),
            FailureKind::StepLimit(steps) => write!(out, "Evaluation did not end within the limit of {steps} steps"),
            FailureKind::TimeLimit(time) => {
                write!(out, "Evaluation did not end within the limit of {} s", time.as_secs_f64())
            }
            FailureKind::MemoryLimit(bytes) => write!(out, "Evaluation passed the memory limit of {} MB", bytes >> 20),
            FailureKind::Exit(status) => write!(out, "The code called exit {status} at compile time"),
            FailureKind::UnhandledEffect(effect) => write!(out, "Unhandled effect {effect}"),
            FailureKind::Unsafe(what) => write!(out, "Unsafe operation: {what}"),
            FailureKind::Forbidden(name) => write!(
                out,
                "The primitive {name} is not available at compile time: maco runs no C code, \
                 and does not write files, run programs or use the network"
            ),
            FailureKind::Unavailable(reason) => write!(out, "{reason}"),
            FailureKind::TooLarge(what) => write!(out, "The code is too large to evaluate: {what}"),
            FailureKind::Host(_) => write!(out, "Evaluation was stopped"),
        }
    }
}

/// How a primitive or the host declines to return.
#[derive(Debug)]
pub enum Stop {
    Raise(Value),
    /// An uncaught exception of a nested run is raised again in the outer one; no other failure can be caught.
    Fail(Box<Failure>),
}

impl Stop {
    #[cold]
    pub fn misuse(what: &'static str) -> Stop {
        FailureKind::Unsafe(what).into()
    }

    #[cold]
    pub fn wrong_type() -> Stop {
        Stop::misuse("a value was used at a type that it does not have (through Obj.magic or an external)")
    }

    #[cold]
    pub fn out_of_bounds() -> Stop {
        Stop::misuse("an unchecked access was out of bounds")
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Stop {
        Stop::Fail(Box::new(failure))
    }
}

impl From<FailureKind> for Stop {
    fn from(kind: FailureKind) -> Stop {
        Failure::from(kind).into()
    }
}

impl From<FailureKind> for Failure {
    fn from(kind: FailureKind) -> Failure {
        Failure { kind, trace: Vec::new() }
    }
}
