//! A dune workspace: its folders, the stanza that owns a file, and its libraries.
//!
//! Every path here is in the source tree, even when dune runs maco on a copy under `_build`.

use super::dune::{self, DuneFile, Stanza, Subfolders};
use super::{paths, sexp};
use crate::syntax::source::Name;
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// How the file being expanded was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    SourceTree,
    /// Through its copy in a build context.
    Build,
    /// Through a sandbox, which holds only what the rule depends on.
    Sandbox,
}

pub struct Workspace {
    pub root: PathBuf,
    /// The copy of the root in which dune builds.
    pub build_root: PathBuf,
    pub access: Access,
    files: RefCell<FxHashMap<PathBuf, Rc<DuneFile>>>,
    components: RefCell<FxHashMap<PathBuf, Rc<[Rc<Component>]>>>,
    libraries: OnceCell<Vec<Rc<Stanza>>>,
}

/// A stanza with its modules.
#[derive(Debug)]
pub struct Component {
    pub stanza: Rc<Stanza>,
    pub wrapper: Option<Name>,
    /// By path, which has several parts only under `(include_subdirs qualified)`.
    pub modules: BTreeMap<Vec<Name>, Module>,
}

#[derive(Clone, Debug, Default)]
pub struct Module {
    pub implementation: Option<PathBuf>,
    pub interface: Option<PathBuf>,
    pub private: bool,
}

impl Component {
    /// The names directly under a path, which are none unless it is a folder or the root.
    pub fn members(&self, path: &[Name]) -> BTreeSet<Name> {
        let inside = self.modules.range(path.to_vec()..).take_while(|(key, _)| key.starts_with(path));
        inside.filter_map(|(key, _)| key.get(path.len()).cloned()).collect()
    }

    /// The path of the hand-written module that stands for a folder or for the library.
    pub fn main_module(&self, folder: &[Name]) -> Option<Vec<Name>> {
        let name = folder.last().or(self.wrapper.as_ref())?;
        Some([folder, std::slice::from_ref(name)].concat()).filter(|path| self.modules.contains_key(path))
    }

    /// How the compiler names the module or the folder at a path.
    pub fn compiled_name(&self, path: &[Name]) -> Name {
        let mut parts: Vec<&str> = self.wrapper.iter().chain(path).map(Name::as_str).collect();
        if matches!(parts[..], [.., folder, name] if folder == name) {
            parts.pop();
        }
        parts.join("__").into()
    }
}

impl Workspace {
    /// The workspace around an absolute folder, and that folder's place in the source tree.
    pub fn around(folder: &Path) -> Option<(Workspace, PathBuf)> {
        let (root, build_root, access) = Self::from_build(folder).or_else(|| Self::from_source(folder))?;
        let inside = folder.strip_prefix(if access == Access::SourceTree { &root } else { &build_root }).ok()?;
        let folder = paths::normalize(&root.join(inside));
        let (files, components, libraries) = Default::default();
        Some((Workspace { root, build_root, access, files, components, libraries }, folder))
    }

    fn from_build(folder: &Path) -> Option<(PathBuf, PathBuf, Access)> {
        let by_name = || {
            let build = folder.ancestors().find(|ancestor| ancestor.ends_with("_build"))?;
            Some((paths::parent(build).to_path_buf(), build.to_path_buf()))
        };
        // `--build-dir` gives the folder any name and any place.
        let by_variables = || {
            let context = PathBuf::from(std::env::var_os("INSIDE_DUNE")?);
            Some((PathBuf::from(std::env::var_os("DUNE_SOURCEROOT")?), context.parent()?.to_path_buf()))
        };
        [by_name(), by_variables()].into_iter().flatten().find_map(|(root, build)| {
            let mut inside = folder.strip_prefix(&build).ok().filter(|_| build.is_absolute())?.components();
            let sandboxed = inside.as_path().starts_with(".sandbox");
            let context: PathBuf = inside.by_ref().take(if sandboxed { 3 } else { 1 }).collect();
            let access = if sandboxed { Access::Sandbox } else { Access::Build };
            let is_context = !context.as_os_str().is_empty() && root.join(inside).is_dir();
            is_context.then(|| (root, build.join(context), access))
        })
    }

