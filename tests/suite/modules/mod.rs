//! The module language, and how much of other files is read.

use crate::support::Folder;

#[test]
fn inferred_signatures() {
    let folder = Folder::with(&[("a.ml", include_str!("accepted.ml"))]);
    folder.run("ocamlc", &["-w", "-a", "-c", "a.ml"]).succeeds();
    folder.maco(&["check", "a.ml"]).succeeds();
    insta::assert_snapshot!(folder.maco(&["sig", "a.ml"]).succeeds());
}

#[test]
fn refusals() {
    let folder = Folder::with(&[]);
    let messages = include_str!("refused.txt").split("\n\n").map(|program| {
        folder.write("a.ml", program);
        folder.run("ocamlc", &["-c", "a.ml"]).fails(2);
        folder.maco(&["check", "a.ml"]).fails(1)
    });
    insta::assert_snapshot!(messages.collect::<Vec<_>>().join("\n"));
}

#[test]
fn an_implementation_must_match_its_interface() {
    let folder = Folder::with(&[("a.mli", "val x : int\nval y : int"), ("a.ml", "let x = 1\nlet y = 'y'")]);
    let message = folder.maco(&["check", "a.ml"]).fails(1);
    assert!(message.starts_with("File \"a.ml\", line 2,") && message.contains("does not match the interface a.mli"));
}

#[test]
fn recursive_modules_that_cannot_be_evaluated_get_a_warning() {
    let program = "module rec A : sig val x : int end = struct let x = B.y end\n\
                   and B : sig val y : int end = struct let y = A.x end";
    let ran = Folder::with(&[("a.ml", program)]).maco(&["check", "a.ml"]);
    assert!(ran.status == Some(0) && ran.stderr.contains("Warning") && ran.stderr.contains("A -> B -> A"), "{ran:?}");
}

#[test]
fn a_cycle_among_imports_is_named() {
    let files = [("a.ml", "type t = B.t"), ("b.ml", "type t = C.t"), ("c.ml", "type t = B.t")];
    let message = Folder::with(&files).maco(&["check", "a.ml"]).fails(1);
    assert!(message.starts_with("File \"c.ml\", line 1,") && message.contains("B -> C -> B"), "{message}");
}

#[test]
fn only_what_is_needed_of_an_import_is_checked() {
    let folder = Folder::with(&[("lib.ml", "let good = 1\nlet bad = 1 + true"), ("a.ml", "let x = Lib.good")]);
    folder.maco(&["check", "a.ml"]).succeeds();
    folder.write("a.ml", "let x = Lib.bad");
    assert!(folder.maco(&["check", "a.ml"]).fails(1).starts_with("File \"lib.ml\", line 2,"));
}

#[test]
fn a_value_is_compared_with_its_interface_before_it_is_evaluated() {
    let files = [("lib.mli", "val n : string"), ("lib.ml", "let n = 1"), ("a.ml", "let s = $(Expr.of_string ~Lib.n)")];
    let message = Folder::with(&files).maco(&["check", "a.ml"]).fails(1);
    assert!(message.starts_with("File \"lib.ml\", line 1,") && message.contains("Values do not match"), "{message}");
}

#[test]
fn a_dollar_that_an_opened_module_defines_is_an_operator() {
    let lib = "let ( $ ) f x = f x";
    for opening in ["open Lib", "module L = Lib\nopen L"] {
        let main = format!("{opening}\nlet one = 1\nlet two = succ $one");
        let printed = Folder::with(&[("lib.ml", lib), ("a.ml", &main)]).maco(&["sig", "a.ml"]).succeeds();
        assert!(printed.ends_with("val two : int\n"), "{printed}");
    }
}

