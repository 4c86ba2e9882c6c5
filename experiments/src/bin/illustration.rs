//! Runs `make experiment-illustration`.

fn main() -> std::process::ExitCode {
    cantle_experiments::run("illustration")
}
