//! From a module's name to its unit, and back.

use super::findlib::Package;
use super::units::{Home, Key, standard_compiled_name};
use super::workspace::Component;
use super::{Project, embedded, paths};
use crate::syntax::ast::{LongName, Name};
use crate::types::finder::{Finder, Origin, Prelude, Unit, UnitId};
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Something on a unit's search path.
#[derive(Clone)]
pub enum Library {
    Workspace(Rc<Component>),
    Installed(Rc<Package>),
    /// From `-I`.
    Folder(PathBuf),
}

fn bare_package(folder: &Path) -> Rc<Package> {
    Rc::new(Package { folder: folder.into(), requires: Vec::new() })
}

impl Project {
    pub(super) fn look_up(&self, from: UnitId, name: &str) -> Option<Rc<Unit>> {
        let entry = self.units.entry(from);
        let other = |unit: &Rc<Unit>| unit.id != from;
        let sibling = match self.home(&entry) {
            Home::Embedded(_) => return self.standard(name).filter(other),
            Home::Compiled(..) if entry.unit.is_standard() => return self.in_standard_library(name),
            Home::Memory => self.units.get(&Key::Memory(name.into())),
            Home::Folder(folder) => self.in_folder(folder, name, true),
            Home::Dune(component, path) => (0..path.len()).rev().find_map(|depth| {
                self.units.in_component(component, &[&path[..depth], &[name.into()]].concat()).filter(other)
            }),
            Home::Compiled(package, _) => {
                let own = entry.unit.compiled_name.as_str();
                let prefixes = std::iter::once(own).chain(own.rmatch_indices("__").map(|(end, _)| &own[..end]));
                let names = prefixes.map(|prefix| format!("{prefix}__{name}")).chain([name.to_string()]);
                let is_sibling = |unit: &Rc<Unit>| other(unit) && !unit.is_standard();
                names.into_iter().find_map(|name| self.units.compiled(package, &name, true).filter(is_sibling))
            }
        };
        sibling.filter(other).or_else(|| self.in_libraries(from, name)).or_else(|| self.in_standard_library(name))
    }

    pub(super) fn look_up_compiled(&self, from: UnitId, name: &str) -> Option<Rc<Unit>> {
        if name.starts_with("Stdlib__") || !embedded::is_inside_stdlib(name) && name != "Maco" {
            return self.in_standard_library(name);
        }
        let entry = self.units.entry(from);
        let own = match self.home(&entry) {
            Home::Compiled(package, _) => self.units.compiled(package, name, true),
            _ => None,
        };
        let known = || self.units.get(&Key::Compiled(name.into()));
        let private = || {
            self.libraries(from).iter().find_map(|library| match library {
                Library::Installed(package) => self.units.compiled(package, name, true),
                _ => None,
            })
        };
        let of_input = || self.find(self.input.get()?.unit, name).filter(|unit| !unit.is_standard());
        own.or_else(known).or_else(private).or_else(of_input).or_else(|| self.beside_standard_library(name))
    }

    fn in_standard_library(&self, name: &str) -> Option<Rc<Unit>> {
        match embedded::find(name).filter(|unit| !unit.internal) {
            Some(unit) => Some(self.units.embedded(unit)),
            None if name == "Expr" => None,
            None => self.in_toolchain(name).or_else(|| self.beside_standard_library(name)),
        }
    }

    pub(super) fn in_toolchain(&self, name: &str) -> Option<Rc<Unit>> {
        self.units.compiled(&bare_package(self.findlib.stdlib()?), &standard_compiled_name(name), false)
    }

    /// The compiler finds `Unix` and `Str` with no flag.
    fn beside_standard_library(&self, name: &str) -> Option<Rc<Unit>> {
        let stdlib = self.findlib.stdlib()?;
        let folders = [stdlib.to_path_buf(), stdlib.join("unix"), stdlib.join("str"), stdlib.join("dynlink")];
        folders.iter().find_map(|folder| self.units.compiled(&bare_package(folder), name, false))
    }

