//! Calls of macros by extension. `[%m a b]` is elaborated to a splice of a call, in which the macro's type decides
//! which arguments are quoted.

use super::*;
use crate::syntax::ast::{
    Argument, ArgumentLabel, Binder, Binding, BindingAnnotation, Case, CoreType, Extension, Function, FunctionBody,
    Name, Parameter, Pattern, PatternKind, StructureItem,
};
use ExpressionKind::{Apply, Construct, For, If, Let, LetSplice, Match, Quote, Splice, Try, Variable, Variant, While};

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
        let name = self.called_name(extension);
        let Some(found) = self.macro_named(env, &name) else { return Ok(None) };
        self.insist_on_error();
        self.resolution.calling_files.insert(node.span.file);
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
        self.check_argument_count(env, node, &name, scheme, &written)?;
        let mut arguments = Vec::new();
        for Argument { label, value } in written {
            let parameter = self.take_parameter(&mut parameters, &label);
            let passing = parameter.map_or(Passing::Late, |ty| self.passing(env, ty));
            if let Some(parameter) = parameter {
                self.check_argument_form(env, &name, &value, parameter, passing)?;
            }
            arguments.push(Argument { label, value: self.pass(value, passing) });
        }
        let mut call = self.node(name.span, Variable(name));
        if !arguments.is_empty() {
            call = self.node(node.span, Apply(call, arguments));
        }
        Ok(Some(self.node(node.span, Splice(call))))
    }

    /// The arguments of a call by extension read as ordinary code, so they are told what is expected of the whole.
    /// `result` is the type that the macro gives. A mismatch is reported once the arguments have been checked.
    pub(in crate::types::check) fn guide_call(&mut self, env: &Environment, call: NodeId, result: Type) {
        let Some((_, expected)) = self.staging.guided_call.take_if(|(guided, _)| *guided == call) else { return };
        let expected = self.instance(expected);
        let (code, snapshot) = (self.new_constructor(predefined::EXPR, &[expected]), self.store.snapshot());
        match self.unify(env, result, code) {
            Ok(()) => self.store.commit(snapshot),
            Err(_) => self.store.backtrack(snapshot),
        }
    }

    /// Names the macro in an error that is about the whole of one of its arguments.
    pub(super) fn explain_argument(&mut self, env: &Environment, splice: &Expression, error: Diagnostic) -> Diagnostic {
        if let Splice(call) = &splice.kind
            && let Apply(callee, arguments) = &call.kind
            && let Variable(name) = &callee.kind
            && error.hints.is_empty()
            && arguments.iter().any(|argument| argument.value.span == error.span)
            && let Some(found) = self.macro_named(env, name)
        {
            let scheme = self.value_type(&found.declaration);
            let text = self.type_text(env, scheme);
            return error.hint(format!("This is an argument of the macro {} : {text}. For a parameter of type t expr, write an expression of type t.", name.path));
        }
        error
    }

    /// A macro of another level counts too, so that its use is an error and is not left to a ppx.
    fn called_name(&self, extension: &Extension) -> Reference {
        Reference::new(self.node_ids.fresh(), extension.name.span, LongName::from_dotted(&extension.name.name))
    }

    /// Whether an extension names a macro, in an item whose check stopped at an error.
    pub fn is_call_in_failed_item(&mut self, extension: &Extension) -> bool {
        let env = self.failed_item_around(extension.span).cloned();
        env.is_some_and(|env| self.macro_named(&env, &self.called_name(extension)).is_some())
    }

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

    /// A splice needs code, so a macro is never applied in part.
    fn check_argument_count(
        &mut self,
        env: &Environment,
        node: &Expression,
        name: &Reference,
        scheme: Type,
        written: &[Argument],
    ) -> CheckResult<()> {
        let (labels, is_open) = self.arrow_labels(env, scheme);
        let required = labels.iter().filter(|label| !label.is_optional()).count();
        let is_optional = |label: &ArgumentLabel| match label {
            ArgumentLabel::Labelled(name) | ArgumentLabel::Optional(name) => {
                labels.contains(&ArgumentLabel::Optional(name.clone()))
            }
            ArgumentLabel::Positional => false,
        };
        let given = written.iter().filter(|argument| !is_optional(&argument.label)).count();
        if given == required || (given > required && is_open) {
            return Ok(());
        }
        let (text, name, plural) = (self.type_text(env, scheme), &name.path, if required == 1 { "" } else { "s" });
        let message =
            format!("The macro {name} takes {required} argument{plural}, but it is given {given}.\nIts type is {text}");
        Err(Diagnostic::error(node.span, message).hint(if given > required {
        format!("Put an argument that is a call in parentheses, [%{name} (f x)]. To apply the code that the macro makes, write [%{name} ...] x.")
    } else {
        format!("Give it all its arguments inside the brackets: [%{name}{}].", " ...".repeat(required))
    }))
    }

    /// Refuses in the caller's terms what would otherwise be a type error in the elaborated call.
    fn check_argument_form(
        &mut self,
        env: &Environment,
        callee: &Reference,
        value: &Expression,
        parameter: Type,
        passing: Passing,
    ) -> CheckResult<()> {
        let name = &callee.path;
        let head = self.expand_head(env, parameter);
        let inner = self.store.arguments_of(head, predefined::EXPR).and_then(|arguments| arguments.first().copied());
        let inner = inner.map(|inner| self.head_kind(env, inner));
        // The function that a binding form stands for was made after the macro's name was numbered.
        let is_binder = matches!(value.kind, ExpressionKind::Function(_)) && value.id > callee.id;
        let error = match (passing, inner) {
            (Passing::Late, Some(TypeKind::Constructor(path, _)))
                if matches!(value.kind, Quote(_)) && !path.is(predefined::EXPR) =>
            {
                Diagnostic::error(value.span, format!("This argument of {name} is quoted twice"))
                    .hint(format!("[%{name} ...] quotes it for you. Leave out the << >>."))
            }
            (Passing::Late, Some(TypeKind::Constructor(..) | TypeKind::Tuple(_))) | (Passing::Early, _)
                if is_binder =>
            {
                let text = self.type_text(env, parameter);
                Diagnostic::error(callee.span, format!("The macro {name} is not a binding form: its parameter for the body has type {text}"))
                .hint(format!("A binding form takes its body as a function from code to code, 'a expr -> 'b expr. Call this macro as [%{name} ...]."))
            }
            _ => return Ok(()),
        };
        Err(error)
    }

    /// The type of what an argument with this label is passed for.
    fn take_parameter(&self, parameters: &mut Vec<(ArgumentLabel, Type)>, label: &ArgumentLabel) -> Option<Type> {
        let position = parameters.iter().position(|(own, _)| match (own, label) {
            (ArgumentLabel::Optional(own), ArgumentLabel::Labelled(given)) => own == given,
            _ => own == label,
        });
        // A call that gives every argument may leave out the labels.
        let unlabelled = || parameters.iter().position(|(own, _)| !own.is_optional());
        let (own, ty) =
            parameters.remove(position.or_else(|| unlabelled().filter(|_| *label == ArgumentLabel::Positional))?);
        Some(match self.store.arguments_of(ty, predefined::OPTION) {
            Some([inner]) if own != *label && own.is_optional() => *inner,
            _ => ty,
        })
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
                let body = self.bind_variables(&value, &names);
                let variable = |name: &Name| {
                    let binder = Binder::new(self.node_ids.fresh(), span, name.clone());
                    Pattern::new(self.node_ids.fresh(), span, PatternKind::Variable(binder))
                };
                self.function(span, names.iter().map(variable), body)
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

    fn variable(&self, span: Span, name: &Name) -> Rc<Expression> {
        self.node(span, Variable(Reference::new(self.node_ids.fresh(), span, LongName::Simple(name.clone()))))
    }

    /// The first parameter of a `fun`, and what is left of the function without it.
    fn first_parameter(&self, function: &Rc<Expression>) -> Option<(Rc<Pattern>, Rc<Expression>)> {
        let ExpressionKind::Function(Function { parameters, body: body @ FunctionBody::Expression(result) }) =
            &function.kind
        else {
            return None;
        };
        let [Parameter::Value { label: ArgumentLabel::Positional, pattern, .. }, others @ ..] = &parameters[..] else {
            return None;
        };
        let rest = || {
            self.node(
                function.span,
                ExpressionKind::Function(Function { parameters: others.to_vec(), body: body.clone() }),
            )
        };
        Some((pattern.clone(), if others.is_empty() { result.clone() } else { rest() }))
    }

    /// The code of a function's body, with its first parameters bound to the code in the named variables. A parameter that is a plain variable becomes a splice variable, so that the splices in the body can see a constant.
    fn bind_variables(&mut self, function: &Rc<Expression>, names: &[Name]) -> Rc<Expression> {
        if let Some((first, rest)) = names.split_first()
            && let Some((pattern, remainder)) = self.first_parameter(function)
            && let Some((name, annotation)) = plain_variable(&pattern)
        {
            let (code, body) = (self.variable(pattern.span, first), self.bind_variables(&remainder, rest));
            let bound = self.node(function.span, LetSplice { name, annotation, code, body });
            self.resolution.staging.insert(bound.id, Staging::Parameter);
            return bound;
        }
        self.node(function.span, Quote(self.match_parameters(function, names)))
    }

    fn match_parameters(&self, function: &Rc<Expression>, names: &[Name]) -> Rc<Expression> {
        let Some((first, rest)) = names.split_first() else { return function.clone() };
        let splice = |span, name| self.node(span, Splice(self.variable(span, name)));
        let span = function.span;
        let kind = match (&function.kind, self.first_parameter(function)) {
            (ExpressionKind::Function(Function { body: FunctionBody::Cases(cases), .. }), _) => {
                let case = |case: &Case| Case { body: self.match_parameters(&case.body, rest), ..case.clone() };
                Match(splice(span, first), cases.iter().map(case).collect())
            }
            (_, Some((pattern, remainder))) => {
                let value = splice(pattern.span, first);
                let bindings =
                    vec![Binding { span: pattern.span, pattern, annotation: None, value, attributes: Vec::new() }];
                Let(
                    Bindings { stage: Stage::RunTime, recursive: false, bindings },
                    self.match_parameters(&remainder, rest),
                )
            }
            _ => Apply(function.clone(), names.iter().map(|name| positional(splice(span, name))).collect()),
        };
        self.node(span, kind)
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
                let payload = Payload::Keyword(vec![Rc::new(item)]);
                self.node(
                    span,
                    ExpressionKind::Extension(Rc::new(Extension { span, name: extension.name.clone(), payload })),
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

fn plain_variable(pattern: &Pattern) -> Option<(Binder, Option<Rc<CoreType>>)> {
    match &pattern.kind {
        PatternKind::Variable(name) => Some((name.clone(), None)),
        PatternKind::Constraint(inner, written) if let PatternKind::Variable(name) = &inner.kind => {
            Some((name.clone(), Some(written.clone())))
        }
        _ => None,
    }
}

/// The `!` of `!r` or the `-` of `-x`, as against `( ! )`.
fn is_bare_operator(head: &Expression) -> bool {
    let Variable(Reference { path: LongName::Simple(name), .. }) = &head.kind else { return false };
    name.starts_with(['!', '~', '?']) && head.span.range().len() <= name.len()
}
