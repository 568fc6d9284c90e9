//! Plain text and the `@` directives of `Format`.

use super::FormatTree::{Block, Constant, Integer};
use super::{Format, FormatError, FormatTree, Piece, Slot, tag};

pub(super) type Parsed<T> = Result<T, FormatError>;

/// The length of the longest string, which bounds widths and precisions.
const LARGEST_NUMBER: i64 = (1 << 57) - 9;

/// Each level of `%(` describes its contents twice, so the size of a format doubles with each.
const DEEPEST_NESTING: u32 = 12;

pub(super) struct Parser<'a> {
    /// Ends where the format that is being read ends.
    pub text: &'a [u8],
    pub position: usize,
    depth: u32,
    pieces: Vec<Piece>,
    pub slots: Vec<Slot>,
}

/// Accepts redundant and contradictory flags, as OCaml does without `-strict-formats`.
pub fn parse(text: &[u8]) -> Result<Format, FormatError> {
    parse_from(text, 0, 0)
}

fn parse_from(text: &[u8], start: usize, depth: u32) -> Parsed<Format> {
    let mut parser = Parser { text, position: start, depth, pieces: Vec::new(), slots: Vec::new() };
    loop {
        let rest = &text[parser.position..];
        let length = memchr::memchr2(b'%', b'@', rest).unwrap_or(rest.len());
        parser.literal(&rest[..length]);
        parser.position += length;
        match parser.advance() {
            Some(b'%') => parser.conversion()?,
            Some(_) => parser.directive()?,
            None => return Ok(Format { pieces: parser.pieces, slots: parser.slots, text: text[start..].into() }),
        }
    }
}

impl Parser<'_> {
    pub fn peek(&self) -> Option<u8> {
        self.text.get(self.position).copied()
    }

    fn advance(&mut self) -> Option<u8> {
        self.peek().inspect(|_| self.position += 1)
    }

    pub fn require(&mut self) -> Parsed<u8> {
        self.advance().ok_or_else(|| self.error("the format ends in the middle of a conversion"))
    }

    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.position += usize::from(found);
        found
    }

    pub fn error(&self, reason: impl Into<String>) -> FormatError {
        FormatError { position: self.position.saturating_sub(1), reason: reason.into() }
    }

    pub fn push(&mut self, tag: u8, fields: Vec<FormatTree>) {
        self.pieces.push(Piece { tag, fields });
    }

    pub fn literal(&mut self, text: &[u8]) {
        match text {
            [] => {}
            [only] => self.push(tag::CHAR_LITERAL, vec![Integer(i64::from(*only))]),
            _ => self.push(tag::STRING_LITERAL, vec![FormatTree::String(text.into())]),
        }
    }

    pub fn number(&mut self) -> Parsed<Option<i64>> {
        let mut value = None;
        while let Some(digit @ b'0'..=b'9') = self.peek() {
            self.position += 1;
            value = Some(value.unwrap_or(0) * 10 + i64::from(digit - b'0'));
            if value > Some(LARGEST_NUMBER) {
                return Err(self.error("this number is too large"));
            }
        }
        Ok(value)
    }

    /// Reads from here to `end` as a format of its own.
    pub fn nested(&mut self, end: usize) -> Parsed<Format> {
        if self.depth == DEEPEST_NESTING {
            return Err(self.error(format!("formats are nested more deeply than the limit of {DEEPEST_NESTING}")));
        }
        let format = parse_from(&self.text[..end], self.position, self.depth + 1)?;
        self.position = end;
        Ok(format)
    }

    /// What follows `@`.
    fn directive(&mut self) -> Parsed<()> {
        let start = self.position - 1;
        let doubled_percent = self.text[self.position..].starts_with(b"%%");
        if self.peek().is_none_or(|next| next == b'%' && !doubled_percent) {
            self.literal(b"@");
            return Ok(());
        }
        let directive = match self.require()? {
            b'{' => return self.opening(0),
            b'[' => return self.opening(1),
            b']' => Constant(0),
            b'}' => Constant(1),
            b'?' => Constant(2),
            b'\n' => Constant(3),
            b'.' => Constant(4),
            b'@' => Constant(5),
            b'%' => {
                self.position += 1;
                Constant(6)
            }
            b',' => self.break_hint(start, 0, 0),
            b' ' => self.break_hint(start, 1, 0),
            b';' => {
                let (width, offset) = self.attempt(Self::break_sizes).unwrap_or((1, 0));
                self.break_hint(start, width, offset)
            }
            b'<' => match self.attempt(|parser| parser.spaced_integer().filter(|_| parser.eat(b'>'))) {
                Some(size) => Block(1, vec![self.text_since(start), Integer(size)]),
                None => Block(2, vec![Integer(i64::from(b'<'))]),
            },
            other => Block(2, vec![Integer(i64::from(other))]),
        };
        self.push(tag::FORMATTING_LITERAL, vec![directive]);
        Ok(())
    }

    fn text_since(&self, start: usize) -> FormatTree {
        FormatTree::String(self.text[start..self.position].into())
    }

    fn break_hint(&self, start: usize, width: i64, offset: i64) -> FormatTree {
        Block(0, vec![self.text_since(start), Integer(width), Integer(offset)])
    }

    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.position;
        let result = read(self);
        if result.is_none() {
            self.position = start;
        }
        result
    }

    fn spaced_integer(&mut self) -> Option<i64> {
        while self.eat(b' ') {}
        let sign = if self.eat(b'-') { -1 } else { 1 };
        let value = self.number().ok()??;
        while self.eat(b' ') {}
        Some(sign * value)
    }

    /// `<width>` or `<width offset>`
    fn break_sizes(&mut self) -> Option<(i64, i64)> {
        self.eat(b'<').then_some(())?;
        let width = self.spaced_integer()?;
        let offset = if self.peek() == Some(b'>') { 0 } else { self.spaced_integer()? };
        self.eat(b'>').then_some((width, offset))
    }

    /// A tag or a box. Its description between angle brackets may hold conversions.
    fn opening(&mut self, kind: u8) -> Parsed<()> {
        let rest = &self.text[self.position..];
        let length = if rest.starts_with(b"<") { memchr::memchr(b'>', rest).map_or(0, |at| at + 1) } else { 0 };
        let description = self.nested(self.position + length)?;
        self.push(tag::FORMATTING_GENERAL, vec![Block(kind, vec![description.to_tree()])]);
        self.slots.extend(description.slots);
        Ok(())
    }
}
