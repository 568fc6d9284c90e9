//! The types and exceptions that every program starts with. Their identities are the same in every `Store`.

use super::Ident;

macro_rules! predefined_idents {
    ($($constant:ident = $name:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($constant,)* }
        $(pub const $constant: Ident = Ident(Position::$constant as u32);)*
        pub(super) const NAMES: &[&str] = &[$($name,)*];
    };
}

predefined_idents! {
    INT = "int",
    CHAR = "char",
    STRING = "string",
    BYTES = "bytes",
    FLOAT = "float",
    BOOL = "bool",
    UNIT = "unit",
    EXN = "exn",
    EFF = "eff",
    CONTINUATION = "continuation",
    ARRAY = "array",
    LIST = "list",
    OPTION = "option",
    NATIVEINT = "nativeint",
    INT32 = "int32",
    INT64 = "int64",
    LAZY = "lazy_t",
    EXTENSION_CONSTRUCTOR = "extension_constructor",
    FLOATARRAY = "floatarray",
    EXPR = "expr",
    BOX = "box",
    MATCH_FAILURE = "Match_failure",
    OUT_OF_MEMORY = "Out_of_memory",
    INVALID_ARGUMENT = "Invalid_argument",
    FAILURE = "Failure",
    NOT_FOUND = "Not_found",
    SYS_ERROR = "Sys_error",
    END_OF_FILE = "End_of_file",
    DIVISION_BY_ZERO = "Division_by_zero",
    STACK_OVERFLOW = "Stack_overflow",
    SYS_BLOCKED_IO = "Sys_blocked_io",
    ASSERT_FAILURE = "Assert_failure",
    UNDEFINED_RECURSIVE_MODULE = "Undefined_recursive_module",
}

/// The predefined type or exception of that name.
pub fn ident_named(name: &str) -> Option<Ident> {
    NAMES.iter().position(|known| *known == name).map(|position| Ident(position as u32))
}

pub fn is_predefined(ident: Ident) -> bool {
    (ident.0 as usize) < NAMES.len()
}
