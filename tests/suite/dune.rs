//! Projects built by the real dune.

use crate::support::{Folder, Ran, run};
use std::path::Path;

const PROJECT: (&str, &str) = ("dune-project", "(lang dune 2.9)\n");

/// The fields that run maco, with these folders to read besides the stanza's own.
pub fn with_maco(folders: &[&str]) -> String {
    let trees: String = folders.iter().map(|folder| format!(" (source_tree {folder})")).collect();
    format!("(preprocess (action (run maco pp %{{input-file}}))) (preprocessor_deps (source_tree .){trees})")
}

fn execute(folder: &Folder, flags: &[&str]) -> Ran {
    folder.run("dune", &[&["exec", "--root", "."], flags, &["bin/main.exe"]].concat())
}

/// What the program prints, after a build that had nothing to say.
#[track_caller]
fn output(folder: &Folder, flags: &[&str]) -> String {
    let ran = execute(folder, flags);
    assert_eq!(ran.stderr, "");
    ran.succeeds()
}

const WITH_AND_WITHOUT_SANDBOX: [&[&str]; 2] = [&[], &["--sandbox=copy"]];

#[test]
fn a_new_project_builds_and_follows_edits_to_its_macro() {
    for flags in WITH_AND_WITHOUT_SANDBOX {
        let folder = Folder::with(&[]);
        folder.maco(&["init", "."]).succeeds();
        assert_eq!(output(&folder, flags), "2^5 = 32\n");
        folder.write("lib/power.ml", "macro power n x = << $x + $(Expr.of_int n) >>\n");
        assert_eq!(output(&folder, flags), "2^5 = 7\n");
        assert!(folder.maco(&["init", "."]).fails(2).contains("already exists"));
    }
}

pub fn copy_sources(from: &Path, to: &Folder, prefix: &str) {
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap).filter(|entry| entry.file_name() != "_build") {
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        match entry.path().is_dir() {
            true => copy_sources(&entry.path(), to, &format!("{name}/")),
            false => to.write(&name, std::fs::read(entry.path()).unwrap()),
        }
    }
}

#[test]
fn the_examples_print_the_same_under_dune_and_under_maco() {
    let folder = Folder::with(&[]);
    copy_sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"), &folder, "");
    assert_eq!(folder.run("dune", &["test", "--root", "."]).fails(0), "");
    for example in ["power", "term", "printf"] {
        let expected = std::fs::read_to_string(folder.path(&format!("{example}/main.expected"))).unwrap();
        assert_eq!(folder.maco(&["run", &format!("{example}/main.ml")]).succeeds(), expected);
    }
}

/// A library whose macro quotes a hidden value, a hidden equation and a private module, and runs a sibling.
fn library(fields: &str) -> Vec<(&'static str, String)> {
    let stanza = format!("(library (name tools) {fields} (private_modules secret) {})", with_maco(&[]));
    let money = "type t = int\nlet fee = 1\nlet of_int n = n\nlet show = string_of_int\n\
                 type purse = { coins : int; notes : int }\nlet purse = { coins = 1000; notes = 3000 }\n\
                 macro total p = << of_int ($p.coins + $p.notes) >>\n\
                 macro pay a = << $a + fee + Secret.tax + Rates.tip * $(Expr.of_int ~Rates.factor) >>\n";
    let interface = "type t\nval of_int : int -> t\nval show : t -> string\nmacro pay : t expr -> t expr\n\
                     type purse\nval purse : purse\nmacro total : purse expr -> t expr\n";
    vec![
        ("lib/dune", format!("(include_subdirs unqualified)\n{stanza}")),
        ("lib/money.ml", money.into()),
        ("lib/money.mli", interface.into()),
        ("lib/secret.ml", "let tax = 20\n".into()),
        ("lib/deep/rates.ml", "let tip = 100\nlet factor = 3\n".into()),
    ]
}

fn write_client(folder: &Folder, prefix: &str, folders: &[&str]) {
    folder.write("bin/dune", format!("(executable (name main) (libraries tools) {})", with_maco(folders)));
    let main = "let () = print_string (@Money.show $(@Money.pay (@Money.total << @Money.purse >>)))\n";
    folder.write("bin/main.ml", main.replace('@', prefix));
}

fn workspace(fields: &str, prefix: &str, folders: &[&str]) -> Folder {
    let folder = Folder::with(&[PROJECT]);
    library(fields).iter().for_each(|(name, text)| folder.write(name, text));
    write_client(&folder, prefix, folders);
    folder
}

#[test]
fn macros_come_from_a_library_of_the_workspace() {
    for flags in WITH_AND_WITHOUT_SANDBOX {
        for (fields, prefix) in [("", "Tools."), ("(wrapped false)", "")] {
            let folder = workspace(fields, prefix, &["../lib"]);
            assert_eq!(output(&folder, flags), "4321");
            folder.write("lib/deep/rates.ml", "let tip = 100\nlet factor = 5\n");
            assert_eq!(output(&folder, flags), "4521");
        }
    }
}

#[test]
fn a_library_may_hide_its_modules_behind_its_own_main_module() {
    let folder = workspace("", "Tools.Cash.", &["../lib"]);
    folder.write("lib/tools.ml", "module Cash = struct module Money = Money end\n");
    assert_eq!(output(&folder, &[]), "4321");
}

