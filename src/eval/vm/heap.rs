//! Blocks in one growing array of words. Allocation never collects, so values stay put between runs.

use super::Value;
use crate::eval::ir::Width;
use std::{any::Any, rc::Rc};

/// OCaml's tags for the blocks that are not constructors.
pub mod tag {
    pub const FORCING: u8 = 244;
    pub const CONTINUATION: u8 = 245;
    pub const LAZY: u8 = 246;
    pub const CLOSURE: u8 = 247;
    pub const OBJECT: u8 = 248;
    /// Marks a block that the collector has moved.
    pub const MOVED: u8 = 249;
    pub const FORWARD: u8 = 250;
    /// A foreign value. From here on, blocks hold raw data.
    pub const ABSTRACT: u8 = 251;
    pub const STRING: u8 = 252;
    pub const FLOAT: u8 = 253;
    /// A boxed integer.
    pub const CUSTOM: u8 = 255;
}

/// Bytes, so that a string can be viewed in place.
pub(super) type Word = [u8; 8];

/// The first word of a block: 32 bits count the fields that programs may touch, 8 give the tag, and 24 count the
/// hidden words. No block has both kinds, so a field access needs no look at the tag. A string's one hidden word is
/// its length, and its bytes follow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Header(pub u64);

impl Header {
    const FLOAT: Header = Header::hidden(tag::FLOAT, 1);
    const STRING: Header = Header::hidden(tag::STRING, 1);

    #[inline(always)]
    pub const fn visible(tag: u8, size: usize) -> Header {
        Header((tag as u64) << 32 | size as u64)
    }

    #[inline(always)]
    pub const fn hidden(tag: u8, size: usize) -> Header {
        Header((size as u64) << 40 | (tag as u64) << 32)
    }

    #[inline(always)]
    pub const fn tag(self) -> u8 {
        (self.0 >> 32) as u8
    }

    #[inline(always)]
    pub const fn size(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline(always)]
    pub const fn hidden_size(self) -> usize {
        (self.0 >> 40) as usize
    }
}

pub(super) struct Foreign {
    pub place: usize,
    pub words: usize,
    pub value: Rc<dyn Any>,
}

pub struct Heap {
    pub(super) words: Vec<Word>,
    /// The space that the next collection copies into.
    pub(super) spare: Vec<Word>,
    pub(super) foreigns: Vec<Foreign>,
    pub(super) foreign_words: usize,
}

impl Heap {
    /// The empty array. It never moves, and it is what a word of zeroes means.
    pub const EMPTY: Value = Value::at(0);

    pub(super) fn new() -> Heap {
        Heap { words: vec![[0; 8]], spare: Vec::new(), foreigns: Vec::new(), foreign_words: 0 }
    }

    /// Words in use, live or not.
    #[inline]
    pub(super) fn used(&self) -> usize {
        self.words.len() + self.foreign_words
    }

    #[inline(always)]
    pub(super) fn word(&self, place: usize) -> Option<u64> {
        self.words.get(place).map(|word| u64::from_ne_bytes(*word))
    }

    #[inline(always)]
    pub(super) fn header(&self, value: Value) -> Option<Header> {
        self.word(value.place()).map(Header)
    }

    #[inline(always)]
    pub fn tag(&self, value: Value) -> Option<u8> {
        self.header(value).map(Header::tag)
    }

    /// The number of fields; 0 for anything that has none to show.
    #[inline(always)]
    pub fn size(&self, value: Value) -> usize {
        self.header(value).map_or(0, Header::size)
    }

    #[inline(always)]
    pub fn field(&self, value: Value, index: usize) -> Option<Value> {
        if index < self.header(value)?.size() { self.word(value.place() + 1 + index).map(Value) } else { None }
    }

    #[inline(always)]
    pub fn set_field(&mut self, value: Value, index: usize, new: Value) -> Option<()> {
        if index >= self.header(value)?.size() {
            return None;
        }
        self.set_hidden(value, index, new)
    }

