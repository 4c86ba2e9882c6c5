//! The l1 ball around the origin.

use super::coordinates::{dominant, nonzeros};
use super::simplex::shrunk;
use super::{Atom, Ball, Mixture, Oracle};
use crate::error::Result;

/// Held as the Euclidean ball through its vertices.
pub(crate) struct L1Ball(Ball);

impl L1Ball {
    pub(crate) fn new(size: usize, radius: f64) -> Result<Self> {
        Ball::new(size, radius).map(Self)
    }
}

impl Oracle for L1Ball {
    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn minimize(&self, direction: &[f64]) -> Atom {
        let axis = dominant(direction);
        let mut point = vec![0.0; self.dimension()];
        point[axis] = -self.radius().copysign(direction[axis]);
        Atom::Point { point }
    }

    fn features(&self, atom: &Atom) -> Vec<(usize, f64)> {
        nonzeros(atom.point().iter().copied())
    }

    fn radius(&self) -> f64 {
        self.0.radius()
    }

    fn project(&self, point: &[f64]) -> Option<Mixture> {
        let magnitudes = shrunk(point.iter().map(|entry| entry.abs()).collect(), self.radius());
        // Adding zero turns -0 into 0.
        let signed = magnitudes.iter().zip(point).map(|(size, entry)| size.copysign(*entry) + 0.0);
        Some(Mixture::pure(Atom::Point { point: signed.collect() }))
    }
}
