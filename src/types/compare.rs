//! Whether one type is more general than another, or equal to it.

use super::mismatch::{Tag, align_dependent, align_methods, align_tags, tag_names};
use super::unify::{Universals, labels_agree};
use super::*;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// The level of the variables of the less general type, which nothing may instantiate.
pub const SUBJECT_LEVEL: Level = GENERIC_LEVEL - 1;

#[derive(Clone, Copy)]
enum Relation {
    MoreGeneral { instantiate_weak: bool },
    Equal { rename: bool },
}

/// The state of one comparison, which may span several pairs of types.
pub struct Comparison {
    relation: Relation,
    assumed: FxHashSet<(Type, Type)>,
    /// The renaming of variables, in each direction.
    renaming: [TypeMap; 2],
    universals: Universals,
}

impl Comparison {
    fn new(relation: Relation) -> Comparison {
        Comparison {
            relation,
            assumed: FxHashSet::default(),
            renaming: Default::default(),
            universals: Universals::default(),
        }
    }

    /// The first type's variables must be generic, and the second's at `SUBJECT_LEVEL`.
    pub fn more_general(instantiate_weak: bool) -> Comparison {
        Comparison::new(Relation::MoreGeneral { instantiate_weak })
    }

    pub fn equality(rename: bool) -> Comparison {
        Comparison::new(Relation::Equal { rename })
    }

    /// Takes a pair of representatives as already compared.
    pub fn assume(&mut self, first: Type, second: Type) {
        self.assumed.insert((first, second));
    }
}

impl Checker {
    pub fn compare_types(&mut self, env: &Environment, state: &mut Comparison, first: Type, second: Type) -> Unified {
        Comparer { checker: self, env, state }.types(first, second)
    }

    pub fn more_general(
        &mut self,
        env: &Environment,
        instantiate_weak: bool,
        general: Type,
        specific: Type,
    ) -> Unified {
        let subject = self.at_level(SUBJECT_LEVEL, |checker| checker.instance(specific));
        let subject = self.correct_levels(subject);
        self.at_level(GENERIC_LEVEL, |checker| {
            let pattern = checker.instance(general);
            checker.compare_types(env, &mut Comparison::more_general(instantiate_weak), pattern, subject)
        })
    }

    /// With `rename`, up to a renaming of variables.
    pub fn equal_types(&mut self, env: &Environment, rename: bool, first: &[Type], second: &[Type]) -> Unified {
        let snapshot = self.store.snapshot();
        let result = Comparer { checker: self, env, state: &mut Comparison::equality(rename) }.all(first, second);
        self.store.backtrack(snapshot);
        result
    }

    pub fn is_equal(&mut self, env: &Environment, rename: bool, first: &[Type], second: &[Type]) -> bool {
        self.equal_types(env, rename, first, second).is_ok()
    }

    /// Whether two type functions are equal, if need be after expanding private abbreviations in the first.
    pub fn equal_private(
        &mut self,
        env: &Environment,
        first_parameters: &[Type],
        first: Type,
        second_parameters: &[Type],
        second: Type,
    ) -> Unified {
        let (own, other) = ([first_parameters, &[first]].concat(), [second_parameters, &[second]].concat());
        self.equal_types(env, true, &own, &other).or_else(|mismatch| {
            let head = self.expand_head(env, first);
            let expansion = self.try_expand_once_opt(env, head).ok_or(mismatch)?;
            self.equal_private(env, first_parameters, expansion, second_parameters, second)
        })
    }
}

struct Comparer<'a> {
    checker: &'a mut Checker,
    env: &'a Environment,
    state: &'a mut Comparison,
}

fn require(condition: bool) -> Unified {
    if condition { Ok(()) } else { Err(Mismatch::default()) }
}

fn require_no_tags(lacking: Side, tags: &[Tag]) -> Unified {
    if tags.is_empty() { Ok(()) } else { Err(TraceStep::MissingTags(lacking, tag_names(tags)).into()) }
}

