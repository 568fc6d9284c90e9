//! The arena of type nodes and identities, with a trail that undoes changes.

use super::expand::Expansions;
use super::path::IdentEntry;
use super::*;
use crate::syntax::source::Name;
use std::{cell::RefCell, rc::Rc};

/// A chain of links up to this long is simply followed.
const SHORT_CHAIN: usize = 6;

#[derive(Clone, Debug)]
struct Node {
    kind: TypeKind,
    level: Level,
    /// The level below which the node may not go, because it relies on a local equation.
    scope: Level,
}

#[derive(Clone, Debug)]
enum Cell {
    Empty,
    Commutation(Commutation),
    FieldKind(FieldKind),
    RowField(RowField),
}

#[derive(Debug)]
enum Change {
    Kind(Type, TypeKind),
    Level(Type, Level),
    Scope(Type, Level),
    Cell(CellId),
}

/// The changes made since the oldest open snapshot.
#[derive(Debug, Default)]
pub struct Trail {
    changes: Vec<Change>,
    open_snapshots: u32,
    /// Nodes from this number on are younger than the last snapshot, and keep their changes.
    first_young_node: u32,
}

/// A state to return to. End it with `Store::backtrack` or `Store::commit`, innermost first.
#[must_use]
#[derive(Debug)]
pub struct Snapshot {
    changes: usize,
    open_snapshots: u32,
    first_young_node: u32,
}

#[derive(Debug)]
pub struct Store {
    nodes: Vec<Node>,
    cells: Vec<Cell>,
    pub(super) idents: Vec<IdentEntry>,
    pub(super) trail: Trail,
    pub(super) expansions: Expansions,
    pub budget: Budget,
    /// From links in long chains to later nodes of the same chain. Forgotten whenever a link is undone.
    shortcuts: RefCell<TypeMap>,
}

impl Default for Store {
    fn default() -> Store {
        let mut store = Store {
            nodes: Vec::new(),
            cells: Vec::new(),
            idents: Vec::new(),
            trail: Trail::default(),
            expansions: Expansions::default(),
            budget: Budget::default(),
            shortcuts: RefCell::default(),
        };
        for name in predefined::NAMES {
            store.predefined_ident(name);
        }
        store
    }
}

impl Store {
    pub fn make(&mut self, kind: TypeKind, level: Level) -> Type {
        self.budget.count_nodes(1);
        self.nodes.push(Node { kind, level, scope: LOWEST_LEVEL });
        Type(self.nodes.len() as u32 - 1)
    }

    /// A node whose kind is set later.
    pub(super) fn make_scoped(&mut self, level: Level, scope: Level) -> Type {
        self.budget.count_nodes(1);
        self.nodes.push(Node { kind: TypeKind::Variable(None), level, scope });
        Type(self.nodes.len() as u32 - 1)
    }

    pub fn generic(&mut self, kind: TypeKind) -> Type {
        self.make(kind, GENERIC_LEVEL)
    }

    pub fn generic_variable(&mut self) -> Type {
        self.generic(TypeKind::Variable(None))
    }

