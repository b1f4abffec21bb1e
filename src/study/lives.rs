//! Each birth year of each group, followed to its end.

use std::collections::BTreeMap;

use crate::balancing;
use crate::error::Result;
use crate::number::{Age, Year};
use crate::scenario::{Group, Scenario, State};
use crate::scheme::{Baseline, Entry, Projection, Stage};

/// What a cohort pays and gets in one year.
#[derive(Debug, Clone, Copy, Default)]
pub struct Payments {
    pub step: usize,
    pub contributions: f64,
    pub benefits: f64,
}

/// Those of a cohort who retire in one year.
#[derive(Debug, Clone, Copy)]
pub struct Retirement {
    pub step: usize,
    pub age: Age,
    pub people: f64,
    pub pensions: f64,
    /// The part of those pensions that capital bought, and that capital.
    pub bought: f64,
    pub capital: f64,
    pub last_wages: f64,
}

/// One birth year of one group. A spouse's pension is the member's doing, and counts here.
#[derive(Debug, Clone, Default)]
pub struct Life {
    /// Those of the first year, and all who join later.
    pub members: f64,
    pub opening_capital: f64,
    pub had_pensions: bool,
    pub payments: Vec<Payments>,
    pub retirements: Vec<Retirement>,
}

/// Every cohort's life, and the longer projection that they take.
#[derive(Debug)]
pub struct Lives {
    /// By birth year and the group's position.
    pub each: BTreeMap<(Year, usize), Life>,
    pub scenario: Scenario,
    pub projection: Projection,
}

impl Lives {
    /// The year by which all who were born by `last_born` have died, and their spouses too.
    pub fn end(scenario: &Scenario, last_born: Year) -> Year {
        let oldest = |group: &Group| {
            let widowed =
                group.spouse.as_ref().map(|spouse| spouse.ages.end.saturating_add_signed(spouse.age_gap));
            State::ALL.into_iter().map(|state| group.states[state].ages.end).chain(widowed).max()
        };
        last_born + scenario.groups.iter().filter_map(oldest).max().unwrap_or(0) as Year
    }

    /// Runs the scenario on to `end`, with its last assumptions held.
    pub fn follow(scenario: &Scenario, end: Year) -> Result<Self> {
        let longer = balancing::extended(scenario, (end - scenario.horizon.end()).max(0) as usize)?;
        let (baseline, projection) = balancing::project(&longer)?;
        let mut each = BTreeMap::new();
        baseline.walk_in_detail(
            |step, _| projection.years[step].factors(),
            |entry| {
                for position in 0..longer.groups.len() {
                    let mut diary = Diary { lives: &mut each, baseline: &baseline, entry: &entry, position };
                    diary.record_payments();
                    diary.record_members();
                    diary.record_retirements();
                }
            },
        );
        drop(baseline);
        Ok(Self { each, scenario: longer, projection })
    }
}

/// One year of one group, to be written into the lives of its cohorts.
struct Diary<'a> {
    lives: &'a mut BTreeMap<(Year, usize), Life>,
    baseline: &'a Baseline<'a>,
    entry: &'a Entry<'a>,
    position: usize,
}

impl<'a> Diary<'a> {
    fn stage(&self) -> &'a Stage<f64> {
        &self.baseline.stages[self.entry.step]
    }

    /// The life for which someone of this state and age counts.
    fn life(&mut self, state: State, age: Age) -> &mut Life {
        let spouse = self.baseline.scenario.groups[self.position].spouse.as_ref();
        let gap = spouse.filter(|_| state == State::Survivor).map_or(0, |spouse| spouse.age_gap);
        let born = self.stage().census.year - age as Year - gap as Year;
        self.lives.entry((born, self.position)).or_default()
    }

    fn payments(&mut self, state: State, age: Age) -> &mut Payments {
        let step = self.entry.step;
        let payments = &mut self.life(state, age).payments;
        if payments.last().is_none_or(|last| last.step < step) {
            payments.push(Payments { step, ..Payments::default() });
        }
        let last = payments.len() - 1;
        &mut payments[last]
    }

    fn record_payments(&mut self) {
        let (Stage { census, terms, .. }, entry, position) = (self.stage(), self.entry, self.position);
        let scenario = self.baseline.scenario;
        let rate = terms.wage_level * entry.rate_paid(scenario);
        for (age, actives) in census.groups[position].people[State::Active].iter().filter(is_some) {
            self.payments(State::Active, age).contributions += actives * terms.insured[position][age] * rate;
        }
        for state in State::pensioners() {
            for (age, _) in entry.ledger.accounts[position][state].iter().filter(is_some) {
                self.payments(state, age).benefits += entry.paid(scenario, position, state, age);
            }
        }
    }

    fn record_members(&mut self) {
        let chain = &self.stage().census.groups[self.position];
        for (age, entrants) in chain.shares.labour.entrants.iter().filter(is_some) {
            self.life(State::Active, age).members += entrants;
        }
        let (accounts, is_first) = (&self.entry.ledger.accounts[self.position], self.entry.step == 0);
        for state in State::ALL.into_iter().filter(|_| is_first) {
            for (age, people) in chain.people[state].iter().filter(is_some) {
                let (life, money) = (self.life(state, age), accounts[state][age]);
                life.members += people;
                life.opening_capital += if state.is_pensioner() { 0.0 } else { money };
                life.had_pensions |= state == State::Retired && money > 0.0;
            }
        }
    }

    fn record_retirements(&mut self) {
        let (Baseline { scenario, stages, .. }, position) = (self.baseline, self.position);
        let Some(journal) = self.entry.journals.get(position) else { return };
        let step = self.entry.step;
        let (group, before, now) = (&scenario.groups[position], &stages[step - 1], &stages[step]);
        let q = scenario.mortality[group.mortality].surface.year(before.census.year);
        let retirees =
            |stage: &Stage<f64>, age: Age| stage.census.groups[position].people[State::Retired].at(age);
        for (age, _) in now.census.groups[position].shares.retiring.shares.iter().filter(is_some) {
            let people = (retirees(now, age) - retirees(before, age - 1) * (1.0 - q.at(age - 1))).max(0.0);
            let bought = journal.bought[State::Retired][age];
            self.life(State::Retired, age).retirements.push(Retirement {
                step,
                age,
                people,
                pensions: bought + journal.legacy.at(age),
                bought,
                capital: bought / now.terms.coefficients.of(position)[age],
                last_wages: people * group.members[age - 1].wage * before.terms.wage_level,
            });
        }
    }
}

fn is_some((_, amount): &(Age, f64)) -> bool {
    *amount > 0.0
}

impl Life {
    /// The total of an `amount` over the cohort's retirements.
    pub fn on_retiring(&self, amount: impl Fn(&Retirement) -> f64) -> f64 {
        self.retirements.iter().map(amount).sum()
    }

    /// The present value of an `amount` of its payments, at the rates of `discounting`.
    pub fn worth(&self, discounting: &Projection, amount: impl Fn(&Payments) -> f64) -> f64 {
        self.payments.iter().map(|year| amount(year) * discounting.years[year.step].discount_factor).sum()
    }
}

/// `None` where there is nothing to divide by.
pub fn ratio(part: f64, whole: f64) -> Option<f64> {
    Some(part / whole).filter(|ratio| ratio.is_finite())
}
