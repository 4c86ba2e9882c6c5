//! Strategy sets as data.

use std::fmt;
use std::sync::Arc;

use crate::error::Result;
use crate::oracle::{
    Assignment, Ball, Cuboid, L1Ball, NuclearBall, Oracle, Outputs, Path, Simplex, SpanningTree,
    Spectrahedron, Subset, TvBall, probe,
};

/// A set of pure strategies, each with a feature vector.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Set {
    /// One of `size` options. The features are a unit vector, and a strategy is `[index]`.
    #[non_exhaustive]
    Simplex {
        /// The number of options.
        size: usize,
    },
    /// One of some listed feature vectors. A strategy is `[index]`.
    #[non_exhaustive]
    Columns {
        /// The vectors, all of one length.
        columns: Vec<Vec<f64>>,
    },
    /// An amount per stage within a budget. The features join the stages' outputs.
    #[non_exhaustive]
    Knapsack {
        /// The most that the amounts may cost.
        budget: usize,
        /// The stages.
        stages: Vec<KnapsackStage>,
    },
    /// A trajectory of a dynamic program. The features join the moves' outputs, and a strategy
    /// lists each move's index in its stage.
    #[non_exhaustive]
    Dynamic {
        /// The states that a trajectory may start from.
        start: Vec<usize>,
        /// The moves of each stage.
        stages: Vec<Vec<Move>>,
    },
    /// Exactly `choose` of `size` items. The features indicate them.
    #[non_exhaustive]
    Subset {
        /// The number of items.
        size: usize,
        /// How many a strategy takes.
        choose: usize,
    },
    /// A path in a directed acyclic graph. The features indicate its edges.
    #[non_exhaustive]
    Path {
        /// Each edge's tail and head.
        edges: Vec<[usize; 2]>,
        /// The first node.
        source: usize,
        /// The last node.
        target: usize,
    },
    /// A tree that spans the nodes that the edges name. The features indicate its edges.
    #[non_exhaustive]
    SpanningTree {
        /// Each edge's two ends.
        edges: Vec<[usize; 2]>,
    },
    /// A permutation, as the column of each row. The features are its matrix, row by row.
    #[non_exhaustive]
    Assignment {
        /// The number of rows.
        size: usize,
    },
    /// The points between two corners. A strategy is a point.
    #[non_exhaustive]
    Box {
        /// The least value of each coordinate.
        lower: Vec<f64>,
        /// The greatest value of each coordinate.
        upper: Vec<f64>,
    },
    /// A Euclidean ball around the origin. A strategy is a point.
    #[non_exhaustive]
    Ball {
        /// The dimension.
        size: usize,
        /// The radius.
        radius: f64,
    },
    /// An l1 ball around the origin. A strategy is a point.
    #[non_exhaustive]
    L1Ball {
        /// The dimension.
        size: usize,
        /// The radius.
        radius: f64,
    },
    /// The matrices of bounded nuclear norm, row by row. A strategy is a rank-one pair with
    /// |left|·|right| ≤ `radius`.
    #[non_exhaustive]
    NuclearBall {
        /// The number of rows.
        rows: usize,
        /// The number of columns.
        columns: usize,
        /// The largest nuclear norm.
        radius: f64,
    },
    /// The positive semidefinite matrices of one trace, row by row. A strategy is a non-zero
    /// point v, which stands for `trace` · vvᵀ / |v|².
    #[non_exhaustive]
    Spectrahedron {
        /// The number of rows.
        size: usize,
        /// The trace.
        trace: f64,
    },
    /// The images of mean zero and bounded anisotropic total variation, row by row. A strategy
    /// lists some pixels S, and stands for `radius` · (1_S − |S|/N) / cut(S), or for 0 if S is empty.
    #[non_exhaustive]
    TvBall {
        /// The image's height.
        rows: usize,
        /// The image's width.
        columns: usize,
        /// The largest total variation.
        radius: f64,
    },
    /// A set given by your own oracle. It cannot be serialised or verified.
    Custom(Arc<dyn Oracle>),
}

/// A stage of a [`Set::Knapsack`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct KnapsackStage {
    /// The budget that a unit takes.
    pub cost: usize,
    /// The features of each amount, from 0 up.
    pub outputs: Vec<Vec<f64>>,
}

/// A move of a [`Set::Dynamic`] program.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Move {
    /// The state before the move.
    pub from: usize,
    /// The state after it.
    pub to: usize,
    /// The move's features.
    pub output: Vec<f64>,
}

impl KnapsackStage {
    /// A stage whose units each take `cost`, and whose amount `a` has the features `outputs[a]`.
    pub fn new(cost: usize, outputs: Vec<Vec<f64>>) -> Self {
        Self { cost, outputs }
    }
}

impl Move {
    /// A move between two states, with these features.
    pub fn new(from: usize, to: usize, output: impl Into<Vec<f64>>) -> Self {
        Self { from, to, output: output.into() }
    }

