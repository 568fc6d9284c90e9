//! `genlet` computes a value once, so the value has one type. The quote was checked with it in its place, where it
//! may have had a new type at each call of a polymorphic function.
//!
//! Only the types of the whole output can tell. Where there is a risk, the output is checked as it is, and again with
//! the values computed at each use: an error that only the first has is due to sharing.

use super::stitch;
use super::{Emitter, Request, Style, repair};
use crate::code::{Key, binder_key, build, reference_key};
use crate::diagnostic::Diagnostic;
use crate::eval::instance::Program;
use crate::syntax::Scan;
use crate::syntax::ast::*;
use crate::syntax::visit::{Namespace, Visit, VisitMut, walk, walk_mut};
use crate::types::resolution::Resolution;
use crate::types::{Checker, IdentOrigin, TypeKind};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A value that `genlet` has moved out of something polymorphic.
#[derive(Clone, Copy)]
pub struct Risk {
    key: Key,
    value: Span,
    splice: Span,
}

#[derive(Default)]
pub struct Sharing {
    pub risks: Vec<Risk>,
    /// The variables whose values are to be computed at each use.
    delayed: FxHashSet<Key>,
}

/// The variable and the value of a `let` that no quote wrote.
fn inserted_let<'a>(resolution: &Resolution, node: &'a Expression) -> Option<(Key, &'a Rc<Expression>)> {
    let ExpressionKind::Let(Bindings { recursive: false, bindings, .. }, _) = &node.kind else { return None };
    let [Binding { pattern, value, .. }] = &bindings[..] else { return None };
    let PatternKind::Variable(binder) = &pattern.kind else { return None };
    binder_key(resolution, binder).filter(|_| node.id == NodeId::NONE).map(|key| (key, value))
}

/// Whether some inserted value takes work to compute. Most code has none, and is spared the search for risks.
fn has_computed_let(checker: &mut Checker, code: &Rc<Expression>) -> bool {
    struct Finder<'a>(&'a mut Checker, bool);
    impl Visit for Finder<'_> {
        fn expression(&mut self, node: &Rc<Expression>) {
            self.1 |= inserted_let(&self.0.resolution, node).is_some_and(|(_, value)| !self.0.is_nonexpansive(value));
            walk::expression(self, node);
        }
    }
    let mut finder = Finder(checker, false);
    finder.expression(code);
    finder.1
}

struct RiskFinder<'a> {
    checker: &'a mut Checker,
    splice: Span,
    /// How many places that have type variables of their own are around.
    depth: u32,
    /// In a value that may be generalised: what has been inserted before its function.
    before_function: Option<Vec<Risk>>,
    /// The computed values whose types are not fully known or are local, each with its depth.
    open: FxHashMap<Key, (Risk, u32)>,
    found: Vec<Risk>,
}

impl RiskFinder<'_> {
    fn is_ground(&mut self, node: &Expression) -> bool {
        let ty = self.checker.resolution.types.get(&node.id).copied();
        ty.is_some_and(|ty| self.checker.free_variables(ty).is_empty())
    }

    /// Whether the type names one that is no member of a unit, and so may be out of scope further out.
    fn has_local_type(&self, node: &Expression) -> bool {
        let (store, ty) = (&self.checker.store, self.checker.resolution.types.get(&node.id));
        let is_local = |ident| store.origin(ident) == IdentOrigin::Local;
        store.reachable(ty.map_or(&[], std::slice::from_ref)).into_iter().any(
            |part| matches!(store.kind(part), TypeKind::Constructor(path, _) if path.find_ident(&is_local).is_some()),
        )
    }

    fn deeper(&mut self, is_deeper: bool, work: impl FnOnce(&mut Self)) {
        let outer = self.before_function.take();
        self.depth += u32::from(is_deeper);
        work(self);
        self.depth -= u32::from(is_deeper);
        self.before_function = outer;
    }
}

