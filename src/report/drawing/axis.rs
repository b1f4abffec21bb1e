//! From values to pixels, with ticks at round numbers.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

use crate::number::words::{fixed, plain};
use crate::report::glossary::Unit;

/// What an axis measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Axis {
    /// Years and ages. The axis ends where the data do.
    Whole,
    Number,
    Percent,
    /// In thousands, millions and so on.
    Amount,
    /// The same, under a title that names the currency.
    Money,
}

impl From<Unit> for Axis {
    fn from(unit: Unit) -> Self {
        match unit {
            Unit::Percent(_) | Unit::SignedPercent => Self::Percent,
            Unit::Amount => Self::Amount,
            Unit::Money | Unit::PerHead => Self::Money,
            Unit::Plain | Unit::Decimals(_) => Self::Number,
        }
    }
}

/// Whether a value can be placed on an axis without overflow.
pub fn is_drawable(value: f64) -> bool {
    value.abs() < 1e150
}

pub struct Scale {
    pub low: f64,
    pub high: f64,
    pub ticks: Vec<(f64, String)>,
}

impl Scale {
    /// A scale that holds all the values with at most `most_ticks`; `None` without a value.
    pub fn new(axis: Axis, values: impl Iterator<Item = f64>, most_ticks: usize) -> Option<Self> {
        let ends = values.filter(|value| is_drawable(*value)).map(|value| (value, value));
        let (low, high) = ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        let size = low.abs().max(high.abs());
        // Rounding noise in a flat series must not be blown up into a shape.
        let padding = match axis {
            _ if high - low > 1e-6 * size + 1e-9 => {
                if axis == Axis::Whole {
                    0.0
                } else {
                    0.04 * (high - low)
                }
            }
            Axis::Whole => 1.0,
            Axis::Percent => (0.05 * size).max(0.01),
            _ if size > 1e-6 => 0.05 * size,
            _ => 1.0,
        };
        let starts_at_nought = low == 0.0 && high > 1e-9;
        let (low, high) = (if starts_at_nought { 0.0 } else { low - padding }, high + padding);
        // The search for round numbers assumes a range of ordinary size.
        let power = 10f64.powf((high - low).log10().floor());
        let round = RangedCoordf64::from(low / power..high / power).key_points(most_ticks);
        let round = round.into_iter().map(|tick| (tick * 1e4).round() / 1e4 * power);
        let values: Vec<f64> =
            round.filter(|tick| axis != Axis::Whole || (tick - tick.round()).abs() < 1e-6).collect();
        Some(Self { low, high, ticks: values.iter().copied().zip(labels(axis, &values)).collect() })
    }

    /// The pixel of `value` on an axis that runs from `start` to `end`.
    pub fn place(&self, value: f64, (start, end): (f64, f64)) -> f64 {
        start + (end - start) * (value - self.low) / (self.high - self.low)
    }

    pub fn labels(&self) -> impl Iterator<Item = &String> {
        self.ticks.iter().map(|(_, label)| label)
    }
}

/// The ticks in one unit, with just the decimals that they need.
fn labels(axis: Axis, ticks: &[f64]) -> Vec<String> {
    let largest = ticks.iter().fold(0.0, |largest, tick| tick.abs().max(largest));
    let (divisor, suffix) = match axis {
        Axis::Percent => (0.01, "%"),
        Axis::Amount | Axis::Money => [(1e12, "tn"), (1e9, "bn"), (1e6, "m"), (1e3, "k")]
            .into_iter()
            .find(|(divisor, _)| largest >= *divisor)
            .unwrap_or((1.0, "")),
        Axis::Whole | Axis::Number => (1.0, ""),
    };
    let needed = |tick: &f64| plain(tick / divisor).split_once('.').map_or(0, |(_, digits)| digits.len());
    let decimals = ticks.iter().map(needed).max().unwrap_or_default();
    let label = |&tick: &f64| match axis {
        Axis::Amount | Axis::Money if tick == 0.0 => "0".to_owned(),
        // Years take no separator, and tiny numbers an exponent.
        Axis::Whole | Axis::Number if largest < 1e4 && (decimals == 0 || largest < 1e-6) => {
            plain(tick).replace('-', "−")
        }
        _ => fixed(tick / divisor, decimals) + suffix,
    };
    ticks.iter().map(label).collect()
}

/// As many of a row of labels as fit, evenly spaced, and at round numbers if they are numbers.
pub fn thinned(labels: &[String], most: f64) -> impl Iterator<Item = (usize, &String)> {
    let mut steps = (0..7).flat_map(|power| [1, 2, 5].map(|digit| digit * 10usize.pow(power)));
    let step = steps.find(|step| labels.len() as f64 <= most * *step as f64).unwrap_or(usize::MAX);
    let is_round = |label: &String| label.parse::<usize>().is_ok_and(|number| number % step == 0);
    labels.iter().enumerate().skip(labels.iter().take(step).position(is_round).unwrap_or(0)).step_by(step)
}
