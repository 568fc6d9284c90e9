//! What `cargo install` needs of the repository.

use std::path::{Path, PathBuf};

fn manifests_below(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let entry = entry.unwrap();
        let path = entry.path();
        if entry.file_name() == "Cargo.toml" {
            found.push(path);
        } else if entry.file_type().unwrap().is_dir() && !path.ends_with("target") && !path.ends_with("_build") {
            found.extend(manifests_below(&path));
        }
    }
    found
}

/// `cargo install --git` searches the whole repository, and refuses to choose between two packages with programs.
#[test]
fn the_tools_of_the_project_are_not_packages_to_install() {
    for folder in ["tests", "benches"] {
        let found = manifests_below(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
        assert!(found.is_empty(), "{found:?}");
    }
}
