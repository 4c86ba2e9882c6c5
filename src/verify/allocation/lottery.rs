//! The lottery payoff (aʳ − dʳ) / (aʳ + dʳ), to far beyond a float's precision.
//!
//! The payoff is tanh(ln(aʳ/dʳ) / 2), so it errs by no more than the powers do relatively. A power
//! takes under 2¹² steps that each lose 2⁻²⁵⁵ of it, and the squarings multiply a loss by at most
//! r < 2⁷². That leaves it right to 2⁻¹⁷⁰, and the quotient's last bit is nearly all of the error.

use crate::verify::number::{Dyadic, PRECISION, Toward};

/// The binary places of a payoff.
const PLACES: i64 = 128;

/// A bound on the error of any payoff.
pub(super) fn error() -> Dyadic {
    Dyadic::new(1, 1 - PLACES)
}

pub(super) struct Lottery {
    powers: Vec<Dyadic>,
}

impl Lottery {
    /// The payoffs between amounts of up to `most`.
    pub(super) fn new(exponent: f64, most: usize) -> Self {
        // Unequal amounts have |ln(a/d)| ≥ 1/most, so from here on they pay ±1 to within 2e⁻²⁵⁶.
        let exponent = exponent.min(256.0 * most as f64);
        let positive = (1..=most).map(|amount| power(amount, exponent));
        Self { powers: [Dyadic::default()].into_iter().chain(positive).collect() }
    }

    pub(super) fn payoff(&self, own: usize, other: usize) -> Dyadic {
        let (a, d) = (&self.powers[own], &self.powers[other]);
        if own == other {
            Dyadic::default()
        } else if own.min(other) == 0 || (a.order() - d.order()).abs() > PRECISION {
            Dyadic::from(if own > other { 1.0 } else { -1.0 })
        } else {
            (a.clone() - d).over(&(a.clone() + d), Toward::Down).floor_at(-PLACES)
        }
    }
}

/// Multiplies repeated squares for the exponent's whole bits, and repeated roots for the rest.
fn power(base: usize, exponent: f64) -> Dyadic {
    let times = |a: &Dyadic, b: &Dyadic| {
        let product = a * b;
        product.floor_at(product.order() - PRECISION).reduced()
    };
    let mut result = Dyadic::one();
    let (mut square, mut whole) = (Dyadic::from(base), exponent as u128);
    while whole > 0 {
        if whole % 2 == 1 {
            result = times(&result, &square);
        }
        (square, whole) = (times(&square, &square), whole / 2);
    }
    let (mut root, mut fraction) = (Dyadic::from(base), exponent.fract());
    while fraction > 0.0 && root > Dyadic::one() {
        root = root.sqrt(Toward::Down);
        if fraction >= 0.5 {
            result = times(&result, &root);
        }
        fraction = (2.0 * fraction).fract();
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn payoffs_are_within_the_error_of_known_fractions() {
        let cases = [
            (1.0, 2, 1, 1.0, 3.0),
            (3.0, 2, 3, -19.0, 35.0),
            (0.5, 18, 8, 1.0, 5.0),
            (1.25, 3, 48, -31.0, 33.0),
            (1e-300, 48, 1, 0.0, 1.0),
            (1e-300, 1, 0, 1.0, 1.0),
            (f64::MAX, 47, 48, -1.0, 1.0),
        ];
        for (exponent, own, other, numerator, denominator) in cases {
            let payoff = Lottery::new(exponent, 48).payoff(own, other);
            let miss = &payoff * denominator - &Dyadic::from(numerator);
            assert!(miss.abs() <= &error() * denominator, "{own} against {other}, r = {exponent}");
        }
    }
}
