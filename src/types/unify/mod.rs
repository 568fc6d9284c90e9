//! Unification. A failure leaves behind what was unified before it; take a snapshot to undo that.

mod compatible;
mod equations;
mod filters;
mod objects;
mod occurs;
mod packages;
mod rows;
mod universals;

pub use filters::{ArrowFailure, MethodFailure};
pub use packages::PackageInclusion;
pub(super) use universals::Universals;

use super::mismatch::align_dependent;
use super::*;
use crate::syntax::ast::ArgumentLabel;
use equations::PatternMode;

pub(super) struct Unifier<'a> {
    checker: &'a mut Checker,
    env: Environment,
    universals: Universals,
    /// Set while matching a GADT constructor, which may add equations to `env`.
    pattern: Option<PatternMode>,
}

/// With `lenient`, labels matter only where one is optional.
pub(super) fn labels_agree(first: &ArgumentLabel, second: &ArgumentLabel, lenient: bool) -> bool {
    let is_optional = |label| matches!(label, &ArgumentLabel::Optional(_));
    first == second || (lenient && !is_optional(first) && !is_optional(second))
}

impl Checker {
    pub fn unify(&mut self, env: &Environment, actual: Type, expected: Type) -> Unified {
        Unifier::new(self, env).unify(actual, expected)
    }

    pub(super) fn unify_under(
        &mut self,
        env: &Environment,
        universals: Universals,
        actual: Type,
        expected: Type,
    ) -> Unified {
        Unifier { universals, ..Unifier::new(self, env) }.unify(actual, expected)
    }

    /// Like `unify`, but lets a variable become a type with free universal variables.
    pub fn unify_variable(&mut self, env: &Environment, variable: Type, ty: Type) -> Unified {
        if self.store.same(variable, ty)
            || !self.store.is_variable(variable)
            || (self.store.is_constructor(ty) && self.occurs_in(variable, ty))
        {
            return self.unify(env, variable, ty);
        }
        let checked = self.check_occurrence(env, self.recursive_types, variable, ty);
        checked
            .and_then(|()| self.merge_into(env, variable, ty))
            .map_err(|cause| cause.within(TraceStep::Types(variable, ty)))
    }

    pub fn can_unify(&mut self, env: &Environment, first: Type, second: Type) -> bool {
        let snapshot = self.store.snapshot();
        let unified = self.unify(env, first, second).is_ok();
        self.store.backtrack(snapshot);
        unified
    }

    /// Gives `ty` the level and scope of `owner`, where those are tighter.
    pub(super) fn inherit_bounds(&mut self, env: &Environment, owner: Type, ty: Type) -> Unified {
        self.update_level(env, self.store.level(owner), ty)?;
        self.update_scope(self.store.scope(owner), ty)
    }

    fn merge_into(&mut self, env: &Environment, from: Type, to: Type) -> Unified {
        self.inherit_bounds(env, from, to)?;
        self.store.link(from, to);
        Ok(())
    }
}

