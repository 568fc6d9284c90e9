//! The binders of generated code, and which of them must change their names.
//!
//! A binder keeps its name until a use inside its scope turns out to mean something else by that name.

use crate::code::Key;
use crate::syntax::ast::Name;
use crate::types::Namespace;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Bound {
    pub name: Name,
    pub namespace: Namespace,
    key: Option<Key>,
    /// It names a member of a module or an object, so it cannot change.
    pub is_fixed: bool,
    pub must_change: bool,
    pub uses: u32,
}

#[derive(Default)]
pub struct Scope {
    /// Every binder met, in order.
    pub binders: Vec<Bound>,
    open: Vec<usize>,
    by_key: FxHashMap<Key, Vec<usize>>,
    /// The binders in scope that still have this name.
    by_name: FxHashMap<(Namespace, Name), Vec<usize>>,
    /// The first names of what the code does not bind.
    free: FxHashSet<Name>,
}

impl Scope {
    pub fn bind(&mut self, key: Option<Key>, namespace: Namespace, name: &Name, is_fixed: bool) -> usize {
        let index = self.binders.len();
        self.binders.push(Bound { name: name.clone(), namespace, key, is_fixed, must_change: false, uses: 0 });
        self.open.push(index);
        self.by_name.entry((namespace, name.clone())).or_default().push(index);
        if let Some(key) = key {
            self.by_key.entry(key).or_default().push(index);
        }
        index
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// Ends the scope of the binders since `depth`.
    pub fn close(&mut self, depth: usize) {
        for index in self.open.drain(depth..).rev() {
            let bound = &self.binders[index];
            if let Some(holders) = self.by_name.get_mut(&(bound.namespace, bound.name.clone())) {
                holders.pop_if(|last| *last == index);
            }
            bound.key.and_then(|key| self.by_key.get_mut(&key)?.pop());
        }
    }

    pub fn find(&self, key: Key) -> Option<usize> {
        self.by_key.get(&key)?.last().copied()
    }

    pub fn has_fixed(&self, namespace: Namespace, name: &Name) -> bool {
        let holders = self.by_name.get(&(namespace, name.clone()));
        holders.is_some_and(|holders| holders.iter().any(|index| self.binders[*index].is_fixed))
    }

    /// Takes a name from the binders after `first` that have it, and says whether one of them cannot give it up.
    fn uncover(&mut self, namespace: Namespace, name: &Name, first: usize) -> bool {
        let Some(holders) = self.by_name.get_mut(&(namespace, name.clone())) else { return false };
        let mut later = holders.split_off(holders.partition_point(|index| *index < first));
        later.retain(|index| {
            let bound = &mut self.binders[*index];
            bound.must_change = !bound.is_fixed;
            bound.is_fixed
        });
        holders.extend(&later);
        !later.is_empty()
    }

    /// Notes a use of a binder. `is_covered` says that names which are not listed may hide it.
    pub fn use_bound(&mut self, index: usize, is_covered: bool) {
        self.binders[index].uses += 1;
        let Bound { namespace, name, must_change, is_fixed, .. } = &self.binders[index];
        let (namespace, name, is_fixed) = (*namespace, name.clone(), *is_fixed);
        if !must_change && (self.uncover(namespace, &name, index + 1) || is_covered) && !is_fixed {
            self.binders[index].must_change = true;
        }
    }

    pub fn use_free(&mut self, namespace: Namespace, name: &Name) {
        self.uncover(namespace, name, 0);
        self.free.insert(name.clone());
    }

    /// Notes a name that is left as it was written, whatever it means.
    pub fn use_written(&mut self, namespace: Namespace, name: &Name) {
        self.free.insert(name.clone());
        if let Some(index) = self.by_name.get(&(namespace, name.clone())).and_then(|holders| holders.last()) {
            self.binders[*index].uses += 1;
        }
    }

    /// The name of each binder. Those that change get one that nothing else in the code has.
    pub fn final_names(&self) -> Vec<Name> {
        let mut taken: FxHashSet<Name> =
            self.binders.iter().map(|bound| &bound.name).chain(&self.free).cloned().collect();
        let written = taken.clone();
        let mut counts: FxHashMap<Name, u32> = FxHashMap::default();
        let name = |bound: &Bound| {
            let is_word = bound.name.chars().all(|each| each.is_alphanumeric() || "_'".contains(each))
                && !matches!(bound.name.as_str(), "mod" | "land" | "lor" | "lxor" | "lsl" | "lsr" | "asr" | "or");
            let mut base = if is_word { bound.name.clone() } else { "operator".into() };
            let is_unused = bound.uses == 0 && bound.namespace == Namespace::Value && !bound.is_fixed;
            if is_unused && !base.starts_with('_') {
                base = format!("_{base}").into();
                if !written.contains(&base) && is_word {
                    return base;
                }
            } else if !bound.must_change {
                return bound.name.clone();
            }
            let count = counts.entry(base.clone()).or_default();
            loop {
                *count += 1;
                let name = Name::from(format!("{base}_{count}"));
                if taken.insert(name.clone()) {
                    return name;
                }
            }
        };
        self.binders.iter().map(name).collect()
    }
}
