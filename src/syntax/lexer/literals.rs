//! Numbers, characters and strings: where they end, and what they mean.

use super::{Lexer, TokenKind, is_word_byte};
use crate::syntax::source::Name;
use std::ops::Range;

/// Text in UTF-8, or else in Latin-1.
pub fn name(bytes: &[u8]) -> Name {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => bytes.iter().map(|byte| char::from(*byte)).collect(),
    }
}

enum Escape {
    Byte(u8),
    Scalar(char),
    /// A backslash at the end of a line, with the next line's indentation.
    Continuation,
    /// OCaml keeps the backslash in a string, and warns.
    Unknown,
    OutOfRange(&'static str),
}

fn number_in(digits: &[u8], radix: u32) -> Option<u32> {
    digits.iter().try_fold(0u32, |value, digit| {
        Some(value.saturating_mul(radix).saturating_add(char::from(*digit).to_digit(radix)?))
    })
}

/// Reads what follows a backslash, and gives its length.
fn escape(text: &[u8]) -> (Escape, usize) {
    let code = |digits: Range<usize>, radix| {
        let length = digits.end;
        match text.get(digits).and_then(|digits| number_in(digits, radix)).map(u8::try_from) {
            Some(Ok(byte)) => (Escape::Byte(byte), length),
            Some(Err(_)) => (Escape::OutOfRange("a character code is at most 255"), length),
            None => (Escape::Unknown, 0),
        }
    };
    match text {
        [byte @ (b'\\' | b'"' | b'\'' | b' '), ..] => (Escape::Byte(*byte), 1),
        [b'n', ..] => (Escape::Byte(b'\n'), 1),
        [b't', ..] => (Escape::Byte(b'\t'), 1),
        [b'r', ..] => (Escape::Byte(b'\r'), 1),
        [b'b', ..] => (Escape::Byte(8), 1),
        [b'0'..=b'9', ..] => code(0..3, 10),
        [b'x', ..] => code(1..3, 16),
        [b'o', ..] => code(1..4, 8),
        [b'u', b'{', rest @ ..] => {
            let count = rest.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
            match number_in(&rest[..count], 16).and_then(char::from_u32) {
                _ if count == 0 || rest.get(count) != Some(&b'}') => (Escape::Unknown, 0),
                Some(scalar) if count <= 6 => (Escape::Scalar(scalar), count + 3),
                _ => (Escape::OutOfRange("it is not a Unicode scalar value"), count + 3),
            }
        }
        _ => match newline_length(text) {
            Some(length) => {
                let indentation = text[length..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
                (Escape::Continuation, length + indentation)
            }
            None => (Escape::Unknown, 0),
        },
    }
}

fn newline_length(text: &[u8]) -> Option<usize> {
    let returns = text.iter().take_while(|byte| **byte == b'\r').count();
    (text.get(returns) == Some(&b'\n')).then_some(returns + 1)
}

/// The bytes that the inside of a literal stands for. A line break is `\n` however the file was saved.
pub fn decode(mut text: &[u8], has_escapes: bool) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    while let [first, rest @ ..] = text {
        text = rest;
        match first {
            b'\r' if rest.first() == Some(&b'\n') => {}
            b'\\' if has_escapes => {
                let (meaning, length) = escape(rest);
                text = &rest[length..];
                match meaning {
                    Escape::Byte(byte) => bytes.push(byte),
                    Escape::Scalar(scalar) => bytes.extend(scalar.encode_utf8(&mut [0; 4]).bytes()),
                    Escape::Unknown => bytes.push(b'\\'),
                    Escape::Continuation | Escape::OutOfRange(_) => {}
                }
            }
            _ => bytes.push(*first),
        }
    }
    bytes
}

/// The places of the parts of `{%extension delimiter|`.
pub struct QuotedOpening {
    pub percents: usize,
    pub extension: Range<usize>,
    pub delimiter: Range<usize>,
}

impl QuotedOpening {
    pub fn read(text: &[u8], start: usize) -> Option<QuotedOpening> {
        let skip =
            |at: usize, accepts: &dyn Fn(u8) -> bool| at + text[at..].iter().take_while(|byte| accepts(**byte)).count();
        let name = skip(start + 1, &|byte| byte == b'%');
        let percents = name - start - 1;
        let (mut name_end, mut delimiter) = (name, name);
        if percents > 0 {
            name_end = skip(name, &|byte| is_word_byte(byte) || byte == b'.');
            delimiter = skip(name_end, &|byte| byte == b' ' || byte == b'\t');
        }
        let bar = skip(delimiter, &|byte| byte.is_ascii_lowercase() || byte == b'_' || byte >= 0x80);
        (text.get(bar) == Some(&b'|') && percents <= 2 && (percents == 0 || name_end > name)).then_some(QuotedOpening {
            percents,
            extension: name..name_end,
            delimiter: delimiter..bar,
        })
    }

