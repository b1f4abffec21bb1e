//! The life tables that price a divisor, where a law makes them from several years.

use crate::number::{ByAge, Number, Year, each_age};
use crate::population::{Growth, World};
use crate::scenario::Scenario;

/// The world as one year's divisors see it.
pub struct Pooled<'a, P> {
    world: &'a dyn World<P>,
    /// One for each of the scenario's, or none if the world's own serve.
    tables: Vec<ByAge<P>>,
}

impl<'a, P: Number> Pooled<'a, P> {
    pub fn new(scenario: &Scenario, world: &'a dyn World<P>, year: Year) -> Self {
        let annuity = &scenario.scheme.annuity;
        let last = year - annuity.lag;
        // The birth year that is being fixed, and the ages that it had lived through by then.
        let past = annuity.fixed_at_age.zip(annuity.inheritance_ages.as_ref()).map(|(fixed, ages)| {
            (year - fixed as Year, ages.start..fixed.saturating_sub(annuity.lag as usize))
        });
        let pool = |table: usize| {
            let mut q = world.mortality(table, last).clone();
            (1..annuity.pooled_years).for_each(|back| q.add(world.mortality(table, last - back)));
            each_age!(P, age in q.ages() => { q[age] = q[age] / f64::from(annuity.pooled_years) });
            if let Some((born, ages)) = &past {
                for age in ages.start.max(q.first_age())..ages.end.min(q.last_age()) {
                    let then = |later| world.mortality(table, born + age as Year + later)[age];
                    q[age] = (then(0) + then(1)) * 0.5;
                }
            }
            q
        };
        let is_plain = annuity.pooled_years == 1 && past.is_none();
        Self { world, tables: (0..if is_plain { 0 } else { scenario.mortality.len() }).map(pool).collect() }
    }
}

impl<P: Sync> World<P> for Pooled<'_, P> {
    fn growth(&self, year: Year) -> Growth<P> {
        self.world.growth(year)
    }

    fn mortality(&self, table: usize, year: Year) -> &ByAge<P> {
        self.tables.get(table).unwrap_or_else(|| self.world.mortality(table, year))
    }
}
