//! The part of a domain that a few cuts can tell apart.
//!
//! On a ball, the programs over a bundle have their solutions in the span of the cuts' slopes and
//! the given points. Working there makes their cost all but independent of the dimension.

use std::ops::Range;

use super::{Cut, Domain, Factor};
use crate::linalg::{add_scaled, dot, norm};

pub(super) struct Span {
    pub(super) domain: Domain,
    /// Each factor's place in the full domain, and its orthonormal basis if it has been narrowed.
    parts: Vec<(Range<usize>, Option<Basis>)>,
}

type Basis = Vec<Vec<f64>>;

impl Span {
    pub(super) fn new(full: &Domain, cuts: &[&Cut], points: &[&[f64]]) -> Self {
        let (mut domain, mut parts) = (Domain::default(), Vec::new());
        for (factor, place) in full.factors() {
            let vectors = cuts.iter().map(|cut| &cut.slope[..]).chain(points.iter().copied());
            let is_wide = place.len() > cuts.len() + points.len();
            let basis = (is_wide && matches!(factor, Factor::Ball { .. }))
                .then(|| orthonormal_basis(vectors.map(|vector| &vector[place.clone()])));
            let dimension = basis.as_ref().map_or(place.len(), Vec::len);
            domain = domain.times(Domain::single(factor.clone(), dimension));
            parts.push((place, basis));
        }
        Self { domain, parts }
    }

    /// The coordinates in the span of a vector that lies in it.
    pub(super) fn narrow(&self, vector: &[f64]) -> Vec<f64> {
        let of_part = |(place, basis): &(Range<usize>, Option<Basis>)| match basis {
            Some(basis) => basis.iter().map(|axis| dot(axis, &vector[place.clone()])).collect(),
            None => vector[place.clone()].to_vec(),
        };
        self.parts.iter().flat_map(of_part).collect()
    }

    /// The vector that has these coordinates in the span.
    pub(super) fn widen(&self, coordinates: &[f64]) -> Vec<f64> {
        let (mut vector, mut coordinates) = (Vec::new(), coordinates.iter());
        for (place, basis) in &self.parts {
            let Some(basis) = basis else {
                vector.extend(coordinates.by_ref().take(place.len()));
                continue;
            };
            vector.resize(place.end, 0.0);
            for (axis, &coordinate) in basis.iter().zip(&mut coordinates) {
                add_scaled(&mut vector[place.clone()], coordinate, axis);
            }
        }
        vector
    }
}

/// Gram-Schmidt, twice over so that nearly dependent vectors come out orthogonal.
fn orthonormal_basis<'a>(vectors: impl Iterator<Item = &'a [f64]>) -> Basis {
    let mut basis = Basis::new();
    for vector in vectors {
        let mut rest = vector.to_vec();
        for axis in basis.iter().chain(&basis) {
            let overlap = dot(axis, &rest);
            add_scaled(&mut rest, -overlap, axis);
        }
        let length = norm(&rest);
        if length > 1e-14 * norm(vector) {
            basis.push(rest.iter().map(|entry| entry / length).collect());
        }
    }
    basis
}
