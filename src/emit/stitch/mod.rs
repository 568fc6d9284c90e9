//! The walk over run-time text, which turns each staged part of it into an edit.

mod derived;
mod erasure;
mod items;
mod rigid;
mod splices;
mod templates;
mod usage;

pub use templates::Copy;
pub use usage::Usage;

use super::closures::Sealing;
use super::edits::Rank;
use super::print::Context;
use super::site::{Enclosing, EnclosingScope, Site};
use super::{Emitter, Style, stand_ins, suspension};
use crate::diagnostic::Diagnostic;
use crate::eval::instance::{Entity, FrameId, Place, Reach};
use crate::syntax::Scan;
use crate::syntax::ast::*;
use crate::syntax::visit::{Namespace, Visit, walk};
use crate::types::Environment;
use crate::types::resolution::Staging;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub fn implementation(emitter: &mut Emitter) -> Result<(), Diagnostic> {
    let (unit, keep_going) = (emitter.unit, emitter.style == Style::ForEditor);
    let program = &mut *emitter.program;
    let (Some(checked), Some(scope)) = (program.checker.implementation(unit)?, program.unit_scope(unit)?) else {
        return Ok(());
    };
    if !keep_going {
        program.check_errors()?;
    }
    match program.compile(unit, keep_going) {
        Err(error) if keep_going => emitter.errors.push(error),
        outcome => outcome?,
    }
    let interface = emitter.program.checker.interface(unit).ok().flatten();
    let mut stitcher =
        Stitcher::new(emitter, scope.place.clone(), scope.place.frame, checked.initial_environment.clone());
    stitcher.at.exported = interface.map(|interface| stitcher.names_in(&interface.signature));
    stitcher.structure(&checked.structure);
    stitcher.finish();
    Ok(())
}

pub fn interface(emitter: &mut Emitter) -> Result<(), Diagnostic> {
    let (unit, program) = (emitter.unit, &mut *emitter.program);
    let Some(checked) = program.checker.interface(unit)? else { return Ok(()) };
    let place = Rc::new(Place {
        unit,
        functor: None,
        frame: program.unit_frame(unit),
        chain: None,
        phase: 0,
        title: Default::default(),
    });
    let module = Entity::Path(program.checker.unit_ident(unit).into());
    let declared = program.checker.signature_items(&checked.signature);
    let mut stitcher = Stitcher::new(emitter, place.clone(), place.frame, checked.initial_environment.clone());
    stitcher.is_interface = true;
    checked.items.iter().for_each(|item| stitcher.signature_item(item));
    stitcher.finish();
    let sealing =
        Sealing { site: stitcher.site(&checked.final_environment), module, nesting: Vec::new(), is_direct: true };
    let end = checked.file.text.len();
    let added = emitter.seal_items(&sealing, &checked.items, &declared, Span::new(checked.file.id, 0, 0), 0)?;
    if !added.is_empty() {
        // The stop comment keeps the closures out of the documentation.
        emitter.texts[0].edits.insert(end as u32, Rank::Insertion, format!("\n\n(**/**)\n\n{added}"));
    }
    Ok(())
}

/// Where the walk is.
#[derive(Clone)]
struct Position {
    place: Rc<Place>,
    frame: FrameId,
    /// The scope before the current item.
    environment: Environment,
    enclosing: Option<Rc<Enclosing>>,
    /// What the signature of the current structure lists, where that is known.
    exported: Option<Rc<FxHashSet<Name>>>,
    /// In a compile-time module that is kept for its types.
    types_only: bool,
    /// A named type variable here would make something less polymorphic than it is.
    is_generalized: bool,
    in_function: bool,
}

struct Stitcher<'a, 'p> {
    emitter: &'a mut Emitter<'p>,
    text: usize,
    scan: Rc<Scan>,
    is_interface: bool,
    at: Position,
    /// The current item, until the contexts of its expressions are needed.
    item: Option<Rc<StructureItem>>,
    contexts: FxHashMap<NodeId, Context>,
    /// What can be decided only when all of the text has been seen.
    pending: Vec<usage::Pending>,
    /// An item that mentions one of these may need an edit, so it cannot stay unparsed.
    watched: FxHashSet<Name>,
    /// Where the latest declaration of types starts.
    last_type_start: u32,
    /// Those of the splices so far.
    carriers: Vec<super::site::Target>,
}

impl<'a, 'p> Stitcher<'a, 'p> {
    fn new(emitter: &'a mut Emitter<'p>, place: Rc<Place>, frame: FrameId, environment: Environment) -> Self {
        let text = emitter.texts.len() - 1;
        let at = Position {
            place,
            frame,
            environment,
            enclosing: None,
            exported: None,
            types_only: false,
            is_generalized: false,
            in_function: false,
        };
        let scan = emitter.texts[text].scan.clone();
        let watched = ["expr", "Expr", "Maco"].into_iter().map(Name::from).collect();
        let (item, contexts, pending, carriers) = Default::default();
        Stitcher {
            emitter,
            text,
            scan,
            is_interface: false,
            at,
            item,
            contexts,
            pending,
            watched,
            last_type_start: 0,
            carriers,
        }
    }

