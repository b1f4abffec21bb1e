//! A fitted model corrected by trees, after Levantesi and Pizzorusso (2019).
//!
//! The trees learn ψ, the ratio of observed to fitted deaths, from the age, year, cohort and population. The first
//! singular vectors of log ψ then carry it on as in Lee-Carter, from its last values.

use nalgebra::DMatrix;

use super::{Assumptions, Forecast, Method, Path, Process};
use crate::error::{Diagnostic, Result};
use crate::mortality::Experience;
use crate::mortality::learning::{Features, Sample, Trees};
use crate::mortality::svd::svd;
use crate::number::Year;

/// A cell that expects fewer deaths than this has a noisy ratio, and less weight.
const FULL_WEIGHT: f64 = 100.0;
const LEAST_RATIO: f64 = 0.1;

pub fn corrected(
    trees: Trees,
    experience: &Experience,
    assumptions: &Assumptions,
    end: Year,
) -> Result<Forecast> {
    let (ages, years) = (experience.ages.len(), experience.years.len());
    let features = |population: usize, age: usize, year: usize| -> Features {
        [age, year, year + ages - 1 - age, population].map(|value| value as u16)
    };
    let base = |own: &Experience| -> Result<Forecast> {
        let forecast = Method::Fitted(assumptions.base).forecast(own, assumptions, end)?;
        if forecast.first_year != own.years.start {
            let (name, first) = (assumptions.base.name, forecast.first_year);
            let problem =
                Diagnostic::new(format!("`{name}` fits only the years from {first}, and the trees need all"));
            return Err(problem.help("try another base model").into());
        }
        Ok(forecast.in_log_rates())
    };
    let mut forecast = base(experience)?;
    let mut samples = Vec::new();
    for (population, own) in experience.with_peers().enumerate() {
        let fitted = if population == 0 { &forecast } else { &base(own)? };
        samples.extend(own.cells.iter().filter_map(|cell| {
            let expected = cell.exposure * fitted.at_cell(own, cell).exp();
            let (target, weight) = (cell.deaths / expected, expected.min(FULL_WEIGHT));
            target.is_finite().then(|| Sample {
                features: features(population, cell.age, cell.year),
                target,
                weight,
            })
        }));
    }
    let unusable =
        || Diagnostic::new("the fit leaves no ratios of deaths to learn from").help("try another base model");
    if samples.is_empty() {
        return Err(unusable().into());
    }
    let points = Vec::from_iter((0..years).flat_map(|year| (0..ages).map(move |age| features(0, age, year))));
    let ratios = trees.predict(&samples, &points, assumptions.seed);
    let logs =
        DMatrix::from_iterator(ages, years, ratios.into_iter().map(|ratio| ratio.max(LEAST_RATIO).ln()));
    let means = logs.column_mean();
    let centred = logs.map_with_location(|age, _, log| log - means[age]);
    let by_age =
        svd(centred.clone(), false).and_then(|parts| parts.u).ok_or_else(unusable)?.column(0).into_owned();
    let index = centred.tr_mul(&by_age);
    let path =
        Path::new(index.as_slice(), Process::RandomWalk, assumptions.lookback, forecast.central.len())?;
    for (year, central) in forecast.central.iter_mut().enumerate() {
        let last = year.min(years - 1);
        for (age, rate) in central.rows_mut().iter_mut().enumerate() {
            *rate += logs[(age, last)] + by_age[age] * (path.values[year] - path.values[last]);
        }
    }
    for (ahead, variance) in forecast.variance.iter_mut().flatten().skip(years - 1).enumerate() {
        let each = variance.rows_mut().iter_mut().zip(&by_age);
        each.for_each(|(variance, effect)| *variance += effect * effect * path.variance() * ahead as f64);
    }
    let learner = match trees {
        Trees::Single => "a regression tree",
        Trees::Forest => "a random forest",
        Trees::Boosting => "gradient boosting",
    };
    forecast.description += &format!(", and corrected by {learner}{}", experience.company());
    Ok(forecast)
}
