//! The type checker.

pub mod compiled;
pub mod finder;
pub mod format;

pub mod check;

mod budget;
mod compare;
mod enlarge;
pub mod environment;
mod expand;
mod instance;
mod lazy;
mod levels;
mod mismatch;
mod nondep;
pub mod path;
mod persistent;
pub mod predefined;
mod print;
pub mod representation;
pub mod resolution;
pub mod signature;
mod store;
mod strengthen;
mod substitute;
mod subtype;
mod traverse;
mod unify;
mod variables;

pub use budget::{Budget, DEFAULT_TYPE_SIZE};
pub use check::{CheckResult, Checker, Mode};
pub use compare::{Comparison, SUBJECT_LEVEL};
pub use environment::{ANY_PHASE, Environment, Found, FoundValue, spelling_hint};
pub use expand::Concrete;
pub use instance::{ConstructorInstance, Copier};
pub use lazy::Lazy;
pub use levels::Levels;
pub use mismatch::{Escape, Mismatch, Side, TraceStep, Unified};
pub use path::{Ident, IdentOrigin, Path};
pub use representation::*;
pub use signature::*;
pub use store::Store;
pub use substitute::{ROW_SUFFIX, Rescope, Substitution};
pub use traverse::{TypeMap, TypeSet};
pub use unify::{ArrowFailure, MethodFailure, PackageInclusion};
