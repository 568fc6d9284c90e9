//! The types of patterns.
//!
//! The expected type of a pattern may have generic structure. Each use takes an instance of it, so that an equation
//! learned in one part of a pattern leaves no trace in the type of another.

mod aliases;
mod constants;
mod constructors;
mod refutation;
mod shape;
mod variables;
mod variants;

pub use shape::Shape;
pub use variables::{PatternBindings, PatternVariable};
pub use variants::MatchedTag;

use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Constant, CoreType, CoreTypeKind, Name, Pattern, PatternKind, Reference, Span};
use crate::types::*;
use rustc_hash::FxHashMap;
use shape::Head;
use std::rc::Rc;

/// Where a pattern stands, which decides what it may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PatternPlace {
    Case,
    /// A case of `match`, which may also be `exception p`.
    MatchCase,
    /// Neither existential types nor modules may be bound in the place that the words name.
    Restricted(&'static str),
    /// Modules may be bound, but no existential types.
    LocalLet(&'static str),
}

/// The state of checking one pattern.
struct Walk<'a> {
    checker: &'a mut Checker,
    env: Environment,
    place: PatternPlace,
    /// The scope of the types and equations that the pattern adds.
    scope: Level,
    bound: &'a mut PatternBindings,
    /// The alternatives of an or-pattern give one name one identity.
    identities: FxHashMap<Name, Ident>,
}

impl Checker {
    /// Adds the pattern's equations and existential types to `env`, and its variables to `bound`.
    pub fn check_pattern(
        &mut self,
        env: &mut Environment,
        pattern: &Rc<Pattern>,
        expected: Type,
        place: PatternPlace,
        scope: Level,
        bound: &mut PatternBindings,
    ) -> CheckResult<()> {
        let mut walk = Walk { checker: self, env: env.clone(), place, scope, bound, identities: FxHashMap::default() };
        let shape = walk.case(pattern, expected, place == PatternPlace::MatchCase)?;
        *env = walk.env;
        if !matches!(shape, Shape::Any(_)) {
            self.staging.shapes.insert(pattern.id, Rc::new(shape));
        }
        Ok(())
    }
}

