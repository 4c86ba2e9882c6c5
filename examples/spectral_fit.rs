//! Fits a matrix of nuclear norm at most 1 to data in the spectral norm, without ever forming it.
//!
//! `cargo run --release --example spectral_fit -- [SIZE] [STEPS]`
//!
//! The problem is to minimise |Op(w) − b| over w, where Op(w) = Σ Lⱼ w Rⱼᵀ halves each side of w.
//! It is the game min over w, max over z, of ⟨z, Op(w) − b⟩ on two nuclear-norm balls. The paper's
//! Example 2 moves it to a pair (u, v) on two Frobenius balls, where Mirror Descent is cheap and
//! each step needs only two leading singular pairs. Every matrix is a sum of rank-one terms.

use std::error::Error;

use cantle::oracle::Lanczos;
use nalgebra::{DMatrix, DVector};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Vector = DVector<f64>;

/// The matrix `term[0] · term[1]ᵀ`.
type Term = [Vector; 2];

/// The product of Σ weightₖ · termₖ with `vector` (on side 0), or of its transpose (on side 1).
fn multiply(terms: &[Term], weights: &[f64], side: usize, vector: &Vector) -> Vector {
    let mut product = Vector::zeros(terms[0][side].len());
    for (term, weight) in terms.iter().zip(weights) {
        product.axpy(weight * term[1 - side].dot(vector), &term[side], 1.0);
    }
    product
}

/// The leading singular pair of a square matrix, given its products on either side.
fn leading(size: usize, product: impl Fn(usize, &Vector) -> Vector) -> cantle::Result<Term> {
    let on = |side, x: &[f64]| product(side, &Vector::from_column_slice(x)).data.into();
    // Rough pairs will do, because the final bounds do not rest on them.
    let lanczos = Lanczos::default().max_steps(8).tolerance(1e-2);
    let pair = lanczos.singular_pair([size, size], |x| on(0, x), |x| on(1, x))?;
    Ok([pair.left.into(), pair.right.into()])
}

/// A matrix held as a weighted sum of rank-one terms.
#[derive(Clone, Default)]
struct LowRank {
    terms: Vec<Term>,
    weights: Vec<f64>,
}

impl LowRank {
    fn random(random: &mut ChaCha8Rng, size: usize, weights: &[f64]) -> Self {
        let mut unit = |_| Vector::from_fn(size, |_, _| random.random_range(-1.0..1.0)).normalize();
        let terms = weights.iter().map(|_| [0, 1].map(&mut unit)).collect();
        Self { terms, weights: weights.to_vec() }
    }

    fn push(&mut self, weight: f64, term: Term) {
        self.terms.push(term);
        self.weights.push(weight);
    }

    fn plus(mut self, factor: f64, other: &Self) -> Self {
        self.terms.extend_from_slice(&other.terms);
        self.weights.extend(other.weights.iter().map(|weight| factor * weight));
        self
    }

    fn multiply(&self, side: usize, vector: &Vector) -> Vector {
        multiply(&self.terms, &self.weights, side, vector)
    }

    fn dot(&self, other: &Self) -> f64 {
        let product = |term: &Term| term[0].dot(&other.multiply(0, &term[1]));
        self.terms.iter().zip(&self.weights).map(|(term, weight)| weight * product(term)).sum()
    }

    /// An upper bound on the spectral norm, up to rounding: the Schatten norm of order 4096, which
    /// is within 0.2% of it at these ranks. Lanczos's method would only give a lower bound.
    fn spectral_norm(&self) -> f64 {
        const SQUARINGS: i32 = 11;
        let [left, right] = [0, 1].map(|side| {
            let factors: Vec<_> = self.terms.iter().map(|term| term[side].column(0)).collect();
            let factors = DMatrix::from_columns(&factors);
            factors.transpose() * factors
        });
        // This small matrix has the squared singular values as its eigenvalues.
        let weights = DMatrix::from_diagonal(&self.weights.clone().into());
        let mut power = &weights * left * &weights * right;
        let mut bound = 1.0;
        for squarings in 0..=SQUARINGS {
            let trace = power.trace();
            bound *= trace.powf(0.5_f64.powi(squarings + 1));
            power = (&power * &power) / (trace * trace);
        }
        bound
    }
}

