//! The code and the machine that some data came from.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde::{Deserialize, Serialize};

use crate::{Result, Size};

#[derive(Serialize, Deserialize)]
pub(crate) struct Provenance {
    commit: Option<String>,
    pub(crate) compiler: Option<String>,
    pub(crate) system: String,
    pub(crate) processor: Option<String>,
    pub(crate) cores: usize,
    full_size: bool,
    /// The whole experiment's time.
    pub(crate) seconds: f64,
}

impl Provenance {
    pub(crate) fn here(size: Size, seconds: f64) -> Self {
        let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model = processors.lines().find_map(|line| line.strip_prefix("model name"));
        Self {
            commit: output_of("git", &["rev-parse", "--short", "HEAD"]),
            compiler: output_of("rustc", &["--version"]),
            system: format!("{} on {}", std::env::consts::OS, std::env::consts::ARCH),
            processor: model.map(|model| model.trim_start_matches(['\t', ' ', ':']).to_owned()),
            cores: std::thread::available_parallelism().map_or(1, usize::from),
            full_size: size == Size::Full,
            seconds,
        }
    }

    pub(crate) fn write(&self, path: &Path) -> Result<()> {
        Ok(fs::write(path, serde_json::to_string_pretty(self)? + "\n")?)
    }

    pub(crate) fn read(path: &Path) -> Result<Self> {
        let text =
            fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?;
        Ok(serde_json::from_str(&text)?)
    }
}

fn output_of(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
