//! The places where generated text lands, and the things that it has to name there.

use crate::eval::instance::{Entity, FrameId, Program};
use crate::syntax::ast::{LongName, Name, Reference, Structure};
use crate::types::resolution::Resolved;
use crate::types::{Environment, Namespace, Path, Phase};
use std::rc::Rc;

/// A place in the output, by the scope that the source has there.
#[derive(Clone)]
pub struct Site {
    pub environment: Environment,
    /// The frame in which the paths of `environment` are read.
    pub frame: FrameId,
    /// Which of the emitter's texts holds it.
    pub text: usize,
    /// The macros and templates that are used here. Their path closures hold what their code needs.
    pub carriers: Vec<Target>,
    /// What the output binds here, and `environment` does not know.
    pub known: Vec<Known>,
    pub enclosing: Option<Rc<Enclosing>>,
}

#[derive(Clone)]
pub struct Known {
    pub entity: Entity,
    pub name: LongName,
    /// For a type: its constructors or fields can be used.
    pub is_concrete: bool,
}

/// One of the scopes around a site, in which an alias can be put.
pub struct Enclosing {
    pub scope: EnclosingScope,
    pub frame: FrameId,
    pub outer: Option<Rc<Enclosing>>,
}

pub enum EnclosingScope {
    Structure(Structure),
    /// An offset at which a `let` can go, and the scope there.
    Expression(u32, Environment),
}

/// What a name meant where it was written.
#[derive(Clone)]
pub struct Target {
    pub frame: FrameId,
    /// For a field, or a constructor of a variant, that of its type.
    pub path: Path,
    pub namespace: Namespace,
    /// The name of that field or constructor.
    pub member: Option<Name>,
    /// The use builds or changes a value, which a private type forbids.
    pub builds: bool,
    /// 0, but for a macro or a static value.
    pub phase: Phase,
    /// A scope in which `path` has a declaration.
    pub environment: Environment,
}

impl Target {
    pub fn new(environment: &Environment, frame: FrameId, namespace: Namespace, path: Path) -> Target {
        Target { frame, path, namespace, member: None, builds: false, phase: 0, environment: environment.clone() }
    }

    pub fn of_reference(
        program: &Program,
        environment: &Environment,
        frame: FrameId,
        namespace: Namespace,
        reference: &Reference,
    ) -> Option<Target> {
        let resolved = program.checker.resolution.references.get(&reference.id)?;
        let member = match resolved {
            Resolved::Constructor(found) if found.extension_path().is_none() => Some(found.name.clone()),
            Resolved::Field(found) => Some(found.name.clone()),
            _ => None,
        };
        Some(Target { member, ..Target::new(environment, frame, namespace, resolved.path()?.clone()) })
    }

    /// The namespace of `path`.
    pub fn path_namespace(&self) -> Namespace {
        if self.member.is_some() { Namespace::Type } else { self.namespace }
    }

    /// The type of a field or constructor.
    pub fn owner(&self) -> Target {
        Target::new(&self.environment, self.frame, Namespace::Type, self.path.clone())
    }
}

/// Says whether a spelling may not start with this name.
pub type Avoid<'a> = &'a dyn Fn(&mut Program, Namespace, &Name) -> bool;

pub const AVOID_NOTHING: Avoid = &|_, _, _| false;

/// The namespace of the first part of a name.
pub fn head_namespace(name: &LongName, namespace: Namespace) -> Namespace {
    if matches!(name, LongName::Dot(..) | LongName::Apply(..)) { Namespace::Module } else { namespace }
}

pub fn with_head(name: &LongName, head: &Name) -> LongName {
    match name {
        LongName::Simple(_) | LongName::Shifted(_) => LongName::Simple(head.clone()),
        LongName::Dot(prefix, last) => with_head(prefix, head).dot(last.clone()),
        LongName::Apply(functor, argument) => LongName::Apply(with_head(functor, head).into(), argument.clone()),
    }
}

pub fn with_last(name: &LongName, last: impl Into<Name>) -> LongName {
    match name {
        LongName::Dot(prefix, _) => LongName::Dot(prefix.clone(), last.into()),
        _ => LongName::Simple(last.into()),
    }
}

/// Gives the path that each first part of a written name resolved to. Functor arguments have their own.
pub fn heads<'a>(name: &LongName, path: &'a Path, found: &mut impl FnMut(&'a Path)) {
    match (name, path) {
        (LongName::Simple(_) | LongName::Shifted(_), _) => found(path),
        (LongName::Dot(name, _), Path::Dot(path, _)) => heads(name, path, found),
        (LongName::Apply(functor, argument), Path::Apply(functor_path, argument_path)) => {
            heads(functor, functor_path, found);
            heads(argument, argument_path, found);
        }
        _ => {}
    }
}