    fn from_source(folder: &Path) -> Option<(PathBuf, PathBuf, Access)> {
        // Dune does not look into a folder that starts with `_` or `.`, so what lies above one is another workspace.
        let is_skipped = |folder: &Path| folder.file_name().is_some_and(|name| is_skipped(&name.to_string_lossy()));
        let depth = folder.ancestors().position(is_skipped).map_or(usize::MAX, |depth| depth + 1);
        let outermost = |name| folder.ancestors().take(depth).filter(|folder| folder.join(name).is_file()).last();
        let root = outermost("dune-workspace").or_else(|| outermost("dune-project"));
        let root = root.or_else(|| Some(folder).filter(|folder| folder.join("dune").is_file()))?;
        Some((root.into(), root.join("_build/default"), Access::SourceTree))
    }

    pub fn in_build(&self, path: &Path) -> PathBuf {
        path.strip_prefix(&self.root).map_or_else(|_| path.into(), |inside| self.build_root.join(inside))
    }

    /// A folder and those above it, up to the root.
    fn upwards<'a>(&'a self, folder: &'a Path) -> impl Iterator<Item = &'a Path> {
        folder.ancestors().take_while(|folder| folder.starts_with(&self.root))
    }

    pub fn project_root<'a>(&'a self, folder: &'a Path) -> &'a Path {
        self.upwards(folder).find(|folder| folder.join("dune-project").is_file()).unwrap_or(&self.root)
    }

    fn dune_file(&self, folder: &Path) -> Rc<DuneFile> {
        if let Some(file) = self.files.borrow().get(folder) {
            return file.clone();
        }
        let mut forms = sexp::parse(&paths::read_regular(&folder.join("dune")).unwrap_or_default());
        for above in self.upwards(folder).skip(1) {
            let above = self.dune_file(above);
            forms.extend(above.nested.iter().filter(|(to, _)| to == folder).flat_map(|(_, forms)| forms.clone()));
        }
        let file = Rc::new(DuneFile::new(folder, forms));
        self.files.borrow_mut().insert(folder.into(), file.clone());
        file
    }

    /// Whether a stanza in or above a folder runs a ppx. This lists no folder.
    pub fn has_ppx(&self, folder: &Path) -> bool {
        self.upwards(folder).any(|above| self.dune_file(above).stanzas.iter().any(|stanza| stanza.has_ppx()))
    }

    /// The stanzas that may own the modules of a folder.
    pub fn components(&self, folder: &Path) -> Rc<[Rc<Component>]> {
        let nearest = self.upwards(folder).find_map(|above| Some((above, self.dune_file(above).subfolders?)));
        let (top, subfolders) =
            nearest.filter(|(_, mode)| *mode != Subfolders::Separate).unwrap_or((folder, Subfolders::Separate));
        let mut components = self.components.borrow_mut();
        components.entry(top.into()).or_insert_with(|| self.share_modules(top, subfolders)).clone()
    }

    fn share_modules(&self, folder: &Path, subfolders: Subfolders) -> Rc<[Rc<Component>]> {
        let stanzas = self.dune_file(folder).stanzas.clone();
        let mut modules = BTreeMap::new();
        if !stanzas.is_empty() {
            self.collect_modules(folder, subfolders, &[], &mut modules);
        }
        let names: BTreeSet<Name> = modules.keys().filter_map(|path| path.last().cloned()).collect();
        let select = |stanza: &Rc<Stanza>| stanza.module_set("modules", &names).unwrap_or_else(|| names.clone());
        let selections: Vec<_> = stanzas.iter().map(select).collect();
        let component = |(stanza, selected): (&Rc<Stanza>, &BTreeSet<Name>)| {
            let private = stanza.module_set("private_modules", &BTreeSet::new()).unwrap_or_default();
            let keep = |(path, module): (&Vec<Name>, &Module)| {
                let name = path.last()?;
                // A module that no stanza builds can still serve at compile time.
                let unclaimed = !selections.iter().any(|selection| selection.contains(name));
                let module = Module { private: unclaimed || private.contains(name), ..module.clone() };
                (unclaimed || selected.contains(name)).then(|| (path.clone(), module))
            };
            let modules = modules.iter().filter_map(keep).collect();
            Rc::new(Component { stanza: stanza.clone(), wrapper: stanza.wrapper(), modules })
        };
        stanzas.iter().zip(&selections).map(component).collect()
    }

