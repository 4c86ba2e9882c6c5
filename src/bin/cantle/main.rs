//! The `cantle` command.

mod arguments;

use std::process::ExitCode;

use cantle::Status;
use cantle::format::ProblemFile;
use clap::Parser;

use arguments::{Arguments, Command, Solve};

fn main() -> ExitCode {
    let Command::Solve(arguments) = Arguments::parse().command;
    solve(&arguments).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

fn solve(arguments: &Solve) -> Result<ExitCode, Box<dyn std::error::Error>> {
    let file = ProblemFile::read(&arguments.problem, arguments.reading.options()?)?;
    let solution = file.problem().solve(&arguments.settings()).map_err(|e| file.locate(e))?;
    println!("{}", serde_json::to_string(&solution)?);
    Ok(ExitCode::from(u8::from(solution.status != Status::Solved)))
}
