//! Each command's work on one opened file.

use super::arguments::Common;
use crate::diagnostic::Diagnostic;
use crate::project::{Input, Project};
use crate::syntax::source::{Sources, Span};
use crate::types::{Checker, Mode};
use std::rc::Rc;

pub struct Job<'a> {
    pub sources: Sources,
    pub project: Rc<Project>,
    pub input: Input,
    pub common: &'a Common,
}

/// The output counts only when no diagnostic is an error.
#[derive(Default)]
pub struct Outcome {
    pub output: Vec<u8>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Readable,
    WithDirectives,
    /// Only the splices on one line.
    AtLine(u32),
}

fn missing(command: &str) -> Outcome {
    Outcome { output: Vec::new(), diagnostics: vec![Diagnostic::error(Span::NONE, format!("{command} is not built"))] }
}

pub fn expand(_job: &Job, _style: Style) -> Outcome {
    missing("expand")
}

fn checker_for(job: &Job, mode: Mode) -> Checker {
    let mut checker = Checker::new(job.project.clone(), mode);
    checker.set_root(job.input.unit);
    checker
}

pub fn check(job: &Job) -> Outcome {
    let mut checker = checker_for(job, Mode::Eager);
    if !job.input.is_interface {
        checker.check_unit(job.input.unit);
    } else if let Err(error) = checker.interface(job.input.unit) {
        checker.diagnostics.push(error);
    }
    conclude(checker, Vec::new())
}

pub fn signature(job: &Job) -> Outcome {
    let mut checker = checker_for(job, Mode::Eager);
    let text = checker.file_signature_text(job.input.unit, job.input.is_interface);
    let output = text.map_err(|error| checker.diagnostics.push(error)).unwrap_or_default();
    conclude(checker, output.into_bytes())
}

fn conclude(mut checker: Checker, output: Vec<u8>) -> Outcome {
    let diagnostics = std::mem::take(&mut checker.diagnostics);
    // Freeing every type and tree would take longer than ending the process does.
    std::mem::forget(checker);
    Outcome { output, diagnostics }
}

pub fn run(_job: &Job) -> Outcome {
    missing("run")
}
