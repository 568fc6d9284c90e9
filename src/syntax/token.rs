//! Tokens, and what can be told from one token alone.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub start: u32,
    pub end: u32,
    /// The index of the bracket that matches this one, or `UNMATCHED`.
    pub(super) partner: u32,
}

pub(super) const UNMATCHED: u32 = u32::MAX;

impl Token {
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn partner(self) -> Option<usize> {
        (self.partner != UNMATCHED).then_some(self.partner as usize)
    }
}

macro_rules! token_kinds {
    (keywords { $($keyword:ident $word:literal)* } others { $($(#[$note:meta])* $other:ident $mask:literal)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum TokenKind {
            $($keyword,)*
            $($(#[$note])* $other,)*
        }

        impl TokenKind {
            /// Plain OCaml that the grammar treats as it should treat this token.
            pub(super) fn mask(self) -> &'static [u8] {
                match self {
                    $(TokenKind::$keyword => $word,)*
                    $(TokenKind::$other => $mask,)*
                }
            }

            pub(super) fn of_lowercase_word(word: &[u8]) -> TokenKind {
                match word {
                    $($word => TokenKind::$keyword,)*
                    b"_" => TokenKind::Underscore,
                    b"mod" | b"land" | b"lor" | b"lxor" => TokenKind::Multiplicative,
                    b"lsl" | b"lsr" | b"asr" => TokenKind::Power,
                    _ => TokenKind::Lowercase,
                }
            }

            pub fn is_keyword(self) -> bool {
                matches!(self, $(TokenKind::$keyword)|*)
            }
        }
    };
}

token_kinds! {
    keywords {
        And b"and" As b"as" Assert b"assert" Begin b"begin" Class b"class" Constraint b"constraint" Do b"do"
        Done b"done" Downto b"downto" Else b"else" End b"end" Exception b"exception" External b"external"
        False b"false" For b"for" Fun b"fun" Function b"function" Functor b"functor" If b"if" In b"in"
        Include b"include" Inherit b"inherit" Initializer b"initializer" Lazy b"lazy" Let b"let" Match b"match"
        Method b"method" Module b"module" Mutable b"mutable" New b"new" Nonrec b"nonrec" Object b"object" Of b"of"
        Open b"open" Or b"or" Private b"private" Rec b"rec" Sig b"sig" Struct b"struct" Then b"then" To b"to"
        True b"true" Try b"try" Type b"type" Val b"val" Virtual b"virtual" When b"when" While b"while" With b"with"
    }
    others {
        Lowercase b"a" Uppercase b"A" Underscore b"_"
        /// `~name:`
        Label b"~a:"
        /// `?name:`
        OptionalLabel b"?a:"
        Integer b"0" Float b"0" Character b"0" String b"\"\"" QuotedString b"\"\""
        /// `{%name|text|}`
        QuotedExtension b"[%a]"
        /// `{%%name|text|}`
        QuotedItemExtension b""
        LeftParenthesis b"(" RightParenthesis b")" LeftBracket b"[" RightBracket b"]" LeftBrace b"{" RightBrace b"}"
        LeftArray b"[|" RightArray b"|]" LeftBracketLess b"[<" LeftBracketGreater b"[>"
        LeftOverride b"{<" RightOverride b">}"
        LeftAttribute b"" LeftItemAttribute b"" LeftFloatingAttribute b"" LeftExtension b"[%a]" LeftItemExtension b""
        Ampersand b"&" Conjunction b"&&" Disjunction b"||" Arrow b"->" LeftArrow b"<-" Backquote b"`" Apostrophe b"'"
        Bang b"!" Bar b"|" Colon b":" Cons b"::" Assign b":=" Coerce b":>" Comma b"," Dot b"." DotDot b".."
        Equal b"=" Greater b">" Less b"<" Hash b"#" Minus b"-" MinusDot b"-." Plus b"+" PlusDot b"+." PlusEqual b"+="
        Percent b"%" Question b"?" Tilde b"~" Semicolon b";" DoubleSemicolon b";;" Star b"*"
        Comparison b"==" Concatenation b"^" Additive b"++" Multiplicative b"/" Power b"**" Prefix b"!!"
        HashOperator b"##" DotOperator b".%" LetOperator b"let*" AndOperator b"and*"
        /// `effect` at the start of a case.
        Effect b"effect"
        LeftQuote b"[%a]" RightQuote b")"
        /// `$`, which binds as a prefix operator does.
        Splice b"!"
        Macro b"let" Static b"let" LetSplice b"let" MatchCode b"match" RewriteCode b"match"
        /// `~M`
        Shifted b"A"
        /// The parenthesis of `(s with x = e)`, which has the shape of a record.
        LeftSupply b"{"
        /// The parenthesis of `(x : t |- u)`, which has the shape of an object type.
        LeftDependencies b"<"
        Turnstile b";a:"
        EndOfFile b""
    }
}

use TokenKind::*;

/// Whether OCaml keeps a word for itself.
pub fn is_reserved(word: &str) -> bool {
    !matches!(TokenKind::of_lowercase_word(word.as_bytes()), Lowercase | Underscore)
}

impl TokenKind {
    /// The token that closes this one, if it is a bracket.
    pub fn closer(self) -> Option<TokenKind> {
        Some(match self {
            LeftParenthesis | LeftSupply | LeftDependencies => RightParenthesis,
            LeftBracket
            | LeftBracketLess
            | LeftBracketGreater
            | LeftAttribute
            | LeftItemAttribute
            | LeftFloatingAttribute
            | LeftExtension
            | LeftItemExtension => RightBracket,
            LeftBrace => RightBrace,
            LeftArray => RightArray,
            LeftOverride => RightOverride,
            LeftQuote => RightQuote,
            Begin | Struct | Sig | Object => End,
            Do => Done,
            _ => return None,
        })
    }

    pub fn is_closer(self) -> bool {
        matches!(
            self,
            RightParenthesis | RightBracket | RightBrace | RightArray | RightOverride | RightQuote | End | Done
        )
    }

    /// Whether this opens a group whose inside is parsed on its own.
    pub(super) fn is_opaque(self) -> bool {
        matches!(
            self,
            LeftAttribute | LeftItemAttribute | LeftFloatingAttribute | LeftExtension | LeftItemExtension | LeftQuote
        )
    }

    pub fn is_literal(self) -> bool {
        matches!(self, Integer | Float | Character | String | QuotedString)
    }

    pub fn is_module_name(self) -> bool {
        matches!(self, Uppercase | Shifted)
    }

    pub fn is_infix(self) -> bool {
        matches!(
            self,
            Comparison
                | Concatenation
                | Additive
                | Multiplicative
                | Power
                | Equal
                | Less
                | Greater
                | Minus
                | MinusDot
                | Plus
                | PlusDot
                | PlusEqual
                | Percent
                | Star
                | Ampersand
                | Conjunction
                | Disjunction
                | Or
                | Assign
                | HashOperator
        )
    }

    /// Whether this names a value when it stands between parentheses.
    pub fn is_operator(self) -> bool {
        self.is_infix() || matches!(self, Prefix | Bang | LetOperator | AndOperator)
    }

    /// Whether an expression can stop after this token.
    pub fn ends_expression(self) -> bool {
        self.is_literal()
            || self.is_closer()
            || matches!(self, Lowercase | Uppercase | Shifted | True | False | QuotedExtension | QuotedItemExtension)
    }

    /// Whether a top-level item can stop after this token.
    pub(super) fn ends_item(self) -> bool {
        self.ends_expression() || matches!(self, Underscore | Greater | DotDot | Dot | DoubleSemicolon)
    }

    /// Whether `%name` after this token makes an extension node.
    pub(super) fn takes_extension(self) -> bool {
        self == Semicolon || (self.is_keyword() && !self.ends_expression())
    }
}

/// A file's tokens with its text. Every index is safe: past either end lies `EndOfFile`.
#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    pub text: &'a [u8],
    pub list: &'a [Token],
}

impl<'a> Tokens<'a> {
    pub fn get(self, index: usize) -> Token {
        let end = self.text.len() as u32;
        self.list.get(index).copied().unwrap_or(Token { kind: EndOfFile, start: end, end, partner: UNMATCHED })
    }

    pub fn kind(self, index: usize) -> TokenKind {
        self.list.get(index).map_or(EndOfFile, |token| token.kind)
    }

    pub fn before(self, index: usize) -> TokenKind {
        self.kind(index.wrapping_sub(1))
    }

    pub fn spelling(self, index: usize) -> &'a [u8] {
        &self.text[self.get(index).range()]
    }

    /// The spelling without the `~` of a shifted name or the `\#` of a raw identifier.
    pub fn identifier(self, index: usize) -> &'a [u8] {
        match (self.kind(index), self.spelling(index)) {
            (Shifted, [_, name @ ..]) => name.trim_ascii_start(),
            (Lowercase, [b'\\', b'#', name @ ..]) => name,
            (Label | OptionalLabel, [_, b'\\', b'#', name @ .., _] | [_, name @ .., _]) => name,
            (_, spelling) => spelling,
        }
    }

    pub fn is_word(self, index: usize, word: &str) -> bool {
        self.kind(index) == Lowercase && self.spelling(index) == word.as_bytes()
    }

    /// The index after this token, or after the whole group that it opens.
    pub fn skip(self, index: usize) -> usize {
        self.get(index).partner().map_or(index, |partner| partner.max(index)) + 1
    }

    pub fn touches_next(self, index: usize) -> bool {
        self.get(index).end == self.get(index + 1).start
    }

    pub fn is_parenthesized(self, index: usize) -> bool {
        self.before(index) == LeftParenthesis && self.kind(index + 1) == RightParenthesis
    }

    pub fn starts_line(self, index: usize) -> bool {
        index == 0 || self.text[self.get(index - 1).end as usize..self.get(index).start as usize].contains(&b'\n')
    }
}
