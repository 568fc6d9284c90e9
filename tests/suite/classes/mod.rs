//! Classes, objects and type declarations. The compiler must agree with each verdict.

use crate::support::Folder;

#[test]
fn inferred_types() {
    let folder = Folder::with(&[("a.ml", include_str!("accepted.ml"))]);
    let inferred = folder.maco(&["sig", "a.ml"]).succeeds();
    insta::assert_snapshot!(inferred);
    folder.write("a.mli", inferred);
    folder.maco(&["check", "a.ml"]).succeeds();
    folder.run("ocamlc", &["-w", "-a", "-c", "a.mli", "a.ml"]).succeeds();
}

#[test]
fn refusals() {
    let folder = Folder::with(&[]);
    let messages = include_str!("refused.txt").split("\n\n").map(|program| {
        folder.write("a.ml", program);
        assert_eq!(folder.run("ocamlc", &["-c", "a.ml"]).status, Some(2), "{program}");
        folder.maco(&["check", "a.ml"]).fails(1)
    });
    insta::assert_snapshot!(messages.collect::<Vec<_>>().join("\n"));
}
