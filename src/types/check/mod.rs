//! The state of the checker. Every part of it is an `impl Checker` block.

use super::*;
use crate::diagnostic::Diagnostic;

pub type CheckResult<T> = Result<T, Diagnostic>;

#[derive(Default)]
pub struct Checker {
    pub store: Store,

    pub diagnostics: Vec<Diagnostic>,
}
