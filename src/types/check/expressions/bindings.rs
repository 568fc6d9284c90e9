//! `let` and `let rec`, and the generalisation of what they bind.

use super::InlineRecord;
use super::cases::{Arm, Matching};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::ArgumentLabel;
use crate::syntax::ast::{
    Binder, Binding, BindingAnnotation, Bindings, CoreTypeKind, Expression, ExpressionKind, FunctionBody, Parameter,
    Pattern, PatternKind,
};
use crate::syntax::walks::quantified;
use crate::types::check::patterns::{
    PatternBindings, PatternPlace, PatternVariable, has_polymorphic_variant, has_unpack, may_refine,
};
use crate::types::*;
use std::rc::Rc;

/// What the pattern and the annotation of a binding ask of its value.
#[derive(Clone, Copy)]
enum Goal {
    Plain(Type),
    /// The annotation, whose structure is generic, and an instance of it.
    Annotated(Type, Type),
    /// A `Poly`.
    Polymorphic(Type),
}

fn bound_name(pattern: &Pattern) -> Option<&Binder> {
    match &pattern.kind {
        PatternKind::Variable(name) => Some(name),
        PatternKind::Constraint(inner, _) | PatternKind::Open(_, inner) => bound_name(inner),
        PatternKind::Alias(inner, name) if matches!(inner.kind, PatternKind::Any) => Some(name),
        _ => None,
    }
}

impl Checker {
    pub(super) fn check_let_in(
        &mut self,
        env: &Environment,
        whole: &Expression,
        bindings: &Bindings,
        body: &Rc<Expression>,
        expected: Type,
    ) -> CheckResult<Type> {
        if let [binding] = bindings.bindings.as_slice()
            && !bindings.recursive
            && binding.attributes.is_empty()
            && may_refine(&binding.pattern)
        {
            return self.check_let_as_match(env, whole, binding, body, expected);
        }
        let has_modules = bindings.bindings.iter().any(|binding| has_unpack(&binding.pattern));
        let (inner, ty) = self.deeper_if(has_modules, |checker| {
            let (inner, _) = checker.check_let(env, bindings, false)?;
            checker.check_expression_typed(&inner, body, expected).map(|ty| (inner, ty))
        })?;
        if has_modules {
            self.keep_at_current_level(&inner, body.span, ty)?;
        }
        Ok(ty)
    }

    /// A constructor in the pattern may bring existential types or equations, as in a `match`.
    fn check_let_as_match(
        &mut self,
        env: &Environment,
        whole: &Expression,
        binding: &Binding,
        body: &Rc<Expression>,
        result: Type,
    ) -> CheckResult<Type> {
        let subject = self.one_level_deeper(|checker| {
            let anything = checker.new_variable();
            checker.check_bound_value(env, binding, anything)
        })?;
        if !self.is_nonexpansive(&binding.value) {
            self.lower_contravariant(env, subject);
        }
        self.generalize(subject);
        let matching = Matching { node: whole.id, span: whole.span, subject, result, place: PatternPlace::Case };
        self.check_arms(env, &matching, &[Arm::of(&binding.pattern)], &mut |checker, env, _, expected| {
            checker.check_expression(env, body, expected)
        })?;
        Ok(self.instance(result))
    }

    /// Gives the scope that follows the bindings, and the variables that they add to it.
    pub fn check_let(
        &mut self,
        env: &Environment,
        bindings: &Bindings,
        top_level: bool,
    ) -> CheckResult<(Environment, Vec<PatternVariable>)> {
        let (mut after, mut bound) = (env.clone(), PatternBindings::default());
        let place = match bindings.bindings.len() {
            _ if top_level => PatternPlace::Restricted("toplevel bindings"),
            _ if bindings.recursive => PatternPlace::LocalLet("recursive bindings"),
            1 => PatternPlace::LocalLet("bindings with attributes"),
            _ => PatternPlace::LocalLet("let ... and ... bindings"),
        };
        let scope = self.levels.current;
        let (goals, values) = self.one_level_deeper(|checker| {
            if top_level {
                checker.reset_type_variables();
            }
            let goals = checker.check_let_patterns(env, bindings, place, scope, &mut bound)?;
            if bindings.recursive {
                checker.bind_pattern_variables(&mut after, &bound)?;
            }
            let values = checker.check_let_values(&after, bindings, &goals)?;
            Ok((goals, values))
        })?;
        self.generalize_bindings(env, bindings, &goals, &values, &bound)?;
        if bindings.recursive {
            let is_allowed = |pattern: &Pattern| {
                let inner = if let PatternKind::Constraint(inner, _) = &pattern.kind { inner } else { pattern };
                bound_name(pattern).is_some()
                    || matches!(inner.kind, PatternKind::Extension(_) | PatternKind::Unpack(_))
            };
            if let Some(binding) = bindings.bindings.iter().find(|binding| !is_allowed(&binding.pattern)) {
                return Err(Diagnostic::error(
                    binding.pattern.span,
                    "Only variables are allowed as left-hand side of let rec",
                ));
            }
            self.check_recursive_bindings(env, bindings)?;
        } else {
            self.bind_pattern_variables(&mut after, &bound)?;
        }
        Ok((after, bound.variables))
    }

