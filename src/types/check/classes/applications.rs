//! Passing arguments to a class.

use super::*;
use crate::types::resolution::Passed;

impl Checker {
    pub(super) fn apply_class(
        &mut self,
        env: &Environment,
        application: &ast::ClassExpression,
        class_type: &ClassType,
        arguments: &[ast::Argument],
    ) -> CheckResult<ClassType> {
        let (parameters, body) = class_type.spine();
        let is_positional = |index: &usize| arguments[*index].label == ArgumentLabel::Positional;
        let mut unused: Vec<usize> = (0..arguments.len()).collect();
        // A call that gives every required argument may leave out all the labels.
        let required = parameters.iter().filter(|(label, _)| !label.is_optional()).count();
        let in_order = self.no_labels || (required == arguments.len() && unused.iter().all(is_positional));
        let (mut passed, mut remaining) = (Vec::new(), Vec::new());
        for (label, ty) in parameters {
            if unused.is_empty() {
                remaining.push((label, ty));
                continue;
            }
            let place = match in_order && !label.is_optional() && is_positional(&unused[0]) {
                true => Some(0),
                false => unused.iter().position(|index| arguments[*index].label.name() == label.name()),
            };
            passed.push(match place.map(|place| unused.remove(place)) {
                Some(index) => self.pass_class_argument(env, (&label, ty), index, &arguments[index])?,
                None if label.is_optional() && unused.iter().any(is_positional) => Passed::Defaulted,
                None => {
                    remaining.push((label, ty));
                    Passed::Omitted
                }
            });
        }
        for ast::Argument { label, value } in unused.iter().map(|index| &arguments[*index]) {
            if self.classes.has_unknown_part {
                self.infer_expression(env, value)?;
                continue;
            }
            return Err(match label.name() {
                _ if remaining.is_empty() => {
                    Diagnostic::error(application.span, "This class is applied to too many arguments")
                }
                Some(name) => {
                    Diagnostic::error(value.span, format!("This argument cannot be applied with label ~{name}"))
                }
                None => Diagnostic::error(value.span, "This argument cannot be applied without a label"),
            });
        }
        self.resolution.applications.insert(application.id, passed);
        Ok(body.clone().with_parameters(remaining))
    }

    fn pass_class_argument(
        &mut self,
        env: &Environment,
        (label, parameter): (&ArgumentLabel, Type),
        index: usize,
        argument: &ast::Argument,
    ) -> CheckResult<Passed> {
        let head = self.expand_head(env, parameter);
        match self.store.arguments_of(head, predefined::OPTION) {
            Some(&[content]) if label.is_optional() && !argument.label.is_optional() => {
                self.check_argument(env, &argument.value, content).map(|_| Passed::Wrapped(index))
            }
            _ => self.check_argument(env, &argument.value, parameter).map(|_| Passed::Argument(index)),
        }
    }
}
