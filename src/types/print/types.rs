//! Type expressions.

use super::Printer;
use super::layout::*;
use crate::syntax::{ast::ArgumentLabel, source::Name};
use crate::types::substitute::private_row_owner;
use crate::types::*;
use std::rc::Rc;

/// What may stand in a place without parentheses, from anything to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    Alias,
    Arrow,
    Tuple,
    Application,
}

/// Deeper parts print as `...`.
const DEPTH_LIMIT: usize = 2_000;

impl Printer<'_> {
    pub(super) fn whole_type(&mut self, ty: Type) -> Document {
        self.type_at(ty, Precedence::Alias)
    }

    pub(super) fn type_at(&mut self, ty: Type, place: Precedence) -> Document {
        if self.depth >= DEPTH_LIMIT {
            self.budget = 0;
        }
        if !self.spend() {
            return text("...");
        }
        let proxy = self.store().proxy(ty);
        if self.variables.is_defined(proxy) || self.store().is_variable(ty) || self.store().is_universal(ty) {
            return text(self.variable(proxy));
        }
        if !self.variables.is_aliased(proxy) {
            return self.structure(ty, place);
        }
        self.variables.define(proxy);
        let name = self.variable(proxy);
        let aliased = self.structure(ty, Precedence::Arrow).append(gap()).append(format!("as {name}"));
        parenthesised_if(place > Precedence::Alias, aliased)
    }

    /// The type itself, even if it has a name.
    pub(super) fn structure(&mut self, ty: Type, place: Precedence) -> Document {
        self.depth += 1;
        let document = match private_row_owner(self.store(), ty).unwrap_or_else(|| self.store().kind(ty).clone()) {
            TypeKind::Variable(_) | TypeKind::Universal(_) | TypeKind::Link(_) => {
                text(self.variable(self.store().repr(ty)))
            }
            TypeKind::Arrow(..) => parenthesised_if(place > Precedence::Arrow, self.arrows(ty)),
            TypeKind::Tuple(components) => parenthesised_if(place > Precedence::Tuple, self.product(&components)),
            TypeKind::Constructor(path, arguments) => {
                let name = self.path(Namespace::Type, &path);
                self.application(&arguments, name)
            }
            TypeKind::Object(..) | TypeKind::Field(..) | TypeKind::Nil => self.object(ty),
            TypeKind::Variant(row) => self.variant(&self.store().row(&row)),
            TypeKind::Poly(body, variables) if variables.is_empty() => self.type_at(body, place),
            TypeKind::Poly(body, variables) => {
                parenthesised_if(place > Precedence::Alias, self.quantified(&variables, body))
            }
            TypeKind::Package(package) => self.package(&package),
            TypeKind::Dependent(dependencies, body) => {
                let dependencies = self.labelled_types(dependencies.iter().cloned());
                enclosed("(", filled(dependencies, ";").append(" |-").append(gap()).append(self.whole_type(body)), ")")
            }
        };
        self.depth -= 1;
        document
    }

    /// Prints each element while the budget lasts.
    pub(super) fn each<T>(
        &mut self,
        all: impl IntoIterator<Item = T>,
        mut print: impl FnMut(&mut Self, T) -> Document,
    ) -> Vec<Document> {
        let mut documents = Vec::new();
        for element in all {
            if !self.spend() {
                documents.push(text("..."));
                break;
            }
            documents.push(print(self, element));
        }
        documents
    }

    fn labelled_types(&mut self, all: impl Iterator<Item = (Name, Type)>) -> Vec<Document> {
        self.each(all, |printer, (name, ty)| hanging(text(format!("{name} :")), printer.whole_type(ty)))
    }

    pub(super) fn product(&mut self, components: &[Type]) -> Document {
        filled(self.each(components, |printer, ty| printer.type_at(*ty, Precedence::Application)), " *").group()
    }

    fn arrows(&mut self, mut ty: Type) -> Document {
        let mut parts = Vec::new();
        while let TypeKind::Arrow(label, parameter, result, _) = self.store().kind(ty).clone()
            && (parts.is_empty() || (self.budget > 0 && !self.variables.is_aliased(self.store().repr(ty))))
        {
            parts.push(self.parameter(&label, parameter));
            ty = result;
        }
        parts.push(self.type_at(ty, Precedence::Arrow));
        filled(parts, " ->").group()
    }

    pub(super) fn parameter(&mut self, label: &ArgumentLabel, ty: Type) -> Document {
        let (label, ty) = self.labelled(label, ty);
        text(label).append(self.type_at(ty, Precedence::Tuple))
    }

    /// The label of a parameter, and the type that is written after it.
    pub(super) fn labelled(&self, label: &ArgumentLabel, ty: Type) -> (String, Type) {
        match label {
            ArgumentLabel::Positional => (String::new(), ty),
            ArgumentLabel::Labelled(name) => (format!("{name}:"), ty),
            ArgumentLabel::Optional(name) => {
                let inner = self.store().arguments_of(ty, predefined::OPTION).and_then(|arguments| arguments.first());
                (format!("?{name}:"), inner.copied().unwrap_or(ty))
            }
        }
    }

    fn application(&mut self, arguments: &[Type], name: String) -> Document {
        let arguments = match arguments {
            [] => return text(name),
            [only] => self.type_at(*only, Precedence::Application),
            _ => enclosed("(", filled(self.each(arguments, |printer, ty| printer.whole_type(*ty)), ","), ")"),
        };
        arguments.append(gap()).append(name)
    }

    fn quantified(&mut self, variables: &[Type], body: Type) -> Document {
        let variables: Vec<Type> = variables.iter().map(|variable| self.store().repr(*variable)).collect();
        let names: Vec<String> = variables.iter().map(|variable| self.variable(*variable)).collect();
        let document = hanging(text(names.join(" ") + "."), self.whole_type(body));
        for variable in variables {
            self.variables.release(variable);
        }
        document
    }

    fn package(&mut self, package: &Package) -> Document {
        let name = self.path(Namespace::ModuleType, &package.path);
        let constraints = self.each(package.constraints.iter().enumerate(), |printer, (index, (name, ty))| {
            let keyword = if index == 0 { "with" } else { "and" };
            gap().append(format!("{keyword} type {name} = ")).append(printer.type_at(*ty, Precedence::Arrow))
        });
        enclosed("(", text(format!("module {name}")).append(concatenate(constraints)), ")")
    }

    /// The `#c` that stands for an object type, if nothing has been added to it.
    pub(super) fn class_abbreviation(&self, object: Type) -> Option<Rc<Abbreviation>> {
        let TypeKind::Object(_, Some(name)) = self.store().kind(object) else { return None };
        let row = *name.arguments.first()?;
        let is_open = self.store().is_variable(row) || self.store().is_universal(row);
        (is_open && self.own_row != Some(self.store().repr(row))).then(|| name.clone())
    }

    pub(super) fn public_methods(&self, object: Type) -> Vec<ObjectField> {
        let (mut fields, _) = self.store().flatten_fields(object);
        fields.retain(|field| field.kind == FieldKind::Public);
        fields
    }

    fn object(&mut self, ty: Type) -> Document {
        if let Some(name) = self.class_abbreviation(ty) {
            let class = self.path(Namespace::Type, &name.path).replace('#', "");
            return self.application(&name.arguments[1..], format!("#{class}"));
        }
        let methods = self.public_methods(ty).into_iter().map(|field| (field.name, field.method_type));
        let mut parts = self.labelled_types(methods);
        if self.store().is_open_object(ty) {
            parts.push(text(".."));
        }
        if parts.is_empty() { text("< >") } else { enclosed("< ", filled(parts, ";"), " >") }
    }

    /// The type that names a row, if the row still has just its tags.
    pub(super) fn row_abbreviation<'row>(&self, row: &'row Row) -> Option<&'row Abbreviation> {
        let is_plain = |field: &RowField| match field {
            RowField::Either { constant, arguments, .. } => row.closed && arguments.len() == usize::from(!constant),
            _ => true,
        };
        let name = row.name.as_deref().filter(|name| self.defining.is_none_or(|ident| !name.path.is(ident)));
        name.filter(|_| row.fields.iter().all(|(_, field)| is_plain(field)))
    }

    fn variant(&mut self, row: &Row) -> Document {
        let mut tags: Vec<_> = row.fields.iter().filter(|(_, field)| !matches!(field, RowField::Absent)).collect();
        tags.sort_by(|left, right| left.0.cmp(&right.0));
        let present: Vec<_> = tags.iter().filter(|(_, field)| matches!(field, RowField::Present(_))).collect();
        let all_present = present.len() == tags.len();
        let mut inside = match self.row_abbreviation(row) {
            Some(name) => {
                let spelled = self.path(Namespace::Type, &name.path);
                let named = self.application(&name.arguments, spelled);
                if row.closed && all_present {
                    return named;
                }
                named
            }
            None => separated(self.each(&tags, |printer, (tag, field)| printer.tag(tag, field)), line().append("| "))
                .nest(-2),
        };
        if !all_present && !present.is_empty() {
            inside = inside
                .append(line())
                .append("> ")
                .append(filled(self.each(present, |_, (tag, _)| text(format!("`{tag}"))), ""));
        }
        let open = match (row.closed, all_present) {
            (true, true) => "[ ",
            (true, false) => "[< ",
            (false, true) => "[> ",
            (false, false) => "[? ",
        };
        enclosed(open, inside, " ]")
    }

    fn tag(&mut self, tag: &str, field: &RowField) -> Document {
        let mut types: Vec<Type> = Vec::new();
        for ty in field.types() {
            if !types.iter().any(|known| self.store().same(*known, *ty)) {
                types.push(*ty);
            }
        }
        let keyword = match field {
            _ if types.is_empty() => return text(format!("`{tag}")),
            RowField::Either { constant: true, .. } => "of &",
            _ => "of",
        };
        let types = self.each(types, |printer, ty| printer.whole_type(ty));
        hanging(text(format!("`{tag} {keyword}")), filled(types, " &")).nest(2)
    }
}
