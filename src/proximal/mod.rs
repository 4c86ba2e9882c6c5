//! The default method. `docs/default-method.md` describes it.

mod effort;
mod finish;
mod ledger;
mod metric;
mod outer;
mod projector;
mod schedule;
mod tableau;
mod threads;
mod vertex;
mod wolfe;

use crate::error::Result;
use crate::method::{Iteration, Outcome, Run, Settings, Standing, Step, Stop};
use crate::model::Model;
use crate::oracle::Mixture;
use ledger::Ledger;
use schedule::Schedule;
use threads::Threads;
use vertex::Blend;

/// A way to estimate every player's expected features at a solution, called only if needed.
pub(crate) type Guess<'a> = &'a dyn Fn(&Stop) -> Option<Vec<Vec<f64>>>;

pub(crate) fn solve(model: &Model, guess: Guess, run: &mut Run) -> Result<(Vec<Mixture>, Outcome)> {
    let mut ledger = Ledger::new(model);
    let schedule = Schedule::new(model, guess, Threads::new(run.settings.threads), &mut ledger);
    let mut method = Proximal { model, settings: run.settings, ledger, schedule, certified: None };
    let outcome = run.drive(&mut method, model.scale)?;
    Ok((method.mixtures(), outcome))
}

struct Proximal<'a> {
    model: &'a Model,
    settings: &'a Settings,
    ledger: Ledger<'a>,
    schedule: Schedule<'a>,
    certified: Option<Certified>,
}

/// The last true bounds, and the ledger's state when they were computed.
#[derive(Clone, Copy)]
struct Certified {
    standing: Standing,
    ledger_gap: f64,
    /// The work after which newer bounds are worth their cost.
    renew_at: f64,
}

impl Proximal<'_> {
    fn mixtures(&self) -> Vec<Mixture> {
        self.ledger.best.iter().map(Blend::to_mixture).collect()
    }

    fn certify(&mut self) -> Standing {
        const WORK_BETWEEN_BOUNDS: f64 = 20.0;
        let assessment = self.model.assess(&self.mixtures());
        let effort = &mut self.ledger.effort;
        let before = effort.work;
        for (index, (player, blend)) in self.model.players.iter().zip(&self.ledger.best).enumerate()
        {
            effort.call_oracle(&*player.oracle);
            effort.spend(5.0 * self.model.field_work(index, blend.parts.len()));
        }
        let renew_at = effort.work + WORK_BETWEEN_BOUNDS * (effort.work - before);
        let bounds = assessment.bracket.map(|[lower, _, upper]| (lower, upper));
        let standing =
            Standing { gap: assessment.gap, rounding: assessment.rounding, bounds, residual: None };
        self.certified = Some(Certified { standing, ledger_gap: self.ledger.gap(), renew_at });
        standing
    }
}

impl Iteration for Proximal<'_> {
    fn step(&mut self, stop: &Stop) -> Result<Step> {
        let at_rounding =
            |last: Certified| last.ledger_gap * self.model.unit <= last.standing.rounding / 4.0;
        if self.certified.is_some_and(at_rounding) || !self.schedule.step(&mut self.ledger, stop) {
            return Ok(Step::Stalled);
        }
        let Some(last) = self.certified else { return Ok(Step::Measured(self.certify())) };
        let target = self.settings.allowed_gap(self.model.scale, last.standing.rounding);
        let gap = self.ledger.gap();
        let is_due = gap * self.model.unit <= target || self.ledger.effort.work >= last.renew_at;
        Ok(Step::Measured(if gap < last.ledger_gap && is_due {
            self.certify()
        } else {
            last.standing
        }))
    }

    fn conclude(&mut self, _stop: &Stop) -> Result<Standing> {
        Ok(self.certify())
    }

    fn oracle_calls(&self) -> u64 {
        self.ledger.effort.oracle_calls
    }
}
