//! Naming type variables, and finding the nodes that need `as 'a`: cycles, and open rows that occur twice.

use super::Printer;
use crate::syntax::source::Name;
use crate::types::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// Every node here is a `Store::proxy`.
#[derive(Default)]
pub(super) struct Variables {
    names: FxHashMap<Type, Name>,
    taken: FxHashSet<Name>,
    /// Names that the user wrote, which no invented name may take.
    reserved: FxHashSet<Name>,
    invented: usize,
    /// Unlike the other names, these last for a whole signature.
    weak: FxHashMap<Type, Name>,
    visits: FxHashMap<Type, u8>,
    open_rows: TypeSet,
    aliased: TypeSet,
    /// The aliases whose definition has been printed.
    defined: TypeSet,
}

impl Variables {
    pub fn reset(&mut self) {
        *self = Variables { weak: std::mem::take(&mut self.weak), ..Variables::default() };
    }

    pub fn forget_aliases(&mut self) {
        self.visits.clear();
        self.open_rows.clear();
        self.aliased.clear();
        self.defined.clear();
    }

    pub fn alias(&mut self, proxy: Type) {
        self.aliased.insert(proxy);
    }

    pub fn is_aliased(&self, proxy: Type) -> bool {
        self.aliased.contains(&proxy)
    }

    pub fn is_defined(&self, proxy: Type) -> bool {
        self.defined.contains(&proxy)
    }

    /// From now on the node prints as its name.
    pub fn define(&mut self, proxy: Type) {
        self.defined.insert(proxy);
    }

    /// Makes every further occurrence of an open row an alias. Gives false if it was seen before.
    pub fn see_open_row(&mut self, proxy: Type) -> bool {
        self.open_rows.insert(proxy)
    }

    pub fn share_name(&mut self, variable: Type, named: Type) {
        if let Some(name) = self.names.get(&named).cloned() {
            self.names.insert(variable, name);
        }
    }

    /// Frees the name of a variable whose binder has ended.
    pub fn release(&mut self, variable: Type) {
        if let Some(name) = self.names.remove(&variable) {
            self.taken.remove(&name);
        }
        self.defined.remove(&variable);
    }

    fn invent(&mut self) -> Name {
        loop {
            let (round, letter) = (self.invented / 26, char::from(b'a' + (self.invented % 26) as u8));
            self.invented += 1;
            let name = Name::from(if round == 0 { letter.to_string() } else { format!("{letter}{round}") });
            if !self.taken.contains(&name) && !self.reserved.contains(&name) {
                return name;
            }
        }
    }

    fn name(&mut self, proxy: Type, written: Option<&Name>) -> Name {
        if let Some(name) = self.names.get(&proxy) {
            return name.clone();
        }
        let name = match written {
            Some(written) if !self.taken.contains(written) => written.clone(),
            Some(written) => (0..)
                .map(|number| Name::from(format!("{written}{number}")))
                .find(|name| !self.taken.contains(name) && !self.reserved.contains(name))
                .unwrap_or_default(),
            None => self.invent(),
        };
        self.taken.insert(name.clone());
        self.names.insert(proxy, name.clone());
        name
    }
}

enum Step {
    Enter(Type),
    Leave(Type),
}

impl Printer<'_> {
    pub(super) fn is_weak(&self, proxy: Type) -> bool {
        self.shows_weak && self.store().is_variable(proxy) && !self.store().is_generic(proxy)
    }

    /// With its quote.
    pub(super) fn variable(&mut self, proxy: Type) -> String {
        let written = self.checker.store.variable_name(proxy).filter(|name| *name != "_");
        let name = if self.is_weak(proxy) && !self.variables.names.contains_key(&proxy) {
            let number = self.variables.weak.len() + 1;
            self.variables.weak.entry(proxy).or_insert_with(|| format!("_weak{number}").into()).clone()
        } else {
            self.variables.name(proxy, written)
        };
        // Without the space, `'a'` would be a character.
        if name.chars().nth(1) == Some('\'') { format!("' {name}") } else { format!("'{name}") }
    }

    /// Gives a name that is never weak.
    pub(super) fn name_parameter(&mut self, proxy: Type) {
        let written = self.checker.store.variable_name(proxy).filter(|name| *name != "_");
        self.variables.name(proxy, written);
    }

    pub(super) fn reserve_names(&mut self, types: &[Type]) {
        let store = &self.checker.store;
        store.walk(types, |ty| {
            self.variables.reserved.extend(store.variable_name(ty).cloned());
            true
        });
    }

    /// Must see every type before it is printed.
    pub(super) fn prepare(&mut self, types: &[Type]) {
        self.reserve_names(types);
        let mut ancestors = TypeSet::default();
        let mut pending: Vec<Step> = types.iter().rev().map(|ty| Step::Enter(*ty)).collect();
        while let Some(step) = pending.pop() {
            match step {
                Step::Leave(proxy) => drop(ancestors.remove(&proxy)),
                Step::Enter(ty) if self.enters(ty, &ancestors) => {
                    let proxy = self.store().proxy(ty);
                    if ancestors.insert(proxy) {
                        pending.push(Step::Leave(proxy));
                    }
                    pending.extend(self.shown_children(ty).into_iter().rev().map(Step::Enter));
                }
                Step::Enter(_) => {}
            }
        }
    }

    /// Notes one occurrence, and tells whether to look below it.
    fn enters(&mut self, ty: Type, ancestors: &TypeSet) -> bool {
        let (ty, proxy) = (self.store().repr(ty), self.store().proxy(ty));
        match self.checker.store.kind(ty) {
            TypeKind::Variable(_) | TypeKind::Universal(_) => return false,
            TypeKind::Poly(_, variables) => {
                // A row that is quantified must be named.
                let variables: Vec<Type> = variables.iter().map(|variable| self.store().repr(*variable)).collect();
                self.variables.aliased.extend(variables);
            }
            _ if ancestors.contains(&proxy) || (proxy != ty && !self.variables.see_open_row(proxy)) => {
                self.variables.alias(proxy);
                return false;
            }
            _ if self.is_weak(proxy) => self.variables.alias(proxy),
            _ => {}
        }
        // A second visit finds the open rows that sharing repeats; a third would find nothing new.
        let visits = self.variables.visits.entry(ty).or_default();
        *visits = visits.saturating_add(1);
        *visits <= 2 || ancestors.contains(&proxy)
    }

    fn shown_children(&self, ty: Type) -> Vec<Type> {
        let store = self.store();
        match store.kind(ty) {
            TypeKind::Object(..) | TypeKind::Field(..) => match self.class_abbreviation(ty) {
                Some(name) => name.arguments[1..].to_vec(),
                None => self.public_methods(ty).iter().map(|field| field.method_type).collect(),
            },
            TypeKind::Variant(row) => {
                let row = store.row(row);
                match self.row_abbreviation(&row) {
                    Some(name) => name.arguments.clone(),
                    None => row.fields.iter().flat_map(|(_, field)| field.types()).copied().collect(),
                }
            }
            _ => store.children(ty),
        }
    }
}
