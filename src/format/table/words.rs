//! What a table's cells look like: names, axes, corners or damaged numbers.

use super::dialect::{is_number, value};
use crate::format::{Decimal, number};

/// What programs and people write for a number that they lack.
const PLACEHOLDERS: [&str; 8] = ["na", "n/a", "n.a.", "null", "none", "nil", "tbd", "missing"];
/// What people write in the corner above the labels.
const CORNERS: [&str; 8] = ["id", "index", "label", "name", "row", "rows", "strategy", "payoff"];

pub(super) trait Cells<'a>: Iterator<Item = &'a str> + Clone {}

impl<'a, T: Iterator<Item = &'a str> + Clone> Cells<'a> for T {}

/// Whether the cell is text, and not a number, a decorated one like `5%`, or a stand-in for one.
pub(super) fn is_word(cell: &str) -> bool {
    if let Some(tag) = cell.strip_prefix('#') {
        return !tag.ends_with(['!', '?']) && tag != "N/A" && !tag.starts_with("##");
    }
    let bare = cell.trim_matches(|c: char| !c.is_alphanumeric());
    let is_placeholder = PLACEHOLDERS.iter().any(|word| word.eq_ignore_ascii_case(cell));
    let is_numeric = is_number(cell) || number::parse(bare, Decimal::Point).is_some();
    !(bare.is_empty() || is_placeholder || is_numeric)
}

/// Whether no cell is a number and some are words.
pub(super) fn are_names<'a>(mut cells: impl Cells<'a>) -> bool {
    !cells.clone().any(is_number) && cells.any(is_word)
}

/// Whether the cells count up from 0 or from 1.
pub(super) fn are_counting<'a>(cells: impl Cells<'a>) -> bool {
    (0..=1).any(|first| count_from(first, cells.clone()))
}

pub(super) fn count_from<'a>(first: usize, cells: impl Cells<'a>) -> bool {
    cells.zip(first..).all(|(cell, count)| cell.parse() == Ok(count))
}

/// Whether the cells could label an axis: rising numbers, or some words among them.
pub(super) fn are_axis<'a>(mut cells: impl Cells<'a>) -> bool {
    let numbers: Option<Vec<f64>> = cells.clone().map(value).collect();
    numbers.map_or_else(|| cells.any(is_word), |numbers| numbers.is_sorted_by(|a, b| a < b))
}

/// Whether two names are of one series, like `d0` and `d1`, or `a` and `b`.
pub(super) fn are_siblings(first: &str, second: &str) -> bool {
    let stem = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
    stem(first) == stem(second) || (first.len() == 1 && second.len() == 1)
}

/// Whether the cell can only stand above labels, like `attack\defence`.
pub(super) fn is_sure_corner(cell: &str) -> bool {
    cell.contains('\\') || cell == "Unnamed: 0"
}

pub(super) fn is_likely_corner(cell: &str) -> bool {
    CORNERS.iter().any(|word| word.eq_ignore_ascii_case(cell))
        || (is_word(cell) && cell.contains('/'))
}
