//! What bindings and parallel sweeps rely on.

use std::thread;

use cantle::format::{Format, ProblemFile, parse_problem};
use cantle::verify::{Claim, Response, Verification};
use cantle::{Error, Problem, Progress, Set, Settings, Solution};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::shell::{SMALL_GAME, SMALL_VALUE};

const fn shareable<T: Clone + Send + Sync + 'static>() {}
const fn storable<T: Clone + Send + Sync + Serialize + DeserializeOwned>() {}

const _: () = {
    shareable::<(Settings, Error, ProblemFile)>();
    storable::<(Problem, Set, Solution, Progress, Claim, Verification, Response)>();
};

#[test]
fn a_problem_solved_on_other_threads_survives_json() {
    let (problem, settings) =
        (parse_problem(SMALL_GAME, Format::Toml).unwrap(), Settings::default());
    let copy: Problem = serde_json::from_str(&serde_json::to_string(&problem).unwrap()).unwrap();
    let [first, second] = thread::scope(|scope| {
        let runs = [&problem, &copy].map(|problem| scope.spawn(|| problem.solve(&settings)));
        runs.map(|run| run.join().unwrap().unwrap())
    });
    approx::assert_abs_diff_eq!(first.value.unwrap(), SMALL_VALUE, epsilon = 1e-8);
    assert_eq!(first.players, second.players);
    let text = serde_json::to_string(&first).unwrap();
    assert_eq!(serde_json::from_str::<Solution>(&text).unwrap(), first);
}
