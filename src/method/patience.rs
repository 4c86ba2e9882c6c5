//! When a run counts as stalled. Only steps and bounds decide it, never the clock.

use super::{Method, Settings};

pub(super) struct Patience {
    rule: Rule,
    is_spent: bool,
}

enum Rule {
    /// A linearly converging method must halve its residual every so many steps.
    Halving { within: u64, last_step: u64, last_residual: f64 },
    /// A method that converges as 1/√t gets so many steps, and goes on while that rate would
    /// bring it to the target in [`Rule::REACH`] times as many.
    Forecast { after: u64 },
    /// The caller has set a limit, and a slow method runs up to it.
    Endless,
}

impl Rule {
    const REACH: f64 = 30.0;
}

impl Patience {
    pub(super) fn new(method: Method, dimension: usize, settings: &Settings) -> Self {
        let n = dimension as u64;
        let halving = |within| Rule::Halving { within, last_step: 0, last_residual: f64::INFINITY };
        let rule = match method {
            Method::Ellipsoid => halving(16 * n * n + 64),
            Method::Level => halving(20 * n + 400),
            _ if settings.time_limit.is_some() || settings.max_iterations.is_some() => {
                Rule::Endless
            }
            Method::Nerml => Rule::Forecast { after: (1 << 23) / n.max(512) },
            _ => Rule::Forecast { after: (1 << 26) / n.max(64) },
        };
        Self { rule, is_spent: false }
    }

    /// Takes note of a checkpoint, at which the gap is `excess` times its target.
    pub(super) fn note(&mut self, step: u64, residual: f64, excess: f64) {
        self.is_spent = match &mut self.rule {
            Rule::Halving { within, last_step, last_residual } => {
                if 0.0 < residual && residual < *last_residual / 2.0 {
                    (*last_step, *last_residual) = (step, residual);
                }
                step > *last_step + *within
            }
            Rule::Forecast { after } => {
                let needed = step as f64 * excess * excess;
                step >= *after && (needed.is_nan() || needed > Rule::REACH * *after as f64)
            }
            Rule::Endless => false,
        };
    }

    pub(super) fn is_spent(&self) -> bool {
        self.is_spent
    }
}

/// Spaces checkpoints so that measuring takes a small part of a long run.
#[derive(Default)]
pub(super) struct Schedule {
    steps: u64,
    next: u64,
}

impl Schedule {
    /// Counts a step, and says whether it is the first, or a tenth past the last checkpoint.
    pub(super) fn tick(&mut self) -> bool {
        self.steps += 1;
        let is_due = self.steps >= self.next;
        if is_due {
            self.next = self.steps + (self.steps / 10).max(4);
        }
        is_due
    }
}
