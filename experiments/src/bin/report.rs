//! Redraws the figures and rewrites the report from the saved data.

fn main() -> std::process::ExitCode {
    cantle_experiments::in_repository(cantle_experiments::write_report)
}
