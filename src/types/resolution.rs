//! What the checker found out about each node. With the tree, these tables are the resolved program.

use super::environment::Environment;
use super::path::{Ident, Path};
use super::representation::Type;
use super::signature::{ClassSignature, ConstructorDescription, LabelDescription, ModuleType, Phase};
use crate::syntax::ast::{Expression, Name, NodeId, Reference, SignatureItem, Span, StructureItem};
use crate::syntax::source::FileId;
use crate::syntax::visit::Namespace;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub type Table<T> = FxHashMap<NodeId, T>;

#[derive(Default)]
pub struct Resolution {
    /// For every `Binder` but those of variant constructors and record fields. Both sides of an or-pattern get one
    /// identity. An `open` of anything but a path has one too, under the module expression's number: the opened
    /// names resolve to members of it.
    pub binders: Table<Ident>,
    /// For every `Reference`, in expressions, patterns, types, modules and classes alike. The targets of `with`
    /// constraints and of package constraints are labels, and have no entry.
    pub references: Table<Resolved>,
    /// Constructors and fields that were chosen by the expected type, where scope alone gives another or none.
    pub chosen_by_type: FxHashSet<NodeId>,
    /// For an application (of a class too) in which a label occurs, in the call or in the function's type:
    /// what each parameter receives, in the order of that type.
    pub applications: Table<Vec<Passed>>,
    /// For an argument that was passed where a plain function is expected: how many leading optional parameters
    /// are filled with `None`.
    pub dropped_options: Table<usize>,
    /// For a pattern `#t`: each tag of the type, and whether it has an argument.
    pub tag_patterns: Table<Vec<(Name, bool)>>,
    /// For an `inherit` field: what the parent shows. Its other variables and methods stay its own.
    pub parents: Table<Rc<ClassSignature>>,
    /// String literals, in expressions, that have a format type.
    pub formats: FxHashSet<NodeId>,
    /// The checked tree that stands for a node: the `Splice` that a call of a macro by extension means, and, for
    /// every use of a variable that has dependencies, a `Supply` that lists them all in the order of its type.
    pub elaborations: Table<Rc<Expression>>,
    /// The files that call a macro by extension, whether or not the call is well formed.
    pub calling_files: FxHashSet<FileId>,
    /// Expressions that are checked with dependencies in scope: a definition or argument of a dependency type,
    /// and what is supplied for a nested dependency. It applies around an elaboration of the same node.
    pub abstractions: Table<Abstraction>,
    /// For each hole of a code pattern (the `Splice` node): the pattern's binders that its variable depends on, in
    /// the order of its type. The variable's identity is in `binders`, under the number of the `Reference`.
    pub hole_dependencies: Table<Vec<Ident>>,
    /// For an `include` item of a structure: each name that it binds, types and module types too.
    pub includes: Table<Vec<Member>>,
    /// The parsed and checked form of each `Deferred` item that has been needed.
    pub structure_items: Table<Rc<StructureItem>>,
    pub signature_items: Table<Rc<SignatureItem>>,
    /// The type of each expression and pattern inside a quote, and of each splice and array literal.
    pub types: Table<Type>,
    /// The type of each module expression, and the meaning of each module type.
    pub module_types: Table<ModuleType>,
    /// The scope before each structure item, signature item and top-level splice, at each `let macro`, quote and
    /// functor application, after a type whose members have attributes (under its binder), and (under the number of the `struct` or `sig`) after a last item.
    pub environments: Table<Environment>,
    /// Matches, functions and the like in which a case adds a GADT equation or an existential type.
    pub refining: FxHashSet<NodeId>,
    /// The module types that list a macro or a static value, at any depth.
    pub staged_module_types: FxHashSet<NodeId>,
    /// The applications in run-time code that give code.
    pub code_calls: FxHashSet<NodeId>,
    /// What each staging form is.
    pub staging: Table<Staging>,
}

#[derive(Clone, Debug)]
pub enum Resolved {
    Value {
        path: Path,
        kind: ValueUse,
    },
    Constructor(Rc<ConstructorDescription>),
    Field(Rc<LabelDescription>),
    /// A type, module, module type, class or class type. Module aliases are not expanded.
    Path(Path),
    /// A name that only a ppx can have defined.
    Unknown,
}

