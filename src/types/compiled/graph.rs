//! Converts identities, paths and type expressions.

use super::{Converter, OCAML_4_13, OCAML_5_4, Value};
use crate::syntax::ast::{ArgumentLabel, Name};
use crate::types::*;
use std::rc::Rc;

impl Converter<'_> {
    pub(super) fn ident(&mut self, value: Value) -> Ident {
        let (tag, _) = self.heap.block(value);
        let name = self.heap.name(self.heap.field(value, 0));
        match (tag, predefined::ident_named(&name)) {
            (2, _) => (self.interface.unit_named)(self.checker, &name),
            (3, Some(known)) => known,
            // Predefined names are stamped apart from the others, so they go by their own address.
            _ => {
                let key = if tag == 3 { value } else { self.heap.field(value, 1) };
                let idents = &mut self.interface.converted.borrow_mut().idents;
                *idents.entry(key).or_insert_with(|| self.checker.store.local_ident(name))
            }
        }
    }

    pub(super) fn path(&mut self, value: Value) -> Path {
        if let Some(known) = self.interface.converted.borrow().paths.get(&value) {
            return known.clone();
        }
        let heap = self.heap;
        let path = self.nested(|this| match heap.block(value) {
            (0, &[ident]) => Some(this.ident(ident).into()),
            // Before OCaml 5.1 an open object is named by a type `#c` beside the class's type `c`.
            (1, &[prefix, name]) => Some(this.path(prefix).dot(heap.name(name).trim_start_matches('#'))),
            (2, &[functor, argument]) => Some(this.path(functor).apply(&this.path(argument))),
            (3, &[owner, constructor]) => Some(match heap.option(constructor) {
                Some(name) => this.path(owner).dot(heap.name(name)),
                None => this.path(owner),
            }),
            _ => None,
        });
        let path = path.unwrap_or_else(|| self.checker.store.local_ident("_").into());
        self.interface.converted.borrow_mut().paths.insert(value, path.clone());
        path
    }

    pub(super) fn types(&mut self, list: Value) -> Vec<Type> {
        self.each(list, Self::type_expression)
    }

    pub(super) fn optional_type(&mut self, option: Value) -> Option<Type> {
        self.heap.option(option).map(|value| self.type_expression(value))
    }

    pub(super) fn type_expression(&mut self, mut value: Value) -> Type {
        for _ in 0..super::DEPTH_LIMIT {
            let (6, &[target]) = self.heap.block(self.heap.field(value, 0)) else { break };
            value = target;
        }
        if let Some(known) = self.interface.converted.borrow().types.get(&value) {
            return *known;
        }
        // The node is registered before its parts, since they may lead back to it.
        let node = self.checker.store.generic_variable();
        self.interface.converted.borrow_mut().types.insert(value, node);
        let kind = self.type_kind(self.heap.field(value, 0));
        if !self.has_endless_spine(node, &kind) {
            self.checker.store.set_kind(node, kind);
        }
        node
    }

    /// A type may recur in its parts, but only a damaged file has one that is its own row or its own body.
    fn has_endless_spine<'k>(&'k self, node: Type, mut kind: &'k TypeKind) -> bool {
        let store = &self.checker.store;
        loop {
            let next = match kind {
                TypeKind::Object(next, _) | TypeKind::Field(.., next) | TypeKind::Poly(next, _) => *next,
                TypeKind::Variant(row) => row.more,
                _ => return false,
            };
            if store.same(next, node) {
                return true;
            }
            kind = store.kind(next);
        }
    }

    fn type_kind(&mut self, description: Value) -> TypeKind {
        let heap = self.heap;
        let optional_name = |option| heap.option(option).map(|name| heap.name(name));
        match heap.block(description) {
            (_, []) => TypeKind::Nil,
            (0, &[name]) => TypeKind::Variable(optional_name(name)),
            (1, &[label, parameter, result, _]) => {
                let (parameter, result) = (self.type_expression(parameter), self.type_expression(result));
                TypeKind::Arrow(self.label(label), parameter, result, Commutation::Known)
            }
            (2, &[elements]) if self.interface.version >= OCAML_5_4 => {
                TypeKind::Tuple(self.each(elements, |this, pair| this.type_expression(heap.field(pair, 1))).into())
            }
            (2, &[elements]) => TypeKind::Tuple(self.types(elements).into()),
            (3, &[path, arguments, _]) => TypeKind::Constructor(self.path(path), self.types(arguments).into()),
            (4, &[fields, name]) => {
                TypeKind::Object(self.type_expression(fields), self.abbreviation(heap.field(name, 0)))
            }
            (5, &[name, kind, method, rest]) => {
                let (method, rest) = (self.type_expression(method), self.type_expression(rest));
                TypeKind::Field(heap.name(name), self.field_kind(kind), method, rest)
            }
            (8, &[row]) => self.row(row).map_or(TypeKind::Variable(None), |row| TypeKind::Variant(Rc::new(row))),
            (9, &[name]) => TypeKind::Universal(optional_name(name)),
            (10, &[body, variables]) => {
                let (body, mut variables) = (self.type_expression(body), self.types(variables));
                variables.retain(|variable| self.checker.store.is_universal(*variable));
                TypeKind::Poly(body, variables.into())
            }
            (11, &[path, constraints]) => self.package(path, constraints),
            (11, &[package]) => self.package(heap.field(package, 0), heap.field(package, 1)),
            _ => TypeKind::Variable(None),
        }
    }

    pub(super) fn label(&self, value: Value) -> ArgumentLabel {
        match self.heap.block(value) {
            (0, &[name]) => ArgumentLabel::Labelled(self.heap.name(name)),
            (1, &[name]) => ArgumentLabel::Optional(self.heap.name(name)),
            _ => ArgumentLabel::Positional,
        }
    }

    fn abbreviation(&mut self, option: Value) -> Option<Rc<Abbreviation>> {
        let &[path, arguments] = self.heap.fields(self.heap.option(option)?) else { return None };
        Some(Rc::new(Abbreviation { path: self.path(path), arguments: self.types(arguments) }))
    }

    pub(super) fn field_kind(&mut self, value: Value) -> FieldKind {
        let is_old = self.interface.version == OCAML_4_13;
        let mut kind = value;
        for _ in 0..super::DEPTH_LIMIT {
            let decided = match (kind, self.heap.field(kind, 0)) {
                (Value::Integer(position), _) if position == i32::from(!is_old) => return FieldKind::Public,
                (Value::Integer(_), _) => return FieldKind::Absent,
                (_, cell) if is_old => self.heap.option(self.heap.field(cell, 0)),
                (_, link) => Some(link).filter(|link| !link.is(0)),
            };
            let Some(decided) = decided else { break };
            kind = decided;
        }
        let kinds = &mut self.interface.converted.borrow_mut().field_kinds;
        *kinds.entry(kind).or_insert_with(|| self.checker.store.private_field_kind())
    }

    fn row(&mut self, value: Value) -> Option<Row> {
        let heap = self.heap;
        let &[fields, more, .., closed, fixed, name] = heap.fields(value) else { return None };
        let fields =
            self.each(fields, |this, pair| (heap.name(heap.field(pair, 0)), this.row_field(heap.field(pair, 1))));
        let fixed = heap.option(fixed).map(|reason| match heap.block(reason) {
            (0, &[variable]) => Fixed::Universal(self.type_expression(variable)),
            (1, &[path]) => Fixed::Reified(self.path(path)),
            _ if reason.is(0) => Fixed::Private,
            _ => Fixed::Rigid,
        });
        Some(Row {
            fields,
            more: self.type_expression(more),
            closed: closed.is(1),
            fixed,
            name: self.abbreviation(name),
        })
    }

    fn row_field(&mut self, value: Value) -> RowField {
        match self.heap.block(value) {
            (0, &[argument]) => RowField::Present(self.optional_type(argument)),
            (1, &[constant, arguments, matched, _]) => {
                let arguments = self.types(arguments);
                self.checker.store.either_field(constant.is(1), &arguments, matched.is(1))
            }
            _ => RowField::Absent,
        }
    }

    fn package(&mut self, path: Value, constraints: Value) -> TypeKind {
        let heap = self.heap;
        let mut constraints = self.each(constraints, |this, pair| {
            (this.dotted(heap.field(pair, 0)), this.type_expression(heap.field(pair, 1)))
        });
        constraints.sort_by(|left, right| left.0.cmp(&right.0));
        TypeKind::Package(Rc::new(Package { path: self.path(path), constraints }))
    }

    /// The text of a constraint's target, which is a list of strings from OCaml 5.4 on.
    fn dotted(&self, mut value: Value) -> Name {
        let heap = self.heap;
        if self.interface.version >= OCAML_5_4 {
            return heap.list(value).map(|part| heap.name(part)).collect::<Vec<_>>().join(".").into();
        }
        let mut parts = Vec::new();
        while let (1, &[prefix, name]) = heap.block(value)
            && parts.len() < super::DEPTH_LIMIT
        {
            parts.push(heap.name(name));
            value = prefix;
        }
        parts.push(heap.name(heap.field(value, 0)));
        parts.reverse();
        parts.join(".").into()
    }
}
