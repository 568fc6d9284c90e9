//! The table of compilation units, and where each one lives.

use super::embedded::{self, EmbeddedUnit};
use super::findlib::Package;
use super::paths;
use super::workspace::Component;
use crate::syntax::source::{Name, SourceFile};
use crate::types::finder::{Origin, ReadError, Unit, UnitId};
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Implementation,
    Interface,
}

impl Part {
    pub fn extension(self) -> &'static str {
        match self {
            Part::Implementation => "ml",
            Part::Interface => "mli",
        }
    }
}

pub enum Home {
    Embedded(&'static EmbeddedUnit),
    /// Given as text.
    Memory,
    /// Sources in a folder that no dune stanza describes.
    Folder(PathBuf),
    /// A module of a stanza, by its path there; or the aliases that dune generates for a folder or for the library.
    Dune(Rc<Component>, Vec<Name>),
    /// A `.cmi` of a package or of the toolchain.
    Compiled(Rc<Package>, PathBuf),
}

#[derive(PartialEq, Eq, Hash)]
pub enum Key {
    Embedded(&'static str),
    Memory(Name),
    Folder(PathBuf, Name),
    /// The stanza's folder and wrapper, and the path inside it.
    Dune(PathBuf, Option<Name>, Vec<Name>),
    /// The compiler allows a program one unit of each name.
    Compiled(Name),
}

pub struct Entry {
    pub unit: Rc<Unit>,
    /// Empty for an input file until something asks about its surroundings.
    pub home: OnceCell<Home>,
    texts: [OnceCell<Result<Option<Rc<SourceFile>>, ReadError>>; 2],
}

impl Entry {
    pub fn text(&self, part: Part) -> &OnceCell<Result<Option<Rc<SourceFile>>, ReadError>> {
        &self.texts[part as usize]
    }
}

#[derive(Default)]
pub struct Units {
    entries: RefCell<Vec<Rc<Entry>>>,
    keys: RefCell<FxHashMap<Key, UnitId>>,
}

impl Home {
    pub fn key(&self, unit: &Unit) -> Key {
        match self {
            Home::Embedded(embedded) => Key::Embedded(embedded.name),
            Home::Memory => Key::Memory(unit.name.clone()),
            Home::Folder(folder) => Key::Folder(folder.clone(), unit.name.clone()),
            Home::Dune(component, path) => {
                Key::Dune(component.stanza.folder.clone(), component.wrapper.clone(), path.clone())
            }
            Home::Compiled(..) => Key::Compiled(unit.compiled_name.clone()),
        }
    }
}

impl Units {
    pub fn entry(&self, id: UnitId) -> Rc<Entry> {
        self.entries.borrow()[id.0 as usize].clone()
    }

    pub fn get(&self, key: &Key) -> Option<Rc<Unit>> {
        self.keys.borrow().get(key).map(|id| self.entry(*id).unit.clone())
    }

    /// Adds a unit whose home is not known yet.
    pub fn add(&self, name: Name, compiled_name: Name, origin: Origin) -> Rc<Entry> {
        let mut entries = self.entries.borrow_mut();
        let unit = Rc::new(Unit { id: UnitId(entries.len() as u32), name, compiled_name, origin });
        let entry = Rc::new(Entry { unit, home: OnceCell::new(), texts: Default::default() });
        entries.push(entry.clone());
        entry
    }

    pub fn register(&self, key: Key, id: UnitId) {
        self.keys.borrow_mut().entry(key).or_insert(id);
    }

    /// The one unit that lives at a home.
    pub fn intern(&self, name: &str, compiled_name: &str, origin: Origin, home: Home) -> Rc<Unit> {
        let key = home.key(&Unit { id: UnitId(0), name: name.into(), compiled_name: compiled_name.into(), origin });
        self.get(&key).unwrap_or_else(|| {
            let entry = self.add(name.into(), compiled_name.into(), origin);
            entry.home.get_or_init(|| home);
            self.register(key, entry.unit.id);
            entry.unit.clone()
        })
    }

