//! Tables as people and spreadsheets save them.
//!
//! `sheet` splits text into cells, `dialect` finds the delimiter and the decimal mark, and `layout`
//! finds a title, a header and labels. `matrix` and `weights` read the two kinds of table.

mod attachments;
mod dialect;
mod layout;
pub(super) mod matrix;
mod sheet;
mod weights;
mod words;

pub(super) use attachments::{Attachments, OPTION_KEYS};

/// The advice for an ambiguity: an option of the command, which is also a key.
fn settle(option: &str, values: &str) -> String {
    format!("say so with --{option} {values} (in a problem file, the key {option:?})")
}
