//! Signatures and module types.

use super::Printer;
use super::classes::{ClassHead, has_virtual_members};
use super::layout::*;
use crate::types::*;

fn recursion(item: &SignatureItem) -> Option<Recursion> {
    match &item.kind {
        ItemKind::Type(_, recursion)
        | ItemKind::Module(_, recursion)
        | ItemKind::Class(_, recursion)
        | ItemKind::ClassType(_, recursion) => Some(*recursion),
        _ => None,
    }
}

/// How many items after this one only accompany it.
fn companions(item: &SignatureItem) -> usize {
    match item.kind {
        ItemKind::Class(..) => 2,
        ItemKind::ClassType(..) => 1,
        _ => 0,
    }
}

/// The row of a private type, or an older compiler's `#c`.
fn is_auxiliary(store: &Store, item: &SignatureItem) -> bool {
    matches!(item.kind, ItemKind::Type(..)) && store.name(item.ident).contains('#')
}

/// Splits a signature into the runs of items that one phrase declares.
pub(super) fn groups<'items>(store: &Store, mut items: &'items [SignatureItem]) -> Vec<&'items [SignatureItem]> {
    let mut groups = Vec::new();
    while !items.is_empty() {
        let mut length = 0;
        let mut started = false;
        while let Some(item) = items.get(length) {
            let continues = recursion(item) == Some(Recursion::Next)
                || matches!(item.kind, ItemKind::Extension(_, ExtensionPosition::Next));
            if started && !continues {
                break;
            }
            started |= !is_auxiliary(store, item);
            length += 1 + companions(item);
        }
        let (group, rest) = items.split_at(length.min(items.len()));
        groups.push(group);
        items = rest;
    }
    groups
}

