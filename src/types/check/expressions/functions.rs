//! Functions: their parameters, defaults and locally abstract types.

use super::applications::label_text;
use super::cases::{Arm, Matching};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{
    ArgumentLabel, Binder, Expression, Function, FunctionBody, Parameter, Pattern, PatternKind, Span,
};
use crate::types::check::patterns::PatternPlace;
use crate::types::*;
use std::rc::Rc;

/// A function, of which some parameters may have been checked already.
#[derive(Clone, Copy)]
struct Remainder<'a> {
    whole: &'a Expression,
    /// What the context expects of the whole.
    whole_type: Type,
    parameters: &'a [Parameter],
    body: &'a FunctionBody,
    is_whole: bool,
}

impl Checker {
    pub(super) fn check_function(
        &mut self,
        env: &Environment,
        whole: &Expression,
        function: &Function,
        expected: Type,
    ) -> CheckResult<Type> {
        let Function { parameters, body } = function;
        self.check_remainder(env, Remainder { whole, whole_type: expected, parameters, body, is_whole: true }, expected)
    }

    fn check_remainder(&mut self, env: &Environment, function: Remainder, expected: Type) -> CheckResult<Type> {
        let (node, span) = (function.whole.id, function.whole.span);
        let Some((first, parameters)) = function.parameters.split_first() else {
            return match function.body {
                FunctionBody::Expression(body) => self.check_expression_typed(env, body, expected),
                FunctionBody::Cases(cases) => {
                    let (parameter, result) = self.split_arrow(env, function, &ArgumentLabel::Positional, expected)?;
                    self.check_cases(env, node, span, cases, parameter, result)?;
                    Ok(self.arrow_instance(&ArgumentLabel::Positional, parameter, result))
                }
            };
        };
        let rest = Remainder { parameters, is_whole: false, ..function };
        match first {
            Parameter::Type(name) => {
                let ty = self.with_abstract_types(env, std::slice::from_ref(name), |checker, env| {
                    let anything = checker.new_variable();
                    checker.check_remainder(env, rest, anything)
                })?;
                self.conclude(env, span, ty, expected)
            }
            Parameter::Value { label, default, pattern, .. } => {
                let (parameter, result) = self.split_arrow(env, function, label, expected)?;
                let subject = match default {
                    Some(default) => self.check_default(env, pattern, default, parameter)?,
                    None => parameter,
                };
                let matching = Matching { node, span, subject, result, place: PatternPlace::Case };
                self.check_arms(env, &matching, &[Arm::of(pattern)], &mut |checker, env, _, expected| {
                    checker.check_remainder(env, rest, expected).map(drop)
                })?;
                Ok(self.arrow_instance(label, parameter, result))
            }
        }
    }

    fn arrow_instance(&mut self, label: &ArgumentLabel, parameter: Type, result: Type) -> Type {
        let arrow = self.store.generic(TypeKind::Arrow(label.clone(), parameter, result, Commutation::Known));
        self.instance(arrow)
    }

    /// Gives the type that the pattern matches. Its annotation also guides the default.
    fn check_default(
        &mut self,
        env: &Environment,
        pattern: &Pattern,
        default: &Rc<Expression>,
        option: Type,
    ) -> CheckResult<Type> {
        let contents = self.option_contents(env, pattern.span, option)?;
        match &pattern.kind {
            PatternKind::Constraint(_, written) => {
                self.check_annotated(env, default.span, default, written, contents)?
            }
            _ => self.check_expression_typed(env, default, contents)?,
        };
        Ok(contents)
    }

    /// The expected types of the next parameter and of what follows it.
    fn split_arrow(
        &mut self,
        env: &Environment,
        function: Remainder,
        label: &ArgumentLabel,
        expected: Type,
    ) -> CheckResult<(Type, Type)> {
        let types = self.make_separable(env, |checker| {
            let instance = checker.instance(expected);
            let split = checker.filter_arrow(env, instance, label);
            let (parameter, result) =
                split.or_else(|failure| checker.unexpected_function(env, function, label, expected, failure))?;
            Ok(vec![parameter, result])
        })?;
        Ok((types[0], types[1]))
    }

