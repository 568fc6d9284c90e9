//! Whether the compiler could warn about generated code. Code that is plainly harmless needs no attribute.

use super::Namer;
use crate::emit::suspension::ignored;
use crate::syntax::ast::*;
use crate::syntax::source::SourceFile;
use crate::types::resolution::{Resolution, Resolved};
use crate::types::{ConstructorDescription, Path, TypeKind, predefined};
use rustc_hash::FxHashSet;
use std::rc::Rc;

fn constructor<'a>(resolution: &'a Resolution, name: &Reference) -> Option<&'a Rc<ConstructorDescription>> {
    match resolution.references.get(&name.id)? {
        Resolved::Constructor(found) => Some(found),
        _ => None,
    }
}

fn is_irrefutable(resolution: &Resolution, pattern: &Pattern) -> bool {
    let all = |mut parts: std::slice::Iter<Rc<Pattern>>| parts.all(|part| is_irrefutable(resolution, part));
    match &pattern.kind {
        PatternKind::Any | PatternKind::Variable(_) | PatternKind::Unpack(_) => true,
        PatternKind::Alias(inner, _) | PatternKind::Constraint(inner, _) => is_irrefutable(resolution, inner),
        PatternKind::Tuple(parts) => all(parts.iter()),
        PatternKind::Record { fields, .. } => fields.iter().all(|(_, part)| is_irrefutable(resolution, part)),
        PatternKind::Construct(name, _, argument) => {
            constructor(resolution, name).is_some_and(|found| found.constant_count + found.block_count == 1)
                && all(argument.as_slice().iter())
        }
        _ => false,
    }
}

/// Whether each case takes a constant or a whole constructor of its own, and together they take everything.
fn is_plain_match(resolution: &Resolution, cases: &[Case], must_cover: bool) -> bool {
    let (mut constructors, mut constants, mut covered) = (FxHashSet::default(), FxHashSet::default(), false);
    for Case { pattern, guard, .. } in cases {
        match &pattern.kind {
            PatternKind::Exception(inner)
                if is_irrefutable(resolution, inner) || constructors.insert(Name::default()) => {}
            _ if covered => return false,
            _ if is_irrefutable(resolution, pattern) => covered = guard.is_none(),
            PatternKind::Constant(constant) if constants.insert(constant) => {}
            PatternKind::Construct(name, _, argument)
                if argument.iter().all(|inner| is_irrefutable(resolution, inner)) =>
            {
                let Some(found) = constructor(resolution, name).filter(|found| !found.generalized) else {
                    return false;
                };
                if constructors.contains(&found.name) {
                    return false;
                }
                constructors.extend(guard.is_none().then(|| found.name.clone()));
                covered = constructors.iter().filter(|name| !name.is_empty()).count() as u32
                    == found.constant_count + found.block_count
                    && found.extension_path().is_none();
            }
            _ => return false,
        }
    }
    covered || !must_cover
}

impl Namer<'_, '_> {
    pub(super) fn note_warnings(&mut self, node: &Expression) {
        use ExpressionKind::*;
        let has_patterns = matches!(
            node.kind,
            Match(..) | Function(_) | Let(..) | LetOperator(..) | LetModule(..) | Object(_) | Pack(_) | Extension(_)
        );
        if (self.may_warn && !has_patterns) || self.is_harmless(node) {
            return;
        }
        self.may_warn = true;
        if has_patterns && self.is_own_text(node) {
            self.has_own_match = true;
        } else {
            self.has_generated_match |= has_patterns;
        }
    }

    /// Whether a node was written in a call by extension, where it reads as ordinary code. The cases of `try%m` become
    /// a match, which nobody expects to be complete.
    fn is_own_text(&self, node: &Expression) -> bool {
        let is_checked = |file: Rc<SourceFile>| {
            !file.slice(self.span).starts_with(b"$") && !file.slice(node.span).starts_with(b"try%")
        };
        !node.span.is_none()
            && self.span.contains(node.span)
            && self.emitter.program.checker.source_of(node.span).is_some_and(is_checked)
    }

