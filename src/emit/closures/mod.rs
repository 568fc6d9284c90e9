//! Path closures: the generated submodules through which a macro's code reaches what other files cannot name.
//!
//! A carrier is a macro, a static value, a template, or one of `generators`. Its closure follows from its definition alone and stands
//! beside it under a name made from its own, so `include`, aliases and functors pass both on together. The names
//! are a format that installed libraries hold: docs/path-closures.md describes it.

mod contents;
mod definition;
mod generators;
mod sealing;
mod signature;
mod uses;

pub use contents::{Closure, Kind};
pub use sealing::Sealing;
pub use uses::Uses;

use super::Emitter;
use super::site::{Avoid, Site, Target, with_last};
use super::spelling::Spelled;
use crate::eval::instance::{Entity, FrameId, Source};
use crate::syntax::ast::{LongName, Name, Stage};
use crate::types::Path;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// The name of the closure of a carrier.
pub fn closure_name(carrier: &str) -> Name {
    if carrier.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte >= 128 || b"_'".contains(&byte)) {
        return format!("Maco_{carrier}").into();
    }
    carrier.bytes().fold("Maco_0".to_string(), |name, byte| format!("{name}{byte:02x}")).into()
}

/// Another name for such a type must say that it is extensible, or no constructor can be declared under it.
fn is_extensible(declaration: &crate::types::TypeDeclaration) -> bool {
    matches!(declaration.definition, crate::types::TypeDefinition::Open)
}

fn frame_of(carrier: &Entity) -> Option<FrameId> {
    match carrier {
        Entity::Defined(frame, _) | Entity::Module(frame, _) => Some(*frame),
        _ => None,
    }
}

impl Emitter<'_> {
    /// Names `target` by the module of a carrier that the site uses, or else by its closure.
    pub fn spell_through_carriers(&mut self, site: &Site, target: &Target, avoid: Avoid) -> Option<Spelled> {
        let mut waiting: Vec<_> = site.carriers.iter().rev().cloned().collect();
        let mut seen = FxHashSet::default();
        while let Some(carrier) = waiting.pop() {
            let Some(entity) = self.entity(&carrier).filter(|entity| seen.insert(entity.clone())) else { continue };
            if let Some(spelled) = self.spell_directly(site, &carrier, avoid) {
                let found = (self.spell_beside(site, target, &spelled.name, avoid)).or_else(|| {
                    let (carrier, module) = self.closure_of(site, &entity, &spelled, avoid)?;
                    self.spell_in_closure(target, &carrier, module)
                });
                if found.is_some() {
                    return found;
                }
            }
            waiting.extend(self.uses(&entity).callees.iter().rev().cloned());
        }
        None
    }

    /// The closure that goes with a carrier, if the output has one: whose it is, and its name.
    fn closure_of(
        &mut self,
        site: &Site,
        carrier: &Entity,
        spelled: &Spelled,
        avoid: Avoid,
    ) -> Option<(Entity, LongName)> {
        if let Entity::Defined(_, ident) = carrier
            && let Some(definition) = self.program.definition(*ident)
            && (definition.stage() == Stage::RunTime || definition.place.phase < 0)
        {
            return self.covering_closure(site, carrier, spelled, avoid);
        }
        if let Some(Path::Ident(ident)) = &spelled.path {
            let is_included = matches!(self.program.definition(*ident)?.source, Source::Included(_));
            if !is_included && !self.texts[site.text].closed.contains(ident) {
                return None;
            }
        }
        Some((carrier.clone(), with_last(&spelled.name, closure_name(spelled.name.last()))))
    }

    fn spell_in_closure(&mut self, target: &Target, carrier: &Entity, module: LongName) -> Option<Spelled> {
        let (wanted, kind) = (self.entity(target)?, Kind::of(target)?);
        let closure = self.closure(carrier);
        let member = closure.members.iter().find(|member| member.kind == kind && member.entity == wanted)?;
        self.needs_repair |= closure.members.iter().any(|member| matches!(member.kind, Kind::Type | Kind::Definition))
            || closure.mentions_own_types;

        let name = module.clone().dot(member.name.clone());
        Some(match &target.member {
            Some(own) => Spelled { name: module.dot(own.clone()), path: None, owner: Some(name) },
            None => Spelled::unchecked(name),
        })
    }

    /// The closure of a carrier, with its members as they are in the carrier's frame.
    pub fn closure(&mut self, carrier: &Entity) -> Rc<Closure> {
        if let Some(closure) = self.closures.get(carrier) {
            return closure.clone();
        }
        let Some(frame) = frame_of(carrier) else { return Rc::default() };
        let home = self.program.home(frame);
        let closure = match carrier {
            Entity::Defined(_, ident) if home != frame => self.rebased(&Entity::Defined(home, *ident), frame),
            Entity::Module(_, node) if home != frame => self.rebased(&Entity::Module(home, *node), frame),
            _ => self.gather(carrier),
        };
        self.closures.entry(carrier.clone()).or_insert(Rc::new(closure)).clone()
    }

    fn rebased(&mut self, written: &Entity, frame: FrameId) -> Closure {
        let mut closure = (*self.closure(written)).clone();
        for member in &mut closure.members {
            member.target.frame = self.program.rebase(member.target.frame, frame);
            member.entity = self.entity(&member.target).unwrap_or(member.entity.clone());
        }
        closure
    }
}

/// The name that a member has inside its closure.
fn own_name(closure: &Closure, emitter: &mut Emitter, target: &Target) -> Option<LongName> {
    let kind = Kind::of(target).filter(|kind| matches!(kind, Kind::Type | Kind::ModuleType))?;
    let entity = emitter.entity(target)?;
    let member = closure.members.iter().find(|member| member.kind == kind && member.entity == entity)?;
    Some(LongName::Simple(member.name.clone()))
}
