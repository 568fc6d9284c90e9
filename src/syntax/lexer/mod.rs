//! Splits text into tokens and matches brackets. It goes on after an error, and keeps the first.

pub(super) mod literals;
mod operators;

use super::source::{FileId, SourceFile, Span};
use super::token::{Token, TokenKind, TokenKind::*, UNMATCHED};
use crate::diagnostic::Diagnostic;

/// `# 12 "file.ml"` in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineDirective {
    /// Where the line after the directive starts.
    pub offset: u32,
    pub line: u32,
    pub file: Option<std::string::String>,
}

#[derive(Debug, Default)]
pub(super) struct Lexed {
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
    pub directives: Vec<LineDirective>,
    pub error: Option<Diagnostic>,
}

pub const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// How many open brackets a closer may abandon to find its own. The bound keeps stray closers linear.
const ABANDONED_BRACKETS: usize = 8;

pub fn check_encoding(file: &SourceFile) -> Result<(), Diagnostic> {
    let message = "This file is encoded in UTF-16, which OCaml cannot read.";
    match is_utf16(&file.text) {
        true => Err(Diagnostic::error(Span::new(file.id, 0, 0), message).hint("Save it as UTF-8.")),
        false => Ok(()),
    }
}

pub(super) fn lex(file: &SourceFile, staged: bool) -> Lexed {
    let text = &file.text[..];
    let mut lexer = Lexer { text, file: file.id, staged, at: 0, open: Vec::new(), lexed: Lexed::default() };
    if u32::try_from(text.len()).is_err() {
        lexer.fail(0, 0, "This file is larger than the limit of 4 GB.");
    } else if let Err(error) = check_encoding(file) {
        lexer.report(error);
    } else {
        lexer.lexed.tokens.reserve(text.len() / 6);
        lexer.run();
    }
    lexer.lexed
}

/// The end of the comment that starts at an offset.
pub fn comment_end(file: &SourceFile, at: usize) -> usize {
    let mut lexer =
        Lexer { text: &file.text, file: file.id, staged: false, at, open: Vec::new(), lexed: Lexed::default() };
    lexer.comment();
    lexer.at
}

fn is_utf16(text: &[u8]) -> bool {
    matches!(text, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [1..=127, 0, 1..=127, 0, ..] | [0, 1..=127, 0, 1..=127, ..])
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\''
}

struct Lexer<'a> {
    text: &'a [u8],
    file: FileId,
    staged: bool,
    at: usize,
    /// The indices of the brackets that are still open.
    open: Vec<usize>,
    lexed: Lexed,
}

