//! Writing results.

use super::Failure;
use crate::project::paths;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

/// Colour is for a terminal, unless `NO_COLOR` is set.
pub fn wants_colour(stream: impl IsTerminal) -> bool {
    let is_refused = || std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    stream.is_terminal() && !is_refused() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// A reader that has stopped reading is no failure.
pub fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Call(format!("Cannot write the output: {}", paths::reason(&error))))
        }
        _ => Ok(()),
    }
}

pub fn print_error(text: &str) {
    // Nowhere is left to report a failure to.
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn refuse_to_overwrite(target: &Path, source: &Path) -> Result<(), Failure> {
    match (target.canonicalize(), source.canonicalize()) {
        (Ok(one), Ok(other)) if one == other => Err(Failure::File(
            target.into(),
            format!(
                "The output {} is a source of this expansion; writing there would lose its macros",
                target.display()
            ),
        )),
        _ => Ok(()),
    }
}

/// Readers of the file see the old text or the new, never a part.
pub fn write_atomically(target: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let write = || -> io::Result<()> {
        let existing = std::fs::metadata(target).ok();
        // Renaming would replace a device or a pipe by a file.
        if existing.as_ref().is_some_and(|found| !found.is_file()) {
            return std::fs::write(target, bytes);
        }
        let target = target.canonicalize().or_else(|_| std::path::absolute(target))?;
        let create = |path: &Path| std::fs::File::create_new(path);
        let mut temporary = tempfile::Builder::new().prefix(".maco").make_in(paths::parent(&target), create)?;
        temporary.write_all(bytes)?;
        if let Some(existing) = existing {
            temporary.as_file().set_permissions(existing.permissions())?;
        }
        temporary.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| {
        Failure::File(target.into(), format!("Cannot write {}: {}", target.display(), paths::reason(&error)))
    })
}
