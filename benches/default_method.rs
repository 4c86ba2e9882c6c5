//! The knapsack oracle, and whole solves by the default method.

use std::hint::black_box;

use cantle::{Allocation, Contender, Fields, KnapsackStage, Payoff, Problem, Set, Settings};
use criterion::Criterion;

const WEIGHTS: [f64; 10] = [1.0, 8.0, 5.0, 2.0, 9.0, 6.0, 3.0, 10.0, 7.0, 4.0];

fn oracle(criterion: &mut Criterion) {
    // Scores in proportion to the amounts tie everywhere, so no amount can be ruled out.
    for (scores, power) in [("concave", 0.5), ("tied", 1.0)] {
        let outputs: Vec<Vec<f64>> =
            (0..=500).map(|amount| vec![f64::from(amount).powf(power)]).collect();
        let set = Set::knapsack(500, vec![KnapsackStage::new(1, outputs); 50]);
        let oracle = set.oracle().expect("the set is valid");
        criterion.bench_function(&format!("knapsack/50 stages, 500 units, {scores}"), |bencher| {
            bencher.iter(|| oracle.minimize(black_box(&[-1.0; 50])));
        });
    }
}

fn solve(criterion: &mut Criterion) {
    for (name, payoff) in [("majority", Payoff::majority()), ("lottery", Payoff::lottery(1.0))] {
        let players = [Contender::new("attacker", 100), Contender::new("defender", 80)];
        let problem = Problem::from(Allocation::new(players, [Fields::new(payoff, WEIGHTS)]));
        criterion.bench_function(&format!("solve/10 fields, 100 v 80, {name}"), |bencher| {
            bencher.iter(|| {
                black_box(&problem).solve(&Settings::default()).expect("the game is valid")
            });
        });
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    oracle(&mut criterion);
    solve(&mut criterion);
    criterion.final_summary();
}