#[test]
fn installed_libraries_are_accepted() {
    let folder = Folder::with(&[]);
    for (package, names) in [("stdlib", ["map.ml", "ephemeron.ml"]), ("re", ["core.ml", "automata.ml"])] {
        let place = folder.run("ocamlfind", &["query", package]).succeeds();
        let sources = names.map(|name| format!("{}/{name}", place.trim_end()));
        folder.maco(&["check", "--package", package, &sources[0], &sources[1]]).succeeds();
    }
}

/// Quadratic work at these sizes would not end in any reasonable time.
#[test]
fn long_chains_of_modules() {
    let chain = |step: fn(usize) -> String| (1..4_000).map(step).collect::<String>();
    let aliases = chain(|n| format!("module M{n} = M{}\n", n - 1));
    let includes = chain(|n| format!("module M{n} = struct include M{} end\n", n - 1));
    for modules in [aliases, includes] {
        let program = format!("module M0 = struct type t = A let x = A end\n{modules}let y : M0.t = M3999.x");
        Folder::with(&[("a.ml", &program)]).maco(&["check", "a.ml"]).succeeds();
    }
}

/// Compiles the files of the folder `lib` as an installed library's are, with their sources beside them.
fn compiled_library(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(files);
    for (name, _) in files {
        folder.run("ocamlc", &["-I", "lib", "-pp", "maco pp", "-c", name]).succeeds();
    }
    folder.write("lib/META", "");
    folder
}

#[test]
fn an_installed_module_with_no_staging_syntax_passes_macros_on() {
    let folder = compiled_library(&[
        ("lib/base.ml", "macro one = << 1 >>\nmodule Make (X : sig end) = struct macro two = << 2 >> end"),
        ("lib/middle.ml", "include Base"),
        ("lib/top.ml", "include Middle\nmodule Made = Middle.Make (struct end)"),
    ]);
    folder.write("a.ml", "let x = $Top.one + $Top.Made.two");
    assert!(folder.maco(&["expand", "-I", "lib", "a.ml"]).succeeds().contains("let x = 1 + 2"));
}

#[test]
fn a_compiled_interface_that_cannot_be_read() {
    let folder = compiled_library(&[("lib/util.mli", "val n : int")]);
    folder.write("a.ml", "let x = Util.n");
    let mut compiled = std::fs::read(folder.path("lib/util.cmi")).unwrap();
    folder.write("lib/util.cmi", &compiled[..40]);
    assert!(folder.maco(&["check", "-I", "lib", "a.ml"]).fails(1).contains("util.cmi cannot be read"));
    compiled[9..12].copy_from_slice(b"099");
    folder.write("lib/util.cmi", compiled);
    assert_eq!(folder.maco(&["sig", "-I", "lib", "a.ml"]).succeeds(), "val x : int\n");
    std::fs::remove_file(folder.path("lib/util.mli")).unwrap();
    assert!(folder.maco(&["check", "-I", "lib", "a.ml"]).fails(1).contains("its source is not installed"));
}

#[test]
fn a_constraint_may_not_close_a_cycle_through_its_own_group() {
    let programs = [
        ("type 'a wrap = < get : 'a > and 'b knot = 'b list constraint 'b = 'b wrap", false),
        ("type 'a wrap = < get : 'a > and 'b knot = 'b list constraint 'b list wrap = 'b", false),
        ("type 'a tag = [ `Tag of 'a ] constraint 'a = 'a tag", false),
        ("type 'a wrap = < get : 'a > type 'b knot = 'b list constraint 'b = 'b wrap", true),
        ("type 'a same = 'a type 'b knot = 'b list constraint 'b = 'b same", true),
        ("type 'a wrap = < get : 'a > and 'b knot = 'b list constraint 'b = < put : 'b > wrap", true),
    ];
    for (program, is_valid) in programs {
        let folder = Folder::with(&[("a.ml", program)]);
        assert_eq!(folder.run("ocamlc", &["-c", "a.ml"]).status == Some(0), is_valid, "{program}");
        assert_eq!(folder.maco(&["check", "a.ml"]).status, Some(i32::from(!is_valid)), "{program}");
    }
}
