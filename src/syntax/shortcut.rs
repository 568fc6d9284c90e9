//! Outlines the commonest declarations straight from their tokens: types, exceptions, `val`, `external` and module
//! aliases, when their types are made of names, tuples and arrows. Every expansion reads interfaces that hold little
//! else, and tree-sitter would take most of its time.
//!
//! Whatever is not recognised to its last token is left to tree-sitter, which also finds every error.

use super::deferral::item_end;
use super::outline::{Form, Node};
use super::token::{TokenKind, TokenKind::*, Tokens};
use std::cmp::Reverse;
use std::ops::Range;

/// Types and modules nested deeper than this are left to tree-sitter.
const DEEPEST: usize = 64;

#[derive(Default)]
pub(super) struct Shortcuts {
    /// The tokens of each item that was recognised, in order.
    pub items: Vec<Range<usize>>,
    /// In order of their first token, outer ones first.
    pub nodes: Vec<Node>,
}

/// `is_deferred` tells whether the item that starts at a token needs no outline.
pub(super) fn find(
    tokens: Tokens,
    range: Range<usize>,
    is_signature: bool,
    is_deferred: impl Fn(usize) -> bool,
) -> Shortcuts {
    let mut reader = Reader { tokens, at: 0, limit: 0, depth: 0, found: Shortcuts::default() };
    reader.items(range, is_signature, &is_deferred, 0);
    reader.found.nodes.sort_by_key(|node| (node.start, Reverse(node.end)));
    reader.found
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    at: usize,
    limit: usize,
    depth: usize,
    found: Shortcuts,
}

/// None where the text is not recognised.
type Read = Option<()>;

