//! Small allocation games written out in full, from the rules as the manual states them.

use cantle::{Allocation, Contender, Fields, Payoff, Play};
use rand::RngExt;

use crate::support::{Rng, dot, random_matrix, random_vector, tuples};

/// The units and the mode on each field.
pub type Pure = Vec<(usize, usize)>;

pub fn random_game(rng: &mut Rng, players: usize) -> Allocation {
    let contender = |rng: &mut Rng, index| {
        Contender::new(format!("p{index}"), rng.random_range(0..=5)).spend_all(rng.random_bool(0.3))
    };
    let contenders: Vec<Contender> = (0..players).map(|index| contender(rng, index)).collect();
    let mut groups = vec![random_group(rng, players, 2)];
    if rng.random_bool(0.6) {
        groups.push(random_group(rng, players, 1));
    }
    Allocation::new(contenders, groups)
}

fn random_group(rng: &mut Rng, players: usize, fields: usize) -> Fields {
    let rows = rng.random_range(2..=6);
    let columns = if players == 2 { rng.random_range(2..=6) } else { rows };
    let payoff = match rng.random_range(0..5) {
        0 => Payoff::majority(),
        1 => Payoff::majority_with(
            rng.random_range(-4..=4) as f64 / 2.0,
            rng.random_range(-2.0..2.0),
        ),
        2 => Payoff::lottery([0.5, 1.0, 3.0][rng.random_range(0..3)]),
        3 => Payoff::Matrix(random_matrix(rng, rows, columns)),
        _ => Payoff::Factors(random_matrix(rng, rows, 2), random_matrix(rng, columns, 2)),
    };
    let weights: Vec<f64> = random_vector(rng, fields).iter().map(|w| w + 0.8).collect();
    let mut group = Fields::new(payoff, weights);
    if rng.random_bool(0.3) {
        group = group.costs((0..players).map(|_| rng.random_range(1..=2)).collect::<Vec<_>>());
    }
    if rng.random_bool(0.3) {
        group = group.caps((0..players).map(|_| rng.random_range(0..=3)).collect::<Vec<_>>());
    }
    if rng.random_bool(0.25) {
        let modes = if players == 2 { rng.random_range(1..=2) } else { 2 };
        group = group.stakes(random_matrix(rng, 2, modes));
    }
    group
}

fn fields(game: &Allocation) -> impl Iterator<Item = (&Fields, f64)> {
    game.fields.iter().flat_map(|group| group.weights.iter().map(move |&weight| (group, weight)))
}

pub fn strategies(game: &Allocation, player: usize) -> Vec<Pure> {
    let Contender { budget, spend_all, .. } = game.players[player];
    let (mut sizes, mut costs) = (Vec::new(), Vec::new());
    for (group, _) in fields(game) {
        let covered = match &group.payoff {
            Payoff::Matrix(rows) => [rows.len(), rows[0].len()],
            Payoff::Factors(first, second) => [first.len(), second.len()],
            _ => [budget + 1; 2],
        };
        let cap = group.caps.as_ref().map_or(budget, |caps| caps[player]);
        let modes = group.stakes.as_ref().map_or([1, 1], |stakes| [stakes.len(), stakes[0].len()]);
        sizes.extend([covered[player.min(1)].min(cap + 1), modes[player.min(1)]]);
        costs.push(group.costs.as_ref().map_or(1, |costs| costs[player]));
    }
    let all =
        tuples(&sizes).into_iter().map(|t| t.chunks(2).map(|pair| (pair[0], pair[1])).collect());
    let spent = |pure: &Pure| pure.iter().zip(&costs).map(|(p, cost)| p.0 * cost).sum::<usize>();
    all.filter(|pure| spent(pure) == budget || (!spend_all && spent(pure) < budget)).collect()
}

/// What the earlier of two players gains from the later.
pub fn payoff(game: &Allocation, first: &Pure, second: &Pure) -> f64 {
    let of_field = |(field, (group, weight)): (usize, (&Fields, f64))| {
        let ((a, i), (d, j)) = (first[field], second[field]);
        let (x, y) = (a as f64, d as f64);
        let plain = match &group.payoff {
            Payoff::Majority { head_start, tie, .. } if x == y + head_start => *tie,
            Payoff::Majority { head_start, .. } => (x - y - head_start).signum(),
            Payoff::Lottery { .. } if a + d == 0 => 0.0,
            Payoff::Lottery { exponent: r, .. } => {
                (x.powf(*r) - y.powf(*r)) / (x.powf(*r) + y.powf(*r))
            }
            Payoff::Matrix(rows) => rows[a][d],
            Payoff::Factors(first, second) => dot(&first[a], &second[d]),
            other => panic!("no reference for {other:?}"),
        };
        weight * plain * group.stakes.as_ref().map_or(1.0, |stakes| stakes[i][j])
    };
    fields(game).enumerate().map(of_field).sum()
}

pub fn pure(play: &Play) -> Pure {
    let mode = |field: usize| play.modes.as_ref().map_or(0, |modes| modes[field]);
    play.strategy.indices().iter().enumerate().map(|(field, &units)| (units, mode(field))).collect()
}
