//! Noticing where generated code crosses a signature. Only then must the output be checked for coercions.

use super::Emitter;
use super::site::{Site, Target};
use super::spelling::Spelled;
use crate::eval::instance::{Entity, FrameId, Reach};
use crate::syntax::ast::{Expression, NodeId};
use crate::types::{Environment, Namespace, Path, Type, TypeKind};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Crossings {
    nodes: FxHashSet<NodeId>,
    types: FxHashMap<Type, bool>,
    paths: FxHashMap<Path, bool>,
}

impl Emitter<'_> {
    pub fn note_node(&mut self, site: &Site, node: &Expression) {
        if self.needs_repair || !self.crossings.nodes.insert(node.id) {
            return;
        }
        let resolution = &self.program.checker.resolution;
        self.needs_repair |= resolution.refining.contains(&node.id);
        if let Some(ty) = resolution.types.get(&node.id).copied() {
            let environment = self.program.quote_environment(node.span).unwrap_or(site.environment.clone());
            self.needs_repair |= self.mentions_sealed(&environment, site.frame, ty);
        }
    }

    /// A name that reaches its definition by another way than the quote's may have another type.
    pub fn note_crossing(&mut self, site: &Site, target: &Target, spelled: &Spelled) {
        let Some(path) = spelled.path.as_ref().filter(|path| **path != target.path && !self.needs_repair) else {
            return;
        };
        if self.is_standard(path) {
            return;
        }
        let checker = &mut self.program.checker;
        let mut scheme =
            |environment, path| checker.find_value(environment, path).map(|value| checker.value_type(&value));
        self.needs_repair = match target.path_namespace() {
            Namespace::Value => match (scheme(&site.environment, path), scheme(&target.environment, &target.path)) {
                (Some(outside), Some(inside)) => {
                    checker.free_variables(outside).len() != checker.free_variables(inside).len()
                        || self.mentions_sealed(&site.environment, site.frame, outside)
                }
                _ => false,
            },
            Namespace::Type => {
                let types = checker.find_type(&site.environment, path).map(|found| found.types()).unwrap_or_default();
                self.is_sealed(&site.environment, site.frame, path)
                    || types.into_iter().any(|ty| self.mentions_sealed(&site.environment, site.frame, ty))
            }
            Namespace::Constructor => {
                let types = checker.find_extension(&site.environment, path).map(|found| found.arguments.clone());
                types.into_iter().flatten().any(|ty| self.mentions_sealed(&site.environment, site.frame, ty))
            }
            _ => true,
        };
    }

    /// Whether a type names one that is abstract or private here, and that some macro may know better.
    pub fn mentions_sealed(&mut self, environment: &Environment, frame: FrameId, ty: Type) -> bool {
        let ty = self.program.checker.store.repr(ty);
        if let Some(known) = self.crossings.types.get(&ty) {
            return *known;
        }
        self.crossings.types.insert(ty, false);
        let store = &self.program.checker.store;
        let (kind, children) = (store.kind(ty).clone(), store.children(ty));
        let answer = matches!(&kind, TypeKind::Constructor(path, _) if self.is_sealed(environment, frame, path))
            || children.into_iter().any(|child| self.mentions_sealed(environment, frame, child));
        self.crossings.types.insert(ty, answer);
        answer
    }

    fn is_sealed(&mut self, environment: &Environment, frame: FrameId, path: &Path) -> bool {
        if self.is_standard(path) {
            return false;
        }
        if let Some(known) = self.crossings.paths.get(path) {
            return *known;
        }
        let Some(declared) = self.program.checker.find_type(environment, path) else { return false };
        self.crossings.paths.insert(path.clone(), false);
        let is_opaque = declared.private || declared.is_abstract() && declared.manifest.is_none();
        let answer = match declared.manifest {
            Some(manifest) if !is_opaque => self.mentions_sealed(environment, frame, manifest),
            _ => is_opaque && !declared.is_newtype && self.is_known_to_macros(frame, path),
        };
        self.crossings.paths.insert(path.clone(), answer);
        answer
    }

    fn is_known_to_macros(&mut self, frame: FrameId, path: &Path) -> bool {
        match self.program.entity(frame, path, Namespace::Type, Reach::Names) {
            Ok(Entity::Defined(_, ident)) => {
                let unit = self.program.definition(ident).map(|definition| definition.place.unit);
                !path.is(ident)
                    && unit.and_then(|unit| self.program.implementation_scan(unit)).is_some_and(|scan| scan.is_staged())
            }
            Ok(Entity::Path(other)) => self.is_standard(&other),
            _ => false,
        }
    }
}
