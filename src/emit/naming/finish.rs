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

impl VisitMut for Finisher<'_> {
    fn expression(&mut self, node: &mut Rc<Expression>) {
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
