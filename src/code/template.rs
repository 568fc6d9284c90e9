//! A quote, ready to be copied with new binders and with its holes filled.

use super::{Code, Key, binder_key, is_copy_mark, reference_key};
use crate::syntax::ast::*;
use crate::syntax::visit::{Namespace, VisitMut, walk_mut};
use crate::types::resolution::{Resolution, Resolved, Staging, ValueUse};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// In a template, a mark with this bit is the index of a slot.
pub(super) const SLOT_MARK: Mark = 1 << 30;

/// The binders of one quote. An evaluation takes a run of new marks, and each binder has its offset in that run.
#[derive(Clone, Debug, Default)]
pub struct QuoteBinders {
    offsets: FxHashMap<Key, u32>,
    pub mark_count: u32,
}

#[derive(Debug)]
pub struct Template {
    tree: Rc<Expression>,
    size: u64,
    /// Which of the given runs of marks, and the offset in it.
    slots: Vec<(usize, u32)>,
}

pub struct Prepared {
    pub template: Template,
    pub binders: QuoteBinders,
    /// In source order: each splice, use of a `let$` variable, and `let macro`.
    pub holes: Vec<Rc<Expression>>,
    /// The quotes whose runs of marks `Template::fill` takes, by depth; this quote is the deepest.
    pub runs: Vec<usize>,
    /// For each node with a hole directly below it, the node as it was written.
    pub originals: Vec<Rc<Expression>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Quote,
    /// A pattern of `match$`, whose splices stay in the tree.
    Pattern,
}

/// `enclosing` are the quotes around this one, outermost first. Other names get the mark `frame`.
pub fn prepare(
    resolution: &Resolution,
    body: &Rc<Expression>,
    form: Form,
    enclosing: &[&QuoteBinders],
    frame: Mark,
) -> Prepared {
    let mut cutter = Cutter {
        resolution,
        form,
        depth: 1,
        size: 0,
        holes: Vec::new(),
        originals: Vec::new(),
        has_hole: false,
        offsets_by_mark: FxHashMap::default(),
        binders: QuoteBinders::default(),
    };
    let mut tree = body.clone();
    cutter.expression(&mut tree);
    let Cutter { size, holes, originals, binders, .. } = cutter;
    let quotes: Vec<_> = enclosing.iter().copied().chain([&binders]).collect();
    let mut marker = Marker { resolution, quotes: &quotes, frame, slots: Vec::new(), runs: Vec::new() };
    marker.expression(&mut tree);
    let Marker { slots, runs, .. } = marker;
    Prepared { template: Template { tree, size, slots }, binders, holes, runs, originals }
}

/// The body of `[%box e]`.
pub fn box_body<'a>(resolution: &Resolution, node: &'a Expression) -> Option<&'a Rc<Expression>> {
    let ExpressionKind::Extension(extension) = &node.kind else { return None };
    let (Some(Staging::Box), Payload::Structure(items)) = (resolution.staging.get(&node.id), &extension.payload) else {
        return None;
    };
    match &items.first()?.kind {
        StructureItemKind::Expression(body, _) => Some(body),
        _ => None,
    }
}

pub fn is_code_variable(resolution: &Resolution, reference: &Reference) -> bool {
    matches!(resolution.references.get(&reference.id), Some(Resolved::Value { kind: ValueUse::Code, .. }))
}

fn is_hole(node: &Expression) -> bool {
    node.id == NodeId::NONE && matches!(node.kind, ExpressionKind::Unreachable)
}

/// Takes the holes out, and finds the binders.
struct Cutter<'a> {
    resolution: &'a Resolution,
    form: Form,
    depth: u32,
    size: u64,
    holes: Vec<Rc<Expression>>,
    originals: Vec<Rc<Expression>>,
    has_hole: bool,
    offsets_by_mark: FxHashMap<Mark, u32>,
    binders: QuoteBinders,
}

impl Cutter<'_> {
    fn belongs_to_earlier_stage(&self, node: &Expression) -> bool {
        match &node.kind {
            ExpressionKind::Splice(_) => self.form == Form::Quote,
            ExpressionKind::Variable(name) | ExpressionKind::Supply(name, _) => is_code_variable(self.resolution, name),
            ExpressionKind::Let(bindings, _) => bindings.stage != Stage::RunTime,
            _ => false,
        }
    }

    /// Gives an opened structure a binder, which can carry a mark.
    fn name_opened_module(&self, node: &mut Rc<Expression>) {
        let ExpressionKind::Open(opened, body) = &node.kind else { return };
        let module = &opened.module;
        if matches!(module.kind, ModuleExpressionKind::Path(_)) || !self.resolution.binders.contains_key(&module.id) {
            return;
        }
        let binding = ModuleBinding {
            span: opened.span,
            name: Binder::new(module.id, module.span, "Opened".into()),
            shifted: false,
            value: module.clone(),
            attributes: Vec::new(),
        };
        Rc::make_mut(node).kind = ExpressionKind::LetModule(Rc::new(binding), body.clone());
    }
}

