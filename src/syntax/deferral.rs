//! Finds, from tokens alone, the value definitions that need not be parsed until a name is needed.
//!
//! Whatever is in doubt is left to the parser.

use super::ast::Stage;
use super::token::{TokenKind, TokenKind::*, Tokens};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Laziness {
    Eager,
    /// Defers each `let`, `val` and `external` that has no staging syntax, extension or local module.
    Values,
    /// Defers `macro` items too.
    ValuesAndMacros,
    /// Defers values with quotes and extensions too, in a file that is known to have no top-level splice.
    ValuesAndQuotes,
}

#[derive(Debug)]
pub(super) struct DeferredItem {
    pub tokens: Range<usize>,
    /// The first token of each name that the item binds.
    pub names: Vec<usize>,
    pub stage: Stage,
}

/// The deferred items among the items in `range`, in order.
pub(super) fn plan(tokens: Tokens, range: Range<usize>, is_signature: bool, laziness: Laziness) -> Vec<DeferredItem> {
    let mut planner = Planner { tokens, laziness, items: Vec::new() };
    if laziness != Laziness::Eager {
        planner.items_in(range, is_signature, 0);
    }
    planner.items
}

/// The index after the item that begins at `start`.
pub(super) fn item_end(tokens: Tokens, start: usize, limit: usize, is_signature: bool) -> usize {
    let mut previous = tokens.kind(start);
    let mut at = tokens.skip(start);
    if matches!(previous, DoubleSemicolon | LeftFloatingAttribute) {
        return at;
    }
    while at < limit {
        let kind = tokens.kind(at);
        let is_after_item = previous.ends_expression()
            || matches!(previous, Dot | DotDot | Underscore)
            || (previous == Greater && (is_signature || kind != Let));
        let begins_item = match kind {
            DoubleSemicolon
            | LeftFloatingAttribute
            | LeftItemExtension
            | QuotedItemExtension
            | Static
            | External
            | Include
            | Class => true,
            Val => previous != Static,
            Macro => previous != Let,
            Let => is_after_item,
            Type | Module | Open | Exception => is_after_item || previous == Semicolon,
            _ => false,
        };
        if begins_item {
            break;
        }
        // What follows `let%name` or `let[@name]` reads as it would after `let`.
        if kind == Percent && previous.takes_extension() {
            at += 2;
            while tokens.kind(at) == Dot {
                at += 2;
            }
            continue;
        }
        let next = tokens.skip(at);
        if kind != LeftAttribute {
            previous = tokens.kind(next - 1);
        }
        at = next;
    }
    at.min(limit)
}

/// Modules nested deeper than this are parsed whole.
const DEEPEST_MODULE: usize = 16;

struct Planner<'a> {
    tokens: Tokens<'a>,
    laziness: Laziness,
    items: Vec<DeferredItem>,
}

impl Planner<'_> {
    fn items_in(&mut self, range: Range<usize>, is_signature: bool, depth: usize) {
        let tokens = self.tokens;
        let mut at = range.start;
        while at < range.end {
            let end = item_end(tokens, at, range.end, is_signature);
            if let Some(item) = self.deferred(at..end, is_signature) {
                self.items.push(item);
            } else if tokens.kind(at) == Module && tokens.kind(at + 1) == Uppercase && depth < DEEPEST_MODULE {
                let expected = if is_signature { (Colon, Sig) } else { (Equal, Struct) };
                if let Some(closer) = tokens.get(at + 3).partner()
                    && (tokens.kind(at + 2), tokens.kind(at + 3)) == expected
                {
                    self.items_in(at + 4..closer, is_signature, depth + 1);
                }
            }
            at = end;
        }
    }

    fn deferred(&self, range: Range<usize>, is_signature: bool) -> Option<DeferredItem> {
        let tokens = self.tokens;
        let keyword = tokens.kind(range.start);
        let stage = match keyword {
            Let if !is_signature => Stage::RunTime,
            Val if is_signature => Stage::RunTime,
            External => Stage::RunTime,
            Macro if self.laziness == Laziness::ValuesAndMacros => Stage::Macro,
            _ => return None,
        };
        if !range.clone().skip(1).all(|index| self.can_wait(index, stage)) {
            return None;
        }
        let mut names = Vec::new();
        let mut at = self.binder(range.start + 1, &mut names)?;
        let mut open_lets = 0usize;
        while at < range.end && !is_signature && keyword != External {
            match tokens.kind(at) {
                Let | LetOperator | LetSplice => open_lets += 1,
                In => open_lets = open_lets.checked_sub(1)?,
                And if open_lets == 0 => {
                    at = self.binder(at + 1, &mut names)?;
                    continue;
                }
                _ => {}
            }
            at = tokens.skip(at);
        }
        (open_lets == 0).then_some(DeferredItem { tokens: range, names, stage })
    }

    /// Whether this token leaves an item free of anything that must be seen when its file is loaded.
    fn can_wait(&self, index: usize, stage: Stage) -> bool {
        let tokens = self.tokens;
        let token = tokens.get(index);
        match token.kind {
            kind if (kind.closer().is_some() || kind.is_closer()) && token.partner().is_none() => false,
            Splice | LeftQuote | LeftExtension if self.laziness == Laziness::ValuesAndQuotes => true,
            Shifted | Module | Struct | Static | LeftExtension | LeftItemExtension | QuotedExtension
            | QuotedItemExtension => false,
            Percent => !tokens.before(index).takes_extension(),
            Open => self.opens_a_path(index),
            Splice | LeftQuote | Macro | LetSplice | MatchCode | RewriteCode | LeftSupply | LeftDependencies => {
                stage == Stage::Macro && (token.kind != Splice || self.is_in_quote(index))
            }
            _ => true,
        }
    }

    /// A splice outside every quote runs when its file is loaded.
    fn is_in_quote(&self, index: usize) -> bool {
        let mut at = index;
        for _ in 0..NEAREST_QUOTE {
            let Some(previous) = at.checked_sub(1) else { return false };
            match (self.tokens.kind(previous), self.tokens.get(previous).partner()) {
                (_, Some(opener)) if opener < previous => at = opener,
                (LeftQuote, _) => return true,
                (Macro, _) => return false,
                (kind, _) if kind.closer().is_some() && self.tokens.before(previous) == Splice => return false,
                _ => at = previous,
            }
        }
        false
    }

    fn opens_a_path(&self, open: usize) -> bool {
        let mut at = open + 1;
        while matches!(self.tokens.kind(at), Bang | Uppercase | Dot) {
            at += 1;
        }
        self.tokens.kind(at) == In
    }

    /// Reads a name, `()` or `_` that is a whole pattern, and gives the index after it.
    fn binder(&self, mut at: usize, names: &mut Vec<usize>) -> Option<usize> {
        let tokens = self.tokens;
        while matches!(tokens.kind(at), Rec | LeftAttribute) {
            at = tokens.skip(at);
        }
        match (tokens.kind(at), tokens.kind(at + 1)) {
            (Underscore, _) | (LeftParenthesis, RightParenthesis) => {}
            (Lowercase, _) => names.push(at),
            (LeftParenthesis, operator) if operator.is_operator() && tokens.is_parenthesized(at + 1) => names.push(at),
            _ => return None,
        }
        let after = tokens.skip(at);
        let continues_pattern = |kind: TokenKind| matches!(kind, Comma | As | Cons | Bar | LeftAttribute);
        (!continues_pattern(tokens.kind(after))).then_some(after)
    }
}

/// How far back a splice looks for its quote. The bound keeps the search linear.
const NEAREST_QUOTE: usize = 256;
