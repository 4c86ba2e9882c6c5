//! The permutations, whose hull is Birkhoff's polytope.

use num_bigint::BigUint;

use super::coordinates::rescaled;
use super::{Atom, Oracle, check};
use crate::error::{At, Result};

/// A call takes up to the cube of this many steps.
const MOST_ROWS: usize = 500;

pub(crate) struct Assignment {
    size: usize,
}

impl Assignment {
    pub(crate) fn new(size: usize) -> Result<Self> {
        check::count(size, MOST_ROWS, "rows").at("size")?;
        Ok(Self { size })
    }
}

impl Oracle for Assignment {
    fn dimension(&self) -> usize {
        self.size * self.size
    }

    fn minimize(&self, direction: &[f64]) -> Atom {
        // The solver fails only on a direction that is not finite, where no answer is best.
        let solved = lsap::solve(self.size, self.size, &rescaled(direction), false);
        Atom::Indices(solved.map_or_else(|_| (0..self.size).collect(), |(_, columns)| columns))
    }

    fn features(&self, atom: &Atom) -> Vec<(usize, f64)> {
        let cells = atom.indices().iter().enumerate();
        cells.map(|(row, column)| (row * self.size + column, 1.0)).collect()
    }

    fn radius(&self) -> f64 {
        (self.size as f64).sqrt()
    }

    fn count(&self) -> Option<String> {
        Some((1..=self.size).product::<BigUint>().to_string())
    }
}
