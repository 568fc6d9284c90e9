//! Fresh copies of the generic parts of types.

use super::expand::Ancestry;
use super::*;
use crate::syntax::source::Name;
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub struct ConstructorInstance {
    pub arguments: Vec<Type>,
    pub result: Type,
    pub existentials: Vec<Type>,
}

#[derive(Clone, Debug)]
pub struct LabelInstance {
    /// What stands for the variables of a polymorphic field.
    pub variables: Vec<Type>,
    pub field_type: Type,
    pub result: Type,
}

/// One instance, in which shared nodes stay shared.
#[derive(Default)]
pub struct Copier {
    pub(super) copies: TypeMap,
    /// The copy of the variant that each row variable ends.
    variants: TypeMap,
    partial: Option<Partial>,
    pub keep_names: bool,
    /// The abbreviations whose expansion this copy is part of.
    pub(super) ancestry: Option<Rc<Ancestry>>,
}

/// Replaces what is not generic by variables, instead of sharing it.
struct Partial {
    keep_levels: bool,
    with_universals: TypeSet,
}

impl Copier {
    pub fn copy(&mut self, checker: &mut Checker, ty: Type) -> Type {
        let store = &mut checker.store;
        let ty = store.repr(ty);
        let level = store.level(ty);
        if level != GENERIC_LEVEL && self.partial.is_none() {
            return ty;
        }
        if let Some(copy) = self.copies.get(&ty) {
            return *copy;
        }
        if let Some(partial) = &self.partial
            && level != GENERIC_LEVEL
            && !partial.with_universals.contains(&ty)
        {
            return checker.new_variable_at(if partial.keep_levels { level } else { checker.levels.current });
        }
        if !store.budget.allows_copy(self.copies.len()) {
            return checker.new_variable();
        }
        let kind = store.kind(ty).clone();
        if let (Some(ancestry), TypeKind::Constructor(path, _)) = (&self.ancestry, &kind)
            && let Some(ancestor) = ancestry.find(path)
        {
            return ancestor;
        }
        let copy = store.make_scoped(checker.levels.current, store.scope(ty));
        self.copies.insert(ty, copy);
        let kind = match kind {
            TypeKind::Variable(_) if self.keep_names => kind,
            TypeKind::Variant(row) => {
                let row = store.row(&row);
                self.copy_variant(checker, ty, row, copy)
            }
            TypeKind::Object(fields, _) if self.partial.is_some() => TypeKind::Object(self.copy(checker, fields), None),
            kind => checker.map_kind(kind, |checker, child| self.copy(checker, child)),
        };
        if let (Some(ancestry), TypeKind::Constructor(..)) = (&self.ancestry, &kind) {
            checker.store.expansions.inherit(copy, ancestry.clone());
        }
        checker.store.replace_kind(copy, kind);
        copy
    }

    fn copy_variant(&mut self, checker: &mut Checker, original: Type, mut row: Row, copy: Type) -> TypeKind {
        if let Some(variant) = self.variants.get(&row.more) {
            return TypeKind::Link(*variant);
        }
        let end = row.more;
        let shared = !checker.store.is_generic(end) && self.partial.is_none();
        let mut more = match (self.copies.get(&end), checker.store.kind(end).clone()) {
            (Some(more), _) => *more,
            (None, TypeKind::Variable(_) | TypeKind::Universal(_)) if shared => end,
            (None, kind @ (TypeKind::Variable(_) | TypeKind::Universal(_))) => checker.new_type(kind),
            _ => self.copy(checker, end),
        };
        if let (None, TypeKind::Constructor(path, _)) = (&row.fixed, checker.store.kind(more)) {
            row.fixed = Some(Fixed::Reified(path.clone()));
        }
        if self
            .partial
            .as_ref()
            .is_some_and(|partial| !partial.keep_levels && !partial.with_universals.contains(&original))
            && row.closed
            && row.fixed.is_none()
            && !row.is_static()
        {
            more = checker.new_variable();
            row.fields.retain(|(_, field)| !matches!(field, RowField::Either { .. }));
            (row.closed, row.name) = (false, None);
        }
        self.copies.insert(end, more);
        self.variants.insert(end, copy);
        TypeKind::Variant(Rc::new(
            checker.copy_row(&row, true, shared, more, |checker, child| self.copy(checker, child)),
        ))
    }

