//! Runs `make experiment-scaling`.

fn main() -> std::process::ExitCode {
    cantle_experiments::run("scaling")
}
