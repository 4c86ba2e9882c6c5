//! The paper's run (section 2.6.3): 8 rank-one fields, 64 units a side, 1,537 Ellipsoid steps and
//! six best certificates.

use std::hint::black_box;

use cantle::decomposition::Bilinear;
use cantle::{KnapsackStage, Method, Set, Settings, method};
use criterion::Criterion;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const STEPS: u64 = 1537;

fn main() -> cantle::Result<()> {
    // Factors of both signs keep the run from ending early at a pure saddle point.
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut player = || {
        let outputs = |_| (0..=64).map(|_| vec![rng.random_range(-1.0..1.0)]).collect();
        let stages = (0..8).map(outputs).map(|outputs| KnapsackStage::new(1, outputs));
        Set::knapsack(64, Vec::from_iter(stages)).oracle()
    };
    let game = Bilinear::new(player()?, player()?).inner_product()?;
    let settings = Settings::default().method(Method::Ellipsoid).gap(0.0).max_iterations(STEPS);
    assert_eq!(method::solve(&game, &settings)?.progress.iterations, STEPS);

    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    criterion.bench_function("the paper's run", |bencher| {
        bencher.iter(|| method::solve(black_box(&game), &settings));
    });
    criterion.final_summary();
    Ok(())
}
