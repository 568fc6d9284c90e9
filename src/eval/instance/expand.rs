//! Evaluating the top-level splices of a file, each once and in order.

use super::definitions::{binders_of, stage_of};
use super::world::{Context, Purpose, World};
use super::{FrameId, Place, Program, Reach, Source};
use crate::diagnostic::Diagnostic;
use crate::eval::vm::{Machine, Stop};
use crate::syntax::ast::*;
use crate::syntax::visit::{Visit, walk};
use crate::syntax::{Scan, TokenKind};
use crate::types::finder::UnitId;
use crate::types::resolution::{Resolution, Staging};
use crate::types::{Namespace, Phase};
use std::rc::Rc;

/// Templates that apply each other without end are stopped here.
const TEMPLATE_DEPTH_LIMIT: u32 = 500;

/// Whether visiting a file can have any effect.
pub fn has_compile_time_state(scan: &Scan) -> bool {
    scan.tokens().windows(2).any(|pair| match pair[0].kind {
        TokenKind::Module => pair[1].kind == TokenKind::Shifted,
        kind => kind == TokenKind::Static,
    })
}

impl Program {
    /// Evaluates the splices of a unit, in state of its own. A splice that fails has its error in `expansions`;
    /// with `keep_going` the later ones still run.
    pub fn compile(&mut self, unit: UnitId, keep_going: bool) -> Result<(), Diagnostic> {
        if !self.compiled.insert(unit) {
            return Ok(());
        }
        let Some(scope) = self.unit_scope(unit)? else { return Ok(()) };
        let context = Context { frame: self.unit_frame(unit), phase: 0 };
        let mut machine = Machine::new(self.budget.machine);
        let mut world = World::new(self, Purpose::Expand(unit));
        let place = scope.place.clone();
        let mut expander = Expander {
            world: &mut world,
            machine: &mut machine,
            place,
            context,
            keep_going,
            visited: false,
            depth: 0,
            item: NodeId::NONE,
            failure: None,
        };
        walk::structure(&mut expander, &scope.items);
        if expander.visited && expander.failure.is_none() {
            let _ = expander.attempt(expander.world.current, World::finish_expansion);
        }
        expander.failure.map_or(Ok(()), Err)
    }

    /// Runs a unit and what it imports, as the compiled program would. Gives the exit status.
    pub fn run(&mut self, unit: UnitId) -> Result<i32, super::failure::RunFailure> {
        let mut machine = Machine::new(self.budget.machine);
        let mut world = World::new(self, Purpose::Run(unit));
        let outcome = world.visit_imports(&mut machine, unit, 0).and_then(|()| world.run_unit(&mut machine, unit, 0));
        world.finish_run(&mut machine, outcome)
    }
}

struct Expander<'a, 'b> {
    world: &'a mut World<'b>,
    machine: &'a mut Machine,
    place: Rc<Place>,
    context: Context,
    keep_going: bool,
    /// Whether the imports have been visited, which is put off until something is to be evaluated.
    visited: bool,
    depth: u32,
    /// The latest item that the walk has entered.
    item: NodeId,
    failure: Option<Diagnostic>,
}

