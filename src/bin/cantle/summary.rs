//! The answer as a person reads it.

use cantle::format::ProblemFile;
use cantle::{GapKind, Play, PlayerSolution, Problem, Solution, Status};

use crate::Result;
use crate::numbers::{self, Rounding, count, counted, percent};
use crate::portrait::{self, Portrait, Spread};
use crate::terminal::{columns, safe};

const MOST_FIELDS: usize = 200;
const MOST_OPTIONS: usize = 20;
const MOST_PLAYS: usize = 5;
const LINE_WIDTH: usize = 100;

pub(crate) fn of(file: &ProblemFile, solution: &Solution) -> Result<String> {
    let problem = file.problem();
    let portraits = portrait::all(problem, solution)?;
    let mut sections = vec![heading(file) + &outcome(solution), figures(solution).table()];
    if let Problem::Allocation(_) = problem {
        sections.push(spread_table(solution.players.iter().zip(&portraits)));
    }
    for (index, (player, portrait)) in solution.players.iter().zip(&portraits).enumerate() {
        let plays = || likeliest(problem, index, &player.mixture, &solution.fields);
        let body = match portrait {
            Portrait::Amounts { .. } if matches!(problem, Problem::Allocation(_)) => plays(),
            Portrait::Amounts { .. } => {
                plays() + "\n" + &spread_table([(player, portrait)].into_iter())
            }
            Portrait::Options(shares) => {
                share_table(["probability", "strategy"], shares, MOST_OPTIONS)
            }
            Portrait::Parts { part, shares } => {
                plays() + "\n" + &share_table(["in use", part], shares, 2 * MOST_PLAYS)
            }
            Portrait::Mean { entries, columns } => mean_table(entries, *columns),
        };
        sections.push(introduction(player, portrait) + &body);
    }
    Ok(sections.join("\n"))
}

/// What was read: the kind and size of the problem, and the layout of each table.
pub(crate) fn heading(file: &ProblemFile) -> String {
    let kind = match file.problem() {
        Problem::Allocation(game) => {
            let fields: usize = game.fields.iter().map(|group| group.weights.len()).sum();
            format!(
                "allocation game of {} on {}",
                counted(game.players.len(), "player"),
                counted(fields, "field")
            )
        }
        Problem::Matrix(game) => {
            format!(
                "{} × {} matrix game",
                game.payoffs.len(),
                game.payoffs.first().map_or(0, Vec::len)
            )
        }
        Problem::Game(game) => {
            format!(
                "game of {} in {}",
                counted(game.players.len(), "player"),
                counted(game.pairs.len(), "pair")
            )
        }
        Problem::AffineVi(inequality) => {
            format!(
                "affine variational inequality in {}",
                counted(inequality.offset.len(), "variable")
            )
        }
        _ => "problem".to_owned(),
    };
    let mut lines = vec![format!("{}: {kind}", file.sources()[0].path.display())];
    for source in file.sources() {
        lines.extend(
            source
                .layout
                .iter()
                .map(|layout| format!("read {} as {layout}", source.path.display())),
        );
    }
    lines.dedup();
    lines.iter().map(|line| safe(line) + "\n").collect()
}

fn outcome(solution: &Solution) -> String {
    let verdict = match solution.status {
        Status::Solved => "solved in".to_owned(),
        status => format!("stopped short ({status}) after"),
    };
    let (time, method) = (numbers::duration(solution.seconds), solution.method);
    let iterations = counted(solution.iterations, "iteration");
    format!(
        "{verdict} {time} ({method}: {iterations}, {})\n",
        counted(solution.oracle_calls, "oracle call")
    )
}

fn figures(solution: &Solution) -> Figures<'_> {
    let mut remark =
        format!("on a scale of {}", numbers::significant(solution.scale, 4, Rounding::Nearest));
    match solution.gap_kind {
        Some(GapKind::Residual) => remark += "; the residual, which bounds the weak gap",
        Some(_) => remark += "; the strong gap, which bounds the weak gap",
        None => {}
    }
    remark
        .extend(solution.residual.map(|residual| format!("; residual {}", numbers::gap(residual))));
    let players = solution.players.iter();
    Figures {
        value: solution.value,
        bounds: solution.lower.zip(solution.upper),
        gap: solution.gap,
        remark,
        size: if solution.scale > 0.0 {
            solution.scale
        } else {
            solution.value.unwrap_or(0.0).abs()
        },
        players: players
            .map(|player| (player.name.as_str(), player.payoff.zip(player.regret)))
            .collect(),
    }
}

