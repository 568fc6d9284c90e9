//! All the code that has been compiled, with its constants and what traces need to know of it.

use super::instruction::{Address, Instruction};
use super::{Frame, Value};
use crate::syntax::source::{Name, Span};
use rustc_hash::FxHashMap;

/// Where a run returns to.
pub(super) const HALT: usize = 0;
/// Where a call with too many arguments returns to.
pub(super) const APPLY_REST: usize = 1;

/// Holds a partial application's arguments together with those of a call.
const SMALLEST_BOUND: usize = 2 * u8::MAX as usize + 16;

pub(super) struct Routine {
    pub start: usize,
    pub name: Name,
    pub frame_size: usize,
}

pub(super) struct Program {
    pub code: Vec<Instruction>,
    pub globals: Vec<Value>,
    /// The global that holds each link that has been resolved.
    pub links: FxHashMap<u32, u32>,
    /// The externals that `Named` instructions call.
    pub names: Vec<Name>,
    /// No frame is larger.
    pub largest_frame: usize,
    routines: Vec<Routine>,
    /// Sorted by address.
    spans: Vec<(Address, Span)>,
}

impl Program {
    pub fn new() -> Program {
        Program {
            code: vec![Instruction::Halt, Instruction::ApplyRest],
            globals: Vec::new(),
            links: FxHashMap::default(),
            names: Vec::new(),
            largest_frame: SMALLEST_BOUND,
            routines: vec![Routine { start: 0, name: Name::default(), frame_size: SMALLEST_BOUND }],
            spans: Vec::new(),
        }
    }

    pub fn add_global(&mut self, value: Value) -> u32 {
        self.globals.push(value);
        self.globals.len() as u32 - 1
    }

    /// Appends code whose jumps and spans count from its own start, and returns that start.
    pub fn add(&mut self, name: Name, frame_size: usize, code: &[Instruction], spans: &[(Address, Span)]) -> Address {
        let start = self.code.len() as Address;
        self.code.extend_from_slice(code);
        for target in self.code[start as usize..].iter_mut().filter_map(Instruction::target_mut) {
            *target += start;
        }
        self.spans.extend(spans.iter().map(|(address, span)| (start + address, *span)));
        self.routines.push(Routine { start: start as usize, name, frame_size });
        self.largest_frame = self.largest_frame.max(frame_size + 8);
        start
    }

    pub fn routine(&self, address: usize) -> &Routine {
        &self.routines[self.routines.partition_point(|routine| routine.start <= address) - 1]
    }

    /// Describes an instruction by the nearest span in its routine, if there is any.
    pub fn frame(&self, address: usize) -> Option<Frame> {
        let routine = self.routine(address);
        let after = self.spans.partition_point(|(at, _)| *at as usize <= address);
        let nearest = [after.checked_sub(1), Some(after)].into_iter().filter_map(|index| self.spans.get(index?));
        let span = nearest.filter(|(at, _)| self.routine(*at as usize).start == routine.start).map(|(_, span)| *span);
        span.map(|span| Frame { function: routine.name.clone(), span }).next()
    }
}
