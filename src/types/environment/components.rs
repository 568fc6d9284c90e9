//! The members of a module as seen from outside it. Each is rewritten to use full paths when first asked for.

use super::{Entry, member_names};
use crate::syntax::source::Name;
use crate::types::*;
use rustc_hash::FxHashMap;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

pub(super) struct ModuleEntry {
    pub path: Path,
    pub declaration: Rc<ModuleDeclaration>,
    shape: OnceCell<Shape>,
    /// Stops a cycle of aliases.
    expanding: Cell<bool>,
}

/// What a module is, once names and aliases are expanded. An alias shares the shape of its target.
#[derive(Clone)]
pub(super) enum Shape {
    Structure(Rc<Components>),
    Functor(Rc<Applications>),
    Abstract,
    Unknown,
}

pub(super) struct Applications {
    pub functor: Rc<FunctorType>,
    results: RefCell<FxHashMap<Path, Rc<ModuleEntry>>>,
}

/// An item's index, and which of its constructors or fields is meant.
pub(super) type Place = (usize, usize);

pub(super) struct Components {
    pub path: Path,
    pub incomplete: bool,
    items: Rc<[SignatureItem]>,
    prefixing: Substitution,
    entries: Vec<OnceCell<Entry>>,
    by_name: FxHashMap<(Namespace, Name), usize>,
    /// Constructors and fields, earliest first.
    members: OnceCell<FxHashMap<(Namespace, Name), Vec<Place>>>,
}

impl ModuleEntry {
    pub fn new(path: Path, declaration: Rc<ModuleDeclaration>) -> Rc<ModuleEntry> {
        Rc::new(ModuleEntry { path, declaration, shape: OnceCell::new(), expanding: Cell::new(false) })
    }
}

impl Components {
    fn new(store: &Store, path: Path, items: Rc<[SignatureItem]>, incomplete: bool) -> Components {
        let prefix = Rc::new(path.clone());
        let mut prefixing = Substitution::default();
        let mut by_name = FxHashMap::with_capacity_and_hasher(items.len(), Default::default());
        for (index, item) in items.iter().enumerate() {
            let name = store.name(item.ident);
            prefixing.add_item(item, Path::Dot(prefix.clone(), name.clone()));
            let place = by_name.entry((item.kind.namespace(), name.clone())).or_insert(index);
            if item.visibility == Visibility::Exported {
                *place = index;
            }
        }
        let entries = vec![OnceCell::new(); items.len()];
        Components { path, incomplete, items, prefixing, entries, by_name, members: OnceCell::new() }
    }

    fn members(&self, store: &Store) -> &FxHashMap<(Namespace, Name), Vec<Place>> {
        self.members.get_or_init(|| {
            let mut members: FxHashMap<_, Vec<Place>> = FxHashMap::default();
            for (index, item) in self.items.iter().enumerate() {
                let (namespace, names) = match &item.kind {
                    ItemKind::Type(declaration, _) => member_names(declaration),
                    ItemKind::Extension(..) => (Namespace::Constructor, vec![store.name(item.ident)]),
                    _ => continue,
                };
                for (position, name) in names.into_iter().enumerate() {
                    members.entry((namespace, name.clone())).or_default().push((index, position));
                }
            }
            members
        })
    }

    pub fn names(&self, store: &Store, namespace: Namespace) -> Vec<Name> {
        let keys = self.by_name.keys().chain(self.members(store).keys());
        keys.filter(|(own, _)| *own == namespace).map(|(_, name)| name.clone()).collect()
    }
}

impl Checker {
    fn component_at(&mut self, components: &Components, index: usize) -> Entry {
        if let Some(entry) = components.entries[index].get() {
            return entry.clone();
        }
        let item = self.substitute_item(&components.prefixing, Rescope::Keep, &components.items[index]);
        let entry = self.entry_of_item(components.path.dot(self.store.name(item.ident).clone()), item.kind);
        components.entries[index].get_or_init(|| entry).clone()
    }

    /// In the namespace of constructors, this finds extensions only.
    pub(super) fn component(&mut self, components: &Components, namespace: Namespace, name: &Name) -> Option<Entry> {
        let index = *components.by_name.get(&(namespace, name.clone()))?;
        Some(self.component_at(components, index))
    }