impl Printer<'_> {
    pub(super) fn items(&mut self, items: &[SignatureItem]) -> Vec<Document> {
        let outer = self.env.clone();
        let mut documents = Vec::new();
        for group in groups(self.store(), items) {
            if !self.spend() {
                documents.push(text("..."));
                break;
            }
            documents.extend(self.group(group));
        }
        self.env = outer;
        documents
    }

    /// Prints one of the `groups`, and brings it into scope.
    pub(super) fn group(&mut self, group: &[SignatureItem]) -> Vec<Document> {
        let mut shown = Vec::new();
        let mut rest = group.iter();
        while let Some(item) = rest.next() {
            if item.visibility == Visibility::Exported && !is_auxiliary(self.store(), item) {
                shown.push(item);
            }
            rest.by_ref().take(companions(item)).for_each(drop);
        }
        let Some(first) = shown.first() else {
            self.enter(group);
            return Vec::new();
        };
        let is_recursive = match first.kind {
            ItemKind::Type(_, Recursion::Not) => !self.mentions_hidden_homonym(&shown),
            ItemKind::Module(_, Recursion::Not) => false,
            _ => recursion(first).is_some(),
        };
        if is_recursive {
            self.enter(group);
        }
        let documents = match first.kind {
            ItemKind::Extension(_, ExtensionPosition::First | ExtensionPosition::Next) => vec![self.extensions(&shown)],
            _ => self
                .each(shown.iter().enumerate(), |printer, (index, item)| printer.item(item, index == 0, is_recursive)),
        };
        if !is_recursive {
            self.enter(group);
        }
        documents
    }

    fn enter(&mut self, group: &[SignatureItem]) {
        for item in group {
            match (&item.kind, item.visibility) {
                (ItemKind::Value(_), _) => {}
                (_, Visibility::Exported) => self.checker.add_item(&mut self.env, item),
                (_, Visibility::Hidden) => self.checker.add_unnamed_item(&mut self.env, item),
            }
        }
    }

    /// Whether these types mention another type of the same name as one of them, so that they need `nonrec`.
    fn mentions_hidden_homonym(&self, group: &[&SignatureItem]) -> bool {
        let store = self.store();
        let declared = |item: &&SignatureItem| match &item.kind {
            ItemKind::Type(declaration, _) => declaration.types(),
            _ => Vec::new(),
        };
        let is_homonym = |path: &Path| {
            let may_be_bare = match path {
                Path::Dot(prefix, _) => prefix.as_ident().is_some_and(|ident| store.name(ident) == "Stdlib"),
                _ => true,
            };
            may_be_bare
                && group.iter().any(|item| store.name(item.ident) == store.last_name(path) && !path.is(item.ident))
        };
        store.reachable(&group.iter().flat_map(declared).collect::<Vec<_>>()).into_iter().any(|ty| {
            match store.kind(ty) {
                TypeKind::Constructor(path, _) => is_homonym(path),
                TypeKind::Variant(row) => store.row(row).name.is_some_and(|name| is_homonym(&name.path)),
                _ => false,
            }
        })
    }

    fn extensions(&mut self, items: &[&SignatureItem]) -> Document {
        self.variables.reset();
        let all = items.iter().filter_map(|item| match &item.kind {
            ItemKind::Extension(extension, _) => Some((item.ident, &**extension)),
            _ => None,
        });
        self.type_extension(&all.collect::<Vec<_>>())
    }

    /// An item apart from its group.
    pub(super) fn lone_item(&mut self, item: &SignatureItem) -> Document {
        self.item(item, true, !matches!(item.kind, ItemKind::Module(..)))
    }

    fn item(&mut self, item: &SignatureItem, is_first: bool, is_recursive: bool) -> Document {
        self.variables.reset();
        let name = self.store().name(item.ident).clone();
        let keyword = |first: &'static str| if is_first { first } else { "and" };
        match &item.kind {
            ItemKind::Value(value) => self.value(&name, value),
            ItemKind::Type(declaration, _) => self.type_declaration(
                keyword(if is_recursive { "type" } else { "type nonrec" }),
                item.ident,
                declaration,
            ),
            ItemKind::Extension(extension, ExtensionPosition::Exception) => self.exception(&name, extension),
            ItemKind::Extension(..) => self.extensions(&[item]),
            ItemKind::Module(module, _) => {
                let shift = if module.shift < 0 { "~" } else { "" };
                let head = format!("{} {shift}{name}", keyword(if is_recursive { "module rec" } else { "module" }));
                match &module.module_type {
                    ModuleType::Alias(target) if !is_recursive => {
                        text(format!("{head} = {}", self.path(Namespace::Module, target)))
                    }
                    other => hanging(text(head + " :"), self.module_type(other)),
                }
            }
            ItemKind::ModuleType(declaration) => match &declaration.definition {
                Some(definition) => hanging(text(format!("module type {name} =")), self.module_type(definition)),
                None => text(format!("module type {name}")),
            },
            ItemKind::Class(class, _) => {
                let (parameters, variance, is_virtual) =
                    (&class.parameters, &class.variance, class.constructor.is_none());
                let head = ClassHead {
                    keyword: keyword("class"),
                    ident: item.ident,
                    parameters,
                    variance,
                    is_virtual,
                    sign: ":",
                };
                self.class(&head, &class.class_type)
            }
            ItemKind::ClassType(class, _) => {
                let (parameters, variance) = (&class.parameters, &class.variance);
                let is_virtual = has_virtual_members(class.class_type.signature());
                let head = ClassHead {
                    keyword: keyword("class type"),
                    ident: item.ident,
                    parameters,
                    variance,
                    is_virtual,
                    sign: "=",
                };
                self.class(&head, &class.class_type)
            }
        }
    }

    pub(super) fn module_type(&mut self, module_type: &ModuleType) -> Document {
        if !self.spend() {
            return text("...");
        }
        match module_type {
            ModuleType::Named(path) => text(self.path(Namespace::ModuleType, path)),
            ModuleType::Alias(path) => text(format!("(module {})", self.path(Namespace::Module, path))),
            ModuleType::Signature(signature) => {
                let items = self.checker.signature_items(signature);
                block(text("sig"), self.items(&items), "end")
            }
            ModuleType::Functor(_) => self.functor(module_type),
            ModuleType::Unknown => text("sig (* unknown *) end"),
        }
    }

    fn functor(&mut self, mut module_type: &ModuleType) -> Document {
        if let ModuleType::Functor(functor) = module_type
            && let FunctorParameter::Named(None, parameter) = &functor.parameter
        {
            let parameter = parenthesised_if(matches!(parameter, ModuleType::Functor(_)), self.module_type(parameter));
            return filled([parameter, self.module_type(&functor.result)], " ->");
        }
        let outer = self.env.clone();
        let mut parameters = Vec::new();
        while let ModuleType::Functor(functor) = module_type
            && !matches!(functor.parameter, FunctorParameter::Named(None, _))
        {
            parameters.push(match &functor.parameter {
                FunctorParameter::Unit => text("()"),
                FunctorParameter::Named(ident, parameter) => {
                    let name = ident.map_or("_", |ident| self.store().name(ident));
                    let document = enclosed("(", hanging(text(format!("{name} :")), self.module_type(parameter)), ")");
                    if let Some(ident) = ident {
                        self.checker.add_module(
                            &mut self.env,
                            *ident,
                            ModuleDeclaration::new(parameter.clone(), Site::NONE),
                        );
                    }
                    document
                }
            });
            module_type = &functor.result;
        }
        let result = self.module_type(module_type);
        self.env = outer;
        hanging(text("functor ").append(filled(parameters, "").nest(2)).append(" ->"), result)
    }
}
