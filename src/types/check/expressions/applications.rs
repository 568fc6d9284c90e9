//! Function application: which argument goes to which parameter.

use super::InlineRecord;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Argument, ArgumentLabel, Expression, ExpressionKind, Span};
use crate::types::resolution::Passed;
use crate::types::*;
use std::collections::VecDeque;
use std::rc::Rc;

/// An application whose arguments are being paired with parameters.
struct Call<'a> {
    function: &'a Expression,
    function_type: Type,
    arguments: &'a [Argument],
    /// The indices of the arguments that have no parameter yet.
    waiting: VecDeque<usize>,
    parameters: Vec<Parameter>,
    /// The function's type after `parameters`.
    rest: Type,
}

struct Parameter {
    label: ArgumentLabel,
    ty: Type,
    passed: Passed,
    /// Whether the function was known to have it before this call.
    is_known: bool,
}

fn name_of(label: &ArgumentLabel) -> &str {
    label.name().map_or("", |name| name)
}

pub(super) fn label_text(label: &ArgumentLabel) -> String {
    match label {
        ArgumentLabel::Positional => "without a label".into(),
        ArgumentLabel::Labelled(name) => format!("with label ~{name}"),
        ArgumentLabel::Optional(name) => format!("with label ?{name}"),
    }
}

/// Whether an expression has a type of its own, which the expected type cannot influence.
fn has_own_type(mut expression: &Expression) -> bool {
    use ExpressionKind::*;
    loop {
        expression = match &expression.kind {
            Variable(_) | Apply(..) | Field(..) | Constraint(..) | Coerce(..) | Send(..) | New(_) => return true,
            Splice(code) => return matches!(code.kind, Variable(_)),
            Sequence(_, last) | Open(_, last) => last,
            If(_, yes, Some(no)) if has_own_type(yes) => no,
            _ => return false,
        };
    }
}

impl Call<'_> {
    fn find_waiting(&self, name: &str) -> Option<usize> {
        self.waiting.iter().position(|index| name_of(&self.arguments[*index].label) == name)
    }
}

impl Checker {
    pub(super) fn check_application(
        &mut self,
        env: &Environment,
        expression: &Expression,
        function: &Rc<Expression>,
        arguments: &[Argument],
        expected: Type,
    ) -> CheckResult<Type> {
        let function_type = self.infer_expression(env, function)?;
        let result = match self.piped_call(function, function_type, arguments) {
            Some((target, argument)) => self.apply_piped(env, expression, function, target, argument)?,
            None => self.apply(env, expression, function, function_type, arguments)?,
        };
        if self.phase == 0
            && [predefined::EXPR, predefined::BOX].iter().any(|code| self.store.arguments_of(result, *code).is_some())
        {
            self.resolution.code_calls.insert(expression.id);
        }
        self.conclude(env, expression.span, result, expected)
    }

