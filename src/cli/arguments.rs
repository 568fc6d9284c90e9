//! The command line.

use crate::eval::{instance::Budget, vm::Limits};
use crate::project;
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

const AFTER_HELP: &str = "\
Start with:
  maco init demo && cd demo && dune exec bin/main.exe

Exit status: 0 on success, 1 for an error in the program, 2 for a wrong call or an unreadable file.";

/// Typed, hygienic macros for OCaml: reads MacoCaml and writes plain OCaml for the stock compiler
#[derive(Debug, Parser)]
#[command(name = "maco", version, after_help = AFTER_HELP)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Print a file with its macros expanded, as readable OCaml
    #[command(after_help = "Examples:\n  maco expand main.ml\n  maco expand main.ml --at 12")]
    Expand {
        /// An .ml or .mli file
        file: PathBuf,
        /// Write to this file, which is replaced only on success
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// Print only what the splices on this line become
        #[arg(long, value_name = "LINE", value_parser = clap::value_parser!(u32).range(1..))]
        at: Option<u32>,
        #[command(flatten)]
        common: Common,
    },
    /// Expand for a build system: line directives keep the compiler's messages at the right place
    #[command(after_help = "In a dune stanza:\n  (preprocess (action (run maco pp %{input-file})))\n  \
                            (preprocessor_deps (source_tree .))\n\nWith the compiler alone:\n  \
                            ocamlc -pp 'maco pp' -c main.ml")]
    Pp {
        /// An .ml or .mli file
        file: PathBuf,
        /// Write to this file, which is replaced only on success
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        #[command(flatten)]
        common: Common,
    },
    /// Type-check all of each file, and evaluate its splices
    Check {
        /// The .ml and .mli files
        #[arg(required = true)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        common: Common,
    },
    /// Print the inferred signature of a file, macros included, as `ocamlc -i` does
    Sig(OneFile),
    /// Show a file against its expansion, as a unified diff
    Diff(OneFile),
    /// Expand a program and run it in maco's own machine, which needs no OCaml
    Run {
        #[command(flatten)]
        program: OneFile,
        /// What the program finds in Sys.argv
        #[arg(last = true)]
        arguments: Vec<OsString>,
    },
    /// List the files that expanding a file reads, one a line
    Deps(OneFile),
    /// Make a dune project with a macro library and a program that uses it
    Init {
        /// The folder to make; no file in it is ever replaced
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  maco completions bash > ~/.local/share/bash-completion/completions/maco")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub struct OneFile {
    /// An .ml or .mli file
    pub file: PathBuf,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum ErrorFormat {
    /// As the compiler writes them
    #[default]
    Human,
    /// One JSON object a line
    Json,
}

const MODULES: &str = "Finding modules (beside the file and through its dune file, with no flag)";
const LIMITS: &str = "Limits";

#[derive(Debug, Default, Args)]
pub struct Common {
    /// How errors and warnings are written to standard error
    #[arg(long, value_enum, default_value_t, value_name = "FORMAT")]
    pub error_format: ErrorFormat,
    /// Look for sources and .cmi files in this folder too; +DIR is inside the compiler's library
    #[arg(short = 'I', value_name = "DIR", help_heading = MODULES)]
    include: Vec<String>,
    /// Use these findlib packages, and those that they require
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = MODULES)]
    package: Vec<String>,
    /// Open this module first; also written -open
    #[arg(long, value_name = "MODULE", value_delimiter = ',', help_heading = MODULES)]
    open: Vec<String>,
    /// Do not open Stdlib; also written -nopervasives
    #[arg(long, help_heading = MODULES)]
    nopervasives: bool,
    /// Ignore labels that are not optional; also written -nolabels
    #[arg(long, help_heading = MODULES)]
    nolabels: bool,
    /// Allow any recursive type; also written -rectypes
    #[arg(long, help_heading = MODULES)]
    rectypes: bool,
    /// Steps that compile-time code may take; K, M and G multiply by a thousand each
    #[arg(long, value_name = "COUNT", value_parser = count, help_heading = LIMITS)]
    pub max_steps: Option<u64>,
    /// Seconds of processor time that one splice may take; with --max-steps alone, there is no such limit
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = LIMITS)]
    max_time: Option<Duration>,
    /// Bytes that compile-time code may hold; K, M and G multiply by 1,024 each
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = LIMITS)]
    pub max_memory: Option<u64>,
    /// Nodes that the code of one splice may have
    #[arg(long, value_name = "COUNT", value_parser = count, help_heading = LIMITS)]
    pub max_code_size: Option<u64>,
    /// Nodes that one type may have; the checker's other limits grow in proportion
    #[arg(long, value_name = "COUNT", value_parser = count, help_heading = LIMITS)]
    pub max_type_size: Option<u64>,
}

