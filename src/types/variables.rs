//! Questions about the variables of a type.

use super::*;
use std::rc::Rc;

impl Checker {
    pub fn free_variables(&mut self, ty: Type) -> Vec<Type> {
        self.free_variables_in(None, &[ty]).into_iter().map(|(variable, _)| variable).collect()
    }

    /// From left to right, each with `false` if it ends a row. Given an environment, an abbreviation whose
    /// definition is not yet generic counts as a variable.
    pub fn free_variables_in(&mut self, env: Option<&Environment>, types: &[Type]) -> Vec<(Type, bool)> {
        let mut found = Vec::new();
        let mut visited = TypeSet::default();
        let mut pending: Vec<(Type, bool)> = types.iter().rev().map(|ty| (*ty, true)).collect();
        while let Some((ty, proper)) = pending.pop() {
            let ty = self.store.repr(ty);
            if !visited.insert(ty) {
                continue;
            }
            let start = pending.len();
            match self.store.kind(ty).clone() {
                TypeKind::Variable(_) => found.push((ty, proper)),
                TypeKind::Constructor(path, arguments) => {
                    let body = env
                        .and_then(|env| self.find_type(env, &path))
                        .and_then(|found| self.store.public_manifest(&found));
                    if body.is_some_and(|body| !self.store.is_generic(body)) {
                        found.push((ty, proper));
                    }
                    pending.extend(arguments.iter().map(|argument| (*argument, true)));
                }
                TypeKind::Object(fields, _) => pending.push((fields, false)),
                TypeKind::Field(_, _, method, rest) => pending.extend([(method, true), (rest, false)]),
                TypeKind::Variant(row) => {
                    let row = self.store.row(&row);
                    pending.extend(row.inner_types().map(|inner| (inner, true)));
                    pending.extend((!row.is_static()).then_some((row.more, false)));
                }
                _ => pending.extend(self.store.children(ty).into_iter().map(|child| (child, true))),
            }
            pending[start..].reverse();
        }
        found
    }

    /// The weak variables of a type scheme, leaving out those that an abbreviation ignores.
    pub fn nongeneric_variables(&mut self, env: &Environment, ty: Type) -> Vec<Type> {
        let mut found = Vec::new();
        let mut visited = TypeSet::default();
        let mut pending = vec![ty];
        let is_weak = |store: &Store, ty: Type| store.is_variable(ty) && !store.is_generic(ty);
        if !self.store.reachable(&[ty]).into_iter().any(|ty| is_weak(&self.store, ty)) {
            return found;
        }
        while let Some(ty) = pending.pop() {
            let ty = self.store.repr(ty);
            if !visited.insert(ty) {
                continue;
            }
            match self.store.kind(ty).clone() {
                _ if is_weak(&self.store, ty) => found.push(ty),
                TypeKind::Constructor(_, arguments) if !arguments.is_empty() => match self.try_expand_once(env, ty) {
                    Some(expansion) => pending.push(expansion),
                    None => pending.extend(arguments.iter().rev()),
                },
                TypeKind::Field(_, kind, _, rest) if self.store.field_kind(kind) != FieldKind::Public => {
                    pending.push(rest)
                }
                TypeKind::Variant(row) if self.store.row(&row).is_static() => {
                    pending.extend(self.store.row(&row).inner_types())
                }
                _ => pending.extend(self.store.children(ty).into_iter().rev()),
            }
        }
        found
    }

    /// Whether `needle` is a node of `ty`, without expanding anything.
    pub fn occurs_in(&self, needle: Type, ty: Type) -> bool {
        let store = &self.store;
        let (needle, level) = (store.repr(needle), store.level(needle));
        let mut found = false;
        store.walk(&[ty], |node| {
            found |= node == needle;
            !found && store.level(node) >= level
        });
        found
    }

    /// Fixes the open rows of a type, and returns its variables.
    pub fn rigidify(&mut self, ty: Type) -> Vec<Type> {
        for node in self.store.reachable(&[ty]) {
            if let Some(row) = self.store.row_of(node)
                && self.store.is_variable(row.more)
                && self.store.fixed_explanation(&row).is_none()
                && !row.is_static()
            {
                let (end, level) = (row.more, self.store.level(row.more));
                let more = self.store.make(self.store.kind(end).clone(), level);
                let rigid = Row { fields: Vec::new(), more, fixed: Some(Fixed::Rigid), ..row };
                let rigid = self.store.make(TypeKind::Variant(Rc::new(rigid)), level);
                self.store.link(end, rigid);
            }
        }
        self.free_variables(ty)
    }

    pub fn all_distinct_variables(&mut self, env: &Environment, types: &[Type]) -> bool {
        let mut seen = TypeSet::default();
        types.iter().all(|ty| {
            let head = self.expand_head(env, *ty);
            self.store.is_variable(head) && seen.insert(head)
        })
    }

    /// Whether the types unify without instantiating the first.
    pub fn matches_rigidly(&mut self, env: &Environment, rigid: Type, other: Type) -> bool {
        let snapshot = self.store.snapshot();
        let variables = self.rigidify(rigid);
        self.store.forget_expansions();
        let matches = self.unify(env, rigid, other).is_ok() && self.all_distinct_variables(env, &variables);
        self.store.backtrack(snapshot);
        matches
    }

    /// Tidies a finished type: equal conjuncts are merged, and a class's object type gets the name that now fits.
    pub fn normalize_type(&mut self, ty: Type) {
        for node in self.store.reachable(&[ty]) {
            match self.store.kind(node).clone() {
                TypeKind::Variant(row) => {
                    let mut row = self.store.row(&row);
                    for (_, field) in &mut row.fields {
                        if let RowField::Either { arguments, .. } = field
                            && arguments.len() > 1
                        {
                            *arguments = self.distinct_types(&Environment::default(), arguments).into();
                        }
                    }
                    row.fields.retain(|(_, field)| !row.closed || !matches!(field, RowField::Absent));
                    self.store.set_kind(node, TypeKind::Variant(Rc::new(row)));
                }
                TypeKind::Object(_, Some(name)) => {
                    let Some((row, arguments)) = name.arguments.split_first() else { continue };
                    match self.store.kind(*row) {
                        _ if arguments.iter().any(|argument| self.occurs_in(node, *argument)) => {
                            self.store.set_object_name(node, None)
                        }
                        TypeKind::Variable(_) | TypeKind::Universal(_) => {}
                        TypeKind::Nil => {
                            self.store.forget_expansions();
                            self.store.set_kind(node, TypeKind::Constructor(name.path.clone(), arguments.into()));
                        }
                        _ => self.store.set_object_name(node, None),
                    }
                }
                _ => {}
            }
        }
    }

    pub(super) fn distinct_types(&mut self, env: &Environment, types: &[Type]) -> Vec<Type> {
        let mut distinct: Vec<Type> = Vec::new();
        for ty in types {
            if !distinct.iter().any(|known| self.is_equal(env, false, &[*known], &[*ty])) {
                distinct.push(*ty);
            }
        }
        distinct
    }
}