    /// An error, unless repairs are being collected.
    fn unexpected_function(
        &mut self,
        env: &Environment,
        function: Remainder,
        label: &ArgumentLabel,
        expected: Type,
        failure: ArrowFailure,
    ) -> CheckResult<(Type, Type)> {
        let span = function.whole.span;
        if self.repairs.is_some() {
            let (parameter, result) = (self.approximate_parameter(label), self.new_variable());
            let (mut actual, whole) =
                (self.new_arrow(label.clone(), parameter, result), self.instance(function.whole_type));
            if !function.is_whole {
                actual = self.with_result(env, whole, function, actual);
            }
            self.record_repair(env, span, actual)?;
            return Ok((parameter, result));
        }
        let message = match failure {
            ArrowFailure::Mismatch(mismatch) => {
                return Err(self.mismatch_error(
                    env,
                    span,
                    &mismatch,
                    "This expression has type",
                    "but an expression was expected of type",
                ));
            }
            ArrowFailure::Label(wanted) => {
                let (ty, label, wanted) = (self.type_text(env, expected), label_text(label), label_text(&wanted));
                format!("This function should have type {ty}\nbut its first argument is {label} instead of {wanted}")
            }
            ArrowFailure::NotAFunction if function.is_whole => {
                return Err(self.wrong_sort(env, span, "expression", "function", expected));
            }
            ArrowFailure::NotAFunction => {
                format!(
                    "This function expects too many arguments, it should have type {}",
                    self.type_text(env, function.whole_type)
                )
            }
        };
        Err(Diagnostic::error(span, message))
    }

    /// The type `whole`, with `result` after the parameters that have been checked.
    fn with_result(&mut self, env: &Environment, mut whole: Type, function: Remainder, result: Type) -> Type {
        let crate::syntax::ast::ExpressionKind::Function(all) = &function.whole.kind else { return result };
        let mut checked = Vec::new();
        while checked.len() + function.parameters.len() < all.parameters.len()
            && let TypeKind::Arrow(label, parameter, rest, _) = self.head_kind(env, whole)
        {
            checked.push((label, parameter));
            whole = rest;
        }
        checked.into_iter().rev().fold(result, |result, (label, parameter)| self.new_arrow(label, parameter, result))
    }

    /// Checks with new abstract types in scope, which become variables in the type that `check` gives.
    pub fn with_abstract_types(
        &mut self,
        env: &Environment,
        names: &[Binder],
        check: impl FnOnce(&mut Checker, &Environment) -> CheckResult<Type>,
    ) -> CheckResult<Type> {
        let (mut inner, mut idents) = (env.clone(), Vec::new());
        let ty = self.one_level_deeper(|checker| {
            for name in names {
                let ident = checker.declare_abstract_type(&mut inner, &name.name, Site::new(name.span, name.id, &[]));
                checker.resolution.binders.insert(name.id, ident);
                idents.push(ident);
            }
            check(checker, &inner)
        })?;
        let ty = self.correct_levels(ty);
        let nodes = self.store.reachable(&[ty]);
        for (name, ident) in names.iter().zip(idents) {
            let variable = self.new_named_variable((!name.name.starts_with('_')).then(|| name.name.clone()));
            for node in &nodes {
                if self.store.arguments_of(*node, ident).is_some() {
                    self.store.link(*node, variable);
                }
            }
        }
        self.keep_at_current_level(&inner, names.first().map_or(Span::NONE, |name| name.span), ty)?;
        Ok(ty)
    }

    /// The type lasts until the current level is left.
    pub(super) fn declare_abstract_type(&mut self, env: &mut Environment, name: &str, site: Site) -> Ident {
        let scope = self.create_scope();
        let ident = self.store.scoped_ident(name, scope);
        self.add_type(env, ident, TypeDeclaration::newtype(site));
        ident
    }
}