    fn edits(&mut self) -> &mut super::edits::Edits {
        &mut self.emitter.texts[self.text].edits
    }

    fn resolution(&self) -> &crate::types::resolution::Resolution {
        &self.emitter.program.checker.resolution
    }

    fn site(&self, environment: &Environment) -> Site {
        let (environment, enclosing) = (environment.clone(), self.at.enclosing.clone());
        Site { environment, frame: self.at.frame, text: self.text, carriers: Vec::new(), known: Vec::new(), enclosing }
    }

    fn site_at(&self, node: NodeId) -> Site {
        self.site(self.resolution().environments.get(&node).unwrap_or(&self.at.environment))
    }

    fn report(&mut self, outcome: Result<(), Diagnostic>) {
        self.emitter.errors.extend(outcome.err());
    }

    /// Does `work`, which may change the position, and comes back.
    fn nested(&mut self, work: impl FnOnce(&mut Self)) {
        let outer = self.at.clone();
        work(self);
        self.at = outer;
    }

    fn enter(&mut self, scope: EnclosingScope) {
        self.at.enclosing = Some(Rc::new(Enclosing { scope, frame: self.at.frame, outer: self.at.enclosing.take() }));
    }

    fn structure(&mut self, items: &Structure) {
        self.nested(|this| {
            this.enter(EnclosingScope::Structure(items.clone()));
            this.items(items);
        });
    }

    fn names_in(&mut self, signature: &crate::types::Signature) -> Rc<FxHashSet<Name>> {
        let checker = &mut self.emitter.program.checker;
        let items = checker.signature_items(signature);
        let named = items
            .iter()
            .filter(|item| matches!(item.kind, crate::types::ItemKind::Value(_) | crate::types::ItemKind::Module(..)));
        Rc::new(named.map(|item| checker.store.name(item.ident).clone()).collect())
    }

    fn entity_of(&mut self, module: &Rc<ModuleExpression>) -> Option<Entity> {
        self.emitter.program.module_entity(module, &self.at.place, self.at.frame, Reach::Names).ok()
    }

    fn sealed_module(&mut self, node: &ModuleExpression, inner: &Rc<ModuleExpression>, annotation: &Rc<ModuleType>) {
        let known = self.resolution().module_types.get(&annotation.id).cloned();
        let site = self.site_at(node.id);
        self.nested(|this| {
            let known = known.map(|known| this.emitter.program.checker.scrape(&site.environment, &known));
            this.at.exported = match known {
                Some(crate::types::ModuleType::Signature(signature)) => Some(this.names_in(&signature)),
                _ => None,
            };
            this.module_expression(inner);
        });
        self.module_type(annotation);
        if self.resolution().staged_module_types.contains(&annotation.id) {
            let (place, frame) = (self.at.place.clone(), self.at.frame);
            let (module, is_direct) =
                self.emitter.directly(|this| this.program.module_entity(inner, &place, frame, Reach::Names));
            let outcome = module.and_then(|module| {
                self.emitter.seal(&Sealing { site, module, nesting: Vec::new(), is_direct }, annotation)
            });
            self.report(outcome);
        }
    }

    /// The compiler does not take a value with an annotation for a partial application.
    fn drop_quietly(&mut self, value: &Expression) {
        if suspension::is_code_from_call(self.resolution(), value) {
            self.edits().wrap(value.span, "(", " : _)");
        }
    }

    fn local_let(&mut self, node: &Rc<Expression>, bound: &Bindings, body: &Rc<Expression>) {
        if bound.stage == Stage::RunTime {
            let is_generalized = self.at.is_generalized;
            self.at.is_generalized |=
                bound.bindings.iter().any(|each| matches!(each.value.kind, ExpressionKind::Function(_)));
            self.bindings(bound);
            self.at.is_generalized = is_generalized;
            return self.expression(body);
        }
        let (Some(first), Some(last)) = (bound.bindings.first(), bound.bindings.last()) else { return };
        let span = self.through_in(first.span.to(last.span));
        let site = self.site_at(node.id);
        let locals = self.note_erased(&site.environment, |finder| finder.bindings(bound));
        self.erase_head(span, locals);
        self.nested(|this| {
            this.enter(EnclosingScope::Expression(span.start, site.environment));
            this.expression(body);
        });
    }
}

impl Visit for Stitcher<'_, '_> {
    fn structure_item(&mut self, item: &Rc<StructureItem>) {
        self.items(std::slice::from_ref(item));
    }

