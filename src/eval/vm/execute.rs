//! The inner loop: the instructions that need only the stack and the heap.

use super::heap::Header;
use super::instruction::{CLOSURE, Entry, FIRST_ARGUMENT, Instruction, Operands, Register, ReturnAddress, WINDOW};
use super::machine::{Position, Trap};
use super::{Heap, Machine, Value, tag};
use std::hint::cold_path;

/// Why the inner loop stopped.
pub(super) enum Pause {
    /// The instruction just fetched needs more than the loop can do, or has failed.
    Instruction,
    /// The frame holds a callee and this many arguments, which is not its arity.
    Apply(u8),
    /// The fuel or the stack has run out; the next instruction is yet to be fetched.
    Poll,
}

impl Heap {
    #[inline(always)]
    pub(super) fn entry(&self, closure: Value) -> Option<Entry> {
        if self.tag(closure)? == tag::CLOSURE { self.hidden(closure, 0).map(Entry) } else { None }
    }

    #[inline(always)]
    pub(super) fn new_closure(&mut self, entry: Entry, captured: &[u64]) -> Value {
        let closure = self.push([Header::hidden(tag::CLOSURE, captured.len() + 1).0, entry.0.0]);
        self.words.extend(captured.iter().map(|word| word.to_ne_bytes()));
        closure
    }
}

