//! Building records, and reading and assigning their fields.

use super::InlineRecord;
use super::disambiguation::{Knowledge, Wanted};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Expression, Reference, Span};
use crate::types::*;
use std::rc::Rc;

/// A field that is given a value.
struct Filled<'a> {
    name: &'a Reference,
    label: &'a LabelDescription,
    value: &'a Rc<Expression>,
}

impl Checker {
    pub(super) fn check_record(
        &mut self,
        env: &Environment,
        span: Span,
        fields: &[(Reference, Rc<Expression>)],
        base: Option<&Rc<Expression>>,
        expected: Type,
        inline: InlineRecord,
    ) -> CheckResult<Type> {
        let base = match base {
            Some(base) => {
                let anything = self.new_variable();
                Some((base.span, self.check_node(env, base, anything, inline)?))
            }
            None => None,
        };
        let (record, path) = self.record_to_build(env, span, base, expected)?;
        let wanted = path.map(|path| Wanted::new(record, path, Some("expression")));
        let names: Vec<&Reference> = fields.iter().map(|(name, _)| name).collect();
        let context = base.map(|(_, ty)| ty).filter(|ty| self.is_unknown_type(*ty)).unwrap_or(expected);
        let Some(labels) = self.choose_fields_of(env, span, &names, base.is_none(), wanted.as_ref(), context)? else {
            self.check_unknown_parts(env, fields.iter().map(|(_, value)| value))?;
            return Ok(self.instance(expected));
        };
        let mut filled: Vec<Filled> =
            fields.iter().zip(&labels).map(|((name, value), label)| Filled { name, label, value }).collect();
        filled.sort_by_key(|field| field.label.position);
        for field in &filled {
            self.check_field_value(env, record, field, Some(span))?;
        }
        let built = self.instance(record);
        self.conclude(env, span, built, expected)?;
        let Some(first) = labels.first() else { return Ok(built) };
        let is_given = |position: usize| filled.binary_search_by_key(&position, |field| field.label.position).is_ok();
        match base {
            Some((base_span, base_type)) => {
                for label in self.labels_of_type(env, &first.type_path).iter() {
                    let old = self.instance_label(label, false);
                    self.unify_expression(env, base_span, base_type, old.result)?;
                    if !is_given(label.position) {
                        let new = self.instance_label(label, false);
                        self.unify_expression(env, span, old.field_type, new.field_type)?;
                        self.unify_expression(env, span, built, new.result)?;
                    }
                }
            }
            None if filled.len() < first.all.len() => {
                let missing = first.all.iter().enumerate().filter(|(position, _)| !is_given(*position));
                let missing: Vec<&str> = missing.map(|(_, field)| field.name.as_str()).collect();
                return Err(Diagnostic::error(
                    span,
                    format!("Some record fields are undefined: {}", missing.join(" ")),
                ));
            }
            None => {}
        }
        Ok(built)
    }

    /// What is known of a record before its fields are read: from the context, or else from the record it copies.
    fn record_to_build(
        &mut self,
        env: &Environment,
        span: Span,
        base: Option<(Span, Type)>,
        expected: Type,
    ) -> CheckResult<(Type, Option<Path>)> {
        let from_context = self.record_knowledge(env, expected);
        if matches!(from_context, Knowledge::OtherSort) {
            return Err(self.wrong_sort(env, span, "expression", "record", expected));
        }
        let from_base = base.map(|(span, ty)| self.record_path(env, span, ty)).transpose()?.flatten();
        if let Knowledge::Declared(path) = from_context {
            return Ok((expected, Some(path)));
        }
        let Some((declaration, path)) = from_base.and_then(|path| Some((self.find_type(env, &path)?, path))) else {
            return Ok((self.new_variable(), None));
        };
        let record = self.one_level_deeper(|checker| {
            let arguments = checker.instance_list(&declaration.parameters);
            checker.new_constructor(path.clone(), &arguments)
        });
        self.generalize_structure(record);
        Ok((record, Some(path)))
    }

    /// The declaration of the record at `span`, if it is known yet.
    fn record_path(&mut self, env: &Environment, span: Span, ty: Type) -> CheckResult<Option<Path>> {
        match self.record_knowledge(env, ty) {
            Knowledge::Declared(path) => Ok(Some(path)),
            Knowledge::Nothing => Ok(None),
            Knowledge::OtherSort => {
                let ty = self.type_text(env, ty);
                Err(Diagnostic::error(span, format!("This expression has type {ty}, which is not a record type")))
            }
        }
    }

