//! The few shapes that all layout is made of.

use super::{Layout, Preface};
use pretty::{Arena, Doc, DocAllocator, DocBuilder, Pretty};

pub type Document<'a> = DocBuilder<'a, Arena<'a>>;

pub trait Part<'a>: Pretty<'a, Arena<'a>> {}
impl<'a, T: Pretty<'a, Arena<'a>>> Part<'a> for T {}

/// Text that starts far to the right still gets this many columns.
const LEAST_ROOM: usize = 40;

pub struct Printer<'a> {
    arena: &'a Arena<'a>,
    /// Lines are indented no further, so that the size of the text is linear in the size of the tree.
    deepest: usize,
    pub preface: Preface<'a>,
}

pub fn render(layout: &Layout, preface: Preface, build: impl for<'a> FnOnce(&Printer<'a>) -> Document<'a>) -> String {
    let arena = Arena::new();
    let room = layout.width.saturating_sub(layout.indentation).max(LEAST_ROOM);
    let printer = Printer { arena: &arena, deepest: layout.indentation + room / 2, preface };
    let column = layout.column.min(layout.indentation + room - LEAST_ROOM);
    let document = printer.occupying(column, String::new()) + build(&printer).group();
    let mut text = Output(String::new());
    // Writing to a string cannot fail.
    let _ = document.nest(layout.indentation as isize).render_fmt(layout.indentation + room, &mut text);
    text.0
}

/// Keeps the end of an object type apart from the end of a payload, since `>]` is one token.
struct Output(String);

impl std::fmt::Write for Output {
    fn write_str(&mut self, piece: &str) -> std::fmt::Result {
        if piece == "]" && self.0.ends_with('>') {
            self.0.push(' ');
        }
        self.0.write_str(piece)
    }
}

impl<'a> Printer<'a> {
    pub fn text(&self, text: impl Part<'a>) -> Document<'a> {
        text.pretty(self.arena)
    }

    pub fn nothing(&self) -> Document<'a> {
        self.arena.nil()
    }

    /// Text that counts as so many columns, whatever its length.
    pub fn occupying(&self, columns: usize, text: String) -> Document<'a> {
        DocBuilder(self.arena, Doc::RenderLen(columns, self.arena.alloc(Doc::OwnedText(text.into()))).into())
    }

    /// A space, or a new line if the group around it does not fit.
    pub fn line(&self) -> Document<'a> {
        self.arena.line()
    }

    /// Nothing, or a new line if the group around it does not fit.
    pub fn cut(&self) -> Document<'a> {
        self.arena.line_()
    }

    /// Text that appears only if the group around it does not fit.
    pub fn if_broken(&self, text: &'static str) -> Document<'a> {
        self.text(text).flat_alt(self.nothing())
    }

    pub fn indented(&self, columns: usize, document: Document<'a>) -> Document<'a> {
        let (deepest, level) = (self.deepest, document.into_doc());
        let deeper = self.text(level).nest(columns as isize).into_doc();
        self.arena.nesting(move |indentation| if indentation < deepest { deeper } else { level })
    }

    /// A space and the body, or the body indented on the next line.
    pub fn below(&self, body: Document<'a>) -> Document<'a> {
        self.indented(2, self.line() + body)
    }

    pub fn hanging(&self, head: impl Part<'a>, body: Document<'a>) -> Document<'a> {
        (self.text(head) + self.below(body)).group()
    }

    /// As `struct ... end` is laid out.
    pub fn block(&self, opener: impl Part<'a>, body: Document<'a>, closer: &'static str) -> Document<'a> {
        (self.text(opener) + self.below(body) + self.line() + closer).group()
    }

    /// Later lines start under the first character of the body.
    pub fn enclosed(&self, opener: &'static str, body: Document<'a>, closer: &'static str) -> Document<'a> {
        (self.text(opener) + self.indented(opener.len(), body) + closer).group()
    }

    pub fn parenthesized(&self, body: Document<'a>) -> Document<'a> {
        self.enclosed("(", body, ")")
    }

    pub fn parenthesized_if(&self, is_needed: bool, body: Document<'a>) -> Document<'a> {
        if is_needed { self.parenthesized(body) } else { body }
    }

    /// Nests to the right, so that measuring the start of a long run does not walk all of it.
    pub fn all(&self, parts: impl IntoIterator<Item = Document<'a>>) -> Document<'a> {
        let parts: Vec<_> = parts.into_iter().collect();
        parts.into_iter().rfold(self.nothing(), |rest, part| part + rest)
    }

    pub fn joined(&self, parts: impl IntoIterator<Item = Document<'a>>, separator: Document<'a>) -> Document<'a> {
        let separator = separator.into_doc();
        let separated = |(index, part)| if index == 0 { part } else { self.text(separator) + part };
        self.all(parts.into_iter().enumerate().map(separated))
    }

    /// The mark ends each line but the last.
    pub fn separated(&self, parts: impl IntoIterator<Item = Document<'a>>, mark: &'static str) -> Document<'a> {
        self.joined(parts, self.text(mark) + self.line())
    }

    /// The mark starts each line but the first.
    pub fn led_by(&self, mark: &'static str, parts: impl IntoIterator<Item = Document<'a>>) -> Document<'a> {
        self.joined(parts, self.line() + mark)
    }

    /// Definitions of which the first starts with the keyword, and the others with `and`.
    pub fn definitions<T>(
        &self,
        keyword: &str,
        members: &[T],
        print: impl Fn(String, &T) -> Document<'a>,
    ) -> Document<'a> {
        let keyword = |index| format!("{} ", if index == 0 { keyword } else { "and" });
        self.separated(members.iter().enumerate().map(|(index, member)| print(keyword(index), member)), "").group()
    }
}
