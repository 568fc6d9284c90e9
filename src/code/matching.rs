//! Comparing code up to the names of binders, and taking it apart with a pattern.

use super::parts::{Part, bare, curried, parts};
use super::{Code, Generator, Key, binder_key, reference_key};
use crate::syntax::ast::*;
use crate::syntax::visit::{Namespace, VisitMut, walk_mut};
use crate::types::resolution::Resolution;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What only the layers above can tell.
pub trait Judge {
    fn resolution(&self) -> &Resolution;

    /// Whether two names that the compared code does not bind mean one definition.
    fn same_definition(&mut self, left: &Reference, right: &Reference, namespace: Namespace) -> bool;

    /// Whether a piece of code is known to have the type that the pattern's node `annotated` has.
    fn has_type(&mut self, typed: Typed<'_>, annotated: NodeId) -> bool;
}

pub enum Typed<'a> {
    Expression(&'a Expression),
    Pattern(NodeId),
}

/// What a hole of a pattern matched.
pub struct Capture {
    /// The `Splice` in the pattern.
    pub hole: NodeId,
    pub tree: Rc<Expression>,
    /// The code's binders that stand for the hole's dependencies.
    pub dependencies: Vec<Binder>,
}

pub fn equal(judge: &mut impl Judge, left: &Rc<Expression>, right: &Rc<Expression>) -> bool {
    Comparison::new(judge, false).expression(left, right)
}

pub fn matches(judge: &mut impl Judge, pattern: &Rc<Expression>, code: &Rc<Expression>) -> Option<Vec<Capture>> {
    let mut comparison = Comparison::new(judge, true);
    comparison.expression(pattern, code).then_some(comparison.captures)
}

impl Capture {
    pub fn code(self, generator: &Generator) -> Code {
        // A lower bound: the whole was within the limit, and counting each part in full would be quadratic.
        let size = super::survey(generator, &self.tree, 32).size;
        generator.abstraction(self.dependencies, &Code { tree: self.tree, size })
    }
}

struct Comparison<'a, J> {
    judge: &'a mut J,
    /// The left side is a pattern: its splices are holes, and its annotations are tests.
    is_pattern: bool,
    /// Which binder on the right each one on the left is paired with, and the other way round.
    forward: FxHashMap<Key, Binder>,
    backward: FxHashMap<Key, Key>,
    captures: Vec<Capture>,
}

impl<'a, J: Judge> Comparison<'a, J> {
    fn new(judge: &'a mut J, is_pattern: bool) -> Self {
        Comparison { judge, is_pattern, forward: Default::default(), backward: Default::default(), captures: vec![] }
    }

    fn expression(&mut self, left: &Rc<Expression>, right: &Rc<Expression>) -> bool {
        if self.is_pattern {
            match &left.kind {
                ExpressionKind::Splice(_) => return self.capture(left.id, right),
                ExpressionKind::Constraint(inner, _) => {
                    return self.judge.has_type(Typed::Expression(right), left.id) && self.expression(inner, right);
                }
                ExpressionKind::Open(_, inner) => return self.expression(inner, right),
                _ => {}
            }
        } else if Rc::ptr_eq(left, right) && self.forward.is_empty() {
            return true;
        }
        // One literal may be a string in one quote and a format in another.
        let is_format = |node| self.judge.resolution().formats.contains(&bare(node).id);
        if is_format(left) != is_format(right) {
            return false;
        }
        let [left, right] = [left, right].map(|node| {
            let node = bare(node);
            parts(&curried(node, self.judge.resolution().applications.contains_key(&node.id)))
        });
        let mut right = right.iter().filter(|part| !matches!(part, Part::Annotated(_)));
        let mut annotations = Vec::new();
        for part in &left {
            let same = match part {
                Part::Annotated(id) => {
                    annotations.extend(self.is_pattern.then_some(*id));
                    true
                }
                _ => right.next().is_some_and(|other| self.part(part, other, &mut annotations)),
            };
            if !same {
                return false;
            }
        }
        right.next().is_none()
    }

