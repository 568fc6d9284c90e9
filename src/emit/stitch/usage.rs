//! What the output still uses, and what only erased code did: the compiler must not call the latter unused.

use super::{Position, Stitcher};
use crate::emit::Emitter;
use crate::emit::edits::Rank;
use crate::emit::print::value_name;
use crate::emit::site::{Target, head_namespace, heads};
use crate::emit::spelling::Spelled;
use crate::eval::instance::{Program, binders_of};

use crate::syntax::ast::*;
use crate::syntax::visit::{self, Visit, walk};
use crate::types::resolution::{Resolved, ValueUse};
use crate::types::{Environment, Ident, IdentOrigin, Namespace, Path};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

#[derive(Default)]
pub struct Usage {
    /// How often the output names each identity.
    live: FxHashMap<Ident, u32>,
    /// The opened modules in which the output finds something other than a value.
    opened_for_types: FxHashSet<Path>,
    /// The opened modules in which the output finds anything.
    live_opens: FxHashSet<Path>,
    /// How many `open`s name each module.
    pub opens: FxHashMap<Path, u32>,
    /// The constructors that generated code builds and the fields that it reads, with their types.
    live_members: FxHashSet<(Path, Name)>,
    /// The parts of the names by which erased code reached the program's own definitions.
    erased_names: FxHashSet<Name>,
    /// The modules that erased code used whole.
    erased_modules: FxHashSet<Ident>,
    /// The opened modules in which erased code found something.
    erased_opens: FxHashSet<Path>,
    /// How many pieces of text have been erased.
    pub erasures: u32,
}

/// A run-time variable that erased code quoted.
pub type Local = (Ident, Name);

/// How a use of such variables can be added to an edit.
pub enum Keeper {
    Expression,
    /// The edit stands for `let ... in`.
    Head,
    Item,
}

pub enum Pending {
    /// An item, and what the signature of its structure lists.
    Item(Rc<StructureItem>, Option<Rc<FxHashSet<Name>>>),
    Declaration(Rc<SignatureItem>),
    /// The end of an `open`, and its module.
    Open(u32, Path),
    Locals {
        edit: usize,
        locals: Vec<Local>,
        form: Keeper,
    },
    ShiftedOpen {
        span: Span,
        name: Reference,
        path: Path,
        at: Position,
        is_local: bool,
    },
    ShiftedModule {
        span: Span,
        binding: ModuleBinding,
        at: Position,
        is_local: bool,
    },
    ShiftedDeclaration(Rc<SignatureItem>),
}

fn note_opens(name: &LongName, path: &Path, opens: &mut FxHashSet<Path>) {
    heads(name, path, &mut |head| {
        if let Path::Dot(module, _) = head {
            opens.insert((**module).clone());
        }
    });
}

impl Usage {
    pub fn note_live(&mut self, name: &LongName, path: &Path, namespace: Namespace) {
        *self.live.entry(path.head()).or_default() += 1;
        note_opens(name, path, &mut self.live_opens);
        if head_namespace(name, namespace) != Namespace::Value {
            note_opens(name, path, &mut self.opened_for_types);
        }
    }

    pub fn is_live(&self, ident: Ident) -> bool {
        self.count(ident) > 0
    }

    fn count(&self, ident: Ident) -> u32 {
        self.live.get(&ident).copied().unwrap_or(0)
    }

    pub fn is_opened_for_types(&self, module: &Path) -> bool {
        self.opened_for_types.contains(module)
    }

    /// Which of two `open`s of one module a name came through is not known.
    fn is_open_orphaned(&self, module: &Path) -> bool {
        self.erased_opens.contains(module) && !(self.live_opens.contains(module) && self.opens.get(module) == Some(&1))
    }

    pub fn is_erased_name(&self, name: &Name) -> bool {
        self.erased_names.contains(name)
    }
}

