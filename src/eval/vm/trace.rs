//! Chains of calls, for messages.

use super::instruction::ReturnAddress;
use super::machine::Position;
use super::program::{HALT, Program};
use super::{Failure, FailureKind, Frame, Machine, Value};

/// How many frames are kept from each end of a long chain.
const KEPT: usize = 32;

/// The last exception raised, and the frames that it has left so far.
pub(super) struct Raised {
    pub exception: Value,
    /// The raise in progress passes on an exception that a handler did not want.
    pub again: bool,
    /// Frames in a nested run.
    inner: Vec<Frame>,
    addresses: Vec<usize>,
}

impl Default for Raised {
    fn default() -> Raised {
        Raised { exception: Value::UNIT, again: false, inner: Vec::new(), addresses: Vec::new() }
    }
}

impl Raised {
    pub fn begin(&mut self, exception: Value) {
        if !(std::mem::take(&mut self.again) && exception == self.exception) {
            self.adopt(exception, Vec::new());
        }
    }

    pub fn adopt(&mut self, exception: Value, inner: Vec<Frame>) {
        (self.exception, self.inner) = (exception, inner);
        self.addresses.clear();
    }

    pub fn frames(&self, program: &Program) -> Vec<Frame> {
        self.inner.iter().cloned().chain(self.addresses.iter().filter_map(|at| program.frame(*at))).collect()
    }
}

/// The instruction in progress in each frame of one run, innermost first, with the frame's base.
fn walk(stack: &[u64], position: Position) -> impl Iterator<Item = Position> {
    let caller = |position: &Position| {
        let caller = ReturnAddress(*stack.get(position.base)?);
        let base = position.base.checked_sub(caller.frame())?;
        (caller.address() != HALT).then(|| Position { address: caller.address() - 1, base })
    };
    std::iter::successors(Some(position), caller)
}

impl Machine {
    /// At a function's first instruction nothing has run yet; anywhere else, the one in progress is the last fetched.
    fn in_progress(&self, position: Position) -> Position {
        let started = self.program.routine(position.address).start != position.address;
        Position { address: position.address - usize::from(started), ..position }
    }

    /// Notes the first few frames that an exception leaves on its way to a handler.
    pub(super) fn record_unwinding(&mut self, position: Position, handler_base: usize) {
        let position = Position { address: position.address.saturating_sub(1), ..position };
        let left = walk(&self.stack, position).take_while(|frame| frame.base >= handler_base);
        let room = KEPT.saturating_sub(self.raised.addresses.len());
        self.raised.addresses.extend(left.take(room).map(|frame| frame.address));
    }

    /// Adds the frames of one run to a trace.
    fn extend_trace(&self, trace: &mut Vec<Frame>, position: Position) {
        let mut addresses = Vec::new();
        for frame in walk(&self.stack, self.in_progress(position)) {
            if addresses.last() != Some(&frame.address) {
                addresses.push(frame.address);
            }
            if addresses.len() == 8 * KEPT {
                addresses.drain(2 * KEPT..6 * KEPT);
            }
        }
        trace.extend(addresses.into_iter().filter_map(|address| self.program.frame(address)));
        trace.dedup();
        if trace.len() > 2 * KEPT {
            trace.drain(KEPT..trace.len() - KEPT);
        }
    }

    pub(super) fn fail(&self, position: Position, kind: FailureKind, mut trace: Vec<Frame>) -> Failure {
        self.extend_trace(&mut trace, position);
        Failure { kind, trace }
    }
}
