//! From terms to instructions, in one pass.
//!
//! Registers are handed out like a stack. Code for a term writes its destination last of all, so the destination may
//! be the first free register, and a long chain of operations needs few.

mod branches;
mod builder;
mod calls;
mod operations;

use super::instruction::{CLOSURE, Instruction, Register};
use super::{Failure, FailureKind, Machine, Value};
use crate::eval::ir::{Label, Primitive, Term, Variable};
use builder::{Builder, Mark};
use rustc_hash::FxHashMap;

/// Compiles a term as a function that ignores its one argument.
pub(super) fn compile(machine: &mut Machine, term: &Term) -> Result<Value, Failure> {
    let mut compiler = Compiler {
        machine,
        code: Builder::new(0, 1),
        variables: FxHashMap::default(),
        catches: FxHashMap::default(),
        variable_blocks: Default::default(),
        fault: None,
    };
    compiler.term(term, Destination::Return);
    let (entry, _) = compiler.finish(Builder::new(0, 0), Default::default(), 1);
    match compiler.fault {
        Some(kind) => Err(kind.into()),
        None => Ok(machine.heap.new_closure(entry, &[])),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Destination {
    Return,
    Register(Register),
    Discard,
}

#[derive(Clone, Copy)]
enum Location {
    /// In the function at this depth of nesting.
    Register {
        depth: usize,
        register: Register,
    },
    Global(u32),
}

struct Catch {
    handler: Mark,
    first_parameter: Register,
    traps: usize,
}

struct Compiler<'a> {
    machine: &'a mut Machine,
    code: Builder,
    variables: FxHashMap<Variable, Location>,
    catches: FxHashMap<Label, Catch>,
    /// The blocks already found not to be constants, so that a long list is looked at once.
    variable_blocks: rustc_hash::FxHashSet<*const Term>,
    fault: Option<FailureKind>,
}

impl Compiler<'_> {
    fn bind(&mut self, variable: Variable, register: Register) {
        self.variables.insert(variable, Location::Register { depth: self.code.depth, register });
    }

    /// The register of a variable of the current function.
    fn local(&self, variable: Variable) -> Option<Register> {
        match self.variables.get(&variable)? {
            Location::Register { depth, register } if *depth == self.code.depth => Some(*register),
            _ => None,
        }
    }

    /// Evaluates a term into the first free register, and keeps that.
    fn push(&mut self, term: &Term) -> Register {
        self.term(term, Destination::Register(self.code.free()));
        self.code.allocate()
    }

    /// A register that holds the term's value.
    fn operand(&mut self, term: &Term) -> Register {
        match operations::transparent(term) {
            Term::Variable(variable) if let Some(register) = self.local(*variable) => register,
            term => self.push(term),
        }
    }

    fn operands<const COUNT: usize>(&mut self, terms: &[Term]) -> [Register; COUNT] {
        let mut registers = [CLOSURE; COUNT];
        for (register, term) in registers.iter_mut().zip(terms).rev() {
            *register = self.operand(term);
        }
        registers
    }

    /// Evaluates terms into consecutive registers, and returns the first.
    fn consecutive(&mut self, terms: &[Term]) -> Register {
        let first = self.code.allocate_many(terms.len());
        for (index, term) in terms.iter().enumerate().rev() {
            self.term(term, Destination::Register(first.saturating_add(index as Register)));
        }
        first
    }

    /// Emits an instruction that writes a register, and sends what it wrote to the destination.
    fn produce(&mut self, destination: Destination, instruction: impl FnOnce(Register) -> Instruction) {
        let to = match destination {
            Destination::Register(register) => register,
            Destination::Return | Destination::Discard => self.code.free(),
        };
        self.code.emit(instruction(to));
        if destination == Destination::Return {
            self.code.emit(Instruction::Return { from: to });
        }
    }

    fn deliver(&mut self, from: Register, destination: Destination) {
        match destination {
            Destination::Return => self.code.emit(Instruction::Return { from }),
            Destination::Register(to) if to != from => self.code.emit(Instruction::Move { to, from }),
            Destination::Register(_) | Destination::Discard => {}
        }
    }

    fn load(&mut self, value: Value, destination: Destination) {
        if destination == Destination::Discard {
        } else if value.is_integer() {
            self.produce(destination, |to| Instruction::Immediate { to, value });
        } else {
            let index = self.machine.program.add_global(value);
            self.produce(destination, |to| Instruction::Global { to, index });
        }
    }

    fn variable(&mut self, variable: Variable, destination: Destination) {
        match self.variables.get(&variable).copied() {
            _ if destination == Destination::Discard => {}
            Some(Location::Register { depth, register }) if depth == self.code.depth => {
                self.deliver(register, destination)
            }
            Some(Location::Register { .. }) => {
                let index = self.code.capture(variable);
                self.produce(destination, |to| Instruction::Captured { to, index })
            }
            Some(Location::Global(index)) => self.produce(destination, |to| Instruction::Global { to, index }),
            None => self.fault = Some(FailureKind::Unsafe("a variable is used outside its scope")),
        }
    }

    fn is_constant(&mut self, term: &Term) -> bool {
        match term {
            Term::Integer(_) | Term::Float(_) | Term::Boxed(..) | Term::String(_) => true,
            Term::Primitive(Primitive::Block { mutable: false, .. }, fields, _) => {
                let constant = !self.variable_blocks.contains(&std::ptr::from_ref(term))
                    && fields.iter().all(|field| self.is_constant(field));
                if !constant {
                    self.variable_blocks.insert(term);
                }
                constant
            }
            _ => false,
        }
    }

    /// Builds the value of a term that `is_constant`.
    fn constant(&mut self, term: &Term) -> Value {
        match term {
            Term::Integer(number) => Value::integer(*number),
            Term::Float(number) => self.machine.heap.new_float(*number),
            Term::Boxed(width, number) => self.machine.heap.new_boxed(*width, *number),
            Term::String(bytes) => self.machine.heap.new_string(bytes),
            Term::Primitive(Primitive::Block { tag, .. }, fields, _) => {
                let fields: Vec<Value> = fields.iter().map(|field| self.constant(field)).collect();
                self.machine.heap.new_block(*tag, &fields)
            }
            _ => Value::UNIT,
        }
    }

    fn term(&mut self, mut term: &Term, destination: Destination) {
        let free = self.code.used;
        loop {
            term = match term {
                Term::Let(variable, value, body) => {
                    self.definition(*variable, value);
                    body
                }
                Term::LetRecursive(functions, body) => {
                    self.recursive_functions(functions);
                    body
                }
                Term::Sequence(first, second) => {
                    self.term(first, Destination::Discard);
                    second
                }
                _ => break,
            }
        }
        match term {
            _ if self.is_constant(term) => {
                let value = self.constant(term);
                self.load(value, destination)
            }
            Term::Variable(variable) => self.variable(*variable, destination),
            Term::Link(link) => match self.machine.program.links.get(link).copied() {
                Some(index) => self.produce(destination, |to| Instruction::Global { to, index }),
                None => self.produce(destination, |to| Instruction::Link { to, link: *link }),
            },
            Term::Function(function) => {
                let (entry, captured) = self.function(function, None);
                self.closure(entry, &captured, destination)
            }
            Term::Apply(function, arguments, span) => self.apply(function, arguments, *span, destination),
            Term::Primitive(primitive, arguments, span) => match branches::is_condition(term) {
                true => self.boolean(term, destination),
                false => self.primitive(primitive, arguments, *span, destination),
            },
            Term::If(condition, yes, no) => self.conditional(condition, yes, no, destination),
            Term::Switch(switch) => self.switch(switch, destination),
            Term::Catch { label, body, parameters, handler } => {
                self.catch(*label, body, parameters, handler, destination)
            }
            Term::Exit(label, arguments) => self.exit(*label, arguments),
            Term::Try(body, exception, handler) => self.try_with(body, *exception, handler, destination),
            Term::While(condition, body) => self.while_loop(condition, body, destination),
            Term::For { index, from, to, upward, body } => {
                self.for_loop(*index, [from, to], *upward, body, destination)
            }
            _ => {}
        }
        self.code.used = free;
    }

    fn definition(&mut self, variable: Variable, value: &Term) {
        match value {
            Term::Variable(other) if let Some(location @ Location::Global(_)) = self.variables.get(other) => {
                self.variables.insert(variable, *location);
            }
            Term::Function(function) => self.named_function(variable, function),
            _ => {
                let register = self.operand(value);
                self.bind(variable, register)
            }
        }
    }
}
