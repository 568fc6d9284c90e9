//! The libraries in `ports/`, built and tested by the real dune.

use crate::dune::{copy_sources, with_maco};
use crate::support::Folder;
use std::path::Path;

fn ports() -> Folder {
    let folder = Folder::with(&[]);
    copy_sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("ports"), &folder, "");
    folder
}

/// The benchmark is built, and not run.
fn passes_its_tests(port: &str) {
    let targets = [format!("@{port}/runtest"), format!("{port}/bench/bench.exe")];
    assert_eq!(ports().run("dune", &["build", "--root", ".", &targets[0], &targets[1]]).fails(0), "");
}

#[test]
fn strymonas_passes_its_tests() {
    passes_its_tests("strymonas");
}

#[test]
fn format_passes_its_tests() {
    passes_its_tests("format");
}

#[test]
fn regex_passes_its_tests() {
    passes_its_tests("regex");
}

#[test]
fn json_passes_its_tests() {
    passes_its_tests("json");
}

#[test]
fn the_examples_expand_as_recorded() {
    let folder = ports();
    for port in ["strymonas", "format", "regex"] {
        let expansion = folder.maco(&["expand", &format!("{port}/example/example.ml")]).succeeds();
        insta::assert_snapshot!(port, expansion, "maco expand");
    }
}

#[test]
fn bad_formats_and_patterns_are_located_errors() {
    let folder = ports();
    let fields = with_maco(&["../format/src", "../regex/src"]);
    folder.write("user/dune", format!("(executable (name main) (libraries staged_format staged_regex) {fields})"));
    let formats = [r#"sprintf "%[a-z]""#, r#"Format.printf "@[<round>""#, r#"sscanf << "" >> "%-3d""#];
    let patterns = [
        "a(b",
        "a)",
        "[ab",
        "[z-a]",
        r"[a-\d]",
        "[[:vowel:]]",
        "a**",
        "a{2",
        "a{3,2}",
        "a{1001}",
        r"(a)\1",
        r"\b",
        r"\xg",
        "a\\",
        "(?=a)",
        "(a{999}){999}",
        "[ab]*a[ab]{12}",
    ];
    let calls = (formats.iter().map(|call| format!("$(Staged_format.{call})")))
        .chain(patterns.iter().map(|pattern| format!("[%Staged_regex.matches {{|{pattern}|}}]")))
        .chain([r#"[%Staged_regex.matches ("a" ^ "b")]"#.into()]);
    let mut messages = String::new();
    for call in calls {
        folder.write("user/main.ml", format!("let f () = {call}\n"));
        messages += &folder.maco(&["check", "user/main.ml"]).fails(1);
    }
    insta::assert_snapshot!("errors", messages, "maco check");
}
