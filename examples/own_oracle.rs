//! Solves a game on a set that cantle does not know, by writing its oracle.
//!
//! `cargo run --example own_oracle`
//!
//! Transmitters stand in a ring, and neighbours must not send at once. Which random schedule gives
//! the worst-served transmitter the most air time? It is a game: a scheduler picks who sends, a
//! critic picks a transmitter, and the scheduler wins if that one is sending.

use cantle::{Atom, Game, Oracle, Pair, Player, Problem, Set, Settings, Status};

/// The sets of places on a ring with no two side by side. A ring of 61 has over 10^12 of them.
struct Spaced {
    places: usize,
}

/// The cheapest spaced choice from a row of places, with its cost.
fn cheapest(row: std::ops::Range<usize>, costs: &[f64]) -> (f64, Vec<usize>) {
    // The best choices that end before the previous place, and before this one.
    let (mut earlier, mut best) = ((0.0, Vec::new()), (0.0, Vec::new()));
    for place in row {
        let taken = (earlier.0 + costs[place], [earlier.1, vec![place]].concat());
        earlier = best.clone();
        if taken.0 < best.0 {
            best = taken;
        }
    }
    best
}

impl Oracle for Spaced {
    fn dimension(&self) -> usize {
        self.places
    }

    /// The first place or the last is unused, and the others then form a row.
    fn minimize(&self, direction: &[f64]) -> Atom {
        let [a, b] = [1..self.places, 0..self.places - 1].map(|row| cheapest(row, direction));
        Atom::Indices(if a.0 <= b.0 { a.1 } else { b.1 })
    }

    fn features(&self, atom: &Atom) -> Vec<(usize, f64)> {
        atom.indices().iter().map(|&place| (place, 1.0)).collect()
    }
}

fn main() -> cantle::Result<()> {
    let places = 61;
    let scheduler = Player::new("scheduler", Set::custom(Spaced { places }));
    let critic = Player::new("critic", Set::simplex(places));
    let air_time = Pair::diagonal("scheduler", "critic", vec![1.0; places]);
    let game = Problem::from(Game::new([scheduler, critic], [air_time]));
    let solution = game.solve(&Settings::default())?;

    let share = solution.lower.expect("a game of two has bounds");
    let schedule = &solution.players[0].mixture;
    println!("Each of {places} transmitters can send {share:.9} of the time.");
    println!("The schedule has {} patterns, among them:", schedule.len());
    for play in schedule.iter().take(5) {
        let mark = |place| if play.strategy.indices().contains(&place) { '|' } else { '.' };
        println!("  {:.4}  {}", play.probability, (0..places).map(mark).collect::<String>());
    }

    // At most 30 send at once, and turning such a pattern round the ring shares that out evenly.
    let exact = (places / 2) as f64 / places as f64;
    println!("The exact share is {}/{places} = {exact:.9}.", places / 2);
    assert_eq!(solution.status, Status::Solved);
    assert!((exact - 1e-8..=exact).contains(&share));
    Ok(())
}

#[test]
fn passes_its_checks() {
    main().unwrap();
}
