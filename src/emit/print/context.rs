//! Which expressions may stand at a place without parentheses.

use super::sugar::{self, Infix, Notation};
use super::words;
use crate::syntax::ast::*;

/// How tightly a form holds together, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Sequence,
    Assignment,
    Tuple,
    Disjunction,
    Conjunction,
    Comparison,
    Concatenation,
    Cons,
    Sum,
    Product,
    Power,
    Sign,
    Application,
    Hash,
    Dot,
    Prefix,
    Atom,
}

impl Level {
    pub fn groups_left(self) -> bool {
        matches!(self, Level::Comparison | Level::Sum | Level::Product | Level::Hash)
    }

    fn tighter(self) -> Level {
        use Level::*;
        match self {
            Sequence => Assignment,
            Assignment | Tuple => Disjunction,
            Disjunction => Conjunction,
            Conjunction => Comparison,
            Comparison => Concatenation,
            Concatenation => Cons,
            Cons => Sum,
            Sum => Product,
            Product => Power,
            Power => Sign,
            Sign => Application,
            Application => Hash,
            Hash => Dot,
            Dot => Prefix,
            Prefix | Atom => Atom,
        }
    }
}

/// The token after an expression, which a form that is open to the right might take as its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// A closing bracket or keyword, or the next item.
    End,
    Bar,
    Semicolon,
    Else,
    /// Also a comma or an attribute.
    Operator,
    Argument,
    Dot,
}

/// A place for an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Context {
    pub(super) level: Level,
    pub(super) next: Next,
}

impl Context {
    /// Between parentheses, or after the `=` of a `let`.
    pub const ANY: Context = Context::new(Level::Sequence, Next::End);
    /// What is printed for this context is right in every place.
    pub const ATOM: Context = Context::new(Level::Atom, Next::Dot);
    pub const ARGUMENT: Context = Context::new(Level::Hash, Next::Operator);
    pub(super) const FUNCTION: Context = Context::new(Level::Hash, Next::Argument);
    pub(super) const BEFORE_DOT: Context = Context::new(Level::Dot, Next::Dot);
    pub(super) const BEFORE_ATTRIBUTE: Context = Context::new(Level::Application, Next::Operator);
    /// In a list, an array or a record.
    pub(super) const ELEMENT: Context = Context::new(Level::Assignment, Next::Semicolon);
    pub(super) const COMPONENT: Context = Context::new(Level::Disjunction, Next::Operator);
    /// The tuple that the tree has in `a :: b` and `[a; b]`, and the source has not.
    pub(super) const PAIR_OF_CONS: Context = Context::new(Level::Tuple, Next::Operator);
    pub(super) const BESIDE_CONS: Context = Context::new(Level::Sum, Next::Operator);
    /// Between keywords, as after `if`, `match` or `when`, where an open form would be hard to read.
    pub(super) const SUBJECT: Context = Context::new(Level::Assignment, Next::Operator);
    pub(super) const STATEMENT: Context = Context::new(Level::Sequence, Next::Semicolon);
    pub(super) const BEFORE_BAR: Context = Context::new(Level::Sequence, Next::Bar);
    pub(super) const BEFORE_ELSE: Context = Context::new(Level::Assignment, Next::Else);

    const fn new(level: Level, next: Next) -> Context {
        Context { level, next }
    }

    /// The place of a last part, which has the same token after it as the whole.
    pub(super) fn last(self, level: Level) -> Context {
        Context { level, ..self }
    }

    pub(super) fn operands(self, Infix { level, .. }: &Infix) -> (Context, Context) {
        let (left, right) = if level.groups_left() { (*level, level.tighter()) } else { (level.tighter(), *level) };
        (Context::new(left, Next::Operator), self.last(right))
    }
}