impl<'b> Expander<'_, 'b> {
    fn is_stopped(&self) -> bool {
        self.failure.is_some() && !self.keep_going
    }

    fn attempt<T>(
        &mut self,
        span: Span,
        work: impl FnOnce(&mut World<'b>, &mut Machine) -> Result<T, Stop>,
    ) -> Result<T, Diagnostic> {
        (self.world.current, self.world.first_tick) = (span, None);
        self.machine.reset_steps();
        if self.keep_going {
            self.world.program.tolerated = self.world.program.checker.diagnostics.len();
        }
        let unit = self.world.unit();
        let imports = if std::mem::replace(&mut self.visited, true) {
            Ok(())
        } else {
            self.world.visit_imports(self.machine, unit, 0)
        };
        let outcome = imports.and_then(|()| work(self.world, self.machine));
        outcome.map_err(|stop| {
            let error = self.world.diagnose(self.machine, stop, span);
            self.failure.get_or_insert_with(|| error.clone());
            error
        })
    }

    fn within(&mut self, place: Rc<Place>, context: Context, work: impl FnOnce(&mut Self)) {
        let saved = (std::mem::replace(&mut self.place, place), std::mem::replace(&mut self.context, context));
        work(self);
        (self.place, self.context) = saved;
    }

    fn at_phase(&mut self, step: Phase, work: impl FnOnce(&mut Self)) {
        self.context.phase += step;
        work(self);
        self.context.phase -= step;
    }

    fn module_binding(&mut self, binding: &ModuleBinding) {
        let context = Context { phase: self.context.phase - Phase::from(binding.shifted), ..self.context };
        let place = self.place.inside(binding);
        self.within(place.clone(), context, |this| this.module_expression(&binding.value));
        if binding.shifted && !self.is_stopped() {
            let _ =
                self.attempt(binding.span, |world, machine| world.run_module(machine, &binding.value, &place, context));
        }
    }

    fn application(&mut self, node: &Rc<ModuleExpression>) {
        let (place, context) = (self.place.clone(), self.context);
        self.within(place.anonymous(), context, |this| walk::module_expression(this, node));
        let program = &mut *self.world.program;
        let Ok(Some(frame)) = program.application_frame(node, &place, context.frame, Reach::Names) else { return };
        let Some((body, place)) = program.body(frame) else { return };
        let context = Context { frame, ..context };
        if !program.is_template_frame(frame) {
            if program.implementation_scan(place.unit).is_some_and(|scan| has_compile_time_state(&scan)) {
                let _ = self.attempt(node.span, |world, machine| world.run_module(machine, &body, &place, context));
            }
        } else if self.depth == TEMPLATE_DEPTH_LIMIT {
            let message = format!("Templates are applied inside each other more than {TEMPLATE_DEPTH_LIMIT} deep");
            self.failure.get_or_insert(Diagnostic::error(node.span, message));
        } else if !is_functor(&body) {
            if let Err(error) = super::force_modules(&mut program.checker, &body).and(program.check_errors()) {
                self.failure.get_or_insert(error);
                return;
            }
            self.depth += 1;
            self.within(place, context, |this| this.module_expression(&body));
            self.depth -= 1;
        }
    }

    fn local_definitions(&mut self, node: &Rc<Expression>) {
        let place = Rc::new(Place { chain: None, title: None, phase: self.context.phase, ..(*self.place).clone() });
        let program = &mut *self.world.program;
        match &node.kind {
            ExpressionKind::Let(bound, _) => {
                let item = Rc::new(StructureItem {
                    id: node.id,
                    span: node.span,
                    kind: StructureItemKind::Let(bound.clone()),
                });
                for (namespace, binder) in binders_of(&item) {
                    program.define(&binder, namespace, &place, node.span, Source::Item(item.clone()));
                }
            }
            ExpressionKind::LetModule(binding, _) => {
                let source = Source::Module(binding.value.clone(), place.inside(binding));
                program.define(&binding.name, Namespace::Module, &place, node.span, source);
            }
            ExpressionKind::Open(opened, _) => program.define_opened(&opened.module, &place, node.span),
            _ => {}
        }
    }

    /// Looks for top-level splices in code that is not run-time text, where modules are values like any other.
    fn nested_splices(&mut self, visit: impl FnOnce(&mut SpliceFinder<'_>)) {
        let mut finder = SpliceFinder::new(&self.world.program.checker.resolution, self.context.phase);
        visit(&mut finder);
        for (splice, phase) in finder.found {
            self.splice(&splice, phase);
        }
    }

    fn splice(&mut self, node: &Rc<Expression>, phase: Phase) {
        let (context, key) = (Context { phase, ..self.context }, (self.context.frame, node.id));
        if !self.is_stopped() && !self.world.program.expansions.contains_key(&key) {
            let code = self.attempt(node.span, |world, machine| world.evaluate_splice(machine, node, context));
            let Program { checker, expansions, .. } = &mut *self.world.program;
            expansions.insert(key, code);
            let expansion = |splice| expansions.get(&(context.frame, splice))?.clone().ok();
            if let Err(error) = checker.check_spliced_definitions(node.id, expansion) {
                expansions.insert(key, Err(error.clone()));
                self.failure.get_or_insert(error);
            }
        }
    }
}

fn is_functor(module: &ModuleExpression) -> bool {
    match &module.kind {
        ModuleExpressionKind::Constraint(inner, _) => is_functor(inner),
        kind => matches!(kind, ModuleExpressionKind::Functor(..)),
    }
}

impl Visit for Expander<'_, '_> {
    fn structure_item(&mut self, item: &Rc<StructureItem>) {
        // A derived item stands at the very end of its type's.
        let is_of_failed_type = item.is_derived() && self.world.program.checker.failed_item_around(item.span).is_some();
        if self.is_stopped() || self.keep_going && is_of_failed_type {
            return;
        }
        self.item = item.id;
        match (&item.kind, stage_of(item)) {
            (StructureItemKind::Module(binding), _) => self.module_binding(binding),
            (StructureItemKind::RecursiveModules(group), _) => group.iter().for_each(|each| self.module_binding(each)),
            (StructureItemKind::Open(_), _) => {
                self.within(self.place.anonymous(), self.context, |this| walk::structure_item(this, item));
            }
            (StructureItemKind::Include(module, _), _) => {
                self.within(self.place.included(), self.context, |this| this.module_expression(module));
            }
            (_, Stage::RunTime) => walk::structure_item(self, item),
            (_, stage) => {
                self.at_phase(-1, |this| this.nested_splices(|finder| finder.structure_item(item)));
                let (place, context) = (self.place.clone(), self.context);
                if stage == Stage::Static
                    && !self.is_stopped()
                    && let Err(error) =
                        self.attempt(item.span, |world, machine| world.run_item(machine, item, &place, context))
                {
                    self.world.failed.insert((context.frame, item.id), error);
                }
            }
        }
    }

    fn attribute(&mut self, node: &Attribute) {
        let checker = &mut self.world.program.checker;
        let scope = checker.resolution.environments.get(&self.item).cloned().filter(|_| self.context.phase == 0);
        match scope.map_or(Ok(()), |scope| checker.check_attribute_splices(&scope, node)) {
            Ok(()) => self.extension(node),
            Err(error) => drop(self.failure.get_or_insert(error)),
        }
    }

    fn extension(&mut self, node: &Extension) {
        let item = self.item;
        walk::payload(self, node);
        self.item = item;
    }

    fn module_expression(&mut self, node: &Rc<ModuleExpression>) {
        let program = &mut *self.world.program;
        match &node.kind {
            ModuleExpressionKind::Structure(items) => {
                program.scope(node.id, items, &self.place);
                walk::structure(self, items);
            }
            ModuleExpressionKind::Functor(..) if program.is_template(node) => {}
            ModuleExpressionKind::Functor(..) => {
                let frame = program.body_frame(node, &self.place, self.context.frame, None);
                if let Some((body, place)) = program.body(frame) {
                    self.within(place, Context { frame, ..self.context }, |this| this.module_expression(&body));
                }
            }
            ModuleExpressionKind::Apply(..) => self.application(node),
            _ => walk::module_expression(self, node),
        }
    }

    fn expression(&mut self, node: &Rc<Expression>) {
        let resolution = &self.world.program.checker.resolution;
        if resolution.elaborations.contains_key(&node.id)
            || resolution.staging.contains_key(&node.id)
            || matches!(node.kind, ExpressionKind::Quote(_) | ExpressionKind::Splice(_))
        {
            return self.nested_splices(|finder| finder.expression(node));
        }
        match &node.kind {
            ExpressionKind::Let(bound, body) if bound.stage != Stage::RunTime => {
                self.local_definitions(node);
                self.at_phase(-1, |this| this.nested_splices(|finder| finder.bindings(bound)));
                self.expression(body);
            }
            ExpressionKind::LetModule(binding, body) => {
                self.local_definitions(node);
                self.within(self.place.anonymous(), self.context, |this| this.module_binding(binding));
                self.expression(body);
            }
            ExpressionKind::Open(..) | ExpressionKind::Pack(_) => {
                self.local_definitions(node);
                self.within(self.place.anonymous(), self.context, |this| walk::expression(this, node));
            }
            _ => walk::expression(self, node),
        }
    }
}

/// Lists top-level splices with the phase at which each stands, inner ones first.
pub struct SpliceFinder<'a> {
    resolution: &'a Resolution,
    phase: Phase,
    found: Vec<(Rc<Expression>, Phase)>,
}

