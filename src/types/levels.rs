//! Levels: which nodes may be generalised, and which types may not leave a scope.

use super::*;
use crate::syntax::ast::{ArgumentLabel, Name};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Assigning a saved copy undoes any number of `enter_level`s.
#[derive(Clone, Copy, Debug)]
pub struct Levels {
    pub current: Level,
    /// The level of variables that the value restriction keeps from being generalised.
    pub nongen: Level,
    /// The place in `Checker::outer_levels` of what `leave_level` returns to.
    outer: Option<u32>,
}

impl Levels {
    pub fn at(level: Level) -> Levels {
        Levels { current: level, nongen: level, outer: None }
    }
}

impl Default for Levels {
    fn default() -> Levels {
        Levels::at(1)
    }
}

impl Checker {
    pub fn enter_level(&mut self) {
        self.enter_class_level();
        self.levels.nongen = self.levels.current;
    }

    pub fn leave_level(&mut self) {
        if let Some(outer) = self.levels.outer {
            self.levels = self.outer_levels[outer as usize];
        }
    }

    pub fn enter_class_level(&mut self) {
        self.outer_levels.push(self.levels);
        self.levels.outer = Some(self.outer_levels.len() as u32 - 1);
        self.levels.current += 1;
    }

    /// Returns the levels to restore afterwards.
    pub fn raise_nongen_level(&mut self) -> Levels {
        let saved = self.levels;
        self.levels.nongen = self.levels.current;
        saved
    }

    /// A level for new type names, above that of every existing type. It lasts until the next `leave_level`.
    pub fn create_scope(&mut self) -> Level {
        self.levels.current += 1;
        self.levels.nongen = self.levels.current;
        self.levels.current
    }

    /// Runs unrelated work in the middle of a unification. Backtracking will not undo it.
    pub fn isolated<T>(&mut self, work: impl FnOnce(&mut Checker) -> T) -> T {
        let trail = std::mem::take(&mut self.store.trail);
        let expansions = std::mem::take(&mut self.store.expansions);
        let (levels, wanted_phase) = (self.levels, self.wanted_phase);
        let result = work(self);
        (self.levels, self.wanted_phase) = (levels, wanted_phase);
        self.store.expansions = expansions;
        self.store.trail = trail;
        result
    }

    pub(super) fn at_level<T>(&mut self, level: Level, work: impl FnOnce(&mut Checker) -> T) -> T {
        let outer = std::mem::replace(&mut self.levels.current, level);
        let result = work(self);
        self.levels.current = outer;
        result
    }

    pub fn new_type(&mut self, kind: TypeKind) -> Type {
        self.store.make(kind, self.levels.current)
    }

    pub fn new_variable(&mut self) -> Type {
        self.new_named_variable(None)
    }

    pub fn new_named_variable(&mut self, name: Option<Name>) -> Type {
        self.new_type(TypeKind::Variable(name))
    }

    pub fn new_variable_at(&mut self, level: Level) -> Type {
        self.store.make(TypeKind::Variable(None), level)
    }

    pub fn new_constructor(&mut self, path: impl Into<Path>, arguments: &[Type]) -> Type {
        self.new_type(TypeKind::Constructor(path.into(), arguments.into()))
    }

    pub fn new_arrow(&mut self, label: ArgumentLabel, parameter: Type, result: Type) -> Type {
        self.new_type(TypeKind::Arrow(label, parameter, result, Commutation::Known))
    }

    pub fn new_tuple(&mut self, components: &[Type]) -> Type {
        self.new_type(TypeKind::Tuple(components.into()))
    }

    pub fn new_object(&mut self, fields: Type) -> Type {
        self.new_type(TypeKind::Object(fields, None))
    }

    pub fn new_variant(&mut self, row: Row) -> Type {
        self.new_type(TypeKind::Variant(Rc::new(row)))
    }

    pub fn new_mono(&mut self, body: Type) -> Type {
        self.new_type(TypeKind::Poly(body, Types::default()))
    }

    /// Gives each node above the current level the level that `choose` picks, and goes on below the generic ones.
    fn relevel(&mut self, root: Type, choose: impl Fn(&TypeKind) -> Level) {
        self.store.forget_expansions();
        let mut pending = vec![root];
        while let Some(ty) = pending.pop() {
            let ty = self.store.repr(ty);
            let level = self.store.level(ty);
            if level > self.levels.current && level != GENERIC_LEVEL {
                let chosen = choose(self.store.kind(ty));
                self.store.set_level(ty, chosen);
                if chosen == GENERIC_LEVEL {
                    self.store.push_children(ty, &mut pending);
                }
            }
        }
    }

