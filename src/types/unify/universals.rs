//! Matching the variables of polymorphic types, and keeping them inside their binders.

use crate::types::*;
use rustc_hash::FxHashMap;
use std::{cell::Cell, rc::Rc};

/// The variables of one `Poly`, each with its partner once that is known.
type Binder = Vec<(Type, Cell<Option<Type>>)>;

/// The pairs of `Poly` types being compared, outermost first.
#[derive(Clone, Debug, Default)]
pub struct Universals(Vec<Rc<[Binder; 2]>>);

fn partner<'a>(store: &Store, binder: &'a Binder, variable: Type) -> Option<&'a Cell<Option<Type>>> {
    binder.iter().find(|(own, _)| store.same(*own, variable)).map(|(_, partner)| partner)
}

impl Universals {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each pair of binders in both orders, innermost first.
    fn binders(&self) -> impl Iterator<Item = (&Binder, &Binder)> {
        self.0.iter().rev().flat_map(|pair| [(&pair[0], &pair[1]), (&pair[1], &pair[0])])
    }

    /// Requires two universal variables to be partners.
    pub fn pair(&self, store: &Store, first: Type, second: Type) -> Unified {
        for (own, other) in self.binders() {
            match (partner(store, own, first), partner(store, other, second)) {
                (None, None) => continue,
                (Some(own), Some(_)) if own.get().is_some_and(|known| store.same(known, second)) => return Ok(()),
                (Some(own), Some(other)) if own.get().is_none() && other.get().is_none() => {
                    own.set(Some(second));
                    other.set(Some(first));
                    return Ok(());
                }
                _ => break,
            }
        }
        Err(Mismatch::default())
    }

    /// The state for comparing the bodies of two `Poly` types, each given with its variables.
    pub fn enter(
        &self,
        checker: &mut Checker,
        env: &Environment,
        first: (Type, &[Type]),
        second: (Type, &[Type]),
    ) -> Result<Universals, Mismatch> {
        let mut inner = self.clone();
        if first.1.is_empty() && second.1.is_empty() {
            return Ok(inner);
        }
        self.check_reentry(checker, env, first.1, second)?;
        self.check_reentry(checker, env, second.1, first)?;
        inner.0.push(Rc::new([first.1, second.1].map(|bound| bound.iter().map(|ty| (*ty, Cell::new(None))).collect())));
        Ok(inner)
    }

    /// When a recursive type binds `variables` again, the other side may not use their earlier partners.
    fn check_reentry(
        &self,
        checker: &mut Checker,
        env: &Environment,
        variables: &[Type],
        other: (Type, &[Type]),
    ) -> Unified {
        let store = &checker.store;
        let mut family: TypeSet = variables.iter().map(|ty| store.repr(*ty)).collect();
        let mut is_known = false;
        for (own, partners) in self.binders() {
            if own.iter().any(|(ty, _)| family.contains(&store.repr(*ty))) {
                is_known = true;
                family.extend(partners.iter().map(|(ty, _)| store.repr(*ty)));
            }
        }
        let rebinds = |store: &Store, bound: &[Type]| bound.iter().any(|ty| family.contains(&store.repr(*ty)));
        if !is_known || rebinds(store, other.1) {
            return Ok(());
        }
        let mut visited = TypeSet::default();
        let mut pending = vec![other.0];
        while let Some(ty) = pending.pop() {
            let ty = checker.store.repr(ty);
            match checker.store.kind(ty) {
                _ if !visited.insert(ty) => {}
                TypeKind::Poly(_, bound) if rebinds(&checker.store, bound) => {}
                TypeKind::Universal(_) if family.contains(&ty) => return Err(Escape::Universal(ty).into()),
                _ => pending.extend(checker.relevant_children(env, false, ty)),
            }
        }
        Ok(())
    }
}

impl Checker {
    /// The children of a type, without the arguments that its constructor ignores (or may ignore).
    fn relevant_children(&mut self, env: &Environment, injective_only: bool, ty: Type) -> Vec<Type> {
        match self.store.kind(ty).clone() {
            TypeKind::Constructor(path, arguments) if !arguments.is_empty() => {
                let matters = |variance: Variance| {
                    if injective_only { variance.has(Variance::INJECTIVE) } else { variance != Variance::NULL }
                };
                self.with_variances(env, &path, &arguments)
                    .into_iter()
                    .filter(|(_, variance)| matters(*variance))
                    .map(|(ty, _)| ty)
                    .collect()
            }
            _ => self.store.children(ty),
        }
    }

    /// Fails if a universal variable is free in the type.
    pub(in crate::types) fn check_no_universal(
        &mut self,
        env: &Environment,
        injective_only: bool,
        root: Type,
    ) -> Unified {
        // A node is visited again only when fewer variables are bound than on every earlier visit.
        let mut visited: FxHashMap<Type, Vec<Type>> = FxHashMap::default();
        let mut pending = vec![(root, Vec::new())];
        while let Some((ty, mut bound)) = pending.pop() {
            let ty = self.store.repr(ty);
            if let Some(earlier) = visited.get(&ty) {
                if earlier.iter().all(|variable| bound.contains(variable)) {
                    continue;
                }
                bound.retain(|variable| earlier.contains(variable));
            }
            visited.insert(ty, bound.clone());
            match self.store.kind(ty) {
                TypeKind::Universal(_) if !bound.contains(&ty) => return Err(Escape::Universal(ty).into()),
                TypeKind::Poly(body, variables) => {
                    bound.extend(variables.iter().map(|variable| self.store.repr(*variable)));
                    pending.push((*body, bound));
                }
                _ => pending.extend(
                    self.relevant_children(env, injective_only, ty).into_iter().map(|child| (child, bound.clone())),
                ),
            }
        }
        Ok(())
    }
}
