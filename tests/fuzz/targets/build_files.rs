//! Any text can be read as a `dune` file and as a `META` file.
#![no_main]

use maco::fuzzing::{Meta, dune, sexp};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let meta = Meta::parse(bytes);
    let _ = (meta.requires(), meta.variable("directory"), meta.package("top").map(Meta::requires));

    // An `(include ...)` would make the fuzzer read files of its own choosing.
    let mut forms = sexp::parse(bytes);
    forms.retain(|form| form.form().is_none_or(|(head, _)| head != "include"));
    let standard = ["Main".into(), "Util".into()].into();
    for stanza in dune::DuneFile::new("project".as_ref(), forms).stanzas {
        let _ = (stanza.wrapper(), stanza.libraries(), stanza.is_preprocessed_by_maco());
        let _ = (stanza.module_set("modules", &standard), dune::flags(stanza.field("flags").unwrap_or_default(), &[]));
    }
});
