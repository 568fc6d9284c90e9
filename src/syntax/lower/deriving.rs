//! The items that `[@@derive ...]` stands for. They follow the type's item, and take up no text.
//!
//! For a deriver `d` and a type `'a foo`, they are
//! `let [rec] d_foo : 'a. [%maco.derived (d : 'a foo)] = fun poly_a -> $[%maco.derived (d poly_a : _ foo)]` and
//! `val d_foo : [%maco.derived (d : 'a foo)]`. The checker gives the extension nodes their meaning.

use crate::diagnostic::Diagnostic;
use crate::syntax::ast::*;
use crate::syntax::visit::{Namespace, Visit, walk};
use rustc_hash::FxHashSet;
use std::rc::Rc;

pub const DERIVED: &str = "maco.derived";

/// `d` for a type named `t`, and `d_foo` for one named `foo`.
pub fn derived_name(deriver: &str, type_name: &str) -> Name {
    if type_name == "t" { deriver.into() } else { format!("{deriver}_{type_name}").into() }
}

/// The deriver, the functions for the type's parameters, and the type, of a `[%maco.derived]` node.
pub fn derived_parts(extension: &Extension) -> Option<(&Reference, &[Argument], &Rc<CoreType>)> {
    let Payload::Structure(items) = &extension.payload else { return None };
    let StructureItemKind::Expression(only, _) = &items.first().filter(|_| extension.name.name == DERIVED)?.kind else {
        return None;
    };
    let ExpressionKind::Constraint(call, subject) = &only.kind else { return None };
    match &call.kind {
        ExpressionKind::Variable(deriver) => Some((deriver, &[], subject)),
        ExpressionKind::Apply(head, parameters) if let ExpressionKind::Variable(deriver) = &head.kind => {
            Some((deriver, parameters, subject))
        }
        _ => None,
    }
}

/// The derivers that any declaration of a group lists, each once.
fn derivers(group: &[TypeDeclaration]) -> Result<Vec<&Reference>, Diagnostic> {
    let mut found: Vec<&Reference> = Vec::new();
    for attribute in group.iter().flat_map(|each| &each.attributes).filter(|each| each.name.name == "derive") {
        let malformed = || {
            Diagnostic::error(attribute.span, "This attribute must list the names of derivers")
                .hint("For example: [@@derive show, equal]")
        };
        let Payload::Structure(items) = &attribute.payload else { return Err(malformed()) };
        let [item] = &items[..] else { return Err(malformed()) };
        let StructureItemKind::Expression(list, _) = &item.kind else { return Err(malformed()) };
        let listed = if let ExpressionKind::Tuple(all) = &list.kind { all } else { std::slice::from_ref(list) };
        for each in listed {
            let ExpressionKind::Variable(name) = &each.kind else { return Err(malformed()) };
            if !name.path.last().starts_with(|first: char| first.is_alphabetic() || first == '_') {
                return Err(malformed());
            }
            match found.iter().find(|earlier| earlier.path.last() == name.path.last()) {
                None => found.push(name),
                Some(earlier) if earlier.path == name.path => {}
                Some(earlier) => {
                    let message =
                        format!("{} and {} would define functions of the same names", earlier.path, name.path);
                    return Err(Diagnostic::error(name.span, message));
                }
            }
        }
    }
    Ok(found)
}

/// Warns of each `[@d f]` that stands on a part of a type, where the deriver `d` of the group cannot see it.
pub fn unread_overrides(group: &[TypeDeclaration]) -> Vec<Diagnostic> {
    struct Search<'a> {
        derivers: Vec<&'a Reference>,
        /// The whole types of fields, and of constructors with one argument.
        read: FxHashSet<NodeId>,
        found: Vec<Diagnostic>,
    }
    impl Visit for Search<'_> {
        fn core_type(&mut self, node: &Rc<CoreType>) {
            for Attribute { span, name: Word { name, .. }, .. } in &node.attributes {
                if !self.read.contains(&node.id) && self.derivers.iter().any(|deriver| deriver.path.last() == name) {
                    let warning =
                        Diagnostic::warning(*span, format!("The deriver {name} does not read this attribute"));
                    self.found.push(warning.hint(format!(
                        "Put it on a whole field, or on a constructor with one argument. \
                         Or name this part, as in `type part = ...`, and define {name}_part."
                    )));
                }
            }
            walk::core_type(self, node);
        }
    }
    let Some(derivers) = derivers(group).ok().filter(|all| !all.is_empty()) else { return Vec::new() };
    let mut search = Search { derivers, read: group.iter().flat_map(member_types).collect(), found: Vec::new() };
    group.iter().for_each(|each| search.type_declaration(each));
    search.found
}

