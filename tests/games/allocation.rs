//! Seeded small games against their explicit matrices.

use approx::assert_abs_diff_eq;
use cantle::{Allocation, MatrixGame, Problem, Solution};
use rand::RngExt;

use crate::explicit::{Pure, payoff, pure, random_game, strategies};
use crate::solve;
use crate::support::{lp_value, random_matrix, seeded};

/// The game's solution and every player's strategies, unless a player has none.
fn solved(game: &Allocation) -> Option<(Solution, Vec<Vec<Pure>>)> {
    let sets: Vec<Vec<Pure>> =
        (0..game.players.len()).map(|player| strategies(game, player)).collect();
    if sets.iter().any(Vec::is_empty) {
        let error = Problem::from(game.clone()).validate().unwrap_err();
        assert!(error.to_string().contains("spend_all"), "{error}");
        return None;
    }
    let solution = solve(game.clone());
    for (player, set) in solution.players.iter().zip(&sets) {
        assert_eq!(player.pure_strategies, Some(set.len().to_string()));
        assert!(
            player.mixture.iter().all(|play| play.probability > 0.0 && set.contains(&pure(play)))
        );
        assert_abs_diff_eq!(
            player.mixture.iter().map(|p| p.probability).sum::<f64>(),
            1.0,
            epsilon = 1e-14
        );
    }
    Some((solution, sets))
}

/// What `strategy` earns `player` against the others' mixtures.
fn earnings(game: &Allocation, solution: &Solution, player: usize, strategy: &Pure) -> f64 {
    let mut sum = 0.0;
    for (other, opponent) in solution.players.iter().enumerate().filter(|entry| entry.0 != player) {
        for play in &opponent.mixture {
            let theirs = pure(play);
            let gain = if player < other {
                payoff(game, strategy, &theirs)
            } else {
                -payoff(game, &theirs, strategy)
            };
            sum += play.probability * gain;
        }
    }
    sum
}

fn best_earnings(game: &Allocation, solution: &Solution, player: usize, set: &[Pure]) -> f64 {
    set.iter().map(|strategy| earnings(game, solution, player, strategy)).fold(f64::MIN, f64::max)
}

#[test]
fn two_player_bounds_are_those_of_the_explicit_matrix() {
    let mut compared = 0;
    for seed in 0..400 {
        let game = random_game(&mut seeded(seed), 2);
        let Some((solution, sets)) = solved(&game) else { continue };
        let row = |first| sets[1].iter().map(|second| payoff(&game, first, second)).collect();
        let matrix: Vec<Vec<f64>> = sets[0].iter().map(row).collect();
        assert_abs_diff_eq!(solution.value.unwrap(), lp_value(&matrix), epsilon = 1e-7);
        let [upper, minus_lower] = [0, 1].map(|p| best_earnings(&game, &solution, p, &sets[p]));
        assert_abs_diff_eq!(solution.upper.unwrap(), upper, epsilon = 1e-12);
        assert_abs_diff_eq!(solution.lower.unwrap(), -minus_lower, epsilon = 1e-12);
        assert_abs_diff_eq!(solution.gap, upper + minus_lower, epsilon = 1e-12);
        compared += 1;
    }
    assert!(compared >= 300, "only {compared} games had strategies");
}

#[test]
fn many_players_gain_no_more_than_their_regrets() {
    let mut compared = 0;
    for seed in 0..80 {
        let game = random_game(&mut seeded(seed), 3 + seed as usize % 2);
        let Some((solution, sets)) = solved(&game) else { continue };
        assert_eq!(solution.value, None);
        for (index, player) in solution.players.iter().enumerate() {
            let earned = |play: &cantle::Play| {
                play.probability * earnings(&game, &solution, index, &pure(play))
            };
            let payoff: f64 = player.mixture.iter().map(earned).sum();
            let regret = best_earnings(&game, &solution, index, &sets[index]) - payoff;
            assert_abs_diff_eq!(player.payoff.unwrap(), payoff, epsilon = 1e-12);
            assert_abs_diff_eq!(player.regret.unwrap(), regret, epsilon = 1e-12);
            assert!(regret <= 1e-9 * solution.scale + 1e-12);
        }
        compared += 1;
    }
    assert!(compared >= 50, "only {compared} games had strategies");
}

#[test]
fn matrix_games_have_the_value_of_their_linear_program() {
    for seed in 0..60 {
        let rng = &mut seeded(seed);
        let (rows, columns) = (rng.random_range(1..=90), rng.random_range(1..=90));
        let mut matrix = random_matrix(rng, rows, columns);
        if seed % 2 == 0 {
            // Few distinct entries make the game degenerate.
            matrix.iter_mut().flatten().for_each(|entry| *entry = entry.round());
        }
        let solution = solve(MatrixGame::new(matrix.clone()));
        assert_abs_diff_eq!(solution.value.unwrap(), lp_value(&matrix), epsilon = 1e-7);
    }
}
