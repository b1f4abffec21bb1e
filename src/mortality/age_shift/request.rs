//! Age shifts as the user asks for them: from which files, and for which years and birth years.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::{AgeShifts, Cohorts, ShiftBasis};
use crate::data::{Choice, Files, Location, Sex, YEARS};
use crate::error::{Diagnostic, Place, Result};
use crate::mortality::{Factors, Probabilities, Tables, is_saved_fit};
use crate::number::words::span;
use crate::number::{ByAge, MAX_AGE, Year};

/// The years over which ANIA judged its A62 tables.
const USUAL_YEARS: RangeInclusive<Year> = 2005..=2040;
/// By default, shifts reach those who are this old in the last year of use.
const YOUNGEST: Year = 20;

/// The tables or saved fits to approximate.
#[derive(Debug)]
pub struct ShiftSource {
    pub file: Location,
    pub choice: Choice,
    /// For a mix of the sexes, the share of males.
    pub male_share: Option<f64>,
    /// The females of the mix, if `file` holds only the males.
    pub female: Option<Location>,
    /// Of the saved fits' forecasts, from 1 to 99.
    pub percentile: Option<f64>,
}

/// A [`ShiftBasis`] whose years may be left to their defaults.
#[derive(Debug)]
pub struct ShiftRequest {
    pub reference_birth_year: Year,
    pub discount_rate: f64,
    pub years: Option<RangeInclusive<Year>>,
    pub born: Option<RangeInclusive<Year>>,
    pub selection: Option<Factors>,
}

impl ShiftRequest {
    pub fn shifts(&self, source: &ShiftSource, files: &Files) -> Result<AgeShifts> {
        let mut warnings = Vec::new();
        let cohorts = source.cohorts(files, &mut warnings)?;
        let basis = self.basis(&cohorts)?;
        let reference = self.reference_birth_year;
        let first_needed = (reference + *cohorts.matched_ages().start() as Year).min(*basis.years.start());
        let last_needed = reference.max(*basis.born.end()) + cohorts.last_age() as Year;
        warnings.extend(cohorts.warnings(first_needed..=last_needed));
        Ok(AgeShifts::new(&cohorts, basis, self.selection.as_ref(), warnings))
    }

    fn basis(&self, cohorts: &Cohorts) -> Result<ShiftBasis, Diagnostic> {
        let shown = |years: &RangeInclusive<Year>| span(*years.start(), *years.end());
        let first = cohorts.first_year();
        let delay = (first - USUAL_YEARS.start()).max(0);
        let years = self.years.clone().unwrap_or(USUAL_YEARS.start() + delay..=USUAL_YEARS.end() + delay);
        let latest = (first + 2 * MAX_AGE as Year).min(*YEARS.end());
        if *years.start() < first || *years.end() > latest {
            let message = format!("the years of use are {}, and the tables start in {first}", shown(&years));
            return Err(Diagnostic::new(message).help(format!("give --years from {first} to {latest}")));
        }
        let oldest = years.start() - *cohorts.matched_ages().end() as Year;
        let born = self.born.clone().unwrap_or(oldest..=years.end() - YOUNGEST);
        if *born.start() < oldest || born.end() > years.end() {
            let message = format!("--born is {}, but the years of use are {}", shown(&born), shown(&years));
            let help = format!("choose birth years from {oldest} to {}, or change --years", years.end());
            return Err(Diagnostic::new(message).help(help));
        }
        Ok(ShiftBasis {
            reference_birth_year: self.reference_birth_year,
            discount_rate: self.discount_rate,
            years,
            born,
        })
    }
}

impl ShiftSource {
    fn cohorts(&self, files: &Files, warnings: &mut Vec<Diagnostic>) -> Result<Cohorts> {
        let mut read = |file: &Location, sex| {
            by_year(file, &Choice { sex, ..self.choice.clone() }, self.percentile, files, warnings)
        };
        let Some(share) = self.male_share else {
            return Ok(Cohorts::new(vec![(1.0, read(&self.file, self.choice.sex)?)])?);
        };
        let one_population = || {
            let problem = Diagnostic::new("this file holds one population, and --male-share mixes two");
            Err(problem.at(Place::file(&self.file.name())).help("add --female FILE").into())
        };
        if self.female.is_none() && is_saved_fit(&self.file) {
            return one_population();
        }
        let males = read(&self.file, Some(Sex::Male))?;
        let females = read(self.female.as_ref().unwrap_or(&self.file), Some(Sex::Female))?;
        if self.female.is_none() && males == females {
            return one_population();
        }
        Ok(Cohorts::new(vec![(share, males), (1.0 - share, females)])?)
    }
}

fn by_year(
    file: &Location,
    choice: &Choice,
    percentile: Option<f64>,
    files: &Files,
    warnings: &mut Vec<Diagnostic>,
) -> Result<BTreeMap<Year, ByAge<f64>>> {
    let tables = Tables::at_percentile(file, choice, Some(Year::MAX), percentile, files)?;
    warnings.extend(tables.warnings);
    match tables.probabilities {
        Probabilities::ByYear(tables) => Ok(tables),
        Probabilities::Undated(_) => {
            Err(Diagnostic::new("this table has no years, so all birth years are alike")
                .at(Place::file(&file.name()))
                .help("give a saved fit, or a table with a column `year`")
                .into())
        }
    }
}
