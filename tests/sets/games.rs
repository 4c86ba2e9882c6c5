//! Games on every set, against a linear program or a closed form.

use cantle::oracle::Product;
use cantle::{Game, Method, Pair, Player, Problem, Set, Settings, Solution, Status};

use crate::cases::{FINITE, minus, norm, oracle, times};
use crate::combined::{Lazy, image_of_product};
use crate::spectral::{eigenvalues, singular_values};
use crate::support::{Rng, dot, lp_value, random_matrix, random_vector, seeded, tuples};
use crate::total_variation::two_level_images;

/// A set, and points whose hull it is.
type Polytope = (Set, Vec<Vec<f64>>);

const METHODS: [Method; 5] =
    [Method::Proximal, Method::Ellipsoid, Method::MirrorDescent, Method::Level, Method::Nerml];

fn solve(game: &Game, settings: Settings) -> Solution {
    Problem::from(game.clone()).solve(&settings).unwrap()
}

fn assert_solves(game: Game, value: f64) {
    let solution = solve(&game, Settings::default().max_iterations(100_000));
    assert_eq!(solution.status, Status::Solved, "gap {:e} in {game:?}", solution.gap);
    let (lower, upper) = (solution.lower.unwrap(), solution.upper.unwrap());
    assert!(lower - 1e-9 <= value && value <= upper + 1e-9, "{value} for {lower}..{upper}");
    assert!(upper - lower < 1e-6);
}

/// Plays two polytopes against each other under a random matrix and random linear terms.
fn assert_matches_linear_program(rng: &mut Rng, (first, xs): Polytope, (second, ys): Polytope) {
    let matrix = random_matrix(rng, xs[0].len(), ys[0].len());
    let [p, q] = [&xs, &ys].map(|points| times(&random_vector(rng, points[0].len()), 0.2));
    let payoff = |x: &[f64], y: &[f64]| {
        dot(x, &matrix.iter().map(|row| dot(row, y)).collect::<Vec<_>>()) + dot(&p, x) - dot(&q, y)
    };
    let table: Vec<Vec<f64>> =
        xs.iter().map(|x| ys.iter().map(|y| payoff(x, y)).collect()).collect();
    let players = [Player::new("x", first).linear(p), Player::new("y", second).linear(q)];
    assert_solves(Game::new(players, [Pair::matrix("x", "y", matrix)]), lp_value(&table));
}

fn polytopes(rng: &mut Rng) -> Vec<Polytope> {
    let finite = FINITE.map(|generate| generate(rng));
    let mut all: Vec<Polytope> = finite
        .into_iter()
        .map(|listed| (listed.set, listed.strategies.into_iter().map(|s| s.1).collect()))
        .collect();

    let bounds = [vec![-1.0, 0.5, -0.3], vec![1.0, 0.5, 0.1]];
    let corner = |ends: Vec<usize>| (0..3).map(|k| bounds[ends[k]][k]).collect();
    let corners = tuples(&[2; 3]).into_iter().map(corner).collect();
    all.push((Set::box_between(bounds[0].clone(), bounds[1].clone()), corners));

    let vertex = |k: usize| (0..4).map(|j| f64::from(j == k / 2) * [2.0, -2.0][k % 2]).collect();
    all.push((Set::l1_ball(4, 2.0), (0..8).map(vertex).collect()));
    all.push((Set::tv_ball(2, 3, 1.0), two_level_images(2, 3)));

    let (image, points) = image_of_product(rng, [2, 4]);
    all.push((Set::custom(image), points));
    all
}

#[test]
fn every_pair_of_polytopes_matches_a_linear_program() {
    let mut rng = seeded(11);
    for _ in 0..3 {
        for first in polytopes(&mut rng) {
            for second in polytopes(&mut rng) {
                assert_matches_linear_program(&mut rng, first.clone(), second);
            }
        }
    }
}

/// The game whose value is the Euclidean distance from `point` to `set`.
fn distance_game(set: Set, point: &[f64]) -> Game {
    let critic = Player::new("y", Set::ball(point.len(), 1.0)).linear(times(point, -1.0));
    Game::new([critic, Player::new("x", set)], [Pair::diagonal("y", "x", vec![1.0; point.len()])])
}

