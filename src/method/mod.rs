//! The driver that every method runs under, and the paper's methods.

mod driver;
mod settings;

pub(crate) use driver::{Iteration, Outcome, Run, Standing, Step, Stop};
pub use driver::{Progress, Status};
pub use settings::{Method, Settings};
