//! A first guess for winner-take-all games: the equilibrium when budgets need only hold on average.
//!
//! That game (General Lotto) links the fields by nothing but two prices. Stated in cumulative
//! probabilities, a step-shaped payoff has a few non-zeros per line, so it is a small sparse linear
//! program. With more than a few fields, some mixture of true allocations usually has its marginals.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SolverStatus,
    ZeroConeT,
};

use super::{Allocation, Payoff};
use crate::method::Stop;
use crate::model::{Block, Coupling, Model, Side};
use crate::oracle::Stage;

/// Equilibria put up to about twice a field's share of the budget on it.
const REACH: f64 = 2.3;
const MOST_ATTEMPTS: usize = 4;
/// Past this many non-zeros per row, the payoffs are not step-shaped.
const MOST_DENSITY: usize = 10;
const MOST_ROWS: usize = 200_000;
const ACCURACY: f64 = 1e-11;
/// A probability that an interior-point method leaves on a choice that is not in use.
const UNUSED: f64 = 1e-8;

/// One field, with only the amounts below `reach` on offer.
struct Field<'a> {
    block: &'a Block,
    stages: [Stage; 2],
    reach: usize,
}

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
    fn is_cramped(&self, shares: &[Vec<f64>; 2]) -> bool {
        self.stages.iter().zip(shares).any(|(stage, shares)| {
            let mut tops = shares.iter().skip(self.reach - 1).step_by(stage.amounts);
            self.reach < stage.amounts && tops.any(|share| *share > 0.0)
        })
    }
}

impl Allocation {
    /// Both players' marginals in the relaxed game, where that game is cheap to solve.
    pub(in crate::problem) fn relaxed_equilibrium(
        &self,
        model: &Model,
        stop: &Stop,
    ) -> Option<Vec<Vec<f64>>> {
        let mut fields = self.trimmed_fields(model)?;
        for _ in 0..MOST_ATTEMPTS {
            let shares = Program::new(self, &fields, stop)?.solve(&fields, stop);
            let mut is_settled = shares.is_some();
            for (index, field) in fields.iter_mut().enumerate() {
                if shares.as_ref().is_none_or(|shares| field.is_cramped(&shares[index])) {
                    (field.reach, is_settled) = (2 * field.reach, false);
                }
            }
            if let Some(shares) = shares.filter(|_| is_settled) {
                let of_player =
                    |p: usize| shares.iter().flat_map(|field| field[p].clone()).collect();
                return Some(vec![of_player(0), of_player(1)]);
            }
        }
        None
    }

    fn trimmed_fields<'a>(&self, model: &'a Model) -> Option<Vec<Field<'a>>> {
        let [pair] = &model.pairs[..] else { return None };
        let Coupling::Blocks(blocks) = &pair.matrix else { return None };
        let total: f64 = blocks.iter().map(|block| block.weight.abs()).sum();
        let (mut fields, mut blocks) = (Vec::new(), blocks.iter());
        for (group, stages) in self.fields.iter().zip(self.layout().ok()?) {
            let lead = if let Payoff::Majority { head_start, .. } = group.payoff {
                head_start.abs()
            } else {
                0.0
            };
            let units = (0..2).map(|p| self.players[p].budget / stages[p].cost).max()? as f64;
            for block in blocks.by_ref().take(group.weights.len()) {
                let reach =
                    (REACH * units * block.weight.abs() / total + lead).min(units) as usize + 4;
                fields.push(Field { block, stages: [stages[0], stages[1]], reach });
            }
        }
        Some(fields)
    }
}

/// The first player's program, as Clarabel takes it: minimise cᵀv subject to Av ≤ b.
///
/// The variables are the price of the second player's budget and, per field, what the field
/// guarantees and the first player's cumulative probabilities. The slacks of the rows that keep
/// those rising are the first player's marginals; the multipliers of the guarantees are the second's.
#[derive(Default)]
struct Program {
    objective: Vec<f64>,
    bounds: Vec<f64>,
    rows: Vec<usize>,
    columns: Vec<usize>,
    entries: Vec<f64>,
    spends_all: bool,
}

const BUDGET_ROW: usize = 0;
const PRICE: usize = 0;

