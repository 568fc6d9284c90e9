//! Type annotations, explicit polymorphism and coercions.

use super::InlineRecord;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{CoreType, Expression, Span};
use crate::types::check::type_expressions::DelayedVariables;
use crate::types::*;
use std::rc::Rc;

impl Checker {
    /// The structure is generic, so that the annotation means the same in every GADT branch.
    pub(super) fn translate_annotation(&mut self, env: &Environment, written: &CoreType) -> CheckResult<Type> {
        let ty = self.one_level_deeper(|checker| checker.translate_type(env, written, false))?;
        self.generalize_structure(ty);
        Ok(ty)
    }

    pub(super) fn check_annotated(
        &mut self,
        env: &Environment,
        span: Span,
        inner: &Rc<Expression>,
        written: &CoreType,
        expected: Type,
    ) -> CheckResult<Type> {
        let annotation = self.translate_annotation(env, written)?;
        self.check_argument(env, inner, annotation)?;
        let ty = self.instance(annotation);
        self.conclude(env, span, ty, expected)
    }

    /// Variables for those of a `Poly`, and its body. With `fixed`, the rows that they end may not change.
    pub(super) fn instance_of_poly(&mut self, poly: Type, fixed: bool) -> (Vec<Type>, Type) {
        match self.store.kind(poly).clone() {
            TypeKind::Poly(body, variables) => self.instance_poly(&variables, body, fixed, true),
            _ => (Vec::new(), poly),
        }
    }

    /// Checks the body of a method against its `Poly` type.
    pub fn check_polymorphic(&mut self, env: &Environment, expression: &Rc<Expression>, poly: Type) -> CheckResult<()> {
        let poly = self.expand_head(env, poly);
        match self.store.kind(poly).clone() {
            TypeKind::Poly(body, variables) if variables.is_empty() => self.check_expression(env, expression, body),
            TypeKind::Poly(..) => {
                let (ty, variables) = self.one_level_deeper(|checker| {
                    let (variables, body) = checker.instance_of_poly(poly, true);
                    checker.check_expression_typed(env, expression, body).map(|ty| (ty, variables))
                })?;
                self.require_generality(env, expression.span, "method", ty, poly, &variables)
            }
            _ => {
                let ty = self.infer_expression(env, expression)?;
                let mono = self.new_mono(ty);
                self.conclude(env, expression.span, mono, poly).map(drop)
            }
        }
    }

    /// Generalises `actual`, which was checked one level deeper against `poly` opened with these variables, and makes
    /// sure that they are still distinct variables that nothing outside mentions.
    pub(super) fn require_generality(
        &mut self,
        env: &Environment,
        span: Span,
        what: &str,
        actual: Type,
        poly: Type,
        variables: &[Type],
    ) -> CheckResult<()> {
        let mut types = variables.to_vec();
        types.push(actual);
        types.iter().chain([&poly]).for_each(|ty| self.generalize(*ty));
        let wanted = self.instance(poly);
        let copies = self.one_level_deeper(|checker| {
            let (_, body) = checker.instance_of_poly(wanted, true);
            let copies = checker.instance_list(&types);
            checker.unify_expression(env, span, copies[variables.len()], body).map(|()| copies)
        })?;
        copies.iter().for_each(|ty| self.generalize(*ty));
        let (found, is_complete) = self.polyfy(env, copies[variables.len()], &copies[..variables.len()]);
        if is_complete {
            return Ok(());
        }
        let texts = self.type_texts(env, &[found, poly]);
        Err(Diagnostic::error(
            span,
            format!("This {what} has type {} which is less general than {}", texts[0], texts[1]),
        ))
    }

    pub(super) fn check_coercion(
        &mut self,
        env: &Environment,
        span: Span,
        inner: &Rc<Expression>,
        from: Option<&CoreType>,
        to: &CoreType,
        expected: Type,
    ) -> CheckResult<Type> {
        let ty = match from {
            Some(from) => self.coerce_between(env, span, inner, from, to)?,
            None => self.coerce_to(env, span, inner, to)?,
        };
        self.conclude(env, span, ty, expected)
    }

