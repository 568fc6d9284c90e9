//! From code values to OCaml text.

pub mod print;
