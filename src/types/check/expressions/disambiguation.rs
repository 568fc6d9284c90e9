//! Choosing among constructors and record fields of one name, by the expected type and by the other fields.

use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{LongName, Name, Reference, Span};
use crate::types::resolution::Resolved;
use crate::types::*;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// The variant or record type that the context asks for.
pub(super) struct Wanted {
    /// The type as the context has it.
    ty: Type,
    /// The declaration that it leads to.
    pub path: Path,
    /// The "expression" or "pattern" of which the type is expected; none for the type of a record that is read.
    expected_of: Option<&'static str>,
}

/// What the context says about a variant or record type.
pub(super) enum Knowledge {
    Declared(Path),
    Nothing,
    /// The type is surely of another sort.
    OtherSort,
}

/// The members of one name, latest first.
type InScope<M> = CheckResult<Vec<Rc<M>>>;

/// A constructor or a field.
trait Member: Sized {
    const SORT: &str;
    const NOUN: &str;
    fn name(&self) -> &Name;
    fn type_path(&self) -> &Path;
    fn of_type(checker: &mut Checker, env: &Environment, path: &Path) -> Rc<[Rc<Self>]>;
    fn in_scope(checker: &mut Checker, env: &Environment, name: &LongName, span: Option<Span>) -> InScope<Self>;
    fn resolved(member: Rc<Self>) -> Resolved;
}

impl Member for ConstructorDescription {
    const SORT: &str = "variant";
    const NOUN: &str = "constructor";

    fn name(&self) -> &Name {
        &self.name
    }

    fn type_path(&self) -> &Path {
        &self.type_path
    }

    fn of_type(checker: &mut Checker, env: &Environment, path: &Path) -> Rc<[Rc<Self>]> {
        checker.constructors_of_type(env, path)
    }

    fn in_scope(checker: &mut Checker, env: &Environment, name: &LongName, span: Option<Span>) -> InScope<Self> {
        checker.lookup_constructors(env, name, span)
    }

    fn resolved(member: Rc<Self>) -> Resolved {
        Resolved::Constructor(member)
    }
}

impl Member for LabelDescription {
    const SORT: &str = "record";
    const NOUN: &str = "field";

    fn name(&self) -> &Name {
        &self.name
    }

    fn type_path(&self) -> &Path {
        &self.type_path
    }

    fn of_type(checker: &mut Checker, env: &Environment, path: &Path) -> Rc<[Rc<Self>]> {
        checker.labels_of_type(env, path)
    }

    fn in_scope(checker: &mut Checker, env: &Environment, name: &LongName, span: Option<Span>) -> InScope<Self> {
        checker.lookup_labels(env, name, span)
    }

    fn resolved(member: Rc<Self>) -> Resolved {
        Resolved::Field(member)
    }
}

impl Wanted {
    pub fn new(ty: Type, path: Path, expected_of: Option<&'static str>) -> Wanted {
        Wanted { ty, path, expected_of }
    }
}

pub fn constructor_arity_error(span: Span, name: &Reference, expected: usize, given: usize) -> Diagnostic {
    let count = |count| if count == 1 { "1 argument".to_string() } else { format!("{count} arguments") };
    let (expected, given) = (count(expected), count(given));
    Diagnostic::error(span, format!("The constructor {} expects {expected}, but is applied here to {given}", name.path))
}

impl Checker {
    /// Gives none for a constructor that only a ppx can have defined. `what` is "expression" or "pattern".
    pub fn choose_constructor(
        &mut self,
        env: &Environment,
        name: &Reference,
        expected: Type,
        what: &'static str,
    ) -> CheckResult<Option<Rc<ConstructorDescription>>> {
        let wanted = match self.variant_knowledge(env, expected) {
            Knowledge::Declared(path) => Some(Wanted::new(expected, path, Some(what))),
            Knowledge::Nothing => None,
            Knowledge::OtherSort => {
                let sort = match name.path.last().as_str() {
                    "true" | "false" => "boolean literal",
                    "[]" | "::" => "list literal",
                    "()" => "unit literal",
                    _ => "constructor",
                };
                return Err(self.wrong_sort(env, name.span, what, sort, expected));
            }
        };
        self.choose(env, name, &name.path, wanted.as_ref(), expected, |candidates| candidates.first().cloned())
    }

