//! Annotations for what the checker decided by type, where the compiler may not know that type in the output.

use super::{Namer, constrain};
use crate::code::build;
use crate::emit::Emitter;
use crate::emit::site::Target;
use crate::emit::written::{Precision, Writer, any_type, reference};
use crate::syntax::ast::*;
use crate::types::resolution::{Resolved, ValueUse};
use crate::types::{Environment, Path, Type, TypeKind, predefined};
use std::rc::Rc;

/// A change to make once a node's own names are spelled.
pub enum Annotation {
    Whole(Rc<CoreType>),
    /// On the function of an application, the object of a call, or what is coerced.
    Subject(Rc<CoreType>),
    Argument(usize, Rc<CoreType>),
    /// An argument is a function whose first parameters, with these labels, are left out.
    Defaulted(usize, Vec<ArgumentLabel>),
    /// The annotation that is already there makes one on the part needless.
    Redundant,
    /// The first half of a sequence gives a result.
    Discard,
}

pub fn apply(annotations: Vec<Annotation>, node: &mut Rc<Expression>) {
    use ExpressionKind::*;
    for annotation in annotations {
        match (annotation, &mut Rc::make_mut(node).kind) {
            (Annotation::Whole(written), _) => constrain(node, written),
            (Annotation::Subject(written), Coerce(_, from, _)) => *from = Some(written),
            (Annotation::Subject(written), Apply(subject, _) | Send(subject, _)) => constrain(subject, written),
            (Annotation::Argument(index, written), Apply(_, arguments)) => {
                constrain(&mut arguments[index].value, written)
            }
            (Annotation::Defaulted(index, labels), Apply(_, arguments)) => {
                let none = Expression::generated(Construct(reference(LongName::Simple("None".into())), None));
                let omitted = labels.into_iter().map(|label| Argument { label, value: none.clone() }).collect();
                arguments[index].value = Expression::generated(Apply(arguments[index].value.clone(), omitted));
            }
            (Annotation::Redundant, Constraint(inner, _)) => {
                if let Constraint(bare, _) = &inner.kind {
                    *inner = bare.clone();
                }
            }
            (Annotation::Discard, kind @ Sequence(..)) => {
                if let Sequence(first, second) = kind.clone() {
                    let pattern = Pattern::generated(PatternKind::Any);
                    let binding =
                        Binding { span: Span::NONE, pattern, annotation: None, value: first, attributes: Vec::new() };
                    *kind = build::let_in(false, vec![binding], second);
                }
            }
            _ => {}
        }
    }
}

fn arrow(label: ArgumentLabel, result: Rc<CoreType>) -> Rc<CoreType> {
    CoreType::generated(CoreTypeKind::Arrow(label, any_type(), result))
}

impl Namer<'_, '_> {
    fn type_of(&self, id: NodeId, span: Span) -> Option<(Type, Environment)> {
        let program = &*self.emitter.program;
        let ty = *program.checker.resolution.types.get(&id)?;
        Some((ty, program.quote_environment(span).unwrap_or(self.site.environment.clone())))
    }

    pub(super) fn head_of(&mut self, node: &Expression) -> Option<TypeKind> {
        let (ty, environment) = self.type_of(node.id, node.span)?;
        Some(self.emitter.program.checker.head_kind(&environment, ty))
    }

    fn written(&mut self, (ty, environment): (Type, Environment), precision: Precision) -> Option<Rc<CoreType>> {
        let (site, scope, mut used) = (self.site, &self.scope, Vec::new());
        let mut name_of = |emitter: &mut Emitter, target: &Target| {
            let spelled = emitter.spell(site, target, &|_, namespace, name| scope.has_fixed(namespace, name))?;
            emitter.note_spelled(target, &spelled);
            used.push((
                crate::emit::site::head_namespace(&spelled.name, target.namespace),
                spelled.name.head().clone(),
            ));
            Some(spelled.name)
        };
        let written = Writer::new(self.emitter, (&environment, site.frame), precision, &mut name_of).scheme(ty);
        used.iter().for_each(|(namespace, name)| self.scope.use_free(*namespace, name));
        written.filter(|written| !matches!(written.kind, CoreTypeKind::Any))
    }

    fn outline(&mut self, node: &Expression) -> Option<Rc<CoreType>> {
        self.written(self.type_of(node.id, node.span)?, Precision::Outline)
    }

    /// The labels of a function's type, up to the last.
    fn skeleton(&mut self, node: &Expression) -> Option<Rc<CoreType>> {
        let (ty, environment) = self.type_of(node.id, node.span)?;
        let labels = self.emitter.program.checker.arrow_labels(&environment, ty).0;
        let is_labelled = labels.iter().any(|label| *label != ArgumentLabel::Positional);
        is_labelled.then(|| labels.into_iter().rev().fold(any_type(), |result, label| arrow(label, result)))
    }

