//! `[%shape: t]`, `[%deriver d]` and what `[@@derive d]` stands for.
//!
//! Each becomes a quote of a name that nothing binds. The name's number leads to what is recorded here, and quoting
//! gives it the mark by which the type's paths are to be read. The evaluator does the rest, as a deriver asks.

use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{self, Expression, ExpressionKind, Extension, LongName, Name, Reference, Span};
use crate::syntax::derived_parts;
use crate::types::resolution::{DerivedDefinition, DeriverSite, DeriverType, Resolved, ShapeSite, Staging, ValueUse};
use crate::types::*;
use std::rc::Rc;

/// Above the scope of every type, so that nothing escapes from work that is done out of order.
const DETACHED_LEVEL: Level = GENERIC_LEVEL / 2;

impl Checker {
    /// A submodule of `Maco`, even where a module of the program has that name.
    fn in_maco(&mut self, env: &Environment, span: Span, module: &str) -> CheckResult<Path> {
        let unit = self.finder().standard("Maco").ok_or_else(|| Diagnostic::error(span, "Unbound module Maco"))?;
        if env.unit() == Some(unit.id)
            && let Some(own) = self.resolve_name(env, Namespace::Module, &LongName::Simple(module.into()))
        {
            return Ok(own);
        }
        Ok(Path::from(self.unit_ident(unit.id)).dot(module))
    }

    fn token(&mut self, span: Span, meaning: Staging) -> Rc<Expression> {
        let name = Reference::new(self.node_ids.fresh(), span, LongName::Simple(Name::new_static("shape")));
        self.resolution.staging.insert(name.id, meaning);
        let variable = Expression::new(self.node_ids.fresh(), span, ExpressionKind::Variable(name));
        Expression::new(self.node_ids.fresh(), span, ExpressionKind::Quote(variable))
    }

    fn shape_token(
        &mut self,
        env: &Environment,
        span: Span,
        ty: Type,
        definition: Option<DerivedDefinition>,
    ) -> Rc<Expression> {
        let site = ShapeSite { ty, env: env.clone(), span, phase: self.phase + 1, definition };
        self.token(span, Staging::Shape(Rc::new(site)))
    }

    fn elaborate(
        &mut self,
        env: &Environment,
        node: &Expression,
        meaning: Rc<Expression>,
        ty: Type,
        expected: Type,
    ) -> CheckResult<()> {
        self.resolution.elaborations.insert(node.id, meaning);
        let expected = self.instance(expected);
        self.unify_expression(env, node.span, ty, expected)
    }

    pub(super) fn check_shape(
        &mut self,
        env: &Environment,
        node: &Expression,
        written: &ast::CoreType,
        expected: Type,
    ) -> CheckResult<()> {
        self.require_compile_time(env, node.span, "A shape")?;
        let subject = self.translate_type(env, written, false)?;
        self.refuse_quoted_types(written.span, subject)?;
        let path = self.in_maco(env, node.span, "Shape")?.dot("t");
        let (token, ty) = (self.shape_token(env, written.span, subject, None), self.new_constructor(path, &[subject]));
        self.elaborate(env, node, token, ty, expected)
    }

    /// Each copy of a quote has types of its own, and a shape cannot tell which is meant.
    fn refuse_quoted_types(&self, span: Span, subject: Type) -> CheckResult<()> {
        let Some(level) = self.staging.quote_level else { return Ok(()) };
        let is_quoted = |ty: Type| matches!(self.store.kind(ty), TypeKind::Constructor(path, _) if self.store.path_scope(path) > level);
        if self.store.reachable(&[subject]).into_iter().any(is_quoted) {
            let error = Diagnostic::error(span, "Nothing can be derived from a type that is declared inside a quote");
            return Err(error.hint("Declare the type before the macro."));
        }
        Ok(())
    }

    /// The values of `Maco` itself belong to every phase.
    fn require_compile_time(&mut self, env: &Environment, span: Span, what: &str) -> CheckResult<()> {
        self.insist_on_error();
        if self.phase >= 0 && env.unit() != self.finder().standard("Maco").map(|unit| unit.id) {
            let error = Diagnostic::error(span, format!("{what} exists only at compile time"));
            return Err(error.hint("Use it in a splice or a macro, outside any quote."));
        }
        Ok(())
    }

