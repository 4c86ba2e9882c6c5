//! Small random sets with all their strategies listed by brute force, and awkward directions.

use std::sync::Arc;

use cantle::{Atom, KnapsackStage, Move, Oracle, Set};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::support::{Rng, dot, random_matrix, random_vector, tuples};

/// A set, and each of its strategies with its features.
pub(crate) struct Listed {
    pub(crate) set: Set,
    pub(crate) strategies: Vec<(Vec<usize>, Vec<f64>)>,
}

pub(crate) type Generator = fn(&mut Rng) -> Listed;

pub(crate) const FINITE: [Generator; 8] =
    [simplex, columns, knapsack, dynamic, subset, path, spanning_tree, assignment];

pub(crate) const MAGNITUDES: [f64; 3] = [1.0, 1e-200, 1e200];

/// A random direction, one full of ties, a constant one and zero.
pub(crate) fn directions(rng: &mut Rng, size: usize) -> [Vec<f64>; 4] {
    let tied = random_vector(rng, size).iter().map(|entry| entry.round()).collect();
    [random_vector(rng, size), tied, vec![0.3; size], vec![0.0; size]]
}

pub(crate) fn times(vector: &[f64], factor: f64) -> Vec<f64> {
    vector.iter().map(|entry| entry * factor).collect()
}

pub(crate) fn minus(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(x, y)| x - y).collect()
}

pub(crate) fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

pub(crate) fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::INFINITY, f64::min)
}

pub(crate) fn oracle(set: &Set) -> Arc<dyn Oracle> {
    set.oracle().unwrap_or_else(|error| panic!("{error} in {set:?}"))
}

pub(crate) fn dense(oracle: &dyn Oracle, atom: &Atom) -> Vec<f64> {
    cantle::Mixture::pure(atom.clone()).mean(oracle)
}

/// The sorted subsets of the numbers below `size`.
pub(crate) fn subsets(size: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..1 << size).map(move |mask| (0..size).filter(|k| mask >> k & 1 == 1).collect())
}

fn indicator(size: usize, chosen: &[usize]) -> Vec<f64> {
    (0..size).map(|k| f64::from(chosen.contains(&k))).collect()
}

fn listed(
    set: Set,
    strategies: impl IntoIterator<Item = Vec<usize>>,
    features: impl Fn(&[usize]) -> Vec<f64>,
) -> Listed {
    Listed { set, strategies: strategies.into_iter().map(|s| (s.clone(), features(&s))).collect() }
}

/// A huge, sparse name for a node or state, out of order.
fn name(node: usize) -> usize {
    usize::MAX - node * 5 % 7 * 1_000_000_007
}

fn simplex(rng: &mut Rng) -> Listed {
    let size = rng.random_range(1..6);
    listed(Set::simplex(size), tuples(&[size]), |s| indicator(size, s))
}

fn columns(rng: &mut Rng) -> Listed {
    let (count, length) = (rng.random_range(1..8), rng.random_range(1..20));
    let columns = random_matrix(rng, count, length);
    listed(Set::columns(columns.clone()), tuples(&[count]), |s| columns[s[0]].clone())
}

fn knapsack(rng: &mut Rng) -> Listed {
    let budget = rng.random_range(0..9);
    let stage = |width| {
        let amounts = rng.random_range(1..5);
        KnapsackStage::new(rng.random_range(1..5), random_matrix(rng, amounts, width))
    };
    let stages = [2, 0, 1, 3].map(stage);
    let all = tuples(&stages.each_ref().map(|stage| stage.outputs.len()));
    let cost = |s: &[usize]| stages.iter().zip(s).map(|(stage, a)| stage.cost * a).sum::<usize>();
    listed(
        Set::knapsack(budget, stages.clone()),
        all.into_iter().filter(|s| cost(s) <= budget),
        |s| stages.iter().zip(s).flat_map(|(stage, &a)| stage.outputs[a].clone()).collect(),
    )
}

