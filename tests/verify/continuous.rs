//! Curved sets against closed forms, and sets too large to list against their oracles.

use approx::assert_relative_eq;
use cantle::verify::{Verification, verify};
use cantle::{Atom, Set};

use crate::generator::{Draw, SETS};
use crate::solitaire;

fn judge(set: &Set, scores: &[f64], strategy: Atom) -> Verification {
    let (problem, claim) = solitaire(set.clone(), scores, strategy);
    verify(&problem, &claim).unwrap()
}

fn point(point: &[f64]) -> Atom {
    Atom::Point { point: point.to_vec() }
}

fn rank_one(left: &[f64], right: &[f64]) -> Atom {
    Atom::RankOne { left: left.to_vec(), right: right.to_vec() }
}

#[test]
fn curved_sets_match_closed_forms_from_the_safe_side() {
    let cases: [(Set, &[f64], Atom, f64, f64); 7] = [
        (Set::ball(2, 2.0), &[3.0, -4.0], point(&[1.0, 1.0]), -1.0, 10.0),
        (Set::spectrahedron(2, 3.0), &[2.0, 0.0, 2.0, 2.0], point(&[3.0, -3.0]), 3.0, 9.0),
        (Set::spectrahedron(2, 1.0), &[-5.0, 0.0, 0.0, -5.0], point(&[0.0, 7.0]), -5.0, -5.0),
        (Set::spectrahedron(2, 1.0), &[0.0, 1.0, -1.0, 0.0], point(&[1.0, 2.0]), 0.0, 0.0),
        (
            Set::nuclear_ball(2, 2, 2.0),
            &[3.0, 4.0, -4.0, 3.0],
            rank_one(&[1.0, 0.0], &[0.0, 2.0]),
            8.0,
            10.0,
        ),
        (
            Set::nuclear_ball(3, 1, 1.0),
            &[1.0, 2.0, 2.0],
            rank_one(&[0.0, 0.5, 0.0], &[1.0]),
            1.0,
            3.0,
        ),
        (Set::nuclear_ball(1, 2, 1.0), &[0.0, 0.0], rank_one(&[1.0], &[0.0, 1.0]), 0.0, 0.0),
    ];
    for (set, scores, strategy, payoff, best) in cases {
        for unit in [1.0, 2f64.powi(-900), 2f64.powi(900)] {
            let scores: Vec<f64> = scores.iter().map(|score| score * unit).collect();
            let verdict = judge(&set, &scores, strategy.clone());
            assert_eq!(verdict.value, Some(payoff * unit), "{set:?}");
            let excess = verdict.upper.unwrap() / unit - best;
            assert!((0.0..1e-13).contains(&excess), "{set:?} is off by {excess}");
            assert!(verdict.notes.iter().any(|note| note.contains("rigorous")));
        }
    }
}

#[test]
fn best_replies_earn_what_the_oracles_answers_do() {
    for seed in 0..300 {
        let mut draw = Draw::plain(seed, Draw::new(seed).texture);
        draw.size = 12;
        let (set, size) = draw.set(SETS);
        let scores = draw.matrix(size, 2).concat()[..size].to_vec();
        let losses: Vec<f64> = scores.iter().map(|score| -score).collect();
        let verdict = judge(&set, &scores, set.oracle().unwrap().minimize(&losses));
        assert!(verdict.verified, "seed {seed}: {:?}", verdict.failures);
        assert!(verdict.gap.unwrap() < 1e-10, "seed {seed}: {verdict:?}");

        let replayed = judge(&set, &scores, verdict.players[0].strategy.clone());
        assert_relative_eq!(replayed.value.unwrap(), verdict.upper.unwrap(), epsilon = 1e-10);
    }
}

#[test]
fn a_point_just_outside_a_ball_is_shrunk_onto_it() {
    let verdict = judge(&Set::ball(1, 1.0), &[1.0], point(&[1.0 + 4.0 * f64::EPSILON]));
    assert_eq!((verdict.verified, verdict.value, verdict.upper), (true, Some(1.0), Some(1.0)));
    assert!(
        verdict.notes[0].starts_with("players[0].set: feasibility holds only to a few roundings")
    );
}

#[test]
fn points_outside_their_sets_are_refused() {
    let over = 1.0 + 1e-12;
    let cases = [
        (
            Set::box_between([0.0; 4], [1.0; 4]),
            point(&[0.0, 1.0_f64.next_up(), 0.0, 0.0]),
            "coordinate 1",
        ),
        (Set::ball(4, 2.0), point(&[1.0, 1.0, -1.0, over]), "over the radius of 2"),
        (Set::ball(4, 2.0), point(&[f64::NAN; 4]), "not finite"),
        (Set::ball(4, 2.0), point(&[1.0]), "length 1, not 4"),
        (Set::ball(4, 2.0), Atom::Indices(vec![0; 4]), "the key point"),
        (Set::l1_ball(4, 4.0), point(&[1.0, -1.0, -1.0, over]), "over the radius of 4"),
        (Set::nuclear_ball(2, 2, 5.0), rank_one(&[3.0, 4.0], &[0.0, over]), "over the radius of 5"),
        (Set::nuclear_ball(2, 2, 5.0), point(&[0.0; 4]), "the keys left and right"),
        (Set::spectrahedron(2, 1.0), point(&[0.0, 0.0]), "is zero"),
        (Set::tv_ball(2, 2, 1.0), Atom::Indices(vec![1, 1]), "repeats index 1"),
    ];
    for (set, strategy, cause) in cases {
        let failures = judge(&set, &[1.0; 4], strategy).failures;
        assert!(failures.concat().contains(cause), "{set:?}: {failures:?}");
    }
}
