//! Runs `make experiment-convergence`.

fn main() -> std::process::ExitCode {
    cantle_experiments::run("convergence")
}
