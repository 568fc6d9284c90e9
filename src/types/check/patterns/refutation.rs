//! Refutation cases, `p -> .`: no value that earlier cases leave to `p` may have a type.

use super::shape::{Group, Line, separate, split};
use super::*;
use crate::syntax::ast::{Case, ExpressionKind, NodeId};

/// How deep a wildcard is opened in search of an empty type. A choice between constructors uses all of it.
const WILDCARD_DEPTH: u32 = 5;

/// How many steps one case may take. After that it is taken on trust, and left to the compiler.
const STEP_BUDGET: u32 = 100_000;

/// A pattern, the type that it must have, and how deep its wildcards may be opened.
type Goal = (Shape, Type, u32);

struct Search<'a> {
    checker: &'a mut Checker,
    scope: Level,
    budget: u32,
}

impl Checker {
    pub fn check_refutations(
        &mut self,
        env: &Environment,
        subject: Type,
        scope: Level,
        cases: &[Case],
    ) -> CheckResult<()> {
        let shapes: Vec<Shape> = cases.iter().map(|case| self.shape_of(case.pattern.id)).collect();
        let (values, exceptions): (Vec<_>, Vec<_>) = shapes.iter().map(|shape| separate([shape])).unzip();
        self.refute(env, subject, scope, cases, values)?;
        let exception = self.store.generic_constructor(predefined::EXN, &[]);
        self.refute(env, exception, scope, cases, exceptions)
    }

    /// `lines` holds, for each case, its rows that match values of the subject's type.
    fn refute(
        &mut self,
        env: &Environment,
        subject: Type,
        scope: Level,
        cases: &[Case],
        lines: Vec<Vec<Line>>,
    ) -> CheckResult<()> {
        let mut earlier = Vec::new();
        for (case, own) in cases.iter().zip(lines) {
            if matches!(case.body.kind, ExpressionKind::Unreachable) && !self.mentions_unknown_type(&[subject]) {
                let levels = self.levels;
                self.enter_level();
                let scope = self.levels.current.max(scope);
                let mut search = Search { checker: self, scope, budget: STEP_BUDGET };
                let witness = own.iter().find_map(|line| search.witness(env, &earlier, line, subject));
                self.levels = levels;
                if let Some(witness) = witness {
                    let message = "This match case could not be refuted";
                    let example = format!("Here is an example of a value that would reach it: {}", text(&witness));
                    return Err(Diagnostic::error(case.pattern.span, format!("{message}.\n{example}")));
                }
            }
            if case.guard.is_none() {
                earlier.extend(own);
            }
        }
        Ok(())
    }
}

