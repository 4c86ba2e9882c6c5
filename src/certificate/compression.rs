//! Carathéodory compression: the same mean from at most one more point than it has coordinates.

use crate::linalg::{add_scaled, dot, largest_magnitude, vectorized};
use crate::oracle::{Atom, Mixture, Oracle};

/// An elimination of this many multiplications takes a few hundredths of a second, so it is
/// finished even when the run has been told to stop.
const BRIEF_WORK: usize = 50_000_000;

/// What matters about a point: compression keeps the mean features and does not raise the mean loss.
pub(crate) struct Summary {
    pub(crate) features: Vec<f64>,
    pub(crate) loss: f64,
}

/// A mixture of at most K + 1 of the same atoms with the same mean, where K is the dimension of
/// `oracle`, which the atoms must come from (paper, appendix A.5).
pub fn compress(mixture: &Mixture, oracle: &dyn Oracle) -> Mixture {
    let summary = |atom: &Atom| {
        let mut features = vec![0.0; oracle.dimension()];
        oracle.features(atom).into_iter().for_each(|(index, value)| features[index] += value);
        Summary { features, loss: 0.0 }
    };
    compress_by(mixture, &summary, &|| false)
}

/// Compresses by any summary of the atoms. If cancelled, it leaves more atoms but is still right.
pub(crate) fn compress_by(
    mixture: &Mixture,
    summary: &dyn Fn(&Atom) -> Summary,
    cancel: &dyn Fn() -> bool,
) -> Mixture {
    let entries = mixture.entries();
    let weights = entries.iter().map(|entry| entry.0).enumerate().collect();
    let kept = reduce(weights, &|index| summary(&entries[index].1), cancel);
    kept.into_iter().map(|(index, weight)| (weight, entries[index].1.clone())).collect()
}

/// Compresses weighted indices. Each round treats groups of points as single points and drops
/// about half of the groups, so the eliminations number only the logarithm of the points.
pub(super) fn reduce(
    mut points: Vec<(usize, f64)>,
    summary: &dyn Fn(usize) -> Summary,
    cancel: &dyn Fn() -> bool,
) -> Vec<(usize, f64)> {
    let Some(&(first, _)) = points.first() else { return points };
    let dimension = summary(first).features.len();
    let mut most_groups = 2 * dimension + 4;
    loop {
        let group_size = points.len().div_ceil(most_groups);
        let groups = points.len().div_ceil(group_size);
        let is_brief = dimension * (groups * groups + 64 * points.len()) <= BRIEF_WORK;
        let cancel = || !is_brief && cancel();
        let means =
            points.chunks(group_size).map(|group| (!cancel()).then(|| mean(group, summary)));
        let Some((totals, means)): Option<(Vec<f64>, Vec<Summary>)> = means.collect() else {
            return points;
        };
        let Some(shares) = eliminate(totals.clone(), &means, &cancel) else { return points };
        for ((group, total), share) in points.chunks_mut(group_size).zip(totals).zip(&shares) {
            group.iter_mut().for_each(|point| point.1 = point.1 / total * share);
        }
        points.retain(|point| point.1 > 0.0);
        if group_size == 1 {
            return points;
        }
        most_groups = 2 * shares.iter().filter(|share| **share > 0.0).count() + 2;
    }
}

/// The total weight of a group, and its mean summary.
fn mean(group: &[(usize, f64)], summary: &dyn Fn(usize) -> Summary) -> (f64, Summary) {
    let total: f64 = group.iter().map(|point| point.1).sum();
    let mut mean = Summary { features: Vec::new(), loss: 0.0 };
    for &(index, weight) in group {
        let Summary { features, loss } = summary(index);
        mean.features.resize(features.len(), 0.0);
        add_scaled(&mut mean.features, weight / total, &features);
        mean.loss += weight / total * loss;
    }
    (total, mean)
}

/// Moves the weights along the points' affine dependencies until none is left.
fn eliminate(
    mut weights: Vec<f64>,
    points: &[Summary],
    cancel: &dyn Fn() -> bool,
) -> Option<Vec<f64>> {
    let unit = |k: usize| (0..points.len()).map(|j| f64::from(j == k)).collect();
    let mut moves = Moves((0..points.len()).map(unit).collect());
    moves.keep(&vec![1.0; points.len()]);
    for feature in 0..points[0].features.len() {
        let row: Vec<f64> = points.iter().map(|point| point.features[feature]).collect();
        if cancel() {
            return None;
        } else if largest_magnitude(&row) > 0.0 {
            moves.keep(&row);
        }
    }
    let losses: Vec<f64> = points.iter().map(|point| point.loss).collect();
    while let Some(direction) = moves.0.last().filter(|_| !cancel()) {
        let sign = if dot(direction, &losses) > 0.0 { -1.0 } else { 1.0 };
        let falling = direction.iter().enumerate().filter(|(_, change)| sign * **change < 0.0);
        let limits = falling.map(|(index, change)| (index, weights[index] / change.abs()));
        let (emptied, step) = limits.min_by(|a, b| a.1.total_cmp(&b.1))?;
        add_scaled(&mut weights, sign * step, direction);
        weights.iter_mut().for_each(|weight| *weight = weight.max(0.0));
        weights[emptied] = 0.0;
        moves.freeze(emptied);
    }
    Some(weights)
}

/// A basis of the changes to the weights that are still allowed.
struct Moves(Vec<Vec<f64>>);

impl Moves {
    /// Restricts the moves to those that keep the weights' inner product with `row`.
    fn keep(&mut self, row: &[f64]) {
        let effects: Vec<f64> = vectorized(
            #[inline(always)]
            || self.0.iter().map(|direction| dot(direction, row)).collect(),
        );
        let noise = 4.0 * f64::EPSILON * row.len() as f64 * largest_magnitude(row);
        if largest_magnitude(&effects) > noise {
            self.cancel_out(effects);
        }
    }

    /// Restricts the moves to those that leave one weight alone.
    fn freeze(&mut self, index: usize) {
        self.cancel_out(self.0.iter().map(|direction| direction[index]).collect());
        self.0.iter_mut().for_each(|direction| direction[index] = 0.0);
    }

    /// Spends the move of largest effect on cancelling the others', which keeps rounding small.
    fn cancel_out(&mut self, mut effects: Vec<f64>) {
        let by_size = |a: &usize, b: &usize| effects[*a].abs().total_cmp(&effects[*b].abs());
        let Some(largest) = (0..effects.len()).max_by(by_size) else { return };
        let (pivot, pivot_effect) = (self.0.swap_remove(largest), effects.swap_remove(largest));
        vectorized(
            #[inline(always)]
            || {
                for (direction, effect) in self.0.iter_mut().zip(&effects) {
                    add_scaled(direction, -effect / pivot_effect, &pivot);
                }
            },
        );
    }
}
