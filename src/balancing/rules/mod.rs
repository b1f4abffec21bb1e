//! Balancing by a rule that looks only at the past and the present, and so can act on any path.

mod brake;
mod limits;
mod liquidity;

use crate::number::Number;
use crate::population::World;
use crate::scenario::{Method, Scenario};
use crate::scheme::{Factors, Ledger, Sheet, Stage};
use brake::Brake;
pub use limits::at_limits;

/// A balancing method in action, with whatever it remembers.
#[derive(Debug, Clone)]
pub enum Rule<'a, N> {
    /// Levers that are set in advance, or at rest.
    Fixed,
    Brake(Brake<'a, N>),
    Liquidity(crate::scenario::Liquidity),
}

impl<'a, N: Number> Rule<'a, N> {
    /// The rule for `method`. The optimiser is no rule: its plan must be made a path, or be left to a `Reviewer`.
    pub fn new(method: &'a Method) -> Self {
        match method {
            Method::None | Method::Optimal | Method::Review(_) | Method::Path(_) => Self::Fixed,
            Method::Brake(settings) => Self::Brake(Brake::new(settings)),
            Method::Liquidity(settings) => Self::Liquidity(*settings),
        }
    }

    /// Whether [`Self::levers`] needs last year's balance sheet.
    pub fn reads_balance_sheet(&self) -> bool {
        matches!(self, Self::Brake(_))
    }

    /// The levers for the year of `stage`, given last year's ledger and, if the rule reads it, balance sheet.
    pub fn levers(
        &mut self,
        scenario: &Scenario,
        world: &dyn World<N>,
        stage: &Stage<N>,
        ledger: &Ledger<N>,
        sheet: Option<Sheet<N>>,
    ) -> Factors<N> {
        let (year, from) = (stage.census.year, scenario.balancing.from);
        match self {
            Self::Brake(brake) => {
                // A closed scheme has no contribution asset, whatever last year's duration was.
                let duration =
                    sheet.filter(|_| scenario.scheme.admits_in(year)).map(|sheet| sheet.turnover_duration);
                // A ratio that would apply before the brake's first year counts as 1.
                let sheet = sheet.filter(|_| brake.applies_in(year - 1) >= from);
                brake.levers(year, sheet.map_or(N::one(), |sheet| sheet.ratio()), duration)
            }
            Self::Liquidity(settings) if year >= from => {
                liquidity::levers(*settings, scenario, world, stage, ledger)
            }
            Self::Fixed | Self::Liquidity(_) => Factors::new(scenario.balancing.set_for(year).map(N::from)),
        }
    }
}
