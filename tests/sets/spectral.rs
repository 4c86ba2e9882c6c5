//! Lanczos's method and the sets that use it, on matrices with known spectra.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use cantle::oracle::Lanczos;
use cantle::{Atom, Oracle, Set};
use nalgebra::{DMatrix, DVector};

use crate::cases::{MAGNITUDES, dense, norm, oracle, times};
use crate::support::{Rng, dot, random_vector, seeded};

fn falling_eigenvalues(symmetric: &DMatrix<f64>) -> Vec<f64> {
    let mut values = symmetric.symmetric_eigenvalues().as_slice().to_vec();
    values.sort_by(|a, b| b.total_cmp(a));
    values
}

/// The eigenvalues of a square matrix's symmetric part, largest first.
pub(crate) fn eigenvalues(entries: &[f64]) -> Vec<f64> {
    let size = entries.len().isqrt();
    let matrix = DMatrix::from_row_slice(size, size, entries);
    falling_eigenvalues(&((&matrix + matrix.transpose()) / 2.0))
}

/// The singular values of A, largest first, as the eigenvalues of [0 A; Aᵀ 0].
pub(crate) fn singular_values(entries: &[f64], rows: usize) -> Vec<f64> {
    let columns = entries.len() / rows;
    let entry = |i, j| if i < rows && j >= rows { entries[i * columns + j - rows] } else { 0.0 };
    let both = DMatrix::from_fn(rows + columns, rows + columns, |i, j| entry(i, j) + entry(j, i));
    falling_eigenvalues(&both)[..rows.min(columns)].to_vec()
}

fn orthonormal(rng: &mut Rng, rows: usize, columns: usize) -> DMatrix<f64> {
    DMatrix::from_vec(rows, columns, random_vector(rng, rows * columns)).qr().q()
}

/// `left` · diag(`values`) · `right`ᵀ, row by row.
fn composed(left: &DMatrix<f64>, values: &[f64], right: &DMatrix<f64>) -> Vec<f64> {
    let values = DMatrix::from_diagonal(&DVector::from_column_slice(values));
    (right * values * left.transpose()).as_slice().to_vec()
}

/// Spectra whose top is 1: simple, repeated, clustered, flat, of rank one and widely spread.
fn spectra(size: usize) -> [Vec<f64>; 7] {
    let shapes: [fn(f64) -> f64; 7] = [
        |k| 1.0 / (1.0 + k),
        |k| if k < 3.0 { 1.0 } else { 0.9 / k },
        |k| 1.0 - 1e-9 * k,
        |k| if k < 4.0 { 1.0 - 1e-11 * k } else { 0.99 - k / 100.0 },
        |_| 1.0,
        |k| f64::from(k == 0.0),
        |k| 0.01_f64.powf(k),
    ];
    shapes.map(|shape| (0..size).map(|k| shape(k as f64)).collect())
}

/// Checks that the answer reaches `best`, and that its stated error is small.
fn assert_reaches(oracle: &dyn Oracle, direction: &[f64], best: f64) {
    for magnitude in MAGNITUDES {
        let scaled = times(direction, magnitude);
        let atom = oracle.minimize(&scaled);
        assert_abs_diff_eq!(dot(&dense(oracle, &atom), direction), best, epsilon = 1e-12);
        let error = oracle.error(&scaled, &atom) / magnitude;
        assert!((0.0..1e-11).contains(&error), "the error is {error}");
    }
}

#[test]
fn the_nuclear_ball_finds_the_top_singular_value() {
    let mut rng = seeded(4);
    for (rows, columns) in [(1, 1), (1, 7), (2, 2), (9, 5), (40, 60)] {
        let (oracle, rank) = (oracle(&Set::nuclear_ball(rows, columns, 2.0)), rows.min(columns));
        for values in spectra(rank) {
            let (left, right) =
                (orthonormal(&mut rng, rows, rank), orthonormal(&mut rng, columns, rank));
            assert_reaches(&*oracle, &composed(&left, &values, &right), -2.0);
        }
        assert_reaches(&*oracle, &vec![0.0; rows * columns], 0.0);
    }
}

