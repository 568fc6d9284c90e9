//! Calls of macros by extension. `[%m a b]` is elaborated to a splice of a call, in which the macro's type decides
//! which arguments are quoted.

use super::*;
use crate::syntax::ast::{
    Argument, ArgumentLabel, Binder, Binding, BindingAnnotation, Case, Function, FunctionBody, Name, Parameter,
    Pattern, PatternKind, StructureItem,
};
use ExpressionKind::*;

/// How an argument is passed.
#[derive(Clone, Copy)]
enum Passing {
    Early,
    Late,
    /// As a function from so many pieces of code to code.
    Binders(usize),
}

fn positional(value: Rc<Expression>) -> Argument {
    Argument { label: ArgumentLabel::Positional, value }
}

impl Checker {
    /// The splice that an extension node means, if it names a macro.
    pub(super) fn elaborate_call(
        &mut self,
        env: &Environment,
        node: &Expression,
        extension: &Extension,
    ) -> CheckResult<Option<Rc<Expression>>> {
        if !matches!(extension.payload, Payload::Structure(_) | Payload::Keyword(_)) {
            return Ok(None);
        }
        let name =
            Reference::new(self.node_ids.fresh(), extension.name.span, LongName::from_dotted(&extension.name.name));
        let Some(found) = self.macro_named(env, &name) else { return Ok(None) };
        let scheme = self.value_type(&found.declaration);
        let mut parameters = self.parameters_of(env, scheme);
        let written = match (&extension.payload, payload_expression(&extension.payload)) {
            (Payload::Keyword(_), Some(form)) => self.keyword_arguments(extension, form, parameters.len())?,
            (_, Some(call)) => self.written_arguments(call),
            (Payload::Structure(items), None) if items.is_empty() => Vec::new(),
            _ => {
                return Err(Diagnostic::error(
                    node.span,
                    format!("The arguments of the macro {} must be expressions", name.path),
                ));
            }
        };
        let mut arguments = Vec::new();
        for Argument { label, value } in written {
            let passing = self.take_parameter(env, &mut parameters, &label);
            arguments.push(Argument { label, value: self.pass(value, passing) });
        }
        let mut call = self.node(name.span, Variable(name));
        if !arguments.is_empty() {
            call = self.node(node.span, Apply(call, arguments));
        }
        Ok(Some(self.node(node.span, Splice(call))))
    }

    /// A macro of another level counts too, so that its use is an error and is not left to a ppx.
    fn macro_named(&mut self, env: &Environment, name: &Reference) -> Option<FoundValue> {
        self.resolve_name(env, Namespace::Value, &name.path)?;
        let found = self.lookup_value(env, &name.path, name.span, self.phase - 1).ok()??;
        (found.declaration.stage == Stage::Macro || found.phase == Some(self.phase - 1)).then_some(found)
    }

    fn node(&self, span: Span, kind: ExpressionKind) -> Rc<Expression> {
        Expression::new(self.node_ids.fresh(), span, kind)
    }

    fn parameters_of(&mut self, env: &Environment, mut ty: Type) -> Vec<(ArgumentLabel, Type)> {
        let arity = self.arrow_labels(env, ty).0.len();
        let next = |_| {
            let TypeKind::Arrow(label, parameter, result, _) = self.head_kind(env, ty) else { return None };
            ty = result;
            Some((label, parameter))
        };
        (0..arity).map_while(next).collect()
    }

    fn take_parameter(
        &mut self,
        env: &Environment,
        parameters: &mut Vec<(ArgumentLabel, Type)>,
        label: &ArgumentLabel,
    ) -> Passing {
        let position = parameters.iter().position(|(own, _)| match (own, label) {
            (ArgumentLabel::Optional(own), ArgumentLabel::Labelled(given)) => own == given,
            _ => own == label,
        });
        // A call that gives every argument may leave out the labels.
        let unlabelled = || parameters.iter().position(|(own, _)| !matches!(own, ArgumentLabel::Optional(_)));
        let Some(position) = position.or_else(|| unlabelled().filter(|_| *label == ArgumentLabel::Positional)) else {
            return Passing::Late;
        };
        let (own, ty) = parameters.remove(position);
        let ty = match self.store.arguments_of(ty, predefined::OPTION) {
            Some([inner]) if own != *label && matches!(own, ArgumentLabel::Optional(_)) => *inner,
            _ => ty,
        };
        self.passing(env, ty)
    }

    fn passing(&mut self, env: &Environment, ty: Type) -> Passing {
        let mut ty = self.dependencies_of(env, ty).map_or(ty, |(_, body)| body);
        let is_code = |checker: &mut Checker, ty| {
            let head = checker.expand_head(env, ty);
            checker.store.arguments_of(head, predefined::EXPR).is_some()
        };
        let arity = self.arrow_labels(env, ty).0.len();
        for _ in 0..arity {
            match self.head_kind(env, ty) {
                TypeKind::Arrow(ArgumentLabel::Positional, parameter, result, _) if is_code(self, parameter) => {
                    ty = result
                }
                _ => return Passing::Early,
            }
        }
        match (is_code(self, ty), arity) {
            (false, _) => Passing::Early,
            (true, 0) => Passing::Late,
            (true, _) => Passing::Binders(arity),
        }
    }

