//! The type checker.

pub mod finder;
pub mod format;

pub mod check;

mod lazy;
mod path;
pub mod predefined;
mod representation;
mod signature;
mod store;

pub use check::{CheckResult, Checker};
pub use lazy::Lazy;
pub use path::{Ident, IdentOrigin, Path};
pub use representation::*;
pub use signature::*;
pub use store::{Snapshot, Store};
