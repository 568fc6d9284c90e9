//! Finding modules: folders, dune files, findlib and compiled interfaces.
//!
//! Opening a file reads that file and nothing else. Its surroundings are explored when a question needs them.

mod dependencies;
pub mod dune;
mod embedded;
mod findlib;
mod lookup;
pub mod meta;
pub mod paths;
mod reading;
pub mod sexp;
mod units;
mod workspace;

use crate::syntax::ast::{LongName, Name};
use crate::syntax::source::{SourceFile, Sources};
use crate::types::finder::{CompiledInterface, Finder, Origin, Prelude, ReadError, Unit, UnitId};
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use units::{Entry, Home, Part};
use workspace::{Access, Workspace};

/// The compiler's flags that bear on finding and checking modules.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub include: Vec<String>,
    pub packages: Vec<String>,
    pub opens: Vec<String>,
    pub no_pervasives: bool,
    pub no_labels: bool,
    pub recursive_types: bool,
}

#[derive(Clone, Debug)]
pub struct Input {
    pub unit: UnitId,
    pub file: Rc<SourceFile>,
    pub is_interface: bool,
    /// The file is merlin's temporary copy of an editor's buffer.
    pub under_merlin: bool,
}

struct Opened {
    unit: UnitId,
    /// As given, but for merlin's copy, which stands for a file of the current folder.
    path: PathBuf,
    under_merlin: bool,
}

/// What each name has been found to mean in each unit.
type Found = FxHashMap<(UnitId, Name), Option<Rc<Unit>>>;

/// The surroundings of one input file.
#[derive(Default)]
pub struct Project {
    sources: Sources,
    options: Options,
    units: units::Units,
    findlib: findlib::Findlib,
    input: OnceCell<Opened>,
    current_folder: OnceCell<PathBuf>,
    /// With the input's folder in the source tree.
    workspace: OnceCell<Option<(Workspace, PathBuf)>>,
    search_paths: RefCell<FxHashMap<UnitId, Rc<[lookup::Library]>>>,
    found: RefCell<Found>,
    record: RefCell<reading::Record>,
}

/// Merlin names its copy `merlinpp`, six hexadecimal digits, then the file's own name.
fn name_behind_merlin_copy(path: &Path) -> Option<&str> {
    let (digits, name) = path.file_name()?.to_str()?.strip_prefix("merlinpp")?.split_at_checked(6)?;
    (digits.bytes().all(|digit| digit.is_ascii_hexdigit()) && !name.starts_with('.')).then_some(name)
}

fn name_and_part(path: &Path) -> (Name, Part) {
    let file_name = path.file_name().unwrap_or_default().to_string_lossy();
    let part = if file_name.ends_with(".mli") { Part::Interface } else { Part::Implementation };
    (paths::capitalize(file_name.split('.').next().unwrap_or_default()), part)
}

impl Project {
    pub fn new(sources: Sources, options: Options) -> Project {
        Project { sources, options, ..Project::default() }
    }

