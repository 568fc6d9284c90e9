//! Random programs that mix calls by extension, splice variables, code patterns and boxes. Each comes with a plain
//! program of the same meaning, and all draw on a few names, so that any capture changes a result.

use crate::random::Random;
use crate::support::Folder;

const MACROS: &str = "
macro rec times n v = if n = 0 then << 0 >> else << let x = $v in x + [%times (n - 1) $v] >>
macro bind value body = << let y = $value in $(body << y >>) >>
macro on (value : int expr) (body : int expr -> int expr) = body value
macro rec sum low high body = if low > high then << 0 >> else << $(body (Expr.of_int low)) + $(sum (low + 1) high body) >>
macro with_it value (body : (it : int |- int expr)) = << let x = $value in $(body with it = x) >>
macro both : (f : (x : int |- int) |- int expr) = << let y = 1 in (f with x = y) + (f with x = y + 1) >>
macro beta (e : int expr) = match$ e with << (fun x -> $body) $argument >> -> (body with x = $argument) | _ -> e
macro shuffle e = rewrite$ e with
  | << $a + $b >> -> << $b + $a >>
  | << let y = $a in $b >> -> << (fun x -> $(b with y = x)) $a >>
";

const NAMES: [&str; 4] = ["x", "y", "it", "v"];

/// A staged expression and its plain meaning.
type Pair = (String, String);

fn alike(text: String) -> Pair {
    (text.clone(), text)
}

fn closed(random: &mut Random, depth: u32, scope: &[&str]) -> Pair {
    if depth == 0 {
        return alike(if scope.is_empty() { random.below(9).to_string() } else { random.pick(scope).to_string() });
    }
    let name = *random.pick(&NAMES);
    let (inner, plain_inner) = closed(random, depth - 1, &[]);
    let (body, plain_body) = closed(random, depth - 1, &[scope, &[name]].concat());
    let value = match random.below(3) {
        0 => format!("$([%box {inner}])"),
        1 => format!("Maco.Box.run [%box {inner}]"),
        _ => format!("$(Maco.Box.of_int (Maco.Box.run [%box {inner}]))"),
    };
    (format!("(let {name} = {value} in 1 + {body})"), format!("(let {name} = {plain_inner} in 1 + {plain_body})"))
}

fn expression(random: &mut Random, depth: u32) -> Pair {
    if depth == 0 {
        return alike(if random.below(4) == 0 { random.below(9).to_string() } else { random.pick(&NAMES).to_string() });
    }
    let (name, other) = (*random.pick(&NAMES), *random.pick(&NAMES));
    let (a, plain_a) = expression(random, depth - 1);
    let (b, plain_b) = expression(random, depth - 1);
    let bound = |name: &str, value: &str| format!("let {name} = {value} in {plain_b}");
    let (staged, plain) = match random.below(15) {
        0 => (format!("{a} + 3 * {b}"), format!("{plain_a} + 3 * {plain_b}")),
        1 => (format!("let {name} = {a} in {b}"), bound(name, &plain_a)),
        2 => (format!("[%times 2 {a}] - {b}"), format!("2 * {plain_a} - {plain_b}")),
        3 => (format!("let%bind {name} = {a} in {b}"), bound(name, &plain_a)),
        4 => (format!("let%on {name} = {a} in {b}"), bound(name, &plain_a)),
        5 => (
            format!("match%on {a} with 0 -> 1 | {name} -> {b}"),
            format!("match {plain_a} with 0 -> 1 | {name} -> {plain_b}"),
        ),
        6 => {
            (format!("for%sum {name} = 1 to 2 do {b} done"), format!("({}) + ({})", bound(name, "1"), bound(name, "2")))
        }
        7 => (format!("[%with_it {a} {b}]"), bound("it", &plain_a)),
        8 => (
            format!("$(let$ s : ({name} : int |- int) = << {b} >> in << (s with {name} = {a}) >>)"),
            bound(name, &plain_a),
        ),
        9 => (format!("$(both with f = {b})"), format!("({}) + ({})", bound("x", "1"), bound("x", "2"))),
        10 => (format!("[%beta ((fun {name} -> {b}) {a})]"), bound(name, &plain_a)),
        11 => (format!("[%shuffle ({a} + {b})]"), format!("{plain_a} + {plain_b}")),
        12 => (
            format!("let macro m k = << {other} - $k >> in let {name} = {a} in [%m {b}]"),
            format!("{other} - ({})", bound(name, &plain_a)),
        ),
        13 => (
            format!("$(let$ s = << {a} >> in << let {name} = 2 in s * {b} >>)"),
            format!("{plain_a} * ({})", bound(name, "2")),
        ),
        _ => {
            let (code, plain_code) = closed(random, 2, &[]);
            (format!("$(Maco.Box.to_expr [%box {code}]) + {b}"), format!("{plain_code} + {plain_b}"))
        }
    };
    (format!("({staged})"), format!("({plain})"))
}

fn program(expressions: impl Iterator<Item = String>) -> String {
    let line = |expression| format!("let () = let v = 7 in print_int {expression}; print_newline ()\n");
    expressions.map(line).fold("let x = 2 and y = 3 and it = 5\n".into(), |text, line| text + &line)
}

#[test]
fn staged_forms_mean_what_plain_ones_do() {
    let mut random = Random(8);
    let (staged, plain): (Vec<_>, Vec<_>) = (0..150).map(|index| expression(&mut random, 1 + index % 4)).unzip();
    let staged = MACROS.to_string() + &program(staged.into_iter());
    let folder = Folder::with(&[("staged.ml", &staged), ("plain.ml", &program(plain.into_iter()))]);
    let expected = folder.run("ocaml", &["-w", "-a", "plain.ml"]).succeeds();
    assert_eq!(expected.lines().count(), 150);
    assert_eq!(folder.maco(&["run", "staged.ml"]).succeeds(), expected);
    folder.maco(&["expand", "staged.ml", "-o", "expanded.ml"]).succeeds();
    assert_eq!(folder.run("ocaml", &["-w", "-a", "expanded.ml"]).succeeds(), expected);
}
