//! What a `dune` file says about modules.

use super::paths;
use super::sexp::{self, Sexp};
use crate::syntax::source::Name;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subfolders {
    Separate,
    Unqualified,
    Qualified,
}

/// A `library`, `executable` or `test` stanza.
#[derive(Debug)]
pub struct Stanza {
    pub folder: PathBuf,
    pub is_library: bool,
    fields: Vec<Sexp>,
}

/// The stanzas that apply to one folder.
#[derive(Debug, Default)]
pub struct DuneFile {
    pub stanzas: Vec<Rc<Stanza>>,
    pub subfolders: Option<Subfolders>,
    /// Whether a rule may add modules that are not in the source tree.
    pub generates: bool,
    /// The `flags` of an `env` stanza.
    pub default_flags: Option<Vec<Sexp>>,
    /// Patterns for subfolders that hold no rules.
    pub data_only: Vec<String>,
    /// The contents of each `(subdir ...)`.
    pub nested: Vec<(PathBuf, Vec<Sexp>)>,
}

/// Ends a cycle of `(include ...)`.
const MOST_INCLUDES: usize = 64;

impl DuneFile {
    pub fn new(folder: &Path, mut forms: Vec<Sexp>) -> DuneFile {
        let mut file = DuneFile::default();
        let mut includes = 0;
        forms.reverse();
        while let Some(form) = forms.pop() {
            let Some((head, fields)) = form.form() else { continue };
            let first = fields.first().and_then(Sexp::atom).unwrap_or_default();
            match head {
                "library" | "executable" | "executables" | "test" | "tests" | "melange.emit" => {
                    let stanza = Stanza { folder: folder.into(), is_library: head == "library", fields: fields.into() };
                    file.stanzas.push(Rc::new(stanza));
                }
                "include_subdirs" => {
                    file.subfolders = Some(match first {
                        "unqualified" => Subfolders::Unqualified,
                        "qualified" => Subfolders::Qualified,
                        _ => Subfolders::Separate,
                    })
                }
                "rule" | "ocamllex" | "ocamlyacc" | "menhir" | "copy_files" | "copy_files#" => file.generates = true,
                "env" => {
                    let profile = fields.iter().filter_map(Sexp::form).find(|(name, _)| matches!(*name, "dev" | "_"));
                    file.default_flags = profile.and_then(|(_, fields)| sexp::field(fields, "flags")).map(Vec::from);
                }
                "data_only_dirs" => file.data_only.extend(sexp::atoms(fields).into_iter().map(String::from)),
                "subdir" if !first.is_empty() => {
                    file.nested.push((paths::normalize(&folder.join(first)), fields[1..].into()))
                }
                "include" if includes < MOST_INCLUDES => {
                    includes += 1;
                    let text = paths::read_regular(&folder.join(first)).unwrap_or_default();
                    forms.extend(sexp::parse(&text).into_iter().rev());
                }
                _ => {}
            }
        }
        file
    }
}

impl Stanza {
    pub fn field(&self, name: &str) -> Option<&[Sexp]> {
        sexp::field(&self.fields, name)
    }

    fn word(&self, name: &str) -> Option<&str> {
        self.field(name)?.first()?.atom()
    }

    pub fn is_library_named(&self, name: &str) -> bool {
        self.is_library && [self.word("name"), self.word("public_name")].contains(&Some(name))
    }

    /// The module through which other libraries see this one's.
    pub fn wrapper(&self) -> Option<Name> {
        let name = self.word("name").or(self.word("public_name"))?;
        (self.is_library && self.word("wrapped") != Some("false")).then(|| paths::capitalize(name))
    }

