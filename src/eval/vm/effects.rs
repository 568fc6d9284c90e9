//! Effect handlers. A continuation is a copy of the frames and traps between a `perform` and its handler.
//!
//! Handlers are a record of three functions: for a result, for an exception, and for an effect with its continuation.

use super::heap::Header;
use super::instruction::{CLOSURE, Entry, FIRST_ARGUMENT, Instruction, Register};
use super::machine::{Position, Trap};
use super::program::Program;
use super::{FailureKind, Host, Machine, Stop, Value, tag};

const HANDLERS: Register = FIRST_ARGUMENT;
const FUNCTION: Register = FIRST_ARGUMENT + 1;
const ARGUMENT: Register = FIRST_ARGUMENT + 2;
const CONTINUATION: Register = FIRST_ARGUMENT + 3;
/// Where the handled computation's frames start, within the handler's.
const FIBER: Register = FIRST_ARGUMENT + 4;

/// The routines behind the effect primitives.
pub(super) struct Fibers {
    /// `handle handlers f x` runs `f x` under the handlers.
    pub handle: Entry,
    /// `resume handlers f x k` runs `f x` in place of the `perform` that made `k`, under the handlers.
    pub resume: Entry,
    pub perform: Entry,
    on_effect: usize,
}

impl Fibers {
    pub fn install(program: &mut Program) -> Fibers {
        use Instruction::*;
        let (on_exception, on_effect, resume, perform) = (5, 7, 9, 11);
        let handler = |index| Field { to: FIBER, block: HANDLERS, index };
        let push_trap = PushTrap { to: FUNCTION, effects: true, target: on_exception };
        let code = [
            push_trap,
            Call1 { to: FUNCTION, frame: FIBER, function: FUNCTION, arguments: [ARGUMENT] },
            PopTrap,
            handler(0),
            TailCall1 { function: FIBER, arguments: [FUNCTION] },
            handler(1),
            TailCall1 { function: FIBER, arguments: [FUNCTION] },
            handler(2),
            TailCall2 { function: FIBER, arguments: [FUNCTION, ARGUMENT] },
            push_trap,
            Resume,
            Perform,
        ];
        let start = program.add(Default::default(), FIBER as usize + 1, &code, &[]);
        Fibers {
            handle: Entry::new(start, 3, 8),
            resume: Entry::new(start + resume, 4, 8),
            perform: Entry::new(start + perform, 1, 8),
            on_effect: (start + on_effect) as usize,
        }
    }
}

impl Machine {
    fn nearest_handler(&self) -> Option<usize> {
        (self.trap_floor..self.traps.len()).rev().find(|index| self.traps[*index].effects)
    }

    pub fn has_effect_handler(&self) -> bool {
        self.nearest_handler().is_some()
    }

    pub(super) fn perform(&mut self, position: &mut Position) -> Result<(), Stop> {
        let effect = self.register(*position, FIRST_ARGUMENT);
        let Some(index) = self.nearest_handler() else {
            return Err(FailureKind::UnhandledEffect(self.describe_exception(effect)).into());
        };
        let base = self.traps[index].base;
        let frames = &self.stack[base + FIBER as usize..=position.base];
        let traps = self.traps.drain(index..).skip(1).flat_map(|trap| {
            let code = i64::from(trap.handler) << 17 | i64::from(trap.to) << 1 | i64::from(trap.effects);
            [Value::integer((trap.base - base) as i64), Value::integer(code)]
        });
        let traps = self.heap.new_block(0, &traps.collect::<Vec<_>>());
        let saved = self.heap.push_all(Header::visible(0, frames.len()), frames.iter().copied());
        let continuation = self.heap.push([Header::hidden(tag::CONTINUATION, 2).0, saved.0, traps.0]);
        self.charge(frames.len() as u64);
        *position = Position { address: self.fibers.on_effect, base };
        self.set_register(*position, FUNCTION, effect);
        self.set_register(*position, ARGUMENT, continuation);
        Ok(())
    }

    /// The frames and traps of a continuation that has not been resumed.
    fn saved(&self, continuation: Value) -> Option<(Value, Value)> {
        if self.heap.tag(continuation)? != tag::CONTINUATION {
            return None;
        }
        let frames = self.heap.hidden(continuation, 0).filter(|frames| !frames.is_integer())?;
        Some((frames, self.heap.hidden(continuation, 1)?))
    }

    pub fn is_resumable(&self, continuation: Value) -> bool {
        self.saved(continuation).is_some()
    }

    pub(super) fn resume(&mut self, position: &mut Position, host: &mut dyn Host) -> Result<(), Stop> {
        let [function, argument, continuation] =
            [FUNCTION, ARGUMENT, CONTINUATION].map(|at| self.register(*position, at));
        let (frames, traps) =
            self.saved(continuation).ok_or_else(|| Stop::misuse("a continuation was resumed twice"))?;
        self.heap.set_hidden(continuation, 0, Value::UNIT);
        let (base, size) = (position.base, self.heap.size(frames));
        let first = base + FIBER as usize;
        self.make_room(first + size)?;
        for (slot, word) in self.stack[first..first + size].iter_mut().zip(&self.heap.words[frames.place() + 1..]) {
            *slot = u64::from_ne_bytes(*word);
        }
        for trap in self.heap.fields(traps).chunks_exact(2) {
            let (base, code) = (base + trap[0].number() as usize, trap[1].number());
            self.traps.push(Trap {
                base,
                handler: (code >> 17) as u32,
                to: (code >> 1) as u16,
                effects: code & 1 == 1,
            });
        }
        position.base = first + size - 1;
        self.set_register(*position, CLOSURE, function);
        self.set_register(*position, FIRST_ARGUMENT, argument);
        self.apply_frame(position, 1, host)
    }
}
