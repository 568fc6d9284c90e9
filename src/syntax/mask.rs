//! Rewrites tokens as plain OCaml for the stock tree-sitter grammar, one token to a line.
//!
//! Each token becomes the shortest text of its class, so the grammar never sees a comment, an escape, a staging form or
//! a name that another dialect reserves. Attributes and deferred items are left out, and a quote or an extension
//! becomes an empty extension: their insides are masked and parsed on their own.

use super::token::{TokenKind, TokenKind::*, Tokens};
use std::ops::Range;

/// What a run of tokens is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Entry {
    Structure,
    Signature,
    Expression,
    /// A payload that starts with `:` or `?`.
    Payload,
}

impl Entry {
    pub fn of_payload(first: TokenKind) -> Entry {
        if matches!(first, Colon | Question) { Entry::Payload } else { Entry::Structure }
    }

    /// The text that goes on the first line and on the last.
    fn frame(self) -> (&'static str, &'static str) {
        match self {
            Entry::Structure => ("", ""),
            Entry::Signature => ("module type A=sig", "end"),
            Entry::Expression => ("(", ")"),
            Entry::Payload => ("[%%a", "]"),
        }
    }
}

pub(super) struct Masked {
    pub text: Vec<u8>,
    /// The tokens that each line stands for. The first line and the last stand for none.
    pub lines: Vec<Range<u32>>,
}

/// `omitted` holds the tokens of the items to leave out, in order.
pub(super) fn mask(tokens: Tokens, range: Range<usize>, entry: Entry, omitted: &[Range<usize>]) -> Masked {
    let (opening, closing) = entry.frame();
    let mut masked = Masked { text: Vec::new(), lines: Vec::new() };
    let mut push = |text: &[u8], start: usize, end: usize| {
        masked.text.extend_from_slice(text);
        masked.text.push(b'\n');
        masked.lines.push(start as u32..end as u32);
    };
    push(opening.as_bytes(), range.start, range.start);
    let mut omitted = omitted.iter().peekable();
    let mut is_signature = vec![matches!(entry, Entry::Signature | Entry::Payload)];
    let mut enclosed: Vec<Range<usize>> = Vec::new();
    let mut at = range.start;
    let mut kept_from = at;
    while at < range.end {
        if enclosed.last().is_some_and(|ty| ty.start == at) {
            push(b"(", at, at);
        }
        // A final `;` must not take in the `let` that comes after what is left out.
        if at > kept_from && tokens.before(at) == Semicolon && ends_sequence(tokens.kind(at)) {
            push(b"[@@a]", at, at);
        }
        if let Some(item) = omitted.next_if(|item| item.start == at) {
            (at, kept_from) = (item.end, item.end);
            continue;
        }
        let token = tokens.get(at);
        match token.kind {
            Sig | Struct | Begin | Object => is_signature.push(token.kind == Sig),
            End => drop(is_signature.pop()),
            Type if matches!(tokens.before(at), With | And) => enclosed.extend(constraining_arrow(tokens, at + 1)),
            _ => {}
        }
        let text: &[u8] = match token.kind {
            Macro if tokens.before(at) == Let => b"",
            Macro if is_signature.last() == Some(&true) => b"val",
            Static if tokens.kind(at + 1) == Val => b"",
            // The grammar takes `include functor` for another dialect's keyword.
            Include if tokens.kind(at + 1) == Functor && is_signature.last() == Some(&true) => b"module A:",
            Include if tokens.kind(at + 1) == Functor => b"module A=",
            Turnstile if tokens.before(at) == LeftDependencies => b"a:",
            RightParenthesis => match token.partner().map(|opener| tokens.kind(opener)) {
                Some(LeftSupply) => b"}",
                Some(LeftDependencies) => b">",
                _ => b")",
            },
            kind => kind.mask(),
        };
        let next = if token.kind.is_opaque() { tokens.skip(at) } else { at + 1 };
        if !text.is_empty() {
            push(text, at, next);
        }
        at = next;
        if enclosed.pop_if(|ty| ty.end == at).is_some() {
            push(b")", at, at);
        }
    }
    push(closing.as_bytes(), range.end, range.end);
    masked
}

/// The type in `with type t = a -> b`, if it has an arrow, which the grammar might take for a functor's. It goes in
/// parentheses that stand for no token. `at` follows `type`.
fn constraining_arrow(tokens: Tokens, mut at: usize) -> Option<Range<usize>> {
    while matches!(
        tokens.kind(at),
        LeftParenthesis
            | Plus
            | Minus
            | Bang
            | Additive
            | Prefix
            | Apostrophe
            | Underscore
            | Uppercase
            | Dot
            | Lowercase
    ) {
        at = tokens.skip(at);
    }
    if !matches!(tokens.kind(at), Equal | Assign) {
        return None;
    }
    let start = at + 1 + usize::from(tokens.kind(at + 1) == Private);
    let (mut end, mut has_arrow, mut open_objects) = (start, false, 0);
    loop {
        match tokens.kind(end) {
            Less => open_objects += 1,
            Greater if open_objects > 0 => open_objects -= 1,
            Semicolon | DotDot | LeftAttribute if open_objects > 0 => {}
            Arrow => has_arrow = true,
            Lowercase | Uppercase | Shifted | Underscore | Apostrophe | Dot | Star | Colon | Question
            | OptionalLabel | Hash | As | QuotedExtension | LeftExtension | LeftParenthesis | LeftBracket
            | LeftBracketLess | LeftBracketGreater => {}
            _ => return has_arrow.then_some(start..end),
        }
        end = tokens.skip(end);
    }
}

fn ends_sequence(kind: TokenKind) -> bool {
    matches!(
        kind,
        LeftItemAttribute | LeftFloatingAttribute | LeftItemExtension | QuotedItemExtension | External | Macro | Static
    )
}
