//! Feasibility, payoffs and best replies in allocation games.

mod contest;
mod lottery;

use std::collections::BTreeMap;

use contest::{Role, Threat};

use super::number::{Dyadic, Interval};
use super::profile::{Entrant, Outlook, Prospect, common_total, largest, rounding};
use super::sets::whole_numbers;
use super::trellis::{Offer, best_purchase, spending};
use crate::error::{Result, ensure};
use crate::oracle::Atom;
use crate::problem::{Allocation, Fields, Play};

/// One player's weight on each amount and mode of a field.
type Marginal = BTreeMap<(usize, usize), Dyadic>;

pub(super) fn outlook(game: &Allocation, entrants: &[Entrant]) -> Result<Outlook> {
    let read = entrants.iter().map(|entrant| read_marginals(game, entrant));
    let (mut marginals, totals): (Vec<_>, Vec<_>) = read.collect::<Result<_>>()?;
    let (total, cofactors) = common_total(totals.into_iter());
    for (fields, cofactor) in marginals.iter_mut().zip(&cofactors) {
        for weight in fields.iter_mut().flat_map(Marginal::values_mut) {
            *weight = &*weight * cofactor;
        }
    }
    let profile = Profile { game, marginals, total };
    let prospects = entrants.iter().map(|entrant| profile.prospect(entrant)).collect();
    Ok(Outlook { total: profile.total, prospects, least_weak_gap: None })
}

/// What one player may do on each field of a group.
#[derive(Clone, Copy)]
struct Rules {
    cost: usize,
    cap: usize,
    modes: usize,
}

impl Rules {
    /// With more than two players the tables are square, so either role gives their size.
    fn new(group: &Fields, player: usize) -> Self {
        let role = if player == 0 { Role::First } else { Role::Second };
        let cap = group.caps.as_ref().map_or(usize::MAX, |caps| caps[player]);
        Self {
            cost: group.costs.as_ref().map_or(1, |costs| costs[player]),
            cap: cap.min(contest::covered(&group.payoff, role)),
            modes: group
                .stakes
                .as_ref()
                .map_or(1, |stakes| role.pick(stakes.len(), stakes[0].len())),
        }
    }
}

/// A player's marginals, and the sum of the probabilities.
fn read_marginals(game: &Allocation, entrant: &Entrant) -> Result<(Vec<Marginal>, Dyadic)> {
    let of_group = |group: &Fields| vec![Rules::new(group, entrant.index); group.weights.len()];
    let rules: Vec<Rules> = game.fields.iter().flat_map(of_group).collect();
    let (names, count) = (game.field_names(), rules.len());
    let player = &game.players[entrant.index];
    let (mut marginals, first_modes) = (vec![Marginal::new(); count], vec![0; count]);
    let total = entrant.read(|probability, play| {
        let amounts = whole_numbers(&play.strategy, Some(count))?;
        let modes = play.modes.as_ref().unwrap_or(&first_modes);
        ensure!(modes.len() == count, "there are {} modes for {count} fields", modes.len());
        for (field, (&amount, &mode)) in amounts.iter().zip(modes).enumerate() {
            let (Rules { cap, modes, .. }, name) = (rules[field], &names[field]);
            ensure!(amount <= cap, "the strategy puts {amount} on {name:?}, over the cap of {cap}");
            ensure!(mode < modes, "{name:?} has no mode {mode}: the last is {}", modes - 1);
            *marginals[field].entry((amount, mode)).or_default() += probability;
        }
        let (spent, budget) =
            (spending(rules.iter().map(|r| r.cost), amounts), player.budget as u128);
        ensure!(spent <= budget, "the strategy spends {spent}, over the budget of {budget}");
        let spends_enough = !player.spend_all || spent == budget;
        ensure!(spends_enough, "the strategy spends {spent}, but must spend all of {budget}");
        Ok(())
    })?;
    Ok((marginals, total))
}

/// Every player's marginals, each of which sums to `total`.
struct Profile<'a> {
    game: &'a Allocation,
    marginals: Vec<Vec<Marginal>>,
    total: Dyadic,
}