    /// In an installed folder the `.cmi` files come first, and only a file of that folder sees the sources.
    fn in_folder(&self, folder: &Path, name: &str, is_own: bool) -> Option<Rc<Unit>> {
        let compiled = self.units.compiled(&bare_package(folder), name, false).filter(|unit| !unit.is_standard());
        if !["ml", "mli"].iter().any(|extension| paths::module_file(folder, name, extension).is_some()) {
            return compiled;
        }
        // Sources of the standard library must not become second copies of its modules.
        if folder.join("camlinternalFormatBasics.mli").is_file() && self.in_standard_library(name).is_some() {
            return None;
        }
        let is_installed = folder.ancestors().take(3).any(|folder| folder.join("META").is_file())
            || (compiled.is_some() || !is_own) && self.findlib.stdlib().is_some_and(|root| folder.starts_with(root));
        if is_installed && (compiled.is_some() || !is_own && folder.join("dune-package").is_file()) {
            return compiled;
        }
        Some(self.units.intern(name, name, Origin::Project, Home::Folder(folder.into())))
    }

    fn in_libraries(&self, from: UnitId, name: &str) -> Option<Rc<Unit>> {
        let in_library = |library: &Library| match library {
            Library::Workspace(component) => self.exported(component, name),
            Library::Installed(package) => self.units.compiled(package, name, false),
            Library::Folder(folder) => self.in_folder(folder, name, false),
        };
        self.libraries(from).iter().filter_map(in_library).find(|unit| unit.id != from && !unit.is_standard())
    }

    /// The unit of a workspace library that the compiler calls `name`.
    fn exported(&self, component: &Rc<Component>, name: &str) -> Option<Rc<Unit>> {
        let inside = match &component.wrapper {
            Some(wrapper) if wrapper == name => return self.units.in_component(component, &[]),
            Some(wrapper) => name.strip_prefix(wrapper.as_str())?.strip_prefix("__")?,
            None => name,
        };
        let readings = [vec![Name::from(inside)], inside.split("__").map(Name::from).collect()];
        let mut public =
            readings.iter().filter(|path| !component.modules.get(*path).is_some_and(|found| found.private));
        public.find_map(|path| self.units.in_component(component, path))
    }

    /// The search path of a unit, with all that its libraries require.
    fn libraries(&self, unit: UnitId) -> Rc<[Library]> {
        if let Some(known) = self.search_paths.borrow().get(&unit) {
            return known.clone();
        }
        let entry = self.units.entry(unit);
        let mut libraries = Vec::new();
        let (mut pending, near) = match self.home(&entry) {
            Home::Dune(component, _) => {
                let folder = &component.stanza.folder;
                let flags = self.flags(component);
                let included = flags.windows(2).filter(|pair| pair[0] == "-I");
                libraries.extend(included.map(|pair| Library::Folder(self.findlib.folder(folder, &pair[1]))));
                (component.stanza.libraries(), Some(folder))
            }
            Home::Compiled(package, _) => (package.requires.clone(), None),
            _ => (Vec::new(), None),
        };
        let current = self.current_folder();
        libraries.extend(self.options.include.iter().map(|text| Library::Folder(self.findlib.folder(current, text))));
        pending.extend(self.options.packages.iter().cloned());
        pending.reverse();
        let mut seen = FxHashSet::default();
        while let Some(name) = pending.pop() {
            if !seen.insert(name.clone()) {
                continue;
            }
            if let Some(component) = near.and_then(|near| self.workspace()?.library(&name, near)) {
                pending.extend(component.stanza.libraries());
                libraries.push(Library::Workspace(component));
            } else if let Some(package) = self.findlib.package(&name) {
                pending.extend(package.requires.iter().cloned());
                libraries.push(Library::Installed(package));
            }
        }
        self.search_paths.borrow_mut().entry(unit).or_insert(libraries.into()).clone()
    }

    fn flags(&self, component: &Component) -> Vec<String> {
        self.workspace().map(|workspace| workspace.flags(&component.stanza)).unwrap_or_default()
    }

