//! Independent answers from linear and quadratic programs.

mod flow;
mod linear;
mod quadratic;

pub use flow::flow_value;
pub use linear::LpSolver;
pub(crate) use linear::{box_maximin, matrix_value};
pub(crate) use quadratic::{concave_maximum, project_on_tv_ball};
