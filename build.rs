//! Lists the files of `stdlib/` in a table that `src/project/embedded.rs` includes, and chooses how to link.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            collect(&path, files)?;
        } else if path.extension().is_some_and(|extension| extension == "ml" || extension == "mli") {
            files.push(path);
        }
    }
    Ok(())
}

/// A program at a fixed address has no pointers to patch as it starts, and dune starts maco for every file.
fn link_at_fixed_address() {
    if env::var("TARGET").is_ok_and(|target| target.ends_with("-linux-gnu"))
        && !env::var("CARGO_CFG_TARGET_FEATURE").is_ok_and(|features| features.contains("crt-static"))
    {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}

fn main() -> io::Result<()> {
    link_at_fixed_address();
    println!("cargo::rerun-if-changed=stdlib");
    let root = Path::new("stdlib");
    let mut files = Vec::new();
    collect(root, &mut files)?;
    let mut units: BTreeMap<String, String> = BTreeMap::new();
    for file in &files {
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        let name = stem[..1].to_uppercase() + &stem[1..];
        let part = |extension| match file.with_extension(extension) {
            path if path.exists() => {
                let path = path.to_string_lossy().replace('\\', "/");
                format!("Some(({path:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?}))))")
            }
            _ => "None".to_string(),
        };
        let (implementation, interface, internal) = (part("ml"), part("mli"), file.parent() != Some(root));
        let fields = format!("implementation: {implementation}, interface: {interface}, internal: {internal}");
        units.insert(name.clone(), format!("EmbeddedUnit {{ name: {name:?}, {fields} }},\n"));
    }
    let table = format!("&[\n{}]", units.into_values().collect::<String>());
    fs::write(Path::new(&env::var_os("OUT_DIR").unwrap_or_default()).join("stdlib.rs"), table)
}
