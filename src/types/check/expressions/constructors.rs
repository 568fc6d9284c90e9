//! Tuples, arrays, variant constructors and tags.

use super::{InlineRecord, constructor_arity_error};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Expression, ExpressionKind, Extension, Name, Payload, Reference, Span, StructureItemKind};
use crate::types::*;
use std::rc::Rc;

/// What is written after a constructor, as the arguments of one that takes `arity`.
fn written_arguments<'a>(
    expression: &Expression,
    argument: Option<&'a Rc<Expression>>,
    arity: usize,
) -> &'a [Rc<Expression>] {
    let Some(argument) = argument else { return &[] };
    let is_explicit = || {
        expression
            .attributes
            .iter()
            .any(|each| matches!(each.name.name.as_str(), "explicit_arity" | "ocaml.explicit_arity"))
    };
    match &argument.kind {
        ExpressionKind::Tuple(components) if arity > 1 || is_explicit() => components,
        _ => std::slice::from_ref(argument),
    }
}

fn may_be_inline_record(argument: &Expression) -> bool {
    match &argument.kind {
        ExpressionKind::Variable(_) | ExpressionKind::Record(_, None) | ExpressionKind::Extension(_) => true,
        ExpressionKind::Record(_, Some(base)) => matches!(base.kind, ExpressionKind::Variable(_)),
        _ => false,
    }
}

impl Checker {
    pub(super) fn check_tuple(
        &mut self,
        env: &Environment,
        span: Span,
        components: &[Rc<Expression>],
        expected: Type,
    ) -> CheckResult<Type> {
        let parts: Types = components.iter().map(|_| self.store.generic_variable()).collect();
        let shape = self.store.generic(TypeKind::Tuple(parts.clone()));
        self.take_apart(env, span, shape, expected)?;
        let mut types = Vec::with_capacity(parts.len());
        for (component, part) in components.iter().zip(parts.iter()) {
            types.push(self.check_expression_typed(env, component, *part)?);
        }
        Ok(self.new_tuple(&types))
    }

    pub(super) fn check_array(
        &mut self,
        env: &Environment,
        array: &Expression,
        elements: &[Rc<Expression>],
        expected: Type,
    ) -> CheckResult<Type> {
        let ty = self.check_container(env, array.span, predefined::ARRAY, elements, expected)?;
        // What `let rec` may store in an array depends on its type.
        self.resolution.types.insert(array.id, ty);
        Ok(ty)
    }

    /// An array, or a lazy value.
    pub(super) fn check_container(
        &mut self,
        env: &Environment,
        span: Span,
        container: Ident,
        elements: &[Rc<Expression>],
        expected: Type,
    ) -> CheckResult<Type> {
        let element_type = self.store.generic_variable();
        let shape = self.store.generic_constructor(container, &[element_type]);
        self.take_apart(env, span, shape, expected)?;
        for element in elements {
            self.check_expression(env, element, element_type)?;
        }
        Ok(self.instance(expected))
    }

    /// Gives the variables of a generic shape the parts of the expected type, which stay as generic as they were.
    fn take_apart(&mut self, env: &Environment, span: Span, shape: Type, expected: Type) -> CheckResult<()> {
        let expected = self.generic_instance(expected);
        self.unify_expression(env, span, shape, expected)
    }

    pub(super) fn check_construction(
        &mut self,
        env: &Environment,
        expression: &Expression,
        name: &Reference,
        argument: Option<&Rc<Expression>>,
        expected: Type,
    ) -> CheckResult<Type> {
        let Some(constructor) = self.choose_constructor(env, name, expected, "expression")? else {
            self.check_unknown_parts(env, argument)?;
            return Ok(self.instance(expected));
        };
        let arguments = written_arguments(expression, argument, constructor.arguments.len());
        let (schemes, instances) =
            self.fit_constructor(env, expression.span, name, &constructor, arguments, expected)?;
        let inline = if constructor.inline_record.is_some() { InlineRecord::Allowed } else { InlineRecord::Refused };
        for (index, argument) in arguments.iter().enumerate() {
            self.check_passed(env, argument, schemes[index], instances[index], inline)?;
        }
        let result = instances[arguments.len()];
        if constructor.private {
            return Err(self.private_constructor_error(env, expression.span, &constructor, result));
        }
        if let (Some(tuple), 2..) = (argument, arguments.len()) {
            let ty = self.new_tuple(&instances[..arguments.len()]);
            self.note_type(tuple.id, ty);
        }
        Ok(result)
    }

