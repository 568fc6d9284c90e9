//! Path closures in signatures. A signature that lists a macro must let its closure through, and what that holds
//! depends on the module that is sealed.

use crate::diagnostic::Diagnostic;
use crate::emit::Emitter;
use crate::emit::edits::{Rank, column_and_indentation};
use crate::emit::print::{self, Context, Layout};
use crate::emit::site::{Site, Target};
use crate::emit::written::{Nesting, Precision, Writer};
use crate::eval::instance::{Entity, FrameId, Reach};
use crate::syntax::ast::{self, ModuleTypeKind, SignatureItemKind, Span};
use crate::types::{Environment, FunctorParameter, ModuleType, Namespace, SignatureItem};
use std::cell::Cell;
use std::rc::Rc;

/// One signature that is being matched against a module.
#[derive(Clone)]
pub struct Sealing {
    pub site: Site,
    pub module: Entity,
    pub nesting: Vec<Nesting>,
    /// No other signature lies between this one and the module's definition.
    pub is_direct: bool,
}

impl Emitter<'_> {
    /// Whether a module type is that of a template.
    pub fn is_template_type(&mut self, environment: &Environment, known: &ModuleType) -> bool {
        let checker = &mut self.program.checker;
        let ModuleType::Functor(functor) = checker.scrape_alias(environment, known) else { return false };
        matches!(&functor.parameter, FunctorParameter::Named(_, parameter) if checker.has_macros(environment, parameter))
            || matches!(functor.result, ModuleType::Functor(_)) && self.is_template_type(environment, &functor.result)
    }

    /// The parameter and the body of a functor, as it is written.
    pub fn functor_body(&mut self, functor: &Entity) -> Option<(Option<Entity>, Entity)> {
        let (node, place, frame) = self.program.module_node(functor)?;
        let ast::ModuleExpressionKind::Functor(parameter, _) = &node.kind else { return None };
        let frame = self.program.body_frame(&node, &place, frame, None);
        let (body, place) = self.program.body(frame)?;
        let parameter = match parameter {
            ast::FunctorParameter::Named(name, _) => self.program.checker.resolution.binders.get(&name.id).copied(),
            ast::FunctorParameter::Unit => None,
        };
        let body = self.program.module_entity(&body, &place, frame, Reach::Names).ok()?;
        Some((parameter.map(|ident| Entity::Defined(frame, ident)), body))
    }

    /// Gives what `work` does, and whether it looked through no signature.
    pub fn directly<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        let before = self.program.signatures_crossed;
        let result = work(self);
        (result, self.program.signatures_crossed == before)
    }

    pub fn seal(&mut self, sealing: &Sealing, written: &Rc<ast::ModuleType>) -> Result<(), Diagnostic> {
        let resolution = &self.program.checker.resolution;
        let known =
            resolution.module_types.get(&written.id).filter(|_| resolution.staged_module_types.contains(&written.id));
        let Some(known) = known.cloned() else { return Ok(()) };
        let mut sealing = sealing.clone();
        match (&written.kind, &known) {
            (ModuleTypeKind::Signature(items), ModuleType::Signature(signature)) => {
                sealing.site.environment =
                    resolution.environments.get(&written.id).unwrap_or(&sealing.site.environment).clone();
                let declared = self.program.checker.signature_items(signature);
                let scan = self.texts[sealing.site.text].scan.clone();
                let first = scan.tokens().partition_point(|token| token.start < written.span.start);
                let end = scan.tokens()[first].partner().map_or(written.span.end, |last| scan.tokens()[last].start);
                let indentation = column_and_indentation(scan.file(), written.span.start).1;
                let added = self.seal_items(&sealing, items, &declared, written.span, indentation + 2)?;
                if !added.is_empty() {
                    self.texts[sealing.site.text].edits.insert(
                        end,
                        Rank::Insertion,
                        format!("\n{added}{:indentation$}", ""),
                    );
                }
                Ok(())
            }
            (ModuleTypeKind::With(inner, _), _) if matches!(inner.kind, ModuleTypeKind::Signature(_)) => {
                self.seal(&sealing, inner)
            }
            (ModuleTypeKind::Functor(parameter, result), _) => {
                let (body, is_direct) = self.directly(|this| this.functor_body(&sealing.module));
                let Some((argument, module)) = body else { return Ok(()) };
                if let (ast::FunctorParameter::Named(name, _), Some(argument)) = (parameter, argument) {
                    sealing.nesting.push(Nesting::Parameter(name.name.clone(), argument));
                }
                self.seal(&Sealing { module, is_direct: is_direct && sealing.is_direct, ..sealing }, result)
            }
            (ModuleTypeKind::Alias(_), _) => Ok(()),
            // The type of another module would ask for that module's closures.
            (ModuleTypeKind::TypeOf(other), _) if self.is_other_module(&sealing, other) => {
                let scope = (&sealing.site.environment, sealing.site.frame);
                let whole = self.sealed_module_type(&sealing, &known, scope, true).0;
                self.write_out(&sealing, written.span, whole)
            }
            _ => self.seal_named(&sealing, written.span, &known, true),
        }
    }

    /// Seals the modules among `items`, and gives the lines to add after them.
    pub fn seal_items(
        &mut self,
        sealing: &Sealing,
        items: &ast::Signature,
        declared: &[SignatureItem],
        span: Span,
        indentation: usize,
    ) -> Result<String, Diagnostic> {
        for item in items {
            let modules = match &item.kind {
                SignatureItemKind::Module(module) => std::slice::from_ref(module),
                SignatureItemKind::RecursiveModules(group) => group,
                SignatureItemKind::Include(included, _) => {
                    let resolution = &self.program.checker.resolution;
                    if let Some(known) = resolution.module_types.get(&included.id).cloned()
                        && resolution.staged_module_types.contains(&included.id)
                    {
                        self.seal_named(&self.before(sealing, item, declared), included.span, &known, false)?;
                    }
                    continue;
                }
                _ => continue,
            };
            for module in modules {
                if !self.program.checker.resolution.staged_module_types.contains(&module.annotation.id)
                    || module.shifted
                {
                    continue;
                }
                let (entity, is_direct) = self.directly(|this| {
                    this.program.member(sealing.module.clone(), Namespace::Module, &module.name.name, Reach::Names)
                });
                let entity = entity?;
                if !self.is_template(&entity) {
                    let inner = self.before(sealing, item, declared);
                    self.seal(
                        &Sealing { module: entity, is_direct: is_direct && inner.is_direct, ..inner },
                        &module.annotation,
                    )?;
                }
            }
        }
        let added = self.closure_declarations(sealing, &sealing.site.environment, declared);
        let layout = Layout { column: indentation, indentation, ..Layout::default() };
        let line =
            |item: &Rc<ast::SignatureItem>| format!("{:indentation$}{}\n", "", print::signature_item(item, &layout));
        Ok(added.map_err(|target| self.unnameable(&target, span))?.iter().map(line).collect())
    }

    /// The sealing as it stands before one of the signature's items.
    fn before(&self, sealing: &Sealing, item: &ast::SignatureItem, declared: &[SignatureItem]) -> Sealing {
        let mut sealing = sealing.clone();
        if let Some(environment) = self.program.checker.resolution.environments.get(&item.id) {
            let earlier = declared.iter().filter(|each| environment.is_bound(each.ident)).cloned().collect();
            sealing.nesting.push(Nesting::Items(earlier, sealing.module.clone()));
            sealing.site.environment = environment.clone();
        }
        sealing
    }

    fn is_other_module(&mut self, sealing: &Sealing, module: &ast::ModuleExpression) -> bool {
        let (ast::ModuleExpressionKind::Path(name), site) = (&module.kind, &sealing.site) else { return false };
        let target = Target::of_reference(self.program, &site.environment, site.frame, Namespace::Module, name);
        let other = target.and_then(|target| self.entity(&target));
        // A module that the signature itself declares has no definition to compare.
        let is_defined =
            |other: &Entity| !matches!(other, Entity::Path(path) if !self.program.checker.store.is_unit(path.head()));
        other.is_some_and(|other| other != sealing.module && is_defined(&other))
    }

    fn write_out(
        &mut self,
        sealing: &Sealing,
        span: Span,
        whole: Option<Rc<ast::ModuleType>>,
    ) -> Result<(), Diagnostic> {
        let mut whole = whole.ok_or_else(|| {
            Diagnostic::error(span, "The macros of this module type cannot be exported by its name")
                .hint("Write the signature out here, between sig and end.")
        })?;
        Rc::make_mut(&mut whole).attributes.push(crate::emit::written::silence());
        let text = &mut self.texts[sealing.site.text];
        let indentation = column_and_indentation(text.scan.file(), span.start).1;
        let layout = Layout { column: indentation, indentation, ..Layout::default() };
        text.edits.replace(span, print::module_type(&whole, Context::ANY, &layout));
        Ok(())
    }

    /// Extends a module type that is no `sig`. Closures inside it can be added only by writing it out.
    fn seal_named(
        &mut self,
        sealing: &Sealing,
        span: Span,
        known: &ModuleType,
        at_top: bool,
    ) -> Result<(), Diagnostic> {
        let environment = &sealing.site.environment;
        let indentation = column_and_indentation(self.texts[sealing.site.text].scan.file(), span.start).1;
        let (whole, nested) = self.sealed_module_type(sealing, known, (environment, sealing.site.frame), at_top);
        if nested > 0 {
            self.write_out(sealing, span, whole)?;
        } else if at_top && let ModuleType::Signature(signature) = self.program.checker.scrape(environment, known) {
            let declared = self.program.checker.signature_items(&signature);
            let added = self.seal_items(sealing, &Vec::new(), &declared, span, indentation + 2)?;
            if !added.is_empty() {
                let edits = &mut self.texts[sealing.site.text].edits;
                edits.wrap(
                    span,
                    format!("sig\n{:indentation$}  include ", ""),
                    format!("\n{added}{:indentation$}end", ""),
                );
            }
        }
        Ok(())
    }

    /// A module type written out with its closures, and how many of those are in its submodules or results.
    pub fn sealed_module_type(
        &mut self,
        sealing: &Sealing,
        known: &ModuleType,
        scope: (&Environment, FrameId),
        at_top: bool,
    ) -> (Option<Rc<ast::ModuleType>>, usize) {
        let (site, nested) = (&sealing.site, Cell::new(0));
        let finish = |emitter: &mut Emitter,
                      environment: &Environment,
                      items: &[SignatureItem],
                      module: &Entity,
                      inner: Vec<Nesting>| {
            let is_top = inner.is_empty() && *module == sealing.module;
            if is_top && !at_top {
                return Some(Vec::new());
            }
            let nesting = [sealing.nesting.clone(), inner].concat();
            let inner = Sealing { site: site.clone(), module: module.clone(), nesting, is_direct: false };
            let added = emitter.closure_declarations(&inner, environment, items).ok();
            nested.set(nested.get() + if is_top { 0 } else { added.as_ref().map_or(1, Vec::len) });
            added
        };
        let mut name_of =
            |emitter: &mut Emitter, target: &Target| Some(emitter.spell_or_alias(site, target, &|_, _, _| false)?.name);
        let mut writer = Writer::new(self, scope, Precision::Exact, &mut name_of);
        let written = writer.module_type(known, Some(&sealing.module), &finish);
        (written, nested.get())
    }
}