/// A sparse matrix with orthonormal rows, each of which adds or subtracts two entries.
struct Halving(Vec<[(usize, f64); 2]>);

impl Halving {
    fn random(random: &mut ChaCha8Rng, size: usize) -> Self {
        let signed = |index| (index, 0.5_f64.sqrt() * if random.random() { 1.0 } else { -1.0 });
        let mut entries: Vec<_> = (0..size).map(signed).collect();
        entries.shuffle(random);
        Self(entries.as_chunks().0.to_vec())
    }

    fn shrink(&self, long: &Vector) -> Vector {
        Vector::from_fn(self.0.len(), |row, _| self.0[row].iter().map(|&(k, s)| s * long[k]).sum())
    }

    /// The product with the transpose.
    fn spread(&self, short: &Vector) -> Vector {
        let mut long = Vector::zeros(2 * self.0.len());
        for (row, value) in self.0.iter().zip(short) {
            row.iter().for_each(|&(k, sign)| long[k] = sign * value);
        }
        long
    }
}

/// Op(w) = (L₁ w R₁ᵀ + L₂ w R₂ᵀ) / 2, whose norm is at most 1.
struct Operator([[Halving; 2]; 2]);

impl Operator {
    /// Op(`matrix`) with [`Halving::shrink`], and its adjoint with [`Halving::spread`].
    fn map(&self, matrix: &LowRank, apply: fn(&Halving, &Vector) -> Vector) -> LowRank {
        let mut image = LowRank::default();
        for (term, weight) in matrix.terms.iter().zip(&matrix.weights) {
            for [left, right] in &self.0 {
                image.push(weight / 2.0, [apply(left, &term[0]), apply(right, &term[1])]);
            }
        }
        image
    }

    /// A product with Op(w), given the means to multiply by w.
    fn multiply(&self, side: usize, vector: &Vector, by_w: impl Fn(&Vector) -> Vector) -> Vector {
        let part = |pair: &[Halving; 2]| pair[side].shrink(&by_w(&pair[1 - side].spread(vector)));
        self.0.iter().map(part).sum::<Vector>() / 2.0
    }
}

/// The matrices u and v, as weights on one list of terms.
#[derive(Default)]
struct Iterate {
    terms: Vec<Term>,
    /// Each term's inner products with those before it and with itself.
    overlaps: Vec<Vec<f64>>,
    u: Vec<f64>,
    v: Vec<f64>,
}

impl Iterate {
    fn push(&mut self, term: Term, u: f64, v: f64) {
        let overlap = |other: &Term| term[0].dot(&other[0]) * term[1].dot(&other[1]);
        self.overlaps.push(self.terms.iter().chain([&term]).map(overlap).collect());
        self.terms.push(term);
        self.u.push(u);
        self.v.push(v);
    }

    /// Steps against the field (Op*(z) − v, u − w), and projects on the unit Frobenius balls.
    fn descend(&mut self, step: f64, w: Term, adjoint_of_z: LowRank) {
        for (u, v) in self.u.iter_mut().zip(&mut self.v) {
            (*u, *v) = (*u + step * *v, *v - step * *u);
        }
        self.push(w, 0.0, step);
        for (term, weight) in adjoint_of_z.terms.into_iter().zip(adjoint_of_z.weights) {
            self.push(term, -step * weight, 0.0);
        }
        for weights in [&mut self.u, &mut self.v] {
            let mut square = 0.0;
            for (k, row) in self.overlaps.iter().enumerate() {
                let earlier: f64 = row[..k].iter().zip(&*weights).map(|(a, b)| a * b).sum();
                square += weights[k] * (2.0 * earlier + weights[k] * row[k]);
            }
            weights.iter_mut().for_each(|weight| *weight /= square.max(1.0).sqrt());
        }
    }
}

