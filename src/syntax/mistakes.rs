//! Words syntax errors, and recognises the mistakes that newcomers make.

use super::lexer::literals;
use super::source::{FileId, Span};
use super::token::{TokenKind, TokenKind::*, Tokens};
use crate::diagnostic::Diagnostic;
use std::string::String;

fn span(tokens: Tokens, file: FileId, index: usize) -> Span {
    match tokens.list.get(index) {
        Some(token) => Span { file, start: token.start, end: token.end },
        // The end of the last token is on a line that can be shown.
        None => tokens.list.last().map_or(Span::new(file, 0, 0), |last| Span { file, start: last.end, end: last.end }),
    }
}

fn shown(tokens: Tokens, index: usize) -> String {
    match tokens.kind(index) {
        EndOfFile => "the end of the file".into(),
        Backquote => "a tag".into(),
        TokenKind::String | QuotedString | QuotedExtension | QuotedItemExtension => "a string".into(),
        _ => format!("`{}`", literals::name(tokens.spelling(index))),
    }
}

pub(super) fn spelled(kind: TokenKind) -> String {
    match kind {
        Lowercase => "a name that starts with a small letter".into(),
        Uppercase => "a name that starts with a capital letter".into(),
        TokenKind::String => "a string".into(),
        RightQuote => "`>>`".into(),
        Turnstile => "`|-`".into(),
        _ => format!("`{}`", literals::name(kind.mask())),
    }
}

fn is_unclosed(tokens: Tokens, index: usize) -> bool {
    tokens.kind(index).closer().is_some() && tokens.get(index).partner().is_none()
}

pub(super) fn unclosed_quote(tokens: Tokens, file: FileId) -> Option<Diagnostic> {
    let quote =
        (0..tokens.list.len()).rfind(|index| tokens.kind(*index) == LeftQuote && is_unclosed(tokens, *index))?;
    let error = Diagnostic::error(span(tokens, file, quote), "This quote is never closed: `>>` is missing.");
    let is_stray_closer =
        |index: &usize| tokens.kind(*index) == Comparison && tokens.spelling(*index).starts_with(b">>");
    let stray = (quote..tokens.list.len()).find(is_stray_closer);
    let bracket = stray.and_then(|stray| (quote + 1..stray).rfind(|index| is_unclosed(tokens, *index)));
    Some(match (bracket, stray) {
        (Some(bracket), _) => error.note(
            span(tokens, file, bracket),
            format!("This {} is still open, so the `>>` after it does not close the quote.", shown(tokens, bracket)),
        ),
        (None, Some(stray)) if tokens.spelling(stray).len() > 2 && tokens.kind(stray + 1) != Fun => error.note(
            span(tokens, file, stray),
            format!(
                "{} is read as an operator. To close the quote here, put a space after `>>`.",
                shown(tokens, stray)
            ),
        ),
        _ if tokens.before(quote).ends_expression() && tokens.before(quote) != RightQuote => error
            .hint("Close it with `>>`. In a staged file the operator `<<` is written in prefix form: `( << ) f g`."),
        _ => error.hint("Close it with `>>`."),
    })
}

/// `[@derive]` and `[@@@derive]` are valid OCaml, and do nothing.
pub fn misplaced_derives(scan: &super::Scan) -> Vec<Diagnostic> {
    let (tokens, file) = (scan.view(), scan.file().id);
    let warning = |at: usize| {
        let name = tokens.list.partition_point(|token| token.end as usize <= at);
        let is_misplaced = tokens.is_word(name, "derive")
            && tokens.get(name).start as usize == at
            && tokens.kind(name + 1) != Dot
            && matches!(tokens.before(name), LeftAttribute | LeftFloatingAttribute);
        is_misplaced.then(|| {
            let place = span(tokens, file, name - 1).to(span(tokens, file, name));
            Diagnostic::warning(place, "This attribute derives nothing")
                .hint("Write it with two @ signs, after the whole definition of the type: [@@derive show].")
        })
    };
    memchr::memmem::find_iter(tokens.text, "derive").filter_map(warning).collect()
}

pub(super) fn unclosed_bracket(tokens: Tokens, file: FileId, opener: usize) -> Diagnostic {
    let closer = tokens.kind(opener).closer().map(spelled).unwrap_or_default();
    let message = format!("Syntax error: this {} is never closed: {closer} is missing.", shown(tokens, opener));
    Diagnostic::error(span(tokens, file, opener), message)
}

/// Sums up the symbols that the grammar could have taken, if they make one kind of phrase.
pub(super) fn summarise(symbols: &[String]) -> Option<String> {
    let has = |name: &str| symbols.iter().any(|symbol| symbol == name);
    let phrases = [
        ("external", None),
        ("if", Some("an expression")),
        ("lazy", Some("a pattern")),
        ("[>", Some("a type")),
        ("struct", Some("a module")),
        ("sig", Some("a module type")),
        (")", None),
        ("_lowercase_identifier", Some("a name")),
        ("_uppercase_identifier", Some("a name that starts with a capital letter")),
    ];
    phrases.into_iter().find(|(symbol, _)| has(symbol))?.1.map(String::from)
}

