//! Code that no quote can write: literals, and forms whose number of parts is computed.

use super::{Code, Generator};
use crate::syntax::ast::*;
use crate::types::resolution::{Resolution, Resolved, ValueUse};
use std::rc::Rc;

fn total<'a>(parts: impl IntoIterator<Item = &'a Code>) -> u64 {
    parts.into_iter().fold(1, |size, part| size.saturating_add(part.size))
}

fn code(kind: ExpressionKind, size: u64) -> Code {
    Code { tree: Expression::generated(kind), size }
}

pub fn constant(constant: Constant) -> Code {
    // A long string weighs what its text does.
    let size = if let Constant::String(bytes, _) = &constant { 1 + bytes.len() as u64 / 64 } else { 1 };
    code(ExpressionKind::Constant(constant), size)
}

pub fn integer(value: i64, suffix: Option<char>) -> Constant {
    Constant::Integer(value.to_string().into(), suffix)
}

/// The shortest literal that reads back as `value`, which must be finite.
pub fn float(value: f64) -> Constant {
    let text = format!("{value:?}");
    Constant::Float(text.strip_suffix(".0").map_or(text.as_str().into(), |whole| format!("{whole}.").into()), None)
}

pub fn array(elements: &[Code]) -> Code {
    code(ExpressionKind::Array(elements.iter().map(|element| element.tree.clone()).collect()), total(elements))
}

/// One `match`. Of two arms that list a constant, the first has it.
pub fn switch(subject: &Code, arms: &[(Vec<Constant>, Code)], default: &Code) -> Code {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut cases = Vec::new();
    for (constants, body) in arms {
        let fresh = constants.iter().filter(|constant| seen.insert((*constant).clone()));
        let pattern = alternatives(fresh).reduce(|left, right| Pattern::generated(PatternKind::Or(left, right)));
        cases.extend(pattern.map(|pattern| Case { pattern, guard: None, body: body.tree.clone() }));
    }
    let covers_characters = seen.len() == 256 && seen.iter().all(|each| matches!(each, Constant::Character(_)));
    if !covers_characters {
        cases.push(Case { pattern: Pattern::generated(PatternKind::Any), guard: None, body: default.tree.clone() });
    }
    let size = total(arms.iter().map(|(_, body)| body).chain([subject, default]));
    code(ExpressionKind::Match(subject.tree.clone(), cases), size)
}

/// A pattern for each constant, but a range for three or more characters in a row.
fn alternatives<'a>(constants: impl Iterator<Item = &'a Constant>) -> impl Iterator<Item = Rc<Pattern>> {
    let constants: Vec<_> = constants.collect();
    let follows = |left: &&Constant, right: &&Constant| match (left, right) {
        (Constant::Character(left), Constant::Character(right)) => left.checked_add(1) == Some(*right),
        _ => false,
    };
    let mut patterns = Vec::new();
    for run in constants.chunk_by(follows) {
        match run {
            [first, _, .., last] => patterns.push(PatternKind::Range((*first).clone(), (*last).clone())),
            _ => patterns.extend(run.iter().map(|each| PatternKind::Constant((*each).clone()))),
        }
    }
    patterns.into_iter().map(Pattern::generated)
}

pub fn binding(binder: Binder, value: Rc<Expression>) -> Binding {
    let pattern = Pattern::generated(PatternKind::Variable(binder));
    Binding { span: Span::NONE, pattern, annotation: None, value, attributes: Vec::new() }
}

pub fn let_in(recursive: bool, bindings: Vec<Binding>, body: Rc<Expression>) -> ExpressionKind {
    ExpressionKind::Let(Bindings { stage: Stage::RunTime, recursive, bindings }, body)
}

pub fn function(patterns: impl IntoIterator<Item = Rc<Pattern>>, body: Rc<Expression>) -> ExpressionKind {
    let parameter =
        |pattern| Parameter::Value { span: Span::NONE, label: ArgumentLabel::Positional, default: None, pattern };
    let parameters = patterns.into_iter().map(parameter).collect();
    ExpressionKind::Function(Function { parameters, body: FunctionBody::Expression(body) })
}

pub fn application(function: Rc<Expression>, arguments: impl IntoIterator<Item = Rc<Expression>>) -> ExpressionKind {
    let argument = |value| Argument { label: ArgumentLabel::Positional, value };
    ExpressionKind::Apply(function, arguments.into_iter().map(argument).collect())
}

