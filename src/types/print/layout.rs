//! The few shapes of text that everything else is made of.

use pretty::RcDoc;

pub type Document = RcDoc<'static>;

const WIDTH: usize = 78;

pub fn text(words: impl Into<String>) -> Document {
    RcDoc::text(words.into())
}

/// A space, or a new line if the enclosing group does not fit.
pub fn line() -> Document {
    RcDoc::line()
}

/// A space, or a new line if what comes next does not fit.
pub fn gap() -> Document {
    RcDoc::softline()
}

/// Balanced, so that a long list makes no deep document.
pub fn concatenate(parts: impl IntoIterator<Item = Document>) -> Document {
    fn balanced(parts: &[Document]) -> Document {
        match parts {
            [] => RcDoc::nil(),
            [only] => only.clone(),
            _ => balanced(&parts[..parts.len() / 2]).append(balanced(&parts[parts.len() / 2..])),
        }
    }
    balanced(&parts.into_iter().collect::<Vec<_>>())
}

pub fn separated(parts: impl IntoIterator<Item = Document>, separator: Document) -> Document {
    let with_separator = |(index, part)| if index == 0 { part } else { separator.clone().append(part) };
    concatenate(parts.into_iter().enumerate().map(with_separator))
}

/// As many parts on each line as fit, with `mark` after all but the last.
pub fn filled(parts: impl IntoIterator<Item = Document>, mark: &'static str) -> Document {
    let on_one_line = |(index, part): (usize, Document)| {
        if index == 0 { part } else { text(mark).append(line().append(part).group()) }
    };
    concatenate(parts.into_iter().enumerate().map(on_one_line))
}

pub fn enclosed(open: &'static str, inside: Document, close: &'static str) -> Document {
    text(open).append(inside.nest(open.len() as isize)).append(close).group()
}

pub fn parenthesised_if(needed: bool, inside: Document) -> Document {
    if needed { enclosed("(", inside, ")") } else { inside }
}

/// The body after the head, or indented on the lines below.
pub fn hanging(head: Document, body: Document) -> Document {
    head.append(line().append(body).nest(2)).group()
}

/// `open items close` on one line, or one item to a line.
pub fn block(open: Document, items: Vec<Document>, close: &'static str) -> Document {
    let inside = concatenate(items.into_iter().map(|item| line().append(item)));
    open.append(inside.nest(2)).append(line()).append(close).group()
}

pub fn render(document: &Document) -> String {
    document.pretty(WIDTH).to_string()
}

pub fn render_line(document: &Document) -> String {
    document.clone().group().pretty(usize::MAX / 2).to_string()
}

const KEYWORD_OPERATORS: [&str; 8] = ["or", "mod", "land", "lor", "lxor", "lsl", "lsr", "asr"];

/// The name of a value or constructor as a declaration spells it.
pub fn declared_name(name: &str) -> String {
    let is_word =
        name.chars().all(|letter| letter.is_alphanumeric() || matches!(letter, '_' | '\'') || !letter.is_ascii());
    match name {
        "()" | "[]" => name.to_string(),
        "::" => "(::)".to_string(),
        _ if is_word && !KEYWORD_OPERATORS.contains(&name) => name.to_string(),
        _ => format!("( {name} )"),
    }
}
