//! The commands.

mod arguments;
mod colour;
mod console;
mod diff;
mod editor;
mod init;
mod output;
pub mod report;
mod work;

use crate::diagnostic::{Diagnostic, Severity};
use crate::project::Project;
use crate::syntax::source::{Sources, Span};
use arguments::{Arguments, Command, Common, ErrorFormat, OneFile};
use clap::CommandFactory;
use std::io::{stderr, stdout};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::rc::Rc;
use work::{Job, Outcome, Style};

/// Every layer recurses as deep as the program nests. Only the pages that are touched cost memory.
const STACK_SIZES: [u64; 5] = [8 << 30, 2 << 30, 512 << 20, 128 << 20, 16 << 20];

/// Starts a serialised syntax tree, which the compiler hands over when a ppx has run first.
const BINARY_TREE: &[u8] = b"Caml1999";

enum Failure {
    /// The program has errors, which have been reported.
    Program,
    /// The call is wrong, or a stream cannot be written.
    Call(String),
    /// This file cannot be read or written.
    File(PathBuf, String),
}

pub fn main() -> ExitCode {
    let command = arguments::parse(std::env::args_os());
    let format = error_format(&command);
    let give_up = move |message: &str| status_of(Err(Failure::Call(message.into())), format);
    // A release build does not unwind, so a fault must be reported here.
    let describe = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |fault| {
        describe(fault);
        std::process::exit(give_up("maco stopped on a fault of its own; please report it, with the file").into())
    }));
    std::thread::scope(|scope| {
        let work = || {
            grow_heap();
            std::process::exit(status_of(execute(&command), format).into())
        };
        let start = |size| std::thread::Builder::new().stack_size(size).spawn_scoped(scope, work).is_ok();
        STACK_SIZES.into_iter().filter_map(|size| usize::try_from(size).ok()).any(start)
    });
    // A thread that has started ends the process.
    ExitCode::from(give_up("There is not enough memory to start"))
}

/// glibc grows a second thread's heap by just what is asked for, with a system call each time: a tenth of the time of
/// a small expansion. It does not undo that growth, so a few large steps now spare hundreds of small ones.
fn grow_heap() {
    /// Larger blocks are mapped apart from the heap.
    const BLOCK: usize = 120 << 10;
    std::hint::black_box([(); 10].map(|()| Vec::<u8>::with_capacity(BLOCK)));
}

fn error_format(command: &Command) -> ErrorFormat {
    match command {
        Command::Expand { common, .. } | Command::Pp { common, .. } | Command::Check { common, .. } => {
            common.error_format
        }
        Command::Sig(one) | Command::Diff(one) | Command::Run { program: one, .. } | Command::Deps(one) => {
            one.common.error_format
        }
        Command::Init { .. } | Command::Completions { .. } => ErrorFormat::Human,
    }
}

/// Reports a wrong call.
fn status_of(result: Result<(), Failure>, format: ErrorFormat) -> u8 {
    let (path, message) = match result {
        Ok(()) => return 0,
        Err(Failure::Program) => return 1,
        Err(Failure::Call(message)) => (None, message),
        Err(Failure::File(path, message)) => (Some(path.display().to_string()), message),
    };
    output::print_error(&match format {
        ErrorFormat::Human => format!("Error: {message}\n"),
        ErrorFormat::Json => {
            report::json(&Sources::default(), path.as_deref(), &Diagnostic::error(Span::NONE, message))
        }
    });
    2
}

