//! One group as a multistate chain: its people by state and age, and the shares who make each move.

use super::labour::Labour;
use super::moves::{Event, Move, Price, Share, Stocks, moves};
use super::residents::Residents;
use super::retirement::Retiring;
use super::world::{Growth, World};
use crate::number::{ByAge, Lanewise, Number, Year};
use crate::scenario::{ByState, Group, Scenario, State};

/// One group at the start of a year. A share at age x belongs to the step into x just taken.
#[derive(Debug, Clone)]
pub struct Chain<P> {
    pub people: Stocks<P>,
    pub totals: ByState<P>,
    /// The actives in work, over all of them. It is 1 but for a random shock to a group without a
    /// population, whose members stay active and keep their accounts while they are out of work.
    pub in_work: P,
    /// Last year's pensioners, kept only for rules that need a pension's size.
    pub earlier: Option<Stocks<P>>,
    /// Years of defined-benefit service: held by the active, and just claimed by the retired.
    pub service: Option<Stocks<P>>,
    pub shares: Shares<P>,
}

/// The shares of the moves that do not follow a mortality table.
#[derive(Debug, Clone)]
pub struct Shares<P> {
    pub retiring: Retiring<P>,
    disabling: ByAge<P>,
    pub labour: Labour<P>,
}

impl<P: Number> Shares<P> {
    /// Who makes `step` at the end of a year with the mortality of `year`.
    pub fn of<'a>(
        &'a self,
        step: Move,
        group: &'a Group,
        world: &'a dyn World<P>,
        year: Year,
    ) -> Share<'a, P> {
        let dying = || group.dying(step.from).map(|table| world.mortality(table, year));
        match step.event {
            Event::Survival | Event::Bereavement => match (step.event, dying(), &group.spouse) {
                (Event::Bereavement, Some(dying), Some(spouse)) => Share::Bereaving { dying, spouse },
                (_, dying, _) => Share::Surviving { dying },
            },
            Event::Retirement => Share::Moving(&self.retiring.shares),
            Event::Disablement => Share::Moving(&self.disabling),
            Event::Exchange => Share::BothWays { out: &self.labour.leaving, back: &self.labour.returning },
        }
    }
}

impl<P: Lanewise> Chain<P> {
    pub fn first(scenario: &Scenario, group: &Group) -> Self {
        let people = Stocks::opening(group, |people, _| people);
        let some = |wanted: &dyn Fn(State) -> bool| {
            Stocks::from_fn(|state| ByAge::zeros(if wanted(state) { people[state].ages() } else { 0..0 }))
        };
        let service = group.has(|row| row.legacy_years).then(|| {
            let mut service = some(&|_| false);
            service[State::Retired] = ByAge::zeros(group.ages.retiring.clone());
            service[State::Active] = ByAge::from_fn(group.ages.working.clone(), |age| {
                P::from(group.members[age].actives * group.members[age].legacy_years)
            });
            service
        });
        let disabling = group.working_ages_with(|row| row.disability_rate);
        Self {
            totals: ByState::from_fn(|state| people[state].total()),
            earlier: scenario.scheme.indexation.has_brackets().then(|| some(&State::is_pensioner)),
            service,
            in_work: P::one(),
            people,
            shares: Shares {
                retiring: Retiring::settled(group, scenario.horizon.start, P::zero()),
                disabling: ByAge::from_fn(disabling, |age| P::from(group.members[age].disability_rate)),
                labour: Labour::first(group),
            },
        }
    }

    /// Moves to the start of `year`, whose retirement rates are already set.
    pub fn advance(
        &mut self,
        scenario: &Scenario,
        group: &Group,
        world: &dyn World<P>,
        residents: &Residents<P>,
        year: Year,
        admits: bool,
    ) {
        let Scenario { economy, demography, .. } = scenario;
        let Growth { employed, migrants, .. } = world.growth(year);
        let last_actives = self.totals[State::Active];
        self.start_afresh();
        for step in moves(group) {
            if let (Event::Exchange, Some(workforce)) = (step.event, group.workforce) {
                let Shares { labour, retiring, .. } = &mut self.shares;
                let residents = &residents.people[workforce.population];
                labour.fill_jobs(
                    group,
                    workforce,
                    residents,
                    (employed * economy.employment_level.at(year), year),
                    retiring,
                    &self.people,
                );
            }
            let share = self.shares.of(step, group, world, year - 1);
            self.totals[step.to] += self.people.follow(step, share, Price::Par);
            // Service is the actives', and is claimed at their ages of retirement wherever they then are.
            let is_served =
                step.from == State::Active && matches!(step.event, Event::Survival | Event::Retirement);
            if let Some(service) = self.service.as_mut().filter(|_| is_served) {
                service.follow(step, share, Price::Par);
            }
        }
        if group.workforce.is_none() {
            self.in_work = employed;
            let wanted = last_actives
                * (1.0 + economy.workforce_growth.at(year))
                * (migrants + demography.extra_migration_rate.at(year - 1) + 1.0);
            self.shares.labour.recruit(group, demography, wanted - self.people[State::Active].total(), year);
            residents.scale_by_births(&mut self.shares.labour.entrants);
        }
        if !admits {
            self.shares.labour.admit_nobody();
        }
        self.people[State::Active].add(&self.shares.labour.entrants);
        // Savers leave their states as well as arrive in them, so they are counted again.
        for state in State::savers() {
            self.totals[state] = self.people[state].total();
        }
    }

    /// Clears what belongs to one year only.
    fn start_afresh(&mut self) {
        self.totals = ByState::from_fn(|_| P::zero());
        if let Some(earlier) = &mut self.earlier {
            for state in State::pensioners() {
                earlier[state].rows_mut().copy_from_slice(self.people[state].rows());
            }
        }
        self.service.take_if(|service| service[State::Active].total().is_at_most(P::zero()));
        if let Some(service) = &mut self.service {
            service[State::Retired].fill(P::zero());
        }
    }
}
