//! Each command's work on one opened file.

use super::arguments::Common;
use super::console::Terminal;
use crate::diagnostic::Diagnostic;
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
use std::rc::Rc;

pub struct Job<'a> {
    pub sources: Sources,
    pub project: Rc<Project>,
    pub input: Input,
    pub common: &'a Common,
    /// Whether evaluated code has left a line of standard error unfinished.
    pub is_mid_line: Rc<Cell<bool>>,
}

/// The output counts only when no diagnostic is an error.
#[derive(Default)]
pub struct Outcome {
    pub output: Vec<u8>,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn expand(job: &Job, style: Style) -> Outcome {
    let mut program = program_for(job, Mode::Lazy, &[]);
    let Input { unit, is_interface, under_merlin, .. } = job.input;
    let style = if under_merlin && style == Style::WithDirectives { Style::ForEditor } else { style };
    let output = emit::expand(&mut program, &Request::new(unit, is_interface, style, job.sources.clone()));
    conclude(program, output)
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
        false => session::check(&mut program, unit),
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
    let failure = session::check(&mut program, job.input.unit).err();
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