impl<'a> Unifier<'a> {
    fn new(checker: &'a mut Checker, env: &Environment) -> Unifier<'a> {
        Unifier { checker, env: env.clone(), universals: Universals::default(), pattern: None }
    }

    fn store(&mut self) -> &mut Store {
        &mut self.checker.store
    }

    fn already_equal(&self, first: Type, second: Type) -> bool {
        let (first, second) = (self.checker.store.repr(first), self.checker.store.repr(second));
        first == second || self.pattern.as_ref().is_some_and(|mode| mode.assumes(first, second))
    }

    fn unify(&mut self, first: Type, second: Type) -> Unified {
        let (first, second) = (self.store().repr(first), self.store().repr(second));
        if self.already_equal(first, second) || self.store().is_exhausted() {
            return Ok(());
        }
        self.unify_distinct(first, second).map_err(|cause| cause.within(TraceStep::Types(first, second)))
    }

    fn unify_all(&mut self, first: &[Type], second: &[Type]) -> Unified {
        if first.len() != second.len() {
            return Err(Mismatch::default());
        }
        first.iter().zip(second).try_for_each(|(first, second)| self.unify(*first, *second))
    }

    fn unify_distinct(&mut self, first: Type, second: Type) -> Unified {
        let store = &self.checker.store;
        match (store.kind(first), store.kind(second)) {
            (TypeKind::Variable(_), _) if !self.may_vanish_from(first, second) => self.bind(first, second),
            (TypeKind::Variable(_), _) => self.unify_expanded(first, first, second, second),
            (_, TypeKind::Variable(_)) if !self.may_vanish_from(second, first) => self.bind(second, first),
            (TypeKind::Constructor(..), TypeKind::Constructor(..)) if self.same_constant(first, second) => {
                // Linking to the older node keeps the chain from a much-used variable short.
                self.checker.merge_into(&self.env, first.max(second), first.min(second))
            }
            (TypeKind::Constructor(..), TypeKind::Constructor(..)) if self.env.has_equations() => {
                self.unify_under_equations(first, second)
            }
            _ => self.unify_expanded(first, first, second, second),
        }
    }

    /// Whether a variable is an argument of a constructor, which may turn out to ignore it or to be it.
    fn may_vanish_from(&self, variable: Type, ty: Type) -> bool {
        match self.checker.store.kind(ty) {
            TypeKind::Constructor(path, arguments)
                if !arguments.is_empty() && !path.as_ident().is_some_and(predefined::is_predefined) =>
            {
                self.checker.occurs_in(variable, ty)
            }
            _ => false,
        }
    }

    /// Whether both are one constructor without arguments, that needs no expansion.
    fn same_constant(&self, first: Type, second: Type) -> bool {
        let store = &self.checker.store;
        match (store.kind(first), store.kind(second)) {
            (TypeKind::Constructor(own, arguments), TypeKind::Constructor(other, _)) => {
                arguments.is_empty()
                    && own == other
                    && !store.expansions.is_expanded(store.repr(first))
                    && !store.expansions.is_expanded(store.repr(second))
            }
            _ => false,
        }
    }

    fn check_occurrence(&mut self, needle: Type, ty: Type) -> Unified {
        let allowed = self.allows_recursion();
        self.checker.check_occurrence(&self.env, allowed, needle, ty)
    }

    /// Universal variables can only be free below a `Poly` that is being unified.
    fn check_no_universal(&mut self, ty: Type) -> Unified {
        if self.universals.is_empty() { Ok(()) } else { self.checker.check_no_universal(&self.env, false, ty) }
    }

    fn bind(&mut self, variable: Type, ty: Type) -> Unified {
        self.check_occurrence(variable, ty)?;
        self.check_no_universal(ty)?;
        self.checker.merge_into(&self.env, variable, ty)
    }

    /// Expands one side at a time, so as to rely on no more equations than are needed.
    fn unify_under_equations(&mut self, first: Type, second: Type) -> Unified {
        let (mut left, mut right) = (first, second);
        while let (TypeKind::Constructor(own, _), TypeKind::Constructor(other, _)) =
            (self.checker.store.kind(left).clone(), self.checker.store.kind(right).clone())
        {
            if self.already_equal(left, right) {
                return Ok(());
            }
            if self.same_constant(left, right) {
                return self.checker.merge_into(&self.env, left, right);
            }
            let mut scope_of =
                |path| self.checker.find_type(&self.env, path).map_or(GENERIC_LEVEL, |found| found.expansion_scope);
            let side = if scope_of(&own) > scope_of(&other) { &mut right } else { &mut left };
            match self.checker.try_expand_once(&self.env, *side) {
                Some(expansion) if !self.checker.store.same(expansion, *side) => *side = expansion,
                _ => break,
            }
        }
        self.unify_expanded(first, left, second, right)
    }

    /// `left` and `right` are partial expansions of `first` and `second`.
    fn unify_expanded(&mut self, first: Type, left: Type, second: Type, right: Type) -> Unified {
        let (checker, env) = (&mut *self.checker, &self.env);
        let left = checker.expand_head_strictly(env, left)?;
        let right = checker.expand_head_strictly(env, right)?;
        // Expanding the right side may have unified part of the left.
        let left = if checker.store.repr(left) == left { left } else { checker.expand_head_strictly(env, left)? };
        let level = checker.store.level(left).min(checker.store.level(right));
        let scope = checker.store.scope(left).max(checker.store.scope(right));
        checker.update_level(env, level, second)?;
        checker.update_level(env, level, first)?;
        checker.update_scope(scope, second)?;
        checker.update_scope(scope, first)?;
        if self.already_equal(left, right) {
            Ok(())
        } else if self.already_equal(first, left) || !self.already_equal(second, right) {
            self.unify_heads(first, left, second, right)
        } else {
            // The link goes towards the abbreviation, so that it is kept.
            self.unify_heads(second, right, first, left).map_err(Mismatch::swapped)
        }
    }

    fn unify_heads(&mut self, first: Type, left: Type, second: Type, right: Type) -> Unified {
        let store = &self.checker.store;
        let (left, right) = (store.repr(left), store.repr(right));
        let kinds = (store.kind(left).clone(), store.kind(right).clone());
        match kinds {
            (TypeKind::Universal(_), TypeKind::Universal(_)) => {
                self.universals.pair(store, left, right)?;
                self.store().link(left, right);
                return Ok(());
            }
            (TypeKind::Variable(_), _) => return self.bind_expanded(left, second, right),
            (_, TypeKind::Variable(_)) => return self.bind_expanded(right, first, left),
            (TypeKind::Field(..), TypeKind::Field(..)) => return self.unify_fields(left, right),
            _ => {}
        }
        let becomes_recursive = !store.same(second, right) && self.checker.occurs_in(left, second);
        match &mut self.pattern {
            Some(mode) => mode.assume(left, right),
            None => {
                // Two nodes over the same children cannot hold one another.
                if !(self.checker.store.same(second, right) && self.checker.store.has_same_children(left, right)) {
                    self.check_occurrence(left, second)?;
                }
                self.store().link(left, second);
            }
        }
        let result = self.unify_structures([first, left, second, right], &kinds.0, &kinds.1);
        if result.is_err() {
            self.store().replace_kind(left, kinds.0);
        } else if becomes_recursive {
            self.unfold_if_unfaithful(second, right)?;
        }
        result
    }

    fn bind_expanded(&mut self, variable: Type, written: Type, head: Type) -> Unified {
        self.check_occurrence(variable, written)?;
        self.check_no_universal(written)?;
        // An argument that the abbreviation ignores must not make the type its own part.
        let cyclic = !self.checker.store.same(written, head)
            && self.checker.occurs_in(variable, written)
            && !self.checker.occurs_in(variable, head);
        self.store().link(variable, if cyclic { head } else { written });
        Ok(())
    }

    /// An abbreviation that has become its own argument may no longer determine its expansion.
    fn unfold_if_unfaithful(&mut self, abbreviation: Type, head: Type) -> Unified {
        let abbreviation = self.store().repr(abbreviation);
        let TypeKind::Constructor(_, arguments) = self.checker.store.kind(abbreviation).clone() else { return Ok(()) };
        self.store().expansions.forget_node(abbreviation);
        let expansion = self.checker.expand_head_strictly(&self.env, abbreviation)?;
        let bound = self.checker.store.reachable(&arguments);
        if self.checker.free_variables(expansion).iter().any(|variable| !bound.contains(variable)) {
            self.store().link(abbreviation, head);
        }
        Ok(())
    }

    /// `nodes` holds each side as written and then expanded; the kinds are those of the expansions before linking.
    fn unify_structures(&mut self, nodes: [Type; 4], left_kind: &TypeKind, right_kind: &TypeKind) -> Unified {
        use TypeKind::*;
        let [first, left, second, right] = nodes;
        let lenient = self.checker.no_labels || self.pattern.is_some();
        match (left_kind, right_kind) {
            (Arrow(own_label, own_from, own_to, own), Arrow(label, from, to, other))
                if labels_agree(own_label, label, lenient) =>
            {
                self.unify(*own_from, *from)?;
                self.unify(*own_to, *to)?;
                self.store().unify_commutations(*own, *other);
                Ok(())
            }
            (Tuple(own), Tuple(other)) => self.unify_all(own, other),
            (Constructor(path, own), Constructor(other_path, other)) if path == other_path => {
                if self.makes_equations() {
                    self.refine_arguments(path, own, other, [left, first, second])
                } else {
                    self.unify_all(own, other)
                }
            }
            (Constructor(..), _) | (_, Constructor(..)) if self.pattern.is_some() => self.refine(left, right),
            (Object(own, name), Object(other, _)) => self.unify_objects(*own, name, *other, right),
            (Variant(own), Variant(other)) if self.pattern.is_some() => {
                if self.attempt(|unifier| unifier.unify_rows(own, other)) {
                    Ok(())
                } else {
                    self.require_compatible(left, right)
                }
            }
            (Variant(own), Variant(other)) => self.unify_rows(own, other),
            (Field(name, kind, _, rest), Nil) => self.drop_private_method(Side::Second, name, *kind, *rest),
            (Nil, Field(name, kind, _, rest)) => self.drop_private_method(Side::First, name, *kind, *rest),
            (Nil, Nil) => Ok(()),
            (Nil, Constructor(..)) => Err(TraceStep::AbstractRow(Side::Second).into()),
            (Constructor(..), Nil) => Err(TraceStep::AbstractRow(Side::First).into()),
            (Poly(own, own_bound), Poly(other, bound)) => {
                let inner = self.universals.enter(self.checker, &self.env, (*own, own_bound), (*other, bound))?;
                let outer = std::mem::replace(&mut self.universals, inner);
                let result = self.unify(*own, *other);
                self.universals = outer;
                result
            }
            (Package(own), Package(other)) => self.unify_packages(own, other, self.checker.store.level(second)),
            _ => {
                let pairs = align_dependent(left_kind, right_kind).ok_or_else(Mismatch::default)?;
                pairs.into_iter().try_for_each(|(own, other)| self.unify(own, other))
            }
        }
    }

    /// Keeps the work only if it succeeds.
    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Unified) -> bool {
        let snapshot = self.store().snapshot();
        let succeeded = work(self).is_ok();
        if succeeded {
            self.store().commit(snapshot)
        } else {
            self.store().backtrack(snapshot)
        }
        succeeded
    }

    /// On failure, unlinks the ends of two rows again, so that the message shows the types as they were.
    fn restoring(&mut self, ends: [Type; 2], work: impl FnOnce(&mut Self) -> Unified) -> Unified {
        let saved = ends.map(|end| (end, self.checker.store.kind(end).clone()));
        work(self).inspect_err(|_| saved.into_iter().for_each(|(end, kind)| self.store().replace_kind(end, kind)))
    }
}
