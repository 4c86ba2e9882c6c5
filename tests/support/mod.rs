//! Independent references that the test suites share.
#![allow(dead_code, reason = "each suite uses its own part")]

use good_lp::{Expression, Solution, SolverModel, microlp, variable, variables};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub type Rng = ChaCha8Rng;

pub fn seeded(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

/// Uniform entries in [-1, 1].
pub fn random_vector(rng: &mut Rng, length: usize) -> Vec<f64> {
    (0..length).map(|_| rng.random_range(-1.0..=1.0)).collect()
}

pub fn random_matrix(rng: &mut Rng, rows: usize, columns: usize) -> Vec<Vec<f64>> {
    (0..rows).map(|_| random_vector(rng, columns)).collect()
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// Every way to pick one number below each of the sizes.
pub fn tuples(sizes: &[usize]) -> Vec<Vec<usize>> {
    sizes.iter().fold(vec![vec![]], |prefixes, &size| {
        prefixes.iter().flat_map(|p| (0..size).map(move |k| [&p[..], &[k]].concat())).collect()
    })
}

/// The row player's value of an explicit game with entries near 1, by linear programming.
pub fn lp_value(payoffs: &[Vec<f64>]) -> f64 {
    let mut program = variables!();
    let value = program.add(variable());
    let rows = program.add_vector(variable().min(0), payoffs.len());
    let mut model = program.maximise(value).using(microlp);
    model.add_constraint(rows.iter().sum::<Expression>().eq(1));
    for column in 0..payoffs[0].len() {
        let payoff: Expression = rows.iter().zip(payoffs).map(|(p, row)| *p * row[column]).sum();
        model.add_constraint(payoff.geq(value));
    }
    model.solve().expect("a matrix game has a value").value(value)
}
