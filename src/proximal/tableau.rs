//! A monotone linear complementarity problem that can grow, solved by parametric pivoting.
//!
//! Find z and w = Mz + q with zᵢ ≥ 0, wᵢ ≥ 0 and zᵢwᵢ = 0, where M + Mᵀ is positive semidefinite.
//! For a free index zᵢ has any sign and wᵢ = 0. One of zᵢ and wᵢ is basic, and row i expresses it
//! in the non-basic ones. On a skew M this is the self-dual parametric simplex method.

use crate::linalg::{add_scaled, dot, largest_magnitude, vectorized};
use crate::method::Stop;

/// A basic variable may be this far below 0.
const FEASIBLE: f64 = 1e-14;
/// The smallest pivot, relative to its column.
const PIVOT: f64 = 1e-11;

#[derive(Default)]
pub(super) struct Tableau {
    /// The leading indices that are free.
    free: usize,
    /// Whether M has a symmetric part. Without one the diagonal is 0 but for rounding.
    has_curvature: bool,
    rows: Vec<Vec<f64>>,
    /// The basic variables' values.
    values: Vec<f64>,
    /// Whether zᵢ is basic.
    is_active: Vec<bool>,
    /// How fast each basic variable grows with the parameter that keeps it feasible.
    cover: Vec<f64>,
    /// Entries updated so far.
    pub(super) work: f64,
}

impl Tableau {
    pub(super) fn new(free: usize, has_curvature: bool) -> Self {
        Self { free, has_curvature, ..Self::default() }
    }

