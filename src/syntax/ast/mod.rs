//! The one tree: source as parsed, the resolved tree (with the checker's tables), code values, and printer input.
//!
//! Sugar is removed as OCaml's own parser removes it: operators and indexing are applications, a list is nested
//! `::`, and `let f x = e` binds a function. The printer puts it back.

mod classes;
mod expressions;
mod modules;
mod names;
mod types;

pub use classes::*;
pub use expressions::*;
pub use modules::*;
pub use names::*;
pub use types::*;

pub use super::source::{Name, Span};