#[test]
fn the_spectrahedron_finds_the_least_eigenvalue_of_either_sign() {
    let mut rng = seeded(5);
    for size in [1, 2, 9, 40] {
        let oracle = oracle(&Set::spectrahedron(size, 2.0));
        for (values, shift) in spectra(size).iter().flat_map(|v| [0.0, 1.0, 1.5].map(|s| (v, s))) {
            let basis = orthonormal(&mut rng, size, size);
            let values: Vec<f64> = values.iter().map(|value| shift - value).collect();
            assert_reaches(&*oracle, &composed(&basis, &values, &basis), 2.0 * (shift - 1.0));
        }
        assert_reaches(&*oracle, &vec![0.0; size * size], 0.0);
    }
}

/// The second singular pair has no residual, so only a proof can tell that it is not the first.
#[test]
fn the_error_covers_a_converged_pair_that_is_not_the_top_one() {
    let basis = orthonormal(&mut seeded(6), 5, 5);
    let second = basis.column(1).as_slice().to_vec();
    let rank_one = Atom::RankOne { left: times(&second, 2.0), right: second.clone() };
    let sets = [
        (Set::nuclear_ball(5, 5, 2.0), rank_one),
        (Set::spectrahedron(5, 2.0), Atom::Point { point: second }),
    ];
    for (set, atom) in sets {
        for miss in [1e-12, 1e-6, 0.5] {
            let direction = composed(&basis, &[-1.0, miss - 1.0, -0.4, 0.3, 0.0], &basis);
            let error = oracle(&set).error(&direction, &atom) / 2.0;
            assert!((miss..40.0 * miss).contains(&error), "{error} for {miss} in {set:?}");
        }
    }
}

/// The differences of neighbouring entries, with zeros beyond both ends.
fn differences(x: &[f64]) -> Vec<f64> {
    [&[0.0], x, &[0.0]].concat().windows(2).map(|pair| pair[1] - pair[0]).collect()
}

fn differences_transposed(y: &[f64]) -> Vec<f64> {
    y.windows(2).map(|pair| pair[0] - pair[1]).collect()
}

#[test]
fn lanczos_matches_a_closed_form_without_a_matrix() {
    let exact = 2.0 * (std::f64::consts::PI / 202.0).cos();
    for unit in MAGNITUDES {
        let forward = |x: &[f64]| times(&differences(x), unit);
        let backward = |y: &[f64]| times(&differences_transposed(y), unit);
        let pair = Lanczos::default().singular_pair([101, 100], forward, backward).unwrap();
        assert_relative_eq!(pair.value / unit, exact, max_relative = 1e-14);
        assert_relative_eq!(
            dot(&pair.left, &differences(&pair.right)),
            exact,
            max_relative = 1e-14
        );
        assert_relative_eq!(norm(&pair.left) * norm(&pair.right), 1.0, max_relative = 1e-15);

        let pair = Lanczos::default().eigenpair(100, |x| backward(&differences(x))).unwrap();
        assert_relative_eq!(pair.value / unit, exact * exact, max_relative = 1e-14);
    }
}

#[test]
fn lanczos_stops_early_when_told_and_then_falls_short() {
    for lanczos in [Lanczos::default().max_steps(5), Lanczos::default().tolerance(0.1)] {
        let mut products = 0;
        let multiply = |x: &[f64]| {
            products += 1;
            differences_transposed(&differences(x))
        };
        let value = lanczos.eigenpair(100, multiply).unwrap().value;
        assert!(products <= 5 && (3.0..3.99).contains(&value), "{value} after {products}");
    }
}

#[test]
fn lanczos_refuses_a_faulty_operator() {
    let message = |size, image: &[f64]| {
        Lanczos::default().eigenpair(size, |_| image.to_vec()).unwrap_err().to_string()
    };
    assert_eq!(message(0, &[]), "the matrix is empty");
    assert_eq!(message(2, &[1.0]), "a product has length 1, not 2");
    assert_eq!(message(2, &[1.0, f64::NAN]), "a product is not finite");
    assert_eq!(message(2, &[1.0, f64::INFINITY]), "a product is not finite");
}
