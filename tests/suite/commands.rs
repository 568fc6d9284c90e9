//! The command line, and files as people save them.

use crate::support::{Folder, MACO, run};
use serde_json::{Value, json};
use std::process::Stdio;

const PROGRAM: &str = "\
(* Twice. *)
macro twice e =
  << $e; $e >>
let () = $(twice << print_string \"a\\
  b\" >>)
let () = print_int __LINE__; print_int $(<< __LINE__ >>)
";

const PRINTED: &str = "abab66";

/// What the program prints when the compiler builds it through `maco pp`.
fn compiled(folder: &Folder, file: &str) -> String {
    run(folder.command(MACO).args(["pp", file, "-o", "built.ml"])).succeeds();
    folder.run("ocaml", &["built.ml"]).succeeds()
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    let with_comment = |comment: &[u8]| [b"(* ", comment, b" *)", PROGRAM.as_bytes()].concat();
    let variants = [
        PROGRAM.into(),
        PROGRAM.replace('\n', "\r\n").into_bytes(),
        format!("\u{feff}{PROGRAM}").into_bytes(),
        PROGRAM.replace("  ", "\t").into_bytes(),
        PROGRAM.trim_end().into(),
        with_comment("é".as_bytes()),
        with_comment(b"\xe9"),
    ];
    for text in variants {
        let folder = Folder::with(&[]);
        folder.write("main.ml", &text);
        assert_eq!(compiled(&folder, "main.ml"), PRINTED, "{}", text.escape_ascii());
        assert_eq!(folder.maco(&["run", "main.ml"]).succeeds(), PRINTED, "{}", text.escape_ascii());
    }
}

#[test]
fn the_bytes_of_a_quoted_string_are_kept() {
    let folder = Folder::with(&[]);
    folder.write("main.ml", b"let () = print_string (String.escaped $(<< \"\xe9 \xc3\xa9\" >>))");
    assert_eq!(compiled(&folder, "main.ml"), r"\233 \195\169");
}

#[test]
fn line_directives_of_the_source_still_hold() {
    let source =
        "# 40 \"lexer.mll\"\nlet a = $(<< let x = 1 in x >>)\nlet () = Printf.printf \"%s:%d\" __FILE__ __LINE__\n";
    assert_eq!(compiled(&Folder::with(&[("main.ml", source)]), "main.ml"), "lexer.mll:41");
}

#[test]
fn a_path_may_hold_anything() {
    for name in
        ["my files/main.ml", "é/main.ml", "it's/main.ml", "a\"b/main.ml", "a\\b/main.ml", "a\nb/main.ml", "*)/main.ml"]
    {
        assert_eq!(compiled(&Folder::with(&[(name, PROGRAM)]), name), PRINTED, "{name}");
    }
}

#[test]
fn utf_16_is_named() {
    let folder = Folder::with(&[]);
    for mark in ["\u{feff}", ""] {
        for encode in [u16::to_le_bytes, u16::to_be_bytes] {
            folder.write("main.ml", format!("{mark}{PROGRAM}").encode_utf16().flat_map(encode).collect::<Vec<_>>());
            let message = folder.maco(&["pp", "main.ml"]).fails(1);
            assert!(message.contains("UTF-16"), "{message}");
        }
    }
}

#[test]
fn output_is_written_only_on_success_and_never_over_a_source() {
    let files = [
        ("main.ml", "let a = $(Lib.m ())"),
        ("lib.ml", "macro m () = << 1 >>"),
        ("bad.ml", "let a = $(1)"),
        ("out", "old"),
    ];
    let folder = Folder::with(&files);
    folder.maco(&["expand", "bad.ml", "-o", "out"]).fails(1);
    folder.maco(&["expand", "main.ml", "-o", "./main.ml"]).fails(2);
    folder.maco(&["expand", "main.ml", "-o", "lib.ml"]).fails(2);
    for (name, text) in files {
        assert_eq!(std::fs::read_to_string(folder.path(name)).unwrap(), text);
    }
    folder.maco(&["expand", "main.ml", "-o", "out"]).succeeds();
    assert_eq!(std::fs::read_to_string(folder.path("out")).unwrap(), "let a = 1");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let source = "let a = $(Expr.of_string (String.make 500_000 'x'))\nlet () = print_string a";
    let folder = Folder::with(&[("main.ml", source)]);
    for command in ["expand", "diff", "run"] {
        let mut child = folder
            .command(MACO)
            .args([command, "main.ml"])
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        let ended = child.wait_with_output().unwrap();
        assert_eq!((ended.status.code(), String::from_utf8_lossy(&ended.stderr).as_ref()), (Some(0), ""), "{command}");
    }
}

#[test]
fn errors_can_be_read_as_json() {
    let folder = Folder::with(&[("main.ml", "let n = 1\nlet a = $(Expr.of_int n)\n")]);
    let error: Value =
        serde_json::from_str(&folder.maco(&["check", "--error-format=json", "main.ml"]).fails(1)).unwrap();
    assert_eq!((&error["file"], &error["severity"]), (&json!("main.ml"), &json!("error")));
    assert_eq!(
        (&error["start"], &error["end"]),
        (&json!({"line": 2, "column": 22}), &json!({"line": 2, "column": 23}))
    );
    let missing: Value =
        serde_json::from_str(&folder.maco(&["check", "--error-format=json", "none.ml"]).fails(2)).unwrap();
    assert!(missing["message"].as_str().unwrap().contains("none.ml"));
}

#[test]
fn a_message_starts_a_line_whatever_a_macro_printed() {
    let folder = Folder::with(&[("main.ml", "let a = $(print_string \"half\"; Expr.error \"no\")\n")]);
    let printed = folder.maco(&["expand", "main.ml"]).fails(1);
    assert!(printed.starts_with("half\nFile \"main.ml\", line 1"), "{printed}");
}

#[test]
fn parts_of_an_expansion_can_be_shown() {
    let folder =
        Folder::with(&[("main.ml", "macro inc x = << $x + 1 >>\nlet a = $(inc << 1 >>)\nlet b = $(inc << a >>)\n")]);
    assert_eq!(folder.maco(&["expand", "main.ml", "--at", "3"]).succeeds(), "a + 1\n");
    let difference = folder.maco(&["diff", "main.ml"]).succeeds();
    assert!(
        difference.contains("\n-let b = $(inc << a >>)\n") && difference.contains("\n+let b = a + 1\n"),
        "{difference}"
    );
    assert_eq!(
        folder.maco(&["sig", "main.ml"]).succeeds(),
        "macro inc : int expr -> int expr\nval a : int\nval b : int\n"
    );
}

#[test]
fn the_compiler_can_run_maco_itself() {
    let folder = Folder::with(&[("lib.ml", "macro m () = << 1 >>"), ("main.ml", "let () = print_int $(Lib.m ())")]);
    folder.run("ocamlc", &["-pp", "maco pp", "lib.ml", "main.ml", "-o", "main.byte"]).succeeds();
    assert_eq!(folder.run("ocamlrun", &["main.byte"]).succeeds(), "1");
}

#[test]
fn check_and_run_find_a_variable_outside_its_scope() {
    let source = "static stash = ref << 0 >>\nlet f secret = $(stash := << secret >>; << 0 >>)\nlet g = $(!stash)\n";
    let folder = Folder::with(&[("main.ml", source)]);
    for command in ["check", "run"] {
        let message = folder.maco(&[command, "main.ml"]).fails(1);
        assert!(message.contains("uses the variable secret outside its scope"), "{message}");
    }
}
