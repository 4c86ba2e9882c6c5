//! The simple sets that the paper's methods work on.

use std::ops::Range;

use crate::error::{Result, ensure};
use crate::linalg::norm;

/// Squares of coordinates up to this size, and sums of them, do not overflow.
const LARGEST: f64 = 1e150;

/// A product of Euclidean balls, boxes and simplices. A point joins the factors' coordinates.
///
/// The default is the empty product, whose one point has no coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Domain {
    factors: Vec<(Factor, Range<usize>)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Factor {
    Ball { radius: f64 },
    Box { middle: Vec<f64>, half_widths: Vec<f64> },
    Simplex,
}

impl Domain {
    /// The Euclidean ball around the origin.
    pub fn ball(dimension: usize, radius: f64) -> Result<Self> {
        ensure!(
            (1.0 / LARGEST..=LARGEST).contains(&radius),
            "a ball's radius must be between {:e} and {LARGEST:e}, not {radius:e}",
            1.0 / LARGEST
        );
        Ok(Self::single(Factor::Ball { radius }, dimension))
    }

    /// The points between two corners.
    pub fn box_between(lower: &[f64], upper: &[f64]) -> Result<Self> {
        ensure!(lower.len() == upper.len(), "a box's corners must have the same length");
        let sides = || lower.iter().zip(upper);
        for (low, high) in sides() {
            ensure!(
                -LARGEST <= *low && low <= high && *high <= LARGEST,
                "a box's side must be a finite interval, not from {low} to {high}"
            );
        }
        let middle = sides().map(|(low, high)| low.midpoint(*high)).collect();
        let half_widths = sides().map(|(low, high)| (high - low) / 2.0).collect();
        Ok(Self::single(Factor::Box { middle, half_widths }, lower.len()))
    }

    /// The probability vectors of this length.
    pub fn simplex(size: usize) -> Result<Self> {
        ensure!(size > 0, "a simplex needs at least one coordinate");
        Ok(Self::single(Factor::Simplex, size))
    }

    pub(super) fn single(factor: Factor, dimension: usize) -> Self {
        Self { factors: if dimension == 0 { Vec::new() } else { vec![(factor, 0..dimension)] } }
    }

    /// The product with `other`, whose coordinates come last.
    #[must_use]
    pub fn times(mut self, other: Self) -> Self {
        let shift = self.dimension();
        for (factor, place) in other.factors {
            self.factors.push((factor, place.start + shift..place.end + shift));
        }
        self
    }

    /// The number of coordinates of a point.
    pub fn dimension(&self) -> usize {
        self.factors.last().map_or(0, |(_, place)| place.end)
    }

    /// The centre, where every method starts.
    pub fn centre(&self) -> Vec<f64> {
        let of_factor = |(factor, place): (&Factor, Range<usize>)| match factor {
            Factor::Ball { .. } => vec![0.0; place.len()],
            Factor::Box { middle, .. } => middle.clone(),
            Factor::Simplex => vec![1.0 / place.len() as f64; place.len()],
        };
        self.factors().flat_map(of_factor).collect()
    }

    pub(crate) fn factors(&self) -> impl Iterator<Item = (&Factor, Range<usize>)> {
        self.factors.iter().map(|(factor, place)| (factor, place.clone()))
    }

    /// How far each coordinate can stray from the centre, at most.
    pub(crate) fn extents(&self) -> Vec<f64> {
        let of_factor = |(factor, place): (&Factor, Range<usize>)| match factor {
            Factor::Ball { radius } => vec![*radius; place.len()],
            Factor::Box { half_widths, .. } => half_widths.clone(),
            Factor::Simplex => vec![1.0; place.len()],
        };
        self.factors().flat_map(of_factor).collect()
    }

    /// The least inner product of a point with `direction`.
    pub(crate) fn least_value(&self, direction: &[f64]) -> f64 {
        let of_factor = |(factor, place): (&Factor, Range<usize>)| {
            let part = &direction[place];
            match factor {
                Factor::Ball { radius } => -radius * norm(part),
                Factor::Box { middle, half_widths } => {
                    let sides = part.iter().zip(middle).zip(half_widths);
                    sides.map(|((slope, middle), half)| slope * middle - slope.abs() * half).sum()
                }
                Factor::Simplex => part.iter().copied().fold(f64::INFINITY, f64::min),
            }
        };
        self.factors().map(of_factor).sum()
    }

    /// Moves `point` to the nearest point of the domain.
    pub(crate) fn project(&self, point: &mut [f64]) {
        self.factors().for_each(|(factor, place)| factor.project(&mut point[place]));
    }

    /// Refuses a vector that is not finite or has the wrong length.
    pub(crate) fn check(&self, vector: &[f64], what: &str) -> Result<()> {
        let (length, dimension) = (vector.len(), self.dimension());
        ensure!(length == dimension, "{what} has {length} entries, but the domain has {dimension}");
        let stray = vector.iter().find(|entry| entry.is_nan() || entry.abs() > LARGEST);
        ensure!(stray.is_none(), "{what} has the entry {:e}", stray.unwrap_or(&0.0));
        Ok(())
    }
}

impl Factor {
    pub(super) fn project(&self, point: &mut [f64]) {
        match self {
            Self::Ball { radius } => {
                let shrink = (radius / norm(point)).min(1.0);
                point.iter_mut().for_each(|entry| *entry *= shrink);
            }
            Self::Box { middle, half_widths } => {
                for ((entry, middle), half) in point.iter_mut().zip(middle).zip(half_widths) {
                    *entry = entry.clamp(middle - half, middle + half);
                }
            }
            Self::Simplex => {
                let mut falling = point.to_vec();
                falling.sort_by(|a, b| b.total_cmp(a));
                let (mut sum, mut threshold) = (0.0, f64::NEG_INFINITY);
                for (index, entry) in falling.iter().enumerate() {
                    sum += entry;
                    threshold = threshold.max((sum - 1.0) / (index + 1) as f64);
                }
                point.iter_mut().for_each(|entry| *entry = (*entry - threshold).max(0.0));
            }
        }
    }
}
