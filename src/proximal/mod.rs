//! The default method.

use crate::error::{Error, Result};
use crate::method::{Outcome, Run};
use crate::model::Model;
use crate::oracle::Mixture;

pub(crate) fn solve(_model: &Model, _run: &mut Run) -> Result<(Vec<Mixture>, Outcome)> {
    Err(Error::invalid("the default method is not available"))
}
