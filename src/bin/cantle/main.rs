//! The `cantle` command: arguments, printing, progress and signals around the library.

mod arguments;
mod check;
mod destination;
mod example;
mod export;
mod numbers;
mod picture;
mod portrait;
mod sample;
mod solve;
mod summary;
mod terminal;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};

/// Any failure is bad input or usage.
type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    match run(Arguments::parse().command) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(error) => {
            terminal::tell("error", error);
            ExitCode::from(2)
        }
    }
}

/// Runs a command, and tells whether it reached its goal.
fn run(command: Command) -> Result<bool> {
    match command {
        Command::Solve(arguments) => return solve::run(&arguments),
        Command::Verify(arguments) => return check::verify(&arguments),
        Command::Respond(arguments) => check::respond(&arguments)?,
        Command::Sample(arguments) => sample::run(&arguments)?,
        Command::Example { name } => terminal::print(example::text(name.as_deref()))?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "cantle", &mut script);
            terminal::print(script)?;
        }
    }
    Ok(true)
}
