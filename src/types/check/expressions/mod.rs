//! The types of expressions.
//!
//! Each form is checked against the type that its context expects. The structure of that type may be generic, so
//! that what one GADT branch assumes about an instance of it does not reach the next.

mod annotations;
mod applications;
mod bindings;
mod cases;
mod constructors;
mod control;
mod disambiguation;
mod formats;
mod functions;
mod operators;
mod records;
mod restriction;
mod scopes;
mod variables;

pub use disambiguation::constructor_arity_error;

use super::patterns::MatchedTag;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Expression, ExpressionKind, Name, Span, Stage};
use crate::types::*;
use std::rc::Rc;

#[derive(Default)]
pub struct ExpressionState {
    /// Values older than this identity were bound outside the innermost GADT branch.
    branch_start: Option<Ident>,
    /// The functions being defined without `rec`, each with its binding.
    without_rec: Vec<(Name, Span)>,
    /// The tags in patterns, which later uses of the matched value must leave possible.
    pub(super) matched_tags: Vec<MatchedTag>,
    /// The innermost type that the syntax demands, and where.
    demand: Option<(Type, &'static str)>,
}

/// Whether an expression may have the type of an inline record, which is not a value of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
enum InlineRecord {
    Allowed,
    Refused,
}

impl Checker {
    pub fn infer_expression(&mut self, env: &Environment, expression: &Rc<Expression>) -> CheckResult<Type> {
        let expected = self.new_variable();
        self.check_expression_typed(env, expression, expected)
    }

    pub fn check_expression(
        &mut self,
        env: &Environment,
        expression: &Rc<Expression>,
        expected: Type,
    ) -> CheckResult<()> {
        self.check_expression_typed(env, expression, expected).map(drop)
    }

    /// Gives the expression's own type, which is equal to the expected one.
    pub fn check_expression_typed(
        &mut self,
        env: &Environment,
        expression: &Rc<Expression>,
        expected: Type,
    ) -> CheckResult<Type> {
        self.check_node(env, expression, expected, InlineRecord::Refused)
    }

    /// The type scheme of an expression that stands alone, or is matched.
    pub fn check_toplevel_expression(&mut self, env: &Environment, expression: &Rc<Expression>) -> CheckResult<Type> {
        let ty = self.one_level_deeper(|checker| checker.infer_expression(env, expression))?;
        if !self.is_nonexpansive(expression) {
            self.lower_contravariant(env, ty);
        }
        self.generalize(ty);
        Ok(ty)
    }

    fn check_node(
        &mut self,
        env: &Environment,
        expression: &Rc<Expression>,
        expected: Type,
        inline: InlineRecord,
    ) -> CheckResult<Type> {
        if self.expects_dependencies(env, expression, expected) {
            self.check_abstraction(env, expression, expected)?;
            return Ok(self.instance(expected));
        }
        let repairs = self.repair_count();
        let mut ty = self.check_form(env, expression, expected, inline)?;
        if self.store.is_exhausted() {
            return Err(too_large(expression.span));
        }
        if self.repair_count() > repairs {
            ty = self.instance(expected);
        }
        self.note_type(expression.id, ty);
        Ok(ty)
    }

    /// Only dispatches, so that its frame stays small in deep programs.
    fn check_form(
        &mut self,
        env: &Environment,
        expression: &Rc<Expression>,
        expected: Type,
        inline: InlineRecord,
    ) -> CheckResult<Type> {
        use ExpressionKind::*;
        let span = expression.span;
        match &expression.kind {
            Variable(name) => self.check_variable(env, expression, name, expected, inline),
            Constant(constant) => self.check_literal(env, expression, constant, expected),
            Let(bindings, body) if bindings.stage == Stage::RunTime => {
                self.check_let_in(env, expression, bindings, body, expected)
            }
            Function(function) => self.check_function(env, expression, function, expected),
            Apply(function, arguments) => self.check_application(env, expression, function, arguments, expected),
            Match(subject, cases) => self.check_match(env, expression, subject, cases, expected),
            Try(body, cases) => self.check_try(env, expression, body, cases, expected),
            Tuple(components) => self.check_tuple(env, span, components, expected),
            Construct(name, argument) => self.check_construction(env, expression, name, argument.as_ref(), expected),
            Variant(tag, argument) => self.check_tag(env, span, tag, argument.as_ref(), expected),
            Record(fields, base) => self.check_record(env, span, fields, base.as_ref(), expected, inline),
            Field(record, name) => self.check_field_access(env, span, record, name, expected),
            SetField(record, name, value) => self.check_field_assignment(env, span, record, name, value, expected),
            Array(elements) => self.check_array(env, expression, elements, expected),
            Lazy(inner) => self.check_container(env, span, predefined::LAZY, std::slice::from_ref(inner), expected),
            If(condition, yes, no) => self.check_conditional(env, span, condition, yes, no.as_ref(), expected),
            Sequence(first, second) => self.check_sequence(env, first, second, expected),
            While(condition, body) => self.check_while(env, span, condition, body, expected),
            For { index, from, to, body, .. } => self.check_for(env, span, index, [from, to], body, expected),
            Assert(condition) => self.check_assertion(env, span, condition, expected),
            Constraint(inner, written) => self.check_annotated(env, span, inner, written, expected),
            Coerce(inner, from, to) => self.check_coercion(env, span, inner, from.as_deref(), to, expected),
            LetModule(binding, body) => self.check_let_module(env, binding, body, expected),
            LetException(constructor, body) => self.check_let_exception(env, constructor, body, expected),
            Open(declaration, body) => self.check_let_open(env, declaration, body, expected),
            Pack(module) => self.check_packed_module(env, span, module, expected),
            LetOperator(operators, body) => self.check_binding_operators(env, expression, operators, body, expected),
            Extension(extension)
                if matches!(extension.name.name.as_str(), "extension_constructor" | "ocaml.extension_constructor") =>
            {
                self.check_extension_constructor(env, extension, expected)
            }
            Unreachable => Ok(self.instance(expected)),
            Object(_) | New(_) | Send(..) | SetInstanceVariable(..) | Override(_) => {
                self.check_object_expression(env, expression, expected).map(|()| self.instance(expected))
            }
            Let(..)
            | Extension(_)
            | Quote(_)
            | Splice(_)
            | LetSplice { .. }
            | Supply(..)
            | MatchCode(..)
            | RewriteCode(..) => {
                self.check_staged_expression(env, expression, expected).map(|()| self.instance(expected))
            }
        }
    }

