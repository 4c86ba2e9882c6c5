//! The paper's numerical illustration, over many draws of the payoffs that it leaves out.

use cantle::plot::{Axis, Chart, Colour, Figure, Series};
use cantle::{Method, Mixture, Settings};
use serde::{Deserialize, Serialize};

use crate::experiment::{Claim, Finding, Verdict};
use crate::games::{Family, RankOneGame, exact_gap};
use crate::numbers::{median, short, sorted, table};
use crate::runs::{ROUNDING, limited, trace};
use crate::{Result, Size};

const PAPER_GAP: f64 = 5e-9;
const PAPER_STEPS: u64 = 1537;
/// The gap below which the paper's run stopped.
const PAPER_THRESHOLD: f64 = 1e-4;

pub(super) struct Illustration;

#[derive(Serialize, Deserialize)]
pub(super) struct Row {
    family: Family,
    seed: u64,
    /// Whether the game has a saddle point in pure strategies.
    pure: bool,
    steps: u64,
    gap: f64,
    residual: f64,
}

/// Whether the likeliest strategies of the default method's answer are best replies to each other.
fn has_pure_saddle_point(game: &RankOneGame) -> Result<bool> {
    let solution = game.problem().solve(&Settings::default())?;
    let likeliest =
        [1, 0].map(|player| Mixture::pure(solution.players[player].mixture[0].strategy.clone()));
    Ok(exact_gap(&game.sets()?, &likeliest) <= ROUNDING)
}

fn runs(rows: &[Row]) -> impl Iterator<Item = &[Row]> + Clone {
    rows.chunk_by(|a, b| (a.family, a.seed) == (b.family, b.seed))
}

fn gap_at_paper_steps(run: &[Row]) -> f64 {
    run.iter().rfind(|row| row.steps <= PAPER_STEPS).map_or(f64::NAN, |row| row.gap)
}

fn is_match(run: &[Row]) -> bool {
    gap_at_paper_steps(run) <= PAPER_GAP
}

/// Whether the first checkpoint below the paper's threshold is also below its result.
fn collapses(run: &[Row]) -> bool {
    run.iter().find(|row| row.gap < PAPER_THRESHOLD).is_some_and(|row| row.gap <= PAPER_GAP)
}

fn summary(rows: &[Row], family: Family) -> [String; 8] {
    let runs = || runs(rows).filter(|run| run[0].family == family);
    let gaps = sorted(runs().map(gap_at_paper_steps));
    let needed = |run: &[Row]| {
        run.iter().find(|row| row.gap <= PAPER_GAP).map_or(f64::INFINITY, |row| row.steps as f64)
    };
    [
        family.name().into(),
        gaps.len().to_string(),
        runs().filter(|run| run[0].pure).count().to_string(),
        runs().filter(|run| is_match(run)).count().to_string(),
        short(gaps[0]),
        short(median(gaps.clone())),
        short(gaps[gaps.len() - 1]),
        short(median(runs().map(needed))),
    ]
}

impl Claim for Illustration {
    const NAME: &'static str = "illustration";
    const STATEMENT: &'static str =
        "The Ellipsoid method solves the paper's game to 5e-9 in 1,537 steps";
    const SECTION: &'static str = "2.6.3, A.5";
    type Row = Row;

    fn measure(size: Size) -> Result<Vec<Row>> {
        let settings = limited(Method::Ellipsoid, PAPER_GAP, size.pick(50, 20_000));
        let mut rows = Vec::new();
        for family in Family::ALL {
            for seed in 0..size.pick(1, 30) {
                let game = RankOneGame::new(family, seed, size.pick(2, 8), size.pick(4, 64));
                let pure = has_pure_saddle_point(&game)?;
                let traced = trace(&game.reduction()?.0, &settings, |progress, answer| {
                    let (steps, gap, residual) =
                        (progress.iterations, progress.gap, answer.residual);
                    Ok(Row { family, seed, pure, steps, gap, residual })
                });
                rows.extend(traced?.0);
            }
        }
        Ok(rows)
    }

