//! Every method's bounds against the linear program of small explicit games.

use cantle::{MatrixGame, Method, Problem, Settings, Status};
use nalgebra::DMatrix;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::baselines::matrix_value;
use crate::experiment::{Claim, Finding, Verdict};
use crate::games::{normal_matrix, rows_of, seeded};
use crate::numbers::{most, short, table};
use crate::runs::name_of;
use crate::{Result, Size};

const TOLERANCES: [(Method, f64); 5] = [
    (Method::Proximal, 1e-9),
    (Method::Ellipsoid, 1e-6),
    (Method::Level, 1e-4),
    (Method::MirrorDescent, 1e-2),
    (Method::Nerml, 5e-2),
];
/// How far the linear program's value may be from the truth.
const LP_ACCURACY: f64 = 1e-9;

pub(super) struct Explicit;

#[derive(Serialize, Deserialize)]
pub(super) struct Row {
    seed: u64,
    method: Method,
    status: Status,
    lp_value: f64,
    lower: f64,
    upper: f64,
}

impl Row {
    fn miss(&self) -> f64 {
        (self.lower - self.lp_value).max(self.lp_value - self.upper).max(0.0)
    }
}

/// In turn: generic entries, small whole numbers with many ties, and a larger game of rank two.
fn game(seed: u64) -> DMatrix<f64> {
    let rng = &mut seeded(seed);
    let (rows, columns) = (rng.random_range(2..=6), rng.random_range(2..=6));
    match seed % 3 {
        0 => normal_matrix(rng, rows, columns),
        1 => normal_matrix(rng, rows, columns).map(f64::round),
        _ => normal_matrix(rng, 4 * rows, 2).add_scalar(1.0) * normal_matrix(rng, 2, 4 * columns),
    }
}

impl Claim for Explicit {
    const NAME: &'static str = "explicit";
    const STATEMENT: &'static str =
        "Every method's bounds contain the value of the game's linear program";
    const SECTION: &'static str = "2.6";
    type Row = Row;

    fn measure(size: Size) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for seed in 0..size.pick(3, 1000) {
            let payoffs = game(seed);
            let (lp_value, problem) =
                (matrix_value(&payoffs)?, Problem::from(MatrixGame::new(rows_of(&payoffs))));
            for (method, tolerance) in TOLERANCES {
                let solution =
                    problem.solve(&Settings::default().method(method).tolerance(tolerance))?;
                let (lower, upper) =
                    solution.lower.zip(solution.upper).ok_or("a game has bounds")?;
                rows.push(Row { seed, method, status: solution.status, lp_value, lower, upper });
            }
        }
        Ok(rows)
    }

    fn is_sound(row: &Row) -> bool {
        row.lower - LP_ACCURACY <= row.lp_value && row.lp_value <= row.upper + LP_ACCURACY
    }

    fn judge(rows: &[Row]) -> Finding {
        let line = |(method, tolerance): (Method, f64)| {
            let rows = || rows.iter().filter(|row| row.method == method);
            let count = |test: fn(&&Row) -> bool| short(rows().filter(test).count() as f64);
            let (solved, sound) =
                (count(|row| row.status == Status::Solved), count(|row| Self::is_sound(row)));
            [
                name_of(method).into(),
                format!("{tolerance:e}"),
                count(|_| true),
                solved,
                sound,
                short(most(rows().map(Row::miss))),
            ]
        };
        let setting = "A third of the games have normal entries and a third have small whole numbers, both up to 6 × 6. The rest \
            have rank two, up to 24 × 24. The linear programs were solved by good_lp with microlp, and are trusted to 1e-9.";
        let header =
            ["Method", "Tolerance", "Games", "Solved", "Bounds contain the value", "Largest miss"];
        Finding {
            verdict: Verdict::of(rows.iter().all(Self::is_sound)),
            text: vec![setting.into(), table(header, TOLERANCES.map(line))],
        }
    }
}
