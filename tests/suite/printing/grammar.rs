//! Random OCaml in which every part is parenthesised, so that it can be read in only one way.
//!
//! In a form, `§e` is an expression, `§s` one that is no sequence, `§p` a pattern, `§t` a type, `§m` a module, `§y` a
//! module type, `§i` and `§d` an item of a structure and of a signature, `§c` a class and `§o` an infix operator.

use crate::random::Random;

type Forms = &'static [&'static str];

#[rustfmt::skip]
const SIMPLE_EXPRESSIONS: Forms = &[
    "x", "M.y", "1", "-1", "2.", "-2.5", "0x1fL", "'\\''", "'\"'", "\"a\\n\\\"(*\\200\"", "{id|a\"|}|id}", "A", "M.B",
    "`T", "()", "[]", "true", "[||]", "( + )", "( * )", "( let* )", "M.( mod )", "new c", "{< >}", "[%e]",
];

#[rustfmt::skip]
const EXPRESSIONS: Forms = &[
    "§e §o §e", "§e §o §e", "§e §o §e", "§e §o §e", "§e §o §e", "§e §o §e", "§e §e", "§e §e ~l:§e ?o:§e ~p ?q", "- §e",
    "-. §e", "+ §e", "! §e", "~- §e", "!! §e", "A §e", "`T §e", "§e, §e", "[§e; §e]", "[|§e; §e|]", "§s; §e", "§s; §e",
    "{ a = §e; b; M.c = §e }", "{ §e with a = §e }", "§e.f", "§e.M.f <- §e", "§e.(§e)", "§e.[§e]", "§e.(§e) <- §e",
    "§e.{§e, §e}", "§e.%(§s)", "§e.M.%{§s; §s} <- §e", "§e#m", "v <- §e", "{< v = §e; w >}", "§e : §t", "§e :> §t",
    "§e : §t :> §t", "assert §e", "lazy §e", "§e [@a §e]", "[%e §e]", "[%e: §t]", "[%e? §p when §e]", "M.(§e)",
    "if §e then §e", "if §e then §e else §e", "if §e then §e else §e", "while §e do §e done",
    "for i = §e downto §e do §e done", "match §e with §p -> §e | §p when §e -> §e", "match §e with §p -> .",
    "try §e with §p -> §e", "function §p -> §e | §p -> §e", "fun §p -> §e", "fun §p -> §e", "f §e (fun §p -> §e)",
    "fun ~a ~b:§p ?c ?(d = §e) ?e:(§p = §e) ?f:(§p) (type u v) ~(g : §t) -> §e", "let §p = §e in §e", "let x = §e in §e",
    "let rec f §p : §t = §e [@@a] and g : 'a. §t = §e in §e", "let f : type z. §t = §e in §e", "let* §p = §e and+ y = §e in §e",
    "let module N = §m in §e", "let exception E of §t in §e", "let open! §m in §e", "module §m", "module §m : S with type t = §t",
    "object (self) val mutable v = §e method private m §p = §e inherit §c as p initializer §e end",
];

const SIMPLE_PATTERNS: Forms =
    &["_", "x", "( + )", "1", "-1", "\"s\"", "'a' .. 'z'", "A", "`T", "[]", "#t", "module N"];

#[rustfmt::skip]
const PATTERNS: Forms = &[
    "§p as x", "§p | §p", "§p, §p", "§p :: §p", "[§p; §p]", "[|§p|]", "A §p", "A (type u) §p", "`T §p", "lazy §p",
    "exception §p", "{ a = §p; b; _ }", "§p : §t", "M.(§p)", "§p [@a]", "module N : S",
];

const SIMPLE_TYPES: Forms = &["_", "'a", "int", "M.t", "F(X).t", "< >", "< .. >", "#c", "[> ]", "module S"];

#[rustfmt::skip]
const TYPES: Forms = &[
    "§t -> §t", "l:§t -> ?o:§t -> §t", "§t * §t", "§t list", "(§t, §t) t", "§t #c", "§t as 'b", "§t [@a]",
    "< m : 'a. §t; n : §t [@a]; .. >", "[ `A of §t | `B ]", "[< `A of & §t & §t | t > `A ]", "[ | t ]",
    "module S with type t = §t and type M.u = §t",
];

