//! The types of patterns, and what `let rec` may define.

use crate::support::{Folder, refusals_of};

#[test]
fn inferred_types() {
    let folder = Folder::with(&[("a.ml", include_str!("accepted.ml"))]);
    insta::assert_snapshot!(folder.maco(&["sig", "a.ml"]).succeeds());
}

#[test]
fn refusals() {
    insta::assert_snapshot!(refusals_of(include_str!("refused.txt")));
}
