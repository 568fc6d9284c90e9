//! From text to trees. This layer knows nothing of types or of other files.
//!
//! `lexer` makes tokens, `staging` decides whether they are MacoCaml, `deferral` sets aside the items that can wait,
//! `mask` rewrites the rest as plain OCaml, `outline` parses that with tree-sitter, and `lower` builds the tree.
//! `shortcut` spares tree-sitter the simplest declarations.

pub mod ast;
mod deferral;
pub mod highlight;
mod lexer;
pub mod literal;
mod lower;
mod mask;
mod mistakes;
mod outline;
pub mod position;
mod scan;
mod shortcut;

pub mod source;
mod staging;
#[cfg(test)]
pub mod tests;
mod token;
pub mod visit;
pub mod walks;

pub use deferral::Laziness;
pub use lexer::{BYTE_ORDER_MARK, check_encoding, comment_end, literals::name as decode_name};
pub use lower::deriving::{DERIVED, derived_name, derived_parts, unread_overrides};
pub use mistakes::misplaced_derives;
pub use scan::{Scan, Staging, scan};
pub use token::{Token, TokenKind, is_reserved};

use crate::diagnostic::Diagnostic;
use ast::{NodeIds, Structure};
use source::{SourceFile, Sources};
use std::rc::Rc;

pub fn parse_structure(file: &Rc<SourceFile>, ids: &NodeIds) -> Result<Structure, Diagnostic> {
    scan(file).parse_structure(ids, Laziness::Eager)
}

/// Parses text that belongs to no file.
pub fn parse_text(text: &str) -> Result<Structure, Diagnostic> {
    parse_structure(&Sources::default().add("text.ml", text.as_bytes().to_vec()), &NodeIds::default())
}
