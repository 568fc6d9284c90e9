//! Identities of what is bound, and paths to the components of modules.

use super::{Level, Store};
use crate::syntax::source::Name;
use std::rc::Rc;

/// The identity of one binding. The `Store` holds its name, scope and origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ident(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IdentOrigin {
    Local,
    Predefined,
    /// A compilation unit.
    Unit,
}

#[derive(Clone, Debug)]
pub(super) struct IdentEntry {
    pub name: Name,
    /// No type of a lower level may mention this identity.
    pub scope: Level,
    pub origin: IdentOrigin,
}

/// The type of an inline record is named by its constructor: `Dot(type, "C")`, or an extension's own path.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Path {
    Ident(Ident),
    Dot(Rc<Path>, Name),
    Apply(Rc<Path>, Rc<Path>),
}

impl From<Ident> for Path {
    fn from(ident: Ident) -> Path {
        Path::Ident(ident)
    }
}

impl Path {
    pub fn dot(&self, name: impl Into<Name>) -> Path {
        Path::Dot(Rc::new(self.clone()), name.into())
    }

    pub fn apply(&self, argument: &Path) -> Path {
        Path::Apply(Rc::new(self.clone()), Rc::new(argument.clone()))
    }

    pub fn is(&self, ident: Ident) -> bool {
        matches!(self, Path::Ident(own) if *own == ident)
    }

    pub fn as_ident(&self) -> Option<Ident> {
        match self {
            Path::Ident(ident) => Some(*ident),
            _ => None,
        }
    }

    /// The leftmost identity.
    pub fn head(&self) -> Ident {
        match self {
            Path::Ident(ident) => *ident,
            Path::Dot(prefix, _) | Path::Apply(prefix, _) => prefix.head(),
        }
    }

    /// The first identity, those in functor arguments included, that passes the test.
    pub fn find_ident(&self, test: &impl Fn(Ident) -> bool) -> Option<Ident> {
        match self {
            Path::Ident(ident) => test(*ident).then_some(*ident),
            Path::Dot(prefix, _) => prefix.find_ident(test),
            Path::Apply(functor, argument) => functor.find_ident(test).or_else(|| argument.find_ident(test)),
        }
    }

    pub fn mentions(&self, idents: &[Ident]) -> Option<Ident> {
        self.find_ident(&|ident| idents.contains(&ident))
    }

    pub fn has_application(&self) -> bool {
        match self {
            Path::Ident(_) => false,
            Path::Dot(prefix, _) => prefix.has_application(),
            Path::Apply(..) => true,
        }
    }
}

impl Store {
    fn add_ident(&mut self, name: Name, scope: Level, origin: IdentOrigin) -> Ident {
        self.budget.count_nodes(super::budget::NODES_IN_A_NAME);
        self.idents.push(IdentEntry { name, scope, origin });
        Ident(self.idents.len() as u32 - 1)
    }

    /// A type, module, module type or class that types below level `scope` may not mention.
    pub fn scoped_ident(&mut self, name: impl Into<Name>, scope: Level) -> Ident {
        self.add_ident(name.into(), scope, IdentOrigin::Local)
    }

    /// A value, or anything else that no type outside its signature mentions.
    pub fn local_ident(&mut self, name: impl Into<Name>) -> Ident {
        self.scoped_ident(name, super::GENERIC_LEVEL)
    }

    pub fn unit_ident(&mut self, name: impl Into<Name>) -> Ident {
        self.add_ident(name.into(), super::LOWEST_LEVEL, IdentOrigin::Unit)
    }

    pub(super) fn predefined_ident(&mut self, name: &'static str) -> Ident {
        self.add_ident(Name::new_static(name), super::LOWEST_LEVEL, IdentOrigin::Predefined)
    }

    /// A new identity with the same name.
    pub fn renamed_ident(&mut self, ident: Ident, scope: Level) -> Ident {
        self.scoped_ident(self.name(ident).clone(), scope)
    }

    pub fn name(&self, ident: Ident) -> &Name {
        &self.idents[ident.0 as usize].name
    }

    pub fn ident_scope(&self, ident: Ident) -> Level {
        self.idents[ident.0 as usize].scope
    }

    pub fn set_ident_scope(&mut self, ident: Ident, scope: Level) {
        self.idents[ident.0 as usize].scope = scope;
    }

    pub fn origin(&self, ident: Ident) -> IdentOrigin {
        self.idents[ident.0 as usize].origin
    }

    pub fn is_unit(&self, ident: Ident) -> bool {
        self.origin(ident) == IdentOrigin::Unit
    }

    pub fn path_scope(&self, path: &Path) -> Level {
        match path {
            Path::Ident(ident) => self.ident_scope(*ident),
            Path::Dot(prefix, _) => self.path_scope(prefix),
            Path::Apply(functor, argument) => self.path_scope(functor).max(self.path_scope(argument)),
        }
    }

    pub fn last_name<'a>(&'a self, path: &'a Path) -> &'a Name {
        match path {
            Path::Ident(ident) => self.name(*ident),
            Path::Dot(_, name) => name,
            Path::Apply(_, argument) => self.last_name(argument),
        }
    }

    /// The path in full, whatever is in scope.
    pub fn path_text(&self, path: &Path) -> String {
        match path {
            Path::Ident(ident) => self.name(*ident).to_string(),
            Path::Dot(prefix, name) => format!("{}.{name}", self.path_text(prefix)),
            Path::Apply(functor, argument) => format!("{}({})", self.path_text(functor), self.path_text(argument)),
        }
    }

    /// Whether a type's path names an inline record.
    pub fn is_inline_record_path(&self, path: &Path) -> bool {
        let name = self.last_name(path);
        name.starts_with(char::is_uppercase) || matches!(name.as_str(), "::" | "[]" | "()" | "true" | "false")
    }
}