#[test]
fn macros_come_from_an_installed_library_whose_checkout_is_gone() {
    let prefix = Folder::with(&[]);
    {
        let checkout = Folder::with(&[PROJECT, ("tools.opam", "")]);
        library("(public_name tools)").iter().for_each(|(name, text)| checkout.write(name, text));
        checkout.run("dune", &["build", "--root", ".", "@install"]).succeeds();
        let mut install = checkout.command("dune");
        run(install
            .args(["install", "--root", ".", "--prefix"])
            .arg(prefix.path(""))
            .arg("--libdir")
            .arg(prefix.path("lib")))
        .succeeds();
    }
    for flags in WITH_AND_WITHOUT_SANDBOX {
        let client = Folder::with(&[PROJECT]);
        write_client(&client, "Tools.", &[]);
        let mut dune = client.command("dune");
        let ran = run(dune
            .env("OCAMLPATH", prefix.path("lib"))
            .args(["exec", "--root", "."])
            .args(flags)
            .arg("bin/main.exe"));
        assert_eq!((ran.stderr.as_str(), ran.stdout.as_str()), ("", "4321"));
    }
}

#[test]
fn a_missing_dependency_gets_the_field_to_paste() {
    for flags in WITH_AND_WITHOUT_SANDBOX {
        let message = execute(&workspace("", "Tools.", &[]), flags).stderr;
        assert!(message.contains("bin/dune"), "{message}");
        assert!(message.contains("(preprocessor_deps (source_tree .) (source_tree ../lib))"), "{message}");
    }
}

#[test]
fn deps_lists_what_an_expansion_reads() {
    let folder = workspace("", "Tools.", &["../lib"]);
    folder.write("lib/unused.ml", "let x = 1\n");
    let listed = folder.maco(&["deps", "bin/main.ml"]).succeeds();
    let own: Vec<_> = listed.lines().filter(|path| !path.starts_with('/')).collect();
    assert_eq!(own, ["lib/deep/rates.ml", "lib/money.ml", "lib/money.mli", "lib/secret.ml"]);
}

#[test]
fn a_ppx_and_maco_share_a_file() {
    let stanza = r#"(executable (name main) (preprocess (pps ppx_deriving.show -- -pp "maco pp"))
                    (preprocessor_deps %{bin:maco} (source_tree .)) (flags (:standard -pp "maco pp")))"#;
    let main = r#"let () = $(Point.trace << { Point.x = 1 } >>)
let () = print_string ([%show: int list] $(Expr.of_list Expr.of_int [ 2; 3 ]))
type t = { y : int [@printer fun out y -> Format.pp_print_int out (y * $(Expr.of_int 2))] }
[@@deriving show { with_path = false }]
let () = print_string (show { y = 2 })
"#;
    let point =
        "type t = { x : int } [@@deriving show { with_path = false }]\nmacro trace p = << print_string (show $p) >>\n";
    for flags in WITH_AND_WITHOUT_SANDBOX {
        let folder = Folder::with(&[PROJECT, ("bin/dune", stanza), ("bin/main.ml", main), ("bin/point.ml", point)]);
        assert_eq!(output(&folder, flags), "{ x = 1 }[2; 3]{ y = 4 }");
        folder.write("bin/main.ml", format!("{main}let wrong = $(Expr.of_int 1) + \"two\"\n"));
        let message = execute(&folder, flags).fails(1);
        assert!(message.contains("line 6, characters 31-36:\n6 | let wrong = $(Expr.of_int 1) + \"two\""), "{message}");
    }
}

#[test]
fn a_quote_names_what_a_ppx_defined_wherever_that_is() {
    let stanza = r#"(executable (name main) (preprocess (pps ppx_deriving.show -- -pp "maco pp"))
                    (preprocessor_deps %{bin:maco} (source_tree .)))"#;
    let derived = |constructor| format!("type t = {constructor} [@@deriving show {{ with_path = false }}]");
    let tools = format!(
        "module Inner = struct {} macro nested () = << show B >> end\n\
         macro qualified () = << Inner.show Inner.B >>\nopen Plain\nmacro opened () = << show A >>\n",
        derived("B")
    );
    let main = format!(
        "module Own = struct {} macro own () = << show C >> let c = $(own ()) end\n\
         let show = \"\"\nmodule Inner = struct end\n\
         let () = List.iter print_string\n\
         [ show; $(Tools.opened ()); $(Tools.Inner.nested ()); $(Tools.qualified ()); Own.c; $(Own.own ()); Plain.file ]\n",
        derived("C")
    );
    let plain = format!("{}\nlet file = \" \" ^ __FILE__\n", derived("A"));
    let files =
        [PROJECT, ("bin/dune", stanza), ("bin/main.ml", &main), ("bin/tools.ml", &tools), ("bin/plain.ml", &plain)];
    assert_eq!(output(&Folder::with(&files), &[]), "ABBCC bin/plain.ml");
}

#[test]
fn files_without_macros_need_no_dependencies() {
    let stanza = "(executable (name main) (preprocess (action (run maco pp %{input-file}))))";
    let main = "open Other\nmodule N = Other.M\nlet () = print_int (N.x + M.x)\n";
    let files =
        [PROJECT, ("bin/dune", stanza), ("bin/main.ml", main), ("bin/other.ml", "module M = struct let x = 1 end")];
    for flags in WITH_AND_WITHOUT_SANDBOX {
        assert_eq!(output(&Folder::with(&files), flags), "2");
    }
}
