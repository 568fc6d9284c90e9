//! Plain OCaml for merlin to read where maco cannot expand. It is made from tokens, since the text may not parse.

use super::edits::Edits;
use crate::syntax::ast::Span;
use crate::syntax::{Scan, Token, TokenKind::*};
use std::ops::Range;

/// An expression of any type.
pub const HOLE: &str = "(assert false (*maco*))";

/// Starts an implementation that may have stand-ins. They would make names look unused, so warnings are off.
pub const PRELUDE: &str = "[@@@ocaml.warning \"-a\"] \
    open struct let ( let|? ) _ _ = assert false let ( and|? ) _ _ = assert false end [@@merlin.hide]\n";

pub fn has_stand_ins(text: &[u8]) -> bool {
    [HOLE, "let|?"].into_iter().any(|mark| memchr::memmem::find(text, mark.as_bytes()).is_some())
}

fn span(scan: &Scan, first: usize, last: usize) -> Span {
    Span { file: scan.file().id, start: scan.tokens()[first].start, end: scan.tokens()[last].end }
}

fn closer(tokens: &[Token], opener: usize) -> Option<usize> {
    tokens.get(opener)?.partner().filter(|closer| (opener..tokens.len()).contains(closer))
}

/// Takes out macros, and puts holes for quotes and splices.
pub fn for_staging(scan: &Scan, range: Range<usize>, edits: &mut Edits) {
    let tokens = &scan.tokens()[..range.end];
    let column = |index: usize| scan.file().line_and_column(tokens[index].start).1;
    for (index, token) in tokens.iter().enumerate().skip(range.start) {
        let (last, text) = match token.kind {
            Macro | Static if index == 0 || tokens[index - 1].kind != Let => {
                let ends_macro = |next: &usize| {
                    let kind = tokens[*next].kind;
                    column(*next) <= column(index) && kind.is_keyword() && !matches!(kind, And | In)
                        || matches!(kind, Macro | Static | EndOfFile)
                };
                ((index + 1..tokens.len()).find(ends_macro).unwrap_or(tokens.len()) - 1, "")
            }
            Splice => (closer(tokens, index + 1).unwrap_or(index + 1).min(tokens.len() - 1), HOLE),
            LeftQuote if let Some(last) = closer(tokens, index) => (last, HOLE),
            Shifted => {
                edits.replace(Span { end: token.start + 1, ..span(scan, index, index) }, " ");
                continue;
            }
            _ => continue,
        };
        edits.replace(span(scan, index, last), text);
    }
}

/// Puts a hole for `[%m a]`. A form such as `let%m` keeps its parts, so that merlin still gives types and names in them.
pub fn for_calls(scan: &Scan, range: Range<usize>, edits: &mut Edits) {
    let tokens = &scan.tokens()[..range.end];
    let kind = |index: usize| tokens.get(index).map_or(EndOfFile, |token| token.kind);
    if matches!(kind(range.start), Type | Val | External | Exception) {
        return;
    }
    for index in range {
        if let (LeftExtension, Some(last)) = (kind(index), closer(tokens, index)) {
            edits.replace(span(scan, index, last), HOLE);
        }
        if kind(index + 1) != Percent {
            continue;
        }
        let Some(name) = (index + 2..tokens.len()).step_by(2).find(|part| kind(part + 1) != Dot) else { continue };
        let before = kind(index.wrapping_sub(1));
        let text = match kind(index) {
            Let if before.ends_expression() || matches!(before, Struct | DoubleSemicolon | EndOfFile) => continue,
            Let if kind(name + 1) != Rec => {
                for and in ands_of(tokens, name + 1) {
                    edits.replace(span(scan, and, and), "and|?");
                }
                "|?"
            }
            Match | Try | If | While => " Obj.magic @@",
            Let | For => "",
            _ => continue,
        };
        // No line directive may come between `let` and `|?`.
        let keyword = &scan.file().text[tokens[index].range()];
        edits.replace(span(scan, index, name), [keyword, text.as_bytes()].concat());
    }
}

/// The `and`s of the `let` whose first binding starts at `at`.
fn ands_of(tokens: &[Token], mut at: usize) -> Vec<usize> {
    let (mut ands, mut depth) = (Vec::new(), 0);
    while let Some(token) = tokens.get(at) {
        match token.kind {
            Let | LetOperator => depth += 1,
            In if depth == 0 => break,
            In => depth -= 1,
            And if depth == 0 => ands.push(at),
            _ => {}
        }
        at = closer(tokens, at).unwrap_or(at) + 1;
    }
    ands
}

/// For a call by extension that parses, but has no expansion.
pub fn for_failed_call(scan: &Scan, call: Span, edits: &mut Edits) {
    let tokens = scan.tokens();
    let range =
        tokens.partition_point(|token| token.start < call.start)..tokens.partition_point(|token| token.end <= call.end);
    let mut kinds = tokens[range.clone()].iter().map(|token| token.kind);
    // The other forms often have early arguments, which name what the output lacks.
    let has_body = matches!(kinds.find(|kind| !matches!(kind, LeftParenthesis | Begin)), Some(Let | Match | Try));
    if has_body && !kinds.any(|kind| matches!(kind, Macro | LetSplice | MatchCode | RewriteCode | LeftSupply)) {
        for_staging(scan, range.clone(), edits);
        for_calls(scan, range, edits);
    } else {
        edits.replace(call, HOLE);
    }
}
