//! MacoCaml for the stock OCaml toolchain. This library serves the binary and the tests; it is no public API.

pub mod cli;

pub mod code;

pub mod diagnostic;
pub mod emit;

pub mod eval;

pub mod project;

pub mod session;

pub mod syntax;

pub mod types;