    fn pass(&mut self, value: Rc<Expression>, passing: Passing) -> Rc<Expression> {
        let span = value.span;
        match passing {
            Passing::Early => {
                self.staging.early_arguments.push(span);
                value
            }
            Passing::Late => self.node(span, Quote(value)),
            Passing::Binders(count) => {
                let names: Vec<Name> = (1..=count).map(|index| format!("maco'code{index}").into()).collect();
                let body = self.bind_parameters(&value, &names);
                let variable = |name: &Name| {
                    let binder = Binder::new(self.node_ids.fresh(), span, name.clone());
                    Pattern::new(self.node_ids.fresh(), span, PatternKind::Variable(binder))
                };
                self.function(span, names.iter().map(variable), self.node(span, Quote(body)))
            }
        }
    }

    fn function(
        &self,
        span: Span,
        patterns: impl IntoIterator<Item = Rc<Pattern>>,
        body: Rc<Expression>,
    ) -> Rc<Expression> {
        let parameter = |pattern: Rc<Pattern>| Parameter::Value {
            span: pattern.span,
            label: ArgumentLabel::Positional,
            default: None,
            pattern,
        };
        let parameters = patterns.into_iter().map(parameter).collect();
        self.node(span, ExpressionKind::Function(Function { parameters, body: FunctionBody::Expression(body) }))
    }

    /// The body of a function, with its first parameters bound to the code in the named variables.
    fn bind_parameters(&mut self, function: &Rc<Expression>, names: &[Name]) -> Rc<Expression> {
        let Some((first, rest)) = names.split_first() else { return function.clone() };
        let span = function.span;
        let splice = |checker: &Checker, span, name: &Name| {
            let reference = Reference::new(checker.node_ids.fresh(), span, LongName::Simple(name.clone()));
            checker.node(span, Splice(checker.node(span, Variable(reference))))
        };
        match &function.kind {
            ExpressionKind::Function(Function { body: FunctionBody::Cases(cases), .. }) => {
                let cases = cases
                    .iter()
                    .map(|case| Case { body: self.bind_parameters(&case.body, rest), ..case.clone() })
                    .collect();
                self.node(span, Match(splice(self, span, first), cases))
            }
            ExpressionKind::Function(Function { parameters, body: body @ FunctionBody::Expression(result) })
                if let [Parameter::Value { label: ArgumentLabel::Positional, pattern, .. }, others @ ..] =
                    &parameters[..] =>
            {
                let remainder = match others {
                    [] => result.clone(),
                    _ => self.node(
                        span,
                        ExpressionKind::Function(Function { parameters: others.to_vec(), body: body.clone() }),
                    ),
                };
                let (pattern, value) = (pattern.clone(), splice(self, pattern.span, first));
                let body = self.bind_parameters(&remainder, rest);
                let binding = Binding { span: pattern.span, pattern, annotation: None, value, attributes: Vec::new() };
                let bound = self.node(
                    span,
                    Let(Bindings { stage: Stage::RunTime, recursive: false, bindings: vec![binding] }, body),
                );
                self.resolution.staging.insert(bound.id, Staging::Parameter);
                bound
            }
            _ => self.node(
                span,
                Apply(function.clone(), names.iter().map(|name| positional(splice(self, span, name))).collect()),
            ),
        }
    }

    /// The payload `a b c` parses as a call of `a`. In parentheses, or around an operator, it is one argument.
    fn written_arguments(&self, payload: &Rc<Expression>) -> Vec<Argument> {
        let (head, rest) = match &payload.kind {
            Apply(head, arguments) if !is_bare_operator(head) => (head.clone(), arguments.clone()),
            Construct(name, Some(argument)) if name.path.last() != "::" => {
                (self.node(name.span, Construct(name.clone(), None)), vec![positional(argument.clone())])
            }
            Variant(tag, Some(argument)) if self.source_text(payload.span).starts_with(b"`") => {
                let span = Span { end: argument.span.start, ..payload.span };
                (self.node(span, Variant(tag.clone(), None)), vec![positional(argument.clone())])
            }
            _ => return vec![positional(payload.clone())],
        };
        let next = rest.first().map_or(payload.span.end, |argument| argument.value.span.start);
        // The span of a splice leaves out its own parentheses.
        let is_first = head.span.start == payload.span.start
            || (matches!(head.kind, Splice(_))
                && head.span.end <= next
                && self.source_text(Span { start: head.span.end, end: next, ..head.span }).contains(&b')'));
        if is_first && head.span.end <= next {
            std::iter::once(positional(head)).chain(rest).collect()
        } else {
            vec![positional(payload.clone())]
        }
    }