    fn is_sound(row: &Row) -> bool {
        row.gap <= row.residual + ROUNDING
    }

    fn judge(rows: &[Row]) -> Finding {
        let count = |test: &dyn Fn(&[Row]) -> bool| runs(rows).filter(|run| test(run)).count();
        let (all, pure, matches) = (count(&|_| true), count(&|run| run[0].pure), count(&is_match));
        let pure_matches = count(&|run| run[0].pure && is_match(run));
        let verdict = match matches {
            0 => Verdict::NotReproduced,
            _ if matches == all => Verdict::Reproduced,
            _ if matches == pure_matches => Verdict::Conditional(format!(
                "only in games with a pure saddle point ({matches} of those {pure}, and none of the other {})",
                all - pure
            )),
            _ => Verdict::Conditional(format!(
                "in {matches} of {all} games, {pure_matches} of them with a pure saddle point"
            )),
        };
        let header = [
            "Family",
            "Games",
            "Pure saddle point",
            "At 5e-9 by step 1,537",
            "Least gap there",
            "Median",
            "Largest",
            "Median steps to 5e-9",
        ];
        let text = vec![
            "Each run follows the paper's appendix: two balls of one radius, and the best certificate every 256 steps.".into(),
            table(header, Family::ALL.map(|family| summary(rows, family))),
            format!(
                "Near a strict pure saddle point the oracles always give the same two answers. Once a certificate rests on such \
                 steps alone, its mixtures are that saddle point, and the gap drops at once to rounding. \
                 That would also explain how a run that stops below 1e-4 can end at 5e-9: the first checkpoint below 1e-4 was \
                 already below 5e-9 in {} of the {pure} games with a pure saddle point, and in {} of the other {}. Whether the \
                 paper's game had one cannot be told.",
                count(&|run| run[0].pure && collapses(run)),
                count(&|run| !run[0].pure && collapses(run)),
                all - pure,
            ),
        ];
        Finding { verdict, text }
    }

    fn draw(rows: &[Row]) -> Option<Figure> {
        const FLOOR: f64 = 1e-10;
        let style = |pure| match pure {
            true => ("pure saddle point", Colour::palette(5)),
            false => ("no pure saddle point", Colour::of(Method::Ellipsoid).tint(0.7)),
        };
        let gap_axis = |label| Axis::log(label).range(FLOOR, 1e2);
        let paper =
            |point| Series::scatter("the paper's result", [point]).colour(Colour::palette(6));
        let traces = |family: Family| {
            let mut chart = Chart::new(
                format!("{} factors", family.name()),
                Axis::counts("Ellipsoid steps"),
                gap_axis("gap (at least 1e-10)"),
            );
            for run in runs(rows).filter(|run| run[0].family == family) {
                let (name, colour) = style(run[0].pure);
                let points = run.iter().map(|row| (row.steps as f64, row.gap.max(FLOOR)));
                chart = chart.series(Series::line(name, points).colour(colour));
            }
            chart.series(paper((PAPER_STEPS as f64, PAPER_GAP)))
        };
        let ranked = Chart::new(
            "all games, after 1,537 steps",
            Axis::counts("games, in order of gap"),
            gap_axis("gap (at least 1e-10)"),
        );
        let mut gaps: Vec<(f64, bool)> =
            runs(rows).map(|run| (gap_at_paper_steps(run).max(FLOOR), run[0].pure)).collect();
        gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
        let ranked = [true, false].into_iter().fold(ranked, |chart, pure| {
            let points = (1..)
                .zip(&gaps)
                .filter(|(_, gap)| gap.1 == pure)
                .map(|(rank, gap)| (f64::from(rank), gap.0));
            chart.series(Series::scatter(style(pure).0, points).colour(style(pure).1))
        });
        let level = Series::dashed("5e-9", [(1.0, PAPER_GAP), (gaps.len() as f64, PAPER_GAP)])
            .colour(Colour::GREY);
        let [uniform, smooth, gaussian] = Family::ALL.map(traces);
        Some(Figure::new("").row([uniform, smooth]).row([gaussian, ranked.series(level)]))
    }
}
