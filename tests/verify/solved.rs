//! Random problems, solved and then verified. `docs/guarantees.md` tells how to run more of them.

use std::panic::catch_unwind;
use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use cantle::verify::{Claim, verify};
use cantle::{
    Allocation, Contender, ErrorKind, Fields, Game, GapKind, MatrixGame, Method, Pair, Payoff,
    Player, Problem, Set, Settings, Solution, Status,
};

use crate::generator;

fn variable<T: FromStr>(name: &str, default: T) -> T {
    let parse = |text: String| text.parse().unwrap_or_else(|_| panic!("{name} cannot be {text:?}"));
    std::env::var(name).map_or(default, parse)
}

/// Checks that the solution's claims hold, and that tighter ones do not.
fn check(problem: &Problem, solution: &Solution) -> Result<(), String> {
    let file = serde_json::to_string(solution).unwrap();
    let claim: Claim = serde_json::from_str(&file).unwrap();
    assert_eq!(claim, Claim::from(solution));
    let verdict = verify(problem, &claim).unwrap();
    if !verdict.verified {
        return Err(format!("unverified: {}", verdict.failures.join("; ")));
    }

    // The true bounds lie within the claimed gap of the claimed ones, so these moves pass them.
    let step = 1e-7 * solution.scale;
    if 2.0 * solution.gap < step && solution.gap_kind != Some(GapKind::Residual) {
        let mut tightened = claim.clone();
        tightened.lower = claim.lower.map(|lower| lower + step);
        tightened.upper = claim.upper.map(|upper| upper - step);
        tightened.gap = claim.gap.map(|gap| gap - step);
        let failures = verify(problem, &tightened).unwrap().failures;
        if failures.len() != [claim.lower, claim.upper, claim.gap].iter().flatten().count() {
            return Err(format!("tightened bounds drew only {failures:?}"));
        }
    }
    Ok(())
}

/// Reports each seed whose problem fails the trial, and saves the problem, before failing.
fn assert_all_pass(count: u64, trial: impl Fn(&Problem) -> Result<(), String>) {
    let first = variable("CANTLE_FIRST_SEED", 0);
    let mut failed = Vec::new();
    for seed in first..first + count {
        let (problem, kind) = generator::problem(seed);
        let outcome = catch_unwind(std::panic::AssertUnwindSafe(|| trial(&problem)));
        if let Err(fault) = outcome.unwrap_or_else(|_| Err("panicked".to_owned())) {
            let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("seed-{seed}.json"));
            std::fs::write(&path, serde_json::to_string(&problem).unwrap()).unwrap();
            println!("seed {seed} ({kind}): {fault}\n    {}", path.display());
            failed.push(seed);
        }
    }
    assert!(failed.is_empty(), "{} of {count} failed: {failed:?}", failed.len());
}

#[test]
fn random_problems_are_solved_and_verify() {
    // The limit only turns a hang into a failure.
    let limit = Duration::from_secs_f64(variable("CANTLE_SECONDS", 60.0));
    let settings = Settings::default().time_limit(limit);
    assert_all_pass(variable("CANTLE_PROBLEMS", 150), |problem| {
        let solution = problem.solve(&settings).map_err(|error| format!("refused: {error}"))?;
        check(problem, &solution)?;
        let Solution { status, gap, scale, iterations, .. } = solution;
        match status {
            Status::Solved => Ok(()),
            _ => {
                Err(format!("{status} at gap {gap:.1e}, scale {scale:.1e}, iteration {iterations}"))
            }
        }
    });
}

#[test]
fn bounds_hold_where_payoffs_underflow() {
    let players = || [Contender::new("a", 8), Contender::new("b", 6)];
    let allocation = |weight: f64, tie: f64| {
        let table = vec![vec![0.0, -tie], vec![3.0 * tie, tie]];
        let weights = [weight, 3.0 * weight];
        let fields = [Payoff::majority(), Payoff::Matrix(table)].map(|p| Fields::new(p, weights));
        Problem::from(Allocation::new(players(), fields))
    };
    let matrix = |unit: f64| vec![vec![3.0 * unit, -unit], vec![-2.0 * unit, unit]];
    let on_sets = |sizes: [f64; 2], unit: f64| {
        let players = [("a", sizes[0]), ("b", sizes[1])].map(|(name, size)| {
            Player::new(name, Set::columns(vec![vec![size, 0.0], vec![0.0, size]]))
        });
        Problem::from(Game::new(players, [Pair::matrix("a", "b", matrix(unit))]))
    };
    let problems = [
        allocation(5e-324, 1.0),
        allocation(1e-320, 1e-200),
        MatrixGame::new(matrix(5e-324)).into(),
        on_sets([1e-160, 1e-160], 8.0),
        on_sets([1e-200, 1e-200], 1e100),
        on_sets([1e100, 1e-100], 1e-300),
    ];
    for (index, problem) in problems.iter().enumerate() {
        let solution = problem.solve(&Settings::default().max_iterations(100)).unwrap();
        assert_eq!(check(problem, &solution), Ok(()), "problem {index}");
    }
}

#[test]
fn answers_cut_short_verify_under_every_method() {
    use Method::{Ellipsoid, Level, MirrorDescent, Nerml, Proximal};
    assert_all_pass(variable("CANTLE_PROBLEMS", 40), |problem| {
        for method in [Proximal, Ellipsoid, MirrorDescent, Level, Nerml] {
            for limit in [0, 5, 40] {
                let settings = Settings::default().method(method).max_iterations(limit);
                let outcome = match problem.solve(&settings) {
                    Ok(solution) => check(problem, &solution),
                    Err(error) if error.kind() == ErrorKind::Unsuitable && method != Proximal => {
                        Ok(())
                    }
                    Err(error) => Err(format!("refused: {error}")),
                };
                outcome.map_err(|fault| format!("{method}, {limit} iterations: {fault}"))?;
            }
        }
        Ok(())
    });
}
