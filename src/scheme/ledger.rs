//! The yearly ledger: every group's accounts, and the flows, fund and debt that they add up to.

use super::flows::Flows;
use super::levers::{Adjustments, Factors};
use super::posting::{Pensions, Posting};
use super::terms::Stage;
use crate::number::{Money, Number, sum};
use crate::population::{Stocks, World};
use crate::scenario::{Lever, Scenario, State};

/// The scheme's money just after a year's payments.
#[derive(Debug, Clone)]
pub struct Ledger<N> {
    /// Each group's capital and yearly pensions.
    pub accounts: Vec<Stocks<N>>,
    pub flows: Flows<N>,
    /// The part of the benefits that indexation moves.
    pub continuing_pensions: N,
    pub fund: N,
    /// The deficits, crashes and extra interest on debt after the first year, discounted to it.
    pub latent_debt: N,
    pub adjustments: Adjustments<N>,
}

impl<N: Number> Ledger<N> {
    /// The first year, as the members tables give it. Their capital includes its contributions.
    pub fn open<P: Number>(scenario: &Scenario, stage: &Stage<P>) -> Self
    where
        N: Money<P>,
    {
        let accounts: Vec<Stocks<N>> = scenario
            .groups
            .iter()
            .map(|group| Stocks::opening(group, |people, each| people * each))
            .collect();
        let benefits = sum(accounts
            .iter()
            .flat_map(|accounts| State::pensioners().map(|state| accounts[state].total())));
        Self {
            accounts,
            flows: Flows::new(scenario, stage, N::one(), benefits),
            continuing_pensions: benefits,
            fund: N::from(scenario.fund.initial),
            latent_debt: N::zero(),
            adjustments: Adjustments::none(),
        }
    }

    /// Moves to the year of `stage`, under that year's levers.
    pub fn advance<P: Number>(
        &mut self,
        scenario: &Scenario,
        world: &dyn World<P>,
        stage: &Stage<P>,
        levers: Factors<N>,
    ) where
        N: Money<P>,
    {
        self.adjustments = levers.1;
        let contribution_rate = levers[Lever::Contribution]
            * scenario.scheme.contribution_rate.at(stage.census.year)
            * self.adjustments.credits;
        let mut paid = Pensions { continuing: N::zero(), new: N::zero() };
        for (position, accounts) in self.accounts.iter_mut().enumerate() {
            Posting { scenario, world, stage, levers, position }.post(accounts, contribution_rate, &mut paid);
        }
        self.continuing_pensions = paid.continuing;
        self.flows = Flows::new(scenario, stage, levers[Lever::Contribution], paid.continuing + paid.new);
        let terms = &stage.terms;
        let grown = self.fund.times(terms.fund_growth);
        let extra_interest = terms.extra_interest(self.fund);
        // A crash takes assets, and forgives no debt.
        let outgo = self.flows.deficit() + grown.at_least(N::zero()).times(terms.fund_loss) + extra_interest;
        self.fund = grown - outgo;
        self.latent_debt += outgo.times(terms.discount);
    }
}

impl Ledger<f64> {
    /// Runs from the first of the `stages`, which is its own, and is shown to `visit` in each. `levers` gets the
    /// step to be taken, from 1, and the ledger before it.
    pub fn walk(
        mut self,
        scenario: &Scenario,
        world: &dyn World<f64>,
        stages: &[Stage<f64>],
        mut levers: impl FnMut(usize, &Self) -> Factors<f64>,
        mut visit: impl FnMut(usize, &Self, Factors<f64>),
    ) -> Self {
        visit(0, &self, Factors::neutral());
        for (step, stage) in stages.iter().enumerate().skip(1) {
            let factors = levers(step, &self);
            self.advance(scenario, world, stage, factors);
            visit(step, &self, factors);
        }
        self
    }

    /// The same ledger in another number type.
    pub fn lift<N: Number>(&self) -> Ledger<N> {
        let lift = |accounts: &Stocks<f64>| Stocks::from_fn(|state| accounts[state].map(N::from));
        Ledger {
            accounts: self.accounts.iter().map(lift).collect(),
            flows: self.flows.lift(),
            continuing_pensions: self.continuing_pensions.into(),
            fund: self.fund.into(),
            latent_debt: self.latent_debt.into(),
            adjustments: self.adjustments.lift(),
        }
    }
}
