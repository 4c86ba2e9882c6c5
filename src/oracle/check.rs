//! The checks that the built-in sets share.

use crate::error::{Error, Result, ensure};

/// The most features of any set.
pub(super) const MOST_FEATURES: usize = 1_000_000;

/// Refuses a count of `things` above the limit.
pub(super) fn at_most(count: usize, most: usize, things: &str) -> Result<()> {
    if count > most {
        return Err(Error::too_large(format!("{count} {things} are past the limit of {most}")));
    }
    Ok(())
}

/// Refuses a count of `things` that is zero or above the limit.
pub(super) fn count(count: usize, most: usize, things: &str) -> Result<()> {
    ensure!(count > 0, "there are no {things}");
    at_most(count, most, things)
}
