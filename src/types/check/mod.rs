//! The state of the checker. Every part of it is an `impl Checker` block.

use super::*;
use crate::diagnostic::Diagnostic;

pub type CheckResult<T> = Result<T, Diagnostic>;

#[derive(Default)]
pub struct Checker {
    pub store: Store,
    pub levels: Levels,
    pub(super) outer_levels: Vec<Levels>,
    pub(super) shared_entries: environment::SharedEntries,
    /// Where one module is opened at several shifts, lookups prefer this one.
    pub wanted_phase: Phase,
    /// `-rectypes`
    pub recursive_types: bool,
    /// `-nolabels`
    pub no_labels: bool,
    pub package_inclusion: Option<PackageInclusion>,

    pub diagnostics: Vec<Diagnostic>,
}