impl<'a> SpliceFinder<'a> {
    fn new(resolution: &'a Resolution, phase: Phase) -> Self {
        SpliceFinder { resolution, phase, found: Vec::new() }
    }
}

impl Visit for SpliceFinder<'_> {
    fn structure_item(&mut self, item: &Rc<StructureItem>) {
        walk::structure_item(self, self.resolution.structure_items.get(&item.id).unwrap_or(item));
    }

    fn expression(&mut self, node: &Rc<Expression>) {
        let node = self.resolution.elaborations.get(&node.id).unwrap_or(node);
        let step = match (&node.kind, self.resolution.staging.get(&node.id)) {
            (ExpressionKind::Quote(_), _) | (_, Some(Staging::Box)) => 1,
            (ExpressionKind::Splice(_), _) => -1,
            _ => 0,
        };
        self.phase += step;
        walk::expression(self, node);
        self.phase -= step;
        if let Some(Staging::TopLevelSplice) = self.resolution.staging.get(&node.id) {
            self.found.push((node.clone(), self.phase));
        }
    }
}

impl World<'_> {
    fn evaluate_splice(
        &mut self,
        machine: &mut Machine,
        node: &Expression,
        context: Context,
    ) -> Result<Rc<Expression>, Stop> {
        let ExpressionKind::Splice(body) = &node.kind else {
            return Err(Diagnostic::error(node.span, "This is no splice").into());
        };
        self.program.refuse_faulty(node.span.to(body.span))?;
        let context = Context { phase: context.phase - 1, ..context };
        let term = self.translate(context, |translator| translator.expression(body))?;
        let value = machine.run(&term, self)?;
        let code = self.code(machine, value.get())?;
        self.hoisted(&code.tree)
    }

    /// Makes sure that the splices in some text, which is about to run in `frame`, have been evaluated.
    pub fn require_expansions(
        &mut self,
        machine: &mut Machine,
        frame: FrameId,
        visit: impl FnOnce(&mut SpliceFinder<'_>),
    ) -> Result<(), Stop> {
        let mut finder = SpliceFinder::new(&self.program.checker.resolution, -1);
        visit(&mut finder);
        let splices = finder.found;
        if splices.is_empty() {
            return Ok(());
        }
        let frame = self.program.home(frame);
        self.program.compile(self.program.frame(frame).owner, false)?;
        for (splice, phase) in splices {
            match self.program.expansions.get(&(frame, splice.id)) {
                Some(code) => drop(code.clone()?),
                // An earlier splice needs this one, as can happen among recursive modules.
                None => {
                    let code = self.evaluate_splice(machine, &splice, Context { frame, phase })?;
                    self.program.expansions.insert((frame, splice.id), Ok(code));
                }
            }
        }
        Ok(())
    }
}
