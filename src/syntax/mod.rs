//! From text to trees. This layer knows nothing of types or of other files.

pub mod ast;

pub mod source;

pub mod visit;
