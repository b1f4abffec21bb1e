//! All the groups and residents in one year.

use super::chain::Chain;
use super::residents::Residents;
use super::shift::Shift;
use super::world::World;
use crate::number::{Lanewise, Number, Year, sum};
use crate::scenario::{Scenario, State};

/// Everyone in the scheme at the start of one year, and how they came to be there.
#[derive(Debug, Clone)]
pub struct Census<P> {
    pub year: Year,
    pub groups: Vec<Chain<P>>,
    /// In work.
    pub actives: P,
    /// Of every kind.
    pub pensioners: P,
    pub residents: Residents<P>,
    pub shift: Shift<P>,
}

impl<P: Number> Census<P> {
    pub fn total(&self, state: State) -> P {
        sum(self.groups.iter().map(|chain| chain.totals[state]))
    }
}

impl<P: Lanewise> Census<P> {
    pub fn first(scenario: &Scenario, world: &dyn World<P>) -> Self {
        let year = scenario.horizon.start;
        let groups = scenario.groups.iter().map(|group| Chain::first(scenario, group)).collect();
        let residents = Residents::first(&scenario.demography, year);
        let mut census =
            Self { year, groups, actives: P::zero(), pensioners: P::zero(), residents, shift: Shift::none() };
        census.shift.advance(scenario, world, year);
        census.count();
        census
    }

    /// Moves to the start of the next year, in which people join if the scheme `admits` them.
    pub fn advance(&mut self, scenario: &Scenario, world: &dyn World<P>, admits: bool) {
        self.year += 1;
        self.shift.advance(scenario, world, self.year);
        self.residents.advance(&scenario.demography, world, self.year);
        for (chain, group) in self.groups.iter_mut().zip(&scenario.groups) {
            chain.shares.retiring.advance(group, self.year, self.shift.under(&group.retirement, self.year));
            chain.advance(scenario, group, world, &self.residents, self.year, admits);
        }
        self.count();
    }

    fn count(&mut self) {
        self.actives = sum(self.groups.iter().map(|chain| chain.totals[State::Active] * chain.in_work));
        self.pensioners = sum(State::pensioners().map(|state| self.total(state)));
    }
}
