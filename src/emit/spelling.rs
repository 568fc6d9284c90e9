//! The shortest name that means a given definition at a given place.
//!
//! Each way to the definition is a route. The suffixes of the routes are tried, shortest first, and the checker says
//! what each would mean there.

use super::site::{Avoid, Site, Target, head_namespace, with_last};
use super::{Emitter, Text};
use crate::eval::instance::{Entity, Reach};
use crate::syntax::Token;
use crate::syntax::ast::{LongName, Name, Span};
use crate::types::{IdentOrigin, Namespace, Path};
use std::rc::Rc;

#[derive(Clone)]
pub struct Spelled {
    pub name: LongName,
    /// What the name resolves to in the site's scope. The checker does not know the members of path closures.
    pub path: Option<Path>,
    /// For a field or constructor of a path closure: its type there.
    pub owner: Option<LongName>,
}

impl Spelled {
    pub fn unchecked(name: LongName) -> Spelled {
        Spelled { name, path: None, owner: None }
    }
}

/// `c`, `B.c` and `A.B.c`.
fn suffixes(name: &LongName) -> Vec<LongName> {
    let LongName::Dot(prefix, last) = name else { return vec![name.clone()] };
    let longer = suffixes(prefix).into_iter().map(|prefix| prefix.dot(last.clone()));
    [LongName::Simple(last.clone())].into_iter().chain(longer).collect()
}

/// The names to try, shortest first.
fn candidates(routes: &[LongName]) -> Vec<LongName> {
    let mut names: Vec<_> = routes.iter().flat_map(suffixes).collect();
    names.sort_by_key(length);
    names.dedup();
    names
}

fn length(name: &LongName) -> usize {
    match name {
        LongName::Dot(prefix, _) => 1 + length(prefix),
        LongName::Apply(functor, argument) => length(functor) + length(argument),
        _ => 1,
    }
}

pub fn joined(prefix: &LongName, name: &LongName) -> LongName {
    match name {
        LongName::Dot(inner, last) => joined(prefix, inner).dot(last.clone()),
        LongName::Apply(functor, argument) => LongName::Apply(joined(prefix, functor).into(), argument.clone()),
        _ => prefix.clone().dot(name.last().clone()),
    }
}

/// The grammar allows no module before some constructors, and applies functors only in the names of types.
fn is_writable(name: &LongName, namespace: Namespace) -> bool {
    fn has_application(name: &LongName) -> bool {
        matches!(name, LongName::Apply(..)) || matches!(name, LongName::Dot(prefix, _) if has_application(prefix))
    }
    !matches!(name, LongName::Dot(_, last) if matches!(last.as_str(), "[]" | "()" | "true" | "false"))
        && (matches!(namespace, Namespace::Type | Namespace::ModuleType | Namespace::ClassType)
            || !has_application(name))
}

