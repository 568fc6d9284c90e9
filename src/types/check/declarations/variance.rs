//! Infers how a type varies with its parameters, and checks the `+`, `-` and `!` that are written.

use super::*;

/// What is written on a parameter.
#[derive(Clone, Copy)]
pub(crate) struct Requirement {
    pub covariant: bool,
    pub contravariant: bool,
    pub injective: bool,
}

impl Requirement {
    pub fn of_parameters(parameters: &[ast::TypeParameter]) -> Vec<Requirement> {
        let requirement = |parameter: &ast::TypeParameter| Requirement {
            covariant: parameter.variance == ast::VarianceMark::Covariant,
            contravariant: parameter.variance == ast::VarianceMark::Contravariant,
            injective: parameter.injective,
        };
        parameters.iter().map(requirement).collect()
    }

    /// The strongest that a parameter of this variance meets.
    pub fn met_by(variance: Variance) -> Requirement {
        let (positive, negative) = (variance.has(Variance::MAY_POSITIVE), variance.has(Variance::MAY_NEGATIVE));
        Requirement { covariant: !negative, contravariant: !positive, injective: false }
    }

    /// The occurrences that it allows.
    fn upper_bound(self) -> Variance {
        Variance::NULL
            .with_if(self.covariant || !self.contravariant, Variance::MAY_POSITIVE)
            .with_if(self.contravariant || !self.covariant, Variance::MAY_NEGATIVE)
    }

    /// The variance of a parameter that does occur in every way allowed.
    fn exact(self) -> Variance {
        let bound = self.upper_bound();
        Variance::NULL
            .with_if(bound.has(Variance::MAY_POSITIVE), Variance::POSITIVE)
            .with_if(bound.has(Variance::MAY_NEGATIVE), Variance::NEGATIVE)
    }
}

/// The variance of an argument whose parameter has variance `inner`, in a type that occurs with variance `outer`.
fn compose(outer: Variance, inner: Variance) -> Variance {
    if outer.has(Variance::INVARIANT) && inner.has(Variance::INJECTIVE) {
        return Variance::FULL;
    }
    let both = |first, second| outer.has(first) && inner.has(second);
    let signs = |variance: Variance, positive, negative| {
        variance
            .with_if(both(positive, positive) || both(negative, negative), positive)
            .with_if(both(positive, negative) || both(negative, positive), negative)
    };
    let weak = both(Variance::MAY_WEAK, Variance::NULL) && inner != Variance::NULL
        || both(Variance::NULL, Variance::MAY_WEAK) && outer != Variance::NULL;
    let possible = signs(Variance::NULL, Variance::MAY_POSITIVE, Variance::MAY_NEGATIVE);
    signs(possible, Variance::POSITIVE, Variance::NEGATIVE)
        .with_if(weak, Variance::MAY_WEAK)
        .with_if(both(Variance::INJECTIVE, Variance::INJECTIVE), Variance::INJECTIVE)
}

fn describe(variance: Variance) -> String {
    let sign = match (variance.has(Variance::MAY_POSITIVE), variance.has(Variance::MAY_NEGATIVE)) {
        (true, true) => "invariant",
        (true, false) => "covariant",
        (false, true) => "contravariant",
        (false, false) => "unrestricted",
    };
    if variance.has(Variance::INJECTIVE) { format!("injective {sign}") } else { sign.to_string() }
}

/// How each node occurs in a definition.
#[derive(Default)]
struct Occurrences(FxHashMap<Type, Variance>);

impl Occurrences {
    fn of(&self, checker: &Checker, ty: Type) -> Variance {
        self.0.get(&checker.store.repr(ty)).copied().unwrap_or_default()
    }

