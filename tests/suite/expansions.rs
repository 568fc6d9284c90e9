//! How expansions read. After a deliberate change, review and accept the new text with `cargo insta review`.

use crate::cases;
use std::path::Path;

#[test]
fn the_specification_expands_as_recorded() {
    let pages = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/spec")).unwrap();
    for page in pages.map(|entry| entry.unwrap().path()) {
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
        if !text.is_empty() {
            insta::assert_snapshot!(page.file_stem().unwrap().to_str().unwrap(), text, "maco expand");
        }
    }
}
