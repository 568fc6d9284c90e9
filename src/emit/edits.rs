//! Changes to a source text, and the text that they give. What no edit covers is copied byte for byte.

use crate::syntax::source::{SourceFile, Span};
use crate::syntax::{BYTE_ORDER_MARK, comment_end};
use std::ops::Range;

/// Beyond this column, padding would cost more than an exact position is worth.
const WIDEST_PADDING: u32 = 1000;

/// Orders the edits that start at one offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// Ends what an earlier edit opened.
    Closer,
    Attribute,
    /// Stays even inside text that another edit replaces.
    Alias,
    Insertion,
    Replacement,
}

#[derive(Debug)]
pub struct Edit {
    pub start: u32,
    pub end: u32,
    pub rank: Rank,
    pub text: Vec<u8>,
    /// The text is code that the compiler may type differently from its source.
    pub generated: bool,
    /// It takes out whole lines after an empty one.
    pub leaves_gap: bool,
}

#[derive(Debug, Default)]
pub struct Edits(pub Vec<Edit>);

#[derive(Debug, Default)]
pub struct Rendered {
    pub text: Vec<u8>,
    /// Where the generated code is.
    pub generated: Vec<Range<usize>>,
    /// For each of those ranges, the offset in the source of what it replaces.
    pub origins: Vec<u32>,
}

impl Edits {
    fn add(&mut self, start: u32, end: u32, rank: Rank, text: Vec<u8>) -> &mut Edit {
        self.0.push(Edit { start, end, rank, text, generated: false, leaves_gap: false });
        let last = self.0.len() - 1;
        &mut self.0[last]
    }

    pub fn replace(&mut self, span: Span, text: impl Into<Vec<u8>>) -> &mut Edit {
        self.add(span.start, span.end, Rank::Replacement, text.into())
    }

    pub fn insert(&mut self, offset: u32, rank: Rank, text: impl Into<Vec<u8>>) -> &mut Edit {
        self.add(offset, offset, rank, text.into())
    }

    pub fn wrap(&mut self, span: Span, before: impl Into<Vec<u8>>, after: impl Into<Vec<u8>>) {
        self.insert(span.start, Rank::Insertion, before);
        self.insert(span.end, Rank::Closer, after);
    }

    /// The part `span` of a file, edited. With `directives`, what is copied keeps its line and column.
    pub fn render(&self, file: &SourceFile, span: Span, directives: bool) -> Rendered {
        let within = self.0.iter().filter(|edit| span.start <= edit.start && edit.end <= span.end);
        let mut edits: Vec<_> = within.collect();
        edits.sort_by_key(|edit| (edit.start, edit.rank, std::cmp::Reverse(edit.end)));
        let mut output =
            Output { file, rendered: Rendered::default(), directives, drift: Drift::Line, follows_erasure: false };
        output.rendered.text.reserve(span.range().len() + 256);
        let mut copied = span.start;
        for edit in edits {
            if edit.start >= copied {
                output.copy(copied, edit.start, true);
                output.apply(edit);
                copied = edit.end;
            } else if edit.rank == Rank::Alias {
                output.apply(edit);
            }
        }
        output.copy(copied, span.end, false);
        output.rendered
    }
}

/// A line directive for an offset, with the padding that leads to its column. It must start a line.
pub fn directive(file: &SourceFile, offset: u32) -> String {
    let position = file.position(offset);
    // A directive has no escapes, and ends at the first quote or newline.
    let path = position.path.replace(['"', '\n', '\r'], "_");
    let padding = if position.column > WIDEST_PADDING { 0 } else { position.column as usize };
    // Given a tree that names the input itself, the compiler cuts its excerpts by offsets, which expansion has moved.
    let prefix = if file.feeds_ppx.get() && position.path == file.path { "./" } else { "" };
    format!("# {} \"{prefix}{path}\"\n{:padding$}", position.line, "")
}

/// What of a file the compiler reads as program: it refuses a byte-order mark, and `#!` below the first line.
pub fn program_span(file: &SourceFile) -> Span {
    let start = if file.text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    let rest = &file.text[start..];
    let shebang =
        if rest.starts_with(b"#!") { memchr::memchr(b'\n', rest).map_or(rest.len(), |end| end + 1) } else { 0 };
    Span::new(file.id, start + shebang, file.text.len())
}

/// How far the compiler's idea of the position is from the source's.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Drift {
    None,
    Column,
    Line,
}

struct Output<'a> {
    file: &'a SourceFile,
    rendered: Rendered,
    directives: bool,
    drift: Drift,
    follows_erasure: bool,
}

