//! Linear programs through good_lp.

use clarabel::solver::SolverStatus;
use good_lp::{
    Constraint, Expression, ProblemVariables, Solution, SolverModel, Variable, variable,
};
use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

use crate::Result;

/// One of good_lp's back ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum LpSolver {
    /// The simplex method.
    Microlp,
    /// An interior-point method.
    Clarabel,
}

/// A program that maximises one variable.
pub(super) struct Program {
    pub(super) variables: ProblemVariables,
    pub(super) objective: Variable,
    pub(super) constraints: Vec<Constraint>,
}

impl Program {
    pub(super) fn new() -> Self {
        let mut variables = ProblemVariables::new();
        Self { objective: variables.add(variable()), variables, constraints: Vec::new() }
    }

    /// The optimal values of the `wanted` variables.
    pub(super) fn solve(self, solver: LpSolver, wanted: &[Variable]) -> Result<Vec<f64>> {
        let problem = self.variables.maximise(self.objective);
        if solver == LpSolver::Microlp {
            let solution = problem.using(good_lp::microlp).with_all(self.constraints).solve()?;
            return Ok(wanted.iter().map(|variable| solution.value(*variable)).collect());
        }
        // The adapter also returns unbounded and inaccurate results as successes.
        let solution = problem.using(good_lp::clarabel).with_all(self.constraints).solve()?;
        match solution.inner().status {
            SolverStatus::Solved => {
                Ok(wanted.iter().map(|variable| solution.value(*variable)).collect())
            }
            status => Err(format!("Clarabel ended as {status}").into()),
        }
    }

    /// Maximises the least inner product of `point` with a column, and evaluates that at the optimum.
    fn maximin(mut self, point: &[Variable], columns: &DMatrix<f64>) -> Result<f64> {
        for column in columns.column_iter() {
            self.constraints.push(weighted_sum(point, column.iter().copied()).geq(self.objective));
        }
        let optimum = DVector::from_vec(self.solve(LpSolver::Microlp, point)?);
        Ok(columns.tr_mul(&optimum).min())
    }
}

pub(super) fn weighted_sum(
    variables: &[Variable],
    weights: impl Iterator<Item = f64>,
) -> Expression {
    variables.iter().zip(weights).map(|(variable, weight)| *variable * weight).sum()
}

/// The row player's value of an explicit game.
pub(crate) fn matrix_value(payoffs: &DMatrix<f64>) -> Result<f64> {
    let mut program = Program::new();
    let rows = program.variables.add_vector(variable().min(0), payoffs.nrows());
    program.constraints.push(rows.iter().sum::<Expression>().eq(1));
    program.maximin(&rows, payoffs)
}

/// The largest, over a cube around the origin, of the least inner product with a column.
pub(crate) fn box_maximin(columns: &DMatrix<f64>, half_width: f64) -> Result<f64> {
    let mut program = Program::new();
    let point =
        program.variables.add_vector(variable().bounds(-half_width..=half_width), columns.nrows());
    program.maximin(&point, columns)
}
