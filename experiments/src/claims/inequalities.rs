//! The three constructions for variational inequalities.

use std::ops::ControlFlow;

use cantle::decomposition::Reduction;
use cantle::method::{self, Field};
use cantle::plot::{Axis, Chart, Colour, Figure, Series};
use cantle::{Game, KnapsackStage, Method, Pair, Player, Problem, Set, Settings};
use nalgebra::DVector;
use serde::{Deserialize, Serialize};

use crate::experiment::{Claim, Finding, Verdict};
use crate::games::{MonotoneField, mean, normal_matrix, rows_of, seeded};
use crate::numbers::{Fit, most, short, table};
use crate::runs::{ROUNDING, by_residual, limited};
use crate::{Result, Size};

pub(super) struct Inequalities;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Construction {
    Nash,
    Affine,
    Fenchel,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Row {
    construction: Construction,
    seed: u64,
    steps: f64,
    /// The sum of the players' regrets, or the exact weak gap.
    gap: f64,
    residual: f64,
    /// The largest difference between the Fenchel-type answer and the affine one.
    difference: Option<f64>,
}

/// Four players spread 32 units over some fields, and each pair has a random matrix.
fn nash(seed: u64, fields: usize) -> Result<Vec<Row>> {
    let (rng, names) = (&mut seeded(seed), ["a", "b", "c", "d"]);
    let players = names.map(|name| {
        let stages =
            (0..fields).map(|_| KnapsackStage::new(1, rows_of(&normal_matrix(rng, 33, 1))));
        let set = Set::knapsack(32, Vec::from_iter(stages));
        Player::new(name, set).linear(normal_matrix(rng, fields, 1).as_slice())
    });
    let pairs =
        (0..4).flat_map(|second| (0..second).map(move |first| (names[first], names[second])));
    let pairs = pairs.map(|(first, second)| {
        Pair::matrix(first, second, rows_of(&normal_matrix(rng, fields, fields)))
    });
    let mut rows = Vec::new();
    let settings = Settings::default().method(Method::Ellipsoid).gap(1e-7);
    Problem::from(Game::new(players, Vec::from_iter(pairs))).solve_observed(
        &settings,
        |progress| {
            let (steps, gap, residual) =
                (progress.iterations as f64, progress.gap, progress.residual.unwrap_or(f64::NAN));
            rows.push(Row {
                construction: Construction::Nash,
                seed,
                steps,
                gap,
                residual,
                difference: None,
            });
            ControlFlow::Continue(())
        },
    )?;
    Ok(rows)
}

/// One affine inequality by both constructions, for each horizon of Mirror Descent.
fn affine(seed: u64, size: usize, doublings: u32) -> Result<Vec<Row>> {
    let field = MonotoneField::new(seed, size)?;
    let (direct, matrix) = (field.reduction()?, field.matrix.clone());
    // With A = S, a = s and G(η) = Sᵀη, the inner solution is η̄(ξ) = ξ, so this represents Sξ + s.
    let adjoint =
        move |point: &[f64]| matrix.tr_mul(&DVector::from_column_slice(point)).data.into();
    let (rows, offset) = (rows_of(&field.matrix), field.offset.as_slice());
    let fenchel =
        Reduction::fenchel(field.simplex.clone(), &rows, offset, direct.domain().clone(), adjoint)?;
    let mut rows = Vec::new();
    for horizon in (4..=doublings).map(|power| 1 << power) {
        let settings = limited(Method::MirrorDescent, 0.0, horizon).horizon(horizon);
        let mut first: Option<DVector<f64>> = None;
        for (construction, reduction) in
            [(Construction::Affine, &direct), (Construction::Fenchel, &fenchel)]
        {
            let answer = method::solve(&by_residual(reduction), &settings)?.answer;
            let point = mean(&answer.mixtures[0], &*field.simplex);
            let (gap, residual) = (field.weak_gap(&point)?, answer.residual);
            let difference = first.replace(point.clone()).map(|first| (first - point).amax());
            rows.push(Row { construction, seed, steps: horizon as f64, gap, residual, difference });
        }
    }
    Ok(rows)
}

fn select(rows: &[Row], construction: Construction) -> impl Iterator<Item = &Row> {
    rows.iter().filter(move |row| row.construction == construction)
}

impl Claim for Inequalities {
    const NAME: &'static str = "inequalities";
    const STATEMENT: &'static str = "The Nash example converges linearly, an affine inequality as 1/√t, and the Fenchel-type construction agrees";
    const SECTION: &'static str = "3.2, 3.3";
    type Row = Row;