    /// The fields of one record, in the order given; none if a ppx may have defined any of them. With `closed`, they
    /// should be all the fields of their type.
    pub fn choose_fields(
        &mut self,
        env: &Environment,
        span: Span,
        names: &[&Reference],
        closed: bool,
        expected: Type,
        what: &'static str,
    ) -> CheckResult<Option<Vec<Rc<LabelDescription>>>> {
        let wanted = match self.record_knowledge(env, expected) {
            Knowledge::Declared(path) => Some(Wanted::new(expected, path, Some(what))),
            Knowledge::Nothing => None,
            Knowledge::OtherSort => return Err(self.wrong_sort(env, span, what, "record", expected)),
        };
        self.choose_fields_of(env, span, names, closed, wanted.as_ref(), expected)
    }

    /// `context` is the expected type, even when it names no record.
    pub(super) fn choose_fields_of(
        &mut self,
        env: &Environment,
        span: Span,
        names: &[&Reference],
        closed: bool,
        wanted: Option<&Wanted>,
        context: Type,
    ) -> CheckResult<Option<Vec<Rc<LabelDescription>>>> {
        let qualifier = names.iter().find_map(|name| match &name.path {
            LongName::Dot(prefix, _) => Some(prefix),
            _ => None,
        });
        let written: FxHashSet<&Name> = names.iter().map(|name| name.path.last()).collect();
        let has_all = |label: &&Rc<LabelDescription>| {
            label.all.iter().filter(|field| written.contains(&field.name)).count() == written.len()
        };
        let best = |candidates: &[Rc<LabelDescription>]| match candidates {
            [only] => Some(only.clone()),
            _ => {
                let exact = candidates.iter().filter(has_all).find(|label| !closed || label.all.len() == names.len());
                exact.or_else(|| candidates.iter().find(has_all)).or(candidates.first()).cloned()
            }
        };
        let mut labels = Vec::new();
        for name in names {
            let spelling = match (&name.path, qualifier) {
                (LongName::Simple(last), Some(prefix)) => LongName::Dot(prefix.clone(), last.clone()),
                (path, _) => path.clone(),
            };
            labels.extend(self.choose(env, name, &spelling, wanted, context, best)?);
        }
        let mut seen = FxHashSet::default();
        if let Some(twice) = labels.iter().find(|label| !seen.insert(label.name.clone())) {
            return Err(Diagnostic::error(span, format!("The record field {} is defined several times", twice.name)));
        }
        Ok((labels.len() == names.len()).then_some(labels))
    }

    fn variant_knowledge(&mut self, env: &Environment, ty: Type) -> Knowledge {
        self.knowledge(env, ty, |definition| matches!(definition, TypeDefinition::Variant(_) | TypeDefinition::Open))
    }

    pub(super) fn record_knowledge(&mut self, env: &Environment, ty: Type) -> Knowledge {
        self.knowledge(env, ty, |definition| matches!(definition, TypeDefinition::Record(_)))
    }

    fn knowledge(&mut self, env: &Environment, ty: Type, fits: fn(&TypeDefinition) -> bool) -> Knowledge {
        let ty = self.shielded(env, ty);
        match self.concrete_declaration(env, ty) {
            Concrete::Declaration(path, declaration) if fits(&declaration.definition) => Knowledge::Declared(path),
            Concrete::Maybe => Knowledge::Nothing,
            _ => Knowledge::OtherSort,
        }
    }

    pub(super) fn wrong_sort(
        &mut self,
        env: &Environment,
        span: Span,
        what: &str,
        sort: &str,
        expected: Type,
    ) -> Diagnostic {
        let ty = self.type_text(env, expected);
        let error = Diagnostic::error(span, format!("This {what} should not be a {sort}, the expected type is {ty}"));
        self.explain_demand(error, expected)
    }

    /// Whether two paths name one type, looking through re-exports.
    pub(super) fn same_declared_type(&mut self, env: &Environment, first: &Path, second: &Path) -> bool {
        first == second || self.original_type_path(env, first) == self.original_type_path(env, second)
    }

