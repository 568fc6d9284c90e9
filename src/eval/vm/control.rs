//! The outer loop: polls, curried application, exceptions, primitives, and calls to the host.

use super::execute::Pause;
use super::instruction::*;
use super::machine::Position;
use super::program::{APPLY_REST, HALT};
use super::{Failure, FailureKind, Host, Machine, Stop, Value, tag};
use crate::eval::primitives::{Call, MOST_ARGUMENTS};

/// How far the stack may grow between two polls, in words.
pub(super) const STACK_STRIDE: usize = 1 << 10;

/// Steps between two polls. A step allocates only a few words, so this also bounds how late a collection is.
const FUEL: i64 = 1 << 14;

const STEPS_PER_TICK: u64 = 1 << 19;

/// Leaving the inner loop takes as long as this many instructions.
const PAUSE_COST: u64 = 12;

/// A call to the host takes about as long as this many.
const HOST_COST: u64 = 150;

/// Each nested run takes some of the process's own stack.
const DEEPEST_NESTING: usize = 20_000;

impl Machine {
    /// Applies a function to between 1 and 255 arguments, above whatever runs are suspended.
    pub(super) fn call(&mut self, function: Value, arguments: &[Value], host: &mut dyn Host) -> Result<Value, Failure> {
        let bottom = self.suspended.last().map_or(0, |position| self.frame_top(*position));
        let mut position = Position { address: HALT, base: bottom + 1 };
        if self.suspended.len() > DEEPEST_NESTING || self.make_room(position.base).is_err() {
            return Err(FailureKind::StackOverflow.into());
        }
        let frame = [Value(ReturnAddress::new(HALT, 1, 0).0), function];
        for (slot, value) in self.stack[position.base..].iter_mut().zip(frame.iter().chain(arguments)) {
            *slot = value.0;
        }
        let outer_floor = std::mem::replace(&mut self.trap_floor, self.traps.len());
        let mut outcome = self.apply_frame(&mut position, arguments.len(), host);
        let result = loop {
            if let Err(stop) = outcome
                && let Err(failure) = self.unwind(&mut position, stop)
            {
                break Err(failure);
            }
            outcome = match self.execute(&mut position) {
                Pause::Poll => self.poll(position, host),
                Pause::Apply(count) => self.apply_frame(&mut position, count.into(), host),
                Pause::Instruction if position.address == HALT + 1 => break Ok(Value(self.stack[bottom])),
                Pause::Instruction => self.serve(&mut position, host),
            };
        };
        self.traps.truncate(self.trap_floor);
        self.trap_floor = outer_floor;
        result
    }

    fn frame_top(&self, position: Position) -> usize {
        position.base + self.program.routine(position.address).frame_size
    }

    #[inline(always)]
    pub(super) fn register(&self, position: Position, register: Register) -> Value {
        Value(self.stack[position.base + register as usize])
    }

    #[inline(always)]
    pub(super) fn set_register(&mut self, position: Position, register: Register, value: Value) {
        self.stack[position.base + register as usize] = value.0;
    }

    /// Lets a frame start at `base`, and make a call from any of its registers.
    pub(super) fn make_room(&mut self, base: usize) -> Result<(), Stop> {
        if base > self.limits.stack / 8 {
            return Err(Stop::Raise(self.exception("Stack_overflow")));
        }
        self.stack_reach = self.stack_reach.max(base + STACK_STRIDE);
        let needed = self.stack_reach + 2 * WINDOW + STACK_STRIDE;
        if self.stack.is_empty() {
            // Zeroed pages cost nothing until they are touched.
            self.stack = vec![0; needed + WINDOW];
        } else if self.stack.len() < needed {
            self.stack.resize(needed + WINDOW, 0);
        }
        Ok(())
    }

    fn poll(&mut self, position: Position, host: &mut dyn Host) -> Result<(), Stop> {
        self.make_room(position.base)?;
        let since_last_poll = self.steps_taken().saturating_sub(self.steps.saturating_sub(FUEL as u64));
        self.charge(since_last_poll.saturating_mul(self.surcharge));
        if self.heap.used() > self.collect_at {
            self.collect(self.frame_top(position))?;
        }
        self.check_limits(host)?;
        self.steps = self.steps_taken() + FUEL as u64;
        self.fuel = FUEL;
        Ok(())
    }

    /// Stops a run that has taken too many steps, or that the host has waited for long enough.
    pub(super) fn check_limits(&mut self, host: &mut dyn Host) -> Result<(), Stop> {
        let steps = self.steps_taken();
        if steps > self.limits.steps {
            return Err(FailureKind::StepLimit(self.limits.steps).into());
        }
        if steps.saturating_sub(self.last_tick) > STEPS_PER_TICK {
            self.last_tick = steps;
            host.tick()?;
        }
        Ok(())
    }

