//! Paths, file names and module names.

use crate::syntax::source::Name;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

/// Positions are 32 bits wide, and this leaves them room.
const LARGEST_FILE: u64 = 1 << 30;

pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let file = std::fs::File::open(path)?;
    let size = file.metadata()?.len();
    let mut bytes = Vec::new();
    if size <= LARGEST_FILE {
        bytes.reserve(size as usize + 1);
        file.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    }
    if size.max(bytes.len() as u64) > LARGEST_FILE {
        return Err(io::Error::other("the file is larger than 1 GiB"));
    }
    Ok(bytes)
}

/// Refuses pipes and devices, which may never end.
pub fn read_regular(path: &Path) -> io::Result<Vec<u8>> {
    if !std::fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    read(path)
}

/// The names in a folder, in no order.
pub fn read_names(folder: &Path) -> io::Result<Vec<Vec<u8>>> {
    std::fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().into_encoded_bytes())).collect()
}

/// The system's words for a failure, without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_string()
}

/// The names in a folder, sorted, each with whether it is a folder.
pub fn list(folder: &Path) -> Vec<(String, bool)> {
    let describe = |entry: std::fs::DirEntry| {
        let kind = entry.file_type().ok()?;
        let is_folder = kind.is_dir() || kind.is_symlink() && is_link_to_other_folder(&entry.path());
        Some((entry.file_name().into_string().ok()?, is_folder))
    };
    let mut entries: Vec<_> = std::fs::read_dir(folder).into_iter().flatten().flatten().filter_map(describe).collect();
    entries.sort();
    entries
}

/// A link back to a folder that was crossed on the way to it would make a walk endless.
fn is_link_to_other_folder(link: &Path) -> bool {
    let Ok(target) = link.canonicalize() else { return false };
    let is_inside_target = |folder: &Path| folder.canonicalize().is_ok_and(|folder| folder.starts_with(&target));
    target.is_dir() && !link.ancestors().skip(1).any(is_inside_target)
}

/// Removes `.` and `..` without asking the file system.
pub fn normalize(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if result.file_name().is_some() => drop(result.pop()),
            _ => result.push(component),
        }
    }
    result
}

pub fn shared_depth(one: &Path, other: &Path) -> usize {
    one.components().zip(other.components()).take_while(|(left, right)| left == right).count()
}

/// The way from the folder `base` to `target`; both are absolute.
pub fn relative(base: &Path, target: &Path) -> PathBuf {
    let shared = shared_depth(base, target);
    let up = base.components().skip(shared).map(|_| Component::ParentDir);
    let path: PathBuf = up.chain(target.components().skip(shared)).collect();
    if path.as_os_str().is_empty() { ".".into() } else { path }
}

pub fn parent(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

pub fn capitalize(text: &str) -> Name {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect()
}

pub fn uncapitalize(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_ascii_lowercase()).into_iter().chain(letters).collect()
}

/// `None` for a stem such as `a.pp`, which names no module.
pub fn module_name(stem: &str) -> Option<Name> {
    let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == '\'';
    (stem.starts_with(char::is_alphabetic) && stem.chars().all(is_letter)).then(|| capitalize(stem))
}

/// The file of a module in a folder, which may start with either case.
pub fn module_file(folder: &Path, name: &str, extension: &str) -> Option<PathBuf> {
    let candidates = [uncapitalize(name), name.to_string()];
    candidates.iter().map(|stem| folder.join(format!("{stem}.{extension}"))).find(|path| path.is_file())
}

/// Matches dune's `*`, `?` and `{a,b}`.
pub fn matches_glob(pattern: &str, name: &str) -> bool {
    let choice = pattern.split_once('{').and_then(|(before, rest)| Some((before, rest.split_once('}')?)));
    let matches = |pattern: &str| matches_wildcards(pattern.as_bytes(), name.as_bytes());
    match choice {
        Some((before, (options, after))) => {
            options.split(',').any(|option| matches(&format!("{before}{option}{after}")))
        }
        None => matches(pattern),
    }
}

fn matches_wildcards(mut pattern: &[u8], mut name: &[u8]) -> bool {
    let mut retry: Option<(&[u8], &[u8])> = None;
    loop {
        match (pattern, name) {
            ([], []) => return true,
            ([b'*', rest @ ..], _) => (pattern, retry) = (rest, Some((rest, name))),
            ([wanted, rest @ ..], [found, others @ ..]) if wanted == found || *wanted == b'?' => {
                (pattern, name) = (rest, others)
            }
            _ => match retry {
                Some((rest, [_, others @ ..])) => (pattern, name, retry) = (rest, others, Some((rest, others))),
                _ => return false,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn globs() {
        assert!(matches_glob("*.{ml,mli}", "a.b.mli") && matches_glob("a?*", "ab"));
        assert!(!matches_glob("*.ml", "a.mli") && !matches_glob("a?", "a"));
    }

    #[test]
    fn relative_paths() {
        assert_eq!(relative(Path::new("/a/b"), &normalize(Path::new("/a/b/../c/./d"))), Path::new("../c/d"));
        assert_eq!(relative(Path::new("/a"), Path::new("/a")), Path::new("."));
    }
}
