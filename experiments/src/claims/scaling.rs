//! How the Ellipsoid method's steps grow with the rank, the accuracy and the number of strategies.

use std::f64::consts::SQRT_2;

use cantle::Method;
use cantle::plot::{Axis, Chart, Colour, Figure, Series};
use serde::{Deserialize, Serialize};

use crate::experiment::{Claim, Finding, Verdict};
use crate::games::{Family, RankOneGame};
use crate::numbers::{Fit, least, medians, most, short, table};
use crate::runs::{by_residual, limited, line_of, trace};
use crate::{Result, Size};

/// Residuals as multiples of R², of which the last is the finest.
const ACCURACIES: [f64; 6] = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7];
const FINEST: f64 = ACCURACIES[5];

pub(super) struct Scaling;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Sweep {
    Rank,
    Budget,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Row {
    sweep: Sweep,
    rank: f64,
    budget: usize,
    strategies: f64,
    seed: u64,
    accuracy: f64,
    steps: f64,
}

/// The steps that provably suffice, with one period of certificates to spare.
fn sufficient_steps(rank: f64, accuracy: f64) -> f64 {
    rank * rank * (8.0 * (SQRT_2 * (1.0 + 8.0 / accuracy)).ln() + 4.0)
}

fn run(sweep: Sweep, rank: usize, budget: usize, seed: u64) -> Result<Vec<Row>> {
    let game = RankOneGame::new(Family::Gaussian, seed, rank, budget);
    let strategies = game.sets()?[0].count().ok_or("the strategies were not counted")?.parse()?;
    let (reduction, radius) = game.reduction()?;
    let (unit, rank) = (radius * radius, rank as f64);
    let settings = limited(Method::Ellipsoid, FINEST * unit, sufficient_steps(rank, FINEST) as u64);
    let (checkpoints, _) = trace(&by_residual(&reduction), &settings, |progress, _| Ok(*progress))?;
    let row = |accuracy: f64| {
        let reached = checkpoints.iter().find(|progress| progress.gap <= accuracy * unit);
        let steps = reached.map_or(f64::INFINITY, |progress| progress.iterations as f64);
        Row { sweep, rank, budget, strategies, seed, accuracy, steps }
    };
    Ok(ACCURACIES.map(row).into())
}

fn finest(rows: &[Row], sweep: Sweep) -> impl Iterator<Item = &Row> {
    rows.iter().filter(move |row| row.sweep == sweep && row.accuracy == FINEST)
}

fn by_rank(rows: &[Row]) -> Vec<(f64, f64)> {
    finest(rows, Sweep::Rank).map(|row| (row.rank, row.steps)).collect()
}

fn by_strategies(rows: &[Row]) -> Vec<(f64, f64)> {
    finest(rows, Sweep::Budget).map(|row| (row.strategies, row.steps)).collect()
}

/// Steps over K² against 1/ε, for every game of the sweep over K.
fn by_accuracy(rows: &[Row]) -> Vec<(f64, f64)> {
    let rows = rows.iter().filter(|row| row.sweep == Sweep::Rank);
    rows.map(|row| (1.0 / row.accuracy, row.steps / (row.rank * row.rank))).collect()
}

impl Claim for Scaling {
    const NAME: &'static str = "scaling";
    const STATEMENT: &'static str =
        "Ellipsoid steps grow as K² ln(1/ε), and hardly with the number of strategies";
    const SECTION: &'static str = "2.6.1, A.5";
    type Row = Row;

    fn measure(size: Size) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for seed in 0..size.pick(1, 3) {
            for &rank in size.pick(&[1, 2][..], &[2, 3, 4, 6, 8, 11, 16]) {
                rows.extend(run(Sweep::Rank, rank, 32, seed)?);
            }
            for &budget in size.pick(&[2, 4][..], &[4, 8, 16, 32, 64, 128, 256]) {
                rows.extend(run(Sweep::Budget, size.pick(2, 8), budget, seed)?);
            }
        }
        Ok(rows)
    }

    fn is_sound(row: &Row) -> bool {
        row.steps <= sufficient_steps(row.rank, row.accuracy)
    }

    fn judge(rows: &[Row]) -> Finding {
        let rank = Fit::power(by_rank(rows));
        let accuracy = Fit::line(by_accuracy(rows).into_iter().map(|(x, y)| (x.ln(), y)));
        let strategies = Fit::power(by_strategies(rows));
        let counts = || finest(rows, Sweep::Budget).map(|row| row.strategies);
        let holds = (rank.slope - 2.0).abs() <= 0.3
            && accuracy.r_squared >= 0.8
            && strategies.slope.abs() <= 0.05;
        let line = |against: &str, fitted: String, fit: &Fit, test: &str| {
            [against.into(), fitted, format!("{:.2}", fit.r_squared), test.into()]
        };
        let fits = [
            line(
                "K, at ε = 1e-7",
                format!("K^{:.2}", rank.slope),
                &rank,
                "Exponent within 0.3 of 2",
            ),
            line(
                "ε, over all K",
                format!("K² ({:.1} ln(1/ε) + {:.1})", accuracy.slope, accuracy.intercept)
                    .replace("+ -", "− "),
                &accuracy,
                "Explains at least 0.8",
            ),
            line(
                "Strategies N, at ε = 1e-7",
                format!("N^{:.3}", strategies.slope),
                &strategies,
                "Exponent within 0.05 of 0",
            ),
        ];
        let setting = format!(
            "We count steps until the residual is ε·R², in Gaussian games. One sweep varies the number of fields, which is K. \
             The other varies the budget, so that a player has from {} to {} strategies. No run took more than {:.0}% of the \
             steps that provably suffice.",
            short(least(counts())),
            short(most(counts())),
            100.0
                * most(rows.iter().map(|row| row.steps / sufficient_steps(row.rank, row.accuracy))),
        );
        Finding {
            verdict: Verdict::of(holds),
            text: vec![
                setting,
                table(["Steps against", "Fit", "Variance explained", "Test"], fits),
            ],
        }
    }

    fn draw(rows: &[Row]) -> Option<Figure> {
        let chart = |chart: Chart, points: Vec<(f64, f64)>, bound: &dyn Fn(f64) -> f64| {
            let (middle, colour) = (medians(points.clone()), Colour::of(Method::Ellipsoid));
            chart
                .series(Series::scatter("one game", points).colour(colour.tint(0.5)))
                .series(
                    Series::dashed("proven bound", middle.iter().map(|&(x, _)| (x, bound(x))))
                        .colour(Colour::GREY),
                )
                .series(line_of(Method::Ellipsoid, middle))
        };
        let fixed_rank = finest(rows, Sweep::Budget).next()?.rank;
        let rank = Chart::new("Rank", Axis::log("K"), Axis::log("steps to ε = 1e-7"));
        let accuracy = Chart::new("Accuracy", Axis::log("1/ε"), Axis::linear("steps / K²"));
        let strategies = Chart::new(
            format!("Strategies, at K = {fixed_rank}"),
            Axis::log("pure strategies per player"),
            Axis::counts("steps to ε = 1e-7"),
        );
        let first_row = [
            chart(rank, by_rank(rows), &|rank| sufficient_steps(rank, FINEST)),
            chart(accuracy, by_accuracy(rows), &|inverse| sufficient_steps(1.0, 1.0 / inverse)),
        ];
        let strategies =
            chart(strategies, by_strategies(rows), &|_| sufficient_steps(fixed_rank, FINEST));
        Some(Figure::new("").row(first_row).row([strategies]))
    }
}