/// The nearest construct before `index` that still waits for a keyword or a closer.
fn unfinished(tokens: Tokens, index: usize) -> Option<(usize, TokenKind)> {
    let mut seen = Vec::new();
    let mut at = index.min(tokens.list.len());
    while at > 0 {
        at -= 1;
        let kind = tokens.kind(at);
        if let Some(opener) = tokens.get(at).partner().filter(|opener| *opener < at) {
            at = opener;
            seen.extend((kind == Done).then_some(Do));
            continue;
        }
        if let Some(closer) = kind.closer() {
            return Some((at, closer));
        }
        let before = tokens.before(at);
        let awaited = match kind {
            Let | Macro | Static | Type | Val | Module | Class if before.ends_item() || before == EndOfFile => {
                return is_inside_unclosed(tokens, at);
            }
            Let if before == Struct => continue,
            Let | LetOperator | LetSplice => In,
            If => Then,
            Match | Try | MatchCode | RewriteCode => With,
            While | For => Do,
            Fun => Arrow,
            In | Then | With | Arrow => {
                seen.push(kind);
                continue;
            }
            _ => continue,
        };
        match seen.iter().rposition(|kind| *kind == awaited) {
            Some(position) => seen.truncate(position),
            None => return Some((at, awaited)),
        }
    }
    None
}

fn is_inside_unclosed(tokens: Tokens, index: usize) -> Option<(usize, TokenKind)> {
    let opener = (0..index).rfind(|opener| is_unclosed(tokens, *opener))?;
    Some((opener, tokens.kind(opener).closer()?))
}

/// Whether this token is wrong although its mask is not, so that the grammar stops only at the next one.
fn is_refused_late(tokens: Tokens, index: usize) -> bool {
    let before = tokens.before(index);
    match tokens.kind(index) {
        Macro => before.is_infix() || matches!(before, LeftParenthesis | Comma | Arrow | In),
        Minus | MinusDot | Plus | PlusDot => false,
        kind => {
            kind.is_infix() && (before == LeftQuote || (before == LeftParenthesis && tokens.spelling(index) == b"$"))
        }
    }
}

/// The error for a token that cannot come where it does.
pub(super) fn unexpected(tokens: Tokens, file: FileId, index: usize, expected: Option<String>) -> Diagnostic {
    if tokens.kind(index).is_opaque() && is_unclosed(tokens, index) {
        return unclosed_bracket(tokens, file, index);
    }
    if is_refused_late(tokens, index.wrapping_sub(1)) {
        return unexpected(tokens, file, index - 1, Some("an expression".into()));
    }
    let found = shown(tokens, index);
    let is_complete = tokens.before(index).ends_expression();
    let waiting = unfinished(tokens, index).filter(|(opener, awaited)| {
        let is_closed_later = tokens.get(*opener).partner().is_some();
        *awaited != tokens.kind(index) && !is_closed_later && (is_complete || expected.is_none())
    });
    let message = match waiting.map(|(_, awaited)| spelled(awaited)).or(expected) {
        Some(expected) => format!("Syntax error: expected {expected}, but found {found}."),
        None if tokens.kind(index) == EndOfFile => "Syntax error: the file ends too soon.".into(),
        None => format!("Syntax error: {found} cannot come here."),
    };
    let mut error = Diagnostic::error(span(tokens, file, index), message);
    if let Some((opener, awaited)) = waiting {
        let note = format!("This {} has no {}.", shown(tokens, opener), spelled(awaited));
        error = error.note(span(tokens, file, opener), note);
    }
    error.hints.extend(hint(tokens, index).map(String::from));
    error
}

fn hint(tokens: Tokens, index: usize) -> Option<&'static str> {
    let is_bracket_of_metaocaml =
        |dot: usize| tokens.kind(dot) == Dot && tokens.touches_next(dot) && tokens.spelling(dot + 1).starts_with(b"<");
    let (before, spelling) = (tokens.before(index), tokens.spelling(index));
    if is_bracket_of_metaocaml(index) || is_bracket_of_metaocaml(index.wrapping_sub(1)) {
        return Some("`.< e >.` is MetaOCaml. A quote is written `<< e >>`, and a splice `$x` or `$(e)`.");
    }
    Some(match tokens.kind(index) {
        Comparison if spelling == b"$" && tokens.touches_next(index) => {
            "A splice takes a name, a quote or an expression in parentheses: `$x`, `$(e)`."
        }
        Comparison if spelling == b"$" => "A splice has no space after its `$`: write `$x` or `$(e)`.",
        Comparison if spelling.starts_with(b">>") => "No quote is open here, or a bracket inside it is still open.",
        RightQuote if before == LeftQuote => "A quote holds one expression; the one that does nothing is `<< () >>`.",
        RightQuote if unfinished(tokens, index).is_some_and(|(_, awaited)| awaited == In) => {
            "A quote holds an expression, not a definition: write `<< let x = e in body >>`."
        }
        Type | Module | Exception | Open if before == LeftQuote => "A quote holds an expression, not a definition.",
        Splice => "A splice stands for an expression. It cannot stand for a name, a pattern or a type.",
        Static if tokens.kind(index + 2) == Colon => "A signature lists a static value as `static val x : t`.",
        Macro if before == Rec => "A recursive macro is written `macro rec name`, or locally `let macro rec name`.",
        Macro => "`macro` is a keyword in a staged file. A local macro is written `let macro m x = e in body`.",
        _ if before == Macro && tokens.before(index - 1) == Let => "`macro` is a keyword in a staged file.",
        Let | Val if before == Macro => "`macro` takes the place of `let` and `val`: `macro m x = e`, `macro m : t`.",
        _ if before == Splice => "A splice takes a name, a quote or an expression in parentheses: `$x`, `$(e)`.",
        Hash if tokens.starts_line(index) => "A directive such as `#use` works only in the interactive toplevel.",
        Else if before == Semicolon => "Remove the `;` before `else`, or put the branch between `begin` and `end`.",
        _ => return None,
    })
}
