//! Comparing the types of first-class modules.

use super::Unifier;
use crate::syntax::source::Name;
use crate::types::*;

/// Tells whether the module type of the first package is included in that of the second.
pub type PackageInclusion = fn(&mut Checker, &Environment, &Package, &Package) -> bool;

impl Checker {
    /// The type `name` in a package: its constraint, or else what the module type says it is.
    pub(in crate::types) fn package_component(
        &mut self,
        env: &Environment,
        package: &Package,
        name: &Name,
        level: Level,
    ) -> Option<Type> {
        if let Some((_, ty)) = package.constraints.iter().find(|(own, _)| own == name) {
            return Some(*ty);
        }
        let mut env = env.clone();
        let module = self.store.local_ident("Pkg");
        self.add_module(&mut env, module, ModuleDeclaration::new(ModuleType::Named(package.path.clone()), Site::NONE));
        let path = name.split('.').fold(Path::from(module), |path, part| path.dot(part));
        let declaration =
            self.find_type(&env, &path).filter(|found| found.arity() == 0 && found.is_abstract() && !found.private)?;
        let manifest = declaration.manifest?;
        let scheme = self.isolated(|checker| checker.nondep_type(&env, &[module], manifest)).ok()?;
        Some(self.at_level(level, |checker| checker.instance(scheme)))
    }

    /// Both sides of each type that either package constrains.
    pub(in crate::types) fn align_packages(
        &mut self,
        env: &Environment,
        first: &Package,
        second: &Package,
        level: Level,
    ) -> Option<Vec<(Type, Type)>> {
        let mut names: Vec<&Name> = first.constraints.iter().chain(&second.constraints).map(|(name, _)| name).collect();
        names.sort();
        names.dedup();
        let sides = |name| {
            Some((self.package_component(env, first, name, level)?, self.package_component(env, second, name, level)?))
        };
        names.into_iter().map(sides).collect()
    }

    pub(in crate::types) fn same_package_path(&mut self, env: &Environment, first: &Package, second: &Package) -> bool {
        first.path == second.path
            || self.normalize_module_type_path(env, &first.path) == self.normalize_module_type_path(env, &second.path)
    }

    pub(in crate::types) fn package_included(&mut self, env: &Environment, first: &Package, second: &Package) -> bool {
        let Some(included) = self.package_inclusion else { return false };
        let expansions = std::mem::take(&mut self.store.expansions);
        let result = included(self, env, first, second);
        self.store.expansions = expansions;
        result
    }

    pub(in crate::types) fn equivalent_packages(
        &mut self,
        env: &Environment,
        first: &Package,
        second: &Package,
    ) -> bool {
        self.same_package_path(env, first, second)
            || (self.package_included(env, first, second) && self.package_included(env, second, first))
    }
}

impl Unifier<'_> {
    pub(super) fn unify_packages(&mut self, first: &Package, second: &Package, level: Level) -> Unified {
        if let Some(pairs) = self.checker.align_packages(&self.env, first, second, level) {
            pairs.into_iter().try_for_each(|(own, other)| self.unify(own, other))?;
            if self.checker.equivalent_packages(&self.env, first, second) {
                return Ok(());
            }
        }
        if self.pattern.is_none() {
            return Err(Mismatch::default());
        }
        first.constraints.iter().chain(&second.constraints).try_for_each(|(_, ty)| self.reify(*ty))
    }
}