/// The averages of the oracles' answers w and z over a run of Mirror Descent.
fn fit(operator: &Operator, data: &LowRank, steps: usize) -> cantle::Result<[LowRank; 2]> {
    let size = 2 * data.terms[0][0].len();
    let (step, share) = (0.5 / (steps as f64).sqrt(), 1.0 / steps as f64);
    let mut iterate = Iterate::default();
    iterate.push([Vector::zeros(size), Vector::zeros(size)], 0.0, 0.0);
    let (mut mean_w, mut mean_z) = (LowRank::default(), LowRank::default());
    for _ in 0..steps {
        let Iterate { terms, u, v, .. } = &iterate;
        let w = leading(size, |side, x| -multiply(terms, v, side, x))?;
        let z = leading(size / 2, |side, x| {
            operator.multiply(side, x, |y| multiply(terms, u, side, y)) - data.multiply(side, x)
        })?;
        mean_w.push(share, w.clone());
        mean_z.push(share, z.clone());
        let z = LowRank { terms: vec![z], weights: vec![1.0] };
        iterate.descend(step, w, operator.map(&z, Halving::spread));
    }
    Ok([mean_w, mean_z])
}

fn main() -> Result<(), Box<dyn Error>> {
    let argument = |k, default| std::env::args().nth(k).map_or(Ok(default), |text| text.parse());
    let (size, steps): (usize, usize) = (argument(1, 256)?, argument(2, 256)?);
    if size < 16 || size % 2 == 1 || steps < 32 {
        return Err("the size must be even and at least 16, and the steps at least 32".into());
    }
    Ok(report(size, steps)?)
}

fn report(size: usize, steps: usize) -> cantle::Result<()> {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    let operator = Operator([(); 2].map(|()| [(); 2].map(|()| Halving::random(random, size))));
    let planted = LowRank::random(random, size, &[0.6, 0.3, 0.1]);
    let noise = LowRank::random(random, size / 2, &[0.002; 4]);
    let data = operator.map(&planted, Halving::shrink).plus(1.0, &noise);

    let [w, z] = fit(&operator, &data, steps)?;

    // Any w bounds the least misfit from above, and any z from below.
    let upper = operator.map(&w, Halving::shrink).plus(-1.0, &data).spectral_norm();
    let lower = -operator.map(&z, Halving::spread).spectral_norm() - z.dot(&data);
    let (unfitted, planted_misfit) = (data.spectral_norm(), noise.spectral_norm());
    let promised = 4.0 / (steps as f64).sqrt();
    println!("A {size} x {size} matrix, held as {} rank-one terms", w.terms.len());
    println!("misfit of the zero matrix     {unfitted:8.5}");
    println!("misfit of the fit, at most    {upper:8.5}");
    println!("misfit of the planted matrix  {planted_misfit:8.5}");
    println!("least misfit, at least        {lower:8.5}");
    println!("gap {:.5}; with exact oracles the theory promises {promised:.5}", upper - lower);
    assert!(lower <= planted_misfit.min(upper), "the lower bound is false");
    assert!(upper - lower <= promised, "the gap is above the theory's bound");
    assert!(upper < unfitted / 2.0, "the fit explains too little of the data");
    Ok(())
}

#[test]
fn a_small_fit_passes_its_checks() {
    let random = &mut ChaCha8Rng::seed_from_u64(2);
    let matrix = LowRank::random(random, 6, &[0.5, -0.5, 0.3]);
    let terms = matrix.terms.iter().zip(&matrix.weights);
    let dense: DMatrix<f64> = terms.map(|([a, b], weight)| a * b.transpose() * *weight).sum();
    let exact = dense.tr_mul(&dense).symmetric_eigenvalues().max().sqrt();
    assert!((exact - 1e-14..1.002 * exact).contains(&matrix.spectral_norm()));
    report(64, 48).unwrap();
}