impl Lexer<'_> {
    fn run(&mut self) {
        if self.text.starts_with(BYTE_ORDER_MARK) {
            self.at = BYTE_ORDER_MARK.len();
        }
        if self.has(self.at, b"#!") {
            self.at = self.next_line(self.at);
        }
        while let Some(&byte) = self.text.get(self.at) {
            let start = self.at;
            let kind = match byte {
                b' ' | b'\t' | b'\n' | b'\x0C' => {
                    self.at += 1;
                    continue;
                }
                b'\r' => {
                    self.carriage_returns();
                    continue;
                }
                b'a'..=b'z' | b'_' => Some(self.lowercase_word()),
                b'A'..=b'Z' => Some(self.take_to(self.word_end(start), Uppercase)),
                b'0'..=b'9' => Some(self.number()),
                b'"' => Some(self.string()),
                b'\'' => Some(self.apostrophe()),
                b'(' if self.byte(start + 1) == b'*' => {
                    self.comment();
                    None
                }
                b'#' if self.line_directive() => None,
                _ => self.punctuation().or_else(|| self.operator()).or_else(|| self.unusual()),
            };
            if let Some(kind) = kind {
                self.push(kind, start);
            }
        }
    }

    fn byte(&self, at: usize) -> u8 {
        self.text.get(at).copied().unwrap_or(0)
    }

    fn has(&self, at: usize, expected: &[u8]) -> bool {
        self.text.get(at..).is_some_and(|rest| rest.starts_with(expected))
    }

    fn skip_while(&self, mut at: usize, accepts: impl Fn(u8) -> bool) -> usize {
        while self.text.get(at).is_some_and(|byte| accepts(*byte)) {
            at += 1;
        }
        at
    }

    fn skip_blanks(&self, at: usize) -> usize {
        self.skip_while(at, |byte| byte == b' ' || byte == b'\t')
    }

    fn next_line(&self, at: usize) -> usize {
        memchr::memchr(b'\n', &self.text[at..]).map_or(self.text.len(), |length| at + length + 1)
    }

    fn take_to(&mut self, end: usize, kind: TokenKind) -> TokenKind {
        self.at = end;
        kind
    }

    fn previous(&self) -> TokenKind {
        self.lexed.tokens.last().map_or(EndOfFile, |token| token.kind)
    }

    fn error(&self, start: usize, end: usize, message: impl Into<std::string::String>) -> Diagnostic {
        Diagnostic::error(Span::new(self.file, start, end.min(self.text.len())), message)
    }

    fn report(&mut self, error: Diagnostic) {
        self.lexed.error.get_or_insert(error);
    }

    fn fail(&mut self, start: usize, end: usize, message: impl Into<std::string::String>) {
        self.report(self.error(start, end, message));
    }

    fn push(&mut self, kind: TokenKind, start: usize) {
        let tokens = &mut self.lexed.tokens;
        let index = tokens.len();
        let mut partner = UNMATCHED;
        // In `[@end]` and `let%do` the keyword is a name.
        let is_name = kind.is_keyword() && is_attribute_name(tokens);
        let kind = if is_name { Lowercase } else { kind };
        if kind.closer().is_some() {
            self.open.push(index);
        } else if kind.is_closer() {
            let mut candidates = self.open.iter().enumerate().rev().take(ABANDONED_BRACKETS);
            if let Some((depth, &opener)) = candidates.find(|(_, opener)| tokens[**opener].kind.closer() == Some(kind))
            {
                tokens[opener].partner = index as u32;
                partner = opener as u32;
                self.open.truncate(depth);
            }
        }
        tokens.push(Token { kind, start: start as u32, end: self.at as u32, partner });
    }

    /// The letter at this place that is not ASCII, in UTF-8 or else in Latin-1, and its length.
    fn accented_letter(&self, at: usize) -> Option<(char, usize)> {
        let chunk = self.text.get(at..self.text.len().min(at + 4))?.utf8_chunks().next()?;
        match chunk.valid().chars().next() {
            Some(letter) => {
                let is_letter = matches!(letter, '\u{C0}'..='\u{17F}' | '\u{1E9E}') && letter.is_alphabetic();
                (is_letter || matches!(letter, '\u{300}'..='\u{327}')).then_some((letter, letter.len_utf8()))
            }
            None => Some(char::from(self.byte(at)))
                .filter(|letter| *letter >= '\u{C0}' && letter.is_alphabetic())
                .zip(Some(1)),
        }
    }

    fn word_end(&self, mut at: usize) -> usize {
        loop {
            at = self.skip_while(at, is_word_byte);
            match (self.byte(at) >= 0x80).then(|| self.accented_letter(at)).flatten() {
                Some((_, length)) => at += length,
                None => return at,
            }
        }
    }

    fn lowercase_word(&mut self) -> TokenKind {
        let start = self.at;
        self.at = self.word_end(start);
        let word = &self.text[start..self.at];
        match TokenKind::of_lowercase_word(word) {
            Underscore if self.previous() == Splice => Lowercase,
            kind if self.staged && self.byte(self.at) == b'$' => match self.staging_keyword(word) {
                Some(keyword) => self.take_to(self.at + 1, keyword),
                None => self.binding_operator(kind),
            },
            kind => self.binding_operator(kind),
        }
    }

    fn punctuation(&mut self) -> Option<TokenKind> {
        let (length, kind) = match &self.text[self.at..] {
            [b'(', ..] => (1, LeftParenthesis),
            [b')', ..] => (1, RightParenthesis),
            [b',', ..] => (1, Comma),
            [b'`', ..] => (1, Backquote),
            [b';', b';', ..] => (2, DoubleSemicolon),
            [b';', ..] => (1, Semicolon),
            [b':', b':', ..] => (2, Cons),
            [b':', b'=', ..] => (2, Assign),
            [b':', b'>', ..] => (2, Coerce),
            [b':', ..] => (1, Colon),
            [b'[', b'<', b'<', ..] if self.staged => (1, LeftBracket),
            [b'[', b'<', ..] => (2, LeftBracketLess),
            [b'[', b'>', ..] => (2, LeftBracketGreater),
            [b'[', b'|', ..] => (2, LeftArray),
            [b'[', b'@', b'@', b'@', ..] => (4, LeftFloatingAttribute),
            [b'[', b'@', b'@', ..] => (3, LeftItemAttribute),
            [b'[', b'@', ..] => (2, LeftAttribute),
            [b'[', b'%', b'%', ..] => (3, LeftItemExtension),
            [b'[', b'%', ..] => (2, LeftExtension),
            [b'[', ..] => (1, LeftBracket),
            [b']', ..] => (1, RightBracket),
            [b'|', b']', ..] => (2, RightArray),
            [b'{', b'<', ..] => (2, LeftOverride),
            [b'{', ..] => return Some(self.quoted_string().unwrap_or_else(|| self.take_to(self.at + 1, LeftBrace))),
            [b'}', ..] => (1, RightBrace),
            [b'>', b'}', ..] => (2, RightOverride),
            [b'~' | b'?', ..] => return self.label_or_shift(),
            _ => return None,
        };
        Some(self.take_to(self.at + length, kind))
    }

    fn label_or_shift(&mut self) -> Option<TokenKind> {
        let is_tilde = self.byte(self.at) == b'~';
        let name = self.skip_blanks(self.at + 1);
        if is_tilde && self.byte(name).is_ascii_uppercase() {
            return Some(self.take_to(self.word_end(name), Shifted));
        }
        let name = self.at + if self.has(self.at + 1, b"\\#") { 3 } else { 1 };
        let end = self.word_end(name);
        if end == name || !matches!(self.byte(name), b'a'..=b'z' | b'_' | 0x80..) || self.byte(end) != b':' {
            return None;
        }
        if TokenKind::of_lowercase_word(&self.text[self.at + 1..end]).is_keyword() {
            let word = literals::name(&self.text[name..end]);
            self.fail(self.at, end + 1, format!("`{word}` is a keyword, so it cannot be the name of a label."));
        }
        Some(self.take_to(end + 1, if is_tilde { Label } else { OptionalLabel }))
    }

    /// A raw identifier, a word that starts with an accent, or an illegal character.
    fn unusual(&mut self) -> Option<TokenKind> {
        let start = self.at;
        if self.has(start, b"\\#") && matches!(self.byte(start + 2), b'a'..=b'z' | b'_') {
            return Some(self.take_to(self.word_end(start + 2), Lowercase));
        }
        if let Some((letter, _)) = self.accented_letter(start).filter(|(letter, _)| letter.is_alphabetic()) {
            return Some(self.take_to(self.word_end(start), if letter.is_uppercase() { Uppercase } else { Lowercase }));
        }
        let window = &self.text[start..self.text.len().min(start + 4)];
        let character = window.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
        self.at += character.map_or(1, char::len_utf8);
        if self.lexed.error.is_none() {
            let shown = match character {
                Some(character) if character.is_ascii_graphic() => format!("`{character}`"),
                Some(character) => format!("U+{:04X}", u32::from(character)),
                None => format!("(byte {})", window[0]),
            };
            let error = self.error(start, self.at, format!("Illegal character {shown}."));
            self.report(match character {
                Some('\u{201C}' | '\u{201D}' | '\u{2018}' | '\u{2019}') => {
                    error.hint("Write a straight quotation mark.")
                }
                Some('\u{A0}') => error.hint("This is a no-break space; write a plain one."),
                Some('\u{AB}' | '\u{BB}' | '\u{27E8}' | '\u{27E9}') => error.hint("A quote is written `<< e >>`."),
                _ => error,
            });
        }
        None
    }

    /// The compiler takes them only before a line feed.
    fn carriage_returns(&mut self) {
        let start = self.at;
        self.at = self.skip_while(start, |byte| byte == b'\r');
        if self.byte(self.at) != b'\n' && self.lexed.error.is_none() {
            let error =
                self.error(start, start + 1, "Illegal character: a carriage return with no line feed after it.");
            self.report(error.hint("Save the file with LF or CRLF line ends."));
        }
    }

    fn line_directive(&mut self) -> bool {
        let before = &self.text[..self.at];
        if !(before.is_empty() || before.ends_with(b"\n") || before == BYTE_ORDER_MARK) {
            return false;
        }
        let digits = self.skip_blanks(self.at + 1);
        let digits_end = self.skip_while(digits, |byte| byte.is_ascii_digit());
        let name = self.skip_blanks(digits_end) + 1;
        let name_end = self.skip_while(name, |byte| !matches!(byte, b'"' | b'\n' | b'\r'));
        if digits == digits_end || self.byte(name - 1) != b'"' || self.byte(name_end) != b'"' {
            return false;
        }
        let offset = self.next_line(name_end);
        match literals::name(&self.text[digits..digits_end]).parse() {
            Ok(line) => {
                let file = Some(literals::name(&self.text[name..name_end]).into());
                self.lexed.directives.push(LineDirective { offset: offset as u32, line, file });
            }
            Err(_) => self.fail(digits, digits_end, "The line number of this directive is out of range."),
        }
        self.at = offset;
        true
    }

    fn comment(&mut self) {
        let start = self.at;
        let mut depth = 0usize;
        loop {
            self.at = self.skip_while(self.at, |byte| !matches!(byte, b'(' | b'*' | b'"' | b'{' | b'\''));
            let here = self.at;
            let end = match &self.text[here..] {
                [] => {
                    let error = self.error(start, start + 2, "This comment is not terminated.");
                    return self.report(match self.text[start + 2..].first() {
                        Some(b')') => error.hint("The multiplication operator is written `( * )`, with spaces."),
                        _ => error.hint("Close it with `*)`."),
                    });
                }
                [b'(', b'*', ..] => {
                    depth += 1;
                    Some(here + 2)
                }
                [b'*', b')', ..] => {
                    depth -= 1;
                    Some(here + 2)
                }
                [b'"', ..] => self.string_end(here),
                [b'{', ..] => self.quoted_opening(here).map_or(Some(here + 1), |opening| self.quoted_end(&opening)),
                [b'\'', ..] if self.follows_word(here) => Some(self.skip_while(here, is_word_byte)),
                [b'\'', b'\'', ..] => Some(here + 2),
                [b'\'', ..] => Some(self.character_end(here).unwrap_or(here + 1)),
                _ => Some(here + 1),
            };
            let Some(end) = end else {
                let error = self.error(start, start + 2, "This comment contains a string that is not terminated.");
                self.at = self.text.len();
                return self.report(error.note(Span::new(self.file, here, here + 1), "The string starts here."));
            };
            self.at = end;
            if depth == 0 {
                return self.lexed.comments.push(Span::new(self.file, start, end));
            }
        }
    }

    /// Whether an apostrophe in a comment is part of a word, as in `isn't`.
    fn follows_word(&self, at: usize) -> bool {
        let word = self.text[..at].iter().rev().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_');
        word.into_iter().any(|byte| !byte.is_ascii_digit())
    }
}

/// Whether the token after these is part of the name of an attribute or an extension.
fn is_attribute_name(tokens: &[Token]) -> bool {
    match tokens {
        [.., keyword, last] if last.kind == Percent => keyword.kind.takes_extension(),
        [.., opener, _, last] if last.kind == Dot => opener.kind.is_opaque() && opener.kind != LeftQuote,
        [.., last] => last.kind.is_opaque() && last.kind != LeftQuote,
        [] => false,
    }
}
