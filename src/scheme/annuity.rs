//! The value of a pension of 1 a year, with or without what is left to a spouse.

use std::ops::Range;

use crate::number::{Age, ByAge, Number, Year, each_age};
use crate::population::World;
use crate::scenario::{Basis, Spouse};

/// The assumptions behind an annuity value.
#[derive(Debug, Clone, Copy)]
pub struct Pricing<'a> {
    pub table: usize,
    pub year: Year,
    pub basis: Basis,
    pub rate: f64,
    /// To include the pension that is left to a spouse, under the rules of a year.
    pub spouse: Option<(&'a Spouse, Year)>,
}

impl Pricing<'_> {
    /// Annuities-due to the table's last age, each with the spouse's share of its own birth year.
    pub fn annuities<P: Number>(self, world: &dyn World<P>, ages: Range<Age>) -> ByAge<P> {
        let share = self.spouse.map_or(0.0, |(spouse, year)| spouse.shares.at(year));
        let mut annuities = self.leaving(share, world, ages.clone());
        if let Some((kept, from)) = self.spouse.and_then(|(spouse, year)| spouse.kept_in(year)) {
            annuities.take_from(from, &self.leaving(kept, world, ages));
        }
        annuities
    }

    /// The same, if everyone leaves a spouse this `share`.
    pub fn leaving<P: Number>(self, share: f64, world: &dyn World<P>, ages: Range<Age>) -> ByAge<P> {
        let mut annuities = ByAge::filled(ages.clone(), P::one());
        match self.basis {
            Basis::Period => self.descend(share, world, ages, &mut annuities),
            Basis::Cohort => ages.for_each(|age| self.descend(share, world, age..age + 1, &mut annuities)),
        }
        annuities
    }

    /// Works down from the end of the tables, and keeps the annuities at `ages`:
    /// ä(x) = 1 + ((1 − q)·ä(x + 1) + q·chance·share·the spouse's ä)/(1 + rate).
    fn descend<P: Number>(
        self,
        share: f64,
        world: &dyn World<P>,
        ages: Range<Age>,
        annuities: &mut ByAge<P>,
    ) {
        let discount = 1.0 / (1.0 + self.rate);
        let own = world.mortality(self.table, self.year);
        let spouse = self.spouse.map(|(spouse, _)| spouse);
        let theirs = world.mortality(spouse.map_or(self.table, |spouse| spouse.mortality), self.year);
        // A table as it is when the member is `age`.
        let met = |table: usize, period, age: Age| match self.basis {
            Basis::Period => period,
            Basis::Cohort => world.mortality(table, self.year + (age - ages.start) as Year),
        };
        let end = own.ages().end;
        let spouses_end = spouse.map_or(0, |spouse| spouse.ages.end.saturating_add_signed(spouse.age_gap));
        each_age!(P, age in (ages.start..end.max(spouses_end)).rev(), carrying annuity = P::zero(), spouses = P::zero() => {
            if age < end {
                let dying = met(self.table, own, age).at(age);
                annuity = annuity * (dying.complement() * discount) + 1.0;
                if let Some(spouse) = spouse {
                    annuity += spouses * (dying * (share * spouse.chance.at(age) * discount));
                }
                if age < ages.end {
                    annuities[age] = annuity;
                }
            }
            if let Some(spouse) = spouse {
                spouses = match spouse.age_at(age) {
                    Some(aged) => spouses * (met(spouse.mortality, theirs, age).at(aged).complement() * discount) + 1.0,
                    None => P::zero(),
                };
            }
        });
    }
}