    /// The function and the argument of `f @@ x` or `x |> f`, which are typed as `f x`.
    fn piped_call<'a>(
        &self,
        operator: &Expression,
        operator_type: Type,
        arguments: &'a [Argument],
    ) -> Option<(&'a Rc<Expression>, &'a Argument)> {
        let [left, right] = arguments else { return None };
        let plain_arrow = |ty| match self.store.kind(ty) {
            TypeKind::Arrow(ArgumentLabel::Positional, parameter, result, _) => Some((*parameter, *result)),
            _ => None,
        };
        let primitive = self.primitive_named_by(operator)?;
        let (first, rest) = plain_arrow(operator_type)?;
        let (second, result) = plain_arrow(rest)?;
        let (function, argument, function_type, argument_type) = match primitive.as_str() {
            "%apply" => (left, right, first, second),
            "%revapply" if has_own_type(&right.value) => (right, left, second, first),
            _ => return None,
        };
        let (from, to) = plain_arrow(function_type)?;
        let is_general = [(from, argument_type), (to, result)]
            .iter()
            .all(|(own, other)| self.store.is_variable(*own) && self.store.same(*own, *other));
        let is_plain = left.label == ArgumentLabel::Positional && right.label == ArgumentLabel::Positional;
        (is_general && is_plain && !self.store.same(from, to)).then_some((&function.value, argument))
    }

    /// Where labels make the direct call differ from the operator's, it stands for the expression. It takes the
    /// number of the operator, which it replaces.
    fn apply_piped(
        &mut self,
        env: &Environment,
        expression: &Expression,
        operator: &Expression,
        function: &Rc<Expression>,
        argument: &Argument,
    ) -> CheckResult<Type> {
        let function_type = self.infer_expression(env, function)?;
        let direct = Expression::new(
            operator.id,
            expression.span,
            ExpressionKind::Apply(function.clone(), vec![argument.clone()]),
        );
        let result = self.apply(env, &direct, function, function_type, std::slice::from_ref(argument))?;
        if self.resolution.applications.contains_key(&direct.id) {
            self.note_type(direct.id, result);
            self.resolution.elaborations.insert(expression.id, direct);
        }
        Ok(result)
    }

    fn apply(
        &mut self,
        env: &Environment,
        expression: &Expression,
        function: &Expression,
        function_type: Type,
        arguments: &[Argument],
    ) -> CheckResult<Type> {
        if self.is_unknown_type(function_type) {
            self.check_unknown_parts(env, arguments.iter().map(|argument| &argument.value))?;
            return Ok(self.unknown_type());
        }
        let mut call = Call {
            function,
            function_type,
            arguments,
            waiting: (0..arguments.len()).collect(),
            parameters: Vec::new(),
            rest: function_type,
        };
        self.pair_known_parameters(env, &mut call)?;
        self.pair_further_arguments(env, &mut call)?;
        self.guide_call(env, expression.id, call.rest);
        for parameter in &call.parameters {
            self.check_parameter(env, &call, parameter)
                .map_err(|error| self.suggest_float_operator(error, function))?;
        }
        if call.parameters.iter().any(|parameter| parameter.label != ArgumentLabel::Positional) {
            self.resolution
                .applications
                .insert(expression.id, call.parameters.iter().map(|parameter| parameter.passed).collect());
        }
        Ok(self.remaining_type(&call, |passed| passed == Passed::Omitted))
    }

    fn check_parameter(&mut self, env: &Environment, call: &Call, parameter: &Parameter) -> CheckResult<()> {
        match parameter.passed {
            Passed::Argument(index) if parameter.is_known => {
                self.check_argument(env, &call.arguments[index].value, parameter.ty)
            }
            Passed::Argument(index) => self.check_expression(env, &call.arguments[index].value, parameter.ty),
            Passed::Wrapped(index) => {
                let value = &call.arguments[index].value;
                let contents = self.option_contents(env, value.span, parameter.ty)?;
                self.check_argument(env, value, contents)
            }
            Passed::Defaulted | Passed::Omitted => Ok(()),
        }
    }

    /// The `t` of an optional parameter's `t option`.
    pub(super) fn option_contents(&mut self, env: &Environment, span: Span, option: Type) -> CheckResult<Type> {
        let head = self.expand_head(env, option);
        if let Some([contents]) = self.store.arguments_of(head, predefined::OPTION) {
            return Ok(*contents);
        }
        let contents = self.new_variable();
        let shape = self.new_constructor(predefined::OPTION, &[contents]);
        self.conclude(env, span, shape, option)?;
        Ok(contents)
    }

    /// The type that is left, preceded by the parameters that `keep` selects.
    fn remaining_type(&mut self, call: &Call, keep: fn(Passed) -> bool) -> Type {
        let kept = call.parameters.iter().rev().filter(|parameter| keep(parameter.passed));
        kept.fold(call.rest, |result, parameter| self.new_arrow(parameter.label.clone(), parameter.ty, result))
    }

    /// A call that gives every required argument may leave out all labels.
    fn omits_labels(&mut self, env: &Environment, call: &Call) -> bool {
        if call.arguments.iter().any(|argument| argument.label != ArgumentLabel::Positional) {
            return false;
        }
        let (labels, is_open) = self.arrow_labels(env, call.function_type);
        !is_open
            && labels.iter().filter(|label| !label.is_optional()).count() == call.arguments.len()
            && labels.iter().any(|label| matches!(label, ArgumentLabel::Labelled(_)))
    }

    fn pair_known_parameters(&mut self, env: &Environment, call: &mut Call) -> CheckResult<()> {
        let in_order = self.no_labels || self.omits_labels(env, call);
        // A recursive type may offer the same parameters for ever, and none that an argument fits.
        let mut skipped = TypeSet::default();
        while let Some(&next) = call.waiting.front() {
            let head = self.expand_head(env, call.rest);
            let TypeKind::Arrow(label, ty, result, commutation) = self.store.kind(head).clone() else { break };
            if !self.store.commutes(commutation) || skipped.contains(&head) {
                break;
            }
            let mut position = call.find_waiting(name_of(&label));
            let is_defaulted = position.is_none() && label.is_optional() && call.find_waiting("").is_some();
            if in_order && !is_defaulted {
                let fits_unlabelled = !label.is_optional() && call.arguments[next].label == ArgumentLabel::Positional;
                if position != Some(0) && !fits_unlabelled {
                    return Err(self.wrong_label(env, &call.arguments[next], call.rest));
                }
                position = Some(0);
            }
            let passed = match position.and_then(|position| call.waiting.remove(position)) {
                Some(index) if label.is_optional() && !call.arguments[index].label.is_optional() => {
                    Passed::Wrapped(index)
                }
                Some(index) => Passed::Argument(index),
                None if is_defaulted => Passed::Defaulted,
                None => Passed::Omitted,
            };
            match position {
                Some(_) => skipped.clear(),
                None => skipped.extend([head]),
            }
            call.parameters.push(Parameter { label, ty, passed, is_known: true });
            call.rest = result;
        }
        Ok(())
    }

    /// Beyond the known parameters, arguments must come in order.
    fn pair_further_arguments(&mut self, env: &Environment, call: &mut Call) -> CheckResult<()> {
        while let Some(index) = call.waiting.pop_front() {
            let Argument { label, value } = &call.arguments[index];
            let (ty, result) = match self.head_kind(env, call.rest) {
                TypeKind::Arrow(own, ty, result, _)
                    if own == *label
                        || (self.no_labels && *label == ArgumentLabel::Positional && !own.is_optional()) =>
                {
                    (ty, result)
                }
                head if matches!(head, TypeKind::Variable(_))
                    || (self.repairs.is_some() && call.parameters.is_empty()) =>
                {
                    let is_unknown = self.is_unknown_type(call.rest);
                    let fresh = if is_unknown { Checker::unknown_type } else { Checker::new_variable };
                    let (mut ty, result) = (fresh(self), fresh(self));
                    if label.is_optional() {
                        ty = self.new_constructor(predefined::OPTION, &[ty]);
                    }
                    if !is_unknown {
                        let commutation = self.store.unknown_commutation();
                        let arrow = self.new_type(TypeKind::Arrow(label.clone(), ty, result, commutation));
                        self.unify_expression(
                            env,
                            call.function.span.to(if call.parameters.is_empty() {
                                call.function.span
                            } else {
                                value.span
                            }),
                            call.rest,
                            arrow,
                        )?;
                    }
                    (ty, result)
                }
                _ => return Err(self.unusable_argument(env, call, index)),
            };
            call.parameters.push(Parameter {
                label: label.clone(),
                ty,
                passed: Passed::Argument(index),
                is_known: false,
            });
            call.rest = result;
        }
        Ok(())
    }

    fn unusable_argument(&mut self, env: &Environment, call: &Call, index: usize) -> Diagnostic {
        let argument = &call.arguments[index];
        let left = self.remaining_type(call, |passed| matches!(passed, Passed::Omitted | Passed::Defaulted));
        if matches!(self.head_kind(env, left), TypeKind::Arrow(..)) {
            let (labels, is_open) = self.arrow_labels(env, call.rest);
            if self.no_labels || !(is_open || labels.contains(&argument.label)) {
                return self.wrong_label(env, argument, left);
            }
            let message = "This function is applied to arguments in an order different from other calls.\nThis is only allowed when the real type is known";
            return Diagnostic::error(call.function.span, message);
        }
        let ty = self.type_text(env, call.function_type);
        if call.parameters.is_empty() {
            return Diagnostic::error(
                call.function.span,
                format!("This expression has type {ty}\nThis is not a function; it cannot be applied"),
            );
        }
        let span = call.function.span.to(argument.value.span);
        let mut error =
            Diagnostic::error(span, format!("This function has type {ty}\nIt is applied to too many arguments"));
        if matches!(self.head_kind(env, left), TypeKind::Constructor(path, _) if path.is(predefined::UNIT)) {
            error = error.hint("Did you forget a ';' before the extra argument?");
        }
        error.note(argument.value.span, "This extra argument is not expected")
    }

    fn wrong_label(&mut self, env: &Environment, argument: &Argument, function_type: Type) -> Diagnostic {
        let (ty, label) = (self.type_text(env, function_type), label_text(&argument.label));
        let message =
            format!("The function applied to this argument has type {ty}\nThis argument cannot be applied {label}");
        let mut error = Diagnostic::error(argument.value.span, message);
        let (labels, _) = self.arrow_labels(env, function_type);
        let names: Vec<_> = labels.iter().map(name_of).filter(|name| !name.is_empty()).map(Into::into).collect();
        if argument.label != ArgumentLabel::Positional {
            error.hints.extend(spelling_hint(name_of(&argument.label), &names));
        }
        error
    }

    fn suggest_float_operator(&self, error: Diagnostic, operator: &Expression) -> Diagnostic {
        let symbol = match self.primitive_named_by(operator).map(|name| name.as_str()) {
            Some("%addint") => "+",
            Some("%subint") => "-",
            Some("%mulint") => "*",
            Some("%divint") => "/",
            _ => return error,
        };
        let words = error.message.split_whitespace().collect::<Vec<_>>().join(" ");
        if error.hints.is_empty()
            && words == "This expression has type float but an expression was expected of type int"
        {
            return error.hint(format!("The operator {symbol} is for integers. Write {symbol}. for floats."));
        }
        error
    }

    /// Like `check_expression`, but where a plain function is expected, leading optional parameters are dropped.
    pub fn check_argument(&mut self, env: &Environment, argument: &Rc<Expression>, expected: Type) -> CheckResult<()> {
        let instance = self.instance(expected);
        self.check_passed(env, argument, expected, instance, InlineRecord::Refused).map(drop)
    }

    /// `scheme` guides the check, and the argument ends with the type `instance`.
    pub(super) fn check_passed(
        &mut self,
        env: &Environment,
        argument: &Rc<Expression>,
        scheme: Type,
        instance: Type,
        inline: InlineRecord,
    ) -> CheckResult<Type> {
        let ty = match self.expected_plain_function(env, argument, scheme) {
            Some(is_unlabelled) => {
                let ty = self.infer_expression(env, argument)?;
                self.drop_options(env, argument, ty, is_unlabelled)
            }
            None => self.check_node(env, argument, scheme, inline)?,
        };
        let repairs = self.repair_count();
        self.unify_expression(env, argument.span, ty, instance)?;
        Ok(if self.repair_count() > repairs { instance } else { ty })
    }

    /// If the expected type starts with an unlabelled parameter: whether it surely has no label at all.
    fn expected_plain_function(&mut self, env: &Environment, argument: &Expression, expected: Type) -> Option<bool> {
        if !has_own_type(argument) {
            return None;
        }
        let snapshot = env.has_equations().then(|| self.store.snapshot());
        let answer = match self.head_kind(env, expected) {
            TypeKind::Arrow(ArgumentLabel::Positional, _, result, _) => Some(self.is_unlabelled(env, result)),
            _ => None,
        };
        if let Some(snapshot) = snapshot {
            self.store.backtrack(snapshot);
        }
        answer
    }

    fn is_unlabelled(&mut self, env: &Environment, ty: Type) -> bool {
        let (labels, is_open) = self.arrow_labels(env, ty);
        !is_open && labels.iter().all(|label| *label == ArgumentLabel::Positional)
    }

    fn drop_options(&mut self, env: &Environment, argument: &Expression, ty: Type, expects_no_label: bool) -> Type {
        let (mut rest, mut dropped) = (ty, TypeSet::default());
        let is_safe = loop {
            let head = self.expand_head(env, rest);
            match self.store.kind(head).clone() {
                TypeKind::Arrow(ArgumentLabel::Optional(_), _, result, _) if dropped.insert(head) => rest = result,
                _ if dropped.is_empty() => return ty,
                TypeKind::Arrow(label, _, result, _) if label == ArgumentLabel::Positional || self.no_labels => {
                    break expects_no_label || self.is_unlabelled(env, result);
                }
                TypeKind::Variable(_) => break expects_no_label,
                _ => break false,
            }
        };
        if !is_safe {
            return ty;
        }
        self.resolution.dropped_options.insert(argument.id, dropped.len());
        rest
    }
}