    /// `[%deriver d]`
    pub(super) fn check_deriver(
        &mut self,
        env: &Environment,
        node: &Expression,
        name: &Rc<Expression>,
        expected: Type,
    ) -> CheckResult<()> {
        let ExpressionKind::Variable(reference) = &name.kind else {
            return Err(Diagnostic::error(name.span, "[%deriver ...] takes the name of a macro"));
        };
        self.require_compile_time(env, node.span, "A deriver")?;
        self.infer_expression(env, name)?;
        let found = self.lookup_value(env, &reference.path, reference.span, self.phase)?;
        let deriver = self.deriver_type(env, reference, found.as_ref())?;
        let site = DeriverSite {
            name: reference.path.last().clone(),
            path: found.map(|found| found.path),
            deriver,
            env: env.clone(),
        };
        let parts = vec![self.token(node.span, Staging::Deriver(Rc::new(site))), name.clone()];
        let subject = self.new_variable();
        let (function, path) =
            (self.derived_type(deriver, &[], subject), self.in_maco(env, node.span, "Shape")?.dot("deriver"));
        let ty = self.new_constructor(path, &[subject, function]);
        self.elaborate(
            env,
            node,
            Expression::new(self.node_ids.fresh(), node.span, ExpressionKind::Tuple(parts)),
            ty,
            expected,
        )
    }

    /// The deriver of `[@@derive d]`: the latest `d` that exists at compile time, or else `Maco.Derive.d`.
    fn find_deriver(
        &mut self,
        env: &Environment,
        name: &Reference,
        phase: Phase,
    ) -> CheckResult<(FoundValue, DeriverType)> {
        self.insist_on_error();
        let found = match &name.path {
            LongName::Simple(simple) => {
                let path = self.in_maco(env, name.span, "Derive")?.dot(simple.clone());
                let in_scope = self.values_named(env, simple).into_iter().find(|found| found.phase == Some(phase));
                in_scope.or_else(|| {
                    Some(FoundValue { declaration: self.find_value(env, &path)?, path, shift: 0, phase: None })
                })
            }
            path => self.lookup_value(env, path, name.span, phase)?,
        };
        let Some(found) = found else {
            let mut error = Diagnostic::error(name.span, format!("Unbound deriver {}", name.path));
            let built_in = LongName::Simple(Name::new_static("Maco")).dot("Derive");
            let known = self.visible_names(env, Namespace::Value, Some(&built_in));
            let otherwise = || format!("A deriver is a macro in scope, or one of {}.", known.join(", "));
            error.hints.push(spelling_hint(name.path.last(), &known).unwrap_or_else(otherwise));
            return Err(error);
        };
        let outer = std::mem::replace(&mut self.phase, phase);
        let usable = self.check_value_phase(env, name, &found);
        self.phase = outer;
        usable?;
        self.resolution
            .references
            .insert(name.id, Resolved::Value { path: found.path.clone(), kind: ValueUse::Regular });
        self.deriver_type(env, name, Some(&found)).map(|deriver| (found, deriver))
    }

    fn deriver_type(
        &mut self,
        env: &Environment,
        name: &Reference,
        found: Option<&FoundValue>,
    ) -> CheckResult<DeriverType> {
        let shape = self.in_maco(env, name.span, "Shape")?.dot("t");
        let scheme = match found {
            Some(found) => self.value_type(&found.declaration),
            None => self.unknown_type(),
        };
        if let TypeKind::Arrow(ast::ArgumentLabel::Positional, parameter, result, _) = self.head_kind(env, scheme)
            && let TypeKind::Constructor(path, subject) = self.head_kind(env, parameter)
            && let TypeKind::Constructor(code, function) = self.head_kind(env, result)
            && path == shape
            && code.is(predefined::EXPR)
            && self.are_unconstrained(&subject)
        {
            return Ok(DeriverType { subject: self.store.repr(subject[0]), function: function[0] });
        }
        let (name, span, text) = (&name.path, name.span, self.type_text(env, scheme));
        let message = format!(
            "{name} is not a deriver. It has type {text}\nA deriver has a type 'a Maco.Shape.t -> (...) expr, for every 'a"
        );
        let hint = format!(
            "A recursive deriver needs an annotation: macro rec {name} : type a. a Shape.t -> (...) expr = ..."
        );
        Err(Diagnostic::error(span, message).hint(hint))
    }

    /// The type of the function that is derived for `subject`, after the functions for the `parameters`.
    pub fn derived_type(&mut self, deriver: DeriverType, parameters: &[Type], subject: Type) -> Type {
        let mut shared = Copier::default();
        let variables = self.free_variables(deriver.function);
        shared.copy_all(self, &variables);
        let function_for = |checker: &mut Checker, ty: Type| {
            let mut copier = Copier::default();
            copier.copies = shared.copies.clone();
            copier.copies.insert(deriver.subject, ty);
            copier.copy(checker, deriver.function)
        };
        let result = function_for(self, subject);
        parameters.iter().rfold(result, |result, parameter| {
            let function = function_for(self, *parameter);
            self.new_arrow(ast::ArgumentLabel::Positional, function, result)
        })
    }