#[derive(Clone, Debug)]
pub enum ValueUse {
    Regular,
    /// An `external`: the name of its primitive, and the number of arrows in its declared type.
    Primitive(Name, usize),
    /// An instance variable, which an object finds by name, with the number of its `ClassStructure`.
    InstanceVariable(NodeId),
    /// The name after `inherit ... as`.
    Ancestor,
    /// A variable of `let$`, or a dependency: it is bound to code one stage earlier, which this use stands for.
    Code,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passed {
    /// The argument of this index.
    Argument(usize),
    /// `~x:v` for an optional parameter.
    Wrapped(usize),
    /// An optional parameter that is left out for good.
    Defaulted,
    /// A parameter that the result still takes.
    Omitted,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub namespace: Namespace,
    pub name: Name,
    pub ident: Ident,
}

#[derive(Clone, Debug)]
pub struct Abstraction {
    /// In the order of the type.
    pub dependencies: Vec<(Name, Ident)>,
    /// The body is known to be code, so it is evaluated once and supplying substitutes into the result.
    pub is_code: bool,
    /// The node is what a `Supply` gives for a nested dependency. Only that `Supply` abstracts it; the copies in the code that results are plain expressions.
    pub is_supplied: bool,
}

#[derive(Clone, Debug)]
pub enum Staging {
    /// An `Extension` node `[%box e]`.
    Box,
    /// The name in the quote that `[%shape: t]` is elaborated to.
    Shape(Rc<ShapeSite>),
    /// The same for `[%deriver d]`.
    Deriver(Rc<DeriverSite>),
    /// A splice that belongs to no quote, so that expansion evaluates it.
    TopLevelSplice,
    /// A `let$` that binds the `x` of `fun x -> e` in a call by extension. Code that is no variable or constant is
    /// bound by a `let` around the body, so that it is evaluated once.
    Parameter,
}

#[derive(Debug)]
pub struct ShapeSite {
    pub ty: Type,
    pub env: Environment,
    pub span: Span,
    /// That of the code which is made from the shape.
    pub phase: Phase,
    pub definition: Option<DerivedDefinition>,
}

/// The function that `[@@derive]` is defining.
#[derive(Debug)]
pub struct DerivedDefinition {
    pub deriver: DeriverType,
    /// The variables that hold the functions for the type's parameters.
    pub parameters: Vec<Reference>,
}

#[derive(Debug)]
pub struct DeriverSite {
    pub name: Name,
    /// That of the macro, which tells two derivers of one name apart.
    pub path: Option<Path>,
    pub deriver: DeriverType,
    pub env: Environment,
}

/// The parts of the scheme `'subject Shape.t -> function expr`.
#[derive(Clone, Copy, Debug)]
pub struct DeriverType {
    pub subject: Type,
    pub function: Type,
}

impl Resolved {
    /// For a field, or a constructor of a variant, the path of its type.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Resolved::Value { path, .. } | Resolved::Path(path) => Some(path),
            Resolved::Constructor(constructor) => constructor.extension_path().or(Some(&constructor.type_path)),
            Resolved::Field(field) => Some(&field.type_path),
            Resolved::Unknown => None,
        }
    }
}

impl From<Namespace> for super::Namespace {
    fn from(namespace: Namespace) -> super::Namespace {
        match namespace {
            Namespace::Value | Namespace::InstanceVariable => super::Namespace::Value,
            Namespace::Constructor => super::Namespace::Constructor,
            Namespace::Field => super::Namespace::Label,
            Namespace::Type => super::Namespace::Type,
            Namespace::Module => super::Namespace::Module,
            Namespace::ModuleType => super::Namespace::ModuleType,
            Namespace::Class => super::Namespace::Class,
            Namespace::ClassType => super::Namespace::ClassType,
        }
    }
}

impl Resolution {
    /// The dependencies that are in scope in a node wherever it stands.
    pub fn abstraction(&self, node: NodeId) -> Option<&Abstraction> {
        self.abstractions.get(&node).filter(|found| !found.is_supplied)
    }

    /// The path of a value, module, class or the like, or of an extension constructor.
    pub fn path(&self, reference: NodeId) -> Option<&Path> {
        match self.references.get(&reference)? {
            Resolved::Value { path, .. } | Resolved::Path(path) => Some(path),
            Resolved::Constructor(constructor) => constructor.extension_path(),
            Resolved::Field(_) | Resolved::Unknown => None,
        }
    }
}
