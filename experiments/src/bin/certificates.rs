//! Runs `make experiment-certificates`.

fn main() -> std::process::ExitCode {
    cantle_experiments::run("certificates")
}
