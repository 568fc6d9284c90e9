//! Each command's work on one opened file.

use super::arguments::Common;
use crate::diagnostic::Diagnostic;
use crate::project::{Input, Project};
use crate::syntax::source::{Sources, Span};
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

pub fn check(_job: &Job) -> Outcome {
    missing("check")
}

pub fn signature(_job: &Job) -> Outcome {
    missing("sig")
}

pub fn run(_job: &Job) -> Outcome {
    missing("run")
}