    /// A word of a block whose tag and size the caller knows.
    #[inline(always)]
    pub(super) fn hidden(&self, value: Value, index: usize) -> Option<Value> {
        self.word(value.place() + 1 + index).map(Value)
    }

    #[inline(always)]
    pub(super) fn set_hidden(&mut self, value: Value, index: usize, new: Value) -> Option<()> {
        *self.words.get_mut(value.place() + 1 + index)? = new.0.to_ne_bytes();
        Some(())
    }

    pub fn fields(&self, value: Value) -> Vec<Value> {
        (0..self.size(value)).filter_map(|index| self.field(value, index)).collect()
    }

    /// Retags a block that has fields, with a tag that such a block may have.
    pub fn set_tag(&mut self, value: Value, new: u8) -> Option<()> {
        let header = self.header(value).filter(|header| header.size() > 0 && Heap::has_fields(new))?;
        self.words[value.place()] = Header::visible(new, header.size()).0.to_ne_bytes();
        Some(())
    }

    pub fn has_fields(tag: u8) -> bool {
        tag <= tag::FORCING || matches!(tag, tag::LAZY | tag::OBJECT | tag::FORWARD)
    }

    /// Copies fields between blocks, which may overlap.
    pub fn copy_fields(&mut self, from: Value, start: usize, to: Value, at: usize, count: usize) -> Option<()> {
        if start.checked_add(count)? > self.header(from)?.size() || at.checked_add(count)? > self.header(to)?.size() {
            return None;
        }
        let first = from.place() + 1 + start;
        self.words.copy_within(first..first + count, to.place() + 1 + at);
        Some(())
    }

    /// Where a string's bytes are, counted in bytes.
    #[inline(always)]
    fn extent(&self, value: Value) -> Option<std::ops::Range<usize>> {
        if self.header(value)? != Header::STRING {
            return None;
        }
        let start = (value.place() + 2) * 8;
        Some(start..start + self.word(value.place() + 1)? as usize)
    }

    #[inline(always)]
    pub fn bytes(&self, value: Value) -> Option<&[u8]> {
        self.words.as_flattened().get(self.extent(value)?)
    }

    #[inline(always)]
    pub fn bytes_mut(&mut self, value: Value) -> Option<&mut [u8]> {
        let extent = self.extent(value)?;
        self.words.as_flattened_mut().get_mut(extent)
    }

    /// Copies bytes between strings, which may overlap.
    pub fn copy_bytes(&mut self, from: Value, start: usize, to: Value, at: usize, count: usize) -> Option<()> {
        let (from, to) = (self.extent(from)?, self.extent(to)?);
        if start.checked_add(count)? > from.len() || at.checked_add(count)? > to.len() {
            return None;
        }
        self.words.as_flattened_mut().copy_within(from.start + start..from.start + start + count, to.start + at);
        Some(())
    }

    #[inline(always)]
    pub fn float(&self, value: Value) -> Option<f64> {
        if self.header(value)? == Header::FLOAT { self.word(value.place() + 1).map(f64::from_bits) } else { None }
    }

    pub fn boxed(&self, value: Value) -> Option<(Width, i64)> {
        if self.tag(value)? != tag::CUSTOM {
            return None;
        }
        let width = *[Width::Int32, Width::Int64, Width::Native].get(self.word(value.place() + 1)? as usize)?;
        Some((width, self.word(value.place() + 2)? as i64))
    }

    pub fn foreign(&self, value: Value) -> Option<&Rc<dyn Any>> {
        if self.tag(value)? != tag::ABSTRACT {
            return None;
        }
        self.foreigns.get(self.word(value.place() + 1)? as usize).map(|foreign| &foreign.value)
    }

    /// The elements of a list that is not cyclic.
    pub fn list(&self, mut value: Value) -> Option<Vec<Value>> {
        let mut elements = Vec::new();
        while !value.is_integer() {
            if elements.len() > self.words.len() / 3 {
                return None;
            }
            elements.push(self.field(value, 0)?);
            value = self.field(value, 1)?;
        }
        Some(elements)
    }

