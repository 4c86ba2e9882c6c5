//! The distances that Mirror Descent and NERML measure their steps by.

use super::{Domain, Factor};
use crate::linalg::{add_scaled, dot, largest_magnitude};

/// The distance-generating function ω on a [`Domain`]: a sum over its factors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Geometry {
    /// Half the squared distance from the centre, on every factor.
    #[default]
    Euclidean,
    /// Σ xⱼ ln xⱼ on each simplex, and Euclidean on the other factors.
    Entropy,
}

impl Geometry {
    /// Ω = √(2 (max ω − min ω)), the size of the domain in the methods' bounds.
    pub fn radius(self, domain: &Domain) -> f64 {
        let square = |factor: &Factor, size: f64| match factor {
            Factor::Ball { radius } => radius * radius,
            Factor::Box { half_widths, .. } => dot(half_widths, half_widths),
            Factor::Simplex if self.is_entropy_on(factor) => 2.0 * size.ln(),
            Factor::Simplex => 1.0 - 1.0 / size,
        };
        domain.factors().map(|(f, place)| square(f, place.len() as f64)).sum::<f64>().sqrt()
    }

    pub(super) fn is_entropy_on(self, factor: &Factor) -> bool {
        self == Self::Entropy && *factor == Factor::Simplex
    }

    /// The norm that is dual to the one in which ω is strongly convex.
    pub(crate) fn dual_norm(self, domain: &Domain, vector: &[f64]) -> f64 {
        let square = |factor: &Factor, part: &[f64]| {
            if self.is_entropy_on(factor) {
                largest_magnitude(part).powi(2)
            } else {
                dot(part, part)
            }
        };
        domain.factors().map(|(f, place)| square(f, &vector[place])).sum::<f64>().sqrt()
    }

    /// Moves `point` to the minimiser of `step`·⟨`slope`, y⟩ plus y's Bregman distance from it.
    pub(crate) fn descend(self, domain: &Domain, point: &mut [f64], step: f64, slope: &[f64]) {
        /// A probability that underflowed to zero could never grow again.
        const LEAST_PROBABILITY: f64 = 1e-280;
        for (factor, place) in domain.factors() {
            let (point, slope) = (&mut point[place.clone()], &slope[place]);
            if self.is_entropy_on(factor) {
                for (entry, slope) in point.iter_mut().zip(slope) {
                    *entry = (*entry * (-step * slope).exp()).max(LEAST_PROBABILITY);
                }
                let total: f64 = point.iter().sum();
                point.iter_mut().for_each(|entry| *entry /= total);
            } else {
                add_scaled(point, -step, slope);
                factor.project(point);
            }
        }
    }
}