impl Reader<'_> {
    fn items(&mut self, range: Range<usize>, is_signature: bool, is_deferred: &impl Fn(usize) -> bool, depth: usize) {
        let tokens = self.tokens;
        let mut start = range.start;
        while start < range.end {
            let end = item_end(tokens, start, range.end, is_signature);
            let earlier_nodes = self.found.nodes.len();
            (self.at, self.limit, self.depth) = (start, end, 0);
            // After a final `;`, the item keeps the sequence from taking in what follows.
            if tokens.before(start) != Semicolon && !is_deferred(start) && self.item(is_signature).is_some() {
                self.found.items.push(start..end);
            } else {
                self.found.nodes.truncate(earlier_nodes);
                let mut at = start;
                while tokens.kind(start) == Module && depth < DEEPEST && at < end {
                    if let (kind @ (Sig | Struct), Some(closer)) = (tokens.kind(at), tokens.get(at).partner()) {
                        self.items(at + 1..closer.min(end), kind == Sig, is_deferred, depth + 1);
                    }
                    at = tokens.skip(at);
                }
            }
            start = end;
        }
    }

    fn peek(&self, distance: usize) -> TokenKind {
        if self.at + distance < self.limit { self.tokens.kind(self.at + distance) } else { EndOfFile }
    }

    fn eat(&mut self, kind: TokenKind) -> bool {
        let is_next = self.peek(0) == kind;
        self.at += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, kind: TokenKind) -> Read {
        self.eat(kind).then_some(())
    }

    /// Gives the number of parts.
    fn separated(&mut self, separator: TokenKind, read: impl Fn(&mut Self) -> Read) -> Option<usize> {
        let mut count = 0;
        while count == 0 || self.eat(separator) {
            read(self)?;
            count += 1;
        }
        Some(count)
    }

    fn node(&mut self, form: Form, start: usize) {
        self.found.nodes.push(Node { form, start, end: self.at });
    }

    fn item(&mut self, is_signature: bool) -> Read {
        let keyword = self.peek(0);
        self.at += 1;
        match keyword {
            Type => drop(self.separated(And, Self::type_declaration)?),
            Exception => self.constructor()?,
            Val | Macro if is_signature => self.value()?,
            External => {
                self.value()?;
                self.expect(Equal)?;
                self.expect(String)?;
                while self.eat(String) {}
            }
            Module => {
                self.expect(Uppercase)?;
                self.expect(Equal)?;
                let start = self.at;
                self.separated(Dot, |reader| reader.expect(Uppercase))?;
                self.node(Form::ModulePath, start);
            }
            _ => return None,
        }
        self.item_attributes();
        (self.at == self.limit).then_some(())
    }

    fn item_attributes(&mut self) {
        while self.peek(0) == LeftItemAttribute && self.tokens.get(self.at).partner().is_some() {
            self.at = self.tokens.skip(self.at);
        }
    }

    fn value(&mut self) -> Read {
        if self.peek(0) == LeftParenthesis && is_declarable_operator(self.peek(1)) && self.peek(2) == RightParenthesis {
            self.at += 3;
        } else {
            self.expect(Lowercase)?;
        }
        self.expect(Colon)?;
        self.arrows()
    }

    fn type_declaration(&mut self) -> Read {
        if self.eat(LeftParenthesis) {
            self.separated(Comma, Self::type_parameter)?;
            self.expect(RightParenthesis)?;
        } else if self.peek(0) != Lowercase {
            self.type_parameter()?;
        }
        self.expect(Lowercase)?;
        if self.eat(Equal) && !self.starts_definition() {
            self.arrows()?;
            self.eat(Equal);
        }
        if self.tokens.before(self.at) == Equal {
            self.definition()?;
        }
        self.item_attributes();
        Some(())
    }

    fn type_parameter(&mut self) -> Read {
        let _ = self.eat(Plus) || self.eat(Minus) || self.eat(Bang);
        self.eat(Underscore).then_some(()).or_else(|| self.expect(Apostrophe).and_then(|()| self.expect(Lowercase)))
    }

    fn starts_definition(&self) -> bool {
        matches!(self.peek(0), LeftBrace | Bar) || (self.peek(0) == Uppercase && self.peek(1) != Dot)
    }

    fn definition(&mut self) -> Read {
        if self.peek(0) == LeftBrace {
            return self.fields();
        }
        self.eat(Bar);
        self.separated(Bar, Self::constructor).map(drop)
    }

    fn fields(&mut self) -> Read {
        self.expect(LeftBrace)?;
        loop {
            self.eat(Mutable);
            self.expect(Lowercase)?;
            self.expect(Colon)?;
            self.arrows()?;
            if !self.eat(Semicolon) || self.peek(0) == RightBrace {
                return self.expect(RightBrace);
            }
        }
    }

    fn constructor(&mut self) -> Read {
        self.expect(Uppercase)?;
        let has_result = self.eat(Colon);
        if !has_result && !self.eat(Of) {
            return Some(());
        }
        let count = if self.peek(0) == LeftBrace {
            self.fields().map(|()| 0)?
        } else {
            self.separated(Star, Self::application)?
        };
        match has_result {
            true if self.eat(Arrow) => self.application(),
            true => (count == 1).then_some(()),
            false => Some(()),
        }
    }

    fn arrows(&mut self) -> Read {
        self.depth += 1;
        (self.depth < DEEPEST).then_some(())?;
        let start = self.at;
        if !self.eat(OptionalLabel) && self.peek(0) == Lowercase && self.peek(1) == Colon {
            self.at += 2;
        }
        let parameter = self.at;
        if self.separated(Star, Self::application)? > 1 {
            self.node(Form::TupleType, parameter);
        }
        if self.eat(Arrow) {
            self.arrows()?;
            self.node(Form::ArrowType, start);
        } else if parameter > start {
            return None;
        }
        self.depth -= 1;
        Some(())
    }

    fn application(&mut self) -> Read {
        let start = self.at;
        let form = if self.eat(Underscore) {
            Form::AnyType
        } else if self.eat(Apostrophe) {
            self.expect(Lowercase).map(|()| Form::TypeVariable)?
        } else if self.eat(LeftParenthesis) {
            let count = self.separated(Comma, Self::arrows)?;
            self.expect(RightParenthesis)?;
            if count == 1 { Form::ParenthesizedType } else { self.type_path().map(|()| Form::AppliedType)? }
        } else {
            self.type_path().map(|()| Form::TypePath)?
        };
        self.node(form, start);
        while matches!(self.peek(0), Lowercase | Uppercase) {
            self.type_path()?;
            self.node(Form::AppliedType, start);
        }
        Some(())
    }

    fn type_path(&mut self) -> Read {
        while self.eat(Uppercase) {
            self.expect(Dot)?;
        }
        self.expect(Lowercase)
    }
}

fn is_declarable_operator(kind: TokenKind) -> bool {
    matches!(kind, Comparison | Concatenation | Additive | Multiplicative | Power | Prefix | Equal | Less | Greater)
        || matches!(kind, Plus | PlusDot | Minus | MinusDot | Star | Bang | Assign | Conjunction | Disjunction)
}
