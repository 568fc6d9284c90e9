//! Whether one declaration of a type or extension constructor provides what another asks for.

use super::*;
use crate::types::check::{Included, require};

fn side(is_first: bool) -> &'static str {
    if is_first { "first" } else { "second" }
}

/// The parameters of the two declarations, which comparisons of their parts must rename alike.
type Parameters<'a> = (&'a [Type], &'a [Type]);

fn compare_names(noun: &str, actual: Vec<&Name>, expected: Vec<&Name>) -> Included {
    if actual == expected {
        return Ok(());
    }
    for (names, others, is_first) in [(&actual, &expected, true), (&expected, &actual, false)] {
        let others: FxHashSet<&&Name> = others.iter().collect();
        if let Some(extra) = names.iter().find(|name| !others.contains(name)) {
            return Err(format!("The {noun} {extra} is only present in the {} declaration.", side(is_first)));
        }
    }
    Err(format!("Their {noun}s are in a different order."))
}

impl Checker {
    /// `path` names the actual type.
    pub fn include_type_declaration(
        &mut self,
        env: &Environment,
        path: &Path,
        actual: &TypeDeclaration,
        expected: &TypeDeclaration,
    ) -> Included {
        require(actual.arity() == expected.arity(), || "They have different arities.".into())?;
        let result = self.compare_declarations(env, path, actual, expected);
        if result.is_err() && self.mentions_unknown_type(&[actual.types(), expected.types()].concat()) {
            return Ok(());
        }
        result
    }

    fn compare_declarations(
        &mut self,
        env: &Environment,
        path: &Path,
        actual: &TypeDeclaration,
        expected: &TypeDeclaration,
    ) -> Included {
        let reveals = match expected.is_abstract() {
            true => actual.is_abstract() && actual.manifest.is_some() && expected.manifest.is_some(),
            false => !actual.is_abstract(),
        };
        require(!(actual.private && !expected.private && reveals), || "A private type would be revealed.".into())?;
        let parameters = (&actual.parameters[..], &expected.parameters[..]);
        require(self.is_equal(env, true, parameters.0, parameters.1), || "Their parameters differ.".into())?;
        match (actual.manifest, expected.manifest) {
            (_, None) => {}
            (Some(left), Some(right)) => {
                self.compare_manifests(env, parameters, left, right, expected.private && expected.is_abstract())?;
            }
            (None, Some(right)) => {
                let left = self.new_constructor(path.clone(), parameters.1);
                if !self.is_equal(env, false, &[left], &[right]) {
                    return Err(self.unequal_types(env, left, right));
                }
            }
        }
        self.compare_definitions(env, actual, expected)?;
        let hidden = expected.is_abstract() && expected.manifest.is_none();
        require(!hidden || actual.immediacy >= expected.immediacy, || "The first is not an immediate type.".into())?;
        require(self.variances_agree(actual, expected), || "Their variances do not agree.".into())
    }

    fn variances_agree(&self, actual: &TypeDeclaration, expected: &TypeDeclaration) -> bool {
        let is_open = |declaration: &TypeDeclaration| matches!(declaration.definition, TypeDefinition::Open);
        let hidden = expected.is_abstract() && expected.manifest.is_none();
        if !hidden && !actual.private && !is_open(actual) {
            return true;
        }
        let possible = [Variance::MAY_POSITIVE, Variance::MAY_NEGATIVE];
        let certain = [Variance::POSITIVE, Variance::NEGATIVE, Variance::INJECTIVE];
        actual.variance.iter().zip(&expected.variance).zip(&expected.parameters).all(|((own, claimed), parameter)| {
            if hidden || expected.private {
                possible.iter().all(|fact| !own.has(*fact) || claimed.has(*fact))
                    && certain.iter().all(|fact| own.has(*fact) || !claimed.has(*fact))
            } else if is_open(expected) && expected.manifest.is_none() || !self.store.is_variable(*parameter) {
                possible.iter().all(|fact| own.has(*fact) == claimed.has(*fact))
            } else {
                true
            }
        })
    }

    fn unequal_types(&mut self, env: &Environment, left: Type, right: Type) -> String {
        let texts = self.type_texts(env, &[left, right]);
        format!("The type {} is not equal to the type {}", texts[0], texts[1])
    }

