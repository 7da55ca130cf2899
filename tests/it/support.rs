//! What the tests share: a scratch folder to run the program in, and the way to reference files.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// A file of the project, by its path from the top.
pub fn project(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// A real producer's file, from the folder that `CMCONV_SAMPLES` names.
pub fn sample(path: &str) -> String {
    outside("CMCONV_SAMPLES", path)
}

/// A standards body's own file, from the folder that `CMCONV_STANDARDS` names.
pub fn standard(path: &str) -> String {
    outside("CMCONV_STANDARDS", path)
}

fn outside(variable: &str, path: &str) -> String {
    let folder = env::var(variable).unwrap_or_else(|_| panic!("{variable} is not set"));
    let file = fs::canonicalize(Path::new(&folder).join(path));
    file.unwrap_or_else(|error| panic!("{folder}/{path}: {error}")).display().to_string()
}

/// Fails unless a generated file of the project holds `text`. `CMCONV_BLESS=1` rewrites it.
#[track_caller]
pub fn assert_current(path: &str, text: &str) {
    if env::var_os("CMCONV_BLESS").is_some() {
        fs::write(project(path), text).unwrap();
    }
    let is_current = fs::read_to_string(project(path)).is_ok_and(|stored| stored == text);
    assert!(is_current, "{path} is out of date; run the tests with CMCONV_BLESS=1");
}

/// An empty folder that programs are run in.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The program, set to run here whatever the caller's environment.
    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cmconv"));
        command.current_dir(self.0.path()).env("NO_COLOR", "1");
        command.env_remove("SOURCE_DATE_EPOCH").env_remove("CMCONV_PASSWORD");
        command
    }

    pub fn cmconv(&self, arguments: &[&str]) -> Run {
        Run::of(self.command().args(arguments))
    }

    /// Runs an outside tool here.
    pub fn tool(&self, name: &str, arguments: &[&str]) -> Run {
        Run::of(Command::new(name).current_dir(self.0.path()).args(arguments))
    }
}

/// What a program did.
#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    /// Everything that it printed.
    pub fn text(&self) -> String {
        format!("{}{}", self.stdout, self.stderr)
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.text());
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.text().contains(words), "{words:?} is not in:\n{}", self.text());
        self
    }

    #[track_caller]
    pub fn never_says(self, words: &str) -> Self {
        assert!(!self.text().contains(words), "{words:?} is in:\n{}", self.text());
        self
    }
}