    fn source_text(&self, span: Span) -> Vec<u8> {
        self.scan_of(span).map(|scan| scan.file().slice(span).to_vec()).unwrap_or_default()
    }

    /// The arguments that `let%m`, `match%m` and their kin stand for.
    fn keyword_arguments(
        &mut self,
        extension: &Extension,
        form: &Rc<Expression>,
        arity: usize,
    ) -> CheckResult<Vec<Argument>> {
        let span = form.span;
        let arguments = match &form.kind {
            Let(bindings, body) if bindings.stage == Stage::RunTime => {
                self.binding_arguments(extension, bindings, body)?
            }
            Match(subject, cases) | Try(subject, cases) => {
                let function = Function { parameters: Vec::new(), body: FunctionBody::Cases(cases.clone()) };
                vec![subject.clone(), self.node(span, ExpressionKind::Function(function))]
            }
            If(condition, yes, no) => {
                let unit = || {
                    self.node(
                        span,
                        Construct(Reference::new(self.node_ids.fresh(), span, LongName::Simple("()".into())), None),
                    )
                };
                [condition.clone(), yes.clone()]
                    .into_iter()
                    .chain(no.clone().or_else(|| (arity > 2).then(unit)))
                    .collect()
            }
            While(condition, body) => vec![condition.clone(), body.clone()],
            For { index, from, to, upward: true, body } => {
                vec![from.clone(), to.clone(), self.function(body.span, [index.clone()], body.clone())]
            }
            For { .. } => {
                let message = format!("for%{} cannot tell the macro that it counts down", extension.name.name);
                return Err(
                    Diagnostic::error(span, message).hint("Write `to`, and let the macro decide the direction.")
                );
            }
            _ => vec![form.clone()],
        };
        Ok(arguments.into_iter().map(positional).collect())
    }

    fn binding_arguments(
        &mut self,
        extension: &Extension,
        all: &Bindings,
        body: &Rc<Expression>,
    ) -> CheckResult<Vec<Rc<Expression>>> {
        let Some((first, others)) = all.bindings.split_first() else { return Ok(Vec::new()) };
        let keyword = format!("let%{}", extension.name.name);
        let pattern = match &first.annotation {
            None => first.pattern.clone(),
            Some(BindingAnnotation::Type(names, written)) if names.is_empty() => {
                let span = first.pattern.span.to(written.span);
                Pattern::new(
                    self.node_ids.fresh(),
                    span,
                    PatternKind::Constraint(first.pattern.clone(), written.clone()),
                )
            }
            Some(_) => {
                return Err(Diagnostic::error(first.span, format!("{keyword} takes only a plain type annotation")));
            }
        };
        let body = match others.first() {
            None => body.clone(),
            Some(second) if all.recursive => {
                return Err(Diagnostic::error(
                    second.span,
                    format!("{keyword} rec defines one function, so it takes no `and`"),
                ));
            }
            Some(second) => {
                let span = second.span.to(body.span);
                let inner = self.node(span, Let(Bindings { bindings: others.to_vec(), ..all.clone() }, body.clone()));
                let item = StructureItem {
                    id: self.node_ids.fresh(),
                    span,
                    kind: StructureItemKind::Expression(inner, Vec::new()),
                };
                let payload = Payload::Keyword(vec![Rc::new(item)].into());
                self.node(
                    span,
                    ExpressionKind::Extension(Rc::new(crate::syntax::ast::Extension {
                        span,
                        name: extension.name.clone(),
                        payload,
                    })),
                )
            }
        };
        let definition = match all.recursive {
            true => self.function(first.span, [self.renumbered(&pattern)], first.value.clone()),
            false => first.value.clone(),
        };
        Ok(vec![definition, self.function(pattern.span.to(body.span), [pattern], body)])
    }

    /// A copy that can be checked a second time.
    fn renumbered(&self, pattern: &Rc<Pattern>) -> Rc<Pattern> {
        struct Renumber<'a>(&'a Checker);
        impl visit::VisitMut for Renumber<'_> {
            fn node_id(&mut self, id: &mut NodeId) {
                *id = self.0.node_ids.fresh();
            }

            fn reference(&mut self, reference: &mut Reference, _: visit::Namespace) {
                self.node_id(&mut reference.id);
            }

            fn binder(&mut self, binder: &mut Binder, _: visit::Namespace) {
                self.node_id(&mut binder.id);
            }
        }
        let mut copy = pattern.clone();
        visit::VisitMut::pattern(&mut Renumber(self), &mut copy);
        copy
    }
}

/// The `!` of `!r` or the `-` of `-x`, as against `( ! )`.
fn is_bare_operator(head: &Expression) -> bool {
    let Variable(Reference { path: LongName::Simple(name), .. }) = &head.kind else { return false };
    name.starts_with(['!', '~', '?']) && head.span.range().len() <= name.len()
}