    fn part(&mut self, left: &Part, right: &Part, annotations: &mut Vec<NodeId>) -> bool {
        match (left, right) {
            (Part::Form(left), Part::Form(right)) => left == right,
            (Part::Child(left), Part::Child(right)) => self.expression(left, right),
            (Part::Pattern(_), Part::Pattern(right)) => {
                annotations.drain(..).all(|annotated| self.judge.has_type(Typed::Pattern(*right), annotated))
            }
            (Part::Reference(left, namespace), Part::Reference(right, _)) => self.reference(left, right, *namespace),
            (Part::Binder(left), Part::Binder(right)) => {
                let resolution = self.judge.resolution();
                let (Some(left_key), Some(right_key)) = (binder_key(resolution, left), binder_key(resolution, right))
                else {
                    return left.name == right.name;
                };
                // The second side of an or-pattern binds again, and must pair up as the first did.
                if self.is_pattern && self.forward.contains_key(&left_key) {
                    return self.backward.get(&right_key) == Some(&left_key);
                }
                self.forward.insert(left_key, right.clone());
                self.backward.insert(right_key, left_key);
                true
            }
            _ => false,
        }
    }

    fn reference(&mut self, left: &Reference, right: &Reference, namespace: Namespace) -> bool {
        let resolution = self.judge.resolution();
        let (left_key, right_key) = (reference_key(resolution, left), reference_key(resolution, right));
        let partner = left_key.and_then(|key| self.forward.get(&key));
        match (partner, right_key.and_then(|key| self.backward.get(&key))) {
            (None, None) => self.judge.same_definition(left, right, namespace),
            (Some(partner), Some(back)) => {
                let is_simple = matches!((&left.path, &right.path), (LongName::Simple(_), LongName::Simple(_)));
                binder_key(resolution, partner) == right_key
                    && Some(*back) == left_key
                    && (is_simple && namespace == Namespace::Value || left.id == right.id)
            }
            _ => false,
        }
    }

    fn capture(&mut self, hole: NodeId, tree: &Rc<Expression>) -> bool {
        let idents = self.judge.resolution().hole_dependencies.get(&hole).map_or(&[][..], Vec::as_slice);
        let partner = |ident| self.forward.iter().find(|(key, _)| key.0 == ident).map(|(_, binder)| binder.clone());
        let Some(dependencies) = idents.iter().map(|ident| partner(*ident)).collect() else { return false };
        self.captures.push(Capture { hole, tree: tree.clone(), dependencies });
        true
    }
}

/// Applies `rewrite` to every expression of a tree, children first.
pub fn bottom_up<E>(
    tree: &Rc<Expression>,
    is_opaque: impl Fn(&Expression) -> bool,
    takes_several: impl Fn(&Reference) -> bool,
    rewrite: impl FnMut(Rc<Expression>) -> Result<Rc<Expression>, E>,
) -> Result<Rc<Expression>, E> {
    let mut rewriter = Rewriter { is_opaque, takes_several, rewrite, failure: None, skip: false };
    let mut tree = tree.clone();
    rewriter.expression(&mut tree);
    rewriter.failure.map_or(Ok(tree), Err)
}

struct Rewriter<O, S, R, E> {
    is_opaque: O,
    takes_several: S,
    rewrite: R,
    failure: Option<E>,
    /// The next node only groups the arguments of a constructor: it is no expression.
    skip: bool,
}

impl<O, S, R, E> VisitMut for Rewriter<O, S, R, E>
where
    O: Fn(&Expression) -> bool,
    S: Fn(&Reference) -> bool,
    R: FnMut(Rc<Expression>) -> Result<Rc<Expression>, E>,
{
    fn expression(&mut self, node: &mut Rc<Expression>) {
        let skip = std::mem::take(&mut self.skip);
        if !(self.is_opaque)(node) && self.failure.is_none() {
            self.skip = matches!(&node.kind, ExpressionKind::Construct(name, Some(_)) if (self.takes_several)(name));
            walk_mut::expression(self, node);
        }
        if !skip && self.failure.is_none() {
            match (self.rewrite)(node.clone()) {
                Ok(rewritten) => *node = rewritten,
                Err(failure) => self.failure = Some(failure),
            }
        }
    }

    fn attribute(&mut self, _: &mut Attribute) {}
}
