//! Run-time code sees the standard library of the installed compiler, and compile-time code that of maco.

use crate::support::{Folder, MACO, Ran, run};
use std::path::Path;

const OCAML_4_13: &str = "Caml1999I030";
const OCAML_5_1: &str = "Caml1999I033";
const OCAML_5_3: &str = "Caml1999I035";

/// A toolchain is known by the first bytes of its `stdlib.cmi`.
fn under(magic: &str, command: &str, text: &str) -> Ran {
    let helper = "let first all = List.take 1 all";
    let folder = Folder::with(&[("main.ml", text), ("helper.ml", helper), ("ocaml/stdlib.cmi", magic)]);
    run(folder.command(MACO).env("DUNE_OCAML_STDLIB", folder.path("ocaml")).args([command, "main.ml"]))
}

#[test]
fn a_value_that_the_toolchain_lacks_hides_nothing() {
    for bring in ["open", "include"] {
        let text = format!("let drop = 1\n{bring} List\nlet x : int = $(<< drop + 1 >>)\n");
        assert!(under(OCAML_4_13, "expand", &text).succeeds().contains("drop + 1"));
        assert!(under(OCAML_5_3, "expand", &text).fails(1).contains("line 3"));
    }
    let filled = "module L = struct let take = 1 include List end\nlet x : int = $(<< L.take >>)\n";
    assert!(under(OCAML_5_1, "expand", filled).succeeds().contains("= L.take"));
}

#[test]
fn a_quote_of_a_newer_value_names_both_versions() {
    let text = "macro first all = << List.take 1 $all >>\n";
    let error = under(OCAML_5_1, "expand", text).fails(1);
    assert!(
        ["line 1", "List.take", "OCaml 5.1 lacks", "needs OCaml 5.3"].iter().all(|part| error.contains(part)),
        "{error}"
    );
    under(OCAML_5_3, "expand", text).succeeds();
    let text = "module M = Map.Make (Int)\nmacro all () = << M.to_list M.empty >>\n";
    assert!(under(OCAML_4_13, "expand", text).fails(1).contains("needs OCaml 5.1"));
    under(OCAML_5_1, "expand", text).succeeds();
}

#[test]
fn what_maco_runs_itself_may_use_newer_values() {
    let text = "let x = $(Expr.of_int (List.hd (List.drop 1 [1; 20]) + List.hd (~Helper.first [3; 4])))\n";
    assert!(under(OCAML_4_13, "expand", text).succeeds().contains("let x = 23"));
    let text = "let () = List.iter print_int $(<< List.take 1 [7; 8] >>)\n";
    assert_eq!(under(OCAML_4_13, "run", text).succeeds(), "7");
}

fn release(text: &str) -> Vec<u32> {
    text.split('.').take(2).map(|number| number.parse().unwrap()).collect()
}

/// The compiler must find each value at the top of an embedded interface, unless its mark says otherwise.
#[test]
fn the_marks_agree_with_the_installed_compiler() {
    let folder = Folder::with(&[]);
    let installed = release(&folder.run("ocamlc", &["-version"]).succeeds());
    let mut program = String::new();
    for entry in std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("stdlib")).unwrap() {
        let path = entry.unwrap().path();
        let Some(stem) = path.file_name().unwrap().to_str().unwrap().strip_suffix(".mli") else { continue };
        // Before OCaml 5, the library `threads` has the last three.
        if stem.starts_with("camlinternal") || ["maco", "condition", "mutex", "semaphore"].contains(&stem) {
            continue;
        }
        let module = stem[..1].to_uppercase() + &stem[1..];
        let (mut present, mut absent) = (String::new(), String::new());
        for line in std::fs::read_to_string(&path).unwrap().replace(":\n", ": ").replace("->\n", "->").lines() {
            let Some(rest) = line.strip_prefix("val ").or(line.strip_prefix("external ")) else { continue };
            let name = rest.split(" : ").next().unwrap();
            match rest.split_once("[@@since \"") {
                Some((_, since)) if release(since.trim_end_matches(['"', ']'])) > installed => {
                    absent += &format!("let () = let {name} = () in {module}.({name})\n");
                }
                _ => present += &format!("let _ = {module}.{name}\n"),
            }
        }
        if !present.is_empty() {
            program += &(present + &absent);
        }
    }
    assert!(program.contains("List.take") || program.contains("List.(take)"));
    folder.write("main.ml", program);
    folder.run("ocamlc", &["-w", "-a", "-stop-after", "typing", "-c", "main.ml"]).succeeds();
}
