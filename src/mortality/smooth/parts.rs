//! Yearly improvements split by least squares into parts due to age, period and cohort.

use nalgebra::{DMatrix, DVector};

use crate::error::{Diagnostic, Result};
use crate::number::{Age, ByAge};

/// Four figures that add up to the improvement at one age in one year.
#[derive(Debug, Clone, Copy)]
pub struct Parts {
    pub age_part: f64,
    pub period_part: f64,
    pub cohort_part: f64,
    pub residual: f64,
}

/// The parts in each year. The age part has a mean of nought, so the period's carries the level.
pub fn parts(improvements: &[ByAge<f64>]) -> Result<Vec<ByAge<Parts>>> {
    let (ages, cohorts) = (improvements[0].ages(), cohort_parts(improvements)?);
    let years = 0..improvements.len();
    let rest = |year: usize, age: Age| improvements[year][age] - cohorts[year][age];
    let by_year: Vec<f64> = years
        .clone()
        .map(|year| ages.clone().map(|age| rest(year, age)).sum::<f64>() / ages.len() as f64)
        .collect();
    let by_age = ByAge::from_fn(ages.clone(), |age| {
        years.clone().map(|year| rest(year, age) - by_year[year]).sum::<f64>() / years.len() as f64
    });
    let cell = |year: usize, age: Age| Parts {
        age_part: by_age[age],
        period_part: by_year[year],
        cohort_part: cohorts[year][age],
        residual: rest(year, age) - by_age[age] - by_year[year],
    };
    Ok(years.map(|year| ByAge::from_fn(ages.clone(), |age| cell(year, age))).collect())
}

/// The least-squares cohort part of `improvements`, in each year.
///
/// A level or a trend in it could as well belong to age and period, so over the cells it has neither.
pub fn cohort_parts(improvements: &[ByAge<f64>]) -> Result<Vec<ByAge<f64>>> {
    let (ages, years) = (improvements[0].ages(), improvements.len());
    let (count, cohorts) = ((ages.len() * years) as f64, ages.len() + years - 1);
    let cohort = |age: Age, year: usize| year + ages.end - 1 - age;
    let year_means: Vec<f64> = improvements.iter().map(|year| year.total() / ages.len() as f64).collect();
    let mean = year_means.iter().sum::<f64>() / years as f64;
    let (mut cells, mut unexplained) = (DVector::<f64>::zeros(cohorts), DVector::<f64>::zeros(cohorts));
    // On a full grid, the age and period parts are removed by taking out each age's and year's mean.
    let mut normal = DMatrix::<f64>::zeros(cohorts, cohorts);
    let mut take_out_mean = |first: usize, length: usize| {
        normal.view_mut((first, first), (length, length)).add_scalar_mut(-1.0 / length as f64);
    };
    (0..years).for_each(|year| take_out_mean(year, ages.len()));
    for age in ages.clone() {
        take_out_mean(cohort(age, 0), years);
        let age_mean = improvements.iter().map(|year| year[age]).sum::<f64>() / years as f64;
        for (year, values) in improvements.iter().enumerate() {
            cells[cohort(age, year)] += 1.0;
            unexplained[cohort(age, year)] += values[age] - age_mean - year_means[year] + mean;
        }
    }
    let level = &cells * cells.transpose() / count;
    let trend = cells.map_with_location(|at, _, cells| cells * (at as f64 / (cohorts - 1) as f64 - 0.5));
    let constraints = &level + &trend * trend.transpose() / count;
    let solver =
        (normal + DMatrix::from_diagonal(&cells) + level + constraints).cholesky().ok_or_else(|| {
            Diagnostic::new("the cohorts cannot be told from the ages and years")
                .help("use more ages or years")
        })?;
    let parts = solver.solve(&unexplained);
    Ok((0..years).map(|year| ByAge::from_fn(ages.clone(), |age| parts[cohort(age, year)])).collect())
}
