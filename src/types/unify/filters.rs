//! Unifying a type with a function or an object, and taking it apart in one step.

use super::labels_agree;
use crate::syntax::ast::{ArgumentLabel, Name};
use crate::types::*;

#[derive(Clone, Debug)]
pub enum ArrowFailure {
    NotAFunction,
    /// The label that the type has.
    Label(ArgumentLabel),
    Mismatch(Mismatch),
}

#[derive(Clone, Debug)]
pub enum MethodFailure {
    NotAnObject,
    NotAMethod,
}

impl Checker {
    /// The parameter and the result of a function that takes this label first.
    pub fn filter_arrow(
        &mut self,
        env: &Environment,
        ty: Type,
        label: &ArgumentLabel,
    ) -> Result<(Type, Type), ArrowFailure> {
        let head = match self.expand_head_strictly(env, ty) {
            Ok(head) => head,
            Err(cause) => {
                let (arrow, ..) = self.fresh_arrow(self.store.level(ty), label);
                return Err(ArrowFailure::Mismatch(cause.within(TraceStep::Types(arrow, ty))));
            }
        };
        match self.store.kind(head) {
            TypeKind::Variable(_) => {
                let (arrow, parameter, result) = self.fresh_arrow(self.store.level(head), label);
                self.store.link(head, arrow);
                Ok((parameter, result))
            }
            TypeKind::Arrow(own, parameter, result, _)
                if labels_agree(own, label, self.no_labels && *label == ArgumentLabel::Positional) =>
            {
                Ok((*parameter, *result))
            }
            TypeKind::Arrow(own, ..) => Err(ArrowFailure::Label(own.clone())),
            _ => Err(ArrowFailure::NotAFunction),
        }
    }

    fn fresh_arrow(&mut self, level: Level, label: &ArgumentLabel) -> (Type, Type, Type) {
        self.at_level(level, |checker| {
            let (mut parameter, result) = (checker.new_variable(), checker.new_variable());
            if matches!(label, ArgumentLabel::Optional(_)) {
                parameter = checker.new_constructor(predefined::OPTION, &[parameter]);
            }
            (checker.new_arrow(label.clone(), parameter, result), parameter, result)
        })
    }

    /// The type of a public method, which an open object gains if it lacks it.
    pub fn filter_method(&mut self, env: &Environment, name: &Name, object: Type) -> Result<Type, MethodFailure> {
        let head = self.expand_head_strictly(env, object).map_err(|_| MethodFailure::NotAMethod)?;
        let mut fields = match self.store.kind(head) {
            TypeKind::Object(fields, _) => *fields,
            TypeKind::Variable(_) => {
                let level = self.store.level(head);
                let fields = self.new_variable_at(level);
                let fresh = self.store.make(TypeKind::Object(fields, None), level);
                self.store.set_scope(fresh, self.store.scope(head));
                self.store.link(head, fresh);
                fields
            }
            _ => return Err(MethodFailure::NotAnObject),
        };
        loop {
            fields = self.expand_head_strictly(env, fields).map_err(|_| MethodFailure::NotAMethod)?;
            match self.store.kind(fields).clone() {
                TypeKind::Field(own, kind, method, _) if own == *name => {
                    self.store.link_field_kind(kind, FieldKind::Public);
                    return Ok(method);
                }
                TypeKind::Field(_, _, _, rest) => fields = rest,
                TypeKind::Variable(_) => {
                    let level = self.store.level(fields);
                    let (method, rest) = (self.new_variable_at(level), self.new_variable_at(level));
                    let field = self.store.make(TypeKind::Field(name.clone(), FieldKind::Public, method, rest), level);
                    self.store.link(fields, field);
                    return Ok(method);
                }
                _ => return Err(MethodFailure::NotAMethod),
            }
        }
    }
}
