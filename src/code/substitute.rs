//! Code with dependencies, and supplying them. Such code is a marked `fun`, which never reaches the output.

use super::{Code, Generator, Key, binder_key, build, reference_key};
use crate::syntax::ast::*;
use crate::syntax::visit::{Namespace, Visit, VisitMut, walk, walk_mut};
use crate::types::resolution::Resolution;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

impl Generator {
    pub fn abstraction(&self, dependencies: Vec<Binder>, body: &Code) -> Code {
        if dependencies.is_empty() {
            return body.clone();
        }
        let patterns = dependencies.into_iter().map(|binder| Pattern::generated(PatternKind::Variable(binder)));
        let tree = Expression::new(self.abstraction, body.tree.span, build::function(patterns, body.tree.clone()));
        Code { tree, size: body.size }
    }

    /// Substitutes `arguments` for the dependencies of `code`. Work stops when the size passes `limit`.
    pub fn supply(&mut self, resolution: &Resolution, code: &Code, arguments: &[Code], limit: u64) -> Code {
        if arguments.is_empty() {
            return code.clone();
        }
        let (parameters, body) = match &code.tree.kind {
            ExpressionKind::Function(Function { parameters, body: FunctionBody::Expression(body) })
                if code.tree.id == self.abstraction =>
            {
                (parameters, body)
            }
            _ => {
                let size = arguments.iter().fold(code.size, |size, each| size.saturating_add(each.size));
                let call = build::application(code.tree.clone(), arguments.iter().map(|each| each.tree.clone()));
                return Code { tree: Expression::new(self.supply, code.tree.span, call), size };
            }
        };
        let keys = parameters.iter().map(|parameter| match parameter {
            Parameter::Value { pattern, .. } => match &pattern.kind {
                PatternKind::Variable(binder) => binder_key(resolution, binder),
                _ => None,
            },
            Parameter::Type(_) => None,
        });
        let values = keys.zip(arguments).filter_map(|(key, code)| Some((key?, code.clone()))).collect();
        let mut binders = Binders { resolution, generator: self, keys: FxHashSet::default() };
        binders.expression(body);
        let mut substitution = Substitution {
            resolution,
            values,
            bound: binders.keys,
            generator: self,
            marks: FxHashMap::default(),
            floating: FxHashMap::default(),
            changes: 0,
            size: 0,
            limit,
        };
        let mut tree = body.clone();
        substitution.expression(&mut tree);
        Code { tree, size: substitution.size }
    }
}

struct Binders<'a> {
    resolution: &'a Resolution,
    generator: &'a Generator,
    keys: FxHashSet<Key>,
}

impl Visit for Binders<'_> {
    fn expression(&mut self, node: &Rc<Expression>) {
        if self.generator.as_floating(node).is_none() {
            walk::expression(self, node);
        }
    }

    fn binder(&mut self, binder: &Binder, _: Namespace) {
        self.keys.extend(binder_key(self.resolution, binder));
    }
}

/// Renames every binder on the way, since what is supplied may be under another copy of the same one.
struct Substitution<'a> {
    resolution: &'a Resolution,
    generator: &'a mut Generator,
    values: FxHashMap<Key, Code>,
    bound: FxHashSet<Key>,
    marks: FxHashMap<Mark, Mark>,
    /// What each floating `let` became, by its mark, so that it stays shared.
    floating: FxHashMap<Mark, Rc<Expression>>,
    changes: u64,
    size: u64,
    limit: u64,
}

impl Substitution<'_> {
    fn rename(&mut self, key: Option<Key>, mark: &mut Mark) {
        if key.is_some_and(|key| self.bound.contains(&key)) {
            *mark = *self.marks.entry(*mark).or_insert_with(|| self.generator.marks(1));
            self.changes += 1;
        }
    }

    fn measured(&mut self, node: &Rc<Expression>) -> Code {
        let (before, mut tree) = (self.size, node.clone());
        self.expression(&mut tree);
        Code { tree, size: std::mem::replace(&mut self.size, before) - before }
    }

    fn floating(&mut self, node: &Rc<Expression>, value: &Rc<Expression>, mark: Mark) -> Rc<Expression> {
        if let Some(done) = self.floating.get(&mark) {
            self.changes += u64::from(!Rc::ptr_eq(done, node));
            return done.clone();
        }
        let changes = self.changes;
        let value = self.measured(value).tree;
        let result = if self.changes == changes { node.clone() } else { self.generator.float(value) };
        self.floating.insert(mark, result.clone());
        result
    }
}

impl VisitMut for Substitution<'_> {
    fn expression(&mut self, node: &mut Rc<Expression>) {
        if self.size > self.limit {
            return;
        }
        let original = node.clone();
        let replacement = match &original.kind {
            ExpressionKind::Variable(name) => {
                let value = reference_key(self.resolution, name).and_then(|key| self.values.get(&key)).cloned();
                self.changes += u64::from(value.is_some());
                value
            }
            ExpressionKind::Apply(head, arguments) if original.id == self.generator.supply => {
                let head = self.measured(head);
                let arguments: Vec<_> = arguments.iter().map(|argument| self.measured(&argument.value)).collect();
                Some(self.generator.supply(self.resolution, &head, &arguments, self.limit))
            }
            _ => self.generator.as_floating(&original).and_then(|(value, variable)| {
                Some(Code { tree: self.floating(&original, value, build::binder_of(variable)?.mark), size: 1 })
            }),
        };
        self.size = self.size.saturating_add(replacement.as_ref().map_or(1, |code| code.size));
        match replacement {
            Some(code) => *node = code.tree,
            None => walk_mut::expression(self, node),
        }
    }

    fn binder(&mut self, binder: &mut Binder, _: Namespace) {
        self.rename(binder_key(self.resolution, binder), &mut binder.mark);
    }

    fn reference(&mut self, reference: &mut Reference, _: Namespace) {
        self.rename(reference_key(self.resolution, reference), &mut reference.mark);
    }
}
