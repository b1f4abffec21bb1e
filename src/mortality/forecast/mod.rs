//! Mortality to come: a central forecast, its uncertainty, and how well such forecasts have done.

mod arima;
mod backtest;
mod bootstrap;
mod corrected;
mod ensemble;
mod gaps;
mod indices;
mod li_lee;
mod log_linear;
mod long_term;
mod method;
mod neural;
mod outlook;
mod pace;
mod request;
mod results;

pub use backtest::{Accuracy, Backtest, Trials};
pub use bootstrap::Bootstrap;
pub use gaps::{Bounded, Gaps, Standing};
pub use indices::{Path, Process, shock_covariance};
pub use log_linear::extended;
pub use method::Method;
pub use outlook::{Assumptions, JumpOff, Outlook};
pub use request::{ForecastRequest, Made, Past};
pub use results::Results;

use statrs::distribution::{ContinuousCDF, Normal};

use super::Forecast;
use crate::data::MOST_YEARS;
use crate::error::Diagnostic;
use crate::number::Year;

/// The longest forecast, in years.
pub const FURTHEST: Year = MOST_YEARS as Year;

/// The normal score of a percentile, given as a fraction strictly between 0 and 1.
pub fn score(percentile: f64) -> f64 {
    Normal::standard().inverse_cdf(percentile)
}

/// How many standard deviations an interval of this `confidence` reaches to either side.
pub fn reach(confidence: f64) -> f64 {
    score(0.5 + confidence / 2.0)
}

/// The last year to forecast: `asked`, if it is within `furthest` years after `last`, the last of `what`.
pub fn checked_end(asked: Year, last: Year, furthest: Year, what: &str) -> Result<Year, Diagnostic> {
    if (last + 1..=last + furthest).contains(&asked) {
        return Ok(asked);
    }
    Err(Diagnostic::new(format!("--to is {asked}, but the {what} ends in {last}")).help(format!(
        "choose a year from {} to {}",
        last + 1,
        last + furthest
    )))
}
