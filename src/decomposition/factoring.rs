//! The rank factorisation of a pair's matrix, block by block (paper, section 2.6.3).

use std::collections::HashMap;
use std::sync::Arc;

use nalgebra::{DMatrix, DVector};

use super::map::Map;
use crate::linalg::{Svd, add_scaled};
use crate::model::{Block, Coupling, Side, Table};

/// The most multiplications spent on finding ranks, which keeps that well under a second.
const MOST_WORK: usize = 400_000_000;
/// The most entries of a table that is written out in full.
const MOST_ENTRIES: usize = 25_000_000;

/// A matrix as AᵀD plus, between simplices, terms that depend on the row or the column alone.
#[derive(Clone)]
pub(super) struct Factors {
    /// A and D.
    pub(super) maps: [Map; 2],
    /// The row terms and the column terms.
    pub(super) effects: [Vec<f64>; 2],
    /// A bound on the summed Frobenius norms of what the blocks' factors leave out.
    pub(super) error: f64,
}

impl Factors {
    fn zero(sizes: [usize; 2]) -> Self {
        let (maps, effects) = (sizes.map(|n| Map::zero(0, n)), sizes.map(|n| vec![0.0; n]));
        Self { maps, effects, error: 0.0 }
    }

    pub(super) fn rank(&self) -> usize {
        self.maps[0].rows
    }

    /// Adds a block that starts in this row and column. The factors share its weight evenly.
    fn append(&mut self, starts: [usize; 2], weight: f64, block: &Self) {
        let root = weight.abs().sqrt();
        for (side, share) in [root, root.copysign(weight)].into_iter().enumerate() {
            let map = &mut self.maps[side];
            map.add([map.rows, starts[side]], share, &block.maps[side]);
            map.rows += block.rank();
            add_scaled(&mut self.effects[side][starts[side]..], weight, &block.effects[side]);
        }
        self.error += weight.abs() * block.error;
    }
}

/// Factors matrices until their summed rank passes a limit. Blocks that share a table share the work.
pub(super) struct Factoring {
    rank_left: usize,
    work_left: usize,
    tables: HashMap<*const Table, Factors>,
}

impl Factoring {
    pub(super) fn new(most_rank: usize) -> Self {
        Self { rank_left: most_rank, work_left: MOST_WORK, tables: HashMap::new() }
    }

    /// Factors `matrix` to within about `error`, unless that takes the rank past the limit.
    pub(super) fn factor(
        &mut self,
        matrix: &Coupling,
        sizes: [usize; 2],
        error: f64,
    ) -> Option<Factors> {
        let mut whole = Factors::zero(sizes);
        match matrix {
            Coupling::Diagonal(diagonal) => {
                let one = Factors { maps: [1, 1].map(Map::identity), ..Factors::zero([1, 1]) };
                for (index, &entry) in diagonal.iter().enumerate().filter(|(_, e)| **e != 0.0) {
                    self.rank_left = self.rank_left.checked_sub(1)?;
                    whole.append([index; 2], entry, &one);
                }
            }
            Coupling::Blocks(blocks) => {
                let error = error / blocks.iter().map(|block| block.weight.abs()).sum::<f64>();
                let mut starts = [0, 0];
                for Block { weight, table } in blocks {
                    if *weight != 0.0 {
                        whole.append(starts, *weight, self.shared(table, error)?);
                    }
                    starts =
                        [starts[0] + table.size(Side::Rows), starts[1] + table.size(Side::Columns)];
                }
            }
        }
        Some(whole)
    }

    fn shared(&mut self, table: &Arc<Table>, error: f64) -> Option<&Factors> {
        let key = Arc::as_ptr(table);
        if !self.tables.contains_key(&key) {
            let factors = self.factor_table(table, error)?;
            self.tables.insert(key, factors);
        }
        let factors = &self.tables[&key];
        self.rank_left = self.rank_left.checked_sub(factors.rank())?;
        Some(factors)
    }

    fn factor_table(&mut self, table: &Table, error: f64) -> Option<Factors> {
        let sizes = [Side::Rows, Side::Columns].map(|side| table.size(side));
        let entries = sizes[0].checked_mul(sizes[1]).filter(|entries| *entries <= MOST_ENTRIES)?;
        let mut matrix = table.to_matrix();
        let noise = 8.0 * f64::EPSILON * matrix.norm();
        let mut factors = Factors { error: noise, ..Factors::zero(sizes) };
        if table.on_simplices {
            factors.effects = take_effects(&mut matrix);
        }
        // Each unit of rank takes a pass over the table, and rotations against all the others.
        let work = |rank: usize| rank * (entries + 16 * rank * (sizes[0] + sizes[1]));
        let most_rank = (0..=self.rank_left).rfind(|&rank| work(rank) <= self.work_left)?;
        let allowed = error.max(noise);
        let svd = Svd::new(&matrix, (allowed / matrix.norm()).min(1.0), most_rank);
        self.work_left -= work(svd.values.len());

        if svd.error <= 2.0 * allowed {
            let roots = DMatrix::from_diagonal(&DVector::from_vec(svd.values).map(f64::sqrt));
            factors.maps =
                [svd.left, svd.right].map(|basis| Map::dense(&roots * basis.transpose()));
            factors.error += svd.error;
        } else if sizes[0].min(sizes[1]) <= self.rank_left {
            factors.maps = trivial_factors(matrix);
        } else {
            return None;
        }
        Some(factors)
    }
}

/// Takes the row means and then the column means out of `matrix`. Neither raises its rank, and
/// together they undo the rank that shifting the payoffs adds.
fn take_effects(matrix: &mut DMatrix<f64>) -> [Vec<f64>; 2] {
    let of_rows = matrix.column_mean();
    let mut of_columns = Vec::new();
    for mut column in matrix.column_iter_mut() {
        column -= &of_rows;
        let mean = column.mean();
        column.add_scalar_mut(-mean);
        of_columns.push(mean);
    }
    [of_rows.data.into(), of_columns]
}

/// The matrix as itself times an identity of its shorter side, scaled to like column lengths.
fn trivial_factors(matrix: DMatrix<f64>) -> [Map; 2] {
    if matrix.nrows() > matrix.ncols() {
        let [d, a] = trivial_factors(matrix.transpose());
        return [a, d];
    }
    let whole = Map::dense(matrix);
    let (rank, root) = (whole.rows, whole.simplex_radius().sqrt());
    [Map::identity(rank).placed(root, 0, rank), whole.placed(1.0 / root, 0, rank)]
}