impl Output<'_> {
    /// Where to put a directive that is due at `start`. The compiler counts one as an empty line, so it goes after any
    /// documentation of what has just been written.
    fn after_documentation(&self, start: u32, end: u32) -> u32 {
        let text = &self.file.text[..end as usize];
        let gap = |at: usize| {
            let blank = &text[at..text.len() - text[at..].trim_ascii_start().len()];
            (at + blank.len(), memchr::memchr_iter(b'\n', blank).count())
        };
        let (mut at, mut place) = (start as usize, start);
        let mut is_same_line = self.rendered.text.last().is_some_and(|last| !last.is_ascii_whitespace());
        while let (comment, newlines @ 0..=1) = gap(at)
            && text[comment..].starts_with(b"(*")
        {
            at = comment_end(self.file, comment).min(text.len());
            is_same_line &= newlines == 0;
            let is_before_code = matches!(gap(at), (next, 0..=1) if next < self.file.text.len());
            if text[comment..].starts_with(b"(**") && (is_same_line || !is_before_code) {
                place = at as u32;
            }
        }
        place
    }

    /// Takes out the space that only set off text which is now erased, and gives the offset from which to copy.
    fn close_gap(&mut self, start: u32, end: u32) -> u32 {
        let is_space = |byte: &u8| matches!(byte, b' ' | b'\t');
        let output = &mut self.rendered.text;
        let text = &self.file.text[..end as usize];
        let next = start as usize + text[start as usize..].iter().take_while(|byte| is_space(byte)).count();
        let Some(ending) = ["\n", "\r\n"].into_iter().find(|ending| text[next..].starts_with(ending.as_bytes())) else {
            return if output.last().is_none_or(|last| last.is_ascii_whitespace()) { next as u32 } else { start };
        };
        while output.pop_if(|last| is_space(last)).is_some() {}
        let is_line_empty = output.last().is_none_or(|last| *last == b'\n');
        (next + if is_line_empty { ending.len() } else { 0 }) as u32
    }

    fn copy(&mut self, mut start: u32, end: u32, before_edit: bool) {
        if start < end && std::mem::take(&mut self.follows_erasure) {
            start = self.close_gap(start, end);
        }
        if self.directives && self.drift != Drift::None && !self.rendered.text.is_empty() {
            let place = self.after_documentation(start, end);
            self.push(&self.file.text[start as usize..place as usize]);
            start = place;
        }
        let mut text = &self.file.text[start as usize..end as usize];
        if self.directives && self.drift != Drift::None && (!text.is_empty() || before_edit && start == 0) {
            let blank = text.iter().take_while(|byte| matches!(byte, b' ' | b'\t' | b'\r')).count();
            if text.get(blank) == Some(&b'\n') && !self.rendered.text.is_empty() {
                self.push(&text[..=blank]);
                (text, start) = (&text[blank + 1..], start + blank as u32 + 1);
                if self.drift == Drift::Column {
                    self.drift = Drift::None;
                }
            }
            if std::mem::replace(&mut self.drift, Drift::None) != Drift::None {
                if self.rendered.text.last().is_some_and(|last| *last != b'\n') {
                    self.rendered.text.push(b'\n');
                }
                self.rendered.text.extend(directive(self.file, start).bytes());
            }
        }
        self.push(text);
    }

    fn apply(&mut self, edit: &Edit) {
        let replaced = &self.file.text[edit.start as usize..edit.end as usize];
        let keeps_line = !replaced.contains(&b'\n') && !edit.text.contains(&b'\n');
        self.drift = self.drift.max(if keeps_line { Drift::Column } else { Drift::Line });
        if edit.generated && edit.text.starts_with(b"\n") && !self.directives {
            self.rendered.text.pop_if(|last| *last == b' ');
        }
        // Whole lines leave no gap, and the compiler does not mind one.
        self.follows_erasure = edit.text.is_empty() && !replaced.ends_with(b"\n") && !self.directives;
        self.push(&edit.text);
        if edit.generated {
            let end = self.rendered.text.len();
            self.rendered.generated.push(end - edit.text.len()..end);
            self.rendered.origins.push(edit.start);
        }
    }

    fn push(&mut self, text: &[u8]) {
        let output = &mut self.rendered.text;
        if output.last().zip(text.first()).is_some_and(|(last, first)| would_fuse(*last, *first)) {
            output.push(b' ');
        }
        output.extend_from_slice(text);
    }
}

/// Whether two bytes side by side could be read as parts of one token.
fn would_fuse(left: u8, right: u8) -> bool {
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte >= 128 || b"_'".contains(&byte);
    let is_symbol = |byte: u8| b"!$%&*+-./:<=>?@^|~#".contains(&byte);
    is_word(left) && is_word(right)
        || is_symbol(left) && is_symbol(right)
        || left.is_ascii_digit() && right == b'.'
        || left == b'.' && right.is_ascii_digit()
        || matches!((left, right), (b'(', b'*') | (b'*', b')') | (b'[', b'|' | b'<' | b'>') | (b'|', b']'))
}

/// The column of an offset, and the indentation of its line.
pub fn column_and_indentation(file: &SourceFile, offset: u32) -> (usize, usize) {
    let column = file.line_and_column(offset).1 as usize;
    let line = &file.text[offset as usize - column..offset as usize];
    (column, line.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count())
}
