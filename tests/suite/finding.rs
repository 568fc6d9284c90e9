//! Which unit a name means, and how a file spells a unit.

use crate::support::Folder;
use maco::testing::{Finder, Options, Origin, Project, Sources, UnitId};

fn open(folder: &Folder, file: &str, options: Options) -> (Project, UnitId) {
    let project = Project::new(Sources::default(), options);
    let unit = project.open(folder.path(file)).unwrap().unit;
    (project, unit)
}

fn spellings(project: &Project, from: UnitId, unit: UnitId) -> Vec<String> {
    project.spellings(from, unit).iter().map(ToString::to_string).collect()
}

fn text(project: &Project, unit: UnitId) -> String {
    String::from_utf8(project.implementation(unit).unwrap().unwrap().text.to_vec()).unwrap()
}

#[test]
fn siblings_are_found_and_a_file_is_not_its_own_sibling() {
    let folder = Folder::with(&[("a.ml", "a"), ("B.ml", "b"), ("inc/c.ml", "c"), ("d.pp.ml", "")]);
    let include = vec![folder.path("inc").display().to_string()];
    let (project, a) = open(&folder, "a.ml", Options { include, ..Options::default() });
    let b = project.find(a, "B").unwrap().id;
    assert_eq!(text(&project, b), "b");
    assert_eq!(text(&project, project.find(b, "C").unwrap().id), "c");
    assert_eq!(project.find(b, "A").unwrap().id, a);
    assert!(project.find(a, "A").is_none() && project.find(a, "D").is_none());
    assert_eq!(project.files_read().len(), 2);
}

#[test]
fn workspace_libraries_are_seen_through_their_wrappers() {
    let folder = Folder::with(&[
        ("dune-project", ""),
        ("dune", "(env (_ (flags (:standard -open First))))"),
        ("bin/dune", "(executable (name main) (libraries my.lib) (flags :standard -open Lib.Util))"),
        ("bin/main.ml", ""),
        (
            "lib/dune",
            "(include_subdirs unqualified) (library (name lib) (public_name my.lib) (private_modules secret) (libraries flat own))",
        ),
        ("lib/deep/util.ml", "util"),
        ("lib/secret.ml", ""),
        (
            "flat/dune",
            "(library (name flat) (wrapped false) (modules bare)) (library (name own) (modules :standard \\ bare))",
        ),
        ("flat/bare.ml", ""),
        ("flat/own.ml", "own"),
        ("flat/inner.ml", ""),
    ]);
    let (project, main) = open(&folder, "bin/main.ml", Options::default());
    let opens: Vec<_> = project.prelude(main).opens.iter().map(ToString::to_string).collect();
    assert_eq!(opens, ["First", "Lib.Util"]);
    assert!(project.find(main, "Util").is_none());
    let members = project.aliases(project.find(main, "Lib").unwrap().id).unwrap();
    let [util] = &members[..] else { panic!("{members:?}") };
    assert_eq!(text(&project, util.id), "util");
    assert_eq!(spellings(&project, main, util.id), ["Lib.Util", "Lib__Util"]);
    let secret = project.find(util.id, "Secret").unwrap().id;
    assert!(spellings(&project, main, secret).is_empty());
    assert_eq!(spellings(&project, secret, util.id)[0], "Util");
    assert_eq!(spellings(&project, main, project.find(main, "Bare").unwrap().id), ["Bare"]);
    let own = project.find(main, "Own").unwrap().id;
    assert_eq!(text(&project, own), "own");
    assert_eq!(spellings(&project, main, project.find(own, "Inner").unwrap().id), ["Own__Inner"]);
}

#[test]
fn qualified_subfolders_are_modules() {
    let folder = Folder::with(&[
        ("dune-project", ""),
        ("dune", "(include_subdirs qualified) (library (name lib))"),
        ("top.ml", ""),
        ("sub/a.ml", "inner"),
        ("sub/b.ml", ""),
        ("a.ml", "outer"),
    ]);
    let (project, b) = open(&folder, "sub/b.ml", Options::default());
    let (top, inner) = (project.find(b, "Top").unwrap().id, project.find(b, "A").unwrap());
    assert_eq!((text(&project, inner.id).as_str(), inner.compiled_name.as_str()), ("inner", "Lib__Sub__A"));
    assert_eq!(text(&project, project.find(top, "A").unwrap().id), "outer");
    assert_eq!(spellings(&project, top, inner.id)[0], "Sub.A");
}

#[test]
fn installed_packages_give_compiled_interfaces_and_sources() {
    let folder = Folder::with(&[("a.ml", "")]);
    let (project, a) = open(&folder, "a.ml", Options { packages: vec!["re.perl".into()], ..Options::default() });
    let re = project.find(a, "Re").unwrap();
    assert_eq!(re.origin, Origin::Installed);
    assert!(project.compiled_interface(re.id).unwrap().unwrap().bytes.starts_with(b"Caml1999I"));
    let core = project.find(re.id, "Core").unwrap();
    assert_eq!(project.find_compiled(re.id, "Re__Core").unwrap().id, core.id);
    assert!(project.implementation(core.id).unwrap().unwrap().path.ends_with("core.ml"));
    assert!(project.find(a, "Core").is_none());
    assert_eq!(spellings(&project, a, core.id), ["Re__Core"]);
    assert_eq!(project.find(a, "Unix").unwrap().origin, Origin::Installed);
}
