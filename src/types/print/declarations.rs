//! Declarations of values, types and extension constructors.

use super::Printer;
use super::layout::*;
use super::types::Precedence;
use crate::syntax::ast::{ArgumentLabel, Stage};
use crate::types::*;

/// The marks before a parameter whose variance the definition does not show.
pub(super) fn variance_mark(variance: Variance) -> &'static str {
    match (variance.has(Variance::MAY_POSITIVE), variance.has(Variance::MAY_NEGATIVE)) {
        (_, false) => "+",
        (false, true) => "-",
        (true, true) => "",
    }
}

impl Printer<'_> {
    pub(super) fn value(&mut self, name: &str, value: &ValueDescription) -> Document {
        let ty = self.checker.value_type(value);
        self.checker.normalize_type(ty);
        self.prepare(&[ty]);
        let (keyword, body) = match (&value.kind, value.stage) {
            (_, Stage::Macro) => ("macro", self.whole_type(ty)),
            (_, Stage::Static) => ("static val", self.whole_type(ty)),
            (ValueKind::Primitive(primitive), _) if !primitive.names.is_empty() => {
                ("external", self.primitive(ty, primitive))
            }
            _ => ("val", self.whole_type(ty)),
        };
        hanging(text(format!("{keyword} {} :", declared_name(name))), body)
    }

    fn primitive(&mut self, ty: Type, primitive: &Primitive) -> Document {
        let mut words: Vec<String> = primitive.names.iter().map(|name| quoted(name)).collect();
        let conventions = primitive.calling.as_ref().map_or(&[][..], |calling| &calling.conventions);
        let body = if conventions.windows(2).all(|pair| pair[0] == pair[1]) {
            words.extend(conventions.first().copied().flatten().map(|convention| format!("[@@{convention}]")));
            self.whole_type(ty)
        } else {
            self.arrows_with_conventions(ty, conventions)
        };
        if primitive.calling.as_ref().is_some_and(|calling| !calling.allocates) {
            words.push("[@@noalloc]".to_string());
        }
        body.append(gap()).append(format!("= {}", words.join(" ")))
    }

    fn arrows_with_conventions(&mut self, mut rest: Type, conventions: &[Option<&str>]) -> Document {
        let parts = self.each(conventions.iter().enumerate(), |printer, (index, convention)| {
            let (label, ty) = match printer.store().kind(rest).clone() {
                TypeKind::Arrow(label, parameter, result, _) if index + 1 < conventions.len() => {
                    rest = result;
                    (label, parameter)
                }
                _ => (ArgumentLabel::Positional, rest),
            };
            let Some(convention) = convention else { return printer.parameter(&label, ty) };
            let (label, ty) = printer.labelled(&label, ty);
            text(label).append(enclosed("(", printer.whole_type(ty).append(format!(" [@{convention}]")), ")"))
        });
        filled(parts, " ->").group()
    }

    /// Names the parameters, and gives those that stand for more than a variable.
    pub(super) fn bind_parameters(&mut self, parameters: &[Type]) -> Vec<Type> {
        let mut constrained = Vec::new();
        for parameter in parameters {
            let proxy = self.store().proxy(*parameter);
            if !self.store().is_variable(*parameter) && !self.variables.is_defined(proxy) {
                constrained.push(*parameter);
            }
            self.name_parameter(proxy);
            self.variables.define(proxy);
        }
        constrained
    }

    pub(super) fn constraint(&mut self, parameter: Type) -> Document {
        let name = self.variable(self.store().proxy(parameter));
        hanging(text(format!("constraint {name} =")), self.structure(parameter, Precedence::Alias))
    }

    /// The name of each parameter. One that repeats an earlier one gets a new name, and a constraint that says so.
    fn parameter_names(&mut self, parameters: &[Type], used: &[Type], constraints: &mut Vec<Document>) -> Vec<String> {
        let used: TypeSet = self.store().reachable(used).into_iter().collect();
        let mut seen = TypeSet::default();
        let mut names = Vec::new();
        for parameter in parameters {
            let proxy = self.store().proxy(*parameter);
            let is_repeated = parameters.iter().filter(|other| self.store().proxy(**other) == proxy).nth(1).is_some();
            let is_anonymous = self.store().variable_name(*parameter).is_some_and(|name| name == "_");
            names.push(if is_anonymous && !is_repeated && !used.contains(&proxy) {
                "_".to_string()
            } else if seen.insert(proxy) {
                self.variable(proxy)
            } else {
                let fresh = self.checker.store.generic_variable();
                let name = self.variable(fresh);
                constraints.push(text(format!("constraint {name} = {}", self.variable(proxy))));
                name
            });
        }
        names
    }

    pub(super) fn type_declaration(&mut self, keyword: &str, ident: Ident, declaration: &TypeDeclaration) -> Document {
        self.defining = Some(ident);
        let types = declaration.types();
        let parameters = &declaration.parameters;
        self.prepare(&types);
        let constrained = self.bind_parameters(parameters);
        let used = [&types[parameters.len()..], &constrained].concat();
        let mut constraints = Vec::new();
        let mut names = self.parameter_names(parameters, &used, &mut constraints);
        for ((name, parameter), variance) in names.iter_mut().zip(parameters).zip(&declaration.variance) {
            name.insert_str(0, &self.parameter_marks(declaration, *parameter, *variance));
        }
        let mut document = text(format!("{keyword} {}{}", parameter_list(&names), self.store().name(ident)));

        let private = if declaration.private { "private " } else { "" };
        let mut parts = Vec::new();
        if let Some(manifest) = declaration.manifest {
            let private = if declaration.is_abstract() { private } else { "" };
            parts.push(line().append(private).append(self.whole_type(manifest)).group());
        }
        match &declaration.definition {
            TypeDefinition::Abstract => {}
            TypeDefinition::Open => parts.push(text(format!(" {private}.."))),
            TypeDefinition::Record(fields) => {
                parts.push(text(format!(" {private}")).append(self.record(fields).nest(-2)))
            }
            TypeDefinition::Variant(all) if all.is_empty() => parts.push(text(format!(" {private}|"))),
            TypeDefinition::Variant(all) => {
                let all = self.each(all, |printer, one| printer.constructor(&one.name, &one.arguments, one.result));
                parts.push(alternatives(private, all));
            }
        }
        document = document.append(concatenate(parts.into_iter().map(|part| text(" =").append(part))).nest(2));
        constraints.extend(self.each(constrained, Printer::constraint));
        constraints.extend(self.layout_attributes(declaration).into_iter().map(text));
        self.defining = None;
        document.append(concatenate(constraints.into_iter().map(|part| line().append(part))).nest(2)).group()
    }

    fn layout_attributes(&self, declaration: &TypeDeclaration) -> Vec<&'static str> {
        let is_opaque = declaration.is_abstract() && declaration.manifest.is_none();
        let immediacy = match declaration.immediacy {
            Immediacy::Always if is_opaque => Some("[@@immediate]"),
            Immediacy::On64Bits if is_opaque => Some("[@@immediate64]"),
            _ => None,
        };
        immediacy.into_iter().chain(declaration.unboxed.then_some("[@@unboxed]")).collect()
    }

    /// Variance and injectivity are written where they do not follow from the definition.
    fn parameter_marks(&self, declaration: &TypeDeclaration, parameter: Type, variance: Variance) -> String {
        let is_opaque = match &declaration.definition {
            TypeDefinition::Abstract => declaration.manifest.is_none() || declaration.private,
            TypeDefinition::Record(_) => declaration.private,
            TypeDefinition::Variant(all) => declaration.private || all.iter().any(|one| one.result.is_some()),
            TypeDefinition::Open => declaration.manifest.is_none(),
        };
        if !is_opaque && self.store().is_variable(parameter) {
            return String::new();
        }
        let hides_definition =
            declaration.is_abstract() && self.store().public_manifest(declaration).is_none() && !declaration.private;
        let hides_row =
            declaration.private && declaration.manifest.is_some_and(|body| self.store().has_constructor_row(body));
        let injective = (hides_definition || hides_row) && variance.has(Variance::INJECTIVE);
        format!("{}{}", variance_mark(variance), if injective { "!" } else { "" })
    }

    fn record(&mut self, fields: &[FieldDeclaration]) -> Document {
        let fields = self.each(fields, |printer, field| {
            let mutable = if field.mutable { "mutable " } else { "" };
            hanging(text(format!("{mutable}{} :", field.name)), printer.whole_type(field.field_type)).append(";")
        });
        block(text("{"), fields, "}")
    }

    fn constructor(&mut self, name: &str, arguments: &ConstructorArguments, result: Option<Type>) -> Document {
        // The variables of a constructor with a result type are its own.
        let outer = result.map(|result| {
            let outer = std::mem::take(&mut self.variables);
            self.prepare(&[arguments.types(), vec![result]].concat());
            outer
        });
        let arguments = match arguments {
            ConstructorArguments::Tuple(types) if types.is_empty() => None,
            ConstructorArguments::Tuple(types) => Some(self.product(types)),
            ConstructorArguments::Record(fields) => Some(self.record(fields)),
        };
        let result = result.map(|result| self.type_at(result, Precedence::Application));
        if let Some(outer) = outer {
            self.variables = outer;
        }
        let name = text(declared_name(name));
        match (arguments, result) {
            (None, None) => name,
            (Some(arguments), None) => hanging(name.append(" of"), arguments).nest(2),
            (arguments, Some(result)) => {
                hanging(name.append(" :"), filled(arguments.into_iter().chain([result]), " ->")).nest(2)
            }
        }
    }

    pub(super) fn exception(&mut self, name: &str, extension: &ExtensionDeclaration) -> Document {
        self.prepare(&extension.arguments.types());
        text("exception ").append(self.constructor(name, &extension.arguments, extension.result))
    }

    /// Constructors that were added together. Each has its own copy of the parameters.
    pub(super) fn type_extension(&mut self, all: &[(Ident, &ExtensionDeclaration)]) -> Document {
        let Some((_, first)) = all.first() else { return text("") };
        let types = |extension: &ExtensionDeclaration| {
            [extension.type_parameters.clone(), extension.arguments.types()].concat()
        };
        self.reserve_names(&all.iter().flat_map(|(_, extension)| types(extension)).collect::<Vec<_>>());
        self.bind_parameters(&first.type_parameters);
        let used: Vec<Type> = all.iter().flat_map(|(_, extension)| extension.arguments.types()).collect();
        let names = self.parameter_names(&first.type_parameters, &used, &mut Vec::new());
        let constructors = self.each(all, |printer, (ident, extension)| {
            for (own, shared) in extension.type_parameters.iter().zip(&first.type_parameters) {
                printer.variables.share_name(printer.store().proxy(*own), printer.store().proxy(*shared));
            }
            printer.prepare(&extension.arguments.types());
            printer.constructor(&printer.store().name(*ident).clone(), &extension.arguments, extension.result)
        });
        let head = format!("type {}{} +=", parameter_list(&names), self.path(Namespace::Type, &first.type_path));
        text(head).append(alternatives(if first.private { "private " } else { "" }, constructors).nest(2)).group()
    }
}

fn parameter_list(names: &[String]) -> String {
    match names {
        [] => String::new(),
        [only] => format!("{only} "),
        _ => format!("({}) ", names.join(", ")),
    }
}

fn alternatives(private: &'static str, constructors: Vec<Document>) -> Document {
    let indentation = text("  ").flat_alt(text(""));
    let private = if private.is_empty() { text("") } else { text(" private") };
    private.append(line()).append(indentation).append(separated(constructors, line().append("| ")))
}

fn quoted(string: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03}"),
    };
    format!("\"{}\"", string.bytes().map(escape).collect::<String>())
}
