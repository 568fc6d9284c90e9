//! The contexts of the places in parsed source, for printing an expression into text that stays as it is.
//!
//! The tree does not say whether the source had `a + b` or `( + ) a b`, so spans decide. Where the source may or may
//! not have parentheses, the stricter context is given.

use super::context::{Context, Level, is_surely_parenthesized};
use super::sugar::{self, Notation};
use crate::syntax::ast::*;
use crate::syntax::visit::{Visit, walk};
use rustc_hash::FxHashMap;
use std::rc::Rc;

type Visitor<'v> = &'v mut dyn FnMut(&Rc<Expression>, Context);

/// Gives each expression in a parsed item with its context, parents first, in classes, modules and payloads too.
pub fn for_each_expression(item: &Rc<StructureItem>, visit: Visitor) {
    Places { visit, known: FxHashMap::default() }.structure_item(item);
}

struct Places<'v> {
    visit: Visitor<'v>,
    /// The contexts of nodes that the walk has yet to reach. Any other place takes any expression.
    known: FxHashMap<*const Expression, Context>,
}

impl Visit for Places<'_> {
    fn expression(&mut self, node: &Rc<Expression>) {
        let context = self.known.remove(&Rc::as_ptr(node)).unwrap_or(Context::ANY);
        (self.visit)(node, context);
        for_each_child(node, context, &mut |child, context| {
            self.known.insert(Rc::as_ptr(child), context);
        });
        walk::expression(self, node);
    }

    fn class_expression(&mut self, node: &Rc<ClassExpression>) {
        if let ClassExpressionKind::Apply(_, arguments) = &node.kind {
            self.known.extend(arguments.iter().map(|argument| (Rc::as_ptr(&argument.value), Context::ARGUMENT)));
        }
        walk::class_expression(self, node);
    }

    fn module_expression(&mut self, node: &Rc<ModuleExpression>) {
        if let ModuleExpressionKind::Unpack(value) = &node.kind {
            self.known.insert(Rc::as_ptr(value), Context::SUBJECT);
        }
        walk::module_expression(self, node);
    }
}

