//! Runs `make experiment-flow`.

fn main() -> std::process::ExitCode {
    cantle_experiments::run("flow")
}
