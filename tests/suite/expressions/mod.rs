//! The types of expressions: what is inferred, and what is refused in which words.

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

/// Quadratic work at these sizes would not end in any reasonable time.
#[test]
fn long_programs() {
    let list = format!("let l = [{}]", "1; ".repeat(100_000));
    let sequence = format!("let f g = {} ()", "g 1; ".repeat(50_000));
    let lets = format!("let f x = {} x", "let x = x in ".repeat(50_000));
    let sum = format!("let f x = x {}", "+ x ".repeat(30_000));
    for program in [list, sequence, lets, sum] {
        Folder::with(&[("a.ml", &program)]).maco(&["check", "a.ml"]).succeeds();
    }
}

#[test]
fn a_compiled_record_of_floats_can_be_exported_again() {
    let folder = Folder::with(&[("point.mli", "type t = { x : float }"), ("a.ml", "type t = Point.t = { x : float }")]);
    folder.run("ocamlc", &["-c", "point.mli"]).succeeds();
    std::fs::remove_file(folder.path("point.mli")).unwrap();
    folder.maco(&["check", "-I", ".", "a.ml"]).succeeds();
}
