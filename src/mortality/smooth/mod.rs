//! Death rates smoothed over age and year by P-splines, and the yearly improvements in them.

mod banded;
mod basis;
mod parts;
mod penalised;

use serde::Serialize;

use super::closure::closing_warning;
use super::{Experience, Forecast, Link};
use crate::error::{Diagnostic, Result};
use crate::number::{Age, ByAge, Year, words};
pub use parts::Parts;
pub(super) use parts::cohort_parts;
use penalised::Smoother;

/// Keeps a log rate that the data leave free from rounding to a probability of nought.
const LOWEST_LOG_RATE: f64 = -40.0;

/// The weights on roughness along age and along years.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Penalties {
    pub age: f64,
    pub year: f64,
}

/// A smooth surface of death rates.
#[derive(Debug, Clone)]
pub struct Smoothed {
    /// The rates, which end with the last year of data.
    pub table: Forecast,
    pub penalties: Penalties,
    pub deviance: f64,
    pub effective_parameters: f64,
    pub observations: usize,
}

/// One age in one year of the closed table.
#[derive(Debug, Clone, Serialize)]
pub struct SmoothedRate {
    pub year: Year,
    pub age: Age,
    pub mx: f64,
    pub qx: f64,
    /// `None` in the first year, and at the ages that only close the table.
    pub improvement: Option<f64>,
}

impl Smoothed {
    /// Smooths with `penalties`, or else with those that BIC prefers.
    pub fn new(experience: &Experience, penalties: Option<Penalties>) -> Result<Self> {
        let (smoother, Experience { ages, years, .. }) = (Smoother::new(experience), experience);
        let solution = penalties.map_or_else(|| smoother.best_fit(), |given| smoother.fit(given));
        let solution = solution.ok_or_else(|| {
            Diagnostic::new("no smooth surface fits these deaths best: they are too few, or too far apart")
                .help("choose ages and years in which people die, or more smoothing")
        })?;
        let log_rates = (0..years.len()).map(|year| {
            ByAge::from_fn(ages.clone(), |age| {
                smoother.log_rate(&solution.coefficients, age - ages.start, year).max(LOWEST_LOG_RATE)
            })
        });
        let description = format!(
            "P-splines fitted to ages {}–{} in {}",
            ages.start,
            ages.end - 1,
            words::span(years.start, years.end - 1)
        );
        let mut table = Forecast::certain(years.start, years.end - 1, log_rates.collect(), description);
        table.warnings = experience.warnings.iter().cloned().chain(closing_warning(ages.end - 1)).collect();
        Ok(Self {
            table,
            penalties: solution.penalties,
            deviance: solution.deviance,
            effective_parameters: solution.effective_parameters,
            observations: experience.cells.len(),
        })
    }

    /// 1 − q(x, t)/q(x, t − 1) at the smoothed ages, for each year but the first.
    pub fn improvements(&self) -> Vec<ByAge<f64>> {
        let improvement = |pair: &[ByAge<f64>]| {
            ByAge::from_fn(pair[0].ages(), |age| {
                1.0 - Link::Log.probability(pair[1][age]) / Link::Log.probability(pair[0][age])
            })
        };
        self.table.central.windows(2).map(improvement).collect()
    }

    /// The age, period and cohort parts of [`Self::improvements`].
    pub fn parts(&self) -> Result<Vec<ByAge<Parts>>> {
        parts::parts(&self.improvements())
    }

    pub fn rows(&self) -> Vec<SmoothedRate> {
        let improvements = self.improvements();
        let mut rows = Vec::new();
        for (position, year) in self.table.years().enumerate() {
            let (mx, since_last) = (self.table.rates(year, 0.0), position.checked_sub(1));
            rows.extend(self.table.probabilities(year, 0.0).iter().map(|(age, qx)| {
                let improvement = since_last.and_then(|at| improvements[at].get(age));
                SmoothedRate { year, age, mx: mx[age], qx, improvement }
            }));
        }
        rows
    }
}
