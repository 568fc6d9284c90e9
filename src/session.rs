//! Joins the layers for one input file: the checker, then its splices.

use crate::diagnostic::Diagnostic;
use crate::emit::print::{self, Context, Layout};
use crate::eval::instance::{Budget, Console, Program};
use crate::syntax::ast::Expression;
use crate::syntax::source::Sources;
use crate::types::finder::{Finder, UnitId};
use crate::types::{Checker, Mode};
use std::rc::Rc;

fn describe(_: &mut Program, code: &Rc<Expression>) -> String {
    print::expression(code, Context::ANY, &Layout::ONE_LINE)
}

/// `root` is the unit that the command is about.
pub fn program(finder: Rc<dyn Finder>, root: UnitId, mode: Mode, budget: Budget, console: Rc<dyn Console>) -> Program {
    let mut program = Program::new(Checker::new(finder, mode), budget, console, describe);
    program.checker.store.budget = crate::types::Budget::new(budget.type_size);
    program.checker.set_root(root);
    program.root = Some(root);
    program
}

/// Does the checker's work on a file against the toolchain's standard library, as the compiler would. Gives nothing
/// if macros turn out to be involved, since those need the embedded one.
pub fn without_macros<T>(program: &mut Program, root: UnitId, work: impl FnOnce(&mut Checker) -> T) -> Option<T> {
    let finder = program.checker.finder();
    let mut checker = Checker::new(finder.clone(), program.checker.mode);
    checker.store.budget = program.checker.store.budget.clone();
    checker.set_root(root);
    checker.follow_toolchain();
    for file in [finder.implementation(root), finder.interface(root)].into_iter().flatten().flatten() {
        checker.scan(&file, root);
    }
    let result = (!checker.has_met_staging()).then(|| work(&mut checker)).filter(|_| !checker.has_met_staging())?;
    program.checker = checker;
    Some(result)
}

/// Checks a unit and, if it has no error, evaluates its splices and sees that their code can stand where they are.
pub fn check(program: &mut Program, unit: UnitId, sources: &Sources) -> Result<(), Diagnostic> {
    program.checker.check_unit(unit);
    program.check_errors()?;
    program.compile(unit, false)?;
    crate::emit::check_expansions(program, unit, sources)
}

/// All that has been found so far, and then `failure` if it is not among them.
pub fn diagnostics(program: &mut Program, failure: Option<Diagnostic>) -> Vec<Diagnostic> {
    if let Some(failure) = &failure {
        program.checker.report_errors_before(failure.span);
    }
    let mut all = std::mem::take(&mut program.checker.diagnostics);
    all.append(&mut program.warnings);
    all.extend(failure.filter(|failure| !all.contains(failure)));
    all
}