    pub fn generic_constructor(&mut self, path: impl Into<Path>, arguments: &[Type]) -> Type {
        self.generic(TypeKind::Constructor(path.into(), arguments.into()))
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Once this holds, copies are cut short, and the checker must stop with an error.
    pub fn is_exhausted(&self) -> bool {
        self.budget.is_spent()
    }

    /// The node that stands for a type, after links and absent methods.
    #[inline]
    pub fn repr(&self, ty: Type) -> Type {
        self.budget.count_steps(1);
        match self.nodes[ty.0 as usize].kind {
            TypeKind::Link(_) | TypeKind::Field(..) => self.end_of_chain(ty),
            _ => ty,
        }
    }

    #[inline(never)]
    fn end_of_chain(&self, mut ty: Type) -> Type {
        for _ in 0..SHORT_CHAIN {
            let Some(next) = self.next_in_chain(ty) else { return ty };
            ty = next;
        }
        self.end_of_long_chain(ty)
    }

    fn next_in_chain(&self, ty: Type) -> Option<Type> {
        match &self.nodes[ty.0 as usize].kind {
            TypeKind::Link(next) => Some(*next),
            TypeKind::Field(_, kind, _, rest) if self.field_kind(*kind) == FieldKind::Absent => Some(*rest),
            _ => None,
        }
    }

    #[cold]
    fn end_of_long_chain(&self, mut ty: Type) -> Type {
        let mut shortcuts = self.shortcuts.borrow_mut();
        let mut passed = Vec::new();
        while let Some(next) = self.next_in_chain(ty) {
            passed.push(ty);
            ty = shortcuts.get(&ty).copied().unwrap_or(next);
        }
        self.budget.count_steps(passed.len());
        shortcuts.extend(passed.into_iter().map(|node| (node, ty)));
        ty
    }

    fn forget_shortcuts(&mut self) {
        if !self.shortcuts.get_mut().is_empty() {
            self.shortcuts.take();
        }
    }

    fn node(&self, ty: Type) -> &Node {
        &self.nodes[self.repr(ty).0 as usize]
    }

    pub fn same(&self, left: Type, right: Type) -> bool {
        self.repr(left) == self.repr(right)
    }

    /// Cheap to clone.
    pub fn kind(&self, ty: Type) -> &TypeKind {
        &self.node(ty).kind
    }

    pub fn level(&self, ty: Type) -> Level {
        self.node(ty).level
    }

    pub fn scope(&self, ty: Type) -> Level {
        self.node(ty).scope
    }

    pub fn is_generic(&self, ty: Type) -> bool {
        self.level(ty) == GENERIC_LEVEL
    }

    pub fn is_variable(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Variable(_))
    }

