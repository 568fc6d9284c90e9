//! The printer, judged by the compiler's parser and by ours.

mod grammar;

use crate::random::Random;
use crate::support::Folder;
use grammar::Grammar;
use maco::testing::print::{self, Context, Layout};
use maco::testing::{ast::*, parse_text};
use std::rc::Rc;

#[track_caller]
fn parse(source: &str) -> Structure {
    parse_text(source).unwrap_or_else(|error| panic!("{}, at {:?} in:\n{source}", error.message, error.span))
}

fn reprint(source: &str, layout: &Layout) -> String {
    parse(source).iter().map(|item| print::structure_item(item, layout)).collect::<Vec<_>>().join("\n")
}

fn parse_expression(source: &str) -> Rc<Expression> {
    match &parse(source).last().unwrap().kind {
        StructureItemKind::Expression(value, _) => value.clone(),
        _ => panic!("not an expression: {source}"),
    }
}

/// The compiler's tree for each item, without positions.
fn compiler_trees(items: &[String]) -> Vec<String> {
    let folder = Folder::with(&[("a.ml", &items.join("\n[@@@next]\n"))]);
    let ran = folder.run("ocamlc", &["-w", "-a", "-stop-after", "parsing", "-dparsetree", "-dno-locations", "a.ml"]);
    let trees = ran.fails(0);
    let trees = regex::Regex::new(r" ?\(a\.ml\[[^)]*\)( ghost)?").unwrap().replace_all(&trees, "");
    trees.split("Pstr_attribute \"next\"").map(String::from).collect()
}

#[track_caller]
fn assert_same_for_compiler(originals: &[String], printed: &[String]) {
    let (expected, found) = (compiler_trees(originals), compiler_trees(printed));
    assert_eq!((expected.len(), found.len()), (originals.len(), printed.len()));
    let different = (0..originals.len()).filter(|index| expected[*index] != found[*index]);
    if let Some(index) = different.min_by_key(|index| originals[*index].len()) {
        panic!("{}\nwas printed as\n{}", originals[index], printed[index]);
    }
}

#[test]
fn printed_programs_parse_as_the_originals() {
    let mut grammar = Grammar { random: Random(1), hole: None };
    let originals: Vec<_> = (0..4000)
        .map(|index| match index % 4 {
            0 => grammar.generate('i', 4),
            depth => format!("let _ = {}", grammar.generate('e', depth + 1)),
        })
        .collect();
    let layout = Layout { width: 50, ..Layout::default() };
    let printed: Vec<_> = originals.iter().map(|source| reprint(source, &layout)).collect();
    assert_same_for_compiler(&originals, &printed);
    for text in &printed {
        assert_eq!(&reprint(text, &layout), text);
    }
}

#[test]
fn an_expression_printed_for_its_place_in_source_stays_in_that_place() {
    let mut hosts = Grammar { random: Random(2), hole: Some("hole") };
    let mut guests = Grammar { random: Random(3), hole: None };
    let (mut enclosed, mut spliced) = (Vec::new(), Vec::new());
    for _ in 0..3000 {
        let host = reprint(&format!("let _ = {}", hosts.generate('e', 3)), &Layout::ONE_LINE);
        let mut holes = Vec::new();
        print::for_each_expression(&parse(&host)[0], &mut |node, context| {
            if host[node.span.range()] == *"hole" {
                holes.push((node.span.range(), context));
            }
        });
        if holes.is_empty() {
            continue;
        }
        let (range, context) = hosts.random.pick(&holes).clone();
        let guest = guests.generate('s', 2);
        let replaced = |text: &str| format!("{} {text} {}", &host[..range.start], &host[range.end..]);
        enclosed.push(replaced(&guest));
        spliced.push(replaced(&print::expression(&parse_expression(&guest), context, &Layout::default())));
    }
    assert!(enclosed.len() > 2000);
    assert_same_for_compiler(&enclosed, &spliced);
}

#[test]
fn needless_parentheses_are_left_out() {
    for (source, expected) in [
        ("(a + (b * c)) - (d - e)", "a + b * c - (d - e)"),
        ("(f (x)) :: ((g (-1)) :: l)", "f x :: g (-1) :: l"),
        ("a :: (b :: [])", "[ a; b ]"),
        ("(a; b); (c; d)", "a; b; c; d"),
        ("(let x = 1 in x); y", "(let x = 1 in x); y"),
        ("if a then (if b then c) else (if d then e else f)", "if a then (if b then c) else if d then e else f"),
        (
            "match a with A -> (try b with _ -> c) | B -> (try d with _ -> e)",
            "match a with A -> (try b with _ -> c) | B -> try d with _ -> e",
        ),
        ("let f = (fun x -> (x)) in (Array.get ((!r).f) (( + ) i 1))", "let f x = x in !r.f.(i + 1)"),
        ("m >>= (fun x -> f ~x:x { y = y })", "m >>= fun x -> f ~x { y }"),
        ("- (- x), ! (! r), ~- 1", "(-(-x), !(!r), ~-1)"),
        ("[@@@maco];; << ($x) * ($(f <<y>>)) >>", "<< $x * $(f << y >>) >>"),
        (
            "[@@@maco];; let$ s : (x : int |- int) = c in (s with x = 1; y)",
            "let$ s : (x : int |- int) = c in (s with x = 1; y)",
        ),
        ("[@@@maco];; match$ e with << $a + $_ >> -> a | _ -> e", "match$ e with << $a + $_ >> -> a | _ -> e"),
    ] {
        assert_eq!(print::expression(&parse_expression(source), Context::ANY, &Layout::ONE_LINE), expected);
    }
}

#[test]
fn every_byte_survives_in_a_string() {
    let bytes: Vec<u8> = (0..=255).chain("é\u{202e}".bytes()).collect();
    let literal = print::string_literal(&bytes);
    assert!(literal.ends_with("\\255é\\226\\128\\174\""), "{literal}");
    let check =
        format!("let () = print_string (Bool.to_string ({literal} = String.init 256 Char.chr ^ \"é\\u{{202e}}\"))");
    assert_eq!(Folder::with(&[("a.ml", &check)]).run("ocaml", &["a.ml"]).succeeds(), "true");
}

#[test]
fn layout() {
    let source = include_str!("sample.ml");
    let printed = reprint(source, &Layout { width: 61, ..Layout::default() });
    assert!(printed == source.trim_end(), "{printed}");
}

#[test]
fn text_stays_in_proportion_to_deep_and_long_code() {
    let work = || {
        for source in [
            "let x = 1 in ".repeat(50_000) + "x",
            "let x = ".repeat(50_000) + "1" + &" in x".repeat(50_000),
            "f (".repeat(50_000) + "x" + &")".repeat(50_000),
            "x".to_string() + &" + x".repeat(50_000),
            "x :: ".repeat(50_000) + "l",
            format!("[|{}|]", "123; ".repeat(200_000)),
            format!("[{}]", "123; ".repeat(200_000)),
        ] {
            let printed = print::expression(&parse_expression(&source), Context::ANY, &Layout::default());
            assert!(printed.len() < 16 * source.len());
            assert!(printed.lines().all(|line| line.len() - line.trim_start().len() <= 44));
        }
    };
    std::thread::Builder::new().stack_size(2 << 30).spawn(work).unwrap().join().unwrap();
}
