//! The reductions of a huge problem to a small one (paper, sections 2 and 3).
