//! Examples in Markdown, expanded by maco and then built and run with the OCaml compiler. tests/spec/README.md gives
//! their form.

use crate::support::{Folder, MACO, Ran, run};
use regex::{Regex, RegexBuilder};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Mutex;

/// The warnings of dune's development profile, as errors.
pub const STRICT: [&str; 3] =
    ["-w", "@1..3@5..28@30..39@43@46..47@49..57@61..62@67@69-40-41-42-44-45-48-58-59-60-66-70", "-strict-sequence"];

const EXPECTATIONS: [&str; 6] = ["stdout", "compile-time", "error", "rejected", "has", "lacks"];

#[derive(Default)]
pub struct Case {
    pub name: String,
    files: BTreeMap<String, String>,
    expected: BTreeMap<String, String>,
}

/// A tool that failed.
struct Stop {
    tool: &'static str,
    ran: Ran,
}

impl std::fmt::Display for Stop {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{} ended with {:?}:\n{:.1500}", self.tool, self.ran.status, self.ran.stderr)
    }
}

fn finished(tool: &'static str, ran: Ran) -> Result<Ran, Stop> {
    if ran.status == Some(0) { Ok(ran) } else { Err(Stop { tool, ran }) }
}

/// The cases of a Markdown file, or of all those under a folder.
pub fn read(path: &Path) -> Vec<Case> {
    if path.is_dir() {
        let entries: BTreeSet<_> = std::fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()).collect();
        return entries.iter().flat_map(|entry| read(entry)).collect();
    }
    if path.extension().is_none_or(|extension| extension != "md") {
        return Vec::new();
    }
    parse(&path.file_stem().unwrap().to_string_lossy(), &std::fs::read_to_string(path).unwrap())
}

fn parse(page: &str, text: &str) -> Vec<Case> {
    let mut cases = vec![Case { name: page.into(), ..Case::default() }];
    let mut lines = text.lines();
    while let Some(line) = lines.next() {
        if line.starts_with('#') {
            cases.push(Case { name: format!("{page}: {}", line.trim_start_matches(['#', ' '])), ..Case::default() });
        } else if let Some(header) = line.strip_prefix("```") {
            let body = lines.by_ref().take_while(|line| *line != "```").flat_map(|line| [line, "\n"]).collect();
            let case = cases.last_mut().unwrap();
            let (table, key) = match header.split_once(' ').unwrap_or((header, "")) {
                ("ocaml", "fragment") => continue,
                ("ocaml", "expansion") => (&mut case.expected, "expansion"),
                ("ocaml", "") => (&mut case.files, "main.ml"),
                ("ocaml" | "text" | "dune", name) if !name.is_empty() => (&mut case.files, name),
                (kind, _) if EXPECTATIONS.contains(&kind) => (&mut case.expected, kind),
                _ => continue,
            };
            assert!(table.insert(key.into(), body).is_none(), "{} has two blocks for {key}", case.name);
        }
    }
    cases.retain(|case| !(case.files.is_empty() && case.expected.is_empty()));
    cases
}

impl Case {
    fn main(&self) -> &str {
        self.files.keys().find(|name| Path::new(name).ends_with("main.ml")).map_or("main.ml", String::as_str)
    }

    pub fn folder(&self) -> Folder {
        Folder::with(&self.files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect::<Vec<_>>())
    }

    pub fn sources(&self) -> Vec<&str> {
        self.files.keys().map(String::as_str).filter(|name| name.ends_with(".ml") || name.ends_with(".mli")).collect()
    }

    pub fn should_build(&self) -> bool {
        !self.expected.contains_key("error") && !self.expected.contains_key("rejected")
    }

    /// What the program prints. Only the modules that `main.ml` still needs after expansion are linked.
    fn build_and_run(&self, source: &Folder) -> Result<String, Stop> {
        if self.files.keys().any(|name| Path::new(name).ends_with("dune")) {
            return self.build_with_dune(source);
        }
        let built = Folder::with(&[]);
        let ocaml = |program, arguments: &[&[&str]]| finished("ocaml", built.run(program, &arguments.concat()));
        let names = self.sources();
        for name in &names {
            finished("maco", run(source.command(MACO).args(["pp", name, "-o"]).arg(built.path(name))))?;
        }
        let (mut linked, mut waiting) = (BTreeSet::new(), vec!["main".to_string()]);
        while let Some(unit) = waiting.pop() {
            for name in names.iter().filter(|name| Path::new(name).file_stem().is_some_and(|stem| *stem == *unit)) {
                if linked.insert(*name) && names.len() > 1 {
                    let used = ocaml("ocamldep", &[&["-modules", name]])?.stdout.to_lowercase();
                    waiting.extend(used.split_whitespace().skip(1).map(String::from));
                }
            }
        }
        let ordered = ocaml("ocamldep", &[&["-sort"], &names])?.stdout;
        let ordered: Vec<_> = ordered.split_whitespace().collect();
        ocaml("ocamlopt", &[&STRICT, &["-c"], &ordered])?;
        let units = ordered.iter().filter(|name| linked.contains(*name)).filter_map(|name| name.strip_suffix(".ml"));
        let objects: Vec<_> = units.map(|unit| format!("{unit}.cmx")).collect();
        finished("ocaml", run(built.command("ocamlopt").args(objects).args(["-o", "main.exe"])))?;
        Ok(finished("the program", built.run(&built.path("main.exe").to_string_lossy(), &[]))?.stdout)
    }

