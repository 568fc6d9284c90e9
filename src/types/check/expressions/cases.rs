//! Matching: all the patterns first, then each body under the equations that its pattern gives.

use super::restriction::catches_exceptions;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Case, Expression, ExpressionKind, NodeId, Pattern, PatternKind, Span};
use crate::types::check::patterns::{PatternBindings, PatternPlace, has_polymorphic_variant, has_unpack, may_refine};
use crate::types::*;
use std::rc::Rc;

pub(super) struct Matching {
    pub node: NodeId,
    pub span: Span,
    pub subject: Type,
    pub result: Type,
    pub place: PatternPlace,
}

/// A case without its body.
pub(super) struct Arm<'a> {
    pattern: &'a Rc<Pattern>,
    guard: Option<&'a Rc<Expression>>,
    /// In a handler of an effect: the pattern of the continuation, and its type.
    continuation: Option<(&'a Rc<Pattern>, Type)>,
}

/// An arm whose pattern has been checked.
struct Branch {
    env: Environment,
    bound: PatternBindings,
    /// Its own instance of the subject's type.
    subject: Type,
}

/// Checks the body of the arm with this index, against this type.
pub(super) type BodyCheck<'a> = dyn FnMut(&mut Checker, &Environment, usize, Type) -> CheckResult<()> + 'a;

impl<'a> Arm<'a> {
    pub fn of(pattern: &'a Rc<Pattern>) -> Arm<'a> {
        Arm { pattern, guard: None, continuation: None }
    }
}

fn is_effect_case(case: &Case) -> bool {
    matches!(case.pattern.kind, PatternKind::Effect(..))
}

impl Checker {
    pub(super) fn check_match(
        &mut self,
        env: &Environment,
        whole: &Expression,
        subject: &Rc<Expression>,
        cases: &[Case],
        result: Type,
    ) -> CheckResult<Type> {
        let subject = self.check_toplevel_expression(env, subject)?;
        let matching = Matching { node: whole.id, span: whole.span, subject, result, place: PatternPlace::MatchCase };
        if !cases.iter().any(|case| matches_values(&case.pattern)) {
            return Err(Diagnostic::error(whole.span, "None of the patterns in this match expression match values"));
        }
        let is_mixed = |pattern| matches_values(pattern) && catches_exceptions(pattern);
        if let Some(case) = cases.iter().find(|case| case.guard.is_some() && is_mixed(&case.pattern)) {
            let error =
                Diagnostic::error(case.pattern.span, "A case with a guard cannot match both values and exceptions");
            return Err(error.hint("Write two cases."));
        }
        self.check_handlers(env, &matching, cases)?;
        Ok(self.instance(result))
    }

    pub(super) fn check_try(
        &mut self,
        env: &Environment,
        whole: &Expression,
        body: &Rc<Expression>,
        cases: &[Case],
        result: Type,
    ) -> CheckResult<Type> {
        let ty = self.check_expression_typed(env, body, result)?;
        let subject = self.store.generic_constructor(predefined::EXN, &[]);
        self.check_handlers(
            env,
            &Matching { node: whole.id, span: whole.span, subject, result, place: PatternPlace::Case },
            cases,
        )?;
        Ok(ty)
    }

    /// Checks cases that match values only.
    pub fn check_cases(
        &mut self,
        env: &Environment,
        node: NodeId,
        span: Span,
        cases: &[Case],
        subject: Type,
        result: Type,
    ) -> CheckResult<()> {
        self.check_plain_cases(env, &Matching { node, span, subject, result, place: PatternPlace::Case }, cases)
    }

    /// Checks cases among which some may handle effects.
    fn check_handlers(&mut self, env: &Environment, matching: &Matching, cases: &[Case]) -> CheckResult<()> {
        if !cases.iter().any(is_effect_case) {
            return self.check_plain_cases(env, matching, cases);
        }
        let (effects, others): (Vec<Case>, Vec<Case>) = cases.iter().cloned().partition(is_effect_case);
        self.check_plain_cases(env, matching, &others)?;
        self.one_level_deeper(|checker| checker.check_effect_cases(env, matching, &effects))
    }

