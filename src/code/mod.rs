//! Code values. A code value is a tree of the one syntax, whose nodes keep the numbers that the checker gave their
//! template, so the checker's tables describe it too. This layer knows nothing of the machine or of spelling.

pub mod build;
pub mod hoist;
pub mod matching;
mod parts;
pub mod substitute;
pub mod template;

pub use parts::bare;

use crate::syntax::ast::{Binder, Expression, Mark, NodeId, NodeIds, Reference};
use crate::syntax::visit::{Visit, walk};
use crate::types::resolution::{Resolution, Resolved, ValueUse};
use crate::types::{Ident, Store};
use std::rc::Rc;

/// Shares its subtrees, so splicing costs nothing.
#[derive(Clone, Debug)]
pub struct Code {
    pub tree: Rc<Expression>,
    /// The number of nodes, with shared ones counted each time.
    pub size: u64,
}

/// The identity of a variable: its binder in the source, and which copy of that.
pub type Key = (Ident, Mark);

/// A mark with this bit names the frame in which a quote was evaluated, where its free names are to be found.
pub const FRAME_MARK: Mark = 1 << 31;

pub fn is_copy_mark(mark: Mark) -> bool {
    mark != 0 && mark & FRAME_MARK == 0
}

fn key(ident: Ident, mark: Mark) -> Key {
    (ident, if is_copy_mark(mark) { mark } else { 0 })
}

pub fn binder_key(resolution: &Resolution, binder: &Binder) -> Option<Key> {
    Some(key(*resolution.binders.get(&binder.id)?, binder.mark))
}

/// The variable at the root of what a reference means.
pub fn reference_key(resolution: &Resolution, reference: &Reference) -> Option<Key> {
    Some(key(resolution.references.get(&reference.id)?.path()?.head(), reference.mark))
}

#[derive(Default)]
pub struct Survey {
    /// The number of nodes, or the limit if there are more.
    pub size: u64,
    /// Whether one of those is a floating `let`.
    pub has_floating: bool,
}

pub fn survey(generator: &Generator, tree: &Rc<Expression>, limit: u64) -> Survey {
    struct Counter<'a> {
        generator: &'a Generator,
        found: Survey,
        limit: u64,
    }
    impl Visit for Counter<'_> {
        fn expression(&mut self, node: &Rc<Expression>) {
            if self.found.size < self.limit {
                self.found.size += 1;
                match self.generator.is_floating(node) {
                    true => self.found.has_floating = true,
                    false => walk::expression(self, node),
                }
            }
        }
    }
    let mut counter = Counter { generator, found: Survey::default(), limit };
    counter.expression(tree);
    counter.found
}

/// Makes the nodes that no quote wrote.
#[derive(Debug)]
pub struct Generator {
    /// Numbers every generated binder and its uses; only their marks differ.
    variable: NodeId,
    /// A `let` from `genlet` that has yet to find its place.
    floating: NodeId,
    /// A `fun` whose parameters are dependencies.
    abstraction: NodeId,
    /// An application of a dependency that is not known yet.
    supply: NodeId,
    /// A box around code that is already built.
    boxed: NodeId,
    last_mark: Mark,
}

impl Generator {
    pub fn new(ids: &NodeIds, store: &mut Store, resolution: &mut Resolution) -> Generator {
        let variable = ids.fresh();
        let ident = store.local_ident("generated");
        resolution.binders.insert(variable, ident);
        resolution.references.insert(variable, Resolved::Value { path: ident.into(), kind: ValueUse::Regular });
        let boxed = ids.fresh();
        resolution.staging.insert(boxed, crate::types::resolution::Staging::Box);
        Generator {
            variable,
            boxed,
            floating: ids.fresh(),
            abstraction: ids.fresh(),
            supply: ids.fresh(),
            last_mark: 0,
        }
    }

    /// The first of `count` new marks in a row.
    pub fn marks(&mut self, count: u32) -> Mark {
        let first = self.last_mark + 1;
        self.last_mark = self.last_mark.saturating_add(count).min(template::SLOT_MARK - 1);
        first
    }

    pub fn is_floating(&self, node: &Expression) -> bool {
        node.id == self.floating
    }

    /// Whether so many binders were made that new ones can no longer be told apart.
    pub fn is_exhausted(&self) -> bool {
        self.last_mark == template::SLOT_MARK - 1
    }
}
