//! Compile-time evaluation.

pub mod ir;
pub mod primitives;
pub mod vm;
