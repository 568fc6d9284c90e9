//! From trees to text that reads as if written by hand. Names are printed as the tree spells them.
//!
//! `context` decides where parentheses go, `sugar` finds the notation that the parser removed, and the other files
//! lay out one part of the language each.

mod classes;
mod context;
mod control;
mod declarations;
mod document;
mod expressions;
mod items;
mod modules;
mod patterns;
mod source;
mod sugar;
mod types;
mod words;

pub use context::{Context, needs_parentheses};
pub use source::{for_each_child, for_each_expression};
pub use words::{string_literal, value_name};

use crate::syntax::ast::*;
use document::{Document, Printer, render};

/// Where the text will stand. The first line is not indented, and the last has no newline.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// The column of the first character.
    pub column: usize,
    /// The least indentation of the later lines.
    pub indentation: usize,
    pub width: usize,
}

impl Layout {
    pub const ONE_LINE: Layout = Layout { column: 0, indentation: 0, width: usize::MAX / 8 };
}

impl Default for Layout {
    fn default() -> Layout {
        Layout { column: 0, indentation: 0, width: 80 }
    }
}

/// Gives the text, such as a line directive, to put directly before an expression and its parentheses.
pub type Preface<'a> = &'a dyn Fn(&Expression) -> Option<String>;

const NO_PREFACE: Preface = &|_| None;

pub fn expression(node: &Expression, context: Context, layout: &Layout) -> String {
    prefaced_expression(node, context, layout, NO_PREFACE)
}

/// `preface` is not asked about a node that is printed as part of its parent: a link in a chain of `else if` or
/// operators, the operator itself, or the function in `let f x = ...`.
pub fn prefaced_expression(node: &Expression, context: Context, layout: &Layout, preface: Preface) -> String {
    render(layout, preface, |printer| printer.expression(node, context))
}

/// In any context but `Context::ANY`, a pattern, type or module that has several parts is parenthesised.
pub fn pattern(node: &Pattern, context: Context, layout: &Layout) -> String {
    let level = if context == Context::ANY { patterns::Level::Alias } else { patterns::Level::Atom };
    render(layout, NO_PREFACE, |printer| printer.pattern(node, level))
}

pub fn core_type(node: &CoreType, context: Context, layout: &Layout) -> String {
    let level = if context == Context::ANY { types::Level::Alias } else { types::Level::Atom };
    render(layout, NO_PREFACE, |printer| printer.core_type(node, level))
}

pub fn module_expression(node: &ModuleExpression, context: Context, layout: &Layout) -> String {
    render(layout, NO_PREFACE, |printer| match context {
        Context::ANY => printer.module_expression(node),
        _ => printer.closed_module(node),
    })
}

pub fn module_type(node: &ModuleType, context: Context, layout: &Layout) -> String {
    render(layout, NO_PREFACE, |printer| match context {
        Context::ANY => printer.module_type(node),
        _ => printer.closed_module_type(node),
    })
}

/// An item that is a bare expression starts with `;;`.
pub fn structure_item(node: &StructureItem, layout: &Layout) -> String {
    prefaced_structure_item(node, layout, NO_PREFACE)
}

pub fn prefaced_structure_item(node: &StructureItem, layout: &Layout, preface: Preface) -> String {
    render(layout, preface, |printer| printer.structure_item(node, false))
}

pub fn signature_item(node: &SignatureItem, layout: &Layout) -> String {
    render(layout, NO_PREFACE, |printer| printer.signature_item(node))
}
