//! The instruction set.
//!
//! A frame is a window on the stack. Register 0 holds the return address, register 1 the running closure, and the
//! arguments follow. A callee's window starts at the caller's first free register.

use super::Value;
use crate::eval::primitives::Native;

pub(super) type Register = u16;
pub(super) type Address = u32;

/// How many registers a frame can name.
pub(super) const WINDOW: usize = 1 << 16;

pub(super) const CLOSURE: Register = 1;
pub(super) const FIRST_ARGUMENT: Register = 2;

/// The count of a host call whose arguments come in one block.
pub(super) const PACKED: u16 = u16::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    Equal,
    Less,
    LessOrEqual,
}

/// `to` is the register written. A branch jumps when its test comes out as `when`.
#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub(super) enum Instruction {
    Move { to: Register, from: Register },
    Immediate { to: Register, value: Value },
    Global { to: Register, index: u32 },
    /// Turns into a `Global` when it first runs.
    Link { to: Register, link: u32 },
    Captured { to: Register, index: u32 },
    SetCaptured { closure: Register, index: u32, from: Register },
    Closure { to: Register, first: Register, count: u16, entry: Entry },

    Block1 { to: Register, tag: u8, fields: [Register; 1] },
    Block2 { to: Register, tag: u8, fields: [Register; 2] },
    Block3 { to: Register, tag: u8, fields: [Register; 3] },
    Block4 { to: Register, tag: u8, fields: [Register; 4] },
    Block5 { to: Register, tag: u8, fields: [Register; 5] },
    Block { to: Register, tag: u8, first: Register, count: u16 },
    BlankBlock { to: Register, tag: u8, size: u32 },
    Field { to: Register, block: Register, index: u32 },
    /// Two loads from one block, of which the first does not overwrite it.
    FieldPair { to: [Register; 2], block: Register, index: [u16; 2] },
    SetField { block: Register, index: u32, from: Register },
    /// Adds to the contents of a reference.
    Increment { block: Register, by: i32 },
    /// Remembers the last shape of module seen, and the member's index in it.
    Member { to: Register, module: Register, key: u32, shape: u32, index: u16 },
    Length { to: Register, array: Register },
    Element { to: Register, array: Register, index: Register, checked: bool },
    SetElement { array: Register, index: Register, from: Register, checked: bool },
    StringLength { to: Register, string: Register },
    Byte { to: Register, string: Register, index: Register, checked: bool },
    SetByte { string: Register, index: Register, from: Register, checked: bool },

    AddImmediate { to: Register, left: Register, right: i64 },
    Add(Operands),
    Subtract(Operands),
    Multiply(Operands),
    Divide(Operands),
    Remainder(Operands),
    And(Operands),
    Or(Operands),
    Xor(Operands),
    ShiftLeft(Operands),
    ShiftRight(Operands),
    ShiftRightSigned(Operands),
    Compare(Operands),
    FloatAdd(Operands),
    FloatSubtract(Operands),
    FloatMultiply(Operands),
    FloatDivide(Operands),
    FloatOfInteger { to: Register, from: Register },
    FloatFunction { to: Register, from: Register, function: fn(f64) -> f64 },

    Jump { target: Address },
    /// Jumps back, and spends steps.
    Loop { target: Address, cost: u32 },
    /// Unless the index has reached the limit, steps it and loops.
    Next { index: Register, limit: Register, step: i8, target: Address, cost: u32 },
    IfSame { left: Register, right: Register, when: bool, target: Address },
    IfEqual { left: Register, right: Register, when: bool, target: Address },
    IfLess { left: Register, right: Register, when: bool, target: Address },
    IfLessOrEqual { left: Register, right: Register, when: bool, target: Address },
    IfSameImmediate { left: Register, right: Value, when: bool, target: Address },
    IfLessImmediate { left: Register, right: Value, when: bool, target: Address },
    IfInteger { value: Register, when: bool, target: Address },
    IfTag { value: Register, tag: u8, when: bool, target: Address },
    /// Followed by `count` jumps, and one more for any other value.
    SwitchInteger { value: Register, lowest: i64, count: u32 },
    SwitchTag { value: Register, count: u32 },

    Call1 { to: Register, frame: Register, function: Register, arguments: [Register; 1] },
    Call2 { to: Register, frame: Register, function: Register, arguments: [Register; 2] },
    /// Arguments past the fourth are already in place.
    Call { to: Register, frame: Register, function: Register, count: u8, arguments: [Register; 4] },
    TailCall1 { function: Register, arguments: [Register; 1] },
    TailCall2 { function: Register, arguments: [Register; 2] },
    TailCall { function: Register, count: u8, arguments: [Register; 4] },
    /// A function calls itself with all its arguments, so there is no closure to inspect.
    Recur { to: Register, frame: Register, arguments: [Register; 3], target: Address, cost: u8 },
    TailRecur { arguments: [Register; 4], target: Address, cost: u8 },
    Return { from: Register },
    PushTrap { to: Register, effects: bool, target: Address },
    PopTrap,
    /// With `again`, an exception that was just caught keeps its trace.
    Raise { from: Register, again: bool },

    Native { to: Register, first: Register, count: u8, function: Native },
    /// An external that the machine does not know.
    Named { to: Register, first: Register, count: u16, name: u32 },
    Host { to: Register, first: Register, count: u16, number: u32 },
    /// Applies the result of a call to the arguments that were left over.
    ApplyRest,
    Perform,
    Resume,
    Halt,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Operands {
    pub to: Register,
    pub left: Register,
    pub right: Register,
}

