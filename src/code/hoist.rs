//! Let-insertion: each floating `let` moves out to just below the innermost binder that it needs.

use super::{Generator, Key, binder_key, build, reference_key};
use crate::syntax::ast::*;
use crate::syntax::visit::{Namespace, VisitMut, walk_mut};
use crate::types::resolution::Resolution;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::rc::Rc;

/// The tree with every floating `let` in its place, or `None` if it has more than `limit` nodes.
pub fn hoist(
    resolution: &Resolution,
    generator: &Generator,
    tree: &Rc<Expression>,
    limit: u64,
) -> Option<Rc<Expression>> {
    let mut hoister = Hoister {
        resolution,
        generator,
        ancestors: Vec::new(),
        depths: FxHashMap::default(),
        needs: Vec::new(),
        recursive: false,
        budget: limit,
    };
    let mut tree = tree.clone();
    hoister.expression(&mut tree);
    (hoister.budget > 0).then_some(tree)
}

#[derive(Default)]
struct Ancestor {
    /// What is to be bound around this node.
    bindings: Vec<(Binder, Rc<Expression>)>,
    /// The right side of a `let rec` must stay what it is.
    is_recursive_value: bool,
}

struct Hoister<'a> {
    resolution: &'a Resolution,
    generator: &'a Generator,
    ancestors: Vec<Ancestor>,
    /// For each variable, the outermost ancestor that is in its scope.
    depths: FxHashMap<Key, usize>,
    /// For each floating `let` being walked, the depths of the variables that it uses.
    needs: Vec<BTreeSet<usize>>,
    recursive: bool,
    budget: u64,
}

impl Hoister<'_> {
    fn place(&mut self, value: &Rc<Expression>, binder: Binder, key: Key) {
        let here = self.ancestors.len() - 1;
        self.needs.push(BTreeSet::new());
        let mut value = value.clone();
        self.expression(&mut value);
        let mut needs = self.needs.pop().unwrap_or_default();
        needs.retain(|depth| *depth <= here);
        let mut depth = needs.last().copied().unwrap_or(0);
        depth += usize::from(depth < here && self.ancestors[depth].is_recursive_value);
        if let Some(outer) = self.needs.last_mut() {
            outer.append(&mut needs);
        }
        self.ancestors[depth].bindings.push((binder, value));
        self.depths.insert(key, depth);
    }
}

impl VisitMut for Hoister<'_> {
    fn expression(&mut self, node: &mut Rc<Expression>) {
        if self.budget == 0 {
            return;
        }
        self.budget -= 1;
        let is_recursive_value = std::mem::take(&mut self.recursive);
        self.ancestors.push(Ancestor { bindings: Vec::new(), is_recursive_value });
        let floating = node.clone();
        if let Some((value, variable)) = self.generator.as_floating(&floating)
            && let Some(binder) = build::binder_of(variable)
            && let Some(key) = binder_key(self.resolution, &binder)
        {
            if !self.depths.contains_key(&key) {
                self.place(value, binder, key);
            }
            *node = variable.clone();
        }
        drop(floating);
        walk_mut::expression(self, node);
        let mut bindings = self.ancestors.pop().unwrap_or_default().bindings;
        // Marks grow with time, so the effects happen in the order in which `genlet` was called.
        bindings.sort_by_key(|(binder, _)| binder.mark);
        for (binder, value) in bindings.into_iter().rev() {
            binder_key(self.resolution, &binder).and_then(|key| self.depths.remove(&key));
            *node = Expression::generated(build::let_in(false, vec![build::binding(binder, value)], node.clone()));
        }
    }

    fn bindings(&mut self, node: &mut Bindings) {
        for binding in &mut node.bindings {
            self.pattern(&mut binding.pattern);
        }
        for binding in &mut node.bindings {
            if let Some(annotation) = &mut binding.annotation {
                walk_mut::binding_annotation(self, annotation);
            }
            self.recursive = node.recursive;
            self.expression(&mut binding.value);
        }
    }

    fn binder(&mut self, binder: &mut Binder, _: Namespace) {
        if let Some(key) = binder_key(self.resolution, binder) {
            self.depths.insert(key, self.ancestors.len());
        }
    }

    fn reference(&mut self, reference: &mut Reference, _: Namespace) {
        if let Some(needs) = self.needs.last_mut()
            && let Some(depth) = reference_key(self.resolution, reference).and_then(|key| self.depths.get(&key))
        {
            needs.insert(*depth);
        }
    }
}
