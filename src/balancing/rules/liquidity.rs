//! The liquidity rule: each year's gap is closed at once, by indexation and the contribution rate.

use super::limits::limited;
use crate::number::Number;
use crate::population::World;
use crate::scenario::{Liquidity, Scenario};
use crate::scheme::{Factors, Ledger, Stage};

/// Something is always paid in, and never more than a scenario could ask for.
const LEAST_FACTOR: f64 = 1e-3;
const HIGHEST_RATE: f64 = 0.95;

/// The ledger is first tried without balancing, to see the gap. What indexation cannot carry,
/// because too few pensions are in payment, falls to the contribution rate.
pub fn levers<N: Number>(
    settings: Liquidity,
    scenario: &Scenario,
    world: &dyn World<N>,
    stage: &Stage<N>,
    ledger: &Ledger<N>,
) -> Factors<N> {
    let mut trial = ledger.clone();
    trial.advance(scenario, world, stage, Factors::neutral());
    let flows = trial.flows;
    let gap = if settings.deficits_only { flows.deficit().at_least(N::zero()) } else { flows.deficit() };
    let in_payment = trial.continuing_pensions;
    let indexation = limited((gap * settings.indexation_share).share_of(in_payment).complement());
    let yield_of_lever = flows.credited() * (1.0 - scenario.scheme.cost_share.at(stage.census.year));
    let contribution = (gap - indexation.complement() * in_payment).share_of(yield_of_lever) + 1.0;
    let contribution =
        contribution.at_least(N::from(LEAST_FACTOR)).at_most(N::from(HIGHEST_RATE) / flows.contribution_rate);
    Factors::new([contribution, N::one(), indexation, N::zero()])
}