    /// Appends a header and its words.
    #[inline(always)]
    pub(super) fn push<const SIZE: usize>(&mut self, words: [u64; SIZE]) -> Value {
        let value = Value::at(self.words.len());
        self.words.extend_from_slice(&words.map(u64::to_ne_bytes));
        value
    }

    #[inline(always)]
    pub(super) fn push_all(&mut self, header: Header, words: impl Iterator<Item = u64>) -> Value {
        let value = self.push([header.0]);
        self.words.extend(words.map(u64::to_ne_bytes));
        value
    }

    /// The tag must be one that `has_fields`.
    pub fn new_block(&mut self, tag: u8, fields: &[Value]) -> Value {
        if fields.is_empty() && tag == 0 {
            return Heap::EMPTY;
        }
        self.push_all(Header::visible(tag, fields.len()), fields.iter().map(|field| field.0))
    }

    pub fn new_filled(&mut self, tag: u8, size: usize, field: Value) -> Value {
        if size == 0 && tag == 0 {
            return Heap::EMPTY;
        }
        self.push_all(Header::visible(tag, size), std::iter::repeat_n(field.0, size))
    }

    pub fn new_zeroed_string(&mut self, length: usize) -> Value {
        let value = self.push([Header::STRING.0, length as u64]);
        self.words.resize(self.words.len() + length.div_ceil(8), [0; 8]);
        value
    }

    pub fn new_string(&mut self, bytes: &[u8]) -> Value {
        let value = self.new_zeroed_string(bytes.len());
        self.words[value.place() + 2..].as_flattened_mut()[..bytes.len()].copy_from_slice(bytes);
        value
    }

    #[inline(always)]
    pub fn new_float(&mut self, number: f64) -> Value {
        self.push([Header::FLOAT.0, number.to_bits()])
    }

    /// Keeps as many low bits as the width has.
    pub fn new_boxed(&mut self, width: Width, number: i64) -> Value {
        let number = if width == Width::Int32 { number as i32 as i64 } else { number };
        self.push([Header::hidden(tag::CUSTOM, 2).0, width as u64, number as u64])
    }

    pub fn new_list(&mut self, elements: &[Value]) -> Value {
        elements.iter().rev().fold(Value::UNIT, |tail, head| self.new_block(0, &[*head, tail]))
    }

    pub fn new_option(&mut self, value: Option<Value>) -> Value {
        value.map_or(Value::UNIT, |value| self.new_block(0, &[value]))
    }

    /// Holds a Rust value until the program drops it. `size` is what it counts for, in bytes, in the memory budget.
    pub fn new_foreign(&mut self, value: Rc<dyn Any>, size: usize) -> Value {
        let block = self.push([Header::hidden(tag::ABSTRACT, 1).0, self.foreigns.len() as u64]);
        let words = size / 8 + size_of::<Foreign>() / 8;
        self.foreigns.push(Foreign { place: block.place(), words, value });
        self.foreign_words += words;
        block
    }

    /// The words of the block at a place, with its header.
    #[inline(always)]
    pub(super) fn block_length(words: &[Word], place: usize, header: Header) -> usize {
        if header == Header::STRING {
            2 + (u64::from_ne_bytes(words[place + 1]) as usize).div_ceil(8)
        } else {
            1 + header.size() + header.hidden_size()
        }
    }

    /// A shallow copy. What has an identity of its own outside the heap is returned as it is.
    pub fn duplicate(&mut self, value: Value) -> Value {
        match self.header(value) {
            Some(header) if header.0 != 0 && !matches!(header.tag(), tag::ABSTRACT | tag::CONTINUATION) => {
                let (place, copy) = (value.place(), Value::at(self.words.len()));
                self.words.extend_from_within(place..place + Heap::block_length(&self.words, place, header));
                copy
            }
            _ => value,
        }
    }
}
