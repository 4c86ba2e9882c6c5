//! Where should three patrols stand, when a smuggler may take any route through a street grid?
//!
//! `cargo run --example patrol`
//!
//! The smuggler drives east and south, from one corner of the town to the other. A patrol notices a
//! passing smuggler with a chance that depends on its street. The police want the most sightings.

use cantle::verify::{Claim, verify};
use cantle::{Game, Pair, Player, Problem, Set, Settings, Status};

const SIDE: usize = 10;
const PATROLS: usize = 3;

/// The blocks of street between junctions, which are numbered row by row.
fn streets() -> Vec<[usize; 2]> {
    let east = (0..SIDE * SIDE).filter(|j| j % SIDE > 0).map(|j| [j - 1, j]);
    east.chain((SIDE..SIDE * SIDE).map(|j| [j - SIDE, j])).collect()
}

/// Patrols see little in the crowds at both corners, and most along the river between them.
fn chance_of_sighting([from, to]: [usize; 2]) -> f64 {
    let from_river = (from / SIDE + from % SIDE).abs_diff(SIDE - 2);
    let lighting = 0.6 + 0.1 * ((7 * from + 3 * to) % 5) as f64;
    lighting * 0.9 / (1.0 + (from_river * from_river) as f64 / 4.0)
}

fn junction(number: usize) -> String {
    format!("{}{}", char::from(b'A' + (number % SIDE) as u8), number / SIDE + 1)
}

fn main() -> cantle::Result<()> {
    let streets = streets();
    let posts = Set::subset(streets.len(), PATROLS);
    let routes = Set::path(streets.clone(), 0, SIDE * SIDE - 1);
    let chances: Vec<f64> = streets.iter().copied().map(chance_of_sighting).collect();
    let players = [Player::new("police", posts), Player::new("smuggler", routes)];
    let game = Problem::from(Game::new(players, [Pair::diagonal("police", "smuggler", chances)]));
    let solution = game.solve(&Settings::default())?;

    let [police, smuggler] = [0, 1].map(|player| &solution.players[player]);
    let [postings, routes] =
        [police, smuggler].map(|p| p.pure_strategies.as_deref().unwrap_or("?"));
    let sightings = solution.value.expect("a game of two has a value");
    println!("{postings} postings against {routes} routes: {sightings:.6} sightings per trip");

    println!("\nStreets to patrol, and how often:");
    for (index, &[from, to]) in streets.iter().enumerate() {
        let here = police.mixture.iter().filter(|play| play.strategy.indices().contains(&index));
        let share: f64 = here.map(|play| play.probability).sum();
        if share > 5e-4 {
            println!("  {:5.1}%  {}-{}", 100.0 * share, junction(from), junction(to));
        }
    }
    println!("\nThe smuggler's likeliest routes:");
    for play in smuggler.mixture.iter().take(5) {
        let stops = play.strategy.indices().iter().map(|&street| junction(streets[street][1]));
        println!("  {:5.1}%  A1 {}", 100.0 * play.probability, stops.collect::<Vec<_>>().join(" "));
    }

    let verification = verify(&game, &Claim::from(&solution))?;
    assert_eq!(solution.status, Status::Solved);
    assert!(verification.verified, "{:?}", verification.failures);
    println!("\nProven in exact arithmetic: neither side can gain over {:.1e}.", solution.gap);
    Ok(())
}

#[test]
fn passes_its_checks() {
    main().unwrap();
}
