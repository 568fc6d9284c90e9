//! Whether two types could be equal under some definition of the abstract types in them.

use super::{Universals, labels_agree};
use crate::types::mismatch::{Tag, align_dependent, align_methods, align_tags};
use crate::types::*;
use rustc_hash::FxHashSet;

/// A type declared in this very module, or predefined, is known to abbreviate no other.
pub(super) fn is_distinct_from_all(path: &Path, declaration: &TypeDeclaration) -> bool {
    path.as_ident().is_some() && !declaration.is_newtype
}

struct Compatibility<'a> {
    checker: &'a mut Checker,
    env: &'a Environment,
    universals: Universals,
    assumed: FxHashSet<(Type, Type)>,
}

impl Checker {
    pub fn compatible(&mut self, env: &Environment, first: Type, second: Type) -> bool {
        self.compatible_under(env, Universals::default(), first, second)
    }

    pub(super) fn compatible_under(
        &mut self,
        env: &Environment,
        universals: Universals,
        first: Type,
        second: Type,
    ) -> bool {
        Compatibility { checker: self, env, universals, assumed: FxHashSet::default() }.types(first, second)
    }
}

impl Compatibility<'_> {
    fn all(&mut self, first: &[Type], second: &[Type]) -> bool {
        first.len() == second.len() && first.iter().zip(second).all(|(own, other)| self.types(*own, *other))
    }

    fn types(&mut self, first: Type, second: Type) -> bool {
        use TypeKind::*;
        if let (Constructor(own, arguments), Constructor(other, _)) =
            (self.checker.store.kind(first), self.checker.store.kind(second))
            && arguments.is_empty()
            && own == other
        {
            return true;
        }
        let (first, second) =
            (self.checker.expand_head_opt(self.env, first), self.checker.expand_head_opt(self.env, second));
        if first == second || !self.assumed.insert((first, second)) {
            return true;
        }
        let kinds = (self.checker.store.kind(first).clone(), self.checker.store.kind(second).clone());
        match (&kinds.0, &kinds.1) {
            (Variable(_), _) | (_, Variable(_)) | (Package(_), Package(_)) | (Nil, Nil) => true,
            (Arrow(own_label, own_from, own_to, _), Arrow(label, from, to, _)) => {
                labels_agree(own_label, label, true) && self.all(&[*own_from, *own_to], &[*from, *to])
            }
            (Tuple(own), Tuple(other)) => self.all(own, other),
            (Constructor(own_path, own), Constructor(path, other)) => self.constructors(own_path, own, path, other),
            (Constructor(path, arguments), _) => self.may_abbreviate(path, arguments, second),
            (_, Constructor(path, arguments)) => self.may_abbreviate(path, arguments, first),
            (Variant(own), Variant(other)) => self.rows(own, other),
            (Object(..), Object(..)) | (Field(..), Field(..)) => self.objects(first, second),
            (Poly(own, own_bound), Poly(other, bound)) => {
                let Ok(inner) = self.universals.enter(self.checker, self.env, (*own, own_bound), (*other, bound))
                else {
                    return false;
                };
                let outer = std::mem::replace(&mut self.universals, inner);
                let compatible = self.types(*own, *other);
                self.universals = outer;
                compatible
            }
            (Universal(_), Universal(_)) => self.universals.pair(&self.checker.store, first, second).is_ok(),
            (own, other) => align_dependent(own, other)
                .is_some_and(|pairs| pairs.into_iter().all(|(own, other)| self.types(own, other))),
        }
    }

    fn may_abbreviate(&mut self, path: &Path, arguments: &[Type], structure: Type) -> bool {
        (!arguments.is_empty() || self.checker.check_no_universal(self.env, true, structure).is_ok())
            && self
                .checker
                .find_type(self.env, path)
                .is_none_or(|found| found.is_abstract() && !is_distinct_from_all(path, &found))
    }

    fn objects(&mut self, first: Type, second: Type) -> bool {
        let store = &self.checker.store;
        let (methods, first_rest, second_rest) = align_methods(store, first, second);
        let lacks = |rest: Type, methods: &[ObjectField]| {
            matches!(store.kind(rest), TypeKind::Nil) && methods.iter().any(|method| method.kind == FieldKind::Public)
        };
        !lacks(second_rest, &methods.first_only)
            && !lacks(first_rest, &methods.second_only)
            && self.types(first_rest, second_rest)
            && methods.both.iter().all(|(own, other)| self.types(own.method_type, other.method_type))
    }

    fn rows(&mut self, first: &Row, second: &Row) -> bool {
        let (first, second) = (self.checker.store.row(first), self.checker.store.row(second));
        let tags = align_tags(&first, &second);
        let lacks =
            |row: &Row, tags: &[Tag]| row.closed && tags.iter().any(|(_, field)| matches!(field, RowField::Present(_)));
        !lacks(&first, &tags.second_only)
            && !lacks(&second, &tags.first_only)
            && tags.both.iter().all(|(own, other)| self.tags(&own.1, &other.1))
    }

    fn tags(&mut self, first: &RowField, second: &RowField) -> bool {
        use RowField::*;
        match (first, second) {
            (Present(_), Absent) | (Absent, Present(_)) => false,
            (Present(None), other) | (other, Present(None)) => other.types().is_empty(),
            (Present(Some(_)), Either { constant: true, .. }) | (Either { constant: true, .. }, Present(Some(_))) => {
                false
            }
            (Present(Some(own)), other) => other.types().iter().all(|other| self.types(*own, *other)),
            (own, Present(Some(other))) => own.types().iter().all(|own| self.types(*own, *other)),
            _ => true,
        }
    }

    fn constructors(&mut self, first_path: &Path, first: &[Type], second_path: &Path, second: &[Type]) -> bool {
        use TypeDefinition::*;
        let (Some(own), Some(other)) =
            (self.checker.find_type(self.env, first_path), self.checker.find_type(self.env, second_path))
        else {
            return true;
        };
        let is_text = |path: &Path| path.is(predefined::STRING) || path.is(predefined::BYTES);
        if first_path == second_path || (is_text(first_path) && is_text(second_path)) {
            let mut arguments = own.variance.iter().zip(first.iter().zip(second));
            return arguments
                .all(|(variance, (own, other))| !variance.has(Variance::INJECTIVE) || self.types(*own, *other));
        }
        let (own_distinct, other_distinct) =
            (is_distinct_from_all(first_path, &own), is_distinct_from_all(second_path, &other));
        match (&own.definition, &other.definition) {
            _ if own_distinct && other_distinct => false,
            (Abstract, Abstract) => true,
            (Abstract, _) => !own_distinct,
            (_, Abstract) => !other_distinct,
            _ if own.unboxed != other.unboxed || !self.all(first, second) => false,
            (Record(own), Record(other)) => self.fields(own, other),
            (Variant(own), Variant(other)) => {
                own.len() == other.len() && own.iter().zip(other).all(|(own, other)| self.cases(own, other))
            }
            (Open, Open) => true,
            _ => false,
        }
    }

    fn fields(&mut self, first: &[FieldDeclaration], second: &[FieldDeclaration]) -> bool {
        first.len() == second.len()
            && first.iter().zip(second).all(|(own, other)| {
                own.name == other.name && own.mutable == other.mutable && self.types(own.field_type, other.field_type)
            })
    }

    fn cases(&mut self, first: &ConstructorDeclaration, second: &ConstructorDeclaration) -> bool {
        first.name == second.name
            && self.all(first.result.as_slice(), second.result.as_slice())
            && match (&first.arguments, &second.arguments) {
                (ConstructorArguments::Tuple(own), ConstructorArguments::Tuple(other)) => self.all(own, other),
                (ConstructorArguments::Record(own), ConstructorArguments::Record(other)) => self.fields(own, other),
                _ => false,
            }
    }
}
