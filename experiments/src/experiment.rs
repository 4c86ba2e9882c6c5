//! What an experiment is, and where its data and figure go.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use cantle::plot::Figure;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Result;
use crate::provenance::Provenance;

/// How much work an experiment does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    /// Just enough to exercise the code.
    Tiny,
    /// What the report describes.
    Full,
}

impl Size {
    pub(crate) fn pick<T>(self, tiny: T, full: T) -> T {
        if self == Self::Tiny { tiny } else { full }
    }
}

/// A claim, and the means to test it.
pub(crate) trait Claim {
    /// The name of the binary, the make target, the data and the figure.
    const NAME: &'static str;
    const STATEMENT: &'static str;
    /// Where the paper makes the claim.
    const SECTION: &'static str;
    /// A line of raw data. Only a field called `seconds` may differ between runs.
    type Row: Serialize + DeserializeOwned;

    fn measure(size: Size) -> Result<Vec<Self::Row>>;

    /// Whether a row keeps every proven inequality.
    fn is_sound(_row: &Self::Row) -> bool {
        true
    }

    fn judge(rows: &[Self::Row]) -> Finding;

    fn draw(_rows: &[Self::Row]) -> Option<Figure> {
        None
    }
}

pub(crate) enum Verdict {
    Reproduced,
    /// Reproduced under this condition.
    Conditional(String),
    NotReproduced,
}

impl Verdict {
    pub(crate) fn of(holds: bool) -> Self {
        if holds { Self::Reproduced } else { Self::NotReproduced }
    }
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Reproduced => f.write_str("Reproduced"),
            Self::Conditional(condition) => write!(f, "Reproduced {condition}"),
            Self::NotReproduced => f.write_str("Not reproduced"),
        }
    }
}

pub(crate) struct Finding {
    pub(crate) verdict: Verdict,
    /// Markdown paragraphs and tables.
    pub(crate) text: Vec<String>,
}

/// What the saved data come to.
pub(crate) struct Review {
    pub(crate) finding: Finding,
    pub(crate) has_figure: bool,
}

/// A runnable test of one claim.
pub struct Experiment {
    /// The name of its binary, make target, data and figure.
    pub name: &'static str,
    pub(crate) statement: &'static str,
    pub(crate) section: &'static str,
    save: fn(&Path, Size) -> Result<()>,
    review: fn(&Path) -> Result<Review>,
}

impl Experiment {
    pub(crate) const fn of<C: Claim>() -> Self {
        let (save, review) = (save::<C>, review::<C>);
        Self { name: C::NAME, statement: C::STATEMENT, section: C::SECTION, save, review }
    }

    /// Measures, and writes the data and the figure under `root`. It fails if the data break a
    /// proven inequality, but not if they merely fail to reproduce the claim.
    pub fn run(&self, root: &Path, size: Size) -> Result<()> {
        let start = Instant::now();
        (self.save)(root, size)?;
        let seconds = start.elapsed().as_secs_f64();
        Provenance::here(size, seconds).write(&data_path(root, self.name, "json"))?;
        eprintln!("    {} ({seconds:.1} s)", self.review(root)?.finding.verdict);
        Ok(())
    }

    /// Checks and judges the saved data, and redraws the figure.
    pub(crate) fn review(&self, root: &Path) -> Result<Review> {
        (self.review)(root).map_err(|error| format!("{}: {error}", self.name).into())
    }
}

pub(crate) fn data_path(root: &Path, name: &str, extension: &str) -> PathBuf {
    root.join("paper/data").join(name).with_extension(extension)
}

fn save<C: Claim>(root: &Path, size: Size) -> Result<()> {
    let rows = C::measure(size)?;
    fs::create_dir_all(root.join("paper/data"))?;
    let mut writer = csv::Writer::from_path(data_path(root, C::NAME, "csv"))?;
    rows.iter().try_for_each(|row| writer.serialize(row))?;
    Ok(writer.flush()?)
}

fn review<C: Claim>(root: &Path) -> Result<Review> {
    let path = data_path(root, C::NAME, "csv");
    let reader = csv::Reader::from_path(&path);
    let mut reader =
        reader.map_err(|error| format!("{error}; run `make experiment-{}`", C::NAME))?;
    let rows = reader.deserialize().collect::<csv::Result<Vec<C::Row>>>()?;
    if rows.is_empty() {
        return Err(format!("{} has no data", path.display()).into());
    }
    if let Some(index) = rows.iter().position(|row| !C::is_sound(row)) {
        let line = index + 2;
        return Err(
            format!("line {line} of {} violates a proven inequality", path.display()).into()
        );
    }
    let figure = C::draw(&rows);
    if let Some(figure) = &figure {
        fs::create_dir_all(root.join("figures"))?;
        fs::write(root.join("figures").join(C::NAME).with_extension("svg"), figure.to_svg())?;
    }
    Ok(Review { finding: C::judge(&rows), has_figure: figure.is_some() })
}
