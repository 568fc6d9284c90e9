//! Splice variables and types with dependencies, `(x : t |- u)`.
//!
//! Two such types are equal whatever the order of their dependencies, so the tables list those sorted by name.

use super::*;
use crate::syntax::ast::{Binder, CoreType, CoreTypeKind, Name, Word};
use crate::types::resolution::{Abstraction, Resolved, ValueUse};

type Dependencies = Vec<(Name, Type)>;

impl Checker {
    /// The sorted dependencies and the body of a type that has some.
    pub(super) fn dependencies_of(&mut self, env: &Environment, ty: Type) -> Option<(Dependencies, Type)> {
        if !matches!(self.store.kind(ty), TypeKind::Dependent(..)) && !self.may_abbreviate_dependencies(env, ty) {
            return None;
        }
        let TypeKind::Dependent(dependencies, body) = self.head_kind(env, ty) else { return None };
        let mut dependencies = dependencies.to_vec();
        dependencies.sort_by(|left, right| left.0.cmp(&right.0));
        Some((dependencies, body))
    }

    /// Looks at declarations only. This is asked of every expression, and an expansion may use a GADT equation.
    fn may_abbreviate_dependencies(&mut self, env: &Environment, mut ty: Type) -> bool {
        const LONGEST_CHAIN: usize = 8;
        for _ in 0..LONGEST_CHAIN {
            let path = match self.store.kind(ty) {
                TypeKind::Dependent(..) => return true,
                TypeKind::Constructor(path, _) if !path.as_ident().is_some_and(predefined::is_predefined) => {
                    path.clone()
                }
                _ => return false,
            };
            let Some(manifest) = self.find_type(env, &path).and_then(|found| found.manifest) else { return false };
            ty = manifest;
        }
        false
    }

    /// Whether the expression is to be checked with the dependencies of the expected type in scope.
    pub fn expects_dependencies(&mut self, env: &Environment, node: &Expression, expected: Type) -> bool {
        let declares_them = matches!(&node.kind, ExpressionKind::Constraint(_, written) if matches!(written.kind, CoreTypeKind::Dependent(..)));
        !declares_them && self.dependencies_of(env, expected).is_some()
    }

    /// A definition or an argument whose type has dependencies. They are variables of the next phase.
    pub fn check_abstraction(&mut self, env: &Environment, node: &Rc<Expression>, expected: Type) -> CheckResult<()> {
        let expected = self.instance(expected);
        let (dependencies, body) = self.dependencies_of(env, expected).unwrap_or((Vec::new(), expected));
        let head = self.expand_head(env, body);
        let is_code = self.store.arguments_of(head, predefined::EXPR).is_some();
        self.check_under(env, node, &dependencies, self.phase + 1, is_code, body)
    }

    fn check_under(
        &mut self,
        env: &Environment,
        node: &Rc<Expression>,
        dependencies: &Dependencies,
        phase: Phase,
        is_code: bool,
        body: Type,
    ) -> CheckResult<()> {
        if self.dependencies_of(env, body).is_some() {
            return Err(Diagnostic::error(node.span, "The type of this expression has two lists of dependencies")
                .hint("Write them as one: (x : t; y : u |- v)."));
        }
        let mut env = env.clone();
        let mut abstraction = Abstraction { dependencies: Vec::new(), is_code, is_supplied: phase == self.phase };
        for (name, ty) in dependencies {
            let ident = self.bind_code_variable(&mut env, name, *ty, phase, Site::NONE);
            abstraction.dependencies.push((name.clone(), ident));
        }
        if !dependencies.is_empty() {
            self.resolution.abstractions.insert(node.id, abstraction);
        }
        self.check_expression(&env, node, body)
    }

    fn bind_code_variable(&mut self, env: &mut Environment, name: &Name, ty: Type, phase: Phase, site: Site) -> Ident {
        let ident = self.store.local_ident(name.clone());
        self.staging.code_variables.insert(ident);
        self.add_value(env, ident, ValueDescription::regular(ty, phase, site));
        ident
    }

    /// `let$ name : annotation = code`
    pub(super) fn check_splice_binding(
        &mut self,
        env: &Environment,
        name: &Binder,
        annotation: Option<&CoreType>,
        code: &Rc<Expression>,
    ) -> CheckResult<Environment> {
        let ty = match annotation {
            Some(written) => self.translate_type(env, written, false)?,
            None => self.new_variable(),
        };
        let (dependencies, body) = self.dependencies_of(env, ty).unwrap_or((Vec::new(), ty));
        let code_type = self.new_constructor(predefined::EXPR, &[body]);
        self.check_under(env, code, &dependencies, self.phase + 1, true, code_type)?;
        let mut env = env.clone();
        let ident =
            self.bind_code_variable(&mut env, &name.name, ty, self.phase + 1, Site::new(name.span, name.id, &[]));
        self.resolution.binders.insert(name.id, ident);
        Ok(env)
    }