#[rustfmt::skip]
const MODULES: Forms = &[
    "struct §i §i end", "functor (X : §y) () -> §m", "§m §m", "§m ()", "§m : §y", "val §e", "val §e : S", "§m [@a]",
];

#[rustfmt::skip]
const MODULE_TYPES: Forms = &[
    "sig §d §d end", "functor (X : §y) -> §y", "§y -> §y", "module type of §m", "§y [@a]",
    "§y with type 'a t = private §t and module N := M", "§y with module type T = §y and type t := §t",
];

#[rustfmt::skip]
const SHARED_ITEMS: Forms = &[
    "type +!'a t = §t constraint 'a = §t and u = private §t", "type nonrec ('a, _) t = §t = A of §t * §t [@a] | B of { mutable f : §t }",
    "type t = A : §t -> §t | B : §t [@@a]", "type t = { a : 'a. §t [@a]; b : §t }", "type t = .. and u = |",
    "type 'a M.t += private A of §t | B", "exception E of §t", "external ( + ) : §t = \"a\" \"b\" [@@a]", "module type S = §y",
    "module type S", "open! M", "[@@@a §e]", "[%%e §i]",
    "class type ['a] c = object ('s) inherit [§t] d val mutable virtual v : §t method private m : §t constraint §t = §t end",
];

#[rustfmt::skip]
const ITEMS: Forms = &[
    "let §p = §e", "let f §p = §e and g = §e [@@a]", ";; §e", "module N = §m", "module rec N : §y = §m and O = §m",
    "include §m", "open §m", "exception E = F", "class virtual ['a] c §p = §c and d : l:§t -> t = §c",
];

#[rustfmt::skip]
const DECLARATIONS: Forms = &[
    "val x : §t", "module N : §y", "module N = M", "module N := M", "module rec N : §y and O : §y", "include §y",
    "type t := §t", "module type S := §y", "class c : §t -> object end",
];

#[rustfmt::skip]
const CLASSES: Forms = &[
    "[§t] c", "fun §p -> §c", "§c §e", "let x = §e in §c", "§c : t", "let open M in §c",
    "object method virtual m : §t method! n : §t = §e val! v : §t = §e end",
];

#[rustfmt::skip]
const OPERATORS: Forms = &[
    ":=", "||", "or", "&&", "&", "=", "<", ">", "|>", ">>=", "!=", "@", "^", "::", "+", "-", "-.", "*", "/", "mod", "**", "lsl", "##",
];

pub struct Grammar {
    pub random: Random,
    /// Takes the place of some of the simplest expressions.
    pub hole: Option<&'static str>,
}

impl Grammar {
    pub fn generate(&mut self, sort: char, depth: usize) -> String {
        let is_simple = depth == 0 || self.random.below(8) == 0;
        let forms = match (sort, is_simple) {
            ('o', _) => return self.random.pick(OPERATORS).to_string(),
            ('e' | 's', true) if self.hole.is_some() => return self.hole.unwrap().into(),
            ('i' | 'd', _) if self.random.below(3) == 0 && depth > 0 => SHARED_ITEMS,
            ('i', true) => &["let x = 1"],
            ('d', true) => &["type t"],
            ('i', _) => ITEMS,
            ('d', _) => DECLARATIONS,
            ('e' | 's', true) => SIMPLE_EXPRESSIONS,
            ('e' | 's', _) => EXPRESSIONS,
            ('p', true) => SIMPLE_PATTERNS,
            ('p', _) => PATTERNS,
            ('t', true) => SIMPLE_TYPES,
            ('t', _) => TYPES,
            ('m' | 'y', true) => &["M", "M.N"],
            ('m', _) => MODULES,
            ('y', _) => MODULE_TYPES,
            (_, true) => &["c"],
            _ => CLASSES,
        };
        let form = *self.random.pick(forms);
        if sort == 's' && form.starts_with("§s;") {
            return self.generate(sort, depth);
        }
        let mut parts = form.split('§');
        let mut text = parts.next().unwrap().to_string();
        for part in parts {
            text += &self.generate(part.chars().next().unwrap(), depth.saturating_sub(1));
            text += &part[1..];
        }
        if matches!(sort, 'i' | 'd') { text } else { format!("( {text} )") }
    }
}