/// The numbers at the top of a summary or a verdict.
pub(crate) struct Figures<'a> {
    pub(crate) value: Option<f64>,
    pub(crate) bounds: Option<(f64, f64)>,
    pub(crate) gap: f64,
    /// What to say beside the gap.
    pub(crate) remark: String,
    /// The size of the payoffs. Ten digits of it are shown at most.
    pub(crate) size: f64,
    /// Each player's name, payoff and regret.
    pub(crate) players: Vec<(&'a str, Option<(f64, f64)>)>,
}

impl Figures<'_> {
    /// A payoff, to the digits that the gap makes worth reading.
    pub(crate) fn payoff(&self, number: f64, rounding: Rounding) -> String {
        let finest = (self.gap / 100.0).min(1e-4 * self.size.max(self.gap)).max(1e-10 * self.size);
        numbers::to_multiple(number, numbers::magnitude(finest), rounding)
    }

    pub(crate) fn table(&self) -> String {
        let row =
            |name: &str, number: String, remark: String| vec![name.to_owned(), number, remark];
        let mut rows = Vec::new();
        if let (Some(value), Some((lower, upper)), [(first, _), (second, _)]) =
            (self.value, self.bounds, &self.players[..])
        {
            rows.push(row("value", self.payoff(value, Rounding::Nearest), format!("to {first}")));
            rows.push(row(
                "lower",
                self.payoff(lower, Rounding::Down),
                format!("{first} gets at least this"),
            ));
            rows.push(row(
                "upper",
                self.payoff(upper, Rounding::Up),
                format!("{second} concedes at most this"),
            ));
        }
        rows.push(row("gap", numbers::gap(self.gap), self.remark.clone()));
        let table = columns(&rows, |_| false);
        if self.players.len() < 3 {
            return table;
        }
        let mut rows = vec![row("player", "payoff".to_owned(), "regret".to_owned())];
        rows.extend(self.players.iter().filter_map(|(name, outcome)| {
            let (payoff, regret) = (*outcome)?;
            Some(row(name, self.payoff(payoff, Rounding::Nearest), numbers::gap(regret)))
        }));
        table + "\n" + &columns(&rows, |_| false)
    }
}

/// The solution's status and chief figures in a line.
pub(crate) fn headline(solution: &Solution) -> String {
    let figures = figures(solution);
    let value =
        solution.value.map(|value| format!("value {}, ", figures.payoff(value, Rounding::Nearest)));
    format!("{}, {}gap {}", solution.status, value.unwrap_or_default(), numbers::gap(solution.gap))
}

fn introduction(player: &PlayerSolution, portrait: &Portrait) -> String {
    let (name, size) = (safe(&player.name), player.mixture.len());
    match (&player.pure_strategies, portrait) {
        (_, Portrait::Mean { .. }) => {
            format!("{name} mixes {}, whose mean is\n", counted(size, "point"))
        }
        (Some(all), _) if all == "1" => format!("{name} has only 1 pure strategy\n"),
        (Some(all), _) => {
            format!("{name} plays {} of {} pure strategies\n", count(size), count(all))
        }
        (None, _) => format!("{name} plays {} of the pure strategies\n", count(size)),
    }
}

/// The units on each field or stage, with a column for each player.
fn spread_table<'a>(players: impl Iterator<Item = (&'a PlayerSolution, &'a Portrait)>) -> String {
    let mut rows = vec![Vec::new()];
    let mut hidden = 0;
    for (player, portrait) in players {
        let Portrait::Amounts { place, spreads } = portrait else { continue };
        let shown = &spreads[..spreads.len().min(MOST_FIELDS)];
        if rows[0].is_empty() {
            rows[0].push((*place).to_owned());
            rows.extend(shown.iter().map(|spread| vec![spread.name.clone()]));
        }
        rows[0].push(player.name.clone());
        rows[1..].iter_mut().zip(spread_cells(shown)).for_each(|(row, cell)| row.push(cell));
        hidden = spreads.len() - shown.len();
    }
    format!(
        "units: mean ± standard deviation (range)\n{}{}",
        columns(&rows, |_| false),
        more(hidden)
    )
}

