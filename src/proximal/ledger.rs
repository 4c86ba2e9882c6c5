//! Judges the mixtures that the method comes by, and keeps the best.

use std::sync::Arc;

use super::effort::Effort;
use super::vertex::{Blend, Vertex};
use crate::linalg::dot;
use crate::model::Model;

/// One player's part of a judged profile.
pub(super) struct Verdict {
    /// Fᵢ at the profile.
    pub(super) field: Vec<f64>,
    pub(super) reply: Arc<Vertex>,
    /// The player's share of the gap.
    pub(super) exposure: f64,
}

pub(super) struct Ledger<'a> {
    model: &'a Model,
    pub(super) effort: Effort,
    /// The best profile. With two players, each one's mixture is the best that they ever had.
    pub(super) best: Vec<Blend>,
    /// F at the best profile.
    pub(super) fields: Vec<Vec<f64>>,
    exposures: Vec<f64>,
}

impl<'a> Ledger<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let mut effort = Effort::default();
        let mut best = Vec::new();
        for player in &model.players {
            effort.call_oracle(&*player.oracle);
            let vertex = Vertex::best_for(&*player.oracle, &player.offset);
            best.push(Blend::new([(1.0, vertex)].into_iter(), player.offset.len()));
        }
        let fields = model.players.iter().map(|player| player.offset.clone()).collect();
        Self { model, effort, exposures: vec![f64::INFINITY; best.len()], best, fields }
    }

    /// The best profile's gap in the model's units, without allowance for rounding.
    pub(super) fn gap(&self) -> f64 {
        self.exposures.iter().sum()
    }

    /// Finds each player's best reply to a profile, and records the profile if it is the best yet.
    pub(super) fn judge(&mut self, profile: &[&Blend]) -> Vec<Verdict> {
        let means: Vec<&[f64]> = profile.iter().map(|blend| &blend.mean[..]).collect();
        let (mut verdicts, mut least) = (Vec::new(), Vec::new());
        for (index, player) in self.model.players.iter().enumerate() {
            let field = self.model.field(index, &means);
            self.effort.spend(self.model.field_work(index, profile[index].parts.len()));
            let reply = self.reply(index, &field);
            least.push(reply.dot(&field) - player.oracle.error(&field, reply.atom()));
            verdicts.push(Verdict {
                exposure: dot(&field, means[index]) - least[index],
                field,
                reply,
            });
        }
        if self.model.is_duel() {
            // What a mixture risks against the opponent's best reply depends on it alone.
            for (own, other) in [(0, 1), (1, 0)] {
                verdicts[own].exposure =
                    dot(&self.model.players[own].offset, means[own]) - least[other];
                if verdicts[own].exposure < self.exposures[own] {
                    self.exposures[own] = verdicts[own].exposure;
                    self.best[own].clone_from(profile[own]);
                    self.fields[other].clone_from(&verdicts[other].field);
                }
            }
        } else if gap(&verdicts) < self.gap() {
            self.exposures = verdicts.iter().map(|verdict| verdict.exposure).collect();
            self.fields = verdicts.iter().map(|verdict| verdict.field.clone()).collect();
            self.best = profile.iter().copied().cloned().collect();
        }
        verdicts
    }

    pub(super) fn reply(&mut self, player: usize, field: &[f64]) -> Arc<Vertex> {
        let oracle = &*self.model.players[player].oracle;
        self.effort.call_oracle(oracle);
        Vertex::best_for(oracle, field)
    }
}

pub(super) fn gap(verdicts: &[Verdict]) -> f64 {
    verdicts.iter().map(|verdict| verdict.exposure).sum()
}
