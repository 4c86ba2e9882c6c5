//! The norms in which a step of 1 is right whatever the game.
//!
//! A step of 1 converges when |⟨a, M d⟩| ≤ |a|·|d|. For M = UΣVᵀ the tightest such norms come from
//! the tables UΣUᵀ and VΣVᵀ. Any larger ones will do, so cheaper bounds stand in for a costly SVD.

use std::collections::HashMap;
use std::sync::Arc;

use nalgebra::DMatrix;
use rustfft::FftPlanner;
use rustfft::num_complex::Complex;

use super::vertex::Vertex;
use crate::linalg::{Svd, add_scaled, dot, spectral_norm};
use crate::method::Stop;
use crate::model::{Block, Coupling, Model, Side, Table};
use crate::oracle::Oracle;

/// The power method approaches a norm from below.
const NORM_MARGIN: f64 = 1.1;
const MOST_RANK: usize = 128;
/// The longest side of a table that is worth factoring.
const MOST_FACTORED: usize = 1500;

/// A positive semidefinite matrix G on one player's features.
#[derive(Clone, Default)]
pub(super) struct Metric {
    terms: Vec<Coupling>,
}

impl Metric {
    pub(super) fn diagonal(diagonal: Vec<f64>) -> Self {
        Self { terms: vec![Coupling::Diagonal(diagonal)] }
    }

    /// Every player's metric. Those marked `round` will only use a multiple of the identity.
    pub(super) fn of_players(model: &Model, round: &[bool], stop: &Stop) -> Vec<Self> {
        let mut metrics = vec![Self::default(); model.players.len()];
        let mut factored = HashMap::new();
        for pair in &model.pairs {
            let players = [pair.first, pair.second];
            let is_round = players.iter().all(|&player| round[player]);
            let mut terms = match &pair.matrix {
                Coupling::Diagonal(entries) => {
                    [(); 2].map(|()| Coupling::Diagonal(entries.iter().map(|e| e.abs()).collect()))
                }
                Coupling::Blocks(blocks) => [0, 1].map(|side| {
                    let half = |block: &Block| {
                        let halves = factored.entry(Arc::as_ptr(&block.table));
                        let halves = halves.or_insert_with(|| split(&block.table, is_round, stop));
                        Block { weight: block.weight.abs(), table: Arc::clone(&halves[side]) }
                    };
                    Coupling::Blocks(blocks.iter().map(half).collect())
                }),
            };
            if !pair.matrix.is_on_simplices() {
                balance(&mut terms, players.map(|player| &*model.players[player].oracle));
            }
            players.iter().zip(terms).for_each(|(&player, term)| metrics[player].terms.push(term));
        }
        if let Some(Coupling::Blocks(blocks)) = &model.feedback {
            // S is a skew part, which is a coupling, plus a symmetric part, which is a curvature.
            let (weight, matrix) = (blocks[0].weight, blocks[0].table.to_matrix());
            let symmetric = (&matrix + matrix.transpose()) / 2.0;
            let [skew, _] = split(&Table::dense(matrix - &symmetric), round[0], stop);
            let sum = Table::dense(skew.to_matrix() + symmetric);
            metrics[0].terms.push(Coupling::single(weight, sum));
        }
        metrics
    }

    /// `sum += G · vector`.
    pub(super) fn add_product(&self, vector: &[f64], sum: &mut [f64]) {
        self.terms.iter().for_each(|term| term.add_product(Side::Rows, 1.0, vector, sum));
    }

    /// A multiple of the identity that is at least G.
    pub(super) fn largest_eigenvalue(&self) -> f64 {
        let of_block = |block: &Block| {
            let table = &block.table;
            let line_sum = |i| table.line(Side::Rows, i).iter().map(|entry| entry.abs()).sum();
            let gershgorin = (0..table.size(Side::Rows)).map(line_sum).fold(0.0, f64::max);
            let is_diagonal = gershgorin == table.line(Side::Rows, 0)[0];
            let estimate = || gershgorin.min(NORM_MARGIN * spectral_norm(&table.to_matrix()));
            block.weight * if is_diagonal { gershgorin } else { estimate() }
        };
        let of_term = |term: &Coupling| match term {
            Coupling::Diagonal(entries) => entries.iter().copied().fold(0.0, f64::max),
            Coupling::Blocks(blocks) => blocks.iter().map(of_block).fold(0.0, f64::max),
        };
        self.terms.iter().map(of_term).sum()
    }

