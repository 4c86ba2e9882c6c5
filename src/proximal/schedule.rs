//! Shares the work between the outer iteration and the finish.
//!
//! Whichever is running goes on while it keeps halving the gap. When it has spent its patience
//! without doing so, the other takes over, and the patience grows.

use super::finish::Finish;
use super::ledger::Ledger;
use super::outer::Outer;
use crate::method::Stop;
use crate::model::Model;

/// On smooth payoffs the finish alone needs few rounds, so it has the first turn. That turn ends
/// after this many rounds without progress.
const OPENING_ROUNDS: usize = 8;
const PATIENCE_GROWTH: f64 = 1.5;
/// A run has stalled when it has spent this much, and this multiple of all earlier work, in vain.
const STALL_WORK: f64 = 2e10;
const STALL_RATIO: f64 = 50.0;

#[derive(Clone, Copy, PartialEq, Debug)]
enum Turn {
    Opening,
    Outer,
    Finish,
}

pub(super) struct Schedule<'a> {
    model: &'a Model,
    turn: Turn,
    outer: Option<Outer<'a>>,
    finish: Option<Finish<'a>>,
    /// The gap when it last halved, and the work done by then.
    milestone: (f64, f64),
    /// The steps and the work since then or since the turn began, whichever is later.
    fruitless: (usize, f64),
    patience: f64,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(model: &'a Model, ledger: &mut Ledger) -> Self {
        let finish = Some(Finish::new(model, ledger));
        let (milestone, fruitless) = ((f64::INFINITY, 0.0), (0, 0.0));
        Self { model, turn: Turn::Opening, outer: None, finish, milestone, fruitless, patience: 1e6 }
    }

    /// Takes one step of either kind. Returns false when the run has stalled.
    pub(super) fn step(&mut self, ledger: &mut Ledger, stop: &Stop) -> bool {
        let before = ledger.effort.work;
        if self.turn == Turn::Outer {
            self.outer.get_or_insert_with(|| Outer::new(self.model, ledger, stop)).step(ledger, stop);
        } else {
            self.finish.take_if(|finish| !finish.round(self.patience, ledger, stop));
        }
        let (gap, work) = (ledger.gap(), ledger.effort.work);
        if std::env::var_os("DBG").is_some() { eprintln!("{:?} gap {gap:.2e} own {:.2e} work {work:.2e} calls {} k {:?}", self.turn, self.outer.as_ref().map_or(0.0, |o| o.gap), ledger.effort.oracle_calls, ledger.best.iter().map(|b| b.parts.len()).collect::<Vec<_>>()); }
        self.fruitless = (self.fruitless.0 + 1, self.fruitless.1 + work - before);
        if gap < self.milestone.0 / 2.0 {
            (self.milestone, self.fruitless) = ((gap, work), (0, 0.0));
        }
        if self.is_turn_over() {
            self.change_turn(ledger, stop);
        }
        work - self.milestone.1 < STALL_WORK + STALL_RATIO * self.milestone.1
    }

    fn is_turn_over(&self) -> bool {
        let (steps, work) = self.fruitless;
        match self.turn {
            Turn::Opening => self.finish.is_none() || steps >= OPENING_ROUNDS,
            Turn::Finish => self.finish.is_none() || work > self.patience,
            Turn::Outer => {
                let blends = self.outer.iter().flat_map(Outer::blends);
                let vertices = blends.map(|(_, blend)| blend.parts.len()).sum();
                steps >= 10 && work > self.patience.max(Finish::set_up_work(vertices))
            }
        }
    }

    fn change_turn(&mut self, ledger: &mut Ledger, stop: &Stop) {
        if self.turn == Turn::Outer {
            self.patience = PATIENCE_GROWTH * self.fruitless.1;
            let mut finish = Finish::new(self.model, ledger);
            let best = ledger.best.clone();
            let latest = self.outer.iter().flat_map(Outer::blends);
            for (player, blend) in best.iter().enumerate().take(0).chain(latest) {
                for vertex in blend.vertices().take_while(|_| !stop.is_due()) {
                    finish.admit(player, vertex, ledger);
                }
            }
            (self.turn, self.finish) = (Turn::Finish, Some(finish));
        } else {
            if let Some(outer) = self.outer.as_mut().filter(|outer| ledger.gap() < 0.1 * outer.gap) {
                outer.restart_at_best(ledger, stop);
            }
            (self.turn, self.finish) = (Turn::Outer, None);
        }
        self.fruitless = (0, 0.0);
    }
}
