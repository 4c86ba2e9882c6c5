//! A count of work that stands in for the clock, so that every run takes the same decisions.

use std::ops::AddAssign;

use crate::oracle::Oracle;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effort {
    /// Roughly the vectorised multiplications that would take as long.
    pub(super) work: f64,
    pub(super) oracle_calls: u64,
}

impl Effort {
    pub(super) fn spend(&mut self, work: f64) {
        self.work += work;
    }

    pub(super) fn call_oracle(&mut self, oracle: &dyn Oracle) {
        self.oracle_calls += 1;
        self.spend(3000.0 + 30.0 * oracle.dimension() as f64);
    }
}

impl AddAssign for Effort {
    fn add_assign(&mut self, other: Self) {
        self.work += other.work;
        self.oracle_calls += other.oracle_calls;
    }
}