    /// The declared type of a variable whose type the compiler knows wherever it stands.
    fn declared_type(&mut self, node: &Expression) -> Option<(Type, Environment)> {
        let ExpressionKind::Variable(name) = &node.kind else { return None };
        let is_free = self.is_free(name);
        let program = &mut *self.emitter.program;
        let path = program.checker.resolution.path(name.id).filter(|_| is_free)?.clone();
        path.as_ident().map_or(Some(()), |ident| program.definition(ident).map(drop))?;
        let environment = program.quote_environment(name.span)?;
        let value = program.checker.find_value(&environment, &path)?;
        Some((program.checker.value_type(&value), environment))
    }

    /// Whether a declared function's type alone makes an argument a format.
    fn expects_format(
        &mut self,
        (mut ty, environment): (Type, Environment),
        arguments: &[Argument],
        index: usize,
    ) -> bool {
        let checker = &mut self.emitter.program.checker;
        let label = &arguments[index].label;
        let mut skipped = arguments[..index].iter().filter(|earlier| earlier.label == *label).count();
        for _ in 0..checker.arrow_labels(&environment, ty).0.len() {
            let TypeKind::Arrow(own, parameter, result, _) = checker.head_kind(&environment, ty) else { break };
            if own == *label && skipped == 0 {
                return matches!(checker.head_kind(&environment, parameter), TypeKind::Constructor(..));
            }
            (skipped, ty) = (skipped - usize::from(own == *label), result);
        }
        false
    }

    fn format_type(&mut self) -> Option<Rc<CoreType>> {
        self.standard_type("Stdlib", "format6", vec![any_type()])
    }

    /// What a declaration has in place of a macro's `(type a)`, which has no name in the output.
    pub(super) fn stand_in_for(&mut self, name: &Reference) -> Option<Rc<CoreType>> {
        let program = &mut *self.emitter.program;
        let (path, environment) =
            (program.checker.resolution.path(name.id)?.clone(), program.quote_environment(name.span)?);
        let is_own =
            !crate::code::is_copy_mark(name.mark) && program.checker.find_type(&environment, &path)?.is_newtype;
        is_own.then(|| self.standard_type("Obj", "t", Vec::new()))?
    }

    fn standard_type(&mut self, unit: &str, name: &str, arguments: Vec<Rc<CoreType>>) -> Option<Rc<CoreType>> {
        let checker = &mut self.emitter.program.checker;
        let unit = checker.finder().standard(unit)?.id;
        let path = Path::from(checker.unit_ident(unit)).dot(name);
        let target = Target::new(&self.site.environment, self.site.frame, crate::types::Namespace::Type, path);
        Some(crate::emit::written::named_type(self.spell_free(&target, None)?.name, arguments))
    }

    pub(super) fn annotations_for(&mut self, node: &mut Rc<Expression>) -> Vec<Annotation> {
        use ExpressionKind::*;
        let mut found = Vec::new();
        self.emitter.note_node(self.site, node);
        // The parts as the quote had them, with splices where there is code now.
        let original = self.emitter.program.originals.get(&node.id).unwrap_or(node).clone();
        let resolution = &self.emitter.program.checker.resolution;
        match (&node.kind, &original.kind) {
            (Constant(_), _) if resolution.formats.contains(&node.id) => {
                found.extend(self.format_type().map(Annotation::Whole))
            }
            (Variable(name), _) => {
                self.note_variable(node.id, name);
                found.extend(self.pin(node, name).map(Annotation::Whole));
            }
            (Pack(_), _) => found.extend(self.outline(node).map(Annotation::Whole)),
            (Constraint(inner, written), _)
                if matches!((&inner.kind, &written.kind), (Pack(_), CoreTypeKind::Package(..))) =>
            {
                found.push(Annotation::Redundant);
            }
            (Apply(..), Apply(function, arguments)) => self.annotate_application(node, function, arguments, &mut found),
            (Coerce(_, None, _), Coerce(inner, ..)) => {
                let known = self.type_of(inner.id, inner.span);
                let is_ground =
                    known.as_ref().is_some_and(|(ty, _)| self.emitter.program.checker.free_variables(*ty).is_empty());
                found.extend(is_ground.then(|| self.outline(inner)).flatten().map(Annotation::Subject));
            }
            (Send(_, method), Send(object, _)) if self.has_polymorphic_method(object, &method.name) => {
                found.extend(self.outline(object).map(Annotation::Subject));
            }
            (Sequence(first, _), Sequence(written, _)) => {
                let is_result = |kind| {
                    !matches!(kind, TypeKind::Variable(_))
                        && !matches!(kind, TypeKind::Constructor(path, _) if path.is(predefined::UNIT))
                };
                let is_literal = matches!(first.kind, Constant(_));
                if is_literal || [first, written].into_iter().any(|part| self.head_of(part).is_some_and(is_result)) {
                    self.may_warn = true;
                    found.push(Annotation::Discard);
                }
            }
            _ => {}
        }
        found
    }

