//! Each command's work on one opened file.

use super::arguments::Common;
use super::console::Terminal;
use crate::diagnostic::{Diagnostic, Severity};
pub use crate::emit::Style;
use crate::emit::{self, Request};
use crate::eval::instance::{Program, RunFailure};
use crate::project::{Input, Project};
use crate::session;
use crate::syntax::source::Sources;
use crate::types::{Checker, Mode};
use std::cell::Cell;
use std::ffi::OsString;
use std::mem::ManuallyDrop;
use std::path::Path;
use std::rc::Rc;

pub struct Job<'a> {
    pub sources: Sources,
    pub project: Rc<Project>,
    pub input: Input,
    pub common: &'a Common,
    /// Whether evaluated code has left a line of standard error unfinished.
    pub is_mid_line: Rc<Cell<bool>>,
}

impl<'a> Job<'a> {
    /// The same job, as if the file had another text.
    pub fn with_text(&self, text: Vec<u8>) -> Job<'a> {
        let sources = Sources::default();
        let project = Rc::new(Project::new(sources.clone(), self.common.project_options()));
        let input = project.open_text(Path::new(&self.input.file.path), text, self.input.under_merlin);
        Job { sources, project, input, common: self.common, is_mid_line: self.is_mid_line.clone() }
    }

    fn request(&self, style: Style) -> Request {
        Request::new(self.input.unit, self.input.is_interface, style, self.sources.clone())
    }
}

/// The output counts only when no diagnostic is an error.
#[derive(Default)]
pub struct Outcome {
    pub output: Vec<u8>,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn expand(job: &Job, style: Style) -> Outcome {
    let mut program = program_for(job, Mode::Lazy, &[]);
    let output = emit::expand(&mut program, &job.request(style));
    conclude(program, output)
}

/// The expansion, and the errors that it went past.
pub fn expand_for_editor(job: &Job) -> (Result<Vec<u8>, Diagnostic>, Vec<Diagnostic>) {
    let mut program = ManuallyDrop::new(program_for(job, Mode::Lazy, &[]));
    let output = emit::expand(&mut program, &job.request(Style::ForEditor));
    let mut errors = session::diagnostics(&mut program, None);
    errors.retain(|diagnostic| diagnostic.severity == Severity::Error);
    (output, errors)
}

/// `arguments` follow the file's name in `Sys.argv`.
fn program_for(job: &Job, mode: Mode, arguments: &[OsString]) -> Program {
    let arguments = arguments.iter().map(|argument| argument.as_encoded_bytes().to_vec());
    let arguments = [job.input.file.path.as_bytes().to_vec()].into_iter().chain(arguments).collect();
    let console = Rc::new(Terminal::new(job.sources.clone(), arguments, job.is_mid_line.clone()));
    session::program(job.project.clone(), job.input.unit, mode, job.common.budget(), console)
}

fn conclude(mut program: Program, output: Result<Vec<u8>, Diagnostic>) -> Outcome {
    let diagnostics = session::diagnostics(&mut program, output.as_ref().err().cloned());
    // Freeing every type and tree would take longer than ending the process does.
    std::mem::forget(program);
    Outcome { output: output.unwrap_or_default(), diagnostics }
}

pub fn check(job: &Job) -> Outcome {
    let mut program = program_for(job, Mode::Eager, &[]);
    let Input { unit, is_interface, .. } = job.input;
    let check_types = |checker: &mut Checker| match is_interface {
        true => checker.interface(unit).map(drop),
        false => {
            checker.check_unit(unit);
            Ok(())
        }
    };
    let checked = session::without_macros(&mut program, unit, check_types).unwrap_or_else(|| match is_interface {
        true => check_types(&mut program.checker),
        false => session::check(&mut program, unit, &job.sources),
    });
    conclude(program, checked.map(|()| Vec::new()))
}

pub fn signature(job: &Job) -> Outcome {
    let mut program = program_for(job, Mode::Eager, &[]);
    let print = |checker: &mut Checker| checker.file_signature_text(job.input.unit, job.input.is_interface);
    let text =
        session::without_macros(&mut program, job.input.unit, print).unwrap_or_else(|| print(&mut program.checker));
    conclude(program, text.map(String::into_bytes))
}

/// Gives the program's exit status. `report` is given what expansion found, before the program starts, and then
/// whatever stopped it.
pub fn run<E>(job: &Job, arguments: &[OsString], report: impl Fn(Outcome) -> Result<(), E>) -> Result<i32, E> {
    let mut program = ManuallyDrop::new(program_for(job, Mode::Eager, arguments));
    program.checker.ignore_toolchain_release();
    let failure = session::check(&mut program, job.input.unit, &job.sources).err();
    report(Outcome { output: Vec::new(), diagnostics: session::diagnostics(&mut program, failure) })?;
    // A program may run for as long as it likes, unless it is given a limit.
    program.budget.machine.steps = job.common.max_steps.unwrap_or(u64::MAX);
    match program.run(job.input.unit) {
        Ok(status) => Ok(status),
        Err(RunFailure::Uncaught(exception)) => {
            super::output::print_error(&format!("Fatal error: exception {exception}\n"));
            Ok(2)
        }
        Err(RunFailure::Refused(error)) => report(Outcome { output: Vec::new(), diagnostics: vec![error] }).map(|()| 1),
    }
}