    /// `creation` is the place of the record, if this builds one.
    fn check_field_value(
        &mut self,
        env: &Environment,
        record: Type,
        field: &Filled,
        creation: Option<Span>,
    ) -> CheckResult<()> {
        let Filled { name, label, value } = *field;
        let is_polymorphic =
            matches!(self.store.kind(label.field_type), TypeKind::Poly(_, variables) if !variables.is_empty());
        let (ty, variables) = self.deeper_if(is_polymorphic, |checker| {
            let (scheme, variables) = checker.fit_field(env, record, field)?;
            if label.private {
                return Err(match creation {
                    Some(span) => checker.private_type_error(env, span, record),
                    None => {
                        let record = checker.type_text(env, record);
                        Diagnostic::error(
                            name.span,
                            format!("Cannot assign field {} of the private type {record}", name.path),
                        )
                    }
                });
            }
            let instance = checker.instance(scheme);
            Ok((checker.check_passed(env, value, scheme, instance, InlineRecord::Refused)?, variables))
        })?;
        if is_polymorphic {
            if !self.is_nonexpansive(value) {
                self.lower_contravariant(env, ty);
            }
            self.require_generality(env, value.span, "field value", ty, label.field_type, &variables)?;
        }
        Ok(())
    }

    /// The type of a field in this record, and what stands for the variables that it quantifies.
    fn fit_field(&mut self, env: &Environment, record: Type, field: &Filled) -> CheckResult<(Type, Vec<Type>)> {
        let mut variables = Vec::new();
        // The variables must stay at this level, to be generalised with the value.
        let types = self.make_separable(env, |checker| {
            let types = checker.make_separable(env, |checker| {
                let instance = checker.instance_label(field.label, true);
                variables = instance.variables;
                Ok(vec![instance.field_type, instance.result])
            })?;
            let (owner, record) = (checker.instance(types[1]), checker.instance(record));
            checker.unify(env, owner, record).map_err(|mismatch| {
                let introduction = format!("The record field {} belongs to the type", field.name.path);
                checker.mismatch_error(
                    env,
                    field.name.span,
                    &mismatch,
                    &introduction,
                    "but is mixed here with fields of type",
                )
            })?;
            Ok(vec![checker.instance(types[0])])
        })?;
        Ok((types[0], variables))
    }

    /// The type of a record, whether that told which record it is, and the field of this name.
    fn select_field(
        &mut self,
        env: &Environment,
        record: &Rc<Expression>,
        name: &Reference,
    ) -> CheckResult<(Type, bool, Option<Rc<LabelDescription>>)> {
        let anything = self.new_variable();
        let ty = self.check_node(env, record, anything, InlineRecord::Allowed)?;
        let wanted = self.record_path(env, record.span, ty)?.map(|path| Wanted::new(ty, path, None));
        let labels = self.choose_fields_of(env, name.span, &[name], false, wanted.as_ref(), ty)?;
        Ok((ty, wanted.is_some(), labels.and_then(|mut labels| labels.pop())))
    }

    pub(super) fn check_field_access(
        &mut self,
        env: &Environment,
        span: Span,
        record: &Rc<Expression>,
        name: &Reference,
        expected: Type,
    ) -> CheckResult<Type> {
        let (record_type, _, label) = self.select_field(env, record, name)?;
        let ty = match label {
            Some(label) => {
                let instance = self.instance_label(&label, false);
                self.unify_expression(env, record.span, record_type, instance.result)?;
                instance.field_type
            }
            None => self.unknown_type(),
        };
        self.conclude(env, span, ty, expected)
    }

    pub(super) fn check_field_assignment(
        &mut self,
        env: &Environment,
        span: Span,
        record: &Rc<Expression>,
        name: &Reference,
        value: &Rc<Expression>,
        expected: Type,
    ) -> CheckResult<Type> {
        match self.select_field(env, record, name)? {
            (actual, is_known, Some(label)) => {
                let owner = if is_known { actual } else { self.new_variable() };
                self.check_field_value(env, owner, &Filled { name, label: &label, value }, None)?;
                self.unify_expression(env, record.span, actual, owner)?;
                if !label.mutable {
                    let error = Diagnostic::error(span, format!("The record field {} is not mutable", name.path));
                    return Err(error.hint(format!("Declare it as mutable {}, or build a new record.", label.name)));
                }
            }
            _ => self.check_unknown_parts(env, [value])?,
        }
        self.conclude_statement(env, span, false, expected)
    }
}
