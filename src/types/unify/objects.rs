//! Unifying object types.

use super::Unifier;
use crate::syntax::source::Name;
use crate::types::mismatch::align_methods;
use crate::types::*;
use std::rc::Rc;

impl Unifier<'_> {
    /// The first object is already linked to `survivor`, which takes over its class name if it has no valid one.
    pub(super) fn unify_objects(
        &mut self,
        first: Type,
        name: &Option<Rc<Abbreviation>>,
        second: Type,
        survivor: Type,
    ) -> Unified {
        self.unify_fields(first, second)?;
        let store = self.store();
        let is_end =
            |ty: &Type| matches!(store.kind(*ty), TypeKind::Variable(_) | TypeKind::Universal(_) | TypeKind::Nil);
        if !matches!(store.kind(survivor), TypeKind::Object(_, Some(own)) if own.arguments.first().is_some_and(is_end))
        {
            store.set_object_name(survivor, name.clone());
        }
        Ok(())
    }

    pub(super) fn unify_fields(&mut self, first: Type, second: Type) -> Unified {
        let store = self.store();
        let (methods, first_rest, second_rest) = align_methods(store, first, second);
        let (first_level, second_level) = (store.level(first), store.level(second));
        let end = if methods.second_only.is_empty() {
            first_rest
        } else if methods.first_only.is_empty() {
            second_rest
        } else {
            store.make(TypeKind::Variable(None), first_level.min(second_level))
        };
        let first_extra = store.build_fields(first_level, &methods.first_only, end);
        let second_extra = store.build_fields(second_level, &methods.second_only, end);
        self.restoring([first_rest, second_rest], |unifier| {
            unifier.unify(first_extra, second_rest)?;
            unifier.unify(first_rest, second_extra)?;
            methods.both.iter().try_for_each(|(own, other)| {
                unifier.unify_method(end, own, other).map_err(|cause| cause.within(TraceStep::Method(own.name.clone())))
            })
        })
    }

    fn unify_method(&mut self, row: Type, own: &ObjectField, other: &ObjectField) -> Unified {
        self.store().link_field_kind(own.kind, other.kind);
        self.store().link_field_kind(other.kind, own.kind);
        if self.env.has_equations() {
            self.checker.inherit_bounds(&self.env, row, own.method_type)?;
        }
        self.unify(own.method_type, other.method_type)
    }

    /// The object on the `closed` side lacks the method, which is fine only if that is private.
    pub(super) fn drop_private_method(&mut self, closed: Side, name: &Name, kind: FieldKind, rest: Type) -> Unified {
        if name == DUMMY_METHOD {
            return Err(TraceStep::SelfCannotBeClosed.into());
        }
        if self.store().field_kind(kind) == FieldKind::Public {
            return Err(TraceStep::MissingMethod(closed, name.clone()).into());
        }
        self.store().link_field_kind(kind, FieldKind::Absent);
        let level = self.store().level(rest);
        let nil = self.store().make(TypeKind::Nil, level);
        if closed == Side::Second { self.unify(rest, nil) } else { self.unify(nil, rest) }
    }
}
