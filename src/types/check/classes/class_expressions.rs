//! Class expressions.

use super::*;
use crate::types::check::patterns::{PatternBindings, PatternPlace, has_unpack};
use ast::ClassExpressionKind;

impl Checker {
    /// A whole class, or the part of one under a type constraint.
    pub(super) fn infer_finished_class(
        &mut self,
        env: &Environment,
        context: Context,
        class: &ast::ClassExpression,
    ) -> CheckResult<ClassType> {
        let mut class_type = self.infer_class(env, context, class)?;
        self.finish_signature(env, class.span, Some(context), class_type.signature_mut())?;
        Ok(class_type)
    }

    pub(super) fn infer_class(
        &mut self,
        env: &Environment,
        context: Context,
        class: &ast::ClassExpression,
    ) -> CheckResult<ClassType> {
        match &class.kind {
            ClassExpressionKind::Path(name, arguments) => {
                let found = self.class_in_phase(env, name)?;
                self.record_found(name, &found);
                let Some(Found { path, declaration }) = found else { return Ok(self.unknown_class_type()) };
                let own_type = self.lookup_class_type(env, &name.path, name.span).ok().flatten();
                let own_type =
                    own_type.filter(|found| found.declaration.path == declaration.path).map(|found| found.path);
                let declared = (own_type.clone().unwrap_or(path), &declaration.parameters[..], &declaration.class_type);
                let class_type = self.instantiate_named_class(env, context, class.span, (name, arguments), declared)?;
                // A later class type of the same name leaves the class's own without one.
                let (parameters, body) = class_type.spine();
                Ok(if own_type.is_some() { class_type } else { body.unnamed().clone().with_parameters(parameters) })
            }
            ClassExpressionKind::Structure(body) => {
                Ok(ClassType::Signature(Rc::new(self.check_class_body(env, context, class.span, body, false)?)))
            }
            ClassExpressionKind::Function(ast::Parameter::Value { label, default, pattern, .. }, body) => {
                let (parameter, inner) = self.check_class_parameter(env, label, default.as_ref(), pattern)?;
                let result = self.as_function_body(|checker| checker.infer_class(&inner, context, body))?;
                Ok(ClassType::Arrow(label.clone(), parameter, Rc::new(result)))
            }
            ClassExpressionKind::Function(ast::Parameter::Type(name), _) => {
                Err(Diagnostic::error(name.span, "A class cannot have a locally abstract type as a parameter"))
            }
            ClassExpressionKind::Apply(function, arguments) => {
                let class_type = self.infer_class(env, context, function)?;
                self.apply_class(env, class, &class_type, arguments)
            }
            ClassExpressionKind::Let(bindings, body) => {
                if bindings.stage != ast::Stage::RunTime {
                    let message = "A macro cannot be defined between a class and its body";
                    return Err(Diagnostic::error(class.span, message).hint("Define it before the class."));
                }
                if let Some(binding) = bindings.bindings.iter().find(|binding| has_unpack(&binding.pattern)) {
                    return Err(Diagnostic::error(
                        binding.pattern.span,
                        "Modules are not allowed in the patterns of a class",
                    ));
                }
                let (inner, _) = self.check_let(env, bindings, false)?;
                self.infer_class(&inner, context, body)
            }
            ClassExpressionKind::Constraint(inner, written) => {
                self.check_constrained_class(env, context, inner, written)
            }
            ClassExpressionKind::Open(open, body) => {
                let inner = self.check_open(env, open)?;
                self.infer_class(&inner, context, body)
            }
            ClassExpressionKind::Extension(extension) => {
                self.check_foreign_extension(env, extension)?;
                Ok(self.unknown_class_type())
            }
        }
    }

    /// The type of the parameter, and the scope of what follows it.
    fn check_class_parameter(
        &mut self,
        env: &Environment,
        label: &ArgumentLabel,
        default: Option<&Rc<ast::Expression>>,
        pattern: &Rc<ast::Pattern>,
    ) -> CheckResult<(Type, Environment)> {
        let parameter = self.approximate_parameter(label);
        let matched = match (default, self.store.arguments_of(parameter, predefined::OPTION)) {
            (Some(_), Some([content])) => *content,
            _ => parameter,
        };
        if let Some(default) = default {
            self.check_expression(env, default, matched)?;
        }
        let mut inner = env.clone();
        let bound = self.check_class_pattern(&mut inner, pattern, matched, "class arguments")?;
        self.bind_pattern_variables(&mut inner, &bound)?;
        Ok((parameter, inner))
    }

    pub(super) fn check_class_pattern(
        &mut self,
        env: &mut Environment,
        pattern: &Rc<ast::Pattern>,
        expected: Type,
        place: &'static str,
    ) -> CheckResult<PatternBindings> {
        let mut bound = PatternBindings::default();
        self.check_pattern(env, pattern, expected, PatternPlace::Restricted(place), self.levels.current, &mut bound)?;
        if bound.has_variants {
            self.finish_variants(env, &[pattern])?;
        }
        self.force_pattern_annotations(&mut bound)?;
        Ok(bound)
    }

    fn check_constrained_class(
        &mut self,
        env: &Environment,
        context: Context,
        class: &ast::ClassExpression,
        written: &ast::ClassType,
    ) -> CheckResult<ClassType> {
        let (actual, expected) = self.in_class_level(|checker| {
            // What the constraint leaves virtual is for the declaration around it to refuse.
            let context = Context { is_virtual: true, self_scope: checker.levels.current, ..context };
            let actual =
                checker.with_local_type_variables(|checker| checker.infer_finished_class(env, context, class))?;
            let expected =
                checker.with_local_type_variables(|checker| checker.translate_class_type(env, context, written))?;
            CheckResult::Ok((actual, expected))
        })?;
        for class_type in [&actual, &expected] {
            self.limited_generalize(class_type.signature().self_row, &class_type.types());
        }
        if !self.classes.has_unknown_part {
            self.match_class_types(env, &actual, &expected).map_err(|reason| {
                Diagnostic::error(class.span, format!("This class does not match its class type.\n{reason}"))
            })?;
        }
        let (_, mut class_type) = self.instance_class(&[], &expected);
        self.keep_self_open(env, class_type.signature_mut(), context.self_scope);
        Ok(class_type)
    }
}
