//! Subtyping, for `(e : t :> u)`. What structure cannot decide is left as types to unify.

use super::mismatch::{align_methods, align_tags};
use super::unify::{Universals, labels_agree};
use super::*;
use rustc_hash::FxHashSet;

#[derive(Clone, Debug, Default)]
pub struct SubtypeConstraints(Vec<(Type, Type, Universals)>);

struct Subtyping<'a> {
    checker: &'a mut Checker,
    env: &'a Environment,
    universals: Universals,
    assumed: FxHashSet<(Type, Type)>,
    constraints: SubtypeConstraints,
}

impl Checker {
    pub fn subtype(&mut self, env: &Environment, smaller: Type, larger: Type) -> Result<SubtypeConstraints, Mismatch> {
        let mut subtyping = Subtyping {
            checker: self,
            env,
            universals: Universals::default(),
            assumed: FxHashSet::default(),
            constraints: SubtypeConstraints::default(),
        };
        subtyping.types(smaller, larger).map_err(|cause| cause.within(TraceStep::Types(smaller, larger)))?;
        Ok(subtyping.constraints)
    }

    pub fn enforce_subtype(&mut self, env: &Environment, constraints: SubtypeConstraints) -> Unified {
        constraints
            .0
            .into_iter()
            .try_for_each(|(first, second, universals)| self.unify_under(env, universals, first, second))
    }

    /// One step of expansion, unless the abbreviation is still being defined.
    pub(super) fn expand_finished(&mut self, env: &Environment, ty: Type, through_private: bool) -> Option<Type> {
        let TypeKind::Constructor(path, _) = self.store.kind(ty).clone() else { return None };
        if self.find_type(env, &path)?.manifest.is_some_and(|body| !self.store.is_generic(body)) {
            return None;
        }
        if through_private { self.try_expand_once_opt(env, ty) } else { self.try_expand_once(env, ty) }
    }
}

