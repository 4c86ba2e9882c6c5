//! NERML: the non-Euclidean level method with restricted memory.
//!
//! Within a phase the level is fixed, and each point is the nearest to the domain's centre at which
//! every cut reaches it. One aggregate cut stands in for all that are forgotten, so whatever the
//! memory, a residual of ε takes at most 1 + 11.43·(Ω·L / ε)² steps.

use super::Settings;
use super::certified::{Advance, Algorithm};
use super::evidence::{Evidence, Inquiry};
use super::level::{Bundle, LEVEL};
use super::patience::Schedule;
use crate::certificate::{Domain, Geometry, Weights};
use crate::error::Result;

/// A phase ends when the residual is below this share of its opening one: halfway to the level.
const PHASE_END: f64 = LEVEL.midpoint(1.0);

pub(super) struct Nerml {
    bundle: Bundle,
    memory: usize,
    geometry: Geometry,
    /// The residual when this phase began.
    opening: f64,
    /// The certificate of least residual so far, which the bundle may have forgotten.
    best: Option<(f64, Evidence)>,
    schedule: Schedule,
}

impl Nerml {
    pub(super) fn new(domain: &Domain, settings: &Settings) -> Self {
        Self {
            bundle: Bundle::new(domain),
            memory: settings.memory,
            geometry: settings.geometry,
            opening: f64::INFINITY,
            best: None,
            schedule: Schedule::default(),
        }
    }

    /// Replaces the bundle by its mixture under `weights` and the newest cuts that fit beside it.
    fn aggregate(&mut self, inquiry: &Inquiry, weights: &Weights) {
        let cuts = &mut self.bundle.cuts;
        let aggregate = inquiry.mix(cuts, weights);
        let forgotten = cuts.len().saturating_sub(self.memory - 1).max(1);
        cuts.splice(..forgotten, [aggregate]);
        self.bundle.weights = Weights::only(0);
    }
}

impl Algorithm for Nerml {
    fn step(&mut self, inquiry: &mut Inquiry) -> Result<Advance> {
        let can_go_on = self.bundle.extend(inquiry)?;
        let Bundle { cuts, weights, .. } = &self.bundle;
        let residual = self.bundle.residual(inquiry.domain);
        if self.best.as_ref().is_none_or(|best| residual < best.0) {
            self.best = Some((residual, inquiry.mix(cuts, weights)));
        }
        if !can_go_on {
            return Ok(Advance::Exhausted);
        }
        let (centre, opens_phase) = (inquiry.domain.centre(), residual < PHASE_END * self.opening);
        let weights = if opens_phase {
            (self.opening, self.bundle.point) = (residual, centre);
            self.bundle.weights.clone()
        } else {
            self.bundle.project(inquiry, LEVEL * self.opening, &centre, self.geometry)
        };
        self.aggregate(inquiry, &weights);
        Ok(if self.schedule.tick() || opens_phase { Advance::Checkpoint } else { Advance::Moved })
    }

    fn certificate(&mut self, _: &Inquiry) -> Evidence {
        self.best.as_ref().map_or(&self.bundle.cuts[0], |best| &best.1).clone()
    }
}
