//! Runs the binary in a scratch folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_cantle");

/// Six units against five on three fields, whose value is 4/9 per field.
pub(crate) const SMALL_GAME: &str = r#"kind = "allocation"

[[players]]
name = "attacker"
budget = 6

[[players]]
name = "defender"
budget = 5

[[fields]]
rule = "majority"
weights = [1, 1, 1]
names = ["north", "centre", "south"]
"#;
pub(crate) const SMALL_VALUE: f64 = 4.0 / 9.0;

/// The files in one of the project's folders, in order.
pub(crate) fn project_files(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(project_path(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = entries.filter(|path| path.is_file()).collect();
    files.sort();
    assert!(!files.is_empty(), "{folder} is empty");
    files
}

pub(crate) fn project_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder that holds `game.toml`.
    pub(crate) fn with_game(text: &str) -> Self {
        Self::new().with("game.toml", text)
    }

    pub(crate) fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The binary with these arguments, which are split at spaces.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        self.command(arguments).output().unwrap().into()
    }
}

#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) status: Option<i32>,
    pub(crate) output: String,
    pub(crate) messages: String,
}

impl From<Output> for Run {
    fn from(run: Output) -> Self {
        let [output, messages] =
            [run.stdout, run.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: run.status.code(), output, messages }
    }
}

impl Run {
    #[track_caller]
    pub(crate) fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.output).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }

    #[track_caller]
    pub(crate) fn prints(self, parts: &[&str]) -> Self {
        assert_contains(&self.output, parts);
        self
    }

    /// Asserts a refusal: status 2, no output, and a message with all of these parts.
    #[track_caller]
    pub(crate) fn refuses(self, parts: &[&str]) {
        let run = self.exits(2);
        assert_eq!(run.output, "");
        assert_contains(&run.messages, parts);
    }

    /// Asserts that `solve --json` found this value.
    #[track_caller]
    pub(crate) fn finds(self, value: f64) -> Self {
        let run = self.exits(0);
        approx::assert_abs_diff_eq!(
            number(&run.json()["value"]),
            value,
            epsilon = 1e-8 * value.abs().max(1.0)
        );
        run
    }
}

#[track_caller]
pub(crate) fn assert_contains(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

#[track_caller]
pub(crate) fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

pub(crate) fn csv_rows(text: &str) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}
