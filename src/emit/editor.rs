//! Text for merlin, which must get a program even from a file with errors.

use super::edits::{Edits, directive, program_span};
use super::print::string_literal;
use super::stand_ins;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{NodeIds, Span};
use crate::syntax::source::{SourceFile, Sources};
use crate::syntax::{self, Laziness, Scan, TokenKind};
use std::ops::Range;

pub use stand_ins::{PRELUDE, has_stand_ins};

/// An item that makes merlin show an error at its place. One in another file is shown at the top of this one.
pub fn error_node(file: &SourceFile, error: &Diagnostic) -> Vec<u8> {
    let mut places = [error.span].into_iter().chain(error.notes.iter().map(|(span, _)| *span));
    let span = places.find(|span| span.file == file.id).unwrap_or(Span::new(file.id, 0, 0));
    let message = [std::slice::from_ref(&error.message), &error.hints].concat().join("\n");
    // Merlin marks the node's name, so its last word is placed to end where the error does.
    let last_word = span.end - file.line_and_column(span.end).1.min("error".len() as u32);
    let (start, end) = (directive(file, span.start), directive(file, last_word));
    format!("\n[%%\n{start}ocaml.\n{end}error {}]", string_literal(message.as_bytes())).into_bytes()
}

/// The whole file with its macros and splices taken out by their tokens, for when nothing can be expanded.
pub fn without_staging(scan: &Scan) -> Vec<u8> {
    let mut edits = Edits::default();
    stand_ins::for_staging(scan, 0..scan.tokens().len(), &mut edits);
    edits.render(scan.file(), program_span(scan.file()), true).text
}

/// The items of a file that cannot be parsed. They are set aside while the rest is expanded, and then put back without
/// their staging, since merlin can still complete names in unfinished code.
pub struct BrokenItems<'a> {
    scan: &'a Scan,
    is_interface: bool,
    /// Ranges of tokens, in order, each with its syntax error.
    items: Vec<(Range<usize>, Diagnostic)>,
}

/// Stands where an item was set aside. Expansion copies comments.
const PLACEHOLDER: &[u8] = b"(*maco: set aside*)";

