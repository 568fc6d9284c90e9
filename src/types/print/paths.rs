//! Spelling a path so that it reads well and means the right thing.

use super::Printer;
use crate::syntax::ast::{LongName, Name, Span};
use crate::types::*;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Identities that share a name. All but the first are printed with a number, as in `t/2`.
#[derive(Default)]
pub(super) struct Homonyms {
    by_name: FxHashMap<(Namespace, Name), Vec<Path>>,
    /// Each numbered name that was printed.
    numbered: Vec<(Namespace, Ident, String)>,
    ignored: Option<Ident>,
}

impl Homonyms {
    /// This identity keeps its bare name, whatever the environment holds.
    pub fn ignore(&mut self, ident: Ident) {
        self.ignored = Some(ident);
    }
}

impl Printer<'_> {
    pub(super) fn path(&mut self, namespace: Namespace, path: &Path) -> String {
        self.spelling(namespace, path).to_string()
    }

    fn spelling(&mut self, namespace: Namespace, path: &Path) -> LongName {
        match path {
            Path::Ident(ident) if self.store().is_unit(*ident) => self.unit_spelling(*ident),
            Path::Ident(predefined::BOX) => LongName::from_dotted("Maco.Box.t"),
            Path::Ident(ident) => LongName::Simple(self.ident_spelling(namespace, *ident)),
            Path::Dot(prefix, name) => {
                let bare = LongName::Simple(name.clone());
                if prefix.as_ident().is_some_and(|ident| self.store().is_unit(ident))
                    && self.means(namespace, &bare, path)
                {
                    return bare;
                }
                let in_type = namespace == Namespace::Type
                    && !matches!(**prefix, Path::Apply(..))
                    && !self.store().is_inline_record_path(prefix);
                self.spelling(if in_type { Namespace::Type } else { Namespace::Module }, prefix).dot(name.clone())
            }
            Path::Apply(functor, argument) => {
                let functor = self.spelling(Namespace::Module, functor);
                LongName::Apply(Rc::new(functor), Rc::new(self.spelling(Namespace::Module, argument)))
            }
        }
    }

    fn means(&mut self, namespace: Namespace, name: &LongName, path: &Path) -> bool {
        let Some(found) = self.checker.resolve_name(&self.env, namespace, name) else { return false };
        let normalize = if namespace == Namespace::Module {
            Checker::normalize_module_path
        } else {
            Checker::normalize_path_prefix
        };
        found == *path || normalize(self.checker, &self.env, &found) == normalize(self.checker, &self.env, path)
    }

    /// The unit `Library__Module` is known to its users as `Module` or `Library.Module`.
    fn unit_spelling(&mut self, unit: Ident) -> LongName {
        let name = self.store().name(unit).clone();
        let mut candidates = Vec::new();
        match name.split_once("__") {
            Some((library, module)) if module.starts_with(|first: char| first.is_ascii_alphabetic()) => {
                let module = Name::from(module[..1].to_ascii_uppercase() + &module[1..]);
                candidates.push(LongName::Simple(module.clone()));
                candidates.push(LongName::Simple(library.into()).dot(module));
            }
            Some((library, "")) => return LongName::Simple(library.into()),
            _ if self.checker.is_standard_unit(unit) => {
                candidates.push(LongName::Simple(name.clone()));
                candidates.push(LongName::Simple("Stdlib".into()).dot(name.clone()));
            }
            _ => {}
        }
        let found = candidates.into_iter().find(|candidate| self.means(Namespace::Module, candidate, &unit.into()));
        found.unwrap_or(LongName::Simple(name))
    }

    fn ident_spelling(&mut self, namespace: Namespace, ident: Ident) -> Name {
        let name = self.store().name(ident).clone();
        let visible = self.checker.resolve_name(&self.env, namespace, &LongName::Simple(name.clone()));
        let path = Path::from(ident);
        if visible.as_ref() == Some(&path) || self.homonyms.ignored == Some(ident) {
            return name;
        }
        // A hidden type may well be what the visible one abbreviates.
        if namespace == Namespace::Type && visible.as_ref().is_some_and(|visible| self.merely_renames(visible, &path)) {
            return name;
        }
        let others = self.homonyms.by_name.entry((namespace, name.clone())).or_default();
        let position = others.iter().position(|other| *other == path).unwrap_or_else(|| {
            others.push(path);
            others.len() - 1
        });
        let number = position + 1 + usize::from(visible.is_some());
        if number == 1 {
            return name;
        }
        let numbered = format!("{name}/{number}");
        if !self.homonyms.numbered.iter().any(|(_, known, _)| *known == ident) {
            self.homonyms.numbered.push((namespace, ident, numbered.clone()));
        }
        numbered.into()
    }

    /// Whether the first type is declared as `type ('a, 'b) first = ('a, 'b) second`.
    fn merely_renames(&mut self, first: &Path, second: &Path) -> bool {
        let Some(declaration) = self.checker.find_type(&self.env, first) else { return false };
        let store = self.store();
        matches!(store.public_manifest(&declaration).map(|body| store.kind(body)), Some(TypeKind::Constructor(path, arguments))
            if path == second && arguments.iter().map(|ty| store.repr(*ty)).eq(declaration.parameters.iter().map(|ty| store.repr(*ty))))
    }

    /// Where each numbered name was defined.
    pub(super) fn homonym_notes(&mut self) -> Vec<(Span, String)> {
        let mut notes = Vec::new();
        for (namespace, ident, name) in std::mem::take(&mut self.homonyms.numbered) {
            let path = Path::from(ident);
            let span = match namespace {
                Namespace::Type => self.checker.find_type(&self.env, &path).map(|found| found.site.span),
                Namespace::Module => self.checker.find_module(&self.env, &path).map(|found| found.site.span),
                Namespace::ModuleType => self.checker.find_module_type(&self.env, &path).map(|found| found.site.span),
                _ => None,
            };
            let message = format!("{name} is this definition, which a later one of the same name hides");
            notes.extend(span.filter(|span| *span != Span::NONE).map(|span| (span, message)));
        }
        notes
    }
}
