//! The four methods side by side on the paper's game.

use cantle::Method;
use cantle::plot::{Axis, Chart, Colour, Figure, Series};
use serde::{Deserialize, Serialize};

use crate::experiment::{Claim, Finding, Verdict};
use crate::games::{Family, RankOneGame};
use crate::numbers::{Fit, short, table};
use crate::runs::{PAPER_METHODS, ROUNDING, limited, line_of, name_of, trace};
use crate::{Result, Size};

const FAMILIES: [Family; 2] = [Family::Gaussian, Family::Smooth];
const TARGET: f64 = 1e-7;

pub(super) struct Convergence;

/// The least gap and the least residual so far.
#[derive(Serialize, Deserialize)]
pub(super) struct Row {
    family: Family,
    method: Method,
    steps: u64,
    oracle_calls: f64,
    seconds: f64,
    gap: f64,
    residual: f64,
}

fn runs(rows: &[Row]) -> impl Iterator<Item = &[Row]> {
    rows.chunk_by(|a, b| (a.family, a.method) == (b.family, b.method))
}

/// How well the logarithm of the residual follows a straight line in the steps.
fn linearity(run: &[Row]) -> f64 {
    Fit::line(run.iter().map(|row| (row.steps as f64, row.residual.ln()))).r_squared
}

impl Claim for Convergence {
    const NAME: &'static str = "convergence";
    const STATEMENT: &'static str =
        "At small K the Ellipsoid method converges linearly, and far outruns a 1/√t method";
    const SECTION: &'static str = "2.6";
    type Row = Row;

    fn measure(size: Size) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for family in FAMILIES {
            let (reduction, _) = RankOneGame::new(family, 0, size.pick(2, 8), 64).reduction()?;
            for (method, steps) in PAPER_METHODS.into_iter().zip([20_000, 3000, 131_056, 3000]) {
                let mut residual = f64::INFINITY;
                let traced = trace(
                    &reduction,
                    &limited(method, TARGET, size.pick(20, steps)),
                    |progress, answer| {
                        residual = residual.min(answer.residual);
                        let (steps, oracle_calls) =
                            (progress.iterations, progress.oracle_calls as f64);
                        Ok(Row {
                            family,
                            method,
                            steps,
                            oracle_calls,
                            seconds: progress.seconds,
                            gap: progress.gap,
                            residual,
                        })
                    },
                );
                rows.extend(traced?.0);
            }
        }
        Ok(rows)
    }

    fn is_sound(row: &Row) -> bool {
        row.gap <= row.residual + ROUNDING
    }

    fn judge(rows: &[Row]) -> Finding {
        let holds = runs(rows).all(|run| match (run[0].method, run[run.len() - 1].gap) {
            (Method::Ellipsoid, gap) => gap <= TARGET && linearity(run) >= 0.9,
            (Method::MirrorDescent, gap) => gap >= 100.0 * TARGET,
            _ => true,
        });
        let line = |run: &[Row]| {
            let Row { family, method, oracle_calls, seconds, gap, residual, .. } =
                run[run.len() - 1];
            let [calls, seconds, gap, residual] = [oracle_calls, seconds, gap, residual].map(short);
            [
                family.name().into(),
                name_of(method).into(),
                calls,
                seconds,
                gap,
                residual,
                format!("{:.2}", linearity(run)),
            ]
        };
        let setting = "Each method ran on the paper's game until a gap of 1e-7 or a limit on its steps. Oracle calls include those \
            that measure the gap. *Linearity* is the share of the variance of ln(residual) that a straight line in the steps \
            explains. The claim counts as reproduced if the Ellipsoid method reaches the target with a linearity of 0.9, while \
            Mirror Descent ends at least 100 times above it. NERML keeps 16 cuts, as many as there are dimensions, so it may do \
            far better than its bound.";
        let header =
            ["Factors", "Method", "Oracle calls", "Seconds", "Gap", "Residual", "Linearity"];
        Finding {
            verdict: Verdict::of(holds),
            text: vec![setting.into(), table(header, runs(rows).map(line))],
        }
    }

    fn draw(rows: &[Row]) -> Option<Figure> {
        let chart = |family: Family, label: &str, effort: fn(&Row) -> f64| {
            let mut chart = Chart::new(
                format!("{} factors", family.name()),
                Axis::log(label),
                Axis::log("gap and residual"),
            );
            for run in runs(rows).filter(|run| run[0].family == family) {
                let residuals =
                    Series::dashed("", run.iter().map(|row| (effort(row), row.residual)));
                let gaps = line_of(run[0].method, run.iter().map(|row| (effort(row), row.gap)));
                chart = chart.series(gaps).series(residuals.colour(Colour::of(run[0].method)));
            }
            chart.series(Series::dashed("dashed: the residual", []).colour(Colour::GREY))
        };
        let row = |family| {
            [
                chart(family, "oracle calls", |row| row.oracle_calls),
                chart(family, "seconds", |row| row.seconds),
            ]
        };
        Some(Figure::new("").row(row(FAMILIES[0])).row(row(FAMILIES[1])))
    }
}
