//! The members of a path closure: all that a carrier's code can name, but what any file can name by itself.

use crate::emit::Emitter;
use crate::emit::site::Target;
use crate::emit::written::{ADD_NOTHING, Precision, Writer};
use crate::eval::instance::{Entity, Place};
use crate::syntax::ast::{LongName, Name, SignatureItemKind};
use crate::types::{IdentOrigin, Namespace, Path};
use rustc_hash::FxHashSet;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// Another name for a type.
    Type,
    /// A type with its constructors or fields. Where a signature makes the type abstract, this one is not equal to it.
    Definition,
    Extension,
    Value,
    Class,
    ModuleType,
    Module,
}

impl Kind {
    pub fn of(target: &Target) -> Option<Kind> {
        Some(match target.namespace {
            _ if target.member.is_some() => Kind::Definition,
            Namespace::Type => Kind::Type,
            Namespace::Constructor => Kind::Extension,
            Namespace::Value => Kind::Value,
            Namespace::Class => Kind::Class,
            Namespace::ModuleType => Kind::ModuleType,
            Namespace::Module => Kind::Module,
            Namespace::Label | Namespace::ClassType => return None,
        })
    }
}

#[derive(Clone)]
pub struct Member {
    pub kind: Kind,
    pub name: Name,
    pub target: Target,
    pub entity: Entity,
    /// No signature lies between the carrier and the definition of this.
    pub is_direct: bool,
    /// The first callee on the way to this that is behind a signature.
    pub through: Option<Rc<Target>>,
}

#[derive(Clone, Default)]
pub struct Closure {
    /// By kind, then in order of first use.
    pub members: Vec<Member>,
    /// A member's type mentions a type that is not the standard library's, which a signature may make abstract.
    pub mentions_own_types: bool,
}

impl Writer<'_, '_> {
    /// The item that declares a member other than a type in a signature.
    pub(super) fn member(&mut self, member: &Member) -> Option<SignatureItemKind> {
        let (Target { environment, path, .. }, name) = (&member.target, member.name.clone());
        let checker = &mut self.emitter.program.checker;
        match member.kind {
            Kind::Value => {
                let value = checker.find_value(environment, path)?;
                let ty = checker.value_type(&value);
                if !checker.nongeneric_variables(environment, ty).is_empty() {
                    self.emitter.settle_weak_types(&member.target);
                }
                self.value(name, &value)
            }
            Kind::Extension => {
                let found = checker.find_extension(environment, path)?;
                self.extension(name, &found, None)
            }
            Kind::ModuleType => {
                let found = checker.find_module_type(environment, path)?;
                self.module_type_declaration(name, &found)
            }
            Kind::Module => {
                let declared = checker.find_module(environment, path)?.module_type.clone();
                let declared = checker.scrape_alias(environment, &declared);
                let known = checker.strengthen(environment, &declared, path, false);
                self.forgets_reexports = true;
                Some(crate::emit::written::module_item(name, self.module_type(&known, None, ADD_NOTHING)?).kind.clone())
            }
            Kind::Class => {
                let found = checker.find_class(environment, path)?;
                Some(SignatureItemKind::Classes(vec![self.class(name, &found.parameters, &found.class_type)?]))
            }
            Kind::Type | Kind::Definition => None,
        }
    }
}