impl Emitter<'_> {
    pub fn note_spelled(&mut self, target: &Target, spelled: &Spelled) {
        if let Some(path) = &spelled.path {
            let member =
                target.member.clone().filter(|_| target.builds == (target.namespace == Namespace::Constructor));
            self.usage.live_members.extend(member.map(|member| (path.clone(), member)));
            self.usage.note_live(&spelled.name, path, target.namespace);
        }
    }
}

pub struct ErasedUses<'a> {
    program: &'a Program,
    usage: &'a mut Usage,
    outside: &'a Environment,
    locals: Vec<Local>,
}

impl Visit for ErasedUses<'_> {
    fn structure_item(&mut self, item: &Rc<StructureItem>) {
        let item = self.program.checker.resolution.structure_items.get(&item.id).unwrap_or(item);
        if let (StructureItemKind::Deferred(_), Some(scan)) = (&item.kind, self.program.checker.scan_of(item.span)) {
            let tokens = &scan.tokens()[scan.tokens().partition_point(|token| token.start < item.span.start)..];
            let words =
                tokens.iter().take_while(|token| token.end <= item.span.end).filter(|token| !token.kind.is_literal());
            self.usage
                .erased_names
                .extend(words.map(|token| String::from_utf8_lossy(&scan.file().text[token.range()]).as_ref().into()));
        }
        walk::structure_item(self, item);
    }

    fn expression(&mut self, node: &Rc<Expression>) {
        walk::expression(self, self.program.checker.resolution.elaborations.get(&node.id).unwrap_or(node));
    }

    fn reference(&mut self, reference: &Reference, namespace: visit::Namespace) {
        let Some(resolved) = self.program.checker.resolution.references.get(&reference.id) else { return };
        let root = resolved.path().map(Path::head);
        if root.is_none_or(|root| {
            self.outside.is_bound(root) && self.program.checker.store.origin(root) == IdentOrigin::Local
        }) {
            let parts = std::iter::successors(Some(&reference.path), |name| {
                if let LongName::Dot(prefix, _) = name { Some(prefix) } else { None }
            });
            self.usage.erased_names.extend(parts.map(|part| part.last().clone()));
            self.usage.erased_modules.extend(root.filter(|_| namespace == visit::Namespace::Module));
        }
        if let Some(path) = resolved.path() {
            note_opens(&reference.path, path, &mut self.usage.erased_opens);
        }
        if let Resolved::Value { path: Path::Ident(ident), kind: ValueUse::Regular } = resolved
            && self.outside.is_bound(*ident)
            && self.program.definition(*ident).is_none()
        {
            self.locals.push((*ident, reference.path.last().clone()));
        }
    }
}

fn attribute(warnings: &str) -> String {
    format!(" [@@ocaml.warning \"{warnings}\"]")
}

impl Stitcher<'_, '_> {
    /// Notes what some text that is not in the output used. Gives the local variables among that.
    pub(super) fn note_erased(&mut self, outside: &Environment, visit: impl FnOnce(&mut ErasedUses)) -> Vec<Local> {
        let usage = &mut self.emitter.usage;
        usage.erasures += 1;
        let mut finder = ErasedUses { program: self.emitter.program, usage, outside, locals: Vec::new() };
        visit(&mut finder);
        finder.locals.sort();
        finder.locals.dedup();
        finder.locals
    }

    /// Turns off the warnings about a local module, exception or `open`.
    pub(super) fn silence_local(&mut self, node: &Expression, was_used: impl FnOnce(&Usage) -> bool) {
        if was_used(&self.emitter.usage) {
            self.edits().wrap(node.span, "((", ") [@ocaml.warning \"-33-38-60-66\"])");
        }
    }

