//! Mirror Descent with certificates.
//!
//! Over a horizon of N steps, each of length Ω / (√N·|F|), the step lengths are a certificate with
//! a residual of at most Ω·L / √N, where L bounds the field's dual norm.

use super::Settings;
use super::certified::{Advance, Algorithm};
use super::evidence::{Evidence, Inquiry, MOST_SOURCES};
use super::patience::Schedule;
use crate::certificate::{Domain, Geometry, Weights};
use crate::error::Result;

pub(super) struct MirrorDescent {
    geometry: Geometry,
    radius: f64,
    horizon: u64,
    /// The steps taken under this horizon.
    taken: u64,
    point: Vec<f64>,
    /// The cuts under this horizon, the oldest of them mixed into one, and their step lengths.
    cuts: Vec<Evidence>,
    lengths: Vec<f64>,
    schedule: Schedule,
}

impl MirrorDescent {
    pub(super) fn new(domain: &Domain, settings: &Settings) -> Self {
        Self {
            geometry: settings.geometry,
            radius: settings.geometry.radius(domain),
            horizon: settings.horizon,
            taken: 0,
            point: domain.centre(),
            cuts: Vec::new(),
            lengths: Vec::new(),
            schedule: Schedule::default(),
        }
    }
}

impl Algorithm for MirrorDescent {
    fn step(&mut self, inquiry: &mut Inquiry) -> Result<Advance> {
        let domain = inquiry.domain;
        if self.taken == self.horizon {
            (self.horizon, self.taken) = (self.horizon.saturating_mul(2), 0);
            (self.point, self.cuts, self.lengths) = (domain.centre(), Vec::new(), Vec::new());
        }
        let evidence = inquiry.query(&self.point)?;
        let strength = self.geometry.dual_norm(domain, &evidence.cut.slope);
        let length = self.radius / ((self.horizon as f64).sqrt() * strength);
        if !length.is_normal() {
            // The field vanishes here, or the domain is this one point.
            (self.cuts, self.lengths) = (vec![evidence], vec![1.0]);
            return Ok(Advance::Exhausted);
        }
        self.geometry.descend(domain, &mut self.point, length, &evidence.cut.slope);
        self.cuts.push(evidence);
        self.lengths.push(length);
        if self.cuts.len() > MOST_SOURCES {
            self.cuts = vec![self.certificate(inquiry)];
            self.lengths = vec![self.lengths.iter().sum()];
        }
        self.taken += 1;
        let is_due = self.schedule.tick() || self.taken == self.horizon;
        Ok(if is_due { Advance::Checkpoint } else { Advance::Moved })
    }

    fn certificate(&mut self, inquiry: &Inquiry) -> Evidence {
        let weights = Weights::normalized(self.lengths.iter().copied().enumerate());
        inquiry.mix(&self.cuts, &weights.unwrap_or_else(|| Weights::only(0)))
    }
}
