//! The primitives behind the `Maco` module.

use super::judge::ProgramJudge;
use super::operations::{NODE_BYTES, misuse};
use super::world::{Context, Purpose, World};
use crate::code::{Code, build, matching};
use crate::diagnostic::Diagnostic;
use crate::eval::ir::Width;
use crate::eval::vm::{FailureKind, Host, Machine, Stop, Value};
use crate::syntax::ast::{Constant, ExpressionKind, Span};
use crate::syntax::literal;
use crate::types::resolution::Resolved;

/// Warnings are kept until the end, outside the machine's memory, so the limit on steps must bound their number.
const WARNING_STEPS: u64 = 100_000;

fn text(machine: &Machine, value: Value) -> Result<String, Stop> {
    Ok(String::from_utf8_lossy(machine.heap.bytes(value).ok_or_else(Stop::wrong_type)?).into_owned())
}

fn list(machine: &Machine, value: Value) -> Result<Vec<Value>, Stop> {
    machine.heap.list(value).ok_or_else(|| Stop::misuse("a list was cyclic, or was no list"))
}

fn pair(machine: &Machine, value: Value) -> Result<(Value, Value), Stop> {
    machine.heap.field(value, 0).zip(machine.heap.field(value, 1)).ok_or_else(Stop::wrong_type)
}

/// The literal for a value of the named type. A value of any other, which `Obj.magic` can bring, is refused.
fn constant(machine: &Machine, type_name: &str, value: Value) -> Result<Constant, Stop> {
    let heap = &machine.heap;
    let boxed = |wanted, suffix| {
        heap.boxed(value).filter(|(width, _)| *width == wanted).map(|(_, number)| build::integer(number, Some(suffix)))
    };
    let constant = match type_name {
        "int" => value.as_integer().map(|number| build::integer(number, None)),
        "char" => value.as_integer().and_then(|code| u8::try_from(code).ok()).map(Constant::Character),
        "int32" => boxed(Width::Int32, 'l'),
        "int64" => boxed(Width::Int64, 'L'),
        "nativeint" => boxed(Width::Native, 'n'),
        "float" => heap.float(value).map(build::float),
        "string" => heap.bytes(value).map(|bytes| Constant::String(bytes.into(), None)),
        _ => None,
    };
    constant.ok_or_else(Stop::wrong_type)
}

