//! `cantle solve`

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use cantle::format::ProblemFile;
use cantle::{Progress, Solution, Status};
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::arguments::Solve;
use crate::destination::Destination;
use crate::{Result, export, numbers, picture, summary, terminal};

#[derive(Clone, Copy)]
enum Product {
    Json,
    Table,
    Trace,
    Picture,
}

/// Tells whether the problem was solved.
pub(crate) fn run(arguments: &Solve) -> Result<bool> {
    let file = ProblemFile::read(&arguments.problem, arguments.reading.options())?;
    terminal::warn_about(file.sources());
    let outputs = reserve_outputs(arguments, &file)?;
    let (solution, trace) = solve(arguments, &file)?;

    // One failure to write must not lose the other copies of the answer.
    let mut failure = Ok(());
    for (product, destination) in outputs {
        let content = match product {
            Product::Json => export::json(&solution).map(String::into_bytes),
            Product::Table => export::solution_table(&solution),
            Product::Trace => export::trace_table(&trace),
            Product::Picture => picture::draw(&file, &solution, &trace).map(String::into_bytes),
        };
        failure = failure.and(content.and_then(|content| destination.write(&content)));
    }
    terminal::print(if arguments.json {
        export::json(&solution)?
    } else {
        summary::of(&file, &solution)?
    })?;
    if solution.status != Status::Solved {
        let (status, gap) = (solution.status, numbers::gap(solution.gap));
        terminal::tell(
            "warning",
            format_args!(
                "stopped short of the tolerance ({status}) at gap {gap}; the bounds still hold"
            ),
        );
    }
    failure.map(|()| solution.status == Status::Solved)
}

fn reserve_outputs<'a>(
    arguments: &'a Solve,
    file: &ProblemFile,
) -> Result<Vec<(Product, Destination<'a>)>> {
    let ends_in =
        |path: &Path, wanted| path.extension().map(|own| own.eq_ignore_ascii_case(wanted));
    if let Some(path) = arguments.plot.as_ref().filter(|path| ends_in(path, "svg") == Some(false)) {
        return Err(format!(
            "{}: the picture is SVG, so its name must end in .svg",
            path.display()
        )
        .into());
    }
    let is_table = arguments.output.as_ref().is_some_and(|path| ends_in(path, "csv") == Some(true));
    let wanted = [
        (if is_table { Product::Table } else { Product::Json }, &arguments.output),
        (Product::Trace, &arguments.trace),
        (Product::Picture, &arguments.plot),
    ];
    let inputs = file.sources().iter().filter_map(|source| source.path.canonicalize().ok());
    let mut taken: Vec<PathBuf> = inputs.collect();
    let given = wanted.into_iter().filter_map(|(product, path)| Some((product, path.as_ref()?)));
    given.map(|(product, path)| Ok((product, Destination::reserve(path, &mut taken)?))).collect()
}

/// Solves until done or signalled, with a progress line on a terminal.
fn solve(arguments: &Solve, file: &ProblemFile) -> Result<(Solution, Vec<Progress>)> {
    let interrupt = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&interrupt))?;
    }
    let line = io::stderr().is_terminal().then(progress_line).transpose()?;
    let keeps_trace = arguments.trace.is_some() || arguments.plot.is_some();
    let mut trace = Vec::new();
    let observer = |step: &Progress| {
        trace.extend(keeps_trace.then_some(*step));
        if let Some(line) = &line {
            let (gap, iteration) = (numbers::gap(step.gap), numbers::count(step.iterations));
            line.set_message(format!(
                "gap {gap} at iteration {iteration}; Ctrl-C stops with this answer"
            ));
        }
        ControlFlow::Continue(())
    };
    let solution =
        file.problem().solve_observed(&arguments.settings().interrupt(interrupt), observer);
    line.inspect(ProgressBar::finish_and_clear);
    Ok((solution.map_err(|error| file.locate(error))?, trace))
}

fn progress_line() -> Result<ProgressBar> {
    let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}")?;
    let line = ProgressBar::new_spinner().with_style(style).with_message("starting");
    line.enable_steady_tick(Duration::from_millis(100));
    Ok(line)
}
