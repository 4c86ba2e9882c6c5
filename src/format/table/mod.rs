//! Tables as people and spreadsheets save them.
//!
//! `sheet` splits text into cells, `dialect` finds the delimiter and the decimal mark, `layout`
//! finds a matrix's title, header and labels, and `weights` reads named weights.

mod attachments;
mod dialect;
mod layout;
mod sheet;
mod weights;

pub(super) use attachments::{Attachments, OPTION_KEYS};
pub(super) use layout::matrix;

/// The advice for an ambiguity: an option of the command, which is also a key.
fn settle(option: &str, values: &str) -> String {
    format!("say so with --{option} {values}, or the key {option:?} beside the file's name")
}
