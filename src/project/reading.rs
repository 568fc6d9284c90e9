//! Reading files, and keeping count of them for the build system.

use super::dependencies::Declared;
use super::units::{self, Entry, Home, Part};
use super::workspace::Access;
use super::{Project, paths};
use crate::syntax::source::SourceFile;
use crate::types::finder::{ReadError, UnitId};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Paths are absolute, and in the source tree.
#[derive(Default)]
pub struct Record {
    read: BTreeSet<PathBuf>,
    /// Files that were wanted, and that dune has not made or has left out of its sandbox.
    withheld: BTreeSet<PathBuf>,
}

pub fn unreadable(path: &str, error: &std::io::Error) -> ReadError {
    ReadError(format!("Cannot read {path}: {}", paths::reason(error)))
}

impl Project {
    /// Where the bytes of a file of the source tree are to be had.
    fn locate(&self, path: &Path) -> Option<PathBuf> {
        let Some(workspace) = self.workspace().filter(|workspace| path.starts_with(&workspace.root)) else {
            return Some(path.into());
        };
        let in_source = (workspace.access != Access::Sandbox).then(|| path.to_path_buf());
        let found = in_source.into_iter().chain([workspace.in_build(path)]).find(|path| path.exists());
        if found.is_none() && workspace.access != Access::SourceTree {
            self.record.borrow_mut().withheld.insert(path.into());
        }
        found
    }

    /// Whether a unit's files are all out of reach, so that it is as good as missing.
    pub(super) fn is_withheld(&self, unit: UnitId) -> bool {
        let entry = self.units.entry(unit);
        let Home::Dune(component, path) = self.home(&entry) else { return false };
        let Some(module) = component.modules.get(path) else { return false };
        let files = module.implementation.iter().chain(&module.interface);
        files.filter_map(|file| self.locate(file)).count() == 0
    }

    pub(super) fn read(&self, path: &Path) -> Result<Vec<u8>, ReadError> {
        self.read_with(path, paths::read_regular)
    }

    pub(super) fn read_with<T>(&self, path: &Path, read: fn(&Path) -> std::io::Result<T>) -> Result<T, ReadError> {
        let located = self.locate(path).unwrap_or_else(|| match self.workspace() {
            Some(workspace) if workspace.access == Access::Sandbox => workspace.in_build(path),
            _ => path.into(),
        });
        let content = read(&located).map_err(|error| unreadable(&self.display(path), &error))?;
        self.record.borrow_mut().read.insert(path.into());
        Ok(content)
    }

    pub(super) fn text(&self, unit: UnitId, part: Part) -> Result<Option<Rc<SourceFile>>, ReadError> {
        let entry = self.units.entry(unit);
        entry.text(part).get_or_init(|| self.load(&entry, part)).clone()
    }

    fn load(&self, entry: &Entry, part: Part) -> Result<Option<Rc<SourceFile>>, ReadError> {
        let path = match self.home(entry) {
            Home::Embedded(unit) => {
                let file = if part == Part::Interface { unit.interface } else { unit.implementation };
                return Ok(file.map(|(path, text)| self.sources.add(format!("<maco>/{path}"), text)));
            }
            Home::Memory => None,
            Home::Folder(folder) => paths::module_file(folder, &entry.unit.name, part.extension()),
            Home::Dune(component, path) => component.modules.get(path).and_then(|module| {
                let file = if part == Part::Interface { &module.interface } else { &module.implementation };
                file.clone().filter(|file| self.locate(file).is_some())
            }),
            Home::Compiled(package, _) => units::installed_source(&package.folder, &entry.unit, part),
        };
        path.map(|path| Ok(self.sources.add(self.display(&path), self.read(&path)?))).transpose()
    }

    /// A path as messages show it: from the current folder, or from the root when dune is running.
    pub(super) fn display(&self, path: &Path) -> String {
        let workspace = self.workspace().filter(|workspace| workspace.access != Access::SourceTree);
        let base = workspace.map_or(self.current_folder(), |workspace| &workspace.root);
        if path == base { ".".into() } else { path.strip_prefix(base).unwrap_or(path).display().to_string() }
    }

    /// Every file read so far, but the input and the embedded ones.
    pub fn files_read(&self) -> Vec<String> {
        let shown: BTreeSet<String> = self.record.borrow().read.iter().map(|path| self.display(path)).collect();
        shown.into_iter().collect()
    }

    /// The advice for files that the input's stanza does not declare, when dune is running maco as its preprocessor.
    fn advice(&self, files: Vec<PathBuf>, consequence: &str) -> Option<(String, String)> {
        let workspace = self.workspace().filter(|workspace| workspace.access != Access::SourceTree)?;
        let entry = self.units.entry(self.input.get()?.unit);
        let Home::Dune(component, _) = self.home(&entry) else { return None };
        let declared = Declared { workspace, stanza: &component.stanza };
        let is_missing = |file: &PathBuf| {
            let is_installed = file.strip_prefix(&workspace.root).map_or(true, |inside| {
                inside.components().any(|part| part.as_os_str().as_encoded_bytes().starts_with(b"_"))
            });
            !is_installed && !declared.covers(file)
        };
        let files: Vec<PathBuf> = files.into_iter().filter(is_missing).collect();
        let first = self.display(files.first().filter(|_| component.stanza.is_preprocessed_by_maco())?);
        let dune_file = self.display(&component.stanza.folder.join("dune"));
        Some((
            format!("This file needs {first}, which is not in its preprocessor_deps,\nso {consequence}."),
            format!("Write this in the stanza in {dune_file}:\n  {}", declared.field_with(&files)),
        ))
    }

    /// After a failure: which files dune kept from maco, and the field that lets it see them.
    pub fn advice_on_withheld_files(&self) -> Option<(String, String)> {
        let files = self.record.borrow().withheld.iter().cloned().collect();
        self.advice(files, "dune hides it from maco")
    }

    /// After a success: why the result may be wrong or go stale, and the field that prevents it.
    pub fn advice_on_undeclared_files(&self, output_differs: bool) -> Option<(String, String)> {
        let (read, withheld) = {
            let record = self.record.borrow();
            (record.read.clone(), record.withheld.clone())
        };
        if read.is_empty() && withheld.is_empty() {
            return None;
        }
        let has_macros = |file: &PathBuf| {
            let starts_macro = |line: &[u8]| line.trim_ascii_start().starts_with(b"macro ");
            paths::read_regular(file).is_ok_and(|text| text.split(|byte| *byte == b'\n').any(starts_macro))
        };
        // A file that comes out unchanged has only looked whether its neighbours define macros.
        let matters = |file: &PathBuf| output_differs || has_macros(file);
        self.advice(withheld.into_iter().filter(matters).collect(), "dune hides it from maco").or_else(|| {
            let files = read.into_iter().filter(|_| output_differs).collect();
            self.advice(files, "dune will not expand this file again when that one changes")
        })
    }
}
