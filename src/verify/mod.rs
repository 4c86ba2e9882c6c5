//! Rigorous bounds for given mixtures.

mod claim;
mod report;

pub use claim::Claim;
pub use report::{Reply, Response, Verification};

use crate::error::{Error, Result};
use crate::problem::Problem;

/// Checks that the mixtures are feasible and that everything claimed of them holds.
pub fn verify(problem: &Problem, _claim: &Claim) -> Result<Verification> {
    problem.validate()?;
    Err(Error::invalid("this problem cannot be verified yet"))
}

/// Finds each player's best pure reply to the others' mixtures, and what it gains.
pub fn respond(problem: &Problem, claim: &Claim) -> Result<Response> {
    Ok(Response { players: verify(problem, claim)?.players })
}