    /// Reads the input. A project has one; its other half (`.ml` or `.mli`) comes through the `Finder`.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Input, ReadError> {
        let path = path.as_ref();
        if let Some(name) = self.options.packages.iter().find(|name| self.findlib.package(name).is_none()) {
            return Err(ReadError(format!("The package {name} is not installed, or not on OCAMLPATH")));
        }
        let text = paths::read(path).map_err(|error| reading::unreadable(&path.display().to_string(), &error))?;
        let original = name_behind_merlin_copy(path).map(Path::new);
        Ok(self.open_text(original.unwrap_or(path), text, original.is_some()))
    }

    /// Takes this text for the input, whatever the file holds.
    pub fn open_text(&self, path: &Path, text: Vec<u8>, under_merlin: bool) -> Input {
        let (name, part) = name_and_part(path);
        let entry = self.units.add(name.clone(), name, Origin::Project);
        let opened = Opened { unit: entry.unit.id, path: path.into(), under_merlin };
        self.input.get_or_init(|| opened);
        Input { under_merlin, ..self.give_text(&entry, part, path.display().to_string(), text) }
    }

    /// Whether dune is running maco for a ppx driver.
    pub fn feeds_ppx(&self) -> bool {
        let (Some((workspace, folder)), Some(input)) = (self.surroundings(), self.input.get()) else { return false };
        workspace.access != Access::SourceTree
            && workspace.has_ppx(folder)
            && matches!(self.home(&self.units.entry(input.unit)), Home::Dune(component, _) if component.stanza.has_ppx())
    }

    /// Adds a file that is not on disk. Such files see each other and the standard library.
    pub fn add_text(&self, path: &str, text: impl AsRef<[u8]>) -> Input {
        let (name, part) = name_and_part(Path::new(path));
        let unit = self.units.intern(&name, &name, Origin::Project, Home::Memory);
        self.give_text(&self.units.entry(unit.id), part, path.into(), text.as_ref().to_vec())
    }

    fn give_text(&self, entry: &Entry, part: Part, path: String, text: Vec<u8>) -> Input {
        let file = self.sources.add(path, text);
        entry.text(part).get_or_init(|| Ok(Some(file.clone())));
        Input { unit: entry.unit.id, file, is_interface: part == Part::Interface, under_merlin: false }
    }

    fn current_folder(&self) -> &Path {
        self.current_folder.get_or_init(|| std::env::current_dir().unwrap_or_default())
    }

    fn input_folder(&self) -> PathBuf {
        let path = self.input.get().map_or(Path::new(""), |input| paths::parent(&input.path));
        let folder = self.current_folder().join(path);
        // `..` after a symbolic link is not the folder that the text suggests.
        let climbs = path.components().any(|part| part == std::path::Component::ParentDir);
        climbs.then(|| folder.canonicalize().ok()).flatten().unwrap_or_else(|| paths::normalize(&folder))
    }

    fn surroundings(&self) -> Option<&(Workspace, PathBuf)> {
        self.input.get()?;
        self.workspace.get_or_init(|| Workspace::around(&self.input_folder())).as_ref()
    }

    fn workspace(&self) -> Option<&Workspace> {
        self.surroundings().map(|(workspace, _)| workspace)
    }

    fn home<'a>(&self, entry: &'a Entry) -> &'a Home {
        entry.home.get_or_init(|| {
            let home = self.input_in_stanza(&entry.unit.name).unwrap_or_else(|| Home::Folder(self.input_folder()));
            self.units.register(home.key(&entry.unit), entry.unit.id);
            home
        })
    }

    fn input_in_stanza(&self, name: &Name) -> Option<Home> {
        let (workspace, folder) = self.surroundings()?;
        let in_any_folder = self.input.get()?.under_merlin;
        workspace.components(folder).iter().find_map(|component| {
            let is_here = |module: &workspace::Module| {
                module.implementation.iter().chain(&module.interface).any(|file| paths::parent(file) == folder)
            };
            let mut named = component.modules.iter().filter(|(path, _)| path.last() == Some(name));
            let (path, _) = named.find(|(_, module)| in_any_folder || is_here(module))?;
            Some(Home::Dune(component.clone(), path.clone()))
        })
    }

    fn folder_of(&self, entry: &Entry) -> PathBuf {
        let module_folder = match self.home(entry) {
            Home::Folder(folder) => Some(folder.as_path()),
            Home::Compiled(package, _) => Some(package.folder.as_path()),
            Home::Dune(component, path) => {
                let module = component.modules.get(path);
                module.and_then(|module| module.implementation.as_ref().or(module.interface.as_ref())?.parent())
            }
            Home::Embedded(_) | Home::Memory => None,
        };
        module_folder.map_or_else(|| self.input_folder(), PathBuf::from)
    }
}