impl Program {
    fn new(game: &Allocation, fields: &[Field], stop: &Stop) -> Option<Self> {
        let spends_all = game.players[0].spend_all;
        let budgets = [0, 1].map(|player| game.players[player].budget.max(1) as f64);
        let shares = [0, 1].map(|player| game.players[player].budget as f64 / budgets[player]);
        let mut program = Self {
            objective: vec![shares[1]],
            bounds: vec![shares[0]],
            spends_all,
            ..Self::default()
        };
        for field in fields {
            let level = program.objective.len();
            let own = field.choices(0);
            program.objective.push(-1.0);
            program.objective.resize(level + own.len(), 0.0);
            program.add_expectation(
                BUDGET_ROW,
                level,
                own.iter().map(|choice| choice.1 / budgets[0]),
            );
            for k in 0..own.len() {
                let row = program.add_row();
                let neighbours = k.saturating_sub(1)..own.len().min(k + 2);
                let level = level + neighbours.start;
                program.add_expectation(row, level, neighbours.map(|other| -f64::from(other == k)));
            }
            for (choice, spent) in field.choices(1) {
                let (row, payoffs) =
                    (program.add_row(), field.block.table.line(Side::Columns, choice));
                program.add_entry(row, level, 1.0);
                program.add_entry(row, PRICE, -spent / budgets[1]);
                program.add_expectation(
                    row,
                    level,
                    own.iter().map(|c| -field.block.weight * payoffs[c.0]),
                );
                if program.entries.len() > MOST_DENSITY * row || row > MOST_ROWS || stop.is_due() {
                    return None;
                }
            }
        }
        if !game.players[1].spend_all {
            let row = program.add_row();
            program.add_entry(row, PRICE, -1.0);
        }
        Some(program)
    }

    fn add_row(&mut self) -> usize {
        self.bounds.push(0.0);
        self.bounds.len() - 1
    }

    fn add_entry(&mut self, row: usize, column: usize, entry: f64) {
        if entry != 0.0 {
            self.rows.push(row);
            self.columns.push(column);
            self.entries.push(entry);
        }
    }

    /// Adds the expectation of `values` to a row, summed by parts over the variables after `level`.
    fn add_expectation(&mut self, row: usize, level: usize, mut values: impl Iterator<Item = f64>) {
        let mut last = values.next().unwrap_or(0.0);
        for (column, value) in (level + 1..).zip(values) {
            self.add_entry(row, column, last - value);
            last = value;
        }
        self.bounds[row] -= last;
    }

    /// For each field, each player's probability of every choice.
    fn solve(self, fields: &[Field], stop: &Stop) -> Option<Vec<[Vec<f64>; 2]>> {
        let (rows, columns) = (self.bounds.len(), self.objective.len());
        let matrix =
            CscMatrix::new_from_triplets(rows, columns, self.rows, self.columns, self.entries);
        let equalities = usize::from(self.spends_all);
        let cones = [ZeroConeT(equalities), NonnegativeConeT(rows - equalities)];
        let settings = DefaultSettings {
            verbose: false,
            max_iter: 60,
            tol_gap_abs: ACCURACY,
            tol_gap_rel: ACCURACY,
            tol_feas: ACCURACY,
            ..DefaultSettings::default()
        };
        let no_curvature = CscMatrix::zeros((columns, columns));
        let mut solver = DefaultSolver::new(
            &no_curvature,
            &self.objective,
            &matrix,
            &self.bounds,
            &cones,
            settings,
        )
        .ok()?;
        let stop = stop.clone();
        solver.set_termination_callback(move |_: &DefaultInfo<f64>| stop.is_due());
        solver.solve();
        let solution = solver.solution;
        if !matches!(solution.status, SolverStatus::Solved | SolverStatus::AlmostSolved) {
            return None;
        }

        let mut rows = BUDGET_ROW + 1..;
        let marginals = |field: &Field| {
            [(0, &solution.s), (1, &solution.z)].map(|(player, source)| {
                let mut shares =
                    vec![0.0; field.stages[player].amounts * field.stages[player].modes];
                for ((choice, _), row) in field.choices(player).into_iter().zip(&mut rows) {
                    shares[choice] = if source[row] > UNUSED { source[row] } else { 0.0 };
                }
                shares
            })
        };
        Some(fields.iter().map(marginals).collect())
    }
}
