//! The machine's state, and the ways into it.

use super::effects::Fibers;
use super::instruction::Register;
use super::modules::Shapes;
use super::program::Program;
use super::trace::Raised;
use super::{Failure, FailureKind, Heap, Host, Limits, Root, Stop, Value, collect, compile, tag};
use crate::eval::{ir::Term, primitives};
use std::{cell::Cell, rc::Rc};

/// In the order that gives them OCaml's identities, from -1 down.
pub const PREDEFINED_EXCEPTIONS: [&str; 12] = [
    "Out_of_memory",
    "Sys_error",
    "Failure",
    "Invalid_argument",
    "End_of_file",
    "Division_by_zero",
    "Not_found",
    "Match_failure",
    "Stack_overflow",
    "Sys_blocked_io",
    "Assert_failure",
    "Undefined_recursive_module",
];

/// A handler of exceptions, and perhaps of effects.
#[derive(Clone, Copy)]
pub(super) struct Trap {
    pub base: usize,
    pub handler: u32,
    pub to: Register,
    pub effects: bool,
}

/// Where control is.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    /// The next instruction.
    pub address: usize,
    pub base: usize,
}

pub struct Machine {
    pub heap: Heap,
    pub limits: Limits,
    pub(in crate::eval) runtime: primitives::State,
    pub(super) program: Program,
    pub(super) shapes: Shapes,
    pub(super) fibers: Fibers,
    pub(super) stack: Vec<u64>,
    /// No frame has started above this since the last collection.
    pub(super) stack_reach: usize,
    pub(super) traps: Vec<Trap>,
    /// The traps below this belong to outer runs.
    pub(super) trap_floor: usize,
    /// The runs that are waiting for the host, outermost first.
    pub(super) suspended: Vec<Position>,
    pub(super) raised: Raised,
    pub(super) roots: Vec<Rc<Cell<Value>>>,
    pub(super) collect_at: usize,
    /// The steps left until the next poll. They are already counted in `steps`.
    pub(super) fuel: i64,
    pub(super) steps: u64,
    pub(super) last_tick: u64,
    /// How many more steps each one counts for, while the live data is too large for the processor's cache.
    pub(super) surcharge: u64,
    next_identity: i64,
}

impl Machine {
    pub fn new(limits: Limits) -> Machine {
        let (mut heap, mut program) = (Heap::new(), Program::new());
        for (index, name) in PREDEFINED_EXCEPTIONS.iter().enumerate() {
            let fields = [heap.new_string(name.as_bytes()), Value::integer(-1 - index as i64)];
            program.add_global(heap.new_block(tag::OBJECT, &fields));
        }
        Machine {
            fibers: Fibers::install(&mut program),
            heap,
            limits,
            runtime: primitives::State::default(),
            program,
            shapes: Shapes::default(),
            stack: Vec::new(),
            stack_reach: 0,
            traps: Vec::new(),
            trap_floor: 0,
            suspended: Vec::new(),
            raised: Raised::default(),
            roots: Vec::new(),
            collect_at: collect::SMALLEST_ALLOWANCE,
            fuel: 0,
            steps: 0,
            last_tick: 0,
            surcharge: 0,
            next_identity: 0,
        }
    }

    pub fn run(&mut self, term: &Term, host: &mut dyn Host) -> Result<Root, Failure> {
        let value = match term {
            Term::Integer(number) => Value::integer(*number),
            _ => {
                let function = compile::compile(self, term)?;
                self.call(function, &[Value::UNIT], host)?
            }
        };
        Ok(self.root(value))
    }

    pub fn apply(&mut self, function: &Root, arguments: &[Root], host: &mut dyn Host) -> Result<Root, Failure> {
        let mut result = function.get();
        for arguments in arguments.chunks(u8::MAX.into()) {
            let arguments: Vec<Value> = arguments.iter().map(Root::get).collect();
            result = self.call(result, &arguments, host)?;
        }
        Ok(self.root(result))
    }

    pub fn root(&mut self, value: Value) -> Root {
        let cell = Rc::new(Cell::new(value));
        if !value.is_integer() {
            if self.roots.len() == self.roots.capacity() {
                self.roots.retain(|root| Rc::strong_count(root) > 1);
                self.roots.reserve(self.roots.len());
            }
            self.roots.push(cell.clone());
        }
        Root(cell)
    }

    /// Starts the budget of steps afresh.
    pub fn reset_steps(&mut self) {
        (self.steps, self.fuel, self.last_tick) = (0, 0, 0);
    }

    /// Counts work that was done outside the instructions.
    #[inline]
    pub fn charge(&mut self, steps: u64) {
        self.fuel = self.fuel.saturating_sub_unsigned(steps);
    }

    pub fn steps_taken(&self) -> u64 {
        self.steps.saturating_sub_signed(self.fuel)
    }

    /// Accounts for an allocation of any size before it is made.
    pub fn reserve(&mut self, bytes: usize) -> Result<(), Stop> {
        if bytes / 8 > self.memory_words() {
            return Err(FailureKind::MemoryLimit(self.limits.memory).into());
        }
        self.charge(bytes as u64 / 8);
        Ok(())
    }

    /// The identity of a new object or constructor.
    pub fn fresh_identity(&mut self) -> Value {
        self.next_identity += 1;
        Value::integer(self.next_identity)
    }

    pub fn new_constructor(&mut self, name: &str) -> Value {
        let fields = [self.heap.new_string(name.as_bytes()), self.fresh_identity()];
        self.heap.new_block(tag::OBJECT, &fields)
    }

    /// The constructor of a predefined exception; a fresh one for any other name.
    pub fn exception(&mut self, name: &str) -> Value {
        match PREDEFINED_EXCEPTIONS.iter().position(|known| *known == name) {
            Some(index) => self.program.globals[index],
            None => self.new_constructor(name),
        }
    }

    /// Raises a predefined exception that carries a string.
    pub fn raise_with(&mut self, name: &str, message: &[u8]) -> Stop {
        let fields = [self.exception(name), self.heap.new_string(message)];
        Stop::Raise(self.heap.new_block(0, &fields))
    }

    pub fn failure(&mut self, message: impl AsRef<[u8]>) -> Stop {
        self.raise_with("Failure", message.as_ref())
    }

    pub fn invalid_argument(&mut self, message: impl AsRef<[u8]>) -> Stop {
        self.raise_with("Invalid_argument", message.as_ref())
    }

    pub fn not_found(&mut self) -> Stop {
        Stop::Raise(self.exception("Not_found"))
    }
}
