//! The best certificate against the original one for the same protocol, and compression.

use std::cell::RefCell;

use cantle::certificate::{Protocol, compress};
use cantle::decomposition::Inequality;
use cantle::method::{Certifier, Field};
use cantle::plot::{Axis, Chart, Colour, Figure, Series};
use cantle::{Atom, Method, Mixture};
use serde::{Deserialize, Serialize};

use crate::experiment::{Claim, Finding, Verdict};
use crate::games::{Family, RankOneGame, exact_gap, mean};
use crate::numbers::{median, medians, most, short, table};
use crate::runs::{ROUNDING, limited, trace};
use crate::{Result, Size};

pub(super) struct Certificates;

#[derive(Serialize, Deserialize)]
pub(super) struct Row {
    family: Family,
    seed: u64,
    rank: f64,
    steps: f64,
    original_residual: f64,
    original_gap: f64,
    best_residual: f64,
    best_gap: f64,
    /// The larger of the two supports under the original certificate, before and after compression.
    support: f64,
    compressed_support: f64,
    /// The largest change that compression made to a mean feature.
    drift: f64,
}

fn run(family: Family, seed: u64, rank: usize, steps: u64) -> Result<Vec<Row>> {
    let game = RankOneGame::new(family, seed, rank, 64);
    let (sets, (reduction, _)) = (game.sets()?, game.reduction()?);
    let protocol = RefCell::new(Protocol::new(reduction.domain().clone()));
    let replies: RefCell<Vec<Vec<Atom>>> = RefCell::default();
    let recorded = Inequality::new(reduction.domain().clone(), |point: &[f64]| {
        let evaluation = reduction.evaluate(point)?;
        protocol.borrow_mut().push(point, &evaluation.value)?;
        replies.borrow_mut().push(evaluation.atoms.clone());
        Ok(evaluation)
    });
    let settings = limited(Method::Ellipsoid, 0.0, steps).certifier(Certifier::BackwardPass);
    let traced = trace(&recorded, &settings, |progress, original| {
        let (best, replies) = (protocol.borrow().best_certificate()?, replies.borrow());
        let weighted = || best.weights().iter().zip(replies.iter());
        let mixtures =
            [0, 1].map(|side| weighted().map(|(w, atoms)| (*w, atoms[side].clone())).collect());
        let compressed = [0, 1].map(|side| compress(&original.mixtures[side], &*sets[side]));
        let drift = |side: usize| {
            mean(&compressed[side], &*sets[side]) - mean(&original.mixtures[side], &*sets[side])
        };
        let support =
            |mixtures: &[Mixture]| most(mixtures.iter().map(|m| m.entries().len() as f64));
        Ok(Row {
            family,
            seed,
            rank: rank as f64,
            steps: progress.iterations as f64,
            original_residual: original.residual,
            original_gap: exact_gap(&sets, &original.mixtures),
            best_residual: best.residual(),
            best_gap: exact_gap(&sets, &mixtures),
            support: support(&original.mixtures),
            compressed_support: support(&compressed),
            drift: drift(0).amax().max(drift(1).amax()),
        })
    });
    Ok(traced?.0.into_iter().skip(1).collect())
}

impl Claim for Certificates {
    const NAME: &'static str = "certificates";
    const STATEMENT: &'static str =
        "The best certificate improves on the original, and K + 1 strategies suffice";
    const SECTION: &'static str = "A.5";
    type Row = Row;

    fn measure(size: Size) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for family in Family::ALL {
            for seed in 0..size.pick(1, 10) {
                rows.extend(run(family, seed, size.pick(2, 8), size.pick(33, 1537))?);
            }
        }
        Ok(rows)
    }

    /// The conic program is solved to a relative accuracy of 1e-4.
    fn is_sound(row: &Row) -> bool {
        row.best_residual <= row.original_residual * 1.001 + ROUNDING
            && row.best_gap <= row.best_residual + ROUNDING
            && row.original_gap <= row.original_residual + ROUNDING
            && row.compressed_support <= row.rank + 1.0
            && row.drift <= ROUNDING
    }

    fn judge(rows: &[Row]) -> Finding {
        let last_step = most(rows.iter().map(|row| row.steps));
        let line = |family: Family| {
            let last = || rows.iter().filter(|row| row.family == family && row.steps == last_step);
            let typical = |value: fn(&Row) -> f64| short(median(last().map(value)));
            [
                family.name().into(),
                typical(|row| row.original_residual),
                typical(|row| row.best_residual),
                typical(|row| row.original_gap),
                typical(|row| row.best_gap),
                typical(|row| row.support),
                typical(|row| row.compressed_support),
            ]
        };
        let gain = median(rows.iter().map(|row| row.original_residual / row.best_residual));
        let setting = format!(
            "Both certificates were built for the same Ellipsoid runs on the paper's game. Over {} checkpoints the best one's \
             residual was smaller by a median factor of {}. Compression left at most {} strategies, and moved no mean feature \
             by more than {}. The table gives medians at step {}.",
            rows.len(),
            short(gain),
            most(rows.iter().map(|row| row.compressed_support)),
            short(most(rows.iter().map(|row| row.drift))),
            short(last_step),
        );
        let header = [
            "Factors",
            "Original residual",
            "Best residual",
            "Original gap",
            "Best gap",
            "Strategies in the original",
            "Compressed",
        ];
        Finding {
            verdict: Verdict::of(gain > 1.0),
            text: vec![setting, table(header, Family::ALL.map(line))],
        }
    }

    fn draw(rows: &[Row]) -> Option<Figure> {
        let (best, original) = (Colour::of(Method::Ellipsoid), Colour::palette(5));
        let typical = |family: Option<Family>, value: fn(&Row) -> f64| {
            let rows = rows.iter().filter(|row| family.is_none_or(|family| family == row.family));
            medians(rows.map(|row| (row.steps, value(row).max(ROUNDING))))
        };
        let steps = || Axis::counts("Ellipsoid steps");
        let [uniform, smooth, gaussian] = Family::ALL.map(|family| {
            let typical = |value| typical(Some(family), value);
            Chart::new(
                format!("{} factors", family.name()),
                steps(),
                Axis::log("median gap and residual"),
            )
            .series(Series::line("best: gap", typical(|row| row.best_gap)).colour(best))
            .series(Series::dashed("best: residual", typical(|row| row.best_residual)).colour(best))
            .series(Series::line("original: gap", typical(|row| row.original_gap)).colour(original))
            .series(
                Series::dashed("original: residual", typical(|row| row.original_residual))
                    .colour(original),
            )
        });
        let supports = Chart::new(
            "Compression, over all games",
            steps(),
            Axis::log("median strategies in a mixture"),
        )
        .series(
            Series::line("original mixture", typical(None, |row| row.support))
                .markers()
                .colour(original),
        )
        .series(
            Series::line("compressed", typical(None, |row| row.compressed_support))
                .markers()
                .colour(Colour::palette(6)),
        );
        Some(Figure::new("").row([uniform, smooth]).row([gaussian, supports]))
    }
}
