//! Games on any strategy sets, with pairwise zero-sum contests (paper, section 3.2.2).

use super::Set;

/// Two or more players, each of whom plays one strategy in all of their pairs.
///
/// With two players the value is that of xᵀMy + l₁·x − l₂·y, where l is a player's linear term.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Game {
    /// The players, in order.
    pub players: Vec<Player>,
    /// The contests between them.
    pub pairs: Vec<Pair>,
}

impl Game {
    /// A game of these players and contests.
    pub fn new(players: impl Into<Vec<Player>>, pairs: impl Into<Vec<Pair>>) -> Self {
        Self { players: players.into(), pairs: pairs.into() }
    }
}

/// A player of a [`Game`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Player {
    /// The name that pairs and the solution use.
    pub name: String,
    /// The player's strategies.
    pub set: Set,
    /// A payoff on the player's own features.
    pub linear: Option<Vec<f64>>,
}

impl Player {
    /// A player who picks from `set`.
    pub fn new(name: impl Into<String>, set: Set) -> Self {
        Self { name: name.into(), set, linear: None }
    }

    /// Pays the player `linear · x` for features x.
    #[must_use]
    pub fn linear(self, linear: impl Into<Vec<f64>>) -> Self {
        Self { linear: Some(linear.into()), ..self }
    }
}

/// A contest in which the first player, with features x, gains xᵀMy from the second.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// The names of the first and the second player.
    pub players: [String; 2],
    /// The matrix M.
    pub matrix: PairMatrix,
}

/// The matrix of a [`Pair`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum PairMatrix {
    /// Every entry, row by row.
    Dense(Vec<Vec<f64>>),
    /// The diagonal of a square matrix that is zero elsewhere.
    Diagonal(Vec<f64>),
}

impl Pair {
    /// A contest under this matrix, given row by row.
    pub fn matrix(first: &str, second: &str, matrix: Vec<Vec<f64>>) -> Self {
        Self { players: [first.into(), second.into()], matrix: PairMatrix::Dense(matrix) }
    }

    /// A contest under a diagonal matrix.
    pub fn diagonal(first: &str, second: &str, diagonal: impl Into<Vec<f64>>) -> Self {
        Self {
            players: [first.into(), second.into()],
            matrix: PairMatrix::Diagonal(diagonal.into()),
        }
    }
}
