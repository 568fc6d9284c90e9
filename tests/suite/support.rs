//! Temporary folders, and running programs in them.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const MACO: &str = env!("CARGO_BIN_EXE_maco");

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    /// `None` after a signal.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    /// The standard output of a program that must have succeeded.
    #[track_caller]
    pub fn succeeds(self) -> String {
        assert_eq!(self.status, Some(0), "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    /// The standard error of a program that must have ended with this status.
    #[track_caller]
    pub fn fails(self, status: i32) -> String {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self.stderr
    }
}

pub fn run(command: &mut Command) -> Ran {
    let output = command.output().unwrap_or_else(|error| panic!("cannot start {command:?}: {error}; see tests/run"));
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Ran { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::Builder::new().prefix("maco-test").tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    /// A command that runs in this folder, with the maco under test first on its path.
    pub fn command(&self, program: &str) -> Command {
        self.command_from(Path::new(MACO).parent().unwrap(), program)
    }

    /// The same, with the programs in `tools` before the system's.
    pub fn command_from(&self, tools: &Path, program: &str) -> Command {
        let inherited = std::env::var_os("PATH").unwrap_or_default();
        let first = [Path::new(MACO).parent().unwrap(), tools].map(PathBuf::from);
        let path = first.into_iter().chain(std::env::split_paths(&inherited));
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).stdin(Stdio::null()).env("PATH", std::env::join_paths(path).unwrap());
        command.env("DUNE_CACHE", "disabled");
        command
    }

    pub fn run(&self, program: &str, arguments: &[&str]) -> Ran {
        run(self.command(program).args(arguments))
    }

    pub fn maco(&self, arguments: &[&str]) -> Ran {
        self.run(MACO, arguments)
    }
}

/// What `maco check` says of each program in a text that parts them by empty lines. It must refuse them all.
pub fn refusals_of(programs: &str) -> String {
    let folder = Folder::with(&[]);
    let messages = programs.split("\n\n").map(|program| {
        folder.write("a.ml", program);
        folder.maco(&["check", "a.ml"]).fails(1)
    });
    messages.collect::<Vec<_>>().join("\n")
}
