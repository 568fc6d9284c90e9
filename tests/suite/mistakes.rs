//! What maco says of the mistakes in `mistakes.md`.

use crate::cases;
use crate::support::{MACO, run};
use std::path::Path;

#[test]
fn each_message_says_what_to_write() {
    let mut transcript = String::new();
    for case in cases::read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/suite/mistakes.md")) {
        let ran = run(case.folder().command(MACO).args(["pp", "main.ml"]).env("INSIDE_DUNE", "1"));
        assert!(ran.stderr.starts_with("File \""), "{}\n{}", case.name, ran.stderr);
        transcript += &format!("# {}\n{}\n", case.name.trim_start_matches("mistakes: "), ran.stderr);
    }
    insta::assert_snapshot!(transcript);
}
