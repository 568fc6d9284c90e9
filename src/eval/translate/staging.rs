//! Quotes, splices, dependencies and code patterns.
//!
//! A value whose type has dependencies is a function from their code. A variable of `let$`, or a dependency, holds
//! code, in which its own dependencies are abstracted.

use super::{Translated, Translator};
use crate::code::template::{self, Form, QuoteBinders};
use crate::diagnostic::Diagnostic;
use crate::eval::ir::{Namespace, Term, Variable};
use crate::eval::linker::Operation;
use crate::syntax::ast::*;
use crate::syntax::visit::{Visit, walk};
use crate::types::resolution::{Abstraction, Staging};
use std::rc::Rc;

#[derive(Default)]
pub(super) struct StagingState {
    /// The quotes around the text, each with the variable that holds its first mark.
    quotes: Vec<(QuoteBinders, Variable)>,
    /// The node whose dependencies have just been bound.
    abstracted: Option<NodeId>,
}

impl Translator<'_> {
    /// Whether the node is for `staged`.
    pub(super) fn is_staged(&self, node: &Expression) -> bool {
        use ExpressionKind::*;
        self.abstraction_of(node).is_some()
            || self.resolution.elaborations.contains_key(&node.id)
            || matches!(
                node.kind,
                Quote(_) | Splice(_) | Supply(..) | LetSplice { .. } | MatchCode(..) | RewriteCode(..) | Extension(_)
            )
    }

    pub(super) fn abstraction_of(&self, node: &Expression) -> Option<&Abstraction> {
        self.resolution.abstraction(node.id).filter(|_| self.staging.abstracted != Some(node.id))
    }

    pub(super) fn staged(&mut self, node: &Rc<Expression>) -> Translated {
        let resolution = self.resolution;
        match self.abstraction_of(node).cloned() {
            Some(abstraction) if abstraction.is_code => {
                let code = self.abstracted_code(node, Self::under_dependencies)?;
                return Ok(self.supplier(code, abstraction.dependencies.len(), node.span));
            }
            Some(abstraction) => {
                let parameters = self.declare_dependencies(&abstraction);
                return Ok(Term::function("", parameters, self.under_dependencies(node)?));
            }
            None => {}
        }
        if let Some(elaborated) = resolution.elaborations.get(&node.id) {
            return self.expression(elaborated);
        }
        if let Some(body) = template::box_body(resolution, node) {
            return self.quote(node, body, Form::Quote);
        }
        match &node.kind {
            ExpressionKind::Quote(body) => self.quote(node, body, Form::Quote),
            ExpressionKind::Splice(_) => match (resolution.staging.get(&node.id), self.linker.expansion(node.id)) {
                (Some(Staging::TopLevelSplice), Some(code)) => self.expression(&code),
                _ => Err(Diagnostic::error(node.span, "This splice is needed before it has been expanded")),
            },
            ExpressionKind::Supply(name, supplied) => {
                let function = self.reference(Namespace::Value, name);
                let values = self.supplied(supplied)?;
                Ok(self.in_order(values, |_, arguments| function.apply(arguments, node.span)))
            }
            ExpressionKind::LetSplice { name, code, body, .. }
                if matches!(resolution.staging.get(&node.id), Some(Staging::Parameter)) =>
            {
                let (code, passed, variable) = (self.expression(code)?, self.fresh(), self.declare(name));
                let parameter =
                    self.operate(Operation::Parameter(name.name.clone(), name.span), vec![passed.into()], node.span);
                let parts = vec![variable.into(), passed.into(), self.expression(body)?];
                let body = self.operate(Operation::BindParameter, parts, node.span);
                Ok(Term::bind(passed, code, Term::bind(variable, parameter, body)))
            }
            ExpressionKind::LetSplice { name, code, body, .. } => {
                let code = self.abstracted_code(code, Self::under_dependencies)?;
                let variable = self.declare(name);
                Ok(Term::bind(variable, code, self.expression(body)?))
            }
            ExpressionKind::MatchCode(subject, cases) => {
                let (subject, variable) = (self.expression(subject)?, self.fresh());
                Ok(Term::bind(variable, subject, self.code_cases(variable, cases, self.match_failure(node.span))?))
            }
            ExpressionKind::RewriteCode(subject, cases) => {
                let (subject, part) = (self.expression(subject)?, self.fresh());
                let rule = Term::function("", vec![part], self.code_cases(part, cases, part.into())?);
                Ok(self.operate(Operation::Rewrite, vec![rule, subject], node.span))
            }
            ExpressionKind::Extension(extension) => Ok(self.extension(extension, node.span)),
            _ => Err(Diagnostic::error(node.span, "This has no meaning at compile time")),
        }
    }

    fn operate(&mut self, operation: Operation, arguments: Vec<Term>, span: Span) -> Term {
        Term::host(self.linker.operation(operation), arguments, span)
    }

    /// Evaluates `values` from left to right, as splices run.
    fn in_order(&mut self, values: Vec<Term>, with: impl FnOnce(&mut Self, Vec<Term>) -> Term) -> Term {
        if values.len() < 2 {
            return with(self, values);
        }
        let variables: Vec<_> = values.iter().map(|_| self.fresh()).collect();
        let body = with(self, variables.iter().map(|variable| Term::from(*variable)).collect());
        variables.into_iter().zip(values).rev().fold(body, |body, (variable, value)| Term::bind(variable, value, body))
    }

    fn declare_dependencies(&mut self, abstraction: &Abstraction) -> Vec<Variable> {
        abstraction.dependencies.iter().map(|(_, ident)| self.declare_key((*ident, 0))).collect()
    }

    fn under_dependencies(&mut self, node: &Rc<Expression>) -> Translated {
        let outer = self.staging.abstracted.replace(node.id);
        let term = self.expression(node);
        self.staging.abstracted = outer;
        term
    }

    /// The code that `translate` gives for a node, with the node's dependencies abstracted.
    fn abstracted_code(
        &mut self,
        node: &Rc<Expression>,
        translate: fn(&mut Self, &Rc<Expression>) -> Translated,
    ) -> Translated {
        let Some(abstraction) = self.resolution.abstractions.get(&node.id) else { return translate(self, node) };
        let variables = self.declare_dependencies(abstraction);
        let parts = [translate(self, node)?].into_iter().chain(variables.iter().map(|variable| (*variable).into()));
        let mut term = self.operate(Operation::Abstract, parts.collect(), node.span);
        for (variable, (name, _)) in variables.into_iter().zip(&abstraction.dependencies) {
            let code = self.operate(Operation::Dependency(name.clone(), node.span), Vec::new(), node.span);
            term = Term::bind(variable, code, term);
        }
        Ok(term)
    }

    /// The function that supplies the `count` dependencies of some code.
    fn supplier(&mut self, code: Term, count: usize, span: Span) -> Term {
        if count == 0 {
            return code;
        }
        let variables: Vec<_> = (0..=count).map(|_| self.fresh()).collect();
        let body = self.operate(Operation::Supply, variables.iter().map(|each| (*each).into()).collect(), span);
        Term::bind(variables[0], code, Term::function("", variables[1..].to_vec(), body))
    }

    fn supplied(&mut self, supplied: &[(Word, Rc<Expression>)]) -> Translated<Vec<Term>> {
        let quote = |this: &mut Self, value: &Rc<Expression>| this.quote(value, value, Form::Quote);
        supplied.iter().map(|(_, value)| self.abstracted_code(value, quote)).collect()
    }

    fn quote(&mut self, node: &Expression, body: &Rc<Expression>, form: Form) -> Translated {
        let enclosing: Vec<_> = self.staging.quotes.iter().map(|(binders, _)| binders).collect();
        let prepared = template::prepare(self.resolution, body, form, &enclosing, self.linker.frame());
        self.linker.note_quote(node, prepared.originals);
        let (mark_count, first_mark) = (prepared.binders.mark_count, self.fresh());
        self.staging.quotes.push((prepared.binders, first_mark));
        let runs: Vec<Term> = prepared.runs.iter().map(|depth| self.staging.quotes[*depth].1.into()).collect();
        let holes: Translated<Vec<_>> = prepared.holes.iter().map(|hole| self.hole(hole)).collect();
        self.staging.quotes.pop();
        let operation = Operation::Quote { template: prepared.template, runs: runs.len() };
        let term = self.in_order(holes?, |this, holes| {
            this.operate(operation, runs.into_iter().chain(holes).collect(), node.span)
        });
        if mark_count == 0 {
            return Ok(term);
        }
        Ok(Term::bind(first_mark, self.operate(Operation::Marks(mark_count), Vec::new(), node.span), term))
    }

    fn hole(&mut self, node: &Rc<Expression>) -> Translated {
        match &node.kind {
            ExpressionKind::Splice(code) => self.expression(code),
            ExpressionKind::Variable(name) => Ok(self.reference(Namespace::Value, name)),
            ExpressionKind::Supply(name, supplied) => {
                let mut values = vec![self.reference(Namespace::Value, name)];
                values.extend(self.supplied(supplied)?);
                Ok(self.in_order(values, |this, values| this.operate(Operation::Supply, values, node.span)))
            }
            ExpressionKind::Let(macros, body) => {
                let body = Expression::new(NodeId::NONE, body.span, ExpressionKind::Quote(body.clone()));
                let bindings = Bindings { stage: Stage::RunTime, ..macros.clone() };
                self.expression(&Expression::new(NodeId::NONE, node.span, ExpressionKind::Let(bindings, body)))
            }
            _ => self.expression(node),
        }
    }

    fn code_cases(&mut self, subject: Variable, cases: &[Case], otherwise: Term) -> Translated {
        let Some((case, rest)) = cases.split_first() else { return Ok(otherwise) };
        let (label, result) = (self.fresh_label(), self.fresh());
        let next = || Term::Exit(label, Vec::new());
        let mut holes = NamedHoles(Vec::new());
        holes.pattern(&case.pattern);
        let test = match &case.pattern.kind {
            PatternKind::Quote(body) => {
                let pattern = self.quote(body, body, Form::Pattern)?;
                let operation = Operation::Match(holes.0.iter().map(|(hole, _)| *hole).collect());
                self.operate(operation, vec![pattern, subject.into()], case.pattern.span)
            }
            _ => Term::Integer(1),
        };
        let variables: Vec<_> = holes.0.iter().map(|(_, name)| self.declare(name)).collect();
        let guard = case.guard.as_ref().map(|guard| self.expression(guard)).transpose()?;
        let mut arm = self.expression(&case.body)?;
        if let Some(guard) = guard {
            arm = Term::branch(guard, arm, next());
        }
        for (index, ((hole, name), variable)) in holes.0.iter().zip(variables).enumerate() {
            let count = self.resolution.hole_dependencies.get(hole).map_or(0, Vec::len);
            arm = Term::bind(variable, self.supplier(Term::from(result).field(index + 1), count, name.span), arm);
        }
        let body = Box::new(Term::bind(result, test, Term::branch(result.into(), arm, next())));
        let handler = Box::new(self.code_cases(subject, rest, otherwise)?);
        Ok(Term::Catch { label, body, parameters: Vec::new(), handler })
    }
}

/// The holes of a code pattern that bind a variable.
struct NamedHoles(Vec<(NodeId, Binder)>);

impl Visit for NamedHoles {
    fn expression(&mut self, node: &Rc<Expression>) {
        let ExpressionKind::Splice(inner) = &node.kind else { return walk::expression(self, node) };
        self.0.extend(crate::code::build::binder_of(inner).filter(|name| name.name != "_").map(|name| (node.id, name)));
    }
}
