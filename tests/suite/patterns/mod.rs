//! The types of patterns, and what `let rec` may define.

use crate::support::Folder;

#[test]
fn inferred_types() {
    let folder = Folder::with(&[("a.ml", include_str!("accepted.ml"))]);
    insta::assert_snapshot!(folder.maco(&["sig", "a.ml"]).succeeds());
}

#[test]
fn refusals() {
    let folder = Folder::with(&[]);
    let messages = include_str!("refused.txt").split("\n\n").map(|program| {
        folder.write("a.ml", program);
        folder.maco(&["check", "a.ml"]).fails(1)
    });
    insta::assert_snapshot!(messages.collect::<Vec<_>>().join("\n"));
}
