//! A matrix whose rows and columns are both at hand as slices.

use nalgebra::DMatrix;

use super::Side;
use crate::linalg::add_scaled;

/// Equally long slices of one buffer, a constant distance apart.
#[derive(Clone, Debug)]
struct Lines {
    entries: Vec<f64>,
    first: usize,
    stride: isize,
    length: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Table {
    rows: Lines,
    columns: Lines,
    /// Whether each side's features on this table are probabilities that sum to 1.
    pub(crate) on_simplices: bool,
}

impl Table {
    pub(crate) fn dense(matrix: DMatrix<f64>) -> Self {
        let lines = |matrix: DMatrix<f64>| {
            let length = matrix.nrows();
            Lines { entries: matrix.data.into(), first: 0, stride: length as isize, length }
        };
        Self { rows: lines(matrix.transpose()), columns: lines(matrix), on_simplices: false }
    }

    /// The table whose entry (i, j) is `entry(i - j)`. It takes the memory of one line.
    pub(crate) fn toeplitz(rows: usize, columns: usize, entry: impl Fn(isize) -> f64) -> Self {
        let rising: Vec<f64> = (1 - columns as isize..rows as isize).map(entry).collect();
        let falling = rising.iter().rev().copied().collect();
        Self {
            rows: Lines { entries: falling, first: rows - 1, stride: -1, length: columns },
            columns: Lines { entries: rising, first: columns - 1, stride: -1, length: rows },
            on_simplices: false,
        }
    }

    pub(crate) fn is_toeplitz(&self) -> bool {
        self.rows.stride < 0
    }

    /// The number of rows or of columns.
    pub(crate) fn size(&self, side: Side) -> usize {
        match side {
            Side::Rows => self.columns.length,
            Side::Columns => self.rows.length,
        }
    }

    /// One row or one column.
    #[inline(always)]
    pub(crate) fn line(&self, side: Side, index: usize) -> &[f64] {
        let lines = match side {
            Side::Rows => &self.rows,
            Side::Columns => &self.columns,
        };
        let start = lines.first.wrapping_add_signed(lines.stride * index as isize);
        &lines.entries[start..start + lines.length]
    }

    /// Adds each row or each column to `sum`, times `factor` and its entry of the sparse `vector`.
    #[inline(always)]
    pub(crate) fn add_lines(&self, side: Side, factor: f64, vector: &[f64], sum: &mut [f64]) {
        const GROUP: usize = 16;
        let length = sum.len();
        // Four lines at a time save three of four passes over the sum.
        let (mut pending, mut count) = ([(0.0, &[][..]); 4], 0);
        for (group, values) in vector.chunks(GROUP).enumerate() {
            let is_zero = values.iter().fold(0, |bits, value| bits | value.to_bits()) << 1 == 0;
            if is_zero {
                continue;
            }
            for (offset, value) in values.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
                pending[count] = (factor * value, self.line(side, group * GROUP + offset));
                count = (count + 1) % 4;
                if count == 0 {
                    let [(p, a), (q, b), (r, c), (s, d)] = pending;
                    let (a, b, c, d) = (&a[..length], &b[..length], &c[..length], &d[..length]);
                    for i in 0..length {
                        sum[i] += (p * a[i] + q * b[i]) + (r * c[i] + s * d[i]);
                    }
                }
            }
        }
        for &(multiple, line) in &pending[..count] {
            add_scaled(sum, multiple, line);
        }
    }

    /// The table of these rows and columns, which for a Toeplitz table must be the first ones.
    pub(crate) fn part(&self, rows: &[usize], columns: &[usize]) -> Self {
        let entry = |i: usize, j: usize| self.line(Side::Rows, rows[i])[columns[j]];
        let part = if self.is_toeplitz() {
            Self::toeplitz(rows.len(), columns.len(), |k| {
                entry(k.max(0) as usize, k.min(0).unsigned_abs())
            })
        } else {
            Self::dense(DMatrix::from_fn(rows.len(), columns.len(), entry))
        };
        Self { on_simplices: self.on_simplices, ..part }
    }

    /// Every value in the table, at least once.
    pub(crate) fn values(&self) -> &[f64] {
        &self.rows.entries
    }

    /// Replaces each entry by `change` of it.
    pub(crate) fn map(mut self, change: impl Fn(f64) -> f64) -> Self {
        for entry in self.rows.entries.iter_mut().chain(&mut self.columns.entries) {
            *entry = change(*entry);
        }
        self
    }

    pub(crate) fn to_matrix(&self) -> DMatrix<f64> {
        let (rows, columns) = (self.size(Side::Rows), self.size(Side::Columns));
        DMatrix::from_fn(rows, columns, |i, j| self.line(Side::Columns, j)[i])
    }
}