impl VisitMut for Cutter<'_> {
    fn expression(&mut self, node: &mut Rc<Expression>) {
        if let Some(elaborated) = self.resolution.elaborations.get(&node.id) {
            *node = elaborated.clone();
        }
        if self.depth == 1 && self.belongs_to_earlier_stage(node) {
            let attributes = node.attributes.clone();
            let hole = Expression { id: NodeId::NONE, span: node.span, kind: ExpressionKind::Unreachable, attributes };
            self.holes.push(std::mem::replace(node, Rc::new(hole)));
            self.has_hole = true;
            return;
        }
        self.size += 1;
        if self.depth == 1 && matches!(node.kind, ExpressionKind::Splice(_)) {
            return;
        }
        self.name_opened_module(node);
        let (depth, had_hole, original) = (self.depth, std::mem::take(&mut self.has_hole), node.clone());
        match &node.kind {
            ExpressionKind::Quote(_) => self.depth += 1,
            ExpressionKind::Extension(_) if box_body(self.resolution, node).is_some() => self.depth += 1,
            ExpressionKind::Supply(name, _) if !is_code_variable(self.resolution, name) => self.depth += 1,
            ExpressionKind::Splice(_) => self.depth -= 1,
            _ => {}
        }
        walk_mut::expression(self, node);
        if self.has_hole {
            self.originals.push(original);
        }
        (self.depth, self.has_hole) = (depth, had_hole);
    }

    fn pattern(&mut self, node: &mut Rc<Pattern>) {
        let step = u32::from(matches!(node.kind, PatternKind::Quote(_)));
        self.depth += step;
        walk_mut::pattern(self, node);
        self.depth -= step;
    }

    fn binder(&mut self, binder: &mut Binder, _: Namespace) {
        let Some(key) = binder_key(self.resolution, binder) else { return };
        let offset = *self.offsets_by_mark.entry(key.1).or_insert(self.binders.mark_count);
        self.binders.mark_count = self.offsets_by_mark.len() as u32;
        self.binders.offsets.insert(key, offset);
    }
}

/// Points each name at the slot that will hold its mark.
struct Marker<'a> {
    resolution: &'a Resolution,
    quotes: &'a [&'a QuoteBinders],
    frame: Mark,
    slots: Vec<(usize, u32)>,
    runs: Vec<usize>,
}

impl Marker<'_> {
    fn slot(&mut self, key: Key) -> Option<Mark> {
        let mut quotes = self.quotes.iter().enumerate().rev();
        let (depth, offset) = quotes.find_map(|(depth, quote)| Some((depth, *quote.offsets.get(&key)?)))?;
        let run = self.runs.iter().position(|run| *run == depth).unwrap_or_else(|| {
            self.runs.push(depth);
            self.runs.len() - 1
        });
        if self.slots.last() != Some(&(run, offset)) {
            self.slots.push((run, offset));
        }
        Some(SLOT_MARK | (self.slots.len() as u32 - 1))
    }
}

impl VisitMut for Marker<'_> {
    fn binder(&mut self, binder: &mut Binder, _: Namespace) {
        if let Some(mark) = binder_key(self.resolution, binder).and_then(|key| self.slot(key)) {
            binder.mark = mark;
        }
    }

    fn reference(&mut self, reference: &mut Reference, _: Namespace) {
        match reference_key(self.resolution, reference).and_then(|key| self.slot(key)) {
            Some(mark) => reference.mark = mark,
            None if reference.mark == 0 => reference.mark = self.frame,
            None => {}
        }
    }
}

impl Template {
    pub fn size(&self) -> u64 {
        self.size
    }

    /// `runs` has the first mark of each run that `Prepared::runs` lists.
    pub fn fill(&self, runs: &[Mark], holes: &[Code]) -> Code {
        let size = holes.iter().fold(self.size, |size, hole| size.saturating_add(hole.size));
        let mut tree = self.tree.clone();
        if !holes.is_empty() || !runs.is_empty() {
            Filler { slots: &self.slots, runs, holes: holes.iter() }.expression(&mut tree);
        }
        Code { tree, size }
    }
}

struct Filler<'a> {
    slots: &'a [(usize, u32)],
    runs: &'a [Mark],
    holes: std::slice::Iter<'a, Code>,
}

impl Filler<'_> {
    fn fill(&self, mark: &mut Mark) {
        if is_copy_mark(*mark) && *mark & SLOT_MARK != 0 {
            let (run, offset) = self.slots[(*mark & !SLOT_MARK) as usize];
            *mark = self.runs[run] + offset;
        }
    }
}

impl VisitMut for Filler<'_> {
    fn expression(&mut self, node: &mut Rc<Expression>) {
        if !is_hole(node) {
            return walk_mut::expression(self, node);
        }
        let Some(code) = self.holes.next() else { return };
        let hole = std::mem::replace(node, code.tree.clone());
        if !hole.attributes.is_empty() {
            Rc::make_mut(node).attributes.extend(hole.attributes.iter().cloned());
        }
    }

    fn binder(&mut self, binder: &mut Binder, _: Namespace) {
        self.fill(&mut binder.mark);
    }

    fn reference(&mut self, reference: &mut Reference, _: Namespace) {
        self.fill(&mut reference.mark);
    }
}
