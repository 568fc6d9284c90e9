//! Whatever a file holds, maco answers with a result or a located error.

use crate::cases;
use crate::random::Random;
use crate::support::{Folder, Ran};
use regex::Regex;
use std::path::Path;

fn check(source: &str, flags: &[&str]) -> Ran {
    Folder::with(&[("main.ml", source)]).maco(&[&["check", "main.ml"], flags].concat())
}

/// `first`, then `next` for each number from 1, in which `#` is that number and `@` the one before.
fn ladder(first: &str, next: &str, steps: usize) -> String {
    let step = |number: usize| next.replace('#', &number.to_string()).replace('@', &(number - 1).to_string()) + "\n";
    format!("{first}\n{}", (1..=steps).map(step).collect::<String>())
}

#[track_caller]
fn assert_limit(source: &str) {
    let message = check(source, &["--max-type-size", "2K"]).fails(1);
    assert!(message.starts_with("File \"main.ml\", line"), "{message}");
    assert!(message.contains("the limit of") && message.contains("--max-type-size"), "{message}");
    assert_eq!(message.matches("Error: ").count(), 1, "{message}");
}

#[test]
fn types_that_double_meet_the_limit() {
    assert_limit(&ladder("let f0 x = (x, x)", "let f# x = f@ (f@ x)", 40));
    assert_limit(&ladder("let x0 = fun y -> y", "let x# = (x@, x@)", 40));
}

#[test]
fn abbreviations_that_double_meet_the_limit() {
    let family =
        |name: &str| ladder("type 'a t0 = 'a list", "type 'a t# = 'a t@ t@", 40).replace(" t", &format!(" {name}"));
    assert_limit(&(family("t") + &family("u") + "let f (x : int t40) : int u40 = x\n"));
}

#[test]
fn signatures_that_double_meet_the_limit() {
    let family = |name: &str| {
        ladder("module type S0 = sig type t end", "module type S# = sig module A : S@ module B : S@ end", 40)
            .replace('S', name)
    };
    assert_limit(&(family("S") + &family("T") + "module F (X : S40) : T40 = X\n"));
}

#[test]
fn a_fixed_limit_is_named_in_a_short_message() {
    let endless = "module type I = sig
        module type A
        module F : functor (X : sig module type A = A module F : functor (X : A) -> sig end end) -> sig end
      end
      module type J = sig module type A = I module F : functor (X : I) -> sig end end
      module Loop (X : J) : I = X";
    let format = format!("let _ = Printf.sprintf \"{}{}\"", "%(".repeat(13), "%)".repeat(13));
    for (source, limit) in [(endless, "the limit of 400"), (&format, "the limit of 12")] {
        let message = check(source, &[]).fails(1);
        assert!(message.contains(limit) && message.lines().count() < 20, "{message}");
    }
}

#[test]
fn the_flag_raises_the_limit() {
    let source = ladder("let f0 x = [ x ]", "let f# x = f@ (f@ x)", 12);
    assert_limit(&source);
    check(&source, &[]).succeeds();
}

#[test]
fn a_shared_type_is_checked_but_not_printed() {
    let source = ["let double x = (x, x)\nlet last = ", &"double (".repeat(60), "0", &")".repeat(60), "\n"].concat();
    let message = check(&(source.clone() + "let wrong : int = last\n"), &[]).fails(1);
    assert!(message.contains("...") && message.len() < 10_000, "{message}");
    let folder = Folder::with(&[("main.ml", &source)]);
    folder.maco(&["check", "main.ml"]).succeeds();
    assert!(folder.maco(&["sig", "main.ml"]).fails(1).contains("The type of last is too large to print"));
}

