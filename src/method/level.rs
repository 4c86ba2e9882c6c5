//! The level method with full memory.
//!
//! Each step finds the best certificate, and moves to the nearest point at which every cut is at
//! least half of its residual. Those moves can be very short in a degenerate game, so every fourth
//! step of a phase is a detour to where the cuts are highest. A residual of ε takes at most
//! 1 + 228·(Ω·L / ε)² steps, and far fewer in practice.

use super::certified::{Advance, Algorithm};
use super::evidence::{Evidence, Inquiry};
use super::patience::Schedule;
use crate::certificate::{Cut, Domain, Geometry, Program, Weights, best_certificate};
use crate::error::Result;

/// The level as a share of the residual, and the fall in the residual that ends a phase.
pub(super) const LEVEL: f64 = 0.5;
const DETOUR_PERIOD: usize = 4;

/// The cuts of a level method, and the best certificate from them.
pub(super) struct Bundle {
    pub(super) cuts: Vec<Evidence>,
    /// The point to query next.
    pub(super) point: Vec<f64>,
    pub(super) weights: Weights,
    /// A point at which the least of the cuts is about the residual.
    witness: Vec<f64>,
}

impl Bundle {
    pub(super) fn new(domain: &Domain) -> Self {
        let (point, weights) = (domain.centre(), Weights::only(0));
        Self { cuts: Vec::new(), witness: point.clone(), point, weights }
    }

    /// Adds the cut at the point, and finds the best certificate. Returns whether there is any
    /// residual left to remove. If Clarabel fails, the earlier certificate stands.
    pub(super) fn extend(&mut self, inquiry: &mut Inquiry) -> Result<bool> {
        self.cuts.push(inquiry.query(&self.point)?);
        let (Inquiry { domain, cancel, .. }, newest) = (&*inquiry, self.cuts.len() - 1);
        if self.cuts[newest].cut.slope.iter().all(|entry| *entry == 0.0) {
            self.weights = Weights::only(newest);
            return Ok(false);
        }
        let best = best_certificate(domain, &self.cuts, &self.point, Some(&self.weights), cancel);
        if let Some(best) = best {
            (self.weights, self.witness) = (best.weights, best.witness);
        }
        Ok(self.residual(domain) > 0.0)
    }

    pub(super) fn residual(&self, domain: &Domain) -> f64 {
        self.weights.residual(&self.cuts, domain)
    }

    /// Moves the point to the one nearest `centre` at which every cut reaches `level`, and returns
    /// the cuts' multipliers. If Clarabel fails, the witness serves, for it reaches the level too.
    pub(super) fn project(
        &mut self,
        inquiry: &Inquiry,
        level: f64,
        centre: &[f64],
        geometry: Geometry,
    ) -> Weights {
        let cuts: Vec<&Cut> = self.cuts.iter().map(AsRef::as_ref).collect();
        let program = Program::new(inquiry.domain, &cuts, [&self.point, centre], &inquiry.cancel);
        let nearest = program.nearest_point(level, geometry).and_then(|optimum| {
            let multipliers = Weights::normalized(optimum.multipliers.into_iter().enumerate())?;
            let is_high = cuts.iter().all(|cut| cut.at(&optimum.point) >= level / 2.0);
            is_high.then_some((optimum.point, multipliers))
        });
        let multipliers;
        (self.point, multipliers) =
            nearest.unwrap_or_else(|| (self.witness.clone(), self.weights.clone()));
        multipliers
    }
}

pub(super) struct Level {
    bundle: Bundle,
    /// The residual when this phase began.
    opening: f64,
    /// The steps taken in this phase.
    age: usize,
    /// The point reached by the last move that was not a detour.
    position: Vec<f64>,
    schedule: Schedule,
}

impl Level {
    pub(super) fn new(domain: &Domain) -> Self {
        Self {
            bundle: Bundle::new(domain),
            opening: f64::INFINITY,
            age: 0,
            position: domain.centre(),
            schedule: Schedule::default(),
        }
    }

    /// Keeps the certificate's cuts, which the bound needs, and the newest, which save steps.
    fn forget(&mut self) {
        let Bundle { cuts, weights, point, .. } = &mut self.bundle;
        let newest = cuts.len().saturating_sub(point.len() + 1)..cuts.len();
        let mut kept: Vec<usize> = weights.support().chain(newest).collect();
        kept.sort_unstable();
        kept.dedup();
        let place = |index: usize| kept.partition_point(|&earlier| earlier < index);
        let renumbered = weights.entries().iter().map(|&(index, weight)| (place(index), weight));
        *weights = Weights::normalized(renumbered).unwrap_or_default();
        *cuts = kept.iter().map(|&index| cuts[index].clone()).collect();
    }
}

impl Algorithm for Level {
    fn step(&mut self, inquiry: &mut Inquiry) -> Result<Advance> {
        if !self.bundle.extend(inquiry)? {
            return Ok(Advance::Exhausted);
        }
        let residual = self.bundle.residual(inquiry.domain);
        let opens_phase = residual <= LEVEL * self.opening;
        if opens_phase {
            (self.opening, self.age) = (residual, 0);
            self.forget();
        }
        self.age += 1;
        if self.age.is_multiple_of(DETOUR_PERIOD) {
            self.bundle.point.clone_from(&self.bundle.witness);
        } else {
            // Going back to the domain's centre with each phase would quarter the bound, but takes
            // several times the steps.
            self.bundle.point.clone_from(&self.position);
            self.bundle.project(inquiry, LEVEL * residual, &self.position, Geometry::Euclidean);
            self.position.clone_from(&self.bundle.point);
        }
        Ok(if self.schedule.tick() || opens_phase { Advance::Checkpoint } else { Advance::Moved })
    }

    fn certificate(&mut self, inquiry: &Inquiry) -> Evidence {
        inquiry.mix(&self.bundle.cuts, &self.bundle.weights)
    }
}
