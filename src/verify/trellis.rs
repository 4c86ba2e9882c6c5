//! Best trajectories through stages, which serves knapsacks and dynamic programs alike.

use std::collections::BTreeMap;
use std::mem::swap;

use super::number::{Dyadic, align};

/// The last move of the best trajectory to a state.
#[derive(Clone, Copy)]
struct Arrival {
    from: usize,
    choice: usize,
}

/// Only the states that can be reached are stored, so their numbers may be of any size.
pub(super) struct Trellis {
    /// The best total of each state after the stages so far.
    totals: Vec<(usize, Dyadic)>,
    /// For each stage, the arrivals in order of state.
    trail: Vec<Vec<(usize, Arrival)>>,
}

impl Trellis {
    pub(super) fn new(starts: &[usize]) -> Self {
        let totals = starts.iter().map(|&state| (state, Dyadic::default())).collect();
        Self { totals, trail: Vec::new() }
    }

    /// Adds a stage. `moves` lists the choice, next state and score of each move from a state.
    pub(super) fn advance<'a, Moves>(&mut self, moves: impl Fn(usize) -> Moves)
    where
        Moves: Iterator<Item = (usize, usize, &'a Dyadic)>,
    {
        let mut next = BTreeMap::new();
        let mut candidate = Dyadic::default();
        for (from, total) in &self.totals {
            for (choice, to, score) in moves(*from) {
                candidate.set_sum(total, score);
                let arrival = Arrival { from: *from, choice };
                let (best, way) = next.entry(to).or_insert_with(|| (candidate.clone(), arrival));
                if candidate > *best {
                    swap(best, &mut candidate);
                    *way = arrival;
                }
            }
        }
        self.trail.push(next.iter().map(|(&state, (_, arrival))| (state, *arrival)).collect());
        self.totals = next.into_iter().map(|(state, (total, _))| (state, total)).collect();
    }

    /// The best total among the accepted final states, and the choices that reach it.
    pub(super) fn best(self, accepts: impl Fn(usize) -> bool) -> (Dyadic, Vec<usize>) {
        let ends = self.totals.into_iter().filter(|(state, _)| accepts(*state));
        let best = ends.max_by(|a, b| a.1.cmp(&b.1));
        let (mut state, total) = best.expect("a valid problem has a strategy");
        let mut choices = vec![0; self.trail.len()];
        for (choice, arrivals) in choices.iter_mut().zip(&self.trail).rev() {
            let (_, arrival) = arrivals[arrivals.partition_point(|entry| entry.0 < state)];
            (state, *choice) = (arrival.from, arrival.choice);
        }
        (total, choices)
    }
}

/// A stage of a knapsack: the cost of a unit, and the score of each amount from 0 up.
pub(super) struct Offer {
    pub(super) cost: usize,
    pub(super) scores: Vec<Dyadic>,
}

/// The best total of one amount per stage within the budget, and those amounts.
pub(super) fn best_purchase(
    mut offers: Vec<Offer>,
    budget: usize,
    spend_all: bool,
) -> (Dyadic, Vec<usize>) {
    align(offers.iter_mut().flat_map(|offer| &mut offer.scores));
    let mut trellis = Trellis::new(&[0]);
    for Offer { cost, scores } in offers {
        let mut options: Vec<(usize, Dyadic)> = scores.into_iter().enumerate().collect();
        if !spend_all {
            keep_improvements(&mut options);
            keep_improvements(&mut trellis.totals);
        }
        trellis.advance(|spent| {
            let most = (budget - spent) / cost;
            let affordable = options.iter().take_while(move |(amount, _)| *amount <= most);
            affordable.map(move |(amount, score)| (*amount, spent + amount * cost, score))
        });
    }
    trellis.best(|spent| !spend_all || spent == budget)
}

/// Drops whatever scores no more than something cheaper, which is listed earlier.
fn keep_improvements(options: &mut Vec<(usize, Dyadic)>) {
    options.dedup_by(|dearer, cheaper| dearer.1 <= cheaper.1);
}

/// The cost of the amounts, which saturates above any budget.
pub(super) fn spending(costs: impl Iterator<Item = usize>, amounts: &[usize]) -> u128 {
    let parts = costs.zip(amounts).map(|(cost, &amount)| cost as u128 * amount as u128);
    parts.fold(0, u128::saturating_add)
}