/// The least t with Σ max(value − t, 0) ≤ `total`, for values in falling order.
fn water_level(values: &[f64], total: f64) -> f64 {
    let level = |k: usize| (values[..k].iter().sum::<f64>() - total) / k as f64;
    (1..=values.len()).map(level).fold(f64::NEG_INFINITY, f64::max)
}

#[test]
fn distances_to_curved_sets_match_closed_forms() {
    let mut rng = seeded(12);
    for _ in 0..10 {
        let point = random_vector(&mut rng, 16);
        let transposed: Vec<f64> = (0..16).map(|k| point[k % 4 * 4 + k / 4]).collect();
        let above = |values: Vec<f64>| {
            let level = water_level(&values, 1.0);
            norm(&values.iter().map(|value| value.min(level)).collect::<Vec<_>>())
        };
        let skew = norm(&minus(&point, &transposed)) / 2.0;
        let balls = Product::new([Set::ball(10, 0.5), Set::ball(6, 0.25)].each_ref().map(oracle));
        for (set, distance) in [
            (Set::ball(16, 1.0), norm(&point) - 1.0),
            (Set::nuclear_ball(2, 8, 1.0), above(singular_values(&point, 2))),
            (Set::spectrahedron(4, 1.0), above(eigenvalues(&point)).hypot(skew)),
            (Set::custom(balls), (norm(&point[..10]) - 0.5).hypot(norm(&point[10..]) - 0.25)),
        ] {
            assert_solves(distance_game(set, &point), distance);
        }
    }
}

/// The nearest matrix in the spectral norm lowers the top singular values to one level.
#[test]
fn a_spectral_fit_matches_its_closed_form() {
    let mut rng = seeded(13);
    for (rows, columns) in [(3, 3), (4, 7), (12, 10)] {
        let data = random_vector(&mut rng, rows * columns);
        let ball = Set::nuclear_ball(rows, columns, 1.0);
        let mut game = distance_game(ball.clone(), &data);
        game.players[0].set = ball;
        assert_solves(game, water_level(&singular_values(&data, rows), 1.0));
    }
}

/// The largest least diagonal entry of a density matrix is 1/n, where all eigenvalues tie.
#[test]
fn a_spectrahedron_is_solved_where_every_eigenvalue_ties() {
    let size = 5;
    let picks =
        (0..size * size).map(|k| (0..size).map(|i| f64::from(k == i * (size + 1))).collect());
    let players =
        [Player::new("x", Set::spectrahedron(size, 1.0)), Player::new("y", Set::simplex(size))];
    assert_solves(Game::new(players, [Pair::matrix("x", "y", picks.collect())]), 0.2);
}

#[test]
fn an_inexact_oracle_leaves_true_bounds_and_an_unsolved_game() {
    let players = [Player::new("x", Set::custom(Lazy)), Player::new("y", Set::simplex(2))];
    let game = Game::new(players, [Pair::matrix("x", "y", vec![vec![2.0, 3.0]])]);
    for method in METHODS {
        let solution = solve(&game, Settings::default().method(method).max_iterations(200));
        assert_ne!(solution.status, Status::Solved);
        assert!(solution.lower.unwrap() <= 0.0 && solution.upper.unwrap() >= 2.0, "{solution:?}");
        assert!(solution.residual.is_none_or(|residual| residual >= 2.0 - 1e-12), "{solution:?}");
    }
}

#[test]
fn every_method_solves_a_game_on_a_custom_set() {
    let parts = [Set::nuclear_ball(1, 2, 1.0), Set::tv_ball(1, 2, 2.0)].each_ref().map(oracle);
    // The point is 4 from the disc, and √2 from the end (1, -1) of the segment.
    let game = distance_game(Set::custom(Product::new(parts)), &[3.0, 4.0, 2.0, -2.0]);
    for method in METHODS {
        let solution = solve(&game, Settings::default().method(method).gap(0.05));
        assert_eq!(solution.status, Status::Solved, "{method}");
        let bounds = solution.lower.unwrap()..=solution.upper.unwrap();
        assert!(bounds.contains(&18.0_f64.sqrt()), "{bounds:?} by {method}");
    }
}
