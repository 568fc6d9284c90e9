//! Polymorphic variants in patterns. A tag starts out as possible; the whole match then decides whether the type is
//! closed (no case would take another tag) or open (the tags that it lists are present).

use super::shape::{Group, Line, separate, split};
use super::*;

/// How many matrices are looked at for one match. Their number can be exponential in the size of the patterns.
const MATRIX_BUDGET: u32 = 200_000;

pub struct MatchedTag {
    env: Environment,
    span: Span,
    tag: Name,
    ty: Type,
}

impl Checker {
    /// Checks an item, and then that each tag which it matches is still one that the matched type can have.
    pub fn keeping_matched_tags<T>(&mut self, check: impl FnOnce(&mut Checker) -> CheckResult<T>) -> CheckResult<T> {
        let outer = std::mem::take(&mut self.expressions.matched_tags);
        let result = check(self);
        let matched = std::mem::replace(&mut self.expressions.matched_tags, outer);
        let result = result?;
        for MatchedTag { env, span, tag, ty } in matched {
            if let Some(row) = self.store.row_of(ty)
                && row.is_static()
                && matches!(row.field(&tag), RowField::Absent)
            {
                let ty = self.type_text(&env, ty);
                let message = format!(
                    "This pattern matches the tag `{tag}, but the value has type {ty}, which does not allow it"
                );
                return Err(Diagnostic::error(span, message));
            }
        }
        Ok(result)
    }
}

impl Walk<'_> {
    pub(super) fn open_variant(&mut self, fields: Vec<(Name, RowField)>, name: Option<Rc<Abbreviation>>) -> Type {
        let more = self.checker.new_variable();
        self.checker.new_variant(Row { fields, more, closed: false, fixed: None, name })
    }

    /// Gives the type of the tag's argument, if it has one.
    pub(super) fn tag_argument(
        &mut self,
        span: Span,
        tag: &Name,
        constant: bool,
        expected: Type,
    ) -> CheckResult<Vec<Type>> {
        let store = &mut self.checker.store;
        let types = if constant { Vec::new() } else { vec![store.generic_variable()] };
        let fields = vec![(tag.clone(), store.either_field(constant, &types, true))];
        let row = Row { fields, more: store.generic_variable(), closed: false, fixed: None, name: None };
        let variant = store.generic(TypeKind::Variant(Rc::new(row)));
        self.unify_generic(span, variant, expected).map(|()| types)
    }

    pub(super) fn tag(
        &mut self,
        span: Span,
        tag: &Name,
        argument: Option<&Rc<Pattern>>,
        expected: Type,
    ) -> CheckResult<Shape> {
        self.bound.has_variants = true;
        let expected = self.checker.generic_instance(expected);
        let types = self.tag_argument(span, tag, argument.is_none(), expected)?;
        let ty = self.checker.instance(expected);
        self.checker.expressions.matched_tags.push(MatchedTag { env: self.env.clone(), span, tag: tag.clone(), ty });
        let parts = argument.into_iter().zip(types).map(|(argument, ty)| self.pattern(argument, ty));
        Ok(Shape::node(Head::Tag(tag.clone()), parts.collect::<CheckResult<_>>()?, ty))
    }

    /// `#t`
    pub(super) fn tags(&mut self, pattern: &Pattern, name: &Reference, expected: Type) -> CheckResult<Shape> {
        let span = pattern.span;
        let found = self.checker.lookup_type(&self.env, &name.path, name.span)?;
        self.checker.record_found(name, &found);
        let Some(Found { path, declaration }) = found else {
            return Ok(Shape::node(Head::Opaque(name.id), Vec::new(), self.checker.instance(expected)));
        };
        let arguments: Vec<Type> = declaration.parameters.iter().map(|_| self.checker.new_variable()).collect();
        let named = self.checker.new_constructor(path.clone(), &arguments);
        let variant = self.checker.expand_head(&self.env, named);
        let not_variant =
            || Diagnostic::error(span, format!("The type {} is not a polymorphic variant type", name.path));
        let row = self.checker.store.row_of(variant).filter(Row::is_static).ok_or_else(not_variant)?;
        let present: Vec<_> = row.fields.iter().filter(|(_, field)| matches!(field, RowField::Present(_))).collect();
        if present.is_empty() {
            return Err(not_variant());
        }
        let tags = present.iter().map(|(tag, field)| (tag.clone(), !field.types().is_empty())).collect();
        self.checker.resolution.tag_patterns.insert(pattern.id, tags);
        let possible = |(tag, field): &&(Name, RowField)| {
            (tag.clone(), self.checker.store.either_field(field.types().is_empty(), field.types(), true))
        };
        let fields = present.iter().map(possible).collect();
        let ty = self.open_variant(fields, Some(Abbreviation::new(path, arguments)));
        self.unify_instance(span, ty, expected)?;
        self.bound.has_variants = true;
        let alternative = |(tag, field): &&(Name, RowField)| {
            Shape::node(Head::Tag(tag.clone()), field.types().iter().copied().map(Shape::Any).collect(), ty)
        };
        Ok(Shape::Tags(present.iter().map(alternative).collect(), variant, ty))
    }
}

struct Closing<'a> {
    checker: &'a mut Checker,
    env: &'a Environment,
    budget: u32,
}

