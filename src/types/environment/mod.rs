//! What is in scope: a persistent table by identity, and layers of names separated by `open`s.

mod components;
mod find;
mod initial;
mod lookup;
mod members;
mod spelling;

pub use lookup::{Found, FoundValue};
pub use spelling::spelling_hint;

use super::finder::UnitId;
use super::persistent::PersistentMap;
use super::*;
use crate::syntax::source::Name;
use components::ModuleEntry;
use members::TypeEntry;
use rustc_hash::FxHashMap;
use std::{fmt, rc::Rc};

/// The phase of a value that may be used at every phase.
pub const ANY_PHASE: Phase = Phase::MAX;

#[derive(Clone, Default)]
pub struct Environment(Rc<Contents>);

#[derive(Clone, Default)]
struct Contents {
    entries: PersistentMap<Ident, Entry>,
    names: Layer,
    equations: PersistentMap<Path, Rc<TypeDeclaration>>,
    functor_parameters: PersistentMap<Ident, ()>,
    unit: Option<UnitId>,
    unknown_names: bool,
}

/// The names bound since the last `open`.
#[derive(Clone, Default)]
struct Layer {
    bindings: PersistentMap<(Namespace, Name), Rc<Binding>>,
    opened: Option<Rc<Opened>>,
}

struct Opened {
    module: Path,
    shift: Phase,
    beneath_units: bool,
    below: Layer,
}

struct Binding {
    ident: Ident,
    entry: Entry,
    /// Which of a type's constructors or fields is meant.
    position: usize,
    /// The constructor, field or value that this one hides.
    hidden: Option<Rc<Binding>>,
}

#[derive(Clone)]
enum Entry {
    Value(Rc<ValueDescription>),
    Type(Rc<TypeEntry>),
    Extension(Rc<ConstructorDescription>),
    Module(Rc<ModuleEntry>),
    ModuleType(Rc<ModuleTypeDeclaration>),
    Class(Rc<ClassDeclaration>),
    ClassType(Rc<ClassTypeDeclaration>),
}

/// What all environments of one checker share.
#[derive(Default)]
pub struct SharedEntries {
    units: FxHashMap<Ident, Rc<ModuleEntry>>,
    predefined: Option<Environment>,
}

impl fmt::Debug for Environment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("<environment>")
    }
}

impl Environment {
    fn contents(&mut self) -> &mut Contents {
        Rc::make_mut(&mut self.0)
    }

    pub fn unit(&self) -> Option<UnitId> {
        self.0.unit
    }

    /// Whether a ppx may have defined names that are not listed.
    pub fn has_unknown_names(&self) -> bool {
        self.0.unknown_names
    }

    pub fn allow_unknown_names(&mut self) {
        self.contents().unknown_names = true;
    }

    pub fn has_equations(&self) -> bool {
        !self.0.equations.is_empty()
    }

    /// Declares a type anew, for a GADT equation or a type made by one.
    pub fn add_equation(&mut self, path: Path, declaration: Rc<TypeDeclaration>) {
        self.contents().equations.insert(path, declaration);
    }

    pub fn mark_functor_parameter(&mut self, ident: Ident) {
        self.contents().functor_parameters.insert(ident, ());
    }

    /// Whether a path lies in a functor's parameter or application, so that no alias may point to it.
    pub fn is_functor_parameter(&self, path: &Path) -> bool {
        path.has_application() || self.0.functor_parameters.get(&path.head()).is_some()
    }

    /// Whether one is an unchanged clone of the other.
    pub fn is_same(&self, other: &Environment) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// Whether a type of that name is bound otherwise than by `open`.
    pub(super) fn binds_type_name(&self, name: &Name) -> bool {
        let key = (Namespace::Type, name.clone());
        self.layers().any(|layer| layer.bindings.get(&key).is_some())
    }

    pub fn is_bound(&self, ident: Ident) -> bool {
        self.0.entries.get(&ident).is_some()
    }

    /// `shift` is the module's total shift.
    pub fn open(&mut self, module: Path, shift: Phase) {
        self.push_layer(module, shift, false);
    }

    /// Opens a module whose submodules are hidden by compilation units of the same name.
    pub fn open_beneath_units(&mut self, module: Path) {
        self.push_layer(module, 0, true);
    }

    /// Takes back the `open`s made since `outer`, and keeps what was bound after them.
    pub fn close_opens_since(&mut self, outer: &Environment) {
        let added = self.layers().count().saturating_sub(outer.layers().count());
        let layers: Vec<Layer> = self.layers().take(added + 1).cloned().collect();
        let mut layers = layers.into_iter().rev();
        let mut names = layers.next().unwrap_or_default();
        for layer in layers {
            layer.bindings.iter().for_each(|(key, binding)| names.bindings.insert(key.clone(), binding.clone()));
        }
        self.contents().names = names;
    }

    fn push_layer(&mut self, module: Path, shift: Phase, beneath_units: bool) {
        let names = &mut self.contents().names;
        let below = std::mem::take(names);
        names.opened = Some(Rc::new(Opened { module, shift, beneath_units, below }));
    }