impl Common {
    pub fn budget(&self) -> Budget {
        let Budget { machine, time, code_size, type_size } = Budget::default();
        let memory = self.max_memory.map_or(machine.memory, |bytes| bytes.try_into().unwrap_or(usize::MAX));
        let machine = Limits { steps: self.max_steps.unwrap_or(machine.steps), memory, stack: memory / 2 };
        Budget {
            machine,
            time: self.max_time.unwrap_or(if self.max_steps.is_some() { Duration::MAX } else { time }),
            code_size: self.max_code_size.unwrap_or(code_size),
            type_size: self.max_type_size.unwrap_or(type_size),
        }
    }

    pub fn project_options(&self) -> project::Options {
        project::Options {
            include: self.include.clone(),
            packages: self.package.clone(),
            opens: self.open.clone(),
            no_pervasives: self.nopervasives,
            no_labels: self.nolabels,
            recursive_types: self.rectypes,
        }
    }
}

fn count(text: &str) -> Result<u64, String> {
    scaled(text, 1000)
}

fn size(text: &str) -> Result<u64, String> {
    scaled(text, 1024)
}

fn seconds(text: &str) -> Result<Duration, String> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or("write a number of seconds, such as 60 or 0.5".into())
}

fn scaled(text: &str, unit: u64) -> Result<u64, String> {
    let text = text.replace('_', "").to_ascii_uppercase();
    let mut suffixes = ["K", "M", "G", "T"].into_iter().zip(1..);
    let (digits, power) =
        suffixes.find_map(|(end, power)| Some((text.strip_suffix(end)?, power))).unwrap_or((&text, 0));
    let number = digits.parse::<u64>().ok().filter(|number| *number > 0);
    number
        .map(|number| number.saturating_mul(unit.pow(power)))
        .ok_or("write a positive number, such as 5000 or 2G".into())
}

/// Dune's call, `maco pp FILE`, is read without clap: building its tables is a tenth of a small expansion.
pub fn parse(arguments: impl Iterator<Item = OsString>) -> Command {
    match &with_long_flags(arguments)[..] {
        [_, verb, file] if verb == "pp" && file.as_encoded_bytes().first().is_some_and(|first| *first != b'-') => {
            Command::Pp { file: file.into(), output: None, common: Common::default() }
        }
        arguments => Arguments::parse_from(arguments).command,
    }
}

/// Lets the compiler's flags be written as the compiler takes them, with one dash.
fn with_long_flags(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut only_files = false;
    let lengthen = |argument: OsString| match argument.to_str() {
        Some(flag @ ("-open" | "-package" | "-nopervasives" | "-nolabels" | "-rectypes")) if !only_files => {
            format!("-{flag}").into()
        }
        text => {
            only_files |= text == Some("--");
            argument
        }
    };
    arguments.map(lengthen).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dunes_call_means_what_it_does_to_clap() {
        let words = ["maco", "pp", "a b.ml"].map(OsString::from);
        assert_eq!(format!("{:?}", Arguments::parse_from(&words).command), format!("{:?}", parse(words.into_iter())));
    }

    #[test]
    fn takes_the_compilers_flags_and_scaled_numbers() {
        let words = "maco sig -open A,B -I+x --max-steps 2M --max-memory 2k -- -open".split(' ').map(OsString::from);
        let Command::Sig(OneFile { file, common }) = parse(words) else { panic!("not sig") };
        assert_eq!(file, PathBuf::from("-open"));
        assert_eq!(common.budget().time, Duration::MAX);
        assert_eq!((common.open, common.include), (vec!["A".into(), "B".into()], vec!["+x".to_string()]));
        assert_eq!((common.max_steps, common.max_memory), (Some(2_000_000), Some(2048)));
        assert!(count("0").is_err() && count("G").is_err());
    }
}
