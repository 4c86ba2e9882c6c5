//! What a mixture comes to in the problem's own terms, for the summary and the picture.

use std::collections::BTreeMap;

use cantle::{Atom, Mixture, Play, Problem, Set, Solution};

use crate::Result;
use crate::numbers::{Rounding, significant};

pub(crate) enum Portrait {
    /// The distribution of the units on each field or stage.
    Amounts { place: &'static str, spreads: Vec<Spread> },
    /// The probability of each option that a strategy is, by name.
    Options(Vec<(String, f64)>),
    /// The probability that a strategy includes each item, edge or move.
    Parts { part: &'static str, shares: Vec<(String, f64)> },
    /// The mean point, or with several columns the mean matrix, row by row.
    Mean { entries: Vec<f64>, columns: Option<usize> },
}

pub(crate) struct Spread {
    pub(crate) name: String,
    /// The probability of each amount that is played.
    pub(crate) odds: BTreeMap<usize, f64>,
}

impl Spread {
    fn expectation(&self, of: impl Fn(f64) -> f64) -> f64 {
        self.odds.iter().map(|(units, probability)| probability * of(*units as f64)).sum()
    }

    pub(crate) fn mean(&self) -> f64 {
        self.expectation(|units| units)
    }

    pub(crate) fn deviation(&self) -> f64 {
        let mean = self.mean();
        self.expectation(|units| (units - mean).powi(2)).sqrt()
    }

    pub(crate) fn range(&self) -> (usize, usize) {
        let mut amounts = self.odds.keys().copied();
        let least = amounts.next().unwrap_or(0);
        (least, amounts.next_back().unwrap_or(least))
    }
}

fn set_of(problem: &Problem, player: usize) -> Option<&Set> {
    match problem {
        Problem::Game(game) => Some(&game.players[player].set),
        Problem::AffineVi(inequality) => Some(&inequality.set),
        _ => None,
    }
}

/// Each player's portrait.
pub(crate) fn all(problem: &Problem, solution: &Solution) -> Result<Vec<Portrait>> {
    let portrait = |player: usize| {
        let plays = &solution.players[player].mixture;
        Ok(match (problem, set_of(problem, player)) {
            (Problem::Allocation(_), _) => spreads("field", solution.fields.iter().cloned(), plays),
            (_, Some(Set::Knapsack { stages, .. })) => {
                spreads("stage", (0..stages.len()).map(|stage| format!("stage {stage}")), plays)
            }
            (_, None | Some(Set::Simplex { .. } | Set::Columns { .. })) => {
                let mut plays: Vec<&Play> = plays.iter().collect();
                plays.sort_by_key(|play| play.strategy.indices());
                let option = |play: &Play| (strategy(problem, player, play), play.probability);
                Portrait::Options(plays.into_iter().map(option).collect())
            }
            (_, Some(set)) => part_noun(set)
                .map_or_else(|| mean(set, plays), |part| Ok(parts(set, part, plays)))?,
        })
    };
    (0..solution.players.len()).map(portrait).collect()
}

fn spreads(place: &'static str, names: impl Iterator<Item = String>, plays: &[Play]) -> Portrait {
    let mut spreads: Vec<_> = names.map(|name| Spread { name, odds: BTreeMap::new() }).collect();
    for play in plays {
        for (spread, units) in spreads.iter_mut().zip(play.strategy.indices()) {
            *spread.odds.entry(*units).or_default() += play.probability;
        }
    }
    Portrait::Amounts { place, spreads }
}

fn part_noun(set: &Set) -> Option<&'static str> {
    match set {
        Set::Subset { .. } => Some("item"),
        Set::Path { .. } | Set::SpanningTree { .. } => Some("edge"),
        Set::Dynamic { .. } => Some("move"),
        Set::Assignment { .. } => Some("match"),
        _ => None,
    }
}

fn parts(set: &Set, part: &'static str, plays: &[Play]) -> Portrait {
    let is_staged = matches!(set, Set::Dynamic { .. } | Set::Assignment { .. });
    let mut shares = BTreeMap::new();
    for play in plays {
        for (position, index) in play.strategy.indices().iter().enumerate() {
            let stage = if is_staged { position } else { 0 };
            *shares.entry((stage, *index)).or_default() += play.probability;
        }
    }
    let name = |stage: usize, index: usize| match set {
        Set::Path { edges, .. } => {
            format!("edge {index} ({}→{})", edges[index][0], edges[index][1])
        }
        Set::SpanningTree { edges, .. } => {
            format!("edge {index} ({}–{})", edges[index][0], edges[index][1])
        }
        Set::Dynamic { stages, .. } => {
            let step = &stages[stage][index];
            format!("stage {stage}, move {index} ({}→{})", step.from, step.to)
        }
        Set::Assignment { .. } => format!("row {stage}, column {index}"),
        _ => format!("{part} {index}"),
    };
    let shares = shares.into_iter().map(|((stage, index), share)| (name(stage, index), share));
    Portrait::Parts { part, shares: shares.collect() }
}

fn mean(set: &Set, plays: &[Play]) -> Result<Portrait> {
    let mixture: Mixture =
        plays.iter().map(|play| (play.probability, play.strategy.clone())).collect();
    let columns = match *set {
        Set::NuclearBall { columns, .. } | Set::TvBall { columns, .. } => Some(columns),
        Set::Spectrahedron { size, .. } => Some(size),
        _ => None,
    };
    Ok(Portrait::Mean { entries: mixture.mean(&*set.oracle()?), columns })
}

/// The units on each field, with the mode where there is one.
pub(crate) fn amounts(play: &Play) -> Vec<String> {
    let amount = |(field, units): (usize, &usize)| match &play.modes {
        Some(modes) => format!("{units} (mode {})", modes[field]),
        None => units.to_string(),
    };
    play.strategy.indices().iter().enumerate().map(amount).collect()
}

/// A pure strategy in a line of text.
pub(crate) fn strategy(problem: &Problem, player: usize, play: &Play) -> String {
    let list = amounts(play).join(", ");
    match (problem, set_of(problem, player), &play.strategy) {
        (Problem::Matrix(_), ..) => {
            let label = play.label.clone().filter(|label| !label.is_empty());
            label
                .unwrap_or_else(|| format!("{} {list}", if player == 0 { "row" } else { "column" }))
        }
        (_, Some(Set::Simplex { .. }), _) => format!("option {list}"),
        (_, Some(Set::Columns { .. }), _) => format!("column {list}"),
        (_, Some(Set::Path { edges, source, .. }), Atom::Indices(path)) => {
            let heads: BTreeMap<usize, usize> =
                path.iter().map(|edge| edges[*edge].into()).collect();
            let nodes = std::iter::successors(Some(source), |node| heads.get(node));
            format!("{} (edges {list})", nodes.map(usize::to_string).collect::<Vec<_>>().join("→"))
        }
        (_, _, Atom::Point { point }) => vector(point),
        (_, _, Atom::RankOne { left, right }) => format!("{} · {}ᵀ", vector(left), vector(right)),
        _ => format!("[{list}]"),
    }
}

fn vector(entries: &[f64]) -> String {
    let entries: Vec<_> =
        entries.iter().map(|entry| significant(*entry, 4, Rounding::Nearest)).collect();
    format!("({})", entries.join(", "))
}
