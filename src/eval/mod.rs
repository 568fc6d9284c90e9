//! Compile-time evaluation.

pub mod instance;
pub mod ir;
pub mod linker;
pub mod primitives;
pub mod translate;
pub mod vm;
