//! Compilation units as a checker that reads no other file sees them.

use crate::diagnostic::Diagnostic;
use crate::syntax::source::Span;
use crate::types::*;

impl Checker {
    pub fn find_unit(&mut self, _: &Environment, _: &str) -> Option<Path> {
        None
    }

    pub fn unit_module_type(&mut self, _: Ident) -> Option<ModuleType> {
        None
    }

    pub fn is_standard_unit(&self, _: Ident) -> bool {
        false
    }

    pub fn fallback_unit(&mut self, _: Ident) -> Option<Ident> {
        None
    }

    pub fn missing_unit(&mut self, _: &Environment, _: &str, error: Diagnostic) -> CheckResult<()> {
        Err(error)
    }

    pub fn check_path_application(&mut self, _: &Environment, _: Span, _: &Path, _: &Path, _: &ModuleType) -> CheckResult<()> {
        Ok(())
    }
}
