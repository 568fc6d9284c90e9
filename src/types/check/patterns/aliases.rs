//! The type of `x` in `p as x`. It is rebuilt from the pattern, so it may be more general than the type matched.

use super::*;

impl Walk<'_> {
    pub(super) fn alias_type(&mut self, span: Span, shape: &Shape) -> CheckResult<Type> {
        let ty = self.deeper(|walk| walk.rebuild(span, shape))?;
        self.checker.generalize(ty);
        Ok(ty)
    }

    fn rebuild_all(&mut self, span: Span, shapes: &[Shape]) -> CheckResult<Vec<Type>> {
        shapes.iter().map(|shape| self.rebuild(span, shape)).collect()
    }

    fn rebuild(&mut self, span: Span, shape: &Shape) -> CheckResult<Type> {
        match shape {
            Shape::Annotated(inner, written, _) => {
                if !self.checker.free_variables(*written).is_empty() {
                    let rebuilt = self.rebuild(span, inner)?;
                    self.unify_instance(span, rebuilt, *written)?;
                }
                Ok(self.checker.instance(*written))
            }
            Shape::Or(alternatives, _) => {
                let types = self.rebuild_all(span, alternatives)?;
                types[1..].iter().try_for_each(|other| self.unify(span, *other, types[0])).map(|()| types[0])
            }
            Shape::Tags(_, variant, ty) => Ok(match self.checker.store.row_of(*variant) {
                Some(row) => self.open_variant(row.fields, row.name),
                None => *ty,
            }),
            Shape::Node(Head::Tuple, parts, _) => {
                let parts = self.rebuild_all(span, parts)?;
                Ok(self.checker.new_tuple(&parts))
            }
            Shape::Node(Head::Tag(tag), argument, _) => {
                let argument = self.rebuild_all(span, argument)?.pop();
                Ok(self.open_variant(vec![(tag.clone(), RowField::Present(argument))], None))
            }
            Shape::Node(Head::Constructor(constructor, false), parts, _)
                if !constructor.private && constructor.existentials.is_empty() =>
            {
                let parts = self.rebuild_all(span, parts)?;
                let instance = self.checker.instance_constructor(constructor);
                for (part, argument) in parts.into_iter().zip(instance.arguments) {
                    self.unify(span, part, argument)?;
                }
                Ok(instance.result)
            }
            Shape::Node(Head::Record(label), parts, ty) if !label.private => {
                self.rebuild_record(span, label, parts, *ty)
            }
            _ => Ok(shape.ty()),
        }
    }

    fn rebuild_record(
        &mut self,
        span: Span,
        any_label: &LabelDescription,
        parts: &[Shape],
        matched: Type,
    ) -> CheckResult<Type> {
        let record = self.checker.new_variable();
        for (field, part) in any_label.all.iter().zip(parts) {
            let label = LabelDescription { field_type: field.field_type, ..any_label.clone() };
            let instance = self.checker.instance_label(&label, false);
            self.unify(span, record, instance.result)?;
            let is_polymorphic = matches!(self.checker.store.kind(field.field_type), TypeKind::Poly(..));
            let field_type = if field.mutable || is_polymorphic || matches!(part, Shape::Omitted(_)) {
                let original = self.checker.instance_label(&label, false);
                self.unify(span, matched, original.result)?;
                original.field_type
            } else {
                self.rebuild(span, part)?
            };
            self.unify(span, field_type, instance.field_type)?;
        }
        Ok(record)
    }
}