    fn add(&mut self, checker: &mut Checker, env: &Environment, ty: Type, variance: Variance) {
        let known = self.of(checker, ty);
        if known.has(variance) {
            return;
        }
        let variance = variance.union(known);
        self.0.insert(checker.store.repr(ty), variance);
        match checker.store.kind(ty).clone() {
            TypeKind::Arrow(_, parameter, result, _) => {
                self.add(checker, env, parameter, variance.conjugate());
                self.add(checker, env, result, variance);
            }
            TypeKind::Constructor(path, arguments) if !arguments.is_empty() => {
                let declaration = checker.find_type(env, &path);
                for (position, argument) in arguments.iter().enumerate() {
                    let inner = declaration.as_ref().and_then(|declaration| declaration.variance.get(position));
                    self.add(checker, env, *argument, inner.map_or(Variance::UNKNOWN, |v| compose(variance, *v)));
                }
            }
            TypeKind::Object(inner, _) | TypeKind::Poly(inner, _) => self.add(checker, env, inner, variance),
            TypeKind::Variant(row) => {
                let row = checker.store.row(&row);
                for (_, field) in &row.fields {
                    let certain = matches!(field, RowField::Present(_));
                    let variance = if certain { variance } else { variance.intersection(Variance::UNKNOWN) };
                    field.types().iter().for_each(|argument| self.add(checker, env, *argument, variance));
                }
                self.add(checker, env, row.more, variance);
            }
            kind => {
                let rigid = matches!(kind, TypeKind::Package(_) | TypeKind::Dependent(..));
                let variance = if rigid { compose(variance, Variance::FULL) } else { variance };
                checker.store.children(ty).into_iter().for_each(|child| self.add(checker, env, child, variance));
            }
        }
    }

    /// Whether the definition determines every variable of a constrained parameter.
    fn determine(&self, checker: &mut Checker, env: &Environment, ty: Type, seen: &mut FxHashSet<Type>) -> bool {
        if self.of(checker, ty).has(Variance::INJECTIVE) || !seen.insert(checker.store.repr(ty)) {
            return true;
        }
        if checker.store.is_variable(ty) {
            return false;
        }
        let before = checker.store.is_constructor(ty).then(|| seen.clone());
        if checker.store.children(ty).into_iter().all(|child| self.determine(checker, env, child, seen)) {
            return true;
        }
        let Some(before) = before else { return false };
        *seen = before;
        let expanded = checker.expand_head_opt(env, ty);
        !checker.store.same(expanded, ty) && self.determine(checker, env, expanded, seen)
    }
}

/// Types that occur in a definition, under some parameters. A GADT has one for each constructor.
struct Body<'a> {
    parameters: &'a [Type],
    /// Each with whether it is mutable.
    types: Vec<(Type, bool)>,
    concrete: bool,
    /// The written variance is all that is known outside.
    private: bool,
}

fn field_types(fields: &[FieldDeclaration]) -> Vec<(Type, bool)> {
    fields.iter().map(|field| (field.field_type, field.mutable)).collect()
}

fn argument_types(arguments: &ConstructorArguments) -> Vec<(Type, bool)> {
    match arguments {
        ConstructorArguments::Tuple(types) => types.iter().map(|ty| (*ty, false)).collect(),
        ConstructorArguments::Record(fields) => field_types(fields),
    }
}

impl Checker {
    pub(super) fn infer_variances(&mut self, env: &Environment, group: &mut [Member]) -> CheckResult<()> {
        if self.is_declared_invariant(env, group[0].written) {
            group.iter_mut().for_each(|member| member.declaration.variance.fill(Variance::FULL));
            return Ok(());
        }
        let with_parameters = |member: &&mut Member| member.declaration.arity() > 0;
        let mut members: Vec<_> = group.iter_mut().filter(with_parameters).collect();
        let mut declarations: Vec<_> = members
            .iter_mut()
            .map(|member| (member.ident, &mut member.declaration, &member.written.parameters[..], member.written.span))
            .collect();
        self.solve_variances(env, &mut declarations)
    }