impl Visit for RiskFinder<'_> {
    fn expression(&mut self, node: &Rc<Expression>) {
        if let Some((key, value)) = inserted_let(&self.checker.resolution, node)
            && !self.checker.is_nonexpansive(value)
        {
            let risk = Risk { key, value: value.span, splice: self.splice };
            self.before_function.iter_mut().for_each(|earlier| earlier.push(risk));
            if !self.is_ground(value) || self.has_local_type(value) {
                self.open.insert(key, (risk, self.depth));
            }
        }
        match &node.kind {
            ExpressionKind::Function(function) => {
                let is_polymorphic = self.before_function.is_some() && !self.is_ground(node);
                if is_polymorphic {
                    self.found.extend(self.before_function.iter_mut().flat_map(|earlier| earlier.drain(..)));
                }
                let binds_type = function.parameters.iter().any(|each| matches!(each, Parameter::Type(_)));
                self.deeper(is_polymorphic || binds_type, |this| walk::expression(this, node));
            }
            ExpressionKind::Object(_) | ExpressionKind::LetModule(..) => {
                self.deeper(true, |this| walk::expression(this, node));
            }
            _ if self.checker.resolution.refining.contains(&node.id) => {
                self.deeper(true, |this| walk::expression(this, node));
            }
            _ => walk::expression(self, node),
        }
    }

    fn bindings(&mut self, bound: &Bindings) {
        for binding in &bound.bindings {
            let outer = self.before_function.replace(Vec::new());
            self.expression(&binding.value);
            self.before_function = outer;
        }
    }

    fn reference(&mut self, reference: &Reference, _: Namespace) {
        if let Some(key) = reference_key(&self.checker.resolution, reference)
            && self.open.get(&key).is_some_and(|(_, depth)| *depth < self.depth)
        {
            self.found.extend(self.open.remove(&key).map(|(risk, _)| risk));
        }
    }
}

/// Makes some inserted values into functions, and their uses into calls.
struct Delayer<'a>(&'a Resolution, &'a FxHashSet<Key>);

impl VisitMut for Delayer<'_> {
    fn expression(&mut self, node: &mut Rc<Expression>) {
        walk_mut::expression(self, node);
        if inserted_let(self.0, node).is_some_and(|(key, _)| self.1.contains(&key))
            && let ExpressionKind::Let(bound, _) = &mut Rc::make_mut(node).kind
        {
            let value = &mut bound.bindings[0].value;
            *value = Expression::generated(build::function([Pattern::generated(PatternKind::Any)], value.clone()));
        } else if let ExpressionKind::Variable(name) = &node.kind
            && reference_key(self.0, name).is_some_and(|key| self.1.contains(&key))
        {
            let argument = build::constant(build::integer(0, None)).tree;
            *node = Expression::generated(build::application(node.clone(), [argument]));
        }
    }
}

impl Emitter<'_> {
    /// Notes the risks in the code of a splice or, in a trial, takes some away.
    pub fn note_sharing(&mut self, splice: &Expression, code: &mut Rc<Expression>) {
        let checker = &mut self.program.checker;
        if !self.sharing.delayed.is_empty() {
            Delayer(&checker.resolution, &self.sharing.delayed).expression(code);
        } else if has_computed_let(checker, code) {
            let before_function = checker.is_nonexpansive(splice).then(Vec::new);
            let (open, found) = Default::default();
            let mut finder = RiskFinder { checker, splice: splice.span, depth: 0, before_function, open, found };
            finder.expression(code);
            self.sharing.risks.append(&mut finder.found);
        }
    }
}

/// Refuses an output that does not type because of one of the risks.
pub fn check(program: &mut Program, request: &Request, scan: &Rc<Scan>, risks: &[Risk]) -> Result<(), Diagnostic> {
    let mut failures_without = |risks: &[Risk]| {
        let mut emitter = Emitter::new(program, request.unit, Style::Readable, scan);
        emitter.sharing.delayed = risks.iter().map(|risk| risk.key).collect();
        stitch::implementation(&mut emitter)?;
        let output = emitter.texts[0].edits.render(scan.file(), super::program_span(scan.file()), false);
        Ok(repair::count_failures(program, request, scan.file(), output.text))
    };
    let failures = if risks.is_empty() { 0 } else { failures_without(&[])? };
    if failures == 0 || failures_without(risks)? >= failures {
        return Ok(());
    }
    // The culprit ends the shortest run of risks whose removal helps.
    let (mut too_few, mut enough) = (0, risks.len());
    while enough - too_few > 1 {
        let middle = too_few.midpoint(enough);
        *(if failures_without(&risks[..middle])? < failures { &mut enough } else { &mut too_few }) = middle;
    }
    let Risk { value, splice, .. } = risks[enough - 1];
    let error =
        Diagnostic::error(splice, "The code of this splice is less polymorphic than its quotes, because of genlet");
    let error = if value.is_none() {
        error
    } else {
        error.note(value, "This is computed once, outside a polymorphic function")
    };
    Err(error.hint(
        "A value that is computed once has one type, and so has a function that follows it. \
         Bind it with a `let` in the quote, or define it outside the splice.",
    ))
}