    #[inline]
    fn poll_if_due(&mut self, position: Position, host: &mut dyn Host) -> Result<(), Stop> {
        if self.fuel < 0 || position.base > self.stack_reach || self.heap.used() > self.collect_at {
            return self.poll(position, host);
        }
        Ok(())
    }

    /// Calls what the frame holds, whatever its arity.
    pub(super) fn apply_frame(&mut self, at: &mut Position, mut count: usize, host: &mut dyn Host) -> Result<(), Stop> {
        self.charge(PAUSE_COST);
        let first = at.base + FIRST_ARGUMENT as usize;
        let mut function = self.register(*at, CLOSURE);
        let mut entry = self.heap.entry(function).ok_or_else(Stop::wrong_type)?;
        if entry.arity() == 0 {
            let held = self.heap.header(function).map_or(0, |header| header.hidden_size() - 2);
            self.stack.copy_within(first..first + count, first + held);
            for index in 0..=held {
                self.stack[first - 1 + index] = self.heap.hidden(function, 1 + index).ok_or_else(Stop::wrong_type)?.0;
            }
            count += held;
            function = self.register(*at, CLOSURE);
            entry = self.heap.entry(function).ok_or_else(Stop::wrong_type)?;
        }
        let arity = entry.arity() as usize;
        if count < arity {
            let partial = self.heap.new_closure(Entry::PARTIAL, &self.stack[first - 1..first + count]);
            let caller = ReturnAddress(self.stack[at.base]);
            *at = Position { address: caller.address(), base: at.base - caller.frame() };
            self.set_register(*at, caller.to(), partial);
            return Ok(());
        }
        if count > arity {
            // This frame keeps the count of the surplus and then the surplus; the callee gets a new one above them.
            let surplus = count - arity;
            self.stack[first..first + count].rotate_left(arity);
            self.stack.copy_within(first + surplus..first + count, first + surplus + 3);
            self.stack.copy_within(first..first + surplus, first + 1);
            self.stack[first] = Value::integer(surplus as i64).0;
            let frame = FIRST_ARGUMENT + 1 + surplus as Register;
            at.base += frame as usize;
            self.stack[at.base] = ReturnAddress::new(APPLY_REST, frame, CLOSURE).0;
            self.set_register(*at, CLOSURE, function);
        }
        at.address = entry.address();
        self.fuel -= entry.cost();
        self.poll_if_due(*at, host)
    }

    /// Lets the host work, and perhaps run the machine again, while this run waits.
    fn suspend<T>(&mut self, position: Position, work: impl FnOnce(&mut Machine) -> T) -> T {
        self.charge(HOST_COST);
        self.suspended.push(position);
        let result = work(self);
        self.suspended.pop();
        result
    }

    fn arguments(&self, position: Position, first: Register, count: u16) -> Vec<Value> {
        match count {
            PACKED => self.heap.fields(self.register(position, first)),
            _ => (first..first + count).map(|register| self.register(position, register)).collect(),
        }
    }

