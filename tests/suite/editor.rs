//! What an editor is told of a buffer in a dune project.

use crate::dune::with_maco;
use crate::support::{Folder, MACO, run};
use serde_json::Value;
use std::path::Path;
use std::process::Command;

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
    format!("let _first = 1\n{mistake}\n\nlet _b = [ $(Tools.sum 2) ]\n")
}

fn project(fields: &str) -> Folder {
    let stanza = format!("(executable (name main) {fields})");
    let files = [("bin/dune", &*stanza), ("bin/main.ml", ""), ("bin/tools.ml", MACROS)];
    let folder = Folder::with(&files);
    folder.write("dune-project", "(lang dune 2.9)");
    run(tool(&folder, "dune").args(["build", "--root", "."])).succeeds();
    folder
}

/// Where the system has no merlin, `tests/run` has unpacked one, with the dune and the compiler that it goes with.
fn tool(folder: &Folder, program: &str) -> Command {
    folder.command_from(&Path::new(env!("CARGO_TARGET_TMPDIR")).join("merlin/bin"), program)
}

/// The buffer has not been saved.
fn ask(folder: &Folder, buffer: &str, query: &[&str]) -> Value {
    folder.write("buffer", buffer);
    let mut merlin = tool(folder, "ocamlmerlin");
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

fn is_only(errors: &[String], place: &str, words: &str) -> bool {
    matches!(errors, [error] if error.starts_with(place) && error.contains(words))
}

fn type_at(folder: &Folder, buffer: &str, position: &str) -> Value {
    ask(folder, buffer, &["type-enclosing", "-position", position])[0]["type"].clone()
}

#[test]
fn types_and_errors_keep_their_place_after_a_long_expansion() {
    let with_ppx = r#"(preprocess (pps ppx_deriving.show -- -pp "maco pp"))
                      (preprocessor_deps %{bin:maco} (source_tree .)) (flags (:standard -pp "maco pp"))"#;
    for fields in [&with_maco(&[]), with_ppx] {
        let folder = project(fields);
        let buffer = "let _a = $(Tools.sum 30) + \"one\"\nlet _b = [ _a ]\n";
        let found = errors(&folder, buffer);
        assert!(is_only(&found, "1:27 ", "string"), "{found:?}");
        assert_eq!(type_at(&folder, buffer, "2:5"), "int list");
    }
}

#[test]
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
fn a_failing_splice_or_an_unfinished_macro_leaves_the_rest_working() {
    let folder = project(&with_maco(&[]));
    for (broken, words) in MISTAKES {
        let buffer = buffer_with(broken);
        let found = errors(&folder, &buffer);
        assert!(is_only(&found, "2:", words), "{broken}: {found:?}");
        assert_eq!(type_at(&folder, &buffer, "4:5"), "int list", "{broken}");
    }
}

#[test]
fn splices_keep_their_types_around_a_syntax_error() {
    let folder = project(&with_maco(&[]));
    let cases = [
        ("macro half x =\nlet _a = $(half << 1 >>)", "2:"),
        ("module M = struct\n  macro one () = << 1 >>\n  macro m x = if\nend\nlet _a = $(M.one ())", "4:"),
        ("module M = struct\n  macro m x = << $x +\n  let a = 1\nend\nlet _a = M.a", "3:"),
        ("static limit = 1 +* ) 2", "2:"),
        ("let _a = $(Tools.sum 1) + ) 2", "2:"),
    ];
    for (broken, place) in cases {
        let buffer = buffer_with(broken);
        let found = errors(&folder, &buffer);
        assert!(is_only(&found, place, ""), "{broken}: {found:?}");
        assert_eq!(type_at(&folder, &buffer, &format!("{}:5", buffer.lines().count())), "int list", "{broken}");
    }
}

#[test]
fn an_error_shows_once_however_many_splices_depend_on_it() {
    let folder = project(&with_maco(&[]));
    let cases = [
        ("let _a = $(nope << 1 >>)", "Unbound value nope"),
        ("let _a = $(Nope.f << 1 >>)", "Unbound module Nope"),
        ("let _a = $(<< nope >>)", "Unbound value nope"),
        ("macro m x = << $x + 1 >> let _a = $(m true)", "bool"),
        ("macro m x = nope x\nlet _a = $(m 1)\nlet _c = $(m 2)", "Unbound value nope"),
        ("macro m x = << $x ^ 1 >>\nlet _a = [%m \"\"]", "string"),
        ("type t = { a : nope } [@@derive show, equal]\nlet _a = show", "Unbound type constructor nope"),
        ("type t = int -> int [@@derive show]\ntype u = t list [@@derive show]\nlet _a = show", "function"),
        ("let _a = $(Tools.sum 1) ^ \"open", "not terminated"),
        ("static n = failwith \"no luck\"\nlet _a = $(n)\nlet _c = $(n)", "no luck"),
    ];
    for (broken, words) in cases {
        let found = errors(&folder, &buffer_with(broken));
        assert!(is_only(&found, "2:", words), "{broken}: {found:?}");
    }
}

#[test]
fn the_calls_in_a_faulty_item_are_no_errors_and_keep_their_bodies() {
    let folder = project(&with_maco(&[]));
    let buffer = |first: &str, last: &str| {
        format!(
            "macro bind m k = << match $m with None -> None | Some v -> $(k << v >>) >>
let _f o used = ignore ({first});
  let%bind x = o and apple = (let a = 1 and b = 2 in Some (a + b)) in
  let apricot = 'a' in
  match%bind Some [%Tools.sum 1] with y -> Some (x + y + apple + used, apricot, {last})
let _g = [ $(Tools.sum 1) ]
"
        )
    };
    let cases = [("1 + true", "1", "2:28 "), ("1", "1 + true", "5:84 "), ("[%Tools.sum true]", "1", "2:36 ")];
    for (first, last, place) in cases {
        let found = errors(&folder, &buffer(first, last));
        assert!(is_only(&found, place, "bool"), "{first}, {last}: {found:?}");
    }
    for last in ["ap", "ap +"] {
        let reply = ask(&folder, &buffer("1", last), &["complete-prefix", "-position", "5:82", "-prefix", "ap"]);
        let names: Vec<_> = reply["entries"].as_array().unwrap().iter().map(|entry| &entry["name"]).collect();
        assert!(names.contains(&&"apple".into()) && names.contains(&&"apricot".into()), "{last}: {reply}");
        assert_eq!(type_at(&folder, &buffer("1", last), "6:5"), "int list");
    }
}

#[test]
fn an_unfinished_macro_is_not_missed_by_the_interface() {
    let folder = project(&with_maco(&[]));
    folder.write("bin/main.mli", "macro m : int expr -> int expr\n");
    let found = errors(&folder, &buffer_with("macro m x = << $x +"));
    assert!(is_only(&found, "2:", ">>"), "{found:?}");
}

#[test]
fn names_are_completed_in_an_unfinished_item() {
    let folder = project(&with_maco(&[]));
    let buffer = "let apple = $(Tools.sum 2)\nlet _f apricot = ($(Tools.sum 1), ap\nlet _g = 1\n";
    let reply = ask(&folder, buffer, &["complete-prefix", "-position", "2:36", "-prefix", "ap"]);
    let entries = reply["entries"].as_array().unwrap();
    let type_of = |name: &str| entries.iter().find(|entry| entry["name"] == name).map(|entry| entry["desc"].clone());
    assert_eq!((type_of("apple"), type_of("apricot").is_some()), (Some("int".into()), true), "{reply}");
}

#[test]
fn an_error_that_only_maco_can_see_covers_its_place() {
    let folder = project(&with_maco(&[]));
    let found = ask(&folder, "let _a = let sum = $(Tools.sum 2) in sum ^ \"\"\n", &["errors"]);
    assert_eq!((&found[0]["start"]["col"], &found[0]["end"]["col"], &found[1]), (&37.into(), &40.into(), &Value::Null));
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
        assert!(expansion.contains("x + 1"), "{expansion}");
        copy.write("main.ml", expansion);
        let message = copy.run("ocamlc", &["-c", "main.ml"]).fails(2);
        assert!(message.contains(", line 2, ") && message.contains(words), "{message}");
    }
}
