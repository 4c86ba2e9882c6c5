//! Mirror Descent and NERML against their 1/√t bounds.

use cantle::Method;
use cantle::certificate::{Domain, Geometry};
use cantle::decomposition::Inequality;
use cantle::method::{self, Evaluation, Field};
use cantle::plot::{Axis, Chart, Colour, Figure, Series};
use nalgebra::DVector;
use serde::{Deserialize, Serialize};

use crate::experiment::{Claim, Finding, Verdict};
use crate::games::{Family, RankOneGame, normal_matrix, seeded};
use crate::numbers::{Fit, most, short, table};
use crate::runs::{by_residual, limited, line_of, trace};
use crate::{Result, Size};

const SETUPS: [&str; 3] = ["Gaussian game on balls", "Simplices, Euclidean", "Simplices, entropy"];
const MEMORIES: [usize; 3] = [1, 4, 32];
/// NERML's residual is at most this times ΩL/√(t − 1).
const NERML_CONSTANT: f64 = 3.39;

pub(super) struct Rates;

#[derive(Serialize, Deserialize)]
pub(super) struct Row {
    setup: String,
    /// NERML's memory. There is none for Mirror Descent.
    memory: Option<usize>,
    steps: f64,
    residual: f64,
    bound: f64,
}

/// Runs both methods on a field whose dual norm is at most `strength`.
fn run(
    setup: &str,
    field: &dyn Field,
    geometry: Geometry,
    strength: f64,
    size: Size,
) -> Result<Vec<Row>> {
    let product = geometry.radius(field.domain()) * strength;
    let row = |memory, steps: u64, residual, bound| Row {
        setup: setup.into(),
        memory,
        steps: steps as f64,
        residual,
        bound,
    };
    let mut rows = Vec::new();
    for horizon in (1..=size.pick(3, 14)).map(|power| 1 << power) {
        let settings =
            limited(Method::MirrorDescent, 0.0, horizon).horizon(horizon).geometry(geometry);
        let residual = method::solve(field, &settings)?.answer.residual;
        rows.push(row(None, horizon, residual, product / (horizon as f64).sqrt()));
    }
    for memory in MEMORIES {
        let settings =
            limited(Method::Nerml, 1e-5, size.pick(8, 1024)).memory(memory).geometry(geometry);
        let (checkpoints, _) =
            trace(field, &settings, |progress, _| Ok((progress.iterations, progress.gap)))?;
        for (steps, residual) in checkpoints.into_iter().skip(1) {
            rows.push(row(
                Some(memory),
                steps,
                residual,
                NERML_CONSTANT * product / (steps as f64 - 1.0).sqrt(),
            ));
        }
    }
    Ok(rows)
}

fn select<'a>(
    rows: &'a [Row],
    setup: &'a str,
    memory: Option<usize>,
) -> impl Iterator<Item = &'a Row> {
    rows.iter().filter(move |row| row.setup == setup && row.memory == memory)
}

impl Claim for Rates {
    const NAME: &'static str = "rates";
    const STATEMENT: &'static str = "Mirror Descent and NERML converge at least as fast as 1/√t";
    const SECTION: &'static str = "2.5.3";
    type Row = Row;

    fn measure(size: Size) -> Result<Vec<Row>> {
        let (reduction, radius) =
            RankOneGame::new(Family::Gaussian, 0, size.pick(2, 8), 64).reduction()?;
        // Each half of the field is the difference of two points of a ball.
        let mut rows = run(
            SETUPS[0],
            &by_residual(&reduction),
            Geometry::Euclidean,
            8_f64.sqrt() * radius,
            size,
        )?;

        let n = size.pick(3, 10);
        let s = normal_matrix(&mut seeded(0), n, n);
        let game =
            Inequality::new(Domain::simplex(n)?.times(Domain::simplex(n)?), |point: &[f64]| {
                let [w, z] = [0, n].map(|start| DVector::from_column_slice(&point[start..][..n]));
                Ok(Evaluation::new([s.tr_mul(&z).as_slice(), (-&s * w).as_slice()].concat()))
            });
        let longest = most(s.row_iter().map(|row| row.norm()))
            .hypot(most(s.column_iter().map(|column| column.norm())));
        rows.extend(run(SETUPS[1], &game, Geometry::Euclidean, longest, size)?);
        rows.extend(run(SETUPS[2], &game, Geometry::Entropy, s.amax().hypot(s.amax()), size)?);
        Ok(rows)
    }

    fn is_sound(row: &Row) -> bool {
        row.residual <= row.bound
    }

    fn judge(rows: &[Row]) -> Finding {
        let line = |setup: &str| {
            let exponent =
                Fit::power(select(rows, setup, None).map(|row| (row.steps, row.residual))).slope;
            let [least, middle, largest] = MEMORIES.map(|memory| {
                let last = select(rows, setup, Some(memory)).last();
                last.map_or_else(String::new, |row| {
                    format!("{} at step {}", short(row.residual), short(row.steps))
                })
            });
            [setup.into(), format!("t^{exponent:.2}"), least, middle, largest]
        };
        let share = |is_nerml: bool| {
            100.0
                * most(
                    rows.iter()
                        .filter(|row| row.memory.is_some() == is_nerml)
                        .map(|row| row.residual / row.bound),
                )
        };
        let setting = format!(
            "The fields are those of the paper's game, and of a random matrix game on its two simplices. Mirror Descent was run \
             afresh for each horizon t. Its residual was at most {:.0}% of its bound, and NERML's at most {:.0}% of its own, \
             which is the same for every memory. NERML stopped at a residual of 1e-5.",
            share(false),
            share(true),
        );
        let memories = MEMORIES.map(|memory| format!("NERML, memory {memory}"));
        let header =
            ["Field", "Mirror Descent's residual", &memories[0], &memories[1], &memories[2]];
        Finding {
            verdict: Verdict::of(rows.iter().all(Self::is_sound)),
            text: vec![setting, table(header, SETUPS.map(line))],
        }
    }

    fn draw(rows: &[Row]) -> Option<Figure> {
        let chart = |setup: &str| {
            let residuals =
                |memory| select(rows, setup, memory).map(|row| (row.steps, row.residual));
            let bound = |name, memory, method| {
                Series::dashed(name, select(rows, setup, memory).map(|row| (row.steps, row.bound)))
                    .colour(Colour::of(method))
            };
            let mut chart = Chart::new(setup, Axis::log("steps"), Axis::log("residual"))
                .series(line_of(Method::MirrorDescent, residuals(None)))
                .series(bound("Mirror Descent's bound", None, Method::MirrorDescent));
            for (memory, strength) in MEMORIES.into_iter().zip([0.45, 1.0, 1.0]) {
                let line = Series::line(format!("NERML, memory {memory}"), residuals(Some(memory)));
                let line = if memory == MEMORIES[2] { line.markers() } else { line };
                chart = chart.series(line.colour(Colour::of(Method::Nerml).tint(strength)));
            }
            chart.series(bound("NERML's bound", Some(1), Method::Nerml))
        };
        let [balls, euclidean, entropy] = SETUPS.map(chart);
        Some(Figure::new("").row([balls]).row([euclidean, entropy]))
    }
}
