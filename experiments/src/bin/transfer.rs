//! Runs `make experiment-transfer`.

fn main() -> std::process::ExitCode {
    cantle_experiments::run("transfer")
}
