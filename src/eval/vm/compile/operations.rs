//! Primitives: those that have instructions of their own, and calls of the rest.

use super::{Compiler, Destination};
use crate::eval::ir::{Primitive, Term};
use crate::eval::primitives;
use crate::eval::vm::instruction::{Entry, Instruction, Operands, PACKED, Register};
use crate::eval::vm::{Value, modules::NO_SHAPE};
use crate::syntax::source::{Name, Span};

/// Larger blocks are filled a field at a time, to spare registers.
const LARGEST_DIRECT_BLOCK: usize = 128;

/// Looks through the primitives that return their argument.
pub(super) fn transparent(mut term: &Term) -> &Term {
    while let Term::Primitive(Primitive::External(name), arguments, _) = term
        && let ("%identity" | "%bytes_to_string" | "%bytes_of_string", [argument]) = (name.as_str(), &arguments[..])
    {
        term = argument;
    }
    term
}

fn binary_instruction(name: &str) -> Option<fn(Operands) -> Instruction> {
    Some(match name {
        "%addint" => Instruction::Add,
        "%subint" => Instruction::Subtract,
        "%mulint" => Instruction::Multiply,
        "%divint" => Instruction::Divide,
        "%modint" => Instruction::Remainder,
        "%andint" => Instruction::And,
        "%orint" => Instruction::Or,
        "%xorint" => Instruction::Xor,
        "%lslint" => Instruction::ShiftLeft,
        "%lsrint" => Instruction::ShiftRight,
        "%asrint" => Instruction::ShiftRightSigned,
        "%addfloat" => Instruction::FloatAdd,
        "%subfloat" => Instruction::FloatSubtract,
        "%mulfloat" => Instruction::FloatMultiply,
        "%divfloat" => Instruction::FloatDivide,
        "%compare"
        | "caml_compare"
        | "caml_int_compare"
        | "caml_float_compare"
        | "caml_string_compare"
        | "caml_bytes_compare"
        | "caml_int32_compare"
        | "caml_int64_compare"
        | "caml_nativeint_compare" => Instruction::Compare,
        _ => return None,
    })
}

/// For a primitive that reads or writes one element: whether of a string, and whether the index is checked.
fn element_access(name: &str) -> Option<(bool, bool)> {
    Some(match name.strip_suffix("_get").or(name.strip_suffix("_set")).unwrap_or(name) {
        "%array_safe" | "%floatarray_safe" | "caml_array" | "caml_floatarray" => (false, true),
        "%array_unsafe" | "%floatarray_unsafe" | "%obj_field" | "%obj_set_field" => (false, false),
        "%string_safe" | "%bytes_safe" => (true, true),
        "%string_unsafe" | "%bytes_unsafe" => (true, false),
        _ => return None,
    })
}