    /// Does, in full, the instruction at which the inner loop paused.
    fn serve(&mut self, position: &mut Position, host: &mut dyn Host) -> Result<(), Stop> {
        let (at, address) = (*position, position.address - 1);
        self.charge(PAUSE_COST);
        let (to, result) = match self.program.code[address] {
            Instruction::Native { to, first, count, function } => {
                let mut arguments = [Value::UNIT; MOST_ARGUMENTS];
                for (argument, register) in arguments.iter_mut().zip(first..first + Register::from(count)) {
                    *argument = self.register(at, register);
                }
                (to, function(&mut Call { machine: self, host, arguments })?)
            }
            Instruction::Raise { from, again } => {
                self.raised.again = again;
                return Err(Stop::Raise(self.register(at, from)));
            }
            Instruction::Host { to, first, count, number } => {
                let arguments = self.arguments(at, first, count);
                (to, self.suspend(at, |machine| host.call(machine, number, &arguments))?)
            }
            Instruction::Named { to, first, count, name } => {
                let (name, arguments) = (self.program.names[name as usize].clone(), self.arguments(at, first, count));
                let work = |machine: &mut Machine| match name.as_str() {
                    "%module_member" => machine.named_member(&arguments, host),
                    name if name.starts_with("maco_") => host.external(machine, name, &arguments),
                    name => Err(FailureKind::Forbidden(name.into()).into()),
                };
                (to, self.suspend(at, work)?)
            }
            Instruction::Link { to, link } => {
                let index = match self.program.links.get(&link) {
                    Some(index) => *index,
                    None => {
                        let value = self.suspend(at, |machine| host.link(machine, link))?;
                        self.program.add_global(value)
                    }
                };
                self.program.links.insert(link, index);
                self.program.code[address] = Instruction::Global { to, index };
                (to, self.program.globals[index as usize])
            }
            Instruction::Member { to, module, key, .. } => {
                let value = self.register(at, module);
                if let Some((shape, index)) = self.locate_member(value, key) {
                    if let Ok(index) = u16::try_from(index) {
                        self.program.code[address] = Instruction::Member { to, module, key, shape, index };
                    }
                    (to, self.heap.member_at(value, shape, index).ok_or_else(Stop::wrong_type)?)
                } else {
                    (to, self.suspend(at, |machine| machine.fetch_member(value, key, host))?)
                }
            }
            Instruction::BlankBlock { to, tag, size } => (to, self.heap.new_filled(tag, size as usize, Value::UNIT)),
            Instruction::Compare(Operands { to, left, right }) => {
                let order = self.compare(self.register(at, left), self.register(at, right), true, host)?;
                (to, Value::integer(order.map_or(0, |order| order as i64)))
            }
            Instruction::IfEqual { left, right, when, target } => {
                return self.branch(position, Relation::Equal, [left, right], when, target, host);
            }
            Instruction::IfLess { left, right, when, target } => {
                return self.branch(position, Relation::Less, [left, right], when, target, host);
            }
            Instruction::IfLessOrEqual { left, right, when, target } => {
                return self.branch(position, Relation::LessOrEqual, [left, right], when, target, host);
            }
            Instruction::ApplyRest => {
                let first = at.base + FIRST_ARGUMENT as usize;
                let count = Value(self.stack[first]).number() as usize;
                self.stack.copy_within(first + 1..first + 1 + count, first);
                return self.apply_frame(position, count, host);
            }
            Instruction::Perform => return self.perform(position),
            Instruction::Resume => return self.resume(position, host),
            failed => return Err(self.explain(at, failed)),
        };
        self.set_register(at, to, result);
        self.poll_if_due(at, host)
    }

    fn branch(
        &mut self,
        position: &mut Position,
        relation: Relation,
        [left, right]: [Register; 2],
        when: bool,
        target: Address,
        host: &mut dyn Host,
    ) -> Result<(), Stop> {
        let order = self.compare(self.register(*position, left), self.register(*position, right), false, host)?;
        let holds = order.is_some_and(|order| match relation {
            Relation::Equal => order.is_eq(),
            Relation::Less => order.is_lt(),
            Relation::LessOrEqual => order.is_le(),
        });
        if holds == when {
            position.address = target as usize;
        }
        Ok(())
    }

    /// Why an instruction of the inner loop failed.
    fn explain(&mut self, at: Position, instruction: Instruction) -> Stop {
        let tag_of = |register| self.heap.tag(self.register(at, register));
        let checked = match instruction {
            Instruction::Divide(_) | Instruction::Remainder(_) => {
                return Stop::Raise(self.exception("Division_by_zero"));
            }
            Instruction::Element { array, checked, .. } | Instruction::SetElement { array, checked, .. } => {
                tag_of(array).is_some_and(super::Heap::has_fields).then_some(checked)
            }
            Instruction::Byte { string, checked, .. } | Instruction::SetByte { string, checked, .. } => {
                (tag_of(string) == Some(tag::STRING)).then_some(checked)
            }
            _ => None,
        };
        match checked {
            Some(true) => self.invalid_argument("index out of bounds"),
            Some(false) => Stop::out_of_bounds(),
            None => Stop::wrong_type(),
        }
    }

    /// Moves to the handler of an exception, or ends the run.
    fn unwind(&mut self, position: &mut Position, stop: Stop) -> Result<(), Failure> {
        let exception = match stop {
            Stop::Raise(exception) => {
                self.raised.begin(exception);
                exception
            }
            Stop::Fail(failure) => match *failure {
                Failure { kind: FailureKind::Exception { value, .. }, trace } => {
                    self.raised.adopt(value.get(), trace);
                    value.get()
                }
                Failure { kind, trace } => return Err(self.fail(*position, kind, trace)),
            },
        };
        if self.traps.len() > self.trap_floor
            && let Some(trap) = self.traps.pop()
        {
            self.record_unwinding(*position, trap.base);
            *position = Position { address: trap.handler as usize, base: trap.base };
            self.set_register(*position, trap.to, exception);
            return Ok(());
        }
        let (kind, trace) = (self.uncaught_kind(exception), self.raised.frames(&self.program));
        Err(self.fail(*position, kind, trace))
    }
}
