//! Wording what went wrong while code ran.

use super::world::{Link, Purpose, World};
use crate::diagnostic::Diagnostic;
use crate::eval::vm::{Failure, FailureKind, Machine, Root, Stop, Value};
use crate::syntax::ast::Span;
use crate::types::finder::Origin;
use std::rc::Rc;

/// How many calls an error shows.
const CALLS_SHOWN: usize = 8;

/// The exit status of a program that an exception ends.
const UNCAUGHT_STATUS: i64 = 2;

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
            FailureKind::StepLimit(_) => Some("If the work does end, raise the limit with --max-steps.".into()),
            FailureKind::TimeLimit(_) => Some("If the work does end, raise the limit with --max-time.".into()),
            FailureKind::MemoryLimit(_) => Some("If the work needs more, raise the limit with --max-memory.".into()),
            FailureKind::StackOverflow => Some("The stack may take half of the limit that --max-memory sets.".into()),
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
        let hint = "Share repeated code with a let or with Expr.genlet, or raise the limit with --max-code-size.";
        Diagnostic::error(Span::NONE, message).hint(hint).into()
    }

    fn call_library(
        &mut self,
        machine: &mut Machine,
        (unit, name): (&'static str, &'static str),
        argument: Root,
    ) -> Result<Root, Stop> {
        let function = self.link_value(machine, &Link::Library(unit, name))?;
        let function = machine.root(function);
        Ok(machine.apply(&function, &[argument], self)?)
    }

    /// Ends as an OCaml program does: with the actions of `at_exit`, and the handler of an uncaught exception.
    /// Gives the exit status.
    pub fn finish(&mut self, machine: &mut Machine, outcome: Result<(), Stop>) -> Result<i64, Failure> {
        let unit = machine.root(Value::UNIT);
        let outcome = outcome.and_then(|()| self.call_library(machine, ("Stdlib", "do_at_exit"), unit));
        let Err(mut failure) = outcome.map_err(|stop| self.failure(machine, stop)) else { return Ok(0) };
        if let FailureKind::Exception { value, text } = &mut failure.kind {
            match self.call_library(machine, ("Printexc", "escaped"), value.clone()) {
                Ok(report) => match machine.heap.field(report.get(), 0).and_then(|text| machine.heap.bytes(text)) {
                    Some(report) => *text = String::from_utf8_lossy(report).into_owned(),
                    None => return Ok(UNCAUGHT_STATUS),
                },
                Err(stop) => failure = self.failure(machine, stop),
            }
        }
        if let FailureKind::Exit(status) = failure.kind { Ok(status) } else { Err(failure) }
    }

    pub fn finish_run(&mut self, machine: &mut Machine, outcome: Result<(), Stop>) -> Result<i32, RunFailure> {
        let status = self.finish(machine, outcome);
        self.program.console.flush();
        status.map(|status| status as i32).map_err(|failure| match failure.kind {
            FailureKind::Exception { text, .. } => RunFailure::Uncaught(text),
            _ => RunFailure::Refused(self.diagnose(machine, failure.into(), Span::NONE)),
        })
    }

    /// Runs the actions of `at_exit` after the last splice, so that what `Format` holds back is printed.
    pub fn finish_expansion(&mut self, machine: &mut Machine) -> Result<(), Stop> {
        if !self.has_exit_actions() {
            return Ok(());
        }
        match self.finish(machine, Ok(()))? {
            0 => Ok(()),
            status => Err(FailureKind::Exit(status).into()),
        }
    }
}
