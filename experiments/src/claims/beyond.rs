//! cantle's default method against the paper's, from rank one to full rank.

use cantle::plot::{Axis, Chart, Figure};
use cantle::{Method, Payoff, Problem, Settings, Status};
use serde::{Deserialize, Serialize};

use crate::experiment::{Claim, Finding, Verdict};
use crate::games::{allocation, normal_matrix, rows_of, seeded};
use crate::numbers::{least, medians, short, table};
use crate::runs::{line_of, name_of};
use crate::{Result, Size};

const FIELDS: usize = 3;
const BUDGET: usize = 32;
const TOLERANCES: [f64; 2] = [1e-2, 1e-6];
/// Each method, with the finest tolerance and the largest K at which it is run.
const METHODS: [(Method, f64, usize); 5] = [
    (Method::Proximal, 1e-6, usize::MAX),
    (Method::Ellipsoid, 1e-6, 24),
    (Method::Level, 1e-6, 12),
    (Method::MirrorDescent, 1e-2, usize::MAX),
    (Method::Nerml, 1e-2, 24),
];

pub(super) struct Beyond;

#[derive(Serialize, Deserialize)]
pub(super) struct Row {
    summed_rank: f64,
    seed: u64,
    method: Method,
    tolerance: f64,
    status: Status,
    oracle_calls: u64,
    seconds: f64,
}

fn game(rank: usize, seed: u64) -> Problem {
    let rng = &mut seeded(seed);
    let mut factor = || rows_of(&normal_matrix(rng, BUDGET + 1, rank));
    allocation([BUDGET; 2], (0..FIELDS).map(|_| Payoff::Factors(factor(), factor())))
}

/// The median seconds at each K, in which a run that fell short counts as endless.
fn times(rows: &[Row], method: Method, tolerance: f64) -> Vec<(f64, f64)> {
    let rows = rows.iter().filter(|row| row.method == method && row.tolerance == tolerance);
    medians(rows.map(|row| {
        (row.summed_rank, if row.status == Status::Solved { row.seconds } else { f64::INFINITY })
    }))
}

impl Claim for Beyond {
    const NAME: &'static str = "beyond";
    const STATEMENT: &'static str =
        "cantle's default method is faster than the paper's methods at every rank tried";
    const SECTION: &'static str = "Not in the paper";
    type Row = Row;

    fn measure(size: Size) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for &rank in size.pick(&[1][..], &[1, 2, 4, 8, 16, BUDGET]) {
            for seed in 0..size.pick(1, 3) {
                let (problem, summed_rank) = (game(rank, seed), FIELDS * rank);
                for (method, finest, _) in
                    METHODS.into_iter().filter(|method| summed_rank <= method.2)
                {
                    for tolerance in TOLERANCES.into_iter().filter(|tolerance| *tolerance >= finest)
                    {
                        let solution = problem
                            .solve(&Settings::default().method(method).tolerance(tolerance))?;
                        let (status, oracle_calls, seconds) =
                            (solution.status, solution.oracle_calls, solution.seconds);
                        rows.push(Row {
                            summed_rank: summed_rank as f64,
                            seed,
                            method,
                            tolerance,
                            status,
                            oracle_calls,
                            seconds,
                        });
                    }
                }
            }
        }
        Ok(rows)
    }

    fn judge(rows: &[Row]) -> Finding {
        let (mut lines, mut ratios) = (Vec::new(), Vec::new());
        for tolerance in TOLERANCES {
            for (rank, default) in times(rows, Method::Proximal, tolerance) {
                let seconds = METHODS.map(|(method, ..)| {
                    times(rows, method, tolerance)
                        .into_iter()
                        .find(|time| time.0 == rank)
                        .map_or(f64::NAN, |time| time.1)
                });
                let ratio = least(seconds[1..].iter().copied()) / default;
                ratios.extend(seconds[1..].iter().any(|time| !time.is_nan()).then_some(ratio));
                let [a, b, c, d, e] = seconds
                    .map(|time| if time.is_infinite() { "unsolved".into() } else { short(time) });
                lines.push([format!("{tolerance:e}"), short(rank), a, b, c, d, e, short(ratio)]);
            }
        }
        let verdict = match ratios.iter().filter(|ratio| **ratio > 1.0).count() {
            0 => Verdict::NotReproduced,
            wins if wins == ratios.len() => Verdict::Reproduced,
            wins => Verdict::Conditional(format!("in {wins} of {} comparisons", ratios.len())),
        };
        let setting = format!(
            "The games have {FIELDS} fields and {BUDGET} units a side, with Gaussian factors of rank 1 to {BUDGET}. The table \
             gives median seconds over the seeds. A dash is a run left out to save time, and the ratio is the best of the \
             paper's methods over the default."
        );
        let [a, b, c, d, e] = METHODS.map(|method| name_of(method.0));
        Finding {
            verdict,
            text: vec![setting, table(["Tolerance", "K", a, b, c, d, e, "Ratio"], lines)],
        }
    }

    fn draw(rows: &[Row]) -> Option<Figure> {
        let chart = |tolerance: f64| {
            let chart = Chart::new(
                format!("To a tolerance of {tolerance:e}"),
                Axis::log("summed rank K"),
                Axis::log("median seconds"),
            );
            METHODS.iter().fold(chart, |chart, &(method, ..)| {
                chart.series(line_of(method, times(rows, method, tolerance)).markers())
            })
        };
        Some(Figure::new("").row(TOLERANCES.map(chart)))
    }
}