impl Subtyping<'_> {
    fn defer(&mut self, first: Type, second: Type) -> Unified {
        self.constraints.0.push((first, second, self.universals.clone()));
        Ok(())
    }

    fn pairs(&mut self, pairs: impl IntoIterator<Item = (Type, Type)>) -> Unified {
        pairs.into_iter().try_for_each(|(smaller, larger)| self.types(smaller, larger))
    }

    fn types(&mut self, smaller: Type, larger: Type) -> Unified {
        use TypeKind::*;
        let store = &self.checker.store;
        let (smaller, larger) = (store.repr(smaller), store.repr(larger));
        if smaller == larger || !self.assumed.insert((smaller, larger)) {
            return Ok(());
        }
        let ends_in_variable = |ty| store.is_variable(store.object_row(ty));
        match (store.kind(smaller).clone(), store.kind(larger).clone()) {
            (Variable(_), _) | (_, Variable(_)) => self.defer(smaller, larger),
            (Arrow(own_label, own_from, own_to, _), Arrow(label, from, to, _))
                if labels_agree(&own_label, &label, self.checker.no_labels) =>
            {
                self.pairs([(from, own_from), (own_to, to)])
            }
            (Tuple(own), Tuple(other)) if own.len() == other.len() => {
                self.pairs(own.iter().copied().zip(other.iter().copied()))
            }
            (Tuple(_), Tuple(_)) => Err(Mismatch::between(smaller, larger)),
            (Constructor(own, arguments), Constructor(other, _)) if arguments.is_empty() && own == other => Ok(()),
            (Constructor(..), _) | (_, Constructor(..)) => self.constructors(smaller, larger),
            (Object(..), Object(..)) if !(ends_in_variable(smaller) && ends_in_variable(larger)) => {
                self.objects(smaller, larger)
            }
            (Variant(own), Variant(other)) => match self.row_obligations(&own, &other) {
                Some(pairs) => self.pairs(pairs),
                None => self.defer(smaller, larger),
            },
            (Poly(own, own_bound), Poly(other, bound)) if bound.is_empty() && !own_bound.is_empty() => {
                let (_, instance) = self.checker.instance_poly(&own_bound, own, false, false);
                self.types(instance, other)
            }
            (Poly(own, own_bound), Poly(other, bound)) => {
                let Ok(inner) = self.universals.enter(self.checker, self.env, (own, &own_bound), (other, &bound))
                else {
                    return self.defer(smaller, larger);
                };
                let outer = std::mem::replace(&mut self.universals, inner);
                let result = self.types(own, other);
                self.universals = outer;
                result
            }
            (Package(own), Package(other)) => {
                let pairs = self.package_equations(&own, &other, self.checker.store.level(smaller));
                pairs
                    .unwrap_or_else(|| vec![(smaller, larger)])
                    .into_iter()
                    .try_for_each(|(own, other)| self.defer(own, other))
            }
            _ => self.defer(smaller, larger),
        }
    }

    fn constructors(&mut self, smaller: Type, larger: Type) -> Unified {
        if let Some(expansion) = self.checker.expand_finished(self.env, smaller, false) {
            return self.types(expansion, larger);
        }
        if let Some(expansion) = self.checker.expand_finished(self.env, larger, false) {
            return self.types(smaller, expansion);
        }
        if let (TypeKind::Constructor(path, own), TypeKind::Constructor(other_path, other)) =
            (self.checker.store.kind(smaller).clone(), self.checker.store.kind(larger).clone())
            && path == other_path
        {
            for ((own, variance), other) in
                self.checker.with_variances(self.env, &path, &own).into_iter().zip(other.iter())
            {
                match (variance.has(Variance::MAY_POSITIVE), variance.has(Variance::MAY_NEGATIVE)) {
                    (true, true) => self.defer(own, *other)?,
                    (true, false) => self.types(own, *other)?,
                    (false, true) => self.types(*other, own)?,
                    (false, false) => {}
                }
            }
            return Ok(());
        }
        match self.checker.expand_finished(self.env, smaller, true) {
            Some(expansion) => self.types(expansion, larger),
            None => self.defer(smaller, larger),
        }
    }

    fn objects(&mut self, smaller: Type, larger: Type) -> Unified {
        let store = &mut self.checker.store;
        let (methods, own_rest, rest) = align_methods(store, smaller, larger);
        let (own_level, level) = (store.level(smaller), store.level(larger));
        if !matches!(store.kind(rest), TypeKind::Nil) {
            let extra = store.build_fields(own_level, &methods.first_only, own_rest);
            if methods.first_only.is_empty() { self.types(own_rest, rest)? } else { self.defer(extra, rest)? }
        }
        if !methods.second_only.is_empty() {
            let end = self.checker.new_variable();
            let needed = self.checker.store.build_fields(level, &methods.second_only, end);
            self.defer(own_rest, needed)?;
        }
        self.pairs(methods.both.iter().map(|(own, other)| (own.method_type, other.method_type)))
    }

    /// The pairs that must be subtypes for the rows to be, or none if the rows must be unified.
    fn row_obligations(&mut self, smaller: &Row, larger: &Row) -> Option<Vec<(Type, Type)>> {
        use RowField::*;
        let store = &mut self.checker.store;
        let (smaller, larger) = (store.row(smaller), store.row(larger));
        let tags = align_tags(&smaller, &larger);
        let own_extra = if larger.closed { store.remaining_tags(&tags.first_only, false) } else { tags.first_only };
        let other_extra =
            if smaller.closed { store.remaining_tags(&tags.second_only, false) } else { tags.second_only };
        let mut pairs = Vec::new();
        match (store.kind(smaller.more), store.kind(larger.more)) {
            (TypeKind::Constructor(own, _), TypeKind::Constructor(other, _)) if own == other => {
                pairs.push((smaller.more, larger.more))
            }
            (TypeKind::Universal(_), TypeKind::Universal(_))
                if smaller.closed == larger.closed && own_extra.is_empty() && other_extra.is_empty() =>
            {
                pairs.push((smaller.more, larger.more));
                for ((_, own), (_, other)) in &tags.both {
                    let alike = match (own, other) {
                        (Present(_), Present(_)) | (Absent, Absent) => true,
                        (Either { constant: own, .. }, Either { constant, arguments, .. }) => {
                            own == constant && arguments.len() == usize::from(!constant)
                        }
                        _ => false,
                    };
                    (alike && own.types().len() == other.types().len()).then_some(())?;
                    pairs.extend(own.types().iter().copied().zip(other.types().iter().copied()));
                }
            }
            (TypeKind::Universal(_), _) | (_, TypeKind::Universal(_)) => return None,
            _ if smaller.closed && own_extra.is_empty() => {
                for ((_, own), (_, other)) in &tags.both {
                    match (own, other) {
                        (Present(None) | Either { constant: true, .. }, Present(None)) | (Absent, _) => {}
                        (Present(Some(_)) | Either { constant: false, .. }, Present(Some(other))) => {
                            pairs.push((*own.types().first()?, *other))
                        }
                        _ => return None,
                    }
                }
            }
            _ => return None,
        }
        Some(pairs)
    }

    /// The types that must be equal for one package to be a subtype of the other, if it can be.
    fn package_equations(&mut self, smaller: &Package, larger: &Package, level: Level) -> Option<Vec<(Type, Type)>> {
        let (checker, env) = (&mut *self.checker, self.env);
        let mut pairs = Vec::new();
        for (name, ty) in &larger.constraints {
            pairs.push((checker.package_component(env, smaller, name, level)?, *ty));
        }
        for (name, ty) in
            smaller.constraints.iter().filter(|(name, _)| larger.constraints.iter().all(|(other, _)| other != name))
        {
            pairs.extend(checker.package_component(env, larger, name, level).map(|other| (*ty, other)));
        }
        if checker.same_package_path(env, smaller, larger) {
            return Some(pairs);
        }
        let snapshot = checker.store.snapshot();
        let included = pairs.iter().all(|(own, other)| checker.unify(env, *own, *other).is_ok())
            && checker.package_included(env, smaller, larger);
        checker.store.backtrack(snapshot);
        included.then_some(pairs)
    }
}