fn member_types(declaration: &TypeDeclaration) -> Vec<NodeId> {
    let of_fields = |fields: &[FieldDeclaration]| fields.iter().map(|field| field.annotation.id).collect();
    let of_constructor = |constructor: &ConstructorDeclaration| match &constructor.signature.arguments {
        ConstructorArguments::Record(fields) => of_fields(fields),
        ConstructorArguments::Tuple(_) => Vec::from_iter(constructor.only_argument().map(|only| only.id)),
    };
    match &declaration.definition {
        TypeDefinition::Record(fields) => of_fields(fields),
        TypeDefinition::Variant(constructors) => constructors.iter().flat_map(of_constructor).collect(),
        TypeDefinition::Abstract | TypeDefinition::Open => Vec::new(),
    }
}

/// Nothing can be derived from such an item.
fn refuse_derivers<'a, T>(
    attributes: impl IntoIterator<Item = &'a Attribute>,
    what: &str,
) -> Result<Vec<T>, Diagnostic> {
    let Some(attribute) = attributes.into_iter().find(|each| each.name.name == "derive") else { return Ok(Vec::new()) };
    Err(Diagnostic::error(attribute.span, format!("[@@derive] cannot be put on {what}"))
        .hint("Put it on a definition of the form `type t = ...`."))
}

fn extension_attributes(extension: &TypeExtension) -> impl Iterator<Item = &Attribute> {
    extension.attributes.iter().chain(extension.constructors.iter().flat_map(|each| &each.attributes))
}

fn mentions_itself(group: &[TypeDeclaration]) -> bool {
    struct Search<'a>(FxHashSet<&'a Name>, bool);
    impl Visit for Search<'_> {
        fn reference(&mut self, reference: &Reference, namespace: Namespace) {
            let is_member = matches!(&reference.path, LongName::Simple(name) if self.0.contains(name));
            self.1 |= namespace == Namespace::Type && is_member;
        }
    }
    let mut search = Search(group.iter().map(|each| &each.name.name).collect(), false);
    group.iter().for_each(|each| search.type_declaration(each));
    search.1
}

/// Writes the parts for one deriver and one type. They all have the deriver's span.
struct Writer<'a> {
    ids: &'a NodeIds,
    deriver: &'a Reference,
    declaration: &'a TypeDeclaration,
}

impl Writer<'_> {
    fn reference(&self, path: LongName) -> Reference {
        Reference::new(self.ids.fresh(), self.deriver.span, path)
    }

    fn expression(&self, kind: ExpressionKind) -> Rc<Expression> {
        Expression::new(self.ids.fresh(), self.deriver.span, kind)
    }

    fn core_type(&self, kind: CoreTypeKind) -> Rc<CoreType> {
        CoreType::new(self.ids.fresh(), self.deriver.span, kind)
    }

    fn binder(&self, name: Name) -> Binder {
        Binder::new(self.ids.fresh(), self.deriver.span, name)
    }

    fn pattern(&self, binder: Binder) -> Rc<Pattern> {
        Pattern::new(self.ids.fresh(), self.deriver.span, PatternKind::Variable(binder))
    }

    fn name(&self) -> Binder {
        self.binder(derived_name(self.deriver.path.last(), &self.declaration.name.name))
    }

    /// Names of our own, since those that are written may be `_`.
    fn variables(&self) -> impl Iterator<Item = Name> {
        (0..self.declaration.parameters.len()).map(|index| match index {
            ..26 => char::from(b'a' + index as u8).to_string().into(),
            _ => format!("a{index}").into(),
        })
    }

    fn extension(&self, functions: &[Name], argument: impl Fn(Name) -> CoreTypeKind) -> Rc<Extension> {
        let variable = |path| self.expression(ExpressionKind::Variable(self.reference(path)));
        let mut call = variable(self.deriver.path.clone());
        if !functions.is_empty() {
            let pass = |name: &Name| Argument {
                label: ArgumentLabel::Positional,
                value: variable(LongName::Simple(name.clone())),
            };
            call = self.expression(ExpressionKind::Apply(call, functions.iter().map(pass).collect()));
        }
        let arguments = self.variables().map(|name| self.core_type(argument(name))).collect();
        let name = self.reference(LongName::Simple(self.declaration.name.name.clone()));
        let subject = self.core_type(CoreTypeKind::Constructor(name, arguments));
        let kind =
            StructureItemKind::Expression(self.expression(ExpressionKind::Constraint(call, subject)), Vec::new());
        let span = self.deriver.span;
        let payload = Payload::Structure(vec![Rc::new(StructureItem { id: self.ids.fresh(), span, kind })]);
        Rc::new(Extension { span, name: Word { span, name: Name::new_static(DERIVED) }, payload })
    }

    fn annotation(&self) -> Rc<CoreType> {
        self.core_type(CoreTypeKind::Extension(self.extension(&[], CoreTypeKind::Variable)))
    }

    fn binding(&self) -> Binding {
        let span = self.deriver.span;
        let functions: Vec<Name> = self.variables().map(|name| format!("poly_{name}").into()).collect();
        let code = self.expression(ExpressionKind::Extension(self.extension(&functions, |_| CoreTypeKind::Any)));
        let (mut annotation, mut value) = (self.annotation(), self.expression(ExpressionKind::Splice(code)));
        if !functions.is_empty() {
            let parameter = |name| {
                let pattern = self.pattern(self.binder(name));
                Parameter::Value { span, label: ArgumentLabel::Positional, default: None, pattern }
            };
            let parameters = functions.into_iter().map(parameter).collect();
            value = self
                .expression(ExpressionKind::Function(Function { parameters, body: FunctionBody::Expression(value) }));
            let variables = self.variables().map(|name| Word { span, name }).collect();
            annotation = self.core_type(CoreTypeKind::Poly(variables, annotation));
        }
        let annotation = Some(BindingAnnotation::Type(Vec::new(), annotation));
        Binding { span, pattern: self.pattern(self.name()), annotation, value, attributes: Vec::new() }
    }
}

