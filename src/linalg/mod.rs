//! Dense linear algebra that the other modules share.

mod cholesky;
mod factor;
mod tally;
mod vector;

pub(crate) use cholesky::Cholesky;
pub(crate) use factor::{Svd, symmetric_eigen};
pub(crate) use tally::{Tally, compensated_sum};
pub(crate) use vector::{
    add_scaled, dot, irregular, largest_magnitude, mix, norm, power_of_two_near, vectorized,
};
