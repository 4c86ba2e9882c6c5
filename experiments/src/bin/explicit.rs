//! Runs `make experiment-explicit`.

fn main() -> std::process::ExitCode {
    cantle_experiments::run("explicit")
}
