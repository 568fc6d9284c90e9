//! One node of code as a flat list, so that two nodes of any form compare by one loop.

use crate::syntax::ast::*;
use crate::syntax::literal;
use crate::syntax::visit::{Namespace, Visit, walk};
use std::mem::{Discriminant, discriminant};
use std::rc::Rc;

pub enum Part {
    Form(Form),
    Child(Rc<Expression>),
    Reference(Reference, Namespace),
    Binder(Binder),
    /// An annotated pattern, by its number; annotations are no part of the form.
    Annotated(NodeId),
    /// A pattern begins, with this number.
    Pattern(NodeId),
}

/// What a node holds besides names and children.
#[derive(PartialEq)]
pub enum Form {
    Expression(Discriminant<ExpressionKind>),
    Pattern(Discriminant<PatternKind>),
    Integer(Option<i64>, Option<char>),
    Float(Option<u64>),
    Character(u8),
    String(Rc<[u8]>),
    Label(ArgumentLabel),
    Name(Name),
    Count(usize),
    /// Modules, classes, extensions and coercions are alike only when one quote wrote both.
    Written(NodeId),
    Case,
}

/// The node under annotations and opens, which do not change what it computes.
pub fn bare(mut node: &Rc<Expression>) -> &Rc<Expression> {
    while let ExpressionKind::Constraint(inner, _) | ExpressionKind::Open(_, inner) = &node.kind {
        node = inner;
    }
    node
}

/// With one parameter or argument at the top, where labels do not forbid it.
pub fn curried(node: &Rc<Expression>, has_labels: bool) -> Rc<Expression> {
    let kind = match &node.kind {
        ExpressionKind::Function(Function { parameters, body }) if parameters.len() > 1 => {
            let rest = Function { parameters: parameters[1..].to_vec(), body: body.clone() };
            let rest = Expression::new(NodeId::NONE, node.span, ExpressionKind::Function(rest));
            let parameters = parameters[..1].to_vec();
            ExpressionKind::Function(Function { parameters, body: FunctionBody::Expression(rest) })
        }
        ExpressionKind::Apply(function, arguments) if arguments.len() > 1 && !has_labels => {
            let (first, last) = arguments.split_at(arguments.len() - 1);
            let partial = ExpressionKind::Apply(function.clone(), first.to_vec());
            ExpressionKind::Apply(Expression::new(NodeId::NONE, node.span, partial), last.to_vec())
        }
        _ => return node.clone(),
    };
    Expression::new(node.id, node.span, kind)
}

/// With fields and labelled arguments in the order of their names: the written order has no meaning.
fn in_order(node: &Rc<Expression>) -> Rc<Expression> {
    let mut node = node.clone();
    let is_in_order = match &node.kind {
        ExpressionKind::Record(fields, _) => fields.is_sorted_by_key(|(name, _)| name.path.last()),
        ExpressionKind::Apply(_, arguments) => arguments.is_sorted_by_key(|each| each.label.name()),
        _ => true,
    };
    if !is_in_order {
        match &mut Rc::make_mut(&mut node).kind {
            ExpressionKind::Record(fields, _) => fields.sort_by_key(|(name, _)| name.path.last().clone()),
            ExpressionKind::Apply(_, arguments) => arguments.sort_by_key(|each| each.label.name().cloned()),
            _ => {}
        }
    }
    node
}