    pub fn copy_all(&mut self, checker: &mut Checker, types: &[Type]) -> Vec<Type> {
        types.iter().map(|ty| self.copy(checker, *ty)).collect()
    }
}

/// Opens a `Poly`: copies what leads to its variables, and takes an ordinary instance of the rest.
struct Opener<'a> {
    ordinary: &'a mut Copier,
    with_universals: TypeSet,
    copies: TypeMap,
    fixed: bool,
}

impl Opener<'_> {
    fn copy(&mut self, checker: &mut Checker, ty: Type, may_share: bool) -> Type {
        let store = &mut checker.store;
        let ty = store.repr(ty);
        if store.is_variable(ty) || (may_share && !self.with_universals.contains(&ty)) {
            return self.ordinary.copy(checker, ty);
        }
        if let Some(copy) = self.copies.get(&ty) {
            return *copy;
        }
        let copy = store.make_scoped(checker.levels.current, store.scope(ty));
        self.copies.insert(ty, copy);
        let kind = match store.kind(ty).clone() {
            TypeKind::Variant(row) => {
                let row = store.row(&row);
                let linked = store.is_variable(row.more) && !store.is_generic(row.more);
                let fixed = self.fixed && (store.is_variable(row.more) || store.is_universal(row.more));
                let more = self.copy(checker, row.more, false);
                TypeKind::Variant(Rc::new(
                    checker.copy_row(&row, fixed, linked, more, |checker, child| self.copy(checker, child, true)),
                ))
            }
            TypeKind::Field(name, kind, method, rest) => {
                TypeKind::Field(name, kind, self.copy(checker, method, true), self.copy(checker, rest, false))
            }
            kind => checker.map_kind(kind, |checker, child| self.copy(checker, child, true)),
        };
        checker.store.replace_kind(copy, kind);
        copy
    }
}

/// The nodes below `root` in which some universal variable is free.
fn nodes_with_universals(store: &Store, root: Type) -> TypeSet {
    let nodes = store.reachable(&[root]);
    let mut found = TypeSet::default();
    if !nodes.iter().any(|ty| store.is_universal(*ty)) {
        return found;
    }
    let mut parents: FxHashMap<Type, Vec<Type>> = FxHashMap::default();
    for parent in &nodes {
        for child in store.children(*parent) {
            parents.entry(store.repr(child)).or_default().push(*parent);
        }
    }
    for universal in nodes.iter().filter(|ty| store.is_universal(**ty)) {
        let mut above = TypeSet::default();
        let mut pending = vec![*universal];
        while let Some(ty) = pending.pop() {
            let binds = matches!(store.kind(ty), TypeKind::Poly(_, bound) if bound.iter().any(|own| store.same(*own, *universal)));
            if !binds && above.insert(ty) {
                pending.extend(parents.get(&ty).into_iter().flatten());
            }
        }
        found.extend(above);
    }
    found
}

impl Checker {
    pub fn instance(&mut self, scheme: Type) -> Type {
        Copier::default().copy(self, scheme)
    }

    /// Keeps only the generic structure. The variables for the rest have the level of what they replace if `keep`.
    pub fn instance_partial(&mut self, scheme: Type, keep: bool) -> Type {
        let partial = Partial { keep_levels: keep, with_universals: nodes_with_universals(&self.store, scheme) };
        Copier { partial: Some(partial), ..Copier::default() }.copy(self, scheme)
    }

    pub fn instance_list(&mut self, schemes: &[Type]) -> Vec<Type> {
        Copier::default().copy_all(self, schemes)
    }

    pub fn generic_instance(&mut self, scheme: Type) -> Type {
        self.at_level(GENERIC_LEVEL, |checker| checker.instance(scheme))
    }

    pub fn instance_constructor(&mut self, constructor: &ConstructorDescription) -> ConstructorInstance {
        let mut copier = Copier::default();
        ConstructorInstance {
            result: copier.copy(self, constructor.result),
            arguments: copier.copy_all(self, &constructor.arguments),
            existentials: copier.copy_all(self, &constructor.existentials),
        }
    }

