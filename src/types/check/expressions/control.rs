//! Conditionals, sequences, loops and assertions.

use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Expression, ExpressionKind, Pattern, PatternKind, Span};
use crate::types::check::patterns::{PatternBindings, PatternPlace};
use crate::types::predefined::{BOOL, INT, UNIT};
use crate::types::*;
use std::rc::Rc;

/// Whether a checked condition is that boolean literal.
fn is_literal(condition: &Expression, literal: &str) -> bool {
    match &condition.kind {
        ExpressionKind::Construct(name, None) => name.path.last() == literal,
        ExpressionKind::Constraint(inner, _) => is_literal(inner, literal),
        _ => false,
    }
}

impl Checker {
    pub(super) fn check_conditional(
        &mut self,
        env: &Environment,
        span: Span,
        condition: &Rc<Expression>,
        yes: &Rc<Expression>,
        no: Option<&Rc<Expression>>,
        expected: Type,
    ) -> CheckResult<Type> {
        self.check_demanded(env, condition, BOOL, "the condition of an if-statement")?;
        let Some(no) = no else {
            let ty = self.check_demanded(env, yes, UNIT, "the result of a conditional with no else branch")?;
            return self.conclude(env, span, ty, expected);
        };
        let first = self.check_expression_typed(env, yes, expected)?;
        let second = self.check_expression_typed(env, no, expected)?;
        self.unify_expression(env, no.span, second, first)?;
        Ok(first)
    }

    /// A statement whose type is not `unit` only earns a warning from the compiler.
    pub(super) fn check_sequence(
        &mut self,
        env: &Environment,
        first: &Rc<Expression>,
        second: &Rc<Expression>,
        expected: Type,
    ) -> CheckResult<Type> {
        self.infer_expression(env, first)?;
        self.check_expression_typed(env, second, expected)
    }

    pub(super) fn check_while(
        &mut self,
        env: &Environment,
        span: Span,
        condition: &Rc<Expression>,
        body: &Rc<Expression>,
        expected: Type,
    ) -> CheckResult<Type> {
        self.check_demanded(env, condition, BOOL, "the condition of a while-loop")?;
        self.infer_expression(env, body)?;
        self.conclude_statement(env, span, is_literal(condition, "true"), expected)
    }

    pub(super) fn check_for(
        &mut self,
        env: &Environment,
        span: Span,
        index: &Rc<Pattern>,
        [from, to]: [&Rc<Expression>; 2],
        body: &Rc<Expression>,
        expected: Type,
    ) -> CheckResult<Type> {
        self.check_demanded(env, from, INT, "a for-loop start index")?;
        self.check_demanded(env, to, INT, "a for-loop stop index")?;
        if !matches!(index.kind, PatternKind::Any | PatternKind::Variable(_) | PatternKind::Extension(_)) {
            return Err(Diagnostic::error(index.span, "Invalid for-loop index: only variables and _ are allowed"));
        }
        let (mut inner, mut bound) = (env.clone(), PatternBindings::default());
        let int = self.new_constructor(INT, &[]);
        self.check_pattern(&mut inner, index, int, PatternPlace::Case, self.levels.current, &mut bound)?;
        self.bind_pattern_variables(&mut inner, &bound)?;
        self.infer_expression(&inner, body)?;
        self.conclude_statement(env, span, false, expected)
    }

    pub(super) fn check_assertion(
        &mut self,
        env: &Environment,
        span: Span,
        condition: &Rc<Expression>,
        expected: Type,
    ) -> CheckResult<Type> {
        self.check_demanded(env, condition, BOOL, "the condition of an assertion")?;
        self.conclude_statement(env, span, is_literal(condition, "false"), expected)
    }

    /// A statement that never returns has every type.
    pub(super) fn conclude_statement(
        &mut self,
        env: &Environment,
        span: Span,
        never_returns: bool,
        expected: Type,
    ) -> CheckResult<Type> {
        if never_returns {
            return Ok(self.instance(expected));
        }
        let unit = self.new_constructor(UNIT, &[]);
        self.conclude(env, span, unit, expected)
    }
}