    fn bind_name(&mut self, namespace: Namespace, name: &Name, ident: Ident, entry: &Entry, position: usize) {
        let bindings = &mut self.contents().names.bindings;
        let key = (namespace, name.clone());
        let overloaded = matches!(namespace, Namespace::Constructor | Namespace::Label | Namespace::Value);
        let hidden = if overloaded { bindings.get(&key).cloned() } else { None };
        bindings.insert(key, Rc::new(Binding { ident, entry: entry.clone(), position, hidden }));
    }

    fn layers(&self) -> impl Iterator<Item = &Layer> {
        std::iter::successors(Some(&self.0.names), |layer| layer.opened.as_ref().map(|opened| &opened.below))
    }
}

/// The constructors or the fields that a type brings into scope.
fn member_names(declaration: &TypeDeclaration) -> (Namespace, Vec<&Name>) {
    match &declaration.definition {
        TypeDefinition::Variant(all) => (Namespace::Constructor, all.iter().map(|member| &member.name).collect()),
        TypeDefinition::Record(all) => (Namespace::Label, all.iter().map(|member| &member.name).collect()),
        TypeDefinition::Abstract | TypeDefinition::Open => (Namespace::Label, Vec::new()),
    }
}

impl Checker {
    fn entry_of_item(&mut self, path: Path, kind: ItemKind) -> Entry {
        match kind {
            ItemKind::Value(value) => Entry::Value(value),
            ItemKind::Type(declaration, _) => Entry::Type(TypeEntry::new(path, declaration)),
            ItemKind::Extension(extension, _) => Entry::Extension(self.describe_extension(path, &extension)),
            ItemKind::Module(module, _) => Entry::Module(ModuleEntry::new(path, module)),
            ItemKind::ModuleType(declaration) => Entry::ModuleType(declaration),
            ItemKind::Class(class, _) => Entry::Class(class),
            ItemKind::ClassType(class_type, _) => Entry::ClassType(class_type),
        }
    }

    fn bind(&mut self, env: &mut Environment, ident: Ident, kind: ItemKind) {
        let namespace = kind.namespace();
        let entry = self.entry_of_item(ident.into(), kind);
        env.bind_name(namespace, self.store.name(ident), ident, &entry, 0);
        if let Entry::Type(found) = &entry {
            let (namespace, names) = member_names(&found.declaration);
            for (position, name) in names.into_iter().enumerate() {
                env.bind_name(namespace, name, ident, &entry, position);
            }
        }
        env.contents().entries.insert(ident, entry);
    }

    /// Makes an item known by its identity only, so that it hides no name.
    pub fn add_unnamed_item(&mut self, env: &mut Environment, item: &SignatureItem) {
        let entry = self.entry_of_item(item.ident.into(), item.kind.clone());
        env.contents().entries.insert(item.ident, entry);
    }

    pub fn add_value(&mut self, env: &mut Environment, ident: Ident, value: impl Into<Rc<ValueDescription>>) {
        self.bind(env, ident, ItemKind::Value(value.into()));
    }

    pub fn add_type(&mut self, env: &mut Environment, ident: Ident, declaration: impl Into<Rc<TypeDeclaration>>) {
        self.bind(env, ident, ItemKind::Type(declaration.into(), Recursion::Not));
    }

    /// Leaves out the constructors and fields, for a scope in which only the type itself is examined.
    pub fn add_type_alone(&mut self, env: &mut Environment, ident: Ident, declaration: Rc<TypeDeclaration>) {
        let entry = Entry::Type(TypeEntry::new(ident.into(), declaration));
        env.bind_name(Namespace::Type, self.store.name(ident), ident, &entry, 0);
        env.contents().entries.insert(ident, entry);
    }

    pub fn add_extension(&mut self, env: &mut Environment, ident: Ident, added: impl Into<Rc<ExtensionDeclaration>>) {
        self.bind(env, ident, ItemKind::Extension(added.into(), ExtensionPosition::First));
    }

    pub fn add_module(&mut self, env: &mut Environment, ident: Ident, module: impl Into<Rc<ModuleDeclaration>>) {
        self.bind(env, ident, ItemKind::Module(module.into(), Recursion::Not));
    }

    pub fn add_item(&mut self, env: &mut Environment, item: &SignatureItem) {
        self.bind(env, item.ident, item.kind.clone());
    }

    pub fn add_items(&mut self, env: &mut Environment, items: &[SignatureItem]) {
        for item in items {
            self.add_item(env, item);
        }
    }

    /// Adds the items under new identities, and returns them so renamed.
    pub fn enter_signature(
        &mut self,
        env: &mut Environment,
        scope: Level,
        items: &[SignatureItem],
    ) -> Vec<SignatureItem> {
        let items = self.substitute_items(&Substitution::default(), Rescope::To(scope), items);
        self.add_items(env, &items);
        items
    }
}
