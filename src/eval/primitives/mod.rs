//! OCaml's primitives, by their usual names, but for those that the machine has instructions for.

mod blocks;
mod channels;
mod floats;
mod integers;
mod strings;
mod system;

pub use floats::float_literal;

pub(super) use floats::float_function;

use super::ir::Width;
use super::vm::{Heap, Host, Machine, Stop, Value};

pub(super) const MOST_ARGUMENTS: usize = 6;

type Outcome = Result<Value, Stop>;

pub(super) type Native = fn(&mut Call) -> Outcome;

pub(super) fn find(name: &str) -> Option<Native> {
    let tables = [blocks::find, strings::find, integers::find, floats::find, channels::find, system::find];
    tables.iter().find_map(|find| find(name))
}

/// What primitives keep between calls.
#[derive(Default)]
pub(super) struct State {
    channels: channels::Channels,
}

/// A primitive's view of its call. Missing arguments are `()`, so a wrong arity is an ordinary type error.
pub(super) struct Call<'a> {
    pub machine: &'a mut Machine,
    pub host: &'a mut dyn Host,
    pub arguments: [Value; MOST_ARGUMENTS],
}

impl Call<'_> {
    fn heap(&mut self) -> &mut Heap {
        &mut self.machine.heap
    }

    fn integer(&self, index: usize) -> i64 {
        self.arguments[index].number()
    }

    /// An offset or a length. A negative one comes out too large for anything.
    fn size(&self, index: usize) -> usize {
        self.integer(index) as usize
    }

    fn bytes(&self, index: usize) -> Result<&[u8], Stop> {
        self.machine.heap.bytes(self.arguments[index]).ok_or_else(Stop::wrong_type)
    }

    fn float(&self, index: usize) -> Result<f64, Stop> {
        self.machine.heap.float(self.arguments[index]).ok_or_else(Stop::wrong_type)
    }

    fn boxed(&self, index: usize) -> Result<(Width, i64), Stop> {
        self.machine.heap.boxed(self.arguments[index]).ok_or_else(Stop::wrong_type)
    }

    /// The part of a string that the next two arguments select, as an offset and a length.
    fn slice_mut(&mut self, index: usize) -> Result<&mut [u8], Stop> {
        let (start, length) = (self.size(index + 1), self.size(index + 2));
        self.machine.charge(length.min(1 << 40) as u64 / 16);
        let bytes = self.machine.heap.bytes_mut(self.arguments[index]).ok_or_else(Stop::wrong_type)?;
        bytes.get_mut(start..).and_then(|rest| rest.get_mut(..length)).ok_or_else(Stop::out_of_bounds)
    }

    fn new_string(&mut self, bytes: impl AsRef<[u8]>) -> Outcome {
        self.machine.reserve(bytes.as_ref().len())?;
        Ok(self.heap().new_string(bytes.as_ref()))
    }

    fn new_float(&mut self, number: f64) -> Outcome {
        Ok(self.heap().new_float(number))
    }

    fn new_boxed(&mut self, width: Width, number: i64) -> Outcome {
        Ok(self.heap().new_boxed(width, number))
    }

    fn new_tuple(&mut self, fields: &[Value]) -> Outcome {
        Ok(self.heap().new_block(0, fields))
    }

    fn new_strings(&mut self, strings: &[Vec<u8>]) -> Outcome {
        let strings: Vec<Value> = strings.iter().map(|string| self.heap().new_string(string)).collect();
        self.new_tuple(&strings)
    }
}

fn integer(number: i64) -> Outcome {
    Ok(Value::integer(number))
}

fn boolean(truth: bool) -> Outcome {
    Ok(Value::boolean(truth))
}

fn unit(_: &mut Call) -> Outcome {
    Ok(Value::UNIT)
}

/// The result of an unchecked access.
fn in_bounds(access: Option<()>) -> Outcome {
    access.map(|()| Value::UNIT).ok_or_else(Stop::out_of_bounds)
}

/// The parts of a C conversion such as `%-08.3f`.
#[derive(Default)]
struct Conversion {
    left: bool,
    zeroes: bool,
    alternate: bool,
    /// What precedes a number that is not negative.
    plus: &'static str,
    width: usize,
    precision: Option<usize>,
    letter: u8,
}

impl Conversion {
    /// Reads the first argument, and makes sure that there is room for the result.
    fn of(call: &mut Call) -> Result<Conversion, Stop> {
        let mut conversion = Conversion::default();
        for &byte in call.bytes(0)? {
            match byte {
                b'-' => conversion.left = true,
                b'#' => conversion.alternate = true,
                b'+' => conversion.plus = "+",
                b' ' if conversion.plus.is_empty() => conversion.plus = " ",
                b'0' if conversion.width == 0 && conversion.precision.is_none() => conversion.zeroes = true,
                b'.' => conversion.precision = Some(0),
                b'0'..=b'9' => {
                    let number = conversion.precision.as_mut().unwrap_or(&mut conversion.width);
                    *number = number.saturating_mul(10).saturating_add((byte - b'0').into());
                }
                _ => conversion.letter = byte,
            }
        }
        call.machine.reserve(conversion.width.max(conversion.precision.unwrap_or(0)))?;
        call.machine.charge(40);
        Ok(conversion)
    }

    fn pad(&self, prefix: &str, digits: String) -> String {
        let padding = self.width.saturating_sub(prefix.len() + digits.len());
        match (self.left, self.zeroes) {
            _ if padding == 0 && prefix.is_empty() => digits,
            (true, _) => [prefix, &digits, &" ".repeat(padding)].concat(),
            (false, true) => [prefix, &"0".repeat(padding), &digits].concat(),
            (false, false) => [&" ".repeat(padding), prefix, &digits].concat(),
        }
    }
}
