//! Other compilation units as modules: their identities, their types, and why one cannot be had.

use super::units::unreadable;
use super::*;
use crate::syntax::{Staging, TokenKind};
use crate::types::compiled::{CompiledError, read_signature};
use crate::types::finder::{Finder, Origin, Unit, UnitId};

#[derive(Default)]
pub(super) struct Imports {
    idents: FxHashMap<UnitId, Ident>,
    units: FxHashMap<Ident, Rc<Unit>>,
    /// What a bare module name means in a unit.
    found: FxHashMap<(UnitId, Name), Option<Path>>,
    /// The units that a `.cmi` file names, and that are not installed.
    absent: FxHashMap<Name, Ident>,
    compiled: FxHashSet<UnitId>,
    staged_sources: FxHashMap<UnitId, bool>,
    /// Why a unit could not be read, by its name.
    failures: FxHashMap<Name, Failure>,
}

impl Imports {
    pub fn unit(&self, ident: Ident) -> Option<&Rc<Unit>> {
        self.units.get(&ident)
    }
}

#[derive(Clone)]
struct Failure {
    error: Diagnostic,
    is_cycle: bool,
}

fn holds(text: &[u8], word: &str) -> bool {
    memchr::memmem::find(text, word.as_bytes()).is_some()
}

/// The paths whose items a file may make its own: what it includes, applies, opens or uses as a module type.
fn copied_modules(scan: &Scan) -> Vec<Vec<Name>> {
    use TokenKind::*;
    let tokens = scan.tokens();
    let kind = |index: usize| tokens.get(index).map_or(EndOfFile, |token| token.kind);
    let name =
        |index: usize| Name::from(std::string::String::from_utf8_lossy(&scan.file().text[tokens[index].range()]));
    let (mut paths, mut in_modules, mut at) = (Vec::new(), false, 0);
    while at < tokens.len() {
        match kind(at) {
            Module | Include | Functor | Open => in_modules = true,
            Let | Val | External | Exception | Class | In => in_modules = false,
            Type if at == 0 || !matches!(kind(at - 1), Module | With | And) => in_modules = false,
            Uppercase if in_modules && !matches!(kind(at - 1), Module | Type) => {
                let is_bound = kind(at - 1) == Equal && at >= 3 && kind(at - 3) == Module;
                let mut path = vec![name(at)];
                while kind(at + 1) == Dot && kind(at + 2) == Uppercase {
                    at += 2;
                    path.push(name(at));
                }
                let is_alias = is_bound && kind(at + 1) != LeftParenthesis;
                if !is_alias && kind(at + 1) != Dot {
                    paths.push(path);
                }
            }
            _ => {}
        }
        at += 1;
    }
    paths
}

/// The unit that a path starts with, and those of its library that follow, as in `Lib.Util`.
fn units_on_path(finder: &dyn Finder, from: UnitId, path: &[Name]) -> Vec<Rc<Unit>> {
    let Some(head) = finder.find(from, &path[0]) else { return Vec::new() };
    let member = path.get(1).and_then(|name| finder.find_compiled(head.id, &format!("{}__{name}", head.compiled_name)));
    [head].into_iter().chain(member).collect()
}

impl Checker {
    pub fn unit_ident(&mut self, unit: UnitId) -> Ident {
        if let Some(ident) = self.modules.units.imports.idents.get(&unit) {
            return *ident;
        }
        let found = self.finder().unit(unit);
        let ident = self.store.unit_ident(found.name.clone());
        self.modules.units.imports.idents.insert(unit, ident);
        self.modules.units.imports.units.insert(ident, found);
        ident
    }

    pub fn unit_of(&self, ident: Ident) -> Option<UnitId> {
        Some(self.modules.units.imports.units.get(&ident)?.id)
    }

    /// Whether a unit's signature was read from its `.cmi`.
    pub fn is_compiled(&self, unit: UnitId) -> bool {
        self.modules.units.imports.compiled.contains(&unit)
    }

    /// The unit that a bare name means, when nothing in the file binds it.
    pub fn find_unit(&mut self, env: &Environment, name: &str) -> Option<Path> {
        let key = (env.unit()?, Name::from(name));
        if let Some(found) = self.modules.units.imports.found.get(&key) {
            return found.clone();
        }
        let finder = self.finder();
        let found = match finder.find(key.0, name) {
            Some(unit) if self.is_root_without_interface(unit.id) => {
                let mut chain = vec![unit.id];
                chain.extend(self.modules.units.loading.iter().map(|(loading, _)| *loading).chain([key.0]));
                chain.dedup();
                let error = self.cycle_error(&chain);
                self.modules.units.imports.failures.insert(key.1.clone(), Failure { error, is_cycle: true });
                None
            }
            Some(unit) => Some(self.unit_ident(unit.id).into()),
            None if name == "Expr" => {
                finder.standard("Maco").map(|maco| Path::from(self.unit_ident(maco.id)).dot(name))
            }
            None => None,
        };
        self.modules.units.imports.found.insert(key, found.clone());
        found
    }

    /// Every other file that is read is one that the root depends on, so none may depend on the root's `.ml`.
    fn is_root_without_interface(&self, unit: UnitId) -> bool {
        self.modules.units.root == Some(unit) && matches!(self.finder().interface(unit), Ok(None))
    }

    fn cycle_error(&self, chain: &[UnitId]) -> Diagnostic {
        let names: Vec<String> =
            chain.iter().chain(chain.first()).map(|unit| self.finder().unit(*unit).name.to_string()).collect();
        Diagnostic::error(Span::NONE, format!("These modules import each other in a cycle: {}", names.join(" -> ")))
    }