fn require_no_methods(lacking: Side, methods: &[ObjectField]) -> Unified {
    methods.first().map_or(Ok(()), |method| Err(TraceStep::MissingMethod(lacking, method.name.clone()).into()))
}

impl Comparer<'_> {
    fn is_equality(&self) -> bool {
        matches!(self.state.relation, Relation::Equal { .. })
    }

    fn may_instantiate(&self, ty: Type) -> bool {
        let store = &self.checker.store;
        match self.state.relation {
            Relation::MoreGeneral { instantiate_weak } if store.is_variable(ty) => {
                store.is_generic(ty) || (instantiate_weak && store.level(ty) != SUBJECT_LEVEL)
            }
            _ => false,
        }
    }

    fn all(&mut self, first: &[Type], second: &[Type]) -> Unified {
        require(first.len() == second.len())?;
        self.pairs(first.iter().copied().zip(second.iter().copied()))
    }

    fn pairs(&mut self, pairs: impl IntoIterator<Item = (Type, Type)>) -> Unified {
        pairs.into_iter().try_for_each(|(own, other)| self.types(own, other))
    }

    fn types(&mut self, first: Type, second: Type) -> Unified {
        self.heads(first, second).map_err(|cause| cause.within(TraceStep::Types(first, second)))
    }

    fn heads(&mut self, first: Type, second: Type) -> Unified {
        let store = &self.checker.store;
        match (store.kind(first), store.kind(second)) {
            _ if store.same(first, second) || store.is_exhausted() => return Ok(()),
            (TypeKind::Constructor(own, arguments), TypeKind::Constructor(other, _))
                if arguments.is_empty() && own == other =>
            {
                return Ok(());
            }
            _ if self.may_instantiate(first) => return self.instantiate(first, second),
            _ => {}
        }
        let left = self.checker.expand_head(self.env, first);
        let right = self.checker.expand_head(self.env, second);
        let left = self.checker.store.repr(left);
        if left == right || !self.state.assumed.insert((left, right)) {
            Ok(())
        } else if self.may_instantiate(left) {
            self.instantiate(left, second)
        } else {
            self.structures(left, right)
        }
    }

    /// A weak variable may not become a type that holds the subject's variables.
    fn instantiate(&mut self, variable: Type, ty: Type) -> Unified {
        let checker = &mut *self.checker;
        let (store, level) = (&checker.store, checker.store.level(variable));
        if level < SUBJECT_LEVEL {
            let mut captures = false;
            store.walk(&[ty], |node| {
                let idle_end = store.row_of(node).filter(Row::is_static).map(|row| row.more);
                let is_rigid = |ty: Type| store.is_variable(ty) && store.level(ty) >= SUBJECT_LEVEL;
                captures |= (node == store.repr(ty) && is_rigid(node))
                    || store
                        .children(node)
                        .into_iter()
                        .any(|child| is_rigid(child) && Some(store.repr(child)) != idle_end);
                store.level(node) > level
            });
            require(!captures)?;
            checker.check_occurrence(self.env, checker.recursive_types, variable, ty)?;
        }
        if !self.state.universals.is_empty() {
            checker.check_no_universal(self.env, false, ty)?;
        }
        checker.inherit_bounds(self.env, variable, ty)?;
        checker.store.link(variable, ty);
        Ok(())
    }

    fn structures(&mut self, left: Type, right: Type) -> Unified {
        use TypeKind::*;
        let store = &self.checker.store;
        let kinds = (store.kind(left).clone(), store.kind(right).clone());
        match (&kinds.0, &kinds.1) {
            (Variable(_), Variable(_)) if matches!(self.state.relation, Relation::Equal { rename: true }) => {
                let [forward, backward] = &mut self.state.renaming;
                require(
                    *forward.entry(left).or_insert(right) == right && *backward.entry(right).or_insert(left) == left,
                )
            }
            (Arrow(own_label, own_from, own_to, _), Arrow(label, from, to, _))
                if labels_agree(own_label, label, self.checker.no_labels) =>
            {
                self.pairs([(*own_from, *from), (*own_to, *to)])
            }
            (Tuple(own), Tuple(other)) => self.all(own, other),
            (Constructor(own_path, own), Constructor(path, other)) if own_path == path => self.all(own, other),
            (Package(own), Package(other)) => {
                let pairs = self.checker.align_packages(self.env, own, other, self.checker.store.level(right));
                self.pairs(pairs.ok_or_else(Mismatch::default)?)?;
                require(self.checker.equivalent_packages(self.env, own, other))
            }
            (Variant(own), Variant(other)) => {
                let (own, other) = (store.row(own), store.row(other));
                if self.is_equality() { self.equal_rows(&own, &other) } else { self.more_general_row(&own, &other) }
            }
            (Object(..), Object(..)) | (Field(..), Field(..)) => self.objects(left, right),
            (Nil, Nil) => Ok(()),
            (Nil, Field(name, ..)) => Err(TraceStep::MissingMethod(Side::First, name.clone()).into()),
            (Nil, Constructor(..)) => Err(TraceStep::AbstractRow(Side::Second).into()),
            (Constructor(..), Nil) => Err(TraceStep::AbstractRow(Side::First).into()),
            (Poly(own, own_bound), Poly(other, bound)) => {
                let inner = self.state.universals.enter(self.checker, self.env, (*own, own_bound), (*other, bound))?;
                let outer = std::mem::replace(&mut self.state.universals, inner);
                let result = self.types(*own, *other);
                self.state.universals = outer;
                result
            }
            (Universal(_), Universal(_)) => self.state.universals.pair(store, left, right),
            (own, other) => self.pairs(align_dependent(own, other).ok_or_else(Mismatch::default)?),
        }
    }

    fn objects(&mut self, first: Type, second: Type) -> Unified {
        let (methods, first_rest, mut second_rest) = align_methods(&self.checker.store, first, second);
        if self.is_equality() {
            let is_closed = matches!(self.checker.store.kind(first_rest), TypeKind::Nil);
            if !is_closed && (first_rest == second_rest || self.state.assumed.contains(&(first_rest, second_rest))) {
                return Ok(());
            }
            if let TypeKind::Object(fields, _) = self.checker.head_kind(self.env, second_rest) {
                return self.objects(first, fields);
            }
            require_no_methods(Side::First, &methods.second_only)?;
        } else {
            let level = self.checker.store.level(second);
            second_rest = self.checker.store.build_fields(level, &methods.second_only, second_rest);
        }
        require_no_methods(Side::Second, &methods.first_only)?;
        self.types(first_rest, second_rest)?;
        for (own, other) in &methods.both {
            if !self.is_equality() {
                self.checker.store.link_field_kind(own.kind, other.kind);
            }
            let is_public = |kind| self.checker.store.field_kind(kind) == FieldKind::Public;
            if is_public(own.kind) != is_public(other.kind) {
                return Err(TraceStep::PrivateMethod(own.name.clone()).into());
            }
            self.types(own.method_type, other.method_type)
                .map_err(|cause| cause.within(TraceStep::Method(own.name.clone())))?;
        }
        Ok(())
    }

    fn more_general_row(&mut self, first: &Row, second: &Row) -> Unified {
        use TypeKind::*;
        if first.more == second.more {
            return Ok(());
        }
        let flexible = self.may_instantiate(first.more) || matches!(self.checker.store.kind(first.more), Nil);
        let store = &mut self.checker.store;
        let mut tags = align_tags(first, second);
        if second.closed {
            tags.first_only = store.remaining_tags(&tags.first_only, flexible);
            tags.second_only = store.remaining_tags(&tags.second_only, false);
        }
        require_no_tags(Side::Second, &tags.first_only)?;
        if first.closed {
            if !second.closed {
                return Err(TraceStep::Openness(Side::Second).into());
            }
            require_no_tags(Side::First, &tags.second_only)?;
        }
        match (store.kind(first.more), store.kind(second.more)) {
            (Universal(_), Universal(_)) => self.state.universals.pair(store, first.more, second.more)?,
            (Universal(_), _) | (_, Universal(_)) => return Err(Mismatch::default()),
            _ if store.row(first).is_static() => {}
            _ if flexible => {
                let extension =
                    store.generic(Variant(Rc::new(Row { fields: tags.second_only, name: None, ..second.clone() })));
                self.instantiate(first.more, extension)?;
            }
            (Constructor(..), Constructor(..)) => self.types(first.more, second.more)?,
            _ => return Err(Mismatch::default()),
        }
        tags.both.iter().try_for_each(|((tag, own), (_, other))| {
            self.more_general_tag(flexible, own, other).map_err(|cause| cause.within(TraceStep::Tag(tag.clone())))
        })
    }

    fn more_general_tag(&mut self, flexible: bool, first: &RowField, second: &RowField) -> Unified {
        use RowField::*;
        let store = &mut self.checker.store;
        let (first, second) = (store.row_field(first), store.row_field(second));
        match (&first, &second) {
            (Present(own), Present(other)) => self.all(own.as_slice(), other.as_slice()),
            (Absent, Absent) => Ok(()),
            (Either { link: own, .. }, Either { link, .. }) if own == link => Ok(()),
            (
                Either { constant: own_constant, arguments: own, .. },
                Either { constant, arguments: other, matched, link },
            ) => {
                require(*constant || !own_constant)?;
                store.link_row_field(
                    &first,
                    Either { constant: *constant, arguments: Types::default(), matched: *matched, link: *link },
                );
                match other.first() {
                    Some(head) if own.len() != other.len() => self.pairs(own.iter().map(|own| (*own, *head))),
                    _ => self.all(own, other),
                }
            }
            (Either { constant, arguments, .. }, _) if flexible => {
                store.link_row_field(&first, second.clone());
                match second {
                    Present(Some(other)) => {
                        require(!constant).and_then(|()| self.pairs(arguments.iter().map(|own| (*own, other))))
                    }
                    Present(None) => require(*constant && arguments.is_empty()),
                    _ => Ok(()),
                }
            }
            _ => Err(Mismatch::default()),
        }
    }

    fn equal_rows(&mut self, first: &Row, second: &Row) -> Unified {
        if let TypeKind::Variant(expanded) = self.checker.head_kind(self.env, second.more) {
            let expanded = self.checker.store.row(&expanded);
            return self.equal_rows(first, &expanded);
        }
        if first.closed != second.closed {
            return Err(TraceStep::Openness(if first.closed { Side::Second } else { Side::First }).into());
        }
        let tags = align_tags(first, second);
        for (lacking, extra) in [(Side::Second, &tags.first_only), (Side::First, &tags.second_only)] {
            let remaining = self.checker.store.remaining_tags(extra, false);
            require_no_tags(lacking, if first.closed { &remaining } else { extra })?;
        }
        if !first.is_static() {
            self.types(first.more, second.more)?;
        }
        tags.both.iter().try_for_each(|((tag, own), (_, other))| {
            self.equal_tags(own, other).map_err(|cause| cause.within(TraceStep::Tag(tag.clone())))
        })
    }

    fn equal_tags(&mut self, first: &RowField, second: &RowField) -> Unified {
        use RowField::*;
        match (first, second) {
            (Present(own), Present(other)) => self.all(own.as_slice(), other.as_slice()),
            (Absent, Absent) => Ok(()),
            (Either { constant: own_constant, arguments: own, .. }, Either { constant, arguments: other, .. })
                if own_constant == constant =>
            {
                match (own.first(), other.first()) {
                    (Some(own_head), Some(head)) if own.len() != other.len() => self.pairs(
                        other.iter().map(|other| (*own_head, *other)).chain(own.iter().map(|own| (*own, *head))),
                    ),
                    _ => self.all(own, other),
                }
            }
            _ => Err(Mismatch::default()),
        }
    }
}
