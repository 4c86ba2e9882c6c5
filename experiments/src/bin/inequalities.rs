//! Runs `make experiment-inequalities`.

fn main() -> std::process::ExitCode {
    cantle_experiments::run("inequalities")
}
