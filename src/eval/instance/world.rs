//! The state in which one file is expanded, or one program is run: which items have run, and their values.

use super::definitions::stage_of;
use super::{Entity, FrameId, Place, Program, Reach, Scope, Source, force_modules};
use crate::diagnostic::Diagnostic;
use crate::eval::ir::{self, Key, Term};
use crate::eval::linker::Operation;
use crate::eval::vm::{FailureKind, Machine, Root, Stop, Value};
use crate::syntax::ast::*;
use crate::syntax::visit::Visit;
use crate::types::finder::{Origin, UnitId};
use crate::types::{Ident, Namespace, Path, Phase};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use std::time::Duration;

/// Where and when a piece of text runs.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    pub frame: FrameId,
    pub phase: Phase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Expand(UnitId),
    Run(UnitId),
}

#[derive(Clone, Debug)]
pub enum Link {
    Global {
        namespace: ir::Namespace,
        path: Path,
        mark: Mark,
        context: Context,
        span: Span,
    },
    /// A unit of the embedded library, and a value in it.
    Library(&'static str, &'static str),
    /// What a stub calls, and the recursive module that it belongs to.
    Awaited {
        ident: Ident,
        context: Context,
        module: Span,
    },
}

pub struct World<'a> {
    pub program: &'a mut Program,
    pub purpose: Purpose,
    /// The top-level splice or item that is being evaluated.
    pub current: Span,
    /// The processor time at its first tick.
    pub(super) first_tick: Option<Duration>,
    pub links: Vec<Link>,
    pub operations: Vec<Rc<Operation>>,
    /// The structures that have been handed to the machine as values.
    pub structures: Vec<(Entity, Phase)>,
    /// The `static` items that failed. For an editor later splices still run, and those that need one get its error.
    pub(super) failed: FxHashMap<(FrameId, NodeId), Diagnostic>,
    values: FxHashMap<(FrameId, Ident, Phase), Root>,
    pub(super) stubs: FxHashMap<(FrameId, Ident, Phase), Root>,
    modules: FxHashMap<(Entity, Phase), Root>,
    started: FxHashSet<(FrameId, NodeId, Phase)>,
    instances: FxHashSet<(UnitId, Phase)>,
}

pub fn namespace(namespace: ir::Namespace) -> Namespace {
    match namespace {
        ir::Namespace::Value => Namespace::Value,
        ir::Namespace::Module => Namespace::Module,
        ir::Namespace::Constructor => Namespace::Constructor,
        ir::Namespace::Class => Namespace::Class,
    }
}