pub(super) fn derived_definitions(ids: &NodeIds, item: &StructureItem) -> Result<Structure, Diagnostic> {
    let (recursive, declarations) = match &item.kind {
        StructureItemKind::Types { recursive, declarations } => (recursive, declarations),
        StructureItemKind::TypeExtension(added) => {
            return refuse_derivers(extension_attributes(added), "a type extension");
        }
        StructureItemKind::Exception(added) => return refuse_derivers(&added.attributes, "an exception"),
        _ => return Ok(Vec::new()),
    };
    let derivers = derivers(declarations)?;
    let recursive = *recursive && !derivers.is_empty() && mentions_itself(declarations);
    let span = Span { start: item.span.end, ..item.span };
    let define = |deriver| {
        let bindings = declarations.iter().map(|declaration| Writer { ids, deriver, declaration }.binding()).collect();
        let kind = StructureItemKind::Let(Bindings { stage: Stage::RunTime, recursive, bindings });
        Rc::new(StructureItem { id: ids.fresh(), span, kind })
    };
    Ok(derivers.into_iter().map(define).collect())
}

pub(super) fn derived_declarations(ids: &NodeIds, item: &SignatureItem) -> Result<Signature, Diagnostic> {
    let declarations = match &item.kind {
        SignatureItemKind::Types { declarations, .. } => declarations,
        SignatureItemKind::TypeSubstitutions(group) => {
            return refuse_derivers(group.iter().flat_map(|each| &each.attributes), "a type substitution");
        }
        SignatureItemKind::TypeExtension(added) => {
            return refuse_derivers(extension_attributes(added), "a type extension");
        }
        SignatureItemKind::Exception(added) => return refuse_derivers(&added.attributes, "an exception"),
        _ => return Ok(Vec::new()),
    };
    let span = Span { start: item.span.end, ..item.span };
    let declare = |writer: Writer| {
        let value = ValueDeclaration {
            span: writer.deriver.span,
            stage: Stage::RunTime,
            name: writer.name(),
            annotation: writer.annotation(),
            primitives: Vec::new(),
            attributes: Vec::new(),
        };
        Rc::new(SignatureItem { id: ids.fresh(), span, kind: SignatureItemKind::Value(value) })
    };
    let each_type = |deriver| declarations.iter().map(move |declaration| Writer { ids, deriver, declaration });
    Ok(derivers(declarations)?.into_iter().flat_map(each_type).map(declare).collect())
}

impl StructureItem {
    /// Whether `[@@derive]` stands for this item.
    pub fn is_derived(&self) -> bool {
        matches!(self.kind, StructureItemKind::Let(_)) && self.span.range().is_empty() && !self.span.is_none()
    }
}

impl SignatureItem {
    pub fn is_derived(&self) -> bool {
        matches!(self.kind, SignatureItemKind::Value(_)) && self.span.range().is_empty() && !self.span.is_none()
    }
}
