//! Cases that floating-point arithmetic gets wrong.

use cantle::verify::{Claim, verify};
use cantle::{Allocation, Contender, Fields, MatrixGame, Payoff, Problem};

use crate::mixture;

fn bounds(problem: impl Into<Problem>, claim: &Claim) -> [f64; 3] {
    let verdict = verify(&problem.into(), claim).unwrap();
    [verdict.lower, verdict.upper, verdict.gap].map(Option::unwrap)
}

#[test]
fn equal_probabilities_are_exactly_thirds_at_any_magnitude() {
    let third = 0.333_333_333_1;
    let uniform = mixture(&[(third, &[0]), (third, &[1]), (third, &[2])]);
    let claim = Claim::new([uniform.clone(), uniform]);
    for (offset, unit) in [(0.0, 1e-300), (0.0, 5e-324), (0.0, 1e299), (4e15, 1.0), (0.75, 0.125)] {
        let cell =
            |row: usize, column: usize| offset + unit * [0.0, -1.0, 1.0][(3 + column - row) % 3];
        let payoffs = (0..3).map(|row| (0..3).map(|column| cell(row, column)).collect()).collect();
        assert_eq!(bounds(MatrixGame::new(payoffs), &claim), [offset, offset, 0.0]);
    }
}

#[test]
fn a_tiny_field_shows_between_huge_ones_that_cancel() {
    let players = [Contender::new("a", 3), Contender::new("d", 0)];
    let table = |rows: &[f64]| Payoff::Matrix(rows.iter().map(|&payoff| vec![payoff]).collect());
    let fields = [
        Fields::new(table(&[1e299]), [1.0]),
        Fields::new(table(&[1e-300, 2e-300]), [1.0]),
        Fields::new(table(&[1e299]), [-1.0]),
    ];
    let idle = mixture(&[(1.0, &[0, 0, 0])]);
    let claim = Claim::new([idle.clone(), idle]);
    assert_eq!(bounds(Allocation::new(players, fields), &claim), [1e-300, 2e-300, 1e-300]);
}

#[test]
fn a_lottery_is_enclosed_by_neighbouring_floats_whatever_its_exponent() {
    let claim = Claim::new([mixture(&[(1.0, &[400])]), mixture(&[(1.0, &[100])])]);
    for (exponent, payoff) in
        [(0.5, 1.0 / 3.0), (1.0, 0.6), (1.5, 7.0 / 9.0), (1e4, 1.0), (1e308, 1.0)]
    {
        let players = [Contender::new("a", 400), Contender::new("d", 100)];
        let game = Allocation::new(players, [Fields::new(Payoff::lottery(exponent), [1.0])]);
        let [lower, upper, gap] = bounds(game, &claim);
        assert!(lower <= payoff && payoff <= upper, "{payoff} is outside {lower} to {upper}");
        assert!(lower >= payoff.next_down() && upper <= payoff.next_up() && gap < 1e-36);
    }
}

#[test]
fn large_budgets_with_large_costs_take_few_states() {
    let players = [Contender::new("a", 1_000_000_000).spend_all(true), Contender::new("d", 1)];
    let fields = [(250_000_000, 1.0), (500_000_000, 2.0)]
        .map(|(cost, weight)| Fields::new(Payoff::majority(), [weight]).costs([cost, 1]));
    let claim = Claim::new([mixture(&[(1.0, &[4, 0])]), mixture(&[(1.0, &[0, 1])])]);
    assert_eq!(bounds(Allocation::new(players, fields), &claim), [-1.0, 2.0, 3.0]);
}