    pub fn is_universal(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Universal(_))
    }

    pub fn is_constructor(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Constructor(..))
    }

    /// The arguments of a type whose head, without expansion, is `ident`.
    pub fn arguments_of(&self, ty: Type, ident: Ident) -> Option<&[Type]> {
        match self.kind(ty) {
            TypeKind::Constructor(path, arguments) if path.is(ident) => Some(arguments),
            _ => None,
        }
    }

    fn is_logged(&self, ty: Type) -> bool {
        ty.0 < self.trail.first_young_node
    }

    /// Changes this very node, even if it is a link.
    pub(super) fn replace_kind(&mut self, ty: Type, kind: TypeKind) {
        let old = std::mem::replace(&mut self.nodes[ty.0 as usize].kind, kind);
        if matches!(old, TypeKind::Link(_)) {
            self.forget_shortcuts();
        }
        if self.is_logged(ty) {
            self.trail.changes.push(Change::Kind(ty, old));
        }
    }

    pub fn set_kind(&mut self, ty: Type, kind: TypeKind) {
        self.replace_kind(self.repr(ty), kind);
    }

    pub fn set_level(&mut self, ty: Type, level: Level) {
        let ty = self.repr(ty);
        let old = std::mem::replace(&mut self.nodes[ty.0 as usize].level, level);
        if old != level && self.is_logged(ty) {
            self.trail.changes.push(Change::Level(ty, old));
        }
    }

    pub fn set_scope(&mut self, ty: Type, scope: Level) {
        let ty = self.repr(ty);
        let old = std::mem::replace(&mut self.nodes[ty.0 as usize].scope, scope);
        if old != scope && self.is_logged(ty) {
            self.trail.changes.push(Change::Scope(ty, old));
        }
    }

    /// Makes `from` stand for `to`, with no check. A variable's name survives where it can.
    pub fn link(&mut self, from: Type, to: Type) {
        let (from, to) = (self.repr(from), self.repr(to));
        if from == to {
            return;
        }
        if let (TypeKind::Variable(Some(name)), TypeKind::Variable(other)) = (self.kind(from), self.kind(to))
            && (other.is_none() || self.level(from) < self.level(to))
        {
            self.replace_kind(to, TypeKind::Variable(Some(name.clone())));
        }
        self.replace_kind(from, TypeKind::Link(to));
    }

    pub fn snapshot(&mut self) -> Snapshot {
        let trail = &mut self.trail;
        let snapshot = Snapshot {
            changes: trail.changes.len(),
            open_snapshots: trail.open_snapshots,
            first_young_node: trail.first_young_node,
        };
        trail.open_snapshots += 1;
        trail.first_young_node = self.nodes.len() as u32;
        snapshot
    }

    /// Keeps the changes since the snapshot.
    pub fn commit(&mut self, snapshot: Snapshot) {
        self.trail.open_snapshots = snapshot.open_snapshots;
        self.trail.first_young_node = snapshot.first_young_node;
        if snapshot.open_snapshots == 0 {
            self.trail.changes.clear();
        }
    }

    /// Undoes the changes made since the snapshot to the nodes that are older than it.
    pub fn backtrack(&mut self, snapshot: Snapshot) {
        if self.trail.changes.len() > snapshot.changes {
            self.forget_shortcuts();
        }
        while self.trail.changes.len() > snapshot.changes {
            match self.trail.changes.pop() {
                Some(Change::Kind(ty, kind)) => self.nodes[ty.0 as usize].kind = kind,
                Some(Change::Level(ty, level)) => self.nodes[ty.0 as usize].level = level,
                Some(Change::Scope(ty, scope)) => self.nodes[ty.0 as usize].scope = scope,
                Some(Change::Cell(cell)) => self.cells[cell.0 as usize] = Cell::Empty,
                None => {}
            }
        }
        self.forget_expansions();
        self.commit(snapshot);
    }

    pub fn forget_expansions(&mut self) {
        self.expansions.forget();
    }

    pub fn new_cell(&mut self) -> CellId {
        self.cells.push(Cell::Empty);
        CellId(self.cells.len() as u32 - 1)
    }

    pub(super) fn is_filled(&self, cell: CellId) -> bool {
        !matches!(self.cells[cell.0 as usize], Cell::Empty)
    }

    pub(super) fn clear_cell(&mut self, cell: CellId) {
        self.cells[cell.0 as usize] = Cell::Empty;
    }

    fn fill(&mut self, cell: CellId, contents: Cell) {
        self.cells[cell.0 as usize] = contents;
        if self.trail.open_snapshots > 0 {
            self.trail.changes.push(Change::Cell(cell));
        }
    }

    pub fn unknown_commutation(&mut self) -> Commutation {
        Commutation::Unknown(self.new_cell())
    }

    fn commutation(&self, mut commutation: Commutation) -> Commutation {
        while let Commutation::Unknown(cell) = commutation
            && let Cell::Commutation(next) = self.cells[cell.0 as usize]
        {
            commutation = next;
        }
        commutation
    }

    pub fn commutes(&self, commutation: Commutation) -> bool {
        self.commutation(commutation) == Commutation::Known
    }

    pub fn unify_commutations(&mut self, left: Commutation, right: Commutation) {
        match (self.commutation(left), self.commutation(right)) {
            (left, right) if left == right => {}
            (Commutation::Unknown(cell), other) | (other, Commutation::Unknown(cell)) => {
                self.fill(cell, Cell::Commutation(other));
            }
            _ => {}
        }
    }

    pub fn private_field_kind(&mut self) -> FieldKind {
        FieldKind::Private(self.new_cell())
    }

    pub fn field_kind(&self, mut kind: FieldKind) -> FieldKind {
        while let FieldKind::Private(cell) = kind
            && let Cell::FieldKind(next) = self.cells[cell.0 as usize]
        {
            kind = next;
        }
        kind
    }

    /// Decides a kind that is still private; does nothing to another.
    pub fn link_field_kind(&mut self, from: FieldKind, to: FieldKind) {
        let (from, to) = (self.field_kind(from), self.field_kind(to));
        if let FieldKind::Private(cell) = from
            && from != to
        {
            self.fill(cell, Cell::FieldKind(to));
        }
    }

    pub fn either_field(&mut self, constant: bool, arguments: &[Type], matched: bool) -> RowField {
        RowField::Either { constant, arguments: arguments.into(), matched, link: self.new_cell() }
    }

    /// What a tag has become, with the conjuncts gathered on the way.
    pub fn row_field(&self, field: &RowField) -> RowField {
        let mut gathered: Vec<Type> = Vec::new();
        let mut field = field;
        while let RowField::Either { arguments, link, .. } = field
            && let Cell::RowField(next) = &self.cells[link.0 as usize]
        {
            gathered.extend(arguments.iter());
            field = next;
        }
        match field {
            RowField::Either { constant, arguments, matched, link } if !gathered.is_empty() => {
                gathered.extend(arguments.iter());
                RowField::Either { constant: *constant, arguments: gathered.into(), matched: *matched, link: *link }
            }
            RowField::Present(Some(_)) if !gathered.is_empty() => RowField::Present(Some(gathered[0])),
            _ => field.clone(),
        }
    }

    /// Decides a tag that is still `Either`; does nothing to another.
    pub fn link_row_field(&mut self, from: &RowField, to: RowField) {
        if let RowField::Either { link, .. } = self.row_field(from)
            && !matches!(self.row_field(&to), RowField::Either { link: other, .. } if other == link)
        {
            self.fill(link, Cell::RowField(to));
        }
    }

    /// The row as it now is: all its tags, each up to date, and its last row variable.
    pub fn row(&self, row: &Row) -> Row {
        let mut fields = Vec::with_capacity(row.fields.len());
        let mut last = row;
        loop {
            self.budget.count_steps(last.fields.len());
            fields.extend(last.fields.iter().map(|(tag, field)| (tag.clone(), self.row_field(field))));
            match self.kind(last.more) {
                TypeKind::Variant(next) => last = next,
                _ => break,
            }
        }
        Row {
            fields,
            more: self.repr(last.more),
            closed: last.closed,
            fixed: last.fixed.clone(),
            name: last.name.clone(),
        }
    }

    pub fn row_of(&self, ty: Type) -> Option<Row> {
        match self.kind(ty) {
            TypeKind::Variant(row) => Some(self.row(row)),
            _ => None,
        }
    }

    /// Why a row from `Store::row` may not change, if so.
    pub fn fixed_explanation(&self, row: &Row) -> Option<Fixed> {
        row.fixed.clone().or_else(|| match self.kind(row.more) {
            TypeKind::Universal(_) => Some(Fixed::Universal(row.more)),
            TypeKind::Constructor(path, _) => Some(Fixed::Reified(path.clone())),
            _ => None,
        })
    }

    /// The methods of a chain of fields (or of an object), sorted by name, and the end of the chain.
    pub fn flatten_fields(&self, mut ty: Type) -> (Vec<ObjectField>, Type) {
        if let TypeKind::Object(fields, _) = self.kind(ty) {
            ty = *fields;
        }
        let mut fields = Vec::new();
        while let TypeKind::Field(name, kind, method_type, rest) = self.kind(ty) {
            fields.push(ObjectField { name: name.clone(), kind: self.field_kind(*kind), method_type: *method_type });
            ty = *rest;
        }
        fields.sort_by(|left, right| left.name.cmp(&right.name));
        (fields, self.repr(ty))
    }

    pub fn build_fields(&mut self, level: Level, fields: &[ObjectField], rest: Type) -> Type {
        fields.iter().rev().fold(rest, |rest, field| {
            self.make(TypeKind::Field(field.name.clone(), field.kind, field.method_type, rest), level)
        })
    }

    /// The end of an object's chain of fields.
    pub fn object_row(&self, mut ty: Type) -> Type {
        while let TypeKind::Object(rest, _) | TypeKind::Field(_, _, _, rest) = self.kind(ty) {
            ty = *rest;
        }
        self.repr(ty)
    }

    pub fn is_open_object(&self, ty: Type) -> bool {
        let row = self.object_row(ty);
        matches!(self.kind(ty), TypeKind::Object(..) | TypeKind::Field(..))
            && matches!(self.kind(row), TypeKind::Variable(_) | TypeKind::Universal(_) | TypeKind::Constructor(..))
    }

    pub fn set_object_name(&mut self, object: Type, name: Option<Rc<Abbreviation>>) {
        if let TypeKind::Object(fields, _) = self.kind(object) {
            self.set_kind(object, TypeKind::Object(*fields, name));
        }
    }

    /// The node that identifies an open object or variant: its row variable. Any other type stands for itself.
    pub fn proxy(&self, ty: Type) -> Type {
        match self.kind(ty) {
            TypeKind::Variant(row) => {
                let row = self.row(row);
                if row.is_static() { self.repr(ty) } else { row.more }
            }
            TypeKind::Object(..) if self.is_open_object(ty) => self.object_row(ty),
            _ => self.repr(ty),
        }
    }

    pub fn variable_name(&self, ty: Type) -> Option<&Name> {
        match self.kind(ty) {
            TypeKind::Variable(name) | TypeKind::Universal(name) => name.as_ref(),
            _ => None,
        }
    }

    /// Appends the nodes directly below a type.
    pub fn push_children(&self, ty: Type, out: &mut Vec<Type>) {
        match self.kind(ty) {
            TypeKind::Variable(_) | TypeKind::Universal(_) | TypeKind::Nil | TypeKind::Link(_) => {}
            TypeKind::Arrow(_, first, second, _) | TypeKind::Field(_, _, first, second) => {
                out.extend([*first, *second]);
            }
            TypeKind::Tuple(types) | TypeKind::Constructor(_, types) => out.extend(types.iter()),
            TypeKind::Object(fields, name) => {
                out.push(*fields);
                out.extend(name.iter().flat_map(|name| &name.arguments));
            }
            TypeKind::Variant(row) => {
                let row = self.row(row);
                out.extend(row.inner_types());
                out.push(row.more);
            }
            TypeKind::Poly(body, variables) => {
                out.push(*body);
                out.extend(variables.iter());
            }
            TypeKind::Package(package) => out.extend(package.constraints.iter().map(|(_, ty)| *ty)),
            TypeKind::Dependent(dependencies, body) => {
                out.extend(dependencies.iter().map(|(_, ty)| *ty));
                out.push(*body);
            }
        }
    }

    /// For two arrows, tuples or constructors; false for any other.
    pub(super) fn has_same_children(&self, first: Type, second: Type) -> bool {
        use TypeKind::*;
        match (self.kind(first), self.kind(second)) {
            (Arrow(_, own_from, own_to, _), Arrow(_, from, to, _)) => {
                self.same(*own_from, *from) && self.same(*own_to, *to)
            }
            (Tuple(own), Tuple(other)) | (Constructor(_, own), Constructor(_, other)) => {
                own.len() == other.len() && own.iter().zip(other.iter()).all(|(own, other)| self.same(*own, *other))
            }
            _ => false,
        }
    }

    pub fn children(&self, ty: Type) -> Vec<Type> {
        let mut children = Vec::new();
        self.push_children(ty, &mut children);
        children
    }
}

impl Row {
    /// The types of the tags and the arguments of the name: all but the row variable.
    pub fn inner_types(&self) -> impl Iterator<Item = Type> {
        let arguments = self.name.iter().flat_map(|name| &name.arguments);
        self.fields.iter().flat_map(|(_, field)| field.types()).chain(arguments).copied()
    }
}