pub fn parts(node: &Rc<Expression>) -> Vec<Part> {
    use ExpressionKind::*;
    let node = &in_order(node);
    let mut list = Parts(Vec::new());
    list.form(Form::Expression(discriminant(&node.kind)));
    match &node.kind {
        Constant(constant) => list.constant(constant),
        Let(bound, _) => list.form(Form::Count(usize::from(bound.recursive))),
        For { upward, .. } => list.form(Form::Count(usize::from(*upward))),
        Record(_, base) => list.form(Form::Count(usize::from(base.is_some()))),
        Variant(name, _) | Send(_, Word { name, .. }) => list.form(Form::Name(name.clone())),
        Apply(_, arguments) => arguments.iter().for_each(|each| list.form(Form::Label(each.label.clone()))),
        Function(function) => {
            for parameter in &function.parameters {
                if let Parameter::Value { label, default, .. } = parameter {
                    list.form(Form::Label(label.clone()));
                    list.form(Form::Count(usize::from(default.is_some())));
                }
            }
        }
        Coerce(..) | LetException(..) | Object(_) | Extension(_) => list.form(Form::Written(node.id)),
        _ => {}
    }
    walk::expression(&mut list, node);
    list.0
}

struct Parts(Vec<Part>);

impl Parts {
    fn form(&mut self, form: Form) {
        self.0.push(Part::Form(form));
    }

    fn constant(&mut self, constant: &Constant) {
        self.form(match constant {
            Constant::Integer(digits, suffix) => Form::Integer(literal::integer(digits, *suffix), *suffix),
            Constant::Float(digits, _) => Form::Float(literal::float(digits).map(f64::to_bits)),
            Constant::Character(character) => Form::Character(*character),
            Constant::String(bytes, _) => Form::String(bytes.clone()),
        });
    }
}

impl Visit for Parts {
    fn expression(&mut self, node: &Rc<Expression>) {
        self.0.push(Part::Child(node.clone()));
    }

    fn pattern(&mut self, node: &Rc<Pattern>) {
        match &node.kind {
            PatternKind::Constraint(inner, _) => {
                self.0.push(Part::Annotated(node.id));
                return self.pattern(inner);
            }
            PatternKind::Open(_, inner) => return self.pattern(inner),
            _ => {}
        }
        self.0.push(Part::Pattern(node.id));
        self.form(Form::Pattern(discriminant(&node.kind)));
        match &node.kind {
            PatternKind::Constant(constant) => self.constant(constant),
            PatternKind::Range(low, high) => [low, high].into_iter().for_each(|bound| self.constant(bound)),
            PatternKind::Tuple(elements) | PatternKind::Array(elements) => self.form(Form::Count(elements.len())),
            PatternKind::Record { fields, .. } => {
                self.form(Form::Count(fields.len()));
                let mut fields: Vec<_> = fields.iter().collect();
                fields.sort_by_key(|(name, _)| name.path.last());
                for (name, pattern) in fields {
                    self.reference(name, Namespace::Field);
                    self.pattern(pattern);
                }
                return;
            }
            PatternKind::Variant(name, argument) => {
                self.form(Form::Name(name.clone()));
                self.form(Form::Count(usize::from(argument.is_some())));
            }
            _ => {}
        }
        walk::pattern(self, node);
    }

    fn bindings(&mut self, node: &Bindings) {
        for binding in &node.bindings {
            if binding.annotation.is_some() {
                self.0.push(Part::Annotated(binding.pattern.id));
            }
            self.pattern(&binding.pattern);
        }
        node.bindings.iter().for_each(|binding| self.expression(&binding.value));
    }

    fn case(&mut self, node: &Case) {
        self.form(Form::Case);
        walk::case(self, node);
    }

    fn core_type(&mut self, _: &Rc<CoreType>) {}

    fn attribute(&mut self, _: &Attribute) {}

    fn extension(&mut self, node: &Extension) {
        walk::payload(self, node);
    }

    fn module_expression(&mut self, node: &Rc<ModuleExpression>) {
        if !matches!(node.kind, ModuleExpressionKind::Path(_)) {
            self.form(Form::Written(node.id));
        }
        walk::module_expression(self, node);
    }

    fn reference(&mut self, reference: &Reference, namespace: Namespace) {
        self.0.push(Part::Reference(reference.clone(), namespace));
    }

    fn binder(&mut self, binder: &Binder, _: Namespace) {
        self.0.push(Part::Binder(binder.clone()));
    }
}
