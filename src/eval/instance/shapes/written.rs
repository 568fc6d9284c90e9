//! The annotation that lets a local function call itself at other types. It says only where the parameters occur.

use super::*;
use crate::syntax::ast::{ArgumentLabel, CoreType, CoreTypeKind, RowField, Word};
use crate::types::RowField as Tag;

/// Deeper parts of a deriver's type are left to inference. This also ends a walk around a cycle.
const DEPTH_LIMIT: u32 = 20;

pub(super) fn variable_name(index: usize) -> Name {
    match index {
        ..26 => char::from(b'a' + index as u8).to_string().into(),
        _ => format!("a{index}").into(),
    }
}

struct Writer<'a> {
    program: &'a mut Program,
    shape: &'a Shape,
    subject: Type,
    /// What to write for the subject.
    written: Rc<CoreType>,
}

impl Writer<'_> {
    fn all(&mut self, types: &[Type], depth: u32) -> Vec<Rc<CoreType>> {
        types.iter().map(|ty| self.write(*ty, depth + 1)).collect()
    }

    fn write(&mut self, ty: Type, depth: u32) -> Rc<CoreType> {
        let checker = &self.program.checker;
        if checker.store.same(ty, self.subject) {
            return self.written.clone();
        }
        CoreType::generated(match checker.store.kind(ty).clone() {
            _ if depth > DEPTH_LIMIT || !checker.occurs_in(self.subject, ty) => CoreTypeKind::Any,
            TypeKind::Arrow(label, mut parameter, result, _) => {
                if let (ArgumentLabel::Optional(_), [content]) = (&label, &checker.store.children(parameter)[..]) {
                    parameter = *content;
                }
                CoreTypeKind::Arrow(label, self.write(parameter, depth + 1), self.write(result, depth + 1))
            }
            TypeKind::Tuple(types) => CoreTypeKind::Tuple(self.all(&types, depth)),
            TypeKind::Constructor(path, types) => {
                CoreTypeKind::Constructor(self.program.type_name(self.shape, path), self.all(&types, depth))
            }
            TypeKind::Variant(row) => {
                let row = checker.store.row(&row);
                let tag = |(name, field): &(Name, Tag)| RowField::Tag {
                    name: Word { span: Span::NONE, name: name.clone() },
                    constant: field.types().is_empty(),
                    arguments: self.all(field.types(), depth),
                    attributes: Vec::new(),
                };
                let fields = row.fields.iter().filter(|(_, field)| !matches!(field, Tag::Absent)).map(tag).collect();
                CoreTypeKind::Variant { fields, closed: true, required: None }
            }
            _ => CoreTypeKind::Any,
        })
    }
}

impl Program {
    fn type_name(&mut self, shape: &Shape, path: Path) -> Reference {
        let name = self.checker.store.last_name(&path).clone();
        self.resolved_name(shape, &name, Resolved::Path(path))
    }

    /// For `show` and `'a tree`, this is `'a. ('a -> _) -> 'a tree -> _`.
    pub(super) fn polymorphic_annotation(&mut self, shape: &Shape, path: Path, deriver: DeriverType) -> Rc<CoreType> {
        let names: Vec<Name> = (0..shape.parameters.len()).map(variable_name).collect();
        let variables: Vec<_> =
            names.iter().map(|name| CoreType::generated(CoreTypeKind::Variable(name.clone()))).collect();
        let subject = CoreType::generated(CoreTypeKind::Constructor(self.type_name(shape, path), variables.clone()));
        let mut function_for =
            |written| Writer { program: self, shape, subject: deriver.subject, written }.write(deriver.function, 0);
        let result = function_for(subject);
        let body = variables.into_iter().rfold(result, |result, variable| {
            CoreType::generated(CoreTypeKind::Arrow(ArgumentLabel::Positional, function_for(variable), result))
        });
        let words = names.into_iter().map(|name| Word { span: Span::NONE, name }).collect();
        CoreType::generated(CoreTypeKind::Poly(words, body))
    }
}
