//! Functions, closures and calls.

use super::builder::START;
use super::{Builder, Compiler, Destination, Location};
use crate::eval::ir::{Function, Term, Variable};
use crate::eval::vm::instruction::{CLOSURE, Entry, FIRST_ARGUMENT, Instruction, Register};
use crate::syntax::source::Span;

/// The most parameters of a closure and arguments of a call; more are curried.
const LARGEST_ARITY: usize = u8::MAX as usize;

/// How many arguments a call instruction copies itself.
const INLINE: usize = 4;

impl Compiler<'_> {
    /// Compiles a function, in which `itself` is the running closure. Returns what it captures.
    pub(super) fn function(&mut self, function: &Function, itself: Option<Variable>) -> (Entry, Vec<Variable>) {
        let (parameters, rest) = function.parameters.split_at(function.parameters.len().min(LARGEST_ARITY));
        let inner = Builder::new(self.code.depth + 1, parameters.len());
        let enclosing = std::mem::replace(&mut self.code, inner);
        let outer_binding = itself.and_then(|variable| Some((variable, *self.variables.get(&variable)?)));
        for (variable, register) in
            itself.zip(Some(CLOSURE)).into_iter().chain(parameters.iter().copied().zip(FIRST_ARGUMENT..))
        {
            self.bind(variable, register);
        }
        if rest.is_empty() {
            self.term(&function.body, Destination::Return);
        } else {
            // The copy's blocks are known by addresses that will be used again.
            let known = std::mem::take(&mut self.variable_blocks);
            self.term(
                &Term::function(function.name.clone(), rest.to_vec(), function.body.clone()),
                Destination::Return,
            );
            self.variable_blocks = known;
        }
        self.variables.extend(outer_binding);
        self.finish(enclosing, function.name.clone(), parameters.len().max(1) as u8)
    }

    pub(super) fn closure(&mut self, entry: Entry, captured: &[Variable], destination: Destination) {
        if captured.is_empty() {
            let closure = self.machine.heap.new_closure(entry, &[]);
            return self.load(closure, destination);
        }
        let free = self.code.used;
        let first = self.code.free();
        for variable in captured {
            let register = self.code.allocate();
            self.variable(*variable, Destination::Register(register));
        }
        self.code.used = free;
        self.produce(destination, |to| Instruction::Closure { to, first, count: captured.len() as u16, entry });
    }

    /// Binds a function that may call itself. One that captures nothing is a constant, which others need not capture.
    pub(super) fn named_function(&mut self, variable: Variable, function: &Function) {
        let (entry, captured) = self.function(function, Some(variable));
        if captured.is_empty() {
            let closure = self.machine.heap.new_closure(entry, &[]);
            self.variables.insert(variable, Location::Global(self.machine.program.add_global(closure)));
        } else {
            self.closure(entry, &captured, Destination::Register(self.code.free()));
            let register = self.code.allocate();
            self.bind(variable, register);
        }
    }

    pub(super) fn recursive_functions(&mut self, functions: &[(Variable, Function)]) {
        if let [(variable, function)] = functions {
            return self.named_function(*variable, function);
        }
        let registers: Vec<Register> = functions.iter().map(|_| self.code.allocate()).collect();
        for ((variable, _), register) in functions.iter().zip(&registers) {
            self.bind(*variable, *register);
        }
        // A closure first captures whatever the registers of later ones hold, and is corrected once those exist.
        let mut corrections = Vec::new();
        for ((variable, function), closure) in functions.iter().zip(registers) {
            let (entry, captured) = self.function(function, Some(*variable));
            self.closure(entry, &captured, Destination::Register(closure));
            for (variable, index) in captured.iter().zip(1..) {
                if let Some(from) = self.local(*variable).filter(|from| *from > closure) {
                    corrections.push(Instruction::SetCaptured { closure, index, from });
                }
            }
        }
        corrections.into_iter().for_each(|correction| self.code.emit(correction));
    }

    pub(super) fn apply(&mut self, function: &Term, arguments: &[Term], span: Span, destination: Destination) {
        self.call(arguments, span, destination, &mut |compiler| compiler.operand(function));
    }

    /// `callee` emits the code for the function, which runs after that of the arguments.
    pub(super) fn call(
        &mut self,
        arguments: &[Term],
        span: Span,
        destination: Destination,
        callee: &mut dyn FnMut(&mut Self) -> Register,
    ) {
        let count = arguments.len();
        if count == 0 {
            let function = callee(self);
            return self.deliver(function, destination);
        }
        if count > LARGEST_ARITY {
            let (earlier, last) = arguments.split_at(count - LARGEST_ARITY);
            return self.call(last, span, destination, &mut |compiler| {
                let (used, result) = (compiler.code.used, compiler.code.free());
                compiler.call(earlier, span, Destination::Register(result), callee);
                compiler.code.used = used;
                compiler.code.allocate()
            });
        }
        let (frame, tail) = (self.code.free(), destination == Destination::Return);
        let registers: [Register; INLINE] = if count <= INLINE {
            self.operands(arguments)
        } else {
            // A tail call moves the later arguments down, which must not overwrite the first ones.
            self.code.allocate_many(if tail { count } else { FIRST_ARGUMENT.into() });
            let first = self.consecutive(arguments);
            std::array::from_fn(|index| first + index as Register)
        };
        let mut function = callee(self);
        if tail && count > INLINE {
            if function != CLOSURE {
                let copy = self.code.allocate();
                self.deliver(function, Destination::Register(copy));
                function = copy;
            }
            for index in INLINE as Register..count as Register {
                self.code.emit(Instruction::Move { to: FIRST_ARGUMENT + index, from: registers[0] + index });
            }
        }
        self.code.locate(span);
        let recurs = function == CLOSURE && count == self.code.arity;
        let ([first, second, third, _], count) = (registers, count as u8);
        if tail {
            return self.code.emit(match count {
                _ if recurs => Instruction::TailRecur { arguments: registers, target: START, cost: 0 },
                1 => Instruction::TailCall1 { function, arguments: [first] },
                2 => Instruction::TailCall2 { function, arguments: [first, second] },
                _ => Instruction::TailCall { function, count, arguments: registers },
            });
        }
        self.produce(destination, |to| match count {
            1..=3 if recurs => {
                Instruction::Recur { to, frame, arguments: [first, second, third], target: START, cost: 0 }
            }
            1 => Instruction::Call1 { to, frame, function, arguments: [first] },
            2 => Instruction::Call2 { to, frame, function, arguments: [first, second] },
            _ => Instruction::Call { to, frame, function, count, arguments: registers },
        });
    }
}