    /// `(e : from :> to)`
    fn coerce_between(
        &mut self,
        env: &Environment,
        span: Span,
        inner: &Rc<Expression>,
        from: &CoreType,
        to: &CoreType,
    ) -> CheckResult<Type> {
        let ((source, source_variables), (target, target_variables)) = self.one_level_deeper(|checker| {
            Ok((checker.translate_type_delayed(env, from)?, checker.translate_type_delayed(env, to)?))
        })?;
        self.generalize_structure(source);
        self.generalize_structure(target);
        let (smaller, larger) = (self.instance(source), self.instance(target));
        self.require_subtype(env, span, smaller, larger, vec![source_variables, target_variables])?;
        let instance = self.instance(source);
        self.check_passed(env, inner, source, instance, InlineRecord::Refused)?;
        Ok(self.instance(target))
    }

    /// `(e :> to)`. Unless both types are fully known, the source is taken to be the most general subtype.
    fn coerce_to(&mut self, env: &Environment, span: Span, inner: &Rc<Expression>, to: &CoreType) -> CheckResult<Type> {
        let (target, variables) = self.translate_type_delayed(env, to)?;
        let source = self.one_level_deeper(|checker| checker.infer_expression(env, inner))?;
        let is_independent =
            self.store.reachable(&[source]).into_iter().all(|node| self.store.level(node) > self.levels.current);
        self.keep_at_current_level(env, inner.span, source)?;
        if self.note_self_coercion(env, inner, target, span) {
            self.force_delayed_variables(variables)?;
            return Ok(target);
        }
        if self.free_variables_in(Some(env), &[source, target]).is_empty() {
            if is_independent || !self.unify_with_enlarged(env, source, target) {
                self.require_subtype(env, span, source, target, Vec::new())?;
            }
            self.force_delayed_variables(variables)?;
            return Ok(target);
        }
        let (enlarged, is_partial) = self.enlarge_type(env, target);
        self.force_delayed_variables(variables)?;
        self.unify(env, source, enlarged).map_err(|mismatch| {
            let introduction =
                format!("This expression cannot be coerced to type {}; it has type", self.type_text(env, target));
            let mut error =
                self.mismatch_error(env, inner.span, &mismatch, &introduction, "but is here used with type");
            error.hints.extend(
                is_partial.then(|| "Write both types, as in (e : t1 :> t2); that form is more general.".into()),
            );
            error
        })?;
        Ok(target)
    }

    fn unify_with_enlarged(&mut self, env: &Environment, source: Type, target: Type) -> bool {
        let snapshot = self.store.snapshot();
        let (enlarged, _) = self.enlarge_type(env, target);
        let succeeded = self.unify(env, source, enlarged).is_ok();
        if succeeded {
            self.store.commit(snapshot)
        } else {
            self.store.backtrack(snapshot)
        }
        succeeded
    }

    /// The variables of the written types join those of the same names only after the structures are compared.
    fn require_subtype(
        &mut self,
        env: &Environment,
        span: Span,
        smaller: Type,
        larger: Type,
        delayed: Vec<DelayedVariables>,
    ) -> CheckResult<()> {
        let constraints = self.subtype(env, smaller, larger);
        for variables in delayed {
            self.force_delayed_variables(variables)?;
        }
        constraints.and_then(|constraints| self.enforce_subtype(env, constraints)).map_err(|mismatch| {
            let mismatch = match mismatch.types() {
                Some((first, second)) if self.store.same(first, smaller) && self.store.same(second, larger) => mismatch,
                _ => mismatch.within(TraceStep::Types(smaller, larger)),
            };
            self.mismatch_error(env, span, &mismatch, "Type", "is not a subtype of")
        })
    }
}
