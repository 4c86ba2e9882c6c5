//! The outer iteration: primal-dual hybrid gradient with reflected Halpern steps and restarts.
//!
//! Two halves take turns to make a proximal step against each other. In a two-player game they are
//! the players. Otherwise each half is a whole profile, and they play the symmetric game
//! min_x max_y q(x) − q(y) + ⟨x, Ky⟩, where K is the skew part of F and q has the rest as its
//! gradient. Either half of that game's saddle point solves the variational inequality.

use std::ops::Range;

use super::effort::Effort;
use super::ledger::{self, Ledger};
use super::metric::Metric;
use super::projector::Projector;
use super::vertex::Blend;
use super::wolfe::Task;
use crate::method::Stop;
use crate::model::{Model, Side};

const STEP: f64 = 0.999;
/// Restart when the gap is this fraction of the last restart's, or the phase this fraction of all steps.
const RESTART: f64 = 0.3;
/// A projection stops when the oracle improves on it by less than this fraction of the gap.
const ACCURACY: f64 = 0.1;
const MOST_CALLS: usize = 100;

type Point = Vec<Vec<f64>>;

struct Half<'a> {
    players: Range<usize>,
    projectors: Vec<Projector<'a>>,
    /// The latest projections.
    blends: Vec<Blend>,
    /// Where the next step starts; not always inside the sets.
    point: Point,
    /// The point of the last restart.
    anchor: Point,
}

pub(super) struct Outer<'a> {
    model: &'a Model,
    halves: [Half<'a>; 2],
    steps: usize,
    steps_since_restart: usize,
    pub(super) gap: f64,
    gap_at_restart: f64,
}

impl<'a> Outer<'a> {
    pub(super) fn new(model: &'a Model, ledger: &mut Ledger, stop: &Stop) -> Self {
        let round: Vec<bool> = model.players.iter().map(|p| p.oracle.project(&p.offset).is_some()).collect();
        let metrics = Metric::of_players(model, &round, stop);
        let everyone = 0..model.players.len();
        let ranges = if model.is_duel() { [0..1, 1..2] } else { [everyone.clone(), everyone] };
        let halves = ranges.map(|players| {
            let projector = |i: usize| {
                Projector::new(&*model.players[i].oracle, &metrics[i], round[i], &ledger.best[i])
            };
            let projectors = players.clone().map(projector).collect();
            Half { players, projectors, blends: Vec::new(), point: Vec::new(), anchor: Vec::new() }
        });
        let mut outer = Self { model, halves, steps: 0, steps_since_restart: 0, gap: 0.0, gap_at_restart: 0.0 };
        outer.restart_at_best(ledger, stop);
        outer
    }

    pub(super) fn restart_at_best(&mut self, ledger: &mut Ledger, stop: &Stop) {
        for half in &mut self.halves {
            half.blends = ledger.best[half.players.clone()].to_vec();
            for (projector, blend) in half.projectors.iter_mut().zip(&half.blends) {
                projector.adopt(blend, stop, &mut ledger.effort);
            }
        }
        self.gap = ledger.gap();
        self.restart();
    }

    /// Each player's latest mixtures.
    pub(super) fn blends(&self) -> impl Iterator<Item = (usize, &Blend)> {
        self.halves.iter().flat_map(|half| half.players.clone().zip(&half.blends))
    }

    pub(super) fn step(&mut self, ledger: &mut Ledger, stop: &Stop) {
        let tolerance = ACCURACY * self.gap;
        let [first, second] = &mut self.halves;
        first.project(self.model, &second.point, tolerance, stop, &mut ledger.effort);
        let first_reflected = first.reflected();
        second.project(self.model, &first_reflected, tolerance, stop, &mut ledger.effort);
        let reflected = [first_reflected, second.reflected()];

        self.gap = if self.model.is_duel() {
            ledger::gap(&ledger.judge(&[&first.blends[..], &second.blends[..]].concat()))
        } else {
            ledger::gap(&ledger.judge(&first.blends)).midpoint(ledger::gap(&ledger.judge(&second.blends)))
        };
        self.steps += 1;
        self.steps_since_restart += 1;
        let phase = self.steps_since_restart as f64;
        if self.gap < RESTART * self.gap_at_restart || phase > RESTART * self.steps as f64 {
            return self.restart();
        }
        for (half, reflected) in self.halves.iter_mut().zip(reflected) {
            let pairs = reflected.iter().zip(&half.anchor);
            half.point = pairs.map(|(r, a)| mix(r, a, 1.0 / (phase + 1.0))).collect();
        }
    }

    fn restart(&mut self) {
        for half in &mut self.halves {
            half.point = half.blends.iter().map(|blend| blend.mean.clone()).collect();
            half.anchor.clone_from(&half.point);
        }
        (self.steps_since_restart, self.gap_at_restart) = (0, self.gap);
    }
}

impl Half<'_> {
    fn project(&mut self, model: &Model, other: &Point, tolerance: f64, stop: &Stop, effort: &mut Effort) {
        // In a duel the opponent is the only player that the field reads.
        let profile: Vec<&[f64]> = other.iter().cycle().take(model.players.len()).map(|p| &p[..]).collect();
        for (slot, player) in self.players.clone().enumerate() {
            let (centre, mut slope) = (&self.point[slot], model.field(player, &profile));
            if let Some(matrix) = &model.feedback {
                // The symmetric part of S acts on this half's own point.
                let lead: Vec<f64> = centre.iter().zip(&other[slot]).map(|(x, y)| x - y).collect();
                for side in [Side::Rows, Side::Columns] {
                    matrix.add_product(side, 0.5, &lead, &mut slope);
                }
            }
            slope.iter_mut().for_each(|entry| *entry *= STEP);
            effort.spend(model.field_work(player, self.blends[slot].parts.len()));
            let task = Task { slope: &slope, centre, tolerance, most_calls: MOST_CALLS };
            self.blends[slot] = self.projectors[slot].project(&task, stop, effort);
        }
    }

    /// 2z⁺ − z.
    fn reflected(&self) -> Point {
        self.blends.iter().zip(&self.point).map(|(blend, old)| mix(&blend.mean, old, -1.0)).collect()
    }
}

/// The point this `fraction` of the way from one point to another.
pub(super) fn mix(from: &[f64], to: &[f64], fraction: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(from, to)| from + fraction * (to - from)).collect()
}
