//! Expressions and functions.

use super::bindings::Step;
use super::data::{constant, format};
use super::patterns::{Shape, Variables};
use super::{Translated, Translator, mutable_block, needs_ppx, unavailable};
use crate::eval::ir::{Namespace, Term, Variable};
use crate::eval::vm::tag;
use crate::syntax::ast::*;
use crate::types::hash_variant;
use crate::types::resolution::{Resolved, ValueUse};
use std::rc::Rc;

impl Translator<'_> {
    pub fn expression(&mut self, expression: &Rc<Expression>) -> Translated {
        let shadowed = self.shadowed.len();
        let term =
            if self.is_staged(expression) { self.staged(expression)? } else { self.plain_expression(expression)? };
        self.locals.extend(self.shadowed.drain(shadowed..).rev());
        let dropped = self.resolution.dropped_options.get(&expression.id);
        let Some(count) = dropped.filter(|_| self.abstraction_of(expression).is_none()) else { return Ok(term) };
        let (function, argument) = (self.fresh(), self.fresh());
        let arguments = std::iter::repeat_n(Term::UNIT, *count).chain([argument.into()]).collect();
        let call = Term::from(function).apply(arguments, expression.span);
        Ok(Term::bind(function, term, Term::function("", vec![argument], call)))
    }

    pub(super) fn expressions(&mut self, expressions: &[Rc<Expression>]) -> Translated<Vec<Term>> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    fn plain_expression(&mut self, expression: &Rc<Expression>) -> Translated {
        use ExpressionKind::*;
        let span = expression.span;
        Ok(match &expression.kind {
            Variable(name) => self.variable(name),
            Constant(self::Constant::String(text, _)) if self.resolution.formats.contains(&expression.id) => {
                match crate::types::format::parse(text) {
                    Ok(parsed) => format(parsed.to_tree()),
                    Err(error) => unavailable(format!("This format is invalid: {error}"), span),
                }
            }
            Constant(literal) => constant(literal, span),
            Let(bindings, body) => {
                self.after_steps(body, |translator, steps| translator.bindings(bindings, steps).map(drop))?
            }
            Function(function) => self.function(function, span)?,
            Apply(function, arguments) => self.application(expression, function, arguments)?,
            Match(scrutinee, cases) => self.match_expression(scrutinee, cases, span)?,
            Try(body, cases) => self.try_expression(body, cases, span)?,
            Tuple(parts) => Term::block(0, self.expressions(parts)?),
            Construct(constructor, argument) => self.construct(constructor, argument.as_ref())?,
            Variant(name, None) => Term::Integer(hash_variant(name)),
            Variant(name, Some(argument)) => {
                Term::block(0, vec![Term::Integer(hash_variant(name)), self.expression(argument)?])
            }
            Record(fields, base) => self.record(fields, base.as_ref())?,
            Field(record, field) => {
                let record = self.expression(record)?;
                self.access_field(record, field, None)
            }
            SetField(record, field, value) => {
                let (record, value) = (self.expression(record)?, self.expression(value)?);
                self.access_field(record, field, Some(value))
            }
            Array(elements) => mutable_block(0, self.expressions(elements)?),
            If(condition, yes, no) => Term::branch(
                self.expression(condition)?,
                self.expression(yes)?,
                no.as_ref().map_or(Ok(Term::UNIT), |no| self.expression(no))?,
            ),
            Sequence(first, second) => self.expression(first)?.then(self.expression(second)?),
            While(condition, body) => Term::While(self.expression(condition)?.into(), self.expression(body)?.into()),
            For { index, from, to, upward, body } => {
                let (from, to) = (self.expression(from)?.into(), self.expression(to)?.into());
                let index = self.shape(index, &mut Variables::default())?.as_variable().unwrap_or_else(|| self.fresh());
                Term::For { index, from, to, upward: *upward, body: self.expression(body)?.into() }
            }
            Constraint(inner, _) | Coerce(inner, ..) => self.expression(inner)?,
            Send(object, method) => self.send(object, method, Vec::new(), span)?,
            New(class) => self.reference(Namespace::Class, class).apply(vec![Term::UNIT], span),
            SetInstanceVariable(name, value) => {
                let value = self.expression(value)?;
                self.instance_variable(name, Some(value))
            }
            Override(fields) => self.override_variables(fields, span)?,
            Object(structure) => self.object(structure, Term::UNIT, span)?,
            LetModule(binding, body) => self.after_steps(body, |translator, steps| {
                let value = translator.module_titled(None, &binding.value)?;
                steps.push(Step::Let(translator.declare(&binding.name), value));
                Ok(())
            })?,
            LetException(constructor, body) => self.after_steps(body, |translator, steps| {
                let value = translator.extension_constructor(constructor, constructor.name.name.as_str());
                steps.push(Step::Let(translator.declare(&constructor.name), value));
                Ok(())
            })?,
            Open(opened, body) => self.after_steps(body, |translator, steps| translator.open(opened, steps))?,
            Assert(condition) => {
                Term::branch(self.expression(condition)?, Term::UNIT, self.raise_located("Assert_failure", span))
            }
            Lazy(body) => match self.expression(body)? {
                value @ (Term::Integer(_)
                | Term::Float(_)
                | Term::String(_)
                | Term::Function(_)
                | Term::Variable(_)) => mutable_block(tag::FORWARD, vec![value]),
                body => mutable_block(tag::LAZY, vec![Term::function("", vec![self.fresh()], body)]),
            },
            Pack(module) => self.module_titled(None, module)?,
            LetOperator(operators, body) => self.binding_operators(operators, body, span)?,
            Extension(extension) => self.extension(extension, span),
            Unreachable => self.match_failure(span),
            Quote(_) | Splice(_) | LetSplice { .. } | Supply(..) | MatchCode(..) | RewriteCode(..) => {
                unavailable("This staging form cannot be evaluated here".into(), span)
            }
        })
    }

    fn after_steps(
        &mut self,
        body: &Rc<Expression>,
        prepare: impl FnOnce(&mut Self, &mut Vec<Step>) -> Translated<()>,
    ) -> Translated {
        let mut steps = Vec::new();
        prepare(self, &mut steps)?;
        let body = self.expression(body)?;
        Ok(self.enclose(steps, body))
    }

    fn variable(&mut self, name: &Reference) -> Term {
        match self.resolved(name) {
            Resolved::Value { kind: ValueUse::Primitive(primitive, arity), .. } => {
                self.primitive_value(primitive, *arity, name.span)
            }
            Resolved::Value { kind: ValueUse::InstanceVariable(_), .. } => self.instance_variable(name, None),
            _ => self.reference(Namespace::Value, name),
        }
    }

    pub(super) fn extension(&mut self, extension: &Extension, span: Span) -> Term {
        if let "extension_constructor" | "ocaml.extension_constructor" = extension.name.name.as_str()
            && let Payload::Structure(items) = &extension.payload
            && let Some(StructureItemKind::Expression(payload, _)) = items.first().map(|item| &item.kind)
            && let ExpressionKind::Construct(constructor, None) = &payload.kind
        {
            return self.reference(Namespace::Constructor, constructor);
        }
        needs_ppx(&format!("The extension %{}", extension.name.name), span)
    }

    /// Patterns are matched, and defaults computed, only once every parameter has its argument.
    fn function(&mut self, function: &Function, span: Span) -> Translated {
        let (mut parameters, mut steps) = (Vec::new(), Vec::new());
        for parameter in &function.parameters {
            parameters.extend(self.parameter(parameter, span, &mut steps)?);
        }
        let (body, is_cases) = match &function.body {
            FunctionBody::Expression(body) => {
                let is_cases = |inner: &Function| matches!(inner.body, FunctionBody::Cases(_));
                (self.expression(body)?, matches!(&body.kind, ExpressionKind::Function(inner) if is_cases(inner)))
            }
            FunctionBody::Cases(cases) => {
                let subject = self.fresh();
                parameters.push(subject);
                (self.function_cases(subject, cases, span)?, false)
            }
        };
        let body = match body {
            Term::Function(inner) if steps.is_empty() || is_cases => {
                parameters.extend(inner.parameters);
                inner.body
            }
            body => body,
        };
        let body = self.enclose(steps, body);
        Ok(if parameters.is_empty() { body } else { Term::function(self.function_name(), parameters, body) })
    }

    fn function_name(&self) -> Name {
        self.definitions.last().cloned().unwrap_or_default()
    }

    /// The variable that receives the argument, unless the parameter is a type.
    pub(super) fn parameter(
        &mut self,
        parameter: &Parameter,
        span: Span,
        steps: &mut Vec<Step>,
    ) -> Translated<Option<Variable>> {
        let Parameter::Value { default, pattern, .. } = parameter else { return Ok(None) };
        let default = default.as_ref().map(|default| self.expression(default)).transpose()?;
        let shape = self.shape(pattern, &mut Variables::default())?;
        let argument = self.fresh();
        let value = match (default, &shape) {
            (Some(default), _) => Term::branch(argument.into(), Term::from(argument).field(0), default),
            (None, Shape::Any) => return Ok(Some(argument)),
            (None, Shape::Product(fields)) if fields.is_empty() => return Ok(Some(argument)),
            (None, _) if shape.as_variable().is_some() => return Ok(shape.as_variable()),
            (None, _) => argument.into(),
        };
        steps.push(Step::Match(shape, value, span));
        Ok(Some(argument))
    }

    /// `let* p = a and* q = b in e` is `( let* ) (( and* ) a b) (fun (p, q) -> e)`.
    fn binding_operators(&mut self, operators: &[BindingOperator], body: &Rc<Expression>, span: Span) -> Translated {
        let Some((first, others)) = operators.split_first() else { return self.expression(body) };
        let (mut joined, mut steps) = (self.fresh(), Vec::new());
        steps.push(Step::Let(joined, self.expression(&first.value)?));
        for other in others {
            let arguments = vec![joined.into(), self.expression(&other.value)?];
            joined = self.fresh();
            steps.push(Step::Let(joined, self.variable(&other.operator).apply(arguments, other.span)));
        }
        let variables = &mut Variables::default();
        let mut shape = self.shape(&first.pattern, variables)?;
        for other in others {
            shape = Shape::product([shape, self.shape(&other.pattern, variables)?]);
        }
        let (argument, body) = (self.fresh(), self.expression(body)?);
        let rest = Term::function(self.function_name(), vec![argument], self.destructure(argument, shape, body, span));
        let call = self.variable(&first.operator).apply(vec![joined.into(), rest], first.span);
        Ok(self.enclose(steps, call))
    }
}
