//! The scope of named type variables, and the ways in which a written type may introduce them.

use super::*;
use std::collections::BTreeMap;

/// The variables such as `'a` that the current top-level item has named so far.
#[derive(Clone, Debug, Default)]
pub struct TypeVariables {
    named: BTreeMap<Name, Type>,
    /// The level at which they live, so that only the end of the item generalises them.
    level: Level,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Policy {
    /// A new variable is an error.
    Closed,
    Open,
    /// New variables are quantified at the front of the type.
    Quantify,
}

/// The state of the translation of one written type.
pub(super) struct Translation {
    pub policy: Policy,
    /// Bound by an enclosing `'a.`, innermost last.
    pub quantified: Vec<(Name, Type)>,
    used: BTreeMap<Name, (Type, Span)>,
    candidates: Vec<Type>,
    pub has_variants: bool,
}

impl Translation {
    fn new(policy: Policy) -> Translation {
        Translation {
            policy,
            quantified: Vec::new(),
            used: BTreeMap::new(),
            candidates: Vec::new(),
            has_variants: false,
        }
    }

    fn find(&self, name: &Name) -> Option<Type> {
        let quantified = self.quantified.iter().rev().find(|(bound, _)| bound == name);
        quantified.map(|(_, ty)| *ty).or_else(|| self.used.get(name).map(|(ty, _)| *ty))
    }

    pub fn may_quantify(&mut self, variable: Type) {
        if self.policy == Policy::Quantify {
            self.candidates.push(variable);
        }
    }
}

/// Variables of a written type that are yet to be joined with those of the same names in the item.
#[must_use]
pub struct DelayedVariables {
    env: Environment,
    pairs: Vec<(Span, Type, Type)>,
}

impl Checker {
    pub fn reset_type_variables(&mut self) {
        self.type_variables.named.clear();
        self.type_variables.level = self.levels.current + 1;
    }

    /// Variables first named inside are forgotten afterwards.
    pub fn with_local_type_variables<T>(&mut self, check: impl FnOnce(&mut Checker) -> T) -> T {
        let saved = (self.type_variables.named.clone(), self.type_variables.level);
        self.type_variables.level = self.levels.current;
        let result = check(self);
        (self.type_variables.named, self.type_variables.level) = saved;
        result
    }

    /// Checks one level deeper, with no variable in scope. The caller generalises.
    pub(crate) fn in_declaration<T>(&mut self, check: impl FnOnce(&mut Checker) -> T) -> T {
        let levels = self.levels;
        self.enter_level();
        let result = self.with_fresh_type_variables(check);
        self.levels = levels;
        result
    }

    /// Checks with no variable in scope; new ones live at the current level.
    pub(crate) fn with_fresh_type_variables<T>(&mut self, check: impl FnOnce(&mut Checker) -> T) -> T {
        let saved = (std::mem::take(&mut self.type_variables.named), self.type_variables.level);
        self.type_variables.level = self.levels.current;
        let result = check(self);
        (self.type_variables.named, self.type_variables.level) = saved;
        result
    }

    fn item_variable(&mut self, name: Option<Name>) -> Type {
        self.store.make(TypeKind::Variable(name), self.type_variables.level)
    }

    pub(crate) fn bind_type_variable(&mut self, name: &Name, span: Span) -> CheckResult<Type> {
        check_variable_name(name, span)?;
        let variable = self.item_variable(Some(name.clone()));
        match self.type_variables.named.insert(name.clone(), variable) {
            None => Ok(variable),
            Some(_) => Err(Diagnostic::error(span, format!("The type parameter '{name} occurs several times"))),
        }
    }

    pub(crate) fn bind_type_parameters(&mut self, parameters: &[ast::TypeParameter]) -> CheckResult<Vec<Type>> {
        let bind = |parameter: &ast::TypeParameter| match &parameter.variable.kind {
            CoreTypeKind::Variable(name) => self.bind_type_variable(name, parameter.variable.span),
            _ => Ok(self.item_variable(Some(Name::new_static("_")))),
        };
        parameters.iter().map(bind).collect()
    }

