//! Modules at compile time.
//!
//! A `Program` says what each name refers to, without running anything: it follows aliases, includes and functor
//! applications down to definitions. A `World` is the state in which one file is expanded: it holds a value for each
//! definition and phase that has been needed.

mod definitions;
mod expand;
mod externals;
mod failure;
mod frames;
mod host;
mod imports;
mod judge;
mod operations;
mod shapes;
mod stubs;
mod world;

pub use definitions::{Definition, Place, Scope, Source, binders_of, force_modules, stage_of};
pub use failure::RunFailure;
pub use frames::{Entity, FrameId, Reach};

use super::vm::{Limits, Stream};
use crate::code::Generator;
use crate::diagnostic::{Diagnostic, Severity};
use crate::syntax::ast::{Expression, ModuleExpression, NodeId, Span};
use crate::types::finder::UnitId;
use crate::types::resolution::Table;
use crate::types::{Checker, Environment, Ident};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Duration;

/// The little of the outside world that evaluated code can reach.
pub trait Console {
    fn write(&self, stream: Stream, bytes: &[u8]);
    fn flush(&self);
    /// The next piece of standard input; empty at its end.
    fn read_input(&self) -> Vec<u8>;
    fn environment(&self, name: &[u8]) -> Option<Vec<u8>>;
    fn arguments(&self) -> Vec<Vec<u8>>;
    /// Called now and then during long work, with the splice that is running.
    fn progress(&self, splice: Span);
    /// The processor time that has been used so far. Evaluated code never sees it.
    fn time_used(&self) -> Duration;
}

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub machine: Limits,
    /// The processor time of one splice. Steps alone cannot bound it: one that misses the cache is a hundred times slower.
    pub time: Duration,
    /// The most nodes that one code value may have.
    pub code_size: u64,
    /// The most nodes that one type may have.
    pub type_size: u64,
}

/// An unoptimised build, such as the tests use, takes up to twenty times as long over the same work.
const DEFAULT_TIME: Duration = Duration::from_secs(if cfg!(debug_assertions) { 400 } else { 20 });

impl Default for Budget {
    fn default() -> Budget {
        Budget {
            machine: Limits::default(),
            time: DEFAULT_TIME,
            code_size: 5_000_000,
            type_size: crate::types::DEFAULT_TYPE_SIZE,
        }
    }
}

pub type Describe = fn(&mut Program, &Rc<Expression>) -> String;

pub struct Program {
    pub checker: Checker,
    pub generator: Generator,
    pub budget: Budget,
    pub console: Rc<dyn Console>,
    /// Gives code as one line of source.
    pub describe: Describe,
    /// The file that the user asked for. What the splices of other files print is not shown.
    pub root: Option<UnitId>,
    pub warnings: Vec<Diagnostic>,
    /// How often a lookup has gone through a signature other than the root's own.
    pub signatures_crossed: u64,
    /// The code of each top-level splice, in the frame where its text is expanded.
    pub expansions: FxHashMap<(FrameId, NodeId), Result<Rc<Expression>, Diagnostic>>,
    /// Nodes of quotes, as they were before their holes were filled.
    pub originals: Table<Rc<Expression>>,
    /// Every quote that has been compiled.
    quotes: BTreeMap<Span, NodeId>,
    definitions: FxHashMap<Ident, Rc<Definition>>,
    /// The right-hand side of each `module rec`.
    recursive_modules: FxHashMap<Ident, Rc<ModuleExpression>>,
    unit_scopes: FxHashMap<UnitId, Option<Rc<Scope>>>,
    scopes: Table<Rc<Scope>>,
    modules: Table<(Rc<ModuleExpression>, Rc<Place>)>,
    templates: Table<bool>,
    frames: frames::Frames,
    /// Units whose splices have been, or are being, evaluated.
    compiled: FxHashSet<UnitId>,
    /// How many of the checker's diagnostics do not stop evaluation, since an editor wants all that can be expanded.
    tolerated: usize,
}

impl Program {
    pub fn new(mut checker: Checker, budget: Budget, console: Rc<dyn Console>, describe: Describe) -> Program {
        let generator = Generator::new(&checker.node_ids, &mut checker.store, &mut checker.resolution);
        Program {
            checker,
            generator,
            budget,
            console,
            describe,
            root: None,
            warnings: Vec::new(),
            signatures_crossed: 0,
            expansions: Default::default(),
            originals: Default::default(),
            quotes: BTreeMap::new(),
            definitions: Default::default(),
            recursive_modules: Default::default(),
            unit_scopes: Default::default(),
            scopes: Default::default(),
            modules: Default::default(),
            templates: Default::default(),
            frames: Default::default(),
            compiled: Default::default(),
            tolerated: 0,
        }
    }

    /// The first error that checking has met, in whatever file.
    pub fn check_errors(&self) -> Result<(), Diagnostic> {
        let is_error = |found: &&Diagnostic| found.severity == Severity::Error;
        self.checker.diagnostics.iter().skip(self.tolerated).find(is_error).map_or(Ok(()), |error| Err(error.clone()))
    }

    /// For an editor, evaluation goes on past errors. Text that has one is not run, and gives that error again.
    fn refuse_faulty(&self, text: Span) -> Result<(), Diagnostic> {
        let mut tolerated = self.checker.diagnostics.iter().take(self.tolerated);
        let is_fault = |found: &&Diagnostic| found.severity == Severity::Error && text.contains(found.span);
        tolerated.find(is_fault).map_or(Ok(()), |error| Err(error.clone()))
    }

    /// The scope of the innermost compiled quote around a piece of code.
    pub fn quote_environment(&self, span: Span) -> Option<Environment> {
        let earlier = self.quotes.range(Span { start: 0, end: 0, ..span }..=Span { end: u32::MAX, ..span });
        let (_, id) = earlier.rev().find(|(quote, _)| quote.contains(span))?;
        self.checker.resolution.environments.get(id).cloned()
    }
}
