//! Tells a matrix's numbers from its title, header row and label column.
//!
//! Text is dropped from the numbers only where it cannot be a mistyped one of them.

use std::collections::BTreeMap;

use super::dialect::{self, Numbers, is_number, value};
use super::settle;
use super::sheet::Row;
use crate::error::{Error, Result};
use crate::format::text::quoted;
use crate::format::{Decimal, Delimiter, ReadOptions, number};
use crate::problem::MatrixGame;

/// What programs and people write for a number that they lack.
const PLACEHOLDERS: [&str; 9] = ["na", "n/a", "n.a.", "null", "none", "nil", "tbd", "missing", "∞"];
/// What people write in the corner above the labels.
const CORNERS: [&str; 8] = ["id", "index", "label", "name", "row", "rows", "strategy", "payoff"];

/// The matrix in `text`, and its layout in words.
pub(in crate::format) fn matrix(text: &str, options: ReadOptions) -> Result<(MatrixGame, String)> {
    let sheet = dialect::open(text, options)?;
    let rows = sheet.rows();
    let width = usual_width(&rows)?;
    let is_title =
        |pair: &&[Row]| options.skip.is_none() && is_title(pair, width, sheet.delimiter, options);
    let (titles, rows) = rows.split_at(rows.windows(2).take_while(is_title).count());
    let margin = rows.iter().map(|row| row.indent()).min().unwrap_or(0);
    let rows: Vec<Row> = rows.iter().map(|row| row.after(margin)).collect();
    let Layout { header, has_labels } = Layout::detect(&rows, width - margin, options)?;

    let labelled = &rows[usize::from(header.is_some())..];
    let body: Vec<Row> = labelled.iter().map(|row| row.after(usize::from(has_labels))).collect();
    let columns = header.map_or((width - margin).saturating_sub(usize::from(has_labels)), Row::len);
    if body.is_empty() || columns == 0 {
        return Err(Error::invalid("the table has only a header or labels, and no numbers"));
    }
    let cells = body.iter().flat_map(|row| (0..row.len()).map(|column| (*row, column)));
    let numbers = Numbers::detect(cells, sheet.delimiter, options)?;
    let payoffs = body.iter().map(|row| read_row(*row, columns, numbers)).collect::<Result<_>>()?;

    let mut game = MatrixGame::new(payoffs);
    game.row_labels = has_labels.then(|| labelled.iter().map(|row| row.name(0)).collect());
    game.column_labels = header.map(|row| (0..columns).map(|column| row.name(column)).collect());
    if let (true, Some(last)) = (has_labels, labelled.last()) {
        let first_column: Vec<f64> = game.payoffs.iter().map(|row| row[0]).collect();
        dialect::refuse_total(*last, last.cell(0), &first_column)?;
    }
    let edges = match (header.is_some(), has_labels) {
        (true, true) => "a header row and a label column",
        (true, false) => "a header row",
        (false, true) => "a label column",
        (false, false) => "no header or labels",
    };
    Ok((game, format!("{} × {columns} numbers, {edges}, {}", body.len(), numbers.describe(titles))))
}

fn read_row(row: Row, columns: usize, numbers: Numbers) -> Result<Vec<f64>> {
    if row.len() > columns {
        let cause =
            format!("the table has {columns} columns of numbers, but this row has {}", row.len());
        return Err(row.error(columns, cause));
    }
    let mut payoffs = Vec::with_capacity(columns);
    for column in 0..columns {
        payoffs.push(numbers.read(row, column)?);
    }
    Ok(payoffs)
}

/// The commonest length of the rows that hold a number, and of those the greatest.
fn usual_width(rows: &[Row]) -> Result<usize> {
    let mut counts = BTreeMap::new();
    for row in rows.iter().filter(|row| has_number(**row)) {
        *counts.entry(row.len()).or_insert(0) += 1;
    }
    let commonest = counts.into_iter().max_by_key(|(_, count)| *count);
    commonest.map(|(width, _)| width).ok_or_else(|| match rows.last() {
        Some(row) => {
            let (column, cell) = (row.len() - 1, quoted(row.cell(row.len() - 1)));
            row.error(column, format!("{cell} is not a finite number, nor is any other cell"))
        }
        None => Error::invalid("the table is empty"),
    })
}

fn has_number(row: Row) -> bool {
    row.cells().any(is_number)
}

/// Whether the cell is text that is no number, damaged number or stand-in for one.
fn is_word(cell: &str) -> bool {
    let bare = cell.trim_matches(|c: char| !c.is_alphanumeric());
    let is_spreadsheet_error = cell.starts_with('#') && cell.ends_with(['!', '?']);
    !(bare.is_empty()
        || is_spreadsheet_error
        || is_number(cell)
        || number::parse(bare, Decimal::Point).is_some() && !cell.starts_with('#')
        || PLACEHOLDERS.iter().any(|word| word.eq_ignore_ascii_case(cell.trim_start_matches('#'))))
}

/// Whether the cells are names: none is a number, and some are words.
fn are_names<'a>(mut cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    !cells.clone().any(is_number) && cells.any(is_word)
}