    pub fn translate_type(&mut self, env: &Environment, written: &CoreType, closed: bool) -> CheckResult<Type> {
        let mut state = Translation::new(if closed { Policy::Closed } else { Policy::Open });
        let ty = self.translate(env, &mut state, written)?;
        if !state.used.is_empty() {
            let delayed = self.share_variables(env, &state)?;
            self.force_delayed_variables(delayed)?;
        }
        self.fix_universal_rows(&state, ty);
        Ok(ty)
    }

    /// For patterns, whose annotations are generalised before they meet the item's variables.
    pub fn translate_type_delayed(
        &mut self,
        env: &Environment,
        written: &CoreType,
    ) -> CheckResult<(Type, DelayedVariables)> {
        let mut state = Translation::new(Policy::Open);
        let ty = self.translate(env, &mut state, written)?;
        self.fix_universal_rows(&state, ty);
        Ok((ty, self.share_variables(env, &state)?))
    }

    pub fn force_delayed_variables(&mut self, delayed: DelayedVariables) -> CheckResult<()> {
        delayed.pairs.into_iter().try_for_each(|(span, local, shared)| {
            self.unify_worded(&delayed.env, span, (local, shared), ("This type", "should be an instance of type"))
        })
    }

    /// Gives a `Poly` that binds every variable which the item has not named.
    pub fn translate_type_univars(&mut self, env: &Environment, written: &CoreType) -> CheckResult<Type> {
        let mut state = Translation::new(Policy::Quantify);
        self.enter_level();
        let ty = self.translate(env, &mut state, written).and_then(|ty| {
            state.used.retain(|name, _| self.type_variables.named.contains_key(name));
            let delayed = self.share_variables(env, &state)?;
            self.force_delayed_variables(delayed).map(|()| ty)
        });
        self.leave_level();
        let ty = ty?;
        self.generalize(ty);
        let mut universals = Vec::new();
        for candidate in &state.candidates {
            if let TypeKind::Variable(name) = self.store.kind(*candidate).clone()
                && self.store.is_generic(*candidate)
            {
                self.store.set_kind(*candidate, TypeKind::Universal(name));
                universals.push(self.store.repr(*candidate));
            }
        }
        self.fix_universal_rows(&state, ty);
        let poly = self.store.generic(TypeKind::Poly(ty, universals.into()));
        Ok(self.instance(poly))
    }

    pub fn translate_type_scheme(&mut self, env: &Environment, written: &CoreType) -> CheckResult<Type> {
        let ty = self.in_declaration(|checker| match &written.kind {
            CoreTypeKind::Poly(names, body) => {
                checker.with_declared_variables(env, names, |checker| checker.translate_type(env, body, true))
            }
            _ => checker.translate_type(env, written, false),
        })?;
        self.generalize(ty);
        Ok(ty)
    }

    /// Binds the variables of `'a 'b. ...` as ordinary ones, and makes sure that they stay distinct variables.
    pub(crate) fn with_declared_variables<T>(
        &mut self,
        env: &Environment,
        names: &[Word],
        check: impl FnOnce(&mut Checker) -> CheckResult<T>,
    ) -> CheckResult<T> {
        let variables: CheckResult<Vec<Type>> =
            names.iter().map(|word| self.bind_type_variable(&word.name, word.span)).collect();
        let variables = variables?;
        let result = check(self)?;
        let mut seen = Vec::new();
        for (word, variable) in names.iter().zip(variables) {
            let variable = self.store.proxy(variable);
            if !self.store.is_variable(variable) || seen.contains(&variable) {
                return Err(self.cannot_quantify(env, word, variable));
            }
            seen.push(variable);
        }
        Ok(result)
    }

