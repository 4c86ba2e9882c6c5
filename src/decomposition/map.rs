//! Linear maps made of scattered blocks.

use std::sync::Arc;

use nalgebra::DMatrix;

use crate::error::{Result, ensure};
use crate::linalg::{add_scaled, dot, norm, vectorized};
use crate::model::{Coupling, Side};
use crate::oracle::{Oracle, least_value};

/// A matrix that is the sum of its blocks. Copies share the blocks' entries.
#[derive(Clone, Debug)]
pub(super) struct Map {
    pub(super) rows: usize,
    pub(super) columns: usize,
    blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
struct Block {
    row: usize,
    column: usize,
    weight: f64,
    body: Body,
}

#[derive(Clone, Debug)]
enum Body {
    Identity(usize),
    /// The matrix and its transpose, so that both products run along columns.
    Dense(Arc<[DMatrix<f64>; 2]>),
}

impl Map {
    pub(super) fn zero(rows: usize, columns: usize) -> Self {
        Self { rows, columns, blocks: Vec::new() }
    }

    pub(super) fn identity(size: usize) -> Self {
        Self::whole(size, size, Body::Identity(size))
    }

    pub(super) fn dense(matrix: DMatrix<f64>) -> Self {
        let ((rows, columns), transpose) = (matrix.shape(), matrix.transpose());
        if matrix.is_empty() {
            return Self::zero(rows, columns);
        }
        Self::whole(rows, columns, Body::Dense(Arc::new([matrix, transpose])))
    }

    fn whole(rows: usize, columns: usize, body: Body) -> Self {
        Self { rows, columns, blocks: vec![Block { row: 0, column: 0, weight: 1.0, body }] }
    }

    /// Adds `weight` times `part`, with its first entry in this row and column.
    pub(super) fn add(&mut self, [row, column]: [usize; 2], weight: f64, part: &Self) {
        self.blocks.extend(part.blocks.iter().map(|block| Block {
            row: row + block.row,
            column: column + block.column,
            weight: weight * block.weight,
            body: block.body.clone(),
        }));
    }

    /// A map of this many `rows` that has `weight` times this one from `row` on.
    pub(super) fn placed(&self, weight: f64, row: usize, rows: usize) -> Self {
        let mut whole = Self::zero(rows, self.columns);
        whole.add([row, 0], weight, self);
        whole
    }

    /// The product with `vector`, added to `sum`. It is quick if the vector is sparse.
    pub(super) fn add_product(&self, vector: &[f64], sum: &mut [f64]) {
        self.multiply(false, 1.0, vector, sum);
    }

    /// `offset` minus the transpose's product with `vector`.
    pub(super) fn pull_back(&self, offset: &[f64], vector: &[f64]) -> Vec<f64> {
        let mut difference = offset.to_vec();
        self.multiply(true, -1.0, vector, &mut difference);
        difference
    }

    pub(super) fn apply(&self, vector: &[f64]) -> Vec<f64> {
        let mut image = vec![0.0; self.rows];
        self.add_product(vector, &mut image);
        image
    }

    fn multiply(&self, transposed: bool, factor: f64, vector: &[f64], sum: &mut [f64]) {
        vectorized(
            #[inline(always)]
            || {
                for Block { row, column, weight, body } in &self.blocks {
                    let (from, to) = if transposed { (*row, *column) } else { (*column, *row) };
                    let (vector, sum, factor) = (&vector[from..], &mut sum[to..], factor * weight);
                    match body {
                        Body::Identity(size) => add_scaled(sum, factor, &vector[..*size]),
                        Body::Dense(both) => {
                            let matrix = &both[usize::from(transposed)];
                            let columns = matrix.as_slice().chunks(matrix.nrows()).zip(vector);
                            for (column, entry) in columns.filter(|(_, entry)| **entry != 0.0) {
                                add_scaled(sum, factor * entry, column);
                            }
                        }
                    }
                }
            },
        );
    }

