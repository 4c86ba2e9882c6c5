use std::sync::Arc;

use approx::assert_abs_diff_eq;
use cantle::certificate::Domain;
use cantle::decomposition::{Bilinear, Reduction};
use cantle::method::{self, Answer, Field};
use cantle::{Atom, Method, Oracle, Set, Settings};

use crate::checks::{
    every_method, least, matrix_gap, multiply, plus, product, solve_checked, transpose,
};
use crate::support::{dot, lp_value, random_matrix, random_vector, seeded};

fn columns(columns: &[Vec<f64>]) -> Arc<dyn Oracle> {
    Set::columns(columns.to_vec()).oracle().unwrap()
}

/// The probabilities of the minimiser's and the maximiser's columns.
fn probabilities(answer: &Answer, game: &[Vec<f64>]) -> [Vec<f64>; 2] {
    let simplices = [game[0].len(), game.len()].map(|size| Set::simplex(size).oracle().unwrap());
    [0, 1].map(|side| answer.mixtures[side].mean(&*simplices[side]))
}

/// Checks every method on a reduction of this explicit `game`, of rank at most `rank`.
fn check(reduction: &Reduction, game: &[Vec<f64>], rank: usize) {
    let gap = |answer: &Answer| {
        let [w, z] = probabilities(answer, game);
        matrix_gap(game, &w, &z)
    };
    for settings in every_method() {
        let report = solve_checked(reduction, &settings, gap);
        assert_abs_diff_eq!(report.progress.gap, gap(&report.answer), epsilon = 1e-12);
        let [w, z] = probabilities(&report.answer, game);
        let value = dot(&z, &multiply(game, &w));
        assert_abs_diff_eq!(value, lp_value(game), epsilon = report.progress.gap + 1e-9);
        assert!(report.answer.mixtures.iter().all(|mixture| mixture.entries().len() <= rank + 1));
    }
}

#[test]
fn each_form_with_linear_terms_agrees_with_the_explicit_game() {
    for seed in 0..2 {
        let rng = &mut seeded(seed);
        let (ws, zs) = (random_matrix(rng, 9, 3), random_matrix(rng, 8, 2));
        let (p, q) = (
            plus(&[0.0; 3], 0.2, &random_vector(rng, 3)),
            plus(&[0.0; 2], 0.2, &random_vector(rng, 2)),
        );
        let (a, d) = (random_matrix(rng, 2, 2), random_matrix(rng, 2, 3));
        let s = product(&transpose(&a), &d);
        let entry = |z: &[f64], w: &[f64]| dot(w, &p) + dot(z, &q) + dot(z, &multiply(&s, w));
        let game: Vec<Vec<f64>> =
            zs.iter().map(|z| ws.iter().map(|w| entry(z, w)).collect()).collect();
        let problem = || Bilinear::new(columns(&ws), columns(&zs)).linear(&p[..], &q[..]);

        check(&problem().direct(&s).unwrap(), &game, 2);
        check(&problem().factored(&a, &d).unwrap(), &game, 2);
        // R has three rows and rank two. With D' = RD, Aᵀ R⁺ D' is S again.
        let r = vec![vec![1.0, 0.5], vec![0.0, 1.0], vec![-1.0, 0.5]];
        let (u, v) =
            (Domain::box_between(&[-3.0; 2], &[3.0; 2]).unwrap(), Domain::ball(3, 3.0).unwrap());
        check(&problem().general(&product(&r, &d), &a, &r, u, v).unwrap(), &game, 2);
    }
}

#[test]
fn a_game_of_simple_matrices_agrees_with_the_explicit_game() {
    for rank in 1..=3 {
        let rng = &mut seeded(rank as u64);
        let (ds, ays) = (random_matrix(rng, 30, rank), random_matrix(rng, 20, rank));
        let shifted: Vec<Vec<f64>> = ays.iter().map(|a| plus(a, 0.7, &vec![1.0; rank])).collect();
        let reduction = Bilinear::new(columns(&ds), columns(&shifted)).inner_product().unwrap();
        check(&reduction, &product(&shifted, &transpose(&ds)), rank);
    }
}

/// A simplex whose oracle never picks its first vertex, and admits what that costs.
struct Blind(usize);

impl Oracle for Blind {
    fn dimension(&self) -> usize {
        self.0
    }

    fn minimize(&self, direction: &[f64]) -> Atom {
        Atom::Indices(
            (1..self.0)
                .min_by(|&a, &b| direction[a].total_cmp(&direction[b]))
                .into_iter()
                .collect(),
        )
    }

    fn features(&self, atom: &Atom) -> Vec<(usize, f64)> {
        vec![(atom.indices()[0], 1.0)]
    }

    fn error(&self, direction: &[f64], atom: &Atom) -> f64 {
        direction[atom.indices()[0]] - least(direction.iter().copied())
    }
}

#[test]
fn an_inexact_oracle_s_error_counts_in_the_bounds() {
    let game = vec![vec![-1.0, 1.0, 0.0], vec![-1.0, 0.0, 1.0]];
    let problem = Bilinear::new(Arc::new(Blind(3)), Set::simplex(2).oracle().unwrap());
    let reduction = problem.direct(&game).unwrap();
    for settings in every_method() {
        let report = method::solve(&reduction, &settings.max_iterations(200)).unwrap();
        let [w, z] = probabilities(&report.answer, &game);
        let gap = matrix_gap(&game, &w, &z);
        assert!(
            1.5 - 1e-12 <= gap && gap <= report.progress.gap.min(report.answer.residual) + 1e-12
        );
    }
}

#[test]
fn a_long_run_on_a_continuous_set_keeps_few_atoms() {
    let disc = Set::ball(2, 1.0).oracle().unwrap();
    let reduction =
        Bilinear::new(disc.clone(), disc).linear([0.3, 0.1], [0.2, -0.4]).inner_product().unwrap();
    let settings =
        Settings::default().method(Method::MirrorDescent).horizon(20_000).max_iterations(20_000);
    let report = method::solve_observed(&reduction, &settings, |_, answer| {
        assert!(answer.mixtures.iter().all(|mixture| mixture.entries().len() < 2_000));
        assert!(reduction.gap(answer) <= answer.residual);
        std::ops::ControlFlow::Continue(())
    });
    assert!(report.unwrap().answer.residual <= 4.0 / 20_000_f64.sqrt());
}

#[test]
fn data_of_the_wrong_shape_is_named() {
    let problem =
        || Bilinear::new(Set::simplex(2).oracle().unwrap(), Set::simplex(1).oracle().unwrap());
    let message = |result: cantle::Result<Reduction>| result.unwrap_err().to_string();
    assert_eq!(message(problem().direct(&[vec![1.0]])), "s[0]: needs 2 entries, but has 1");
    assert!(message(problem().linear([0.0], [0.0]).direct(&[vec![1.0, 2.0]])).starts_with("p: "));
    assert!(
        message(problem().factored(&[vec![f64::NAN]], &[vec![1.0, 2.0]])).starts_with("a[0]: ")
    );
    assert!(message(problem().inner_product()).contains("one dimension"));
}