/// Whether the first of two rows lies above the table.
fn is_title(pair: &[Row], width: usize, delimiter: Delimiter, options: ReadOptions) -> bool {
    let (row, next) = (pair[0], pair[1]);
    let start = row.cell(row.indent());
    let is_comment = start == "#" && delimiter == Delimiter::Space;
    if is_comment || !is_word(start) {
        return is_comment;
    }
    let is_apart = next.line > row.line + 1;
    let is_above_header =
        !has_number(next) || (next.indent() > row.indent() && next.len() == width);
    let is_prose = delimiter == Delimiter::Space;
    if row.len() == width {
        return is_above_header && (is_apart || is_prose) && !has_number(row);
    }
    let is_above_plain_numbers = is_number(next.cell(next.indent()));
    if has_number(row) {
        return is_above_header || (is_above_plain_numbers && (is_apart || is_prose));
    }
    let is_alone = row.len() == row.indent() + 1;
    // One name fewer than the columns is a header without its corner, as R writes it.
    let may_be_header = match options.header {
        Some(has_header) => has_header && !is_alone,
        None if is_above_plain_numbers => !is_alone && !is_apart && (!is_prose || is_index(next)),
        None => !is_alone && (row.len() + 1 == width || !is_apart && !is_prose),
    };
    is_above_header || !may_be_header
}

/// Whether the row starts with the quoted index that R gives a first row.
fn is_index(row: Row) -> bool {
    row.is_quoted(0) && row.cell(0) == "1"
}

/// Whether the cells count up from 0 or from 1.
fn are_counting<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    (0..=1).any(|first| {
        cells.clone().zip(first..).all(|(cell, count)| cell.parse() == Ok::<usize, _>(count))
    })
}

/// Whether the cells could be an axis: not all numbers, or numbers that only rise or only fall.
fn are_axis<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let numbers: Option<Vec<f64>> = cells.map(value).collect();
    numbers.is_none_or(|n| n.is_sorted_by(|a, b| a < b) || n.is_sorted_by(|a, b| a > b))
}

struct Layout<'a> {
    /// The columns' names, without the corner.
    header: Option<Row<'a>>,
    has_labels: bool,
}

impl<'a> Layout<'a> {
    fn detect(rows: &[Row<'a>], width: usize, options: ReadOptions) -> Result<Self> {
        let top = rows[0];
        let has_header = options.header.map_or_else(|| detect_header(rows, width, options), Ok)?;
        let has_labels = match options.labels {
            Some(has_labels) => has_labels,
            None if has_header => detect_labels_under(top, &rows[1..], width)?,
            None => are_names(first_column(rows)),
        };
        if !has_labels && options.labels.is_none() {
            refuse_stray_word(&rows[usize::from(has_header)..])?;
        }
        let has_corner = has_labels && (top.len() + 1 != width || top.indent() > 0);
        Ok(Self { header: has_header.then(|| top.after(usize::from(has_corner))), has_labels })
    }
}

fn first_column<'a>(rows: &[Row<'a>]) -> impl Iterator<Item = &'a str> + Clone {
    rows.iter().map(|row| row.cell(0))
}

/// Whether the corner can only stand above labels, as in `attack\defence`.
fn is_sure_corner(corner: &str) -> bool {
    corner.contains('\\') || corner == "Unnamed: 0"
}

fn is_likely_corner(corner: &str) -> bool {
    CORNERS.iter().any(|word| word.eq_ignore_ascii_case(corner))
        || (is_word(corner) && corner.contains('/'))
}

fn detect_header(rows: &[Row], width: usize, options: ReadOptions) -> Result<bool> {
    let (top, below) = (rows[0], &rows[1..]);
    let (corner, names) = (top.cell(0), top.after(1).cells());
    let doubt = |cause: &str| {
        let advice = settle("header", "yes or --header no");
        Err(top
            .error(0, format!("{cause}; if this row does or does not name the columns, {advice}")))
    };
    if below.is_empty() {
        return Ok(false);
    }
    if are_names(top.cells()) || is_sure_corner(corner) {
        return Ok(true);
    }
    if corner.is_empty() {
        let are_axes = are_axis(names) && are_axis(first_column(below));
        if are_axes || options.labels == Some(true) || are_names(first_column(below)) {
            return Ok(true);
        }
        return doubt("a number is missing, or this is the empty corner of a header");
    }
    if is_likely_corner(corner) && are_axis(names) {
        return doubt(&format!(
            "{} may be a row's label or the corner of a header",
            quoted(corner)
        ));
    }
    // pandas prints a frame with no corner at all.
    Ok(top.len() + 1 == width
        && corner == "0"
        && top.len() > 1
        && are_counting(top.cells())
        && (below[0].cell(0) == "0" && below.len() > 1 && are_counting(first_column(below))
            || are_names(first_column(below))))
}

fn detect_labels_under(header: Row, body: &[Row], width: usize) -> Result<bool> {
    let (corner, column) = (header.cell(0), first_column(body));
    if corner.is_empty() || is_sure_corner(corner) || are_names(column.clone()) {
        return Ok(true);
    }
    let is_counting = are_counting(column);
    if header.len() + 1 == width && is_counting {
        return Ok(true);
    }
    let stem = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
    let is_odd_one_out = stem(corner) != stem(header.cell(1)) && corner.len() > 1;
    let is_corner = is_likely_corner(corner) || (is_word(corner) && is_number(header.cell(1)));
    if header.len() + 1 == width
        || width > 1 && (is_corner || is_counting && body.len() > 2 && is_odd_one_out)
    {
        let advice = settle("labels", "yes or --labels no");
        let cause = format!("the first column may be labels or payoffs; whichever it is, {advice}");
        return Err(header.error(0, cause + " (for a title, use --skip)"));
    }
    Ok(false)
}

/// A word in a first column of numbers is a typing error, or the column is labels after all.
fn refuse_stray_word(body: &[Row]) -> Result<()> {
    let Some(index) = body.iter().position(|row| is_word(row.cell(0)) && row.len() > 1) else {
        return Ok(());
    };
    let advice = match index {
        0 => format!("if this is the corner of a header, {}", settle("header", "yes --labels yes")),
        _ => format!("if the first column is labels, {}", settle("labels", "yes")),
    };
    Err(body[index].error(0, format!("{} is not a number; {advice}", quoted(body[index].cell(0)))))
}
