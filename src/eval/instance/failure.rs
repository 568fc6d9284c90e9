//! Wording what went wrong while code ran.

use super::world::{Link, Purpose, World};
use crate::diagnostic::Diagnostic;
use crate::eval::vm::{Failure, FailureKind, Machine, Stop};
use crate::syntax::ast::Span;
use crate::types::finder::Origin;
use std::rc::Rc;

/// How many calls an error shows.
const CALLS_SHOWN: usize = 8;

/// Why a program did not run to its end.
#[derive(Debug)]
pub enum RunFailure {
    /// The exception, as OCaml prints it.
    Uncaught(String),
    Refused(Diagnostic),
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Stop {
        FailureKind::Host(Rc::new(error)).into()
    }
}

impl World<'_> {
    fn failure(&self, machine: &mut Machine, stop: Stop) -> Failure {
        match stop {
            Stop::Fail(failure) => *failure,
            Stop::Raise(value) => machine.uncaught(value),
        }
    }

    pub fn is_library_text(&self, span: Span) -> bool {
        let checker = &self.program.checker;
        checker.unit_of_span(span).is_none_or(|unit| checker.finder().unit(unit).origin == Origin::Embedded)
    }

    /// An error at `span`, the splice or item that was running, with the calls that led to the failure.
    pub fn diagnose(&self, machine: &mut Machine, stop: Stop, span: Span) -> Diagnostic {
        let failure = self.failure(machine, stop);
        let mut error = match &failure.kind {
            FailureKind::Host(error) if let Some(error) = error.downcast_ref::<Diagnostic>() => {
                if !error.span.is_none() && !self.is_library_text(error.span) {
                    let elsewhere = !span.is_none() && !span.contains(error.span);
                    return if elsewhere {
                        error.clone().note(span, "while this was being expanded")
                    } else {
                        error.clone()
                    };
                }
                Diagnostic { span, ..error.clone() }
            }
            FailureKind::Exception { text, .. } if matches!(self.purpose, Purpose::Expand(_)) => {
                Diagnostic::error(span, format!("This raised an exception at compile time: {text}"))
            }
            _ => Diagnostic::error(span, failure.to_string()),
        };
        error.hints.extend(match failure.kind {
            FailureKind::StepLimit(_) => Some("if the work does end, raise the limit with --max-steps".into()),
            FailureKind::MemoryLimit(_) => Some("if the work needs more, raise the limit with --max-memory".into()),
            _ => None,
        });
        let mut calls: Vec<_> = failure.trace.iter().filter(|call| !self.is_library_text(call.span)).collect();
        calls.dedup_by(|later, earlier| later.span == earlier.span);
        if error.span.is_none() {
            error.span = calls.first().map_or(span, |call| call.span);
        }
        calls.retain(|call| !call.function.is_empty() || !span.contains(call.span));
        for (index, call) in calls.iter().take(CALLS_SHOWN).enumerate() {
            let verb = if index == 0 { "it happened in" } else { "called from" };
            let function = if call.function.is_empty() { "this code" } else { &call.function };
            error = error.note(call.span, format!("{verb} {function}"));
        }
        error
    }

    pub fn too_large(&self) -> Stop {
        let message = format!("The generated code is larger than the limit of {} nodes", self.program.budget.code_size);
        let hint = "share repeated code with a let or with Expr.genlet, or raise the limit with --max-code-size";
        Diagnostic::error(Span::NONE, message).hint(hint).into()
    }

    fn run_at_exit(&mut self, machine: &mut Machine) -> Result<(), Stop> {
        let function = self.link_value(machine, &Link::Library("Stdlib", "do_at_exit"))?;
        let (function, unit) = (machine.root(function), machine.root(crate::eval::vm::Value::UNIT));
        machine.apply(&function, &[unit], self)?;
        Ok(())
    }

    pub fn finish_run(&mut self, machine: &mut Machine, outcome: Result<(), Stop>) -> Result<i32, RunFailure> {
        let outcome = outcome.map_err(|stop| self.failure(machine, stop));
        let at_exit = self.run_at_exit(machine).map_err(|stop| self.failure(machine, stop));
        self.program.console.flush();
        let Err(failure) = outcome.and(at_exit) else { return Ok(0) };
        match &failure.kind {
            FailureKind::Exit(status) => Ok(*status as i32),
            FailureKind::Exception { text, .. } => Err(RunFailure::Uncaught(text.clone())),
            _ => Err(RunFailure::Refused(self.diagnose(machine, Stop::Fail(Box::new(failure)), Span::NONE))),
        }
    }
}
