//! Matching a GADT constructor: where abstract types meet others, unification learns an equation.

use super::Unifier;
use super::compatible::is_distinct_from_all;
use crate::types::*;
use rustc_hash::FxHashSet;
use std::rc::Rc;

pub(super) struct PatternMode {
    /// The scope of the equations and of the types made for them.
    level: Level,
    allow_recursion: bool,
    /// Off below an argument that its constructor may ignore.
    makes_equations: bool,
    /// The outermost constructor is the GADT itself.
    at_root: bool,
    learned: bool,
    /// Nodes are not linked, since they are equal only under the equations.
    assumed: FxHashSet<(Type, Type)>,
}

impl PatternMode {
    pub fn assumes(&self, first: Type, second: Type) -> bool {
        self.assumed.contains(&(first.min(second), first.max(second)))
    }

    pub fn assume(&mut self, first: Type, second: Type) {
        self.assumed.insert((first.min(second), first.max(second)));
    }
}

impl Checker {
    /// Adds to `env` the equations that make the types equal, and tells whether any was needed.
    pub fn unify_gadt(
        &mut self,
        env: &mut Environment,
        level: Level,
        allow_recursion: bool,
        pattern: Type,
        expected: Type,
    ) -> Result<bool, Mismatch> {
        let mode = PatternMode {
            level,
            allow_recursion,
            makes_equations: true,
            at_root: true,
            learned: false,
            assumed: FxHashSet::default(),
        };
        let mut unifier = Unifier { pattern: Some(mode), ..Unifier::new(self, env) };
        let result = unifier.unify(pattern, expected);
        *env = unifier.env;
        result.map(|()| unifier.pattern.is_some_and(|mode| mode.learned))
    }
}

