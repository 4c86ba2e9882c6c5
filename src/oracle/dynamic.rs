//! The trajectories of a dynamic program (paper, appendix A.4), as paths through its states.

use std::collections::HashSet;

use super::check::{self, MOST_FEATURES};
use super::path::Numbering;
use super::{Atom, Oracle, Outputs, Path};
use crate::error::{At, Error, Result, ensure};

/// The states before and after a move, and its output.
type Move<'a> = ([usize; 2], &'a [f64]);

impl Outputs {
    /// The program with these first states and these moves in each stage.
    pub(crate) fn dynamic(start: &[usize], stages: &[Vec<Move>]) -> Result<Self> {
        check::count(start.len(), MOST_FEATURES, "states to start from").at("start")?;
        check::count(stages.len(), MOST_FEATURES, "stages").at("stages")?;
        check::at_most(stages.iter().map(Vec::len).sum(), MOST_FEATURES, "moves").at("stages")?;
        let mut states: HashSet<usize> = start.iter().copied().collect();
        for (index, moves) in stages.iter().enumerate() {
            states = advance(&states, moves).at(format_args!("stages[{index}]"))?;
        }
        let outputs = stages.iter().map(|moves| moves.iter().map(|step| step.1).collect());
        Self::new(Trajectories::new(start, stages)?, &outputs.collect::<Vec<_>>()).at("stages")
    }
}

/// Checks a stage's moves, and returns the states that they lead to from `states`.
fn advance(states: &HashSet<usize>, moves: &[Move]) -> Result<HashSet<usize>> {
    for (index, (_, output)) in moves.iter().enumerate() {
        check::vector(output, moves[0].1.len()).at(format_args!("[{index}].output"))?;
    }
    let open = moves.iter().filter(|([from, _], _)| states.contains(from));
    let reached: HashSet<usize> = open.map(|&([_, to], _)| to).collect();
    ensure!(!reached.is_empty(), "a dead end: no move leaves a state that can be reached here");
    Ok(reached)
}

/// An atom lists each move's index in its stage, and its features indicate the moves.
struct Trajectories {
    path: Path,
    /// The number of moves before each stage.
    offsets: Vec<usize>,
}

impl Trajectories {
    fn new(start: &[usize], stages: &[Vec<Move>]) -> Result<Self> {
        // A node is a time and a state. The first states merge into one, and so do the last.
        let start: HashSet<usize> = start.iter().copied().collect();
        let mut nodes = Numbering::new();
        let ends = [0, stages.len()].map(|time| nodes.number((time, None)));
        let (mut edges, mut offsets) = (Vec::new(), Vec::new());
        for (time, moves) in stages.iter().enumerate() {
            offsets.push(edges.len());
            for &([from, to], _) in moves {
                let tail = (time > 0 || !start.contains(&from)).then_some(from);
                let head = (time + 1 < stages.len()).then_some(to);
                edges.push([nodes.number((time, tail)), nodes.number((time + 1, head))]);
            }
        }
        let last_stage_first = offsets.iter().zip(stages).rev();
        let order = last_stage_first.flat_map(|(&offset, moves)| offset..offset + moves.len());
        let path = Path::sorted(&edges, order, nodes.len(), ends);
        Ok(Self { path: path.ok_or_else(|| Error::invalid("there is no trajectory"))?, offsets })
    }
}

impl Oracle for Trajectories {
    fn dimension(&self) -> usize {
        self.path.dimension()
    }

    fn minimize(&self, direction: &[f64]) -> Atom {
        let edges = self.path.shortest(direction);
        Atom::Indices(edges.iter().zip(&self.offsets).map(|(edge, offset)| edge - offset).collect())
    }

    fn features(&self, atom: &Atom) -> Vec<(usize, f64)> {
        let moves = atom.indices().iter().zip(&self.offsets);
        moves.map(|(index, offset)| (offset + index, 1.0)).collect()
    }

    fn count(&self) -> Option<String> {
        self.path.count()
    }
}
