//! A Cholesky factor that follows its matrix as rows come and go.

use super::vector::{add_scaled, dot, vectorized};

/// The lower triangular L of a matrix LLᵀ.
#[derive(Clone, Default)]
pub(crate) struct Cholesky {
    /// Each column from its diagonal entry down.
    columns: Vec<Vec<f64>>,
}

impl Cholesky {
    /// Overwrites `vector` with L⁻¹·`vector`.
    pub(crate) fn forward(&self, vector: &mut [f64]) {
        vectorized(
            #[inline(always)]
            || {
                let (fours, rest) = self.columns.as_chunks::<4>();
                let mut vector = vector;
                // Four columns at a time save three of four passes over the vector.
                for four in fours {
                    let head;
                    (head, vector) = std::mem::take(&mut vector).split_at_mut(4);
                    forward_by_column(four, head);
                    let length = vector.len();
                    let (a, b) = (&four[0][4..][..length], &four[1][3..][..length]);
                    let (c, d) = (&four[2][2..][..length], &four[3][1..][..length]);
                    let (p, q, r, s) = (head[0], head[1], head[2], head[3]);
                    for i in 0..length {
                        vector[i] -= (p * a[i] + q * b[i]) + (r * c[i] + s * d[i]);
                    }
                }
                forward_by_column(rest, vector);
            },
        );
    }

    /// Overwrites `vector` with L⁻ᵀ·`vector`.
    pub(crate) fn backward(&self, vector: &mut [f64]) {
        vectorized(
            #[inline(always)]
            || {
                for (j, column) in self.columns.iter().enumerate().rev() {
                    vector[j] = (vector[j] - dot(&column[1..], &vector[j + 1..])) / column[0];
                }
            },
        );
    }

    /// Appends the row (`row`, `diagonal`) to L.
    pub(crate) fn push(&mut self, row: &[f64], diagonal: f64) {
        self.columns.iter_mut().zip(row).for_each(|(column, &entry)| column.push(entry));
        self.columns.push(vec![diagonal]);
    }

    /// Removes a row and column of the matrix. Each of `solved`, being L⁻¹b, follows along.
    pub(crate) fn remove<const N: usize>(&mut self, index: usize, mut solved: [&mut Vec<f64>; N]) {
        let mut spare = self.columns.remove(index);
        let mut carried = solved.each_mut().map(|vector| vector.remove(index));
        let (earlier, later) = self.columns.split_at_mut(index);
        for (j, column) in earlier.iter_mut().enumerate() {
            column.remove(index - j);
        }
        // Givens rotations fold the removed column into the later ones.
        vectorized(
            #[inline(always)]
            || {
                for (offset, column) in later.iter_mut().enumerate() {
                    let spare = &mut spare[offset + 1..];
                    let length = (column[0] * column[0] + spare[0] * spare[0]).sqrt();
                    let (cosine, sine) = (column[0] / length, spare[0] / length);
                    let rotate = |x: &mut f64, y: &mut f64| {
                        (*x, *y) = (cosine * *x + sine * *y, cosine * *y - sine * *x);
                    };
                    column.iter_mut().zip(spare).for_each(|(x, y)| rotate(x, y));
                    for (vector, carry) in solved.iter_mut().zip(&mut carried) {
                        rotate(&mut vector[index + offset], carry);
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn forward_by_column(columns: &[Vec<f64>], vector: &mut [f64]) {
    for (j, column) in columns.iter().enumerate() {
        vector[j] /= column[0];
        let solved = vector[j];
        add_scaled(&mut vector[j + 1..], -solved, &column[1..]);
    }
}