    pub fn generalize(&mut self, ty: Type) {
        self.relevel(ty, |_| GENERIC_LEVEL);
    }

    /// Generalises all but the variables, so that each instance has a structure of its own.
    pub fn generalize_structure(&mut self, ty: Type) {
        let current = self.levels.current;
        self.relevel(ty, |kind| if matches!(kind, TypeKind::Variable(_)) { current } else { GENERIC_LEVEL });
    }

    /// Generalises only what leads to the row variable or to a generic node, and lowers the rest.
    pub fn limited_generalize(&mut self, row_variable: Type, inside: &[Type]) {
        let (store, current) = (&mut self.store, self.levels.current);
        let row_variable = store.repr(row_variable);
        let mut nodes = Vec::new();
        let mut parents: FxHashMap<Type, Vec<Type>> = FxHashMap::default();
        store.walk(inside, |ty| {
            let young = store.level(ty) > current || ty == row_variable;
            if young {
                nodes.push(ty);
                for child in store.children(ty) {
                    parents.entry(store.repr(child)).or_default().push(ty);
                }
            }
            young
        });
        let mut pending: Vec<Type> =
            nodes.iter().copied().filter(|ty| *ty == row_variable || store.is_generic(*ty)).collect();
        let mut generalized = TypeSet::default();
        while let Some(ty) = pending.pop() {
            if generalized.insert(ty) {
                pending.extend(parents.get(&ty).into_iter().flatten());
                generalized.extend(
                    store.row_of(ty).map(|row| row.more).filter(|more| {
                        store.level(*more) > current && !store.is_generic(*more) && *more != row_variable
                    }),
                );
            }
        }
        for ty in nodes {
            store.set_level(ty, if generalized.contains(&ty) { GENERIC_LEVEL } else { current });
        }
        store.forget_expansions();
    }

    /// The relaxed value restriction: only variables in covariant places stay generalisable.
    pub fn lower_contravariant(&mut self, env: &Environment, ty: Type) {
        self.store.forget_expansions();
        let level = self.levels.nongen;
        let mut visited: FxHashMap<Type, bool> = FxHashMap::default();
        let mut pending = vec![(ty, false)];
        while let Some((ty, weak)) = pending.pop() {
            let ty = self.store.repr(ty);
            if self.store.level(ty) <= level || visited.get(&ty).is_some_and(|was_weak| *was_weak || !weak) {
                continue;
            }
            visited.insert(ty, weak);
            match self.store.kind(ty).clone() {
                TypeKind::Variable(_) if weak => self.store.set_level(ty, level),
                TypeKind::Constructor(_, arguments) if arguments.is_empty() => {}
                TypeKind::Constructor(path, arguments) => {
                    let is_abstract = self.find_type(env, &path).is_some_and(|found| found.is_abstract());
                    if is_abstract && let Some(expansion) = self.try_expand_once(env, ty) {
                        pending.push((expansion, weak));
                        continue;
                    }
                    for (argument, variance) in self.with_variances(env, &path, &arguments) {
                        if variance != Variance::NULL {
                            pending.push((argument, weak || variance.has(Variance::MAY_WEAK)));
                        }
                    }
                }
                TypeKind::Arrow(_, parameter, result, _) => pending.extend([(parameter, true), (result, weak)]),
                kind => {
                    let weak = weak || matches!(kind, TypeKind::Package(_) | TypeKind::Dependent(..));
                    pending.extend(self.store.children(ty).into_iter().map(|child| (child, weak)));
                }
            }
        }
    }

    /// Pairs each argument of a type constructor with the variance of its parameter.
    pub fn with_variances(&mut self, env: &Environment, path: &Path, arguments: &[Type]) -> Vec<(Type, Variance)> {
        let declaration = self.find_type(env, path);
        let variance = |index: usize| declaration.as_ref().and_then(|found| found.variance.get(index).copied());
        arguments.iter().enumerate().map(|(index, ty)| (*ty, variance(index).unwrap_or(Variance::UNKNOWN))).collect()
    }

    /// Records that a type relies on an equation that holds from `scope` on.
    pub fn update_scope(&mut self, scope: Level, ty: Type) -> Unified {
        if self.store.scope(ty) < scope {
            if self.store.level(ty) < scope {
                return Err(Escape::Equation(ty).into());
            }
            self.store.set_scope(ty, scope);
        }
        Ok(())
    }

