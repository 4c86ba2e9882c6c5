//! The default method. `docs/default-method.md` describes it.

mod effort;
mod finish;
mod ledger;
mod metric;
mod outer;
mod projector;
mod schedule;
mod search;
mod tableau;
mod threads;
mod vertex;
mod wolfe;

pub(crate) use search::Sketch;

use crate::error::Result;
use crate::method::{Iteration, Outcome, Run, Settings, Standing, Step, Stop};
use crate::model::Model;
use crate::oracle::Mixture;
use effort::Effort;
use search::Search;
use threads::Threads;

/// Short of the target, true bounds wait until the search has done this multiple of their work.
const WORK_BETWEEN_BOUNDS: f64 = 16.0;
/// A sketch lacks choices that matter if its own gap is this fraction of the true one.
const SKETCH_OUTGROWN: f64 = 0.01;

pub(crate) fn solve(
    model: &Model,
    sketch: Option<&Sketch>,
    run: &mut Run,
) -> Result<(Vec<Mixture>, Outcome)> {
    let threads = Threads::new(run.settings.threads);
    let search = Search::new(model, sketch, threads);
    let mut method = Proximal {
        model,
        settings: run.settings,
        threads,
        search,
        answer: Vec::new(),
        standing: Standing { gap: f64::INFINITY, ..Standing::default() },
        gap_at_bounds: f64::INFINITY,
        next_bounds_at: 0.0,
        bounding: Effort::default(),
    };
    let outcome = run.drive(&mut method, model.scale)?;
    Ok((method.answer, outcome))
}

struct Proximal<'a> {
    model: &'a Model,
    settings: &'a Settings,
    threads: Threads,
    search: Search<'a>,
    /// The best mixtures for which true bounds were computed, and those bounds.
    answer: Vec<Mixture>,
    standing: Standing,
    /// The search's own gap when they were last computed, in payoff units.
    gap_at_bounds: f64,
    /// The search's work after which they are due again.
    next_bounds_at: f64,
    /// What computing them has taken.
    bounding: Effort,
}

impl Proximal<'_> {
    fn search_gap(&self) -> f64 {
        self.search.ledger.gap() * self.model.unit
    }

    /// Computes true bounds for the search's best profile, and keeps it if they are the best yet.
    fn update_answer(&mut self) {
        let mixtures = self.search.mixtures();
        let assessment = self.model.assess(&mixtures);
        let mut effort = Effort::default();
        for (index, (player, mixture)) in self.model.players.iter().zip(&mixtures).enumerate() {
            effort.call_oracle(&*player.oracle);
            effort.spend(5.0 * self.model.field_work(index, mixture.entries().len()));
        }
        self.bounding += effort;
        self.next_bounds_at = self.search.ledger.effort.work + WORK_BETWEEN_BOUNDS * effort.work;
        self.gap_at_bounds = self.search_gap();
        if self.answer.is_empty() || assessment.gap < self.standing.gap {
            let bounds = assessment.bracket.map(|[lower, _, upper]| (lower, upper));
            self.standing = Standing {
                gap: assessment.gap,
                rounding: assessment.rounding,
                bounds,
                residual: None,
            };
            self.answer = mixtures;
        }
    }
}

impl Iteration for Proximal<'_> {
    fn step(&mut self, stop: &Stop) -> Result<Step> {
        let is_outgrown =
            self.search.is_on_sketch() && self.gap_at_bounds < SKETCH_OUTGROWN * self.standing.gap;
        let is_at_rounding = self.gap_at_bounds <= self.standing.rounding / 4.0;
        if is_outgrown || is_at_rounding || !self.search.step(stop) {
            if !self.search.is_on_sketch() {
                return Ok(Step::Stalled);
            }
            self.update_answer();
            self.search =
                Search::resume(self.model, &self.answer, self.search.ledger.effort, self.threads);
            self.update_answer();
        }
        let gap = self.search_gap();
        let target = self.settings.allowed_gap(self.model.scale, self.standing.rounding);
        let is_due = gap <= target.max(self.standing.rounding)
            || self.search.ledger.effort.work >= self.next_bounds_at;
        if is_due && (gap < self.gap_at_bounds || self.answer.is_empty()) {
            self.update_answer();
        }
        Ok(Step::Measured(self.standing))
    }

    fn conclude(&mut self, _stop: &Stop) -> Result<Standing> {
        self.update_answer();
        Ok(self.standing)
    }

    fn oracle_calls(&self) -> u64 {
        self.search.ledger.effort.oracle_calls + self.bounding.oracle_calls
    }
}
