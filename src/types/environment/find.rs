//! From a path to its declaration, and to its canonical form.

use super::Entry;
use super::members::TypeEntry;
use crate::types::*;
use std::rc::Rc;

/// A longer walk through aliases can only be a cycle.
const ALIAS_STEPS: u32 = 20_000;

macro_rules! finders {
    ($($function:ident: $namespace:ident, $variant:ident, $found:ty;)*) => {$(
        pub fn $function(&mut self, env: &Environment, path: &Path) -> Option<Rc<$found>> {
            match self.entry_at(env, Namespace::$namespace, path)? {
                Entry::$variant(found) => Some(found),
                _ => None,
            }
        }
    )*};
}

impl Checker {
    finders! {
        find_value: Value, Value, ValueDescription;
        find_extension: Constructor, Extension, ConstructorDescription;
        find_module_type: ModuleType, ModuleType, ModuleTypeDeclaration;
        find_class: Class, Class, ClassDeclaration;
        find_class_type: ClassType, ClassType, ClassTypeDeclaration;
    }

    /// The declaration is not strengthened.
    pub fn find_module(&mut self, env: &Environment, path: &Path) -> Option<Rc<ModuleDeclaration>> {
        Some(self.module_entry(env, path)?.declaration.clone())
    }

    pub fn find_type(&mut self, env: &Environment, path: &Path) -> Option<Rc<TypeDeclaration>> {
        match env.0.equations.get(path) {
            Some(declaration) => Some(declaration.clone()),
            None => Some(self.type_entry(env, path)?.declaration.clone()),
        }
    }

    fn type_entry(&mut self, env: &Environment, path: &Path) -> Option<Rc<TypeEntry>> {
        if let Path::Dot(owner, name) = path
            && self.store.is_inline_record_path(path)
            && !matches!(**owner, Path::Apply(..))
            && !self.store.is_inline_record_path(owner)
        {
            let constructors = self.constructors_of_type(env, owner);
            return TypeEntry::of_inline_record(constructors.iter().find(|found| found.name == *name)?);
        }
        let is_extension = matches!(path, Path::Dot(..)) && self.store.is_inline_record_path(path);
        match self.entry_at(env, if is_extension { Namespace::Constructor } else { Namespace::Type }, path)? {
            Entry::Type(entry) => Some(entry),
            Entry::Extension(constructor) => TypeEntry::of_inline_record(&constructor),
            _ => None,
        }
    }

    pub fn constructors_of_type(&mut self, env: &Environment, path: &Path) -> Rc<[Rc<ConstructorDescription>]> {
        self.type_entry(env, path).map(|entry| entry.constructors(&mut self.store).clone()).unwrap_or_default()
    }

    pub fn labels_of_type(&mut self, env: &Environment, path: &Path) -> Rc<[Rc<LabelDescription>]> {
        self.type_entry(env, path).map(|entry| entry.labels(&mut self.store).clone()).unwrap_or_default()
    }

    /// Expands aliases. A unit that the result names alone is not loaded.
    pub fn normalize_module_path(&mut self, env: &Environment, path: &Path) -> Path {
        self.expand_aliases(env, path, &mut { ALIAS_STEPS })
    }

    fn expand_aliases(&mut self, env: &Environment, path: &Path, steps: &mut u32) -> Path {
        let path = match path {
            Path::Ident(ident) if self.store.is_unit(*ident) => return path.clone(),
            Path::Ident(_) => path.clone(),
            Path::Dot(prefix, name) => {
                let expanded = self.expand_aliases(env, prefix, steps);
                if expanded == **prefix { path.clone() } else { expanded.dot(name.clone()) }
            }
            Path::Apply(functor, argument) => {
                self.expand_aliases(env, functor, steps).apply(&self.expand_aliases(env, argument, steps))
            }
        };
        match self.find_module(env, &path).as_ref().map(|module| &module.module_type) {
            Some(ModuleType::Alias(target)) if *steps > 0 => {
                *steps -= 1;
                self.expand_aliases(env, target, steps)
            }
            _ => path,
        }
    }

    /// Expands the aliases in the path of anything but a module.
    pub fn normalize_path_prefix(&mut self, env: &Environment, path: &Path) -> Path {
        let Path::Dot(prefix, name) = path else { return path.clone() };
        let prefix_is_module = matches!(**prefix, Path::Apply(..)) || self.store.is_inline_record_path(prefix);
        let expanded = if prefix_is_module || !self.store.is_inline_record_path(path) {
            self.normalize_module_path(env, prefix)
        } else {
            self.normalize_path_prefix(env, prefix)
        };
        if expanded == **prefix { path.clone() } else { expanded.dot(name.clone()) }
    }

    /// Also follows module types that merely name another.
    pub fn normalize_module_type_path(&mut self, env: &Environment, path: &Path) -> Path {
        let mut path = self.normalize_path_prefix(env, path);
        for _ in 0..ALIAS_STEPS {
            match self.find_module_type(env, &path).and_then(|found| found.definition.clone()) {
                Some(ModuleType::Named(next)) => path = self.normalize_path_prefix(env, &next),
                _ => break,
            }
        }
        path
    }

    /// Expands the name of a module type.
    pub fn scrape(&mut self, env: &Environment, module_type: &ModuleType) -> ModuleType {
        let mut module_type = module_type.clone();
        for _ in 0..ALIAS_STEPS {
            let ModuleType::Named(path) = &module_type else { break };
            let Some(next) = self.find_module_type(env, path).and_then(|found| found.definition.clone()) else { break };
            module_type = next;
        }
        module_type
    }

    pub fn is_standard_module(&mut self, env: &Environment, path: &Path) -> bool {
        let path = self.normalize_module_path(env, path);
        !path.has_application() && self.store.is_unit(path.head()) && self.is_standard_unit(path.head())
    }

    /// What is added to the phase of each value in the module. An alias carries the shift of its target itself.
    pub fn module_shift(&mut self, env: &Environment, path: &Path) -> Phase {
        let outer = match path {
            Path::Ident(ident) if self.store.is_unit(*ident) => return 0,
            Path::Ident(_) => 0,
            Path::Dot(prefix, _) | Path::Apply(prefix, _) => self.module_shift(env, prefix),
        };
        outer + self.module_entry(env, path).map_or(0, |module| module.declaration.shift)
    }
}
