//! Module expressions and module types.

use super::{Context, Document, Printer, sugar, words};
use crate::syntax::ast::*;

fn plain_module(node: &ModuleExpression) -> Option<&ModuleExpressionKind> {
    node.attributes.is_empty().then_some(&node.kind)
}

fn plain_type(node: &ModuleType) -> Option<&ModuleTypeKind> {
    node.attributes.is_empty().then_some(&node.kind)
}

impl<'a> Printer<'a> {
    pub(super) fn module_expression(&self, node: &ModuleExpression) -> Document<'a> {
        use ModuleExpressionKind::*;
        let document = match &node.kind {
            Path(name) => self.text(words::path(name)),
            Structure(items) if items.is_empty() => self.text("struct end"),
            Structure(items) => self.block("struct", self.structure(items), "end"),
            Functor(parameter, body) => {
                let functor =
                    self.text("functor ") + self.functor_parameter(parameter) + " ->" + self.module_after(body);
                self.parenthesized_if(!node.attributes.is_empty(), functor)
            }
            Apply(functor, None) => self.closed_module(functor) + " ()",
            Apply(functor, Some(argument)) => {
                let has_parentheses = matches!(plain_module(argument), Some(Constraint(..) | Unpack(_)));
                let (opener, closer) = if has_parentheses { (" ", "") } else { (" (", ")") };
                self.closed_module(functor) + opener + self.module_expression(argument) + closer
            }
            Constraint(inner, annotation) => {
                self.parenthesized(self.closed_module(inner) + self.line() + ": " + self.module_type(annotation))
            }
            Unpack(value) => self.enclosed("(val ", self.unpacked(value), ")"),
            Extension(extension) => self.bracketed("[%", extension),
        };
        self.attributed(document, &node.attributes)
    }

    /// A module that ends where it seems to.
    pub(super) fn closed_module(&self, node: &ModuleExpression) -> Document<'a> {
        let is_open = matches!(plain_module(node), Some(ModuleExpressionKind::Functor(..)));
        self.parenthesized_if(is_open, self.module_expression(node))
    }

    /// A module after `=` or `->`. A `struct` opens on the same line.
    fn module_after(&self, mut node: &ModuleExpression) -> Document<'a> {
        let document = self.module_expression(node);
        while let ModuleExpressionKind::Apply(_, Some(argument)) = &node.kind {
            node = argument;
        }
        if matches!(node.kind, ModuleExpressionKind::Structure(_)) {
            self.text(" ") + document
        } else {
            self.below(document).group()
        }
    }

    fn unpacked(&self, value: &Expression) -> Document<'a> {
        if let Some(ExpressionKind::Constraint(inner, annotation)) = sugar::plain(value)
            && let Some(package) = self.package_type(annotation)
        {
            return self.expression(inner, Context::SUBJECT) + self.line() + ": " + package;
        }
        self.expression(value, Context::SUBJECT)
    }

    fn functor_parameter(&self, parameter: &FunctorParameter) -> Document<'a> {
        match parameter {
            FunctorParameter::Unit => self.text("()"),
            FunctorParameter::Named(name, annotation) => {
                self.text(format!("({} : ", name.name)) + self.module_type(annotation) + ")"
            }
        }
    }

    pub(super) fn module_binding(&self, keyword: String, binding: &ModuleBinding) -> Document<'a> {
        let mut head = self.text(format!("{keyword}{}{}", words::flag(binding.shifted, "~"), binding.name.name));
        let mut value = &binding.value;
        while let Some(ModuleExpressionKind::Functor(parameter, body)) = plain_module(value) {
            head = head + " " + self.functor_parameter(parameter);
            value = body;
        }
        if let Some(ModuleExpressionKind::Constraint(body, annotation)) = plain_module(value) {
            head = head + " :" + self.module_type_after(annotation);
            value = body;
        }
        head + " =" + self.module_after(value) + self.attributes("[@@", &binding.attributes)
    }

    pub(super) fn open(&self, keyword: &'static str, opened: &OpenDeclaration) -> Document<'a> {
        self.text(keyword) + words::flag(opened.overriding, "!") + " " + self.module_expression(&opened.module)
    }

    pub(super) fn local_open(&self, opened: &OpenDeclaration) -> Document<'a> {
        let attributes = self.all(opened.attributes.iter().map(|attribute| self.bracketed("[@", attribute)));
        self.text("let open")
            + words::flag(opened.overriding, "!")
            + attributes
            + " "
            + self.module_expression(&opened.module)
    }

    pub(super) fn module_type(&self, node: &ModuleType) -> Document<'a> {
        use ModuleTypeKind::*;
        let document = match &node.kind {
            Path(name) => self.text(words::path(name)),
            Alias(name) => self.text(format!("(module {})", words::path(name))),
            Signature(items) if items.is_empty() => self.text("sig end"),
            Signature(items) => self.block("sig", self.signature(items), "end"),
            Functor(parameter, result) => {
                self.text("functor ") + self.functor_parameter(parameter) + " ->" + self.module_type_after(result)
            }
            With(base, constraints) => {
                let keyword = |index| if index == 0 { "with " } else { "and " };
                let constraints = constraints
                    .iter()
                    .enumerate()
                    .map(|(index, each)| self.line() + keyword(index) + self.with_constraint(each));
                self.closed_module_type(base) + self.indented(2, self.all(constraints)).group()
            }
            TypeOf(module) => self.text("module type of ") + self.closed_module(module),
            Extension(extension) => self.bracketed("[%", extension),
        };
        let is_open = !node.attributes.is_empty() && is_open_type(&node.kind);
        self.attributed(self.parenthesized_if(is_open, document), &node.attributes)
    }

    pub(super) fn closed_module_type(&self, node: &ModuleType) -> Document<'a> {
        self.parenthesized_if(plain_type(node).is_some_and(is_open_type), self.module_type(node))
    }

    /// A module type after `:`, `=` or `->`. A `sig` opens on the same line.
    fn module_type_after(&self, node: &ModuleType) -> Document<'a> {
        match node.kind {
            ModuleTypeKind::Signature(_) => self.text(" ") + self.module_type(node),
            _ => self.below(self.module_type(node)).group(),
        }
    }

    fn with_constraint(&self, constraint: &WithConstraint) -> Document<'a> {
        let (target, sign) = (words::path(&constraint.target), if constraint.destructive { " :=" } else { " =" });
        match &constraint.value {
            WithValue::Type(declaration) => self.type_declaration("type ".into(), target, sign, declaration),
            WithValue::Module(value) => self.text(format!("module {target}{sign} {}", words::path(value))),
            WithValue::ModuleType(value) => {
                self.text(format!("module type {target}{sign} ")) + self.closed_module_type(value)
            }
        }
    }

    pub(super) fn module_declaration(&self, keyword: String, declaration: &ModuleDeclaration) -> Document<'a> {
        let mut head =
            self.text(format!("{keyword}{}{}", words::flag(declaration.shifted, "~"), declaration.name.name));
        let attributes = self.attributes("[@@", &declaration.attributes);
        let mut annotation = &declaration.annotation;
        if let ModuleTypeKind::Alias(target) = &annotation.kind {
            return head + " = " + words::path(target) + attributes;
        }
        while let Some(ModuleTypeKind::Functor(parameter, result)) = plain_type(annotation) {
            head = head + " " + self.functor_parameter(parameter);
            annotation = result;
        }
        head + " :" + self.module_type_after(annotation) + attributes
    }

    /// A member of `module rec` in a signature, which cannot have parameters before its colon.
    pub(super) fn recursive_module(&self, keyword: String, declaration: &ModuleDeclaration) -> Document<'a> {
        let head = self.text(format!("{keyword}{} :", declaration.name.name));
        head + self.module_type_after(&declaration.annotation) + self.attributes("[@@", &declaration.attributes)
    }

    pub(super) fn module_type_declaration(
        &self,
        sign: &'static str,
        declaration: &ModuleTypeDeclaration,
    ) -> Document<'a> {
        let value = declaration.value.as_ref().map(|value| self.text(sign) + self.module_type_after(value));
        self.text("module type ")
            + words::identifier(&declaration.name.name)
            + value
            + self.attributes("[@@", &declaration.attributes)
    }
}

fn is_open_type(kind: &ModuleTypeKind) -> bool {
    matches!(kind, ModuleTypeKind::Functor(..) | ModuleTypeKind::With(..) | ModuleTypeKind::TypeOf(_))
}
