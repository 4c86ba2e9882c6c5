//! Dense linear algebra that the other modules share.

mod cholesky;
mod factor;
mod vector;

pub(crate) use cholesky::Cholesky;
pub(crate) use factor::{Svd, spectral_norm, symmetric_eigen};
pub(crate) use vector::{
    add_scaled, compensated_sum, dot, largest_magnitude, mix, norm, power_of_two_near, vectorized,
};