    pub fn generic_derived_type(&mut self, deriver: DeriverType, subject: Type) -> Type {
        self.at_level(GENERIC_LEVEL, |checker| checker.derived_type(deriver, &[], subject))
    }

    /// `[%maco.derived]` as a type, given the meaning of the type inside it.
    pub(super) fn translate_derived(
        &mut self,
        env: &Environment,
        node: &ast::CoreType,
        name: &Reference,
        subject: Type,
    ) -> CheckResult<Type> {
        let (_, deriver) = self.find_deriver(env, name, self.phase - 1)?;
        let ty = self.derived_type(deriver, &self.store.children(subject), subject);
        self.resolution.types.insert(node.id, ty);
        Ok(ty)
    }

    /// `[%maco.derived]` as an expression.
    pub(super) fn check_derived(
        &mut self,
        env: &Environment,
        node: &Expression,
        extension: &Extension,
        expected: Type,
    ) -> CheckResult<()> {
        let Some((name, functions, written)) = derived_parts(extension) else {
            return Err(Diagnostic::error(node.span, "This extension is reserved for [@@derive]"));
        };
        let (_, deriver) = self.find_deriver(env, name, self.phase)?;
        let subject = self.translate_type(env, written, false)?;
        self.refuse_quoted_types(node.span, subject)?;
        let mut parameters = Vec::new();
        for function in functions {
            if let ExpressionKind::Variable(function) = &function.value.kind
                && let Some(FoundValue { path, .. }) =
                    self.lookup_value(env, &function.path, function.span, self.phase + 1)?
            {
                self.resolution.references.insert(function.id, Resolved::Value { path, kind: ValueUse::Regular });
                parameters.push(function.clone());
            }
        }
        let shape = self.shape_token(env, node.span, subject, Some(DerivedDefinition { deriver, parameters }));
        let head = Expression::new(self.node_ids.fresh(), name.span, ExpressionKind::Variable(name.clone()));
        let call =
            ExpressionKind::Apply(head, vec![ast::Argument { label: ast::ArgumentLabel::Positional, value: shape }]);
        let function = self.derived_type(deriver, &[], subject);
        let ty = self.new_constructor(predefined::EXPR, &[function]);
        self.elaborate(env, node, Expression::new(self.node_ids.fresh(), node.span, call), ty, expected)
    }

    /// A part of a declaration, with the declaration's parameters replaced.
    pub fn substitute_parameters(&mut self, parameters: &[Type], arguments: &[Type], part: Type) -> Type {
        let mut copier = Copier::default();
        copier.copies.extend(parameters.iter().map(|each| self.store.repr(*each)).zip(arguments.iter().copied()));
        self.at_level(GENERIC_LEVEL, |checker| copier.copy(checker, part))
    }

    /// Whether a value of the type `scheme` can serve as the derived function.
    pub fn fits_deriver(
        &mut self,
        env: &Environment,
        scheme: Type,
        deriver: DeriverType,
        parameters: &[Type],
        subject: Type,
    ) -> bool {
        self.at_level(DETACHED_LEVEL, |checker| {
            let wanted = checker.derived_type(deriver, parameters, subject);
            let (own, wanted) = (checker.instance(scheme), checker.instance(wanted));
            checker.can_unify(env, own, wanted)
        })
    }

    /// Checks code that is part of no item, whatever the checker is in the middle of.
    pub(super) fn check_apart(
        &mut self,
        phase: Phase,
        check: impl FnOnce(&mut Checker) -> CheckResult<()>,
    ) -> CheckResult<()> {
        self.detached(phase, |checker| {
            checker.levels = Levels::at(DETACHED_LEVEL);
            checker.reset_type_variables();
            check(checker)
        })
    }

    /// Checks an expression of an attribute, as if it stood in a quote that makes code of that phase.
    pub fn check_attribute_code(
        &mut self,
        env: &Environment,
        phase: Phase,
        code: &Rc<Expression>,
        expected: Type,
    ) -> CheckResult<()> {
        self.check_apart(phase - 1, |checker| {
            let quote = Expression::new(checker.node_ids.fresh(), code.span, ExpressionKind::Quote(code.clone()));
            let expected = checker.instance(expected);
            let expected = checker.new_constructor(predefined::EXPR, &[expected]);
            checker.check_expression(env, &quote, expected)
        })
    }
}
