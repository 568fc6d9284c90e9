//! A new dune project.

use super::{Failure, output};
use crate::project::paths;
use std::path::Path;

const FILES: [(&str, &str); 6] = [
    ("dune-project", "(lang dune 2.9)\n"),
    (".gitignore", "_build/\n"),
    (
        "lib/dune",
        "\
(library
 (name macros)
 (preprocess
  (action
   (run maco pp %{input-file})))
 (preprocessor_deps
  (source_tree .)))
",
    ),
    (
        "lib/power.ml",
        "\
(* [power n x] is the code that multiplies [x] by itself [n] times. *)
macro rec power n x =
  if n = 0 then << 1 >> else << $x * $(power (n - 1) x) >>
",
    ),
    (
        "bin/dune",
        "\
(executable
 (name main)
 (libraries macros)
 (preprocess
  (action
   (run maco pp %{input-file})))
 ; Every folder whose modules this one's macros and splices use.
 (preprocessor_deps
  (source_tree .)
  (source_tree ../lib)))
",
    ),
    (
        "bin/main.ml",
        "\
(* See what this becomes with: maco expand bin/main.ml *)
let fifth x = $(Macros.Power.power 5 << x >>)
let () = Printf.printf \"2^5 = %d\\n\" (fifth 2)
",
    ),
];

pub fn create(folder: &Path) -> Result<(), Failure> {
    let files = FILES.map(|(name, text)| (folder.join(name), text));
    // A fresh checkout may already have its own list of ignored files.
    let wanted = |(path, _): &&(std::path::PathBuf, &str)| !(path.ends_with(".gitignore") && path.exists());
    if let Some((path, _)) = files.iter().filter(wanted).find(|(path, _)| path.symlink_metadata().is_ok()) {
        return Err(Failure::Call(format!("{} already exists, so nothing was written", path.display())));
    }
    for (path, text) in files.iter().filter(wanted) {
        std::fs::create_dir_all(paths::parent(path))
            .and_then(|()| std::fs::write(path, text))
            .map_err(|error| Failure::Call(format!("Cannot write {}: {}", path.display(), paths::reason(&error))))?;
    }
    let folder = folder.display();
    output::print(format!("Made a dune project in {folder}. There, run:\n  dune exec bin/main.exe\n").as_bytes())
}