    /// Unifies the type of the expression at `span` with the expected one, as it is.
    pub fn unify_expression(&mut self, env: &Environment, span: Span, actual: Type, expected: Type) -> CheckResult<()> {
        if self.repairs.is_some() {
            let snapshot = self.store.snapshot();
            if self.unify(env, actual, expected).is_ok() {
                self.store.commit(snapshot);
                return Ok(());
            }
            self.store.backtrack(snapshot);
            return self.record_repair(env, span, actual);
        }
        self.unify(env, actual, expected).map_err(|mismatch| {
            let error = self.mismatch_error(
                env,
                span,
                &mismatch,
                "This expression has type",
                "but an expression was expected of type",
            );
            let error = self.explain_code_mismatch(env, error, actual, expected);
            self.explain_demand(error, expected)
        })
    }

    /// Ends a form whose type was found without the help of the expected one.
    fn conclude(&mut self, env: &Environment, span: Span, actual: Type, expected: Type) -> CheckResult<Type> {
        let expected = self.instance(expected);
        self.unify_expression(env, span, actual, expected)?;
        Ok(actual)
    }

    fn record_repair(&mut self, env: &Environment, span: Span, actual: Type) -> CheckResult<()> {
        self.keep_at_current_level(env, span, actual)?;
        if let Some(repairs) = &mut self.repairs {
            repairs.push(span);
        }
        Ok(())
    }

    fn repair_count(&self) -> usize {
        self.repairs.as_ref().map_or(0, Vec::len)
    }

    /// Checks against a predefined type that the surrounding syntax demands.
    fn check_demanded(
        &mut self,
        env: &Environment,
        expression: &Rc<Expression>,
        demanded: Ident,
        place: &'static str,
    ) -> CheckResult<Type> {
        let expected = self.new_constructor(demanded, &[]);
        let outer = self.expressions.demand.replace((expected, place));
        let result = self.check_expression_typed(env, expression, expected);
        self.expressions.demand = outer;
        result
    }

    fn explain_demand(&self, mut error: Diagnostic, expected: Type) -> Diagnostic {
        if let Some((demanded, place)) = self.expressions.demand
            && demanded == expected
        {
            error.message += &format!("\nbecause it is in {place}");
        }
        error
    }

    /// Lowers a type that was made deeper, which fails if it names something local.
    fn keep_at_current_level(&mut self, env: &Environment, span: Span, ty: Type) -> CheckResult<()> {
        let outside = self.new_variable();
        self.unify_variable(env, outside, ty).map_err(|mismatch| {
            self.mismatch_error(
                env,
                span,
                &mismatch.swapped(),
                "This expression has type",
                "but an expression was expected of type",
            )
        })
    }

    fn one_level_deeper<T>(&mut self, work: impl FnOnce(&mut Checker) -> T) -> T {
        self.deeper_if(true, work)
    }

    fn deeper_if<T>(&mut self, condition: bool, work: impl FnOnce(&mut Checker) -> T) -> T {
        if !condition {
            return work(self);
        }
        let outer = self.levels;
        self.enter_level();
        let result = work(self);
        self.levels = outer;
        result
    }

    /// Makes some types. Under GADT equations their structure is generic, so that each use has a copy of its own.
    fn make_separable(
        &mut self,
        env: &Environment,
        make: impl FnOnce(&mut Checker) -> CheckResult<Vec<Type>>,
    ) -> CheckResult<Vec<Type>> {
        let types = self.deeper_if(env.has_equations(), make)?;
        if env.has_equations() {
            types.iter().for_each(|ty| self.generalize_structure(*ty));
        }
        Ok(types)
    }

    /// The head of an expected type. Looking at it does not make the type depend on a GADT equation.
    fn expected_head(&mut self, env: &Environment, expected: Type) -> TypeKind {
        let expected = self.shielded(env, expected);
        self.head_kind(env, expected)
    }

    fn shielded(&mut self, env: &Environment, ty: Type) -> Type {
        if env.has_equations() { self.generic_instance(ty) } else { ty }
    }
}

fn too_large(span: Span) -> Diagnostic {
    Diagnostic::error(span, "The types in this expression are too large to check")
}
