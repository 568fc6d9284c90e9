//! The installed compiler and its packages, found without starting a process.

use super::meta::Meta;
use super::paths;
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::env;
use std::path::{Path, PathBuf};
use std::rc::Rc;

#[derive(Debug)]
pub struct Package {
    pub folder: PathBuf,
    pub requires: Vec<String>,
}

#[derive(Default)]
pub struct Findlib {
    prefix: OnceCell<Option<PathBuf>>,
    configuration: OnceCell<Meta>,
    stdlib: OnceCell<Option<PathBuf>>,
    search_path: OnceCell<Vec<PathBuf>>,
    packages: RefCell<FxHashMap<String, Option<Rc<Package>>>>,
}

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn folders(list: Option<impl AsRef<std::ffi::OsStr>>) -> Vec<PathBuf> {
    list.iter().flat_map(env::split_paths).filter(|folder| !folder.as_os_str().is_empty()).collect()
}

impl Findlib {
    /// The folder whose `bin` holds the compiler: `/usr`, or an opam switch.
    fn prefix(&self) -> Option<&Path> {
        let find = || {
            let has_compiler = |bin: &PathBuf| bin.join(format!("ocamlc{}", env::consts::EXE_SUFFIX)).is_file();
            let bin = folders(variable("PATH")).into_iter().find(has_compiler).and_then(|bin| bin.canonicalize().ok());
            bin.map(|bin| paths::parent(&bin).to_path_buf()).or_else(|| variable("OPAM_SWITCH_PREFIX"))
        };
        self.prefix.get_or_init(find).as_deref()
    }

    fn configuration(&self) -> &Meta {
        self.configuration.get_or_init(|| {
            let prefixes = variable("OPAM_SWITCH_PREFIX").into_iter().chain(self.prefix().map(Path::to_path_buf));
            let places = ["lib/findlib.conf", "etc/findlib.conf", "etc/ocamlfind.conf"];
            let mut files = variable("OCAMLFIND_CONF")
                .into_iter()
                .chain(prefixes.flat_map(|prefix| places.map(|place| prefix.join(place))))
                .chain(["/etc/ocamlfind.conf", "/etc/findlib.conf"].map(PathBuf::from));
            files.find_map(|file| paths::read_regular(&file).ok()).map(|text| Meta::parse(&text)).unwrap_or_default()
        })
    }

    /// The folder that `ocamlc -where` prints.
    pub fn stdlib(&self) -> Option<&Path> {
        let holds_stdlib = |folder: &PathBuf| folder.join("stdlib.cmi").is_file();
        let named = || ["DUNE_OCAML_STDLIB", "OCAMLLIB", "CAMLLIB"].into_iter().filter_map(variable).find(holds_stdlib);
        let beside_compiler = || {
            let prefix = self.prefix()?;
            ["lib/ocaml", "lib64/ocaml"].into_iter().map(|place| prefix.join(place)).find(holds_stdlib)
        };
        let configured = || {
            let lists = ["stdlib", "path"].map(|name| folders(self.configuration().variable(name)));
            lists.into_iter().flatten().find(holds_stdlib)
        };
        // Debian 13 keeps it in /usr/lib/ARCHITECTURE/ocaml/VERSION.
        let versioned = || {
            let root = self.prefix()?.join(format!("lib/{}-linux-gnu/ocaml", env::consts::ARCH));
            paths::list(&root).into_iter().rev().map(|(version, _)| root.join(version)).find(holds_stdlib)
        };
        self.stdlib.get_or_init(|| named().or_else(beside_compiler).or_else(configured).or_else(versioned)).as_deref()
    }

    pub fn search_path(&self) -> &[PathBuf] {
        self.search_path.get_or_init(|| {
            let mut path = folders(variable("OCAMLPATH"));
            path.extend(variable("OPAM_SWITCH_PREFIX").map(|switch| switch.join("lib")));
            path.extend(folders(variable("DUNE_OCAML_HARDCODED")));
            path.extend(folders(self.configuration().variable("path")));
            path.extend(
                self.stdlib().into_iter().flat_map(|stdlib| [stdlib, paths::parent(stdlib)]).map(PathBuf::from),
            );
            path
        })
    }

    /// Reads `+name` as the compiler does, relative to the standard library.
    pub fn folder(&self, base: &Path, written: &str) -> PathBuf {
        match (written.strip_prefix(['+', '^']), written.starts_with(['+', '^']).then(|| self.stdlib()).flatten()) {
            (Some(inside), Some(stdlib)) => paths::normalize(&stdlib.join(inside)),
            _ => paths::normalize(&base.join(written)),
        }
    }

    pub fn package(&self, name: &str) -> Option<Rc<Package>> {
        let mut packages = self.packages.borrow_mut();
        packages.entry(name.to_string()).or_insert_with(|| self.load(name).map(Rc::new)).clone()
    }

    fn load(&self, name: &str) -> Option<Package> {
        let mut parts = name.split('.');
        let head = parts.next()?;
        let places = |root: &PathBuf| [root.join(head).join("META"), root.join(format!("META.{head}"))];
        let read = |file: PathBuf| Some((Meta::parse(&paths::read_regular(&file).ok()?), file));
        let (root, file) = self.search_path().iter().flat_map(places).find_map(read)?;
        let mut meta = &root;
        let mut folder = self.folder(paths::parent(&file), meta.variable("directory").unwrap_or_default());
        for part in parts {
            meta = meta.package(part)?;
            folder = self.folder(&folder, meta.variable("directory").unwrap_or_default());
        }
        Some(Package { folder, requires: meta.requires() })
    }
}
