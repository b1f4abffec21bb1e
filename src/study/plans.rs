//! The optimal plan: under the scenario's own choices, each set of levers, and each weighting of the penalty.

use std::path::Path;

use super::gains::{Gains, gains};
use crate::balancing::{Optimum, Remedy, Status, following, optimise, path_of};
use crate::error::Result;
use crate::number::Year;
use crate::scenario::{Balancing, Lever, Scenario};
use crate::scheme::{Baseline, Projection};

/// The shares of the weight that go to adequacy along the frontier. The ends stop short of 0 and 1,
/// where the neglected goal would be left worse than it need be.
const SHARES: [f64; 11] = [0.01, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99];

/// The optimum beside the results without balancing, and what would help if there is none.
#[derive(Debug, Clone)]
pub struct Plan {
    pub before: Projection,
    pub optimum: Optimum,
    pub remedies: Vec<Remedy>,
    /// Of those who can retire within the horizon; empty without a plan.
    pub gains: Gains,
}

impl Plan {
    pub fn new(scenario: &Scenario) -> Result<Self> {
        let baseline = Baseline::new(scenario);
        let optimum = optimise(&baseline, &scenario.balancing)?;
        let before = baseline.unbalanced()?;
        let gains = if optimum.status == Status::Optimal {
            let last_born =
                scenario.groups.iter().map(|group| scenario.last_to_retire(group)).fold(0, Year::max);
            gains(&following(scenario, &before), &following(scenario, &optimum.projection), last_born)?
        } else {
            Gains::default()
        };
        Ok(Self { before, remedies: optimum.remedies(&baseline), gains, optimum })
    }

    /// The text of a reform of `scenario`, to be saved in `folder`, that holds the levers to this plan.
    pub fn to_toml(&self, scenario: &Scenario, folder: &Path) -> String {
        let path = path_of(scenario, &self.optimum.projection);
        scenario.settings.plan_to_toml(&path, folder)
    }
}

/// The scenario with a plan required to end with a balance ratio no lower than without one.
pub fn keeping_closing_ratio(mut scenario: Scenario) -> Result<Scenario> {
    let unbalanced = Baseline::new(&scenario).unbalanced()?;
    scenario.targets.closing_balance_ratio_floor = Some(unbalanced.summary.closing_balance_ratio);
    Ok(scenario)
}

/// The optimum for each set of levers, the smallest sets first. Retirement is in them only if it is chosen.
pub fn lever_sets(scenario: &Scenario) -> Result<Vec<Optimum>> {
    let baseline = &Baseline::new(scenario);
    let last = if scenario.balancing.levers.contains(&Lever::Retirement) { 0b1111 } else { 0b111 };
    let mut sets: Vec<u8> = (1..=last).collect();
    sets.sort_by_key(|set| set.count_ones());
    let levers = |set: u8| Lever::ALL.into_iter().filter(|lever| set >> *lever as u8 & 1 == 1).collect();
    let best =
        |set: &u8| optimise(baseline, &Balancing { levers: levers(*set), ..scenario.balancing.clone() });
    crate::parallel::map_each(&sets, best).into_iter().collect()
}

/// The optimum for each adequacy weight, with the two weights summing to 1.
pub fn frontier(scenario: &Scenario) -> Result<Vec<(f64, Optimum)>> {
    let at = |share: f64| {
        let mut scenario = scenario.clone();
        (scenario.targets.adequacy_weight, scenario.targets.contribution_weight) = (share, 1.0 - share);
        Ok((share, optimise(&Baseline::new(&scenario), &scenario.balancing)?))
    };
    crate::parallel::map_each(&SHARES, |share| at(*share)).into_iter().collect()
}