impl Emitter<'_> {
    pub fn entity(&mut self, target: &Target) -> Option<Entity> {
        self.program.entity(target.frame, &target.path, target.path_namespace(), Reach::Names).ok()
    }

    /// A name for `target` that needs no new definition.
    pub fn spell(&mut self, site: &Site, target: &Target, avoid: Avoid) -> Option<Spelled> {
        (self.spell_directly(site, target, avoid))
            .or_else(|| self.spell_through_carriers(site, target, avoid))
            .or_else(|| self.at_landing(site, avoid, |this, landing, avoid| this.spell(landing, target, avoid)))
    }

    pub fn spell_directly(&mut self, site: &Site, target: &Target, avoid: Avoid) -> Option<Spelled> {
        if let Some(name) = self.known_name(site, target) {
            return Some(Spelled::unchecked(name));
        }
        let is_reachable = self.is_reachable(site, &target.path);
        if is_reachable {
            let names = self.written_candidates(&target.path);
            let written = self.best_of(site, target, &names, avoid, true);
            if written.as_ref().is_some_and(|spelled| length(&spelled.name) <= 2) {
                return written;
            }
        }
        let names = candidates(&self.all_routes(target));
        // Two ways to one definition may give it different types, so the way that was written comes first.
        (is_reachable.then(|| self.best_of(site, target, &names, avoid, true)).flatten())
            .or_else(|| self.best_of(site, target, &names, avoid, false))
    }

    fn written_candidates(&mut self, path: &Path) -> Rc<[LongName]> {
        if let Some(names) = self.candidates.get(path) {
            return names.clone();
        }
        let names: Rc<[LongName]> = candidates(&self.path_routes(path)).into();
        self.candidates.insert(path.clone(), names.clone());
        names
    }

    fn known_name(&mut self, site: &Site, target: &Target) -> Option<LongName> {
        fn find(site: &Site, entity: &Entity) -> Option<LongName> {
            match (site.known.iter().rfind(|known| known.entity == *entity), entity) {
                (Some(known), _) => Some(known.name.clone()),
                (None, Entity::Member(module, _, name)) => Some(find(site, module)?.dot(name.clone())),
                _ => None,
            }
        }
        if site.known.is_empty() || self.is_standard(&target.path) {
            return None;
        }
        let name = match (find(site, &self.entity(target)?), &target.path) {
            (Some(name), _) => name,
            (None, Path::Dot(module, last)) => {
                let module = Target::new(&target.environment, target.frame, Namespace::Module, (**module).clone());
                self.known_name(site, &module)?.dot(last.clone())
            }
            _ => return None,
        };
        Some(target.member.as_ref().map_or(name.clone(), |member| with_last(&name, member.clone())))
    }

    /// Whether the site's scope knows the root of a path.
    pub fn is_reachable(&self, site: &Site, path: &Path) -> bool {
        let store = &self.program.checker.store;
        path.find_ident(&|ident| store.origin(ident) == IdentOrigin::Local && !site.environment.is_bound(ident))
            .is_none()
    }

    fn path_routes(&mut self, path: &Path) -> Vec<LongName> {
        match path {
            Path::Ident(ident) => match self.program.checker.unit_of(*ident) {
                Some(unit) => self.unit_routes(unit),
                None => vec![LongName::Simple(self.program.checker.store.name(*ident).clone())],
            },
            Path::Dot(prefix, name) => {
                self.path_routes(prefix).into_iter().map(|prefix| prefix.dot(name.clone())).collect()
            }
            Path::Apply(functor, argument) => {
                let arguments = self.path_routes(argument);
                let applied = |functor: LongName| {
                    arguments
                        .iter()
                        .map(move |argument| LongName::Apply(functor.clone().into(), argument.clone().into()))
                };
                self.path_routes(functor).into_iter().flat_map(applied).collect()
            }
        }
    }

    fn unit_routes(&mut self, unit: crate::types::finder::UnitId) -> Vec<LongName> {
        let finder = self.program.checker.finder();
        let routes = self.unit_names.entry(unit).or_insert_with(|| {
            let mut routes = finder.spellings(self.unit, unit);
            // A library's own main module may list the unit, and an open may bring it in scope.
            let compiled = &finder.unit(unit).compiled_name;
            routes.push(LongName::from_dotted(&compiled.replace("__", ".")));
            // An alias at the top of the file reads better than the library's internal name.
            routes.retain(|route| !route.head().starts_with("Stdlib__"));
            routes
        });
        routes.clone()
    }

    /// The written route, then those from the top of a unit, by the way that was written and by the definition.
    fn all_routes(&mut self, target: &Target) -> Vec<LongName> {
        let defined = self.entity(target).and_then(|entity| self.path_of_entity(&entity));
        let paths = [Some(target.path.clone()), self.absolute_path(&target.path), defined];
        paths.iter().flatten().flat_map(|path| self.path_routes(path)).collect()
    }

    /// Tries `target` as a member of the modules around a macro that is spelled `carrier`.
    pub(super) fn spell_beside(
        &mut self,
        site: &Site,
        target: &Target,
        mut carrier: &LongName,
        avoid: Avoid,
    ) -> Option<Spelled> {
        let tails: Vec<_> = self.all_routes(target).iter().flat_map(suffixes).collect();
        let mut routes = Vec::new();
        while let LongName::Dot(module, _) = carrier {
            routes.extend(tails.iter().map(|tail| joined(module, tail)));
            carrier = module;
        }
        self.best_of(site, target, &candidates(&routes), avoid, false)
    }

    fn best_of(
        &mut self,
        site: &Site,
        target: &Target,
        names: &[LongName],
        avoid: Avoid,
        exact: bool,
    ) -> Option<Spelled> {
        names.iter().find_map(|name| {
            let name = target.member.as_ref().map_or_else(|| name.clone(), |member| with_last(name, member.clone()));
            let path = self.meaning(site, target, &name, avoid, exact)?;
            Some(Spelled { name, path: Some(path), owner: None })
        })
    }

    /// The path of `name` at the site, if it means the target. With `exact`, only by the target's own path.
    pub fn meaning(
        &mut self,
        site: &Site,
        target: &Target,
        name: &LongName,
        avoid: Avoid,
        exact: bool,
    ) -> Option<Path> {
        let (head, namespace) = (name.head(), head_namespace(name, target.namespace));
        if !is_writable(name, target.namespace)
            || avoid(self.program, namespace, head)
            || !self.is_in_output(site, namespace, head)
        {
            return None;
        }
        let (checker, environment) = (&mut self.program.checker, &site.environment);
        checker.wanted_phase = target.phase;
        let path = match target.namespace {
            // Run-time code cannot use a value of a module that is imported for compile time.
            Namespace::Value if target.phase == 0 => {
                checker.resolve_value_name(environment, name).filter(|value| value.shift == 0)?.path
            }
            namespace => checker.resolve_name(environment, namespace, name)?,
        };
        let is_same_path = path == target.path
            || exact
                && self.normalized(site, target.namespace, &path)
                    == self.normalized(site, target.namespace, &target.path);
        let is_absolute =
            self.program.checker.store.origin(path.head()) != IdentOrigin::Local && !path.has_application();
        let found = Target { frame: site.frame, path, ..target.clone() };
        let is_same = is_same_path && (is_absolute || target.frame == site.frame)
            || (is_same_path || !exact)
                && self.entity(&found).is_some_and(|entity| Some(entity) == self.entity(target));
        (is_same && self.is_usable(site, &found, name)).then_some(found.path)
    }

    fn normalized(&mut self, site: &Site, namespace: Namespace, path: &Path) -> Path {
        match namespace {
            Namespace::Module => self.program.checker.normalize_module_path(&site.environment, path),
            _ => self.program.checker.normalize_path_prefix(&site.environment, path),
        }
    }

    /// A library's main module has aliases of its private modules, which the compiler cannot follow from outside.
    fn is_private_to_another_library(&mut self, site: &Site, found: &Target) -> bool {
        if self.is_standard(&found.path) {
            return false;
        }
        let root = self.normalized(site, found.path_namespace(), &found.path).head();
        let finder = self.program.checker.finder();
        let unit = self.program.checker.unit_of(root).filter(|unit| *unit != self.unit && finder.is_private(*unit));
        unit.is_some_and(|unit| finder.spellings(self.unit, unit).is_empty())
    }

    fn is_usable(&mut self, site: &Site, found: &Target, name: &LongName) -> bool {
        if self.is_private_to_another_library(site, found) {
            return false;
        }
        let (checker, environment) = (&mut self.program.checker, &site.environment);
        match found.namespace {
            Namespace::Module => {
                matches!(checker.lookup_module_path(environment, name, Span::NONE), Ok(Some((_, 0))))
            }
            _ if !found.builds => true,
            _ if found.member.is_some() => checker.find_type(environment, &found.path).is_some_and(|own| !own.private),
            _ => checker.find_extension(environment, &found.path).is_none_or(|own| !own.private),
        }
    }

    /// A name that the source does not use, nor any earlier call gave.
    pub fn fresh_name(&mut self, base: &str) -> Name {
        let base = if super::print::value_name(base) == base { base } else { "operator" };
        for Text { scan, .. } in &self.texts {
            let word = |token: &Token| {
                String::from_utf8_lossy(&scan.file().text[token.range()]).trim_matches(['~', '?', ':']).into()
            };
            let words = scan.tokens().iter().filter(|token| !token.kind.is_literal()).map(word);
            self.identifiers.entry(scan.file().id).or_insert_with(|| words.collect());
        }
        loop {
            let count = self.name_counts.entry(base.into()).or_default();
            *count += 1;
            let name = format!("{base}_{count}");
            if !self.identifiers.values().any(|words| words.contains(name.as_str())) {
                return name.into();
            }
        }
    }
}
