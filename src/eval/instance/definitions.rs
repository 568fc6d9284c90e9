//! Which item defines each identity. A structure is indexed when it is first entered.

use super::{FrameId, Program};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::*;
use crate::syntax::visit::{Visit, walk};
use crate::syntax::walks::bound_variables;
use crate::types::finder::UnitId;
use crate::types::{Checker, Ident, Namespace, Phase};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Where a piece of the module language stands in its file.
#[derive(Clone, Debug)]
pub struct Place {
    pub unit: UnitId,
    /// The innermost functor around it.
    pub functor: Option<NodeId>,
    /// The frame to use when no application of that functor is known.
    pub frame: FrameId,
    /// The modules that lead to it from the top of the file, unless it is inside a functor or has no name.
    pub chain: Option<Vec<Name>>,
    /// What OCaml puts between the unit's name and that of an exception defined here, if it qualifies it at all.
    pub title: Option<String>,
    /// The phase of its `let`s, when those of the file are at 0.
    pub phase: Phase,
}

impl Place {
    pub fn inside(&self, binding: &ModuleBinding) -> Rc<Place> {
        let chain = self.chain.clone().map(|chain| [chain, vec![binding.name.name.clone()]].concat());
        let title = self.title.as_ref().map(|title| format!("{title}.{}", binding.name.name));
        Rc::new(Place { chain, title, phase: self.phase - Phase::from(binding.shifted), ..self.clone() })
    }

    pub fn anonymous(&self) -> Rc<Place> {
        Rc::new(Place { chain: None, title: None, ..self.clone() })
    }

    /// The place of a module that is included here.
    pub fn included(&self) -> Rc<Place> {
        Rc::new(Place { title: None, ..self.clone() })
    }
}

#[derive(Debug)]
pub struct Definition {
    pub name: Name,
    pub namespace: Namespace,
    pub place: Rc<Place>,
    /// The item, or for a local definition the expression, that binds it.
    pub span: Span,
    pub source: Source,
}

#[derive(Debug)]
pub enum Source {
    /// A value, type, extension constructor, module type or class.
    Item(Rc<StructureItem>),
    /// The module expression, and its own place.
    Module(Rc<ModuleExpression>, Rc<Place>),
    /// The member of the same name in this module.
    Included(Rc<ModuleExpression>),
    Parameter,
}

impl Definition {
    pub fn stage(&self) -> Stage {
        match &self.source {
            Source::Item(item) => stage_of(item),
            _ => Stage::RunTime,
        }
    }

    /// The phase of a value, when the `let`s of its file are at 0.
    pub fn phase(&self) -> Phase {
        self.place.phase - Phase::from(self.stage() != Stage::RunTime)
    }
}

pub fn stage_of(item: &StructureItem) -> Stage {
    match &item.kind {
        StructureItemKind::Let(Bindings { stage, .. }) | StructureItemKind::Deferred(Deferred { stage, .. }) => *stage,
        _ => Stage::RunTime,
    }
}

#[derive(Debug)]
pub struct Scope {
    pub items: Structure,
    pub place: Rc<Place>,
    pub exports: FxHashMap<(Namespace, Name), Ident>,
}

/// The names that an item binds by itself, without those of `include`.
pub fn binders_of(item: &StructureItem) -> Vec<(Namespace, Binder)> {
    fn all<'a>(namespace: Namespace, binders: impl IntoIterator<Item = &'a Binder>) -> Vec<(Namespace, Binder)> {
        binders.into_iter().map(|binder| (namespace, binder.clone())).collect()
    }
    use StructureItemKind::*;
    match &item.kind {
        Let(bound) => all(Namespace::Value, &bound_variables(bound)),
        Deferred(deferred) => all(Namespace::Value, &deferred.names),
        External(declaration) => all(Namespace::Value, [&declaration.name]),
        Types { declarations, .. } => all(Namespace::Type, declarations.iter().map(|each| &each.name)),
        TypeExtension(extension) => all(Namespace::Constructor, extension.constructors.iter().map(|each| &each.name)),
        Exception(constructor) => all(Namespace::Constructor, [&constructor.name]),
        Module(binding) => all(Namespace::Module, [&binding.name]),
        RecursiveModules(group) => all(Namespace::Module, group.iter().map(|each| &each.name)),
        ModuleType(declaration) => all(Namespace::ModuleType, [&declaration.name]),
        Classes(group) => all(Namespace::Class, group.iter().map(|each| &each.name)),
        ClassTypes(group) => all(Namespace::ClassType, group.iter().map(|each| &each.name)),
        Expression(..) | Open(_) | Include(..) | Attribute(_) | Extension(..) => Vec::new(),
    }
}

