//! The box and the balls against closed forms, and every projection against its optimality condition.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use cantle::Set;

use crate::cases::{MAGNITUDES, dense, directions, least, minus, norm, oracle, times};
use crate::spectral::{eigenvalues, singular_values};
use crate::support::{dot, seeded};

const LOWER: [f64; 6] = [-1.0, 0.5, -3.0, 0.0, 2.0, -0.1];
const UPPER: [f64; 6] = [1.0, 0.5, -2.0, 4.0, 2.5, 0.0];

type Measure = fn(&[f64]) -> f64;

/// A set, its least inner product with a direction, and how far a point is outside it.
fn sets() -> [(Set, Measure, Measure); 7] {
    fn sum(values: impl IntoIterator<Item = f64>) -> f64 {
        values.into_iter().sum()
    }
    [
        (
            Set::simplex(6),
            |d| least(d.to_vec()),
            |x| (sum(x.to_vec()) - 1.0).abs().max(-least(x.to_vec())),
        ),
        (
            Set::box_between(LOWER, UPPER),
            |d| sum((0..6).map(|k| f64::min(d[k] * LOWER[k], d[k] * UPPER[k]))),
            |x| -least([minus(x, &LOWER), minus(&UPPER, x)].concat()),
        ),
        (Set::ball(6, 1.5), |d| -1.5 * norm(d), |x| norm(x) - 1.5),
        (
            Set::l1_ball(6, 1.5),
            |d| 1.5 * least(d.iter().map(|entry| -entry.abs())),
            |x| sum(x.iter().map(|entry| entry.abs())) - 1.5,
        ),
        (
            Set::nuclear_ball(3, 5, 1.5),
            |d| -1.5 * singular_values(d, 3)[0],
            |x| sum(singular_values(x, 3)) - 1.5,
        ),
        (Set::nuclear_ball(4, 1, 1.5), |d| -1.5 * norm(d), |x| norm(x) - 1.5),
        (
            Set::spectrahedron(4, 1.5),
            |d| 1.5 * eigenvalues(d)[3],
            |x| {
                let skew = sum((0..16).map(|k| (x[k] - x[k % 4 * 4 + k / 4]).abs()));
                (sum(eigenvalues(x)) - 1.5).abs().max(-eigenvalues(x)[3]).max(skew)
            },
        ),
    ]
}

#[test]
fn the_answer_is_feasible_and_best() {
    let mut rng = seeded(2);
    for (set, least_product, outside) in sets() {
        let oracle = oracle(&set);
        for direction in (0..20).flat_map(|_| directions(&mut rng, oracle.dimension())) {
            for magnitude in MAGNITUDES {
                let point = dense(&*oracle, &oracle.minimize(&times(&direction, magnitude)));
                assert!(outside(&point) <= 1e-14, "{point:?} is outside {set:?}");
                assert!(norm(&point) <= oracle.radius() + 1e-14, "{set:?}");
                let best = least_product(&direction);
                assert_abs_diff_eq!(dot(&point, &direction), best, epsilon = 1e-13);
            }
        }
    }
}

/// A point p of the set is the nearest to x exactly if it minimises ⟨p − x, ·⟩ over the set.
#[test]
fn a_projection_is_the_nearest_point_and_has_feasible_atoms() {
    let mut rng = seeded(3);
    for (set, least_product, outside) in sets() {
        let oracle = oracle(&set);
        for direction in (0..20).flat_map(|_| directions(&mut rng, oracle.dimension())) {
            for magnitude in [1e-200, 0.1, 1.0, 5.0, 1e200] {
                let point = times(&direction, magnitude);
                let mixture = oracle.project(&point).expect("the set has a projection");
                let total: f64 = mixture.entries().iter().map(|entry| entry.0).sum();
                assert_abs_diff_eq!(total, 1.0, epsilon = 1e-15);
                for (_, atom) in mixture.entries() {
                    assert!(outside(&dense(&*oracle, atom)) <= 1e-14, "{atom:?} in {set:?}");
                }
                let nearest = mixture.mean(&*oracle);
                let normal = times(&minus(&nearest, &point), magnitude.max(1.0).recip());
                assert_abs_diff_eq!(
                    dot(&nearest, &normal),
                    least_product(&normal),
                    epsilon = 1e-12
                );
            }
        }
    }
}

#[test]
fn a_box_reaches_its_radius_at_a_corner() {
    for unit in [1.0, 1e-200, 1e99] {
        let set = Set::box_between([-3.0 * unit, unit], [2.0 * unit, 4.0 * unit]);
        assert_relative_eq!(oracle(&set).radius() / unit, 5.0, max_relative = 1e-15);
    }
}