    fn signature_item(&mut self, item: &Rc<SignatureItem>) {
        self.declaration(item);
    }

    fn expression(&mut self, node: &Rc<Expression>) {
        let resolution = self.resolution();
        let meant = resolution.elaborations.get(&node.id).unwrap_or(node).clone();
        let is_splice = matches!(resolution.staging.get(&meant.id), Some(Staging::TopLevelSplice));
        if is_splice && !resolution.abstractions.contains_key(&node.id)
            || matches!(node.kind, ExpressionKind::Splice(_))
        {
            return self.splice(node, &meant);
        }
        if let (ExpressionKind::Extension(call), Style::ForEditor) = (&node.kind, self.emitter.style)
            && self.emitter.program.checker.is_call_in_failed_item(call)
        {
            return stand_ins::for_failed_call(&self.scan.clone(), node.span, self.edits());
        }
        if suspension::is_staging_form(self.emitter, node) {
            return self.suspension(node);
        }
        match &node.kind {
            ExpressionKind::Let(bound, body) => self.local_let(node, bound, body),
            ExpressionKind::Open(opened, body) => self.local_open(node, opened, body),
            ExpressionKind::LetModule(binding, body) => self.local_module(node, binding, body),
            ExpressionKind::LetException(constructor, _) => {
                walk::expression(self, node);
                self.silence_local(node, |usage| usage.is_erased_name(&constructor.name.name));
            }
            ExpressionKind::Function(_) | ExpressionKind::Object(_) | ExpressionKind::Pack(_) => self.nested(|this| {
                this.at.in_function = true;
                this.at.is_generalized |= !matches!(node.kind, ExpressionKind::Function(_));
                (this.at.place, this.at.exported) = (this.at.place.anonymous(), None);
                walk::expression(this, node);
            }),
            ExpressionKind::Apply(function, arguments)
                if let Some(value) = suspension::ignored(function, arguments) =>
            {
                self.drop_quietly(value);
                walk::expression(self, node);
            }
            _ => walk::expression(self, node),
        }
    }

    fn bindings(&mut self, bound: &Bindings) {
        bound.bindings.iter().filter_map(suspension::dropped).for_each(|value| self.drop_quietly(value));
        self.definitions(bound);
    }

    fn module_expression(&mut self, node: &Rc<ModuleExpression>) {
        match &node.kind {
            ModuleExpressionKind::Structure(items) => {
                self.emitter.program.scope(node.id, items, &self.at.place);
                self.structure(items);
            }
            ModuleExpressionKind::Constraint(inner, _) if self.at.types_only => {
                let span = node.span;
                let in_header = self.scan.file().text.get(span.start as usize) == Some(&b':');
                match in_header {
                    true => self.edits().replace(Span { end: inner.span.start, ..span }, "= "),
                    false => self.edits().replace(Span { start: inner.span.end, ..span }, ")"),
                };
                self.module_expression(inner);
            }
            ModuleExpressionKind::Constraint(inner, annotation) => self.sealed_module(node, inner, annotation),
            ModuleExpressionKind::Functor(parameter, _) => self.nested(|this| {
                if let FunctorParameter::Named(_, annotation) = parameter {
                    this.module_type(annotation);
                }
                let program = &mut *this.emitter.program;
                let frame = program.body_frame(node, &this.at.place, this.at.frame, None);
                if let Some((body, place)) = program.body(frame) {
                    (this.at.place, this.at.frame, this.at.exported) = (place, frame, None);
                    this.module_expression(&body);
                }
            }),
            ModuleExpressionKind::Apply(..) => self.application(node),
            _ => walk::module_expression(self, node),
        }
    }

    fn core_type(&mut self, node: &Rc<CoreType>) {
        match &node.kind {
            CoreTypeKind::Constructor(name, arguments)
                if let [result] = &arguments[..]
                    && self.emitter.is_code_type(name) =>
            {
                self.edits().insert(node.span.start, Rank::Insertion, "(unit -> ");
                self.edits().replace(name.span, ")");
                self.core_type(result);
            }
            CoreTypeKind::Dependent(..) => self.dependent_type(node),
            _ => walk::core_type(self, node),
        }
    }

    fn reference(&mut self, reference: &Reference, namespace: Namespace) {
        if self.scan.file().slice(reference.span).starts_with(b"~")
            && matches!(first_part(&reference.path), LongName::Shifted(_))
        {
            self.edits().replace(Span { end: reference.span.start + 1, ..reference.span }, "");
        }
        if let Some(path) = self.resolution().references.get(&reference.id).and_then(|found| found.path()).cloned() {
            self.emitter.usage.note_live(&reference.path, &path, namespace.into());
        }
    }
}

fn first_part(name: &LongName) -> &LongName {
    match name {
        LongName::Dot(prefix, _) | LongName::Apply(prefix, _) => first_part(prefix),
        _ => name,
    }
}
