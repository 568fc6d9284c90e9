//! What an editor is told of a buffer in a dune project.
//!
//! Debian 12 has no merlin, so the tests that ask the real one run only with `cargo test editor -- --ignored`.

use crate::dune::with_maco;
use crate::support::{Folder, MACO, run};
use serde_json::Value;

const MACROS: &str = "macro rec sum n = if n = 0 then << 0 >> else << let x = $(sum (n - 1)) in x + 1 >>\n";

/// A second line for a buffer, and words of the message for it.
const MISTAKES: [(&str, &str); 5] = [
    ("macro m x = << $x ^ 1 >> let _a = $(m << \"\" >>)", "string"),
    ("let _a = $(failwith \"no luck\")", "no luck"),
    ("let _a = $(Tools.sum true)", "bool"),
    ("macro m x = << $x ^ 1 >>", "string"),
    ("macro m x = << $x +", ">>"),
];

fn buffer_with(mistake: &str) -> String {
    format!("let _first = 1\n{mistake}\n\nlet _b = [ $(Tools.sum 2) + 2 ]\n")
}

fn project(fields: &str) -> Folder {
    let stanza = format!("(executable (name main) {fields})");
    let files = [("bin/dune", &*stanza), ("bin/main.ml", ""), ("bin/tools.ml", MACROS)];
    let folder = Folder::with(&files);
    folder.write("dune-project", "(lang dune 2.9)");
    folder.run("dune", &["build", "--root", "."]).succeeds();
    folder
}

/// The buffer has not been saved.
fn ask(folder: &Folder, buffer: &str, query: &[&str]) -> Value {
    folder.write("buffer", buffer);
    let mut merlin = folder.command("ocamlmerlin");
    merlin.arg("single").args(query).arg("-filename").arg(folder.path("bin/main.ml"));
    let reply: Value =
        serde_json::from_str(&run(merlin.stdin(std::fs::File::open(folder.path("buffer")).unwrap())).succeeds())
            .unwrap();
    assert_eq!(reply["class"], "return", "{reply}");
    reply["value"].clone()
}

/// The line, column and message of each error.
fn errors(folder: &Folder, buffer: &str) -> Vec<String> {
    let errors = ask(folder, buffer, &["errors"]);
    let errors = errors.as_array().unwrap().iter();
    errors.map(|error| format!("{}:{} {}", error["start"]["line"], error["start"]["col"], error["message"])).collect()
}

/// In an item that has a splice, maco and merlin may each report the same error.
fn are_all(errors: &[String], place: &str, words: &str) -> bool {
    !errors.is_empty() && errors.iter().all(|error| error.starts_with(place) && error.contains(words))
}

fn type_at(folder: &Folder, buffer: &str, position: &str) -> Value {
    ask(folder, buffer, &["type-enclosing", "-position", position])[0]["type"].clone()
}

#[test]
#[ignore = "needs ocamlmerlin"]
fn types_and_errors_keep_their_place_after_a_long_expansion() {
    let with_ppx = r#"(preprocess (pps ppx_deriving.show -- -pp "maco pp"))
                      (preprocessor_deps %{bin:maco} (source_tree .)) (flags (:standard -pp "maco pp"))"#;
    for fields in [&with_maco(&[]), with_ppx] {
        let folder = project(fields);
        let buffer = "let _a = $(Tools.sum 30) + \"one\"\nlet _b = [ _a ]\n";
        let found = errors(&folder, buffer);
        assert!(are_all(&found, "1:27 ", "string"), "{found:?}");
        assert_eq!(type_at(&folder, buffer, "2:5"), "int list");
    }
}

#[test]
#[ignore = "needs ocamlmerlin"]
fn generated_lines_do_not_cover_the_lines_that_follow() {
    let folder = project(&with_maco(&[]));
    let derived = "type t = { a : int; b : string } [@@derive show]\nlet _a = 1\nlet _b = 'b'\nlet _c = [ 1. ]\n";
    assert_eq!(type_at(&folder, derived, "3:10"), "char");
    assert_eq!(type_at(&folder, derived, "4:9"), "float list");
    let body = "macro each v k = << let v = $v in for i = 0 to Array.length v - 1 do $(k << v.(i) >>) done >>\n\
                let () =\n  let%each x = [| 1.5 |] in\n  let y = 'y' in\n  print_char y; print_float x\n";
    assert_eq!(type_at(&folder, body, "4:11"), "char");
    assert_eq!(type_at(&folder, body, "5:5"), "char -> unit");
}

#[test]
#[ignore = "needs ocamlmerlin"]
fn a_failing_splice_or_an_unfinished_macro_leaves_the_rest_working() {
    let folder = project(&with_maco(&[]));
    for (broken, words) in MISTAKES {
        let buffer = buffer_with(broken);
        let found = errors(&folder, &buffer);
        assert!(are_all(&found, "2:", words), "{broken}: {found:?}");
        assert_eq!(type_at(&folder, &buffer, "4:5"), "int list", "{broken}");
    }
}

/// Calls maco as merlin does: in the folder of the dune file, on a temporary copy of the buffer.
#[test]
fn a_mistake_in_merlins_copy_becomes_an_error_node_in_valid_ocaml() {
    let folder = project(&with_maco(&[]));
    for (broken, words) in MISTAKES {
        let copy = Folder::with(&[("merlinpp0a1b2cmain.ml", &buffer_with(broken))]);
        let mut maco = folder.command(MACO);
        maco.current_dir(folder.path("bin")).arg("pp").arg(copy.path("merlinpp0a1b2cmain.ml"));
        let expansion = run(&mut maco).succeeds();
        // Nothing is expanded in a file that cannot be parsed.
        assert_eq!(expansion.contains("x + 1"), words != ">>", "{expansion}");
        copy.write("main.ml", expansion);
        let message = copy.run("ocamlc", &["-c", "main.ml"]).fails(2);
        assert!(message.contains(", line 2, ") && message.contains(words), "{message}");
    }
}
