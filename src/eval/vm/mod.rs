//! A register machine with its own stack and heap.

mod value;

pub use value::{Root, Value};
