//! Balancing by a rule that looks only at the past and the present, and so can act on any path.

mod brake;
mod limits;
mod liquidity;

use crate::number::{Number, Year};
use crate::population::World;
use crate::scenario::{Method, Scenario, Schedule};
use crate::scheme::{Factors, Ledger, Sheet, Stage};
use brake::Brake;
pub use limits::at_limits;

/// A balancing method in action, with whatever it remembers.
#[derive(Debug, Clone)]
pub enum Rule<'a, N> {
    Neutral,
    Path(&'a [Schedule; 3]),
    Brake(Brake<'a, N>),
    Liquidity(crate::scenario::Liquidity),
}

impl<'a, N: Number> Rule<'a, N> {
    /// The rule for `method`. The optimiser is no rule: its plan must first be made a path.
    pub fn new(method: &'a Method) -> Self {
        match method {
            Method::None | Method::Optimal => Self::Neutral,
            Method::Path(path) => Self::Path(path),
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
        world: &impl World<N>,
        stage: &Stage<N>,
        ledger: &Ledger<N>,
        sheet: Option<Sheet<N>>,
    ) -> Factors<N> {
        let (year, from) = (stage.census.year, scenario.balancing.from);
        match self {
            Self::Path(path) => on_path(path, year, from),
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
            Self::Neutral | Self::Liquidity(_) => Factors::neutral(),
        }
    }
}

pub fn on_path<N: Number>(path: &[Schedule; 3], year: Year, from: Year) -> Factors<N> {
    if year < from {
        return Factors::neutral();
    }
    Factors::new(path.each_ref().map(|factor| N::from(factor.at(year))))
}