impl<'a> World<'a> {
    pub fn new(program: &'a mut Program, purpose: Purpose) -> World<'a> {
        World {
            program,
            purpose,
            current: Span::NONE,
            first_tick: None,
            links: Vec::new(),
            operations: Vec::new(),
            structures: Vec::new(),
            failed: Default::default(),
            values: Default::default(),
            stubs: Default::default(),
            modules: Default::default(),
            started: Default::default(),
            instances: Default::default(),
        }
    }

    pub fn unit(&self) -> UnitId {
        let (Purpose::Expand(unit) | Purpose::Run(unit)) = self.purpose;
        unit
    }

    /// Whether the library's `do_at_exit` may have work to do. Few files need it loaded.
    pub fn has_exit_actions(&self) -> bool {
        let name = |ident| self.program.checker.store.name(ident).as_str();
        self.values.keys().any(|(_, ident, _)| matches!(name(*ident), "exit_actions" | "do_domain_local_at_exit"))
    }

    fn origin(&self, unit: UnitId) -> Origin {
        self.program.checker.finder().unit(unit).origin
    }

    /// Whether the items of this phase have effects here.
    fn is_live(&self, phase: Phase) -> bool {
        matches!(self.purpose, Purpose::Expand(_)) == (phase < 0)
    }

    /// The standard library has one instance for all phases.
    fn settled(&self, context: Context) -> Context {
        let is_standard = self.origin(self.program.frame(context.frame).owner) == Origin::Embedded;
        if is_standard { Context { phase: 0, ..context } } else { context }
    }

    /// Visits the imports of a unit whose `let`s are at `phase`.
    pub fn visit_imports(&mut self, machine: &mut Machine, unit: UnitId, phase: Phase) -> Result<(), Stop> {
        self.instances.insert((unit, phase));
        let Some(scan) = self.program.implementation_scan(unit) else { return Ok(()) };
        for (import, shifted) in self.program.imports(unit, &scan) {
            // An installed library is large and mostly not needed: its modules run when they are first used.
            let is_wanted = !shifted || matches!(self.purpose, Purpose::Expand(_));
            if is_wanted && self.origin(import) == Origin::Project {
                self.visit(machine, import, phase - Phase::from(shifted))?;
            }
        }
        Ok(())
    }

    /// Runs what is live of a unit whose `let`s are at `phase`, once.
    pub fn visit(&mut self, machine: &mut Machine, unit: UnitId, phase: Phase) -> Result<(), Stop> {
        if self.instances.contains(&(unit, phase)) || unit == self.unit() || self.origin(unit) == Origin::Embedded {
            return Ok(());
        }
        self.visit_imports(machine, unit, phase)?;
        let Some(scan) = self.program.implementation_scan(unit) else { return Ok(()) };
        if self.is_live(phase) || scan.is_staged() && super::expand::has_compile_time_state(&scan) {
            match self.run_unit(machine, unit, phase) {
                // A module that is also a program may end itself this way, and still be imported.
                Err(Stop::Fail(failure))
                    if matches!((&failure.kind, self.purpose), (FailureKind::Exit(0), Purpose::Expand(_))) => {}
                outcome => outcome?,
            }
        }
        Ok(())
    }

    pub fn run_unit(&mut self, machine: &mut Machine, unit: UnitId, phase: Phase) -> Result<(), Stop> {
        let Some(scope) = self.program.unit_scope(unit)? else { return Ok(()) };
        let frame = self.program.unit_frame(unit);
        self.run_structure(machine, &scope, Context { frame, phase })
    }

    fn run_structure(&mut self, machine: &mut Machine, scope: &Scope, context: Context) -> Result<(), Stop> {
        scope.items.iter().try_for_each(|item| self.run_item(machine, item, &scope.place, context))
    }

    /// Runs an item for its effects, if it is live. `context.phase` is that of the `let`s beside it.
    pub fn run_item(
        &mut self,
        machine: &mut Machine,
        item: &Rc<StructureItem>,
        place: &Rc<Place>,
        context: Context,
    ) -> Result<(), Stop> {
        use StructureItemKind::*;
        match &item.kind {
            Let(_) | Deferred(_) | Expression(..) | Classes(_) | Extension(..) => {
                let stage = stage_of(item);
                let context = Context { phase: context.phase - Phase::from(stage == Stage::Static), ..context };
                if stage != Stage::Macro && self.is_live(context.phase) && !self.defines_one_function(item) {
                    self.evaluate_item(machine, item, place, context)?;
                }
                Ok(())
            }
            Module(binding) => self.run_binding(machine, item, binding, place, context),
            RecursiveModules(group) => {
                group.iter().try_for_each(|binding| self.run_binding(machine, item, binding, place, context))
            }
            Include(module, _) => self.run_module(machine, module, &place.included(), context),
            Open(opened) => self.run_module(machine, &opened.module, &place.anonymous(), context),
            _ => Ok(()),
        }
    }

    /// Such an item has no effect, so it can stay unparsed.
    pub(super) fn defines_one_function(&self, item: &StructureItem) -> bool {
        let StructureItemKind::Deferred(Deferred { names, external, .. }) = &item.kind else { return false };
        let ([name], Some(file)) = (&names[..], self.program.checker.source_of(item.span)) else { return false };
        let rest = file.slice(Span { start: name.span.end, ..item.span }).trim_ascii_start();
        let takes_parameter = rest.first().is_some_and(|byte| byte.is_ascii_lowercase() || b"(~?{_".contains(byte));
        *external || takes_parameter && !rest.starts_with(b"as") && !rest.starts_with(b"(*")
    }

    fn run_binding(
        &mut self,
        machine: &mut Machine,
        item: &StructureItem,
        binding: &ModuleBinding,
        place: &Place,
        context: Context,
    ) -> Result<(), Stop> {
        self.program.checker.force_item(item.id)?;
        let context = Context { phase: context.phase - Phase::from(binding.shifted), ..context };
        self.run_module(machine, &binding.value, &place.inside(binding), context)
    }

    pub fn run_module(
        &mut self,
        machine: &mut Machine,
        module: &Rc<ModuleExpression>,
        place: &Rc<Place>,
        context: Context,
    ) -> Result<(), Stop> {
        match &module.kind {
            ModuleExpressionKind::Structure(items) => {
                let scope = self.program.scope(module.id, items, place);
                self.run_structure(machine, &scope, context)
            }
            ModuleExpressionKind::Constraint(inner, _) => self.run_module(machine, inner, place, context),
            ModuleExpressionKind::Apply(functor, argument) => {
                let is_live = self.is_live(context.phase);
                let reach = if is_live { Reach::Values } else { Reach::Names };
                let frame = self.program.application_frame(module, place, context.frame, reach)?;
                if frame.is_none() && is_live {
                    return self.run_dynamic_module(machine, module, place, context);
                }
                for part in argument.iter().chain([functor]) {
                    self.run_module(machine, part, &place.anonymous(), context)?;
                }
                let Some((frame, (body, place))) = frame.and_then(|frame| Some((frame, self.program.body(frame)?)))
                else {
                    return Ok(());
                };
                if self.origin(place.unit) == Origin::Embedded {
                    return Ok(());
                }
                self.run_module(machine, &body, &place, Context { frame, ..context })
            }
            ModuleExpressionKind::Unpack(_) if self.is_live(context.phase) => {
                self.run_dynamic_module(machine, module, place, context)
            }
            _ => Ok(()),
        }
    }

    fn run_dynamic_module(
        &mut self,
        machine: &mut Machine,
        module: &Rc<ModuleExpression>,
        place: &Rc<Place>,
        context: Context,
    ) -> Result<(), Stop> {
        let entity = self.program.module_entity(module, place, context.frame, Reach::Values)?;
        self.value(machine, &entity, context.phase, module.span).map(drop)
    }

    fn evaluate_item(
        &mut self,
        machine: &mut Machine,
        item: &Rc<StructureItem>,
        place: &Place,
        context: Context,
    ) -> Result<(), Stop> {
        let context = self.settled(context);
        self.program.refuse_faulty(item.span)?;
        if let Some(error) = self.failed.get(&(context.frame, item.id)) {
            return Err(error.clone().into());
        }
        if !self.started.insert((context.frame, item.id, context.phase)) {
            return Ok(());
        }
        // The item of a `let macro` is made up, and was checked with the expression around it.
        let is_checked = matches!(&item.kind, StructureItemKind::Let(bound) if bound.stage != Stage::RunTime);
        let item = if is_checked { item.clone() } else { self.program.checker.force_item(item.id)? };
        self.program.check_errors()?;
        self.require_expansions(machine, context.frame, |finder| finder.structure_item(&item))?;
        let (term, idents) =
            self.translate(context, |translator| translator.titled(place.title.clone()).item(&item))?;
        let block = machine.run(&term, self)?;
        for (ident, value) in idents.into_iter().zip(machine.heap.fields(block.get())) {
            self.values.insert((context.frame, ident, context.phase), machine.root(value));
        }
        Ok(())
    }

    pub fn link_value(&mut self, machine: &mut Machine, link: &Link) -> Result<Value, Stop> {
        match link {
            Link::Global { namespace: wanted, path, mark, context, span } => {
                let frame = FrameId::of_mark(*mark);
                let frame = frame.map_or(context.frame, |frame| self.program.rebase(frame, context.frame));
                let entity = self.program.entity(frame, path, namespace(*wanted), Reach::Values)?;
                match self.stub(machine, path, &entity, context.phase)? {
                    Some(stub) => Ok(stub),
                    None => self.value(machine, &entity, context.phase, *span),
                }
            }
            Link::Awaited { ident, context, module } => self.awaited(machine, *ident, *context, *module),
            Link::Library(unit, name) => {
                let missing = || Diagnostic::error(Span::NONE, format!("The embedded library lacks {unit}"));
                let unit = self.program.checker.finder().standard(unit).ok_or_else(missing)?.id;
                let path = Path::from(self.program.checker.unit_ident(unit)).dot(*name);
                let frame = self.program.unit_frame(unit);
                let entity = self.program.entity(frame, &path, Namespace::Value, Reach::Values)?;
                self.value(machine, &entity, 0, Span::NONE)
            }
        }
    }

    pub fn value(&mut self, machine: &mut Machine, entity: &Entity, phase: Phase, span: Span) -> Result<Value, Stop> {
        match entity {
            Entity::Defined(frame, ident) => {
                self.defined_value(machine, *ident, Context { frame: *frame, phase }, span)
            }
            Entity::Member(module, namespace, name) => {
                let module = self.value(machine, module, phase, span)?;
                let namespace = match namespace {
                    Namespace::Module => ir::Namespace::Module,
                    Namespace::Constructor => ir::Namespace::Constructor,
                    Namespace::Class => ir::Namespace::Class,
                    _ => ir::Namespace::Value,
                };
                machine.member(module, &Key::new(namespace, name.clone()), self)
            }
            Entity::Path(Path::Ident(ident))
                if self.program.checker.store.origin(*ident) == crate::types::IdentOrigin::Predefined =>
            {
                Ok(machine.exception(self.program.checker.store.name(*ident)))
            }
            _ => self.module_value(machine, entity, phase, span),
        }
    }

    pub(super) fn has_value(&self, ident: Ident, context: Context) -> bool {
        self.values.contains_key(&(context.frame, ident, self.settled(context).phase))
    }

    /// Runs the definition if it has not been started. None while it is running.
    pub(super) fn evaluated(
        &mut self,
        machine: &mut Machine,
        ident: Ident,
        context: Context,
    ) -> Result<Option<Value>, Stop> {
        let context = self.settled(context);
        let key = (context.frame, ident, context.phase);
        let definition = self.program.definition(ident);
        if !self.values.contains_key(&key)
            && let Some(definition) = &definition
            && let Source::Item(item) = &definition.source
        {
            // Constructors belong to no phase, so naming one imports nothing.
            if definition.namespace != Namespace::Constructor && definition.place.functor.is_none() {
                self.visit(machine, definition.place.unit, context.phase - definition.phase())?;
            }
            self.evaluate_item(machine, item, &definition.place, context)?;
        }
        Ok(self.values.get(&key).map(Root::get))
    }

    fn defined_value(
        &mut self,
        machine: &mut Machine,
        ident: Ident,
        context: Context,
        span: Span,
    ) -> Result<Value, Stop> {
        if let Some(value) = self.evaluated(machine, ident, context)? {
            return Ok(value);
        }
        let (name, definition) = (self.program.checker.store.name(ident), self.program.definition(ident));
        let message = match definition.as_ref().map(|definition| &definition.source) {
            Some(Source::Parameter) => format!("The functor's parameter {name} is not known at compile time"),
            _ => format!("{name} is needed before its definition has been evaluated"),
        };
        Err(Diagnostic::error(span, message).into())
    }

    fn module_value(
        &mut self,
        machine: &mut Machine,
        entity: &Entity,
        phase: Phase,
        span: Span,
    ) -> Result<Value, Stop> {
        let key = (entity.clone(), phase);
        if let Some(value) = self.modules.get(&key) {
            return Ok(value.get());
        }
        let value = if self.program.structure_of(entity, Reach::Values)?.is_some() {
            self.structures.push(key.clone());
            let module = machine.lazy_module(self.structures.len() as u32 - 1);
            machine.root(module)
        } else if let Some((module, place, frame)) = self.program.module_node(entity) {
            force_modules(&mut self.program.checker, &module)?;
            self.program.check_errors()?;
            self.require_expansions(machine, frame, |finder| finder.module_expression(&module))?;
            let term: Term = self.translate(Context { frame, phase }, |translator| {
                translator.titled(place.title.clone()).module(&module)
            })?;
            machine.run(&term, self)?
        } else {
            return Err(self.unavailable(entity, span).into());
        };
        Ok(self.modules.entry(key).or_insert(value).get())
    }

    fn unavailable(&self, entity: &Entity, span: Span) -> Diagnostic {
        let checker = &self.program.checker;
        let Entity::Path(path) = entity else { return Diagnostic::error(span, "This has no value at compile time") };
        let name = checker.store.path_text(path);
        let reason =
            match checker.unit_of(path.head()).map(|unit| (checker.finder().implementation(unit), self.origin(unit))) {
                Some((_, Origin::Toolchain)) => "it is not in the standard library that is built into maco",
                Some((Ok(Some(_)), _)) => "its source does not define it, or needs a ppx to do so",
                Some(_) => "the source of its module (the .ml file) was not found",
                None => "it is bound by code that is not running",
            };
        Diagnostic::error(span, format!("{name} cannot be evaluated at compile time: {reason}"))
    }
}
