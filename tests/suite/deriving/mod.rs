//! `Maco.Derive` beside ppx_deriving. The other cases of deriving are in tests/spec.

use crate::dune::with_maco;
use crate::support::Folder;

#[test]
fn equal_and_compare_agree_with_ppx_deriving() {
    let types = include_str!("types.ml");
    let libraries = "(library (name ours) (modules ours) (flags (:standard -w -30)) MACO)
        (library (name theirs) (modules theirs) (flags (:standard -w -30)) (preprocess (pps ppx_deriving.eq ppx_deriving.ord)))
        (executable (name agree) (modules agree) (libraries ours theirs))";
    let folder = Folder::with(&[
        ("dune-project", "(lang dune 2.9)"),
        ("dune", &libraries.replace("MACO", &with_maco(&[]))),
        ("ours.ml", types),
        ("theirs.ml", &types.replace("derive equal, compare, hash", "deriving eq, ord")),
        ("agree.ml", include_str!("agree.ml")),
    ]);
    assert_eq!(folder.run("dune", &["exec", "--root", ".", "./agree.exe"]).succeeds(), "less, equal and greater\n");
}
