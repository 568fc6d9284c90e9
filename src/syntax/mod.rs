//! From bytes to a syntax tree.
pub mod source;
