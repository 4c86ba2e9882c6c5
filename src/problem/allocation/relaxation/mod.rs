//! A first guess for winner-take-all games: the equilibrium when budgets need only hold on average.
//!
//! That game (General Lotto) links the fields by nothing but a price per player. Stated in
//! cumulative probabilities, a step-shaped payoff has a few non-zeros per line, so it is a small
//! sparse linear program. With more than a few fields, some mixture of true allocations usually
//! has its marginals.

mod program;

use super::{Allocation, Payoff};
use crate::method::Stop;
use crate::model::{Block, Coupling, Model};
use crate::oracle::Stage;
use program::Program;

/// Equilibria put up to about twice a field's share of the budget on it.
const REACH: f64 = 2.3;
const MOST_ATTEMPTS: usize = 4;

/// One field, with only the amounts below `reach` on offer.
struct Field<'a> {
    /// The field's payoffs in each of the model's pairs.
    blocks: Vec<&'a Block>,
    /// Each player's choices.
    stages: Vec<Stage>,
    reach: usize,
}

/// For each player, the probability of every choice on one field.
type Shares = Vec<Vec<f64>>;

impl Field<'_> {
    /// Each choice on offer to a player, with what it spends.
    fn choices(&self, player: usize) -> Vec<(usize, f64)> {
        let Stage { cost, amounts, modes } = self.stages[player];
        let of_mode = |mode| {
            (0..amounts.min(self.reach)).map(move |a| (mode * amounts + a, (a * cost) as f64))
        };
        (0..modes).flat_map(of_mode).collect()
    }

    /// Whether a player uses the last amount on offer, and might want more.
    fn is_cramped(&self, shares: &Shares) -> bool {
        self.stages.iter().zip(shares).any(|(stage, shares)| {
            let mut tops = shares.iter().skip(self.reach - 1).step_by(stage.amounts);
            self.reach < stage.amounts && tops.any(|share| *share > 0.0)
        })
    }
}

impl Allocation {
    /// Every player's marginals in the relaxed game, where that game is cheap to solve.
    pub(in crate::problem) fn relaxed_equilibrium(
        &self,
        model: &Model,
        stop: &Stop,
    ) -> Option<Vec<Vec<f64>>> {
        let mut fields = self.trimmed_fields(model)?;
        for _ in 0..MOST_ATTEMPTS {
            let shares = Program::new(&self.players, model, &fields, stop)?.solve(stop);
            let mut is_settled = true;
            for (index, field) in fields.iter_mut().enumerate() {
                if shares.as_ref().is_none_or(|shares| field.is_cramped(&shares[index])) {
                    (field.reach, is_settled) = (2 * field.reach, false);
                }
            }
            if let Some(shares) = shares.filter(|_| is_settled) {
                let of_player =
                    |p: usize| shares.iter().flat_map(|field| field[p].clone()).collect();
                return Some((0..self.players.len()).map(of_player).collect());
            }
        }
        None
    }

    fn trimmed_fields<'a>(&self, model: &'a Model) -> Option<Vec<Field<'a>>> {
        let blocks_of = |matrix: &'a Coupling| match matrix {
            Coupling::Blocks(blocks) => Some(blocks),
            Coupling::Diagonal(_) => None,
        };
        let pairs: Vec<&Vec<Block>> =
            model.pairs.iter().map(|pair| blocks_of(&pair.matrix)).collect::<Option<_>>()?;
        let worth =
            |field: usize| pairs.iter().map(|blocks| blocks[field].weight.abs()).sum::<f64>();
        let total: f64 = (0..pairs[0].len()).map(worth).sum();
        let mut fields = Vec::new();
        for (group, stages) in self.fields.iter().zip(self.layout().ok()?) {
            let lead = if let Payoff::Majority { head_start, .. } = group.payoff {
                head_start.abs()
            } else {
                0.0
            };
            let units =
                self.players.iter().zip(&stages).map(|(p, stage)| p.budget / stage.cost).max()?
                    as f64;
            for index in fields.len()..fields.len() + group.weights.len() {
                let reach = (REACH * units * worth(index) / total + lead).min(units) as usize + 4;
                let blocks = pairs.iter().map(|blocks| &blocks[index]).collect();
                fields.push(Field { blocks, stages: stages.clone(), reach });
            }
        }
        Some(fields)
    }
}