    /// Adds the constructors or fields of that name, latest first.
    pub(super) fn push_members(
        &mut self,
        components: &Components,
        key: &(Namespace, Name),
        out: &mut Vec<(Entry, usize)>,
    ) {
        for (index, position) in components.members(&self.store).get(key).into_iter().flatten().rev() {
            out.push((self.component_at(components, *index), *position));
        }
    }

    pub(super) fn shape_of_module(&mut self, env: &Environment, module: &ModuleEntry) -> Shape {
        if let Some(shape) = module.shape.get() {
            return shape.clone();
        }
        let shape = match self.scrape(env, &module.declaration.module_type) {
            ModuleType::Signature(signature) => {
                let Some(items) = signature.items.force(self) else { return Shape::Unknown };
                Shape::Structure(Rc::new(Components::new(
                    &self.store,
                    module.path.clone(),
                    items,
                    signature.incomplete,
                )))
            }
            ModuleType::Functor(functor) => {
                Shape::Functor(Rc::new(Applications { functor, results: RefCell::default() }))
            }
            ModuleType::Alias(_) if module.expanding.replace(true) => Shape::Unknown,
            ModuleType::Alias(target) => {
                let shape = self.shape_at(env, &target);
                module.expanding.set(false);
                shape
            }
            ModuleType::Named(_) => Shape::Abstract,
            ModuleType::Unknown => Shape::Unknown,
        };
        // A failure may be due to this environment alone.
        if matches!(shape, Shape::Structure(_) | Shape::Functor(_)) {
            return module.shape.get_or_init(|| shape).clone();
        }
        shape
    }

    pub(super) fn shape_at(&mut self, env: &Environment, path: &Path) -> Shape {
        self.module_entry(env, path).map_or(Shape::Unknown, |module| self.shape_of_module(env, &module))
    }

    pub(super) fn components_at(&mut self, env: &Environment, path: &Path) -> Option<Rc<Components>> {
        match self.shape_at(env, path) {
            Shape::Structure(components) => Some(components),
            _ => None,
        }
    }

    pub(super) fn module_entry(&mut self, env: &Environment, path: &Path) -> Option<Rc<ModuleEntry>> {
        match path {
            Path::Ident(ident) if self.store.is_unit(*ident) => self.unit_entry(*ident),
            Path::Apply(functor, argument) => {
                let Shape::Functor(applications) = self.shape_at(env, functor) else { return None };
                Some(self.application_entry(&applications, path, argument))
            }
            _ => match self.entry_at(env, Namespace::Module, path)? {
                Entry::Module(module) => Some(module),
                _ => None,
            },
        }
    }

    fn unit_entry(&mut self, unit: Ident) -> Option<Rc<ModuleEntry>> {
        if let Some(entry) = self.shared_entries.units.get(&unit) {
            return Some(entry.clone());
        }
        let module_type = self.isolated(|checker| checker.unit_module_type(unit))?;
        let entry = ModuleEntry::new(unit.into(), Rc::new(ModuleDeclaration::new(module_type, Site::NONE)));
        Some(self.shared_entries.units.entry(unit).or_insert(entry).clone())
    }

    fn application_entry(&mut self, applications: &Applications, path: &Path, argument: &Path) -> Rc<ModuleEntry> {
        if let Some(entry) = applications.results.borrow().get(path) {
            return entry.clone();
        }
        let mut substitution = Substitution::default();
        if let FunctorParameter::Named(Some(parameter), _) = &applications.functor.parameter {
            substitution.add_module(*parameter, argument.clone());
        }
        let rescope = Rescope::To(self.store.path_scope(path));
        let result = self.substitute_module_type(&substitution, rescope, &applications.functor.result);
        let entry = ModuleEntry::new(path.clone(), Rc::new(ModuleDeclaration::new(result, Site::NONE)));
        applications.results.borrow_mut().insert(path.clone(), entry.clone());
        entry
    }

    pub(super) fn entry_at(&mut self, env: &Environment, namespace: Namespace, path: &Path) -> Option<Entry> {
        match path {
            Path::Ident(ident) => env.0.entries.get(ident).cloned(),
            Path::Dot(prefix, name) => {
                let components = self.components_at(env, prefix)?;
                self.component(&components, namespace, name)
            }
            Path::Apply(..) => None,
        }
    }
}
