//! Written object types and polymorphic variants.

use super::*;
use std::collections::BTreeMap;

/// The tags of a variant type, by their run-time number.
type Tags = BTreeMap<i64, (Name, RowField)>;

impl Checker {
    pub(super) fn translate_object(
        &mut self,
        env: &Environment,
        state: &mut Translation,
        written: &[ast::ObjectField],
        open: bool,
    ) -> CheckResult<Type> {
        let mut methods: BTreeMap<Name, Type> = BTreeMap::new();
        let mut is_unknown = false;
        for field in written {
            match field {
                ast::ObjectField::Method(name, annotation, _) => {
                    let mut ty = self.translate(env, state, annotation)?;
                    if !matches!(annotation.kind, CoreTypeKind::Poly(..)) {
                        ty = self.new_mono(ty);
                    }
                    self.add_written_method(env, &mut methods, name.span, &name.name, ty)?;
                }
                ast::ObjectField::Inherit(parent) => {
                    let ty = self.translate(env, state, parent)?;
                    is_unknown |= self.is_unknown_type(ty);
                    for field in self.inherited_methods(env, parent.span, ty)? {
                        self.add_written_method(env, &mut methods, parent.span, &field.name, field.method_type)?;
                    }
                }
            }
        }
        if is_unknown {
            return Ok(self.unknown_type());
        }
        let rest = if open { self.implicit_variable(state, None) } else { self.new_type(TypeKind::Nil) };
        let field = |(name, method_type)| ObjectField { name, kind: FieldKind::Public, method_type };
        let fields: Vec<ObjectField> = methods.into_iter().map(field).collect();
        let chain = self.store.build_fields(self.levels.current, &fields, rest);
        Ok(self.new_object(chain))
    }

    fn inherited_methods(&mut self, env: &Environment, span: Span, parent: Type) -> CheckResult<Vec<ObjectField>> {
        let expanded = self.expand_head(env, parent);
        match self.store.kind(expanded) {
            _ if self.is_unknown_type(parent) => Ok(Vec::new()),
            TypeKind::Object(..) if self.store.is_open_object(expanded) => {
                let message =
                    format!("The object type {} is open, so it cannot be inherited", self.type_text(env, parent));
                Err(Diagnostic::error(span, message))
            }
            TypeKind::Object(..) => Ok(self.store.flatten_fields(expanded).0),
            _ => Err(self.cannot_inherit(env, span, parent, "an object type")),
        }
    }

    fn cannot_inherit(&mut self, env: &Environment, span: Span, parent: Type, wanted: &str) -> Diagnostic {
        let expanded = self.expand_head(env, parent);
        let text = self.type_text(env, parent);
        if self.store.is_variable(expanded) && self.store.is_constructor(parent) {
            Diagnostic::error(span, format!("The type constructor {text} is not yet completely defined"))
        } else {
            Diagnostic::error(span, format!("The type {text} does not expand to {wanted}"))
        }
    }

    fn add_written_method(
        &mut self,
        env: &Environment,
        methods: &mut BTreeMap<Name, Type>,
        span: Span,
        name: &Name,
        ty: Type,
    ) -> CheckResult<()> {
        let earlier = *methods.entry(name.clone()).or_insert(ty);
        if earlier == ty || self.is_equal(env, false, &[ty], &[earlier]) {
            return Ok(());
        }
        self.unify_worded(env, span, (ty, earlier), (&format!("The method {name} has type"), "which should be"))
    }

    pub(super) fn translate_variant(
        &mut self,
        env: &Environment,
        state: &mut Translation,
        span: Span,
        written: &[ast::RowField],
        closed: bool,
        required: Option<&[Name]>,
    ) -> CheckResult<Type> {
        state.has_variants = true;
        let is_optional = |tag: &Name| required.is_some_and(|required| !required.contains(tag));
        let mut tags = Tags::new();
        let mut name = None;
        let mut is_unknown = false;
        for field in written {
            name = None;
            match field {
                ast::RowField::Tag { name: tag, constant, arguments, .. } => {
                    let arguments = self.translate_all(env, state, arguments)?;
                    let field = if is_optional(&tag.name) {
                        self.store.either_field(*constant, &arguments, false)
                    } else if arguments.len() + usize::from(*constant) > 1 {
                        let message = format!("The present constructor `{} has a conjunctive type", tag.name);
                        return Err(Diagnostic::error(tag.span, message));
                    } else {
                        RowField::Present(arguments.first().copied())
                    };
                    self.add_written_tag(env, &mut tags, tag.span, &tag.name, field)?;
                }
                ast::RowField::Inherit(parent) => {
                    let ty = self.translate(env, state, parent)?;
                    if self.is_unknown_type(ty) {
                        is_unknown = true;
                        continue;
                    }
                    if let (true, TypeKind::Constructor(path, arguments)) = (tags.is_empty(), self.store.kind(ty)) {
                        name = Some(Rc::new(Abbreviation { path: path.clone(), arguments: arguments.to_vec() }));
                    }
                    let expanded = self.expand_head(env, ty);
                    let Some(row) = self.store.row_of(expanded).filter(Row::is_static) else {
                        return Err(self.cannot_inherit(env, parent.span, ty, "a polymorphic variant type"));
                    };
                    for (tag, field) in row.fields {
                        let RowField::Present(argument) = field else { continue };
                        let field = match is_optional(&tag) {
                            true => self.store.either_field(argument.is_none(), argument.as_slice(), false),
                            false => field,
                        };
                        self.add_written_tag(env, &mut tags, parent.span, &tag, field)?;
                    }
                }
            }
        }
        if is_unknown {
            return Ok(self.unknown_type());
        }
        let is_listed = |tag: &Name| tags.get(&hash_variant(tag)).is_some_and(|(listed, _)| listed == tag);
        if let Some(tag) = required.unwrap_or_default().iter().find(|tag| !is_listed(tag)) {
            let message = format!("The constructor `{tag} is required by this variant type, but is not among its tags");
            return Err(Diagnostic::error(span, message).hint(format!("Add `{tag} before the > sign, or remove it.")));
        }
        let mut fields: Vec<(Name, RowField)> = tags.into_values().collect();
        fields.sort_by(|left, right| left.0.cmp(&right.0));
        let mut row = Row { fields, more: self.new_type(TypeKind::Nil), closed, fixed: None, name };
        if !row.is_static() {
            row.more = self.implicit_variable(state, None);
        }
        Ok(self.new_variant(row))
    }

    fn add_written_tag(
        &mut self,
        env: &Environment,
        tags: &mut Tags,
        span: Span,
        tag: &Name,
        field: RowField,
    ) -> CheckResult<()> {
        let Some((earlier_tag, earlier)) = tags.get(&hash_variant(tag)).cloned() else {
            tags.insert(hash_variant(tag), (tag.clone(), field));
            return Ok(());
        };
        if earlier_tag != *tag {
            let message = format!("Variant tags `{tag} and `{earlier_tag} have the same hash value");
            return Err(Diagnostic::error(span, message).hint("Rename one of them."));
        }
        let [ty, earlier] = [field, earlier].map(|field| {
            let more = self.new_variable();
            self.new_variant(Row { fields: vec![(tag.clone(), field)], more, closed: true, fixed: None, name: None })
        });
        if self.is_equal(env, false, &[ty], &[earlier]) {
            return Ok(());
        }
        self.unify_worded(env, span, (ty, earlier), ("This variant type contains a constructor", "which should be"))
    }
}