fn spread_cells(spreads: &[Spread]) -> Vec<String> {
    let width = |number: fn(&Spread) -> f64| {
        spreads.iter().map(|spread| format!("{:.2}", number(spread)).len()).max().unwrap_or(0)
    };
    let (mean_width, deviation_width) = (width(Spread::mean), width(Spread::deviation));
    let cell = |spread: &Spread| {
        let (mean, deviation, (least, most)) = (spread.mean(), spread.deviation(), spread.range());
        format!("{mean:mean_width$.2} ± {deviation:deviation_width$.2} ({least}–{most}) ")
    };
    spreads.iter().map(cell).collect()
}

/// The likeliest pure strategies, under the fields' names if these fit a line.
fn likeliest(problem: &Problem, player: usize, plays: &[Play], fields: &[String]) -> String {
    let shown = &plays[..plays.len().min(MOST_PLAYS)];
    let table =
        |headings: &[String], cells: &dyn Fn(&Play) -> Vec<String>, is_right: fn(usize) -> bool| {
            let mut rows = vec![[&["probability".to_owned()], headings].concat()];
            rows.extend(
                shown.iter().map(|play| [vec![percent(play.probability)], cells(play)].concat()),
            );
            columns(&rows, is_right) + &more(plays.len() - shown.len())
        };
    let by_field = (1..=LINE_WIDTH)
        .contains(&fields.len())
        .then(|| table(fields, &portrait::amounts, |_| true));
    let fits = |table: &String| table.lines().all(|line| line.chars().count() <= LINE_WIDTH);
    by_field.filter(fits).unwrap_or_else(|| {
        let line = |play: &Play| vec![clipped(portrait::strategy(problem, player, play))];
        table(&["strategy".to_owned()], &line, |column| column == 0)
    })
}

fn clipped(mut text: String) -> String {
    if text.len() > 2 * LINE_WIDTH {
        text.truncate(text[..text.floor_char_boundary(2 * LINE_WIDTH)].rfind(' ').unwrap_or(0));
        text += " …";
    }
    text
}

fn share_table(headings: [&str; 2], shares: &[(String, f64)], most: usize) -> String {
    let mut shares: Vec<_> = shares.iter().collect();
    // Shares that print alike keep their order.
    shares.sort_by_key(|(_, share)| (-1e4 * share).round() as i64);
    let mut rows = vec![headings.map(String::from).to_vec()];
    rows.extend(shares.iter().take(most).map(|(name, share)| vec![percent(*share), name.clone()]));
    columns(&rows, |column| column == 0) + &more(shares.len().saturating_sub(most))
}

/// A matrix by its upper left corner, or a point by its first coordinates.
fn mean_table(entries: &[f64], width: Option<usize>) -> String {
    const MOST_COLUMNS: usize = 8;
    let largest = entries.iter().fold(0.0, |largest, entry| entry.abs().max(largest));
    let number = |entry: &f64| {
        numbers::to_multiple(*entry, numbers::magnitude(largest) - 5, Rounding::Nearest)
    };
    let lines = entries.chunks(width.unwrap_or(1)).take(MOST_OPTIONS);
    let shown: usize = lines.clone().map(|line| line.len().min(MOST_COLUMNS)).sum();
    let row = |(index, line): (usize, &[f64])| {
        let name = format!("{} {index}", if width.is_some() { "row" } else { "coordinate" });
        [name].into_iter().chain(line.iter().take(MOST_COLUMNS).map(number)).collect()
    };
    columns(&lines.enumerate().map(row).collect::<Vec<_>>(), |column| column > 0)
        + &more(entries.len() - shown)
}

fn more(hidden: usize) -> String {
    if hidden == 0 { String::new() } else { format!("  … and {} more\n", count(hidden)) }
}
