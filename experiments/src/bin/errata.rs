//! Runs `make experiment-errata`.

fn main() -> std::process::ExitCode {
    cantle_experiments::run("errata")
}