impl Profile<'_> {
    fn prospect(&self, entrant: &Entrant) -> Prospect {
        let player = entrant.index;
        let (mut payoff, mut offers, mut best_modes) = (Dyadic::default(), Vec::new(), Vec::new());
        for group in &self.game.fields {
            let Rules { cost, modes, .. } = Rules::new(group, player);
            for rows in self.earnings(player, group, offers.len()).chunks(modes) {
                for (&(amount, mode), weight) in &self.marginals[player][offers.len()] {
                    payoff += &(weight * &rows[mode][amount]);
                }
                let (scores, picks) = (0..rows[0].len()).map(|a| best_mode(rows, a)).unzip();
                offers.push(Offer { cost, scores });
                best_modes.push(picks);
            }
        }

        let contender = &self.game.players[player];
        let (best, amounts) = best_purchase(offers, contender.budget, contender.spend_all);
        let has_stakes = self.game.fields.iter().any(|group| group.stakes.is_some());
        let modes = best_modes.iter().zip(&amounts).map(|(picks, &a): (&Vec<usize>, _)| picks[a]);
        let modes = has_stakes.then(|| modes.collect());

        let error = self.summed(|group| contest::error(&group.payoff));
        let magnitude = self.summed(|group| contest::magnitude(&group.payoff));
        let terms = entrant.mixture.len() + self.marginals[player].len();
        Prospect {
            payoff: Interval::around(payoff, &error),
            best: Interval::around(&best * &self.total, &error),
            reply: Play { modes, ..Play::new(1.0, Atom::Indices(amounts)) },
            linear: Interval::default(),
            rounding: rounding(terms, &magnitude),
        }
    }

    /// For each field of the group and each mode in turn, what each affordable amount earns.
    fn earnings(&self, player: usize, group: &Fields, first_field: usize) -> Vec<Vec<Dyadic>> {
        let Rules { cost, cap, modes } = Rules::new(group, player);
        let most = cap.min(self.game.players[player].budget / cost);
        let mut rows = vec![vec![Dyadic::default(); most + 1]; group.weights.len() * modes];
        let (earlier, later) = (&self.marginals[..player], &self.marginals[player + 1..]);
        for (role, opponents) in [(Role::First, later), (Role::Second, earlier)] {
            if opponents.is_empty() || rows.is_empty() {
                continue;
            }
            let mut threats = vec![Threat::new(); rows.len()];
            for (row, threat) in threats.iter_mut().enumerate() {
                let (field, mode) = (row / modes, row % modes);
                let entries = opponents.iter().flat_map(|fields| &fields[first_field + field]);
                for (&(amount, other_mode), weight) in entries {
                    let stake =
                        group.stakes.as_ref().map_or(1.0, |s| role.entry(s, mode, other_mode));
                    *threat.entry(amount).or_default() +=
                        &(&(weight * stake) * group.weights[field]);
                }
            }
            contest::add_earnings(&group.payoff, role, &threats, &mut rows);
        }
        rows
    }

    /// The most that a size per unit of weight and stake adds up to in one player's [`Prospect`].
    fn summed(&self, size: impl Fn(&Fields) -> Dyadic) -> Dyadic {
        let of_group = |group: &Fields| {
            let weight: Dyadic = group.weights.iter().map(|w| Dyadic::from(w.abs())).sum();
            let stake =
                group.stakes.as_ref().map_or(Dyadic::one(), |s| largest(s.iter().flatten()));
            &(&weight * &stake) * &size(group)
        };
        let sum: Dyadic = self.game.fields.iter().map(of_group).sum();
        &(&sum * &Dyadic::from(self.marginals.len() - 1)) * &(&self.total * &self.total)
    }
}

/// The best score of an amount over the modes' rows, and the first mode that gives it.
fn best_mode(rows: &[Vec<Dyadic>], amount: usize) -> (Dyadic, usize) {
    let mode = (0..rows.len()).rev().max_by_key(|&mode| &rows[mode][amount]).unwrap_or(0);
    (rows[mode][amount].clone(), mode)
}
