//! What the text of one carrier or splice names outside itself.

use crate::code::template::{box_body, is_code_variable};
use crate::emit::Emitter;
use crate::emit::site::{Target, head_namespace};
use crate::eval::instance::{Entity, FrameId, Source, force_modules, stage_of};
use crate::syntax::ast::*;
use crate::syntax::visit::{self, Visit, walk};
use crate::types::finder::Origin;
use crate::types::resolution::Staging;
use crate::types::{Environment, IdentOrigin, Namespace, Phase, Type, TypeDefinition, TypeKind};
use rustc_hash::FxHashSet;
use std::rc::Rc;

#[derive(Default)]
pub struct Uses {
    /// What its quotes name.
    pub quoted: Vec<Target>,
    /// For a template: the first parts of the names in its run-time text, as they are spelled.
    pub heads: Vec<(Name, Target)>,
    /// The carriers that it calls or applies.
    pub callees: Vec<Target>,
}

impl Emitter<'_> {
    pub fn uses(&mut self, carrier: &Entity) -> Rc<Uses> {
        if let Some(uses) = self.uses.get(carrier) {
            return uses.clone();
        }
        let uses = Rc::new(self.find_uses(carrier).unwrap_or_default());
        self.uses.insert(carrier.clone(), uses.clone());
        uses
    }

    fn find_uses(&mut self, carrier: &Entity) -> Option<Uses> {
        if let Some((module, place, frame)) = self.program.module_node(carrier) {
            force_modules(&mut self.program.checker, &module).ok()?;
            let environments = &self.program.checker.resolution.environments;
            return Some(match &module.kind {
                ModuleExpressionKind::Structure(items) if place.phase < 0 => {
                    let environment = environments.get(&items.first()?.id)?.clone();
                    self.uses_in(&environment, frame, -1, |finder| finder.template(&module))
                }
                ModuleExpressionKind::Functor(..) if place.phase == 0 => {
                    let environment = environments.get(&module.id)?.clone();
                    self.uses_in(&environment, frame, 0, |finder| finder.template(&module))
                }
                _ => return None,
            });
        }
        let Entity::Defined(frame, ident) = carrier else { return None };
        let definition = self.program.definition(*ident)?;
        let Source::Item(item) = &definition.source else { return None };
        let checker = &mut self.program.checker;
        let is_local = matches!(item.kind, StructureItemKind::Let(_)) && stage_of(item) != Stage::RunTime;
        let item = checker.force_item(item.id).ok().or(is_local.then(|| item.clone()))?;
        let StructureItemKind::Let(bound) = &item.kind else { return None };
        let environment = checker.resolution.environments.get(&item.id)?.clone();
        let binds_another = |binding: &&Binding| matches!(&binding.pattern.kind, PatternKind::Variable(name) if name.name != definition.name);
        let own = bound.bindings.iter().filter(|binding| !binds_another(binding));
        Some(self.uses_in(&environment, *frame, -1, |finder| {
            finder.skips_splices = bound.stage == Stage::RunTime;
            own.for_each(|binding| finder.expression(&binding.value));
        }))
    }

    pub fn uses_of_splice(&mut self, environment: &Environment, frame: FrameId, splice: &Rc<Expression>) -> Uses {
        self.uses_in(environment, frame, 0, |finder| finder.expression(splice))
    }

    fn uses_in(
        &mut self,
        environment: &Environment,
        frame: FrameId,
        phase: Phase,
        visit: impl FnOnce(&mut UseFinder),
    ) -> Uses {
        let (uses, seen) = Default::default();
        let mut finder = UseFinder {
            emitter: self,
            environment,
            frame,
            phase,
            is_staged: phase < 0,
            is_carrier: phase < 0,
            is_template: false,
            skips_splices: false,
            builds: false,
            uses,
            seen,
        };
        visit(&mut finder);
        finder.uses
    }

    /// Whether a value's definition can hold quotes that name something of the user's.
    fn may_carry(&mut self, entity: &Entity) -> bool {
        let Entity::Defined(_, ident) = entity else { return false };
        let Some(unit) = self.program.definition(*ident).map(|definition| definition.place.unit) else { return false };
        self.program.checker.finder().unit(unit).origin != Origin::Embedded
            && self.program.implementation_scan(unit).is_some_and(|scan| scan.is_staged())
    }
}

