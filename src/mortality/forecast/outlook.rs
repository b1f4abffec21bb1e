//! A fit carried into the future by time-series models of its indices.

use nalgebra::DMatrix;
use statrs::statistics::{Data, Median};

use super::Forecast;
use super::arima::Order;
use super::indices::{Path, Process, shock_covariance};
use crate::error::{Diagnostic, Result};
use crate::mortality::closure::{closed, closing_warning};
use crate::mortality::{Experience, Fit, Model};
use crate::number::{ByAge, Year, words};

/// A last year this many robust standard deviations off the trend is called a shock.
const SHOCK: f64 = 3.0;

/// The rates from which a forecast starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum JumpOff {
    Fitted,
    Observed,
}

/// How to forecast.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Assumptions {
    pub period: Process,
    pub cohort: Process,
    /// `None` for the model's own habit.
    pub jump_off: Option<JumpOff>,
    /// Learn the period indices' trend and volatility from only this many last years.
    pub lookback: Option<usize>,
    /// For `long-term-rate`, the yearly improvement to which every age converges.
    pub long_term_rate: f64,
    /// The model that trees correct.
    pub base: &'static Model,
    pub seed: u64,
}

impl Default for Assumptions {
    fn default() -> Self {
        Self {
            period: Process::RandomWalk,
            cohort: Process::Arima(Order { p: 1, d: 1, q: 0 }),
            jump_off: None,
            lookback: None,
            long_term_rate: 0.02,
            base: Model::lee_carter(),
            seed: 1,
        }
    }
}

/// A fit with its indices continued to the year `end`.
#[derive(Debug, Clone)]
pub struct Outlook {
    pub fit: Fit,
    pub end: Year,
    pub period: Vec<Path>,
    pub cohort: Option<Path>,
    /// With an observed jump-off, what the last year's rates had that the fit lacks.
    offsets: Option<Vec<f64>>,
}

impl Outlook {
    pub fn new(fit: Fit, assumptions: &Assumptions, end: Year) -> Result<Self> {
        let end = end.max(fit.years.end - 1);
        let years = (end - fit.years.start + 1) as usize;
        let period = fit
            .terms
            .period
            .iter()
            .map(|product| Path::new(&product.index, assumptions.period, assumptions.lookback, years));
        let cohort =
            fit.terms.cohort.as_ref().map(|product| {
                Path::new(&product.index, assumptions.cohort, None, years + fit.ages.len() - 1)
            });
        let mut outlook = Self {
            period: period.collect::<Result<_>>()?,
            cohort: cohort.transpose()?,
            offsets: None,
            end,
            fit,
        };
        let usual =
            if outlook.fit.model.starts_from_observed() { JumpOff::Observed } else { JumpOff::Fitted };
        if assumptions.jump_off.unwrap_or(usual) == JumpOff::Observed {
            let observed = outlook.fit.last_observed.as_ref().ok_or_else(|| {
                Diagnostic::new("a saved fit holds no observed rates to jump off from")
                    .help("forecast from the deaths and exposures, or use the fitted jump-off")
            })?;
            let fitted = outlook.central(outlook.jump_off());
            outlook.offsets = Some(
                observed
                    .iter()
                    .zip(fitted.values())
                    .map(|(seen, fitted)| if seen.is_nan() { 0.0 } else { seen - fitted })
                    .collect(),
            );
        }
        Ok(outlook)
    }

    /// Lee-Carter with its shocks scaled to the variance that `forecast` has after 20 years, over all ages, so
    /// that random paths can be drawn around that forecast.
    pub fn standing_in_for(forecast: &Forecast, experience: &Experience) -> Result<Self> {
        let fit = Fit::new(Model::lee_carter(), experience)?.converged()?;
        let mut outlook = Self::new(fit, &Assumptions::default(), *forecast.years().end())?;
        let later = (experience.years.len() + 19).min(forecast.central.len() - 1);
        let variance = |forecast: &Forecast| forecast.variance.as_ref().map_or(0.0, |own| own[later].total());
        let scale = (variance(forecast) / variance(&outlook.forecast()).max(f64::MIN_POSITIVE)).sqrt();
        outlook.period[0].shocks.iter_mut().for_each(|(_, shock)| *shock *= scale);
        Ok(outlook)
    }