    pub(super) fn size(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn is_active(&self, index: usize) -> bool {
        self.is_active[index]
    }

    /// The basic one of zᵢ and wᵢ.
    pub(super) fn value(&self, index: usize) -> f64 {
        self.values[index]
    }

    /// Adds an index n, given M's `column` above the diagonal, its `row` up to and including the
    /// diagonal, and qₙ.
    pub(super) fn push(&mut self, column: &[f64], row: &[f64], constant: f64) {
        let response = self.response(column);
        self.rows.iter_mut().zip(response).for_each(|(row, entry)| row.push(entry));
        let mut line = row.to_vec();
        let mut value = constant;
        let active: Vec<usize> = (0..self.size()).filter(|&j| self.is_active[j]).collect();
        active.iter().for_each(|&j| line[j] = 0.0);
        vectorized(
            #[inline(always)]
            || {
                for &j in active.iter().filter(|&&j| row[j] != 0.0) {
                    add_scaled(&mut line, row[j], &self.rows[j]);
                    value += row[j] * self.values[j];
                }
            },
        );
        self.rows.push(line);
        self.values.push(value);
        self.is_active.push(false);
        self.cover.push(0.0);
    }

    /// Drops the indices that are not kept. They must be inactive.
    pub(super) fn retain(&mut self, keep: &[bool]) {
        self.rows.iter_mut().for_each(|row| retain(row, keep));
        retain(&mut self.rows, keep);
        retain(&mut self.values, keep);
        retain(&mut self.is_active, keep);
        retain(&mut self.cover, keep);
    }

    /// Undoes accumulated rounding, given Mz + q computed afresh at the current z.
    pub(super) fn refine(&mut self, slacks: &[f64]) {
        let error = |i: usize| if self.is_active[i] { slacks[i] } else { slacks[i] - self.values[i] };
        let correction = self.response(&(0..self.size()).map(error).collect::<Vec<f64>>());
        add_scaled(&mut self.values, 1.0, &correction);
    }

    /// How the basic variables change when `change` is added to q.
    fn response(&mut self, change: &[f64]) -> Vec<f64> {
        let held = |(entry, &is_active): (&f64, &bool)| if is_active { *entry } else { 0.0 };
        let held: Vec<f64> = change.iter().zip(&self.is_active).map(held).collect();
        let mut response = vec![0.0; self.size()];
        vectorized(
            #[inline(always)]
            || {
                for (i, row) in self.rows.iter().enumerate() {
                    response[i] = (change[i] - held[i]) - dot(row, &held);
                }
            },
        );
        self.work += self.size().pow(2) as f64;
        response
    }

    /// Pivots to a solution, and says whether it got there.
    ///
    /// Adding a parameter times `cover` makes the current basis feasible. Lowering the parameter
    /// to 0 passes through a sequence of bases, and an irregular cover breaks the ties.
    pub(super) fn solve(&mut self, most_work: f64, stop: &Stop) -> Option<bool> {
        for i in 0..self.size() {
            self.cover[i] = 1.5 + 0.5 * (self.work + (i * i) as f64).sin();
        }
        let most_work = self.work + most_work;
        for _ in 0..50 * self.size() {
            if self.work > most_work || stop.is_due() {
                return Some(false);
            }
            let failing = (self.free..self.size()).filter(|&i| self.values[i] < -FEASIBLE && self.cover[i] > 0.0);
            let breakpoints = failing.map(|i| (-self.values[i] / self.cover[i], i));
            let Some((parameter, first)) = breakpoints.max_by(|a, b| a.0.total_cmp(&b.0)) else {
                return self.values.iter().all(|value| value.is_finite()).then_some(true);
            };
            let column: Vec<f64> = self.rows.iter().map(|row| row[first]).collect();
            let smallest = PIVOT * largest_magnitude(&column[self.free..]).max(1e-3);
            if column[first] > 1e2 * smallest && self.has_curvature {
                self.exchange(first, first);
            } else if let Some(second) = self.blocking(first, &column, parameter, smallest) {
                self.exchange_pair(first, second);
            } else {
                // In exact arithmetic something blocks, so this value is negative only by rounding.
                self.values[first] = 0.0;
            }
            self.work += 40.0 * self.size() as f64;
        }
        None
    }

    /// The variable that first falls to 0 along `column`. Harris's test takes the largest pivot
    /// among those that tie within the tolerance.
    fn blocking(&self, driving: usize, column: &[f64], parameter: f64, smallest: f64) -> Option<usize> {
        let is_falling = |&i: &usize| i != driving && column[i] < -smallest && self.rows[driving][i] > 0.0;
        let falling = (self.free..self.size()).filter(is_falling);
        let level = |i: usize| (self.values[i] + parameter * self.cover[i]).max(0.0);
        let slack = FEASIBLE + 1e-6 * parameter;
        let reach = falling.clone().map(|i| (level(i) + slack) / -column[i]).fold(f64::INFINITY, f64::min);
        falling.filter(|&i| level(i) / -column[i] <= reach).min_by(|&a, &b| column[a].total_cmp(&column[b]))
    }

    /// Swaps zᵢ and wᵢ at two indices whose diagonal entries are too small to pivot on.
    pub(super) fn exchange_pair(&mut self, first: usize, second: usize) {
        self.exchange(second, first);
        self.exchange(first, second);
        self.rows.swap(first, second);
        self.values.swap(first, second);
        self.cover.swap(first, second);
        self.rows.iter_mut().for_each(|row| row.swap(first, second));
    }

    /// Jordan exchange: the variables of a row and of a column trade places.
    fn exchange(&mut self, row: usize, column: usize) {
        let mut line = std::mem::take(&mut self.rows[row]);
        let factor = -1.0 / line[column];
        line[column] = -1.0;
        line.iter_mut().for_each(|entry| *entry *= factor);
        self.values[row] *= factor;
        self.cover[row] *= factor;
        vectorized(
            #[inline(always)]
            || {
                for (i, other) in self.rows.iter_mut().enumerate() {
                    if i != row && other[column] != 0.0 {
                        let multiple = std::mem::take(&mut other[column]);
                        add_scaled(other, multiple, &line);
                        self.values[i] += multiple * self.values[row];
                        self.cover[i] += multiple * self.cover[row];
                        self.work += 1.5 * line.len() as f64;
                    }
                }
            },
        );
        self.rows[row] = line;
        self.is_active[row] ^= true;
    }
}

pub(super) fn retain<T>(list: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    list.retain(|_| keep.next().is_some_and(|kept| *kept));
}
