//! How expansions read. After a deliberate change, record the new text with
//! `INSTA_UPDATE=always cargo test expansions`, and read the difference.

use crate::cases;
use std::path::Path;

#[test]
fn the_specification_expands_as_recorded() {
    for name in ["01-staging", "03-hygiene", "04-modules", "07-code", "08-calls", "11-deriving"] {
        let page = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/spec/{name}.md"));
        let mut text = String::new();
        for case in cases::read(&page).iter().filter(|case| case.should_build()) {
            let folder = case.folder();
            for name in case.sources() {
                let expansion = folder.maco(&["expand", name]).succeeds();
                if expansion.as_bytes() != std::fs::read(folder.path(name)).unwrap() {
                    text += &format!("(* {}: {name} *)\n{}\n\n", case.name, expansion.trim());
                }
            }
        }
        insta::assert_snapshot!(name, text, "maco expand");
    }
}
