//! Unifying polymorphic variants.

use super::Unifier;
use crate::syntax::source::Name;
use crate::types::mismatch::{Alignment, Tag, align_tags, tag_names};
use crate::types::*;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// One of the two rows.
struct Party {
    side: Side,
    row: Row,
    fixed: Option<Fixed>,
}

impl Party {
    fn require_flexible(&self, tag: &Name) -> Unified {
        self.fixed.clone().map_or(Ok(()), |fixed| Err(TraceStep::FixedRow(self.side, fixed, vec![tag.clone()]).into()))
    }
}

fn is_absent(field: &RowField) -> bool {
    matches!(field, RowField::Absent)
}

fn all_absent(tags: &[Tag]) -> bool {
    tags.iter().all(|(_, field)| is_absent(field))
}

impl Store {
    /// Leaves out absent tags. With `erase`, those that are merely possible become absent first.
    pub(in crate::types) fn remaining_tags(&mut self, tags: &[Tag], erase: bool) -> Vec<Tag> {
        let mut remaining = Vec::new();
        for (name, field) in tags {
            match self.row_field(field) {
                RowField::Absent => {}
                RowField::Either { matched: false, .. } if erase => self.link_row_field(field, RowField::Absent),
                field => remaining.push((name.clone(), field)),
            }
        }
        remaining
    }
}

fn check_hashes(tags: &Alignment<Tag>) -> Unified {
    if tags.first_only.is_empty() || tags.second_only.is_empty() {
        return Ok(());
    }
    let hashes: FxHashMap<i64, &Name> = tags.second_only.iter().map(|(name, _)| (hash_variant(name), name)).collect();
    let clash = tags.first_only.iter().find_map(|(name, _)| Some((name, *hashes.get(&hash_variant(name))?)));
    clash.map_or(Ok(()), |(own, other)| Err(TraceStep::SameHash(own.clone(), other.clone()).into()))
}

/// The name of either row, if it still describes the result.
fn surviving_name(first: &Row, second: &Row, tags: &Alignment<Tag>) -> Option<Rc<Abbreviation>> {
    let (first_adds, second_adds) = (!all_absent(&tags.first_only), !all_absent(&tags.second_only));
    let first_loses = first_adds || tags.both.iter().any(|(own, other)| !is_absent(&own.1) && is_absent(&other.1));
    let second_loses = second_adds || tags.both.iter().any(|(own, other)| is_absent(&own.1) && !is_absent(&other.1));
    let fits = |row: &Row, other: &Row, gains: bool, loses: bool| {
        row.name.clone().filter(|_| (row.closed || !gains) && !(other.closed && loses))
    };
    fits(first, second, second_adds, first_loses).or_else(|| fits(second, first, first_adds, second_loses))
}

