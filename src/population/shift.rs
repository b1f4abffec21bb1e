//! How many years later people retire: by a schedule, a statutory age, the link to life expectancy and balancing.

use super::world::World;
use crate::number::{Lanewise, Year};
use crate::scenario::{Group, LINK_AGE, Link, MAX_SHIFT, Members, Retirement, Scenario};

/// How many years later than in the members tables people retire.
#[derive(Debug, Clone)]
pub struct Shift<P> {
    /// The part that the link to life expectancy has added, and the expectancy it started from.
    linked_months: P,
    first_expectancy: P,
    /// The years that the retirement lever adds.
    pub added: P,
}

impl<P: Lanewise> Shift<P> {
    pub fn none() -> Self {
        Self { linked_months: P::zero(), first_expectancy: P::zero(), added: P::zero() }
    }

    /// Moves to `year`. Every year of the projection must be visited, in order.
    pub fn advance(&mut self, scenario: &Scenario, world: &dyn World<P>, year: Year) {
        if year > scenario.retirement.last_change {
            return;
        }
        if let Some(link) = scenario.retirement.link.as_ref().filter(|link| link.is_review(year)) {
            let expectancy = life_expectancy(link, scenario, world, year);
            if year == link.from {
                self.first_expectancy = expectancy;
            }
            let due = ((expectancy - self.first_expectancy) * (12.0 * link.share.at(year)))
                .map(f64::round, |_| 0.0);
            self.linked_months =
                due.at_most(self.linked_months + link.max_step_months).at_least(self.linked_months);
        }
    }

    /// In years, under the scheme's or a group's `rules` in the `year` reached.
    pub fn under(&self, rules: &Retirement, year: Year) -> P {
        (self.linked_months / 12.0).at_most(P::from(MAX_SHIFT))
            + rules.shift.at(year.min(rules.last_change))
            + self.added
    }
}

/// Period life expectancy on the link's table, or else the groups' mean weighted by first members.
fn life_expectancy<P: Lanewise>(link: &Link, scenario: &Scenario, world: &dyn World<P>, year: Year) -> P {
    let on = |table: usize| {
        let q = world.mortality(table, year);
        (LINK_AGE..q.last_age()).rev().fold(P::zero(), |later, age| q.at(age).complement() * (later + 1.0))
            + 0.5
    };
    link.mortality.map(on).unwrap_or_else(|| {
        let heads = |group: &Group| group.members.values().map(Members::heads).sum::<f64>();
        let weighted =
            scenario.groups.iter().fold(P::zero(), |total, group| total + on(group.mortality) * heads(group));
        weighted / scenario.groups.iter().map(heads).sum::<f64>()
    })
}