    fn build_with_dune(&self, source: &Folder) -> Result<String, Stop> {
        if !self.files.contains_key("dune-project") {
            source.write("dune-project", "(lang dune 2.9)\n");
        }
        let program = format!("./{}.exe", self.main().trim_end_matches(".ml"));
        Ok(finished("dune", source.run("dune", &["exec", "--root", ".", &program]))?.stdout)
    }

    fn judge_failure(&self, stop: &Stop) -> Result<(), String> {
        let by_maco = stop.tool == "maco" && stop.ran.status == Some(1);
        let wanted = match (self.expected.get("error"), self.expected.get("rejected")) {
            (Some(wanted), _) if by_maco => wanted,
            (_, Some(wanted)) if by_maco || stop.tool == "ocaml" || stop.tool == "dune" => wanted,
            _ => return Err(stop.to_string()),
        };
        let mut wanted = wanted.lines();
        let place = wanted.next().unwrap_or_default();
        let first = Regex::new(r#"(?m)^File "(?:\./)?([^"]+)", lines? (\d+)"#).unwrap().captures(&stop.ran.stderr);
        if first.is_none_or(|first| format!("{}:{}", &first[1], &first[2]) != place) {
            return Err(format!("expected an error at {place}; {stop}"));
        }
        let message = stop.ran.stderr.split_once("Error").unwrap_or_default().1.to_lowercase();
        match wanted.find(|words| !message.contains(&words.to_lowercase())) {
            Some(words) => Err(format!("the message lacks {words:?}; {stop}")),
            None => Ok(()),
        }
    }

    fn judge(&self) -> Result<(), String> {
        let source = self.folder();
        let expand = |printed| Ok((printed, finished("maco", source.maco(&["expand", self.main()]))?));
        let (printed, expanded) = match self.build_and_run(&source).and_then(expand) {
            Ok(_) if !self.should_build() => return Err("it was accepted".into()),
            Ok(results) => results,
            Err(stop) => return self.judge_failure(&stop),
        };
        let expected = |kind| self.expected.get(kind).map_or("", |text| text.trim_end_matches('\n'));
        for (kind, found) in [("stdout", &printed), ("compile-time", &expanded.stderr)] {
            if found.trim_end_matches('\n') != expected(kind) {
                return Err(format!("{kind} was:\n{found:.1500}"));
            }
        }
        if !expanded.stdout.contains(expected("expansion")) {
            return Err(format!("the expansion was:\n{:.1500}", expanded.stdout));
        }
        for (kind, should_match) in [("has", true), ("lacks", false)] {
            for pattern in expected(kind).lines() {
                let regex =
                    RegexBuilder::new(pattern).dot_matches_new_line(true).build().map_err(|error| error.to_string())?;
                if regex.is_match(&expanded.stdout) != should_match {
                    return Err(format!("{kind} /{pattern}/ does not hold of:\n{:.1500}", expanded.stdout));
                }
            }
        }
        Ok(())
    }
}

/// Judges the cases at these paths whose names hold the text of the variable `CASE`.
fn check(paths: &[&str]) {
    let only = std::env::var("CASE").unwrap_or_default();
    let cases: Vec<_> = paths.iter().flat_map(|path| read(&Path::new(env!("CARGO_MANIFEST_DIR")).join(path))).collect();
    assert!(!cases.is_empty());
    let waiting = Mutex::new(cases.iter().filter(|case| case.name.contains(&only)));
    let next = || waiting.lock().unwrap().next();
    let failure = |case: &Case| case.judge().err().map(|reason| format!("FAIL {}\n{reason}\n", case.name));
    let mut failures: Vec<String> = std::thread::scope(|scope| {
        let start = |_| scope.spawn(|| std::iter::from_fn(next).filter_map(failure).collect::<Vec<_>>());
        let workers: Vec<_> = (0..std::thread::available_parallelism().map_or(1, usize::from)).map(start).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    failures.sort();
    assert!(failures.is_empty(), "{}\n{} of {} cases failed", failures.join("\n"), failures.len(), cases.len());
}

#[test]
fn specification() {
    check(&["tests/spec"]);
}

#[test]
fn documentation() {
    check(&["README.md", "docs"]);
}

#[test]
fn a_wrong_expectation_fails() {
    for (expectation, reason) in [
        ("```stdout\n2", "stdout was"),
        ("```error\nmain.ml:1", "it was accepted"),
        ("```stdout\n1\n```\n```lacks\nprint", "lacks /print/"),
        ("```stdout\n1\n```\n```ocaml expansion\nprint_int 2", "the expansion was"),
    ] {
        let cases = parse("page", &format!("```ocaml\nlet () = print_int 1\n```\n{expectation}\n```\n"));
        let found = cases[0].judge().unwrap_err();
        assert!(found.starts_with(reason), "{found}");
    }
}
