//! What translation asks of its surroundings.

use super::ir::{Namespace, Term};
use crate::code::template::Template;
use crate::syntax::ast::{Expression, Mark, Name, NodeId, Span};
use crate::types::path::Path;
use std::rc::Rc;

pub trait Linker {
    /// A value, module, extension constructor or class whose root is not bound inside the translated item.
    fn global(&mut self, namespace: Namespace, path: &Path, mark: Mark, span: Span) -> Term;

    /// A value of the embedded library.
    fn library(&mut self, unit: &'static str, name: &'static str) -> Term;

    /// The code that a top-level splice has been replaced by.
    fn expansion(&mut self, splice: NodeId) -> Option<Rc<Expression>>;

    /// The file name, line and column of an offset, after line directives.
    fn position(&self, span: Span) -> (Rc<str>, u32, u32);

    /// The name of the compilation unit that holds `span`.
    fn unit_name(&self, span: Span) -> Rc<str>;

    /// The number by which a `Primitive::Host` asks for `operation`.
    fn operation(&mut self, operation: Operation) -> u32;

    /// The mark of the frame in which the translated text runs.
    fn frame(&self) -> Mark;

    /// Reports a quote that was compiled, with its nodes as they were before holes were cut out of them.
    fn note_quote(&mut self, quote: &Expression, originals: Vec<Rc<Expression>>);
}

/// Work on code values that a term leaves to the host.
pub enum Operation {
    /// Gives the first of so many new marks.
    Marks(u32),
    /// Takes the first mark of each run, then the code of each hole.
    Quote { template: Template, runs: usize },
    /// Gives a new variable.
    Dependency(Name, Span),
    /// Takes code. Gives it back if it may be repeated at no cost, and a new variable if not.
    Parameter(Name, Span),
    /// Takes what `Parameter` gave, the code that it took, and the code in which it is in scope.
    BindParameter,
    /// Takes code, then the variables that it depends on.
    Abstract,
    /// Takes code that has dependencies, then the code for each.
    Supply,
    /// Takes a pattern and code. Gives unit, or a block of unit and what these holes matched.
    Match(Vec<NodeId>),
    /// Takes a function from code to code, and the code to apply it in.
    Rewrite,
}