    /// The types of the arguments and then of the result: as they are expected, and an instance of them.
    fn fit_constructor(
        &mut self,
        env: &Environment,
        span: Span,
        name: &Reference,
        constructor: &ConstructorDescription,
        arguments: &[Rc<Expression>],
        expected: Type,
    ) -> CheckResult<(Vec<Type>, Vec<Type>)> {
        if arguments.len() != constructor.arguments.len() {
            return Err(constructor_arity_error(span, name, constructor.arguments.len(), arguments.len()));
        }
        let schemes = self.make_separable(env, |checker| {
            let types = checker.make_separable(env, |checker| {
                let ConstructorInstance { mut arguments, result, .. } = checker.instance_constructor(constructor);
                arguments.push(result);
                Ok(arguments)
            })?;
            let result = checker.instance(types[arguments.len()]);
            checker.conclude(env, span, result, expected)?;
            Ok(checker.instance_list(&types))
        })?;
        if constructor.inline_record.is_some() && !arguments.iter().all(|argument| may_be_inline_record(argument)) {
            return Err(Diagnostic::error(span, "This constructor expects an inlined record argument"));
        }
        let instances = self.instance_list(&schemes);
        Ok((schemes, instances))
    }

    fn private_constructor_error(
        &mut self,
        env: &Environment,
        span: Span,
        constructor: &ConstructorDescription,
        result: Type,
    ) -> Diagnostic {
        if constructor.extension_path().is_none() {
            return self.private_type_error(env, span, result);
        }
        let ty = self.type_text(env, result);
        Diagnostic::error(
            span,
            format!("Cannot use private constructor {} to create values of type {ty}", constructor.name),
        )
    }

    pub(super) fn private_type_error(&mut self, env: &Environment, span: Span, ty: Type) -> Diagnostic {
        Diagnostic::error(span, format!("Cannot create values of the private type {}", self.type_text(env, ty)))
    }

    /// Checks what is given to something that only a ppx knows.
    pub(super) fn check_unknown_parts<'a>(
        &mut self,
        env: &Environment,
        parts: impl IntoIterator<Item = &'a Rc<Expression>>,
    ) -> CheckResult<()> {
        for part in parts {
            let unknown = self.unknown_type();
            self.check_node(env, part, unknown, InlineRecord::Allowed)?;
        }
        Ok(())
    }

    pub(super) fn check_tag(
        &mut self,
        env: &Environment,
        span: Span,
        tag: &Name,
        argument: Option<&Rc<Expression>>,
        expected: Type,
    ) -> CheckResult<Type> {
        if let Some(argument) = argument
            && let Some(scheme) = self.argument_of_tag(env, expected, tag)
        {
            let result = self.instance(expected);
            if let TypeKind::Variant(row) = self.head_kind(env, result)
                && let RowField::Present(Some(instance)) = self.store.row(&row).field(tag)
            {
                self.check_passed(env, argument, scheme, instance, InlineRecord::Refused)?;
                return Ok(result);
            }
        }
        let argument = argument.map(|argument| self.infer_expression(env, argument)).transpose()?;
        let (fields, more) = (vec![(tag.clone(), RowField::Present(argument))], self.new_variable());
        let ty = self.new_variant(Row { fields, more, closed: false, fixed: None, name: None });
        self.conclude(env, span, ty, expected)
    }

    fn argument_of_tag(&mut self, env: &Environment, expected: Type, tag: &Name) -> Option<Type> {
        let TypeKind::Variant(row) = self.expected_head(env, expected) else { return None };
        match self.store.row(&row).field(tag) {
            RowField::Present(argument) => argument,
            _ => None,
        }
    }

    /// `[%extension_constructor C]`
    pub(super) fn check_extension_constructor(
        &mut self,
        env: &Environment,
        extension: &Extension,
        expected: Type,
    ) -> CheckResult<Type> {
        if let Payload::Structure(items) = &extension.payload
            && let [item] = items.as_slice()
            && let StructureItemKind::Expression(inner, _) = &item.kind
            && let ExpressionKind::Construct(name, None) = &inner.kind
        {
            let anything = self.new_variable();
            let constructor = self.choose_constructor(env, name, anything, "expression")?;
            if constructor.is_some_and(|found| found.extension_path().is_none()) {
                return Err(Diagnostic::error(name.span, "This constructor is not an extension constructor"));
            }
            let ty = self.new_constructor(predefined::EXTENSION_CONSTRUCTOR, &[]);
            return self.conclude(env, extension.span, ty, expected);
        }
        Err(Diagnostic::error(extension.span, "Invalid [%extension_constructor] payload, a constructor is expected"))
    }
}
