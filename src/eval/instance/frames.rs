//! Following names to definitions, through aliases, includes, signatures and functor applications.

use super::{Place, Program, Scope, Source};
use crate::code::FRAME_MARK;
use crate::diagnostic::Diagnostic;
use crate::eval::translate::functor_title;
use crate::syntax::ast::*;
use crate::types::finder::{Origin, UnitId};
use crate::types::{Ident, Namespace, Path};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Modules that are defined by each other can send a lookup round for ever.
const LOOKUP_DEPTH_LIMIT: u32 = 20_000;

/// The top of a unit, or one copy of a functor's body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FrameId(u32);

impl FrameId {
    /// For paths that start at a unit or at the top of one, which mean the same in every frame.
    pub const ANY: FrameId = FrameId(0);

    pub fn mark(self) -> Mark {
        FRAME_MARK | self.0
    }

    pub fn of_mark(mark: Mark) -> Option<FrameId> {
        (mark & FRAME_MARK != 0).then_some(FrameId(mark & !FRAME_MARK))
    }
}

#[derive(Debug)]
pub struct Frame {
    /// The file that holds its text.
    pub unit: UnitId,
    /// The functor, its place, and the frame in which it was defined.
    pub functor: Option<(Rc<ModuleExpression>, Rc<Place>, FrameId)>,
    /// None for a unit, and for the body of a functor as it is written, with an unknown argument.
    pub application: Option<Application>,
    /// The file whose expansion makes this frame.
    pub owner: UnitId,
}

#[derive(Clone, Debug)]
pub struct Application {
    pub node: Rc<ModuleExpression>,
    pub place: Rc<Place>,
    pub frame: FrameId,
}

impl Application {
    pub fn argument(&self) -> Option<&Rc<ModuleExpression>> {
        match &self.node.kind {
            ModuleExpressionKind::Apply(_, argument) => argument.as_ref(),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Frames {
    all: Vec<Rc<Frame>>,
    of_units: FxHashMap<UnitId, FrameId>,
    /// By the frame and the number of a functor, or of an application.
    of_nodes: FxHashMap<(FrameId, NodeId), FrameId>,
    depth: u32,
}

/// What a name refers to, whatever way it was reached.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Entity {
    Defined(FrameId, Ident),
    /// A `struct`, a functor, or a module that only running can give.
    Module(FrameId, NodeId),
    /// A unit, a member of one that was not entered, or what no structure defines: predefined and local names.
    Path(Path),
    /// A member of a module that cannot be entered.
    Member(Rc<Entity>, Namespace, Name),
    Applied(Rc<Entity>, Rc<Entity>),
}

/// Which units a lookup enters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// Those that can hold macros: enough to tell whether two names mean the same.
    Names,
    /// All that have a source.
    Values,
}

impl Program {
    pub fn frame(&self, id: FrameId) -> Rc<Frame> {
        self.frames.all[id.0 as usize].clone()
    }

    fn add_frame(&mut self, frame: Frame) -> FrameId {
        self.frames.all.push(Rc::new(frame));
        FrameId(self.frames.all.len() as u32 - 1)
    }

    pub fn unit_frame(&mut self, unit: UnitId) -> FrameId {
        if let Some(frame) = self.frames.of_units.get(&unit) {
            return *frame;
        }
        let frame = self.add_frame(Frame { unit, functor: None, application: None, owner: unit });
        self.frames.of_units.insert(unit, frame);
        frame
    }

    /// The frame of a functor's body: for `application`, or else as it is written.
    pub fn body_frame(
        &mut self,
        functor: &Rc<ModuleExpression>,
        place: &Rc<Place>,
        parent: FrameId,
        application: Option<Application>,
    ) -> FrameId {
        let key = application.as_ref().map_or((parent, functor.id), |site| (site.frame, site.node.id));
        if let Some(frame) = self.frames.of_nodes.get(&key) {
            return *frame;
        }
        let owner = self.frame(key.0).owner;
        let functor = Some((functor.clone(), place.clone(), parent));
        let frame = self.add_frame(Frame { unit: place.unit, functor, application, owner });
        self.frames.of_nodes.insert(key, frame);
        frame
    }

    /// The body of the functor that a frame is a copy of, and its place.
    pub fn body(&mut self, frame: FrameId) -> Option<(Rc<ModuleExpression>, Rc<Place>)> {
        let (functor, place, _) = self.frame(frame).functor.clone()?;
        let ModuleExpressionKind::Functor(parameter, body) = &functor.kind else { return None };
        let written = self.body_frame(&functor, &place, place.frame, None);
        let title = place.title.as_ref().and_then(|title| functor_title(title, parameter));
        let place =
            Rc::new(Place { functor: Some(functor.id), frame: written, chain: None, title, ..(*place).clone() });
        if let FunctorParameter::Named(binder, _) = parameter {
            self.define(binder, Namespace::Module, &place, functor.span, Source::Parameter);
        }
        Some((body.clone(), place))
    }