    /// Finds the least variances of mutually recursive declarations, then checks them against what is written.
    pub(crate) fn solve_variances(
        &mut self,
        env: &Environment,
        group: &mut [(Ident, &mut TypeDeclaration, &[ast::TypeParameter], Span)],
    ) -> CheckResult<()> {
        let mut inner = env.clone();
        for (ident, declaration, ..) in group.iter_mut() {
            declaration.variance.fill(Variance::NULL);
            self.add_type_alone(&mut inner, *ident, Rc::new(declaration.clone()));
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (ident, declaration, written, _) in group.iter_mut() {
                let found =
                    self.declaration_variance(&inner, declaration, &Requirement::of_parameters(written), None)?;
                let joined: Vec<_> =
                    found.iter().zip(&declaration.variance).map(|(new, old)| new.union(*old)).collect();
                if joined != declaration.variance {
                    changed = true;
                    declaration.variance = joined;
                    self.add_type_alone(&mut inner, *ident, Rc::new(declaration.clone()));
                }
            }
        }
        if self.is_in_standard_unit(env) {
            return Ok(());
        }
        for (_, declaration, written, span) in group {
            self.declaration_variance(&inner, declaration, &Requirement::of_parameters(written), Some(*span))?;
        }
        Ok(())
    }

    /// With a span, also checks the requirements and reports there.
    pub(super) fn declaration_variance(
        &mut self,
        env: &Environment,
        declaration: &TypeDeclaration,
        required: &[Requirement],
        check: Option<Span>,
    ) -> CheckResult<Vec<Variance>> {
        let concrete = !declaration.is_abstract();
        let types = declaration.manifest.iter().map(|manifest| (*manifest, false)).collect();
        let mut body = Body { parameters: &declaration.parameters, types, concrete, private: declaration.private };
        let mut generalized: &[ConstructorDeclaration] = &[];
        match &declaration.definition {
            TypeDefinition::Abstract | TypeDefinition::Open if declaration.manifest.is_none() => {
                let as_written =
                    |each: &Requirement| each.upper_bound().with_if(concrete || each.injective, Variance::INJECTIVE);
                return Ok(required.iter().map(as_written).collect());
            }
            TypeDefinition::Abstract | TypeDefinition::Open => {}
            TypeDefinition::Record(fields) => body.types.extend(field_types(fields)),
            TypeDefinition::Variant(constructors) if constructors.iter().all(|each| each.result.is_none()) => {
                body.types.extend(constructors.iter().flat_map(|each| argument_types(&each.arguments)));
            }
            TypeDefinition::Variant(constructors) => generalized = constructors,
        }
        let mut variances = self.body_variance(env, &body, required, check)?;
        for ConstructorDeclaration { arguments, result, site, .. } in generalized {
            let check = check.map(|_| site.span);
            let found = self.constructor_variance(env, &declaration.parameters, arguments, *result, required, check)?;
            variances.iter_mut().zip(found).for_each(|(known, found)| *known = known.union(found));
        }
        // The value restriction can be relaxed for any parameter of a datatype that is not negative.
        for variance in variances.iter_mut().filter(|variance| concrete && !variance.has(Variance::MAY_NEGATIVE)) {
            variance.0 &= !Variance::MAY_WEAK.0;
        }
        Ok(variances)
    }

    /// For a constructor of a GADT or of an extensible type.
    pub(super) fn constructor_variance(
        &mut self,
        env: &Environment,
        parameters: &[Type],
        arguments: &ConstructorArguments,
        result: Option<Type>,
        required: &[Requirement],
        check: Option<Span>,
    ) -> CheckResult<Vec<Variance>> {
        let indices = result.map(|result| self.store.children(result));
        if let (Some(indices), Some(span)) = (&indices, check) {
            for (position, (index, requirement)) in indices.iter().zip(required).enumerate() {
                let mut others = indices.iter().enumerate().filter(|(other, _)| *other != position);
                if (requirement.covariant || requirement.contravariant)
                    && (!self.store.is_variable(*index) || others.any(|(_, other)| self.occurs_in(*index, *other)))
                {
                    let message =
                        "In this GADT constructor definition, the variance of some parameter cannot be checked";
                    return Err(Diagnostic::error(span, message));
                }
            }
        }
        let parameters = indices.as_deref().unwrap_or(parameters);
        let body = Body { parameters, types: argument_types(arguments), concrete: true, private: true };
        self.body_variance(env, &body, required, check)
    }

