//! The paper's reductions of a problem on oracle sets to a small one on simple sets.

use crate::error::{Error, ErrorKind, Result};
use crate::method::{Outcome, Run};
use crate::model::Model;
use crate::oracle::Mixture;

/// Runs one of the paper's methods on a model.
pub(crate) fn solve_model(_model: &Model, run: &mut Run) -> Result<(Vec<Mixture>, Outcome)> {
    Err(Error::new(ErrorKind::Unsuitable, format!("{} is not available", run.settings.method)))
}
