//! Keeps latent debts comparable. By default each scenario discounts at its own notional return,
//! so a reform can seem to cut the debt only because it is discounted more steeply.

use crate::error::Diagnostic;
use crate::scenario::{Scenario, Schedule};
use crate::scheme::{Projection, Stage};

/// The first scenario's real discount rates, and whether the others are to use them.
#[derive(Debug, Clone)]
pub struct Discounting {
    pub is_shared: bool,
    /// A funded scheme's return is an assumption to be tried, and no mere rate of discount.
    is_funded: bool,
    rates: Schedule,
    factors: Vec<f64>,
}

impl Discounting {
    pub fn new(first: &Scenario, is_shared: bool) -> Self {
        let mut stage = Stage::first(first, first);
        let (mut rates, mut factors) = (Vec::new(), vec![stage.terms.discount]);
        for _ in first.horizon.steps() {
            stage.advance(first, first, first.balancing.years_added(stage.census.year + 1));
            rates.push((
                stage.census.year,
                stage.terms.fund_growth * stage.terms.last_price_level / stage.terms.price_level - 1.0,
            ));
            factors.push(stage.terms.discount * stage.terms.price_level);
        }
        Self {
            is_shared,
            is_funded: first.scheme.is_funded,
            rates: Schedule { before: rates.first().map(|(_, rate)| *rate), points: rates },
            factors,
        }
    }

    /// The scenario with its fund earning the shared rates, if they are shared.
    pub fn applied_to(&self, mut scenario: Scenario) -> Scenario {
        if self.is_shared {
            scenario.fund.rate_of_return = self.rates.clone();
            scenario.fund.is_real = true;
        }
        scenario
    }

    /// Whether `projection` was discounted at other real rates than the first scenario.
    pub fn differs_in(&self, projection: &Projection) -> bool {
        let differs = |(year, factor): (&crate::scheme::YearResult, &f64)| {
            (year.discount_factor * year.price_level / factor - 1.0).abs() > 1e-9
        };
        !self.is_shared && !self.is_funded && projection.years.iter().zip(&self.factors).any(differs)
    }

    pub fn warning() -> Diagnostic {
        Diagnostic::new("these results are discounted at different rates, so their latent debts are not directly comparable")
            .help("add --same-discount to use the first scenario's real rates for all")
    }
}