impl World<'_> {
    pub fn call_external(&mut self, machine: &mut Machine, name: &str, arguments: &[Value]) -> Result<Value, Stop> {
        let code = match (name, arguments) {
            (_, [value]) if let Some(type_name) = name.strip_prefix("maco_of_") => {
                // A long string counts as the nodes that would take as much memory.
                let size = 1 + machine.heap.bytes(*value).map_or(0, |bytes| bytes.len() as u64 / NODE_BYTES);
                let code = Code { size, ..build::constant(constant(machine, type_name, *value)?) };
                return self.code_value(machine, code, size);
            }
            ("maco_array", [elements]) => build::array(&self.codes(machine, &list(machine, *elements)?)?),
            (_, [subject, arms, default]) if let Some(type_name) = name.strip_prefix("maco_switch_") => {
                self.switch(machine, type_name, [*subject, *arms, *default])?
            }
            ("maco_box", [value]) => self.program.generator.boxed(&self.code(machine, *value)?),
            ("maco_genlet", [value]) => {
                let value = self.code(machine, *value)?;
                self.program.generator.floating_let(&value)
            }
            ("maco_variable", [name]) => self.program.generator.variable(text(machine, *name)?.into(), self.current),
            ("maco_let_recursive", [definitions, body]) => {
                let mut pairs = Vec::new();
                for definition in list(machine, *definitions)? {
                    let (variable, value) = pair(machine, definition)?;
                    pairs.push((self.code(machine, variable)?, self.code(machine, value)?));
                }
                let body = self.code(machine, *body)?;
                self.program.generator.let_recursive(&pairs, &body).ok_or_else(misuse)?
            }
            ("maco_run", [code]) => return self.run_code(machine, *code),
            _ if matches!(self.purpose, Purpose::Run(_)) => {
                return Err(machine.invalid_argument(format!("Maco: {} is for compile time", &name["maco_".len()..])));
            }
            _ if let Some(name) = name.strip_prefix("maco_shape_") => {
                return self.call_shape_external(machine, name, arguments);
            }
            _ => return self.inspect(machine, name, arguments),
        };
        self.code_value(machine, code, 1)
    }

    fn inspect(&mut self, machine: &mut Machine, name: &str, arguments: &[Value]) -> Result<Value, Stop> {
        match (name, arguments) {
            ("maco_literal", [code]) => {
                let value = self.literal(machine, &self.code(machine, *code)?);
                Ok(machine.heap.new_option(value))
            }
            ("maco_print", [code]) => {
                let tree = self.hoisted(&self.code(machine, *code)?.tree)?;
                let line = (self.program.describe)(self.program, &tree);
                machine.charge(line.len() as u64 * 20);
                Ok(machine.heap.new_string(line.as_bytes()))
            }
            ("maco_equal", [left, right]) => {
                let (left, right) = (self.code(machine, *left)?, self.code(machine, *right)?);
                machine.charge(left.size.min(right.size));
                let (left, right) = (self.hoisted(&left.tree)?, self.hoisted(&right.tree)?);
                Ok(Value::boolean(matching::equal(&mut ProgramJudge(self.program, Span::NONE), &left, &right)))
            }
            ("maco_here", [_]) => {
                let (file, line, column) = self.program.position(self.current);
                let numbers =
                    [line, self.current.start - column, self.current.start].map(|each| Value::integer(each.into()));
                let file = machine.heap.new_string(file.as_bytes());
                Ok(machine.heap.new_block(0, &[file, numbers[0], numbers[1], numbers[2]]))
            }
            ("maco_error", [at, message]) => {
                Err(Diagnostic::error(self.blamed(machine, *at)?, text(machine, *message)?).into())
            }
            ("maco_warning", [at, message]) => {
                let warning = Diagnostic::warning(self.blamed(machine, *at)?, text(machine, *message)?);
                if self.is_shown() && self.program.warnings.last() != Some(&warning) {
                    machine.charge(WARNING_STEPS);
                    self.program.warnings.push(warning);
                }
                Ok(Value::UNIT)
            }
            ("maco_read_file", [path]) => {
                let path = text(machine, *path)?;
                match self.read_file(path.as_bytes()) {
                    Ok(bytes) => machine.reserve(bytes.len()).map(|()| machine.heap.new_string(&bytes)),
                    Err(reason) => Err(machine.raise_with("Sys_error", format!("{path}: {reason}").as_bytes())),
                }
            }
            _ => Err(FailureKind::Forbidden(name.into()).into()),
        }
    }

    /// Where the code in an option was written, or else the splice.
    fn blamed(&self, machine: &Machine, at: Value) -> Result<Span, Stop> {
        let span =
            machine.heap.field(at, 0).map(|code| self.code(machine, code)).transpose()?.map(|code| code.tree.span);
        Ok(span.filter(|span| !self.is_library_text(*span)).unwrap_or(self.current))
    }

    fn switch(&self, machine: &Machine, type_name: &str, [subject, arms, default]: [Value; 3]) -> Result<Code, Stop> {
        let mut cases = Vec::new();
        for arm in list(machine, arms)? {
            let (keys, body) = pair(machine, arm)?;
            let keys = list(machine, keys)?
                .into_iter()
                .map(|key| constant(machine, type_name, key))
                .collect::<Result<_, _>>()?;
            cases.push((keys, self.code(machine, body)?));
        }
        Ok(build::switch(&self.code(machine, subject)?, &cases, &self.code(machine, default)?))
    }

    /// The value of an `int`, `bool`, `char`, `float` or `string` literal.
    fn literal(&self, machine: &mut Machine, code: &Code) -> Option<Value> {
        match &crate::code::bare(&code.tree).kind {
            ExpressionKind::Constant(Constant::Integer(digits, None)) => {
                literal::integer(digits, None).map(Value::integer)
            }
            ExpressionKind::Constant(Constant::Character(byte)) => Some(Value::integer((*byte).into())),
            ExpressionKind::Constant(Constant::Float(digits, None)) => {
                Some(machine.heap.new_float(literal::float(digits)?))
            }
            ExpressionKind::Constant(Constant::String(bytes, _)) => Some(machine.heap.new_string(bytes)),
            ExpressionKind::Construct(name, None) => match self.program.checker.resolution.references.get(&name.id)? {
                Resolved::Constructor(found) => found.name.parse().ok().map(Value::boolean),
                _ => None,
            },
            _ => None,
        }
    }

    fn run_code(&mut self, machine: &mut Machine, code: Value) -> Result<Value, Stop> {
        let code = self.code(machine, code)?;
        machine.charge(code.size * 200);
        let tree = self.hoisted(&code.tree)?;
        let phase = if let Purpose::Run(_) = self.purpose { 0 } else { -1 };
        let context = Context { frame: self.program.unit_frame(self.unit()), phase };
        let term = self.translate(context, |translator| translator.expression(&tree))?;
        Ok(machine.run(&term, self)?.get())
    }
}
