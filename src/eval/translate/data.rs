//! Constants, constructors and records, laid out as OCaml lays them out, except that floats are always boxed.

use super::{Translated, Translator, mutable_block, needs_ppx, unavailable, unknown};
use crate::eval::ir::{Namespace, Primitive, Term, Width};
use crate::syntax::ast::*;
use crate::syntax::literal;
use crate::types::format::FormatTree;
use crate::types::resolution::Resolved;
use crate::types::{ConstructorTag, LabelDescription, RecordRepresentation};
use std::rc::Rc;

pub(super) fn constant(constant: &Constant, span: Span) -> Term {
    let value = match constant {
        Constant::Character(code) => Some(Term::Integer((*code).into())),
        Constant::String(bytes, _) => Some(Term::String(bytes.clone())),
        Constant::Integer(digits, suffix @ (None | Some('l' | 'L' | 'n'))) => {
            literal::integer(digits, *suffix).map(|number| match suffix {
                None => Term::Integer(number),
                Some('l') => Term::Boxed(Width::Int32, number),
                Some('L') => Term::Boxed(Width::Int64, number),
                Some(_) => Term::Boxed(Width::Native, number),
            })
        }
        Constant::Float(digits, None) => literal::float(digits).map(Term::Float),
        Constant::Integer(..) | Constant::Float(..) => Some(needs_ppx("The suffix of this literal", span)),
    };
    value.unwrap_or_else(|| unavailable("This literal does not fit its type".into(), span))
}

pub(super) fn format(tree: FormatTree) -> Term {
    match tree {
        FormatTree::Constant(index) => Term::Integer(index.into()),
        FormatTree::Integer(number) => Term::Integer(number),
        FormatTree::String(bytes) => Term::String(bytes),
        FormatTree::Block(tag, fields) => Term::block(tag, fields.into_iter().map(format).collect()),
    }
}

/// Where a field is in its block; nowhere if the record is unboxed.
pub(super) fn field_offset(label: &LabelDescription) -> Option<usize> {
    match label.representation {
        RecordRepresentation::Unboxed | RecordRepresentation::Inline(ConstructorTag::Unboxed) => None,
        RecordRepresentation::Inline(ConstructorTag::Extension(_)) => Some(label.position + 1),
        _ => Some(label.position),
    }
}

impl Translator<'_> {
    pub(super) fn construct(&mut self, reference: &Reference, argument: Option<&Rc<Expression>>) -> Translated {
        let Resolved::Constructor(constructor) = self.resolved(reference) else { return Ok(unknown(reference)) };
        let mut arguments = match argument {
            None => Vec::new(),
            Some(argument) => match &argument.kind {
                ExpressionKind::Tuple(parts) if constructor.arguments.len() > 1 => self.expressions(parts)?,
                _ => vec![self.expression(argument)?],
            },
        };
        let is_inline = constructor.inline_record.is_some();
        Ok(match constructor.tag {
            ConstructorTag::Constant(index) => Term::Integer(index.into()),
            ConstructorTag::Block(tag) if !is_inline => Term::block(tag as u8, arguments),
            ConstructorTag::Block(_) | ConstructorTag::Unboxed => arguments.pop().unwrap_or(Term::UNIT),
            ConstructorTag::Extension(_) => {
                let identity = self.reference(Namespace::Constructor, reference);
                match arguments.pop() {
                    None => identity,
                    // A new record leaves its first field for the constructor.
                    Some(Term::Primitive(block @ Primitive::Block { .. }, mut fields, span)) if is_inline => {
                        fields[0] = identity;
                        Term::Primitive(block, fields, span)
                    }
                    Some(record) if is_inline => record,
                    Some(last) => Term::block(0, [identity].into_iter().chain(arguments).chain([last]).collect()),
                }
            }
        })
    }

    pub(super) fn record(
        &mut self,
        fields: &[(Reference, Rc<Expression>)],
        base: Option<&Rc<Expression>>,
    ) -> Translated {
        let base = base.map(|base| self.expression(base)).transpose()?;
        let original = self.fresh();
        let (mut values, mut tag, mut mutable) = (Vec::new(), 0, false);
        for (reference, value) in fields {
            let Resolved::Field(label) = self.resolved(reference) else { return Ok(unknown(reference)) };
            let value = self.expression(value)?;
            let Some(offset) = field_offset(label) else { return Ok(base.unwrap_or(Term::UNIT).then(value)) };
            if values.is_empty() {
                let kept = |index| if base.is_some() { Term::from(original).field(index) } else { Term::UNIT };
                values = (0..label.all.len() + offset - label.position).map(kept).collect();
                mutable = label.all.iter().any(|field| field.mutable);
                if let RecordRepresentation::Inline(ConstructorTag::Block(inline)) = label.representation {
                    tag = inline as u8;
                }
            }
            values[offset] = value;
        }
        let record = if mutable { mutable_block(tag, values) } else { Term::block(tag, values) };
        Ok(match base {
            Some(base) => Term::bind(original, base, record),
            None => record,
        })
    }

    /// Reads a field, or writes `value` to it.
    pub(super) fn access_field(&mut self, record: Term, field: &Reference, value: Option<Term>) -> Term {
        let Resolved::Field(label) = self.resolved(field) else { return unknown(field) };
        match (field_offset(label), value) {
            (None, _) => record,
            (Some(offset), None) => record.field(offset),
            (Some(offset), Some(value)) => record.set_field(offset, value),
        }
    }
}
