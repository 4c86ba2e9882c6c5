//! Removes noise from an image, by finding the nearest one of small total variation.
//!
//! `cargo run --example denoise`
//!
//! The distance |x − b| is the largest ⟨y, x − b⟩ over the unit ball. So the restored image x is the
//! best strategy in a game between that ball and the total-variation ball, whose oracle is a
//! maximum flow. The answer is a short mixture of flat regions.

use cantle::{Game, Mixture, Pair, Player, Problem, Set, Settings, Status};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const ROWS: usize = 16;
const COLUMNS: usize = 24;

/// A bright disc and a grey bar on a dark ground.
fn brightness(pixel: usize) -> f64 {
    let (row, column) = (pixel / COLUMNS, pixel % COLUMNS);
    match (row, column) {
        _ if row.abs_diff(7).pow(2) + column.abs_diff(7).pow(2) <= 27 => 1.0,
        (2..14, 16..22) => 0.5,
        _ => 0.0,
    }
}

fn total_variation(image: &[f64]) -> f64 {
    let across = image.chunks(COLUMNS).flat_map(|row| row.iter().zip(&row[1..]));
    across.chain(image.iter().zip(&image[COLUMNS..])).map(|(a, b)| (a - b).abs()).sum()
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| (x - y) * (x - y)).sum::<f64>().sqrt()
}

fn draw(images: [&[f64]; 3]) {
    let shade =
        |value: &f64| [' ', '.', '+', '*', '#'][(4.0 * value).round().clamp(0.0, 4.0) as usize];
    println!("{:COLUMNS$} | {:COLUMNS$} | restored", "original", "noisy");
    for row in 0..ROWS {
        let line = |image: &[f64]| image[row * COLUMNS..][..COLUMNS].iter().map(shade).collect();
        println!("{}", images.map::<_, String>(line).join(" | "));
    }
}

fn main() -> cantle::Result<()> {
    let pixels = ROWS * COLUMNS;
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let original: Vec<f64> = (0..pixels).map(brightness).collect();
    let noisy: Vec<f64> = original.iter().map(|v| v + random.random_range(-0.4..0.4)).collect();

    // The ball's images have mean zero, so the mean is set aside. Its radius is prior knowledge.
    let mean = noisy.iter().sum::<f64>() / pixels as f64;
    let radius = total_variation(&original);
    let images = Set::tv_ball(ROWS, COLUMNS, radius);
    let minus_data: Vec<f64> = noisy.iter().map(|value| mean - value).collect();
    let critic = Player::new("critic", Set::ball(pixels, 1.0)).linear(minus_data);
    let misfit = Pair::diagonal("critic", "image", vec![1.0; pixels]);
    let game = Problem::from(Game::new([critic, Player::new("image", images.clone())], [misfit]));
    let solution = game.solve(&Settings::default().gap(1e-4))?;

    let plays = &solution.players[1].mixture;
    let regions: Mixture = plays.iter().map(|p| (p.probability, p.strategy.clone())).collect();
    let restored: Vec<f64> = regions.mean(&*images.oracle()?).iter().map(|v| v + mean).collect();
    draw([&original, &noisy, &restored]);

    let (before, after) = (distance(&noisy, &original), distance(&restored, &original));
    let (misfit, least) = (distance(&restored, &noisy), solution.lower.expect("a game of two"));
    println!("\nThe distance to the original fell from {before:.2} to {after:.2}.");
    println!("{} regions fit the data to {misfit:.5}, and nothing beats {least:.5}.", plays.len());
    assert_eq!(solution.status, Status::Solved);
    assert!(total_variation(&restored) <= radius * (1.0 + 1e-12));
    assert!((least..least + 1e-4).contains(&misfit) && after < before / 2.0);
    Ok(())
}

#[test]
fn passes_its_checks() {
    main().unwrap();
}
