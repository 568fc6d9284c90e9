//! Classes, class types and the bodies of objects.

use super::sugar::plain;
use super::words::{self, flag};
use super::{Context, Document, Printer, patterns, types};
use crate::syntax::ast::*;
use std::rc::Rc;

impl<'a> Printer<'a> {
    fn class_head<Body>(&self, keyword: String, declaration: &ClassDeclaration<Body>) -> Document<'a> {
        let parameters = &declaration.parameters;
        let parameters = (!parameters.is_empty()).then(|| self.text("[") + self.type_parameter_list(parameters) + "] ");
        self.text(keyword)
            + flag(declaration.is_virtual, "virtual ")
            + parameters
            + words::identifier(&declaration.name.name)
    }

    pub(super) fn classes(&self, group: &[ClassDeclaration<ClassExpression>]) -> Document<'a> {
        self.definitions("class", group, |keyword, declaration| {
            let (mut head, mut body) = (self.class_head(keyword, declaration), &declaration.body);
            while let (ClassExpressionKind::Function(parameter, rest), []) = (&body.kind, &body.attributes[..]) {
                head += self.parameters(std::slice::from_ref(parameter));
                body = rest;
            }
            if let (ClassExpressionKind::Constraint(rest, annotation), []) = (&body.kind, &body.attributes[..]) {
                head = self.hanging(head + " :", self.class_type(annotation));
                body = rest;
            }
            self.hanging(head + " =", self.class_expression(body)) + self.attributes("[@@", &declaration.attributes)
        })
    }

    pub(super) fn class_types(
        &self,
        keyword: &str,
        sign: &'static str,
        group: &[ClassDeclaration<ClassType>],
    ) -> Document<'a> {
        self.definitions(keyword, group, |keyword, declaration| {
            self.hanging(self.class_head(keyword, declaration) + sign, self.class_type(&declaration.body))
                + self.attributes("[@@", &declaration.attributes)
        })
    }

    fn class_path(&self, name: &Reference, arguments: &[Rc<CoreType>]) -> Document<'a> {
        let arguments = (!arguments.is_empty()).then(|| self.enclosed("[ ", self.types(arguments), " ] "));
        self.text(arguments) + words::path(name)
    }

    fn class_expression(&self, node: &ClassExpression) -> Document<'a> {
        use ClassExpressionKind::*;
        let document = match &node.kind {
            Path(name, arguments) => self.class_path(name, arguments),
            Structure(body) => self.class_structure(body),
            Function(parameter, body) => {
                let head = self.text("fun") + self.parameters(std::slice::from_ref(parameter)) + " ->";
                self.hanging(head, self.class_expression(body))
            }
            Apply(class, arguments) => {
                let is_compound = class.attributes.is_empty() && !matches!(class.kind, Path(..) | Constraint(..));
                (self.parenthesized_if(is_compound, self.class_expression(class)) + self.arguments(arguments)).group()
            }
            Let(bound, body) => self.local_bindings(bound) + self.line() + self.class_expression(body),
            Constraint(inner, annotation) => {
                self.parenthesized(self.class_expression(inner) + self.line() + ": " + self.class_type(annotation))
            }
            Open(opened, body) => self.local_open(opened) + " in" + self.line() + self.class_expression(body),
            Extension(extension) => self.bracketed("[%", extension),
        };
        let is_open = !node.attributes.is_empty() && matches!(node.kind, Function(..) | Let(..) | Open(..));
        self.attributed(self.parenthesized_if(is_open, document), &node.attributes)
    }

    fn object(&self, itself: Option<Document<'a>>, fields: Vec<Document<'a>>) -> Document<'a> {
        let head = self.text("object") + itself.map(|itself| self.text(" ") + itself);
        if fields.is_empty() { head + " end" } else { self.block(head, self.separated(fields, ""), "end") }
    }

    pub(super) fn class_structure(&self, body: &ClassStructure) -> Document<'a> {
        let itself = body.self_pattern.as_ref().map(|pattern| {
            let is_annotated = matches!(patterns::plain(pattern), Some(PatternKind::Constraint(..)));
            self.parenthesized_if(!is_annotated, self.pattern(pattern, patterns::Level::Alias))
        });
        self.object(itself, body.fields.iter().map(|field| self.class_field(field)).collect())
    }

    fn class_field(&self, field: &ClassField) -> Document<'a> {
        let document = match &field.kind {
            ClassFieldKind::Inherit { overriding, parent, alias } => {
                let alias = alias.as_ref().map(|alias| format!(" as {}", words::identifier(&alias.name)));
                self.hanging(format!("inherit{}", flag(*overriding, "!")), self.class_expression(parent)) + alias
            }
            ClassFieldKind::Variable { name, mutable, definition } => {
                self.member("val", flag(*mutable, " mutable"), &name.name, definition)
            }
            ClassFieldKind::Method { name, private, definition } => {
                self.member("method", flag(*private, " private"), &name.name, definition)
            }
            ClassFieldKind::Constraint(left, right) => self.type_equation(left, right),
            ClassFieldKind::Initializer(body) => self.hanging("initializer", self.expression(body, Context::ANY)),
            ClassFieldKind::Attribute(attribute) => self.bracketed("[@@@", attribute),
            ClassFieldKind::Extension(extension) => self.bracketed("[%%", extension),
        };
        (document + self.attributes("[@@", &field.attributes)).group()
    }

    fn member(&self, keyword: &str, modifier: &str, name: &str, definition: &MemberDefinition) -> Document<'a> {
        let name = words::identifier(name);
        match definition {
            MemberDefinition::Virtual(annotation) => {
                self.typed(format!("{keyword}{modifier} virtual {name}"), annotation)
            }
            MemberDefinition::Concrete { overriding, annotation, value } => {
                let head = format!("{keyword}{}{modifier} {name}", flag(*overriding, "!"));
                match plain(value) {
                    _ if keyword == "method" => self.definition(self.text(head), annotation.as_ref(), value),
                    Some(ExpressionKind::Constraint(value, annotation)) => {
                        self.typed(head, annotation) + self.value(value)
                    }
                    _ => self.text(head) + self.value(value),
                }
            }
        }
    }

    fn class_type(&self, node: &ClassType) -> Document<'a> {
        use ClassTypeKind::*;
        let document = match &node.kind {
            Path(name, arguments) => self.class_path(name, arguments),
            Signature { self_type, fields } => {
                let itself =
                    self_type.as_ref().map(|itself| self.parenthesized(self.core_type(itself, types::Level::Alias)));
                self.object(itself, fields.iter().map(|field| self.class_type_field(field)).collect())
            }
            Arrow(label, parameter, result) => {
                self.arrow_parameter(label, parameter) + " ->" + self.line() + self.class_type(result)
            }
            Open(opened, body) => self.local_open(opened) + " in" + self.line() + self.class_type(body),
            Extension(extension) => self.bracketed("[%", extension),
        };
        // A class type cannot be parenthesised.
        document + self.attributes("[@", &node.attributes)
    }

    fn class_type_field(&self, field: &ClassTypeField) -> Document<'a> {
        let member = |keyword: &str, modifier: &str, is_virtual: bool, name: &Word, annotation| {
            self.typed(
                format!("{keyword}{modifier}{} {}", flag(is_virtual, " virtual"), words::identifier(&name.name)),
                annotation,
            )
        };
        let document = match &field.kind {
            ClassTypeFieldKind::Inherit(parent) => self.hanging("inherit", self.class_type(parent)),
            ClassTypeFieldKind::Variable { name, mutable, is_virtual, annotation } => {
                member("val", flag(*mutable, " mutable"), *is_virtual, name, annotation)
            }
            ClassTypeFieldKind::Method { name, private, is_virtual, annotation } => {
                member("method", flag(*private, " private"), *is_virtual, name, annotation)
            }
            ClassTypeFieldKind::Constraint(left, right) => self.type_equation(left, right),
            ClassTypeFieldKind::Attribute(attribute) => self.bracketed("[@@@", attribute),
            ClassTypeFieldKind::Extension(extension) => self.bracketed("[%%", extension),
        };
        (document + self.attributes("[@@", &field.attributes)).group()
    }
}