    /// The multiplications in a product with a vector that has `non_zeros` entries.
    pub(super) fn work(&self, non_zeros: usize) -> f64 {
        self.terms.iter().map(|term| term.work(Side::Rows, non_zeros)).sum()
    }
}

/// Metrics for the rows and for the columns of a table.
fn split(table: &Table, is_round: bool, stop: &Stop) -> [Arc<Table>; 2] {
    let sizes = [Side::Rows, Side::Columns].map(|side| table.size(side));
    let identities = |norm: f64| {
        sizes.map(|size| Arc::new(Table::toeplitz(size, size, |k| if k == 0 { norm } else { 0.0 })))
    };
    if stop.is_due() {
        return identities(1.0);
    }
    if table.is_toeplitz() {
        let kernel = circulant_kernel(table);
        return sizes.map(|size| Arc::new(Table::toeplitz(size, size, |k| kernel[k.unsigned_abs()])));
    }
    let mut matrix = table.to_matrix();
    if table.on_simplices {
        // Steps between probability vectors sum to 0, so they do not feel these means.
        matrix.column_iter_mut().for_each(|mut column| column.add_scalar_mut(-column.mean()));
        let means = matrix.column_mean();
        matrix.column_iter_mut().for_each(|mut column| column -= &means);
    }
    if is_round || sizes[0].max(sizes[1]) > MOST_FACTORED {
        return identities(NORM_MARGIN * spectral_norm(&matrix));
    }
    let svd = Svd::new(&matrix, 1e-10, MOST_RANK);
    let values = DMatrix::from_diagonal(&svd.values.into());
    let rest = matrix - &svd.left * &values * svd.right.transpose();
    let padding = svd.error.min(NORM_MARGIN * spectral_norm(&rest));
    [svd.left, svd.right].map(|vectors| {
        let size = vectors.nrows();
        let gram = &vectors * &values * vectors.transpose();
        Arc::new(Table::dense(gram + DMatrix::identity(size, size) * padding))
    })
}

/// A Toeplitz table is a corner of a circulant matrix, whose SVD is the Fourier transform. This
/// returns the first row of that matrix's UΣUᵀ.
fn circulant_kernel(table: &Table) -> Vec<f64> {
    let diagonals = table.values();
    let last = diagonals.len() - 1;
    // A winner-take-all payoff has one jump. Centring the period on it leaves the least spectrum.
    let rise = |k: &usize| (diagonals[(k + 1).min(last)] - diagonals[k.saturating_sub(1)]).abs();
    let jump = (0..=last).max_by(|a, b| rise(a).total_cmp(&rise(b))).unwrap_or(0);
    let longest = table.size(Side::Rows).max(table.size(Side::Columns));
    let half = longest.max(jump.max(last - jump) + 1);
    let entry = |k: usize| match k {
        0 => diagonals[0].midpoint(diagonals[last]),
        _ => diagonals[(jump + k).saturating_sub(half).min(last)],
    };
    let mut period: Vec<Complex<f64>> = (0..2 * half).map(|k| entry(k).into()).collect();
    let transform = FftPlanner::new().plan_fft_forward(period.len());
    transform.process(&mut period);
    period.iter_mut().for_each(|coefficient| *coefficient = coefficient.norm().into());
    transform.process(&mut period);
    period.iter().map(|entry| entry.re / period.len() as f64).collect()
}

/// Trades size between a pair's two metrics so that both sets are about as wide in them.
fn balance(terms: &mut [Coupling; 2], oracles: [&dyn Oracle; 2]) {
    let squares = [0, 1].map(|side| squared_width(&terms[side], oracles[side]));
    let ratio = squares[0].sqrt() / squares[1].sqrt();
    if ratio.is_normal() {
        terms[0].divide(ratio);
        terms[1].divide(1.0 / ratio);
    }
}

/// The summed squares of a few chords of the set.
fn squared_width(metric: &Coupling, oracle: &dyn Oracle) -> f64 {
    let size = oracle.dimension();
    let squared_chord = |seed: usize| {
        let mut direction: Vec<f64> = (1..=size).map(|k| ((k * k * seed) as f64).sin()).collect();
        let mut chord = Vertex::best_for(oracle, &direction).dense(size);
        direction.iter_mut().for_each(|entry| *entry = -*entry);
        add_scaled(&mut chord, -1.0, &Vertex::best_for(oracle, &direction).dense(size));
        let mut image = vec![0.0; size];
        metric.add_product(Side::Rows, 1.0, &chord, &mut image);
        dot(&chord, &image)
    };
    (1..=3).map(squared_chord).sum()
}