    pub(super) fn check_plain_cases(
        &mut self,
        env: &Environment,
        matching: &Matching,
        cases: &[Case],
    ) -> CheckResult<()> {
        let arms: Vec<Arm> =
            cases.iter().map(|case| Arm { guard: case.guard.as_ref(), ..Arm::of(&case.pattern) }).collect();
        let subject = self.check_arms(env, matching, &arms, &mut |checker, env, index, expected| {
            checker.check_expression(env, &cases[index].body, expected)
        })?;
        if cases.iter().any(|case| matches!(case.body.kind, ExpressionKind::Unreachable)) {
            let subject = self.correct_levels(subject);
            self.one_level_deeper(|checker| checker.check_refutations(env, subject, checker.levels.current, cases))?;
        }
        Ok(())
    }

    /// Each effect gives its continuation a value of some type, which the handler knows only through its pattern.
    fn check_effect_cases(&mut self, env: &Environment, outer: &Matching, cases: &[Case]) -> CheckResult<()> {
        let mut env = env.clone();
        let answer = self.declare_abstract_type(&mut env, "%eff", Site::NONE);
        let answer = self.store.generic_constructor(answer, &[]);
        let subject = self.store.generic_constructor(predefined::EFF, &[answer]);
        let continuation_type = self.store.generic_constructor(predefined::CONTINUATION, &[answer, outer.result]);
        let mut arms = Vec::new();
        for case in cases {
            let PatternKind::Effect(pattern, continuation) = &case.pattern.kind else { continue };
            if !matches!(continuation.kind, PatternKind::Any | PatternKind::Variable(_)) {
                return Err(Diagnostic::error(
                    continuation.span,
                    "Invalid continuation pattern: only variables and _ are allowed",
                ));
            }
            arms.push(Arm {
                pattern,
                guard: case.guard.as_ref(),
                continuation: Some((continuation, continuation_type)),
            });
        }
        let matching = Matching { subject, place: PatternPlace::Case, ..*outer };
        self.check_arms(&env, &matching, &arms, &mut |checker, env, index, expected| {
            checker.check_expression(env, &cases[index].body, expected)
        })?;
        Ok(())
    }

    /// Gives the type that the patterns have together.
    pub(super) fn check_arms(
        &mut self,
        env: &Environment,
        matching: &Matching,
        arms: &[Arm],
        check_body: &mut BodyCheck,
    ) -> CheckResult<Type> {
        let has_scope = arms.iter().any(|arm| may_refine(arm.pattern) || has_unpack(arm.pattern));
        let (outer_level, outer_start) = (self.levels.current, self.expressions.branch_start);
        let start = has_scope.then(|| self.store.local_ident(""));
        let (subject, result) = self.deeper_if(has_scope, |checker| {
            let (subject, branches) = checker.check_arm_patterns(env, matching, arms, outer_level)?;
            let mut result = matching.result;
            if branches.iter().any(|branch| branch.bound.refines) {
                checker.resolution.refining.insert(matching.node);
                result = checker.correct_levels(result);
            }
            let instance = checker.instance(result);
            for (index, (arm, mut branch)) in arms.iter().zip(branches).enumerate() {
                let mut expected = result;
                if branch.bound.refines {
                    checker.expressions.branch_start = start;
                    // What earlier branches found out about the result may guide this one.
                    expected = checker.correct_levels(result);
                }
                let checked = checker
                    .enter_branch(arm, &mut branch)
                    .and_then(|()| check_body(checker, &branch.env, index, expected));
                checker.expressions.branch_start = outer_start;
                checked?;
            }
            Ok((subject, instance))
        })?;
        if has_scope {
            self.keep_at_current_level(env, matching.span, result)?;
        }
        Ok(subject)
    }

    /// Binds the variables and checks the guard, which may not use the continuation.
    fn enter_branch(&mut self, arm: &Arm, branch: &mut Branch) -> CheckResult<()> {
        self.bind_pattern_variables(&mut branch.env, &branch.bound)?;
        if let Some(guard) = arm.guard {
            self.check_demanded(&branch.env, guard, predefined::BOOL, "a when-guard")?;
        }
        if let Some((pattern, ty)) = arm.continuation {
            let mut bound = PatternBindings::default();
            self.check_pattern(&mut branch.env, pattern, ty, PatternPlace::Case, self.levels.current, &mut bound)?;
            bound.variables.iter_mut().for_each(|variable| variable.ty = ty);
            self.bind_pattern_variables(&mut branch.env, &bound)?;
        }
        Ok(())
    }