/// Checks every item inside a module expression, so that it can be translated whole.
pub fn force_modules(checker: &mut Checker, module: &Rc<ModuleExpression>) -> Result<(), Diagnostic> {
    struct Forcer<'a>(&'a mut Checker, Result<(), Diagnostic>);
    impl Visit for Forcer<'_> {
        fn structure_item(&mut self, item: &Rc<StructureItem>) {
            match self.0.force_item(item.id) {
                Ok(item) => walk::structure_item(self, &item),
                Err(error) => self.1 = self.1.clone().and(Err(error)),
            }
        }

        fn expression(&mut self, _: &Rc<Expression>) {}

        fn attribute(&mut self, _: &Attribute) {}
    }
    let mut forcer = Forcer(checker, Ok(()));
    forcer.module_expression(module);
    forcer.1
}

impl Program {
    pub fn definition(&self, ident: Ident) -> Option<Rc<Definition>> {
        self.definitions.get(&ident).cloned()
    }

    /// The top of a unit's `.ml`, if it has one.
    pub fn unit_scope(&mut self, unit: UnitId) -> Result<Option<Rc<Scope>>, Diagnostic> {
        if let Some(scope) = self.unit_scopes.get(&unit) {
            return Ok(scope.clone());
        }
        let scope = self.checker.implementation(unit)?.map(|checked| {
            let (frame, title) = (self.unit_frame(unit), Some(String::new()));
            let place = Place { unit, functor: None, frame, chain: Some(Vec::new()), title, phase: 0 };
            self.index(&checked.structure, &Rc::new(place))
        });
        self.unit_scopes.insert(unit, scope.clone());
        Ok(scope)
    }

    /// The scope of a `struct`.
    pub fn scope(&mut self, id: NodeId, items: &Structure, place: &Rc<Place>) -> Rc<Scope> {
        if let Some(scope) = self.scopes.get(&id) {
            return scope.clone();
        }
        let scope = self.index(items, place);
        self.scopes.insert(id, scope.clone());
        scope
    }

    fn index(&mut self, items: &Structure, place: &Rc<Place>) -> Rc<Scope> {
        let mut exports = FxHashMap::default();
        for item in items {
            let modules = match &item.kind {
                StructureItemKind::Module(binding) => std::slice::from_ref(binding),
                StructureItemKind::RecursiveModules(group) => group,
                _ => &[],
            };
            for (position, (namespace, binder)) in binders_of(item).into_iter().enumerate() {
                let source = match modules.get(position) {
                    Some(binding) => Source::Module(binding.value.clone(), place.inside(binding)),
                    None => Source::Item(item.clone()),
                };
                if let Some(ident) = self.define(&binder, namespace, place, item.span, source) {
                    exports.insert((namespace, binder.name), ident);
                    if let StructureItemKind::RecursiveModules(group) = &item.kind {
                        self.recursive_modules.insert(ident, group[position].value.clone());
                    }
                }
            }
            match &item.kind {
                StructureItemKind::Include(module, _) => {
                    // A failure shows again when one of the names is needed.
                    let _ = self.checker.force_item(item.id);
                    for member in self.checker.resolution.includes.get(&item.id).cloned().unwrap_or_default() {
                        let (ident, name, namespace) = (member.ident, member.name, member.namespace.into());
                        exports.insert((namespace, name.clone()), ident);
                        let (place, source) = (place.clone(), Source::Included(module.clone()));
                        let definition = Definition { name, namespace, place, span: item.span, source };
                        self.definitions.insert(ident, Rc::new(definition));
                    }
                }
                StructureItemKind::Open(opened) => self.define_opened(&opened.module, place, item.span),
                _ => {}
            }
        }
        Rc::new(Scope { items: items.clone(), place: place.clone(), exports })
    }

    pub(super) fn define_opened(&mut self, module: &Rc<ModuleExpression>, place: &Rc<Place>, span: Span) {
        let source = Source::Module(module.clone(), place.anonymous());
        self.define(
            &Binder::new(module.id, module.span, "_".into()),
            Namespace::Module,
            &place.anonymous(),
            span,
            source,
        );
    }

    pub(super) fn define(
        &mut self,
        binder: &Binder,
        namespace: Namespace,
        place: &Rc<Place>,
        span: Span,
        source: Source,
    ) -> Option<Ident> {
        let ident = *self.checker.resolution.binders.get(&binder.id)?;
        let definition = || Definition { name: binder.name.clone(), namespace, place: place.clone(), span, source };
        self.definitions.entry(ident).or_insert_with(|| Rc::new(definition()));
        Some(ident)
    }

    /// Whether a functor takes macros or static values, in its parameter or in a later one.
    pub fn is_template(&mut self, module: &ModuleExpression) -> bool {
        if let Some(known) = self.templates.get(&module.id) {
            return *known;
        }
        let answer = match &module.kind {
            ModuleExpressionKind::Functor(parameter, body) => {
                self.takes_macros(parameter, module.id) || self.is_template(body)
            }
            ModuleExpressionKind::Constraint(inner, _) => self.is_template(inner),
            _ => false,
        };
        self.templates.insert(module.id, answer);
        answer
    }

    pub fn takes_macros(&mut self, parameter: &FunctorParameter, _functor: NodeId) -> bool {
        let FunctorParameter::Named(_, annotation) = parameter else { return false };
        self.checker.resolution.staged_module_types.contains(&annotation.id)
    }
}