/// Whether a form ends in an expression that could go on, and if so whether it would take the next token.
fn takes_next(kind: &ExpressionKind, next: Next) -> Option<bool> {
    use ExpressionKind::*;
    let leaves: &[Next] = match kind {
        Match(..) | Try(..) | MatchCode(..) | RewriteCode(..) => &[Next::End],
        Function(function) if matches!(function.body, FunctionBody::Cases(_)) => &[Next::End],
        Open(opened, body) if is_bracketed_open(opened, body) => return None,
        Function(_) | Let(..) | LetModule(..) | LetException(..) | LetOperator(..) | LetSplice { .. } | Open(..) => {
            &[Next::End, Next::Bar, Next::Else]
        }
        If(_, _, None) => &[Next::End, Next::Bar, Next::Semicolon],
        If(..) => &[Next::End, Next::Bar, Next::Semicolon, Next::Else],
        _ => return None,
    };
    Some(!leaves.contains(&next))
}

/// Whether to write `M.(e)` rather than `let open M in e`.
pub fn is_bracketed_open(opened: &OpenDeclaration, body: &Expression) -> bool {
    use ExpressionKind::*;
    let is_path = matches!(opened.module.kind, ModuleExpressionKind::Path(_)) && opened.module.attributes.is_empty();
    let is_short = !matches!(body.kind, Open(..) | Sequence(..)) && takes_next(&body.kind, Next::End).is_none();
    is_path && is_short && !opened.overriding && opened.attributes.is_empty()
}

fn level(kind: &ExpressionKind) -> Level {
    use ExpressionKind::*;
    match (sugar::notation(kind), kind) {
        (Some(Notation::Infix(_)), Construct(..)) if sugar::list_elements(kind).is_some() => Level::Atom,
        (Some(Notation::Infix(infix)), _) => infix.level,
        (Some(Notation::Sign(..)), _) => Level::Sign,
        (Some(Notation::Prefix(..)), _) => Level::Prefix,
        (Some(Notation::Index(index)), _) if index.assigned.is_some() => Level::Assignment,
        (Some(Notation::Index(_)), _) | (_, Field(..) | Open(..)) => Level::Dot,
        (_, Sequence(..)) => Level::Sequence,
        (_, SetField(..) | SetInstanceVariable(..)) => Level::Assignment,
        (_, Constant(constant)) if words::is_negative(constant) => Level::Sign,
        (_, Apply(..) | Construct(_, Some(_)) | Variant(_, Some(_)) | Assert(_) | Lazy(_)) => Level::Application,
        (_, While(..) | For { .. } | Object(_) | New(_)) => Level::Application,
        (_, Send(..)) => Level::Hash,
        // The printer gives a tuple its own parentheses.
        _ => Level::Atom,
    }
}

/// Whether source that has this form at this place must have parentheses around it.
pub fn is_surely_parenthesized(kind: &ExpressionKind, context: Context) -> bool {
    context.level >= Level::Hash || takes_next(kind, context.next) == Some(true)
}

pub fn form_needs_parentheses(kind: &ExpressionKind, context: Context) -> bool {
    use ExpressionKind::*;
    if let Some(takes_next) = takes_next(kind, context.next) {
        // Of the open forms, only `fun` reads well after an operator, and only `if` and `fun` before `else`.
        let tightest = if matches!(kind, Function(_)) { Level::Power } else { Level::Assignment };
        return takes_next || context.level > tightest || (context.next == Next::Else && !matches!(kind, Function(_)));
    }
    match kind {
        Construct(_, None) | Variant(_, None) => matches!(context.next, Next::Dot | Next::Argument),
        New(_) if context.next == Next::Argument => false,
        _ if context.next == Next::Dot && sugar::is_number(kind) => true,
        _ => level(kind) < context.level,
    }
}

/// Whether the printer puts parentheses around the node, besides those of a tuple, a constraint or an attribute.
pub fn needs_parentheses(node: &Expression, context: Context) -> bool {
    node.attributes.is_empty() && form_needs_parentheses(&node.kind, context)
}
