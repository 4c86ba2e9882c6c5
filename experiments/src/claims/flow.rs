//! Mid-size allocation games against their compact flow linear program.

use cantle::plot::{Axis, Chart, Colour, Figure, Series};
use cantle::{Method, Payoff, Settings};
use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use crate::baselines::{LpSolver, flow_value};
use crate::experiment::{Claim, Finding, Verdict};
use crate::games::{Family, RankOneGame, allocation, rows_of};
use crate::numbers::{most, short, table};
use crate::runs::{name_of, timed};
use crate::{Result, Size};

const FIELDS: usize = 5;
const MOST_FOR_MICROLP: usize = 30;
const GAMES: [&str; 2] = ["Rank one", "Winner takes all"];
const LP_SOLVERS: [(LpSolver, &str); 2] =
    [(LpSolver::Microlp, "Flow LP, microlp"), (LpSolver::Clarabel, "Flow LP, Clarabel")];
const METHODS: [Method; 3] = [Method::Proximal, Method::Ellipsoid, Method::Level];
/// How far a linear program's value may be from the truth, at Clarabel's default tolerances.
const LP_ACCURACY: f64 = 1e-5;

pub(super) struct Flow;

/// A method's bounds on a game's value, or a linear program's value as both bounds.
#[derive(Serialize, Deserialize)]
pub(super) struct Row {
    game: String,
    budget: usize,
    solver: String,
    lower: f64,
    upper: f64,
    /// The most by which a linear program's value lies outside a method's bounds.
    miss: f64,
    seconds: f64,
}

/// Field s of the winner-takes-all game is worth s + 1, and the defender has a fifth fewer units.
fn tables(game: &str, budget: usize) -> (Vec<Vec<Vec<f64>>>, [usize; 2]) {
    if game == GAMES[0] {
        let fields = RankOneGame::new(Family::Smooth, 0, FIELDS, budget).fields;
        return (fields.iter().map(|[f, g]| rows_of(&(f * g.transpose()))).collect(), [budget; 2]);
    }
    let budgets = [budget, budget * 4 / 5];
    let signs = DMatrix::from_fn(budgets[0] + 1, budgets[1] + 1, |a, d| f64::from(a.cmp(&d) as i8));
    ((1..=FIELDS).map(|worth| rows_of(&(&signs * worth as f64))).collect(), budgets)
}

fn run(game: &str, budget: usize) -> Result<Vec<Row>> {
    let (tables, budgets) = tables(game, budget);
    let row = |solver: &str, lower, upper, miss, seconds| Row {
        game: game.into(),
        budget,
        solver: solver.into(),
        lower,
        upper,
        miss,
        seconds,
    };
    let mut programs = Vec::new();
    for (solver, name) in LP_SOLVERS {
        if solver == LpSolver::Microlp && budget > MOST_FOR_MICROLP {
            continue;
        }
        let (value, seconds) = timed(|| flow_value(&tables, budgets, solver))?;
        programs.push(row(name, value, value, 0.0, seconds));
    }
    let problem = allocation(budgets, tables.into_iter().map(Payoff::Matrix));
    let mut rows = Vec::new();
    for &method in if game == GAMES[0] { &METHODS[..] } else { &METHODS[..1] } {
        let solution = problem.solve(&Settings::default().method(method).tolerance(1e-8))?;
        let (lower, upper) = solution.lower.zip(solution.upper).ok_or("a game has bounds")?;
        let miss = most(programs.iter().flat_map(|lp| [lower - lp.lower, lp.upper - upper, 0.0]));
        rows.push(row(name_of(method), lower, upper, miss, solution.seconds));
    }
    rows.extend(programs);
    Ok(rows)
}

impl Claim for Flow {
    const NAME: &'static str = "flow";
    const STATEMENT: &'static str =
        "Attacker vs. Defender games get the value of their compact flow linear program";
    const SECTION: &'static str = "2.6.3";
    type Row = Row;

    fn measure(size: Size) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for game in GAMES {
            for &budget in size.pick(&[2][..], &[10, 20, 30, 45, 60]) {
                rows.extend(run(game, budget)?);
            }
        }
        Ok(rows)
    }

    fn is_sound(row: &Row) -> bool {
        row.miss <= LP_ACCURACY
    }

    fn judge(rows: &[Row]) -> Finding {
        let largest = rows.iter().map(|row| row.budget).max().unwrap_or(0);
        let line = |row: &Row| {
            let width =
                if row.upper > row.lower { short(row.upper - row.lower) } else { "–".into() };
            [
                row.game.clone(),
                row.solver.clone(),
                format!("{:.7}", row.lower.midpoint(row.upper)),
                width,
                short(row.seconds),
            ]
        };
        let setting = format!(
            "The program of Behnezhad, Dehghani, Derakhshan, Hajiaghayi and Seddighin has a flow for one player and \
             shortest-path potentials for the other. We solved it through good_lp, on {FIELDS} fields with smooth rank-one \
             payoffs and with winner-takes-all payoffs; the latter have full rank, so only the default method ran. No \
             program's value was more than {} outside any method's bounds. The table is for {largest} units; microlp ran up \
             to {MOST_FOR_MICROLP}.",
            short(most(rows.iter().map(|row| row.miss))),
        );
        let lines = rows.iter().filter(|row| row.budget == largest).map(line);
        let text = vec![
            setting,
            table(["Game", "Solver", "Value", "Width of the bounds", "Seconds"], lines),
        ];
        Finding { verdict: Verdict::of(rows.iter().all(Self::is_sound)), text }
    }

    fn draw(rows: &[Row]) -> Option<Figure> {
        let methods = METHODS.map(|method| (name_of(method), Colour::of(method)));
        let programs =
            [(LP_SOLVERS[0].1, Colour::palette(5)), (LP_SOLVERS[1].1, Colour::palette(6))];
        let chart = |game: &str| {
            let chart = Chart::new(game, Axis::counts("attacker's units"), Axis::log("seconds"));
            methods.iter().chain(&programs).fold(chart, |chart, &(solver, colour)| {
                let rows = rows.iter().filter(|row| row.game == game && row.solver == solver);
                chart.series(
                    Series::line(solver, rows.map(|row| (row.budget as f64, row.seconds)))
                        .markers()
                        .colour(colour),
                )
            })
        };
        Some(Figure::new("").row(GAMES.map(chart)))
    }
}
