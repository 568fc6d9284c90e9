//! Binding operators: `let* p = a and* q = b in e` is `( let* ) (( and* ) a b) (fun (p, q) -> e)`.

use super::cases::{Arm, Matching};
use crate::syntax::ast::{ArgumentLabel, BindingOperator, Expression, NodeId, Pattern, PatternKind, Reference};
use crate::types::check::patterns::PatternPlace;
use crate::types::*;
use std::rc::Rc;

impl Checker {
    pub(super) fn check_binding_operators(
        &mut self,
        env: &Environment,
        whole: &Expression,
        bindings: &[BindingOperator],
        body: &Rc<Expression>,
        expected: Type,
    ) -> CheckResult<Type> {
        let Some((first, others)) = bindings.split_first() else {
            return self.check_expression_typed(env, body, expected);
        };
        let (mut pattern, mut subject) = (first.pattern.clone(), self.new_variable());
        for binding in others {
            let span = pattern.span.to(binding.pattern.span);
            pattern = Pattern::new(NodeId::NONE, span, PatternKind::Tuple(vec![pattern, binding.pattern.clone()]));
            let component = self.new_variable();
            subject = self.new_tuple(&[subject, component]);
        }
        let [operand, result, overall] = [(); 3].map(|()| self.new_variable());
        let continuation = self.new_arrow(ArgumentLabel::Positional, subject, result);
        self.check_operator(env, &first.operator, operand, continuation, overall)?;
        self.check_operands(env, &first.value, others, operand)?;
        let matching = Matching { node: whole.id, span: whole.span, subject, result, place: PatternPlace::Case };
        self.check_arms(env, &matching, &[Arm::of(&pattern)], &mut |checker, env, _, expected| {
            checker.check_expression(env, body, expected)
        })?;
        self.conclude(env, whole.span, overall, expected)
    }

    /// The `and` operators associate to the left.
    fn check_operands(
        &mut self,
        env: &Environment,
        first: &Rc<Expression>,
        others: &[BindingOperator],
        expected: Type,
    ) -> CheckResult<()> {
        let Some((last, earlier)) = others.split_last() else { return self.check_expression(env, first, expected) };
        let [left, right, result] = [(); 3].map(|()| self.new_variable());
        self.check_operator(env, &last.operator, left, right, result)?;
        self.check_operands(env, first, earlier, left)?;
        self.check_expression(env, &last.value, right)?;
        self.unify(env, result, expected).map_err(|mismatch| {
            self.mismatch_error(
                env,
                last.operator.span,
                &mismatch,
                "These bindings have type",
                "but bindings were expected of type",
            )
        })
    }

    fn check_operator(
        &mut self,
        env: &Environment,
        operator: &Reference,
        first: Type,
        second: Type,
        result: Type,
    ) -> CheckResult<()> {
        let Some(found) = self.resolve_value(env, operator)? else { return Ok(()) };
        self.check_value_phase(env, operator, &found)?;
        let actual = self.instance_of_value(&found);
        let rest = self.new_arrow(ArgumentLabel::Positional, second, result);
        let wanted = self.new_arrow(ArgumentLabel::Positional, first, rest);
        self.unify(env, actual, wanted).map_err(|mismatch| {
            let introduction = format!("The operator {} has type", operator.path);
            self.mismatch_error(env, operator.span, &mismatch, &introduction, "but it was expected to have type")
        })
    }
}
