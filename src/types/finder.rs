//! How the checker and the evaluator reach other files. Nothing is read until it is asked for.

use crate::syntax::ast::{LongName, Name};
use crate::syntax::source::SourceFile;
use std::rc::Rc;

/// The identity of a compilation unit: however it is reached, it has one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct UnitId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The standard library inside the binary, `Maco` included.
    Embedded,
    /// The standard library of the installed compiler.
    Toolchain,
    /// A file of the user's, read as source.
    Project,
    /// A module of an installed library: its interface is the `.cmi`, and its sources may lie beside that.
    Installed,
}

#[derive(Clone, Debug)]
pub struct Unit {
    pub id: UnitId,
    /// As its own library spells it: `Util`, `List`.
    pub name: Name,
    /// As the compiler and `.cmi` files spell it: `Lib__Util`, `Stdlib__List`.
    pub compiled_name: Name,
    pub origin: Origin,
}

impl Unit {
    pub fn is_standard(&self) -> bool {
        matches!(self.origin, Origin::Embedded | Origin::Toolchain)
    }
}

/// A file that exists but cannot be read, or a request that is refused. It holds the whole message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError(pub String);

#[derive(Debug)]
pub struct CompiledInterface {
    pub path: String,
    pub bytes: Vec<u8>,
}

/// What is in scope before a unit's first line.
#[derive(Clone, Debug, Default)]
pub struct Prelude {
    /// False for `Stdlib` itself, for what it is built on, and under `-nopervasives`.
    pub opens_stdlib: bool,
    /// The `-open` flags, in order.
    pub opens: Vec<LongName>,
    /// `-nolabels`
    pub no_labels: bool,
    /// `-rectypes`
    pub recursive_types: bool,
}

pub trait Finder {
    /// The unit that `name` means in `from`, when neither the file nor an `-open` binds it: a sibling, a library,
    /// then the embedded standard library (`Stdlib`, `List`, `Stdlib__List`, `Maco`), then the toolchain's (`Stream`).
    /// It is never `from` itself. A unit found here hides a submodule of `Stdlib`. When none is found, `Expr` is
    /// `Maco.Expr` and other names may be members of `Stdlib`.
    fn find(&self, from: UnitId, name: &str) -> Option<Rc<Unit>>;

    /// The unit that the `.cmi` of `from` calls `compiled_name`. Standard names give the embedded units.
    fn find_compiled(&self, from: UnitId, compiled_name: &str) -> Option<Rc<Unit>>;

    /// A unit of the embedded standard library, whatever the project calls by that name.
    fn standard(&self, name: &str) -> Option<Rc<Unit>>;

    /// The toolchain's copy of an embedded unit, for a member that the embedded one lacks. The units that it
    /// refers to are the embedded ones.
    fn toolchain_copy(&self, unit: UnitId) -> Option<Rc<Unit>>;

    fn unit(&self, unit: UnitId) -> Rc<Unit>;

    fn prelude(&self, unit: UnitId) -> Prelude;

    /// The paths by which `from` can name `unit`, best first: `Util`, `Lib.Util`, `Lib__Util`; `List`, `Stdlib.List`.
    /// The file's own bindings may hide them. A private module has none outside its library. Where a library
    /// has a main module of its own, `Lib.Util` is not listed: only that module's signature can tell.
    fn spellings(&self, from: UnitId, unit: UnitId) -> Vec<LongName>;

    /// Whether only the modules of its own library can name a unit.
    fn is_private(&self, unit: UnitId) -> bool;

    /// The members of a unit that the build system generates from aliases alone: a wrapped library with no main
    /// module, or a folder under `(include_subdirs qualified)`. Such a unit has no files.
    fn aliases(&self, unit: UnitId) -> Option<Vec<Rc<Unit>>>;

    /// The `.ml`. Asking again gives the same file.
    fn implementation(&self, unit: UnitId) -> Result<Option<Rc<SourceFile>>, ReadError>;

    /// The `.mli`. Asking again gives the same file.
    fn interface(&self, unit: UnitId) -> Result<Option<Rc<SourceFile>>, ReadError>;

    /// The `.cmi`, which only `Installed` and `Toolchain` units have.
    fn compiled_interface(&self, unit: UnitId) -> Result<Option<CompiledInterface>, ReadError>;

    /// Reads a file for compile-time code; `path` is relative to the folder of `from`.
    fn read_file(&self, from: UnitId, path: &str) -> Result<Vec<u8>, ReadError>;

    /// The same for the names in a folder.
    fn read_folder(&self, from: UnitId, path: &str) -> Result<Vec<Vec<u8>>, ReadError>;

    /// Why the build may be hiding a module that `find` did not find, and what to add: a hint for that error.
    fn explain_missing(&self, from: UnitId, name: &str) -> Option<String>;
}
