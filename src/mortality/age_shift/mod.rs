//! Rueff's age shifts: one cohort's table stands in for every other, read a few years older or
//! younger. The weights and defaults are those of ANIA's A62 tables.

mod cohorts;
mod request;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use serde::Serialize;

pub use request::{ShiftRequest, ShiftSource};

use super::{Factors, LifeTable, ShiftedTable};
use crate::error::Diagnostic;
use crate::number::{Age, ByAge, Year};
use cohorts::Cohorts;

/// The ages at which annuities are matched and compared.
const AGES: RangeInclusive<Age> = 50..=90;

/// The ages at which most pensions start count most.
fn weight(age: Age) -> f64 {
    match age {
        66..=75 => 5.0,
        56..=85 => 3.0,
        _ => 1.0,
    }
}

/// What to approximate, and for use in which years.
#[derive(Debug, Clone)]
pub struct ShiftBasis {
    pub reference_birth_year: Year,
    pub discount_rate: f64,
    pub years: RangeInclusive<Year>,
    /// Nobody may be past the matched ages by the first of `years`.
    pub born: RangeInclusive<Year>,
}

/// One birth year's shift, before and after rounding.
#[derive(Debug, Serialize)]
pub struct Shift {
    pub birth_year: Year,
    pub age_shift: i32,
    pub exact_shift: f64,
}

/// One age of a birth year's own table, beside its approximation.
#[derive(Debug, Serialize)]
pub struct ShiftedAge {
    pub birth_year: Year,
    pub age: Age,
    pub qx: f64,
    pub shifted_qx: f64,
    pub annuity_due: f64,
    pub shifted_annuity_due: f64,
    /// The shifted annuity over the true one, less 1, at the ages and in the years compared.
    pub annuity_error: Option<f64>,
}

/// The relative errors of a set of annuities.
#[derive(Debug, Serialize)]
pub struct ShiftErrors {
    pub first_age: Age,
    pub last_age: Age,
    pub mean_error: f64,
    /// The standard deviation about the mean.
    pub error_spread: f64,
    pub worst_error: f64,
    pub worst_age: Age,
    pub worst_birth_year: Year,
}

/// Tables by birth year, and the one table that approximates them.
#[derive(Debug)]
pub struct AgeShifts {
    pub basis: ShiftBasis,
    pub table: ShiftedTable,
    pub shifts: Vec<Shift>,
    pub rows: Vec<ShiftedAge>,
    pub warnings: Vec<Diagnostic>,
}

impl AgeShifts {
    /// The error that ANIA reports its A62 tables never to pass.
    pub const TOLERANCE: f64 = 0.05;

    /// As in A62, the shifts are found before `selection`, so that all kinds of annuity share them.
    fn new(
        cohorts: &Cohorts,
        basis: ShiftBasis,
        selection: Option<&Factors>,
        warnings: Vec<Diagnostic>,
    ) -> Self {
        let selected = |q: ByAge<f64>| selection.map(|factors| factors.applied(&q)).unwrap_or(q);
        let annuities = |q: &ByAge<f64>| {
            let table = LifeTable::new(q);
            ByAge::from_fn(q.ages(), |age| table.annuity_due(age, basis.discount_rate))
        };
        let (ages, reference) = (cohorts.matched_ages(), cohorts.born_in(basis.reference_birth_year));
        let from_birth =
            ByAge::from_fn(0..reference.ages().end, |age| reference[age.max(reference.first_age())]);
        let reference_annuities = annuities(&from_birth);
        let mut table = ShiftedTable { reference: selected(reference), shifts: BTreeMap::new() };
        let (mut shifts, mut rows) = (Vec::new(), Vec::new());
        for birth_year in basis.born.clone() {
            let q = cohorts.born_in(birth_year);
            let unselected = annuities(&q);
            let q = selected(q);
            let own = annuities(&q);
            let year = |age: Age| birth_year + age as Year;
            // No annuity will be valued at an age that was passed before the table came into use.
            let ahead = || ages.clone().filter(|age| year(*age) >= *basis.years.start());
            let gap = |age: Age| matching_age(&reference_annuities, unselected[age], age) - age as f64;
            let exact_shift =
                ahead().map(|age| weight(age) * gap(age)).sum::<f64>() / ahead().map(weight).sum::<f64>();
            let age_shift = exact_shift.round() as i32;
            table.shifts.insert(birth_year, age_shift);
            shifts.push(Shift { birth_year, age_shift, exact_shift });
            let shifted_q = table.born_in(birth_year);
            let shifted = annuities(&shifted_q);
            rows.extend(q.iter().filter(|(age, _)| year(*age) >= cohorts.first_year()).map(|(age, qx)| {
                let is_compared = ages.contains(&age) && basis.years.contains(&year(age));
                ShiftedAge {
                    birth_year,
                    age,
                    qx,
                    shifted_qx: shifted_q[age],
                    annuity_due: own[age],
                    shifted_annuity_due: shifted[age],
                    annuity_error: is_compared.then(|| shifted[age] / own[age] - 1.0),
                }
            }));
        }
        Self { basis, table, shifts, rows, warnings }
    }

    /// The errors at `ages`, or `None` if no annuity was compared there.
    pub fn errors(&self, ages: RangeInclusive<Age>) -> Option<ShiftErrors> {
        let rows = self.rows.iter().filter(|row| ages.contains(&row.age));
        let compared: Vec<_> = rows.filter_map(|row| Some((row, row.annuity_error?))).collect();
        let (worst, worst_error) = *compared.iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        let count = compared.len() as f64;
        let mean_error = compared.iter().map(|(_, error)| error).sum::<f64>() / count;
        let variance = compared.iter().map(|(_, error)| (error - mean_error).powi(2)).sum::<f64>() / count;
        Some(ShiftErrors {
            first_age: compared.iter().map(|(row, _)| row.age).min()?,
            last_age: compared.iter().map(|(row, _)| row.age).max()?,
            mean_error,
            error_spread: variance.sqrt(),
            worst_error,
            worst_age: worst.age,
            worst_birth_year: worst.birth_year,
        })
    }

    /// The age up to which every error is within the tolerance, if those of the first age are.
    pub fn last_accurate_age(&self) -> Option<Age> {
        let by_age = AGES.filter_map(|age| self.errors(age..=age));
        by_age
            .take_while(|errors| errors.worst_error.abs() <= Self::TOLERANCE)
            .last()
            .map(|errors| errors.last_age)
    }

    /// The errors in each band of ages that has one weight.
    pub fn errors_by_band(&self) -> Vec<ShiftErrors> {
        let ages: Vec<Age> = AGES.collect();
        let bands = ages.chunk_by(|a, b| weight(*a) == weight(*b));
        bands.filter_map(|band| self.errors(*band.first()?..=*band.last()?)).collect()
    }
}

/// The age, interpolated and nearest to `near`, at which `annuities` are worth `value`.
fn matching_age(annuities: &ByAge<f64>, value: f64, near: Age) -> f64 {
    let crossings = annuities.iter().zip(annuities.values().skip(1)).filter_map(|((age, here), next)| {
        let along = if here == next { 0.0 } else { (here - value) / (here - next) };
        (here.min(next)..=here.max(next)).contains(&value).then_some(age as f64 + along)
    });
    let distance = |age: &f64| (age - near as f64).abs();
    // Annuities end at 1, so only a value above them all has no match.
    crossings.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0.0)
}
