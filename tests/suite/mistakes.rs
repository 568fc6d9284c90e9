//! What maco says of the mistakes in `mistakes.md`.

use crate::cases;
use crate::support::{MACO, run};
use std::path::Path;

#[test]
fn each_message_says_what_to_write() {
    let mut transcript = String::new();
    for case in cases::read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/suite/mistakes.md")) {
        let folder = case.folder();
        let mut command = folder.command(MACO);
        if folder.path("dune").exists() {
            // As dune runs it.
            folder.write("dune-project", "(lang dune 2.9)\n");
            folder.write("_build/default/main.ml", std::fs::read(folder.path("main.ml")).unwrap());
            command.current_dir(folder.path("_build/default"));
        }
        let ran = run(command.args(["pp", "main.ml"]));
        assert!(ran.stderr.starts_with("File \""), "{}\n{}", case.name, ran.stderr);
        transcript += &format!("# {}\n{}\n", case.name.trim_start_matches("mistakes: "), ran.stderr);
    }
    insta::assert_snapshot!(transcript);
}
