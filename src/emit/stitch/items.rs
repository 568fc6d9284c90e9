//! The items of structures and signatures: which stay, and what takes the place of those that go.

use super::Stitcher;
use super::usage::Pending;
use crate::emit::closures::closure_name;
use crate::emit::edits::{Rank, column_and_indentation};
use crate::emit::site::{Site, Target};
use crate::eval::instance::{Entity, Source, binders_of, stage_of};
use crate::syntax::ast::*;
use crate::syntax::visit::{Visit, walk};
use crate::syntax::{Token, TokenKind};
use crate::types::{Ident, Namespace};
use rustc_hash::FxHashMap;
use std::rc::Rc;

impl Stitcher<'_, '_> {
    pub(super) fn items(&mut self, items: &[Rc<StructureItem>]) {
        let mut last_definitions: Option<FxHashMap<Name, NodeId>> = None;
        for item in items {
            self.emitter.texts[self.text].position = item.span.start;
            let known = self.resolution().environments.get(&item.id).cloned();
            self.at.environment = known.unwrap_or(self.at.environment.clone());
            let is_value = matches!(
                item.kind,
                StructureItemKind::Let(_) | StructureItemKind::Deferred(_) | StructureItemKind::Expression(..)
            );
            if let StructureItemKind::Types { declarations, .. } = &item.kind {
                self.erase_derive_attributes(item.span, declarations);
            }
            if item.is_derived() {
                if !self.at.types_only {
                    self.derived_definition(item);
                }
            } else if is_value && self.at.types_only {
                self.erase_item(item.span, String::new());
            } else if stage_of(item) != Stage::RunTime {
                let last = last_definitions.get_or_insert_with(|| self.last_definitions(items));
                self.erase_macros(item, last);
            } else {
                let outer = self.item.replace(item.clone());
                self.definition(item);
                self.item = outer;
                if is_value
                    && self.at.place.chain.as_ref().is_some_and(Vec::is_empty)
                    && self.emitter.has_generators(self.at.place.unit)
                {
                    let last = last_definitions.get_or_insert_with(|| self.last_definitions(items));
                    let closures: String =
                        self.closures_of(item, last).iter().map(|closure| format!("\n\n{closure}\n")).collect();
                    let end = self.after_doc_comment(item.span.end);
                    if !closures.is_empty() {
                        self.edits().insert(end, Rank::Insertion, closures);
                    }
                }
            }
        }
    }

    /// For each value's name, the item that binds it last.
    fn last_definitions(&self, items: &[Rc<StructureItem>]) -> FxHashMap<Name, NodeId> {
        let names = |item: &Rc<StructureItem>| {
            let included = self.resolution().includes.get(&item.id).into_iter().flatten();
            let included = included.map(|member| (member.namespace.into(), member.name.clone()));
            let own = binders_of(item).into_iter().map(|(namespace, binder)| (namespace, binder.name));
            let values = own.chain(included).filter(|(namespace, _)| *namespace == Namespace::Value);
            values.map(|(_, name)| (name, item.id)).collect::<Vec<_>>()
        };
        items.iter().flat_map(names).collect()
    }

    /// The closures of the carriers that an item defines and its structure exports.
    fn closures_of(&mut self, item: &StructureItem, last_definitions: &FxHashMap<Name, NodeId>) -> Vec<String> {
        let site = self.site_at(item.id);
        let (mut closures, mut closed) = (Vec::new(), Vec::new());
        for (_, binder) in binders_of(item) {
            let Some(ident) = self.ident_of(&binder) else { continue };
            if last_definitions.get(&binder.name) == Some(&item.id) && self.is_exported(&binder.name) {
                let carrier = Entity::Defined(self.at.frame, ident);
                let closure = self.closure_module(&site, &carrier, &binder.name, item.span);
                closures.extend(closure.or_else(|| self.hiding_closure(&site, &binder.name)));
                closed.push(ident);
            }
        }
        self.emitter.texts[self.text].closed.extend(closed);
        closures
    }

    /// The closure of an included macro must go when the macro is hidden: it may mention a type that is hidden too.
    fn hiding_closure(&mut self, site: &Site, name: &Name) -> Option<String> {
        let path = self.emitter.program.checker.resolve_name(
            &site.environment,
            Namespace::Value,
            &LongName::Simple(name.clone()),
        )?;
        let definition = self.emitter.program.definition(path.as_ident()?)?;
        let hidden = self.emitter.entity(&Target::new(&site.environment, site.frame, Namespace::Value, path))?;
        let is_macro = matches!(&hidden, Entity::Defined(_, own) if self.emitter.program.definition(*own)?.stage() != Stage::RunTime);
        (matches!(definition.source, Source::Included(_))
            && is_macro
            && self.emitter.closure(&hidden).mentions_own_types)
            .then(|| format!("module {} = struct end [@@ocaml.warning \"-a\"]", closure_name(name)))
    }

