//! Carriers that are no macros: compile-time modules, and the ordinary functions of a file that is imported with `~`.

use super::closure_name;
use crate::emit::Emitter;
use crate::emit::site::{Avoid, Site, Target, with_last};
use crate::emit::spelling::Spelled;
use crate::eval::instance::{Definition, Entity, stage_of};
use crate::syntax::ast::*;
use crate::syntax::visit::{Visit, walk};
use crate::types::finder::UnitId;
use crate::types::{Namespace, Path};
use std::rc::Rc;

/// Looks for a quote outside all macros and splices.
struct RunTimeQuotes(bool);

impl Visit for RunTimeQuotes {
    fn bindings(&mut self, bound: &Bindings) {
        if bound.stage == Stage::RunTime {
            walk::bindings(self, bound);
        }
    }

    fn expression(&mut self, node: &Rc<Expression>) {
        match node.kind {
            ExpressionKind::Quote(_) => self.0 = true,
            ExpressionKind::Splice(_) | ExpressionKind::Extension(_) => {}
            _ => walk::expression(self, node),
        }
    }
}

impl Emitter<'_> {
    /// Whether the `let`s at the top of a file build code, so that each has a closure.
    pub fn has_generators(&mut self, unit: UnitId) -> bool {
        if let Some(known) = self.generators.get(&unit) {
            return *known;
        }
        let mut search = RunTimeQuotes(false);
        let is_staged = self.program.implementation_scan(unit).is_some_and(|scan| scan.is_staged());
        if let Some(scope) = is_staged.then(|| self.program.unit_scope(unit).ok().flatten()).flatten() {
            let is_value = |item: &&Rc<StructureItem>| {
                matches!(item.kind, StructureItemKind::Let(_)) && stage_of(item) == Stage::RunTime
            };
            scope.items.iter().filter(is_value).for_each(|item| search.structure_item(item));
        }
        self.generators.insert(unit, search.0);
        search.0
    }

    /// The definition of a value at the top of such a file.
    pub fn generator(&mut self, carrier: &Entity) -> Option<Rc<Definition>> {
        let Entity::Defined(_, ident) = carrier else { return None };
        let definition = self.program.definition(*ident)?;
        let is_at_top = definition.place.chain.as_ref().is_some_and(Vec::is_empty);
        (is_at_top && definition.phase() == 0 && self.has_generators(definition.place.unit)).then_some(definition)
    }

    /// For a value that is no macro of run-time code: the carrier that covers it, and the name of its closure.
    pub(super) fn covering_closure(
        &mut self,
        site: &Site,
        value: &Entity,
        spelled: &Spelled,
        avoid: Avoid,
    ) -> Option<(Entity, LongName)> {
        if let Some(definition) = self.generator(value).filter(|own| own.place.unit != self.unit) {
            let unit = self.program.checker.unit_ident(definition.place.unit).into();
            let module =
                self.spell_or_alias(site, &Target::new(&site.environment, site.frame, Namespace::Module, unit), avoid)?;
            return Some((value.clone(), module.name.dot(closure_name(&definition.name))));
        }
        let (mut name, mut path) = (&spelled.name, spelled.path.as_ref()?);
        while let (LongName::Dot(outer_name, _), Path::Dot(outer_path, _)) = (name, path) {
            (name, path) = (outer_name, outer_path);
            if matches!(path, Path::Dot(..)) && self.program.checker.find_module(&site.environment, path)?.shift < 0 {
                let module =
                    self.entity(&Target::new(&site.environment, site.frame, Namespace::Module, path.clone()))?;
                return Some((module, with_last(name, closure_name(name.last()))));
            }
        }
        None
    }
}