    /// Walks a `let`. Uses of a name in its own definition do not keep it alive.
    pub(super) fn definitions(&mut self, bound: &Bindings) {
        if !bound.recursive {
            return walk::bindings(self, bound);
        }
        let name = |binding: &Binding| {
            if let PatternKind::Variable(name) = &binding.pattern.kind { self.ident_of(name) } else { None }
        };
        let idents: Vec<_> = bound.bindings.iter().filter_map(name).collect();
        let erasures = self.emitter.usage.erasures;
        walk::bindings(self, bound);
        let usage = &mut self.emitter.usage;
        let is_recursive = idents.iter().filter_map(|ident| usage.live.remove(ident)).count() > 0;
        if let Some(first) = bound.bindings.first().filter(|_| !is_recursive && usage.erasures > erasures) {
            self.edits().insert(first.span.end, Rank::Attribute, attribute("-39"));
        }
    }

    pub(super) fn finish(&mut self) {
        let mut rest = Vec::new();
        // Keeping a module for its types may make an earlier one needed.
        while let Some(pending) = self.pending.pop() {
            match pending {
                Pending::ShiftedOpen { span, name, path, at, is_local } => {
                    self.settle_shifted_open(span, &name, &path, at, is_local)
                }
                Pending::ShiftedModule { span, binding, at, is_local } => {
                    self.settle_shifted_module(span, &binding, at, is_local)
                }
                Pending::ShiftedDeclaration(item) => self.settle_shifted_declaration(&item),
                other => rest.push(other),
            }
        }
        // A copy of a template has no warnings at all.
        if self.text > 0 {
            return;
        }
        for pending in rest.into_iter().rev() {
            match pending {
                Pending::Item(item, exported) => self.silence_item(&item, exported.as_deref()),
                Pending::Declaration(item) => self.silence_declaration(&item),
                Pending::Open(end, path) if self.emitter.usage.is_open_orphaned(&path) => self.silence(end, "-33-66"),
                Pending::Locals { edit, locals, form } => self.keep_locals(edit, &locals, &form),
                _ => {}
            }
        }
    }

    fn silence(&mut self, end: u32, warnings: &str) {
        self.edits().insert(end, Rank::Attribute, attribute(warnings));
    }

    fn keep_locals(&mut self, edit: usize, locals: &[Local], form: &Keeper) {
        let usage = &mut self.emitter.usage;
        let dropped = locals.iter().filter(|(ident, _)| usage.live.insert(*ident, 1).is_none());
        let separator = if matches!(form, Keeper::Item) { "\n" } else { " in " };
        let uses: String = dropped.map(|(_, name)| format!("let _ = {}{separator}", value_name(name))).collect();
        if !uses.is_empty() {
            let text = &mut self.edits().0[edit].text;
            *text = match form {
                Keeper::Expression => [b"(", uses.as_bytes(), text, b")"].concat(),
                Keeper::Head | Keeper::Item => [uses.as_bytes(), text].concat(),
            };
        }
    }

    /// Whether only erased code is known to use a value.
    fn is_orphaned(&self, binder: &Binder, exported: Option<&FxHashSet<Name>>) -> bool {
        let usage = &self.emitter.usage;
        let is_mentioned = usage.is_erased_name(&binder.name) || binder.name.starts_with('.') && usage.erasures > 0;
        is_mentioned
            && !exported.is_some_and(|exported| exported.contains(&binder.name))
            && !self.ident_of(binder).is_some_and(|ident| usage.is_live(ident))
    }

