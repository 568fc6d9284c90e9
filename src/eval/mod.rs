//! Compile-time evaluation.

pub mod ir;
pub mod linker;
pub mod primitives;
pub mod translate;
pub mod vm;