struct UseFinder<'a, 'p> {
    emitter: &'a mut Emitter<'p>,
    /// The scope outside the text.
    environment: &'a Environment,
    frame: FrameId,
    phase: Phase,
    /// Inside a macro or a splice, as opposed to the run-time text of a template.
    is_staged: bool,
    /// The text is that of a macro or template, so what it quotes may be spliced far away.
    is_carrier: bool,
    is_template: bool,
    /// The text is run-time code, whose top-level splices have been expanded where they stand.
    skips_splices: bool,
    builds: bool,
    uses: Uses,
    seen: FxHashSet<(Namespace, Name, bool)>,
}

impl UseFinder<'_, '_> {
    fn template(&mut self, module: &Rc<ModuleExpression>) {
        self.is_carrier = true;
        self.is_template = true;
        match &module.kind {
            ModuleExpressionKind::Functor(_, body) => self.template(body),
            _ => self.module_expression(module),
        }
    }

    fn shifted(&mut self, step: Phase, work: impl FnOnce(&mut Self)) {
        let was_staged = self.is_staged;
        self.phase += step;
        self.is_staged |= step < 0;
        work(self);
        self.phase -= step;
        self.is_staged = was_staged;
    }

    /// Code that is made from a shape may build and match any of the file's types that the shape leads to.
    fn shape(&mut self, ty: Type) {
        let checker = &mut self.emitter.program.checker;
        let (mut waiting, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = waiting.pop() {
            for node in checker.store.reachable(&[ty]) {
                let TypeKind::Constructor(path, _) = checker.store.kind(node).clone() else { continue };
                let is_own = checker.store.origin(path.head()) == IdentOrigin::Local && seen.insert(path.clone());
                let Some(declaration) = is_own.then(|| checker.find_type(self.environment, &path)).flatten() else {
                    continue;
                };
                waiting.extend(declaration.types());
                let (namespace, member) = match &declaration.definition {
                    TypeDefinition::Variant(all) if let Some(first) = all.first() => {
                        (Namespace::Constructor, Some(first.name.clone()))
                    }
                    TypeDefinition::Record(all) if let Some(first) = all.first() => {
                        (Namespace::Label, Some(first.name.clone()))
                    }
                    _ => (Namespace::Type, None),
                };
                let builds = member.is_some() && !declaration.private;
                self.uses.quoted.push(Target {
                    member,
                    builds,
                    ..Target::new(self.environment, self.frame, namespace, path)
                });
            }
        }
    }

    fn head(&mut self, name: &LongName, namespace: Namespace, builds: bool) {
        if let LongName::Dot(prefix, _) = name {
            return self.head(prefix, Namespace::Module, false);
        }
        if let LongName::Apply(functor, argument) = name {
            return [functor, argument].into_iter().for_each(|part| self.head(part, Namespace::Module, false));
        }
        let (namespace, head) = (head_namespace(name, namespace), name.head());
        let checker = &mut self.emitter.program.checker;
        checker.wanted_phase = 0;
        if self.seen.insert((namespace, head.clone(), builds))
            && let Some(path) = checker.resolve_name(self.environment, namespace, &LongName::Simple(head.clone()))
        {
            let is_member = namespace == Namespace::Label
                || namespace == Namespace::Constructor && !checker.store.is_inline_record_path(&path);
            let member = is_member.then(|| head.clone());
            let target = Target { member, builds, ..Target::new(self.environment, self.frame, namespace, path) };
            if !self.emitter.is_in_maco(&target.path) {
                self.uses.heads.push((head.clone(), target));
            }
        }
    }
}

impl Visit for UseFinder<'_, '_> {
    fn structure_item(&mut self, item: &Rc<StructureItem>) {
        let item = self.emitter.program.checker.resolution.structure_items.get(&item.id).unwrap_or(item).clone();
        let is_shifted = matches!(&item.kind, StructureItemKind::Module(binding) if binding.shifted);
        self.shifted(-Phase::from(is_shifted), |this| walk::structure_item(this, &item));
    }

    fn bindings(&mut self, bound: &Bindings) {
        self.shifted(-Phase::from(bound.stage != Stage::RunTime), |this| walk::bindings(this, bound));
    }

