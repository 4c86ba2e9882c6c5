//! Shares the work between the outer iteration and the finish.
//!
//! Whichever is running goes on while it keeps halving the gap. When it has spent its patience
//! without doing so, the other takes over.

use super::Guess;
use super::finish::Finish;
use super::ledger::Ledger;
use super::outer::Outer;
use super::threads::Threads;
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
    guess: Guess<'a>,
    threads: Threads,
    turn: Turn,
    outer: Option<Outer<'a>>,
    finish: Option<Finish<'a>>,
    /// The gap when it last halved, and the work done by then.
    milestone: (f64, f64),
    /// The steps and the work since then or since the turn began, whichever is later.
    fruitless: (usize, f64),
    patience: f64,
    /// The work done when the turn began.
    turn_start: f64,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(model: &'a Model, guess: Guess<'a>, threads: Threads, ledger: &mut Ledger) -> Self {
        let finish = Some(Finish::new(model, ledger));
        let (milestone, fruitless) = ((f64::INFINITY, 0.0), (0, 0.0));
        Self { model, guess, threads, turn: Turn::Opening, outer: None, finish, milestone, fruitless, patience: 1e6, turn_start: 0.0 }
    }

    /// Takes one step of either kind. Returns false when the run has stalled.
    pub(super) fn step(&mut self, ledger: &mut Ledger, stop: &Stop) -> bool {
        let before = ledger.effort.work;
        if self.turn == Turn::Outer {
            let start = || Outer::new(self.model, (self.guess)(stop).filter(|_| super::knob("GUESS", 1.0) > 0.0), self.threads, ledger, stop);
            self.outer.get_or_insert_with(start).step(ledger, stop);
        } else {
            self.finish.take_if(|finish| !finish.round(ledger, stop));
        }
        let (gap, work) = (ledger.gap(), ledger.effort.work);
        if std::env::var_os("DBG").is_some() { eprintln!("{:?} gap {gap:.2e} own {:.2e} work {work:.2e} calls {} k {:?}", self.turn, self.outer.as_ref().map_or(0.0, |o| o.gap), ledger.effort.oracle_calls, ledger.best.iter().map(|b| b.parts.len()).collect::<Vec<_>>()); }
        self.fruitless = (self.fruitless.0 + 1, self.fruitless.1 + work - before);
        if gap < self.milestone.0 / super::knob("HALF", 2.0) {
            (self.milestone, self.fruitless) = ((gap, work), (0, 0.0));
        }
        if self.is_turn_over(work) {
            self.change_turn(ledger, stop);
        }
        work - self.milestone.1 < STALL_WORK + STALL_RATIO * self.milestone.1
    }

    fn is_turn_over(&self, total: f64) -> bool {
        let (steps, work) = self.fruitless;
        match self.turn {
            Turn::Opening => self.finish.is_none() || steps >= super::knob("OR", OPENING_ROUNDS as f64) as usize,
            Turn::Finish => self.finish.is_none() || (work > self.patience && steps >= 8),
            Turn::Outer => {
                let vertices = self.outer.iter().flat_map(Outer::blends).map(|(_, blend)| blend.parts.len()).sum();
                let set_up = Finish::set_up_work(self.model, vertices);
                steps >= super::knob("OS", 10.0) as usize && total - self.turn_start > self.patience.max(super::knob("SU", 2.0) * set_up)
            }
        }
    }

    fn change_turn(&mut self, ledger: &mut Ledger, stop: &Stop) {
        if self.turn == Turn::Outer {
            self.patience = super::knob("PG", PATIENCE_GROWTH) * (ledger.effort.work - self.turn_start);
            let mut finish = Finish::new(self.model, ledger);
            for (player, blend) in self.outer.iter().flat_map(Outer::blends) {
                for vertex in blend.vertices().take_while(|_| !stop.is_due()) {
                    finish.admit(player, vertex, ledger);
                }
            }
            (self.turn, self.finish) = (Turn::Finish, Some(finish));
        } else {
            if let Some(outer) = self.outer.as_mut().filter(|outer| ledger.gap() < 0.1 * outer.gap) {
                outer.restart_at_best(ledger, stop);
            }
            self.patience *= super::knob("PO", 1.5);
            (self.turn, self.finish) = (Turn::Outer, None);
        }
        (self.fruitless, self.turn_start) = ((0, 0.0), ledger.effort.work);
    }
}