    fn collect_modules(&self, folder: &Path, mode: Subfolders, prefix: &[Name], all: &mut BTreeMap<Vec<Name>, Module>) {
        let file = self.dune_file(folder);
        let mut entries = paths::list(folder);
        if file.generates || self.access == Access::Sandbox {
            entries.extend(paths::list(&self.in_build(folder)).into_iter().filter(|(_, is_folder)| !is_folder));
        }
        for (entry, is_folder) in entries {
            let path = folder.join(&entry);
            if is_folder {
                if mode != Subfolders::Separate
                    && has_rules(&file, &entry)
                    && self.dune_file(&path).subfolders.is_none()
                {
                    let part = (mode == Subfolders::Qualified).then(|| paths::capitalize(&entry));
                    self.collect_modules(&path, mode, &[prefix, part.as_slice()].concat(), all);
                }
                continue;
            }
            let Some((stem, extension @ ("ml" | "mli" | "mll" | "mly"))) = entry.rsplit_once('.') else { continue };
            let Some(name) = paths::module_name(stem) else { continue };
            let module = all.entry([prefix, &[name]].concat()).or_default();
            if extension != "mli" {
                module.implementation = Some(path.with_extension("ml"));
            }
            if matches!(extension, "mli" | "mly") {
                module.interface = Some(path.with_extension("mli"));
            }
        }
    }

    /// The library of that name or public name nearest to a folder.
    pub fn library(&self, name: &str, near: &Path) -> Option<Rc<Component>> {
        let libraries = self.libraries.get_or_init(|| {
            let mut found = Vec::new();
            self.collect_libraries(&self.root, &mut found);
            found
        });
        let named = libraries.iter().filter(|stanza| stanza.is_library_named(name));
        let stanza = named.max_by_key(|stanza| paths::shared_depth(&stanza.folder, near))?;
        self.components(&stanza.folder).iter().find(|component| Rc::ptr_eq(&component.stanza, stanza)).cloned()
    }

    fn collect_libraries(&self, folder: &Path, found: &mut Vec<Rc<Stanza>>) {
        let file = self.dune_file(folder);
        found.extend(file.stanzas.iter().filter(|stanza| stanza.is_library).cloned());
        for (entry, is_folder) in paths::list(folder) {
            if is_folder && has_rules(&file, &entry) {
                self.collect_libraries(&folder.join(entry), found);
            }
        }
    }

    /// The compiler's flags for a stanza, with those that `env` stanzas add.
    pub fn flags(&self, stanza: &Stanza) -> Vec<String> {
        let files: Vec<_> = self.upwards(&stanza.folder).map(|folder| self.dune_file(folder)).collect();
        let fields = files.iter().rev().filter_map(|file| file.default_flags.as_deref()).chain(stanza.field("flags"));
        fields.fold(Vec::new(), |standard, field| dune::flags(field, &standard))
    }
}

fn is_skipped(folder: &str) -> bool {
    folder.starts_with(['.', '_'])
}

fn has_rules(parent: &DuneFile, folder: &str) -> bool {
    let is_data = parent.data_only.iter().any(|pattern| paths::matches_glob(pattern, folder));
    !is_skipped(folder) && !is_data && !folder.ends_with(".t") && folder != "node_modules"
}
