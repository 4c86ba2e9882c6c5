//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use cantle::format::{Decimal, Delimiter, ReadOptions};
use cantle::{Method, Settings};
use clap::builder::{BoolishValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};

/// Solves huge structured zero-sum games, with bounds that anyone can check.
#[derive(Parser)]
#[command(name = "cantle", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Solve a problem
    Solve(Solve),
}

#[derive(Args)]
pub struct Solve {
    /// A .toml, .json, .csv, .tsv, .txt or .nfg file
    #[arg(value_hint = ValueHint::FilePath)]
    pub problem: PathBuf,
    /// How to solve it
    #[arg(long, value_name = "M", default_value = "auto", ignore_case = true, value_parser = method())]
    method: Method,
    /// Stop at gap ≤ R × scale, the spread of the payoffs [default: 1e-9]
    #[arg(long, value_name = "R", allow_hyphen_values = true, value_parser = non_negative)]
    tol: Option<f64>,
    /// Stop at gap ≤ G, in payoff units; replaces --tol
    #[arg(long, value_name = "G", allow_hyphen_values = true, value_parser = non_negative)]
    gap: Option<f64>,
    /// Stop after this long, with the best answer so far; so does Ctrl-C
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, value_parser = non_negative)]
    time_limit: Option<f64>,
    /// Stop after this many iterations, with the best answer so far
    #[arg(long, value_name = "N")]
    max_iterations: Option<u64>,
    /// Use at most this many threads; the answer is the same [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Print the solution as JSON, and nothing else
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub reading: Reading,
}

impl Solve {
    pub fn settings(&self) -> Settings {
        let duration = |seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        let settings = Settings::default().method(self.method);
        let settings = set(settings, self.tol, Settings::tolerance);
        let settings = set(settings, self.gap, Settings::gap);
        let settings = set(settings, self.time_limit.map(duration), Settings::time_limit);
        let settings = set(settings, self.max_iterations, Settings::max_iterations);
        set(settings, self.threads.map(NonZeroUsize::get), Settings::threads)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Reading files (each is detected unless the file is ambiguous)")]
pub struct Reading {
    /// The code page of a file that is not Unicode, such as windows-1251
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// What separates a table's cells: comma, semicolon, tab, pipe or space
    #[arg(long, value_name = "NAME")]
    delimiter: Option<Delimiter>,
    /// A table's decimal mark: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<Decimal>,
    /// Whether a table's first row names the columns
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,
    /// Whether a matrix's first column names the rows
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    labels: Option<bool>,
    /// Ignore this many lines above a table
    #[arg(long, value_name = "LINES")]
    skip: Option<usize>,
}

impl Reading {
    pub fn options(&self) -> cantle::Result<ReadOptions> {
        let options = set(ReadOptions::default(), self.delimiter, ReadOptions::delimiter);
        let options = set(options, self.decimal, ReadOptions::decimal);
        let options = set(options, self.header, ReadOptions::header);
        let options = set(options, self.labels, ReadOptions::labels);
        let options = set(options, self.skip, ReadOptions::skip);
        self.encoding.as_ref().map_or(Ok(options), |name| options.encoding(name))
    }
}

/// Applies a setter if its option was given.
fn set<T, V>(target: T, value: Option<V>, setter: fn(T, V) -> T) -> T {
    value.into_iter().fold(target, setter)
}

fn method() -> impl TypedValueParser<Value = Method> {
    let methods = [
        ("auto", "whichever suits the problem"),
        ("proximal", "restarted proximal steps; the fastest on most problems"),
        ("ellipsoid", "the Ellipsoid method with certificates; for payoffs of low rank"),
        ("mirror-descent", "Mirror Descent; for rough answers"),
        ("level", "the level method with full memory"),
        ("nerml", "the level method with restricted memory"),
    ];
    PossibleValuesParser::new(methods.map(|(name, help)| PossibleValue::new(name).help(help)))
        .try_map(|name| serde_json::from_value(name.to_lowercase().into()))
}

fn non_negative(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0);
    number.ok_or("expected a finite number of at least 0")
}