    fn check_let_patterns(
        &mut self,
        env: &Environment,
        bindings: &Bindings,
        place: PatternPlace,
        scope: Level,
        bound: &mut PatternBindings,
    ) -> CheckResult<Vec<Goal>> {
        let mut goals = Vec::new();
        for binding in &bindings.bindings {
            let (goal, ty) = self.goal_of(env, binding)?;
            let known = bound.variables.len();
            self.check_pattern(&mut env.clone(), &binding.pattern, ty, place, scope, bound)?;
            if let Goal::Polymorphic(_) = goal {
                if bound_name(&binding.pattern).is_none() {
                    return Err(Diagnostic::error(
                        binding.pattern.span,
                        "Only a variable can be given a polymorphic type",
                    ));
                }
                bound.variables[known..].iter_mut().for_each(|variable| variable.ty = ty);
            }
            goals.push(goal);
        }
        if bindings.recursive {
            for (binding, goal) in bindings.bindings.iter().zip(&goals) {
                let ty = match (*goal, &binding.annotation) {
                    (Goal::Plain(ty), None) => ty,
                    (Goal::Polymorphic(poly), Some(BindingAnnotation::Type(names, _))) if names.is_empty() => {
                        self.instance_of_poly(poly, false).1
                    }
                    _ => continue,
                };
                let outline = self.approximate_expression(env, &binding.value);
                self.unify(env, ty, outline)
                    .map_err(|mismatch| self.pattern_type_error(env, binding.pattern.span, &mismatch))?;
            }
        }
        for binding in bindings.bindings.iter().filter(|binding| has_polymorphic_variant(&binding.pattern)) {
            self.finish_variants(env, &[&binding.pattern])?;
        }
        self.force_pattern_annotations(bound)?;
        Ok(goals)
    }

    /// Also gives the type of the pattern.
    fn goal_of(&mut self, env: &Environment, binding: &Binding) -> CheckResult<(Goal, Type)> {
        let written = match &binding.annotation {
            None => {
                let ty = self.new_variable();
                return Ok((Goal::Plain(ty), ty));
            }
            Some(BindingAnnotation::Coercion(_, target)) => {
                let ty = self.translate_type(env, target, false)?;
                return Ok((Goal::Plain(ty), ty));
            }
            Some(BindingAnnotation::Type(names, written)) if names.is_empty() => written.clone(),
            Some(BindingAnnotation::Type(names, written)) => quantified(names, written),
        };
        if !matches!(written.kind, CoreTypeKind::Poly(..)) {
            let annotation = self.translate_annotation(env, &written)?;
            let ty = self.instance(annotation);
            return Ok((Goal::Annotated(annotation, ty), annotation));
        }
        let poly = self.translate_type(env, &written, false)?;
        let (_, scheme) = self.one_level_deeper(|checker| checker.instance_of_poly(poly, false));
        self.generalize(scheme);
        Ok((Goal::Polymorphic(poly), scheme))
    }

    /// The type of each value, and what stands for the variables of its polymorphic annotation.
    fn check_let_values(
        &mut self,
        env: &Environment,
        bindings: &Bindings,
        goals: &[Goal],
    ) -> CheckResult<Vec<(Type, Vec<Type>)>> {
        let outer = self.expressions.without_rec.len();
        if !bindings.recursive {
            let functions =
                bindings.bindings.iter().filter(|binding| matches!(binding.value.kind, ExpressionKind::Function(_)));
            let names = functions.filter_map(|binding| bound_name(&binding.pattern));
            self.expressions.without_rec.extend(names.map(|name| (name.name.clone(), name.span)));
        }
        let values = bindings.bindings.iter().zip(goals).map(|(binding, goal)| match *goal {
            Goal::Plain(ty) => Ok((self.check_bound_value(env, binding, ty)?, Vec::new())),
            Goal::Annotated(annotation, ty) => {
                Ok((self.check_passed(env, &binding.value, annotation, ty, InlineRecord::Refused)?, Vec::new()))
            }
            Goal::Polymorphic(poly) => {
                let (variables, body) = self.instance_of_poly(poly, true);
                Ok((self.check_bound_value(env, binding, body)?, variables))
            }
        });
        let values = values.collect();
        self.expressions.without_rec.truncate(outer);
        values
    }