    fn body_variance(
        &mut self,
        env: &Environment,
        body: &Body,
        required: &[Requirement],
        check: Option<Span>,
    ) -> CheckResult<Vec<Variance>> {
        let mut occurrences = Occurrences::default();
        for &(ty, mutable) in &body.types {
            occurrences.add(self, env, ty, if mutable { Variance::FULL } else { Variance::COVARIANT });
        }
        for &parameter in body.parameters.iter().filter(|_| !body.concrete) {
            if !self.store.is_variable(parameter)
                && occurrences.determine(self, env, parameter, &mut Default::default())
            {
                occurrences.add(self, env, parameter, Variance::INJECTIVE);
            }
        }
        if let Some(span) = check {
            self.check_written_variance(span, body, required, &occurrences)?;
            self.check_constrained_variance(env, span, body, required, &occurrences)?;
        }
        let variance = |(&parameter, requirement): (&Type, &Requirement)| {
            let constrained = !self.store.is_variable(parameter);
            occurrences
                .of(self, parameter)
                .with_if(body.private || constrained, requirement.upper_bound())
                .with_if(body.concrete || body.private && requirement.injective, Variance::INJECTIVE)
                .with_if(body.concrete && constrained, requirement.exact())
        };
        Ok(body.parameters.iter().zip(required).map(variance).collect())
    }

    fn check_written_variance(
        &self,
        span: Span,
        body: &Body,
        required: &[Requirement],
        occurrences: &Occurrences,
    ) -> CheckResult<()> {
        for (position, (&parameter, requirement)) in body.parameters.iter().zip(required).enumerate() {
            let found = occurrences.of(self, parameter);
            let must_be_injective = requirement.injective && !body.concrete;
            let allowed = requirement.upper_bound();
            let exceeds = |sign| found.has(sign) && !allowed.has(sign);
            if self.store.is_variable(parameter) && (exceeds(Variance::MAY_POSITIVE) || exceeds(Variance::MAY_NEGATIVE))
                || must_be_injective && !found.has(Variance::INJECTIVE)
            {
                let expected = describe(allowed.with_if(must_be_injective, Variance::INJECTIVE));
                let message = format!(
                    "In this definition, expected parameter variances are not satisfied.\n\
                     Type parameter {} was expected to be {expected}, but it is {}",
                    position + 1,
                    describe(found)
                );
                return Err(Diagnostic::error(span, message));
            }
        }
        Ok(())
    }

    /// A variable inside a constrained parameter may occur in the definition only as it surely does in the parameter.
    fn check_constrained_variance(
        &mut self,
        env: &Environment,
        span: Span,
        body: &Body,
        required: &[Requirement],
        occurrences: &Occurrences,
    ) -> CheckResult<()> {
        let mut inner = self.free_variables_in(None, body.parameters);
        inner.retain(|(variable, _)| !body.parameters.iter().any(|parameter| self.store.same(*parameter, *variable)));
        if inner.is_empty() {
            return Ok(());
        }
        let mut promised = Occurrences::default();
        for (&parameter, requirement) in body.parameters.iter().zip(required) {
            if !self.store.is_variable(parameter) {
                promised.add(self, env, parameter, requirement.exact());
            }
        }
        let mut visited = FxHashSet::default();
        let mut pending: Vec<Type> = body.types.iter().map(|(ty, _)| *ty).collect();
        while let Some(ty) = pending.pop() {
            let ty = self.store.repr(ty);
            if !visited.insert(ty) {
                continue;
            }
            let snapshot = self.store.snapshot();
            let equal = promised.0.iter().filter(|(other, _)| self.is_equal(env, false, &[ty], &[**other]));
            let sure = equal.fold(Variance::NULL, |sure, (_, variance)| sure.union(*variance));
            self.store.backtrack(snapshot);
            let found = occurrences.of(self, ty);
            if (!found.has(Variance::MAY_POSITIVE) || sure.has(Variance::POSITIVE))
                && (!found.has(Variance::MAY_NEGATIVE) || sure.has(Variance::NEGATIVE))
            {
                continue;
            }
            if inner.iter().any(|(variable, _)| *variable == ty) {
                let what = if sure.has(Variance::INJECTIVE) { "has a variance that cannot" } else { "cannot" };
                let name = self.type_text(env, ty);
                let message =
                    format!("In this definition, the type variable {name} {what} be deduced from the parameters");
                return Err(Diagnostic::error(span, message));
            }
            self.store.push_children(ty, &mut pending);
        }
        Ok(())
    }
}
