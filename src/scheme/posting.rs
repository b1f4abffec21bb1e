//! One group's money through one year: the people's moves, each at its price. These are the pension
//! rules, and they exist once, for plain numbers, derivatives and random paths alike.

use super::indices::Applied;
use super::levers::Factors;
use super::terms::Stage;
use crate::number::{ByAge, Money, Number, Year, each_age};
use crate::population::{Chain, Event, Move, Price, Share, Stocks, World, moves};
use crate::scenario::{Group, IndexRule, Lever, Scenario, State};

/// One year for one group, under that year's levers.
pub struct Posting<'a, P, N> {
    pub scenario: &'a Scenario,
    pub world: &'a dyn World<P>,
    pub stage: &'a Stage<P>,
    pub levers: Factors<N>,
    pub position: usize,
}

/// What a year's pensions pay in it.
#[derive(Debug, Clone, Copy)]
pub struct Pensions<N> {
    /// From last year's, and so moved by indexation.
    pub continuing: N,
    pub new: N,
}

impl<'a, P: Number, N: Money<P>> Posting<'a, P, N> {
    pub fn group(&self) -> &'a Group {
        &self.scenario.groups[self.position]
    }

    pub fn chain(&self) -> &'a Chain<P> {
        &self.stage.census.groups[self.position]
    }

    /// Posts the year to the group's capital and pensions, and adds what is paid to `paid`.
    pub fn post(&self, accounts: &mut Stocks<N>, contribution_rate: N, paid: &mut Pensions<N>) {
        for step in moves(self.group()) {
            let arrived = self.make(step, accounts);
            if step.from.is_pensioner() {
                paid.continuing += arrived;
            } else if step.to.is_pensioner() {
                paid.new += arrived * self.paid_share(step);
            }
        }
        paid.new += self.pay_legacy(&mut accounts[State::Retired]);
        self.credit(&mut accounts[State::Active], contribution_rate);
    }

    /// The share of what arrives by a move that is paid out this year. A new pension misses some instalments.
    pub fn paid_share(&self, step: Move) -> f64 {
        match (step.from.is_pensioner(), step.to.is_pensioner()) {
            (true, _) => 1.0,
            (false, true) => 1.0 - self.scenario.scheme.annuity.instalment_allowance,
            (false, false) => 0.0,
        }
    }

    /// Makes one move with the money, and returns all that arrives by it.
    fn make(&self, step: Move, accounts: &mut Stocks<N>) -> N {
        if step.event == Event::Survival {
            self.prepare(step.from, &mut accounts[step.from]);
        }
        accounts.follow(step, self.share(step), self.price(step))
    }

    pub fn share(&self, step: Move) -> Share<'a, P> {
        self.chain().shares.of(step, self.group(), self.world, self.stage.census.year - 1)
    }

    /// What 1 of capital or pension becomes in a move.
    pub fn price(&self, step: Move) -> Price<'a, P, N> {
        let indexation = || self.levers[Lever::Indexation].times(self.stage.terms.pension_growth.factor);
        let bequests = &self.stage.terms.bequests[self.position];
        match step.event {
            Event::Survival if step.from.is_pensioner() => Price::Times(indexation()),
            Event::Survival if self.scenario.scheme.inheritance_gains => {
                Price::Inherited(self.interest(step.from))
            }
            Event::Survival => Price::Times(self.interest(step.from)),
            Event::Bereavement if step.from.is_pensioner() => {
                Price::Bequest(indexation(), &bequests[State::Retired])
            }
            Event::Bereavement => Price::Bequest(self.interest(step.from), &bequests[step.from]),
            Event::Retirement | Event::Disablement => {
                Price::ByAge(self.stage.terms.coefficients_into(step.to).of(self.position))
            }
            Event::Exchange => Price::Par,
        }
    }

    /// The factor by which a state's capital grows.
    pub fn interest(&self, state: State) -> N {
        self.levers[Lever::Return].times(self.stage.interest(
            self.scenario,
            state,
            self.stage.terms.capital_growth.factor,
        ))
    }

    /// Changes last year's money of a state so that one factor, [`Self::price`], then gives each age its due.
    pub fn prepare(&self, state: State, held: &mut ByAge<N>) {
        let (Stage { census, terms, .. }, rule) = (self.stage, &self.scenario.scheme.indexation);
        let Applied { factor, kept } =
            if state.is_pensioner() { terms.pension_growth } else { terms.capital_growth };
        let older = kept.map(|(former, born_before)| {
            let mut older = held.clone();
            self.withhold(state, &mut older, rule.each().last().unwrap_or(rule), former);
            let growth = |factor: P| self.stage.interest(self.scenario, state, factor);
            (older, growth(former) / growth(factor), born_before)
        });
        self.withhold(state, held, rule.in_year(census.year), factor);
        if let Some((older, ratio, born_before)) = older {
            for age in held.ages().filter(|age| census.year - 1 - (*age as Year) < born_before) {
                held[age] = older[age].times(ratio);
            }
        }
    }

    /// With brackets, the part of a pension above each threshold gets less of the rise by `growth`.
    fn withhold(&self, state: State, pensions: &mut ByAge<N>, rule: &IndexRule, growth: P) {
        let Some(earlier) = self.chain().earlier.as_ref().filter(|_| state.is_pensioner()) else { return };
        let rise = (growth - 1.0) / growth;
        let in_force =
            |(threshold, fall): (f64, f64)| (self.stage.terms.last_price_level * threshold, rise * fall);
        let brackets = self.group().pensions.on_the_mean(&rule.brackets);
        pensions.levy(&earlier[state], &brackets.into_iter().map(in_force).collect::<Vec<_>>());
    }

    /// The years credited without contributions, for each year worked.
    pub fn free_credit(&self) -> f64 {
        let year = self.stage.census.year;
        self.scenario.scheme.unemployment_credit.at(year) + self.group().care_credit.at(year)
    }

    /// Adds the defined benefit that those who retire have earned, and returns its total.
    pub fn pay_legacy(&self, pensions: &mut ByAge<N>) -> N {
        let Some(claimed) = self.chain().service.as_ref().map(|service| &service[State::Retired]) else {
            return N::zero();
        };
        let accrual = self.stage.terms.last_wage_level * self.scenario.scheme.legacy_accrual;
        let members = &self.group().members;
        each_age!(N, age in claimed.ages(), carrying total = N::zero() => {
            let pension = N::of(claimed[age] * accrual * members[age - 1].wage);
            pensions[age] += pension;
            total += pension;
        })
        .0
    }

    fn credit(&self, capital: &mut ByAge<N>, contribution_rate: N) {
        let terms = &self.stage.terms;
        let credit =
            contribution_rate.times(terms.wage_level * self.chain().in_work * (1.0 + self.free_credit()));
        let rows = self.chain().people[State::Active].rows().iter().zip(terms.insured[self.position].rows());
        each_age!(N, (capital, (actives, wage)) in capital.rows_mut().iter_mut().zip(rows) => {
            *capital += credit.times(*actives * *wage);
        });
    }
}
