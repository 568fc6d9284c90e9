//! The code of one function while it is being written.

use super::Compiler;
use crate::eval::ir::Variable;
use crate::eval::vm::FailureKind;
use crate::eval::vm::instruction::{Address, Entry, FIRST_ARGUMENT, Instruction, Register, WINDOW};
use crate::syntax::source::{Name, Span};
use rustc_hash::FxHashMap;

/// Leaves room for the frame of a call from the last register.
const MOST_REGISTERS: usize = WINDOW - 1024;

/// A place to jump to. Jumps hold its number until the function is finished.
pub(super) type Mark = Address;

/// The first instruction of the function.
pub(super) const START: Mark = 0;

pub(super) struct Builder {
    pub arity: usize,
    /// How many functions enclose this one.
    pub depth: usize,
    /// The registers in use.
    pub used: usize,
    /// The traps that the function has pushed at this point.
    pub traps: usize,
    most_used: usize,
    instructions: Vec<Instruction>,
    spans: Vec<(Address, Span)>,
    marks: Vec<Address>,
    /// The last address that a jump may land on.
    last_target: usize,
    captured: Vec<Variable>,
    capture_indices: FxHashMap<Variable, u32>,
}

impl Builder {
    pub fn new(depth: usize, arity: usize) -> Builder {
        let used = FIRST_ARGUMENT as usize + arity;
        Builder {
            arity,
            depth,
            used,
            traps: 0,
            most_used: used,
            instructions: Vec::new(),
            spans: Vec::new(),
            marks: vec![0],
            last_target: 0,
            captured: Vec::new(),
            capture_indices: FxHashMap::default(),
        }
    }

    /// The first register not in use. A function that runs out is refused when it is finished.
    pub fn free(&self) -> Register {
        self.used.min(MOST_REGISTERS) as Register
    }

    pub fn allocate(&mut self) -> Register {
        self.allocate_many(1)
    }

    pub fn allocate_many(&mut self, count: usize) -> Register {
        let first = self.free();
        self.used += count;
        self.most_used = self.most_used.max(self.used);
        first
    }

    /// The index of a variable in the function's closure.
    pub fn capture(&mut self, variable: Variable) -> u32 {
        *self.capture_indices.entry(variable).or_insert_with(|| {
            self.captured.push(variable);
            self.captured.len() as u32
        })
    }

    pub fn length(&self) -> usize {
        self.instructions.len()
    }

    pub fn emit(&mut self, instruction: Instruction) {
        if self.last_target < self.instructions.len()
            && let Some(last) = self.instructions.last_mut()
            && let Some(both) = fuse(*last, instruction)
        {
            *last = both;
        } else {
            self.instructions.push(instruction);
        }
    }

    /// Says where the next instruction comes from.
    pub fn locate(&mut self, span: Span) {
        if !span.is_none() {
            self.spans.push((self.instructions.len() as Address, span));
        }
    }

    pub fn mark(&mut self) -> Mark {
        self.marks.push(0);
        self.marks.len() as Mark - 1
    }

    pub fn place(&mut self, mark: Mark) {
        self.last_target = self.instructions.len();
        self.marks[mark as usize] = self.last_target as Address;
    }

    pub fn jump(&mut self, target: Mark) {
        self.emit(Instruction::Jump { target });
    }

    /// Replaces marks by addresses. Jumps only go forward, so one pass from the end skips every jump to a jump.
    fn resolve(&mut self) {
        for index in (0..self.instructions.len()).rev() {
            let mut instruction = self.instructions[index];
            if let Some(target) = instruction.target_mut() {
                *target = self.marks[*target as usize];
                if let Some(Instruction::Jump { target: further }) = self.instructions.get(*target as usize)
                    && *target as usize > index
                {
                    *target = *further;
                }
                self.instructions[index] = instruction;
            }
        }
    }
}

/// One instruction that does the work of two.
fn fuse(first: Instruction, second: Instruction) -> Option<Instruction> {
    match (first, second) {
        (Instruction::Field { to, block, index }, Instruction::Field { to: other, block: same, index: next })
            if block == same && to != block =>
        {
            Some(Instruction::FieldPair {
                to: [to, other],
                block,
                index: [index.try_into().ok()?, next.try_into().ok()?],
            })
        }
        _ => None,
    }
}

impl Compiler<'_> {
    /// Adds the current function to the program and goes back to the enclosing one. Returns what it captures.
    pub(super) fn finish(&mut self, enclosing: Builder, name: Name, arity: u8) -> (Entry, Vec<Variable>) {
        let mut code = std::mem::replace(&mut self.code, enclosing);
        if code.most_used >= MOST_REGISTERS {
            self.fault = Some(FailureKind::TooLarge("one function has more than 64,000 variables in scope at once"));
        }
        // Keeps the address after the last call within this function.
        code.emit(Instruction::Halt);
        code.resolve();
        // A call runs only some of the branches, and the more there are, the smaller that share.
        let call_cost = 2 + (4 * code.length()).isqrt().max(code.length() / 16).min(250) as u8;
        for instruction in &mut code.instructions {
            if let Instruction::Recur { cost, .. } | Instruction::TailRecur { cost, .. } = instruction {
                *cost = call_cost;
            }
        }
        let frame_size = code.most_used.min(MOST_REGISTERS) + 1;
        let start = self.machine.program.add(name, frame_size, &code.instructions, &code.spans);
        (Entry::new(start, arity, call_cost), code.captured)
    }
}
