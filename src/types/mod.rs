//! The type checker.

pub mod finder;
