//! Results as JSON and as CSV tables.

use cantle::{Play, PlayerSolution, Progress, Solution};
use serde::Serialize;
use serde_json::Value;

use crate::Result;

/// Indented JSON that keeps each pure strategy on one line.
pub(crate) fn json(result: &impl Serialize) -> Result<String> {
    Ok(indented(&serde_json::to_value(result)?, "\n") + "\n")
}

fn indented(value: &Value, newline: &str) -> String {
    let inner = format!("{newline}  ");
    let (open, close, items): (_, _, Vec<String>) = match value {
        Value::Object(entries) if !entries.contains_key("probability") => {
            let entry = |(key, value)| format!("\"{key}\": {}", indented(value, &inner));
            ('{', '}', entries.iter().map(entry).collect())
        }
        Value::Array(items) if items.iter().any(Value::is_object) => {
            ('[', ']', items.iter().map(|item| indented(item, &inner)).collect())
        }
        _ => return value.to_string(),
    };
    format!("{open}{inner}{}{newline}{close}", items.join(&format!(",{inner}")))
}

pub(crate) fn solution_table(solution: &Solution) -> Result<Vec<u8>> {
    let columns = PlayColumns::new(&solution.fields, &solution.players);
    let mut rows = vec![[vec!["player".into(), "probability".into()], columns.headings()].concat()];
    for player in &solution.players {
        let start = |play: &Play| vec![as_text(&player.name), format!("{:?}", play.probability)];
        rows.extend(player.mixture.iter().map(|play| [start(play), columns.cells(play)].concat()));
    }
    let table = table(rows)?;
    // Without a byte-order mark, Excel takes UTF-8 for the local code page.
    Ok(if table.is_ascii() { table } else { ["\u{FEFF}".as_bytes(), &table].concat() })
}

pub(crate) fn trace_table(trace: &[Progress]) -> Result<Vec<u8>> {
    let headings = ["iterations", "oracle_calls", "seconds", "gap", "lower", "upper", "residual"];
    let row = |step: &Progress| {
        let counts = [step.iterations, step.oracle_calls].map(|count| count.to_string());
        let numbers = [Some(step.seconds), Some(step.gap), step.lower, step.upper, step.residual];
        let numbers = numbers.map(|number| number.map(|n| format!("{n:?}")).unwrap_or_default());
        [&counts[..], &numbers].concat()
    };
    table([headings.map(String::from).to_vec()].into_iter().chain(trace.iter().map(row)))
}

pub(crate) fn table(rows: impl IntoIterator<Item = Vec<String>>) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        writer.write_record(row)?;
    }
    Ok(writer.into_inner()?)
}

/// A name that a spreadsheet will not run as a formula.
pub(crate) fn as_text(name: &str) -> String {
    let is_formula = name.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let guard = if is_formula || name.starts_with(['\t', '\r']) { "'" } else { "" };
    format!("{guard}{name}")
}

/// The columns that a table gives to a pure strategy.
pub(crate) struct PlayColumns<'a> {
    /// One column for each of these fields, or if there are none, one for the whole strategy.
    fields: &'a [String],
    has_modes: bool,
    has_labels: bool,
}

impl<'a> PlayColumns<'a> {
    pub(crate) fn new(fields: &'a [String], players: &[PlayerSolution]) -> Self {
        let plays = || players.iter().flat_map(|player| &player.mixture);
        let fits = |play: &Play| {
            let fits_modes = play.modes.as_ref().is_none_or(|modes| modes.len() == fields.len());
            play.strategy.indices().len() == fields.len() && fits_modes
        };
        Self {
            fields: if plays().all(fits) { fields } else { &[] },
            has_modes: plays().any(|play| play.modes.is_some()),
            has_labels: plays().any(|play| play.label.is_some()),
        }
    }

    pub(crate) fn headings(&self) -> Vec<String> {
        let (units, modes) = match self.fields {
            [] => (vec!["strategy".to_owned()], vec!["modes".to_owned()]),
            fields => fields.iter().map(|name| (as_text(name), as_text(name) + " mode")).unzip(),
        };
        self.join(units, modes, "label")
    }

    pub(crate) fn cells(&self, play: &Play) -> Vec<String> {
        let (units, modes) = if self.fields.is_empty() {
            let modes = play.modes.as_ref().map(|modes| serde_json::json!(modes).to_string());
            (vec![serde_json::json!(play.strategy).to_string()], vec![modes.unwrap_or_default()])
        } else {
            let mode = |field: usize| play.modes.as_ref().map_or(0, |modes| modes[field]);
            let units = play.strategy.indices().iter().enumerate();
            units.map(|(field, units)| (units.to_string(), mode(field).to_string())).unzip()
        };
        self.join(units, modes, play.label.as_deref().unwrap_or_default())
    }

    fn join(&self, mut cells: Vec<String>, modes: Vec<String>, label: &str) -> Vec<String> {
        cells.extend(modes.into_iter().filter(|_| self.has_modes));
        cells.extend(self.has_labels.then(|| as_text(label)));
        cells
    }
}