    /// Of the frames that `from` is nested in, the one that holds what is defined at `place`.
    pub fn frame_of(&self, place: &Place, from: FrameId) -> FrameId {
        let mut current = from;
        while let Some(wanted) = place.functor
            && let Some((functor, _, parent)) = &self.frames.all[current.0 as usize].functor
        {
            if functor.id == wanted {
                return current;
            }
            current = *parent;
        }
        place.frame
    }

    pub fn entity(
        &mut self,
        frame: FrameId,
        path: &Path,
        namespace: Namespace,
        reach: Reach,
    ) -> Result<Entity, Diagnostic> {
        match path {
            Path::Ident(ident) => self.ident_entity(frame, *ident, reach),
            Path::Dot(prefix, name) => {
                let module = self.entity(frame, prefix, Namespace::Module, reach)?;
                self.member(module, namespace, name, reach)
            }
            Path::Apply(functor, argument) => {
                let functor = self.entity(frame, functor, Namespace::Module, reach)?;
                Ok(Entity::Applied(functor.into(), self.entity(frame, argument, Namespace::Module, reach)?.into()))
            }
        }
    }

    fn ident_entity(&mut self, frame: FrameId, ident: Ident, reach: Reach) -> Result<Entity, Diagnostic> {
        let Some(definition) = self.definition(ident) else { return Ok(Entity::Path(ident.into())) };
        let frame = self.frame_of(&definition.place, frame);
        if self.frames.depth > LOOKUP_DEPTH_LIMIT {
            return Err(Diagnostic::error(definition.span, "This module is defined only in terms of itself"));
        }
        self.frames.depth += 1;
        let entity = match &definition.source {
            Source::Item(_) => Ok(Entity::Defined(frame, ident)),
            Source::Module(module, place) => self.module_entity(module, place, frame, reach),
            Source::Included(module) => self
                .module_entity(module, &definition.place.included(), frame, reach)
                .and_then(|module| self.member(module, definition.namespace, &definition.name, reach)),
            Source::Parameter => match &self.frame(frame).application {
                Some(site) if let Some(argument) = site.argument() => {
                    self.module_entity(argument, &site.place.anonymous(), site.frame, reach)
                }
                _ => Ok(Entity::Defined(frame, ident)),
            },
        };
        self.frames.depth -= 1;
        entity
    }

    pub fn module_entity(
        &mut self,
        module: &Rc<ModuleExpression>,
        place: &Rc<Place>,
        frame: FrameId,
        reach: Reach,
    ) -> Result<Entity, Diagnostic> {
        match &module.kind {
            ModuleExpressionKind::Path(name) if let Some(path) = self.checker.resolution.path(name.id).cloned() => {
                return self.entity(frame, &path, Namespace::Module, reach);
            }
            ModuleExpressionKind::Constraint(inner, _) => {
                self.signatures_crossed += 1;
                return self.module_entity(inner, place, frame, reach);
            }
            ModuleExpressionKind::Apply(..) => {
                if let Some(frame) = self.application_frame(module, place, frame, reach)?
                    && let Some((body, place)) = self.body(frame)
                {
                    return self.module_entity(&body, &place, frame, reach);
                }
            }
            _ => {}
        }
        self.modules.entry(module.id).or_insert_with(|| (module.clone(), place.clone()));
        Ok(Entity::Module(frame, module.id))
    }

    /// The copy of a functor's body that an application makes, if the functor's text is known.
    pub fn application_frame(
        &mut self,
        node: &Rc<ModuleExpression>,
        place: &Rc<Place>,
        frame: FrameId,
        reach: Reach,
    ) -> Result<Option<FrameId>, Diagnostic> {
        let ModuleExpressionKind::Apply(functor, _) = &node.kind else { return Ok(None) };
        let functor = self.module_entity(functor, &place.anonymous(), frame, reach)?;
        let Some((functor, defined_at, parent)) = self.module_node(&functor) else { return Ok(None) };
        if !matches!(functor.kind, ModuleExpressionKind::Functor(..)) {
            return Ok(None);
        }
        let application = Application { node: node.clone(), place: place.clone(), frame };
        Ok(Some(self.body_frame(&functor, &defined_at, parent, Some(application))))
    }

    pub fn module_node(&self, entity: &Entity) -> Option<(Rc<ModuleExpression>, Rc<Place>, FrameId)> {
        let Entity::Module(frame, id) = entity else { return None };
        self.modules.get(id).map(|(module, place)| (module.clone(), place.clone(), *frame))
    }

