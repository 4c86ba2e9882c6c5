//! What each amount earns on a field against a distribution of the opponent's amounts.

use std::collections::{BTreeMap, BTreeSet};

use super::lottery::{self, Lottery};
use crate::problem::Payoff;
use crate::verify::number::{Dyadic, inner};
use crate::verify::profile::largest;

/// A weight, of either sign, on each of the opponent's amounts.
pub(super) type Threat = BTreeMap<usize, Dyadic>;

/// A player's place in a pair.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    First,
    Second,
}

impl Role {
    /// What the player gains when the first of the pair is paid 1.
    fn sign(self) -> f64 {
        self.pick(1.0, -1.0)
    }

    pub(super) fn pick<T>(self, first: T, second: T) -> T {
        match self {
            Self::First => first,
            Self::Second => second,
        }
    }

    /// The entry of a table whose rows are the first player's.
    pub(super) fn entry(self, table: &[Vec<f64>], own: usize, other: usize) -> f64 {
        table[self.pick(own, other)][self.pick(other, own)]
    }
}

/// The most units that the payoff's data cover.
pub(super) fn covered(payoff: &Payoff, role: Role) -> usize {
    match payoff {
        Payoff::Majority { .. } | Payoff::Lottery { .. } => usize::MAX,
        Payoff::Matrix(table) => role.pick(table.len(), table[0].len()) - 1,
        Payoff::Factors(first, second) => role.pick(first, second).len() - 1,
    }
}

/// A bound on the summed magnitudes of any one payoff's terms.
pub(super) fn magnitude(payoff: &Payoff) -> Dyadic {
    match payoff {
        Payoff::Majority { tie, .. } => largest([&1.0, tie]),
        Payoff::Lottery { .. } => Dyadic::one(),
        Payoff::Matrix(table) => largest(table.iter().flatten()),
        Payoff::Factors(first, second) => {
            let reach = |factor: &[Vec<f64>], k| largest(factor.iter().map(|row| &row[k]));
            (0..first[0].len()).map(|k| &reach(first, k) * &reach(second, k)).sum()
        }
    }
}

/// A bound on the error of the payoffs that [`add_earnings`] uses.
pub(super) fn error(payoff: &Payoff) -> Dyadic {
    match payoff {
        Payoff::Lottery { .. } => lottery::error(),
        _ => Dyadic::default(),
    }
}

/// For each threat, adds what each own amount earns against it to the matching row.
pub(super) fn add_earnings(
    payoff: &Payoff,
    role: Role,
    threats: &[Threat],
    rows: &mut [Vec<Dyadic>],
) {
    let sign = role.sign();
    let contests = threats.iter().zip(rows.iter_mut());
    match payoff {
        Payoff::Majority { head_start, tie } => {
            contests
                .for_each(|(threat, row)| add_majority(sign * head_start, sign * tie, threat, row));
        }
        Payoff::Factors(first, second) => {
            let (own, other) = role.pick((first, second), (second, first));
            contests.for_each(|(threat, row)| add_factored(sign, own, other, threat, row));
        }
        Payoff::Matrix(table) => {
            add_tabled(|own, other| (sign * role.entry(table, own, other)).into(), threats, rows);
        }
        // The lottery treats both players alike.
        Payoff::Lottery { exponent } => {
            let amounts = threats.iter().flat_map(Threat::keys).copied();
            let lottery = Lottery::new(*exponent, amounts.fold(rows[0].len() - 1, usize::max));
            add_tabled(|own, other| lottery.payoff(own, other), threats, rows);
        }
    }
}

/// Sweeps the amounts upward, moving the opponent's from those lost to to those beaten.
fn add_majority(head_start: f64, tie: f64, threat: &Threat, row: &mut [Dyadic]) {
    let mut balance = -threat.values().sum::<Dyadic>();
    let mut unbeaten = threat.iter().peekable();
    for (own, earned) in row.iter_mut().enumerate() {
        let lead = |other: usize| own as f64 - other as f64;
        while let Some((_, weight)) = unbeaten.next_if(|(other, _)| lead(**other) > head_start) {
            balance += &(weight * 2.0);
        }
        *earned += &balance;
        if let Some((_, weight)) = unbeaten.peek().filter(|(other, _)| lead(**other) == head_start)
        {
            *earned += &(*weight * tie + weight);
        }
    }
}

fn add_factored(
    sign: f64,
    own: &[Vec<f64>],
    other: &[Vec<f64>],
    threat: &Threat,
    row: &mut [Dyadic],
) {
    let moment = |k: usize| threat.iter().map(|(&d, weight)| weight * (sign * other[d][k])).sum();
    let moments: Vec<Dyadic> = (0..own[0].len()).map(moment).collect();
    row.iter_mut().zip(own).for_each(|(earned, factor)| *earned += &inner(&moments, factor));
}

/// Computes the payoffs against each of the opponent's amounts once, for all of the threats.
fn add_tabled(
    payoff: impl Fn(usize, usize) -> Dyadic,
    threats: &[Threat],
    rows: &mut [Vec<Dyadic>],
) {
    let amounts: BTreeSet<usize> = threats.iter().flat_map(Threat::keys).copied().collect();
    for other in amounts {
        let column: Vec<Dyadic> = (0..rows[0].len()).map(|own| payoff(own, other)).collect();
        for (threat, row) in threats.iter().zip(rows.iter_mut()) {
            let Some(weight) = threat.get(&other) else { continue };
            row.iter_mut().zip(&column).for_each(|(earned, entry)| *earned += &(entry * weight));
        }
    }
}
