//! The two standard libraries: the one inside maco, and the toolchain's.
//!
//! Macros are checked and run against the embedded one, and the toolchain's supplies what that lacks. A program with
//! no macros can be checked against the toolchain's alone, exactly as the compiler will check it.

use super::*;
use crate::types::finder::{Origin, Unit, UnitId};

impl Checker {
    /// Makes the standard units have the toolchain's signatures, where it has them. Nothing may be evaluated then.
    pub fn follow_toolchain(&mut self) {
        self.modules.follows_toolchain = true;
    }

    /// Whether any file that has been read has staging syntax, or uses the `Maco` library.
    pub fn has_met_staging(&self) -> bool {
        let library = self.finder().standard("Maco").map(|unit| unit.id);
        !self.resolution.staging.is_empty()
            || self.modules.units.scans().any(|(scan, unit)| scan.is_staged() || Some(*unit) == library)
    }

    pub fn is_standard_unit(&self, ident: Ident) -> bool {
        self.modules.units.imports.unit(ident).is_some_and(|unit| unit.is_standard())
    }

    /// The standard library is known to be well formed, so checks that only look for errors are skipped there.
    pub(in crate::types) fn is_in_standard_unit(&self, env: &Environment) -> bool {
        env.unit().is_some_and(|unit| self.finder().unit(unit).is_standard())
    }

    /// The unit whose `.cmi` gives the signature of this one.
    pub(super) fn compiled_source(&self, unit: &Unit) -> UnitId {
        let copy = self.modules.follows_toolchain.then(|| self.finder().toolchain_copy(unit.id)).flatten();
        copy.map_or(unit.id, |copy| copy.id)
    }

    /// The toolchain's copy of a module of the embedded library.
    pub fn fallback_module(&mut self, path: &Path) -> Option<Path> {
        match path {
            _ if self.modules.follows_toolchain => None,
            Path::Ident(ident) => {
                let unit = self.modules.units.imports.unit(*ident).filter(|unit| unit.origin == Origin::Embedded)?;
                let copy = self.finder().toolchain_copy(unit.id)?;
                Some(self.unit_ident(copy.id).into())
            }
            Path::Dot(prefix, name) => Some(self.fallback_module(prefix)?.dot(name.clone())),
            Path::Apply(..) => None,
        }
    }

    /// The signature of a toolchain's unit, in which each type that the embedded unit has too is that type.
    pub(super) fn joined_to_embedded(&mut self, unit: &Unit, signature: Signature) -> Signature {
        match self.finder().standard(&unit.name).filter(|_| unit.origin == Origin::Toolchain) {
            Some(embedded) => joined(&signature, self.unit_ident(embedded.id).into()),
            None => signature,
        }
    }
}

fn joined(signature: &Signature, embedded: Path) -> Signature {
    signature.map(move |checker, items| {
        let mut items = items.to_vec();
        for item in &mut items {
            let path = embedded.dot(checker.store.name(item.ident).clone());
            match &mut item.kind {
                ItemKind::Type(own, _)
                    if own.manifest.is_none() && checker.has_type(&Environment::default(), &path, own.arity()) =>
                {
                    Rc::make_mut(own).manifest = Some(checker.store.generic_constructor(path, &own.parameters));
                }
                ItemKind::Module(module, _) => {
                    if let ModuleType::Signature(inner) = &mut Rc::make_mut(module).module_type {
                        *inner = joined(inner, path);
                    }
                }
                _ => {}
            }
        }
        items
    })
}
