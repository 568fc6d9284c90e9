//! `match$` and `rewrite$`. A code pattern is checked as the quote that it looks like. Code that matches it has an
//! instance of that typing, so whatever the pattern leaves undetermined is abstract in the arm.

use super::*;
use crate::syntax::ast::{Binder, Case, Name, PatternKind};

/// The state of checking one code pattern.
pub(super) struct Holes {
    /// The variables that the pattern binds, anywhere in it.
    binders: Vec<Binder>,
    /// The types of holes live at this level, so that a `let` in the pattern does not generalise them.
    level: Level,
    found: Vec<Hole>,
}

struct Hole {
    name: Reference,
    ty: Type,
}

impl Visit for Holes {
    fn binder(&mut self, binder: &Binder, namespace: visit::Namespace) {
        if namespace == visit::Namespace::Value {
            self.binders.push(binder.clone());
        }
    }
}

impl Checker {
    /// Checks that the subject is code, and gives the type of that code.
    fn check_code_subject(&mut self, env: &Environment, subject: &Rc<Expression>) -> CheckResult<Type> {
        let inner = self.new_variable();
        let code = self.new_constructor(predefined::EXPR, &[inner]);
        self.check_expression(env, subject, code).map(|()| inner)
    }

    pub(super) fn check_code_match(
        &mut self,
        env: &Environment,
        node: &Expression,
        subject: &Rc<Expression>,
        cases: &[Case],
        expected: Type,
    ) -> CheckResult<()> {
        let matched = self.check_code_subject(env, subject)?;
        let result = self.instance(expected);
        cases.iter().try_for_each(|case| self.check_code_case(env, node, case, |_| (matched, result)))
    }

    /// Each rule has a type of its own, which its result keeps.
    pub(super) fn check_rewrite(
        &mut self,
        env: &Environment,
        node: &Expression,
        subject: &Rc<Expression>,
        cases: &[Case],
        expected: Type,
    ) -> CheckResult<()> {
        let whole = self.check_code_subject(env, subject)?;
        let (actual, expected) = (self.new_constructor(predefined::EXPR, &[whole]), self.instance(expected));
        self.unify_expression(env, node.span, actual, expected)?;
        cases.iter().try_for_each(|case| {
            self.check_code_case(env, node, case, |checker| {
                let part = checker.new_variable();
                (part, checker.new_constructor(predefined::EXPR, &[part]))
            })
        })
    }

    /// `types` makes those of the matched code and of the arm.
    fn check_code_case(
        &mut self,
        env: &Environment,
        node: &Expression,
        case: &Case,
        types: impl FnOnce(&mut Checker) -> (Type, Type),
    ) -> CheckResult<()> {
        let levels = self.levels;
        self.enter_level();
        let (matched, result) = types(self);
        let checked = self.check_code_pattern(env, node, case, matched).and_then(|env| {
            if let Some(guard) = &case.guard {
                let condition = self.new_constructor(predefined::BOOL, &[]);
                self.check_expression(&env, guard, condition)?;
            }
            self.check_expression(&env, &case.body, result)
        });
        self.levels = levels;
        checked
    }

    /// Gives the scope of the arm.
    fn check_code_pattern(
        &mut self,
        env: &Environment,
        node: &Expression,
        case: &Case,
        matched: Type,
    ) -> CheckResult<Environment> {
        let holes = match &case.pattern.kind {
            PatternKind::Any => Vec::new(),
            PatternKind::Quote(body) => {
                self.resolution.environments.insert(case.pattern.id, env.clone());
                self.resolution.environments.insert(body.id, env.clone());
                let mut holes = Holes { binders: Vec::new(), level: self.levels.current, found: Vec::new() };
                holes.expression(body);
                match self.later(OpenQuote::Pattern(holes), |checker| checker.check_expression(env, body, matched)) {
                    (Err(error), _) => return Err(self.suggest_hole(env, body, error)),
                    (_, Some(OpenQuote::Pattern(holes))) => holes.found,
                    _ => Vec::new(),
                }
            }
            _ => {
                return Err(Diagnostic::error(case.pattern.span, "A pattern for code is one quote, or _")
                    .hint("To name the whole code, write << $name >>. Give each alternative a case of its own."));
            }
        };
        Ok(self.bind_holes(env, node, holes, matched))
    }

    /// Makes abstract what the pattern leaves undetermined, and gives each hole its variable.
    fn bind_holes(&mut self, env: &Environment, node: &Expression, holes: Vec<Hole>, matched: Type) -> Environment {
        let mut env = env.clone();
        for (name, ty) in holes.iter().map(|hole| (hole.name.path.last().as_str(), hole.ty)).chain([("code", matched)])
        {
            for variable in self.free_variables(ty) {
                if self.store.level(variable) >= self.levels.current {
                    let path =
                        self.declare_existential(&mut env, Some(format!("$type_of_{name}")), self.levels.current);
                    let abstract_type = self.new_constructor(path, &[]);
                    self.store.link(variable, abstract_type);
                    self.resolution.refining.insert(node.id);
                }
            }
        }
        for Hole { name, ty } in holes {
            let ident = self.store.local_ident(name.path.last().clone());
            self.resolution.binders.insert(name.id, ident);
            self.add_value(
                &mut env,
                ident,
                ValueDescription::regular(ty, self.phase, Site::new(name.span, name.id, &[])),
            );
        }
        env
    }