impl Instruction {
    pub fn target_mut(&mut self) -> Option<&mut Address> {
        use Instruction::*;
        match self {
            Jump { target }
            | Loop { target, .. }
            | Next { target, .. }
            | IfSame { target, .. }
            | IfEqual { target, .. }
            | IfLess { target, .. }
            | IfLessOrEqual { target, .. }
            | IfSameImmediate { target, .. }
            | IfLessImmediate { target, .. }
            | IfInteger { target, .. }
            | IfTag { target, .. }
            | Recur { target, .. }
            | TailRecur { target, .. }
            | PushTrap { target, .. } => Some(target),
            _ => None,
        }
    }
}

/// The first word of a closure: where its code starts, its arity, and the steps that a call costs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry(pub Value);

impl Entry {
    /// A partial application, which holds a closure and some arguments. No call has this arity.
    pub const PARTIAL: Entry = Entry::new(0, 0, 0);

    pub const fn new(address: Address, arity: u8, cost: u8) -> Entry {
        Entry(Value((address as u64) << 32 | (cost as u64) << 16 | (arity as u64) << 8 | 1))
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        (self.0.0 >> 32) as usize
    }

    #[inline(always)]
    pub fn arity(self) -> u8 {
        (self.0.0 >> 8) as u8
    }

    #[inline(always)]
    pub fn cost(self) -> i64 {
        (self.0.0 >> 16) as u8 as i64
    }
}

/// Register 0 of a frame. It is relative and looks like an integer, so frames can be moved and need no map.
#[derive(Clone, Copy)]
pub(super) struct ReturnAddress(pub u64);

impl ReturnAddress {
    #[inline(always)]
    pub fn new(address: usize, frame: Register, to: Register) -> ReturnAddress {
        ReturnAddress((frame as u64) << 48 | (to as u64) << 32 | (address as u64) << 1 | 1)
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        (self.0 as u32 >> 1) as usize
    }

    /// How far below this frame the caller's starts.
    #[inline(always)]
    pub fn frame(self) -> usize {
        (self.0 >> 48) as usize
    }

    #[inline(always)]
    pub fn to(self) -> Register {
        (self.0 >> 32) as Register
    }
}

const _: () = assert!(size_of::<Instruction>() == 16);