impl Compiler<'_> {
    pub(super) fn primitive(
        &mut self,
        primitive: &Primitive,
        arguments: &[Term],
        span: Span,
        destination: Destination,
    ) {
        match primitive {
            Primitive::Block { tag, .. } => self.block(*tag, arguments, destination),
            Primitive::Field(index) => {
                let [block] = self.operands(arguments);
                self.produce(destination, |to| Instruction::Field { to, block, index: *index })
            }
            Primitive::SetField(index) => {
                let [block, from] = self.operands(arguments);
                self.perform(Instruction::SetField { block, index: *index, from }, destination)
            }
            Primitive::External(name) => self.external(name, arguments, span, destination),
            Primitive::Host(number) => {
                let (first, count) = self.host_arguments(arguments);
                self.code.locate(span);
                self.produce(destination, |to| Instruction::Host { to, first, count, number: *number })
            }
            Primitive::Module(keys) => {
                let table = self.push_block(arguments);
                let shape = self.machine.shapes.with_keys(keys.iter());
                self.module(shape, table, destination)
            }
            Primitive::Member(key) => {
                let ([module], key) = (self.operands(arguments), self.machine.shapes.number(key));
                self.code.locate(span);
                self.produce(destination, |to| Instruction::Member { to, module, key, shape: NO_SHAPE, index: 0 })
            }
            Primitive::Exception(name) => {
                let constructor = self.machine.exception(name);
                self.load(constructor, destination)
            }
        }
    }

    /// Emits an instruction whose result is `()`.
    fn perform(&mut self, instruction: Instruction, destination: Destination) {
        self.code.emit(instruction);
        self.load(Value::UNIT, destination);
    }

    fn module(&mut self, shape: Value, table: Register, destination: Destination) {
        let fields = [self.push(&Term::Integer(shape.number())), table];
        self.produce(destination, |to| Instruction::Block2 { to, tag: 0, fields })
    }

    fn host_arguments(&mut self, arguments: &[Term]) -> (Register, u16) {
        if arguments.len() > LARGEST_DIRECT_BLOCK {
            (self.push_block(arguments), PACKED)
        } else {
            (self.consecutive(arguments), arguments.len() as u16)
        }
    }

    fn push_block(&mut self, fields: &[Term]) -> Register {
        let used = self.code.used;
        self.block(0, fields, Destination::Register(self.code.free()));
        self.code.used = used;
        self.code.allocate()
    }

    fn block(&mut self, tag: u8, terms: &[Term], destination: Destination) {
        macro_rules! small {
            ($instruction:ident) => {{
                let fields = self.operands(terms);
                self.produce(destination, |to| Instruction::$instruction { to, tag, fields })
            }};
        }
        match terms.len() {
            0 => {
                let empty = self.machine.heap.new_block(tag, &[]);
                self.load(empty, destination)
            }
            1 => small!(Block1),
            2 => small!(Block2),
            3 => small!(Block3),
            4 => small!(Block4),
            5 => small!(Block5),
            count if count <= LARGEST_DIRECT_BLOCK => {
                let first = self.consecutive(terms);
                self.produce(destination, |to| Instruction::Block { to, tag, first, count: count as u16 })
            }
            size => {
                let block = self.code.allocate();
                self.code.emit(Instruction::BlankBlock { to: block, tag, size: size as u32 });
                for (index, term) in terms.iter().enumerate().rev() {
                    let used = self.code.used;
                    let from = self.operand(term);
                    self.code.emit(Instruction::SetField { block, index: index as u32, from });
                    self.code.used = used;
                }
                self.deliver(block, destination)
            }
        }
    }

    fn add_immediate(&mut self, term: &Term, right: i64, destination: Destination) {
        let left = self.operand(term);
        self.produce(destination, |to| Instruction::AddImmediate { to, left, right })
    }

    fn unary(&mut self, term: &Term, destination: Destination, make: impl FnOnce(Register, Register) -> Instruction) {
        let from = self.operand(term);
        self.produce(destination, |to| make(to, from))
    }

    /// Calls one of the machine's own routines.
    fn routine(&mut self, entry: Entry, arguments: &[Term], span: Span, destination: Destination) {
        self.call(arguments, span, destination, &mut |compiler| {
            compiler.closure(entry, &[], Destination::Register(compiler.code.free()));
            compiler.code.allocate()
        })
    }

    fn external(&mut self, name: &Name, arguments: &[Term], span: Span, destination: Destination) {
        match (name.as_str(), arguments) {
            ("%identity" | "%bytes_to_string" | "%bytes_of_string", [value]) => self.term(value, destination),
            ("%opaque", [value]) => {
                let from = self.operand(value);
                self.deliver(from, destination)
            }
            ("%ignore", [value]) => {
                self.term(value, Destination::Discard);
                self.load(Value::UNIT, destination)
            }
            ("%apply", [function, _]) => self.apply(function, &arguments[1..], span, destination),
            ("%revapply", [_, function]) => self.apply(function, &arguments[..1], span, destination),
            ("%raise" | "%raise_notrace" | "%reraise", [exception]) | ("%raise_with_backtrace", [exception, _]) => {
                let from = self.operand(exception);
                self.code.locate(span);
                self.code.emit(Instruction::Raise { from, again: name == "%reraise" || arguments.len() == 2 })
            }
            ("%field0" | "%atomic_load", [_]) => self.primitive(&Primitive::Field(0), arguments, span, destination),
            ("%field1", [_]) => self.primitive(&Primitive::Field(1), arguments, span, destination),
            ("%setfield0", [_, _]) => self.primitive(&Primitive::SetField(0), arguments, span, destination),
            ("%makemutable" | "%makeblock", [_]) => self.block(0, arguments, destination),
            ("%incr" | "%decr", [reference]) => {
                let (block, by) = (self.operand(reference), if name == "%incr" { 1 } else { -1 });
                self.perform(Instruction::Increment { block, by }, destination)
            }
            ("%succint", [value]) => self.add_immediate(value, 1, destination),
            ("%predint", [value]) => self.add_immediate(value, -1, destination),
            ("%addint", [value, Term::Integer(number)] | [Term::Integer(number), value]) => {
                self.add_immediate(value, *number, destination)
            }
            ("%subint", [value, Term::Integer(number)]) => {
                self.add_immediate(value, number.wrapping_neg(), destination)
            }
            ("%negint", [value]) => {
                let (right, left) = (self.operand(value), self.push(&Term::Integer(0)));
                self.produce(destination, |to| Instruction::Subtract(Operands { to, left, right }))
            }
            ("%floatofint", [value]) => {
                self.unary(value, destination, |to, from| Instruction::FloatOfInteger { to, from })
            }
            ("%array_length" | "%floatarray_length" | "%obj_size", [array]) => {
                self.unary(array, destination, |to, array| Instruction::Length { to, array })
            }
            ("%string_length" | "%bytes_length", [string]) => {
                self.unary(string, destination, |to, string| Instruction::StringLength { to, string })
            }
            ("%handle", _) => self.routine(self.machine.fibers.handle, arguments, span, destination),
            ("%resume_under", _) => self.routine(self.machine.fibers.resume, arguments, span, destination),
            ("%suspend", _) => self.routine(self.machine.fibers.perform, arguments, span, destination),
            ("%computed_module", [function]) => {
                let (table, shape) = (self.operand(function), self.machine.shapes.computed());
                self.module(shape, table, destination)
            }
            (name, [_, _]) if let Some(instruction) = binary_instruction(name) => {
                let [left, right] = self.operands(arguments);
                self.code.locate(span);
                self.produce(destination, |to| instruction(Operands { to, left, right }))
            }
            (name, [_, _]) if let Some((bytes, checked)) = element_access(name) => {
                let [array, index] = self.operands(arguments);
                self.code.locate(span);
                self.produce(destination, |to| match bytes {
                    true => Instruction::Byte { to, string: array, index, checked },
                    false => Instruction::Element { to, array, index, checked },
                })
            }
            (name, [_, _, _]) if let Some((bytes, checked)) = element_access(name) => {
                let [array, index, from] = self.operands(arguments);
                self.code.locate(span);
                let instruction = match bytes {
                    true => Instruction::SetByte { string: array, index, from, checked },
                    false => Instruction::SetElement { array, index, from, checked },
                };
                self.perform(instruction, destination)
            }
            (name, [value]) if let Some(function) = primitives::float_function(name) => {
                self.unary(value, destination, |to, from| Instruction::FloatFunction { to, from, function })
            }
            _ => self.call_external(name, arguments, span, destination),
        }
    }

    fn call_external(&mut self, name: &Name, arguments: &[Term], span: Span, destination: Destination) {
        let (first, count) = self.host_arguments(arguments);
        self.code.locate(span);
        match primitives::find(name).filter(|_| arguments.len() <= primitives::MOST_ARGUMENTS) {
            Some(function) => {
                self.produce(destination, |to| Instruction::Native { to, first, count: count as u8, function })
            }
            None => {
                let names = &mut self.machine.program.names;
                names.push(name.clone());
                let name = names.len() as u32 - 1;
                self.produce(destination, |to| Instruction::Named { to, first, count, name })
            }
        }
    }
}
