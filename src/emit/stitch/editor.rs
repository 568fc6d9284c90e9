//! Output for merlin, which must get a program even from a file with errors.

use crate::diagnostic::{Diagnostic, Severity};
use crate::emit::edits::{Edits, directive, program_span};
use crate::emit::print::string_literal;
use crate::syntax::ast::Span;
use crate::syntax::source::SourceFile;
use crate::syntax::{Scan, TokenKind};

/// Items that make merlin show each error at its place. One in another file is shown at the top of this one.
pub fn error_nodes(file: &SourceFile, errors: &[Diagnostic]) -> String {
    let mut errors: Vec<_> = errors.iter().filter(|error| error.severity == Severity::Error).collect();
    errors.sort_by_key(|error| error.span);
    errors.dedup();
    let node = |error: &&Diagnostic| {
        let places = [error.span].into_iter().chain(error.notes.iter().map(|(span, _)| *span));
        let offset = places.into_iter().find(|span| span.file == file.id).map_or(0, |span| span.start);
        let message = [std::slice::from_ref(&error.message), &error.hints].concat().join("\n");
        format!("\n[%%\n{}ocaml.error {}]", directive(file, offset), string_literal(message.as_bytes()))
    };
    errors.iter().map(node).collect()
}

/// A file that cannot be parsed, with its macros and splices taken out by their tokens, and the error.
pub fn without_staging(scan: &Scan, error: &Diagnostic) -> Vec<u8> {
    use TokenKind::*;
    let (file, tokens) = (scan.file(), scan.tokens());
    let column = |index: usize| file.line_and_column(tokens[index].start).1;
    let mut edits = Edits::default();
    for (index, token) in tokens.iter().enumerate() {
        let (last, text) = match token.kind {
            Macro | Static if index == 0 || tokens[index - 1].kind != Let => {
                let starts_item = |next: &usize| {
                    column(*next) <= column(index)
                        && tokens[*next].kind.is_keyword()
                        && !matches!(tokens[*next].kind, And | In)
                        || matches!(tokens[*next].kind, Macro | Static | EndOfFile)
                };
                ((index + 1..tokens.len()).find(starts_item).unwrap_or(tokens.len()) - 1, "")
            }
            Splice => (
                tokens
                    .get(index + 1)
                    .map_or(index, |next| next.partner().filter(|last| *last > index).unwrap_or(index + 1)),
                "(assert false)",
            ),
            Shifted => {
                edits.replace(Span::new(file.id, token.range().start, token.range().start + 1), " ");
                continue;
            }
            _ => continue,
        };
        edits.replace(Span::new(file.id, token.range().start, tokens[last].range().end), text);
    }
    let mut text = edits.render(file, program_span(file), true).text;
    text.extend(error_nodes(file, std::slice::from_ref(error)).bytes());
    text
}
