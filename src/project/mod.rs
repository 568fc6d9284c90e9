//! Finding modules: folders, dune files, findlib and compiled interfaces.