    pub fn libraries(&self) -> Vec<String> {
        let mut names = Vec::new();
        for library in self.field("libraries").unwrap_or_default() {
            match library.form() {
                None => names.extend(library.atom()),
                Some(("select", choices)) => {
                    let conditions = choices.iter().filter_map(|choice| match choice {
                        Sexp::List(words) => Some(words.iter().filter_map(Sexp::atom).take_while(|word| *word != "->")),
                        Sexp::Atom(_) => None,
                    });
                    names.extend(conditions.flatten().filter(|word| !word.starts_with('!')));
                }
                Some((_, exported)) => names.extend(sexp::atoms(exported)),
            }
        }
        names.into_iter().map(String::from).collect()
    }

    /// The modules that a field such as `modules` selects; `None` when the field is absent.
    pub fn module_set(&self, field: &str, standard: &BTreeSet<Name>) -> Option<BTreeSet<Name>> {
        Some(module_set(self.field(field)?, standard))
    }

    /// Whether dune runs maco as this stanza's preprocessor.
    /// Whether a ppx driver is the only preprocessor, so that it is what runs maco.
    pub fn has_ppx(&self) -> bool {
        let words = sexp::atoms(self.field("preprocess").unwrap_or_default());
        words.contains(&"pps") && !words.contains(&"action")
    }

    pub fn is_preprocessed_by_maco(&self) -> bool {
        sexp::atoms(self.field("preprocess").unwrap_or_default()).iter().any(|word| word.contains("maco"))
    }
}

fn module_set(items: &[Sexp], standard: &BTreeSet<Name>) -> BTreeSet<Name> {
    let union = |items: &[Sexp]| {
        let members = |item: &Sexp| match item {
            Sexp::Atom(word) if word.starts_with([':', '%']) => standard.clone(),
            Sexp::Atom(word) => BTreeSet::from([paths::capitalize(word)]),
            Sexp::List(items) => module_set(items, standard),
        };
        items.iter().flat_map(members).collect::<BTreeSet<Name>>()
    };
    let mut terms = items.split(|item| item.atom() == Some("\\")).map(union);
    let first = terms.next().unwrap_or_default();
    terms.fold(first, |kept, removed| &kept - &removed)
}

/// Evaluates a `flags` field, given what `:standard` stands for.
pub fn flags(items: &[Sexp], standard: &[String]) -> Vec<String> {
    let mut terms = items.split(|item| item.atom() == Some("\\"));
    let (kept, removed) = (terms.next().unwrap_or_default(), sexp::atoms(terms.next().unwrap_or_default()));
    let mut standard = Some(standard);
    let mut result = Vec::new();
    for item in kept {
        match item {
            Sexp::Atom(word) if word == ":standard" => result.extend_from_slice(standard.take().unwrap_or_default()),
            Sexp::Atom(word) => result.push(word.clone()),
            Sexp::List(inner) => {
                let uses_standard = sexp::atoms(inner).contains(&":standard");
                result.extend(flags(inner, standard.take_if(|_| uses_standard).unwrap_or_default()))
            }
        }
    }
    result.retain(|flag| !removed.contains(&flag.as_str()));
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stanza(text: &str) -> Rc<Stanza> {
        DuneFile::new(Path::new("/"), sexp::parse(text.as_bytes())).stanzas.remove(0)
    }

    #[test]
    fn reads_a_library() {
        let library = stanza(
            "(library (name my_lib) (public_name my.lib) (modules (:standard \\ b) d)
               (libraries a (re_export b) (select x.ml from (c !d -> y.ml) (-> z.ml))))",
        );
        assert_eq!(library.wrapper().as_deref(), Some("My_lib"));
        assert!(library.is_library_named("my.lib"));
        assert_eq!(library.libraries(), ["a", "b", "c"]);
        let selected = library.module_set("modules", &["A".into(), "B".into()].into()).unwrap();
        assert_eq!(Vec::from_iter(selected), ["A", "D"]);
        assert_eq!(stanza("(library (name a) (wrapped false))").wrapper(), None);
    }

    #[test]
    fn flags_extend_the_standard_ones() {
        let field = sexp::parse(b"((:standard \\ -g) -open B)");
        assert_eq!(flags(&field, &["-g".into(), "-open".into(), "A".into()]), ["-open", "A", "-open", "B"]);
    }
}
