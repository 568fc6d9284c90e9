//! What follows `%`: flags, a width, a precision and a letter.

use super::FormatTree::{Block, Constant, Integer};
use super::parser::{Parsed, Parser};
use super::{FormatTree, Slot, slots_tree, tag};
use crate::types::{Ident, predefined};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Size {
    #[default]
    Missing,
    Literal(i64),
    Star,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Left,
    Right,
    Zeros,
}

#[derive(Clone, Copy, Default)]
struct Flags {
    ignored: bool,
    zero: bool,
    minus: bool,
    plus: bool,
    hash: bool,
    space: bool,
    width: Size,
    precision: Size,
}

impl Flags {
    fn side(self, zeros_apply: bool) -> Side {
        match (self.minus, self.zero && zeros_apply) {
            (true, _) => Side::Left,
            (false, true) => Side::Zeros,
            (false, false) => Side::Right,
        }
    }

    /// The position in `int_conv`.
    fn integer_style(self, letter: u8) -> u32 {
        let sign = if self.plus { 1 } else { 2 * u32::from(self.space) };
        let hash = u32::from(self.hash);
        match letter {
            b'd' if self.hash && sign == 0 => 13,
            b'i' if self.hash && sign == 0 => 14,
            b'u' if self.hash && sign == 0 => 15,
            b'd' => sign,
            b'i' => 3 + sign,
            b'x' => 6 + hash,
            b'X' => 8 + hash,
            b'o' => 10 + hash,
            _ => 12,
        }
    }

    fn float_style(self, letter: u8) -> FormatTree {
        let sign = if self.plus { 1 } else { 2 * u32::from(self.space) };
        let kind = b"feEgGFhH".iter().position(|known| *known == letter).unwrap_or(0) as u32;
        Block(0, vec![Constant(sign), Constant(if self.hash && letter == b'F' { 8 } else { kind })])
    }
}

fn is_integer_letter(letter: u8) -> bool {
    b"dixXou".contains(&letter)
}

