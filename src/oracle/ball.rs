//! The Euclidean ball around the origin.

use super::check::{self, MOST_FEATURES};
use super::coordinates::{length, nonzeros, normalized, scaled};
use super::{Atom, Mixture, Oracle};
use crate::error::{At, Result};

pub(crate) struct Ball {
    size: usize,
    radius: f64,
}

impl Ball {
    pub(crate) fn new(size: usize, radius: f64) -> Result<Self> {
        check::count(size, MOST_FEATURES, "coordinates").at("size")?;
        check::extent(radius).at("radius")?;
        Ok(Self { size, radius })
    }
}

impl Oracle for Ball {
    fn dimension(&self) -> usize {
        self.size
    }

    fn minimize(&self, direction: &[f64]) -> Atom {
        Atom::Point { point: scaled(&normalized(direction), -self.radius) }
    }

    fn features(&self, atom: &Atom) -> Vec<(usize, f64)> {
        nonzeros(atom.point().iter().copied())
    }

    fn radius(&self) -> f64 {
        self.radius
    }

    fn project(&self, point: &[f64]) -> Option<Mixture> {
        let inside = length(point) <= self.radius;
        let point = if inside { point.to_vec() } else { scaled(&normalized(point), self.radius) };
        Some(Mixture::pure(Atom::Point { point }))
    }
}