    fn erase_macros(&mut self, item: &Rc<StructureItem>, last_definitions: &FxHashMap<Name, NodeId>) {
        let parsed = self.emitter.program.checker.force_item(item.id).unwrap_or(item.clone());
        let locals = self.note_erased(&self.site_at(item.id).environment, |finder| finder.structure_item(&parsed));
        let closures = self.closures_of(item, last_definitions);
        let indentation = column_and_indentation(self.scan.file(), item.span.start).1;
        let edit = self.erase_item(item.span, closures.join(&format!("\n{:indentation$}", "")));
        self.pending.push(Pending::Locals { edit, locals, form: super::usage::Keeper::Item });
    }

    pub(super) fn is_exported(&self, name: &Name) -> bool {
        self.at.exported.as_ref().is_none_or(|exported| exported.contains(name))
    }

    /// The lines between `struct` and `end` in the closure of a carrier.
    pub(super) fn closure_body(&mut self, site: &Site, carrier: &Entity, span: Span) -> String {
        let closure = self.emitter.closure(carrier);
        let callees = self.emitter.uses(carrier).callees.clone();
        let site = Site { carriers: [callees, site.carriers.clone()].concat(), ..site.clone() };
        let indentation = column_and_indentation(self.scan.file(), span.start).1 + 2;
        let needs_repair = self.emitter.needs_repair;
        let items = self.emitter.closure_items(&site, &closure, indentation).unwrap_or_else(|target: Target| {
            let error = self.emitter.unnameable(&target, span);
            self.emitter.errors.push(error);
            Vec::new()
        });
        // Giving a thing another name relies on no equation.
        self.emitter.needs_repair = needs_repair;
        items.iter().map(|item| format!("{:indentation$}{item}\n", "")).collect()
    }

    pub(super) fn closure_module(&mut self, site: &Site, carrier: &Entity, name: &Name, span: Span) -> Option<String> {
        let body = Some(self.closure_body(site, carrier, span)).filter(|body| !body.is_empty())?;
        let indentation = column_and_indentation(self.scan.file(), span.start).1;
        Some(format!("module {} = struct\n{body}{:indentation$}end [@@ocaml.warning \"-a\"]", closure_name(name), ""))
    }

    fn tokens_in(&self, span: Span) -> &[Token] {
        let tokens = self.scan.tokens();
        let rest = &tokens[tokens.partition_point(|token| token.start < span.start)..];
        &rest[..rest.partition_point(|token| token.end <= span.end)]
    }

    /// Whether an item has `ignore` or `let _`, in a file whose functions build code.
    fn may_drop_code(&mut self, span: Span) -> bool {
        let drops = |this: &Self, pair: &[Token]| match &this.scan.file().text[pair[1].range()] {
            b"_" => matches!(pair[0].kind, TokenKind::Let | TokenKind::And),
            word => word == b"ignore",
        };
        self.emitter.has_generators(self.at.place.unit) && self.tokens_in(span).windows(2).any(|pair| drops(self, pair))
    }

    fn mentions_watched(&mut self, span: Span) -> bool {
        let text = &self.scan.file().text;
        let mut names = self
            .tokens_in(span)
            .iter()
            .filter(|token| matches!(token.kind, TokenKind::Lowercase | TokenKind::Uppercase | TokenKind::Shifted));
        names.any(|token| {
            token.kind == TokenKind::Shifted
                || str::from_utf8(&text[token.range()]).is_ok_and(|name| self.watched.contains(name))
        })
    }

    fn definition(&mut self, item: &Rc<StructureItem>) {
        use StructureItemKind::*;
        if matches!(item.kind, Deferred(_) | Let(_) | Expression(..)) && self.may_drop_code(item.span) {
            // An error is left to the compiler.
            let _ = self.emitter.program.checker.force_item(item.id);
        }
        match &item.kind {
            Deferred(_) => {
                let is_needed =
                    self.resolution().structure_items.contains_key(&item.id) || self.mentions_watched(item.span);
                match is_needed.then(|| self.emitter.program.checker.force_item(item.id).ok()).flatten() {
                    Some(parsed) if !matches!(parsed.kind, Deferred(_)) => {
                        self.item = Some(parsed.clone());
                        self.definition(&parsed);
                    }
                    _ => self.pending.push(Pending::Item(item.clone(), self.at.exported.clone())),
                }
                return;
            }
            Module(binding) if self.erases_module(item.span, binding) => return,
            Module(binding) => self.run_time_module(binding),
            RecursiveModules(group) => group.iter().for_each(|binding| self.run_time_module(binding)),
            Open(opened) => self.open_item(item.span, opened),
            Include(module, _) if self.is_maco(module) => _ = self.erase_item(item.span, String::new()),
            Include(module, _) => self.nested(|this| {
                // Later code reaches the closures of included macros, whether or not they are exported.
                this.at.exported = None;
                this.module_expression(module);
            }),
            Let(bound) => self.nested(|this| {
                let is_polymorphic = |binding: &Binding| match &binding.annotation {
                    Some(BindingAnnotation::Type(names, written)) => {
                        !names.is_empty() || matches!(written.kind, CoreTypeKind::Poly(..))
                    }
                    _ => false,
                };
                this.at.is_generalized |= bound.bindings.iter().any(is_polymorphic);
                this.bindings(bound);
            }),
            _ => self.nested(|this| {
                (this.at.is_generalized, this.at.in_function) = (!matches!(item.kind, Expression(..)), true);
                walk::structure_item(this, item);
            }),
        }
        self.pending.push(Pending::Item(item.clone(), self.at.exported.clone()));
    }