impl Search<'_> {
    fn spend(&mut self) -> bool {
        self.budget = self.budget.saturating_sub(1);
        self.budget > 0
    }

    fn witness(&mut self, env: &Environment, earlier: &[Line], line: &Line, subject: Type) -> Option<Shape> {
        let subject = self.checker.correct_levels(subject);
        let candidates = self.uncovered(env, earlier, line).into_iter().filter_map(|mut columns| columns.pop());
        candidates.into_iter().find(|shape| self.is_inhabited(env, vec![(shape.clone(), subject, WILDCARD_DEPTH)]))
    }

    /// The parts of `line` that no row of `lines` matches, as columns in the order of a `Line`.
    fn uncovered(&mut self, env: &Environment, lines: &[Line], line: &Line) -> Vec<Vec<Shape>> {
        if lines.is_empty() {
            return vec![line.columns.clone()];
        }
        if line.columns.is_empty() || !self.spend() {
            return Vec::new();
        }
        let (groups, defaults) = split(lines);
        let (own_groups, own_defaults) = split(std::slice::from_ref(line));
        let mut found = Vec::new();
        for own in &own_groups {
            let same = groups.iter().find(|group| group.head.same(&own.head) && group.arity == own.arity);
            let empty = Group { head: own.head.clone(), lines: Vec::new(), ..*own };
            let below = same.unwrap_or(&empty).with_defaults(&defaults);
            own.lines.iter().for_each(|line| found.extend(self.uncovered_below(env, own, &below, line)));
        }
        for rest in &own_defaults {
            for group in &groups {
                let line = rest.widened(group.arity, group.ty);
                found.extend(self.uncovered_below(env, group, &group.with_defaults(&defaults), &line));
            }
            if !self.checker.is_complete(env, &groups, false) {
                let other = self.other_values(env, &groups);
                for mut columns in self.uncovered(env, &defaults, rest) {
                    columns.push(other.clone());
                    found.push(columns);
                }
            }
        }
        found
    }

    /// Like `uncovered`, with the first columns put back under the head of the group.
    fn uncovered_below(&mut self, env: &Environment, group: &Group, lines: &[Line], line: &Line) -> Vec<Vec<Shape>> {
        let mut found = self.uncovered(env, lines, line);
        for columns in &mut found {
            let parts = columns.drain(columns.len() - group.arity..).rev().collect();
            columns.push(Shape::Node(group.head.clone(), parts, group.ty));
        }
        found
    }

    /// A pattern for the values that start with none of these heads.
    fn other_values(&mut self, env: &Environment, groups: &[Group]) -> Shape {
        let Some(first) = groups.first() else { return Shape::Any(self.checker.new_variable()) };
        let all = match &first.head {
            Head::Constructor(constructor, _) if constructor.extension_path().is_none() => {
                self.constructor_shapes(env, &constructor.type_path, first.ty)
            }
            Head::Tag(_) => match self.checker.variant_row(env, first.ty).filter(|row| row.closed) {
                Some(row) => {
                    let possible = row.fields.iter().filter(|(_, field)| !matches!(field, RowField::Absent));
                    let shape = |(tag, field): &(Name, RowField)| {
                        Shape::node(
                            Head::Tag(tag.clone()),
                            field.types().iter().take(1).map(|ty| Shape::Any(*ty)).collect(),
                            first.ty,
                        )
                    };
                    possible.map(shape).collect()
                }
                None => Vec::new(),
            },
            _ => Vec::new(),
        };
        if all.is_empty() {
            return Shape::node(Head::Opaque(NodeId::NONE), Vec::new(), first.ty);
        }
        let is_new =
            |shape: &Shape| matches!(shape, Shape::Node(head, ..) if !groups.iter().any(|group| group.head.same(head)));
        Shape::Or(all.into_iter().filter(is_new).collect(), first.ty)
    }

    fn constructor_shapes(&mut self, env: &Environment, path: &Path, ty: Type) -> Vec<Shape> {
        let shape = |constructor: &Rc<ConstructorDescription>| {
            Shape::node(
                Head::Constructor(constructor.clone(), false),
                vec![Shape::Any(ty); constructor.arguments.len()],
                ty,
            )
        };
        self.checker.constructors_of_type(env, path).iter().map(shape).collect()
    }

    /// The forms that a value of the type can take, where looking at them could show that there is none.
    fn forms(&mut self, env: &Environment, ty: Type) -> Option<Vec<Shape>> {
        let wildcards = |head, count| Some(vec![Shape::node(head, vec![Shape::Any(ty); count], ty)]);
        if let TypeKind::Tuple(parts) = self.checker.head_kind(env, ty) {
            return wildcards(Head::Tuple, parts.len());
        }
        let Concrete::Declaration(path, declaration) = self.checker.concrete_declaration(env, ty) else {
            return None;
        };
        match &declaration.definition {
            TypeDefinition::Variant(all) if all.len() <= 1 || all.iter().all(|each| each.result.is_some()) => {
                Some(self.constructor_shapes(env, &path, ty))
            }
            TypeDefinition::Record(fields) => {
                wildcards(Head::Record(self.checker.labels_of_type(env, &path).first()?.clone()), fields.len())
            }
            _ => None,
        }
    }

    /// Whether all goals can have their types at once. The last is taken first, and no change to a type is kept.
    fn is_inhabited(&mut self, env: &Environment, mut goals: Vec<Goal>) -> bool {
        let Some((shape, ty, depth)) = goals.pop() else { return true };
        if !self.spend() {
            return false;
        }
        let (choices, depth) = match &shape {
            Shape::Any(_) | Shape::Omitted(_) => match (depth > 0).then(|| self.forms(env, ty)).flatten() {
                Some(forms) if forms.len() == 1 => (forms, depth - 1),
                Some(forms) => (forms, 0),
                None => return self.is_inhabited(env, goals),
            },
            Shape::Node(head, parts, _) => {
                // A lazy value of an empty type exists, and raises when it is forced.
                let depth = if matches!(head, Head::Lazy) { 0 } else { depth };
                let snapshot = self.checker.store.snapshot();
                let found = self.part_types(env, head, parts.len(), ty).is_some_and(|(env, types)| {
                    goals.extend(parts.iter().zip(types).map(|(part, ty)| (part.clone(), ty, depth)).rev());
                    self.is_inhabited(&env, goals)
                });
                self.checker.store.backtrack(snapshot);
                return found;
            }
            _ => (shape.alternatives().into_iter().cloned().collect(), depth),
        };
        choices.into_iter().any(|choice| self.is_inhabited(env, [&goals[..], &[(choice, ty, depth)]].concat()))
    }

    /// The types below a head, with the equations that it needs; none if no value of the type starts with it.
    fn part_types(
        &mut self,
        env: &Environment,
        head: &Head,
        arity: usize,
        ty: Type,
    ) -> Option<(Environment, Vec<Type>)> {
        let checker = &mut *self.checker;
        let mut env = env.clone();
        let fresh: Vec<Type> = (0..arity).map(|_| checker.new_variable()).collect();
        let (own, parts) = match head {
            Head::Tuple => (checker.new_tuple(&fresh), fresh),
            Head::Lazy => (checker.new_constructor(predefined::LAZY, &fresh), fresh),
            Head::Constructor(constructor, _) => {
                let instance = checker.instance_constructor_in_pattern(&mut env, constructor, self.scope);
                (instance.result, instance.arguments)
            }
            Head::Record(label) => {
                let mut copier = Copier::default();
                (
                    copier.copy(checker, label.result),
                    label.all.iter().map(|field| copier.copy(checker, field.field_type)).collect(),
                )
            }
            Head::Tag(tag) => {
                let field = checker.variant_row(&env, ty).map(|row| row.field(tag));
                return Some((
                    env,
                    field.filter(|field| field.types().len() == arity).map_or(fresh, |field| field.types().to_vec()),
                ));
            }
            Head::Array | Head::Constant(_) | Head::Exception | Head::Opaque(_) => return Some((env, fresh)),
        };
        let expected = checker.instance(ty);
        let is_gadt = matches!(head, Head::Constructor(constructor, _) if constructor.generalized);
        if !is_gadt && checker.unify(&env, own, expected).is_ok() {
            return Some((env, parts));
        }
        match checker.unify_gadt(&mut env, self.scope, true, own, expected) {
            Ok(_) => Some((env, parts)),
            // A type variable that cannot become abstract here proves nothing.
            Err(mismatch) => {
                mismatch.trace.iter().any(|step| matches!(step, TraceStep::Escape(_))).then_some((env, parts))
            }
        }
    }
}

fn text(shape: &Shape) -> String {
    let Some(Shape::Node(head, parts, _)) = shape.alternatives().first() else { return "_".into() };
    let texts: Vec<String> = parts.iter().map(text).collect();
    let applied =
        |name: &str| if texts.is_empty() { name.to_string() } else { format!("{name} ({})", texts.join(", ")) };
    match head {
        Head::Tuple => format!("({})", texts.join(", ")),
        Head::Array => format!("[|{}|]", texts.join("; ")),
        Head::Lazy => applied("lazy"),
        Head::Constructor(constructor, _) if constructor.name == "::" => format!("({})", texts.join(" :: ")),
        Head::Constructor(constructor, _) => applied(&constructor.name),
        Head::Tag(tag) => applied(&format!("`{tag}")),
        Head::Record(label) => {
            let fields: Vec<String> =
                label.all.iter().zip(&texts).map(|(field, text)| format!("{} = {text}", field.name)).collect();
            format!("{{ {} }}", fields.join("; "))
        }
        Head::Constant(Constant::Integer(digits, _) | Constant::Float(digits, _)) => digits.to_string(),
        Head::Constant(_) | Head::Exception | Head::Opaque(_) => "_".into(),
    }
}