    /// Checks a value under the annotation of its binding, unless that is a `Poly`.
    fn check_bound_value(&mut self, env: &Environment, binding: &Binding, expected: Type) -> CheckResult<Type> {
        let (value, span) = (&binding.value, binding.value.span);
        match &binding.annotation {
            Some(BindingAnnotation::Coercion(from, to)) => {
                self.check_coercion(env, span, value, from.as_deref(), to, expected)
            }
            Some(BindingAnnotation::Type(names, written)) if !names.is_empty() => {
                let ty = self.with_abstract_types(env, names, |checker, env| {
                    let anything = checker.new_variable();
                    checker.check_annotated(env, span, value, written, anything)
                })?;
                self.conclude(env, binding.pattern.span.to(span), ty, expected)
            }
            Some(BindingAnnotation::Type(_, written)) if !matches!(written.kind, CoreTypeKind::Poly(..)) => {
                self.check_annotated(env, span, value, written, expected)
            }
            _ => self.check_expression_typed(env, value, expected),
        }
    }

    fn generalize_bindings(
        &mut self,
        env: &Environment,
        bindings: &Bindings,
        goals: &[Goal],
        values: &[(Type, Vec<Type>)],
        bound: &PatternBindings,
    ) -> CheckResult<()> {
        for ((binding, goal), (value, _)) in bindings.bindings.iter().zip(goals).zip(values) {
            if !self.is_nonexpansive(&binding.value) {
                let (Goal::Plain(ty) | Goal::Annotated(_, ty) | Goal::Polymorphic(ty)) = *goal;
                self.lower_contravariant(env, ty);
                self.lower_contravariant(env, *value);
            }
        }
        for variable in &bound.variables {
            self.generalize(variable.ty);
        }
        for ((binding, goal), (value, variables)) in bindings.bindings.iter().zip(goals).zip(values) {
            match *goal {
                Goal::Polymorphic(poly) => {
                    let has_abstract_types =
                        matches!(&binding.annotation, Some(BindingAnnotation::Type(names, _)) if !names.is_empty());
                    let span = if has_abstract_types {
                        binding.pattern.span.to(binding.value.span)
                    } else {
                        binding.value.span
                    };
                    self.require_generality(env, span, "definition", *value, poly, variables)?;
                }
                _ => self.generalize(*value),
            }
        }
        Ok(())
    }

    /// What the shape of an expression says of its type, for its recursive uses.
    pub fn approximate_expression(&mut self, env: &Environment, mut expression: &Expression) -> Type {
        use ExpressionKind::*;
        loop {
            expression = match &expression.kind {
                Let(_, inner) | Try(inner, _) | If(_, inner, _) | Sequence(_, inner) => inner,
                Match(_, cases) if !cases.is_empty() => &cases[0].body,
                Function(function) => return self.approximate_function(env, &function.parameters, &function.body),
                Tuple(components) => {
                    let types: Vec<Type> =
                        components.iter().map(|each| self.approximate_expression(env, each)).collect();
                    return self.new_tuple(&types);
                }
                Constraint(inner, written) => {
                    let (own, declared) =
                        (self.approximate_expression(env, inner), self.approximate_core_type(env, written));
                    // A clash is reported when the expression itself is checked.
                    let snapshot = self.store.snapshot();
                    match self.unify(env, own, declared) {
                        Ok(()) => self.store.commit(snapshot),
                        Err(_) => {
                            self.store.backtrack(snapshot);
                            return self.approximate_core_type(env, written);
                        }
                    }
                    return declared;
                }
                Coerce(_, _, target) => return self.approximate_core_type(env, target),
                _ => return self.new_variable(),
            };
        }
    }

    fn approximate_function(&mut self, env: &Environment, parameters: &[Parameter], body: &FunctionBody) -> Type {
        let (label, result) = match (parameters.split_first(), body) {
            (Some((Parameter::Type(_), _)), _) => return self.new_variable(),
            (Some((Parameter::Value { label, .. }, rest)), _) => {
                (label.clone(), self.approximate_function(env, rest, body))
            }
            (None, FunctionBody::Expression(body)) => return self.approximate_expression(env, body),
            (None, FunctionBody::Cases(cases)) => match cases.first() {
                Some(case) => (ArgumentLabel::Positional, self.approximate_expression(env, &case.body)),
                None => return self.new_variable(),
            },
        };
        let parameter = self.approximate_parameter(&label);
        self.new_arrow(label, parameter, result)
    }
}