impl Parser<'_> {
    pub(super) fn conversion(&mut self) -> Parsed<()> {
        let flags = self.flags()?;
        let letter = self.require()?;
        let sized = self.peek().is_some_and(is_integer_letter);
        match letter {
            b'c' if flags.width == Size::Literal(0) => self.character(flags, tag::SCAN_NEXT_CHAR, 3),
            b'c' => self.optional(flags.width).and_then(|_| self.character(flags, tag::CHAR, 0)),
            b'C' => self.character(flags, tag::CAML_CHAR, 1),
            b's' => self.padded(flags, tag::STRING, predefined::STRING),
            b'S' => self.padded(flags, tag::CAML_STRING, predefined::STRING),
            b'b' | b'B' => self.padded(flags, tag::BOOL, predefined::BOOL),
            b'l' if sized => self.sized_integer(flags, tag::INT32, predefined::INT32),
            b'n' if sized => self.sized_integer(flags, tag::NATIVEINT, predefined::NATIVEINT),
            b'L' if sized => self.sized_integer(flags, tag::INT64, predefined::INT64),
            b'l' => self.counter(flags, 0),
            b'n' => self.counter(flags, 1),
            b'L' | b'N' => self.counter(flags, 2),
            _ if is_integer_letter(letter) => self.integer(flags, letter, tag::INT, predefined::INT),
            b'f' | b'e' | b'E' | b'g' | b'G' | b'F' | b'h' | b'H' => self.float(flags, letter),
            b'{' | b'(' => self.inner_format(flags, letter),
            b'[' => self.character_set(flags),
            b'r' if flags.ignored => {
                self.slots.push(Slot::IgnoredReader);
                self.ignore(Constant(2))
            }
            b'a' | b't' | b'!' | b'%' | b'@' | b',' if flags.ignored => {
                Err(self.error(format!("the flag _ does not apply to %{}", char::from(letter))))
            }
            b'r' => self.take(Slot::Reader, tag::READER, Vec::new()),
            b'a' => self.take(Slot::PrinterAndValue, tag::ALPHA, Vec::new()),
            b't' => self.take(Slot::Printer, tag::THETA, Vec::new()),
            b'!' => {
                self.push(tag::FLUSH, Vec::new());
                Ok(())
            }
            b'%' | b'@' => {
                self.literal(&[letter]);
                Ok(())
            }
            b',' => Ok(()),
            b'-' | b'+' | b'#' | b' ' | b'_' => {
                Err(self.error(format!("the flag '{}' must come before the width", char::from(letter))))
            }
            _ => Err(self.error(format!("%{} is not a conversion", letter.escape_ascii()))),
        }
    }

    fn flags(&mut self) -> Parsed<Flags> {
        let mut flags = Flags { ignored: self.eat(b'_'), ..Flags::default() };
        loop {
            match self.peek() {
                Some(b'0') => flags.zero = true,
                Some(b'-') => flags.minus = true,
                Some(b'+') => flags.plus = true,
                Some(b'#') => flags.hash = true,
                Some(b' ') => flags.space = true,
                _ => break,
            }
            self.position += 1;
        }
        flags.width = self.size()?;
        if flags.width == Size::Missing && flags.zero && !flags.minus {
            // The zero was the width itself, which `%0c` and `%0s` give a meaning.
            (flags.width, flags.zero) = (Size::Literal(0), false);
        }
        if self.eat(b'.') {
            let negative = !self.eat(b'+') && self.eat(b'-');
            flags.minus |= negative && flags.width == Size::Missing;
            flags.precision = match self.size()? {
                Size::Missing => Size::Literal(0),
                given => given,
            };
        }
        Ok(flags)
    }

    fn size(&mut self) -> Parsed<Size> {
        if self.eat(b'*') { Ok(Size::Star) } else { Ok(self.number()?.map_or(Size::Missing, Size::Literal)) }
    }

    fn take(&mut self, slot: Slot, tag: u8, fields: Vec<FormatTree>) -> Parsed<()> {
        self.slots.push(slot);
        self.push(tag, fields);
        Ok(())
    }

    fn ignore(&mut self, ignored: FormatTree) -> Parsed<()> {
        self.push(tag::IGNORED, vec![ignored]);
        Ok(())
    }

    /// A size as an `int option`, for conversions that take no size from their arguments.
    fn optional(&self, size: Size) -> Parsed<FormatTree> {
        match size {
            Size::Missing => Ok(Constant(0)),
            Size::Literal(size) => Ok(Block(0, vec![Integer(size)])),
            Size::Star => Err(self.error("* does not apply to this conversion")),
        }
    }

    fn padding(&mut self, size: Size, side: Side) -> FormatTree {
        match size {
            Size::Missing => Constant(0),
            Size::Literal(width) => Block(0, vec![Constant(side as u32), Integer(width)]),
            Size::Star => {
                self.slots.push(Slot::Value(predefined::INT));
                Block(1, vec![Constant(side as u32)])
            }
        }
    }

    fn precision(&mut self, size: Size) -> FormatTree {
        match size {
            Size::Missing => Constant(0),
            Size::Literal(digits) => Block(0, vec![Integer(digits)]),
            Size::Star => {
                self.slots.push(Slot::Value(predefined::INT));
                Constant(1)
            }
        }
    }

    fn character(&mut self, flags: Flags, tag: u8, ignored: u32) -> Parsed<()> {
        if flags.ignored {
            return self.ignore(Constant(ignored));
        }
        self.take(Slot::Value(predefined::CHAR), tag, Vec::new())
    }

    /// Strings and booleans, where a precision alone serves as the width.
    fn padded(&mut self, flags: Flags, tag: u8, value: Ident) -> Parsed<()> {
        let width = if flags.width == Size::Missing { flags.precision } else { flags.width };
        if flags.ignored {
            // `ignored` lists the same conversions as `fmt`, less the two for characters.
            return self.ignore(Block(tag - 2, vec![self.optional(width)?]));
        }
        let padding = self.padding(width, flags.side(false));
        self.take(Slot::Value(value), tag, vec![padding])
    }

    fn sized_integer(&mut self, flags: Flags, tag: u8, value: Ident) -> Parsed<()> {
        let letter = self.require()?;
        self.integer(flags, letter, tag, value)
    }

    fn integer(&mut self, flags: Flags, letter: u8, tag: u8, value: Ident) -> Parsed<()> {
        let style = Constant(flags.integer_style(letter));
        if flags.ignored {
            return self.ignore(Block(tag - 2, vec![style, self.optional(flags.width)?]));
        }
        let padding = self.padding(flags.width, flags.side(flags.precision == Size::Missing));
        let precision = self.precision(flags.precision);
        self.take(Slot::Value(value), tag, vec![style, padding, precision])
    }

    fn float(&mut self, flags: Flags, letter: u8) -> Parsed<()> {
        if flags.ignored {
            return self.ignore(Block(6, vec![self.optional(flags.width)?, self.optional(flags.precision)?]));
        }
        let padding = self.padding(flags.width, flags.side(true));
        let precision = self.precision(flags.precision);
        self.take(Slot::Value(predefined::FLOAT), tag::FLOAT, vec![flags.float_style(letter), padding, precision])
    }

    fn counter(&mut self, flags: Flags, counter: u32) -> Parsed<()> {
        if flags.ignored {
            return self.ignore(Block(11, vec![Constant(counter)]));
        }
        self.take(Slot::Value(predefined::INT), tag::SCAN_COUNTER, vec![Constant(counter)])
    }

    fn inner_format(&mut self, flags: Flags, opening: u8) -> Parsed<()> {
        let end = self.closing_position(opening)?;
        let slots = self.nested(end)?.slots;
        self.position += 2;
        let fields = vec![self.optional(flags.width)?, slots_tree(&slots)];
        match (opening, flags.ignored) {
            (b'{', false) => self.take(Slot::Format(slots), tag::FORMAT_ARGUMENT, fields),
            (b'{', true) => self.ignore(Block(8, fields)),
            (_, false) => self.take(Slot::Substitution(slots), tag::FORMAT_SUBSTITUTION, fields),
            (_, true) => {
                self.slots.extend(slots);
                self.ignore(Block(9, fields))
            }
        }
    }

    /// Where the `%}` or `%)` that matches the bracket just read starts.
    fn closing_position(&self, opening: u8) -> Parsed<usize> {
        let closing = |opening| if opening == b'{' { b'}' } else { b')' };
        let mut awaited = vec![closing(opening)];
        let mut at = self.position;
        loop {
            match self.text.get(at..).unwrap_or_default() {
                [b'%', b'_', bracket @ (b'{' | b'('), ..] | [b'%', bracket @ (b'{' | b'('), ..] => {
                    awaited.push(closing(*bracket));
                }
                [b'%', bracket @ (b'}' | b')'), ..] if awaited.last() == Some(bracket) => {
                    awaited.pop();
                    if awaited.is_empty() {
                        return Ok(at);
                    }
                }
                [] | [b'%', b'}' | b')', ..] => {
                    let (opening, closing) = (char::from(opening), char::from(closing(opening)));
                    return Err(self.error(format!("%{opening} is not closed by %{closing}")));
                }
                [b'%', ..] => {}
                _ => {
                    at += 1;
                    continue;
                }
            }
            at += 2;
        }
    }

    /// `%[a-z]`, as a bitmap of 256 bits.
    fn character_set(&mut self, flags: Flags) -> Parsed<()> {
        let complement = self.eat(b'^');
        let mut bitmap = [0u8; 32];
        let mut is_first = true;
        while is_first || !self.eat(b']') {
            let low = self.set_member()?;
            let is_range = (is_first || low != b'-')
                && matches!(self.text[self.position..], [b'-', next, ..] if next != b']')
                && self.eat(b'-');
            let high = if is_range { self.set_member()? } else { low };
            for member in low..=high {
                bitmap[usize::from(member >> 3)] |= 1 << (member & 7);
            }
            is_first = false;
        }
        let bitmap = bitmap.map(|bits| if complement { !bits } else { bits });
        let fields = vec![self.optional(flags.width)?, FormatTree::String(bitmap.into())];
        if flags.ignored {
            return self.ignore(Block(10, fields));
        }
        self.take(Slot::Value(predefined::STRING), tag::SCAN_SET, fields)
    }

    fn set_member(&mut self) -> Parsed<u8> {
        match (self.require()?, self.peek()) {
            (b'%', Some(b'%' | b'@')) => self.require(),
            (b'%', Some(b']' | b'-')) => Ok(b'%'),
            (b'%', _) => Err(self.error("a % in a character set is written %%")),
            (member, _) => Ok(member),
        }
    }
}
