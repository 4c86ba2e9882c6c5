//! The finite sets against enumeration.

use approx::assert_abs_diff_eq;
use cantle::{Move, Set};
use num_bigint::BigUint;

use crate::cases::{FINITE, Listed, MAGNITUDES, dense, directions, least, norm, oracle, times};
use crate::support::{dot, seeded};

fn all_cases() -> impl Iterator<Item = Listed> {
    (0..60).flat_map(|seed| FINITE.map(|generate| generate(&mut seeded(seed))))
}

#[test]
fn the_answer_is_a_best_strategy_in_canonical_form() {
    let mut rng = seeded(1);
    for Listed { set, strategies } in all_cases() {
        let oracle = oracle(&set);
        for direction in directions(&mut rng, oracle.dimension()) {
            let best = least(strategies.iter().map(|(_, features)| dot(features, &direction)));
            for magnitude in MAGNITUDES {
                let atom = oracle.minimize(&times(&direction, magnitude));
                let found = strategies.iter().find(|(strategy, _)| strategy == atom.indices());
                let (_, features) = found.unwrap_or_else(|| panic!("{atom:?} is not in {set:?}"));
                assert_eq!(&dense(&*oracle, &atom), features, "{set:?}");
                assert_abs_diff_eq!(dot(features, &direction), best, epsilon = 1e-13);
            }
        }
    }
}

#[test]
fn counts_and_radii_are_exact() {
    for Listed { set, strategies } in all_cases() {
        let oracle = oracle(&set);
        assert_eq!(oracle.count(), Some(strategies.len().to_string()), "{set:?}");
        let farthest = -least(strategies.iter().map(|(_, features)| -norm(features)));
        assert_abs_diff_eq!(oracle.radius(), farthest, epsilon = 1e-14);
    }
}

/// Two parallel edges between each node and the next.
fn ladder(steps: usize) -> Set {
    Set::path((0..2 * steps).map(|k| [k / 2, k / 2 + 1]).collect::<Vec<_>>(), 0, steps)
}

fn complete_graph(nodes: usize) -> Set {
    let edges = (0..nodes).flat_map(|a| (0..a).map(move |b| [a, b]));
    Set::spanning_tree(edges.collect::<Vec<_>>())
}

#[test]
fn large_counts_match_closed_forms() {
    let count = |set: Set| oracle(&set).count().expect("it is cheap to count");
    assert_eq!(count(complete_graph(40)), BigUint::from(40_u8).pow(38).to_string());
    assert_eq!(count(ladder(300)), BigUint::from(2_u8).pow(300).to_string());
    assert_eq!(count(Set::subset(100, 50)), "100891344545564193334812497256");
    assert_eq!(count(Set::assignment(25)), "15511210043330985984000000");
}

#[test]
fn costly_counts_are_left_out() {
    for set in [complete_graph(150), ladder(30_000), Set::subset(100_000, 50_000)] {
        assert_eq!(oracle(&set).count(), None);
    }
}

#[test]
fn outputs_and_directions_may_both_be_extreme() {
    for (output, direction) in [(1e-200, 1e-200), (1e100, 1e300)] {
        let moves = [0.5, -1.0, -0.5].map(|value| Move::new(0, 0, [value * output]));
        let oracle = oracle(&Set::dynamic([0], vec![moves.to_vec()]));
        assert_eq!(oracle.minimize(&[direction]).indices(), [1]);
        assert_eq!(oracle.radius(), output);
    }
}
