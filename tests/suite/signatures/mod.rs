//! Types and signatures as `maco sig` and error messages print them.

use crate::support::Folder;

const PLAIN: [(&str, &str); 5] = [
    ("values", include_str!("values.ml")),
    ("rows", include_str!("rows.ml")),
    ("declarations", include_str!("declarations.ml")),
    ("modules", include_str!("modules.ml")),
    ("classes", include_str!("classes.ml")),
];

fn signature(source: &str) -> String {
    Folder::with(&[("main.ml", source)]).maco(&["sig", "main.ml"]).succeeds()
}

#[test]
fn plain_signatures() {
    for (name, source) in PLAIN {
        insta::assert_snapshot!(name, signature(source));
    }
}

#[test]
fn the_compiler_infers_an_equivalent_signature() {
    for (_, source) in PLAIN {
        let folder = Folder::with(&[("main.ml", source)]);
        let (ours, theirs) = (signature(source), folder.run("ocamlc", &["-w", "-a", "-i", "main.ml"]).succeeds());
        let both = format!("module type Ours = sig\n{ours}end\nmodule type Theirs = sig\n{theirs}end\n");
        folder.write("both.ml", both + "module F (X : Ours) : Theirs = X\nmodule G (X : Theirs) : Ours = X\n");
        folder.run("ocamlc", &["-w", "-a", "-c", "both.ml"]).succeeds();
    }
}

#[test]
fn a_staged_signature_serves_as_the_interface() {
    let source = include_str!("staged.ml");
    let printed = signature(source);
    insta::assert_snapshot!("staged", printed);
    let folder = Folder::with(&[("main.ml", source), ("main.mli", &printed)]);
    folder.maco(&["check", "main.ml"]).succeeds();
    assert_eq!(folder.maco(&["sig", "main.mli"]).succeeds(), printed);
}

#[test]
fn a_hidden_standard_module_is_reached_through_stdlib() {
    let printed = signature("module Buffer = struct end\nlet b = Stdlib.Buffer.create 1\n");
    assert_eq!(printed, "module Buffer : sig end\nval b : Stdlib.Buffer.t\n");
}

#[test]
fn a_private_row_and_an_abbreviated_self_keep_their_meaning() {
    let printed = signature(
        "module F (X : sig type t = private < m : int; .. > val x : t end) = struct let y : < m : int; .. > = X.x end",
    );
    assert!(printed.contains("val y : X.t"), "{printed}");
    let printed = signature("type 'a any = < .. > as 'a\nclass ['a] c = object (_ : 'a any) end\n");
    assert!(printed.contains("class ['a] c : object ('a) constraint 'a = < .. > end"), "{printed}");
}

#[test]
fn weak_variables_keep_their_names_across_items() {
    let printed = signature("let a = ref []\nlet b = (ref None, a)\n");
    assert_eq!(printed, "val a : '_weak1 list ref\nval b : '_weak2 option ref * '_weak1 list ref\n");
}

#[test]
fn calling_conventions_must_match() {
    let declare = |attribute: &str| format!("external f : (float {attribute}) -> unit = \"f\" \"g\"\n");
    let folder = Folder::with(&[("main.ml", &declare("[@unboxed]")), ("main.mli", &declare(""))]);
    assert!(folder.maco(&["check", "main.ml"]).fails(1).contains("The primitives differ in [@unboxed]"));
}

#[test]
fn mismatches_are_explained() {
    let folder = Folder::with(&[("main.ml", include_str!("mismatches.ml"))]);
    insta::assert_snapshot!("mismatches", folder.maco(&["check", "main.ml"]).fails(1));
}
