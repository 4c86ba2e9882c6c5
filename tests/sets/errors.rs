//! Sets that are malformed, empty or too large are refused with the place and the cause.

use cantle::oracle::{LinearImage, Product};
use cantle::{Atom, ErrorKind, KnapsackStage, Move, Oracle, Set};

fn assert_refused(kind: ErrorKind, cases: impl IntoIterator<Item = (Set, &'static str)>) {
    for (set, start) in cases {
        let error = set.oracle().expect_err(start);
        assert!(error.to_string().starts_with(start), "`{error}` should start with `{start}`");
        assert_eq!(error.kind(), kind, "{error}");
    }
}

fn step(from: usize, to: usize) -> Move {
    Move::new(from, to, [1.0])
}

fn stage(cost: usize, amounts: usize) -> KnapsackStage {
    KnapsackStage::new(cost, vec![vec![1.0]; amounts])
}

#[test]
fn empty_sets() {
    let dead_end = vec![vec![step(0, 1), step(5, 2)], vec![step(2, 0)]];
    assert_refused(
        ErrorKind::Invalid,
        [
            (Set::simplex(0), "size: there are no options"),
            (Set::columns(vec![]), "columns: there are no columns"),
            (Set::columns(vec![vec![]]), "columns: there are no features"),
            (Set::knapsack(3, []), "stages: there are no stages"),
            (Set::knapsack(3, [stage(1, 0)]), "stages[0].outputs: there are no outputs"),
            (Set::dynamic([], vec![vec![step(0, 0)]]), "start: there are no states"),
            (Set::dynamic([0], vec![]), "stages: there are no stages"),
            (Set::dynamic([0], vec![vec![]]), "stages[0]: a dead end"),
            (Set::dynamic([0], dead_end), "stages[1]: a dead end"),
            (Set::subset(3, 4), "choose: there is no way to choose 4 of 3"),
            (Set::path([], 0, 1), "edges: there are no edges"),
            (Set::path([[0, 1], [2, 1]], 0, 2), "edges: no path leads from 0 to 2"),
            (Set::path([[0, 1]], 7, 1), "source: node 7 is on no edge"),
            (Set::path([[0, 1]], 0, 7), "target: node 7 is on no edge"),
            (Set::spanning_tree([]), "edges: there are no edges"),
            (Set::spanning_tree([[4, 1], [2, 3]]), "edges[1]: the graph is disconnected"),
            (Set::assignment(0), "size: there are no rows"),
            (Set::box_between([0.0, 2.0], [1.0, 1.0]), "upper[1]: the box is empty"),
            (Set::ball(0, 1.0), "size: there are no coordinates"),
            (Set::nuclear_ball(2, 0, 1.0), "columns: there are no columns"),
            (Set::tv_ball(0, 2, 1.0), "rows: there are no rows"),
            (Set::custom(Product::new([])), "there are no features"),
        ],
    );
}

#[test]
fn malformed_data() {
    let ragged = || vec![vec![1.0], vec![1.0, 2.0]];
    let moves = |output: &[f64]| vec![vec![step(0, 0), Move::new(0, 0, output)]];
    assert_refused(
        ErrorKind::Invalid,
        [
            (Set::columns(ragged()), "columns[1]: the length is 2, but must be 1"),
            (Set::columns(vec![vec![0.0, f64::NAN]]), "columns[0][1]: NaN is not a number"),
            (Set::knapsack(3, [stage(1, 2), stage(0, 2)]), "stages[1].cost: a unit must cost"),
            (
                Set::knapsack(3, [KnapsackStage::new(1, ragged())]),
                "stages[0].outputs[1]: the length",
            ),
            (Set::dynamic([0], moves(&[])), "stages[0][1].output: the length is 0"),
            (Set::dynamic([0], moves(&[-2e100])), "stages[0][1].output[0]: -2e100 is not"),
            (
                Set::path([[0, 1], [1, 2], [2, 1]], 0, 2),
                "edges[1]: the edge from 1 to 2 is on a cycle",
            ),
            (Set::path([[0, 1], [1, 1]], 0, 1), "edges[1]: the edge from 1 to 1 is on a cycle"),
            (Set::box_between([0.0], [1.0, 1.0]), "upper: the length is 2"),
            (Set::box_between([f64::NEG_INFINITY], [1.0]), "lower[0]: -inf is not"),
            (Set::ball(2, -1.0), "radius: -1e0 is not a positive number"),
            (Set::l1_ball(2, 0.0), "radius: 0e0 is not a positive number"),
            (Set::nuclear_ball(2, 2, f64::NAN), "radius: NaN is not"),
            (Set::spectrahedron(2, 1e101), "trace: 1e101 is not"),
            (Set::tv_ball(2, 2, f64::INFINITY), "radius: inf is not"),
        ],
    );
    let error = LinearImage::new(Set::simplex(1).oracle().unwrap(), &ragged()).unwrap_err();
    assert_eq!(error.to_string(), "matrix[1]: the length is 2, but must be 1");
}

#[test]
fn sizes_past_the_limits() {
    let costly = [stage(1_000_000_007, 3), stage(1_000_000_009, 3)];
    assert_refused(
        ErrorKind::TooLarge,
        [
            (Set::simplex(1_000_001), "size: 1000001 options are past the limit of 1000000"),
            (Set::subset(usize::MAX, 2), "size: "),
            (Set::knapsack(4_000_000_000, costly), "budget: "),
            (Set::path(vec![[0, 1]; 1_000_001], 0, 1), "edges: "),
            (Set::assignment(usize::MAX), "size: "),
            (Set::ball(usize::MAX, 1.0), "size: "),
            (Set::nuclear_ball(usize::MAX, usize::MAX, 1.0), "rows: "),
            (Set::nuclear_ball(4096, 4096, 1.0), "columns: 16777216 entries are past the limit"),
            (Set::spectrahedron(usize::MAX, 1.0), "size: "),
            (Set::tv_ball(1, 5000, 1.0), "columns: 5000 columns are past the limit"),
            (Set::tv_ball(1000, 1000, 1.0), "columns: 1000000 entries are past the limit"),
        ],
    );
}

/// An oracle of two features that always gives this feature and this error.
struct Faulty((usize, f64), f64);

impl Oracle for Faulty {
    fn dimension(&self) -> usize {
        2
    }

    fn minimize(&self, _: &[f64]) -> Atom {
        Atom::Indices(Vec::new())
    }

    fn features(&self, _: &Atom) -> Vec<(usize, f64)> {
        vec![self.0]
    }

    fn error(&self, _: &[f64], _: &Atom) -> f64 {
        self.1
    }
}

#[test]
fn faulty_custom_oracles() {
    assert_refused(
        ErrorKind::Invalid,
        [
            (Set::custom(Faulty((2, 1.0), 0.0)), "the oracle gave feature 2, but has 2"),
            (Set::custom(Faulty((1, f64::NAN), 0.0)), "the oracle gave NaN for feature 1"),
            (Set::custom(Faulty((1, 1.0), -1.0)), "the oracle gave -1 as its error"),
        ],
    );
}
