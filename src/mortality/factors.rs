//! Factors by age on a table's death probabilities, as `mortality selection` writes them.

use std::ops::RangeInclusive;

use crate::data::{Source, Table, Word};
use crate::error::{Problems, Result};
use crate::number::{Age, ByAge};

const FACTOR: &[&str] = &["factor", "selection", "selection_factor", "selezione", "fattore"];
/// Anything higher is likelier a percentage than a factor.
pub const FACTORS: RangeInclusive<f64> = 0.0..=20.0;

/// A factor for each of a run of ages.
#[derive(Debug)]
pub struct Factors(ByAge<f64>);

impl Factors {
    pub fn read(source: &Source) -> Result<Self> {
        let table = Table::open(source, &["age", "factor"], |header| header.has(Word::Age.names()))?;
        let (column, (first, rows)) = (table.require(FACTOR)?, table.by_single_age()?);
        let mut problems = Problems::default();
        let help = "write 0.8 or 80% for a fifth fewer deaths than the table gives";
        let factors = rows
            .iter()
            .filter_map(|row| problems.take(row.required(column, &FACTORS).map_err(|error| error.help(help))))
            .collect();
        problems.finish().map(|()| Self(ByAge::new(first, factors)))
    }

    /// The factor at `age`. Beyond the file's ages, the nearest one holds.
    pub fn at(&self, age: Age) -> f64 {
        self.0[age.clamp(self.0.first_age(), self.0.last_age())]
    }

    /// `q` times the factors. A certain death closes a table, and so stays certain.
    pub(super) fn applied(&self, q: &ByAge<f64>) -> ByAge<f64> {
        ByAge::from_fn(q.ages(), |age| if q[age] < 1.0 { (q[age] * self.at(age)).min(1.0) } else { 1.0 })
    }
}