    /// Compares the pairs together, since a variable that is not a parameter must be renamed alike in all of them.
    fn compare_pairs(&mut self, env: &Environment, parameters: Parameters, pairs: &[(Type, Type)]) -> Included {
        let equal = |checker: &mut Checker, pairs: &[(Type, Type)]| {
            let (mut left, mut right) = (parameters.0.to_vec(), parameters.1.to_vec());
            left.extend(pairs.iter().map(|pair| pair.0));
            right.extend(pairs.iter().map(|pair| pair.1));
            checker.is_equal(env, true, &left, &right)
        };
        if equal(self, pairs) {
            return Ok(());
        }
        match pairs.iter().find(|pair| !equal(self, &[**pair])) {
            Some(&(left, right)) => Err(self.unequal_types(env, left, right)),
            None => Err("Their type variables are shared differently.".into()),
        }
    }

    fn compare_manifests(
        &mut self,
        env: &Environment,
        parameters: Parameters,
        actual: Type,
        expected: Type,
        private: bool,
    ) -> Included {
        let (left, right) = (self.expand_head(env, actual), self.expand_head(env, expected));
        let row = self.store.proxy(right);
        if row != right && self.is_provided_row(env, row) {
            let pairs = match (self.store.kind(left).clone(), self.store.kind(right).clone()) {
                (TypeKind::Variant(left), TypeKind::Variant(right)) => {
                    Some(private_variant_pairs(&self.store.row(&left), &self.store.row(&right))?)
                }
                (TypeKind::Object(..), TypeKind::Object(..)) => Some(self.private_object_pairs(left, right)?),
                _ => None,
            };
            if let Some(pairs) = pairs {
                return self.compare_pairs(env, parameters, &pairs);
            }
        }
        if !private {
            return self.compare_pairs(env, parameters, &[(actual, expected)]);
        }
        self.equal_private(env, parameters.0, actual, parameters.1, expected)
            .map_err(|_| self.unequal_types(env, actual, expected))
    }

    /// Whether this is the `t#row` of a private row, which inclusion has made to stand for the actual type.
    fn is_provided_row(&mut self, env: &Environment, row: Type) -> bool {
        matches!(self.store.kind(row), TypeKind::Constructor(Path::Ident(_), _))
            && matches!(self.head_kind(env, row), TypeKind::Object(..) | TypeKind::Variant(_))
    }

    fn private_object_pairs(&self, actual: Type, expected: Type) -> Result<Vec<(Type, Type)>, String> {
        let (provided, _) = self.store.flatten_fields(actual);
        let pair = |wanted: ObjectField| match provided.binary_search_by(|field| field.name.cmp(&wanted.name)) {
            Ok(position) => Ok((provided[position].method_type, wanted.method_type)),
            Err(_) => Err(format!("The first declaration is missing the method {}.", wanted.name)),
        };
        self.store.flatten_fields(expected).0.into_iter().map(pair).collect()
    }

    fn compare_definitions(
        &mut self,
        env: &Environment,
        actual: &TypeDeclaration,
        expected: &TypeDeclaration,
    ) -> Included {
        let parameters = (&actual.parameters[..], &expected.parameters[..]);
        match (&actual.definition, &expected.definition) {
            (_, TypeDefinition::Abstract) | (TypeDefinition::Open, TypeDefinition::Open) => return Ok(()),
            (TypeDefinition::Record(left), TypeDefinition::Record(right)) => {
                self.compare_fields(env, parameters, left, right)?;
            }
            (TypeDefinition::Variant(left), TypeDefinition::Variant(right)) => {
                let [left_names, right_names] = [left, right].map(|all| all.iter().map(|each| &each.name).collect());
                compare_names("constructor", left_names, right_names)?;
                for (left, right) in left.iter().zip(right) {
                    let (actual, expected) = ((&left.arguments, left.result), (&right.arguments, right.result));
                    self.compare_constructors(env, parameters, actual, expected)
                        .map_err(|reason| format!("The constructors {} do not match.\n{reason}", left.name))?;
                }
            }
            _ => return Err("Their kinds differ.".into()),
        }
        let differ = |is_first, how| format!("Their representations differ: the {} declaration {how}.", side(is_first));
        require(actual.unboxed == expected.unboxed, || differ(actual.unboxed, "is unboxed"))?;
        require(actual.float_record == expected.float_record, || differ(actual.float_record, "holds unboxed floats"))
    }