    fn measure(size: Size) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for seed in 0..size.pick(1, 3) {
            rows.extend(nash(seed, size.pick(1, 3))?);
            rows.extend(affine(seed, size.pick(4, 30), size.pick(5, 16))?);
        }
        Ok(rows)
    }

    fn is_sound(row: &Row) -> bool {
        row.gap <= row.residual + ROUNDING
    }

    fn judge(rows: &[Row]) -> Finding {
        let nash =
            Fit::line(select(rows, Construction::Nash).map(|row| (row.steps, row.gap.log10())));
        let affine =
            Fit::power(select(rows, Construction::Affine).map(|row| (row.steps, row.residual)));
        let weak = Fit::power(select(rows, Construction::Affine).map(|row| (row.steps, row.gap)));
        let difference = most(rows.iter().filter_map(|row| row.difference));
        let holds = nash.slope < 0.0
            && nash.r_squared >= 0.9
            && affine.slope <= -0.45
            && difference <= 1e-9;
        let lines = [
            [
                "Four players on knapsack sets, by the Ellipsoid method".into(),
                format!(
                    "The summed regret falls tenfold every {} steps; the line explains {:.2} of the variance",
                    short(-1.0 / nash.slope),
                    nash.r_squared
                ),
                "Explains at least 0.9".into(),
            ],
            [
                "An affine inequality on a simplex, by Mirror Descent".into(),
                format!(
                    "The residual goes as t^{:.2}, and the exact weak gap as t^{:.2}",
                    affine.slope, weak.slope
                ),
                "The residual's exponent is at most -0.45".into(),
            ],
            [
                "The same, from its Fenchel-type representation".into(),
                format!("The answers differ by at most {}", short(difference)),
                "At most 1e-9".into(),
            ],
        ];
        Finding {
            verdict: Verdict::of(holds),
            text: vec![table(["Problem", "Result", "Test"], lines)],
        }
    }

    fn draw(rows: &[Row]) -> Option<Figure> {
        let chart = |mut chart: Chart, construction, method, name: &str| {
            for run in rows.chunk_by(|a, b| a.seed == b.seed) {
                let points = |value: fn(&Row) -> f64| {
                    select(run, construction).map(move |row| (row.steps, value(row)))
                };
                chart = chart
                    .series(
                        Series::line(format!("{name}: gap"), points(|row| row.gap))
                            .colour(Colour::of(method)),
                    )
                    .series(
                        Series::dashed(format!("{name}: residual"), points(|row| row.residual))
                            .colour(Colour::of(method)),
                    );
            }
            chart
        };
        let nash = Chart::new(
            "Four-player games",
            Axis::counts("steps"),
            Axis::log("summed regret and residual"),
        );
        let affine = Chart::new(
            "Affine inequalities",
            Axis::log("steps"),
            Axis::log("weak gap and residual"),
        );
        let fenchel = Series::scatter(
            "Fenchel-type: gap",
            select(rows, Construction::Fenchel).map(|row| (row.steps, row.gap)),
        );
        Some(
            Figure::new("").row([
                chart(nash, Construction::Nash, Method::Ellipsoid, "Ellipsoid"),
                chart(affine, Construction::Affine, Method::MirrorDescent, "Mirror Descent")
                    .series(fenchel.colour(Colour::palette(6))),
            ]),
        )
    }
}
