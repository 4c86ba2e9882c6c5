//! Axes: their range, their ticks and where a value falls on them.

use super::canvas::{TEXT_SIZE, fitted, text_width};

/// The widest label of a category.
const CATEGORY_ROOM: f64 = 190.0;

/// A chart's axis. Its range fits the data unless you fix it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Axis {
    pub(super) label: String,
    kind: Kind,
    range: Option<(f64, f64)>,
}

#[derive(Clone, Debug)]
enum Kind {
    Linear { is_whole: bool },
    Log,
    Categories(Vec<String>),
}

impl Axis {
    /// An axis in equal steps.
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), kind: Kind::Linear { is_whole: false }, range: None }
    }

    /// A linear axis whose ticks are whole numbers.
    pub fn counts(label: impl Into<String>) -> Self {
        Self { kind: Kind::Linear { is_whole: true }, ..Self::linear(label) }
    }

    /// An axis in equal ratios. Points that are not positive are left out.
    pub fn log(label: impl Into<String>) -> Self {
        Self { kind: Kind::Log, ..Self::linear(label) }
    }

    /// An axis with a name at each of 0, 1, 2 and so on, from the left or from the top.
    pub fn categories(
        label: impl Into<String>,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        let names = names.into_iter().map(|name| fitted(name.as_ref(), CATEGORY_ROOM)).collect();
        Self { kind: Kind::Categories(names), ..Self::linear(label) }
    }

    /// Fixes the range. Points outside it are left out.
    pub fn range(self, low: f64, high: f64) -> Self {
        Self { range: Some((low, high)), ..self }
    }

    pub(super) fn category_count(&self) -> Option<usize> {
        match &self.kind {
            Kind::Categories(names) => Some(names.len()),
            _ => None,
        }
    }

    pub(super) fn is_log(&self) -> bool {
        matches!(self.kind, Kind::Log)
    }

    /// The value in the axis's own even units, if it can be shown.
    pub(super) fn level(&self, value: f64) -> Option<f64> {
        Some(if self.is_log() { value.log10() } else { value }).filter(|level| level.abs() < 1e307)
    }

    /// Lays the axis over `values`, along `length` pixels.
    pub(super) fn fit(
        &self,
        values: impl Iterator<Item = f64>,
        length: f64,
        is_vertical: bool,
    ) -> Scale<'_> {
        let fixed = self.range.and_then(|(low, high)| self.level(low).zip(self.level(high)));
        let fixed = fixed.filter(|(low, high)| low < high);
        let levels = values.filter_map(|value| self.level(value));
        let extent = levels.map(|level| (level, level)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = match (&self.kind, fixed, extent) {
            (Kind::Categories(names), ..) => (-0.5, names.len().max(1) as f64 - 0.5),
            (_, Some(range), _) => range,
            (_, None, extent) => self.padded(extent.unwrap_or((0.0, 1.0))),
        };
        let is_reversed = is_vertical && self.category_count().is_some();
        let mut scale = Scale { axis: self, low, high, is_reversed, ticks: Vec::new() };
        let room =
            |tick: &Tick| if is_vertical { TEXT_SIZE + 1.0 } else { text_width(&tick.1) + 10.0 };
        // Take the densest ticks whose labels keep clear of each other.
        let mut most = match &self.kind {
            Kind::Categories(names) => names.len() as f64,
            _ => length / if is_vertical { 30.0 } else { 48.0 },
        };
        let slack = 1e-9 * (high - low);
        loop {
            scale.ticks = scale.at_most(most.max(2.0));
            scale.ticks.retain(|tick| (low - slack..=high + slack).contains(&tick.0));
            let clear = |pair: &[Tick]| {
                (pair[1].0 - pair[0].0) / (high - low) * length
                    >= (room(&pair[0]) + room(&pair[1])) / 2.0
            };
            if most <= 2.0 || scale.ticks.windows(2).all(clear) {
                return scale;
            }
            most *= 0.8;
        }
    }

    fn padded(&self, (low, high): (f64, f64)) -> (f64, f64) {
        let size = low.abs().max(high.abs());
        match self.kind {
            Kind::Log if high - low < 0.5 => (low - 0.25, high + 0.25),
            Kind::Linear { is_whole: true } if high - low < 1.0 => (low - 1.0, high + 1.0),
            _ if size < 1e-300 => (0.0, 1.0),
            _ if high - low <= 1e-13 * size => (low - 0.1 * size, high + 0.1 * size),
            Kind::Linear { .. } if low == 0.0 => (0.0, 1.04 * high),
            _ => (low - 0.04 * (high - low), high + 0.04 * (high - low)),
        }
    }
}

