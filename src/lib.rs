//! MacoCaml for the stock OCaml toolchain. This library serves the binary and the tests; it is no public API.
//!
//! The layers are private, so that the compiler reports what nothing uses.

mod cli;
mod code;
mod diagnostic;
mod emit;
mod eval;
mod project;
mod session;
mod span;
mod syntax;
mod types;

pub use cli::main;

/// What `tests/suite` calls directly.
pub mod testing {
    pub use crate::emit::print;
    pub use crate::project::{Options, Project};
    pub use crate::syntax::{ast, parse_text, source::Sources};
    pub use crate::types::finder::{Finder, Origin, UnitId};
}

/// What the targets in `tests/fuzz` call besides.
#[cfg(fuzzing)]
pub mod fuzzing {
    pub use crate::emit::{Request, Style, expand};
    pub use crate::eval::{instance, vm};
    pub use crate::project::{dune, meta::Meta, sexp};
    pub use crate::session::{check, program};
    pub use crate::syntax::{Laziness, scan, source::SourceFile};
    pub use crate::types::{Budget, Checker, Mode, compiled};
}
