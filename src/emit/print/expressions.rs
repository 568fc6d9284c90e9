//! Expressions made of operators, brackets and application.

use super::context::{Context, Level, form_needs_parentheses, is_bracketed_open, needs_parentheses};
use super::sugar::{self, Index, Infix, Notation, plain};
use super::{Document, Printer, types, words};
use crate::syntax::ast::*;
use ExpressionKind::*;
use std::rc::Rc;

impl<'a> Printer<'a> {
    pub(super) fn expression(&self, node: &Expression, context: Context) -> Document<'a> {
        let preface = (self.preface)(node).map(|text| self.occupying(0, text));
        let document = if node.attributes.is_empty() {
            self.form_in(&node.kind, context)
        } else {
            self.attributed(self.form_in(&node.kind, Context::BEFORE_ATTRIBUTE), &node.attributes)
        };
        self.text(preface) + document
    }

    fn form_in(&self, kind: &ExpressionKind, context: Context) -> Document<'a> {
        if form_needs_parentheses(kind, context) {
            return self.parenthesized(self.form(kind, Context::ANY));
        }
        self.form(kind, context)
    }

    /// Each form of any size has a function of its own, to keep the frames of deep recursion small.
    fn form(&self, kind: &ExpressionKind, context: Context) -> Document<'a> {
        if let Some(notation) = sugar::notation(kind) {
            return self.notation(kind, notation, context);
        }
        match kind {
            Apply(function, arguments) => self.application(function, arguments),
            Open(opened, body) if is_bracketed_open(opened, body) => self.bracketed_open(opened, body),
            Let(..)
            | LetModule(..)
            | LetException(..)
            | LetOperator(..)
            | LetSplice { .. }
            | Open(..)
            | Sequence(..) => self.statements(kind, context),
            Function(function) => self.function(function, context),
            Match(subject, cases) => self.matching("match", subject, cases, context),
            MatchCode(subject, cases) => self.matching("match$", subject, cases, context),
            RewriteCode(subject, cases) => self.matching("rewrite$", subject, cases, context),
            Try(body, cases) => self.handling(body, cases, context),
            If(..) => self.conditional(kind, context),
            While(condition, body) => self.while_loop(condition, body),
            For { index, from, to, upward, body } => self.for_loop(index, [from, to], *upward, body),
            Record(fields, base) => self.record(fields, base.as_deref()),
            _ => self.small_form(kind, context),
        }
    }

    fn small_form(&self, kind: &ExpressionKind, context: Context) -> Document<'a> {
        let applied = |head: String, argument: Option<&Rc<Expression>>| match argument {
            Some(argument) => self.hanging(head, self.expression(argument, Context::ARGUMENT)),
            None => self.text(head),
        };
        let field = |record, name| self.expression(record, Context::BEFORE_DOT) + "." + words::path(name);
        match kind {
            Variable(name) => self.text(words::value_path(name)),
            Constant(constant) => self.text(words::constant(constant)),
            Tuple(components) => self.parenthesized(self.components(components)),
            Construct(name, argument) => applied(words::constructor_path(name), argument.as_ref()),
            Variant(name, argument) => applied(words::tag(name), argument.as_ref()),
            Assert(argument) => applied("assert".into(), Some(argument)),
            Lazy(argument) => applied("lazy".into(), Some(argument)),
            Field(record, name) => field(record, name),
            SetField(record, name, value) => self.assignment(field(record, name), value, context),
            SetInstanceVariable(name, value) => self.assignment(self.text(words::path(name)), value, context),
            Array(elements) if elements.is_empty() => self.text("[||]"),
            Array(elements) => self.enclosed("[| ", self.elements(elements.iter().collect()), " |]"),
            Constraint(..) | Coerce(..) | Pack(_) => self.parenthesized(self.annotated(kind)),
            Send(object, method) => self.expression(object, Context::ARGUMENT) + "#" + words::identifier(&method.name),
            New(class) => self.text("new ") + words::path(class),
            Override(fields) => {
                let fields = fields.iter().map(|(name, value)| self.field(name, value, Context::SUBJECT));
                self.enclosed("{< ", self.separated(fields, ";"), " >}")
            }
            Object(body) => self.class_structure(body),
            Extension(extension) => self.bracketed("[%", extension),
            Quote(code) => self.quote(code),
            Splice(code) => match plain(code) {
                Some(Variable(name)) if !words::is_operator(name.path.last()) => self.text("$") + words::path(name),
                _ => self.enclosed("$(", self.expression(code, Context::ANY), ")"),
            },
            Supply(name, supplied) => {
                let supplied = supplied.iter().map(|(word, value)| {
                    let name = Reference::new(NodeId::NONE, word.span, LongName::Simple(word.name.clone()));
                    self.field(&name, value, Context::ELEMENT)
                });
                self.parenthesized(self.hanging(words::value_path(name) + " with", self.separated(supplied, ";")))
            }
            _ => self.text("."),
        }
    }

    pub(super) fn quote(&self, code: &Expression) -> Document<'a> {
        self.enclosed("<< ", self.expression(code, Context::ANY), " >>")
    }

    pub(super) fn components(&self, components: &[Rc<Expression>]) -> Document<'a> {
        self.separated(components.iter().map(|each| self.expression(each, Context::COMPONENT)), ",").group()
    }

    /// Names and literals fill their lines, as in a table; anything larger gets a line of its own.
    fn elements(&self, elements: Vec<&Rc<Expression>>) -> Document<'a> {
        let gap = if elements.iter().all(|element| is_word(element)) { self.line().group() } else { self.line() };
        self.joined(
            elements.into_iter().map(|element| self.expression(element, Context::ELEMENT)),
            self.text(";") + gap,
        )
    }

    fn record(&self, fields: &[(Reference, Rc<Expression>)], base: Option<&Expression>) -> Document<'a> {
        let base = base.map(|base| self.expression(base, Context::ARGUMENT) + " with" + self.line());
        let fields = fields.iter().map(|(name, value)| self.field(name, value, Context::ELEMENT));
        self.enclosed("{ ", self.text(base) + self.separated(fields, ";"), " }")
    }

    fn field(&self, name: &Reference, value: &Expression, context: Context) -> Document<'a> {
        if sugar::is_variable(value, name.path.last()) {
            return self.text(words::path(name));
        }
        self.hanging(words::path(name) + " =", self.expression(value, context))
    }

    /// What is between the parentheses of a constraint, a coercion or a first-class module.
    fn annotated(&self, kind: &ExpressionKind) -> Document<'a> {
        match kind {
            Pack(module) => self.text("module ") + self.module_expression(module),
            Constraint(inner, annotation) => match (plain(inner), self.package_type(annotation)) {
                (Some(pack @ Pack(_)), Some(package)) => self.annotated(pack) + self.line() + ": " + package,
                _ => self.expression(inner, Context::SUBJECT) + self.line() + self.ascription(": ", annotation),
            },
            Coerce(inner, from, to) => self.expression(inner, Context::SUBJECT) + self.line() + self.coercion(from, to),
            _ => self.nothing(),
        }
    }

    pub(super) fn ascription(&self, sign: &'static str, annotation: &CoreType) -> Document<'a> {
        self.enclosed(sign, self.core_type(annotation, types::Level::Alias), "")
    }

    pub(super) fn coercion(&self, from: &Option<Rc<CoreType>>, to: &CoreType) -> Document<'a> {
        self.text(from.as_ref().map(|from| self.ascription(": ", from) + self.line())) + self.ascription(":> ", to)
    }

    fn bracketed_open(&self, opened: &OpenDeclaration, body: &Expression) -> Document<'a> {
        let has_brackets = plain(body).is_some_and(|kind| {
            matches!(kind, Record(..) | Array(_) | Tuple(_)) || sugar::list_elements(kind).is_some()
        });
        let body = self.parenthesized_if(!has_brackets, self.expression(body, Context::ANY));
        self.module_expression(&opened.module) + "." + self.indented(2, body)
    }

    fn application(&self, function: &Expression, arguments: &[Argument]) -> Document<'a> {
        let head = self.expression(function, Context::FUNCTION);
        // A function that comes last starts on the line of the call.
        if let Some((Argument { label: ArgumentLabel::Positional, value }, earlier)) = arguments.split_last()
            && let Some((opening, body)) = self.lambda(value)
        {
            let call = head + self.arguments(earlier) + self.below(self.text("(") + opening);
            return (call.group() + self.indented(2, self.below(self.expression(body, Context::ANY))) + ")").group();
        }
        (head + self.arguments(arguments)).group()
    }

    pub(super) fn arguments(&self, arguments: &[Argument]) -> Document<'a> {
        let argument = |Argument { label, value }: &Argument| match words::label(label) {
            None => self.expression(value, Context::ARGUMENT),
            Some((sigil, name)) if sugar::is_variable(value, name) => {
                self.text(format!("{sigil}{}", words::identifier(name)))
            }
            Some((sigil, name)) => {
                self.text(format!("{sigil}{}:", words::identifier(name))) + self.expression(value, Context::ARGUMENT)
            }
        };
        let words = arguments.iter().take_while(|each| is_word(&each.value)).count();
        let gap = |index| if index < words { self.line().group() } else { self.line() };
        self.indented(2, self.all(arguments.iter().enumerate().map(|(index, each)| gap(index) + argument(each))))
    }

    fn assignment(&self, target: Document<'a>, value: &Expression, context: Context) -> Document<'a> {
        self.hanging(target + " <-", self.expression(value, context.last(Level::Assignment)))
    }

    fn notation(&self, kind: &ExpressionKind, notation: Notation, context: Context) -> Document<'a> {
        let (operator, operand, place) = match notation {
            Notation::Infix(infix) => {
                return match sugar::list_elements(kind) {
                    Some(elements) => self.enclosed("[ ", self.elements(elements), " ]"),
                    None => self.operations(infix, context),
                };
            }
            Notation::Index(index) => return self.indexing(index, context),
            Notation::Sign(sign, operand) => (sign, operand, context.last(Level::Application)),
            Notation::Prefix(operator, operand) => (operator, operand, Context::ATOM),
        };
        let place = if sugar::is_number(&operand.kind) { Context::ARGUMENT } else { place };
        let needs_gap = !needs_parentheses(operand, place) && sugar::may_start_with_symbol(operand);
        self.text(format!("{operator}{}", words::flag(needs_gap, " "))) + self.expression(operand, place)
    }

    fn indexing(&self, index: Index, context: Context) -> Document<'a> {
        let indices = index.indices.iter().map(|each| self.expression(each, Context::COMPONENT));
        let indices = self.indented(2, self.separated(indices, index.separator)).group();
        let target = self.expression(index.subject, Context::BEFORE_DOT) + index.opener + indices + index.closer;
        match index.assigned {
            Some(value) => self.assignment(target, value, context),
            None => target,
        }
    }

    /// A run of operators of one level is one group, with a break before each operator.
    fn operations(&self, infix: Infix, context: Context) -> Document<'a> {
        let level = infix.level;
        let (before, last) = context.operands(&infix);
        let name = |link: &Infix| link.operator.path.last().to_string();
        if level == Level::Assignment {
            return self.hanging(self.expression(infix.left, before) + " :=", self.expression(infix.right, last));
        }
        let mut links = vec![infix];
        while let Some(link) = links.last()
            && let Some(Notation::Infix(next)) =
                plain(if level.groups_left() { link.left } else { link.right }).and_then(sugar::notation)
            && next.level == level
        {
            links.push(next);
        }
        if level.groups_left() {
            links.reverse();
        }
        let between = if level.groups_left() { before.last(last.level) } else { before };
        let mut parts = vec![self.expression(links[0].left, before)];
        for (index, link) in links.iter().enumerate() {
            let (operand, place) = match links.get(index + 1) {
                Some(next) if !level.groups_left() => (next.left, between),
                Some(_) => (link.right, between),
                None => (link.right, last),
            };
            // In `m >>= fun x -> ...`, what follows reads as the next statement.
            if !needs_parentheses(operand, place)
                && let Some((opening, body)) = self.lambda(operand)
            {
                let head = self.all(parts) + self.line() + name(link) + " " + opening;
                return (head.group() + self.line() + self.expression(body, context.last(Level::Sequence))).group();
            }
            parts.push(self.line() + name(link) + " " + self.indented(2, self.expression(operand, place)));
        }
        self.all(parts).group()
    }
}

fn is_word(node: &Expression) -> bool {
    matches!(node.kind, Constant(_) | Variable(_) | Construct(_, None) | Variant(_, None))
}
