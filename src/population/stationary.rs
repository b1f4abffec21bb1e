//! The savers that a group would have if one year's rates held for good: one cohort, age by age.

use super::census::Census;
use super::labour::Market;
use super::moves::{Event, Move, Share, moves};
use super::retirement::Retiring;
use super::world::World;
use crate::number::{Age, ByAge, Lanewise, Number};
use crate::scenario::{ByState, Scenario, State};

/// A move of savers at one age, with the shares who make it and who make it in reverse.
#[derive(Debug, Clone, Copy)]
pub struct Step<P> {
    pub way: Move,
    out: P,
    back: P,
}

impl<P: Number> Step<P> {
    /// Makes the move with what a cohort holds, and returns the net amount that leaves by it.
    pub fn make(&self, held: &mut ByState<P>) -> P {
        let Move { event, from, to } = self.way;
        let mut leaving = held[from] * self.out;
        if event == Event::Exchange {
            leaving = leaving - held[to] * self.back;
        }
        held[from] = held[from] - leaving;
        if event != Event::Survival {
            held[to] += leaving;
        }
        leaving
    }
}

/// One cohort's working life, up to a factor.
#[derive(Debug)]
pub struct Stationary<P> {
    pub retiring: Retiring<P>,
    /// At each age until the last has retired, the actives and how many of the steps have been made.
    ages: ByAge<(P, usize)>,
    steps: Vec<Step<P>>,
}

impl<P: Lanewise> Stationary<P> {
    /// Each age, with the moves into it and the actives that there then are.
    pub fn ages(&self) -> impl Iterator<Item = (Age, &[Step<P>], P)> {
        let mut made = 0;
        self.ages.iter().map(move |(age, (actives, end))| {
            (age, &self.steps[std::mem::replace(&mut made, end)..end], actives)
        })
    }

    pub fn new(scenario: &Scenario, world: &dyn World<P>, census: &Census<P>, position: usize) -> Self {
        let group = &scenario.groups[position];
        let settled =
            Retiring::settled(group, census.year, census.shift.under(&group.retirement, census.year));
        let current = &census.groups[position].shares;
        let share_of = |way: Move| match way.event {
            Event::Retirement => Share::Moving(&settled.shares),
            _ => current.of(way, group, world, census.year),
        };
        let savers = moves(group).filter(|way| !way.from.is_pensioner());
        let shares: Vec<(Move, Share<'_, P>)> = savers.map(|way| (way, share_of(way))).collect();
        let mut steps = Vec::with_capacity(shares.len() * group.ages.working.len());
        let mut ages = Vec::with_capacity(group.ages.working.len());
        let dying = group.dying(State::Active).map(|table| world.mortality(table, census.year));
        let (level, own) =
            (scenario.economy.employment_level.at(census.year), group.employment_in(census.year));
        let mut cohort = ByState::from_fn(|_| P::zero());
        let mut residents = P::one();
        for age in group.ages.working.clone() {
            let row = &group.members[age];
            let is_market = group.workforce.is_some_and(|workforce| age <= workforce.last_age);
            let mut entrants = P::from(if group.workforce.is_none() { row.entry_share } else { 0.0 });
            for (way, share) in &shares {
                let mut back = P::zero();
                let out = match *share {
                    Share::Surviving { dying: Some(dying) } => dying.get(age.wrapping_sub(1)),
                    Share::Surviving { dying: None } | Share::Bereaving { .. } => None,
                    Share::Moving(share) => share.get(age),
                    Share::BothWays { .. } if is_market => {
                        let market = Market {
                            residents,
                            employment: P::from(level * own(age)),
                            unretired: settled.unretired(age),
                            active: cohort[State::Active],
                            inactive: cohort[State::Inactive],
                            pensioners: cohort[State::Retired] + cohort[State::Disabled],
                        };
                        let leaving;
                        (leaving, back, entrants) = market.clear(row);
                        Some(leaving)
                    }
                    Share::BothWays { out, back: returning } => {
                        back = returning.at(age);
                        out.get(age)
                    }
                };
                if let Some(out) = out {
                    let step = Step { way: *way, out, back };
                    step.make(&mut cohort);
                    steps.push(step);
                }
            }
            cohort[State::Active] += entrants;
            ages.push((cohort[State::Active], steps.len()));
            let savers = cohort[State::Active] + cohort[State::Inactive];
            if age >= current.labour.entrants.ages().end && savers.is_at_most(P::zero()) {
                break;
            }
            if let Some(dying) = dying.filter(|_| is_market) {
                // Residents and pensioners matter only to the market, and are taken to die as the actives do.
                let living = dying[age].complement();
                residents = residents * living;
                cohort[State::Retired] = cohort[State::Retired] * living;
                cohort[State::Disabled] = cohort[State::Disabled] * living;
            }
        }
        Self { retiring: settled, ages: ByAge::new(group.ages.working.start, ages), steps }
    }
}
