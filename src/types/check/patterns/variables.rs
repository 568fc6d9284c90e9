//! The names that patterns bind.

use super::*;
use crate::syntax::ast::Binder;
use crate::types::check::type_expressions::DelayedVariables;
use rustc_hash::FxHashSet;

#[derive(Clone, Debug)]
pub struct PatternVariable {
    pub ident: Ident,
    pub binder: Binder,
    pub ty: Type,
}

/// What one pattern binds, or all the patterns of one `let`.
#[derive(Default)]
pub struct PatternBindings {
    pub variables: Vec<PatternVariable>,
    /// Each `(module M)`, with its package type.
    pub modules: Vec<PatternVariable>,
    /// A GADT constructor was matched.
    pub refines: bool,
    pub has_variants: bool,
    /// A ppx may bind more.
    pub(super) has_unknown_names: bool,
    pub(super) delayed: Vec<DelayedVariables>,
    names: FxHashSet<Name>,
}

impl Checker {
    /// Joins the type variables of the annotations with those of the same names in the rest of the item.
    pub fn force_pattern_annotations(&mut self, bound: &mut PatternBindings) -> CheckResult<()> {
        bound.delayed.drain(..).try_for_each(|delayed| self.force_delayed_variables(delayed))
    }

    pub fn describe_pattern_variable(&self, variable: &PatternVariable) -> ValueDescription {
        let site = Site::new(variable.binder.span, variable.binder.id, &[]);
        let stage = self.staging.stages.get(&variable.binder.id).copied().unwrap_or_default();
        ValueDescription { stage, ..ValueDescription::regular(variable.ty, self.phase, site) }
    }

    pub fn bind_pattern_variables(&mut self, env: &mut Environment, bound: &PatternBindings) -> CheckResult<()> {
        for variable in &bound.variables {
            let value = self.describe_pattern_variable(variable);
            self.add_value(env, variable.ident, value);
        }
        for module in &bound.modules {
            let module_type = self.unpack(env, module.binder.span, module.ty)?;
            let site = Site::new(module.binder.span, module.binder.id, &[]);
            self.add_module(env, module.ident, ModuleDeclaration { module_type, shift: self.phase, site });
        }
        if bound.has_unknown_names {
            env.allow_unknown_names();
        }
        Ok(())
    }
}

impl Walk<'_> {
    fn variable(&mut self, binder: &Binder, ty: Type, scope: Option<Level>) -> CheckResult<PatternVariable> {
        if !self.bound.names.insert(binder.name.clone()) {
            let message = format!("Variable {} is bound several times in this matching", binder.name);
            return Err(Diagnostic::error(binder.span, message));
        }
        let checker = &mut *self.checker;
        let ident = *self.identities.entry(binder.name.clone()).or_insert_with(|| match scope {
            Some(scope) => checker.store.scoped_ident(binder.name.clone(), scope),
            None => checker.value_ident(binder),
        });
        self.checker.resolution.binders.insert(binder.id, ident);
        Ok(PatternVariable { ident, binder: binder.clone(), ty })
    }

    pub(super) fn bind_value(&mut self, binder: &Binder, ty: Type) -> CheckResult<()> {
        let variable = self.variable(binder, ty, None)?;
        self.bound.variables.push(variable);
        Ok(())
    }

    pub(super) fn bind_module(&mut self, binder: &Binder, ty: Type) -> CheckResult<()> {
        if let PatternPlace::Restricted(place) = self.place {
            return Err(Diagnostic::error(binder.span, format!("Modules are not allowed in the patterns of {place}")));
        }
        let module = self.variable(binder, ty, Some(self.scope))?;
        self.bound.modules.push(module);
        Ok(())
    }

    /// Each alternative keeps its equations to itself, and all bind the same names at the same types.
    pub(super) fn alternatives(&mut self, whole: &Rc<Pattern>, expected: Type, catches: bool) -> CheckResult<Shape> {
        let (outer_env, outer_scope, outer_level) = (self.env.clone(), self.scope, self.checker.levels.current);
        let (values_before, modules_before) = (self.bound.variables.len(), self.bound.modules.len());
        let mut first: Option<(Vec<PatternVariable>, usize)> = None;
        let mut shapes = Vec::new();
        let mut pending = vec![whole];
        while let Some(pattern) = pending.pop() {
            if let PatternKind::Or(left, right) = &pattern.kind {
                pending.extend([right, left]);
                continue;
            }
            shapes.push(self.deeper(|walk| {
                walk.scope = walk.checker.levels.current;
                walk.case(pattern, expected, catches)
            })?);
            let mut own = self.bound.variables.split_off(values_before);
            let value_count = own.len();
            own.extend(self.bound.modules.drain(modules_before..));
            for variable in &own {
                self.bound.names.remove(&variable.binder.name);
                let escape = self.checker.check_scope_escape(&self.env, outer_level, variable.ty);
                escape.map_err(|mismatch| self.mismatch(variable.binder.span, &mismatch))?;
            }
            (self.env, self.scope) = (outer_env.clone(), outer_scope);
            match &first {
                Some((first, _)) => self.join_variables(whole.span, first, &own)?,
                None => first = Some((own, value_count)),
            }
        }
        let (mut variables, value_count) = first.unwrap_or_default();
        self.bound.names.extend(variables.iter().map(|variable| variable.binder.name.clone()));
        for module in variables.split_off(value_count) {
            // The module outlives the alternative that named it first.
            self.checker.store.set_ident_scope(module.ident, outer_scope);
            self.bound.modules.push(module);
        }
        self.bound.variables.append(&mut variables);
        Ok(Shape::Or(shapes.into(), self.checker.instance(expected)))
    }

    fn join_variables(&mut self, span: Span, left: &[PatternVariable], right: &[PatternVariable]) -> CheckResult<()> {
        let missing = |variable: &PatternVariable| {
            let name = &variable.binder.name;
            Diagnostic::error(span, format!("Variable {name} must occur on both sides of this | pattern"))
        };
        let mut unpaired: FxHashMap<Ident, Type> = right.iter().map(|other| (other.ident, other.ty)).collect();
        for variable in left {
            let other = unpaired.remove(&variable.ident).ok_or_else(|| missing(variable))?;
            let here = self.checker.new_variable();
            let lowered = self.checker.unify_variable(&self.env, here, variable.ty);
            lowered.and_then(|()| self.checker.unify(&self.env, variable.ty, other)).map_err(|mismatch| {
                let name = &variable.binder.name;
                let own = format!("The variable {name} on the left-hand side of this or-pattern has type");
                self.checker.mismatch_error(&self.env, span, &mismatch, &own, "but on the right-hand side it has type")
            })?;
        }
        right.iter().find(|other| unpaired.contains_key(&other.ident)).map_or(Ok(()), |extra| Err(missing(extra)))
    }
}