    pub fn embedded(&self, unit: &'static EmbeddedUnit) -> Rc<Unit> {
        self.intern(unit.name, &standard_compiled_name(unit.name), Origin::Embedded, Home::Embedded(unit))
    }

    /// The unit of a package that the compiler calls `compiled_name`. Dune installs private ones in `.private`.
    pub fn compiled(&self, package: &Rc<Package>, compiled_name: &str, private_too: bool) -> Option<Rc<Unit>> {
        let private = || paths::module_file(&package.folder.join(".private"), compiled_name, "cmi");
        let file =
            paths::module_file(&package.folder, compiled_name, "cmi").or_else(|| private_too.then(private)?)?;
        let short = compiled_name.rsplit_once("__").map(|(_, name)| name);
        let name = short.filter(|name| name.starts_with(char::is_uppercase)).unwrap_or(compiled_name);
        let is_standard = compiled_name.starts_with("Stdlib__") || !embedded::is_inside_stdlib(compiled_name);
        let origin = if is_standard && compiled_name != "Maco" { Origin::Toolchain } else { Origin::Installed };
        Some(self.intern(name, compiled_name, origin, Home::Compiled(package.clone(), file)))
    }

    /// The module or the folder at a path of a stanza; the empty path is the library's wrapper.
    pub fn in_component(&self, component: &Rc<Component>, path: &[Name]) -> Option<Rc<Unit>> {
        let name = path.last().or(component.wrapper.as_ref())?;
        let is_folder = || path.is_empty() || !component.members(path).is_empty();
        let path = match component.modules.contains_key(path) {
            true => path.to_vec(),
            false if is_folder() => component.main_module(path).unwrap_or_else(|| path.to_vec()),
            false => return None,
        };
        Some(self.intern(name, &component.compiled_name(&path), Origin::Project, Home::Dune(component.clone(), path)))
    }
}

pub fn standard_compiled_name(name: &str) -> String {
    let name = embedded::short_name(name);
    if embedded::is_inside_stdlib(name) { format!("Stdlib__{name}") } else { name.to_string() }
}

/// The source that is installed with a `.cmi`: `util.ml` for `Lib__Util`, perhaps in a subfolder.
pub fn installed_source(folder: &Path, unit: &Unit, part: Part) -> Option<PathBuf> {
    let extension = part.extension();
    let holds =
        |folder: &Path, name| ["ml", "mli"].iter().any(|either| paths::module_file(folder, name, either).is_some());
    if holds(folder, &unit.compiled_name) {
        return paths::module_file(folder, &unit.compiled_name, extension);
    }
    let parts: Vec<&str> = unit.compiled_name.split("__").collect();
    let qualifiers = parts.get(1..parts.len() - 1).unwrap_or_default();
    let qualified = qualifiers.iter().fold(folder.to_path_buf(), |folder, part| folder.join(paths::uncapitalize(part)));
    let main = qualified.join(paths::uncapitalize(&unit.name));
    let expected = [qualified, main].into_iter().find(|folder| holds(folder, &unit.name));
    // Under `(include_subdirs unqualified)` a source keeps its subfolder, of which the name says nothing.
    let anywhere = || {
        let mut pending = vec![folder.to_path_buf()];
        while let Some(next) = pending.pop() {
            let entries = paths::list(&next);
            let is_other_package = next != folder && entries.iter().any(|(name, _)| name.ends_with(".cmi"));
            if !is_other_package && holds(&next, &unit.name) {
                return Some(next);
            }
            let subfolders = entries.iter().filter(|(_, is_folder)| *is_folder && !is_other_package);
            pending.extend(subfolders.map(|(name, _)| next.join(name)));
        }
        None
    };
    let found = expected.or_else(|| (unit.origin == Origin::Installed).then(anywhere)?)?;
    paths::module_file(&found, &unit.name, extension)
}