impl Finder for Project {
    fn find(&self, from: UnitId, name: &str) -> Option<Rc<Unit>> {
        let key = (from, Name::from(name));
        if let Some(known) = self.found.borrow().get(&key) {
            return known.clone();
        }
        let unit = self.look_up(from, name).filter(|unit| !self.is_withheld(unit.id));
        self.found.borrow_mut().insert(key, unit.clone());
        unit
    }

    fn find_compiled(&self, from: UnitId, compiled_name: &str) -> Option<Rc<Unit>> {
        self.look_up_compiled(from, compiled_name)
    }

    fn standard(&self, name: &str) -> Option<Rc<Unit>> {
        embedded::find(name).map(|unit| self.units.embedded(unit))
    }

    fn toolchain_copy(&self, unit: UnitId) -> Option<Rc<Unit>> {
        let unit = self.unit(unit);
        (unit.origin == Origin::Embedded).then(|| self.in_toolchain(&unit.name))?
    }

    fn unit(&self, unit: UnitId) -> Rc<Unit> {
        self.units.entry(unit).unit.clone()
    }

    fn prelude(&self, unit: UnitId) -> Prelude {
        self.prelude_of(unit)
    }

    fn spellings(&self, from: UnitId, unit: UnitId) -> Vec<LongName> {
        self.spellings_of(from, unit)
    }

    fn is_private(&self, unit: UnitId) -> bool {
        match self.home(&self.units.entry(unit)) {
            Home::Dune(component, path) => component.modules.get(path).is_some_and(|module| module.private),
            Home::Compiled(_, file) => paths::parent(file).ends_with(".private"),
            _ => false,
        }
    }

    fn aliases(&self, unit: UnitId) -> Option<Vec<Rc<Unit>>> {
        let entry = self.units.entry(unit);
        let Home::Dune(component, folder) = self.home(&entry) else { return None };
        if component.modules.contains_key(folder) {
            return None;
        }
        let paths = component.members(folder).into_iter().map(|name| [folder.as_slice(), &[name]].concat());
        let public = paths.filter(|path| !component.modules.get(path).is_some_and(|module| module.private));
        let units = public.filter_map(|path| self.units.in_component(component, &path));
        Some(units.filter(|unit| !self.is_withheld(unit.id)).collect())
    }

    fn implementation(&self, unit: UnitId) -> Result<Option<Rc<SourceFile>>, ReadError> {
        self.text(unit, Part::Implementation)
    }

    fn interface(&self, unit: UnitId) -> Result<Option<Rc<SourceFile>>, ReadError> {
        self.text(unit, Part::Interface)
    }

    fn compiled_interface(&self, unit: UnitId) -> Result<Option<CompiledInterface>, ReadError> {
        let entry = self.units.entry(unit);
        let Home::Compiled(_, file) = self.home(&entry) else { return Ok(None) };
        Ok(Some(CompiledInterface { path: self.display(file), bytes: self.read(file)? }))
    }

    fn read_file(&self, from: UnitId, path: &str) -> Result<Vec<u8>, ReadError> {
        self.read(&paths::normalize(&self.folder_of(&self.units.entry(from)).join(path)))
    }

    fn read_folder(&self, from: UnitId, path: &str) -> Result<Vec<Vec<u8>>, ReadError> {
        self.read_with(&paths::normalize(&self.folder_of(&self.units.entry(from)).join(path)), paths::read_names)
    }

    fn explain_missing(&self, from: UnitId, name: &str) -> Option<String> {
        let entry = self.units.entry(from);
        let library = paths::uncapitalize(name);
        let Home::Dune(component, _) = self.home(&entry) else {
            return self.findlib.package(&library).map(|_| format!("Pass --package {library} to use that library."));
        };
        let stanza = &component.stanza;
        let exists =
            self.workspace()?.library(&library, &stanza.folder).is_some() || self.findlib.package(&library).is_some();
        let dune_file = self.display(&stanza.folder.join("dune"));
        (exists && self.look_up(from, name).is_none() && component.wrapper.as_deref() != Some(name))
            .then(|| format!("Add {library} to (libraries ...) in {dune_file}."))
    }
}
