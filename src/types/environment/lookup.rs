//! From a name as written to what it means.

use super::components::{Components, Shape};
use super::{ANY_PHASE, Entry, Opened, spelling_hint};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{LongName, Name, Span};
use crate::types::*;
use std::rc::Rc;

/// How many values of one name `values_named` looks at between two `open`s.
const SHADOWING_LIMIT: usize = 32;

/// A hint takes a look at every name in scope, so later errors go without.
const HINTED_ERRORS: usize = 100;

#[derive(Debug)]
pub struct Found<T> {
    pub path: Path,
    pub declaration: Rc<T>,
}

#[derive(Clone, Debug)]
pub struct FoundValue {
    pub path: Path,
    pub declaration: Rc<ValueDescription>,
    pub shift: Phase,
    /// With the shift added; none for a value that may be used at any phase.
    pub phase: Option<Phase>,
}

/// Why a name means nothing. Wording is put off, since many lookups only ask.
enum Failure {
    /// Only a ppx can tell.
    Unknown,
    /// The module is or leads to a unit that could not be read.
    Unreadable(Ident),
    Unbound(Namespace, LongName),
    NotAStructure(LongName, &'static str),
    NotAFunctor(LongName, &'static str),
    Reported(Diagnostic),
}

type Lookup<T> = Result<T, Failure>;

/// A module's path, and the part of its shift that the path does not tell.
type ShiftedPath = (Path, Phase);

macro_rules! lookups {
    ($($function:ident: $namespace:ident, $found:ty;)*) => {$(
        pub fn $function(&mut self, env: &Environment, name: &LongName, span: Span) -> CheckResult<Option<Found<$found>>> {
            let found = self.named_entry(env, Namespace::$namespace, name, Some(span));
            Ok(match self.report(env, span, found)? {
                Some((path, Entry::$namespace(declaration))) => Some(Found { path, declaration }),
                _ => None,
            })
        }
    )*};
}

impl Checker {
    lookups! {
        lookup_module_type: ModuleType, ModuleTypeDeclaration;
        lookup_class_type: ClassType, ClassTypeDeclaration;
    }

    /// Gives the phase of the class too, with the shift added. Of several, one of the current phase is preferred.
    pub fn lookup_class(
        &mut self,
        env: &Environment,
        name: &LongName,
        span: Span,
    ) -> CheckResult<Option<(Found<ClassDeclaration>, Phase)>> {
        let shifted = |path, entry, shift: Phase| {
            let Entry::Class(declaration) = entry else { return None };
            let phase = declaration.phase + shift;
            Some((Found { path, declaration }, phase))
        };
        let outer = std::mem::replace(&mut self.wanted_phase, self.phase);
        let found = match name {
            LongName::Simple(name) => {
                self.search_layers(env, Namespace::Class, name, Some(span), |checker, path, entry, opened| {
                    let found = shifted(path, entry?, opened.map_or(0, |opened| opened.shift))?;
                    let fits = found.1 == checker.phase;
                    Some((found, fits))
                })
            }
            LongName::Dot(prefix, last) => self
                .qualified_entry(env, Namespace::Class, prefix, last, Some(span))
                .and_then(|((module, extra), entry)| {
                    let shift = self.module_shift(env, &module) + extra;
                    shifted(module.dot(last.clone()), entry, shift).ok_or(Failure::Unknown)
                }),
            _ => Err(Failure::Unbound(Namespace::Class, name.clone())),
        };
        self.wanted_phase = outer;
        self.report(env, span, found)
    }

    pub fn lookup_type(
        &mut self,
        env: &Environment,
        name: &LongName,
        span: Span,
    ) -> CheckResult<Option<Found<TypeDeclaration>>> {
        let found = self.named_entry(env, Namespace::Type, name, Some(span));
        Ok(match self.report(env, span, found)? {
            Some((path, Entry::Type(entry))) => Some(Found { path, declaration: entry.declaration.clone() }),
            _ => None,
        })
    }

    pub fn lookup_value(
        &mut self,
        env: &Environment,
        name: &LongName,
        span: Span,
        wanted: Phase,
    ) -> CheckResult<Option<FoundValue>> {
        let outer = std::mem::replace(&mut self.wanted_phase, wanted);
        let found = self.named_value(env, name, Some(span));
        self.wanted_phase = outer;
        self.report(env, span, found)
    }

    /// The values of that name, latest first, with those that are shadowed.
    pub fn values_named(&mut self, env: &Environment, name: &Name) -> Vec<FoundValue> {
        let (key, mut found) = ((Namespace::Value, name.clone()), Vec::new());
        for layer in env.layers() {
            let bindings = std::iter::successors(layer.bindings.get(&key), |binding| binding.hidden.as_ref());
            for binding in bindings.take(SHADOWING_LIMIT) {
                found.extend(self.found_value(env, binding.ident.into(), binding.entry.clone(), 0));
            }
            if let Some(opened) = &layer.opened
                && let Some(components) = self.components_at(env, &opened.module)
                && let Some(entry) = self.component(&components, Namespace::Value, name)
            {
                found.extend(self.found_value(env, opened.module.dot(name.clone()), entry, opened.shift));
            }
        }
        found
    }

    /// Loads no unit that is named alone. The shift is that of `~` and of `open`s only.
    pub fn lookup_module_path(
        &mut self,
        env: &Environment,
        name: &LongName,
        span: Span,
    ) -> CheckResult<Option<(Path, Phase)>> {
        let found = self.named_module(env, name, Some(span));
        self.report(env, span, found)
    }

    /// With no span, a name that means nothing has no members, and no error is worded.
    fn lookup_members(
        &mut self,
        env: &Environment,
        namespace: Namespace,
        name: &LongName,
        span: Option<Span>,
    ) -> CheckResult<Vec<(Entry, usize)>> {
        let found = self.named_members(env, namespace, name, span);
        Ok(match span {
            Some(span) => self.report(env, span, found)?.unwrap_or_default(),
            None => found.unwrap_or_default(),
        })
    }

    /// Every constructor of that name, latest first; none when only a ppx can have defined it.
    pub fn lookup_constructors(
        &mut self,
        env: &Environment,
        name: &LongName,
        span: Option<Span>,
    ) -> CheckResult<Vec<Rc<ConstructorDescription>>> {
        let members = self.lookup_members(env, Namespace::Constructor, name, span)?;
        let describe = |(entry, position): (Entry, usize)| match entry {
            Entry::Type(entry) => entry.constructors(&mut self.store).get(position).cloned(),
            Entry::Extension(constructor) => Some(constructor),
            _ => None,
        };
        Ok(members.into_iter().filter_map(describe).collect())
    }

    /// Every record field of that name, latest first; none when only a ppx can have defined it.
    pub fn lookup_labels(
        &mut self,
        env: &Environment,
        name: &LongName,
        span: Option<Span>,
    ) -> CheckResult<Vec<Rc<LabelDescription>>> {
        let members = self.lookup_members(env, Namespace::Label, name, span)?;
        let describe = |(entry, position): (Entry, usize)| match entry {
            Entry::Type(entry) => entry.labels(&mut self.store).get(position).cloned(),
            _ => None,
        };
        Ok(members.into_iter().filter_map(describe).collect())
    }

    /// What a spelling means here, at `wanted_phase`.
    pub fn resolve_value_name(&mut self, env: &Environment, name: &LongName) -> Option<FoundValue> {
        self.named_value(env, name, None).ok()
    }

    /// What a spelling means here. A constructor or field gives the path of its type, and an extension its own.
    pub fn resolve_name(&mut self, env: &Environment, namespace: Namespace, name: &LongName) -> Option<Path> {
        match namespace {
            Namespace::Value => Some(self.named_value(env, name, None).ok()?.path),
            Namespace::Module => Some(self.named_module(env, name, None).ok()?.0),
            Namespace::Constructor | Namespace::Label => {
                match &self.named_members(env, namespace, name, None).ok()?.first()?.0 {
                    Entry::Type(entry) => Some(entry.path.clone()),
                    Entry::Extension(constructor) => constructor.extension_path().cloned(),
                    _ => None,
                }
            }
            _ => Some(self.named_entry(env, namespace, name, None).ok()?.0),
        }
    }

    /// The names in scope, or those in a module, sorted.
    pub fn visible_names(
        &mut self,
        env: &Environment,
        namespace: Namespace,
        qualifier: Option<&LongName>,
    ) -> Vec<Name> {
        let mut names = Vec::new();
        let mut modules = Vec::new();
        match qualifier {
            Some(qualifier) => modules.extend(self.resolve_name(env, Namespace::Module, qualifier)),
            None => {
                for layer in env.layers() {
                    let keys = layer.bindings.iter().map(|(key, _)| key);
                    names.extend(keys.filter(|(own, _)| *own == namespace).map(|(_, name)| name.clone()));
                    modules.extend(layer.opened.iter().map(|opened| opened.module.clone()));
                }
            }
        }
        for module in modules {
            if let Some(components) = self.components_at(env, &module) {
                names.extend(components.names(&self.store, namespace));
            }
        }
        names.sort();
        names.dedup();
        names
    }

    fn report<T>(&mut self, env: &Environment, span: Span, result: Lookup<T>) -> CheckResult<Option<T>> {
        let message = match result {
            Ok(found) => return Ok(Some(found)),
            Err(Failure::Unknown) => return Ok(None),
            Err(Failure::Unreadable(unit)) => {
                let name = self.store.name(unit).clone();
                let error = Diagnostic::error(span, format!("The module {name} cannot be loaded"));
                return self.missing_unit(env, &name, error).map(|()| None);
            }
            Err(Failure::Reported(error)) => return Err(error),
            Err(Failure::Unbound(namespace, name)) => {
                return self.report_unbound(env, span, namespace, &name).map(|()| None);
            }
            Err(Failure::NotAStructure(name, what)) => {
                format!("The module {name} is {what}, it cannot have any components")
            }
            Err(Failure::NotAFunctor(name, what)) => format!("The module {name} is {what}, it cannot be applied"),
        };
        Err(Diagnostic::error(span, message))
    }

    fn report_unbound(
        &mut self,
        env: &Environment,
        span: Span,
        namespace: Namespace,
        name: &LongName,
    ) -> CheckResult<()> {
        let qualifier = match name {
            LongName::Dot(prefix, _) => Some(&**prefix),
            _ if env.has_unknown_names() => return Ok(()),
            _ => None,
        };
        let mut error = Diagnostic::error(span, format!("Unbound {} {name}", namespace.noun()));
        if self.diagnostics.len() < HINTED_ERRORS {
            error.hints.extend(spelling_hint(name.last(), &self.visible_names(env, namespace, qualifier)));
        }
        if namespace == Namespace::Type && qualifier.is_none() && name.last() == "code" {
            error.hints = vec!["The type of a quote is written `t expr`.".into()];
        }
        let confusable = match namespace {
            Namespace::Module => Some(Namespace::ModuleType),
            Namespace::ModuleType => Some(Namespace::Module),
            Namespace::Class => Some(Namespace::ClassType),
            _ => None,
        };
        if let Some(other) = confusable
            && self.resolve_name(env, other, name).is_some()
        {
            error = error.hint(format!(
                "There is a {} named {name}, but a {} is needed here.",
                other.noun(),
                namespace.noun()
            ));
        }
        match (namespace, qualifier) {
            (Namespace::Module, None) => self.missing_unit(env, name.last(), error),
            _ => Err(error),
        }
    }

    /// The toolchain's copy of an embedded unit, where members that the embedded one lacks are found.
    fn fallback_components(&mut self, env: &Environment, components: &Components) -> Option<Rc<Components>> {
        let copy = self.fallback_module(&components.path)?;
        self.components_at(env, &copy)
    }

    fn why_unknown(&mut self, env: &Environment, module: &Path) -> Failure {
        let unit = self.normalize_module_path(env, module).head();
        if self.store.is_unit(unit) && self.module_entry(env, &unit.into()).is_none() {
            Failure::Unreadable(unit)
        } else {
            Failure::Unknown
        }
    }

    fn named_structure(
        &mut self,
        env: &Environment,
        name: &LongName,
        span: Option<Span>,
    ) -> Lookup<(ShiftedPath, Rc<Components>)> {
        let module = self.named_module(env, name, span)?;
        match self.shape_at(env, &module.0) {
            Shape::Structure(components) => Ok((module, components)),
            Shape::Functor(_) => Err(Failure::NotAStructure(name.clone(), "a functor")),
            Shape::Abstract => Err(Failure::NotAStructure(name.clone(), "abstract")),
            Shape::Unknown => Err(self.why_unknown(env, &module.0)),
        }
    }

    /// Finds `prefix.name`, and gives the module in which it was found.
    fn qualified_entry(
        &mut self,
        env: &Environment,
        namespace: Namespace,
        prefix: &Rc<LongName>,
        name: &Name,
        span: Option<Span>,
    ) -> Lookup<(ShiftedPath, Entry)> {
        let (module, components) = self.named_structure(env, prefix, span)?;
        if let Some(entry) = self.component(&components, namespace, name) {
            return Ok((module, entry));
        }
        if let Some(copy) = self.fallback_components(env, &components)
            && let Some(entry) = self.component(&copy, namespace, name)
        {
            return Ok(((copy.path.clone(), module.1), entry));
        }
        Err(missing_member(&components, namespace, LongName::Dot(prefix.clone(), name.clone())))
    }

    /// Offers each meaning of a bare name to `accept`, latest first, down to the first lexical binding. The result is
    /// the first that it accepts, or else the latest.
    fn search_layers<T>(
        &mut self,
        env: &Environment,
        namespace: Namespace,
        name: &Name,
        span: Option<Span>,
        mut accept: impl FnMut(&mut Checker, Path, Option<Entry>, Option<&Opened>) -> Option<(T, bool)>,
    ) -> Lookup<T> {
        let key = (namespace, name.clone());
        let mut latest = None;
        let mut units_pending = namespace == Namespace::Module;
        for layer in env.layers() {
            if let Some(binding) = layer.bindings.get(&key) {
                match accept(self, binding.ident.into(), Some(binding.entry.clone()), None) {
                    Some((found, true)) => return Ok(found),
                    other => latest = latest.or(other.map(|(found, _)| found)),
                }
                break;
            }
            if units_pending && latest.is_none() && layer.opened.as_ref().is_none_or(|opened| opened.beneath_units) {
                units_pending = false;
                if let Some((found, _)) = self.find_unit(env, name).and_then(|unit| accept(self, unit, None, None)) {
                    return Ok(found);
                }
            }
            if let Some(opened) = &layer.opened
                && !(opened.beneath_units && namespace == Namespace::Module && latest.is_some())
                && let Some(components) = self.components_at(env, &opened.module)
                && let Some(entry) = self.component(&components, namespace, name)
            {
                match accept(self, opened.module.dot(name.clone()), Some(entry), Some(opened)) {
                    Some((found, true)) => return Ok(found),
                    other => latest = latest.or(other.map(|(found, _)| found)),
                }
            }
        }
        if let Some(found) = latest {
            return Ok(found);
        }
        // Reading the toolchain's files is worth it only for a name that someone wrote.
        for opened in env.layers().filter_map(|layer| layer.opened.as_deref()).filter(|_| span.is_some()) {
            if let Some(components) = self.components_at(env, &opened.module)
                && let Some(copy) = self.fallback_components(env, &components)
                && let Some(entry) = self.component(&copy, namespace, name)
                && let Some((found, _)) = accept(self, copy.path.dot(name.clone()), Some(entry), Some(opened))
            {
                return Ok(found);
            }
        }
        Err(Failure::Unbound(namespace, LongName::Simple(name.clone())))
    }

    fn named_entry(
        &mut self,
        env: &Environment,
        namespace: Namespace,
        name: &LongName,
        span: Option<Span>,
    ) -> Lookup<(Path, Entry)> {
        match name {
            LongName::Simple(name) => {
                self.search_layers(env, namespace, name, span, |_, path, entry, _| Some(((path, entry?), true)))
            }
            LongName::Dot(prefix, name) => {
                let ((module, _), entry) = self.qualified_entry(env, namespace, prefix, name, span)?;
                Ok((module.dot(name.clone()), entry))
            }
            _ => Err(Failure::Unbound(namespace, name.clone())),
        }
    }

    fn found_value(&mut self, env: &Environment, path: Path, entry: Entry, shift: Phase) -> Option<FoundValue> {
        let Entry::Value(declaration) = entry else { return None };
        let any_phase = declaration.phase == ANY_PHASE
            || matches!(&path, Path::Dot(module, _) if self.is_standard_module(env, module));
        Some(FoundValue { phase: (!any_phase).then(|| declaration.phase + shift), path, declaration, shift })
    }

    fn named_value(&mut self, env: &Environment, name: &LongName, span: Option<Span>) -> Lookup<FoundValue> {
        match name {
            LongName::Simple(name) => {
                self.search_layers(env, Namespace::Value, name, span, |checker, path, entry, opened| {
                    let found = checker.found_value(env, path, entry?, opened.map_or(0, |opened| opened.shift))?;
                    let fits = found.phase.is_none_or(|phase| phase == checker.wanted_phase)
                        && !checker.toolchain_lacks(env, &found.declaration, checker.wanted_phase);
                    Some((found, fits))
                })
            }
            LongName::Dot(prefix, last) => {
                let ((module, extra), entry) = self.qualified_entry(env, Namespace::Value, prefix, last, span)?;
                let shift = self.module_shift(env, &module) + extra;
                self.found_value(env, module.dot(last.clone()), entry, shift).ok_or(Failure::Unknown)
            }
            _ => Err(Failure::Unbound(Namespace::Value, name.clone())),
        }
    }

    fn named_module(&mut self, env: &Environment, name: &LongName, span: Option<Span>) -> Lookup<ShiftedPath> {
        match name {
            LongName::Simple(name) => self.bare_module(env, name, span),
            LongName::Shifted(name) => {
                let (path, extra) = self.bare_module(env, name, span)?;
                let shifted = self.module_shift(env, &path) + extra < 0;
                Ok((path, if shifted { extra } else { extra - 1 }))
            }
            LongName::Dot(prefix, name) => {
                let ((module, extra), _) = self.qualified_entry(env, Namespace::Module, prefix, name, span)?;
                Ok((module.dot(name.clone()), extra))
            }
            LongName::Apply(functor, argument) => self.applied_module(env, functor, argument, span),
        }
    }

    /// The latest module of that name. Where one module is opened at several shifts, the wanted phase picks one.
    fn bare_module(&mut self, env: &Environment, name: &Name, span: Option<Span>) -> Lookup<ShiftedPath> {
        let mut latest: Option<Path> = None;
        self.search_layers(env, Namespace::Module, name, span, |checker, path, _, opened| {
            let is_latest = *latest.get_or_insert_with(|| path.clone()) == path;
            let Some(opened) = opened else { return Some(((path, 0), is_latest)) };
            let extra = opened.shift - checker.module_shift(env, &opened.module);
            Some(((path, extra), is_latest && opened.shift == checker.wanted_phase))
        })
    }

    fn applied_module(
        &mut self,
        env: &Environment,
        functor: &LongName,
        argument: &LongName,
        span: Option<Span>,
    ) -> Lookup<ShiftedPath> {
        let (functor_path, extra) = self.named_module(env, functor, span)?;
        let (argument_path, _) = self.named_module(env, argument, span)?;
        let what = match self.shape_at(env, &functor_path) {
            Shape::Functor(applications) => match &applications.functor.parameter {
                FunctorParameter::Named(_, parameter) => {
                    if let Some(span) = span {
                        self.check_path_application(env, span, &functor_path, &argument_path, parameter)
                            .map_err(Failure::Reported)?;
                    }
                    return Ok((functor_path.apply(&argument_path), extra));
                }
                FunctorParameter::Unit => "a generative functor",
            },
            Shape::Structure(_) => "a structure",
            Shape::Abstract => "abstract",
            Shape::Unknown => return Err(Failure::Unknown),
        };
        Err(Failure::NotAFunctor(functor.clone(), what))
    }

    fn named_members(
        &mut self,
        env: &Environment,
        namespace: Namespace,
        name: &LongName,
        span: Option<Span>,
    ) -> Lookup<Vec<(Entry, usize)>> {
        let key = (namespace, name.last().clone());
        let mut members = Vec::new();
        if let LongName::Dot(prefix, _) = name {
            let (_, components) = self.named_structure(env, prefix, span)?;
            self.push_members(&components, &key, &mut members);
            if members.is_empty()
                && let Some(copy) = self.fallback_components(env, &components)
            {
                self.push_members(&copy, &key, &mut members);
            }
            return if members.is_empty() {
                Err(missing_member(&components, namespace, name.clone()))
            } else {
                Ok(members)
            };
        }
        for layer in env.layers() {
            let bindings = std::iter::successors(layer.bindings.get(&key), |binding| binding.hidden.as_ref());
            members.extend(bindings.map(|binding| (binding.entry.clone(), binding.position)));
            if let Some(components) = layer.opened.as_ref().and_then(|opened| self.components_at(env, &opened.module)) {
                self.push_members(&components, &key, &mut members);
            }
        }
        if members.is_empty() { Err(Failure::Unbound(namespace, name.clone())) } else { Ok(members) }
    }
}

fn missing_member(components: &Components, namespace: Namespace, name: LongName) -> Failure {
    if components.incomplete { Failure::Unknown } else { Failure::Unbound(namespace, name) }
}