impl Unifier<'_> {
    pub(super) fn unify_rows(&mut self, first: &Row, second: &Row) -> Unified {
        let store = &self.checker.store;
        let [first, second] = [(Side::First, first), (Side::Second, second)].map(|(side, row)| {
            let row = store.row(row);
            Party { side, fixed: store.fixed_explanation(&row), row }
        });
        let ends = [first.row.more, second.row.more];
        if self.already_equal(ends[0], ends[1]) {
            return Ok(());
        }
        let tags = align_tags(&first.row, &second.row);
        check_hashes(&tags)?;
        let closed = first.row.closed || second.row.closed;
        if closed
            && (second.row.closed || all_absent(&tags.first_only))
            && (first.row.closed || all_absent(&tags.second_only))
            && tags.both.iter().all(|(own, other)| is_absent(&own.1) || is_absent(&other.1))
            && !(all_absent(&first.row.fields) && all_absent(&second.row.fields))
        {
            return Err(TraceStep::NoCommonTag.into());
        }
        let levels = ends.map(|end| store.level(end));
        let more = match (&first.fixed, &second.fixed) {
            (Some(_), Some(_)) => ends[usize::from(levels[1] < levels[0])],
            (Some(_), None) => ends[0],
            (None, Some(_)) => ends[1],
            (None, None) => self.checker.new_variable_at(levels[0].min(levels[1])),
        };
        let fixed = first.fixed.clone().or_else(|| second.fixed.clone());
        let tail =
            Row { fields: Vec::new(), more, closed, fixed, name: surviving_name(&first.row, &second.row, &tags) };
        self.restoring(ends, |unifier| {
            unifier.extend_row(&second, &tags.first_only, &tail)?;
            unifier.extend_row(&first, &tags.second_only, &tail)?;
            for ((tag, own), (_, other)) in &tags.both {
                unifier
                    .unify_tag(tag, (&first, own), (&second, other))
                    .map_err(|cause| cause.within(TraceStep::Tag(tag.clone())))?;
            }
            let store = unifier.store();
            let result = store.row(&first.row);
            if result.is_static() && store.is_variable(result.more) {
                let nil = store.make(TypeKind::Nil, store.level(result.more));
                store.link(result.more, nil);
            }
            Ok(())
        })
    }

    /// Gives a row the tags that only the other has, and the common end.
    fn extend_row(&mut self, party: &Party, added: &[Tag], tail: &Row) -> Unified {
        let row = &party.row;
        let added = if tail.closed { self.store().remaining_tags(added, row.closed) } else { added.to_vec() };
        match &party.fixed {
            None if row.closed && !added.is_empty() => {
                return Err(TraceStep::MissingTags(party.side, tag_names(&added)).into());
            }
            Some(fixed) if tail.closed && !row.closed => {
                return Err(TraceStep::FixedRow(party.side, fixed.clone(), Vec::new()).into());
            }
            Some(fixed) if !added.is_empty() => {
                return Err(TraceStep::FixedRow(party.side, fixed.clone(), tag_names(&added)).into());
            }
            _ => {}
        }
        if self.env.has_equations() {
            let level = self.store().level(row.more);
            row.inner_types().try_for_each(|inner| self.checker.update_level(&self.env, level, inner))?;
        }
        if party.fixed.is_none() {
            let extension = self.store().generic(TypeKind::Variant(Rc::new(Row { fields: added, ..tail.clone() })));
            self.checker.merge_into(&self.env, row.more, extension)
        } else if self.store().is_variable(row.more) {
            self.store().link(row.more, tail.more);
            Ok(())
        } else {
            self.unify(row.more, tail.more)
        }
    }

    fn unify_tag(&mut self, tag: &Name, first: (&Party, &RowField), second: (&Party, &RowField)) -> Unified {
        use RowField::*;
        let (own, other) = (self.store().row_field(first.1), self.store().row_field(second.1));
        match (&own, &other) {
            (Present(Some(own)), Present(Some(other))) => self.unify(*own, *other),
            (Present(None), Present(None)) | (Absent, Absent) => Ok(()),
            (Either { .. }, Either { .. }) => self.unify_possible_tags(tag, (first.0, &own), (second.0, &other)),
            (Absent, Present(_) | Either { matched: true, .. }) => {
                Err(TraceStep::MissingTags(Side::First, vec![tag.clone()]).into())
            }
            (Present(_) | Either { matched: true, .. }, Absent) => {
                Err(TraceStep::MissingTags(Side::Second, vec![tag.clone()]).into())
            }
            (Either { .. }, _) => self.decide_tag(tag, first.0, &own, &other),
            (_, Either { .. }) => self.decide_tag(tag, second.0, &other, &own),
            _ => Err(Mismatch::default()),
        }
    }

    /// Makes a possible tag present or absent.
    fn decide_tag(&mut self, tag: &Name, party: &Party, possible: &RowField, decided: &RowField) -> Unified {
        let RowField::Either { constant, arguments, link, .. } = possible else { return Ok(()) };
        match decided {
            RowField::Present(None) if !constant || !arguments.is_empty() => return Err(Mismatch::default()),
            RowField::Present(Some(_)) if *constant => return Err(Mismatch::default()),
            _ => party.require_flexible(tag)?,
        }
        self.store().link_row_field(possible, decided.clone());
        let RowField::Present(Some(argument)) = decided else { return Ok(()) };
        self.checker.inherit_bounds(&self.env, party.row.more, *argument)?;
        let unify = |conjunct: &Type| {
            if party.side == Side::First { self.unify(*conjunct, *argument) } else { self.unify(*argument, *conjunct) }
        };
        arguments.iter().try_for_each(unify).inspect_err(|_| self.store().clear_cell(*link))
    }

    fn unify_possible_tags(&mut self, tag: &Name, first: (&Party, &RowField), second: (&Party, &RowField)) -> Unified {
        let (
            RowField::Either { constant: own_constant, arguments: own, matched: own_matched, link: own_link },
            RowField::Either { constant, arguments: other, matched, link },
        ) = (first.1, second.1)
        else {
            return Ok(());
        };
        if own_link == link {
            return Ok(());
        }
        let (constant, matched) = (*own_constant || *constant, *own_matched || *matched);
        let is_fixed = first.0.fixed.is_some() || second.0.fixed.is_some();
        if is_fixed && !constant && own.len() == other.len() {
            let common = self.store().either_field(constant, &[], matched);
            self.store().link_row_field(first.1, common.clone());
            self.store().link_row_field(second.1, common);
            return self.unify_all(own, other);
        }
        // A tag that is matched or fixed has one argument type, not a conjunction.
        let mut conjuncts = own.iter().chain(other.iter());
        if (matched || is_fixed)
            && let Some(head) = conjuncts.next()
        {
            if constant {
                return Err(Mismatch::default());
            }
            conjuncts.try_for_each(|conjunct| self.unify(*head, *conjunct))?;
            if self.store().is_filled(*own_link) || self.store().is_filled(*link) {
                return self.unify_tag(tag, first, second);
            }
        }
        let (own_only, own_bound) = self.new_conjuncts(own, other);
        let (other_only, other_bound) = self.new_conjuncts(other, own);
        match (own_bound.split_first(), other_bound.first()) {
            (None, None) => {}
            (Some((head, rest)), Some(_)) => {
                rest.iter().chain(&other_bound).try_for_each(|conjunct| self.unify(*head, *conjunct))?
            }
            (Some((lone, _)), None) | (None, Some(lone)) => self.check_no_universal(*lone)?,
        }
        let link = self.store().new_cell();
        for ((party, field), added) in [(first, other_only), (second, own_only)] {
            added.iter().try_for_each(|conjunct| self.checker.inherit_bounds(&self.env, party.row.more, *conjunct))?;
            self.store().link_row_field(field, RowField::Either { constant, arguments: added.into(), matched, link });
        }
        Ok(())
    }

    /// The conjuncts that are not among `known`: those without, and those with, free universal variables.
    fn new_conjuncts(&mut self, conjuncts: &[Type], known: &[Type]) -> (Vec<Type>, Vec<Type>) {
        let store = &self.checker.store;
        let new: Vec<Type> =
            conjuncts.iter().copied().filter(|ty| !known.iter().any(|known| store.same(*known, *ty))).collect();
        new.into_iter().partition(|ty| self.check_no_universal(*ty).is_ok())
    }
}
