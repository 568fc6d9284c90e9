//! Gives binders and their uses the names that were settled on.

use crate::code::build;
use crate::emit::site::with_head;
use crate::syntax::ast::*;
use crate::syntax::visit::{Namespace, VisitMut, walk_mut};
use std::rc::Rc;

pub fn finish(names: &[Name], tree: &mut Rc<Expression>) {
    Finisher(names).expression(tree);
}

struct Finisher<'a>(&'a [Name]);

impl Finisher<'_> {
    fn name(&self, mark: Mark) -> Option<&Name> {
        self.0.get((mark as usize).checked_sub(1)?)
    }
}

fn is_binding_operator(name: &LongName) -> bool {
    let is_symbol = |byte: &u8| byte.is_ascii_punctuation() && !b"_'".contains(byte);
    matches!(name, LongName::Simple(name) if name.as_bytes().get(3).is_some_and(is_symbol))
}

/// `let* p = a and* q = b in e` as calls, for operators that are not in scope by their own names.
fn calls(operators: &[BindingOperator], body: &Rc<Expression>) -> Option<ExpressionKind> {
    let variable = |each: &BindingOperator| Expression::generated(ExpressionKind::Variable(each.operator.clone()));
    let (first, others) = operators.split_first()?;
    let (mut pattern, mut value) = (first.pattern.clone(), first.value.clone());
    for other in others {
        pattern = Pattern::generated(PatternKind::Tuple(vec![pattern, other.pattern.clone()]));
        value = Expression::generated(build::application(variable(other), [value, other.value.clone()]));
    }
    Some(build::application(variable(first), [value, Expression::generated(build::function([pattern], body.clone()))]))
}

/// The parts of a `fun` in which taking an argument does nothing but bind it.
fn simple_function(node: &Expression) -> Option<(&[Parameter], &Rc<Expression>)> {
    fn is_name(pattern: &Pattern) -> bool {
        match &pattern.kind {
            PatternKind::Constraint(inner, _) => is_name(inner),
            kind => matches!(kind, PatternKind::Any | PatternKind::Variable(_)),
        }
    }
    let ExpressionKind::Function(Function { parameters, body: FunctionBody::Expression(body) }) = &node.kind else {
        return None;
    };
    let is_simple =
        |each: &Parameter| matches!(each, Parameter::Value { default: None, pattern, .. } if is_name(pattern));
    parameters.iter().all(is_simple).then_some((parameters, body))
}

/// `fun x -> fun y -> e` as `fun x y -> e`. A macro can only add parameters one `fun` at a time, and from OCaml 5.2 on
/// each `fun` is a closure of its own.
fn merged_functions(node: &Expression) -> Option<ExpressionKind> {
    let (outer, mut body) = simple_function(node)?;
    let mut parameters = outer.to_vec();
    while let Some((more, inner)) = simple_function(body).filter(|_| body.attributes.is_empty()) {
        parameters.extend_from_slice(more);
        body = inner;
    }
    let body = FunctionBody::Expression(body.clone());
    (parameters.len() > outer.len()).then_some(ExpressionKind::Function(Function { parameters, body }))
}

impl VisitMut for Finisher<'_> {
    fn expression(&mut self, node: &mut Rc<Expression>) {
        if let Some(merged) = merged_functions(node) {
            Rc::make_mut(node).kind = merged;
        }
        walk_mut::expression(self, node);
        if let ExpressionKind::LetOperator(operators, body) = &node.kind
            && !operators.iter().all(|each| is_binding_operator(&each.operator.path))
            && let Some(calls) = calls(operators, body)
        {
            Rc::make_mut(node).kind = calls;
        }
    }

    fn attribute(&mut self, _: &mut Attribute) {}

    fn extension(&mut self, node: &mut Extension) {
        walk_mut::payload(self, node);
    }

    fn binder(&mut self, binder: &mut Binder, _: Namespace) {
        if let Some(name) = self.name(binder.mark) {
            binder.name = name.clone();
        }
    }

    fn reference(&mut self, reference: &mut Reference, _: Namespace) {
        if let Some(name) = self.name(reference.mark) {
            reference.path = with_head(&reference.path, name);
        }
    }
}
