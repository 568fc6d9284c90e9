//! Format literals of `Printf`, `Format` and `Scanf`: their run-time value, and the arguments that they take.

mod conversion;
mod parser;

use super::Ident;
use std::rc::Rc;

pub use parser::parse;

/// A value of the types in `CamlinternalFormatBasics`, by the position of each constructor in its declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FormatTree {
    Constant(u32),
    /// An `int` or a `char`.
    Integer(i64),
    String(Rc<[u8]>),
    Block(u8, Vec<FormatTree>),
}

/// What one conversion adds to the type of a format.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Slot {
    /// A value of this predefined type.
    Value(Ident),
    /// `%{ ... %}`
    Format(Vec<Slot>),
    /// `%( ... %)`
    Substitution(Vec<Slot>),
    /// `%a`
    PrinterAndValue,
    /// `%t`
    Printer,
    /// `%r`
    Reader,
    /// `%_r`
    IgnoredReader,
}

/// A constructor of `fmt`, without its last field, which is the rest of the format.
#[derive(Clone, Debug)]
struct Piece {
    tag: u8,
    fields: Vec<FormatTree>,
}

#[derive(Clone, Debug)]
pub struct Format {
    pieces: Vec<Piece>,
    pub slots: Vec<Slot>,
    text: Rc<[u8]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormatError {
    /// Counted in bytes from the start of the string's contents.
    pub position: usize,
    pub reason: String,
}

impl std::fmt::Display for FormatError {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "at character number {}, {}", self.position, self.reason)
    }
}

impl Format {
    /// The value `Format (pieces, text)`.
    pub fn to_tree(&self) -> FormatTree {
        FormatTree::Block(0, vec![chain(self.pieces.iter().cloned()), FormatTree::String(self.text.clone())])
    }
}

/// Both `fmt` and `fmtty` are lists that end in their only constant constructor.
fn chain(pieces: impl DoubleEndedIterator<Item = Piece>) -> FormatTree {
    pieces.rev().fold(FormatTree::Constant(0), |rest, mut piece| {
        piece.fields.push(rest);
        FormatTree::Block(piece.tag, piece.fields)
    })
}

/// The `fmtty` that describes these arguments.
fn slots_tree(slots: &[Slot]) -> FormatTree {
    use super::predefined::{BOOL, CHAR, FLOAT, INT, INT32, INT64, NATIVEINT, STRING};
    const VALUES: [Ident; 8] = [CHAR, STRING, INT, INT32, NATIVEINT, INT64, FLOAT, BOOL];
    chain(slots.iter().map(|slot| {
        let (tag, fields) = match slot {
            Slot::Value(ident) => (VALUES.iter().position(|known| known == ident).unwrap_or(0) as u8, Vec::new()),
            Slot::Format(inner) => (8, vec![slots_tree(inner)]),
            Slot::Substitution(inner) => (9, vec![slots_tree(inner); 2]),
            Slot::PrinterAndValue => (10, Vec::new()),
            Slot::Printer => (11, Vec::new()),
            Slot::Reader => (13, Vec::new()),
            Slot::IgnoredReader => (14, Vec::new()),
        };
        Piece { tag, fields }
    }))
}

/// The constructors of `fmt`.
mod tag {
    pub const CHAR: u8 = 0;
    pub const CAML_CHAR: u8 = 1;
    pub const STRING: u8 = 2;
    pub const CAML_STRING: u8 = 3;
    pub const INT: u8 = 4;
    pub const INT32: u8 = 5;
    pub const NATIVEINT: u8 = 6;
    pub const INT64: u8 = 7;
    pub const FLOAT: u8 = 8;
    pub const BOOL: u8 = 9;
    pub const FLUSH: u8 = 10;
    pub const STRING_LITERAL: u8 = 11;
    pub const CHAR_LITERAL: u8 = 12;
    pub const FORMAT_ARGUMENT: u8 = 13;
    pub const FORMAT_SUBSTITUTION: u8 = 14;
    pub const ALPHA: u8 = 15;
    pub const THETA: u8 = 16;
    pub const FORMATTING_LITERAL: u8 = 17;
    pub const FORMATTING_GENERAL: u8 = 18;
    pub const READER: u8 = 19;
    pub const SCAN_SET: u8 = 20;
    pub const SCAN_COUNTER: u8 = 21;
    pub const SCAN_NEXT_CHAR: u8 = 22;
    pub const IGNORED: u8 = 23;
}

#[cfg(test)]
mod tests {
    use super::FormatTree::{Block, Constant, Integer};
    use super::*;
    use crate::types::predefined::{FLOAT, INT, INT64, STRING};

    fn slots(text: &str) -> Vec<Slot> {
        parse(text.as_bytes()).unwrap().slots
    }

    #[test]
    fn stars_take_integers() {
        assert_eq!(slots("%*.*f"), [Slot::Value(INT), Slot::Value(INT), Slot::Value(FLOAT)]);
        assert_eq!(slots("%.*s"), [Slot::Value(INT), Slot::Value(STRING)]);
    }

    #[test]
    fn conversions_count_inside_boxes_and_not_when_ignored() {
        assert_eq!(slots("@[<hov %d>%_s%Lx%%@]%!"), [Slot::Value(INT), Slot::Value(INT64)]);
        assert_eq!(slots("%(%s%)%[]a-z]"), [Slot::Substitution(vec![Slot::Value(STRING)]), Slot::Value(STRING)]);
    }

    #[test]
    fn a_padded_integer_has_the_layout_of_the_library() {
        let padding = Block(0, vec![Constant(2), Integer(4)]);
        let newline = Block(12, vec![Integer(10), Constant(0)]);
        let pieces = Block(4, vec![Constant(6), padding, Constant(0), newline]);
        let text = FormatTree::String(b"%04x\n"[..].into());
        assert_eq!(parse(b"%04x\n").unwrap().to_tree(), Block(0, vec![pieces, text]));
    }

    #[test]
    fn malformed_formats_are_refused() {
        for text in ["%", "%z", "%(%d", "%[a", "%_a", "%_*d", "%{%)", "%99999999999999999999d"] {
            assert!(parse(text.as_bytes()).is_err(), "{text}");
        }
    }
}