    fn suggest_hole(&mut self, env: &Environment, pattern: &Rc<Expression>, error: Diagnostic) -> Diagnostic {
        let name = hints::value_named_at(pattern, error.span).filter(|_| error.message.starts_with("Unbound"));
        match name {
            Some(name @ LongName::Simple(_)) if self.resolve_name(env, Namespace::Value, &name).is_none() => {
                let rule = "In a code pattern a name matches only its definition";
                error.hint(format!("{rule}. To match any code and name it, write ${name}."))
            }
            _ => error,
        }
    }

    /// A staging form that stands directly in a code pattern.
    pub(super) fn check_in_code_pattern(
        &mut self,
        env: &Environment,
        node: &Rc<Expression>,
        expected: Type,
    ) -> CheckResult<()> {
        match &node.kind {
            ExpressionKind::Splice(inner) => match &inner.kind {
                ExpressionKind::Variable(name) if matches!(name.path, LongName::Simple(_)) => {
                    self.check_hole(env, node, name, expected)
                }
                _ => Err(Diagnostic::error(node.span, "A hole in a code pattern is $name or $_")
                    .hint("To compare with other code, bind a hole and add a guard: when Expr.equal name ....")),
            },
            ExpressionKind::Supply(name, supplied) => self.check_supply(env, node, name, supplied, expected),
            _ => Err(Diagnostic::error(
                node.span,
                "A code pattern cannot hold a quote, an extension node or another staging form",
            )
            .hint("Match this part with a hole, $name.")),
        }
    }

    fn check_hole(
        &mut self,
        env: &Environment,
        node: &Expression,
        name: &Reference,
        expected: Type,
    ) -> CheckResult<()> {
        let Some(OpenQuote::Pattern(holes)) = self.staging.quotes.last() else { return Ok(()) };
        let word = name.path.last();
        if holes.found.iter().any(|hole| hole.name.path == name.path) {
            return Err(Diagnostic::error(name.span, format!("The hole ${word} occurs twice in this pattern"))
                .hint(format!("Name the second one ${word}2, and add a guard: when Expr.equal {word} {word}2.")));
        }
        let (level, binders) = (holes.level, holes.binders.clone());
        let (ty, expected) = (self.new_variable_at(level), self.instance(expected));
        self.unify_expression(env, node.span, ty, expected)?;
        self.resolution.types.insert(node.id, ty);
        if word == "_" {
            return Ok(());
        }
        let dependencies = self.binders_in_scope(env, node.span, &binders, level)?;
        self.resolution.hole_dependencies.insert(node.id, dependencies.iter().map(|(_, ident, _)| *ident).collect());
        let mut ty = self.store.make(TypeKind::Constructor(predefined::EXPR.into(), Rc::new([ty])), level);
        if !dependencies.is_empty() {
            let dependencies = dependencies.into_iter().map(|(name, _, ty)| (name, ty)).collect();
            ty = self.store.make(TypeKind::Dependent(dependencies, ty), level);
        }
        if let Some(OpenQuote::Pattern(holes)) = self.staging.quotes.last_mut() {
            holes.found.push(Hole { name: name.clone(), ty });
        }
        Ok(())
    }

    /// The variables of the pattern that are bound around a hole, sorted by name.
    fn binders_in_scope(
        &mut self,
        env: &Environment,
        hole: Span,
        binders: &[Binder],
        level: Level,
    ) -> CheckResult<Vec<(Name, Ident, Type)>> {
        let mut found: Vec<(Name, Ident, Type)> = Vec::new();
        for binder in binders {
            let Some(ident) = self.resolution.binders.get(&binder.id).copied() else { continue };
            let Some(value) = self.find_value(env, &ident.into()) else { continue };
            let name = &binder.name;
            match found.iter().find(|(other, ..)| other == name) {
                Some((_, other, _)) if *other == ident => continue,
                Some(_) => {
                    return Err(Diagnostic::error(
                        binder.span,
                        format!("A hole would depend on two variables named {name}"),
                    )
                    .hint("Rename one: a binder in a pattern matches a binder of any name."));
                }
                None => {}
            }
            let scheme = self.value_type(&value);
            if self.free_variables(scheme).into_iter().any(|variable| self.store.is_generic(variable)) {
                return Err(Diagnostic::error(
                    binder.span,
                    format!("A hole cannot depend on {name}, which is polymorphic"),
                )
                .hint(format!("Give {name} a type annotation.")));
            }
            let (ty, instance) = (self.new_variable_at(level), self.instance(scheme));
            self.unify_expression(env, hole, instance, ty)?;
            found.push((name.clone(), ident, ty));
        }
        found.sort_by(|left, right| left.0.cmp(&right.0));
        Ok(found)
    }
}