    /// Lowers a type to a level, expanding the abbreviations that do not exist there.
    pub fn update_level(&mut self, env: &Environment, level: Level, ty: Type) -> Unified {
        if self.store.level(ty) <= level {
            return Ok(());
        }
        let snapshot = self.store.snapshot();
        if self.lower(env, level, false, ty).is_ok() {
            self.store.commit(snapshot);
            return Ok(());
        }
        self.store.backtrack(snapshot);
        self.lower(env, level, true, ty)
    }

    fn lower(&mut self, env: &Environment, level: Level, expand_all: bool, root: Type) -> Unified {
        let mut pending = vec![root];
        while let Some(ty) = pending.pop() {
            if self.store.level(ty) <= level {
                continue;
            }
            if level < self.store.scope(ty) {
                return Err(Escape::Equation(ty).into());
            }
            let escapes = |store: &Store, path: &Path| level < store.path_scope(path);
            match self.store.kind(ty) {
                TypeKind::Constructor(path, arguments) if !arguments.is_empty() || escapes(&self.store, path) => {
                    let (path, arguments) = (path.clone(), arguments.clone());
                    let out_of_scope = escapes(&self.store, &path);
                    if (out_of_scope || expand_all || self.has_young_phantom(env, level, &path, &arguments))
                        && let Some(expansion) = self.try_expand_once(env, ty)
                        && !self.store.same(expansion, ty)
                    {
                        self.store.link(ty, expansion);
                        pending.push(expansion);
                        continue;
                    }
                    if out_of_scope {
                        return Err(Escape::Constructor(path).into());
                    }
                }
                TypeKind::Package(package) if escapes(&self.store, &package.path) => {
                    let package = package.clone();
                    let path = self.package_path_within(env, level, &package.path)?;
                    self.store.set_kind(
                        ty,
                        TypeKind::Package(Rc::new(Package { path, constraints: package.constraints.clone() })),
                    );
                }
                TypeKind::Object(_, Some(name)) if escapes(&self.store, &name.path) => {
                    self.store.set_object_name(ty, None)
                }
                TypeKind::Variant(row) => {
                    let row = self.store.row(row);
                    if row.name.as_ref().is_some_and(|name| escapes(&self.store, &name.path)) {
                        self.store.set_kind(ty, TypeKind::Variant(Rc::new(Row { name: None, ..row })));
                    }
                }
                TypeKind::Field(name, _, method, _) if name == DUMMY_METHOD && level < self.store.scope(*method) => {
                    return Err(Escape::SelfType.into());
                }
                _ => {}
            }
            self.store.set_level(ty, level);
            self.store.push_children(ty, &mut pending);
        }
        Ok(())
    }

    /// Whether lowering would needlessly lower an argument that the type ignores.
    fn has_young_phantom(&mut self, env: &Environment, level: Level, path: &Path, arguments: &[Type]) -> bool {
        if path.as_ident().is_some_and(predefined::is_predefined) {
            return false;
        }
        let Some(declaration) = self.find_type(env, path) else { return false };
        declaration
            .variance
            .iter()
            .zip(arguments)
            .any(|(variance, ty)| *variance == Variance::NULL && self.store.level(*ty) > level)
    }

    /// Another name for a package's module type, which exists at `level`.
    fn package_path_within(&mut self, env: &Environment, level: Level, path: &Path) -> Result<Path, Mismatch> {
        let normal = self.normalize_module_type_path(env, path);
        if level < self.store.path_scope(&normal) { Err(Escape::ModuleType(normal).into()) } else { Ok(normal) }
    }

    /// Checks that a type has a meaning at `level`, without lowering it.
    pub fn check_scope_escape(&mut self, env: &Environment, level: Level, root: Type) -> Unified {
        let mut visited = TypeSet::default();
        let mut pending = vec![root];
        while let Some(ty) = pending.pop() {
            if !visited.insert(self.store.repr(ty)) {
                continue;
            }
            if level < self.store.scope(ty) {
                return Err(Escape::Equation(ty).into());
            }
            match self.store.kind(ty).clone() {
                TypeKind::Constructor(path, _) if level < self.store.path_scope(&path) => {
                    pending.push(self.try_expand_once(env, ty).ok_or(Escape::Constructor(path))?);
                    continue;
                }
                TypeKind::Package(package) if level < self.store.path_scope(&package.path) => {
                    self.package_path_within(env, level, &package.path)?;
                }
                _ => {}
            }
            self.store.push_children(ty, &mut pending);
        }
        Ok(())
    }

    /// A copy whose structure is generic and whose variables are shared.
    pub fn correct_levels(&mut self, ty: Type) -> Type {
        self.substitute_type(&Substitution::default(), ty)
    }
}
