//! Joins the layers for one input file: the checker, then its splices.

use crate::diagnostic::Diagnostic;
use crate::emit::print::{self, Context, Layout};
use crate::eval::instance::{Budget, Console, Program};
use crate::syntax::ast::Expression;
use crate::types::finder::{Finder, UnitId};
use crate::types::{Checker, Mode};
use std::rc::Rc;

fn describe(_: &mut Program, code: &Rc<Expression>) -> String {
    print::expression(code, Context::ANY, &Layout::ONE_LINE)
}

pub fn program(finder: Rc<dyn Finder>, mode: Mode, budget: Budget, console: Rc<dyn Console>) -> Program {
    Program::new(Checker::new(finder, mode), budget, console, describe)
}

/// Checks a unit's `.ml` and evaluates its splices, unless checking fails.
pub fn compile(program: &mut Program, unit: UnitId) -> Result<(), Diagnostic> {
    program.root = Some(unit);
    program.unit_scope(unit)?;
    program.check_errors()?;
    program.compile(unit, false)
}

/// All that has been found so far, and then `failure` if it is not among them.
pub fn diagnostics(program: &mut Program, failure: Option<Diagnostic>) -> Vec<Diagnostic> {
    let mut all = std::mem::take(&mut program.checker.diagnostics);
    all.append(&mut program.warnings);
    all.extend(failure.filter(|failure| !all.contains(failure)));
    all
}