    fn original_type_path(&mut self, env: &Environment, path: &Path) -> Path {
        let mut path = self.normalize_path_prefix(env, path);
        let mut seen = FxHashSet::default();
        while let Some(manifest) = self.find_type(env, &path).and_then(|declaration| declaration.manifest)
            && let TypeKind::Constructor(next, _) = self.store.kind(manifest).clone()
            && seen.insert(path.clone())
        {
            path = self.normalize_path_prefix(env, &next);
        }
        path
    }

    /// Picks a member and records it. `best` chooses among those in scope where the type does not.
    fn choose<M: Member>(
        &mut self,
        env: &Environment,
        name: &Reference,
        spelling: &LongName,
        wanted: Option<&Wanted>,
        context: Type,
        best: impl Fn(&[Rc<M>]) -> Option<Rc<M>>,
    ) -> CheckResult<Option<Rc<M>>> {
        let mut in_scope = M::in_scope(self, env, spelling, None);
        let is_spelled = |member: &Rc<M>| matches!(spelling, LongName::Simple(own) if own == member.name());
        // An error's hint takes a look at every name in scope, so none is worded if the type has the member.
        if in_scope.as_ref().is_ok_and(Vec::is_empty)
            && !wanted.is_some_and(|wanted| M::of_type(self, env, &wanted.path).iter().any(is_spelled))
        {
            in_scope = M::in_scope(self, env, spelling, Some(name.span));
        }
        let by_scope = in_scope.as_ref().ok().and_then(|candidates| best(candidates));
        let chosen = match wanted {
            Some(wanted) => self.choose_by_type(env, name.span, spelling, in_scope, wanted)?,
            // A type that only a ppx knows may have any member, whatever is in scope.
            None if in_scope.is_err() && self.is_unknown_type(context) => None,
            None => in_scope.map(|_| by_scope.clone())?,
        };
        if let Some(chosen) = &chosen
            && !by_scope.is_some_and(|other| Rc::ptr_eq(&other, chosen))
        {
            self.resolution.chosen_by_type.insert(name.id);
        }
        self.resolution.references.insert(name.id, chosen.clone().map_or(Resolved::Unknown, M::resolved));
        Ok(chosen)
    }

    fn choose_by_type<M: Member>(
        &mut self,
        env: &Environment,
        span: Span,
        spelling: &LongName,
        in_scope: InScope<M>,
        wanted: &Wanted,
    ) -> CheckResult<Option<Rc<M>>> {
        for candidate in in_scope.iter().flatten() {
            if self.same_declared_type(env, candidate.type_path(), &wanted.path) {
                return Ok(Some(candidate.clone()));
            }
        }
        let LongName::Simple(name) = spelling else {
            let Some(other) = in_scope?.into_iter().next() else { return Ok(None) };
            let (owner, ty) = (self.store.path_text(other.type_path()), self.type_text(env, wanted.ty));
            let (noun, sort) = (M::NOUN, M::SORT);
            let message = format!(
                "The {noun} {spelling} belongs to the {sort} type {owner}\nbut a {noun} was expected belonging to the {sort} type {ty}"
            );
            return Err(Diagnostic::error(span, message));
        };
        let members = M::of_type(self, env, &wanted.path);
        if let Some(member) = members.iter().find(|member| member.name() == name) {
            return Ok(Some(member.clone()));
        }
        let is_open =
            self.find_type(env, &wanted.path).is_some_and(|found| matches!(found.definition, TypeDefinition::Open));
        if is_open && in_scope?.is_empty() {
            return Ok(None);
        }
        let owner = self.store.last_name(&wanted.path).clone();
        let message = if self.store.is_inline_record_path(&wanted.path) {
            format!("The field {name} is not part of the record argument for the {owner} constructor")
        } else {
            let ty = self.type_text(env, wanted.ty);
            let introduction = match wanted.expected_of {
                Some(what) => format!("This {} {what} is expected to have", M::SORT),
                None => "This expression has".into(),
            };
            format!("{introduction} type {ty}\nThere is no {} {name} within type {owner}", M::NOUN)
        };
        let mut error = Diagnostic::error(span, message);
        let names: Vec<Name> = members.iter().map(|member| member.name().clone()).collect();
        error.hints.extend(spelling_hint(name, &names));
        Err(error)
    }
}
