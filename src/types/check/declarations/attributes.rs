//! The attributes that matter to declarations.

use crate::syntax::ast::{Attribute, ConstructorArguments, FieldDeclaration, TypeDeclaration, TypeDefinition};

/// Those of the compiler and of tools that generate no code.
const INERT: &[&str] = &[
    "alert",
    "boxed",
    "deprecated",
    "deprecated_mutable",
    "derive",
    "doc",
    "immediate",
    "immediate64",
    "inline",
    "noalloc",
    "ocamlformat",
    "ppwarning",
    "text",
    "unboxed",
    "untagged",
    "warn_on_literal_pattern",
    "warnerror",
    "warning",
];

/// Whether a ppx may add definitions because of one of these attributes of a declaration.
pub fn may_define_names(attributes: &[Attribute]) -> bool {
    attributes.iter().map(|attribute| attribute.name.name.as_str()).any(|name| {
        !INERT.contains(&name) && !["ocaml.", "merlin.", "maco."].iter().any(|prefix| name.starts_with(prefix))
    })
}

/// Whether one of the compiler's attributes is present, with or without its `ocaml.` prefix.
pub(super) fn has_attribute(attributes: &[Attribute], wanted: &str) -> bool {
    attributes.iter().any(|each| each.name.name.strip_prefix("ocaml.").unwrap_or(&each.name.name) == wanted)
}

/// Whether a field or a constructor has an attribute, which a deriver may read.
pub(super) fn has_member_attributes(written: &TypeDeclaration) -> bool {
    let in_fields = |fields: &[FieldDeclaration]| fields.iter().any(|field| !field.attributes.is_empty());
    match &written.definition {
        TypeDefinition::Record(fields) => in_fields(fields),
        TypeDefinition::Variant(constructors) => constructors.iter().any(|each| {
            !each.attributes.is_empty()
                || matches!(&each.signature.arguments, ConstructorArguments::Record(fields) if in_fields(fields))
        }),
        TypeDefinition::Abstract | TypeDefinition::Open => false,
    }
}
