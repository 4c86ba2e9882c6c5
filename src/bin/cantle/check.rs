//! `cantle verify` and `cantle respond`

use std::path::Path;

use cantle::format::{ProblemFile, read_claim};
use cantle::verify::{self, Claim, Reply, Verification};
use cantle::{ErrorKind, Play, Problem};

use crate::arguments::Check;
use crate::numbers::{self, Rounding};
use crate::summary::{self, Figures};
use crate::{Result, export, portrait, terminal};

/// Tells whether every claim holds.
pub(crate) fn verify(arguments: &Check) -> Result<bool> {
    let file = read_problem(arguments)?;
    let verdict = match read_solution(&arguments.solution) {
        Err(fault) if fault.kind() == ErrorKind::Infeasible => {
            let mut verdict = Verification::default();
            verdict.failures.push(fault.to_string());
            file.problem().validate().map(|()| verdict)
        }
        claim => verify::verify(file.problem(), &claim?),
    };
    let verdict = verdict.map_err(|error| file.locate(error))?;
    terminal::print(if arguments.json {
        export::json(&verdict)?
    } else {
        summary::heading(&file) + &describe(&verdict)
    })?;
    if !verdict.verified {
        let (solution, failures) =
            (arguments.solution.display(), numbers::counted(verdict.failures.len(), "failure"));
        terminal::tell("error", format_args!("{solution}: not verified: {failures}"));
    }
    Ok(verdict.verified)
}

pub(crate) fn respond(arguments: &Check) -> Result<()> {
    let (file, claim) = (read_problem(arguments)?, read_solution(&arguments.solution)?);
    let response = verify::respond(file.problem(), &claim).map_err(|error| {
        match file.problem().validate() {
            Ok(()) => error.in_file(&arguments.solution),
            Err(error) => file.locate(error),
        }
    })?;
    if arguments.json {
        return terminal::print(export::json(&response)?);
    }
    let replies = response.players.iter().enumerate();
    let replies = replies.map(|(player, reply)| describe_reply(file.problem(), player, reply));
    terminal::print(summary::heading(&file) + &replies.collect::<String>())
}

fn read_problem(arguments: &Check) -> Result<ProblemFile> {
    let file = ProblemFile::read(&arguments.problem, arguments.reading.options())?;
    terminal::warn_about(file.sources());
    Ok(file)
}

pub(crate) fn read_solution(path: &Path) -> cantle::Result<Claim> {
    let (claim, source) = read_claim(path)?;
    terminal::warn_about(&[source]);
    Ok(claim)
}

fn describe(verdict: &Verification) -> String {
    let mut text = match (verdict.verified, verdict.confirmed.is_empty()) {
        (false, _) => "NOT verified\n".to_owned(),
        (true, true) => {
            "verified: the strategies are feasible, and no bound is confirmed\n".to_owned()
        }
        (true, false) => format!(
            "verified: the strategies are feasible, and these claims hold: {}\n",
            verdict.confirmed.join(", ")
        ),
    };
    for (kind, lines) in [("failure", &verdict.failures), ("note", &verdict.notes)] {
        text.extend(lines.iter().map(|line| format!("  {kind}: {}\n", terminal::safe(line))));
    }
    if let Some(gap) = verdict.gap {
        let players = verdict.players.iter();
        let figures = Figures {
            value: verdict.value,
            bounds: verdict.lower.zip(verdict.upper),
            gap,
            remark: "recomputed from the mixtures alone".to_owned(),
            size: players.clone().map(|reply| reply.payoff.abs()).fold(0.0, f64::max),
            players: players
                .map(|reply| (reply.name.as_str(), Some((reply.payoff, reply.regret))))
                .collect(),
        };
        text += &format!("\n{}", figures.table());
    }
    text
}

fn describe_reply(problem: &Problem, player: usize, reply: &Reply) -> String {
    let mut play = Play::new(1.0, reply.strategy.clone());
    (play.modes, play.label) = (reply.modes.clone(), reply.label.clone());
    let mut rows = vec![
        vec!["payoff".to_owned(), numbers::significant(reply.payoff, 10, Rounding::Nearest)],
        vec!["regret".to_owned(), numbers::significant(reply.regret, 10, Rounding::Up)],
    ];
    let reply_text = match problem {
        Problem::Allocation(game) => {
            let fields = game.field_names().into_iter().zip(portrait::amounts(&play));
            fields.map(|(field, units)| format!("{field}: {units}")).collect::<Vec<_>>().join(", ")
        }
        _ => portrait::strategy(problem, player, &play),
    };
    rows.push(vec!["best reply".to_owned(), reply_text]);
    format!("\n{}\n{}", terminal::safe(&reply.name), terminal::columns(&rows, |_| false))
}
