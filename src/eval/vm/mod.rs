//! A register machine with its own stack and heap.
//!
//! `compile` turns a term into instructions. `execute` runs those that need only the stack and the heap, and pauses
//! for the rest, which `control` serves. Every access is checked, so a program that breaks the type system gets an
//! error and cannot harm the process.

mod collect;
mod compare;
mod compile;
mod control;
mod describe;
mod effects;
mod execute;
mod failure;
mod hash;
mod heap;
mod host;
mod instruction;
mod machine;
mod modules;
mod program;
mod trace;
mod value;

pub use failure::{Failure, FailureKind, Frame, Limits, Stop};
pub use heap::{Heap, tag};
pub use host::{Host, Stream};
pub use machine::Machine;
pub use value::{Root, Value};