impl<'a> BrokenItems<'a> {
    pub fn find(scan: &'a Scan, is_interface: bool) -> BrokenItems<'a> {
        let mut broken = BrokenItems { scan, is_interface, items: Vec::new() };
        broken.search(0..scan.tokens().len(), is_interface);
        broken
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// Narrows each error down to the innermost item that has it.
    fn search(&mut self, range: Range<usize>, is_signature: bool) {
        let tokens = self.scan.tokens();
        for item in items_by_layout(self.scan, range) {
            let span = self.span_of(&item);
            let Some(error) = syntax_error(self.scan.file().slice(span), self.scan.is_staged(), is_signature) else {
                continue;
            };
            let (known, mut at) = (self.items.len(), item.start);
            while at < item.end {
                if let (TokenKind::Struct | TokenKind::Sig, Some(end)) = (tokens[at].kind, tokens[at].partner()) {
                    self.search(at + 1..end, tokens[at].kind == TokenKind::Sig);
                    at = end;
                }
                at += 1;
            }
            if self.items.len() == known {
                let moved = |offset: u32| (span.start + offset).min(span.end);
                let span = Span { start: moved(error.span.start), end: moved(error.span.end), ..span };
                self.items.push((item, Diagnostic { span, notes: Vec::new(), ..error }));
            }
        }
    }

    /// The last item takes in what the lexer could not read.
    fn span_of(&self, item: &Range<usize>) -> Span {
        let (file, tokens) = (self.scan.file(), self.scan.tokens());
        let end = if item.end == tokens.len() { file.text.len() } else { tokens[item.end - 1].range().end };
        Span::new(file.id, tokens[item.start].range().start, end)
    }

    /// The file with blanks for these items.
    pub fn rest(&self) -> Vec<u8> {
        let text = &self.scan.file().text;
        let (mut rest, mut copied) = (Vec::new(), 0);
        for span in self.items.iter().map(|(item, _)| self.span_of(item).range()) {
            rest.extend([&text[copied..span.start], PLACEHOLDER].concat());
            rest.extend(text[span.clone()].iter().map(|byte| if *byte == b'\n' { b'\n' } else { b' ' }));
            copied = span.end;
        }
        rest.extend(&text[copied..]);
        // What marked the file as staged may be among the blanks.
        rest.extend(if self.scan.is_staged() { "\n[@@@maco]" } else { "" }.bytes());
        rest
    }

    /// Whether one of the items may have been meant to define this name.
    pub fn mention(&self, name: &str) -> bool {
        self.items.iter().any(|(item, _)| self.scan.mentions_in(self.span_of(item), name))
    }

    fn plain_text(&self, item: &Range<usize>) -> Vec<u8> {
        let (mut edits, span) = (Edits::default(), self.span_of(item));
        // A string or a comment that is left open would take in the line directives and the errors that follow.
        if scanned(self.scan.file().slice(span), false).error().is_some() {
            return Vec::new();
        }
        stand_ins::for_staging(self.scan, item.clone(), &mut edits);
        stand_ins::for_calls(self.scan, item.clone(), &mut edits);
        edits.render(self.scan.file(), span, true).text
    }

    /// Puts the items back into the expansion of the rest. Adds a node for each error that merlin will not find.
    pub fn restore(&self, expansion: &[u8]) -> Vec<u8> {
        let file = self.scan.file();
        let places: Vec<_> = memchr::memmem::find_iter(expansion, PLACEHOLDER).collect();
        // A placeholder is erased with a template that holds it, and copied with its applications.
        let places = if places.len() == self.items.len() { &places[..] } else { &[] };
        let (mut text, mut errors, mut copied) = (Vec::new(), Vec::new(), 0);
        for (index, (item, error)) in self.items.iter().enumerate() {
            let span = self.span_of(item);
            let plain = self.plain_text(item);
            if places.is_empty() || syntax_error(&plain, false, self.is_interface).is_none() {
                errors.extend(error_node(file, error));
            }
            if let Some(&place) = places.get(index) {
                text.extend([&expansion[copied..place], b"\n", &plain, b"\n"].concat());
                text.extend(directive(file, span.start).bytes());
                copied = place + PLACEHOLDER.len();
            }
        }
        [&text, &expansion[copied..], &errors].concat()
    }
}

/// Cuts a range of tokens before each keyword that starts an item, outside brackets and no deeper than the first.
fn items_by_layout(scan: &Scan, range: Range<usize>) -> Vec<Range<usize>> {
    use TokenKind::*;
    let tokens = scan.tokens();
    let place = |index: usize| scan.file().line_and_column(tokens[index].start);
    let (mut items, mut start, mut at) = (Vec::new(), range.start, range.start);
    while at < range.end {
        let is_keyword = matches!(
            tokens[at].kind,
            Let | Macro | Static | Type | Val | External | Exception | Module | Open | Include | Class
        );
        if is_keyword && at > start && tokens[at - 1].kind != In {
            let (line, column) = place(at);
            if line > place(at - 1).0 && column <= place(range.start).1 {
                items.push(std::mem::replace(&mut start, at)..at);
            }
        }
        at = tokens[at].partner().map_or(at, |partner| partner.max(at)) + 1;
    }
    items.extend((start < range.end).then_some(start..range.end));
    items
}

fn scanned(text: &[u8], is_staged: bool) -> Scan {
    let scan = syntax::scan(&Sources::default().add("item", text.to_vec()));
    scan.set_staged(is_staged);
    scan
}

fn syntax_error(text: &[u8], is_staged: bool, is_signature: bool) -> Option<Diagnostic> {
    let scan = scanned(text, is_staged);
    match is_signature {
        true => scan.parse_signature(&NodeIds::default(), Laziness::Eager).err(),
        false => scan.parse_structure(&NodeIds::default(), Laziness::Eager).err(),
    }
}
