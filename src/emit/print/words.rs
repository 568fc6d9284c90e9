//! Names and literals.

use crate::syntax::ast::*;
use crate::syntax::is_reserved;
use std::fmt::Write;

/// A keyword is a name only as a raw identifier.
pub fn identifier(name: &str) -> String {
    if is_reserved(name) { format!("\\#{name}") } else { name.to_string() }
}

pub fn is_symbol(character: char) -> bool {
    matches!(character, '!' | '#'..='&' | '*' | '+' | '-'..='/' | ':' | '<'..='@' | '^' | '|' | '~')
}

pub fn is_operator(name: &str) -> bool {
    name.contains(is_symbol) || matches!(name, "asr" | "land" | "lor" | "lsl" | "lsr" | "lxor" | "mod" | "or")
}

/// The name of a value as it is written in a definition: an operator is in parentheses.
pub fn value_name(name: &str) -> String {
    if is_operator(name) { format!("( {name} )") } else { identifier(name) }
}

pub fn constructor_name(name: &str) -> String {
    if name == "::" { "( :: )".into() } else { name.into() }
}

fn qualified(path: &LongName, spell: fn(&str) -> String) -> String {
    match path {
        LongName::Simple(name) => spell(name),
        LongName::Dot(prefix, name) => match &**prefix {
            LongName::Simple(module) => [module, ".", &spell(name)].concat(),
            _ => format!("{prefix}.{}", spell(name)),
        },
        _ => path.to_string(),
    }
}

pub fn value_path(name: &Reference) -> String {
    qualified(&name.path, value_name)
}

pub fn constructor_path(name: &Reference) -> String {
    qualified(&name.path, constructor_name)
}

/// The path of a field, type, module, module type or class.
pub fn path(name: &Reference) -> String {
    qualified(&name.path, identifier)
}

pub fn tag(name: &str) -> String {
    format!("`{}", identifier(name))
}

pub fn type_variable(name: &str) -> String {
    // Without the space, `'a'b` would start with a character.
    let gap = if name.as_bytes().get(1) == Some(&b'\'') { " " } else { "" };
    format!("'{gap}{}", identifier(name))
}

/// `'a 'b. `, or nothing.
pub fn quantifier(variables: &[Word]) -> String {
    let names: Vec<_> = variables.iter().map(|variable| type_variable(&variable.name)).collect();
    if names.is_empty() { String::new() } else { names.join(" ") + ". " }
}

/// `type a b`
pub fn abstract_types<'b>(names: impl IntoIterator<Item = &'b Binder>) -> String {
    names.into_iter().fold("type".into(), |text, binder| text + " " + &identifier(&binder.name))
}

/// `~name` or `?name`, with the name apart.
pub fn label(label: &ArgumentLabel) -> Option<(char, &Name)> {
    match label {
        ArgumentLabel::Positional => None,
        ArgumentLabel::Labelled(name) => Some(('~', name)),
        ArgumentLabel::Optional(name) => Some(('?', name)),
    }
}

/// The word if the condition holds, else nothing.
pub fn flag(is_set: bool, word: &'static str) -> &'static str {
    if is_set { word } else { "" }
}

pub fn is_negative(constant: &Constant) -> bool {
    matches!(constant, Constant::Integer(digits, _) | Constant::Float(digits, _) if digits.starts_with('-'))
}

pub fn constant(constant: &Constant) -> String {
    match constant {
        Constant::Integer(digits, suffix) | Constant::Float(digits, suffix) => digits.chars().chain(*suffix).collect(),
        Constant::Character(byte) => {
            let mut text = String::from("'");
            push_escaped(&mut text, *byte, b'\'');
            text + "'"
        }
        Constant::String(bytes, delimiter) => {
            delimiter.as_ref().and_then(|delimiter| quoted(bytes, delimiter)).unwrap_or_else(|| string_literal(bytes))
        }
    }
}

fn is_visible(character: char) -> bool {
    character.is_ascii_graphic() || character.escape_debug().len() == 1
}

/// `{id|text|id}`, if that reads back as the same bytes.
fn quoted(bytes: &[u8], delimiter: &str) -> Option<String> {
    let text = std::str::from_utf8(bytes).ok()?;
    let closer = format!("|{delimiter}}}");
    let is_safe = !text.contains(&closer) && text.chars().all(|each| each == '\n' || is_visible(each));
    is_safe.then(|| format!("{{{delimiter}|{text}{closer}"))
}

/// An OCaml literal, on one line, for any bytes.
pub fn string_literal(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            if !character.is_ascii() && is_visible(character) {
                text.push(character);
            } else {
                character.encode_utf8(&mut [0; 4]).bytes().for_each(|byte| push_escaped(&mut text, byte, b'"'));
            }
        }
        chunk.invalid().iter().for_each(|byte| push_escaped(&mut text, *byte, b'"'));
    }
    text + "\""
}

fn push_escaped(text: &mut String, byte: u8, quote: u8) {
    match byte {
        b'\n' => text.push_str("\\n"),
        b'\t' => text.push_str("\\t"),
        b'\r' => text.push_str("\\r"),
        _ if byte == quote || byte == b'\\' => text.extend(['\\', char::from(byte)]),
        b' '..=b'~' => text.push(char::from(byte)),
        _ => drop(write!(text, "\\{byte:03}")),
    }
}
