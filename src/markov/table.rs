//! A life table as a law of dying.

use serde::Deserialize;

use super::law::Law;
use crate::data::{Choice, Files, Location, Sex, YEARS};
use crate::error::{Diagnostic, Place, Result};
use crate::mortality::{Lives, Lookup, Query, View, death_rate};
use crate::number::{Age, Year};

/// The intensity that stands for a certain death: it leaves fewer alive than rounding does.
const CERTAIN: f64 = 40.0;

/// A file, and which of its tables to take.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WrittenTable {
    pub file: String,
    sex: Option<String>,
    year: Option<Year>,
    born: Option<Year>,
    #[serde(default, rename = "where")]
    filters: Vec<String>,
    #[serde(default)]
    ungroup: bool,
}

impl WrittenTable {
    /// The probabilities from `age` on, or the constant intensity in each year of age that gives them.
    pub fn law(
        &self,
        location: &Location,
        place: Place,
        (age, is_continuous): (Age, bool),
        files: &Files,
    ) -> Result<(Law, Vec<Diagnostic>)> {
        let refusal =
            |message: &str, help: &str| Err(Diagnostic::new(message).at(place.clone()).help(help).into());
        let view = match (self.year, self.born) {
            (Some(_), Some(_)) => return refusal("this table has both `year` and `born`", "keep one"),
            (Some(year), _) | (_, Some(year)) if !YEARS.contains(&year) => {
                return refusal(&format!("{year} is not a calendar year"), "write it in full, as 1960");
            }
            (year, born) => born.map_or(View::Period(year), View::Cohort),
        };
        let filters = self.filters.iter().map(|text| Choice::filter(text));
        let choice = Choice {
            sex: self.sex.as_deref().map(Sex::named).transpose()?,
            filters: filters.collect::<Result<_, _>>()?,
            ungroup: self.ungroup,
        };
        let query = Query { choice, view, age: Some(age), by: None, percentile: None, selection: None };
        let lookup = Lookup::new(location, query, files)?;
        let Some(Lives::Table(table)) = lookup.groups.first().map(|group| &group.lives) else {
            return refusal("this file holds only life expectancies", "give death probabilities or rates");
        };
        let law = |q: f64| Law::Constant(if is_continuous { death_rate(q).min(CERTAIN) } else { q });
        Ok((Law::ByAge(table.q().iter().map(|(age, q)| (age, law(q))).collect()), lookup.warnings))
    }
}
