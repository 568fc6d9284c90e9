//! From code values to OCaml text.
