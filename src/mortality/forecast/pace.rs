//! What can be said of any forecast from the years that it was fitted to.

use super::Forecast;
use crate::error::Diagnostic;
use crate::mortality::{Experience, LifeTable};
use crate::number::words::{fixed, signed};
use crate::number::{Age, Year};

pub const USUAL_AGE: Age = 65;
/// Each pace is measured over up to so many years, and over no fewer than the second.
const YEARS: (Year, Year) = (30, 10);
/// The forecast pace may differ from the past one by this share of it, and by so many years a decade besides.
const LEEWAY: (f64, f64) = (0.5, 0.4);

impl Forecast {
    /// Adds a warning if life expectancy moves at a pace far from that of the fitted years.
    pub fn checked_against_the_past(mut self) -> Self {
        let age = USUAL_AGE.max(self.central[0].first_age());
        let back = (self.jump_off - self.first_year).min(YEARS.0);
        let ahead = (self.years().end() - self.jump_off).min(YEARS.0);
        let [then, now, later] = [-back, 0, ahead]
            .map(|years| LifeTable::new(&self.probabilities(self.jump_off + years, 0.0)).expectancy(age));
        let (past, future) = (10.0 * (now - then) / f64::from(back), 10.0 * (later - now) / f64::from(ahead));
        if back.min(ahead) >= YEARS.1 && (future - past).abs() > LEEWAY.0 * past.abs() + LEEWAY.1 {
            let warning = Diagnostic::new(format!(
                "the forecast is far from the past pace: life expectancy at {age} moves by {} years a decade to {}, against {} in the {} years before",
                signed(future, 1),
                self.jump_off + ahead,
                signed(past, 1),
                fixed(back.into(), 0)
            ));
            self.warnings.push(warning.help("check the model with `mortality backtest`, or use `ensemble`"));
        }
        self
    }

    /// The mean absolute error of the fitted rates over the observed ones, in the cells with deaths.
    pub fn fit_error(&self, experience: &Experience) -> Option<f64> {
        let cells = experience
            .cells
            .iter()
            .filter(|cell| cell.deaths > 0.0 && experience.year_of(cell) >= self.first_year);
        let errors = cells.map(|cell| {
            (self.link.rate(self.at_cell(experience, cell)) * cell.exposure / cell.deaths - 1.0).abs()
        });
        Some(errors.clone().sum::<f64>() / errors.count() as f64).filter(|mean| mean.is_finite())
    }
}
