//! Expressions that begin with a keyword: bindings, functions, matches, conditionals and loops.

use super::context::{Context, Level, is_bracketed_open, needs_parentheses};
use super::sugar::plain;
use super::{Document, Printer, patterns, words};
use crate::syntax::ast::{self, *};
use ExpressionKind::*;
use std::rc::Rc;

impl<'a> Printer<'a> {
    /// A chain of `let ... in` and `;`, one to a line. `(a; b); c` is written as `a; b; c`, which means the same.
    pub(super) fn statements(&self, mut kind: &ExpressionKind, context: Context) -> Document<'a> {
        let last = context.last(Level::Sequence);
        let (mut lines, mut prefaced) = (Vec::new(), None);
        while let Some(rest) = self.statement(kind, &mut lines) {
            if let Some((index, text)) = prefaced.take() {
                lines[index] = self.occupying(0, text) + Document::clone(&lines[index]);
            }
            match plain(rest) {
                Some(next) if is_statement(next) && !needs_parentheses(rest, last) => {
                    kind = next;
                    prefaced = (self.preface)(rest).map(|text| (lines.len(), text));
                }
                _ => {
                    lines.push(self.expression(rest, last));
                    break;
                }
            }
        }
        self.separated(lines, "").group()
    }

    /// Adds the lines of the first link of a chain, and gives the rest.
    fn statement<'e>(&self, kind: &'e ExpressionKind, lines: &mut Vec<Document<'a>>) -> Option<&'e Expression> {
        let closed = |head: Document<'a>| (head + self.line() + "in").group();
        let (line, rest) = match kind {
            Sequence(first, rest) => {
                let mut waiting = vec![first];
                while let Some(next) = waiting.pop() {
                    match plain(next) {
                        Some(Sequence(first, second)) => waiting.extend([second, first]),
                        _ => lines.push(self.expression(next, Context::STATEMENT) + ";"),
                    }
                }
                return Some(rest);
            }
            Let(bound, rest) => (self.local_bindings(bound), rest),
            LetOperator(bound, rest) => {
                let binding = |each: &BindingOperator| {
                    let head = self.text(format!("{} ", each.operator.path)) + self.bound_pattern(&each.pattern);
                    head + self.value(&each.value)
                };
                (self.closed_by_in(bound.iter().map(binding).collect()), rest)
            }
            LetSplice { name, annotation, code, body } => {
                let annotation =
                    annotation.as_ref().map(|annotation| self.text(" ") + self.ascription(": ", annotation));
                (closed(self.text("let$ ") + words::value_name(&name.name) + annotation + self.value(code)), body)
            }
            LetModule(binding, rest) => (closed(self.module_binding("let module ".into(), binding)), rest),
            LetException(constructor, rest) => {
                let attributes = self.attributes("[@", &constructor.attributes);
                (closed(self.text("let exception ") + self.extension_constructor(constructor) + attributes), rest)
            }
            Open(opened, rest) => (closed(self.local_open(opened)), rest),
            _ => return None,
        };
        lines.push(line);
        Some(rest)
    }

    pub(super) fn local_bindings(&self, bound: &Bindings) -> Document<'a> {
        let keyword = if bound.stage == Stage::RunTime { "let" } else { "let macro" };
        self.closed_by_in(self.bindings(keyword, bound))
    }

    /// The `in` is on the line of the last binding if that has only one.
    fn closed_by_in(&self, mut bindings: Vec<Document<'a>>) -> Document<'a> {
        let last = self.text(bindings.pop()) + self.line() + "in";
        self.separated(bindings.into_iter().chain([last]).map(Document::group), "").group()
    }

    /// Each binding is left for the caller to group.
    pub(super) fn bindings(&self, keyword: &str, bound: &Bindings) -> Vec<Document<'a>> {
        let first = format!("{keyword}{} ", words::flag(bound.recursive, " rec"));
        let binding = |(index, binding): (usize, &Binding)| {
            let keyword = self.text(if index == 0 { first.clone() } else { "and ".into() });
            let definition = match (patterns::plain(&binding.pattern), &binding.annotation) {
                (Some(PatternKind::Variable(name)), annotation) => {
                    self.definition(keyword + words::value_name(&name.name), annotation.as_ref(), &binding.value)
                }
                (_, None) => keyword + self.bound_pattern(&binding.pattern) + self.value(&binding.value),
                (_, annotation) => {
                    let head = keyword + self.pattern(&binding.pattern, patterns::Level::Atom);
                    self.definition(head, annotation.as_ref(), &binding.value)
                }
            };
            definition + self.attributes("[@@", &binding.attributes)
        };
        bound.bindings.iter().enumerate().map(binding).collect()
    }

    /// A name with its parameters or annotation, and its value.
    pub(super) fn definition(
        &self,
        head: Document<'a>,
        annotation: Option<&BindingAnnotation>,
        value: &Expression,
    ) -> Document<'a> {
        let continued = |rest: Document<'a>| self.indented(4, self.line() + rest).group();
        match (annotation, plain(value)) {
            (Some(BindingAnnotation::Type(names, annotation)), _) => {
                let names = (!names.is_empty()).then(|| words::abstract_types(names) + ". ");
                let annotation = self.core_type(annotation, super::types::Level::Alias);
                head + " :" + continued(self.text(names) + annotation) + self.value(value)
            }
            (Some(BindingAnnotation::Coercion(from, to)), _) => {
                head + continued(self.coercion(from, to)) + self.value(value)
            }
            (None, Some(Function(ast::Function { parameters, body: FunctionBody::Expression(body) }))) => {
                let head = head + self.parameters(parameters);
                match plain(body) {
                    Some(Constraint(body, result)) if !matches!(body.kind, Pack(_)) => {
                        head + continued(self.ascription(": ", result)) + self.value(body)
                    }
                    _ => head + self.value(body),
                }
            }
            _ => head + self.value(value),
        }
    }

    /// ` = value`, left for the caller to group.
    pub(super) fn value(&self, value: &Expression) -> Document<'a> {
        match plain(value) {
            Some(Function(ast::Function { body: FunctionBody::Cases(cases), .. }))
                if (self.preface)(value).is_none() =>
            {
                self.text(" = function") + self.indented(2, self.cases(cases, Context::ANY))
            }
            _ => self.text(" =") + self.below(self.expression(value, Context::ANY)),
        }
    }

    /// Each parameter has a space before it.
    pub(super) fn parameters(&self, parameters: &[Parameter]) -> Document<'a> {
        let runs = parameters.chunk_by(|left, right| matches!((left, right), (Parameter::Type(_), Parameter::Type(_))));
        let run = |run: &[Parameter]| match &run[0] {
            Parameter::Value { label, default, pattern, .. } => self.parameter(label, default.as_deref(), pattern),
            Parameter::Type(_) => {
                let names =
                    run.iter().filter_map(|each| if let Parameter::Type(name) = each { Some(name) } else { None });
                self.text(format!("({})", words::abstract_types(names)))
            }
        };
        self.indented(4, self.all(runs.map(|each| (self.line() + run(each)).group())))
    }

    fn parameter(&self, label: &ArgumentLabel, default: Option<&Expression>, pattern: &Pattern) -> Document<'a> {
        let Some((sigil, name)) = words::label(label) else { return self.pattern(pattern, patterns::Level::Atom) };
        let (bare, annotation) = match patterns::plain(pattern) {
            Some(PatternKind::Constraint(bare, annotation)) if !matches!(bare.kind, PatternKind::Unpack(_)) => {
                (&**bare, Some(self.text(" ") + self.ascription(": ", annotation)))
            }
            _ => (pattern, None),
        };
        let is_pun = patterns::is_variable(bare, name);
        let label = if is_pun { sigil.to_string() } else { format!("{sigil}{}:", words::identifier(name)) };
        // Only a name or `_` may follow `?label:` without parentheses.
        let is_word = matches!(patterns::plain(bare), Some(PatternKind::Any))
            || matches!(patterns::plain(bare), Some(PatternKind::Variable(name)) if !words::is_operator(&name.name));
        if annotation.is_none() && default.is_none() && (is_word || sigil == '~') {
            return self.text(label) + self.pattern(bare, patterns::Level::Atom);
        }
        let default = default.map(|default| self.text(" = ") + self.expression(default, Context::ANY));
        self.text(label) + self.parenthesized(self.pattern(bare, patterns::Level::Alias) + annotation + default)
    }

    fn opening(&self, parameters: &[Parameter]) -> Document<'a> {
        self.text("fun") + self.parameters(parameters) + " ->"
    }

    /// `fun x ->` and the body, for a caller that lays them out apart.
    pub(super) fn lambda<'e>(&self, node: &'e Expression) -> Option<(Document<'a>, &'e Expression)> {
        let Function(function) = plain(node)? else { return None };
        let FunctionBody::Expression(body) = &function.body else { return None };
        (self.preface)(node).is_none().then(|| (self.opening(&function.parameters), &**body))
    }

    pub(super) fn function(&self, function: &ast::Function, context: Context) -> Document<'a> {
        match &function.body {
            FunctionBody::Expression(body) => {
                self.hanging(self.opening(&function.parameters), self.expression(body, context.last(Level::Sequence)))
            }
            FunctionBody::Cases(cases) => (self.text("function") + self.cases(cases, context)).group(),
        }
    }

    pub(super) fn matching(
        &self,
        keyword: &'static str,
        subject: &Expression,
        cases: &[Case],
        context: Context,
    ) -> Document<'a> {
        let subject = match plain(subject) {
            Some(Tuple(components)) => self.components(components),
            _ => self.expression(subject, Context::SUBJECT),
        };
        (self.block(keyword, subject, "with") + self.cases(cases, context)).group()
    }

    pub(super) fn handling(&self, body: &Expression, cases: &[Case], context: Context) -> Document<'a> {
        (self.block("try", self.expression(body, Context::BEFORE_BAR), "with") + self.cases(cases, context)).group()
    }

    fn cases(&self, cases: &[Case], context: Context) -> Document<'a> {
        let case = |(index, case): (usize, &Case)| {
            let place = if index + 1 < cases.len() { Context::BEFORE_BAR } else { context.last(Level::Sequence) };
            let guard = case.guard.as_ref().map(|guard| {
                self.below(self.text("when ") + self.indented(2, self.expression(guard, Context::SUBJECT))).group()
            });
            (self.case_pattern(&case.pattern) + guard + " ->" + self.branch(&case.body, place)).group()
        };
        self.line() + self.if_broken("| ") + self.led_by("| ", cases.iter().enumerate().map(case))
    }

    /// What follows `->`, `then` or `else`. A block in parentheses opens them on the line of that word.
    fn branch(&self, body: &Expression, context: Context) -> Document<'a> {
        if needs_parentheses(body, context) && (self.preface)(body).is_none() {
            return self.text(" (") + self.indented(2, self.cut() + self.expression(body, Context::ANY)) + ")";
        }
        self.below(self.expression(body, context))
    }

    pub(super) fn conditional(&self, mut kind: &ExpressionKind, context: Context) -> Document<'a> {
        let last = context.last(Level::Assignment);
        let mut lines = Vec::new();
        while let If(condition, yes, no) = kind {
            let keyword = if lines.is_empty() { "if" } else { "else if" };
            let head = self.block(keyword, self.expression(condition, Context::SUBJECT), "then");
            lines.push((head + self.branch(yes, if no.is_some() { Context::BEFORE_ELSE } else { last })).group());
            let Some(no) = no else { break };
            match plain(no) {
                Some(next @ If(..)) if !needs_parentheses(no, last) => kind = next,
                _ => {
                    lines.push((self.text("else") + self.branch(no, last)).group());
                    break;
                }
            }
        }
        self.separated(lines, "").group()
    }

    pub(super) fn while_loop(&self, condition: &Expression, body: &Expression) -> Document<'a> {
        let head = self.block("while", self.expression(condition, Context::SUBJECT), "do");
        self.block(head, self.expression(body, Context::ANY), "done")
    }

    pub(super) fn for_loop(
        &self,
        index: &Pattern,
        bounds: [&Rc<Expression>; 2],
        upward: bool,
        body: &Expression,
    ) -> Document<'a> {
        let bounds = bounds.map(|bound| self.expression(bound, Context::SUBJECT));
        let range = self.led_by(if upward { "to " } else { "downto " }, bounds);
        let head = self.block(self.text("for ") + self.pattern(index, patterns::Level::Atom) + " =", range, "do");
        self.block(head, self.expression(body, Context::ANY), "done")
    }
}

fn is_statement(kind: &ExpressionKind) -> bool {
    match kind {
        Open(opened, body) => !is_bracketed_open(opened, body),
        _ => matches!(
            kind,
            Let(..) | LetModule(..) | LetException(..) | LetOperator(..) | LetSplice { .. } | Sequence(..)
        ),
    }
}
