//! Explicit matrix games.

/// A two-player zero-sum game given by the row player's payoffs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[must_use]
pub struct MatrixGame {
    /// The row player's payoffs, row by row.
    pub payoffs: Vec<Vec<f64>>,
    /// The names of the row player and the column player.
    pub players: [String; 2],
    /// A label for each row.
    pub row_labels: Option<Vec<String>>,
    /// A label for each column.
    pub column_labels: Option<Vec<String>>,
}

impl MatrixGame {
    /// The game with these payoffs, between players called `row` and `column`.
    pub fn new(payoffs: Vec<Vec<f64>>) -> Self {
        let players = ["row", "column"].map(String::from);
        Self { payoffs, players, row_labels: None, column_labels: None }
    }

    /// Names the players.
    pub fn players(self, row: impl Into<String>, column: impl Into<String>) -> Self {
        Self { players: [row.into(), column.into()], ..self }
    }

    /// Labels the rows.
    pub fn row_labels(self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { row_labels: Some(labels.into_iter().map(Into::into).collect()), ..self }
    }

    /// Labels the columns.
    pub fn column_labels(self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { column_labels: Some(labels.into_iter().map(Into::into).collect()), ..self }
    }
}
