//! Holds each claim against the problem and the recomputed numbers.

use super::number::{Dyadic, Interval, Toward};
use super::profile::{Entrant, Outlook};
use super::{Claim, Verification};
use crate::error::Error;
use crate::problem::{GapKind, Problem};

/// The names and labels that contradict the problem, as when the players are in another order.
pub(super) fn misnamings(problem: &Problem, claim: &Claim, entrants: &[Entrant]) -> Vec<Error> {
    let mut faults = Vec::new();
    let mut compare = |place: String, given: &str, expected: &str| {
        if given != expected {
            let cause = format!("{given:?} is {expected:?} in the problem");
            faults.push(Error::invalid(cause).at(place));
        }
    };
    for (entrant, player) in entrants.iter().zip(&claim.players) {
        if !player.name.is_empty() && !matches!(problem, Problem::AffineVi(_)) {
            compare(format!("players[{}].name", entrant.index), &player.name, entrant.name);
        }
    }
    match problem {
        Problem::Allocation(game) if !claim.fields.is_empty() => {
            let (names, count) = (game.field_names(), claim.fields.len());
            for (field, (given, expected)) in claim.fields.iter().zip(&names).enumerate() {
                compare(format!("fields[{field}]"), given, expected);
            }
            if count != names.len() {
                let cause = format!("there are {count} names for {} fields", names.len());
                faults.push(Error::invalid(cause).at("fields"));
            }
        }
        Problem::Matrix(game) => {
            for (entrant, labels) in entrants.iter().zip([&game.row_labels, &game.column_labels]) {
                for (entry, play) in entrant.mixture.iter().enumerate() {
                    if let (Some(given), Some(labels)) = (&play.label, labels)
                        && let [index] = play.strategy.indices()
                        && let Some(expected) = labels.get(*index)
                    {
                        compare(entrant.place(Some(entry)), given, expected);
                    }
                }
            }
        }
        _ => {}
    }
    faults
}

impl Verification {
    /// Records the recomputed numbers, and a confirmation or a failure for each claimed one.
    pub(super) fn audit(&mut self, claim: &Claim, outlook: &Outlook) {
        let rounding = outlook.rounding();
        self.audit_bracket(claim, outlook.bracket(), &rounding);
        self.audit_gaps(claim, outlook, &rounding);
        for (index, player) in claim.players.iter().enumerate() {
            let key = |name| format!("players[{index}].{name}");
            self.audit_estimate(&key("payoff"), player.payoff, &outlook.payoff(index), &rounding);
            self.audit_bound(&key("regret"), player.regret, &outlook.regret(index), Toward::Up);
        }
    }

    fn audit_bracket(&mut self, claim: &Claim, bracket: Option<[Interval; 3]>, rounding: &Dyadic) {
        let Some([lower, value, upper]) = bracket else {
            let claims = [("lower", claim.lower), ("value", claim.value), ("upper", claim.upper)];
            for (key, _) in claims.iter().filter(|(_, claimed)| claimed.is_some()) {
                self.failures.push(format!("{key}: only a game of two players has one"));
            }
            return;
        };
        self.lower = Some(lower.bound(Toward::Down));
        self.value = Some(value.nearest());
        self.upper = Some(upper.bound(Toward::Up));
        self.audit_bound("lower", claim.lower, &lower, Toward::Down);
        self.audit_estimate("value", claim.value, &value, rounding);
        self.audit_bound("upper", claim.upper, &upper, Toward::Up);
    }

    fn audit_gaps(&mut self, claim: &Claim, outlook: &Outlook, rounding: &Dyadic) {
        let gap = outlook.gap();
        let strong = gap.bound(Toward::Up);
        self.gap = Some(strong);
        let is_residual = claim.gap_kind == Some(GapKind::Residual);
        let claims = [("gap", claim.gap, is_residual), ("residual", claim.residual, true)];
        for (key, claimed, is_weak) in claims {
            match (claimed, &outlook.least_weak_gap) {
                (Some(bound), Some(least)) if is_weak && (0.0..strong).contains(&bound) => {
                    self.audit_weak_gap(key, bound, least, rounding);
                }
                _ => self.audit_bound(key, claimed, &gap, Toward::Up),
            }
        }
    }

    /// A bound on the weak gap that is below the strong gap can be refuted, but not proved.
    fn audit_weak_gap(&mut self, key: &str, claimed: f64, least: &Dyadic, rounding: &Dyadic) {
        let shown = least.to_float(Toward::Down);
        if Dyadic::from(claimed) + rounding < *least {
            self.failures.push(format!(
                "{key}: the claimed {claimed:?} is below the weak gap, which is at least {shown:?}"
            ));
        } else {
            self.notes.push(format!(
                "{key}: the claimed {claimed:?} is a certificate's residual, and is not proved: \
                 the weak gap lies between {shown:?} and the recomputed gap, the strong one"
            ));
        }
    }

    /// A bound, which should lie on the given side of the truth, may miss by its own last digit.
    fn audit_bound(&mut self, key: &str, claimed: Option<f64>, truth: &Interval, side: Toward) {
        let (wrong_side, direction) = match side {
            Toward::Down => (Toward::Up, "above"),
            Toward::Up => (Toward::Down, "below"),
        };
        self.record(key, claimed, truth.bound(side), direction, |number| {
            let last_digit = &number.abs() * f64::EPSILON;
            Some(truth.overshoot(number, wrong_side)).filter(|miss| *miss > last_digit)
        });
    }

    /// A payoff is no bound, and may be off either way by the rounding of its sum.
    fn audit_estimate(
        &mut self,
        key: &str,
        claimed: Option<f64>,
        truth: &Interval,
        rounding: &Dyadic,
    ) {
        self.record(key, claimed, truth.nearest(), "away from", |number| {
            let misses =
                [Toward::Down, Toward::Up].map(|side| truth.overshoot(number.clone(), side));
            misses.into_iter().find(|miss| miss > rounding)
        });
    }

    fn record(
        &mut self,
        key: &str,
        claimed: Option<f64>,
        recomputed: f64,
        direction: &str,
        miss: impl Fn(Dyadic) -> Option<Dyadic>,
    ) {
        let Some(claimed) = claimed else { return };
        if !claimed.is_finite() {
            self.failures.push(format!("{key}: the claimed {claimed} is not a finite number"));
        } else if let Some(miss) = miss(claimed.into()) {
            self.failures.push(format!(
                "{key}: the claimed {claimed:?} is {:.2e} {direction} the recomputed {recomputed:?}",
                miss.nearest()
            ));
        } else {
            self.confirmed.push(key.to_owned());
        }
    }
}
