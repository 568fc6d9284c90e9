//! From the checked tree to terms. Generated code is translated like source, since its nodes keep their numbers.

mod applications;
mod bindings;
mod classes;
mod data;
mod decisions;
mod expressions;
mod matches;
mod modules;
mod patterns;
mod staging;

pub use modules::functor_title;

use super::ir::{self, Label, Namespace, Primitive, Term, Variable};
use super::linker::Linker;
use crate::code::{self, Key};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Binder, Mark, Name, Reference, Span};
use crate::types::Path;
use crate::types::resolution::{Resolution, Resolved};
use rustc_hash::FxHashMap;

type Translated<T = Term> = Result<T, Diagnostic>;

pub struct Translator<'a> {
    resolution: &'a Resolution,
    linker: &'a mut dyn Linker,
    locals: FxHashMap<Key, Variable>,
    /// What to put back in `locals`: generated code may hold one binder twice, even one inside the other.
    shadowed: Vec<(Key, Variable)>,
    /// The modules that lead to the text, each after a dot. Without it, exceptions have bare names.
    title: Option<String>,
    /// The definitions around the text, for `__FUNCTION__`.
    definitions: Vec<Name>,
    classes: Vec<classes::Class>,
    staging: staging::StagingState,
    last_number: u32,
}

impl<'a> Translator<'a> {
    pub fn new(resolution: &'a Resolution, linker: &'a mut dyn Linker) -> Translator<'a> {
        Translator {
            resolution,
            linker,
            locals: FxHashMap::default(),
            shadowed: Vec::new(),
            title: None,
            definitions: Vec::new(),
            classes: Vec::new(),
            staging: Default::default(),
            last_number: 0,
        }
    }

    pub fn titled(&mut self, title: Option<String>) -> &mut Self {
        self.title = title;
        self
    }

    fn fresh(&mut self) -> Variable {
        self.last_number += 1;
        Variable(self.last_number)
    }

    fn fresh_label(&mut self) -> Label {
        Label(self.fresh().0)
    }

    fn declare_key(&mut self, key: Key) -> Variable {
        let variable = self.fresh();
        if let Some(outer) = self.locals.insert(key, variable) {
            self.shadowed.push((key, outer));
        }
        variable
    }

    /// The variable that later uses of the binder mean.
    fn declare(&mut self, binder: &Binder) -> Variable {
        match code::binder_key(self.resolution, binder) {
            Some(key) => self.declare_key(key),
            None => self.fresh(),
        }
    }

    fn resolved(&self, reference: &Reference) -> &'a Resolved {
        self.resolution.references.get(&reference.id).unwrap_or(&Resolved::Unknown)
    }

    /// The value of a variable, module, extension constructor or class.
    fn reference(&mut self, namespace: Namespace, reference: &Reference) -> Term {
        match self.resolution.path(reference.id) {
            Some(path) => self.path(namespace, path, reference.mark, reference.span),
            None => unknown(reference),
        }
    }

    fn path(&mut self, namespace: Namespace, path: &Path, mark: Mark, span: Span) -> Term {
        let root = self.locals.get(&(path.head(), if code::is_copy_mark(mark) { mark } else { 0 }));
        match (root, path) {
            (None, _) => self.linker.global(namespace, path, mark, span),
            (Some(variable), Path::Ident(_)) => Term::Variable(*variable),
            (_, Path::Dot(module, name)) => {
                self.path(Namespace::Module, module, mark, span).member(ir::Key::new(namespace, name.clone()), span)
            }
            (_, Path::Apply(functor, argument)) => {
                let argument = self.path(Namespace::Module, argument, mark, span);
                self.path(Namespace::Module, functor, mark, span).apply(vec![argument], span)
            }
        }
    }

    /// Calls a function of the embedded library.
    fn call_library(&mut self, unit: &'static str, function: &'static str, arguments: Vec<Term>, span: Span) -> Term {
        self.linker.library(unit, function).apply(arguments, span)
    }

    /// The file, line and column that exceptions carry.
    fn location(&self, span: Span) -> Term {
        let (file, line, column) = self.linker.position(span);
        Term::block(0, vec![Term::string(&*file), Term::Integer(line.into()), Term::Integer(column.into())])
    }

    fn raise_located(&self, exception: &'static str, span: Span) -> Term {
        let constructor = Term::Primitive(Primitive::Exception(Name::new_static(exception)), Vec::new(), span);
        Term::external("%raise", vec![Term::block(0, vec![constructor, self.location(span)])], span)
    }

    fn match_failure(&self, span: Span) -> Term {
        self.raise_located("Match_failure", span)
    }

    /// A name after the unit and the modules around the text.
    fn qualified(&self, name: &str, span: Span) -> String {
        let unit = self.linker.unit_name(span).replace("__", ".");
        self.title.as_ref().map_or(name.into(), |title| format!("{unit}{title}.{name}"))
    }
}

/// A term that stops evaluation if it is reached.
fn unavailable(message: String, span: Span) -> Term {
    Term::external("%unavailable", vec![Term::string(message)], span)
}

fn needs_ppx(what: &str, span: Span) -> Term {
    unavailable(format!("{what} needs a ppx, and maco runs none on the code that it evaluates"), span)
}

fn unknown(reference: &Reference) -> Term {
    needs_ppx(&format!("The definition of {}", reference.path), reference.span)
}

fn mutable_block(tag: u8, fields: Vec<Term>) -> Term {
    Term::Primitive(Primitive::Block { tag, mutable: true }, fields, Span::NONE)
}