/// Whether the code has the same value wherever it is repeated, at no cost.
pub fn is_atom(resolution: &Resolution, node: &Expression) -> bool {
    match &node.kind {
        ExpressionKind::Variable(name) => !matches!(
            resolution.references.get(&name.id),
            Some(Resolved::Value { kind: ValueUse::InstanceVariable(_), .. })
        ),
        ExpressionKind::Constant(constant) => !matches!(constant, Constant::String(..)),
        kind => matches!(kind, ExpressionKind::Construct(_, None)),
    }
}

/// `let variable = value in body`
pub fn bound(variable: &Code, value: &Code, body: &Code) -> Option<Code> {
    let bindings = vec![binding(binder_of(&variable.tree)?, value.tree.clone())];
    Some(code(let_in(false, bindings, body.tree.clone()), total([value, body])))
}

/// The binder that a variable's code stands for.
pub fn binder_of(variable: &Expression) -> Option<Binder> {
    let ExpressionKind::Variable(Reference { id, span, path, mark }) = &variable.kind else { return None };
    Some(Binder { id: *id, span: *span, name: path.last().clone(), mark: *mark })
}

impl Generator {
    /// A new variable, which some later call must bind. `span` is where it was asked for.
    pub fn variable(&mut self, name: Name, span: Span) -> Code {
        let reference = Reference { id: self.variable, span, path: LongName::Simple(name), mark: self.marks(1) };
        code(ExpressionKind::Variable(reference), 1)
    }

    /// `[%box body]`
    pub fn boxed(&self, body: &Code) -> Code {
        let span = body.tree.span;
        let item = StructureItem {
            id: NodeId::NONE,
            span,
            kind: StructureItemKind::Expression(body.tree.clone(), Vec::new()),
        };
        let extension = Extension {
            span,
            name: Word { span, name: "box".into() },
            payload: Payload::Structure([Rc::new(item)].into()),
        };
        Code {
            tree: Expression::new(self.boxed, span, ExpressionKind::Extension(Rc::new(extension))),
            size: total([body]),
        }
    }

    /// Binds variables from `variable` to functions that may name each other.
    pub fn let_recursive(&mut self, definitions: &[(Code, Code)], body: &Code) -> Option<Code> {
        let mut bindings = Vec::new();
        for (variable, value) in definitions {
            let mut value = value.tree.clone();
            if !matches!(value.kind, ExpressionKind::Function(_)) {
                let parameter = self.variable("x".into(), value.span).tree;
                let pattern = Pattern::generated(PatternKind::Variable(binder_of(&parameter)?));
                let call = Expression::generated(application(value, [parameter]));
                value = Expression::generated(function([pattern], call));
            }
            bindings.push(binding(binder_of(&variable.tree)?, value));
        }
        let size = total(definitions.iter().map(|(_, value)| value).chain([body]));
        Some(if bindings.is_empty() { body.clone() } else { code(let_in(true, bindings, body.tree.clone()), size) })
    }

    /// `let t = value in t`, marked so that `hoist` moves the binding outwards and shares it.
    pub fn floating_let(&mut self, value: &Code) -> Code {
        if matches!(value.tree.kind, ExpressionKind::Variable(_) | ExpressionKind::Constant(_))
            || value.tree.id == self.floating
        {
            return value.clone();
        }
        Code { tree: self.float(value.tree.clone()), size: 1 }
    }

    pub(super) fn float(&mut self, value: Rc<Expression>) -> Rc<Expression> {
        let span = value.span;
        let variable = self.variable("t".into(), span).tree;
        let bindings = binder_of(&variable).map(|binder| binding(binder, value)).into_iter().collect();
        Expression::new(self.floating, span, let_in(false, bindings, variable))
    }

    /// The value and the variable of a floating `let`.
    pub(super) fn as_floating<'a>(&self, node: &'a Expression) -> Option<(&'a Rc<Expression>, &'a Rc<Expression>)> {
        match &node.kind {
            ExpressionKind::Let(bound, variable) if node.id == self.floating => {
                Some((&bound.bindings.first()?.value, variable))
            }
            _ => None,
        }
    }
}
