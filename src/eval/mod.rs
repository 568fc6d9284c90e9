//! Compile-time evaluation.

pub mod ir;
pub mod vm;