    /// The structure that a module is, if that is known and within reach.
    pub fn structure_of(&mut self, module: &Entity, reach: Reach) -> Result<Option<(Rc<Scope>, FrameId)>, Diagnostic> {
        if let Entity::Path(Path::Ident(ident)) = module
            && let Some(unit) = self.checker.unit_of(*ident)
        {
            let scope = match reach {
                Reach::Values => self.unit_scope(unit)?,
                Reach::Names if self.may_hold_macros(unit) => self.unit_scope(unit).unwrap_or_default(),
                Reach::Names => None,
            };
            let has_interface = || matches!(self.checker.finder().interface(unit), Ok(Some(_)));
            self.signatures_crossed += u64::from(scope.is_some() && !self.checker.is_root(unit) && has_interface());
            return Ok(scope.map(|scope| (scope, self.unit_frame(unit))));
        }
        Ok(self.module_node(module).and_then(|(module, place, frame)| match &module.kind {
            ModuleExpressionKind::Structure(items) => Some((self.scope(module.id, items, &place), frame)),
            _ => None,
        }))
    }

    fn may_hold_macros(&mut self, unit: UnitId) -> bool {
        match self.checker.finder().unit(unit).origin {
            Origin::Embedded | Origin::Toolchain => false,
            Origin::Project => true,
            Origin::Installed => !self.checker.is_compiled(unit),
        }
    }

    pub fn member(
        &mut self,
        module: Entity,
        namespace: Namespace,
        name: &Name,
        reach: Reach,
    ) -> Result<Entity, Diagnostic> {
        if let Some((scope, frame)) = self.structure_of(&module, reach)?
            && let Some(ident) = scope.exports.get(&(namespace, name.clone()))
        {
            return self.ident_entity(frame, *ident, reach);
        }
        let Entity::Path(prefix) = &module else { return Ok(Entity::Member(module.into(), namespace, name.clone())) };
        let path = prefix.dot(name.clone());
        if namespace == Namespace::Module && self.checker.store.is_unit(path.head()) {
            let environment = self.checker.initial_environment(None);
            let target = self.checker.normalize_module_path(&environment, &path);
            if target != path {
                return self.entity(FrameId::ANY, &target, namespace, reach);
            }
        }
        Ok(Entity::Path(path))
    }

    /// The frame in which the text that `frame` runs is expanded: only a template is expanded for each application.
    pub fn home(&mut self, frame: FrameId) -> FrameId {
        let own = self.frame(frame);
        let Some((functor, place, parent)) = &own.functor else { return frame };
        let belongs_to_template = self.is_template(functor) || self.continues_template(*parent, functor.id);
        if let Some(site) = own.application.as_ref().filter(|_| belongs_to_template) {
            let at = self.home(site.frame);
            return self.reapply(site, at).unwrap_or(frame);
        }
        let parent = self.home(*parent);
        self.body_frame(functor, place, parent, None)
    }

    /// Whether `functor` is a later parameter of the template that `parent` applies.
    fn continues_template(&mut self, parent: FrameId, functor: NodeId) -> bool {
        let Some((mut body, _)) = self.body(parent) else { return false };
        while let ModuleExpressionKind::Constraint(inner, _) = &body.kind {
            body = inner.clone();
        }
        body.id == functor && self.is_template_frame(parent)
    }

    pub fn is_template_frame(&mut self, frame: FrameId) -> bool {
        let Some((functor, _, parent)) = &self.frame(frame).functor else { return false };
        self.is_template(functor) || self.continues_template(*parent, functor.id)
    }

    fn reapply(&mut self, site: &Application, at: FrameId) -> Option<FrameId> {
        if let Some(frame) = self.frames.of_nodes.get(&(at, site.node.id)) {
            return Some(*frame);
        }
        self.application_frame(&site.node, &site.place, at, Reach::Values).ok()?
    }

    /// What `frame`, which was met while some text was expanded, is when that text runs in `context`.
    pub fn rebase(&mut self, frame: FrameId, context: FrameId) -> FrameId {
        if self.frame(context).functor.is_none() || self.frame(frame).functor.is_none() {
            return frame;
        }
        let mut around = vec![context];
        while let Some(candidate) = around.pop() {
            if self.home(candidate) == frame {
                return candidate;
            }
            let candidate = self.frame(candidate);
            around.extend(candidate.application.as_ref().map(|site| site.frame));
            around.extend(candidate.functor.as_ref().map(|(_, _, parent)| *parent));
        }
        let Some(site) = self.frame(frame).application.clone() else { return frame };
        let at = self.rebase(site.frame, context);
        self.reapply(&site, at).unwrap_or(frame)
    }
}