/// A level and its label.
pub(super) type Tick = (f64, String);

/// An axis with its range settled.
pub(super) struct Scale<'a> {
    axis: &'a Axis,
    low: f64,
    high: f64,
    is_reversed: bool,
    pub(super) ticks: Vec<Tick>,
}

impl Scale<'_> {
    /// How far along the axis a level lies, from 0 to 1.
    pub(super) fn fraction(&self, level: f64) -> f64 {
        let fraction = (level - self.low) / (self.high - self.low);
        if self.is_reversed { 1.0 - fraction } else { fraction }
    }

    /// The fraction of a value, if it is in range.
    pub(super) fn place(&self, value: f64) -> Option<f64> {
        Some(self.fraction(self.axis.level(value)?)).filter(|at| (-1e-9..=1.0 + 1e-9).contains(at))
    }

    /// The fraction of the value in range that is nearest to `value`.
    pub(super) fn clamped(&self, value: f64) -> f64 {
        self.axis.level(value).map_or(0.0, |level| self.fraction(level).clamp(0.0, 1.0))
    }

    fn at_most(&self, most: f64) -> Vec<Tick> {
        let (low, high) = (self.low, self.high);
        match &self.axis.kind {
            Kind::Categories(names) => {
                let stride = (names.len() as f64 / most).ceil().max(1.0) as usize;
                (0..names.len()).step_by(stride).map(|k| (k as f64, names[k].clone())).collect()
            }
            Kind::Linear { is_whole } => linear_ticks(low, high, most, *is_whole),
            Kind::Log if high - low < 0.7 => {
                let ticks = linear_ticks(10f64.powf(low), 10f64.powf(high), most, false);
                ticks.into_iter().map(|(value, label)| (value.log10(), label)).collect()
            }
            Kind::Log => log_ticks(low, high, most),
        }
    }
}

fn linear_ticks(low: f64, high: f64, most: f64, is_whole: bool) -> Vec<Tick> {
    let least_step = ((high - low) / most).max(if is_whole { 1.0 } else { 1e-305 });
    let exponent = least_step.log10().floor();
    let steps = [(1.0, exponent), (2.0, exponent), (5.0, exponent)];
    let (digit, exponent) = steps
        .into_iter()
        .find(|(digit, exponent)| digit * 10f64.powf(*exponent) >= least_step)
        .unwrap_or((1.0, exponent + 1.0));
    let step = digit * 10f64.powf(exponent);
    let magnitude = low.abs().max(high.abs()).log10().floor();
    let label = |value: f64| match value {
        0.0 => "0".to_owned(),
        _ if (-4.0..6.0).contains(&magnitude) => format!("{value:.*}", -exponent.min(0.0) as usize),
        _ => {
            let digits = (magnitude - exponent).max(0.0) as usize;
            format!("{:.digits$}×{}", value / 10f64.powf(magnitude), power_of_ten(magnitude as i32))
        }
    };
    let values = (0..=most as u32 + 1).map(|k| ((low / step - 1e-9).ceil() + f64::from(k)) * step);
    values.map(|value| (value, label(value).replace('-', "−"))).collect()
}

/// Decades, with 2 and 5 between them where there are few.
fn log_ticks(low: f64, high: f64, most: f64) -> Vec<Tick> {
    let span = high - low;
    let digits: &[u8] = if span < 2.0 || 3.0 * span <= most { &[1, 2, 5] } else { &[1] };
    let stride = (span / most).ceil().max(1.0) as i32;
    let is_plain = low > -3.5 && high < 4.5 && digits.len() > 1;
    let tick = |digit: u8, exponent: i32| {
        let value = f64::from(digit) * 10f64.powi(exponent);
        let label = match digit {
            _ if is_plain => format!("{value:.*}", -exponent.min(0) as usize),
            1 => power_of_ten(exponent),
            _ => format!("{digit}×{}", power_of_ten(exponent)),
        };
        (f64::from(digit).log10() + f64::from(exponent), label)
    };
    let exponents = (low.floor() as i32..=high.ceil() as i32).filter(|k| k % stride == 0);
    exponents.flat_map(|exponent| digits.iter().map(move |digit| tick(*digit, exponent))).collect()
}

fn power_of_ten(exponent: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    format!("10{}", exponent.to_string().chars().map(raise).collect::<String>())
}
