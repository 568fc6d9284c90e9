//! Runs of symbols. In a staged file a run is cut where a quote, a splice or a shifted path begins.

use super::{Lexer, TokenKind, TokenKind::*};

fn is_symbol(byte: u8) -> bool {
    matches!(byte, b'!' | b'$'..=b'&' | b'*' | b'+' | b'-'..=b'/' | b':' | b'<'..=b'@' | b'^' | b'|' | b'~')
}

/// How far ahead a staging token is recognised. The bound keeps a long run of `$` or `<` linear.
const LOOKAHEAD: usize = 64;

fn classify(symbols: &[u8]) -> TokenKind {
    match symbols {
        b"=" => Equal,
        b"->" => Arrow,
        b"|" => Bar,
        b"*" => Star,
        b"<-" => LeftArrow,
        b"<" => Less,
        b">" => Greater,
        b"+" => Plus,
        b"+." => PlusDot,
        b"+=" => PlusEqual,
        b"-" => Minus,
        b"-." => MinusDot,
        b"%" => Percent,
        b"&" => Ampersand,
        b"&&" => Conjunction,
        b"||" => Disjunction,
        b"!" => Bang,
        b"!=" => Comparison,
        b"~" => Tilde,
        b"?" => Question,
        b"#" => Hash,
        [b'!' | b'~' | b'?', ..] => Prefix,
        [b'#', ..] => HashOperator,
        [b'@' | b'^', ..] => Concatenation,
        [b'+' | b'-', ..] => Additive,
        [b'*', b'*', ..] => Power,
        [b'*' | b'/' | b'%', ..] => Multiplicative,
        _ => Comparison,
    }
}

impl Lexer<'_> {
    pub(super) fn operator(&mut self) -> Option<TokenKind> {
        let start = self.at;
        let first = self.byte(start);
        if first == b'.' {
            return Some(self.dot());
        }
        if !is_symbol(first) && first != b'#' {
            return None;
        }
        if self.staged {
            if self.closes_quote(start) {
                return Some(self.take_to(start + 2, RightQuote));
            } else if self.opens_quote(start) {
                return Some(self.take_to(start + 2, LeftQuote));
            } else if self.is_splice(start) || (self.has(start, b"$[") && !self.previous().ends_expression()) {
                return Some(self.take_to(start + 1, Splice));
            }
        }
        let allows_hash = matches!(first, b'!' | b'~' | b'?' | b'#');
        let mut end = start + 1;
        while (is_symbol(self.byte(end)) || (allows_hash && self.byte(end) == b'#')) && !self.is_cut(start, end) {
            end += 1;
        }
        Some(self.take_to(end, classify(&self.text[start..end])))
    }

    fn dot(&mut self) -> TokenKind {
        let start = self.at;
        match self.byte(start + 1) {
            b'.' => self.take_to(start + 2, DotDot),
            b'~' => {
                let error = self.error(start, start + 2, "`.~` is reserved for MetaOCaml.");
                self.report(error.hint("A splice is written `$x` or `$(e)`, and a quote `<< e >>`."));
                self.take_to(start + 2, Prefix)
            }
            next if is_symbol(next) && next != b'<' => self.take_to(self.skip_while(start + 1, is_symbol), DotOperator),
            _ => self.take_to(start + 1, Dot),
        }
    }

    /// Extends `let` or `and` into a binding operator if a symbol follows.
    pub(super) fn binding_operator(&mut self, kind: TokenKind) -> TokenKind {
        if !matches!(kind, Let | And) || !b"$&*+-/<=>@^|".contains(&self.byte(self.at)) {
            return kind;
        }
        let end = self.skip_while(self.at + 1, |byte| is_symbol(byte) && !b".<~".contains(&byte));
        self.take_to(end, if kind == Let { LetOperator } else { AndOperator })
    }

    /// The keyword that a word makes with the `$` after it.
    pub(super) fn staging_keyword(&self, word: &[u8]) -> Option<TokenKind> {
        let after = self.at + 1;
        if self.is_last_in_parentheses(after) || (is_symbol(self.byte(after)) && !self.has(after, b"<<")) {
            return None;
        }
        let is_tight_splice = self.is_splice(self.at) && self.innermost_is_quote();
        match word {
            b"let" => Some(LetSplice),
            b"match" if !is_tight_splice => Some(MatchCode),
            b"rewrite" if !is_tight_splice => Some(RewriteCode),
            _ => None,
        }
    }

    fn innermost_is_quote(&self) -> bool {
        self.open.last().is_some_and(|opener| self.lexed.tokens[*opener].kind == LeftQuote)
    }

    fn symbols_end(&self, at: usize) -> usize {
        at + self.text[at..].iter().take(LOOKAHEAD).take_while(|byte| is_symbol(**byte)).count()
    }

    fn is_last_in_parentheses(&self, end: usize) -> bool {
        self.byte(self.skip_while(end, |byte| byte.is_ascii_whitespace())) == b')'
    }

    fn is_shift(&self, at: usize) -> bool {
        self.byte(at) == b'~' && self.byte(at + 1).is_ascii_uppercase()
    }

    fn is_splice(&self, at: usize) -> bool {
        let operand = at + self.text[at..].iter().take(LOOKAHEAD).take_while(|byte| **byte == b'$').count();
        operand > at
            && match self.byte(operand) {
                b'a'..=b'z' | b'A'..=b'Z' | b'_' | 0xC0.. => true,
                b'(' => self.byte(operand + 1) != b'*',
                _ => self.is_shift(operand) || self.opens_quote(operand),
            }
    }

    fn opens_quote(&self, at: usize) -> bool {
        if !self.has(at, b"<<") {
            return false;
        }
        let end = self.symbols_end(at);
        let is_spaced_infix = self.byte(end).is_ascii_whitespace() && self.previous().ends_expression();
        match &self.text[at + 2..end] {
            _ if self.is_last_in_parentheses(end) && !self.text[at..end].ends_with(b">>") => false,
            [] | [b'<', b'<', ..] | b">>" => true,
            [b'!' | b'-' | b'+' | b'~' | b'$', ..] => !is_spaced_infix,
            _ => false,
        }
    }

    fn closes_quote(&self, at: usize) -> bool {
        if !self.has(at, b">>") || !self.innermost_is_quote() {
            return false;
        }
        let after = at + 2;
        !self.byte(at.wrapping_sub(1)).is_ascii_whitespace()
            || !is_symbol(self.byte(after))
            || [&b"<<"[..], b">>", b"::", b"|]", b"->"].iter().any(|next| self.has(after, next))
    }

    /// Whether the operator that began at `start` stops at `at`, although symbols go on.
    fn is_cut(&self, start: usize, at: usize) -> bool {
        if !self.staged {
            return false;
        }
        // With a space after it, `=<<` stays an operator.
        let begins_quote = || {
            self.opens_quote(at)
                && self.byte(start) != b'<'
                && (matches!(&self.text[start..at], b"->" | b"|") || !self.byte(at + 2).is_ascii_whitespace())
        };
        self.is_splice(at) || self.is_shift(at) || begins_quote()
    }
}