    fn share_variables(&mut self, env: &Environment, state: &Translation) -> CheckResult<DelayedVariables> {
        let mut pairs = Vec::new();
        for (name, &(ty, span)) in &state.used {
            let local = self.item_variable(None);
            let snapshot = self.store.snapshot();
            // An alias of a type that holds universal variables is local to the written type.
            if self.unify(env, local, ty).is_err() {
                self.store.backtrack(snapshot);
                continue;
            }
            self.store.commit(snapshot);
            let shared = match self.type_variables.named.get(name) {
                Some(shared) => *shared,
                None if state.policy == Policy::Closed && self.store.is_variable(ty) => {
                    return Err(self.unbound_type_variable(name, span));
                }
                None => {
                    let shared = self.item_variable(None);
                    self.type_variables.named.insert(name.clone(), shared);
                    shared
                }
            };
            pairs.push((span, local, shared));
        }
        Ok(DelayedVariables { env: env.clone(), pairs })
    }

    fn unbound_type_variable(&self, name: &Name, span: Span) -> Diagnostic {
        let mut error =
            Diagnostic::error(span, format!("The type variable '{name} is unbound in this type declaration"));
        let known: Vec<Name> = self.type_variables.named.keys().map(|known| format!("'{known}").into()).collect();
        error.hints.extend(spelling_hint(&format!("'{name}"), &known));
        error
    }

    /// The tags of a variant whose row variable is universal can no longer be decided by a pattern.
    fn fix_universal_rows(&mut self, state: &Translation, ty: Type) {
        if !state.has_variants {
            return;
        }
        for node in self.store.reachable(&[ty]) {
            let Some(mut row) = self.store.row_of(node).filter(|row| self.store.is_universal(row.more)) else {
                continue;
            };
            for (_, field) in &mut row.fields {
                if let RowField::Either { matched, .. } = field {
                    *matched = true;
                }
            }
            row.fixed = Some(Fixed::Universal(row.more));
            self.store.set_kind(node, TypeKind::Variant(Rc::new(row)));
        }
    }

    pub(super) fn implicit_variable(&mut self, state: &mut Translation, name: Option<Name>) -> Type {
        let variable = self.new_named_variable(name);
        state.may_quantify(variable);
        variable
    }

    pub(super) fn translate_variable(&mut self, state: &mut Translation, name: &Name, span: Span) -> CheckResult<Type> {
        check_variable_name(name, span)?;
        if let Some(known) = state.find(name) {
            return Ok(self.instance(known));
        }
        let variable = self.implicit_variable(state, Some(name.clone()));
        state.used.insert(name.clone(), (variable, span));
        Ok(variable)
    }

    pub(super) fn translate_alias(
        &mut self,
        env: &Environment,
        state: &mut Translation,
        inner: &CoreType,
        alias: &Word,
    ) -> CheckResult<Type> {
        check_variable_name(&alias.name, alias.span)?;
        let known = state.find(&alias.name);
        let variable = match known {
            Some(known) => self.instance(known),
            None => {
                let variable = self.new_variable();
                state.used.insert(alias.name.clone(), (variable, alias.span));
                variable
            }
        };
        let ty = self.translate(env, state, inner)?;
        self.unify_variable(env, variable, ty).map_err(|mismatch| {
            let span = inner.span.to(alias.span);
            self.mismatch_error(env, span, &mismatch, "This alias is used as the type", "but is bound to type")
        })?;
        let proxy = self.store.proxy(ty);
        let name = Some(alias.name.clone());
        match self.store.kind(proxy) {
            TypeKind::Variable(None) if known.is_none() => self.store.set_kind(proxy, TypeKind::Variable(name)),
            TypeKind::Universal(None) if known.is_none() => self.store.set_kind(proxy, TypeKind::Universal(name)),
            _ => {}
        }
        Ok(ty)
    }
}

fn check_variable_name(name: &Name, span: Span) -> CheckResult<()> {
    if name.starts_with('_') {
        return Err(Diagnostic::error(span, format!("The type variable name '{name} is not allowed in programs")));
    }
    Ok(())
}
