//! The cost of an oracle call against that of a projection, which is the paper's motive.

use std::hint::black_box;

use cantle::Set;
use cantle::plot::{Axis, Chart, Colour, Figure, Series};
use serde::{Deserialize, Serialize};

use crate::baselines::project_on_tv_ball;
use crate::experiment::{Claim, Finding, Verdict};
use crate::games::{normal_matrix, seeded};
use crate::numbers::{Fit, medians, short, table};
use crate::runs::timed;
use crate::{Result, Size};

const NUCLEAR: &str = "Nuclear-norm ball";
const VARIATION: &str = "Total-variation ball";
const ORACLE: &str = "oracle";
const PROJECTION: &str = "projection";
const EIGENVECTORS: &str = "eigendecomposition alone";
/// How many times cheaper an oracle must be to count as much cheaper.
const MARGIN: f64 = 2.0;

pub(super) struct Oracles;

#[derive(Serialize, Deserialize)]
pub(super) struct Row {
    set: String,
    side: usize,
    seed: u64,
    operation: String,
    seconds: f64,
}

fn time<T>(
    set: &str,
    side: usize,
    seed: u64,
    operation: &str,
    task: impl FnOnce() -> Result<T>,
) -> Result<Row> {
    let (_, seconds) = timed(|| task().map(black_box))?;
    Ok(Row { set: set.into(), side, seed, operation: operation.into(), seconds })
}

fn nuclear(side: usize, seed: u64) -> Result<Vec<Row>> {
    let (ball, matrix) = (
        Set::nuclear_ball(side, side, side as f64).oracle()?,
        normal_matrix(&mut seeded(seed), side, side),
    );
    let mut rows = vec![
        time(NUCLEAR, side, seed, ORACLE, || Ok(ball.minimize(matrix.as_slice())))?,
        time(NUCLEAR, side, seed, EIGENVECTORS, || {
            Ok((matrix.transpose() * &matrix)
                .try_symmetric_eigen(f64::EPSILON, 100 * side)
                .ok_or("no eigenvectors")?)
        })?,
    ];
    if side <= 256 {
        rows.push(time(NUCLEAR, side, seed, PROJECTION, || {
            Ok(ball.project(matrix.as_slice()).ok_or("no projection")?)
        })?);
    }
    Ok(rows)
}

fn variation(side: usize, seed: u64) -> Result<Vec<Row>> {
    // The radius is about a tenth of the image's total variation.
    let (radius, image) =
        ((side * side) as f64 / 4.0, normal_matrix(&mut seeded(seed), side, side));
    let ball = Set::tv_ball(side, side, radius).oracle()?;
    Ok(vec![
        time(VARIATION, side, seed, ORACLE, || Ok(ball.minimize(image.as_slice())))?,
        time(VARIATION, side, seed, PROJECTION, || {
            project_on_tv_ball(image.as_slice(), side, radius)
        })?,
    ])
}

/// The median seconds at each side.
fn times(rows: &[Row], set: &str, operation: &str) -> Vec<(f64, f64)> {
    let rows = rows.iter().filter(|row| row.set == set && row.operation == operation);
    medians(rows.map(|row| (row.side as f64, row.seconds)))
}

impl Claim for Oracles {
    const NAME: &'static str = "oracles";
    const STATEMENT: &'static str =
        "On nuclear-norm and total-variation balls an oracle is much cheaper than a projection";
    const SECTION: &'static str = "1";
    type Row = Row;

    fn measure(size: Size) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for seed in 0..size.pick(1, 3) {
            for &side in size.pick(&[4, 8][..], &[16, 32, 64, 128, 256, 512, 768]) {
                rows.extend(nuclear(side, seed)?);
            }
            for &side in size.pick(&[3, 4][..], &[8, 16, 32, 64, 128]) {
                rows.extend(variation(side, seed)?);
            }
        }
        Ok(rows)
    }

    fn judge(rows: &[Row]) -> Finding {
        let (mut lines, mut cheaper) = (Vec::new(), Vec::new());
        for (set, rival) in [(NUCLEAR, EIGENVECTORS), (VARIATION, PROJECTION)] {
            let (oracle, rival) = (times(rows, set, ORACLE), times(rows, set, rival));
            let Some((&(side, quick), &(_, slow))) = oracle.last().zip(rival.last()) else {
                continue;
            };
            let [oracle, rival] =
                [oracle, rival].map(|times| format!("n^{:.1}", Fit::power(times).slope));
            lines.push([
                set.into(),
                short(side),
                short(quick),
                short(slow),
                short(slow / quick),
                oracle,
                rival,
            ]);
            cheaper.extend((slow >= MARGIN * quick).then_some(set));
        }
        let verdict = match cheaper[..] {
            [] => Verdict::NotReproduced,
            [set] => Verdict::Conditional(format!("for the {} only", set.to_lowercase())),
            _ => Verdict::Reproduced,
        };
        let setting = "The inputs are n × n matrices of normal noise, and times are medians over the seeds. The oracles are \
            Lanczos's method and maximum flows. The total-variation projection is a quadratic program in Clarabel. The library's \
            nuclear-norm projection does not go up to the largest n, so in its place the table has the time of nalgebra's \
            eigendecomposition of the Gram matrix, which is the bulk of a projection. A tuned LAPACK or a specialised total-variation solver would \
            narrow the differences. *Much cheaper* means at least twice, at the largest n.";
        let header = [
            "Set",
            "Largest n",
            "Oracle, seconds",
            "Projection, seconds",
            "Ratio",
            "Oracle's growth",
            "Projection's growth",
        ];
        Finding { verdict, text: vec![setting.into(), table(header, lines)] }
    }

    fn draw(rows: &[Row]) -> Option<Figure> {
        let styles = [
            (ORACLE, Colour::palette(5)),
            (PROJECTION, Colour::palette(6)),
            (EIGENVECTORS, Colour::GREY),
        ];
        let chart = |set: &str| {
            styles.iter().fold(
                Chart::new(set, Axis::log("side n"), Axis::log("seconds")),
                |chart, &(operation, colour)| {
                    chart.series(
                        Series::line(operation, times(rows, set, operation))
                            .markers()
                            .colour(colour),
                    )
                },
            )
        };
        Some(Figure::new("").row([NUCLEAR, VARIATION].map(chart)))
    }
}
