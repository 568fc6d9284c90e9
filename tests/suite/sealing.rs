//! Random staged programs in several files, full of shadowing, signatures, functors and templates. What maco accepts,
//! the compiler must accept, and the program must print what `maco run` prints.

use crate::random::Random;
use crate::support::Folder;
use std::collections::{BTreeMap, BTreeSet};

const VALUES: [&str; 3] = ["x", "y", "z"];
const MACROS: [&str; 2] = ["m", "n"];
const MODULES: [&str; 3] = ["M", "N", "P"];

/// The definition of `t`, how to make one of `@`, and how to read `@`.
const REPRESENTATIONS: [(&str, &str, &str); 5] = [
    ("int", "(@ + 1)", "(@ - 1)"),
    ("A | B of int", "(B @)", "(match @ with A -> 0 | B x -> x)"),
    ("{ v : int; w : int }", "{ v = @; w = 1 }", "(let { v; w } = @ in v * w)"),
    ("float", "(float @)", "(truncate @)"),
    ("unit -> int", "(let y = @ in fun () -> y)", "(@ ())"),
];

/// What a scope or a module has. Values are `int`, and macros `int expr -> int expr`.
#[derive(Clone, Default)]
struct Names {
    values: BTreeSet<&'static str>,
    macros: BTreeSet<&'static str>,
    /// A type `t` with the functions `make` and `read` and the macros `wrap` and `unwrap`.
    has_type: bool,
    modules: BTreeMap<String, Names>,
}

impl Names {
    fn add(&mut self, other: &Names) {
        self.values.extend(&other.values);
        self.macros.extend(&other.macros);
        self.has_type |= other.has_type;
        self.modules.extend(other.modules.clone());
    }

    /// The scope itself or one of its modules, with the prefix that leads there.
    fn somewhere(&self, random: &mut Random) -> (String, &Names) {
        let modules: Vec<_> = self.modules.iter().collect();
        if modules.is_empty() || random.below(3) == 0 {
            return (String::new(), self);
        }
        let (name, module) = *random.pick(&modules);
        let (prefix, found) = module.somewhere(random);
        (format!("{name}.{prefix}"), found)
    }

    /// A signature for some of the names.
    fn sealed(&self, random: &mut Random) -> (String, Names) {
        let (mut text, mut kept) = (String::new(), Names::default());
        kept.values.extend(self.values.iter().filter(|_| random.below(3) == 0));
        kept.macros.extend(self.macros.iter().filter(|_| random.below(5) > 0));
        text.extend(kept.values.iter().map(|name| format!("val {name} : int\n")));
        text.extend(kept.macros.iter().map(|name| format!("macro {name} : int expr -> int expr\n")));
        if self.has_type && random.below(3) > 0 {
            kept.has_type = true;
            text += "type t\nval make : int -> t\nval read : t -> int\n";
            text += "macro wrap : int expr -> t expr\nmacro unwrap : t expr -> int expr\n";
        }
        for (name, module) in &self.modules {
            if random.below(2) == 0 {
                let (inner, names) = module.sealed(random);
                text += &format!("module {name} : sig\n{inner}end\n");
                kept.modules.insert(name.clone(), names);
            }
        }
        (text, kept)
    }
}

struct Generator {
    random: Random,
    definitions: u32,
}

impl Generator {
    /// `leaf` is an expression that may stand anywhere in it.
    fn expression(&mut self, scope: &Names, leaf: &str, depth: u32) -> String {
        let (prefix, names) = scope.somewhere(&mut self.random);
        let values: Vec<_> = names.values.iter().collect();
        let macros: Vec<_> = names.macros.iter().collect();
        if depth == 0 {
            let is_leaf = values.is_empty() || self.random.below(4) == 0;
            return if is_leaf { leaf.to_string() } else { format!("{prefix}{}", self.random.pick(&values)) };
        }
        let inner = self.expression(scope, leaf, depth - 1);
        match self.random.below(8) {
            0..3 if !macros.is_empty() => format!("$({prefix}{} << {inner} >>)", self.random.pick(&macros)),
            3 if names.has_type => format!("$({prefix}unwrap ({prefix}wrap << {inner} >>))"),
            4 if names.has_type => format!("({prefix}read $({prefix}wrap << {inner} >>))"),
            5 if names.has_type => format!("((fun u -> $({prefix}unwrap << u >>)) ({prefix}make {inner}))"),
            6 => {
                let (name, mut scope) = (*self.random.pick(&VALUES), scope.clone());
                scope.values.insert(name);
                format!("(let {name} = {inner} in {name} + {})", self.expression(&scope, leaf, depth - 1))
            }
            _ => format!("((3 * {inner} + {}) mod 1009)", self.expression(scope, leaf, 0)),
        }
    }

    fn value(&mut self, scope: &Names) -> String {
        let leaf = self.random.below(100).to_string();
        self.expression(scope, &leaf, 2)
    }

    fn type_with_operations(&mut self, scope: &Names) -> String {
        let (definition, make, read) = *self.random.pick(&REPRESENTATIONS);
        let (made, wrapped) = (make.replace('@', "n"), make.replace('@', &self.expression(scope, "$e", 0)));
        let unwrapped = if self.random.below(2) == 0 { read.replace('@', "$e") } else { "read $e".into() };
        format!(
            "type t = {definition}\nlet make n : t = {made}\nlet read (u : t) = {}\n\
             macro wrap e : t expr = << {wrapped} >>\nmacro unwrap (e : t expr) = << {unwrapped} >>\n",
            read.replace('@', "u")
        )
    }

