//! Tells staged files from plain ones, and finds the keywords that depend on their context.

use super::token::{Token, TokenKind, TokenKind::*, Tokens};

/// What a file's tokens, read as plain OCaml, say about staging.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Evidence {
    None,
    /// Operators that are staging syntax unless something defines them, such as the `$` of `f $x`.
    Operators(Vec<Vec<u8>>),
    Certain,
}

/// Also says whether the file has a `<<` that only a parse can tell from an operator.
pub(super) fn evidence(tokens: Tokens) -> (Evidence, bool) {
    let mut suspects = std::collections::BTreeSet::new();
    let mut in_scope = std::collections::BTreeSet::new();
    let mut has_infix_quote = false;
    let (mut static_is_variable, mut opens_module) = (None, None);
    for (index, token) in tokens.list.iter().enumerate() {
        let spelling = &tokens.text[token.range()];
        let certain = match token.kind {
            Lowercase if spelling == b"macro" => {
                tokens.kind(index + 1) == Rec
                    || is_set_apart(tokens, index) && is_definition(tokens, index)
                    || is_specification(tokens, index)
            }
            Lowercase if spelling == b"static" => {
                (is_set_apart(tokens, index)
                    || is_static_specification(tokens, index) && !*opens_module.get_or_insert_with(|| has_open(tokens)))
                    && is_definition(tokens, index)
                    && !*static_is_variable.get_or_insert_with(|| uses_static_as_variable(tokens))
            }
            Shifted => true,
            LeftFloatingAttribute => tokens.is_word(index + 1, "maco") && tokens.kind(index + 2) == RightBracket,
            LeftBracketLess => tokens.touches_next(index) && tokens.spelling(index + 1).starts_with(b"<"),
            LeftParenthesis => is_supply(tokens, index),
            Comparison if spelling == b"|-" => dependencies_opener(tokens, index).is_some(),
            kind if kind.is_operator() && spelling.iter().any(|byte| matches!(byte, b'$' | b'<')) => {
                let is_infix = tokens.before(index).ends_expression();
                let touches_operand = tokens.touches_next(index)
                    && (matches!(tokens.kind(index + 1), Lowercase | Uppercase | LeftParenthesis));
                if tokens.is_parenthesized(index) {
                    in_scope.insert(spelling);
                } else if spelling == b"let$" || (spelling.ends_with(b"$") && touches_operand) {
                    suspects.insert(spelling);
                } else if spelling == b"$" {
                    in_scope.insert(spelling);
                }
                has_infix_quote |= spelling.windows(2).any(|pair| pair == b"<<") && !tokens.is_parenthesized(index);
                (spelling.starts_with(b"$") || spelling.starts_with(b"<<"))
                    && !is_infix
                    && !tokens.is_parenthesized(index)
            }
            _ => false,
        };
        if certain {
            return (Evidence::Certain, false);
        }
    }
    let operators: Vec<_> = suspects.difference(&in_scope).map(|spelling| spelling.to_vec()).collect();
    (if operators.is_empty() { Evidence::None } else { Evidence::Operators(operators) }, has_infix_quote)
}

/// How many tokens or groups the head of a definition is searched for. The bound keeps the search linear.
const LONGEST_HEAD: usize = 256;

fn is_set_apart(tokens: Tokens, index: usize) -> bool {
    tokens.starts_line(index) || matches!(tokens.before(index), Struct | Sig | DoubleSemicolon)
}

fn is_parameter_part(kind: TokenKind) -> bool {
    kind.is_literal()
        || matches!(
            kind,
            Lowercase
                | Uppercase
                | Underscore
                | Label
                | OptionalLabel
                | Tilde
                | Question
                | Dot
                | Backquote
                | Comma
                | Rec
                | LeftParenthesis
                | LeftBrace
                | LeftBracket
                | LeftArray
                | LeftAttribute
                | True
                | False
        )
}

/// Whether the word at `index` stands where an item may start, and the head of a definition follows it.
fn is_definition(tokens: Tokens, index: usize) -> bool {
    let before = tokens.before(index);
    let is_unindented = tokens.text[..tokens.get(index).start as usize].ends_with(b"\n");
    let follows_item = before.ends_item() || (before == Semicolon && is_unindented);
    if !(follows_item || matches!(before, EndOfFile | Struct | Sig)) || is_in_head(tokens, index) {
        return false;
    }
    let mut at = index + 1;
    while at < tokens.list.len() && is_parameter_part(tokens.kind(at)) && at - index < LONGEST_HEAD * 8 {
        at = tokens.skip(at);
    }
    match tokens.kind(at) {
        Val => at == index + 1 && !is_declared_type(tokens, index),
        Equal | Colon | Coerce => at > index + 1 && tokens.kind(index + 1) != Dot,
        // `macro m x =<<x>>`
        Comparison => at > index + 1 && tokens.spelling(at).starts_with(b"=<<"),
        _ => false,
    }
}

/// Whether the word at `index` is a parameter of a definition that began before it.
fn is_in_head(tokens: Tokens, index: usize) -> bool {
    let mut at = index;
    for _ in 0..LONGEST_HEAD {
        let Some(previous) = at.checked_sub(1) else { return false };
        at = tokens.get(previous).partner().map_or(previous, |partner| partner.min(previous));
        match tokens.kind(at) {
            Let | Rec | Fun | Method | LetOperator | If | When => return true,
            kind if !is_parameter_part(kind) => return false,
            _ => {}
        }
    }
    false
}

