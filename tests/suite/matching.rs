//! Random matches choose the same case, and bind the same values, in maco's machine as under `ocaml`.

use crate::random::Random;
use crate::support::Folder;

const PRELUDE: &str = "\
type t = A | B | C of t | D of t * t | E of { left : t; mutable mark : char } | F of [ `X | `Y of int | `Z of string ]
let leaves = [ A; B; F `X; F (`Y 0); F (`Y 1); F (`Z \"a\"); F (`Z \"b\") ]
let values =
  leaves @ List.concat_map (fun a -> [ C a; C (C a); D (a, A); D (C B, a); E { left = a; mark = 'c' } ]) [ A; B; F `X ]
  @ [ E { left = A; mark = 'x' } ]
let try_all f =
  let each a b c = try f a b c with Match_failure _ -> -1 in
  let fold f sum = List.fold_left f sum values in
  let step a b sum c = ((sum * 31) + each a b c) land 0xffffff in
  Printf.printf \"%d\\n\" (fold (fun sum a -> fold (fun sum b -> List.fold_left (step a b) sum [ A; B; C A ]) sum) 0)
";

/// With `binds`, every way to match the pattern binds `x`.
fn pattern(random: &mut Random, depth: usize, binds: bool) -> String {
    let choice = if depth == 0 { 0 } else { random.below(9) };
    let mut inner = |binds| pattern(random, depth - 1, binds);
    match choice {
        1 => format!("C ({})", inner(binds)),
        2 => format!("D ({}, {})", inner(binds), inner(false)),
        3 => format!("E {{ left = {}; mark = 'a' .. 'f' }}", inner(binds)),
        4 | 5 => format!("({} | {})", inner(binds), inner(binds)),
        6 if binds => format!("({} as x)", inner(false)),
        _ if binds => "x".into(),
        _ => ["_", "_", "_", "A", "B", "F `X", "F (`Y 1 | `Z \"a\")", "F (`Y _)"][random.below(8)].into(),
    }
}

fn row(random: &mut Random, binds: bool) -> String {
    let binding = random.below(2);
    let columns = [0, 1, 2].map(|column| pattern(random, 2 - column / 2, binds && column == binding));
    format!("({})", columns.join(", "))
}

fn case(random: &mut Random, number: usize) -> String {
    let binds = random.below(2) == 0;
    let rows: Vec<_> = (0..1 + random.below(4) / 3).map(|_| row(random, binds)).collect();
    let guard = ["", "", "", " when a <> b", if binds { " when x = A" } else { "" }][random.below(5)];
    let bound = if binds { " + (100 * Hashtbl.hash x)" } else { "" };
    format!("  | {}{guard} -> {number}{bound}\n", rows.join(" | "))
}

#[test]
fn random_matches_agree_with_ocaml() {
    let (mut random, mut source) = (Random(1), PRELUDE.to_string());
    for size in 0..25 {
        let cases: String = (0..[2, 4, 6, 8, 14][size % 5]).map(|number| case(&mut random, number)).collect();
        source += &format!("let () = try_all @@ fun a b c -> match (a, b, c) with\n{cases}");
    }
    let folder = Folder::with(&[("main.ml", &source)]);
    let expected = folder.run("ocaml", &["-w", "-a", "main.ml"]).succeeds();
    assert_eq!(expected.lines().count(), 25);
    assert_eq!(folder.maco(&["run", "main.ml"]).succeeds(), expected);
}