impl Machine {
    /// Runs from a position, and leaves it where the loop paused.
    #[inline(never)]
    pub(super) fn execute(&mut self, position: &mut Position) -> Pause {
        let (code, globals) = (&self.program.code[..], &self.program.globals[..]);
        let (heap, traps, stack) = (&mut self.heap, &mut self.traps, &mut self.stack[..]);
        let Position { mut address, mut base } = *position;
        let (mut fuel, reach) = (self.fuel, self.stack_reach);
        let Some(mut registers) = stack.get_mut(base..).and_then(<[u64]>::first_chunk_mut::<WINDOW>) else {
            return Pause::Poll;
        };

        let pause = 'run: loop {
            macro_rules! pause {
                ($pause:expr) => {{
                    cold_path();
                    break 'run $pause;
                }};
            }
            /// The quick way of an instruction applies only if this has a value.
            macro_rules! need {
                ($option:expr) => {
                    match $option {
                        Some(value) => value,
                        None => pause!(Pause::Instruction),
                    }
                };
            }
            macro_rules! get {
                ($register:expr) => {
                    Value(registers[$register as usize])
                };
            }
            macro_rules! set {
                ($register:expr, $value:expr) => {{
                    let value: Value = $value;
                    registers[$register as usize] = value.0
                }};
            }
            macro_rules! move_window {
                () => {
                    match stack.get_mut(base..).and_then(<[u64]>::first_chunk_mut::<WINDOW>) {
                        Some(window) => registers = window,
                        None => pause!(Pause::Poll),
                    }
                };
            }
            macro_rules! spend {
                ($cost:expr) => {{
                    fuel -= $cost as i64;
                    if fuel < 0 {
                        pause!(Pause::Poll)
                    }
                }};
            }
            // The barrier keeps this a branch: a conditional move would make the next fetch wait for the test.
            macro_rules! jump_if {
                ($test:expr, $when:expr, $target:expr) => {
                    if $test == $when {
                        std::hint::black_box(());
                        address = $target as usize
                    }
                };
            }
            // The low bit is set whatever the operands were, so that arithmetic never forges a block.
            macro_rules! tagged {
                ($operands:expr, |$left:ident, $right:ident| $result:expr) => {{
                    let Operands { to, left, right } = $operands;
                    let ($left, $right) = (get!(left).0 as i64, get!(right).0 as i64);
                    set!(to, Value($result as u64 | 1))
                }};
            }
            macro_rules! float {
                ($operands:expr, $operator:tt) => {{
                    let Operands { to, left, right } = $operands;
                    let result = need!(heap.float(get!(left))) $operator need!(heap.float(get!(right)));
                    set!(to, heap.new_float(result))
                }};
            }
            macro_rules! order {
                ($left:expr, $right:expr) => {{
                    let (left, right) = (get!($left), get!($right));
                    if left.0 & right.0 & 1 == 1 {
                        (left.0 as i64).cmp(&(right.0 as i64))
                    } else {
                        need!(heap.compare_leaves(left, right))
                    }
                }};
            }
            macro_rules! block {
                ($to:expr, $tag:expr, $fields:expr, $($index:literal)*) => {
                    set!($to, heap.push([Header::visible($tag, $fields.len()).0, $(get!($fields[$index]).0),*]))
                };
            }
            macro_rules! enter {
                ($function:expr, $arguments:expr, $count:expr) => {{
                    set!(CLOSURE, $function);
                    registers[FIRST_ARGUMENT as usize..][..$arguments.len()].copy_from_slice(&$arguments);
                    match heap.entry($function) {
                        Some(entry) if entry.arity() == $count => {
                            address = entry.address();
                            spend!(entry.cost())
                        }
                        _ => pause!(Pause::Apply($count)),
                    }
                }};
            }
            macro_rules! tail_call {
                ($function:expr, $arguments:expr, $count:expr, $($index:literal)*) => {{
                    let (function, arguments) = (get!($function), [$(get!($arguments[$index]).0),*]);
                    enter!(function, arguments, $count)
                }};
            }
            macro_rules! call {
                ($to:expr, $frame:expr, $function:expr, $arguments:expr, $count:expr, $($index:literal)*) => {{
                    let (function, arguments) = (get!($function), [$(get!($arguments[$index]).0),*]);
                    base += $frame as usize;
                    move_window!();
                    registers[0] = ReturnAddress::new(address, $frame, $to).0;
                    enter!(function, arguments, $count);
                    if base > reach {
                        pause!(Pause::Poll)
                    }
                }};
            }
            macro_rules! switch {
                ($index:expr, $count:expr) => {{
                    address += ($index as usize).min($count as usize);
                    if let Some(Instruction::Jump { target }) = code.get(address) {
                        address = *target as usize
                    }
                }};
            }

            let instruction = need!(code.get(address));
            address += 1;
            match *instruction {
                Instruction::Move { to, from } => set!(to, get!(from)),
                Instruction::Immediate { to, value } => set!(to, value),
                Instruction::Global { to, index } => set!(to, *need!(globals.get(index as usize))),
                Instruction::Captured { to, index } => set!(to, need!(heap.hidden(get!(CLOSURE), index as usize))),
                Instruction::SetCaptured { closure, index, from } => {
                    need!(heap.set_hidden(get!(closure), index as usize, get!(from)))
                }
                Instruction::Closure { to, first, count, entry } => {
                    set!(to, heap.new_closure(entry, need!(range(registers, first, count))))
                }

                Instruction::Block1 { to, tag, ref fields } => block!(to, tag, fields, 0),
                Instruction::Block2 { to, tag, ref fields } => block!(to, tag, fields, 0 1),
                Instruction::Block3 { to, tag, ref fields } => block!(to, tag, fields, 0 1 2),
                Instruction::Block4 { to, tag, ref fields } => block!(to, tag, fields, 0 1 2 3),
                Instruction::Block5 { to, tag, ref fields } => block!(to, tag, fields, 0 1 2 3 4),
                Instruction::Block { to, tag, first, count } => {
                    let fields = need!(range(registers, first, count));
                    set!(to, heap.push_all(Header::visible(tag, fields.len()), fields.iter().copied()))
                }
                Instruction::Field { to, block, index } => set!(to, need!(heap.field(get!(block), index as usize))),
                Instruction::FieldPair { ref to, block, ref index } => {
                    let block = get!(block);
                    let first = need!(heap.field(block, index[0].into()));
                    let second = need!(heap.field(block, index[1].into()));
                    set!(to[0], first);
                    set!(to[1], second)
                }
                Instruction::SetField { block, index, from } => {
                    need!(heap.set_field(get!(block), index as usize, get!(from)))
                }
                Instruction::Increment { block, by } => {
                    let old = need!(heap.field(get!(block), 0));
                    need!(heap.set_hidden(get!(block), 0, Value::integer(old.number() + i64::from(by))))
                }
                Instruction::Member { to, module, shape, index, .. } => {
                    set!(to, need!(heap.member_at(get!(module), shape, index.into())))
                }
                Instruction::Length { to, array } => set!(to, Value::integer(heap.size(get!(array)) as i64)),
                Instruction::Element { to, array, index, .. } => {
                    set!(to, need!(heap.field(get!(array), get!(index).number() as usize)))
                }
                Instruction::SetElement { array, index, from, .. } => {
                    need!(heap.set_field(get!(array), get!(index).number() as usize, get!(from)))
                }
                Instruction::StringLength { to, string } => {
                    set!(to, Value::integer(need!(heap.bytes(get!(string))).len() as i64))
                }
                Instruction::Byte { to, string, index, .. } => {
                    let byte = need!(need!(heap.bytes(get!(string))).get(get!(index).number() as usize));
                    set!(to, Value::integer((*byte).into()))
                }
                Instruction::SetByte { string, index, from, .. } => {
                    let byte = need!(need!(heap.bytes_mut(get!(string))).get_mut(get!(index).number() as usize));
                    *byte = get!(from).number() as u8
                }

                Instruction::AddImmediate { to, left, right } => {
                    set!(to, Value(get!(left).0.wrapping_add_signed(right << 1) | 1))
                }
                Instruction::Add(operands) => tagged!(operands, |a, b| a.wrapping_add(b).wrapping_sub(1)),
                Instruction::Subtract(operands) => tagged!(operands, |a, b| a.wrapping_sub(b)),
                Instruction::Multiply(operands) => tagged!(operands, |a, b| (a & !1).wrapping_mul(b >> 1)),
                Instruction::Divide(operands) => tagged!(operands, |a, b| (need!((a >> 1).checked_div(b >> 1)) << 1)),
                Instruction::Remainder(operands) => {
                    tagged!(operands, |a, b| (need!((a >> 1).checked_rem(b >> 1)) << 1))
                }
                Instruction::And(operands) => tagged!(operands, |a, b| (a & b)),
                Instruction::Or(operands) => tagged!(operands, |a, b| (a | b)),
                Instruction::Xor(operands) => tagged!(operands, |a, b| (a ^ b)),
                Instruction::ShiftLeft(operands) => tagged!(operands, |a, b| (a & !1).wrapping_shl((b >> 1) as u32)),
                Instruction::ShiftRight(operands) => tagged!(operands, |a, b| (a as u64).wrapping_shr((b >> 1) as u32)),
                Instruction::ShiftRightSigned(operands) => tagged!(operands, |a, b| a.wrapping_shr((b >> 1) as u32)),
                Instruction::Compare(Operands { to, left, right }) => {
                    set!(to, Value::integer(order!(left, right) as i64))
                }
                Instruction::FloatAdd(operands) => float!(operands, +),
                Instruction::FloatSubtract(operands) => float!(operands, -),
                Instruction::FloatMultiply(operands) => float!(operands, *),
                Instruction::FloatDivide(operands) => float!(operands, /),
                Instruction::FloatOfInteger { to, from } => set!(to, heap.new_float(get!(from).number() as f64)),
                Instruction::FloatFunction { to, from, function } => {
                    let result = function(need!(heap.float(get!(from))));
                    set!(to, heap.new_float(result))
                }

                Instruction::Jump { target } => address = target as usize,
                Instruction::Loop { target, cost } => {
                    address = target as usize;
                    spend!(cost)
                }
                Instruction::Next { index, limit, step, target, cost } => {
                    if get!(index) != get!(limit) {
                        set!(index, Value::integer(get!(index).number() + i64::from(step)));
                        address = target as usize;
                        spend!(cost)
                    }
                }
                Instruction::IfSame { left, right, when, target } => {
                    jump_if!((get!(left) == get!(right)), when, target)
                }
                Instruction::IfEqual { left, right, when, target } => {
                    jump_if!(order!(left, right).is_eq(), when, target)
                }
                Instruction::IfLess { left, right, when, target } => {
                    jump_if!(order!(left, right).is_lt(), when, target)
                }
                Instruction::IfLessOrEqual { left, right, when, target } => {
                    jump_if!(order!(left, right).is_le(), when, target)
                }
                Instruction::IfSameImmediate { left, right, when, target } => {
                    jump_if!((get!(left) == right), when, target)
                }
                Instruction::IfLessImmediate { left, right, when, target } => {
                    jump_if!((get!(left).is_integer() & ((get!(left).0 as i64) < right.0 as i64)), when, target)
                }
                Instruction::IfInteger { value, when, target } => jump_if!(get!(value).is_integer(), when, target),
                Instruction::IfTag { value, tag, when, target } => {
                    jump_if!((heap.tag(get!(value)) == Some(tag)), when, target)
                }
                Instruction::SwitchInteger { value, lowest, count } => {
                    switch!(get!(value).number().wrapping_sub(lowest), count)
                }
                Instruction::SwitchTag { value, count } => switch!(heap.tag(get!(value)).unwrap_or(u8::MAX), count),

                Instruction::Call1 { to, frame, function, ref arguments } => {
                    call!(to, frame, function, arguments, 1, 0)
                }
                Instruction::Call2 { to, frame, function, ref arguments } => {
                    call!(to, frame, function, arguments, 2, 0 1)
                }
                Instruction::Call { to, frame, function, count, ref arguments } => {
                    call!(to, frame, function, arguments, count, 0 1 2 3)
                }
                Instruction::TailCall1 { function, ref arguments } => tail_call!(function, arguments, 1, 0),
                Instruction::TailCall2 { function, ref arguments } => tail_call!(function, arguments, 2, 0 1),
                Instruction::TailCall { function, count, ref arguments } => {
                    tail_call!(function, arguments, count, 0 1 2 3)
                }
                Instruction::Recur { to, frame, ref arguments, target, cost } => {
                    let values = [CLOSURE, arguments[0], arguments[1], arguments[2]].map(|register| get!(register).0);
                    base += frame as usize;
                    move_window!();
                    registers[0] = ReturnAddress::new(address, frame, to).0;
                    registers[CLOSURE as usize..][..values.len()].copy_from_slice(&values);
                    address = target as usize;
                    spend!(cost);
                    if base > reach {
                        pause!(Pause::Poll)
                    }
                }
                Instruction::TailRecur { ref arguments, target, cost } => {
                    let values = arguments.map(|register| get!(register).0);
                    registers[FIRST_ARGUMENT as usize..][..values.len()].copy_from_slice(&values);
                    address = target as usize;
                    spend!(cost)
                }
                Instruction::Return { from } => {
                    let (result, caller) = (get!(from), ReturnAddress(registers[0]));
                    base = base.wrapping_sub(caller.frame());
                    move_window!();
                    address = caller.address();
                    set!(caller.to(), result)
                }
                Instruction::PushTrap { to, effects, target } => {
                    traps.push(Trap { base, handler: target, to, effects })
                }
                Instruction::PopTrap => drop(traps.pop()),

                Instruction::Link { .. }
                | Instruction::BlankBlock { .. }
                | Instruction::Raise { .. }
                | Instruction::Native { .. }
                | Instruction::Named { .. }
                | Instruction::Host { .. }
                | Instruction::ApplyRest
                | Instruction::Perform
                | Instruction::Resume
                | Instruction::Halt => break 'run Pause::Instruction,
            }
        };
        self.fuel = fuel;
        *position = Position { address, base };
        pause
    }
}

#[inline(always)]
fn range(registers: &[u64; WINDOW], first: Register, count: u16) -> Option<&[u64]> {
    registers.get(first as usize..first as usize + count as usize)
}