/// Whether `macro name :` is at `index`, where it can be neither a parameter nor an argument with an annotation.
fn is_specification(tokens: Tokens, index: usize) -> bool {
    let name_is_operator = tokens.kind(index + 2).is_operator() && tokens.is_parenthesized(index + 2);
    if !(tokens.kind(index + 1) == Lowercase || name_is_operator) || tokens.kind(tokens.skip(index + 1)) != Colon {
        return false;
    }
    let mut at = index;
    for _ in 0..LONGEST_HEAD {
        let Some(previous) = at.checked_sub(1) else { return true };
        at = tokens.get(previous).partner().map_or(previous, |partner| partner.min(previous));
        match tokens.kind(previous) {
            Sig => return true,
            Let | LetOperator | Class | Fun => return false,
            kind if kind.closer().is_some() => return false,
            _ => {}
        }
    }
    false
}

/// Whether `static val name :` is at `index`. As plain OCaml that ends in a type named `static`, which must then be
/// declared in the file or come from a module that it opens.
fn is_static_specification(tokens: Tokens, index: usize) -> bool {
    tokens.kind(index + 1) == Val && tokens.kind(tokens.skip(index + 2)) == Colon
}

fn has_open(tokens: Tokens) -> bool {
    tokens.list.iter().any(|token| matches!(token.kind, Open | Include))
}

/// Whether the word at `index` follows the parameters of a type that is being declared.
fn is_declared_type(tokens: Tokens, index: usize) -> bool {
    let Some(last) = index.checked_sub(1) else { return false };
    let mut first = match tokens.kind(last) {
        RightParenthesis => tokens.get(last).partner().unwrap_or(last),
        _ if tokens.before(last) == Apostrophe => last - 1,
        Underscore => last,
        _ => return false,
    };
    while tokens.before(first).is_operator() && !matches!(tokens.before(first), Equal | Star) {
        first -= 1;
    }
    matches!(tokens.before(first), Type | Nonrec | And)
}

fn uses_static_as_variable(tokens: Tokens) -> bool {
    (0..tokens.list.len()).any(|index| tokens.is_word(index, "static") && !is_definition(tokens, index))
}

fn is_supply(tokens: Tokens, opener: usize) -> bool {
    let mut at = opener + 1;
    while tokens.kind(at).is_module_name() && tokens.kind(at + 1) == Dot {
        at += 2;
    }
    tokens.kind(at) == Lowercase && tokens.kind(at + 1) == With && tokens.kind(at + 2) == Lowercase
}

/// The parenthesis of the dependency type that the `|-` at `index` belongs to.
fn dependencies_opener(tokens: Tokens, index: usize) -> Option<usize> {
    let mut at = index;
    for _ in 0..LONGEST_HEAD * 8 {
        let previous = at.checked_sub(1)?;
        match tokens.get(previous).partner() {
            Some(opener) if opener < previous => at = opener,
            _ if tokens.kind(previous) == Equal => return None,
            _ if tokens.kind(previous).closer().is_none() => at = previous,
            _ => {
                let has_binder = tokens.kind(at) == Lowercase && tokens.kind(at + 1) == Colon;
                let is_empty = at == index && tokens.kind(index + 1) != RightParenthesis;
                return (tokens.kind(previous) == LeftParenthesis && (has_binder || is_empty)).then_some(previous);
            }
        }
    }
    None
}

fn begins_effect_case(tokens: Tokens, index: usize) -> bool {
    matches!(tokens.before(index), Bar | With | Function | LeftParenthesis)
        && matches!(tokens.kind(index + 1), Uppercase | Shifted | Lowercase | Underscore | LeftParenthesis)
        && (tokens.before(index) != LeftParenthesis || matches!(tokens.before(index - 1), Bar | With))
}

/// Gives their own kinds to the tokens that are keywords or brackets only in some places.
pub(super) fn mark_contextual_tokens(text: &[u8], list: &mut [Token], staged: bool) {
    let mut static_is_variable = None;
    for index in 0..list.len() {
        let tokens = Tokens { text, list };
        match (tokens.kind(index), tokens.spelling(index)) {
            (Lowercase, b"effect") if begins_effect_case(tokens, index) => list[index].kind = Effect,
            _ if !staged => {}
            (Lowercase, b"macro") => {
                let before = tokens.before(index);
                let is_member = before == Dot && !tokens.starts_line(index);
                let is_attribute = before.is_opaque() && before != LeftQuote;
                if !(is_member || is_attribute || matches!(before, Hash | Backquote | Apostrophe | Percent)) {
                    list[index].kind = Macro;
                }
            }
            (Lowercase, b"static") if is_definition(tokens, index) => {
                let is_variable = *static_is_variable.get_or_insert_with(|| uses_static_as_variable(tokens));
                if !is_variable || is_set_apart(tokens, index) {
                    list[index].kind = Static;
                }
            }
            (LeftParenthesis, _) if is_supply(tokens, index) => list[index].kind = LeftSupply,
            (Comparison, b"|-") => {
                if let Some(opener) = dependencies_opener(tokens, index) {
                    list[opener].kind = LeftDependencies;
                    list[index].kind = Turnstile;
                }
            }
            _ => {}
        }
    }
}
