//! Runs `make experiment-rates`.

fn main() -> std::process::ExitCode {
    cantle_experiments::run("rates")
}
