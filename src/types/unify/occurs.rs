//! The check that a type does not become part of itself, except through an object or a variant.

use crate::types::*;

/// Small types are walked without recording where the walk has been.
const UNRECORDED_STEPS: u32 = 24;

struct Search<'a> {
    env: &'a Environment,
    allow_recursion: bool,
    needle: Type,
    steps: u32,
    visited: TypeSet,
}

impl Search<'_> {
    fn finds(&mut self, checker: &mut Checker, ty: Type) -> bool {
        let ty = checker.store.repr(ty);
        if ty == self.needle {
            return true;
        }
        let kind = match checker.store.kind(ty) {
            TypeKind::Variable(_) | TypeKind::Object(..) | TypeKind::Variant(_) => return false,
            TypeKind::Constructor(_, arguments) if arguments.is_empty() => return false,
            kind => kind.clone(),
        };
        self.steps += 1;
        if self.steps > UNRECORDED_STEPS && !self.visited.insert(ty) {
            return false;
        }
        let found = match kind {
            TypeKind::Constructor(path, _) if self.allow_recursion && checker.is_contractive(self.env, &path) => false,
            TypeKind::Constructor(_, arguments) => {
                arguments.iter().any(|argument| self.finds(checker, *argument))
                    && checker.try_expand_once(self.env, ty).is_none_or(|expansion| self.finds(checker, expansion))
            }
            _ if self.allow_recursion => false,
            TypeKind::Arrow(_, parameter, result, _) => self.finds(checker, parameter) || self.finds(checker, result),
            TypeKind::Tuple(components) => components.iter().any(|component| self.finds(checker, *component)),
            _ => checker.store.children(ty).into_iter().any(|child| self.finds(checker, child)),
        };
        if found {
            self.visited.remove(&ty);
        }
        found
    }
}

impl Checker {
    pub(in crate::types) fn check_occurrence(
        &mut self,
        env: &Environment,
        allow_recursion: bool,
        needle: Type,
        ty: Type,
    ) -> Unified {
        let needle = self.store.repr(needle);
        let mut search = Search { env, allow_recursion, needle, steps: 0, visited: TypeSet::default() };
        if !self.store.same(needle, ty) && search.finds(self, ty) {
            Err(TraceStep::Cycle(needle, ty).into())
        } else {
            Ok(())
        }
    }
}