impl Emitter<'_> {
    pub(super) fn gather(&mut self, carrier: &Entity) -> Closure {
        let mut wanted = Vec::new();
        let (mut waiting, mut seen) = (vec![(carrier.clone(), None)], FxHashSet::default());
        while let Some((carrier, through)) = waiting.pop() {
            if seen.insert(carrier.clone()) {
                let uses = self.uses(&carrier);
                let named = uses.heads.iter().map(|(_, target)| target).chain(&uses.quoted);
                wanted.extend(named.map(|target| (target.clone(), through.clone(), through.is_none())));
                for callee in uses.callees.iter().rev() {
                    let (entity, is_open) = self.directly(|this| this.entity(callee));
                    let through = through.clone().or_else(|| (!is_open).then(|| Rc::new(callee.clone())));
                    waiting.extend(entity.map(|entity| (entity, through)));
                }
            }
        }
        let mut closure = Closure::default();
        let (mut listed, mut names) = (FxHashSet::default(), FxHashSet::default());
        let (mut next, mut sealed) = (0, FxHashSet::default());
        while let Some((target, through, is_direct)) = wanted.get(next).cloned() {
            next += 1;
            let (entity, is_open) = self.directly(|this| this.entity(&target));
            let Some((kind, entity)) = Kind::of(&target).zip(entity) else { continue };
            let is_direct = is_direct && is_open;
            if !is_direct {
                sealed.insert(entity.clone());
            }
            if listed.contains(&(kind, entity.clone())) || self.is_global(&target, &entity) {
                continue;
            }
            listed.insert((kind, entity.clone()));
            let own = self.program.checker.store.last_name(&target.path);
            let base = match kind {
                Kind::Type | Kind::Class => format!("maco_{own}"),
                Kind::Definition => format!("maco_{own}_definition"),
                Kind::ModuleType => format!("Maco_{own}"),
                _ => own.to_string(),
            };
            let is_word = super::closure_name(&base).ends_with(&base);
            let numbered = (2..).map(|number| format!("{}_{number}", if is_word { &base } else { "operator" }));
            // A class declares a type of its name.
            let namespace = if kind == Kind::Class { Namespace::Type } else { target.path_namespace() };
            let name = [base.clone()].into_iter().chain(numbered).find(|name| names.insert((namespace, name.clone())));
            let member = Member { kind, name: name.unwrap_or_default().into(), target, entity, is_direct, through };
            let mentioned = self.mentioned_by(&member);
            closure.mentions_own_types |= mentioned.iter().any(|target| !self.is_standard(&target.path));
            wanted.extend(mentioned.into_iter().map(|target| (target, member.through.clone(), is_direct)));
            closure.members.push(member);
        }
        closure.members.iter_mut().for_each(|member| member.is_direct = !sealed.contains(&member.entity));
        closure.members.sort_by_key(|member| member.kind);
        closure
    }

    /// What the declaration of a member names.
    fn mentioned_by(&mut self, member: &Member) -> Vec<Target> {
        let mut mentioned = Vec::new();
        let mut record = |emitter: &mut Emitter, target: &Target| {
            // A signature cannot name a module that is declared after it, so what mentions one is written out.
            let is_kept = target.namespace != Namespace::Module
                || emitter.is_standard(&target.path)
                || emitter.is_global_module(target);
            mentioned.extend(is_kept.then(|| target.clone()));
            is_kept.then(|| LongName::Simple("t".into()))
        };
        let Target { environment, frame, path, .. } = &member.target;
        let is_type = matches!(member.kind, Kind::Type | Kind::Definition);
        let declaration = is_type.then(|| self.program.checker.find_type(environment, path)).flatten();
        let mut writer = Writer::new(self, (environment, *frame), Precision::Exact, &mut record);
        match declaration {
            Some(declaration) if member.kind == Kind::Definition => {
                writer.type_declaration(member.name.clone(), &declaration, Some(LongName::Simple("t".into())), true);
            }
            Some(declaration) => drop(declaration.manifest.map(|manifest| writer.scheme(manifest))),
            None => drop(writer.member(member)),
        }
        mentioned
    }

    /// A weak type variable is decided by later items, which may not have been checked.
    fn settle_weak_types(&mut self, target: &Target) {
        let unit = self.program.frame(target.frame).unit;
        if let Ok(Some(checked)) = self.program.checker.implementation(unit) {
            for item in &checked.structure {
                // An error in run-time code is the compiler's to report.
                let _ = self.program.checker.force_item(item.id);
            }
        }
    }

    pub fn is_standard(&self, path: &Path) -> bool {
        let checker = &self.program.checker;
        let is_other = |ident| match checker.store.origin(ident) {
            IdentOrigin::Predefined => false,
            IdentOrigin::Unit => !checker.is_standard_unit(ident),
            IdentOrigin::Local => true,
        };
        path.find_ident(&is_other).is_none()
    }

    /// Whether every file that can name the carrier can name this too.
    fn is_global(&mut self, target: &Target, entity: &Entity) -> bool {
        if self.is_standard(&target.path) {
            return true;
        }
        let paths = [self.absolute_path(&target.path), self.path_of_entity(entity)];
        paths
            .into_iter()
            .flatten()
            .any(|path| self.has_exported_arguments(&path) && self.is_exported_as(target, entity, &path))
    }

    fn is_global_module(&mut self, target: &Target) -> bool {
        self.entity(target).is_some_and(|entity| self.is_global(target, &entity))
    }

    /// Whether the arguments of the functors in a path are exported.
    fn has_exported_arguments(&mut self, path: &Path) -> bool {
        match path {
            Path::Ident(_) => true,
            Path::Dot(module, _) => self.has_exported_arguments(module),
            Path::Apply(functor, argument) => {
                let environment = self.program.checker.initial_environment(None);
                self.program.checker.find_module(&environment, argument).is_some()
                    && [functor, argument].into_iter().all(|part| self.has_exported_arguments(part))
            }
        }
    }

    fn is_exported_as(&mut self, target: &Target, entity: &Entity, path: &Path) -> bool {
        let checker = &mut self.program.checker;
        let finder = checker.finder();
        if path.find_ident(&|ident| checker.unit_of(ident).is_some_and(|unit| finder.is_private(unit))).is_some() {
            return false;
        }
        let Path::Dot(module, last) = path else { return true };
        let mut environment = checker.initial_environment(None);
        environment.open((**module).clone(), 0);
        checker.wanted_phase = 0;
        let name = LongName::Simple(target.member.as_ref().unwrap_or(last).clone());
        let Some(path) = checker.resolve_name(&environment, target.namespace, &name) else { return false };
        let is_private = match target.member {
            Some(_) => checker.find_type(&environment, &path).is_none_or(|found| found.private),
            None => checker.find_extension(&environment, &path).is_some_and(|found| found.private),
        };
        !(target.builds && is_private) && self.entity(&Target { path, ..target.clone() }).as_ref() == Some(entity)
    }

    fn path_of_place(&mut self, place: &Place) -> Option<Path> {
        let unit = Path::from(self.program.checker.unit_ident(place.unit));
        Some(place.chain.as_ref().filter(|_| place.phase == 0)?.iter().fold(unit, |path, name| path.dot(name.clone())))
    }

    /// The path from the top of a unit that a local path would have, were nothing hidden.
    pub fn absolute_path(&mut self, path: &Path) -> Option<Path> {
        match path {
            Path::Ident(ident) if self.program.checker.store.origin(*ident) != IdentOrigin::Local => Some(path.clone()),
            Path::Ident(ident) => {
                let definition = self.program.definition(*ident)?;
                Some(self.path_of_place(&definition.place)?.dot(definition.name.clone()))
            }
            Path::Dot(module, name) => Some(self.absolute_path(module)?.dot(name.clone())),
            Path::Apply(functor, argument) => Some(self.absolute_path(functor)?.apply(&self.absolute_path(argument)?)),
        }
    }

    pub fn path_of_entity(&mut self, entity: &Entity) -> Option<Path> {
        match entity {
            Entity::Path(path) => self.absolute_path(path),
            Entity::Defined(_, ident) => self.absolute_path(&Path::from(*ident)),
            Entity::Module(..) => {
                let (_, place, _) = self.program.module_node(entity)?;
                self.path_of_place(&place)
            }
            Entity::Member(module, _, name) => Some(self.path_of_entity(module)?.dot(name.clone())),
            Entity::Applied(functor, argument) => {
                Some(self.path_of_entity(functor)?.apply(&self.path_of_entity(argument)?))
            }
        }
    }
}