    /// The type that a quote has for a value may be a variable, or that of code, and a function in the output.
    fn is_no_partial_call(&mut self, value: &Expression) -> bool {
        matches!(value.kind, ExpressionKind::Variable(_) | ExpressionKind::Constant(_) | ExpressionKind::Constraint(..))
            || self.head_of(value).is_some_and(|head| match head {
                TypeKind::Constructor(path, _) => {
                    !path.is(predefined::EXPR) && !path.is(predefined::BOX) && self.emitter.is_standard(&path)
                        || self.has_members(value, &path)
                }
                head => !matches!(head, TypeKind::Arrow(..) | TypeKind::Variable(_)),
            })
    }

    /// Whether the type of a value is a variant or a record.
    fn has_members(&mut self, value: &Expression, path: &Path) -> bool {
        let program = &mut *self.emitter.program;
        let declared = program.quote_environment(value.span).and_then(|scope| program.checker.find_type(&scope, path));
        declared.is_some_and(|declared| !declared.is_abstract())
    }

    fn is_harmless(&mut self, node: &Expression) -> bool {
        use ExpressionKind::*;
        let program = &mut *self.emitter.program;
        let resolution = &program.checker.resolution;
        match &node.kind {
            // `Expr.switch` makes no needless case, and `Expr.letrec` no needless function.
            Match(..) | Let(..) if node.id == NodeId::NONE => true,
            Match(_, cases) => is_plain_match(resolution, cases, true),
            Try(_, cases) => is_plain_match(resolution, cases, false),
            Function(function) => {
                let is_plain = |parameter: &Parameter| match parameter {
                    Parameter::Value { label: ArgumentLabel::Optional(_), .. } => false,
                    Parameter::Value { pattern, .. } => is_irrefutable(resolution, pattern),
                    Parameter::Type(_) => true,
                };
                function.parameters.iter().all(is_plain)
                    && !matches!(&function.body, FunctionBody::Cases(cases) if !is_plain_match(resolution, cases, true))
            }
            Let(bound, body) => {
                let is_discard = |binding: &Binding| matches!(binding.pattern.kind, PatternKind::Any);
                let is_plain = |binding: &Binding| is_irrefutable(resolution, &binding.pattern) && !is_discard(binding);
                // A recursive function that only its own group calls counts as unused.
                bound.bindings.iter().all(is_plain) && (!bound.recursive || calls_one_of(resolution, bound, body))
            }
            LetOperator(operators, _) => operators.iter().all(|each| is_irrefutable(resolution, &each.pattern)),
            Record(fields, Some(_)) => {
                fields.first().and_then(|(name, _)| self.field_count(name)).is_some_and(|all| all > fields.len())
            }
            Apply(function, arguments) => {
                let omits_labels = resolution.applications.contains_key(&node.id)
                    && arguments.iter().all(|each| each.label == ArgumentLabel::Positional);
                !omits_labels && ignored(function, arguments).is_none_or(|value| self.is_no_partial_call(value))
            }
            Sequence(first, _) => {
                !matches!(&first.kind, Apply(function, _) if never_returns(function))
                    && !matches!(first.kind, Assert(_))
            }
            Variable(name) => {
                let found = resolution.path(name.id).cloned().zip(program.quote_environment(name.span));
                let value = found.and_then(|(path, environment)| program.checker.find_value(&environment, &path));
                let is_alert =
                    |each: &Attribute| ["deprecated", "alert"].iter().any(|word| each.name.name.ends_with(word));
                name.path.last() != "magic" && !value.is_some_and(|value| value.site.attributes().iter().any(is_alert))
            }
            LetModule(..) | LetException(..) | Object(_) | Pack(_) | Extension(_) | Coerce(..) => false,
            _ => true,
        }
    }
}

fn never_returns(function: &Expression) -> bool {
    let names = ["raise", "raise_notrace", "failwith", "invalid_arg", "exit"];
    matches!(&function.kind, ExpressionKind::Variable(name) if names.contains(&name.path.last().as_str()))
}

/// Whether the body of a `let rec` of one function begins or ends by naming it.
fn calls_one_of(resolution: &Resolution, bound: &Bindings, body: &Expression) -> bool {
    use ExpressionKind::*;
    let [Binding { pattern, .. }] = &bound.bindings[..] else { return false };
    match (&pattern.kind, &body.kind) {
        (PatternKind::Variable(binder), Variable(name)) => {
            crate::code::binder_key(resolution, binder) == crate::code::reference_key(resolution, name)
        }
        (_, Apply(inner, _) | Sequence(inner, _)) => calls_one_of(resolution, bound, inner),
        _ => false,
    }
}