#[test]
fn deep_nesting_is_checked() {
    for (start, open, inside, close) in [
        ("let x = ", "(", "0", ")"),
        ("let x = ", "succ (", "0", ")"),
        ("let x = ", "let y = 1 in ", "y", ""),
        ("let x = ", "if true then 1 else ", "0", ""),
        ("let x = ", "1 + ", "0", ""),
        ("let x = ", "1 :: ", "[]", ""),
        ("let x = ", "Some (", "0", ")"),
        ("let x = ", "fun () -> ", "0", ""),
        ("let f ", "(", "x", ") "),
        ("type t = ", "", "int", " list"),
        ("type t = ", "int -> ", "int", ""),
        ("", "module M = struct ", "", "end "),
    ] {
        let end = if start == "let f " { "= x" } else { "" };
        check(&[start, &open.repeat(2_000), inside, &close.repeat(2_000), end].concat(), &[]).succeeds();
    }
}

#[test]
fn deeper_nesting_meets_the_limit() {
    let message = check(&["let x = ", &"(".repeat(200_001), "0", &")".repeat(200_001)].concat(), &[]).fails(1);
    assert!(message.starts_with("File \"main.ml\", line 1") && message.contains("limit of 200000"), "{message:.500}");
}

#[test]
fn deeply_nested_quotes_meet_the_limit() {
    let message = check(&["let x = ", &"$(<< ".repeat(1_001), "0", &" >>)".repeat(1_001)].concat(), &[]).fails(1);
    assert!(message.contains("Quotes are nested more deeply than the limit of 1000"), "{message:.500}");
}

#[test]
fn a_deep_type_is_not_taken_for_a_cycle() {
    check(&["type t = int", &" list".repeat(25_000)].concat(), &[]).succeeds();
}

#[test]
fn steps_grow_with_the_length_of_a_recursive_group() {
    // At this size, the limit allows two thousand steps for each function.
    check(&ladder("let rec f0 x = x", "and f# x = f@ x", 6_000), &["--max-type-size", "12000"]).succeeds();
}

/// Drops, repeats, swaps or replaces a few tokens. Replacing a word by another of the file gets past the parser.
fn mutate(random: &mut Random, tokens: &[&str]) -> String {
    let mut tokens = tokens.to_vec();
    for _ in 0..=random.below(3) {
        let (here, there) = (random.below(tokens.len()), random.below(tokens.len()));
        let class = |token: &str| token.chars().next().map(|first| (first.is_lowercase(), first.is_uppercase()));
        match random.below(8) {
            0 => tokens[here] = "",
            1 => tokens.insert(here, tokens[there]),
            2 => tokens.swap(here, there),
            _ => {
                let alike = (0..tokens.len()).map(|offset| tokens[(there + offset) % tokens.len()]);
                tokens[here] = { alike }.find(|token| class(token) == class(tokens[here])).unwrap_or("");
            }
        }
    }
    tokens.concat()
}

/// The variable `MUTANTS` asks for more of each program.
#[test]
fn mutated_programs_get_an_answer() {
    let each = std::env::var("MUTANTS").map_or(1, |count| count.parse().unwrap());
    let token = Regex::new(r#"(?s)("(\\.|[^"\\])*"|[\w']+|[-+*/<=>|&:.$@^]+|.)\s*"#).unwrap();
    let mut random = Random(9);
    for case in cases::read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/spec")) {
        let folder = case.folder();
        let Ok(source) = std::fs::read_to_string(folder.path("main.ml")) else { continue };
        let tokens: Vec<&str> = token.find_iter(&source).map(|found| found.as_str()).collect();
        for _ in 0..each {
            let mutant = mutate(&mut random, &tokens);
            folder.write("main.ml", &mutant);
            let verb = *random.pick(&["check", "expand", "sig"]);
            let ran = folder.maco(&[verb, "main.ml", "--max-steps", "1M"]);
            let is_located =
                ran.status == Some(1) && ran.stderr.contains("File \"") && ran.stderr.contains("\nError: ");
            assert!(ran.status == Some(0) || is_located, "maco {verb} on\n{mutant}\ngave {ran:?}");
        }
    }
}
