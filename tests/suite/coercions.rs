//! A hidden equation costs nothing at run time.

use crate::support::Folder;

/// The instructions that `ocamlopt` gives for the function `f` of a file, without the numbers of labels.
fn instructions(folder: &Folder, file: &str) -> Vec<String> {
    folder.run("ocamlopt", &["-S", "-c", "-pp", "maco pp", "money.mli", "money.ml", file]).succeeds();
    let assembly = std::fs::read_to_string(folder.path(&file.replace(".ml", ".s"))).unwrap();
    let start = regex::Regex::new(r"^_?caml\w+[_.$]f_\d+:").unwrap();
    let body = assembly.lines().skip_while(|line| !start.is_match(line)).skip(1);
    let body = body.take_while(|line| !line.contains(".cfi_endproc")).map(str::trim);
    let label = regex::Regex::new(r"L\d+").unwrap();
    body.filter(|line| !line.starts_with('.')).map(|line| label.replace_all(line, "L").into_owned()).collect()
}

#[test]
fn a_macro_over_an_abstract_number_compiles_as_the_bare_arithmetic() {
    for (representation, plus, times) in [("int", "+", "*"), ("float", "+.", "*.")] {
        let operations = "macro add : t expr -> t expr -> t expr\nmacro mul : t expr -> t expr -> t expr\n";
        let definitions = format!("macro add a b = << $a {plus} $b >>\nmacro mul a b = << $a {times} $b >>\n");
        let folder = Folder::with(&[
            ("money.mli", &format!("type t\n{operations}")),
            ("money.ml", &format!("type t = {representation}\n{definitions}")),
            ("staged.ml", "let f a b = let c = $(Money.mul <<a>> <<b>>) in $(Money.(add (mul <<c>> <<c>>) <<a>>))\n"),
            ("bare.ml", &format!("let f a b = let c = a {times} b in c {times} c {plus} a\n")),
        ]);
        assert!(folder.maco(&["expand", "staged.ml"]).succeeds().contains("Obj.magic"));
        let bare = instructions(&folder, "bare.ml");
        assert!(bare.len() > 3, "{bare:?}");
        assert_eq!(instructions(&folder, "staged.ml"), bare);
    }
}