    fn parts(&self) -> ([usize; 2], &[f64]) {
        ([self.from, self.to], &self.output)
    }
}

impl Set {
    /// A [`Set::Simplex`].
    pub fn simplex(size: usize) -> Self {
        Self::Simplex { size }
    }

    /// A [`Set::Columns`].
    pub fn columns(columns: Vec<Vec<f64>>) -> Self {
        Self::Columns { columns }
    }

    /// A [`Set::Knapsack`].
    pub fn knapsack(budget: usize, stages: impl Into<Vec<KnapsackStage>>) -> Self {
        Self::Knapsack { budget, stages: stages.into() }
    }

    /// A [`Set::Dynamic`].
    pub fn dynamic(start: impl Into<Vec<usize>>, stages: Vec<Vec<Move>>) -> Self {
        Self::Dynamic { start: start.into(), stages }
    }

    /// A [`Set::Subset`].
    pub fn subset(size: usize, choose: usize) -> Self {
        Self::Subset { size, choose }
    }

    /// A [`Set::Path`].
    pub fn path(edges: impl Into<Vec<[usize; 2]>>, source: usize, target: usize) -> Self {
        Self::Path { edges: edges.into(), source, target }
    }

    /// A [`Set::SpanningTree`].
    pub fn spanning_tree(edges: impl Into<Vec<[usize; 2]>>) -> Self {
        Self::SpanningTree { edges: edges.into() }
    }

    /// A [`Set::Assignment`].
    pub fn assignment(size: usize) -> Self {
        Self::Assignment { size }
    }

    /// A [`Set::Box`]. (`box` is a reserved word.)
    pub fn box_between(lower: impl Into<Vec<f64>>, upper: impl Into<Vec<f64>>) -> Self {
        Self::Box { lower: lower.into(), upper: upper.into() }
    }

    /// A [`Set::Ball`].
    pub fn ball(size: usize, radius: f64) -> Self {
        Self::Ball { size, radius }
    }

    /// A [`Set::L1Ball`].
    pub fn l1_ball(size: usize, radius: f64) -> Self {
        Self::L1Ball { size, radius }
    }

    /// A [`Set::NuclearBall`].
    pub fn nuclear_ball(rows: usize, columns: usize, radius: f64) -> Self {
        Self::NuclearBall { rows, columns, radius }
    }

    /// A [`Set::Spectrahedron`].
    pub fn spectrahedron(size: usize, trace: f64) -> Self {
        Self::Spectrahedron { size, trace }
    }

    /// A [`Set::TvBall`].
    pub fn tv_ball(rows: usize, columns: usize, radius: f64) -> Self {
        Self::TvBall { rows, columns, radius }
    }

    /// A [`Set::Custom`].
    pub fn custom(oracle: impl Oracle + 'static) -> Self {
        Self::Custom(Arc::new(oracle))
    }

    /// Checks the description and builds the set's oracle.
    ///
    /// It fails if the data are malformed, the set is empty, or its size is past a limit.
    pub fn oracle(&self) -> Result<Arc<dyn Oracle>> {
        Ok(match self {
            Self::Simplex { size } => Arc::new(Simplex::new(*size)?),
            Self::Columns { columns } => Arc::new(Outputs::columns(columns)?),
            Self::Knapsack { budget, stages } => {
                let stages: Vec<_> = stages.iter().map(|s| (s.cost, &s.outputs[..])).collect();
                Arc::new(Outputs::knapsack(*budget, &stages)?)
            }
            Self::Dynamic { start, stages } => {
                let stages = stages.iter().map(|moves| moves.iter().map(Move::parts).collect());
                Arc::new(Outputs::dynamic(start, &stages.collect::<Vec<_>>())?)
            }
            Self::Subset { size, choose } => Arc::new(Subset::new(*size, *choose)?),
            Self::Path { edges, source, target } => Arc::new(Path::new(edges, *source, *target)?),
            Self::SpanningTree { edges } => Arc::new(SpanningTree::new(edges)?),
            Self::Assignment { size } => Arc::new(Assignment::new(*size)?),
            Self::Box { lower, upper } => Arc::new(Cuboid::new(lower, upper)?),
            Self::Ball { size, radius } => Arc::new(Ball::new(*size, *radius)?),
            Self::L1Ball { size, radius } => Arc::new(L1Ball::new(*size, *radius)?),
            Self::NuclearBall { rows, columns, radius } => {
                Arc::new(NuclearBall::new(*rows, *columns, *radius)?)
            }
            Self::Spectrahedron { size, trace } => Arc::new(Spectrahedron::new(*size, *trace)?),
            Self::TvBall { rows, columns, radius } => {
                Arc::new(TvBall::new(*rows, *columns, *radius)?)
            }
            Self::Custom(oracle) => {
                probe(&**oracle)?;
                Arc::clone(oracle)
            }
        })
    }
}

impl fmt::Debug for dyn Oracle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Oracle").field("dimension", &self.dimension()).finish_non_exhaustive()
    }
}