    pub fn jump_off(&self) -> Year {
        self.fit.years.end - 1
    }

    /// The expected predictor at the fitted ages.
    pub fn central(&self, year: Year) -> ByAge<f64> {
        let (fit, terms) = (&self.fit, &self.fit.terms);
        let mut predictor = terms.level.clone();
        for (product, path) in terms.period.iter().zip(&self.period) {
            let index = path.at(year - fit.years.start);
            predictor.iter_mut().zip(&product.by_age).for_each(|(sum, effect)| *sum += effect * index);
        }
        for (product, path) in terms.cohort.iter().zip(&self.cohort) {
            for ((sum, effect), age) in predictor.iter_mut().zip(&product.by_age).zip(fit.ages.clone()) {
                *sum += effect * path.at(year - age as Year - fit.first_cohort());
            }
        }
        if let Some(offsets) = self.offsets.as_ref().filter(|_| year >= self.jump_off()) {
            predictor.iter_mut().zip(offsets).for_each(|(sum, offset)| *sum += offset);
        }
        ByAge::new(fit.ages.start, predictor)
    }

    /// Each period index's effect at every age of the closed table.
    pub fn closed_effects(&self) -> Vec<ByAge<f64>> {
        let close = |values: Vec<f64>| closed(&ByAge::new(self.fit.ages.start, values), self.fit.model.link);
        let at_rest = close(vec![0.0; self.fit.ages.len()]);
        let effect = |moved: ByAge<f64>| ByAge::from_fn(moved.ages(), |age| moved[age] - at_rest[age]);
        self.fit.terms.period.iter().map(|product| effect(close(product.by_age.clone()))).collect()
    }

    /// The covariance of the period indices' yearly shocks.
    pub fn covariance(&self) -> DMatrix<f64> {
        shock_covariance(&self.period.iter().map(|path| (0, path)).collect::<Vec<_>>())
    }

    /// The variance at each fitted age that comes from period indices with this covariance.
    pub fn variance_by_age(&self, covariance: &DMatrix<f64>) -> ByAge<f64> {
        let (products, mut variance) = (&self.fit.terms.period, ByAge::zeros(self.fit.ages.clone()));
        for (first, shared) in products.iter().zip(covariance.column_iter()) {
            for (second, shared) in products.iter().zip(shared.iter()) {
                for ((sum, a), b) in variance.rows_mut().iter_mut().zip(&first.by_age).zip(&second.by_age) {
                    *sum += a * b * shared;
                }
            }
        }
        variance.map(|variance: f64| variance.max(0.0))
    }

    /// Every year's mean, and its variance from future shocks to the indices.
    pub fn forecast(&self) -> Forecast {
        let (fit, shocks) = (&self.fit, self.covariance());
        let cohort_variances: Vec<f64> = self.cohort.iter().flat_map(accumulated_variances).collect();
        let mut covariance = &shocks * 0.0;
        let variance = (fit.years.start..=self.end).enumerate().map(|(position, year)| {
            if let Some(step) = position.checked_sub(self.period[0].last_known + 1) {
                covariance += shocks.map_with_location(|i, j, shock| {
                    shock * self.period[i].responses[step] * self.period[j].responses[step]
                });
            }
            let mut variance = self.variance_by_age(&covariance);
            if let Some(product) = fit.terms.cohort.as_ref().filter(|_| year > self.jump_off()) {
                for (age, effect) in fit.ages.clone().zip(&product.by_age) {
                    let cohort = (year - age as Year - fit.first_cohort()) as usize;
                    variance[age] += effect.powi(2) * cohort_variances[cohort];
                }
            }
            variance
        });
        Forecast {
            link: fit.model.link,
            first_year: fit.years.start,
            jump_off: self.jump_off(),
            variance: Some(variance.collect()),
            chance: None,
            central: (fit.years.start..=self.end).map(|year| self.central(year)).collect(),
            description: self.description(),
            warnings: self.warnings(),
        }
    }

