//! Decodes OCaml's `Marshal` format, as far as compiled interfaces use it: integers, strings and blocks.

use crate::syntax::source::Name;
use std::io::Read;

/// Why bytes cannot be decoded, as the end of a sentence.
pub type Fault = &'static str;

const CUT_SHORT: Fault = "it is cut short";
const STRING_TAG: u8 = 252;

/// The largest size that compressed data may claim.
const SIZE_LIMIT: usize = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// Saturated: an interface's meaning depends on no large number.
    Integer(i32),
    Object(u32),
}

#[derive(Clone, Copy, Debug)]
struct Object {
    tag: u8,
    /// An index into the fields, or for a string into the data.
    start: u32,
    length: u32,
}

/// One decoded value. Reading it never fails: what has the wrong shape reads as empty.
#[derive(Debug)]
pub struct Heap {
    data: Vec<u8>,
    objects: Vec<Object>,
    fields: Vec<Value>,
    pub root: Value,
}

struct Input<'a>(&'a [u8]);

impl<'a> Input<'a> {
    fn take(&mut self, length: usize) -> Result<&'a [u8], Fault> {
        let (taken, rest) = self.0.split_at_checked(length).ok_or(CUT_SHORT)?;
        self.0 = rest;
        Ok(taken)
    }

    fn unsigned(&mut self, width: usize) -> Result<usize, Fault> {
        Ok(self.take(width)?.iter().fold(0u64, |number, byte| number << 8 | u64::from(*byte)) as usize)
    }

    fn signed(&mut self, width: usize) -> Result<i32, Fault> {
        let unused = 64 - 8 * width as u32;
        let number = ((self.unsigned(width)? as u64) << unused) as i64 >> unused;
        Ok(number.clamp(i32::MIN.into(), i32::MAX.into()) as i32)
    }

    /// Seven bits to a byte, the high bit set on all bytes but the last.
    fn variable_length(&mut self) -> Result<usize, Fault> {
        let mut number = 0usize;
        loop {
            let byte = self.unsigned(1)?;
            number = number.checked_mul(128).ok_or("a size in it is out of range")? | (byte & 0x7F);
            if byte < 0x80 {
                return Ok(number);
            }
        }
    }
}

/// Decodes the value at the start of `bytes`, and gives the bytes after it.
pub fn decode(bytes: &[u8]) -> Result<(Heap, &[u8]), Fault> {
    let mut input = Input(bytes);
    let magic = input.unsigned(4)?;
    let data = match magic {
        0x8495_A6BE => {
            let length = input.unsigned(4)?;
            input.take(12)?;
            input.take(length)?.to_vec()
        }
        0x8495_A6BD => {
            let header_length = input.unsigned(1)? & 0x3F;
            let mut header = Input(input.take(header_length.checked_sub(5).ok_or(CUT_SHORT)?)?);
            let (stored_length, length) = (header.variable_length()?, header.variable_length()?);
            decompress(input.take(stored_length)?, length)?
        }
        _ => return Err("it does not hold OCaml data"),
    };
    let mut heap = Heap { data: Vec::new(), objects: Vec::new(), fields: Vec::new(), root: Value::Integer(0) };
    heap.fill(&data, magic == 0x8495_A6BD)?;
    heap.data = data;
    Ok((heap, input.0))
}

fn decompress(stored: &[u8], length: usize) -> Result<Vec<u8>, Fault> {
    const FAULT: Fault = "its compressed data cannot be read";
    let decoder = ruzstd::decoding::StreamingDecoder::new(stored).map_err(|_| FAULT)?;
    let mut data = Vec::new();
    decoder.take(length.min(SIZE_LIMIT) as u64).read_to_end(&mut data).map_err(|_| FAULT)?;
    if data.len() == length { Ok(data) } else { Err(FAULT) }
}

enum Code {
    Integer(i32),
    Shared(usize),
    Text(usize),
    Block { tag: u8, length: usize },
}

fn code(input: &mut Input) -> Result<Code, Fault> {
    let byte = input.unsigned(1)?;
    Ok(match byte {
        0x80.. => Code::Block { tag: (byte & 0xF) as u8, length: (byte >> 4) & 7 },
        0x40.. => Code::Integer((byte & 0x3F) as i32),
        0x20.. => Code::Text(byte & 0x1F),
        0..=3 => Code::Integer(input.signed(1 << byte)?),
        4..=6 => Code::Shared(input.unsigned(1 << (byte - 4))?),
        8 => input.unsigned(4).map(|header| Code::Block { tag: header as u8, length: header >> 10 })?,
        9 => Code::Text(input.unsigned(1)?),
        10 => Code::Text(input.unsigned(4)?),
        _ => return Err("it holds a kind of value that no interface has"),
    })
}