fn execute(command: &Command) -> Result<(), Failure> {
    match command {
        Command::Expand { file, output, at, common } => {
            expand(file, output.as_deref(), at.map_or(Style::Readable, Style::AtLine), common)
        }
        Command::Pp { file, output, common } => expand(file, output.as_deref(), Style::WithDirectives, common),
        Command::Check { files, common } => {
            let check = |file| open(file, common).and_then(|job| finish(&job, work::check(&job))).map(drop);
            let statuses = files.iter().map(|file| status_of(check(file), common.error_format));
            std::process::exit(statuses.max().unwrap_or(0).into())
        }
        Command::Sig(OneFile { file, common }) => {
            let job = open(file, common)?;
            print_code(finish(&job, work::signature(&job))?)
        }
        Command::Diff(OneFile { file, common }) => {
            let job = open(file, common)?;
            let expansion = finish(&job, work::expand(&job, Style::Readable))?;
            let source = &job.input.file;
            output::print(&diff::unified(&source.path, &source.text, &expansion, output::wants_colour(stdout())))
        }
        Command::Run { program: OneFile { file, common }, arguments } => {
            let job = open(file, common)?;
            std::process::exit(work::run(&job, arguments, |outcome| finish(&job, outcome).map(drop))?)
        }
        Command::Deps(OneFile { file, common }) => {
            let job = open(file, common)?;
            finish(&job, work::expand(&job, Style::Readable))?;
            output::print(job.project.files_read().iter().flat_map(|path| [path, "\n"]).collect::<String>().as_bytes())
        }
        Command::Init { folder } => init::create(folder),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "maco", &mut script);
            output::print(&script)
        }
    }
}

fn open<'a>(file: &Path, common: &'a Common) -> Result<Job<'a>, Failure> {
    let sources = Sources::default();
    let project = Rc::new(Project::new(sources.clone(), common.project_options()));
    let input = project.open(file).map_err(|error| Failure::File(file.into(), error.0))?;
    Ok(Job { sources, project, input, common, is_mid_line: Rc::default() })
}

fn expand(file: &Path, target: Option<&Path>, style: Style, common: &Common) -> Result<(), Failure> {
    target.map_or(Ok(()), |target| output::refuse_to_overwrite(target, file))?;
    let job = open(file, common)?;
    let source = &job.input.file.text;
    let text = if style == Style::WithDirectives && source.starts_with(BINARY_TREE) {
        source.to_vec()
    } else if style == Style::WithDirectives && job.input.under_merlin {
        editor::expand(&job)
    } else {
        job.input.file.feeds_ppx.set(style == Style::WithDirectives && job.project.feeds_ppx());
        let mut outcome = work::expand(&job, style);
        if !has_errors(&outcome) {
            let differs = outcome.output != crate::emit::unchanged(&job.input.file, style);
            let advice = job.project.advice_on_undeclared_files(differs);
            outcome.diagnostics.extend(advice.map(|(why, field)| Diagnostic::warning(Span::NONE, why).hint(field)));
        }
        finish(&job, outcome)?
    };
    match target {
        Some(target) => {
            job.project.files_read().iter().try_for_each(|read| output::refuse_to_overwrite(target, read.as_ref()))?;
            output::write_atomically(target, &text)
        }
        None if style == Style::WithDirectives => output::print(&text),
        None => print_code(text),
    }
}

fn print_code(text: Vec<u8>) -> Result<(), Failure> {
    output::print(&if output::wants_colour(stdout()) { colour::colour(&text) } else { text })
}

fn has_errors(outcome: &Outcome) -> bool {
    outcome.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
}

/// Reports the diagnostics, and gives the output if none is an error.
fn finish(job: &Job, mut outcome: Outcome) -> Result<Vec<u8>, Failure> {
    if let Some(error) = outcome.diagnostics.iter_mut().find(|diagnostic| diagnostic.severity == Severity::Error) {
        error.hints.extend(job.project.advice_on_withheld_files().map(|(why, field)| format!("{why}\n{field}")));
    }
    // Dune and editors look for a message at the start of a line.
    if !outcome.diagnostics.is_empty() && job.is_mid_line.take() {
        output::print_error("\n");
    }
    for diagnostic in &outcome.diagnostics {
        let colour = output::wants_colour(stderr());
        let reporter = report::Reporter { sources: &job.sources, input_path: &job.input.file.path, colour };
        output::print_error(&match job.common.error_format {
            ErrorFormat::Human => reporter.text(diagnostic),
            ErrorFormat::Json => report::json(&job.sources, Some(&job.input.file.path), diagnostic),
        });
    }
    if has_errors(&outcome) { Err(Failure::Program) } else { Ok(outcome.output) }
}
