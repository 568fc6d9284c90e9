//! The module language: structures, signatures, functors, and the files that hold them.

mod constraints;
mod expressions;
mod imports;
mod inclusion;
mod initialization;
mod items;
mod names;
mod packages;
mod phases;
mod postponed;
mod recovery;
mod recursive;
mod signatures;
mod standard;
mod structures;
mod survey;
mod units;
mod versions;

pub use items::invites_ppx;

use crate::diagnostic::Diagnostic;
use crate::syntax::Scan;
use crate::syntax::ast::{self, Name, NodeId, Span, Stage};
use crate::types::resolution::{Resolved, Table};
use crate::types::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// How much of a file is checked when it is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Strictness {
    #[default]
    Everything,
    /// The file that is being expanded: what the compiler will not see.
    Staged,
    /// Another file of the project: what is asked for.
    OnDemand,
    /// A library that the compiler has accepted: what is asked for, and no module against its signature.
    Trusted,
}

/// What holds for the text that is being checked.
#[derive(Clone, Default)]
struct Context {
    strictness: Strictness,
    scan: Option<Rc<Scan>>,
    /// Inside an expression, where no item is put off and the first error ends the check.
    is_local: bool,
    recursive_types: bool,
    no_labels: bool,
}

#[derive(Default)]
pub struct ModuleState {
    context: Context,
    units: units::Units,
    items: postponed::Items,
    errors: recovery::Errors,
    /// By the address of a signature's items, which the entry keeps alive.
    staged_signatures: FxHashMap<usize, (Signature, bool)>,
    /// Those of the values that the structures of this file have bound so far.
    weak_variables: Vec<Type>,
    inclusion_depth: u32,
    follows_toolchain: bool,
    /// Once it has been asked for; none inside when there is no toolchain, or one newer than maco knows.
    toolchain_release: Option<Option<versions::Release>>,
}

impl Checker {
    /// Whether run-time items may be left to the compiler here.
    pub(in crate::types) fn leaves_to_compiler(&self) -> bool {
        let context = &self.modules.context;
        context.strictness != Strictness::Everything && !context.is_local && self.phase == 0
    }

    /// Checks another piece of text in the middle of this one.
    fn in_context<T>(&mut self, context: Context, phase: Phase, work: impl FnOnce(&mut Checker) -> T) -> T {
        let options = (self.recursive_types, self.no_labels);
        (self.recursive_types, self.no_labels) = (context.recursive_types, context.no_labels);
        let context = std::mem::replace(&mut self.modules.context, context);
        let staging = std::mem::take(&mut self.staging);
        let type_variables = std::mem::take(&mut self.type_variables);
        let expressions = std::mem::take(&mut self.expressions);
        let classes = std::mem::take(&mut self.classes);

        let weak_variables = std::mem::take(&mut self.modules.weak_variables);
        let result = self.at_module_phase(phase, work);
        (self.recursive_types, self.no_labels) = options;
        self.modules.context = context;
        self.staging = staging;
        self.type_variables = type_variables;
        self.expressions = expressions;
        self.classes = classes;

        self.modules.weak_variables = weak_variables;
        result
    }

    /// Checks an expression by itself, at a phase, in the middle of any other work.
    pub(super) fn detached<T>(&mut self, phase: Phase, work: impl FnOnce(&mut Checker) -> T) -> T {
        let context = Context { is_local: true, ..Context::default() };
        self.isolated(|checker| checker.in_context(context, phase, work))
    }

    /// Checks a module that stands inside an expression.
    fn locally<T>(&mut self, work: impl FnOnce(&mut Checker) -> T) -> T {
        let outer = std::mem::replace(&mut self.modules.context.is_local, true);
        let result = self.with_local_type_variables(work);
        self.modules.context.is_local = outer;
        result
    }

    fn record_module_path(&mut self, reference: &ast::Reference, path: Option<&Path>) {
        self.resolution.references.insert(reference.id, path.cloned().map_or(Resolved::Unknown, Resolved::Path));
    }

    fn has_type(&mut self, env: &Environment, path: &Path, arity: usize) -> bool {
        self.find_type(env, path).is_some_and(|declaration| declaration.arity() == arity)
    }

    fn bind_scoped(&mut self, binder: &ast::Binder, scope: Level) -> Ident {
        let ident = self.store.scoped_ident(binder.name.clone(), scope);
        self.resolution.binders.insert(binder.id, ident);
        ident
    }

    /// The items of a module type, and whether a ppx may have added more.
    fn expect_signature(
        &mut self,
        env: &Environment,
        span: Span,
        module_type: &ModuleType,
        complaint: &str,
    ) -> CheckResult<(Rc<[SignatureItem]>, bool)> {
        match self.scrape_alias(env, module_type) {
            ModuleType::Signature(signature) => Ok((self.signature_items(&signature), signature.incomplete)),
            ModuleType::Unknown => Ok((Rc::default(), true)),
            other => {
                Err(Diagnostic::error(span, format!("{complaint}\n{}", indented(&self.module_type_text(env, &other)))))
            }
        }
    }
}

const NOT_A_STRUCTURE: &str = "This module is not a structure; it has type";
const NOT_A_SIGNATURE: &str = "This module type is not a signature:";

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("  {line}")).collect::<Vec<_>>().join("\n")
}

fn module_item(ident: Ident, declaration: ModuleDeclaration, recursion: Recursion) -> SignatureItem {
    SignatureItem::exported(ident, ItemKind::Module(declaration.into(), recursion))
}

fn signature_of(items: Vec<SignatureItem>, incomplete: bool) -> Signature {
    Signature { incomplete, ..Signature::new(items) }
}