    /// Gives the definitions that must come first, the module expression, and what it has.
    fn module(&mut self, scope: &Names, depth: u32) -> (String, String, Names) {
        self.definitions += 1;
        let number = self.definitions;
        let (prefix, existing) = scope.somewhere(&mut self.random);
        let mut inner = scope.clone();
        let (mut before, text, names) = match self.random.below(6) {
            0 if !prefix.is_empty() => (String::new(), prefix.trim_end_matches('.').to_string(), existing.clone()),
            kind @ 1..3 => {
                let mut parameter = Names { values: ["x"].into(), ..Names::default() };
                let (mut declared, mut argument) =
                    ("val x : int\n".to_string(), format!("let x = {}\n", self.value(scope)));
                if kind == 2 {
                    parameter.macros.insert("m");
                    declared += "macro m : int expr -> int expr\n";
                    let mut scope = scope.clone();
                    scope.values.insert("x");
                    argument += &format!("macro m e = << {} >>\n", self.expression(&scope, "$e", 1));
                }
                inner.modules.insert("X".into(), parameter);
                let (body, names) = self.structure(&inner, depth - 1);
                let functor = format!("module F{number} (X : sig\n{declared}end) = struct\n{body}end\n");
                (functor, format!("F{number} (struct\n{argument}end)"), names)
            }
            _ => {
                let (body, names) = self.structure(scope, depth - 1);
                (String::new(), format!("struct\n{body}end"), names)
            }
        };
        let (signature, kept) = names.sealed(&mut self.random);
        match self.random.below(4) {
            0 => (before, format!("({text} : sig\n{signature}end)"), kept),
            1 => {
                before += &format!("module type S{number} = sig\n{signature}end\n");
                (before, format!("({text} : S{number})"), kept)
            }
            _ => (before, text, names),
        }
    }

    fn structure(&mut self, outside: &Names, depth: u32) -> (String, Names) {
        let (mut text, mut scope, mut own) = (String::new(), outside.clone(), Names::default());
        for _ in 0..3 + self.random.below(4) {
            let mut added = Names::default();
            match self.random.below(10) {
                0 if !own.has_type => {
                    text += &self.type_with_operations(&scope);
                    added.has_type = true;
                }
                1..4 => {
                    let name = *self.random.pick(&MACROS);
                    text += &format!("macro {name} (e : int expr) = << {} >>\n", self.expression(&scope, "$e", 2));
                    added.macros.insert(name);
                }
                4..7 if depth > 0 => {
                    let (before, module, names) = self.module(&scope, depth);
                    let name = self.random.pick(&MODULES).to_string();
                    let clashes = names.has_type && own.has_type
                        || names.modules.keys().any(|name| own.modules.contains_key(name));
                    text += &before;
                    if self.random.below(4) == 0 && !clashes && before.is_empty() {
                        text += &format!("include {module}\n");
                        added = names;
                    } else if !own.modules.contains_key(&name) {
                        text += &format!("module {name} = {module}\n");
                        added.modules.insert(name, names);
                    }
                }
                7 if let (prefix, names) = scope.clone().somewhere(&mut self.random)
                    && !prefix.is_empty() =>
                {
                    text += &format!("open {}\n", prefix.trim_end_matches('.'));
                    scope.add(names);
                }
                _ => {
                    let name = *self.random.pick(&VALUES);
                    text += &format!("let {name} = {}\n", self.value(&scope));
                    added.values.insert(name);
                }
            }
            scope.add(&added);
            own.add(&added);
        }
        if outside.modules.contains_key("Last") {
            text.extend((0..4).map(|_| format!("let () = Printf.printf \"%d \" {}\n", self.value(&scope))));
        }
        (text, own)
    }
}

/// The files of a program, in the order in which they are compiled.
fn program(seed: u64) -> Vec<(String, String)> {
    let mut generator = Generator { random: Random(seed), definitions: 0 };
    let (mut files, mut scope) = (Vec::new(), Names::default());
    for unit in ["First", "Last", "Main"] {
        let (text, mut names) = generator.structure(&scope, 2);
        if unit != "Main" && generator.random.below(2) == 0 {
            let signature;
            (signature, names) = names.sealed(&mut generator.random);
            files.push((format!("{}.mli", unit.to_lowercase()), signature));
        }
        files.push((format!("{}.ml", unit.to_lowercase()), text));
        scope.modules.insert(unit.into(), names);
    }
    files
}

/// `SEEDS=100..900` tries other programs.
#[test]
fn the_compiler_agrees_with_maco_run() {
    let seeds = std::env::var("SEEDS").unwrap_or("0..24".into());
    let (first, last) = seeds.split_once("..").unwrap();
    let mut failures = Vec::new();
    for seed in first.parse().unwrap()..last.parse().unwrap() {
        let files = program(seed);
        let folder = Folder::with(&files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect::<Vec<_>>());
        let script = format!(
            "maco run main.ml >expected && ocamlc -w -a -pp 'maco pp' {} -o main && ./main >printed && cmp expected printed",
            files.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(" ")
        );
        let output = folder.command("sh").args(["-c", &script]).output().unwrap();
        if !output.status.success() {
            let text = String::from_utf8_lossy(&[output.stderr, output.stdout].concat()).into_owned();
            failures.push(format!("seed {seed}, kept in {}\n{text}", folder.path("").display()));
            std::mem::forget(folder);
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
