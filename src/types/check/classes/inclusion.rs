//! Whether one class provides what another asks for.

use super::*;
use crate::types::check::{Included, require};

/// Compares all but the types. Only a class constraint (`may_publish`) can make a private method public.
fn compare_members(actual: &ClassSignature, expected: &ClassSignature, may_publish: bool) -> Included {
    for (name, wanted) in &expected.methods {
        let own = actual.methods.get(name).ok_or_else(|| format!("The first class type has no method {name}."))?;
        let (is_private, wants_private) = (own.private.is_some(), wanted.private.is_some());
        require(is_private || !wants_private, || format!("The public method {name} cannot become private."))?;
        require(may_publish || is_private == wants_private, || {
            format!("The private method {name} cannot become public.")
        })?;
        require(!own.is_virtual || wanted.is_virtual, || format!("The virtual method {name} cannot become concrete."))?;
    }
    for (name, own) in actual.methods.iter().filter(|(name, _)| !expected.methods.contains_key(*name)) {
        require(own.private.is_some(), || format!("The public method {name} cannot be hidden."))?;
        require(!own.is_virtual, || format!("The virtual method {name} cannot be hidden."))?;
    }
    for (name, wanted) in &expected.variables {
        let own = actual
            .variables
            .get(name)
            .ok_or_else(|| format!("The first class type has no instance variable {name}."))?;
        require(own.mutable || !wanted.mutable, || {
            format!("The immutable instance variable {name} cannot become mutable.")
        })?;
        require(!own.is_virtual || wanted.is_virtual, || {
            format!("The virtual instance variable {name} cannot become concrete.")
        })?;
    }
    let hidden = actual.variables.iter().find(|(name, own)| own.is_virtual && !expected.variables.contains_key(*name));
    hidden.map_or(Ok(()), |(name, _)| Err(format!("The virtual instance variable {name} cannot be hidden.")))
}

impl Checker {
    pub fn include_class(
        &mut self,
        env: &Environment,
        actual: &ClassDeclaration,
        expected: &ClassDeclaration,
    ) -> Included {
        let stays_virtual = actual.constructor.is_some() || expected.constructor.is_none();
        require(stays_virtual, || "A class cannot be changed from virtual to concrete.".into())?;
        self.match_declarations(
            env,
            (&actual.parameters, &actual.class_type),
            (&expected.parameters, &expected.class_type),
        )
    }

    pub fn include_class_type(
        &mut self,
        env: &Environment,
        actual: &ClassTypeDeclaration,
        expected: &ClassTypeDeclaration,
    ) -> Included {
        self.match_declarations(
            env,
            (&actual.parameters, &actual.class_type),
            (&expected.parameters, &expected.class_type),
        )
    }

    /// The members must have equal types; only the parameters of `new` may be more general.
    fn match_declarations(
        &mut self,
        env: &Environment,
        (own_parameters, actual): (&[Type], &ClassType),
        (parameters, expected): (&[Type], &ClassType),
    ) -> Included {
        compare_members(actual.signature(), expected.signature(), false)?;
        require(own_parameters.len() == parameters.len(), || "They have different numbers of type parameters.".into())?;
        if self.mentions_unknown_type(&[actual.types(), expected.types()].concat()) {
            return Ok(());
        }
        let pairs = own_parameters.iter().zip(parameters).map(|(own, other)| (*own, *other)).collect();
        let snapshot = self.store.snapshot();
        let equal =
            self.compare_class_parts(env, Comparison::equality(true), pairs, actual.signature(), expected.signature());
        self.store.backtrack(snapshot);
        equal?;
        let [actual, expected] = [(own_parameters, actual), (parameters, expected)].map(|(parameters, class_type)| {
            class_type.clone().with_parameters(parameters.iter().map(|ty| (ArgumentLabel::Positional, *ty)).collect())
        });
        self.match_class_types(env, &actual, &expected)
    }

    /// Whether the first class type is at least as general as the second.
    pub(super) fn match_class_types(
        &mut self,
        env: &Environment,
        actual: &ClassType,
        expected: &ClassType,
    ) -> Included {
        compare_members(actual.signature(), expected.signature(), true)?;
        let (_, subject) = self.at_level(SUBJECT_LEVEL, |checker| checker.instance_class(&[], expected));
        self.at_level(GENERIC_LEVEL, |checker| {
            let (_, pattern) = checker.instance_class(&[], actual);
            let (own, wanted) = (pattern.spine().0, subject.spine().0);
            let same_labels = own.iter().map(|(label, _)| label).eq(wanted.iter().map(|(label, _)| label));
            require(same_labels, || "Their parameters differ in number or in labels.".into())?;
            let pairs = own.iter().zip(&wanted).map(|(own, other)| (own.1, other.1)).collect();
            checker.compare_class_parts(
                env,
                Comparison::more_general(true),
                pairs,
                pattern.signature(),
                subject.signature(),
            )
        })
    }

    fn compare_class_parts(
        &mut self,
        env: &Environment,
        mut state: Comparison,
        parameters: Vec<(Type, Type)>,
        actual: &ClassSignature,
        expected: &ClassSignature,
    ) -> Included {
        state.assume(self.store.repr(actual.self_type), self.store.repr(expected.self_type));
        let mut parts = vec![("The row of self", "", actual.self_row, expected.self_row)];
        parts.extend(parameters.into_iter().map(|(own, other)| ("A parameter", "", own, other)));
        for (name, wanted) in &expected.methods {
            parts.push(("The method ", name, actual.methods[name].method_type, wanted.method_type));
        }
        for (name, wanted) in &expected.variables {
            parts.push(("The instance variable ", name, actual.variables[name].variable_type, wanted.variable_type));
        }
        parts.into_iter().try_for_each(|(noun, name, own, other)| {
            self.compare_types(env, &mut state, own, other).map_err(|_| {
                let texts = self.type_texts(env, &[own, other]);
                format!("{noun}{name} has type {} but is expected to have type {}", texts[0], texts[1])
            })
        })
    }
}
