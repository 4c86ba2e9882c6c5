//! `cantle verify` and `cantle respond`

use cantle::format::{ProblemFile, read_claim};
use cantle::verify::{self, Claim, Reply, Verification};
use cantle::{Play, Problem};

use crate::arguments::Check;
use crate::numbers::{self, Rounding};
use crate::summary::{self, Figures};
use crate::{Result, export, portrait, terminal};

/// Tells whether every claim holds.
pub(crate) fn verify(arguments: &Check) -> Result<bool> {
    let (file, claim) = read(arguments)?;
    let verdict = verify::verify(file.problem(), &claim).map_err(|error| file.locate(error))?;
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
    let (file, claim) = read(arguments)?;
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

fn read(arguments: &Check) -> Result<(ProblemFile, Claim)> {
    let file = ProblemFile::read(&arguments.problem, arguments.reading.options())?;
    terminal::warn_about(file.sources());
    let (claim, source) = read_claim(&arguments.solution)?;
    terminal::warn_about(&[source]);
    Ok((file, claim))
}

fn describe(verdict: &Verification) -> String {
    let mut text = match (verdict.verified, verdict.confirmed.is_empty()) {
        (false, _) => "NOT verified\n".to_owned(),
        (true, true) => {
            "verified: the strategies are feasible, and the file claims no bounds\n".to_owned()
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
