//! The residual bounds the gaps of the primal, master and dual problems.

use cantle::certificate::Domain;
use cantle::decomposition::Bilinear;
use cantle::plot::{Axis, Chart, Colour, Figure, Series};
use cantle::{Method, Set, Settings};
use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

use crate::baselines::{box_maximin, concave_maximum};
use crate::experiment::{Claim, Finding, Verdict};
use crate::games::{MonotoneField, mean, normal_matrix, rows_of, seeded};
use crate::numbers::{least, median, most, short, table};
use crate::runs::{PAPER_METHODS, ROUNDING, limited, name_of, trace};
use crate::{Result, Size};

pub(super) struct Transfer;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Measure {
    GamePrimal,
    GameMaster,
    GameDual,
    InequalityMaster,
    InequalityDual,
}

const MEASURES: [(Measure, &str); 5] = [
    (Measure::GamePrimal, "Game: primal problem"),
    (Measure::GameMaster, "Game: master problem"),
    (Measure::GameDual, "Game: the game itself"),
    (Measure::InequalityMaster, "Inequality: master problem"),
    (Measure::InequalityDual, "Inequality: the inequality itself"),
];

#[derive(Serialize, Deserialize)]
pub(super) struct Row {
    measure: Measure,
    method: Method,
    seed: u64,
    steps: u64,
    gap: f64,
    residual: f64,
}

/// A checkpoint's steps and residual, and the gaps that it should bound.
type Checkpoint = (u64, f64, Vec<(Measure, f64)>);

/// The game zᵀAᵀDw of rank 3, reduced to two cubes, on which every gap is a linear program.
fn game(seed: u64, settings: &Settings) -> Result<Vec<Checkpoint>> {
    let rng = &mut seeded(seed);
    let (a, d) =
        (normal_matrix(rng, 3, 30).add_scalar(1.0), normal_matrix(rng, 3, 40).add_scalar(0.5));
    let reach = a.amax().max(d.amax());
    let (ws, zs) = (Set::simplex(d.ncols()).oracle()?, Set::simplex(a.ncols()).oracle()?);
    let reduction = Bilinear::new(ws.clone(), zs.clone()).factored(&rows_of(&a), &rows_of(&d))?;
    let reduction = reduction.on(Domain::box_between(&[-reach; 6], &[reach; 6])?)?;
    let excess = |columns: &DMatrix<f64>, point: &DVector<f64>| {
        box_maximin(&DMatrix::from_fn(3, columns.ncols(), |i, j| columns[(i, j)] - point[i]), reach)
    };
    let traced = trace(&reduction, settings, |progress, answer| {
        let [u, v] = [0, 3].map(|start| DVector::from_column_slice(&answer.point[start..][..3]));
        let (dw, az) = (&d * mean(&answer.mixtures[0], &*ws), &a * mean(&answer.mixtures[1], &*zs));
        let replies = |u: &DVector<f64>, v: &DVector<f64>| a.tr_mul(u).max() - d.tr_mul(v).min();
        let mismatch = (&dw - &u).abs().sum() + (&az - &v).abs().sum();
        let gaps = vec![
            (Measure::GamePrimal, replies(&u, &v) + excess(&d, &u)? + excess(&a, &v)?),
            (Measure::GameMaster, replies(&u, &v) + reach * mismatch),
            (Measure::GameDual, replies(&dw, &az)),
        ];
        Ok((progress.iterations, answer.residual, gaps))
    });
    Ok(traced?.0)
}

/// An affine inequality with Ξ = H a simplex, on which both weak gaps are quadratic programs.
fn inequality(seed: u64, settings: &Settings) -> Result<Vec<Checkpoint>> {
    let field = MonotoneField::new(seed, 6)?;
    let MonotoneField { matrix, offset, simplex } = &field;
    let traced =
        trace(&field.reduction()?.on(Domain::simplex(6)?)?, settings, |progress, answer| {
            let (xi, eta) =
                (DVector::from_column_slice(&answer.point), mean(&answer.mixtures[0], &**simplex));
            let curved = concave_maximum(matrix, &(matrix * &xi + matrix.tr_mul(&eta)))?;
            let master = curved + offset.dot(&eta) - (matrix * &xi + offset).min();
            let gaps = vec![
                (Measure::InequalityMaster, master),
                (Measure::InequalityDual, field.weak_gap(&eta)?),
            ];
            Ok((progress.iterations, answer.residual, gaps))
        });
    Ok(traced?.0)
}

impl Claim for Transfer {
    const NAME: &'static str = "transfer";
    const STATEMENT: &'static str =
        "A certificate's residual bounds the primal, master and dual gaps";
    const SECTION: &'static str = "2.4, 3.1";
    type Row = Row;

    fn measure(size: Size) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for seed in 0..size.pick(1, 4) {
            for (method, steps) in PAPER_METHODS.into_iter().zip([2000, 200, 2000, 300]) {
                let settings = limited(method, 1e-6, size.pick(10, steps));
                for (steps, residual, gaps) in
                    [game(seed, &settings)?, inequality(seed, &settings)?].concat()
                {
                    let row = |(measure, gap)| Row { measure, method, seed, steps, gap, residual };
                    rows.extend(gaps.into_iter().map(row));
                }
            }
        }
        Ok(rows)
    }

    fn is_sound(row: &Row) -> bool {
        row.gap <= row.residual + ROUNDING
    }

    fn judge(rows: &[Row]) -> Finding {
        let line = |(measure, title): (Measure, &str)| {
            let rows =
                rows.iter().filter(|row| row.measure == measure && row.residual > 1e3 * ROUNDING);
            let ratios: Vec<f64> = rows.map(|row| row.gap / row.residual).collect();
            let [median, largest] =
                [median(ratios.clone()), most(ratios.clone())].map(|r| format!("{r:.3}"));
            [title.into(), short(ratios.len() as f64), median, largest]
        };
        let setting = "All four methods ran on random games of rank 3 and on affine inequalities in 6 dimensions. At every \
            checkpoint each gap was computed apart from the library: by enumeration, a linear program or a quadratic program.";
        let ratios =
            table(["Gap", "Checkpoints", "Median gap / residual", "Largest"], MEASURES.map(line));
        Finding {
            verdict: Verdict::of(rows.iter().all(Self::is_sound)),
            text: vec![setting.into(), ratios],
        }
    }

    fn draw(rows: &[Row]) -> Option<Figure> {
        let chart = |(measure, title): (Measure, &str)| {
            let rows = || {
                rows.iter().filter(move |row| row.measure == measure && row.gap > 1e3 * ROUNDING)
            };
            let ends =
                [least(rows().map(|row| row.residual)), most(rows().map(|row| row.residual))];
            let mut chart = Chart::new(title, Axis::log("residual"), Axis::log("exact gap"));
            for method in PAPER_METHODS {
                let points =
                    rows().filter(|row| row.method == method).map(|row| (row.residual, row.gap));
                chart = chart
                    .series(Series::scatter(name_of(method), points).colour(Colour::of(method)));
            }
            chart
                .series(Series::dashed("gap = residual", ends.map(|x| (x, x))).colour(Colour::GREY))
        };
        let [primal, master, dual, _, inequality] = MEASURES.map(chart);
        Some(Figure::new("").row([primal, master]).row([dual, inequality]))
    }
}
