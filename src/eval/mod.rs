//! Compile-time evaluation.