    /// `(name with x = e; ...)`
    pub(super) fn check_supply(
        &mut self,
        env: &Environment,
        node: &Rc<Expression>,
        name: &Reference,
        supplied: &[(Word, Rc<Expression>)],
        expected: Type,
    ) -> CheckResult<()> {
        let Some(found) = self.lookup_value(env, &name.path, name.span, self.phase)? else {
            return Err(Diagnostic::error(name.span, format!("Unbound value {}", name.path)));
        };
        self.resolution
            .references
            .insert(name.id, Resolved::Value { path: found.path.clone(), kind: ValueUse::Regular });
        self.check_value_phase(env, name, &found)?;
        let ty = self.supply(env, node, name, &found, supplied)?;
        let expected = self.instance(expected);
        self.unify_expression(env, node.span, ty, expected)
    }

    /// Checks what is given for each dependency of a variable, and elaborates the use to one that lists them all.
    pub(super) fn supply(
        &mut self,
        env: &Environment,
        node: &Expression,
        name: &Reference,
        found: &FoundValue,
        supplied: &[(Word, Rc<Expression>)],
    ) -> CheckResult<Type> {
        let scheme = self.value_type(&found.declaration);
        let ty = self.instance(scheme);
        let (dependencies, body) = self.dependencies_of(env, ty).unwrap_or((Vec::new(), ty));
        check_supplied_names(name, supplied, &dependencies)?;
        let id = self.node_ids.fresh();
        self.resolution.environments.insert(id, env.clone());
        let mut complete = Vec::new();
        for (dependency, ty) in dependencies {
            let (word, value) = match supplied.iter().find(|(word, _)| word.name == dependency) {
                Some((word, value)) => {
                    self.check_supplied(env, found, value, ty)?;
                    (word.clone(), value.clone())
                }
                None => {
                    let value = self.take_from_scope(env, name, found, &dependency, ty)?;
                    (Word { span: name.span, name: dependency }, value)
                }
            };
            complete.push((word, value));
        }
        self.note_type(id, body);
        self.resolution
            .elaborations
            .insert(node.id, Expression::new(id, node.span, ExpressionKind::Supply(name.clone(), complete)));
        Ok(body)
    }

    /// What is supplied is code. A code variable already stands in a quote; for any other, a quote is implied.
    fn check_supplied(
        &mut self,
        env: &Environment,
        variable: &FoundValue,
        value: &Rc<Expression>,
        ty: Type,
    ) -> CheckResult<()> {
        let (nested, body) = self.dependencies_of(env, ty).unwrap_or((Vec::new(), ty));
        let check = |checker: &mut Checker| checker.check_under(env, value, &nested, checker.phase, true, body);
        if self.is_code_variable(&variable.path) {
            return check(self);
        }
        self.resolution.environments.insert(value.id, env.clone());
        self.later(OpenQuote::Code, check).0
    }

    fn take_from_scope(
        &mut self,
        env: &Environment,
        name: &Reference,
        variable: &FoundValue,
        dependency: &Name,
        ty: Type,
    ) -> CheckResult<Rc<Expression>> {
        let (user, path) = (&name.path, LongName::Simple(dependency.clone()));
        let hint = format!("Supply it: ({user} with {dependency} = ...).");
        if self.resolve_name(env, Namespace::Value, &path).is_none() || self.staging.supplying.contains(&variable.path)
        {
            let message = format!("{user} depends on a variable {dependency}, and none is in scope here");
            return Err(Diagnostic::error(name.span, message).hint(hint));
        }
        let reference = Reference::new(self.node_ids.fresh(), name.span, path);
        let value = Expression::new(self.node_ids.fresh(), name.span, ExpressionKind::Variable(reference));
        self.staging.supplying.push(variable.path.clone());
        let checked = self.check_supplied(env, variable, &value, ty);
        self.staging.supplying.pop();
        checked.map(|()| value).map_err(|error| {
            let message = format!(
                "{user} depends on a variable {dependency}, and the one in scope does not fit.\n{}",
                error.message
            );
            Diagnostic { message, hints: vec![hint], ..error }
        })
    }
}

fn check_supplied_names(
    variable: &Reference,
    supplied: &[(Word, Rc<Expression>)],
    dependencies: &Dependencies,
) -> CheckResult<()> {
    let names: Vec<&str> = dependencies.iter().map(|(name, _)| name.as_str()).collect();
    for (position, (word, _)) in supplied.iter().enumerate() {
        if !names.contains(&word.name.as_str()) {
            let error = Diagnostic::error(word.span, format!("{} does not depend on {}", variable.path, word.name));
            return Err(error.hint(match names[..] {
                [] => format!("It has no dependencies. They are declared in its type: ({} : t |- u).", word.name),
                _ => format!("It depends on {}.", names.join(", ")),
            }));
        }
        if supplied[..position].iter().any(|(earlier, _)| earlier.name == word.name) {
            return Err(Diagnostic::error(word.span, format!("The dependency {} is supplied twice", word.name)));
        }
    }
    Ok(())
}