    /// The variables are as polymorphic as the subject is.
    fn check_arm_patterns(
        &mut self,
        env: &Environment,
        matching: &Matching,
        arms: &[Arm],
        outer_level: Level,
    ) -> CheckResult<(Type, Vec<Branch>)> {
        // Tags that the subject may or may not have are hidden from the patterns, and imposed on them afterwards.
        let hides_tags =
            arms.iter().any(|arm| has_polymorphic_variant(arm.pattern)) && self.has_undecided_tag(matching.subject);
        let is_copied = hides_tags || arms.iter().any(|arm| may_refine(arm.pattern));
        let subject = if is_copied { self.correct_levels(matching.subject) } else { matching.subject };
        let scope = self.levels.current;
        let (common, branches) = self.one_level_deeper(|checker| {
            let mut branches = Vec::with_capacity(arms.len());
            for arm in arms {
                let own = checker.one_level_deeper(|checker| {
                    if hides_tags { checker.instance_partial(subject, false) } else { checker.instance(subject) }
                });
                checker.generalize_structure(own);
                let mut branch = Branch { env: env.clone(), bound: PatternBindings::default(), subject: own };
                checker.check_pattern(&mut branch.env, arm.pattern, own, matching.place, scope, &mut branch.bound)?;
                if let Err(escape) = checker.check_scope_escape(env, outer_level, own) {
                    return Err(checker.pattern_type_error(
                        env,
                        arm.pattern.span,
                        &escape.within(TraceStep::Types(own, subject)),
                    ));
                }
                branches.push(branch);
            }
            let common = checker.new_variable();
            checker.unify_branches(env, arms, &branches, common)?;
            if branches.iter().any(|branch| branch.bound.has_variants) {
                checker.finish_variants(env, &arms.iter().map(|arm| arm.pattern).collect::<Vec<_>>())?;
            }
            for branch in &mut branches {
                checker.force_pattern_annotations(&mut branch.bound)?;
            }
            if hides_tags {
                let whole = checker.instance(subject);
                checker.unify_branches(env, arms, &branches, whole)?;
            }
            for branch in &branches {
                for variable in &branch.bound.variables {
                    checker.keep_at_current_level(&branch.env, variable.binder.span, variable.ty)?;
                }
            }
            Ok((common, branches))
        })?;
        self.generalize(common);
        for variable in branches.iter().flat_map(|branch| &branch.bound.variables) {
            self.generalize(variable.ty);
        }
        Ok((common, branches))
    }

    fn unify_branches(
        &mut self,
        env: &Environment,
        arms: &[Arm],
        branches: &[Branch],
        common: Type,
    ) -> CheckResult<()> {
        for (arm, branch) in arms.iter().zip(branches) {
            self.unify(env, branch.subject, common)
                .map_err(|mismatch| self.pattern_type_error(env, arm.pattern.span, &mismatch))?;
        }
        Ok(())
    }

    pub(super) fn pattern_type_error(&mut self, env: &Environment, span: Span, mismatch: &Mismatch) -> Diagnostic {
        self.mismatch_error(
            env,
            span,
            mismatch,
            "This pattern matches values of type",
            "but a pattern was expected which matches values of type",
        )
    }

    fn has_undecided_tag(&self, ty: Type) -> bool {
        let mut rows = self.store.reachable(&[ty]).into_iter().filter_map(|node| self.store.row_of(node));
        rows.any(|row| {
            self.store.fixed_explanation(&row).is_none()
                && row.fields.iter().any(|(_, field)| matches!(field, RowField::Either { .. }))
        })
    }
}

fn matches_values(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Exception(_) | PatternKind::Effect(..) => false,
        PatternKind::Or(left, right) => matches_values(right) || matches_values(left),
        PatternKind::Constraint(inner, _) | PatternKind::Open(_, inner) => matches_values(inner),
        _ => true,
    }
}
