//! Sorts the tokens of a file into the classes that are coloured.

use super::Scan;
use super::mask::{Entry, mask};
use super::outline::Outliner;
use super::token::{TokenKind, TokenKind::*, Tokens};
use std::ops::Range;
use tree_sitter::{Query, QueryCursor, StreamingIterator};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Highlight {
    Comment,
    Keyword,
    Staging,
    Attribute,
    Text,
    Number,
    Type,
    Module,
    Constructor,
    Label,
    Definition,
}

fn of_token(kind: TokenKind) -> Option<Highlight> {
    Some(match kind {
        LeftQuote | RightQuote | Splice | Macro | Static | LetSplice | MatchCode | RewriteCode | Shifted
        | Turnstile => Highlight::Staging,
        String | QuotedString | Character | QuotedExtension | QuotedItemExtension => Highlight::Text,
        Integer | Float | True | False => Highlight::Number,
        Label | OptionalLabel => Highlight::Label,
        Effect | LetOperator | AndOperator => Highlight::Keyword,
        kind if kind.is_keyword() => Highlight::Keyword,
        _ => return None,
    })
}

fn of_capture(name: &str) -> Option<Highlight> {
    Some(match name {
        "type" => Highlight::Type,
        "module" => Highlight::Module,
        "constructor" => Highlight::Constructor,
        "label" => Highlight::Label,
        "definition" => Highlight::Definition,
        _ => return None,
    })
}

/// Ranges of bytes, in order and apart. Text that does not parse gets the classes that its tokens tell.
pub fn highlights(scan: &Scan) -> Vec<(Range<usize>, Highlight)> {
    let tokens = scan.view();
    let mut classes: Vec<_> = tokens.list.iter().map(|token| of_token(token.kind)).collect();
    let mut outliner = Outliner::new();
    let query = Query::new(outliner.language(), include_str!("../../queries/highlights.scm"));
    let query = query.expect("the query is written for this grammar");
    let mut capture = |range: Range<usize>, entry, classes: &mut [Option<Highlight>]| {
        let masked = mask(tokens, range, entry, &[]);
        let tree = outliner.parse(&masked.text)?;
        let mut cursor = QueryCursor::new();
        let mut matches = cursor.matches(&query, tree.root_node(), &masked.text[..]);
        while let Some(found) = matches.next() {
            for capture in found.captures() {
                let class = of_capture(query.capture_names()[capture.index as usize]);
                let rows = capture.node.start_position().row..=capture.node.end_position().row;
                for line in masked.lines.get(rows).unwrap_or_default().iter().filter(|line| line.len() == 1) {
                    classes[line.start as usize] = classes[line.start as usize].or(class);
                }
            }
        }
        Some(())
    };
    let whole = 0..tokens.list.len();
    capture(whole.clone(), Entry::Structure, &mut classes)
        .or_else(|| capture(whole.clone(), Entry::Signature, &mut classes));
    for opener in whole.filter(|index| tokens.kind(*index).is_opaque()) {
        let Some(closer) = tokens.get(opener).partner() else { continue };
        if tokens.kind(opener) == LeftQuote {
            capture(opener + 1..closer, Entry::Expression, &mut classes);
        } else {
            let payload = name_end(tokens, opener).min(closer);
            classes[opener..payload].fill(Some(Highlight::Attribute));
            classes[closer] = Some(Highlight::Attribute);
            capture(payload..closer, Entry::of_payload(tokens.kind(payload)), &mut classes);
        }
    }
    let coloured = tokens.list.iter().zip(classes).filter_map(|(token, class)| Some((token.range(), class?)));
    let mut ranges: Vec<_> =
        coloured.chain(scan.comments().iter().map(|span| (span.range(), Highlight::Comment))).collect();
    ranges.sort_by_key(|(range, _)| range.start);
    ranges
}

fn name_end(tokens: Tokens, opener: usize) -> usize {
    let mut end = opener + 2;
    while tokens.kind(end) == Dot {
        end += 2;
    }
    end
}
