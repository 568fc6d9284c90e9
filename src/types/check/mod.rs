//! The state of the checker. Every part of it is an `impl Checker` block.

pub mod classes;
pub mod declarations;
pub mod deriving;
pub mod expressions;
pub mod modules;
pub mod patterns;
mod recursion;
mod staging;
pub mod type_expressions;

use super::*;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::NodeIds;
use finder::Finder;
use resolution::Resolution;
use std::rc::Rc;

pub type CheckResult<T> = Result<T, Diagnostic>;

/// Whether one declaration provides what another asks for. A failure explains itself in a sentence.
type Included = Result<(), String>;

fn require(condition: bool, reason: impl FnOnce() -> String) -> Included {
    if condition { Ok(()) } else { Err(reason()) }
}

/// How much of the root file is checked. Imported units are always read lazily.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// Every item.
    #[default]
    Eager,
    /// Staged items, and what they need.
    Lazy,
}

#[derive(Default)]
pub struct Checker {
    finder: Option<Rc<dyn Finder>>,
    pub mode: Mode,
    pub node_ids: NodeIds,
    pub resolution: Resolution,
    /// The phase of the text that is being checked.
    pub phase: Phase,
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

    modules: modules::ModuleState,
    type_variables: type_expressions::TypeVariables,
    expressions: expressions::ExpressionState,
    classes: classes::OpenClasses,
    staging: staging::StagingState,
    /// By the last splice of each.
    spliced_definitions: super::resolution::Table<Vec<Rc<recursion::SplicedDefinition>>>,
    /// While this is set, an expression of the wrong type is listed here and accepted.
    pub repairs: Option<Vec<crate::syntax::ast::Span>>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Checker {
    pub fn new(finder: Rc<dyn Finder>, mode: Mode) -> Checker {
        Checker { finder: Some(finder), mode, package_inclusion: Some(Checker::include_package), ..Checker::default() }
    }

    pub fn finder(&self) -> Rc<dyn Finder> {
        self.finder.clone().expect("a checker that reads units is made by `Checker::new`")
    }
}
