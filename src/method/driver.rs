//! The one loop: limits, the observer and the status.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::Settings;
use crate::certificate::Cancel;
use crate::error::Result;
use crate::model::Assessment;

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The gap meets the tolerance.
    Solved,
    /// Time ran out first.
    TimeLimit,
    /// The iterations ran out first.
    IterationLimit,
    /// The observer or the interrupt flag stopped the run.
    Interrupted,
    /// The method can lower the gap no further.
    Stalled,
}

/// The name that solution files use.
impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// The state of a run each time that it computes its bounds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Progress {
    /// Iterations so far.
    pub iterations: u64,
    /// Oracle calls so far.
    pub oracle_calls: u64,
    /// Seconds since the run began.
    pub seconds: f64,
    /// The gap of the best answer so far.
    pub gap: f64,
    /// That answer's lower bound on the value of a two-player game.
    pub lower: Option<f64>,
    /// That answer's upper bound on the value of a two-player game.
    pub upper: Option<f64>,
    /// The residual of that answer's certificate, under the paper's methods.
    pub residual: Option<f64>,
}

/// How good a method's best answer is, in payoff units.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Standing {
    pub(crate) gap: f64,
    /// The part of the gap that allows for rounding.
    pub(crate) rounding: f64,
    pub(crate) bounds: Option<(f64, f64)>,
    pub(crate) residual: Option<f64>,
}

impl From<&Assessment> for Standing {
    fn from(&Assessment { gap, rounding, bracket, .. }: &Assessment) -> Self {
        Self {
            gap,
            rounding,
            bounds: bracket.map(|[lower, _, upper]| (lower, upper)),
            residual: None,
        }
    }
}

/// What one iteration came to.
pub(crate) enum Step {
    /// The method moved without computing bounds.
    Moved,
    Measured(Standing),
    Stalled,
}

/// A method as the driver sees it.
pub(crate) trait Iteration {
    /// Takes one step. A long one polls `stop` and returns early.
    fn step(&mut self, stop: &Stop) -> Result<Step>;

    /// The standing of the best answer when the run ends short of its target. It must be quick,
    /// and must work before any step.
    fn conclude(&mut self, stop: &Stop) -> Result<Standing>;

    fn oracle_calls(&self) -> u64;
}

/// The conditions that end a run in the middle of a step.
#[derive(Clone, Default)]
pub(crate) struct Stop {
    deadline: Option<Instant>,
    interrupt: Option<Arc<AtomicBool>>,
}

impl Stop {
    /// A stop that is due already.
    pub(crate) fn due() -> Self {
        Self { deadline: None, interrupt: Some(Arc::new(AtomicBool::new(true))) }
    }

    pub(crate) fn is_due(&self) -> bool {
        self.reason().is_some()
    }

    pub(super) fn to_cancel(&self) -> Cancel {
        let stop = self.clone();
        Arc::new(move || stop.is_due())
    }

    fn reason(&self) -> Option<Status> {
        if self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Some(Status::Interrupted);
        }
        self.deadline.filter(|deadline| Instant::now() >= *deadline).map(|_| Status::TimeLimit)
    }
}

/// How a run ended.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    pub(crate) status: Status,
    pub(crate) progress: Progress,
}

/// A run whose clock has started.
pub(crate) struct Run<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) stop: Stop,
    observer: &'a mut dyn FnMut(&Progress) -> ControlFlow<()>,
    start: Instant,
}

impl<'a> Run<'a> {
    pub(crate) fn start(
        settings: &'a Settings,
        observer: &'a mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Self> {
        settings.validate()?;
        let start = Instant::now();
        let deadline = settings.time_limit.and_then(|limit| start.checked_add(limit));
        let stop = Stop { deadline, interrupt: settings.interrupt.clone() };
        Ok(Self { settings, stop, observer, start })
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    /// Steps `method` until its gap meets the target, relative to `scale`, or a limit ends the run.
    pub(crate) fn drive(&mut self, method: &mut dyn Iteration, scale: f64) -> Result<Outcome> {
        let settings = self.settings;
        let is_solved = |s: &Standing| s.gap <= settings.allowed_gap(scale, s.rounding);
        let mut iterations = 0;
        let short_of_target = loop {
            if let Some(reason) = self.stop.reason() {
                break reason;
            }
            if settings.max_iterations.is_some_and(|limit| iterations >= limit) {
                break Status::IterationLimit;
            }
            iterations += 1;
            match method.step(&self.stop)? {
                Step::Moved => {}
                Step::Stalled => break self.stop.reason().unwrap_or(Status::Stalled),
                Step::Measured(standing) => {
                    let progress = self.progress(iterations, method, &standing);
                    let verdict = (self.observer)(&progress);
                    if is_solved(&standing) {
                        return Ok(Outcome { status: Status::Solved, progress });
                    }
                    if verdict.is_break() {
                        break Status::Interrupted;
                    }
                }
            }
        };
        let standing = method.conclude(&self.stop)?;
        let progress = self.progress(iterations, method, &standing);
        let _already_stopping = (self.observer)(&progress);
        let status = if is_solved(&standing) { Status::Solved } else { short_of_target };
        Ok(Outcome { status, progress })
    }

    fn progress(&self, iterations: u64, method: &dyn Iteration, standing: &Standing) -> Progress {
        Progress {
            iterations,
            oracle_calls: method.oracle_calls(),
            seconds: self.seconds(),
            gap: standing.gap,
            lower: standing.bounds.map(|bounds| bounds.0),
            upper: standing.bounds.map(|bounds| bounds.1),
            residual: standing.residual,
        }
    }
}