    fn compare_fields(
        &mut self,
        env: &Environment,
        parameters: Parameters,
        actual: &[FieldDeclaration],
        expected: &[FieldDeclaration],
    ) -> Included {
        let [left_names, right_names] = [actual, expected].map(|all| all.iter().map(|each| &each.name).collect());
        compare_names("field", left_names, right_names)?;
        let mut pairs = Vec::new();
        for (left, right) in actual.iter().zip(expected) {
            require(left.mutable == right.mutable, || {
                format!("The field {} is mutable only in the {} declaration.", left.name, side(left.mutable))
            })?;
            pairs.push((left.field_type, right.field_type));
        }
        self.compare_pairs(env, parameters, &pairs).map_err(|reason| {
            match actual.iter().zip(&pairs).find(|(_, pair)| self.compare_pairs(env, parameters, &[**pair]).is_err()) {
                Some((field, _)) => format!("The fields {} do not match.\n{reason}", field.name),
                None => reason,
            }
        })
    }

    fn compare_constructors(
        &mut self,
        env: &Environment,
        parameters: Parameters,
        actual: (&ConstructorArguments, Option<Type>),
        expected: (&ConstructorArguments, Option<Type>),
    ) -> Included {
        let results;
        let mut parameters: Parameters = parameters;
        match (actual.1, expected.1) {
            (None, None) => {}
            (Some(left), Some(right)) => {
                self.compare_pairs(env, (&[], &[]), &[(left, right)])?;
                results = ([left], [right]);
                parameters = (&results.0, &results.1);
            }
            (left, _) => return Err(format!("Only the {} has an explicit result type.", side(left.is_some()))),
        }
        match (actual.0, expected.0) {
            (ConstructorArguments::Tuple(left), ConstructorArguments::Tuple(right)) => {
                require(left.len() == right.len(), || "They have different arities.".into())?;
                let pairs: Vec<(Type, Type)> = left.iter().copied().zip(right.iter().copied()).collect();
                self.compare_pairs(env, parameters, &pairs)
            }
            (ConstructorArguments::Record(left), ConstructorArguments::Record(right)) => {
                self.compare_fields(env, parameters, left, right)
            }
            (left, _) => {
                Err(format!("Only the {} has an inline record.", side(matches!(left, ConstructorArguments::Record(_)))))
            }
        }
    }

    pub fn include_extension(
        &mut self,
        env: &Environment,
        _path: &Path,
        actual: &ExtensionDeclaration,
        expected: &ExtensionDeclaration,
    ) -> Included {
        let parameters = (&actual.type_parameters[..], &expected.type_parameters[..]);
        let same_type =
            self.same_applied_type(env, (&actual.type_path, parameters.0), (&expected.type_path, parameters.1));
        require(same_type, || "They extend different types.".into())?;
        if !self.mentions_unknown_type(&[actual.arguments.types(), expected.arguments.types()].concat()) {
            let (left, right) = ((&actual.arguments, actual.result), (&expected.arguments, expected.result));
            self.compare_constructors(env, parameters, left, right)?;
        }
        require(!actual.private || expected.private, || "A private extension constructor would be revealed.".into())
    }
}

/// The argument types that must be equal for a variant to be an instance of a private row.
fn private_variant_pairs(actual: &Row, expected: &Row) -> Result<Vec<(Type, Type)>, String> {
    require(actual.closed || !expected.closed, || "The second is private and closed, but the first is open.".into())?;
    for (tag, field) in &actual.fields {
        let is_listed = expected.fields.iter().any(|(listed, _)| listed == tag);
        require(is_listed || !expected.closed || matches!(field, RowField::Absent), || {
            format!("The tag `{tag} is only present in the first declaration.")
        })?;
    }
    let mut pairs = Vec::new();
    for (tag, wanted) in &expected.fields {
        let found = actual.field(tag);
        let same_shape = match (&found, wanted) {
            (RowField::Absent, RowField::Absent | RowField::Either { .. }) => continue,
            (RowField::Absent, _) | (_, RowField::Absent) => {
                let is_first = matches!(wanted, RowField::Absent);
                return Err(format!("The tag `{tag} is only present in the {} declaration.", side(is_first)));
            }
            (RowField::Either { .. }, RowField::Present(_)) => {
                return Err(format!(
                    "The tag `{tag} is present in the second declaration, but may not be in the first."
                ));
            }
            (RowField::Present(_), RowField::Present(_)) => true,
            (RowField::Present(argument), RowField::Either { constant, .. }) => argument.is_none() == *constant,
            (RowField::Either { constant: left, .. }, RowField::Either { constant: right, .. }) => left == right,
        };
        require(same_shape && found.types().len() == wanted.types().len(), || {
            format!("The types for tag `{tag} are incompatible.")
        })?;
        pairs.extend(found.types().iter().copied().zip(wanted.types().iter().copied()));
    }
    Ok(pairs)
}
