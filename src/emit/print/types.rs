//! Type expressions.

use super::{Document, Printer, words};
use crate::syntax::ast::*;
use CoreTypeKind::*;
use std::rc::Rc;

/// How tightly a type holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Alias,
    Arrow,
    Tuple,
    Atom,
}

impl<'a> Printer<'a> {
    pub(super) fn core_type(&self, node: &CoreType, place: Level) -> Document<'a> {
        let level = match node.kind {
            Alias(..) => Level::Alias,
            Arrow(..) => Level::Arrow,
            Tuple(_) => Level::Tuple,
            _ => Level::Atom,
        };
        let document = self.type_form(&node.kind);
        if node.attributes.is_empty() {
            return self.parenthesized_if(level < place, document);
        }
        self.attributed(document, &node.attributes)
    }

    fn type_form(&self, kind: &CoreTypeKind) -> Document<'a> {
        match kind {
            Any => self.text("_"),
            Variable(name) => self.text(words::type_variable(name)),
            Arrow(label, parameter, result) => {
                let (mut parts, mut result) = (vec![self.arrow_parameter(label, parameter)], result);
                while let (Arrow(label, parameter, rest), []) = (&result.kind, &result.attributes[..]) {
                    parts.push(self.arrow_parameter(label, parameter));
                    result = rest;
                }
                parts.push(self.core_type(result, Level::Tuple));
                self.separated(parts, " ->").group()
            }
            Tuple(factors) => self.product(factors),
            Constructor(name, arguments) => self.type_arguments(arguments) + words::path(name),
            Class(name, arguments) => self.type_arguments(arguments) + "#" + words::path(name),
            Object { fields, open } => self.object_type(fields, *open),
            Alias(inner, name) => self.core_type(inner, Level::Arrow) + " as " + words::type_variable(&name.name),
            Variant { fields, closed, required } => self.variant_type(fields, *closed, required.as_deref()),
            Poly(variables, body) => self.text(words::quantifier(variables)) + self.core_type(body, Level::Alias),
            Package(name, equations) => self.enclosed("(module ", self.package(name, equations), ")"),
            Open(module, inner) => {
                self.text(words::path(module)) + "." + self.parenthesized(self.core_type(inner, Level::Alias))
            }
            Extension(extension) => self.bracketed("[%", extension),
            Dependent(dependencies, result) => {
                let dependency =
                    |(name, annotation): &(Binder, Rc<CoreType>)| self.typed(words::identifier(&name.name), annotation);
                let dependencies = self.separated(dependencies.iter().map(dependency), ";");
                self.parenthesized(dependencies + self.line() + self.ascription("|- ", result))
            }
        }
    }

    /// `name : t`
    pub(super) fn typed(&self, name: String, annotation: &CoreType) -> Document<'a> {
        self.hanging(name + " :", self.core_type(annotation, Level::Alias))
    }

    pub(super) fn product(&self, factors: &[Rc<CoreType>]) -> Document<'a> {
        self.led_by("* ", factors.iter().map(|factor| self.core_type(factor, Level::Atom))).group()
    }

    pub(super) fn arrow_parameter(&self, label: &ArgumentLabel, parameter: &CoreType) -> Document<'a> {
        let label = words::label(label)
            .map(|(sigil, name)| format!("{}{}:", words::flag(sigil == '?', "?"), words::identifier(name)));
        self.text(label) + self.core_type(parameter, Level::Tuple)
    }

    fn type_arguments(&self, arguments: &[Rc<CoreType>]) -> Document<'a> {
        match arguments {
            [] => self.nothing(),
            [only] => self.core_type(only, Level::Atom) + " ",
            _ => self.parenthesized(self.types(arguments)) + " ",
        }
    }

    pub(super) fn types(&self, types: &[Rc<CoreType>]) -> Document<'a> {
        self.separated(types.iter().map(|each| self.core_type(each, Level::Alias)), ",")
    }

    fn object_type(&self, fields: &[ObjectField], open: bool) -> Document<'a> {
        if fields.is_empty() && !open {
            return self.text("< >");
        }
        let fields = fields.iter().map(|field| match field {
            ObjectField::Method(name, annotation, attributes) => {
                (self.typed(words::identifier(&name.name), annotation) + self.attributes("[@", attributes)).group()
            }
            ObjectField::Inherit(parent) => self.core_type(parent, Level::Atom),
        });
        self.enclosed("< ", self.separated(fields.chain(open.then(|| self.text(".."))), ";"), " >")
    }

    fn variant_type(&self, fields: &[RowField], closed: bool, required: Option<&[Name]>) -> Document<'a> {
        let opener = match (closed, required, fields) {
            (false, _, []) => return self.text("[> ]"),
            (false, ..) => "[> ",
            (true, Some(_), _) => "[< ",
            (true, None, [RowField::Inherit(_)]) => "[ | ",
            (true, None, _) => "[ ",
        };
        let fields = fields.iter().map(|field| match field {
            RowField::Inherit(parent) => self.core_type(parent, Level::Atom),
            RowField::Tag { name, constant, arguments, attributes } => {
                let mut tag = self.text(words::tag(&name.name));
                if !arguments.is_empty() {
                    let arguments = self.led_by("& ", arguments.iter().map(|each| self.core_type(each, Level::Arrow)));
                    tag = self.hanging(tag + " of" + words::flag(*constant, " &"), arguments);
                }
                (tag + self.attributes("[@", attributes)).group()
            }
        });
        let required: Vec<_> = required.unwrap_or_default().iter().map(|name| words::tag(name)).collect();
        let required = (!required.is_empty()).then(|| self.line() + "> " + required.join(" "));
        (self.text(opener) + self.led_by("| ", fields) + required + " ]").group()
    }

    /// `S with type t = u`, if the type is that of a first-class module.
    pub(super) fn package_type(&self, node: &CoreType) -> Option<Document<'a>> {
        match &node.kind {
            Package(name, equations) if node.attributes.is_empty() => Some(self.package(name, equations)),
            _ => None,
        }
    }

    fn package(&self, name: &Reference, equations: &[(Reference, Rc<CoreType>)]) -> Document<'a> {
        let equations = equations.iter().enumerate().map(|(index, (name, value))| {
            let head = format!("{} type {} =", if index == 0 { "with" } else { "and" }, words::path(name));
            self.below(self.hanging(head, self.core_type(value, Level::Arrow)))
        });
        (self.text(words::path(name)) + self.all(equations)).group()
    }
}
