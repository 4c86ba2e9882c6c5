//! Runs `make experiment-beyond`.

fn main() -> std::process::ExitCode {
    cantle_experiments::run("beyond")
}
