//! Whether dune knows what an expansion reads, and the `preprocessor_deps` field that would tell it.

use super::dune::Stanza;
use super::paths;
use super::sexp::Sexp;
use super::workspace::Workspace;
use std::path::{Path, PathBuf};

pub struct Declared<'a> {
    pub workspace: &'a Workspace,
    pub stanza: &'a Stanza,
}

impl Declared<'_> {
    fn entries(&self) -> &[Sexp] {
        self.stanza.field("preprocessor_deps").unwrap_or_default()
    }

    pub fn covers(&self, file: &Path) -> bool {
        self.entries().iter().any(|entry| self.entry_covers(entry, file))
    }

    /// An entry whose meaning only dune can tell is taken to cover everything.
    fn entry_covers(&self, entry: &Sexp, file: &Path) -> bool {
        let Some((head, arguments)) = entry.form() else {
            let written = entry.atom().unwrap_or_default();
            return !written.starts_with("%{bin:") && self.resolve(written).is_none_or(|path| path == file);
        };
        let path = || self.resolve(arguments.first()?.atom()?);
        let matches = |pattern: &Path| {
            let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            paths::matches_glob(&name(pattern), &name(file))
        };
        match head {
            "source_tree" => path().is_none_or(|folder| file.starts_with(folder) && file.exists()),
            "glob_files" => path().is_none_or(|pattern| pattern.parent() == file.parent() && matches(&pattern)),
            "glob_files_rec" => path().is_none_or(|glob| file.starts_with(paths::parent(&glob)) && matches(&glob)),
            "env_var" | "sandbox" => false,
            _ if head == "file" || head.starts_with(':') => {
                arguments.iter().any(|entry| self.entry_covers(entry, file))
            }
            _ => true,
        }
    }

    fn resolve(&self, written: &str) -> Option<PathBuf> {
        let folder = &self.stanza.folder;
        let (base, rest) = match written.split_once('}') {
            Some(("%{workspace_root", rest)) => (self.workspace.root.as_path(), rest.trim_start_matches('/')),
            Some(("%{project_root", rest)) => (self.workspace.project_root(folder), rest.trim_start_matches('/')),
            _ => (folder.as_path(), written),
        };
        (!rest.contains("%{")).then(|| paths::normalize(&base.join(rest)))
    }

    /// The field as it stands, with entries added for the files.
    pub fn field_with(&self, files: &[PathBuf]) -> String {
        let mut entries = self.entries().to_vec();
        for file in files {
            if entries.iter().any(|entry| self.entry_covers(entry, file)) {
                continue;
            }
            let written = |path: &Path| Sexp::Atom(paths::relative(&self.stanza.folder, path).display().to_string());
            // A source tree leaves out generated files, so those go by name, as data does.
            let is_module = file.extension().is_some_and(|extension| extension == "ml" || extension == "mli");
            entries.push(if is_module && file.exists() {
                let folder = paths::parent(file);
                let owners = self.workspace.components(folder);
                let top = owners.first().map_or(folder, |component| &component.stanza.folder);
                Sexp::List(vec![Sexp::Atom("source_tree".into()), written(top)])
            } else if file.is_dir() {
                Sexp::List(vec![Sexp::Atom("source_tree".into()), written(file)])
            } else {
                written(file)
            });
        }
        entries.insert(0, Sexp::Atom("preprocessor_deps".into()));
        Sexp::List(entries).to_string()
    }
}
