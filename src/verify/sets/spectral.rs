//! Nuclear-norm balls and spectrahedra, whose best replies are top eigenvectors.
//!
//! Floats propose and exact arithmetic decides. Any vector's Rayleigh quotient is below the top
//! eigenvalue of A. For any μ and B, the eigenvalue is at most μ + ‖A − μI + BBᵀ‖∞.

use nalgebra::{Cholesky, DMatrix, Dyn};

use super::Features;
use super::norm::{along, shrinkage, square};
use crate::error::{Result, ensure};
use crate::oracle::Atom;
use crate::verify::number::{Dyadic, Interval, Toward, inner, relative_floats};

/// The binary places of B. Its rows' squared norms are at most about the size, so BBᵀ fits `i128`.
const PLACES: i32 = 54;

pub(super) fn nuclear_features(radius: f64, left: &[f64], right: &[f64]) -> Result<Features> {
    let norm = (&square(left) * &square(right)).sqrt(Toward::Up);
    Ok(outer(1.0, left, right).over(shrinkage(&norm, radius, left.len() + right.len())?))
}

pub(super) fn density_features(trace: f64, vector: &[f64]) -> Result<Features> {
    ensure!(vector.iter().any(|x| *x != 0.0), "the strategy's point is zero");
    Ok(outer(trace, vector, vector).over(square(vector)))
}

fn outer(factor: f64, left: &[f64], right: &[f64]) -> Features {
    Features::dense(left.iter().flat_map(|&x| {
        let row = &Dyadic::from(x) * factor;
        right.iter().map(move |&y| &row * y)
    }))
}

/// The top singular value is the root of the top eigenvalue of the smaller Gram matrix.
pub(super) fn best_pair(columns: usize, radius: f64, scores: &[Dyadic]) -> (Interval, Atom) {
    let rows = scores.len() / columns;
    let (short, long) = (rows.min(columns), rows.max(columns));
    let entry =
        |i: usize, k: usize| &scores[if short == rows { i * columns + k } else { k * columns + i }];
    let gram = symmetric(short, |i, j| (0..long).map(|k| entry(i, k) * entry(j, k)).sum());
    let (eigenvalue, vector) = top_eigenpair(short, &gram);
    let image = |k| vector.iter().enumerate().map(|(i, &x)| entry(i, k) * x).sum();
    let partner = along(&(0..long).map(image).collect::<Vec<_>>(), radius);
    let (left, right) = if short == rows { (vector, partner) } else { (partner, vector) };
    (eigenvalue.sqrt().times(&radius.into()), Atom::RankOne { left, right })
}

pub(super) fn best_density(size: usize, trace: f64, scores: &[Dyadic]) -> (Interval, Atom) {
    let mean =
        |i: usize, j: usize| (scores[i * size + j].clone() + &scores[j * size + i]).scaled(-1);
    let (eigenvalue, point) = top_eigenpair(size, &symmetric(size, mean));
    (eigenvalue.times(&trace.into()), Atom::Point { point })
}

/// A symmetric matrix, row by row, from its lower triangle.
fn symmetric(size: usize, entry: impl Fn(usize, usize) -> Dyadic) -> Vec<Dyadic> {
    let mut matrix: Vec<Dyadic> = Vec::with_capacity(size * size);
    for (i, j) in (0..size).flat_map(|i| (0..size).map(move |j| (i, j))) {
        matrix.push(if j < i { matrix[j * size + i].clone() } else { entry(i, j) });
    }
    matrix
}

/// An enclosure of the greatest eigenvalue, and a unit vector that attains its low end.
fn top_eigenpair(size: usize, matrix: &[Dyadic]) -> (Interval, Vec<f64>) {
    if matrix.iter().all(Dyadic::is_zero) {
        return (Interval::default(), along(&matrix[..size], 1.0));
    }
    let (floats, order) = relative_floats(matrix);
    let (shift, factor) = least_shift(&DMatrix::from_vec(size, size, floats));

    // The inverse is nearly a multiple of vvᵀ, and one more solve sharpens its longest column.
    let inverse = factor.inverse();
    let direction = factor.solve(&inverse.column(inverse.diagonal().imax()));
    let vector = along(&direction.iter().map(|&x| x.into()).collect::<Vec<_>>(), 1.0);
    let image: Vec<Dyadic> = matrix.chunks(size).map(|row| inner(row, &vector)).collect();
    let low = inner(&image, &vector).over(&square(&vector), Toward::Down);

    let shift = Dyadic::from(shift).scaled(order);
    let high = residual_norm(matrix, &shift, &factor.l(), order) + &shift;
    (Interval { low, high }, vector)
}

/// Bisects for nearly the least μ at which μI − A has a Cholesky factor. A's entries are in [−1, 1].
fn least_shift(matrix: &DMatrix<f64>) -> (f64, Cholesky<f64, Dyn>) {
    let size = matrix.nrows();
    let factor_at =
        |shift: f64| (DMatrix::from_diagonal_element(size, size, shift) - matrix).cholesky();
    let (mut low, mut high) = (-1.0, size as f64 + 1.0);
    let mut margin = high * f64::EPSILON;
    while high - low > margin {
        let middle = f64::midpoint(low, high);
        *(if factor_at(middle).is_some() { &mut high } else { &mut low }) = middle;
    }
    // The margin keeps the inverse finite.
    loop {
        match factor_at(high + margin) {
            Some(factor) => return (high + margin, factor),
            None => margin *= 2.0,
        }
    }
}

/// ‖A − μI + 2^order · BBᵀ‖∞, where B is `factor` in fixed point.
fn residual_norm(matrix: &[Dyadic], shift: &Dyadic, factor: &DMatrix<f64>, order: i64) -> Dyadic {
    let fixed = |x: &f64| (x * 2f64.powi(PLACES)) as i128;
    let rows: Vec<Vec<i128>> =
        factor.row_iter().map(|row| row.iter().map(fixed).collect()).collect();
    let residual = |i: usize, j: usize| {
        let product: i128 = rows[i].iter().zip(&rows[j]).map(|(a, b)| a * b).sum();
        let entry =
            Dyadic::new(product, order - 2 * i64::from(PLACES)) + &matrix[i * rows.len() + j];
        if i == j { entry - shift } else { entry }
    };
    let row_sum = |i| (0..rows.len()).map(|j| residual(i, j).abs()).sum();
    (0..rows.len()).map(row_sum).max().unwrap_or_default()
}
