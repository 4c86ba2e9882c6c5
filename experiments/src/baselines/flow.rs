//! The compact linear program of an allocation game, after Behnezhad, Dehghani, Derakhshan,
//! Hajiaghayi and Seddighin.
//!
//! An allocation is a path through a layered graph whose nodes are the units spent so far. The first
//! player's mixture is a unit flow in that graph, and the second's best reply is a shortest path in
//! their own, which potentials bound.

use good_lp::{Expression, Variable, variable};

use super::linear::{LpSolver, Program, weighted_sum};
use crate::Result;

/// The value of the game in which `a` units against `d` on field `s` pay `tables[s][a][d]`.
///
/// Units cost 1, budget may be left over, and each table covers every amount up to the budgets.
pub fn flow_value(tables: &[Vec<Vec<f64>>], budgets: [usize; 2], solver: LpSolver) -> Result<f64> {
    let mut program = Program::new();
    let mut arrivals = vec![Expression::from(1)];
    let mut potentials = vec![Expression::from(0)];
    for table in tables {
        let marginals = add_flow_layer(&mut program, &mut arrivals, budgets[0]);
        let losses = program.variables.add_vector(variable(), budgets[1] + 1);
        for (amount, &loss) in losses.iter().enumerate() {
            let expected = weighted_sum(&marginals, table.iter().map(|row| row[amount]));
            program.constraints.push(expected.eq(loss));
        }
        potentials = add_potential_layer(&mut program, &potentials, &losses);
    }
    let value = program.objective;
    program.constraints.extend(potentials.into_iter().map(|potential| potential.geq(value)));
    Ok(program.solve(solver, &[value])?[0])
}

/// Carries the flow that arrives at each node over one field, and returns each amount's probability.
fn add_flow_layer(
    program: &mut Program,
    arrivals: &mut Vec<Expression>,
    budget: usize,
) -> Vec<Variable> {
    let mut by_amount = vec![Expression::default(); budget + 1];
    for (spent, arrival) in std::mem::replace(arrivals, by_amount.clone()).into_iter().enumerate() {
        let edges = program.variables.add_vector(variable().min(0), budget - spent + 1);
        program.constraints.push(edges.iter().sum::<Expression>().eq(arrival));
        for (amount, &edge) in edges.iter().enumerate() {
            arrivals[spent + amount] += edge;
            by_amount[amount] += edge;
        }
    }
    let marginals = program.variables.add_vector(variable(), budget + 1);
    program.constraints.extend(by_amount.into_iter().zip(&marginals).map(|(sum, p)| sum.eq(*p)));
    marginals
}

/// Lower bounds on the loss of reaching each node after one more field.
fn add_potential_layer(
    program: &mut Program,
    before: &[Expression],
    losses: &[Variable],
) -> Vec<Expression> {
    let after = program.variables.add_vector(variable(), losses.len());
    for (spent, potential) in before.iter().enumerate() {
        for (&next, &loss) in after[spent..].iter().zip(losses) {
            program.constraints.push((potential.clone() + loss).geq(next));
        }
    }
    after.into_iter().map(Expression::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn six_units_against_five_on_three_fields_are_worth_four_ninths() {
        let majority = (0..=6).map(|a: i32| (0..=5).map(|d| f64::from((a - d).signum())).collect());
        let tables = vec![majority.collect(); 3];
        for solver in [LpSolver::Microlp, LpSolver::Clarabel] {
            assert!((flow_value(&tables, [6, 5], solver).unwrap() - 4.0 / 9.0).abs() < 1e-7);
        }
    }
}
