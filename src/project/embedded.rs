//! The files of `stdlib/`, as the binary holds them.

/// A path for messages, and the text.
pub type EmbeddedFile = (&'static str, &'static [u8]);

pub struct EmbeddedUnit {
    pub name: &'static str,
    pub implementation: Option<EmbeddedFile>,
    pub interface: Option<EmbeddedFile>,
    /// Lies in a subfolder, so only other embedded units see it.
    pub internal: bool,
}

/// Sorted by name.
static UNITS: &[EmbeddedUnit] = include!(concat!(env!("OUT_DIR"), "/stdlib.rs"));

/// Takes `List` and `Stdlib__List` alike.
pub fn find(name: &str) -> Option<&'static EmbeddedUnit> {
    let name = short_name(name);
    UNITS.binary_search_by(|unit| unit.name.cmp(name)).ok().map(|index| &UNITS[index])
}

pub fn short_name(name: &str) -> &str {
    name.strip_prefix("Stdlib__").unwrap_or(name)
}

/// Whether a standard unit is reached as `Stdlib.Name`, and so compiled as `Stdlib__Name`.
pub fn is_inside_stdlib(name: &str) -> bool {
    !matches!(name, "Stdlib" | "Std_exit" | "Maco") && !name.starts_with("Camlinternal")
}
