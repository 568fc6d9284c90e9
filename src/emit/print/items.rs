//! The items of structures and signatures, and attributes, which hold items.

use super::{Context, Document, Printer, patterns, types, words};
use crate::syntax::ast::*;
use std::rc::Rc;

/// Stands for an item that was never parsed, so that printing one by mistake cannot go unnoticed.
const UNPARSED: &str = "[%%ocaml.error \"maco did not read this definition\"]";

impl<'a> Printer<'a> {
    pub(super) fn structure(&self, items: &[Rc<StructureItem>]) -> Document<'a> {
        self.separated(items.iter().enumerate().map(|(index, item)| self.structure_item(item, index == 0)), "")
    }

    pub(super) fn signature(&self, items: &[Rc<SignatureItem>]) -> Document<'a> {
        self.separated(items.iter().map(|item| self.signature_item(item)), "")
    }

    pub(super) fn structure_item(&self, item: &StructureItem, is_first: bool) -> Document<'a> {
        use StructureItemKind::*;
        let document = match &item.kind {
            Expression(value, attributes) => {
                let value = self.expression(value, Context::ANY);
                self.enclosed(words::flag(!is_first, ";; "), value, "") + self.attributes("[@@", attributes)
            }
            Let(bound) => {
                let keyword = match bound.stage {
                    Stage::RunTime => "let",
                    Stage::Macro => "macro",
                    Stage::Static => "static",
                };
                self.separated(self.bindings(keyword, bound).into_iter().map(Document::group), "")
            }
            External(declaration) => self.value_declaration(declaration),
            Types { recursive, declarations } => self.type_group(*recursive, declarations),
            TypeExtension(extension) => self.type_extension(extension),
            Exception(constructor) => self.exception(constructor),
            Module(binding) => self.module_binding("module ".into(), binding),
            RecursiveModules(group) => {
                self.definitions("module rec", group, |keyword, each| self.module_binding(keyword, each))
            }
            ModuleType(declaration) => self.module_type_declaration(" =", declaration),
            Open(opened) => self.open("open", opened) + self.attributes("[@@", &opened.attributes),
            Include(module, attributes) => {
                self.text("include ") + self.module_expression(module) + self.attributes("[@@", attributes)
            }
            Classes(group) => self.classes(group),
            ClassTypes(group) => self.class_types("class type", " =", group),
            Attribute(attribute) => self.bracketed("[@@@", attribute),
            Extension(extension, attributes) => self.bracketed("[%%", extension) + self.attributes("[@@", attributes),
            Deferred(_) => self.text(UNPARSED),
        };
        document.group()
    }

    pub(super) fn signature_item(&self, item: &SignatureItem) -> Document<'a> {
        use SignatureItemKind::*;
        let document = match &item.kind {
            Value(declaration) => self.value_declaration(declaration),
            Types { recursive, declarations } => self.type_group(*recursive, declarations),
            TypeSubstitutions(declarations) => self.type_declarations("type", " :=", declarations),
            TypeExtension(extension) => self.type_extension(extension),
            Exception(constructor) => self.exception(constructor),
            Module(declaration) => self.module_declaration("module ".into(), declaration),
            ModuleSubstitution(name, target) => self.text(format!("module {} := {}", name.name, words::path(target))),
            RecursiveModules(group) => {
                self.definitions("module rec", group, |keyword, each| self.recursive_module(keyword, each))
            }
            ModuleType(declaration) => self.module_type_declaration(" =", declaration),
            ModuleTypeSubstitution(declaration) => self.module_type_declaration(" :=", declaration),
            Open(opened) => self.open("open", opened) + self.attributes("[@@", &opened.attributes),
            Include(included, attributes) => {
                self.text("include ") + self.module_type(included) + self.attributes("[@@", attributes)
            }
            Classes(group) => self.class_types("class", " :", group),
            ClassTypes(group) => self.class_types("class type", " =", group),
            Attribute(attribute) => self.bracketed("[@@@", attribute),
            Extension(extension, attributes) => self.bracketed("[%%", extension) + self.attributes("[@@", attributes),
            Deferred(_) => self.text(UNPARSED),
        };
        document.group()
    }

    fn type_group(&self, recursive: bool, declarations: &[TypeDeclaration]) -> Document<'a> {
        self.type_declarations(if recursive { "type" } else { "type nonrec" }, " =", declarations)
    }

    /// An attribute or an extension. `let%name ...` is written `[%name let ...]`, which a ppx sees as the same.
    pub(super) fn bracketed(&self, opener: &'static str, node: &Attribute) -> Document<'a> {
        let payload = match &node.payload {
            Payload::Structure(items) | Payload::Keyword(items) if items.is_empty() => self.nothing(),
            Payload::Structure(items) | Payload::Keyword(items) => self.below(self.structure(items)),
            Payload::Signature(items) if items.is_empty() => self.text(":"),
            Payload::Signature(items) => self.text(":") + self.below(self.signature(items)),
            Payload::Type(payload) => self.text(":") + self.below(self.core_type(payload, types::Level::Alias)),
            Payload::Pattern(pattern, guard) => {
                let guard = guard.as_ref().map(|guard| self.line() + "when " + self.expression(guard, Context::ANY));
                self.text("?") + self.below(self.pattern(pattern, patterns::Level::Alias) + guard)
            }
        };
        (self.text(format!("{opener}{}", node.name.name)) + payload + "]").group()
    }

    /// Each attribute has a space or a new line before it.
    pub(super) fn attributes(&self, opener: &'static str, attributes: &[Attribute]) -> Document<'a> {
        self.all(attributes.iter().map(|attribute| self.line() + self.bracketed(opener, attribute)))
    }

    /// `(body [@name])`, or the body alone if there are no attributes.
    pub(super) fn attributed(&self, body: Document<'a>, attributes: &[Attribute]) -> Document<'a> {
        self.parenthesized_if(!attributes.is_empty(), body + self.attributes("[@", attributes))
    }
}
