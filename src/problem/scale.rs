//! The spread of a problem's payoffs, and their restatement in units of about that size.

use nalgebra::DMatrix;

use super::check;
use crate::error::{At, Result};
use crate::linalg::{irregular, largest_magnitude, power_of_two_near};
use crate::model::{Coupling, Model, Pair, Player, Table};
use crate::oracle::{Oracle, sparse_dot};

/// A table of payoffs between two simplices, split as `middle + unit * table`.
pub(super) struct Centred {
    pub(super) table: Table,
    pub(super) middle: f64,
    pub(super) unit: f64,
    /// Half the distance from the smallest payoff to the largest.
    pub(super) spread: f64,
}

impl Centred {
    pub(super) fn new(payoffs: Table) -> Result<Self> {
        let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
        for &value in payoffs.values() {
            check::payoff(value.abs())?;
            (least, most) = (least.min(value), most.max(value));
        }
        let (middle, spread) = (least.midpoint(most), (most - least) / 2.0);
        let unit = power_of_two_near(spread);
        let mut table = payoffs.map(|value| (value - middle) / unit);
        table.on_simplices = true;
        Ok(Self { table, middle, unit, spread })
    }
}

/// A matrix as a weight times a table with entries of about 1.
pub(super) fn dense_coupling(matrix: DMatrix<f64>) -> Coupling {
    let weight = power_of_two_near(matrix.amax());
    Coupling::single(weight, Table::dense(matrix / weight))
}

/// The model of these parts, which are in payoff units, with a scale measured by the oracles.
pub(super) fn measured_model(
    players: Vec<Player>,
    pairs: Vec<Pair>,
    feedback: Option<Coupling>,
) -> Result<Model> {
    let mut model = Model { players, pairs, feedback, unit: 1.0, scale: 0.0, lowering_error: 0.0 };
    model.scale = probe_spread(&model)?;
    model.unit = power_of_two_near(model.scale);
    for offset in model.players.iter_mut().flat_map(|player| &mut player.offset) {
        *offset /= model.unit;
    }
    for matrix in model.pairs.iter_mut().map(|pair| &mut pair.matrix).chain(&mut model.feedback) {
        matrix.divide(model.unit);
    }
    Ok(model)
}

/// The sum over players of half the range of their own payoff, at its widest over a few profiles.
///
/// The profiles are the best and the worst replies to a fixed irregular point, then the replies to
/// those. They are drawn to wherever the matrices are not zero, which random ones could miss.
fn probe_spread(model: &Model) -> Result<f64> {
    const ROUNDS: usize = 3;
    let mut widest = vec![0.0_f64; model.players.len()];
    for (sign, follow) in [(1.0, 0), (1.0, 1), (-1.0, 0), (-1.0, 1)] {
        let start = |p: &Player| irregular(p.offset.len(), 1).iter().map(|x| sign * x).collect();
        let mut profile: Vec<Vec<f64>> = model.players.iter().map(start).collect();
        for round in 0..ROUNDS {
            let mut replies = Vec::new();
            for (index, player) in model.players.iter().enumerate() {
                let field = model.field(index, &profile);
                let extremes = extremes(&*player.oracle, &field).at(place_of(model, index))?;
                let [least, most] = extremes.each_ref().map(|point| sparse_dot(point, &field));
                if round > 0 {
                    check::payoff(least.abs() + most.abs()).at(place_of(model, index))?;
                    widest[index] = widest[index].max((most - least) / 2.0);
                }
                let mut reply = vec![0.0; field.len()];
                extremes[follow].iter().for_each(|&(feature, value)| reply[feature] += value);
                replies.push(reply);
            }
            profile = replies;
        }
    }
    Ok(widest.iter().sum())
}

fn place_of(model: &Model, player: usize) -> String {
    if model.feedback.is_some() { "set".into() } else { format!("players[{player}]") }
}

/// The features with the least and the greatest inner product with `field`.
fn extremes(oracle: &dyn Oracle, field: &[f64]) -> Result<[Vec<(usize, f64)>; 2]> {
    field.iter().try_for_each(|entry| check::payoff(entry.abs()))?;
    let unit = power_of_two_near(largest_magnitude(field));
    Ok([unit, -unit].map(|unit| {
        let direction: Vec<f64> = field.iter().map(|entry| entry / unit).collect();
        oracle.features(&oracle.minimize(&direction))
    }))
}
