//! Objects and classes, on top of `CamlinternalOO`.
//!
//! A class is a function of the object under construction that inherits from it (`None` under `new`), and then of
//! its own parameters. An object is a block of its methods, its identity and its variables.

use super::bindings::Step;
use super::modules::Member;
use super::patterns::Variables;
use super::{Translated, Translator, unknown};
use crate::code::{self, Key};
use crate::eval::ir::{Namespace, Term, Variable};
use crate::syntax::ast::*;
use crate::types::hash_variant;
use crate::types::resolution::{Resolved, ValueUse};
use std::collections::BTreeMap;
use std::rc::Rc;

/// The body of a class or object that is being translated.
pub(super) struct Class {
    id: NodeId,
    /// For each instance variable that is used, the variable that holds its place in the object.
    slots: BTreeMap<Name, Variable>,
    /// For each method that is defined or called on `self`, the variable that holds its label.
    labels: BTreeMap<Name, Variable>,
    /// The names of `self` in the method that is being translated.
    self_names: Vec<Key>,
    /// The object, inside a method or an initializer.
    this: Option<Variable>,
    /// The name after each `inherit ... as`.
    ancestors: Vec<Key>,
}

fn method_tag(name: &str) -> Term {
    Term::Integer(hash_variant(name))
}

impl Translator<'_> {
    pub(super) fn classes(
        &mut self,
        group: &[ClassDeclaration<ClassExpression>],
        steps: &mut Vec<Step>,
    ) -> Translated<Vec<Member>> {
        let variables: Vec<_> = group.iter().map(|class| self.declare(&class.name)).collect();
        let (mut definitions, mut members) = (Vec::new(), Vec::new());
        for (class, variable) in group.iter().zip(variables) {
            // The `let`s before any parameter run once, when the class is defined.
            let (mut body, mut shared) = (&class.body, Vec::new());
            loop {
                body = match &body.kind {
                    ClassExpressionKind::Let(group, inner) => self.bindings(group, &mut shared).map(|_| inner)?,
                    ClassExpressionKind::Constraint(inner, _) | ClassExpressionKind::Open(_, inner) => inner,
                    _ => break,
                }
            }
            let heir = self.fresh();
            let function = Term::function(class.name.name.clone(), vec![heir], self.class(body, heir)?);
            definitions.push((variable, self.enclose(shared, function)));
            members.push(self.member(Namespace::Class, &class.name, variable));
        }
        self.recursive_values(definitions, steps);
        Ok(members)
    }

    fn class(&mut self, class: &ClassExpression, heir: Variable) -> Translated {
        let (span, mut steps) = (class.span, Vec::new());
        Ok(match &class.kind {
            ClassExpressionKind::Path(path, _) => self.reference(Namespace::Class, path).apply(vec![heir.into()], span),
            ClassExpressionKind::Structure(structure) => self.object(structure, heir.into(), span)?,
            ClassExpressionKind::Function(parameter, body) => {
                let parameter = self.parameter(parameter, span, &mut steps)?.unwrap_or_else(|| self.fresh());
                let body = self.class(body, heir)?;
                Term::function("", vec![parameter], self.enclose(steps, body))
            }
            ClassExpressionKind::Apply(function, arguments) => {
                let (function, slots) = (self.class(function, heir)?, self.arguments(class.id, arguments)?);
                self.apply_slots(function, slots, span)
            }
            ClassExpressionKind::Let(group, body) => {
                self.bindings(group, &mut steps)?;
                let body = self.class(body, heir)?;
                self.enclose(steps, body)
            }
            ClassExpressionKind::Constraint(inner, _) | ClassExpressionKind::Open(_, inner) => {
                self.class(inner, heir)?
            }
            ClassExpressionKind::Extension(extension) => self.extension(extension, span),
        })
    }

    fn call_runtime(&mut self, function: &'static str, arguments: Vec<Term>, span: Span) -> Term {
        self.call_library("CamlinternalOO", function, arguments, span)
    }

    pub(super) fn object(&mut self, structure: &ClassStructure, heir: Term, span: Span) -> Translated {
        let ancestors = structure.fields.iter().filter_map(|field| match &field.kind {
            ClassFieldKind::Inherit { alias, .. } => code::binder_key(self.resolution, alias.as_ref()?),
            _ => None,
        });
        let (ancestors, slots, labels) = (ancestors.collect(), BTreeMap::new(), BTreeMap::new());
        self.classes.push(Class { id: structure.id, slots, labels, self_names: Vec::new(), this: None, ancestors });
        let (draft, mut fields) = (self.fresh(), Vec::new());
        let outcome = structure.fields.iter().try_for_each(|field| self.field(structure, field, draft, &mut fields));
        let (slots, labels) = self.classes.pop().map(|class| (class.slots, class.labels)).unwrap_or_default();
        outcome?;
        let mut steps = vec![Step::Let(draft, self.call_runtime("start", vec![heir.clone()], span))];
        for (function, members) in [("slot", slots), ("label", labels)] {
            for (name, variable) in members {
                let name = if function == "slot" { Term::string(&*name) } else { method_tag(&name) };
                steps.push(Step::Let(variable, self.call_runtime(function, vec![draft.into(), name], span)));
            }
        }
        steps.extend(fields);
        let finished = self.call_runtime("finish", vec![heir, draft.into()], span);
        Ok(self.enclose(steps, finished))
    }

    fn field(
        &mut self,
        structure: &ClassStructure,
        field: &ClassField,
        draft: Variable,
        steps: &mut Vec<Step>,
    ) -> Translated<()> {
        let (function, arguments) = match &field.kind {
            ClassFieldKind::Inherit { parent, alias, .. } => {
                let shown = self.resolution.parents.get(&field.id);
                let variables = shown.iter().flat_map(|shown| shown.variables.keys()).map(|name| Term::string(&**name));
                let methods = shown.iter().flat_map(|shown| shown.methods.keys()).map(|name| method_tag(name));
                let heir = self.fresh();
                let parent = Term::function("", vec![heir], self.class(parent, heir)?);
                let [variables, methods] = [variables.collect(), methods.collect()].map(|names| Term::block(0, names));
                let methods =
                    self.call_runtime("inherit_from", vec![draft.into(), variables, methods, parent], field.span);
                steps.push(match alias {
                    Some(alias) => Step::Let(self.declare(alias), methods),
                    None => Step::Do(methods),
                });
                return Ok(());
            }
            ClassFieldKind::Variable { name, definition: MemberDefinition::Concrete { value, .. }, .. } => {
                let slot = self.slot(self.classes.len() - 1, &name.name);
                ("set_variable", vec![draft.into(), slot.into(), self.expression(value)?])
            }
            ClassFieldKind::Method { name, definition: MemberDefinition::Concrete { value, .. }, .. } => {
                let label = self.label(self.classes.len() - 1, &name.name).into();
                ("set_method", vec![draft.into(), label, self.method(structure, &name.name, value)?])
            }
            ClassFieldKind::Initializer(body) => {
                ("add_initializer", vec![draft.into(), self.method(structure, &Name::default(), body)?])
            }
            ClassFieldKind::Extension(extension) => {
                steps.push(Step::Do(self.extension(extension, field.span)));
                return Ok(());
            }
            _ => return Ok(()),
        };
        steps.push(Step::Do(self.call_runtime(function, arguments, field.span)));
        Ok(())
    }

    /// A function of the object, and then of the method's own parameters.
    fn method(&mut self, structure: &ClassStructure, name: &Name, body: &Rc<Expression>) -> Translated {
        let (this, depth, mut names) = (self.fresh(), self.classes.len() - 1, Variables::default());
        if let Some(pattern) = &structure.self_pattern {
            self.shape(pattern, &mut names)?;
        }
        self.classes[depth].this = Some(this);
        self.classes[depth].self_names =
            names.all.iter().filter_map(|bound| code::binder_key(self.resolution, &bound.binder)).collect();
        let body = self.expression(body);
        self.classes[depth].this = None;
        let (parameters, body) = match body? {
            Term::Function(inner) => ([this].into_iter().chain(inner.parameters).collect(), inner.body),
            body => (vec![this], body),
        };
        let body = names.all.iter().fold(body, |body, bound| Term::bind(bound.variable, this.into(), body));
        Ok(Term::function(name.clone(), parameters, body))
    }

    fn slot(&mut self, depth: usize, name: &Name) -> Variable {
        let fresh = self.fresh();
        *self.classes[depth].slots.entry(name.clone()).or_insert(fresh)
    }

    fn label(&mut self, depth: usize, name: &Name) -> Variable {
        let fresh = self.fresh();
        *self.classes[depth].labels.entry(name.clone()).or_insert(fresh)
    }

    /// The depth and the object of the innermost class that passes the test, among those whose method this is.
    fn enclosing(&self, test: impl Fn(&Class) -> bool) -> Option<(usize, Variable)> {
        self.classes
            .iter()
            .enumerate()
            .rev()
            .find_map(|(depth, class)| Some((depth, class.this.filter(|_| test(class))?)))
    }

    /// Reads an instance variable, or writes `value` to it.
    pub(super) fn instance_variable(&mut self, name: &Reference, value: Option<Term>) -> Term {
        let Resolved::Value { kind: ValueUse::InstanceVariable(owner), .. } = self.resolved(name) else {
            return unknown(name);
        };
        let Some((depth, this)) = self.enclosing(|class| class.id == *owner) else { return unknown(name) };
        let place = vec![this.into(), self.slot(depth, name.path.last()).into()];
        match value {
            None => Term::external("%obj_field", place, name.span),
            Some(value) => Term::external("%obj_set_field", place.into_iter().chain([value]).collect(), name.span),
        }
    }

    pub(super) fn override_variables(&mut self, fields: &[(Reference, Rc<Expression>)], span: Span) -> Translated {
        let Some((depth, this)) = self.enclosing(|_| true) else { return Ok(self.match_failure(span)) };
        let copy = self.fresh();
        let mut steps = vec![Step::Let(copy, self.call_runtime("copy", vec![this.into()], span))];
        for (name, value) in fields {
            let arguments = vec![copy.into(), self.slot(depth, name.path.last()).into(), self.expression(value)?];
            steps.push(Step::Do(Term::external("%obj_set_field", arguments, name.span)));
        }
        Ok(self.enclose(steps, copy.into()))
    }

    pub(super) fn send(
        &mut self,
        object: &Rc<Expression>,
        name: &Word,
        arguments: Vec<Term>,
        span: Span,
    ) -> Translated {
        let key = match &object.kind {
            ExpressionKind::Variable(object) => code::reference_key(self.resolution, object),
            _ => None,
        };
        let ancestor = key.and_then(|key| self.enclosing(|class| class.ancestors.contains(&key)));
        let label = match ancestor.or(key.and_then(|key| self.enclosing(|class| class.self_names.contains(&key)))) {
            Some((depth, _)) => self.label(depth, &name.name).into(),
            None => method_tag(&name.name),
        };
        let call = |method: Term, this: Variable, arguments: Vec<Term>| {
            method.apply([this.into()].into_iter().chain(arguments).collect(), span)
        };
        if let Some((_, this)) = ancestor {
            let methods = self.expression(object)?;
            return Ok(call(self.call_runtime("inherited", vec![methods, label], span), this, arguments));
        }
        // The arguments run before the object does.
        let (this, mut steps) = (self.fresh(), Vec::new());
        let variables: Vec<_> = arguments.iter().map(|_| self.fresh()).collect();
        steps.extend(variables.iter().zip(arguments).rev().map(|(variable, value)| Step::Let(*variable, value)));
        steps.push(Step::Let(this, self.expression(object)?));
        let method = Term::external("caml_find_method", vec![this.into(), label], span);
        Ok(self.enclose(steps, call(method, this, variables.into_iter().map(Term::from).collect())))
    }
}