    pub(super) fn ident_of(&self, binder: &Binder) -> Option<Ident> {
        self.resolution().binders.get(&binder.id).copied()
    }

    pub(super) fn run_time_module(&mut self, binding: &ModuleBinding) {
        self.nested(|this| {
            (this.at.place, this.at.exported) = (this.at.place.inside(binding), None);
            this.module_expression(&binding.value);
        });
    }

    /// Whether a module has no counterpart at run time, its closure aside.
    pub(super) fn template_of(&mut self, binding: &ModuleBinding) -> Option<Entity> {
        let mut value = &binding.value;
        while let ModuleExpressionKind::Constraint(inner, _) = &value.kind {
            value = inner;
        }
        let known = self.resolution().module_types.get(&value.id)?.clone();
        let environment = self.at.environment.clone();
        let is_alias = matches!(known, crate::types::ModuleType::Alias(_));
        if matches!(value.kind, ModuleExpressionKind::Structure(_))
            || !is_alias && !self.emitter.is_template_type(&environment, &known)
        {
            return None;
        }
        let place = self.at.place.inside(binding);
        let entity = self
            .emitter
            .program
            .module_entity(value, &place, self.at.frame, crate::eval::instance::Reach::Names)
            .ok()?;
        self.emitter.is_template(&entity).then_some(entity)
    }

    /// Erases a module if it exists only at compile time.
    fn erases_module(&mut self, span: Span, binding: &ModuleBinding) -> bool {
        if binding.shifted {
            self.watched.insert(binding.name.name.clone());
            self.pending.push(Pending::ShiftedModule {
                span,
                binding: binding.clone(),
                at: self.at.clone(),
                is_local: false,
            });
        } else if self.is_maco(&binding.value) {
            self.watched.insert(binding.name.name.clone());
            self.erase_item(span, String::new());
        } else if let Some(template) = self.template_of(binding) {
            self.erase_template(span, binding, &template, false);
        } else {
            return false;
        }
        true
    }

    pub(super) fn declaration(&mut self, item: &Rc<SignatureItem>) {
        use SignatureItemKind::*;
        let site = self.site_at(item.id);
        let is_erased = match &item.kind {
            Value(_) if item.is_derived() => return self.derived_declaration(item),
            Types { declarations, .. } => {
                self.erase_derive_attributes(item.span, declarations);
                false
            }
            Value(ValueDeclaration { stage, .. }) | Deferred(super::Deferred { stage, .. }) => *stage != Stage::RunTime,
            Module(module) if module.shifted => {
                self.watched.insert(module.name.name.clone());
                return self.pending.push(Pending::ShiftedDeclaration(item.clone()));
            }
            Module(module) => {
                match (&module.annotation.kind, self.resolution().module_types.get(&module.annotation.id).cloned()) {
                    (ModuleTypeKind::Alias(name), _) if self.names_maco(name) => true,
                    (_, known) => known.is_some_and(|known| self.emitter.is_template_type(&site.environment, &known)),
                }
            }
            Open(opened) => {
                return self.nested(|this| {
                    this.at.environment = site.environment.clone();
                    this.open_item(item.span, opened);
                });
            }
            _ => false,
        };
        let is_needed = is_erased || matches!(item.kind, Deferred(_)) && self.mentions_watched(item.span);
        let item = &is_needed
            .then(|| self.emitter.program.checker.force_signature_item(item.id).ok())
            .flatten()
            .unwrap_or(item.clone());
        if is_erased {
            self.note_erased(&site.environment, |finder| finder.signature_item(item));
            self.erase_item(item.span, String::new());
        } else {
            walk::signature_item(self, item);
            self.pending.push(Pending::Declaration(item.clone()));
        }
    }
}
