//! The `cantle` command.

fn main() {}
