//! From the growth of an index to the factor that a rule applies.

use std::collections::VecDeque;

use crate::number::{Lanewise, Year};
use crate::scenario::{Group, Index, IndexRule, Scenario};

/// The factor by which each index grew into `year`.
pub struct Indices<P> {
    pub year: Year,
    pub prices: P,
    pub wage_bill: P,
    pub average_wage: P,
    pub gdp: P,
}

impl Indices<f64> {
    /// The growth into the first year, as the assumptions give it.
    pub fn first(scenario: &Scenario) -> Self {
        let Scenario { economy, demography, groups, .. } = scenario;
        let year = scenario.horizon.start;
        let prices = 1.0 + economy.inflation.at(year);
        let average_wage = prices * (1.0 + economy.wage_growth.at(year));
        let workforce =
            (1.0 + economy.workforce_growth.at(year)) * (1.0 + demography.extra_migration_rate.at(year - 1));
        let wages = |group: &Group| group.members.values().map(|row| row.actives * row.wage).sum::<f64>();
        // A population's past is not known.
        let growing: f64 = groups.iter().filter(|group| group.workforce.is_none()).map(wages).sum();
        let wage_bill =
            average_wage * (1.0 + (workforce - 1.0) * growing / groups.iter().map(wages).sum::<f64>());
        let gdp = economy.gdp_growth.get(year).map_or(wage_bill, |rate| 1.0 + rate);
        Self { year, prices, wage_bill, average_wage, gdp }
    }
}

impl<P: Lanewise> Indices<P> {
    fn of(&self, index: &Index) -> P {
        match index {
            Index::Fixed(rate) => P::from(1.0 + rate.get(self.year).unwrap_or(0.0)),
            Index::Prices => self.prices,
            Index::WageBill => self.wage_bill,
            Index::AverageWage => self.average_wage,
            Index::Gdp => self.gdp,
        }
    }
}

/// A series' latest factors, oldest first, as far back as a rule's average and lag reach.
#[derive(Debug, Clone)]
struct Past<P>(VecDeque<P>);

impl<P: Lanewise> Past<P> {
    /// Up to `start`, given each year's factor.
    fn new(rule: &IndexRule, start: Year, factor: impl Fn(Year) -> f64) -> Self {
        Self(
            (start + 1 - (rule.average_over + rule.lag) as Year..=start)
                .map(|year| P::from(factor(year)))
                .collect(),
        )
    }

    fn push(&mut self, latest: P) {
        self.0.pop_front();
        self.0.push_back(latest);
    }

    /// The geometric mean over the rule's years.
    fn mean(&self, rule: &IndexRule) -> P {
        let product =
            self.0.iter().take(rule.average_over).fold(P::one(), |product, factor| product * *factor);
        match rule.average_over {
            1 => product,
            years => {
                let power = 1.0 / years as f64;
                product.map(|product| product.powf(power), |product| power * product.powf(power - 1.0))
            }
        }
    }
}

/// What a rule remembers from year to year.
#[derive(Debug, Clone)]
pub struct Memory<P> {
    index: Past<P>,
    prices: Past<P>,
    /// What is still to be taken back after a floor: 1 for nothing, less for more.
    owed: P,
    former: Option<Box<Self>>,
}

/// What a rule gives in a year.
#[derive(Debug, Clone, Copy)]
pub struct Applied<P> {
    pub factor: P,
    /// That of those who keep the former rule, and the year before which they were born.
    pub kept: Option<(P, Year)>,
}

impl<P> Applied<P> {
    pub fn to_all(factor: P) -> Self {
        Self { factor, kept: None }
    }
}

impl<P: Lanewise> Memory<P> {
    /// Where the rule's history is silent, the index has always grown as it did into the `first` year.
    pub fn new(rule: &IndexRule, first: &Indices<f64>) -> Self {
        let index = |year| rule.history.get(year).map_or(first.of(&rule.index), |rate| 1.0 + rate);
        Self {
            index: Past::new(rule, first.year, index),
            prices: Past::new(rule, first.year, |_| first.prices),
            owed: P::one(),
            former: rule.former.as_ref().map(|former| Box::new(Self::new(&former.rule, first))),
        }
    }

    pub fn apply(&mut self, rule: &IndexRule, indices: &Indices<P>) -> Applied<P> {
        let factor = self.factor(rule, indices);
        let Some((former, memory)) = rule.former.as_ref().zip(self.former.as_mut()) else {
            return Applied::to_all(factor);
        };
        let before = memory.factor(&former.rule, indices);
        if indices.year >= former.until {
            return Applied { factor, kept: former.born_before.map(|born| (before, born)) };
        }
        // A new rule starts from what the former one has still to take back.
        self.owed = if rule.recover { memory.owed } else { P::one() };
        Applied::to_all(before)
    }

    /// max((1 + share·(index − 1))/(1 + norm), 1 + floor), after any averaging and lag.
    fn factor(&mut self, rule: &IndexRule, indices: &Indices<P>) -> P {
        let year = indices.year;
        self.index.push(indices.of(&rule.index));
        self.prices.push(indices.prices);
        let prices = || self.prices.mean(rule);
        let mut index = self.index.mean(rule);
        if let Some(share) = rule.real_share.get(year) {
            index = prices() + (index - prices()) * share;
        }
        let earned = ((index - 1.0) * rule.share.at(year) + 1.0) / (1.0 + rule.norm.at(year)) * self.owed;
        let floors = [
            rule.floor.get(year).map(|floor| P::from(1.0 + floor)),
            rule.real_floor.get(year).map(|floor| prices() * (1.0 + floor)),
        ];
        let applied = floors.into_iter().flatten().fold(earned.at_least(P::from(LEAST)), P::at_least);
        if rule.recover {
            self.owed = earned / applied;
        }
        applied
    }
}

/// Whatever the index does, money stays positive.
const LEAST: f64 = 0.01;