    pub(super) fn refuse_cycle(&self, file: (UnitId, bool)) -> CheckResult<()> {
        let loading = &self.modules.units.loading;
        let Some(start) = loading.iter().position(|each| *each == file) else { return Ok(()) };
        Err(self.cycle_error(&loading[start..].iter().map(|(unit, _)| *unit).collect::<Vec<_>>()))
    }

    /// Decides about a module that is not found or cannot be read. In run-time code that is left to the compiler, it
    /// is a module of which nothing is known.
    pub fn missing_unit(&mut self, env: &Environment, name: &str, mut error: Diagnostic) -> CheckResult<()> {
        let failure = self.modules.units.imports.failures.get(name).cloned();
        if failure.as_ref().is_some_and(|failure| failure.is_cycle) {
            self.insist_on_error();
        } else if self.modules.context.strictness != Strictness::Everything && self.phase >= 0 {
            return Ok(());
        }
        let Some(Failure { error: cause, .. }) = failure else {
            error.hints.extend(env.unit().and_then(|unit| self.finder().explain_missing(unit, name)));
            return Err(error);
        };
        Err(match cause.span.is_none() {
            true => Diagnostic { span: error.span, ..cause },
            false => cause.note(error.span, format!("{name} is imported here")),
        })
    }

    pub fn unit_module_type(&mut self, ident: Ident) -> Option<ModuleType> {
        let unit = self.modules.units.imports.units.get(&ident)?.clone();
        match self.unit_signature(&unit) {
            Ok(signature) => signature.map(ModuleType::Signature),
            Err(error) => {
                let is_cycle = self.modules.units.loading.iter().any(|(loading, _)| *loading == unit.id);
                self.modules.units.imports.failures.insert(unit.name.clone(), Failure { error, is_cycle });
                None
            }
        }
    }

    fn unit_signature(&mut self, unit: &Unit) -> CheckResult<Option<Signature>> {
        if let Some(members) = self.finder().aliases(unit.id) {
            let alias = |member: &Rc<Unit>| {
                let declaration =
                    ModuleDeclaration::new(ModuleType::Alias(self.unit_ident(member.id).into()), Site::NONE);
                module_item(self.store.local_ident(member.name.clone()), declaration, Recursion::Not)
            };
            return Ok(Some(Signature::new(members.iter().map(alias).collect())));
        }
        let mut is_too_new = false;
        let from = self.compiled_source(unit);
        if let Some(compiled) = self.finder().compiled_interface(from).map_err(unreadable)?
            && !(unit.origin == Origin::Installed && (holds(&compiled.bytes, "Maco_") || self.has_staged_source(unit)))
        {
            match read_signature(&compiled.bytes, move |checker, name| checker.compiled_unit_ident(from, name)) {
                Ok(signature) => {
                    self.modules.units.imports.compiled.insert(unit.id);
                    return Ok(Some(self.joined_to_embedded(unit, signature)));
                }
                Err(CompiledError::UnknownVersion) => is_too_new = true,
                Err(CompiledError::Damaged(reason)) => {
                    return Err(Diagnostic::error(Span::NONE, format!("{} cannot be read: {reason}", compiled.path)));
                }
            }
        }
        if let Some(interface) = self.interface(unit.id)? {
            return Ok(Some(interface.signature.clone()));
        }
        match self.outline_implementation(unit.id)? {
            None if is_too_new => {
                let message = format!(
                    "{} was compiled by a version of OCaml that maco cannot read, and its source is not installed",
                    unit.name
                );
                Err(Diagnostic::error(Span::NONE, message))
            }
            checked => Ok(checked.map(|checked| checked.signature.clone())),
        }
    }

    /// Whether an installed unit may have macros, which only its source lists. They may be those of a module or a
    /// module type that it takes from another unit.
    fn has_staged_source(&mut self, unit: &Unit) -> bool {
        if unit.origin != Origin::Installed {
            return false;
        }
        if let Some(known) = self.modules.units.imports.staged_sources.get(&unit.id) {
            return *known;
        }
        self.modules.units.imports.staged_sources.insert(unit.id, false);
        let finder = self.finder();
        let interface = finder.interface(unit.id).ok().flatten();
        let Some(source) = interface.or_else(|| finder.implementation(unit.id).ok().flatten()) else { return false };
        if !["macro", "static", "module", "include"].iter().any(|word| holds(&source.text, word)) {
            return false;
        }
        let scan = crate::syntax::scan(&source);
        let mut suppliers = copied_modules(&scan).into_iter().flat_map(|path| units_on_path(&*finder, unit.id, &path));
        // An expansion is checked against expanded sources, and a compressed `.cmi` does not show its closures.
        let is_expanded = self.repairs.is_some() && holds(&source.text, "Maco_");
        let answer = is_expanded
            || scan.staging() == Staging::Staged
            || suppliers.any(|supplier| self.has_staged_source(&supplier));
        self.modules.units.imports.staged_sources.insert(unit.id, answer);
        answer
    }

    fn compiled_unit_ident(&mut self, from: UnitId, name: &str) -> Ident {
        match self.finder().find_compiled(from, name) {
            Some(unit) => self.unit_ident(unit.id),
            None => {
                *self.modules.units.imports.absent.entry(name.into()).or_insert_with(|| self.store.unit_ident(name))
            }
        }
    }
}