    /// For blocks that share no row or column: the largest norm of the image of a vector whose
    /// entries on each block are probabilities.
    pub(super) fn simplex_radius(&self) -> f64 {
        let longest = self
            .sizes(|matrix| matrix.as_slice().chunks(matrix.nrows()).map(norm).fold(0.0, f64::max));
        norm(&longest)
    }

    /// For blocks that share no row or column: an upper bound on the spectral norm.
    pub(super) fn norm_bound(&self) -> f64 {
        self.sizes(norm_bound).into_iter().fold(0.0, f64::max)
    }

    fn sizes(&self, size: impl Fn(&DMatrix<f64>) -> f64) -> Vec<f64> {
        let of_body = |body: &Body| if let Body::Dense(both) = body { size(&both[0]) } else { 1.0 };
        self.blocks.iter().map(|block| block.weight.abs() * of_body(&block.body)).collect()
    }

    /// For blocks that share no row or column: a bound on the norm of the image of a set.
    pub(super) fn radius(&self, set: &dyn Oracle, cancel: &dyn Fn() -> bool) -> f64 {
        /// Up to this many rows, the oracle is also asked for the range of each.
        const MOST_PROBED: usize = 64;
        let by_norm = self.norm_bound() * set.radius();
        let origin = vec![0.0; self.columns];
        let reach = |row: usize| {
            let least = |sign: f64| {
                let unit =
                    Vec::from_iter((0..self.rows).map(|k| if k == row { sign } else { 0.0 }));
                least_value(set, &self.pull_back(&origin, &unit)).0
            };
            (self.rows <= MOST_PROBED && !cancel()).then(|| least(1.0).min(least(-1.0)))
        };
        let reaches: Option<Vec<f64>> = (0..self.rows).map(reach).collect();
        reaches.map_or(by_norm, |reaches| by_norm.min(norm(&reaches)))
    }
}

/// The square of the spectral norm is at most the Gram matrix's largest absolute row sum, which is
/// exact for orthogonal rows. Where that is dear, the Frobenius norm has to do.
fn norm_bound(matrix: &DMatrix<f64>) -> f64 {
    const MOST_WORK: usize = 200_000_000;
    let frobenius = dot(matrix.as_slice(), matrix.as_slice());
    if matrix.nrows() * matrix.len() > MOST_WORK {
        return frobenius.sqrt();
    }
    (matrix * matrix.transpose()).abs().row_sum().max().min(frobenius).sqrt()
}

/// Every entry of a model's matrix of this shape.
pub(super) fn written_out(coupling: &Coupling, [rows, columns]: [usize; 2]) -> DMatrix<f64> {
    let mut matrix = DMatrix::zeros(rows, columns);
    for (index, column) in matrix.as_mut_slice().chunks_mut(rows.max(1)).enumerate() {
        let unit = Vec::from_iter((0..columns).map(|k| f64::from(k == index)));
        coupling.add_product(Side::Rows, 1.0, &unit, column);
    }
    matrix
}

/// Checks a user's vector.
pub(super) fn check_vector(vector: &[f64], length: usize) -> Result<()> {
    ensure!(vector.len() == length, "needs {length} entries, but has {}", vector.len());
    ensure!(vector.iter().all(|entry| entry.is_finite()), "has an entry that is not finite");
    Ok(())
}

/// Checks a user's matrix, given row by row.
pub(super) fn checked_matrix(rows: &[Vec<f64>], shape: [usize; 2]) -> Result<DMatrix<f64>> {
    ensure!(rows.len() == shape[0], "needs {} rows, but has {}", shape[0], rows.len());
    for (index, row) in rows.iter().enumerate() {
        check_vector(row, shape[1]).map_err(|error| error.at(format_args!("[{index}]")))?;
    }
    Ok(DMatrix::from_fn(shape[0], shape[1], |i, j| rows[i][j]))
}