impl Walk<'_> {
    fn pattern(&mut self, pattern: &Rc<Pattern>, expected: Type) -> CheckResult<Shape> {
        self.case(pattern, expected, false)
    }

    /// At the top of a case of `match`, `catches` allows `exception p`.
    fn case(&mut self, pattern: &Rc<Pattern>, expected: Type, catches: bool) -> CheckResult<Shape> {
        let shape = self.form(pattern, expected, catches)?;
        self.checker.note_type(pattern.id, shape.ty());
        Ok(shape)
    }

    fn form(&mut self, pattern: &Rc<Pattern>, expected: Type, catches: bool) -> CheckResult<Shape> {
        let span = pattern.span;
        match &pattern.kind {
            PatternKind::Any | PatternKind::Unpack(None) => Ok(Shape::Any(self.checker.instance(expected))),
            PatternKind::Variable(binder) => {
                let ty = self.checker.instance(expected);
                self.bind_value(binder, ty)?;
                Ok(Shape::Any(ty))
            }
            PatternKind::Unpack(Some(binder)) => {
                let ty = self.checker.instance(expected);
                self.bind_module(binder, ty)?;
                Ok(Shape::Any(ty))
            }
            PatternKind::Alias(inner, binder) => {
                let shape = self.pattern(inner, expected)?;
                let ty = self.alias_type(span, &shape)?;
                self.bind_value(binder, ty)?;
                Ok(shape)
            }
            PatternKind::Constant(constant) => {
                self.constant(span, constant, Head::Constant(constant.clone()), expected)
            }
            PatternKind::Range(low @ Constant::Character(_), Constant::Character(_)) => {
                self.constant(span, low, Head::Opaque(pattern.id), expected)
            }
            PatternKind::Range(..) => {
                Err(Diagnostic::error(span, "Only character intervals are supported in patterns"))
            }
            PatternKind::Tuple(parts) => {
                let types: Vec<Type> = parts.iter().map(|_| self.checker.store.generic_variable()).collect();
                let tuple = self.checker.store.generic(TypeKind::Tuple(types.as_slice().into()));
                self.unify_generic(span, tuple, expected)?;
                let parts = self.patterns(parts, &types)?;
                let types: Vec<Type> = parts.iter().map(Shape::ty).collect();
                Ok(Shape::node(Head::Tuple, parts, self.checker.new_tuple(&types)))
            }
            PatternKind::Array(parts) => self.container(span, predefined::ARRAY, Head::Array, parts, expected),
            PatternKind::Lazy(inner) => {
                self.container(span, predefined::LAZY, Head::Lazy, std::slice::from_ref(inner), expected)
            }
            PatternKind::Construct(name, existentials, argument) => {
                self.constructor(pattern, name, existentials, argument.as_ref(), expected)
            }
            PatternKind::Variant(tag, argument) => self.tag(span, tag, argument.as_ref(), expected),
            PatternKind::Tags(name) => self.tags(pattern, name, expected),
            PatternKind::Record { fields, .. } => self.record(pattern, fields, expected),
            PatternKind::Or(..) => self.alternatives(pattern, expected, catches),
            PatternKind::Constraint(inner, annotation) => self.constraint(span, inner, annotation, expected, catches),
            PatternKind::Open(module, inner) => {
                let outer = self.env.clone();
                self.env = self.checker.open_path(&self.env, module)?;
                let shape = self.case(inner, expected, catches)?;
                self.env.close_opens_since(&outer);
                Ok(shape)
            }
            PatternKind::Exception(inner) if catches => {
                let exception = self.checker.store.generic_constructor(predefined::EXN, &[]);
                let inner = self.pattern(inner, exception)?;
                Ok(Shape::node(Head::Exception, vec![inner], self.checker.instance(expected)))
            }
            PatternKind::Exception(_) => {
                Err(Diagnostic::error(span, "Exception patterns are not allowed in this position"))
            }
            PatternKind::Effect(..) => Err(Diagnostic::error(span, "Effect patterns must be at the top of a case")),
            PatternKind::Extension(extension) => {
                self.checker.check_foreign_extension(&self.env, extension)?;
                self.bound.has_unknown_names = true;
                Ok(Shape::node(Head::Opaque(pattern.id), Vec::new(), self.checker.instance(expected)))
            }
            PatternKind::Quote(_) => Err(Diagnostic::error(span, "A quote is a pattern only in match$ and rewrite$")
                .hint("Write match$ in place of match, with the quote as the whole pattern of its case.")),
        }
    }

    fn patterns(&mut self, patterns: &[Rc<Pattern>], types: &[Type]) -> CheckResult<Vec<Shape>> {
        patterns.iter().zip(types).map(|(pattern, ty)| self.pattern(pattern, *ty)).collect()
    }

    fn mismatch(&mut self, span: Span, mismatch: &Mismatch) -> Diagnostic {
        let expected = "but a pattern was expected which matches values of type";
        self.checker.mismatch_error(&self.env, span, mismatch, "This pattern matches values of type", expected)
    }

    fn unify(&mut self, span: Span, actual: Type, expected: Type) -> CheckResult<()> {
        self.checker.unify(&self.env, actual, expected).map_err(|mismatch| self.mismatch(span, &mismatch))
    }

    /// Unifies with an instance of the expected type.
    fn unify_instance(&mut self, span: Span, actual: Type, expected: Type) -> CheckResult<()> {
        let expected = self.checker.instance(expected);
        self.unify(span, actual, expected)
    }

    /// Unifies a generic type, whose parts stay generic where those of the expected type are.
    fn unify_generic(&mut self, span: Span, actual: Type, expected: Type) -> CheckResult<()> {
        let expected = self.checker.generic_instance(expected);
        self.unify(span, actual, expected)
    }

    /// Runs `work` one level deeper.
    fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> CheckResult<T>) -> CheckResult<T> {
        let levels = self.checker.levels;
        self.checker.enter_level();
        let result = work(self);
        self.checker.levels = levels;
        result
    }

    fn constant(&mut self, span: Span, constant: &Constant, head: Head, expected: Type) -> CheckResult<Shape> {
        let ty = self.checker.constant_type(span, constant)?;
        self.unify_instance(span, ty, expected)?;
        Ok(Shape::node(head, Vec::new(), ty))
    }

    fn container(
        &mut self,
        span: Span,
        constructor: Ident,
        head: Head,
        elements: &[Rc<Pattern>],
        expected: Type,
    ) -> CheckResult<Shape> {
        let element = self.checker.store.generic_variable();
        let container = self.checker.store.generic_constructor(constructor, &[element]);
        self.unify_generic(span, container, expected)?;
        let elements = self.patterns(elements, &vec![element; elements.len()])?;
        Ok(Shape::node(head, elements, self.checker.instance(expected)))
    }

    /// The written type, with generic structure.
    fn annotation(&mut self, written: &CoreType) -> CheckResult<Type> {
        let (ty, delayed) = self.deeper(|walk| walk.checker.translate_type_delayed(&walk.env, written))?;
        self.checker.generalize_structure(ty);
        self.bound.delayed.push(delayed);
        Ok(ty)
    }

    fn constraint(
        &mut self,
        span: Span,
        inner: &Rc<Pattern>,
        written: &CoreType,
        expected: Type,
        catches: bool,
    ) -> CheckResult<Shape> {
        let annotated = self.annotation(written)?;
        let ty = self.checker.instance(annotated);
        self.unify_instance(span, ty, expected)?;
        if let (PatternKind::Variable(binder), CoreTypeKind::Poly(..)) = (&inner.kind, &written.kind)
            && let TypeKind::Poly(body, variables) = self.checker.store.kind(ty).clone()
        {
            let open = |checker: &mut Checker| checker.instance_poly(&variables, body, false, true).1;
            let scheme = self.checker.at_level(GENERIC_LEVEL, open);
            self.bind_value(binder, scheme)?;
            return Ok(Shape::Any(ty));
        }
        Ok(Shape::Annotated(Rc::new(self.case(inner, annotated, catches)?), annotated, ty))
    }

    fn record(&mut self, pattern: &Pattern, fields: &[(Reference, Rc<Pattern>)], expected: Type) -> CheckResult<Shape> {
        let names: Vec<&Reference> = fields.iter().map(|(name, _)| name).collect();
        let Some(labels) = self.checker.choose_fields(&self.env, pattern.span, &names, false, expected, "pattern")?
        else {
            return self.unknown(pattern, fields.iter().map(|(_, field)| field), expected);
        };
        let record = match self.checker.concrete_declaration(&self.env, expected) {
            Concrete::Declaration(_, found) if matches!(found.definition, TypeDefinition::Record(_)) => {
                self.checker.generic_instance(expected)
            }
            _ => self.checker.new_variable(),
        };
        let mut written: Vec<_> = labels.iter().zip(fields).collect();
        written.sort_by_key(|(label, _)| label.position);
        let mut parts = vec![Shape::Omitted(record); labels[0].all.len()];
        for (label, (name, field)) in written {
            let instance = self.deeper(|walk| {
                let instance = walk.checker.instance_label(label, false);
                let record = walk.checker.instance(record);
                walk.checker.unify(&walk.env, instance.result, record).map_err(|mismatch| {
                    let own = format!("The record field {} belongs to the type", name.path);
                    walk.checker.mismatch_error(
                        &walk.env,
                        name.span,
                        &mismatch,
                        &own,
                        "but is mixed here with fields of type",
                    )
                })?;
                Ok(instance)
            })?;
            self.checker.generalize_structure(instance.result);
            self.checker.generalize_structure(instance.field_type);
            let shape = self.pattern(field, instance.field_type)?;
            if let Some(part) = parts.get_mut(label.position) {
                *part = shape;
            }
        }
        let ty = self.checker.instance(record);
        self.unify_instance(pattern.span, ty, expected)?;
        Ok(Shape::node(Head::Record(labels[0].clone()), parts, ty))
    }

    /// A constructor or record that only a ppx knows.
    fn unknown<'p>(
        &mut self,
        pattern: &Pattern,
        parts: impl IntoIterator<Item = &'p Rc<Pattern>>,
        expected: Type,
    ) -> CheckResult<Shape> {
        for part in parts {
            let ty = self.checker.unknown_type();
            self.pattern(part, ty)?;
        }
        Ok(Shape::node(Head::Opaque(pattern.id), Vec::new(), self.checker.instance(expected)))
    }
}