    fn description(&self) -> String {
        let name = |path: &Path| {
            path.order.map_or("a random walk with drift".to_owned(), |Order { p, d, q }| {
                format!("ARIMA({p},{d},{q})")
            })
        };
        let mut periods: Vec<String> = self.period.iter().map(name).collect();
        periods.dedup();
        let fit = &self.fit;
        format!(
            "{} fitted to ages {}–{} in {}, continued by {}{} from the {} rates",
            fit.model.title,
            fit.ages.start,
            fit.ages.end - 1,
            words::span(fit.years.start, self.jump_off()),
            words::list(periods),
            self.cohort.as_ref().map(|path| format!(" (cohorts by {})", name(path))).unwrap_or_default(),
            if self.offsets.is_some() { "observed" } else { "fitted" }
        )
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.fit
            .warnings
            .iter()
            .cloned()
            .chain(closing_warning(self.fit.ages.end - 1))
            .chain(self.shock_warning())
            .chain(self.offsetting_warning())
            .collect()
    }

    /// A cohort index that spans this much on the log scale is cancelling a trend in the period's.
    fn offsetting_warning(&self) -> Option<Diagnostic> {
        const OFFSETTING: f64 = 2.0;
        let (product, path) = (self.fit.terms.cohort.as_ref()?, self.cohort.as_ref()?);
        let effect = product.by_age.iter().sum::<f64>() / product.by_age.len() as f64;
        ((effect * (path.values[path.last_known] - path.values[0])).abs() > OFFSETTING).then(|| {
            Diagnostic::new("this fit has large period and cohort trends that cancel in the past, and may not in the forecast")
                .help("check it with `mortality backtest`, or use `apc` or `plat`")
        })
    }

    /// Compares the last year's overall level with the trend from each of the three years before.
    fn shock_warning(&self) -> Option<Diagnostic> {
        let levels: Vec<f64> = self
            .fit
            .years
            .clone()
            .map(|year| self.central(year).total() / self.fit.ages.len() as f64)
            .collect();
        let median = |values: &mut dyn Iterator<Item = f64>| Data::new(values.collect::<Vec<_>>()).median();
        let changes = || levels.windows(2).map(|pair| pair[1] - pair[0]);
        let drift = median(&mut changes());
        let spread = (1.4826 * median(&mut changes().map(|change| (change - drift).abs()))).max(0.005);
        let last = levels.len().checked_sub(1).filter(|last| *last >= 8)?;
        let gaps =
            (1..=3).map(|back| (back as f64, levels[last] - levels[last - back] - drift * back as f64));
        let (_, gap) = gaps.into_iter().find(|(back, gap)| *gap > SHOCK * spread * back.sqrt())?;
        let message = format!(
            "{} looks like a shock: mortality is {} above its trend, and the whole forecast starts from there",
            self.jump_off(),
            words::percent(gap.exp_m1())
        );
        Some(
            Diagnostic::new(message)
                .help("leave the unusual years out with --skip-years, or `skip_years` in a scenario"),
        )
    }
}

/// The variance of each of a path's values, which is nought for those that were estimated.
fn accumulated_variances(path: &Path) -> Vec<f64> {
    let shock = path.variance();
    let future = path.responses.iter().scan(0.0, |total, response| {
        *total += shock * response * response;
        Some(*total)
    });
    std::iter::repeat_n(0.0, path.last_known + 1).chain(future).collect()
}