    fn expression(&mut self, node: &Rc<Expression>) {
        let resolution = &self.emitter.program.checker.resolution;
        let node = resolution.elaborations.get(&node.id).unwrap_or(node).clone();
        let is_box = box_body(resolution, &node).is_some();
        match &node.kind {
            _ if is_box => self.shifted(1, |this| walk::expression(this, &node)),
            ExpressionKind::Quote(body) => self.shifted(1, |this| this.expression(body)),
            ExpressionKind::Splice(_) if self.skips_splices && self.phase < 0 => {}
            ExpressionKind::Splice(body) => self.shifted(-1, |this| this.expression(body)),
            ExpressionKind::Supply(name, supplied) => {
                let step = Phase::from(!is_code_variable(resolution, name));
                self.reference(name, visit::Namespace::Value);
                self.shifted(step, |this| supplied.iter().for_each(|(_, value)| this.expression(value)));
            }
            ExpressionKind::Open(opened, body)
                if self.is_staged && matches!(opened.module.kind, ModuleExpressionKind::Path(_)) =>
            {
                self.expression(body);
            }
            kind => {
                let built = match kind {
                    ExpressionKind::Construct(name, _) => Some((name, visit::Namespace::Constructor)),
                    ExpressionKind::SetField(_, name, _) => Some((name, visit::Namespace::Field)),
                    ExpressionKind::Record(fields, _) => {
                        fields.first().map(|(name, _)| (name, visit::Namespace::Field))
                    }
                    _ => None,
                };
                if let Some((name, namespace)) = built {
                    self.builds = true;
                    self.reference(name, namespace);
                }
                walk::expression(self, &node);
            }
        }
    }

    fn pattern(&mut self, node: &Rc<Pattern>) {
        match &node.kind {
            PatternKind::Quote(_) => {}
            PatternKind::Open(_, inner) if self.is_staged => self.pattern(inner),
            _ => walk::pattern(self, node),
        }
    }

    fn reference(&mut self, reference: &Reference, namespace: visit::Namespace) {
        let (namespace, builds) = (Namespace::from(namespace), std::mem::take(&mut self.builds));
        // What runs before compile time makes compile-time code, which the output does not hold.
        if self.phase < -1 {
            return;
        }
        let program = &*self.emitter.program;
        if let Some(Staging::Shape(site)) = program.checker.resolution.staging.get(&reference.id)
            && self.is_carrier
            && self.phase >= 0
        {
            return self.shape(site.ty);
        }
        let Some(target) = Target::of_reference(program, self.environment, self.frame, namespace, reference) else {
            return;
        };
        let (store, root) = (&program.checker.store, target.path.head());
        let is_outside = store.origin(root) != IdentOrigin::Local || self.environment.is_bound(root);
        let is_standard = store.origin(root) == IdentOrigin::Predefined
            || store.is_unit(root) && program.checker.is_standard_unit(root);
        let is_inline = target.member.is_some() && store.is_inline_record_path(&target.path);
        // The macros of one `macro rec` are not in scope before it. Those inside a template are walked with it.
        let is_sibling = !self.is_template
            && program.definition(root).is_some_and(|own| self.is_carrier && own.span.contains(reference.span));
        let is_defined = is_outside || is_sibling;
        if namespace == Namespace::Value && self.phase < 0 {
            let target = Target { phase: -1, ..target };
            if is_defined
                && !is_standard
                && self.emitter.entity(&target).is_some_and(|entity| self.emitter.may_carry(&entity))
            {
                self.uses.callees.push(target);
            }
        } else if is_outside && !is_inline && self.phase >= 0 {
            let entity =
                (namespace == Namespace::Module && !is_standard).then(|| self.emitter.entity(&target)).flatten();
            if entity.is_some_and(|entity| self.emitter.is_template(&entity)) {
                self.uses.callees.push(target);
            } else if !self.is_staged {
                self.head(&reference.path, namespace, builds);
            } else if !is_standard {
                self.uses.quoted.push(Target { builds, ..target });
            }
        }
    }

    fn attribute(&mut self, _: &Attribute) {}

    fn extension(&mut self, node: &Extension) {
        walk::payload(self, node);
    }
}