fn contains(pattern: &Pattern, test: fn(&PatternKind) -> bool) -> bool {
    let mut pending = vec![pattern];
    while let Some(pattern) = pending.pop() {
        if test(&pattern.kind) {
            return true;
        }
        use PatternKind::*;
        match &pattern.kind {
            Any | Variable(_) | Constant(_) | Range(..) | Tags(_) | Unpack(_) | Extension(_) | Quote(_) => {}
            Alias(inner, _) | Constraint(inner, _) | Lazy(inner) | Exception(inner) | Open(_, inner) => {
                pending.push(inner)
            }
            Tuple(parts) | Array(parts) => pending.extend(parts.iter().map(|part| &**part)),
            Construct(_, _, argument) | Variant(_, argument) => pending.extend(argument.as_deref()),
            Record { fields, .. } => pending.extend(fields.iter().map(|(_, field)| &**field)),
            Or(left, right) | Effect(left, right) => pending.extend([&**left, &**right]),
        }
    }
    false
}

/// Whether the pattern holds a constructor, which may turn out to be a GADT's.
pub fn may_refine(pattern: &Pattern) -> bool {
    contains(pattern, |kind| matches!(kind, PatternKind::Construct(..)))
}

pub fn has_polymorphic_variant(pattern: &Pattern) -> bool {
    contains(pattern, |kind| matches!(kind, PatternKind::Variant(..) | PatternKind::Tags(_)))
}

pub fn has_unpack(pattern: &Pattern) -> bool {
    contains(pattern, |kind| matches!(kind, PatternKind::Unpack(_)))
}
