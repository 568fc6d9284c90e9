//! One machine word, and a handle that survives garbage collection.

use std::{cell::Cell, rc::Rc};

/// An integer (odd) or the place of a block (even). A block's place holds only until the machine next runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value(pub(super) u64);

impl Value {
    pub const UNIT: Value = Value::integer(0);

    /// Keeps the low 63 bits.
    #[inline(always)]
    pub const fn integer(number: i64) -> Value {
        Value((number as u64) << 1 | 1)
    }

    #[inline(always)]
    pub const fn boolean(truth: bool) -> Value {
        Value::integer(truth as i64)
    }

    #[inline(always)]
    pub const fn is_integer(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub const fn as_integer(self) -> Option<i64> {
        if self.is_integer() { Some(self.number()) } else { None }
    }

    /// The integer, or nonsense for a block.
    #[inline(always)]
    pub const fn number(self) -> i64 {
        self.0 as i64 >> 1
    }

    /// The index of the header. For an integer it is past the end of any heap, so one check serves for both faults.
    #[inline(always)]
    pub(super) const fn place(self) -> usize {
        self.0.rotate_right(1) as usize
    }

    #[inline(always)]
    pub(super) const fn at(place: usize) -> Value {
        Value((place as u64) << 1)
    }
}

/// Keeps a value alive, and follows it when it moves.
#[derive(Clone, Debug)]
pub struct Root(pub(super) Rc<Cell<Value>>);

impl Root {
    pub fn get(&self) -> Value {
        self.0.get()
    }
}