/// Gives the expressions directly in a parsed one, which stands in `context`. Those in its modules, objects and
/// bracketed payloads are left out.
pub fn for_each_child(node: &Expression, context: Context, visit: Visitor) {
    use ExpressionKind::*;
    let is_pair_of_cons = context == Context::PAIR_OF_CONS;
    let mut context = if is_surely_parenthesized(&node.kind, context) { Context::ANY } else { context };
    if !node.attributes.is_empty() {
        context = Context::BEFORE_ATTRIBUTE;
    }
    if visit_operands(node, context, visit) {
        return;
    }
    let (body, value) = (context.last(Level::Sequence), context.last(Level::Assignment));
    match &node.kind {
        Variable(_) | Constant(_) | New(_) | Object(_) | Pack(_) | Unreachable => {}
        Let(bound, rest) => {
            bound.bindings.iter().for_each(|binding| visit(&binding.value, Context::ANY));
            visit(rest, body);
        }
        LetOperator(bound, rest) => {
            bound.iter().for_each(|binding| visit(&binding.value, Context::ANY));
            visit(rest, body);
        }
        LetSplice { code, body: rest, .. } => {
            visit(code, Context::ANY);
            visit(rest, body);
        }
        LetModule(_, rest) | LetException(_, rest) => visit(rest, body),
        // In `M.( ... )`, the declaration has no keyword and the brackets belong to the body.
        Open(opened, rest) => visit(rest, if opened.span == opened.module.span { Context::ANY } else { body }),
        Function(function) => {
            for parameter in &function.parameters {
                if let Parameter::Value { default: Some(default), .. } = parameter {
                    visit(default, Context::ANY);
                }
            }
            match &function.body {
                FunctionBody::Expression(rest) => visit(rest, body),
                FunctionBody::Cases(cases) => visit_cases(cases, body, visit),
            }
        }
        Apply(function, arguments) => {
            visit(function, Context::FUNCTION);
            // What comes first in `a.{i, j, k, l}` is before a dot.
            let is_indexing = arguments.first().is_some_and(|first| first.value.span.start < function.span.start);
            let place = if is_indexing { Context::ATOM } else { Context::ARGUMENT };
            arguments.iter().for_each(|argument| visit(&argument.value, place));
        }
        Match(subject, cases) | Try(subject, cases) | MatchCode(subject, cases) | RewriteCode(subject, cases) => {
            visit(subject, if matches!(node.kind, Try(..)) { Context::ANY } else { Context::SUBJECT });
            visit_cases(cases, body, visit);
        }
        Tuple(pair) if is_pair_of_cons => pair.iter().for_each(|part| visit(part, Context::BESIDE_CONS)),
        Tuple(elements) | Array(elements) => elements.iter().for_each(|element| visit(element, Context::COMPONENT)),
        Construct(name, Some(pair)) if sugar::simple_name(name) == Some("::") && matches!(pair.kind, Tuple(_)) => {
            visit(pair, Context::PAIR_OF_CONS);
        }
        Construct(_, argument) | Variant(_, argument) => {
            argument.iter().for_each(|only| visit(only, Context::ARGUMENT))
        }
        Assert(argument) | Lazy(argument) | Send(argument, _) => visit(argument, Context::ARGUMENT),
        Record(fields, base) => {
            base.iter().for_each(|base| visit(base, Context::ARGUMENT));
            fields.iter().for_each(|(_, field)| visit(field, Context::ELEMENT));
        }
        Override(fields) => fields.iter().for_each(|(_, field)| visit(field, Context::SUBJECT)),
        Supply(_, fields) => fields.iter().for_each(|(_, field)| visit(field, Context::ELEMENT)),
        Field(record, _) => visit(record, Context::BEFORE_DOT),
        SetField(record, _, assigned) => {
            visit(record, Context::BEFORE_DOT);
            visit(assigned, value);
        }
        SetInstanceVariable(_, assigned) => visit(assigned, value),
        If(condition, yes, no) => {
            visit(condition, Context::SUBJECT);
            visit(yes, if no.is_some() { Context::BEFORE_ELSE } else { value });
            no.iter().for_each(|no| visit(no, value));
        }
        Sequence(first, rest) => {
            visit(first, Context::STATEMENT);
            visit(rest, body);
        }
        While(condition, inside) => {
            visit(condition, Context::SUBJECT);
            visit(inside, Context::ANY);
        }
        For { from, to, body: inside, .. } => {
            visit(from, Context::SUBJECT);
            visit(to, Context::SUBJECT);
            visit(inside, Context::ANY);
        }
        // The annotation may come first, as in `{ x : t = e }` and `fun x : t -> e`, and then nothing encloses `e`.
        Constraint(inner, annotation) | Coerce(inner, _, annotation) => {
            visit(inner, if annotation.span.start < inner.span.start { context } else { Context::SUBJECT });
        }
        Quote(inner) => visit(inner, Context::ANY),
        Splice(inner) => visit(inner, Context::ATOM),
        Extension(extension) => {
            if let Payload::Keyword(items) = &extension.payload
                && let Some(StructureItemKind::Expression(inner, _)) = items.first().map(|item| &item.kind)
            {
                visit(inner, context);
            }
        }
    }
}

fn visit_cases(cases: &[Case], last: Context, visit: Visitor) {
    for (index, case) in cases.iter().enumerate() {
        case.guard.iter().for_each(|guard| visit(guard, Context::SUBJECT));
        visit(&case.body, if index + 1 < cases.len() { Context::BEFORE_BAR } else { last });
    }
}

/// Visits the operands if the source has an operator, a list or indexing here, and says whether it has.
fn visit_operands(node: &Expression, context: Context, visit: Visitor) -> bool {
    match sugar::notation(&node.kind) {
        // The operands of `::` are the children of its pair.
        Some(Notation::Infix(_)) if matches!(node.kind, ExpressionKind::Construct(..)) => return false,
        Some(Notation::Infix(infix)) if infix.left.span.start < infix.operator.span.start => {
            let (left, right) = context.operands(&infix);
            visit(infix.left, left);
            visit(infix.right, right);
        }
        Some(Notation::Sign(_, operand) | Notation::Prefix(_, operand)) => visit(operand, Context::ATOM),
        Some(Notation::Index(index)) if index.subject.span.start < index.function.span.start => {
            visit(index.subject, Context::BEFORE_DOT);
            index.indices.iter().for_each(|each| visit(each, Context::COMPONENT));
            index.assigned.iter().for_each(|assigned| visit(assigned, context.last(Level::Assignment)));
        }
        _ => return false,
    }
    true
}
