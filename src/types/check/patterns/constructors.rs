//! Constructors in patterns, with the equations and existential types of GADTs.

use super::*;
use crate::syntax::ast::{Attribute, Binder};
use crate::types::check::expressions::constructor_arity_error;

/// A type that `C (type a) p` names. It abbreviates a variable until the annotation has said which type it is.
struct NamedType<'a> {
    binder: &'a Binder,
    ident: Ident,
    variable: Type,
}

impl Walk<'_> {
    pub(super) fn constructor(
        &mut self,
        pattern: &Pattern,
        name: &Reference,
        type_names: &[Binder],
        argument: Option<&Rc<Pattern>>,
        expected: Type,
    ) -> CheckResult<Shape> {
        let span = pattern.span;
        let Some(constructor) = self.checker.choose_constructor(&self.env, name, expected, "pattern")? else {
            self.declare_named_types(type_names);
            return self.unknown(pattern, argument, expected);
        };
        if let PatternPlace::Restricted(place) | PatternPlace::LocalLet(place) = self.place
            && !constructor.existentials.is_empty()
        {
            let message = format!(
                "Existential types are not allowed in {place}, but the constructor {} introduces some",
                constructor.name
            );
            return Err(Diagnostic::error(span, message));
        }
        let arity = constructor.arguments.len();
        let (argument, annotation) = match argument.map(|argument| &argument.kind) {
            Some(PatternKind::Constraint(inner, written)) if !type_names.is_empty() || arity > 1 => {
                (Some(inner), Some(&**written))
            }
            _ if !type_names.is_empty() => {
                return Err(Diagnostic::error(span, "Existential types are named only beside a type annotation"));
            }
            _ => (argument, None),
        };
        let arguments = spread(argument, arity, &pattern.attributes);
        if arguments.len() != arity {
            return Err(constructor_arity_error(span, name, arity, arguments.len()));
        }
        if constructor.inline_record.is_some() && arguments.iter().any(|argument| names_record_type(argument)) {
            return Err(Diagnostic::error(span, "The type of an inline record cannot be named here: it could escape"));
        }
        self.bound.refines |= constructor.generalized;
        let types = self.argument_types(span, &constructor, type_names, annotation, expected)?;
        let parts = self.patterns(&arguments, &types)?;
        let head = Head::Constructor(constructor, annotation.is_some());
        Ok(Shape::node(head, parts, self.checker.instance(expected)))
    }

    /// Matches the constructor's result against the expected type. The types of the arguments have generic structure.
    pub(super) fn argument_types(
        &mut self,
        span: Span,
        constructor: &ConstructorDescription,
        type_names: &[Binder],
        annotation: Option<&CoreType>,
        expected: Type,
    ) -> CheckResult<Vec<Type>> {
        if constructor.generalized
            && let TypeKind::Constructor(path, parameters) = self.checker.store.kind(constructor.result).clone()
        {
            let parameters: Vec<Type> = parameters.iter().map(|_| self.checker.new_variable()).collect();
            let head = self.checker.new_constructor(path, &parameters);
            self.unify_instance(span, head, expected)?;
        }
        let (arguments, results) = self.deeper(|walk| {
            let expected = walk.checker.instance(expected);
            let instance = match type_names {
                [] => walk.checker.instance_constructor_in_pattern(&mut walk.env, constructor, walk.scope),
                _ => walk.checker.instance_constructor(constructor),
            };
            walk.unify_result(span, constructor, instance.result, expected)?;
            let arguments = match annotation {
                Some(written) => walk.annotated_arguments(type_names, written, &instance)?,
                None => instance.arguments,
            };
            if !constructor.existentials.is_empty() {
                for variable in walk.checker.free_variables(instance.result) {
                    let level = walk.checker.store.level(variable);
                    walk.checker.store.set_level(variable, level.min(walk.scope));
                }
            }
            Ok((arguments, [expected, instance.result]))
        })?;
        for ty in results.iter().chain(&arguments) {
            self.checker.generalize_structure(*ty);
        }
        Ok(arguments)
    }

    fn unify_result(
        &mut self,
        span: Span,
        constructor: &ConstructorDescription,
        result: Type,
        expected: Type,
    ) -> CheckResult<()> {
        if !constructor.generalized || !matches!(self.place, PatternPlace::Case | PatternPlace::MatchCase) {
            return self.unify(span, result, expected);
        }
        let refined = self.checker.unify_gadt(&mut self.env, self.scope, false, result, expected);
        refined.map(drop).map_err(|mismatch| self.mismatch(span, &mismatch))
    }

    fn declare_named_types<'b>(&mut self, names: &'b [Binder]) -> Vec<NamedType<'b>> {
        let declare = |binder: &'b Binder| {
            let ident = self.checker.store.scoped_ident(binder.name.clone(), self.scope);
            self.checker.resolution.binders.insert(binder.id, ident);
            let named = NamedType { binder, ident, variable: self.checker.new_variable() };
            self.define(&named, Some(named.variable));
            named
        };
        names.iter().map(declare).collect()
    }

    fn define(&mut self, named: &NamedType, manifest: Option<Type>) {
        let site = Site::new(named.binder.span, named.binder.id, &[]);
        self.checker.add_type(
            &mut self.env,
            named.ident,
            TypeDeclaration { manifest, ..TypeDeclaration::newtype(site) },
        );
        self.checker.store.forget_expansions();
    }

    /// The argument types of `C (type a) (p : t)`, as `t` spells them.
    fn annotated_arguments(
        &mut self,
        names: &[Binder],
        written: &CoreType,
        instance: &ConstructorInstance,
    ) -> CheckResult<Vec<Type>> {
        let span = written.span;
        let named = self.declare_named_types(names);
        let annotated = self.annotation(written)?;
        let declared = match &instance.arguments[..] {
            [only] => *only,
            several => self.checker.new_tuple(several),
        };
        let compared = self.checker.instance(annotated);
        self.unify(span, compared, declared)?;
        if !named.is_empty() {
            self.settle_named_types(span, named, &instance.existentials)?;
        }
        let annotated = self.checker.instance(annotated);
        Ok(match self.checker.head_kind(&self.env, annotated) {
            _ if instance.arguments.len() == 1 => vec![annotated],
            TypeKind::Tuple(parts) => parts.to_vec(),
            _ => instance.arguments.clone(),
        })
    }

    /// Each existential needs a name of its own. A name that is left over is one for a type that an equation made.
    fn settle_named_types(&mut self, span: Span, mut named: Vec<NamedType>, existentials: &[Type]) -> CheckResult<()> {
        for existential in existentials {
            let meaning = self.checker.expand_head(&self.env, *existential);
            let store = &self.checker.store;
            let position =
                named.iter().position(|name| store.is_variable(meaning) && store.same(name.variable, meaning));
            let Some(position) = position else {
                return Err(Diagnostic::error(
                    span,
                    "This type does not name every existential type of the constructor",
                ));
            };
            let name = named.remove(position);
            self.define(&name, None);
            let abstract_type = self.checker.new_constructor(name.ident, &[]);
            self.unify(span, meaning, abstract_type)?;
        }
        let mut taken = Vec::new();
        for name in named {
            let meaning = self.checker.expand_head(&self.env, name.variable);
            match self.checker.store.kind(meaning).clone() {
                TypeKind::Constructor(Path::Ident(ident), arguments)
                    if arguments.is_empty()
                        && self.checker.store.ident_scope(ident) == self.scope
                        && self.checker.store.name(ident).starts_with('$')
                        && !taken.contains(&ident) =>
                {
                    taken.push(ident);
                    let meaning = self.checker.correct_levels(meaning);
                    self.define(&name, Some(meaning));
                }
                _ => {
                    let message = format!(
                        "The name {} can be given only to a type that this constructor introduces",
                        name.binder.name
                    );
                    return Err(Diagnostic::error(span, message));
                }
            }
        }
        Ok(())
    }
}

/// The patterns for each argument of a constructor.
fn spread(argument: Option<&Rc<Pattern>>, arity: usize, attributes: &[Attribute]) -> Vec<Rc<Pattern>> {
    let Some(argument) = argument else { return Vec::new() };
    let is_explicit = |each: &Attribute| matches!(each.name.name.as_str(), "explicit_arity" | "ocaml.explicit_arity");
    match &argument.kind {
        PatternKind::Tuple(parts) if arity > 1 || attributes.iter().any(is_explicit) => parts.clone(),
        PatternKind::Any => vec![argument.clone(); arity],
        _ => vec![argument.clone()],
    }
}

fn names_record_type(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Or(left, right) => names_record_type(left) || names_record_type(right),
        PatternKind::Alias(inner, _) => names_record_type(inner),
        kind => matches!(kind, PatternKind::Constraint(..)),
    }
}