    pub(super) fn prelude_of(&self, unit: UnitId) -> Prelude {
        let entry = self.units.entry(unit);
        let home = self.home(&entry);
        let is_basic = entry.unit.is_standard() && matches!(&*entry.unit.name, "Stdlib" | "CamlinternalFormatBasics");
        let flags = if let Home::Dune(component, _) = home { self.flags(component) } else { Vec::new() };
        let has = |flag: &str| flags.iter().any(|given| given == flag);
        let opens = flags.windows(2).filter(|pair| pair[0] == "-open").flat_map(|pair| pair[1].split(','));
        let mut prelude = Prelude {
            opens_stdlib: !is_basic && !has("-nopervasives"),
            opens: opens.map(LongName::from_dotted).collect(),
            no_labels: has("-nolabels"),
            recursive_types: has("-rectypes"),
        };
        // The command line speaks of the input. Its neighbours share the flags, unless those open one of them.
        let Some(input) = self.input.get().map(|input| input.unit) else { return prelude };
        let input_entry = self.units.entry(input);
        let is_neighbour = |home: &Home| match (home, self.home(&input_entry)) {
            (Home::Folder(one), Home::Folder(other)) => one == other,
            (Home::Dune(one, _), Home::Dune(other, _)) => Rc::ptr_eq(one, other),
            _ => false,
        };
        if is_neighbour(home) {
            let is_outside = |path: &LongName| {
                self.find(input, path.head())
                    .is_some_and(|opened| !is_neighbour(self.home(&self.units.entry(opened.id))))
            };
            let opens = self.options.opens.iter().map(|text| LongName::from_dotted(text));
            prelude.opens.extend(opens.filter(|path| unit == input || is_outside(path)));
            prelude.opens_stdlib &= !(self.options.no_pervasives && unit == input);
            prelude.no_labels |= self.options.no_labels;
            prelude.recursive_types |= self.options.recursive_types;
        }
        prelude
    }

    pub(super) fn spellings_of(&self, from: UnitId, unit: UnitId) -> Vec<LongName> {
        let entry = self.units.entry(unit);
        let Unit { name, compiled_name, .. } = &*entry.unit;
        let mut candidates = vec![vec![name.clone()]];
        match self.home(&entry) {
            _ if entry.unit.is_standard() => {
                let is_hidden = self.find(from, name).is_some_and(|found| !found.is_standard());
                let qualified = LongName::Simple("Stdlib".into()).dot(name.clone());
                let qualified = (name != compiled_name).then_some([qualified, LongName::Simple(compiled_name.clone())]);
                let plain = (!is_hidden).then(|| LongName::Simple(name.clone()));
                return plain.into_iter().chain(qualified.into_iter().flatten()).collect();
            }
            Home::Dune(component, path) => {
                let mut full: Vec<Name> = component.wrapper.iter().chain(path).cloned().collect();
                if matches!(&full[..], [.., folder, name] if folder == name) {
                    full.pop();
                }
                candidates.extend((0..full.len().saturating_sub(1)).rev().map(|start| full[start..].to_vec()));
            }
            Home::Compiled(package, file) if paths::parent(file) == package.folder => {
                // Dune generates `Lib__` exactly when `Lib` is written by hand, and may then leave this unit out.
                let is_generated = |(end, _)| {
                    let folder = &compiled_name[..end];
                    paths::module_file(&package.folder, &format!("{folder}__"), "cmi").is_none()
                };
                if compiled_name.match_indices("__").all(is_generated) {
                    candidates.push(compiled_name.split("__").map(Name::from).collect());
                }
            }
            _ => {}
        }
        candidates.push(vec![compiled_name.clone()]);
        candidates.dedup();
        let spell = |parts: &Vec<Name>| {
            let (head, rest) = parts.split_first()?;
            let step = |unit: Rc<Unit>, name: &Name| match self.home(&self.units.entry(unit.id)) {
                Home::Compiled(package, _) => {
                    self.units.compiled(package, &format!("{}__{name}", unit.compiled_name), false)
                }
                _ => self.aliases(unit.id)?.into_iter().find(|member| member.name == *name),
            };
            let reached = rest.iter().try_fold(self.find(from, head)?, step)?;
            (reached.id == unit).then(|| rest.iter().cloned().fold(LongName::Simple(head.clone()), LongName::dot))
        };
        candidates.iter().filter_map(spell).collect()
    }
}
