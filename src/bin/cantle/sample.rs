//! `cantle sample`

use std::hash::{BuildHasher, RandomState};

use cantle::Play;
use rand::SeedableRng;
use rand::distr::Distribution;
use rand::distr::weighted::WeightedIndex;
use rand_chacha::ChaCha20Rng;

use crate::arguments::Sample;
use crate::check::read_solution;
use crate::export::{self, PlayColumns};
use crate::{Result, terminal};

pub(crate) fn run(arguments: &Sample) -> Result<()> {
    let claim = read_solution(&arguments.solution)?;
    let file = arguments.solution.display();
    if claim.players.is_empty() {
        return Err(format!("{file}: players: there are none").into());
    }
    let columns = PlayColumns::new(&claim.fields, &claim.players);
    let line = |cells: &[Vec<String>]| {
        export::table([cells.concat().iter().map(|cell| terminal::safe(cell)).collect()])
    };
    let header = line(&[vec!["draw".into(), "player".into()], columns.headings()])?;
    let mut players = Vec::new();
    for (index, player) in claim.players.iter().enumerate() {
        let odds = odds(&player.mixture)
            .map_err(|cause| format!("{file}: players[{index}].mixture: {cause}"))?;
        let name = if player.name.is_empty() {
            format!("player {index}")
        } else {
            export::as_text(&player.name)
        };
        let lines =
            player.mixture.iter().map(|play| line(&[vec![name.clone()], columns.cells(play)]));
        players.push((odds, lines.collect::<Result<Vec<_>>>()?));
    }
    // The standard library keys its hashers from the system's randomness.
    let mut random = ChaCha20Rng::seed_from_u64(
        arguments.seed.unwrap_or_else(|| RandomState::new().hash_one(0)),
    );
    terminal::stream(|output| {
        output.write_all(&header)?;
        for draw in 0..arguments.count {
            for (odds, lines) in &players {
                write!(output, "{draw},")?;
                output.write_all(&lines[odds.sample(&mut random)])?;
            }
        }
        Ok(())
    })
}

fn odds(mixture: &[Play]) -> Result<WeightedIndex<f64>> {
    let probabilities = mixture.iter().map(|play| play.probability);
    if let Some(negative) = probabilities.clone().find(|probability| *probability < 0.0) {
        return Err(format!("the probability {negative:?} is negative").into());
    }
    let total: f64 = probabilities.clone().sum();
    if (total - 1.0).abs() > 1e-9 {
        return Err(format!("the probabilities sum to {:?}, not 1", total.abs()).into());
    }
    Ok(WeightedIndex::new(probabilities)?)
}
