//! True bounds for a profile of mixtures, from one oracle call per player.

use super::{Model, Side};
use crate::linalg::{compensated_sum, dot};
use crate::oracle::{Mixture, least_value, sparse_dot};

/// What a profile achieves, in payoff units. The bounds allow for rounding and oracle errors.
#[derive(Clone, Debug)]
pub(crate) struct Assessment {
    pub(crate) payoffs: Vec<f64>,
    /// An upper bound on what each player gains by a best reply.
    pub(crate) regrets: Vec<f64>,
    /// At least the sum of the regrets: the strong gap of the variational inequality.
    pub(crate) gap: f64,
    /// The part of the gap that allows for rounding, which no method can remove.
    pub(crate) rounding: f64,
    /// For two players: the lower bound, the value and the upper bound.
    pub(crate) bracket: Option<[f64; 3]>,
}

impl Model {
    pub(crate) fn assess(&self, mixtures: &[Mixture]) -> Assessment {
        let players = self.players.iter().zip(mixtures);
        let means: Vec<Vec<f64>> = players.map(|(p, mixture)| mixture.mean(&*p.oracle)).collect();
        let spans = self.feature_magnitudes(mixtures);
        let atoms: usize = mixtures.iter().map(|mixture| mixture.entries().len()).sum();
        let used = spans.iter().flatten().filter(|span| **span != 0.0).count();
        let constants: f64 = self.pairs.iter().map(|pair| pair.constant.abs()).sum();

        let (mut payoffs, mut regrets, mut allowances) = (Vec::new(), Vec::new(), Vec::new());
        for (index, player) in self.players.iter().enumerate() {
            let field = self.field(index, &means);
            let loss = dot(&field, &means[index]);
            let (least, reply) = least_value(&*player.oracle, &field);
            // A sum of n products errs by at most n half-epsilons of its terms' magnitudes.
            let magnitudes = self.field_magnitudes(index, &spans);
            let mut reply = player.oracle.features(&reply);
            reply.iter_mut().for_each(|feature| feature.1 = feature.1.abs());
            let terms = (atoms + used + reply.len() + 8) as f64;
            let magnitude = dot(&magnitudes, &spans[index]) + sparse_dot(&reply, &magnitudes);
            // The scale stands in for replies that only rounding kept the oracle from choosing.
            let allowance = terms * f64::EPSILON * (magnitude * self.unit + self.scale)
                + 2.0 * self.lowering_error;
            let constant = self.pairs_of(index).map(|(p, side, _)| -side.loss_sign() * p.constant);
            payoffs.push(compensated_sum(constant) - loss * self.unit);
            regrets.push((loss - least).max(0.0) * self.unit + allowance);
            allowances.push(allowance);
        }

        let mut gap = regrets.iter().sum::<f64>();
        let mut rounding = allowances.iter().sum::<f64>();
        let bracket = self.is_duel().then(|| {
            let value = payoffs[0] + dot(&self.players[1].offset, &means[1]) * self.unit;
            let margin = rounding + 2.0 * f64::EPSILON * constants;
            let (lower, upper) = (value - (regrets[1] + margin), value + (regrets[0] + margin));
            (gap, rounding) = (gap.max(upper - lower), rounding + 2.0 * margin);
            [lower, value, upper]
        });
        Assessment { payoffs, regrets, gap, rounding, bracket }
    }

    /// Each player's expected absolute features.
    fn feature_magnitudes(&self, mixtures: &[Mixture]) -> Vec<Vec<f64>> {
        let of_player = |(player, mixture): (&super::Player, &Mixture)| {
            let mut spans = vec![0.0; player.offset.len()];
            for (probability, atom) in mixture.entries() {
                for (index, value) in player.oracle.features(atom) {
                    spans[index] += probability * value.abs();
                }
            }
            spans
        };
        self.players.iter().zip(mixtures).map(of_player).collect()
    }

    /// [`Model::field`] without cancellation.
    fn field_magnitudes(&self, player: usize, spans: &[Vec<f64>]) -> Vec<f64> {
        let mut sum: Vec<f64> = self.players[player].offset.iter().map(|o| o.abs()).collect();
        for (pair, side, opponent) in self.pairs_of(player) {
            pair.matrix.add_magnitudes(side, &spans[opponent], &mut sum);
        }
        if let Some(matrix) = &self.feedback {
            matrix.add_magnitudes(Side::Rows, &spans[player], &mut sum);
        }
        sum
    }
}
