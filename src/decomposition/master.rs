//! The general decompositions, in which the user solves the master problem's inner part.

use crate::certificate::Domain;
use crate::error::{Result, ensure};
use crate::method::{Evaluation, Field};

/// A point on the saddle point frontier above (x₁, y₁), with regular gradients (section 2.3).
///
/// The gradients must be compatible with a subgradient G and a supergradient H of the master
/// function there: ⟨G, x − x̄⟩ ≥ ⟨g, x₁ − x̄₁⟩ all over X, and ⟨H, y − ȳ⟩ ≤ ⟨h, y₁ − ȳ₁⟩ all over Y.
/// On a direct product the partial gradients in x₁ and y₁ are.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Frontier(Evaluation, usize);

impl Frontier {
    /// The inner saddle point (x₂, y₂), the subgradient g in x₁ and the supergradient h in y₁.
    pub fn new(x2: Vec<f64>, y2: Vec<f64>, subgradient: &[f64], supergradient: &[f64]) -> Self {
        let value = subgradient.iter().copied().chain(supergradient.iter().map(|h| -h)).collect();
        Self(Evaluation::new(value).inner(vec![x2, y2]), subgradient.len())
    }

    /// States by how much the two inequalities may fail in total, after an inexact inner solve.
    pub fn error(self, error: f64) -> Self {
        Self(self.0.error(error), self.1)
    }
}

/// The primal problem that min over (x₁, x₂) ∈ X, max over (y₁, y₂) ∈ Y of Φ induces.
///
/// X and Y need not be direct products. An answer's `point` joins x₁ and y₁, and its `inner` is
/// `[x₂, y₂]`. The residual bounds their gaps in the primal, dual and master problems alike
/// (proposition 2).
pub struct SaddlePoint<F> {
    domain: Domain,
    split: usize,
    frontier: F,
}

impl<F: Fn(&[f64], &[f64]) -> Result<Frontier>> SaddlePoint<F> {
    /// `frontier` solves the inner problem at each x₁ and y₁ of these projections of X and Y.
    pub fn new(x1: Domain, y1: Domain, frontier: F) -> Self {
        Self { split: x1.dimension(), domain: x1.times(y1), frontier }
    }
}

impl<F: Fn(&[f64], &[f64]) -> Result<Frontier>> Field for SaddlePoint<F> {
    fn domain(&self) -> &Domain {
        &self.domain
    }

    fn evaluate(&self, point: &[f64]) -> Result<Evaluation> {
        self.domain.check(point, "the point")?;
        let (x1, y1) = point.split_at(self.split);
        let Frontier(evaluation, length) = (self.frontier)(x1, y1)?;
        ensure!(
            length == x1.len(),
            "the subgradient has {length} entries, but x1 has {}",
            x1.len()
        );
        Ok(evaluation)
    }
}

/// The primal inequality that a monotone master field Φ(ξ, η) on a set Θ induces (section 3.1).
///
/// An answer's `point` is ξ, and η is in its `inner` or its `mixtures`. The residual bounds their
/// weak gaps in the primal, dual and master inequalities alike (proposition 5).
pub struct Inequality<F> {
    domain: Domain,
    primal: F,
}

impl<F: Fn(&[f64]) -> Result<Evaluation>> Inequality<F> {
    /// At each ξ of `domain`, the projection of Θ, `primal` finds a strong solution η̄ of the inner
    /// inequality. It returns η̄ as a by-product of a value Ψ for which
    /// ⟨Ψ, ξ′ − ξ⟩ ≤ ⟨Φ(ξ, η̄), θ′ − (ξ, η̄)⟩ all over Θ. On a direct product, Φ's ξ-part is one.
    ///
    /// With no η at all, this makes a closure into a field.
    pub fn new(domain: Domain, primal: F) -> Self {
        Self { domain, primal }
    }
}

impl<F: Fn(&[f64]) -> Result<Evaluation>> Field for Inequality<F> {
    fn domain(&self) -> &Domain {
        &self.domain
    }

    fn evaluate(&self, point: &[f64]) -> Result<Evaluation> {
        self.domain.check(point, "the point")?;
        (self.primal)(point)
    }
}
