//! Limits on the checker. A few lines can have types that grow exponentially, or take for ever to compare.

use super::Checker;
use crate::diagnostic::Diagnostic;
use crate::syntax::source::Span;
use std::cell::Cell;

/// The nodes of one type. The other limits are multiples of it.
pub const DEFAULT_TYPE_SIZE: u64 = 500_000;
/// Nodes that checking one definition may make, for each node of the largest type.
const NODES_FACTOR: u64 = 16;
/// Nodes that checking one definition may read, likewise.
const STEPS_FACTOR: u64 = 1_000;
/// Nodes that all definitions together may make, likewise.
const TOTAL_FACTOR: u64 = 128;
/// Nodes are numbered with 32 bits.
const LARGEST_TOTAL: u64 = 1 << 31;
/// A name comes with a declaration, which takes about as much room as this many nodes.
pub(super) const NODES_IN_A_NAME: u64 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Limit {
    TypeSize,
    Nodes,
    Steps,
    Total,
}

/// Once a limit is passed, copies and comparisons are cut short, and the checker must stop with an error.
#[derive(Clone, Debug)]
pub struct Budget {
    type_size: u64,
    nodes: u64,
    earlier_nodes: u64,
    steps: Cell<u64>,
    passed: Cell<Option<Limit>>,
}

impl Default for Budget {
    fn default() -> Budget {
        Budget::new(DEFAULT_TYPE_SIZE)
    }
}

impl Budget {
    pub fn new(type_size: u64) -> Budget {
        let type_size = type_size.min(LARGEST_TOTAL);
        Budget { type_size, nodes: 0, earlier_nodes: 0, steps: Cell::new(0), passed: Cell::new(None) }
    }

    pub fn start_definition(&mut self) {
        if !self.is_spent() {
            self.earlier_nodes += std::mem::take(&mut self.nodes);
            self.steps.set(0);
        }
    }

    pub(super) fn count_nodes(&mut self, count: u64) {
        self.nodes += count;
    }

    pub(super) fn count_steps(&self, count: usize) {
        self.steps.set(self.steps.get() + count as u64);
    }

    /// Whether a copy that has this many nodes so far may go on.
    pub(super) fn allows_copy(&self, nodes: usize) -> bool {
        if nodes as u64 > self.type_size && self.passed.get().is_none() {
            self.passed.set(Some(Limit::TypeSize));
        }
        !self.is_spent()
    }

    fn maximum(&self, limit: Limit) -> u64 {
        match limit {
            Limit::TypeSize => self.type_size,
            Limit::Nodes => self.type_size * NODES_FACTOR,
            Limit::Steps => self.type_size * STEPS_FACTOR,
            Limit::Total => (self.type_size * TOTAL_FACTOR).min(LARGEST_TOTAL),
        }
    }

    fn passed(&self) -> Option<Limit> {
        let used = [
            (Limit::Nodes, self.nodes),
            (Limit::Steps, self.steps.get()),
            (Limit::Total, self.earlier_nodes + self.nodes),
        ];
        self.passed
            .get()
            .or_else(|| used.into_iter().find(|(limit, used)| *used > self.maximum(*limit)).map(|(limit, _)| limit))
    }

    pub fn is_spent(&self) -> bool {
        self.passed().is_some()
    }
}

impl Checker {
    /// Fails once a limit is passed. Whatever else the checker has found since then is unreliable.
    pub fn check_budget(&self, span: Span) -> Result<(), Diagnostic> {
        let budget = &self.store.budget;
        let Some(limit) = budget.passed() else { return Ok(()) };
        let maximum = budget.maximum(limit);
        let message = match limit {
            Limit::TypeSize => format!("A type here is larger than the limit of {maximum} nodes."),
            Limit::Nodes => format!("The types in this definition are larger than the limit of {maximum} nodes."),
            Limit::Steps => format!("Checking this definition takes more than the limit of {maximum} steps."),
            Limit::Total => format!("The types up to here are larger than the limit of {maximum} nodes."),
        };
        let hint = format!("--max-type-size raises the limits on types; it is now {}.", budget.type_size);
        Err(Diagnostic::error(span, message).hint(hint))
    }
}