impl Closing<'_> {
    fn spend(&mut self) -> bool {
        self.budget = self.budget.saturating_sub(1);
        self.budget > 0
    }

    /// Closes each variant type for which some other tag would match no row.
    fn press(&mut self, lines: &[Line]) {
        if !lines.iter().any(|line| line.columns.iter().any(has_tags)) || !self.spend() {
            return;
        }
        let (mut groups, defaults) = split(lines);
        if groups.is_empty() {
            return self.press(&defaults);
        }
        let is_complete = self.checker.is_complete(self.env, &groups, false);
        if !is_complete && !self.checker.is_complete(self.env, &groups, true) {
            groups.iter_mut().flat_map(|group| &mut group.lines).for_each(|line| line.covers = false);
        }
        for group in &groups {
            self.press(&group.with_defaults(&defaults));
        }
        if let (false, Group { head: Head::Tag(_), ty, .. }) = (is_complete, &groups[0])
            && let Some(row) = self.checker.variant_row(self.env, *ty)
            && self.checker.store.fixed_explanation(&row).is_none()
            && !self.covers_all(&defaults)
        {
            self.close(row);
        }
    }

    /// Whether the rows match every value, once their variant types are closed.
    fn covers_all(&mut self, lines: &[Line]) -> bool {
        let is_wildcard = |shape: &Shape| matches!(shape, Shape::Any(_) | Shape::Omitted(_));
        if lines.iter().any(|line| line.covers && line.columns.iter().all(is_wildcard)) {
            return true;
        }
        if !lines.iter().any(|line| line.covers) || !self.spend() {
            return false;
        }
        let (groups, defaults) = split(lines);
        if self.checker.is_complete(self.env, &groups, true) {
            groups.iter().all(|group| self.covers_all(&group.with_defaults(&defaults)))
        } else {
            self.covers_all(&defaults)
        }
    }

    fn close(&mut self, row: Row) {
        let store = &mut self.checker.store;
        let (mut name, mut is_static) = (row.name.clone(), true);
        for (_, field) in &row.fields {
            match field {
                RowField::Either { matched: true, .. } => is_static = false,
                RowField::Either { .. } => {
                    store.link_row_field(field, RowField::Absent);
                    name = None;
                }
                _ => {}
            }
        }
        if !row.closed || name.is_some() != row.name.is_some() {
            let more = if is_static { store.generic(TypeKind::Nil) } else { store.generic_variable() };
            let end = Row { fields: Vec::new(), more, closed: true, fixed: row.fixed, name };
            let end = store.generic(TypeKind::Variant(Rc::new(end)));
            // A row that is not fixed ends in a variable, so this cannot fail.
            let _ = self.checker.unify(self.env, row.more, end);
        }
    }
}

fn has_tags(shape: &Shape) -> bool {
    match shape {
        Shape::Any(_) | Shape::Omitted(_) => false,
        Shape::Node(Head::Tag(_), ..) | Shape::Tags(..) => true,
        Shape::Node(_, parts, _) | Shape::Or(parts, _) => parts.iter().any(has_tags),
        Shape::Annotated(inner, ..) => has_tags(inner),
    }
}

impl Checker {
    /// Decides the variant types in the checked patterns of one match.
    pub fn finish_variants(&mut self, env: &Environment, patterns: &[&Rc<Pattern>]) -> CheckResult<()> {
        let shapes: Vec<Shape> = patterns.iter().map(|pattern| self.shape_of(pattern.id)).collect();
        let (values, exceptions) = separate(&shapes);
        let mut closing = Closing { checker: self, env, budget: MATRIX_BUDGET };
        closing.press(&values);
        closing.press(&exceptions);
        patterns.iter().zip(&shapes).try_for_each(|(pattern, shape)| self.settle_tags(env, pattern.span, shape))
    }

    fn settle_tags(&mut self, env: &Environment, span: Span, shape: &Shape) -> CheckResult<()> {
        for alternative in shape.alternatives() {
            let Shape::Node(head, parts, ty) = alternative else { continue };
            if let Head::Tag(tag) = head
                && let Some(row) = self.variant_row(env, *ty)
            {
                self.settle_tag(env, span, &row, tag, parts.first())?;
            }
            parts.iter().try_for_each(|part| self.settle_tags(env, span, part))?;
        }
        Ok(())
    }

    fn settle_tag(
        &mut self,
        env: &Environment,
        span: Span,
        row: &Row,
        tag: &str,
        argument: Option<&Shape>,
    ) -> CheckResult<()> {
        let field = row.field(tag);
        let RowField::Either { constant, arguments, matched, .. } = &field else { return Ok(()) };
        if !row.closed && *constant == arguments.is_empty() {
            self.store.link_row_field(&field, RowField::Present(arguments.first().copied()));
            for (own, conjunct) in argument.iter().flat_map(|own| arguments.iter().map(|each| (own.ty(), *each))) {
                self.unify(env, own, conjunct).map_err(|mismatch| {
                    let intro = format!("The tag `{tag} is matched here with an argument of type");
                    self.mismatch_error(env, span, &mismatch, &intro, "but elsewhere with one of type")
                })?;
            }
        } else if *matched && self.store.fixed_explanation(row).is_none() {
            let unmarked = self.store.either_field(*constant, &[], false);
            self.store.link_row_field(&field, unmarked);
        }
        Ok(())
    }
}
