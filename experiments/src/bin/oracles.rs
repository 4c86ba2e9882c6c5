//! Runs `make experiment-oracles`.

fn main() -> std::process::ExitCode {
    cantle_experiments::run("oracles")
}