    fn silence_item(&mut self, item: &Rc<StructureItem>, exported: Option<&FxHashSet<Name>>) {
        use StructureItemKind::*;
        match &item.kind {
            Let(_) | Deferred(_) | External(_) => {
                let orphans: Vec<_> =
                    binders_of(item).into_iter().filter(|(_, binder)| self.is_orphaned(binder, exported)).collect();
                if orphans.is_empty() {
                    return;
                }
                let is_group = matches!(&item.kind, Deferred(deferred) if deferred.names.len() > 1);
                let parsed =
                    is_group.then(|| self.scan.parse_deferred_structure_item(item, &NodeIds::default()).ok()).flatten();
                let Let(bound) = &parsed.as_ref().unwrap_or(item).kind else {
                    return self.silence(item.span.end, "-32");
                };
                for binding in &bound.bindings {
                    if orphans.iter().any(|(_, binder)| binding.span.contains(binder.span)) {
                        self.silence(binding.span.end, "-32");
                    }
                }
            }
            Types { declarations, .. } => self.silence_types(declarations),
            TypeExtension(extension) => self.silence_constructors(item.span, &extension.constructors),
            Exception(constructor) => self.silence_constructors(item.span, std::slice::from_ref(constructor)),
            Module(binding)
                if self
                    .ident_of(&binding.name)
                    .is_some_and(|ident| self.emitter.usage.erased_modules.contains(&ident)) =>
            {
                self.silence(item.span.end, "-32-34-37-38-60-69");
            }
            Module(binding)
                if self.scan.file().slice(item.span).starts_with(b"module")
                    && self.is_orphaned(&binding.name, exported) =>
            {
                self.silence(item.span.end, "-60");
            }
            ModuleType(declaration) if self.is_orphaned(&declaration.name, exported) => {
                self.silence(item.span.end, "-32-67")
            }
            _ => {}
        }
    }

    fn silence_declaration(&mut self, item: &SignatureItem) {
        use SignatureItemKind::*;
        let is_erased = |binder: &Binder| self.emitter.usage.is_erased_name(&binder.name);
        let has_erased_parameter = |mut written: &crate::syntax::ast::ModuleType| {
            while let ModuleTypeKind::Functor(parameter, result) = &written.kind {
                if matches!(parameter, FunctorParameter::Named(name, _) if is_erased(name)) {
                    return true;
                }
                written = result;
            }
            false
        };
        match &item.kind {
            Module(module) if has_erased_parameter(&module.annotation) => self.silence(item.span.end, "-67"),
            ModuleType(declaration) if declaration.value.as_deref().is_some_and(has_erased_parameter) => {
                self.silence(item.span.end, "-67")
            }
            TypeSubstitutions(declarations) => self.silence_types(declarations),
            _ if self.is_interface => {}
            Value(value) if is_erased(&value.name) => self.silence(item.span.end, "-32"),
            Deferred(deferred) if deferred.names.iter().any(is_erased) => self.silence(item.span.end, "-32"),
            Types { declarations, .. } => self.silence_types(declarations),
            TypeExtension(extension) => self.silence_constructors(item.span, &extension.constructors),
            Exception(constructor) => self.silence_constructors(item.span, std::slice::from_ref(constructor)),
            _ => {}
        }
    }

    fn silence_types(&mut self, declarations: &[TypeDeclaration]) {
        for declaration in declarations {
            let mut members = Vec::new();
            match &declaration.definition {
                TypeDefinition::Record(fields) => {
                    members.extend(fields.iter().map(|field| (&field.name.name, field.mutable)))
                }
                TypeDefinition::Variant(constructors) => {
                    members.extend(constructors.iter().map(|each| (&each.name.name, false)))
                }
                _ => {}
            }
            let is_variant =
                matches!(declaration.definition, TypeDefinition::Variant(_)) && declaration.attributes.is_empty();
            // The comment after the last constructor is that constructor's.
            let end = if is_variant { self.after_doc_comment(declaration.span.end) } else { declaration.span.end };
            let (usage, own) = (&self.emitter.usage, self.ident_of(&declaration.name).map(Path::from));
            let is_live =
                |name: &Name| own.clone().is_some_and(|own| usage.live_members.contains(&(own, name.clone())));
            if members
                .into_iter()
                .any(|(name, is_mutable)| usage.is_erased_name(name) && (is_mutable || !is_live(name)))
            {
                self.silence(end, "-34-37-69");
            } else if self.is_orphaned(&declaration.name, None) {
                self.silence(end, "-34");
            }
        }
    }

    fn silence_constructors(&mut self, span: Span, constructors: &[ExtensionConstructor]) {
        if constructors.iter().any(|each| self.emitter.usage.is_erased_name(&each.name.name)) {
            self.silence(span.end, "-38");
        }
    }
}