    /// Each existential becomes a new abstract type of that scope.
    pub fn instance_constructor_in_pattern(
        &mut self,
        env: &mut Environment,
        constructor: &ConstructorDescription,
        scope: Level,
    ) -> ConstructorInstance {
        let instance = self.instance_constructor(constructor);
        for (declared, variable) in constructor.existentials.iter().zip(&instance.existentials) {
            let name = self.store.variable_name(*declared).map(|name| format!("${name}"));
            let path = self.declare_existential(env, name, scope);
            let abstract_type = self.new_constructor(path, &[]);
            self.store.link(*variable, abstract_type);
        }
        instance
    }

    /// Declares an abstract type under a name, made from `stem`, that is not yet in scope.
    pub(super) fn declare_existential(&mut self, env: &mut Environment, stem: Option<String>, scope: Level) -> Path {
        let spell = |index: u32| -> Name {
            match &stem {
                Some(stem) if index == 0 => stem.into(),
                Some(stem) => format!("{stem}{index}").into(),
                None => format!("${index}").into(),
            }
        };
        // Names only help the reader, so the search for a free one is kept short.
        let name = (0..20).map(spell).find(|name| !env.binds_type_name(name)).unwrap_or_else(|| spell(20));
        let ident = self.store.scoped_ident(name, scope);
        self.add_type(env, ident, TypeDeclaration::newtype(Site::NONE));
        ident.into()
    }

    /// With `fixed`, rows that end in one of the variables may not change.
    pub fn instance_poly(
        &mut self,
        variables: &[Type],
        body: Type,
        fixed: bool,
        keep_names: bool,
    ) -> (Vec<Type>, Type) {
        self.open_poly(&mut Copier::default(), variables, body, fixed, keep_names)
    }

    fn open_poly(
        &mut self,
        ordinary: &mut Copier,
        universals: &[Type],
        body: Type,
        fixed: bool,
        keep_names: bool,
    ) -> (Vec<Type>, Type) {
        let fresh = |universal: &Type| {
            let name = self.store.variable_name(*universal).filter(|_| keep_names).cloned();
            self.new_named_variable(name)
        };
        let variables: Vec<Type> = universals.iter().map(fresh).collect();
        let copies = universals.iter().map(|ty| self.store.repr(*ty)).zip(variables.iter().copied()).collect();
        let with_universals = nodes_with_universals(&self.store, body);
        (variables, Opener { ordinary, with_universals, copies, fixed }.copy(self, body, true))
    }

    pub fn instance_label(&mut self, label: &LabelDescription, fixed: bool) -> LabelInstance {
        let mut copier = Copier::default();
        let result = copier.copy(self, label.result);
        let (variables, field_type) = match self.store.kind(label.field_type).clone() {
            TypeKind::Poly(body, universals) => self.open_poly(&mut copier, &universals, body, fixed, false),
            _ => (Vec::new(), copier.copy(self, label.field_type)),
        };
        LabelInstance { variables, field_type, result }
    }

    pub fn instance_declaration(&mut self, declaration: &TypeDeclaration) -> TypeDeclaration {
        let mut copier = Copier::default();
        declaration.map_types(&mut |ty| copier.copy(self, ty))
    }

    pub fn instance_class(&mut self, parameters: &[Type], class_type: &ClassType) -> (Vec<Type>, ClassType) {
        let mut copier = Copier::default();
        (copier.copy_all(self, parameters), class_type.map_types(&mut |ty| copier.copy(self, ty)))
    }

    /// Binds the generic ones among `variables` in a `Poly`, and tells whether they all were.
    pub fn polyfy(&mut self, env: &Environment, body: Type, variables: &[Type]) -> (Type, bool) {
        let mut copier = Copier::default();
        let mut universals = Vec::new();
        for variable in variables {
            let variable = self.expand_head(env, *variable);
            if let TypeKind::Variable(name) = self.store.kind(variable)
                && self.store.is_generic(variable)
                && !copier.copies.contains_key(&variable)
            {
                let universal = self.new_type(TypeKind::Universal(name.clone()));
                copier.copies.insert(variable, universal);
                universals.push(universal);
            }
        }
        let body = copier.copy(self, body);
        let complete = universals.len() == variables.len();
        (self.store.make(TypeKind::Poly(body, universals.into()), self.store.level(body)), complete)
    }
}
