//! Certified solutions of huge structured zero-sum games.

mod error;
mod linalg;

pub mod oracle;

mod model;

pub mod certificate;

pub mod method;

pub mod decomposition;

mod proximal;

mod problem;

pub mod verify;

pub mod format;

pub mod plot;

pub use error::{Error, ErrorKind, Result};
pub use method::{Method, Progress, Settings, Status};
pub use oracle::{Atom, Mixture, Oracle};
pub use problem::{
    AffineVi, Allocation, Contender, Fields, Game, GapKind, KnapsackStage, MatrixGame, Move, Pair,
    PairMatrix, Payoff, Play, Player, PlayerSolution, Problem, Set, Solution,
};
