//! The experiments behind cantle's report. They use only the library's public API.
//!
//! Each one measures, saves its raw data with their provenance, and then computes its verdict, its
//! prose and its figure from the saved data alone.

pub mod baselines;
mod claims;
mod experiment;
mod games;
mod numbers;
mod provenance;
mod report;
mod runs;

use std::path::Path;
use std::process::ExitCode;

pub use claims::EXPERIMENTS;
pub use experiment::{Experiment, Size};
pub use report::write_report;

/// A result whose error is only ever shown.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The `main` of the experiment with this name: runs it at full size, into the repository.
pub fn run(name: &str) -> ExitCode {
    in_repository(|root| {
        let place = EXPERIMENTS.iter().position(|experiment| experiment.name == name);
        let place = place.ok_or_else(|| format!("there is no experiment called {name}"))?;
        eprintln!("[{}/{}] {name}", place + 1, EXPERIMENTS.len());
        EXPERIMENTS[place].run(root, Size::Full)
    })
}

/// Does `task` in the repository's root directory, and reports its failure.
pub fn in_repository(task: impl FnOnce(&Path) -> Result<()>) -> ExitCode {
    match task(&Path::new(env!("CARGO_MANIFEST_DIR")).join("..")) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
