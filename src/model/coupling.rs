//! The matrix between two players' features.

use std::sync::Arc;

use super::Table;
use crate::linalg::vectorized;

/// The rows of a matrix, which belong to a pair's first player, or its columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Rows,
    Columns,
}

impl Side {
    pub(crate) fn other(self) -> Self {
        match self {
            Self::Rows => Self::Columns,
            Self::Columns => Self::Rows,
        }
    }

    /// What this side loses when the matrix pays 1.
    pub(crate) fn loss_sign(self) -> f64 {
        match self {
            Self::Rows => -1.0,
            Self::Columns => 1.0,
        }
    }
}

/// A multiple of a table. Blocks that share a table share its factorisation.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub(crate) weight: f64,
    pub(crate) table: Arc<Table>,
}

#[derive(Clone, Debug)]
pub(crate) enum Coupling {
    Diagonal(Vec<f64>),
    /// Blocks along the diagonal, each starting where the last one ends.
    Blocks(Vec<Block>),
}

impl Coupling {
    pub(crate) fn single(weight: f64, table: Table) -> Self {
        Self::Blocks(vec![Block { weight, table: Arc::new(table) }])
    }

    /// Whether each side's features on each block are probabilities that sum to 1.
    pub(crate) fn is_on_simplices(&self) -> bool {
        matches!(self, Self::Blocks(blocks) if blocks.iter().all(|block| block.table.on_simplices))
    }

    /// About the multiplications in a product with a vector that has `non_zeros` entries.
    pub(crate) fn work(&self, side: Side, non_zeros: usize) -> f64 {
        match self {
            Self::Diagonal(diagonal) => diagonal.len() as f64,
            Self::Blocks(blocks) => {
                let size = |side| blocks.iter().map(|block| block.table.size(side)).sum::<usize>();
                let lines = size(side.other()).min(non_zeros + blocks.len());
                (lines * (size(side) / blocks.len() + 20) + size(side.other())) as f64
            }
        }
    }

    pub(crate) fn divide(&mut self, divisor: f64) {
        match self {
            Self::Diagonal(diagonal) => diagonal.iter_mut().for_each(|entry| *entry /= divisor),
            Self::Blocks(blocks) => blocks.iter_mut().for_each(|block| block.weight /= divisor),
        }
    }

    /// Adds `factor` times M·`vector` (for [`Side::Rows`]) or Mᵀ·`vector` to `sum`.
    pub(crate) fn add_product(&self, side: Side, factor: f64, vector: &[f64], sum: &mut [f64]) {
        self.add_mapped_product(side, factor, vector, sum, |entry| entry);
    }

    /// [`add_product`](Self::add_product) with every number replaced by its magnitude.
    pub(crate) fn add_magnitudes(&self, side: Side, vector: &[f64], sum: &mut [f64]) {
        self.add_mapped_product(side, 1.0, vector, sum, f64::abs);
    }

    fn add_mapped_product(
        &self,
        side: Side,
        factor: f64,
        mut vector: &[f64],
        mut sum: &mut [f64],
        map: impl Fn(f64) -> f64,
    ) {
        match self {
            Self::Diagonal(diagonal) => {
                for ((total, entry), value) in sum.iter_mut().zip(diagonal).zip(vector) {
                    *total += map(factor * entry * value);
                }
            }
            Self::Blocks(blocks) => vectorized(
                #[inline(always)]
                || {
                    for Block { weight, table } in blocks {
                        let (part, output);
                        (part, vector) = vector.split_at(table.size(side.other()));
                        (output, sum) = std::mem::take(&mut sum).split_at_mut(table.size(side));
                        add_lines(table, side.other(), factor * weight, part, output, &map);
                    }
                },
            ),
        }
    }
}

/// Adds each of a table's lines to `sum`, times `factor` and its entry of the sparse `vector`.
#[inline(always)]
fn add_lines(table: &Table, side: Side, factor: f64, vector: &[f64], sum: &mut [f64], map: impl Fn(f64) -> f64) {
    const GROUP: usize = 16;
    let length = sum.len();
    // Four lines at a time save three of four passes over the sum.
    let (mut pending, mut count) = ([(0.0, &[][..]); 4], 0);
    for (group, values) in vector.chunks(GROUP).enumerate() {
        if values.iter().fold(0, |bits, value| bits | value.to_bits()) << 1 == 0 {
            continue;
        }
        for (offset, value) in values.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
            pending[count] = (factor * value, table.line(side, group * GROUP + offset));
            count = (count + 1) % 4;
            if count == 0 {
                let [(p, a), (q, b), (r, c), (s, d)] = pending;
                let (a, b, c, d) = (&a[..length], &b[..length], &c[..length], &d[..length]);
                for i in 0..length {
                    sum[i] += (map(p * a[i]) + map(q * b[i])) + (map(r * c[i]) + map(s * d[i]));
                }
            }
        }
    }
    for (multiple, line) in &pending[..count] {
        sum.iter_mut().zip(*line).for_each(|(total, entry)| *total += map(multiple * entry));
    }
}
