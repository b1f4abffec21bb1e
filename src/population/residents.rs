//! A country's people by age, carried forward by births, deaths and migration, or read from an
//! official projection.

use super::world::World;
use crate::number::{Age, ByAge, Number, Year, each_age, sum};
use crate::scenario::Demography;

/// Each population at the start of a year.
#[derive(Debug, Clone)]
pub struct Residents<P> {
    pub people: Vec<ByAge<P>>,
    /// The factor by which extra migrants have added to an official projection.
    swollen: P,
    /// The random factor on each year's births, the latest last.
    births: Vec<P>,
}

impl<P: Number> Residents<P> {
    pub fn first(demography: &Demography, year: Year) -> Self {
        let each = demography.populations.iter().map(|population| {
            let table = population.table.at(year);
            ByAge::from_fn(
                population.renewal.as_ref().map_or(table.ages(), |renewal| renewal.migrants.ages()),
                |age| P::from(table.at(age)),
            )
        });
        Self { people: each.collect(), swollen: P::one(), births: Vec::new() }
    }

    /// Moves to the start of `year`, by the births, deaths and migration of the year before.
    pub fn advance(&mut self, demography: &Demography, world: &dyn World<P>, year: Year) {
        let growth = world.growth(year);
        self.births.extend(growth.births);
        let births = demography.fertility.as_ref().map_or(P::zero(), |fertility| {
            sum(fertility
                .at(year - 1)
                .iter()
                .map(|(age, rate)| self.people[fertility.mothers].at(age) * rate))
                * demography.birth_factor(0, year)
                * chance_of_birth(&self.births, 0)
        });
        let extra = growth.migrants + demography.extra_migration_rate.at(year - 1);
        let migrants = self.total() * extra + demography.net_migration.at(year - 1);
        self.swollen = self.swollen * (extra + 1.0);
        for (people, population) in self.people.iter_mut().zip(&demography.populations) {
            let Some(renewal) = &population.renewal else {
                let official = population.table.at(year);
                *people = ByAge::from_fn(official.ages(), |age| {
                    self.swollen
                        * (official[age] * demography.birth_factor(age, year))
                        * chance_of_birth(&self.births, age)
                });
                continue;
            };
            let q = world.mortality(renewal.mortality, year - 1);
            people.grow_older(Some(q), P::one());
            people[0] = births * renewal.birth_share * q[0].complement();
            each_age!(P, age in people.ages() => {
                people[age] = (people[age] + migrants * renewal.migrants[age]).at_least(P::zero());
            });
        }
    }

    pub fn total(&self) -> P {
        sum(self.people.iter().map(ByAge::total))
    }

    /// Scales `people` by the random factor on the births of each age.
    pub fn scale_by_births(&self, people: &mut ByAge<P>) {
        for age in people.ages().take_while(|age| *age < self.births.len()) {
            people[age] = people[age] * chance_of_birth(&self.births, age);
        }
    }
}

fn chance_of_birth<P: Number>(births: &[P], age: Age) -> P {
    births.iter().nth_back(age).copied().unwrap_or(P::one())
}
