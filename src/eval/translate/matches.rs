//! `match`, `try` and `function`, with their cases for exceptions and effects.

use super::decisions::{Clause, Matcher, catch};
use super::patterns::{Shape, Variables, alternatives};
use super::{Translated, Translator};
use crate::eval::ir::{Primitive, Switch, Term, Variable};
use crate::syntax::ast::*;
use std::rc::Rc;

/// The cases of a match. Each pattern has the index of its clause.
#[derive(Default)]
struct Cases {
    clauses: Vec<Clause>,
    values: Vec<(usize, Shape)>,
    exceptions: Vec<(usize, Shape)>,
    /// Patterns for the pair of an effect and its continuation.
    effects: Vec<(usize, Shape)>,
}

/// Whether a pattern never needs the tuple itself.
fn takes_apart(shape: &Shape) -> bool {
    match shape {
        Shape::Any | Shape::Product(_) => true,
        Shape::Or(alternatives) => alternatives.iter().all(takes_apart),
        _ => false,
    }
}

fn reraise(exception: Variable) -> Term {
    Term::external("%reraise", vec![exception.into()], Span::NONE)
}

impl Translator<'_> {
    /// In a `try`, plain patterns are for exceptions.
    fn cases(&mut self, cases: &[Case], is_try: bool) -> Translated<Cases> {
        let mut all = Cases::default();
        for (index, case) in cases.iter().enumerate() {
            let (mut variables, mut values, mut exceptions) = (Variables::default(), Vec::new(), Vec::new());
            for pattern in alternatives(&case.pattern) {
                match &pattern.kind {
                    PatternKind::Exception(inner) => exceptions.push(self.shape(inner, &mut variables)?),
                    PatternKind::Effect(effect, continuation) => {
                        let pair = [self.shape(effect, &mut variables)?, self.shape(continuation, &mut variables)?];
                        all.effects.push((index, Shape::product(pair)));
                    }
                    _ if is_try => exceptions.push(self.shape(pattern, &mut variables)?),
                    _ => values.push(self.shape(pattern, &mut variables)?),
                }
            }
            for (mut shapes, rows) in [(values, &mut all.values), (exceptions, &mut all.exceptions)] {
                let shape = if shapes.len() > 1 { Some(Shape::Or(shapes)) } else { shapes.pop() };
                rows.extend(shape.map(|shape| (index, shape)));
            }
            all.clauses.push(Clause {
                variables: variables.all.iter().map(|bound| bound.variable).collect(),
                guard: case.guard.as_ref().map(|guard| self.expression(guard)).transpose()?,
                body: self.expression(&case.body)?,
            });
        }
        Ok(all)
    }

    /// Runs `body` with the variables of one pattern bound.
    pub(super) fn destructure(&mut self, subject: Variable, shape: Shape, body: Term, span: Span) -> Term {
        let mut variables = Vec::new();
        shape.collect_variables(&mut variables);
        let failure = self.match_failure(span);
        let mut matcher = Matcher::new(self, vec![Clause { variables, guard: None, body }]);
        let term = matcher.decide(subject, &[(0, shape)], failure);
        matcher.finish(term)
    }

    pub(super) fn function_cases(&mut self, subject: Variable, cases: &[Case], span: Span) -> Translated {
        let (cases, failure) = (self.cases(cases, false)?, self.match_failure(span));
        let mut matcher = Matcher::new(self, cases.clauses);
        let term = matcher.decide(subject, &cases.values, failure);
        Ok(matcher.finish(term))
    }

    pub(super) fn match_expression(&mut self, scrutinee: &Rc<Expression>, cases: &[Case], span: Span) -> Translated {
        let value = self.expression(scrutinee)?;
        let (cases, failure) = (self.cases(cases, false)?, self.match_failure(span));
        let (subject, exception, label) = (self.fresh(), self.fresh(), self.fresh_label());
        if !cases.effects.is_empty() {
            return Ok(self.handler(value, cases, Some(failure), span));
        }
        let is_spread = matches!(scrutinee.kind, ExpressionKind::Tuple(_))
            && cases.values.iter().all(|(_, shape)| takes_apart(shape));
        let (values, parts) = match value {
            Term::Primitive(Primitive::Block { .. }, values, _) if is_spread => {
                let parts = values.iter().map(|_| self.fresh()).collect();
                (values, parts)
            }
            value => (vec![value], vec![subject]),
        };
        let mut matcher = Matcher::new(self, cases.clauses);
        if parts != [subject] {
            matcher.spread(subject, parts.clone());
        }
        let decision = matcher.decide(subject, &cases.values, failure);
        let term = if cases.exceptions.is_empty() {
            // As in OCaml, the parts of a tuple that is matched at once run from left to right.
            parts.into_iter().zip(values).rfold(decision, |body, (part, value)| Term::bind(part, value, body))
        } else {
            let handler = matcher.decide(exception, &cases.exceptions, reraise(exception));
            catch(label, Term::Try(Box::new(Term::Exit(label, values)), exception, Box::new(handler)), parts, decision)
        };
        Ok(matcher.finish(term))
    }

    pub(super) fn try_expression(&mut self, body: &Rc<Expression>, cases: &[Case], span: Span) -> Translated {
        let (body, cases) = (self.expression(body)?, self.cases(cases, true)?);
        if !cases.effects.is_empty() {
            return Ok(self.handler(body, cases, None, span));
        }
        let exception = self.fresh();
        let mut matcher = Matcher::new(self, cases.clauses);
        let handler = matcher.decide(exception, &cases.exceptions, reraise(exception));
        Ok(Term::Try(Box::new(body), exception, Box::new(matcher.finish(handler))))
    }

    /// One function serves all the cases, since they may share clauses. Its first parameter says what happened: a
    /// result (which a `try`, having no `failure`, returns), an exception, or an effect with its continuation.
    fn handler(&mut self, body: Term, cases: Cases, failure: Option<Term>, span: Span) -> Term {
        let [unit, event, subject, continuation, pair] = std::array::from_fn(|_| self.fresh());
        let forward = self.call_library("Effect", "forward", vec![subject.into(), continuation.into()], span);
        let mut matcher = Matcher::new(self, cases.clauses);
        matcher.spread(pair, vec![subject, continuation]);
        let integers = vec![
            (0, matcher.decide(subject, &cases.values, failure.unwrap_or(subject.into()))),
            (1, matcher.decide(subject, &cases.exceptions, reraise(subject))),
            (2, matcher.decide(pair, &cases.effects, forward)),
        ];
        let switch = Switch { subject: event, integers, tags: Vec::new(), default: None };
        let cases = Term::function("", vec![event, subject, continuation], matcher.finish(Term::Switch(switch.into())));
        self.call_library("Effect", "with_cases", vec![Term::function("", vec![unit], body), cases], span)
    }
}
