//! What translation asks of its surroundings.

use super::ir::{Namespace, Term};
use crate::code::template::Template;
use crate::syntax::ast::{Expression, Mark, NodeId, Span};
use crate::types::path::Path;
use std::rc::Rc;

pub trait Linker {
    /// A value, module, extension constructor or class whose root is not bound inside the translated item.
    fn global(&mut self, namespace: Namespace, path: &Path, mark: Mark, span: Span) -> Term;

    /// The code that a top-level splice has been replaced by.
    fn expansion(&mut self, splice: NodeId) -> Option<Rc<Expression>>;

    /// The file name, line and column of an offset, after line directives.
    fn position(&self, span: Span) -> (Rc<str>, u32, u32);

    /// The name of the compilation unit that holds `span`.
    fn unit_name(&self, span: Span) -> Rc<str>;

    /// The number by which a `Primitive::Host` asks for `operation`.
    fn operation(&mut self, operation: Operation) -> u32;
}

/// Work on code values that a term leaves to the host.
pub enum Operation {
    Quote(Template),
}