    /// The place of the text, in a literal that stops at `end`.
    pub fn content(&self, end: usize) -> Range<usize> {
        self.delimiter.end + 1..end - self.delimiter.len() - 2
    }
}

impl Lexer<'_> {
    pub(super) fn number(&mut self) -> TokenKind {
        let start = self.at;
        let is_digit = |byte: u8, radix| char::from(byte).is_digit(radix);
        let radix = match (self.byte(start), self.byte(start + 1).to_ascii_lowercase()) {
            (b'0', b'x') => 16,
            (b'0', b'o') => 8,
            (b'0', b'b') => 2,
            _ => 10,
        };
        let radix = if is_digit(self.byte(start + 2), radix) { radix } else { 10 };
        let digits = |at, radix| self.skip_while(at, |byte| byte == b'_' || is_digit(byte, radix));
        let whole = digits(if radix == 10 { start } else { start + 2 }, radix);
        let mut end = whole;
        if radix >= 10 {
            if self.byte(end) == b'.' {
                end = digits(end + 1, radix);
            }
            let exponent = end + if matches!(self.byte(end + 1), b'+' | b'-') { 2 } else { 1 };
            let marker = if radix == 10 { b'e' } else { b'p' };
            if self.byte(end).to_ascii_lowercase() == marker && self.byte(exponent).is_ascii_digit() {
                end = digits(exponent, 10);
            }
        }
        let suffix = usize::from(matches!(self.byte(end), b'g'..=b'z' | b'G'..=b'Z'));
        self.at = self.skip_while(end, is_word_byte);
        if self.at > end + suffix {
            self.fail(start, self.at, format!("Invalid literal {}.", name(&self.text[start..self.at])));
        }
        if end == whole { TokenKind::Integer } else { TokenKind::Float }
    }

    pub(super) fn string_end(&self, start: usize) -> Option<usize> {
        let mut at = start + 1;
        loop {
            at += memchr::memchr2(b'"', b'\\', self.text.get(at..)?)?;
            if self.text[at] == b'"' {
                return Some(at + 1);
            }
            at += 2;
        }
    }

    pub(super) fn string(&mut self) -> TokenKind {
        let start = self.at;
        let end = self.string_end(start).unwrap_or_else(|| self.unterminated_string(start, start + 1));
        let mut at = start;
        while let Some(offset) = self.text.get(at..end).and_then(|rest| memchr::memchr(b'\\', rest)) {
            at += offset;
            let (meaning, length) = escape(&self.text[at + 1..end]);
            if let Escape::OutOfRange(reason) = meaning {
                self.illegal_escape(at, length, reason);
            }
            at += 1 + length;
        }
        self.take_to(end, TokenKind::String)
    }

    fn unterminated_string(&mut self, start: usize, end: usize) -> usize {
        self.fail(start, end, "This string is not terminated.");
        self.text.len()
    }

    fn illegal_escape(&mut self, at: usize, length: usize, reason: &str) {
        let end = self.text.len().min(at + 1 + length);
        self.fail(at, end, format!("Illegal escape `{}`: {reason}.", name(&self.text[at..end])));
    }

    pub(super) fn quoted_opening(&self, start: usize) -> Option<QuotedOpening> {
        QuotedOpening::read(self.text, start)
    }

    pub(super) fn quoted_end(&self, opening: &QuotedOpening) -> Option<usize> {
        let closing = [b"|", &self.text[opening.delimiter.clone()], b"}"].concat();
        let content = opening.delimiter.end + 1;
        memchr::memmem::find(&self.text[content..], &closing).map(|length| content + length + closing.len())
    }

    pub(super) fn quoted_string(&mut self) -> Option<TokenKind> {
        let opening = self.quoted_opening(self.at)?;
        let end = self.quoted_end(&opening);
        self.at = end.unwrap_or_else(|| self.unterminated_string(self.at, opening.delimiter.end + 1));
        Some([TokenKind::QuotedString, TokenKind::QuotedExtension, TokenKind::QuotedItemExtension][opening.percents])
    }

    pub(super) fn character_end(&self, start: usize) -> Option<usize> {
        let inside = &self.text[start + 1..];
        let length = match inside {
            [b'\\', rest @ ..] => match escape(rest) {
                (Escape::Byte(_), length) => length + 1,
                _ => return None,
            },
            [b'\r' | b'\n', ..] => newline_length(inside)?,
            [b'\'', ..] => return None,
            _ => 1,
        };
        (inside.get(length) == Some(&b'\'')).then_some(start + length + 2)
    }

    pub(super) fn apostrophe(&mut self) -> TokenKind {
        let start = self.at;
        if let Some(end) = self.character_end(start) {
            return self.take_to(end, TokenKind::Character);
        }
        match &self.text[start + 1..] {
            [b'\\', b'#', ..] => {}
            [b'\\', rest @ ..] => match escape(rest) {
                (Escape::OutOfRange(reason), length) => self.illegal_escape(start + 1, length, reason),
                (Escape::Byte(_), length) => self.fail(start, start + length + 2, "This character is not terminated."),
                (_, length) => self.illegal_escape(start + 1, length.max(1), "it does not stand for one character"),
            },
            [b'\'', ..] => self.fail(start, start + 2, "A character literal cannot be empty."),
            _ => {}
        }
        self.take_to(start + 1, TokenKind::Apostrophe)
    }
}
