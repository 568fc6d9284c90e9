//! Finds the operators, indexing and lists that the tree holds as applications and constructors.

use super::context::Level;
use super::words;
use crate::syntax::ast::*;
use std::rc::Rc;

pub enum Notation<'e> {
    /// Also `::`.
    Infix(Infix<'e>),
    /// `-x`, with the sign as it is written.
    Sign(&'e str, &'e Rc<Expression>),
    /// `!x`
    Prefix(&'e str, &'e Rc<Expression>),
    Index(Index<'e>),
}

pub struct Infix<'e> {
    pub left: &'e Rc<Expression>,
    pub operator: &'e Reference,
    pub level: Level,
    pub right: &'e Rc<Expression>,
}

pub struct Index<'e> {
    pub function: &'e Reference,
    pub subject: &'e Rc<Expression>,
    /// From the dot to the opening bracket.
    pub opener: String,
    pub indices: Vec<&'e Rc<Expression>>,
    pub separator: &'static str,
    pub closer: &'static str,
    pub assigned: Option<&'e Rc<Expression>>,
}

pub fn simple_name(reference: &Reference) -> Option<&str> {
    match &reference.path {
        LongName::Simple(name) => Some(name),
        _ => None,
    }
}

/// The form of a node that may be merged into its parent: one with no attributes.
pub fn plain(node: &Expression) -> Option<&ExpressionKind> {
    node.attributes.is_empty().then_some(&node.kind)
}

pub fn is_variable(node: &Expression, name: &str) -> bool {
    matches!(plain(node), Some(ExpressionKind::Variable(variable)) if simple_name(variable) == Some(name))
}

pub fn is_number(kind: &ExpressionKind) -> bool {
    matches!(kind, ExpressionKind::Constant(Constant::Integer(..) | Constant::Float(..)))
}

fn infix_level(name: &str) -> Option<Level> {
    Some(match name {
        ":=" => Level::Assignment,
        "or" | "||" => Level::Disjunction,
        "&" | "&&" => Level::Conjunction,
        "!=" => Level::Comparison,
        "mod" | "land" | "lor" | "lxor" => Level::Product,
        "lsl" | "lsr" | "asr" => Level::Power,
        _ => match name.as_bytes() {
            [b'=' | b'<' | b'>' | b'|' | b'&' | b'$', ..] => Level::Comparison,
            [b'@' | b'^', ..] => Level::Concatenation,
            [b'+' | b'-', ..] => Level::Sum,
            [b'*', b'*', ..] => Level::Power,
            [b'*' | b'/' | b'%', ..] => Level::Product,
            [b'#', ..] => Level::Hash,
            _ => return None,
        },
    })
}

pub fn notation(kind: &ExpressionKind) -> Option<Notation<'_>> {
    match kind {
        ExpressionKind::Construct(operator, Some(pair)) if simple_name(operator) == Some("::") => match plain(pair)? {
            ExpressionKind::Tuple(pair) if pair.len() == 2 => {
                Some(Notation::Infix(Infix { left: &pair[0], operator, level: Level::Cons, right: &pair[1] }))
            }
            _ => None,
        },
        ExpressionKind::Apply(function, arguments) => {
            let ExpressionKind::Variable(function) = plain(function)? else { return None };
            if arguments.iter().any(|argument| argument.label != ArgumentLabel::Positional) {
                return None;
            }
            operation(function, arguments).or_else(|| index(function, arguments).map(Notation::Index))
        }
        _ => None,
    }
}

fn operation<'e>(operator: &'e Reference, arguments: &'e [Argument]) -> Option<Notation<'e>> {
    let name = simple_name(operator)?;
    match arguments {
        [Argument { value: left, .. }, Argument { value: right, .. }] => {
            Some(Notation::Infix(Infix { left, operator, level: infix_level(name)?, right }))
        }
        // A sign before a number would become part of it.
        [only] if matches!(name, "~-" | "~-." | "~+" | "~+.") && !is_number(&only.value.kind) => {
            Some(Notation::Sign(&name[1..], &only.value))
        }
        [only] if name.starts_with(['!', '~', '?']) && name != "!=" => Some(Notation::Prefix(name, &only.value)),
        _ => None,
    }
}

fn index<'e>(function: &'e Reference, arguments: &'e [Argument]) -> Option<Index<'e>> {
    let name = function.path.last().as_str();
    let module = match &function.path {
        LongName::Dot(module, _) if name.starts_with('.') || matches!(name, "get" | "set") => module.to_string(),
        LongName::Simple(_) if name.starts_with('.') => String::new(),
        _ => return None,
    };
    let (subject, rest) = arguments.split_first()?;
    let mut indices: Vec<_> = rest.iter().map(|argument| &argument.value).collect();
    let assigned = if name == "set" || name.ends_with("<-") { Some(indices.pop()?) } else { None };
    let (opener, separator) = match (module.as_str(), &indices[..]) {
        (_, [only]) if name.starts_with('.') => {
            if name.contains(";..") {
                let ExpressionKind::Array(elements) = plain(only)? else { return None };
                indices = (elements.len() > 1).then(|| elements.iter().collect())?;
            }
            let operator = &name[..=name.find(['(', '[', '{'])?];
            (format!("{}{module}{operator}", words::flag(!module.is_empty(), ".")), ";")
        }
        _ if name.starts_with('.') => return None,
        ("Array", [_]) => (".(".into(), ""),
        ("String", [_]) => (".[".into(), ""),
        ("Bigarray.Array1", [only]) if !matches!(only.kind, ExpressionKind::Tuple(_)) => (".{".into(), ""),
        ("Bigarray.Array2", [_, _]) | ("Bigarray.Array3", [_, _, _]) => (".{".into(), ","),
        _ => return None,
    };
    let closer = match opener.chars().last()? {
        '(' => ")",
        '[' => "]",
        _ => "}",
    };
    Some(Index { function, subject: &subject.value, opener, indices, separator, closer, assigned })
}

/// The elements of `[a; b]`, or `None` if the chain of `::` ends in something else than `[]`.
pub fn list_elements(mut kind: &ExpressionKind) -> Option<Vec<&Rc<Expression>>> {
    let mut elements = Vec::new();
    while matches!(kind, ExpressionKind::Construct(_, Some(_))) {
        let Notation::Infix(Infix { left, right, .. }) = notation(kind)? else { return None };
        elements.push(left);
        kind = plain(right)?;
    }
    let is_empty_list = matches!(kind, ExpressionKind::Construct(name, None) if simple_name(name) == Some("[]"));
    (is_empty_list && !elements.is_empty()).then_some(elements)
}

/// Whether the text may start with a symbol, which would join an operator before it.
pub fn may_start_with_symbol(mut node: &Expression) -> bool {
    loop {
        node = match (notation(&node.kind), &node.kind) {
            (Some(Notation::Sign(..) | Notation::Prefix(..)), _) => return true,
            (Some(Notation::Infix(Infix { left, level: Level::Hash, .. })), _) => left,
            (Some(Notation::Infix(_)), _) => return false,
            (Some(Notation::Index(index)), _) => index.subject,
            (_, ExpressionKind::Apply(first, _) | ExpressionKind::Field(first, _) | ExpressionKind::Send(first, _)) => {
                first
            }
            (_, kind) => return matches!(kind, ExpressionKind::Quote(_) | ExpressionKind::Splice(_)),
        }
    }
}