fn dynamic(rng: &mut Rng) -> Listed {
    let start = [0, 1, 1].map(name);
    let mut stages = Vec::new();
    for width in 1..rng.random_range(2..5) {
        let mut ends = vec![[0, 0]];
        ends.extend((0..5).map(|_| [rng.random_range(0..4), rng.random_range(0..4)]));
        ends.shuffle(rng);
        let step =
            |[from, to]: [usize; 2]| Move::new(name(from), name(to), random_vector(rng, width));
        stages.push(ends.into_iter().map(step).collect::<Vec<_>>());
    }
    let moves = |s: &[usize]| stages.iter().zip(s).map(|(stage, &k)| &stage[k]).collect::<Vec<_>>();
    let linked = |s: &Vec<usize>| {
        let moves = moves(s);
        start.contains(&moves[0].from) && moves.windows(2).all(|pair| pair[0].to == pair[1].from)
    };
    let trajectories = tuples(&vec![6; stages.len()]).into_iter().filter(linked);
    listed(Set::dynamic(start, stages.clone()), trajectories, |s| {
        moves(s).iter().flat_map(|step| step.output.clone()).collect()
    })
}

fn subset(rng: &mut Rng) -> Listed {
    let size = rng.random_range(1..8);
    let choose = rng.random_range(0..=size);
    let chosen = subsets(size).filter(|s| s.len() == choose);
    listed(Set::subset(size, choose), chosen, |s| indicator(size, s))
}

/// A chain through the nodes and some random edges, with repeats and loops, in random order.
fn graph(rng: &mut Rng, nodes: usize, extra: usize) -> Vec<[usize; 2]> {
    let mut edges: Vec<_> = (1..nodes).map(|node| [node - 1, node]).collect();
    edges.extend((0..extra).map(|_| [rng.random_range(0..nodes), rng.random_range(0..nodes)]));
    edges.shuffle(rng);
    edges
}

fn walks(edges: &[[usize; 2]], from: usize, target: usize) -> Vec<Vec<usize>> {
    if from == target {
        return vec![vec![]];
    }
    let exits = (0..edges.len()).filter(|&e| edges[e][0] == from);
    let onwards = |e: usize| {
        walks(edges, edges[e][1], target).into_iter().map(move |rest| [vec![e], rest].concat())
    };
    exits.flat_map(onwards).collect()
}

fn path(rng: &mut Rng) -> Listed {
    let forward = graph(rng, 7, 14).into_iter().filter(|[a, b]| a != b);
    let edges: Vec<_> = forward.map(|[a, b]| [a.min(b), a.max(b)].map(name)).collect();
    let (source, target) = (name(rng.random_range(0..3)), name(rng.random_range(2..7)));
    let set = Set::path(edges.clone(), source, target);
    listed(set, walks(&edges, source, target), |s| indicator(edges.len(), s))
}

fn spanning_tree(rng: &mut Rng) -> Listed {
    let nodes = rng.random_range(1..6);
    let edges = graph(rng, nodes, 5);
    let spans = |chosen: &Vec<usize>| {
        let mut reached = vec![0];
        for [a, b] in chosen.repeat(nodes).into_iter().map(|e| edges[e]) {
            if reached.contains(&a) != reached.contains(&b) {
                reached.extend([a, b]);
            }
        }
        chosen.len() == nodes - 1 && (0..nodes).all(|node| reached.contains(&node))
    };
    let set = Set::spanning_tree(edges.iter().map(|edge| edge.map(name)).collect::<Vec<_>>());
    listed(set, subsets(edges.len()).filter(spans), |s| indicator(edges.len(), s))
}

fn assignment(rng: &mut Rng) -> Listed {
    let size = rng.random_range(1..5);
    let onto = |s: &Vec<usize>| (0..size).all(|column| s.contains(&column));
    listed(Set::assignment(size), tuples(&vec![size; size]).into_iter().filter(onto), |s| {
        s.iter().flat_map(|&column| indicator(size, &[column])).collect()
    })
}
