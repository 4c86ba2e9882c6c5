//! Two ways to hold the square matrix T of a tableau.

use crate::linalg::{add_scaled, dot, vectorized};

/// A square matrix under principal pivots.
pub(super) trait Storage {
    fn column(&self, index: usize) -> Vec<f64>;

    fn row(&self, index: usize) -> Vec<f64>;

    /// T · `vector`.
    fn times(&self, vector: &[f64]) -> Vec<f64>;

    /// Adds an index of this `team`. Its row is `own` plus `combination` of the other rows.
    fn push(&mut self, team: bool, column: &[f64], own: Vec<f64>, combination: &[f64]);

    fn retain(&mut self, keep: &[bool]);

    /// Pivots on one index, or on two whose diagonal entries are small.
    fn pivot(&mut self, first: usize, second: usize);

    /// The numbers held.
    fn cells(&self) -> usize;
}

/// Every entry, row by row.
#[derive(Default)]
pub(super) struct Square(Vec<Vec<f64>>);

impl Storage for Square {
    fn column(&self, index: usize) -> Vec<f64> {
        self.0.iter().map(|row| row[index]).collect()
    }

    fn row(&self, index: usize) -> Vec<f64> {
        self.0[index].clone()
    }

    fn times(&self, vector: &[f64]) -> Vec<f64> {
        dot_rows(&self.0, vector)
    }

    fn push(&mut self, _team: bool, column: &[f64], mut own: Vec<f64>, combination: &[f64]) {
        self.0.iter_mut().zip(column).for_each(|(row, &entry)| row.push(entry));
        add_rows(&mut own, &self.0, combination.iter().copied());
        self.0.push(own);
    }

    fn retain(&mut self, keep: &[bool]) {
        self.0.iter_mut().for_each(|row| retain(row, keep));
        retain(&mut self.0, keep);
    }

    fn pivot(&mut self, first: usize, second: usize) {
        exchange(&mut self.0, second, first);
        if first != second {
            exchange(&mut self.0, first, second);
            self.0.swap(first, second);
            self.0.iter_mut().for_each(|row| row.swap(first, second));
        }
    }

    fn cells(&self) -> usize {
        2 * self.0.len().pow(2)
    }
}

/// A two-player game's T is [[0, B], [−Bᵀ, 0]] in some order, and stays so. Holding B alone makes
/// a pivot eight times cheaper.
#[derive(Default)]
pub(super) struct Bipartite {
    rectangle: Vec<Vec<f64>>,
    /// The index of T at each row of B.
    of_rows: Vec<usize>,
    of_columns: Vec<usize>,
}

impl Bipartite {
    fn zeros(&self) -> Vec<f64> {
        vec![0.0; self.of_rows.len() + self.of_columns.len()]
    }
}

fn position(indices: &[usize], index: usize) -> Option<usize> {
    indices.iter().position(|&other| other == index)
}

impl Storage for Bipartite {
    fn column(&self, index: usize) -> Vec<f64> {
        let mut column = self.zeros();
        if let Some(i) = position(&self.of_rows, index) {
            self.of_columns
                .iter()
                .zip(&self.rectangle[i])
                .for_each(|(&k, entry)| column[k] = -entry);
        } else if let Some(j) = position(&self.of_columns, index) {
            self.of_rows.iter().zip(&self.rectangle).for_each(|(&k, row)| column[k] = row[j]);
        }
        column
    }

    fn row(&self, index: usize) -> Vec<f64> {
        self.column(index).iter().map(|entry| -entry).collect()
    }

    fn times(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = self.zeros();
        let mut part: Vec<f64> = self.of_columns.iter().map(|&k| vector[k]).collect();
        if part.iter().any(|entry| *entry != 0.0) {
            self.of_rows
                .iter()
                .zip(dot_rows(&self.rectangle, &part))
                .for_each(|(&k, sum)| product[k] = sum);
        }
        part.fill(0.0);
        add_rows(&mut part, &self.rectangle, self.of_rows.iter().map(|&k| -vector[k]));
        self.of_columns.iter().zip(part).for_each(|(&k, sum)| product[k] = sum);
        product
    }

    fn push(&mut self, team: bool, column: &[f64], _own: Vec<f64>, _combination: &[f64]) {
        if team {
            self.rectangle.push(self.of_columns.iter().map(|&k| -column[k]).collect());
            self.of_rows.push(column.len());
        } else {
            self.rectangle.iter_mut().zip(&self.of_rows).for_each(|(row, &k)| row.push(column[k]));
            self.of_columns.push(column.len());
        }
    }

    fn retain(&mut self, keep: &[bool]) {
        let renumbered: Vec<usize> = (0..keep.len()).filter(|&index| keep[index]).collect();
        let [rows, columns] = [&mut self.of_rows, &mut self.of_columns].map(|indices| {
            let kept: Vec<bool> = indices.iter().map(|&index| keep[index]).collect();
            *indices =
                indices.iter().filter_map(|index| renumbered.binary_search(index).ok()).collect();
            kept
        });
        retain(&mut self.rectangle, &rows);
        self.rectangle.iter_mut().for_each(|row| retain(row, &columns));
    }

    fn pivot(&mut self, first: usize, second: usize) {
        let find = |indices| position(indices, first).or_else(|| position(indices, second));
        if let (Some(i), Some(j)) = (find(&self.of_rows), find(&self.of_columns)) {
            exchange(&mut self.rectangle, i, j);
            std::mem::swap(&mut self.of_rows[i], &mut self.of_columns[j]);
        }
    }

    fn cells(&self) -> usize {
        self.of_rows.len() * self.of_columns.len()
    }
}

/// Jordan exchange: the variables of a row and of a column trade places.
fn exchange(rows: &mut [Vec<f64>], row: usize, column: usize) {
    let mut line = std::mem::take(&mut rows[row]);
    let factor = -1.0 / line[column];
    line[column] = -1.0;
    line.iter_mut().for_each(|entry| *entry *= factor);
    vectorized(
        #[inline(always)]
        || {
            for other in rows.iter_mut() {
                if let Some(&multiple) = other.get(column).filter(|entry| **entry != 0.0) {
                    add_scaled(other, multiple, &line);
                    other[column] = multiple * line[column];
                }
            }
        },
    );
    rows[row] = line;
}

fn dot_rows(rows: &[Vec<f64>], vector: &[f64]) -> Vec<f64> {
    let mut products = vec![0.0; rows.len()];
    vectorized(
        #[inline(always)]
        || {
            for (product, row) in products.iter_mut().zip(rows) {
                *product = dot(row, vector);
            }
        },
    );
    products
}

fn add_rows(sum: &mut [f64], rows: &[Vec<f64>], factors: impl Iterator<Item = f64>) {
    vectorized(
        #[inline(always)]
        || {
            for (row, factor) in rows.iter().zip(factors).filter(|term| term.1 != 0.0) {
                add_scaled(sum, factor, row);
            }
        },
    );
}

pub(in crate::proximal) fn retain<T>(list: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    list.retain(|_| keep.next().is_some_and(|kept| *kept));
}
