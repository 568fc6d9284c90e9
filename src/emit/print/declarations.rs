//! Declarations of types, constructors and values.

use super::types::Level;
use super::{Document, Printer, words};
use crate::syntax::ast::*;

impl<'a> Printer<'a> {
    pub(super) fn type_declarations(
        &self,
        keyword: &str,
        sign: &'static str,
        group: &[TypeDeclaration],
    ) -> Document<'a> {
        self.definitions(keyword, group, |keyword, declaration| {
            self.type_declaration(keyword, words::identifier(&declaration.name.name), sign, declaration)
        })
    }

    /// The sign is ` =` or ` :=`.
    pub(super) fn type_declaration(
        &self,
        keyword: String,
        name: String,
        sign: &'static str,
        declaration: &TypeDeclaration,
    ) -> Document<'a> {
        let TypeDeclaration { parameters, constraints, manifest, definition, private, attributes, .. } = declaration;
        let mut head = self.text(keyword) + self.type_parameters(parameters) + name;
        let private = words::flag(*private, " private");
        let body = match definition {
            TypeDefinition::Abstract => None,
            TypeDefinition::Open => Some(self.text("..")),
            TypeDefinition::Record(fields) => Some(self.field_declarations(fields)),
            TypeDefinition::Variant(constructors) if constructors.is_empty() => Some(self.text("|")),
            TypeDefinition::Variant(constructors) => Some(self.constructors(
                constructors.iter().map(|each| (self.constructor(&each.name, &each.signature), &each.attributes)),
            )),
        };
        let manifest = manifest.as_ref().map(|manifest| self.core_type(manifest, Level::Alias));
        head = match (manifest, body) {
            (None, None) => head,
            (Some(manifest), Some(body)) => self.hanging(head + sign, manifest) + " =" + private + self.below(body),
            (Some(body), None) | (None, Some(body)) => head + sign + private + self.below(body),
        };
        let constraints = constraints.iter().map(|(left, right)| self.below(self.type_equation(left, right)));
        (head + self.all(constraints) + self.attributes("[@@", attributes)).group()
    }

    pub(super) fn type_equation(&self, left: &CoreType, right: &CoreType) -> Document<'a> {
        self.hanging(
            self.text("constraint ") + self.core_type(left, Level::Arrow) + " =",
            self.core_type(right, Level::Alias),
        )
    }

    fn type_parameters(&self, parameters: &[TypeParameter]) -> Document<'a> {
        match parameters.len() {
            0 => self.nothing(),
            count => self.parenthesized_if(count > 1, self.type_parameter_list(parameters)) + " ",
        }
    }

    pub(super) fn type_parameter_list(&self, parameters: &[TypeParameter]) -> Document<'a> {
        let parameter = |parameter: &TypeParameter| {
            let variance = match parameter.variance {
                VarianceMark::None => "",
                VarianceMark::Covariant => "+",
                VarianceMark::Contravariant => "-",
            };
            self.text(variance)
                + words::flag(parameter.injective, "!")
                + self.core_type(&parameter.variable, Level::Atom)
        };
        self.joined(parameters.iter().map(parameter), self.text(", "))
    }

    fn field_declarations(&self, fields: &[FieldDeclaration]) -> Document<'a> {
        let field = |field: &FieldDeclaration| {
            let name = format!("{}{}", words::flag(field.mutable, "mutable "), words::identifier(&field.name.name));
            (self.typed(name, &field.annotation) + self.attributes("[@", &field.attributes)).group()
        };
        self.enclosed("{ ", self.separated(fields.iter().map(field), ";"), " }")
    }

    fn constructors<'c>(&self, constructors: impl Iterator<Item = (Document<'a>, &'c Attributes)>) -> Document<'a> {
        let constructor = |(declared, attributes): (Document<'a>, &Attributes)| {
            self.indented(2, declared + self.attributes("[@", attributes)).group()
        };
        self.if_broken("| ") + self.led_by("| ", constructors.map(constructor))
    }

    fn constructor(&self, name: &Binder, signature: &ConstructorSignature) -> Document<'a> {
        let name = words::constructor_name(&name.name);
        let arguments = match &signature.arguments {
            ConstructorArguments::Tuple(types) if types.is_empty() => None,
            ConstructorArguments::Tuple(types) => Some(self.product(types)),
            ConstructorArguments::Record(fields) => Some(self.field_declarations(fields)),
        };
        match (arguments, &signature.result) {
            (None, None) => self.text(name),
            (Some(arguments), None) => self.hanging(name + " of", arguments),
            (arguments, Some(result)) => {
                let arguments = arguments.map(|arguments| arguments + " ->" + self.line());
                let result = self.core_type(result, Level::Atom);
                self.hanging(name + " :", self.text(words::quantifier(&signature.variables)) + arguments + result)
            }
        }
    }

    /// Without its attributes, whose brackets depend on the place.
    pub(super) fn extension_constructor(&self, constructor: &ExtensionConstructor) -> Document<'a> {
        match &constructor.kind {
            ExtensionConstructorKind::Declare(signature) => self.constructor(&constructor.name, signature),
            ExtensionConstructorKind::Rebind(original) => {
                self.text(words::constructor_name(&constructor.name.name)) + " = " + words::constructor_path(original)
            }
        }
    }

    pub(super) fn exception(&self, constructor: &ExtensionConstructor) -> Document<'a> {
        self.text("exception ")
            + self.extension_constructor(constructor)
            + self.attributes("[@@", &constructor.attributes)
    }

    pub(super) fn type_extension(&self, extension: &TypeExtension) -> Document<'a> {
        let head = self.text("type ") + self.type_parameters(&extension.parameters) + words::path(&extension.path);
        let constructors =
            extension.constructors.iter().map(|each| (self.extension_constructor(each), &each.attributes));
        let head = head + " +=" + words::flag(extension.private, " private");
        self.hanging(head, self.constructors(constructors)) + self.attributes("[@@", &extension.attributes)
    }

    pub(super) fn value_declaration(&self, declaration: &ValueDeclaration) -> Document<'a> {
        let primitives: Vec<_> =
            declaration.primitives.iter().map(|name| words::string_literal(name.as_bytes())).collect();
        let keyword = match declaration.stage {
            Stage::Macro => "macro",
            Stage::Static => "static val",
            Stage::RunTime if primitives.is_empty() => "val",
            Stage::RunTime => "external",
        };
        let head =
            self.typed(format!("{keyword} {}", words::value_name(&declaration.name.name)), &declaration.annotation);
        let primitives = (!primitives.is_empty()).then(|| self.below(self.text("= ") + primitives.join(" ")));
        (head + primitives).group() + self.attributes("[@@", &declaration.attributes)
    }
}
