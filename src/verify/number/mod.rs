//! Arithmetic without unaccounted rounding.

mod dyadic;
mod interval;

pub(super) use dyadic::{Dyadic, PRECISION, Toward, align, inner, relative_floats};
pub(super) use interval::Interval;