    fn annotate_application(
        &mut self,
        node: &mut Rc<Expression>,
        function: &Expression,
        arguments: &[Argument],
        found: &mut Vec<Annotation>,
    ) {
        let ExpressionKind::Apply(filled, given) = &node.kind else { return };
        let resolution = &self.emitter.program.checker.resolution;
        let has_labels = resolution.applications.contains_key(&node.id);
        let is_format = |index: &usize| resolution.formats.contains(&given[*index].value.id);
        let formats: Vec<_> = (0..given.len()).filter(is_format).collect();
        let drops = |index: &usize| resolution.dropped_options.contains_key(&arguments[*index].value.id);
        let dropping: Vec<_> = (0..arguments.len().min(given.len())).filter(drops).collect();
        if !has_labels && formats.is_empty() && dropping.is_empty() {
            return;
        }
        let (filled, given) = (filled.clone(), given.clone());
        let declared = self.declared_type(&filled);
        if has_labels && declared.is_none() {
            found.extend(self.skeleton(function).map(Annotation::Subject));
        }
        for index in dropping {
            if self.declared_type(&given[index].value).is_none() {
                found
                    .extend(self.skeleton(&arguments[index].value).map(|written| Annotation::Argument(index, written)));
            } else if declared.is_some() {
                continue;
            }
            if let Some((ty, environment)) = self.type_of(arguments[index].value.id, arguments[index].value.span) {
                let mut labels = self.emitter.program.checker.arrow_labels(&environment, ty).0;
                labels.truncate(self.emitter.program.checker.resolution.dropped_options[&arguments[index].value.id]);
                found.push(Annotation::Defaulted(index, labels));
            }
        }
        for index in formats {
            if declared.clone().is_some_and(|declared| self.expects_format(declared, &given, index))
                && let ExpressionKind::Apply(_, given) = &mut Rc::make_mut(node).kind
            {
                Rc::make_mut(&mut given[index].value).id = NodeId::NONE;
            }
        }
    }

    fn has_polymorphic_method(&mut self, object: &Expression, name: &Name) -> bool {
        let Some(TypeKind::Object(fields, _)) = self.head_of(object) else { return false };
        let store = &self.emitter.program.checker.store;
        let is_polymorphic = |ty| matches!(store.kind(ty), TypeKind::Poly(_, variables) if !variables.is_empty());
        store.flatten_fields(fields).0.iter().any(|field| field.name == *name && is_polymorphic(field.method_type))
    }

    pub(super) fn has_index(&self, constructor: &Reference) -> bool {
        let checker = &self.emitter.program.checker;
        matches!(checker.resolution.references.get(&constructor.id), Some(Resolved::Constructor(found))
            if found.generalized && !checker.store.children(found.result).is_empty())
    }

    /// Lists a variable of the site if its type has a variable that its binding does not generalise.
    fn note_variable(&mut self, node: NodeId, name: &Reference) -> Option<()> {
        let checker = &mut self.emitter.program.checker;
        let Resolved::Value { path: path @ Path::Ident(_), kind: ValueUse::Regular } =
            checker.resolution.references.get(&name.id)?.clone()
        else {
            return None;
        };
        let (declared, ty) =
            (checker.find_value(&self.site.environment, &path)?, *checker.resolution.types.get(&node)?);
        let own = Some(checker.free_variables(ty)).filter(|own| !own.is_empty())?;
        let declared = checker.value_type(&declared);
        let is_visible =
            checker.resolve_name(&self.site.environment, crate::types::Namespace::Value, &name.path) == Some(path);
        let is_new = !self.variables.iter().any(|(other, _)| other == name.path.last());
        if is_visible && is_new && checker.free_variables(declared).iter().all(|variable| own.contains(variable)) {
            self.variables.push((name.path.last().clone(), ty));
        }
        Some(())
    }

    /// The type of one of the site's own variables, where the code may treat it as another.
    fn pin(&mut self, node: &Expression, name: &Reference) -> Option<Rc<CoreType>> {
        let (pins, program) = (self.pins?, &mut *self.emitter.program);
        let Resolved::Value { path, kind: ValueUse::Regular } = program.checker.resolution.references.get(&name.id)?
        else {
            return None;
        };
        let ident = path.as_ident().filter(|ident| self.site.environment.is_bound(*ident))?;
        let is_local = program.definition(ident).is_none();
        let (ty, environment) = self.type_of(node.id, node.span)?;
        // The type of a module's value is settled by its definition, but for weak variables.
        let store = &self.emitter.program.checker.store;
        if !is_local && (matches!(store.kind(ty), TypeKind::Arrow(..)) || store.children(ty).is_empty()) {
            return None;
        }
        let shares =
            self.emitter.program.checker.free_variables(ty).iter().any(|variable| pins.variables.contains(variable));
        (pins.are_all || shares || self.emitter.mentions_sealed(&environment, self.site.frame, ty))
            .then(|| self.written((ty, environment), pins.precision))?
    }

    pub(super) fn annotation_for_pattern(&mut self, node: &Pattern) -> Option<Rc<CoreType>> {
        matches!(node.kind, PatternKind::Unpack(_))
            .then(|| self.written(self.type_of(node.id, node.span)?, Precision::Outline))?
    }
}