impl Heap {
    /// Compressed data numbers a shared object from the first one, and other data from the latest.
    fn fill(&mut self, data: &[u8], has_absolute_references: bool) -> Result<(), Fault> {
        let mut input = Input(data);
        self.objects.reserve(data.len() / 8);
        self.fields.reserve(data.len() / 2);
        self.fields.push(Value::Integer(0));
        // The fields that are still to be read, innermost last.
        let mut pending = Vec::new();
        pending.push(0..1);
        while let Some(slots) = pending.last_mut() {
            let slot = slots.start;
            slots.start += 1;
            if slots.start == slots.end {
                pending.pop();
            }
            let fresh = Value::Object(self.objects.len() as u32);
            self.fields[slot] = match code(&mut input)? {
                Code::Integer(number) => Value::Integer(number),
                Code::Block { length: 0, .. } => Value::Integer(0),
                Code::Shared(offset) => {
                    let count = self.objects.len();
                    let index = if has_absolute_references { offset } else { count.wrapping_sub(offset) };
                    (index < count).then_some(Value::Object(index as u32)).ok_or("it refers to data that it lacks")?
                }
                Code::Text(length) => {
                    let start = (data.len() - input.0.len()) as u32;
                    input.take(length)?;
                    self.objects.push(Object { tag: STRING_TAG, start, length: length as u32 });
                    fresh
                }
                Code::Block { tag, length } => {
                    // Each field takes a byte at least, which bounds the memory that a false length can claim.
                    let start = self.fields.len();
                    if start + length > data.len() || tag == STRING_TAG {
                        return Err(CUT_SHORT);
                    }
                    self.fields.resize(start + length, Value::Integer(0));
                    self.objects.push(Object { tag, start: start as u32, length: length as u32 });
                    pending.push(start..start + length);
                    fresh
                }
            };
        }
        self.root = self.fields[0];
        Ok(())
    }

    fn object(&self, value: Value) -> Option<Object> {
        match value {
            Value::Object(index) => self.objects.get(index as usize).copied(),
            Value::Integer(_) => None,
        }
    }

    /// The tag and the fields of a block. Anything else has no fields.
    pub fn block(&self, value: Value) -> (u8, &[Value]) {
        match self.object(value) {
            Some(Object { tag, start, length }) if tag != STRING_TAG => {
                (tag, &self.fields[start as usize..][..length as usize])
            }
            _ => (0, &[]),
        }
    }

    pub fn fields(&self, value: Value) -> &[Value] {
        self.block(value).1
    }

    pub fn field(&self, value: Value, index: usize) -> Value {
        self.fields(value).get(index).copied().unwrap_or(Value::Integer(0))
    }

    /// The content of a `Some`.
    pub fn option(&self, value: Value) -> Option<Value> {
        self.fields(value).first().copied()
    }

    pub fn list(&self, mut value: Value) -> impl Iterator<Item = Value> {
        let cells = std::iter::from_fn(move || {
            let &[head, tail] = self.fields(value) else { return None };
            value = tail;
            Some(head)
        });
        cells.take(self.objects.len())
    }

    /// The nodes of a `Set` or a `Map`, each without its subtrees and height: the key, then any value.
    pub fn tree(&self, root: Value) -> Vec<&[Value]> {
        let mut entries = Vec::new();
        let mut pending = vec![root];
        while let Some(node) = pending.pop().filter(|_| entries.len() < self.objects.len()) {
            if let [left, entry @ .., right, _] = self.fields(node) {
                entries.push(entry);
                pending.extend([*left, *right]);
            }
        }
        entries
    }

    pub fn bytes(&self, value: Value) -> &[u8] {
        match self.object(value) {
            Some(Object { tag: STRING_TAG, start, length }) => &self.data[start as usize..][..length as usize],
            _ => &[],
        }
    }

    pub fn name(&self, value: Value) -> Name {
        crate::syntax::decode_name(self.bytes(value))
    }
}

impl Value {
    /// Whether this is the constant constructor at this position; `true` is at position 1.
    pub fn is(self, position: i32) -> bool {
        self == Value::Integer(position)
    }
}
