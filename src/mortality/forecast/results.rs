//! A forecast as rows: rates by year and age, and life expectancy by year, with their intervals.

use serde::Serialize;

use super::pace::USUAL_AGE;
use super::{Forecast, reach};
use crate::error::{Diagnostic, Result};
use crate::mortality::LifeTable;
use crate::number::{Age, Year};

/// The forecast death rate and probability at one age in one year.
#[derive(Debug, Clone, Serialize)]
pub struct Rate {
    pub year: Year,
    pub age: Age,
    pub mx: f64,
    pub qx: f64,
    pub mx_low: Option<f64>,
    pub mx_high: Option<f64>,
}

/// One year's period life expectancy at one age.
#[derive(Debug, Clone, Serialize)]
pub struct Expectancy {
    pub year: Year,
    pub age: Age,
    pub ex: f64,
    /// With every age's rate at the top, and at the bottom, of its interval.
    pub ex_low: Option<f64>,
    pub ex_high: Option<f64>,
    pub e_dagger: f64,
}

/// A forecast's rows. Rates start after the jump-off year, and life expectancies with it.
#[derive(Debug, Clone)]
pub struct Results {
    /// `None`, as every bound is, for a method that gives one path.
    pub confidence: Option<f64>,
    pub rates: Vec<Rate>,
    pub expectancies: Vec<Expectancy>,
}

impl Forecast {
    /// The rows, with intervals of this `confidence` and life expectancy at `age`.
    pub fn results(&self, confidence: f64, age: Option<Age>) -> Result<Results> {
        let ages = self.rates(self.jump_off, 0.0).ages();
        let age = age.unwrap_or(USUAL_AGE.max(ages.start));
        if !ages.contains(&age) {
            let problem = Diagnostic::new(format!("age {age} is not in the forecast"));
            return Err(problem.help(format!("choose one from {} to {}", ages.start, ages.end - 1)).into());
        }
        let confidence = self.variance.is_some().then_some(confidence);
        let reach = confidence.map(reach);
        let mut results = Results { confidence, rates: Vec::new(), expectancies: Vec::new() };
        for year in self.jump_off..=*self.years().end() {
            let table = |score| LifeTable::new(&self.probabilities(year, score));
            let central = table(0.0);
            // Closing the table can make the two ends cross, here and in the rates at the top ages.
            let lived = reach.map(|reach| [reach, -reach].map(|score| table(score).expectancy(age)));
            results.expectancies.push(Expectancy {
                year,
                age,
                ex: central.expectancy(age),
                ex_low: lived.map(|[one, other]| one.min(other)),
                ex_high: lived.map(|[one, other]| one.max(other)),
                e_dagger: central.e_dagger(age),
            });
            if year > self.jump_off {
                let mx = self.rates(year, 0.0);
                let ends = reach.map(|reach| self.bounds(year, reach));
                results.rates.extend(central.q().iter().map(|(age, qx)| Rate {
                    year,
                    age,
                    mx: mx[age],
                    qx,
                    mx_low: ends.as_ref().map(|[one, other]| one[age].min(other[age])),
                    mx_high: ends.as_ref().map(|[one, other]| one[age].max(other[age])),
                }));
            }
        }
        Ok(results)
    }
}
