//! Affine monotone variational inequalities (paper, section 3.2.1).

use super::Set;

/// Find η in a set with ⟨Sη + s, y − η⟩ ≥ 0 for every y in it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AffineVi {
    /// The domain.
    pub set: Set,
    /// S, row by row. S + Sᵀ must be positive semidefinite.
    pub matrix: Vec<Vec<f64>>,
    /// The offset s.
    pub offset: Vec<f64>,
}

impl AffineVi {
    /// The inequality of the field `matrix · η + offset` on `set`.
    pub fn new(set: Set, matrix: Vec<Vec<f64>>, offset: impl Into<Vec<f64>>) -> Self {
        Self { set, matrix, offset: offset.into() }
    }
}