impl Unifier<'_> {
    pub(super) fn makes_equations(&self) -> bool {
        self.pattern.as_ref().is_some_and(|mode| mode.makes_equations)
    }

    pub(super) fn allows_recursion(&self) -> bool {
        self.checker.recursive_types || self.pattern.as_ref().is_some_and(|mode| mode.allow_recursion)
    }

    fn equation_level(&self) -> Level {
        self.pattern.as_ref().map_or(LOWEST_LEVEL, |mode| mode.level)
    }

    fn update_mode(&mut self, update: impl FnOnce(&mut PatternMode)) {
        self.pattern.as_mut().map(update);
    }

    /// Equal applications of one constructor have equal arguments only where it is injective.
    pub(super) fn refine_arguments(
        &mut self,
        path: &Path,
        first: &[Type],
        second: &[Type],
        spellings: [Type; 3],
    ) -> Unified {
        let at_root = self.pattern.as_mut().is_some_and(|mode| std::mem::take(&mut mode.at_root));
        if at_root || path.as_ident().is_some() || spellings.into_iter().any(|ty| self.is_datatype(ty)) {
            return self.unify_all(first, second);
        }
        for ((own, variance), other) in self.checker.with_variances(&self.env, path, first).into_iter().zip(second) {
            if variance.has(Variance::INJECTIVE) {
                self.unify(own, *other)?;
                continue;
            }
            self.update_mode(|mode| mode.makes_equations = false);
            let unified = self.attempt(|unifier| unifier.unify(own, *other));
            self.update_mode(|mode| mode.makes_equations = true);
            if !unified {
                self.reify(own)?;
                self.reify(*other)?;
            }
        }
        Ok(())
    }

    fn is_datatype(&mut self, ty: Type) -> bool {
        let TypeKind::Constructor(path, _) = self.checker.store.kind(ty).clone() else { return false };
        self.checker.find_type(&self.env, &path).is_some_and(|found| !found.is_abstract())
    }

    /// The path of a type that an equation may define.
    fn instantiable(&mut self, ty: Type) -> Option<Path> {
        let TypeKind::Constructor(path, _) = self.checker.store.kind(ty).clone() else { return None };
        let found = self.checker.find_type(&self.env, &path)?;
        let is_opaque = found.is_abstract() && !found.private && found.arity() == 0 && found.manifest.is_none();
        (self.makes_equations() && is_opaque && !is_distinct_from_all(&path, &found)).then_some(path)
    }

    /// Two different heads, of which at least one is a constructor.
    pub(super) fn refine(&mut self, left: Type, right: Type) -> Unified {
        let (source, target) = match (self.instantiable(left), self.instantiable(right)) {
            (Some(own), Some(other)) if self.store().path_scope(&own) <= self.store().path_scope(&other) => {
                (other, left)
            }
            (Some(own), _) => (own, right),
            (None, Some(other)) => (other, left),
            (None, None) => return self.require_compatible(left, right),
        };
        self.reify(target)?;
        self.update_mode(|mode| mode.learned = true);
        self.add_equation(source, target)
    }

    /// Accepts types that cannot be proved different, and learns nothing from them.
    pub(super) fn require_compatible(&mut self, left: Type, right: Type) -> Unified {
        self.reify(left)?;
        self.reify(right)?;
        if !self.makes_equations() {
            return Ok(());
        }
        self.update_mode(|mode| mode.learned = true);
        if self.checker.compatible_under(&self.env, self.universals.clone(), left, right) {
            Ok(())
        } else {
            Err(Mismatch::default())
        }
    }

    fn add_equation(&mut self, source: Path, target: Type) -> Unified {
        if self.check_no_universal(target).is_err() {
            return self.checker.check_no_universal(&self.env, true, target);
        }
        if self.would_be_cyclic(&source, target) {
            return Ok(());
        }
        let declaration = TypeDeclaration {
            manifest: Some(self.checker.correct_levels(target)),
            expansion_scope: self.equation_level().max(self.checker.store.path_scope(&source)),
            ..TypeDeclaration::newtype(Site::NONE)
        };
        self.env.add_equation(source, Rc::new(declaration));
        self.store().forget_expansions();
        Ok(())
    }

    fn would_be_cyclic(&mut self, source: &Path, target: Type) -> bool {
        let allow_recursion = self.allows_recursion();
        let mut visited = FxHashSet::default();
        // Below a constrained parameter, not even an object or a variant guards the recursion.
        let mut pending = vec![(target, false)];
        while let Some((ty, strict)) = pending.pop() {
            if !visited.insert((self.store().repr(ty), strict)) {
                continue;
            }
            match self.checker.store.kind(ty).clone() {
                TypeKind::Constructor(path, _) if path == *source => return true,
                TypeKind::Constructor(path, _)
                    if allow_recursion && !strict && self.checker.is_contractive(&self.env, &path) => {}
                TypeKind::Constructor(path, arguments) => match self.checker.try_expand_once_opt(&self.env, ty) {
                    Some(expansion) => pending.push((expansion, strict)),
                    None => {
                        let declaration = self.checker.find_type(&self.env, &path);
                        let parameters = declaration.as_ref().map_or(&arguments[..], |found| &found.parameters);
                        let store = &self.checker.store;
                        pending.extend(
                            arguments
                                .iter()
                                .zip(parameters)
                                .map(|(argument, parameter)| (*argument, strict || !store.is_variable(*parameter))),
                        );
                    }
                },
                TypeKind::Object(..) | TypeKind::Variant(_) if !strict => {}
                _ if allow_recursion && !strict => {}
                _ => pending.extend(self.store().children(ty).into_iter().map(|child| (child, strict))),
            }
        }
        false
    }

    /// Turns the variables of a type into new abstract types, which later equations may define.
    pub(super) fn reify(&mut self, root: Type) -> Unified {
        let mut visited = TypeSet::default();
        let mut pending = vec![root];
        while let Some(ty) = pending.pop() {
            let ty = self.store().repr(ty);
            if !visited.insert(ty) {
                continue;
            }
            if self.store().is_variable(ty) {
                self.reify_variable(ty, None)?;
            } else if let Some(row) = self.store().row_of(ty) {
                pending.extend(row.inner_types());
                if !row.is_static() && self.store().is_variable(row.more) {
                    self.reify_variable(row.more, row.fixed.is_none().then_some(&row))?;
                }
            } else {
                pending.extend(self.store().children(ty).into_iter().rev());
            }
        }
        Ok(())
    }

    fn reify_variable(&mut self, variable: Type, ended_row: Option<&Row>) -> Unified {
        let scope = self.equation_level();
        let stem = self.store().variable_name(variable).map(|name| format!("$'{name}"));
        let path = self.checker.declare_existential(&mut self.env, stem, scope);
        let store = self.store();
        let level = store.level(variable);
        let mut replacement = store.make(TypeKind::Constructor(path.clone(), Types::default()), level);
        if let Some(row) = ended_row {
            let fixed = Some(Fixed::Reified(path.clone()));
            let tail = Row { fields: Vec::new(), more: replacement, closed: row.closed, fixed, name: row.name.clone() };
            replacement = store.make(TypeKind::Variant(Rc::new(tail)), level);
        }
        store.link(variable, replacement);
        if level < scope { Err(Escape::Constructor(path).into()) } else { Ok(()) }
    }
}
