//! Death rates by age and year from any model or method, closed at the oldest ages.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::closure::closed;
use super::surface::ending_in_death;
use super::{Cell, Experience, Link, Surface};
use crate::error::Diagnostic;
use crate::number::{ByAge, Year};

/// Fitted and forecast mortality at the modelled ages, on the scale of a link.
#[derive(Debug, Clone)]
pub struct Forecast {
    pub link: Link,
    pub first_year: Year,
    /// The last year with data.
    pub jump_off: Year,
    /// For each year, the predictor's mean.
    pub central: Vec<ByAge<f64>>,
    /// Its variance, or `None` for a method that gives one path.
    pub variance: Option<Vec<ByAge<f64>>>,
    /// What the chance in deaths adds to that for one observed rate, if the method allows for it.
    pub chance: Option<ByAge<f64>>,
    /// How it was made, in a phrase.
    pub description: String,
    pub warnings: Vec<Diagnostic>,
}

impl Forecast {
    /// Log death rates for each year from the first, with no variance.
    pub fn certain(first_year: Year, jump_off: Year, central: Vec<ByAge<f64>>, description: String) -> Self {
        Self {
            link: Link::Log,
            first_year,
            jump_off,
            central,
            variance: None,
            chance: None,
            description,
            warnings: Vec::new(),
        }
    }

    pub fn years(&self) -> RangeInclusive<Year> {
        self.first_year..=self.first_year + self.central.len() as Year - 1
    }

    /// The closed predictor in `year`, `score` standard deviations above its mean at every age.
    pub fn predictor(&self, year: Year, score: f64) -> ByAge<f64> {
        self.spread(year, score, None)
    }

    fn spread(&self, year: Year, score: f64, chance: Option<&ByAge<f64>>) -> ByAge<f64> {
        let position = ((year - self.first_year).max(0) as usize).min(self.central.len() - 1);
        let central = &self.central[position];
        let variance = |age| {
            self.variance.as_ref().map_or(0.0, |own| own[position][age]) + chance.map_or(0.0, |own| own[age])
        };
        closed(&ByAge::from_fn(central.ages(), |age| central[age] + score * variance(age).sqrt()), self.link)
    }

    /// The ends of each rate's interval, which reaches so many standard deviations to either side.
    pub fn bounds(&self, year: Year, reach: f64) -> [ByAge<f64>; 2] {
        [-reach, reach]
            .map(|score| self.spread(year, score, self.chance.as_ref()).map(|end| self.link.rate(end)))
    }

    /// The central predictor at a cell of `experience`, whose year and age it must have.
    pub fn at_cell(&self, experience: &Experience, cell: &Cell) -> f64 {
        self.central[(experience.year_of(cell) - self.first_year).max(0) as usize].rows()[cell.age]
    }

    /// The same on the scale of log m. The variance is kept, which is near enough while rates are small.
    pub fn in_log_rates(self) -> Self {
        let central =
            self.central.iter().map(|year| year.map(|predictor| self.link.rate(predictor).ln())).collect();
        Self { link: Link::Log, central, ..self }
    }

    pub fn rates(&self, year: Year, score: f64) -> ByAge<f64> {
        self.predictor(year, score).map(|predictor| self.link.rate(predictor))
    }

    pub fn probabilities(&self, year: Year, score: f64) -> ByAge<f64> {
        ending_in_death(self.predictor(year, score).map(|predictor| self.link.probability(predictor)))
    }

    /// The central probabilities of every year.
    pub fn tables(&self) -> BTreeMap<Year, ByAge<f64>> {
        self.years().map(|year| (year, self.probabilities(year, 0.0))).collect()
    }

    pub fn surface(self: Arc<Self>, score: f64) -> Surface {
        Surface::from_fn(self.years(), move |year| self.probabilities(year, score))
    }
}
