//! The least-penalty lever path, rechecked through the ordinary ledger.

use serde::Serialize;

use super::binding::{Binding, binding};
use super::bound::{Bound, lower_bound};
use super::course::Course;
use super::layout::Layout;
use super::problem::Problem;
use super::remedies::{Remedy, remedies};
use super::search::Ending;
use super::starts::best_search;
use crate::error::Result;
use crate::scenario::{Balancing, Lever};
use crate::scheme::{Baseline, Projection, ROUNDING};

/// How the search for balance ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The plan meets every constraint, and no nearby plan has a lower penalty.
    Optimal,
    /// No plan that meets the constraints was found.
    Infeasible,
    /// The search stopped before it could say either.
    NotConverged,
}

/// The optimiser's answer.
#[derive(Debug, Clone)]
pub struct Optimum {
    pub status: Status,
    /// The options that it worked under.
    pub options: Balancing,
    /// Under the best plan, or without one under the plan that comes closest.
    pub projection: Projection,
    /// No plan that meets the constraints has a lower penalty.
    pub lower_bound: Option<f64>,
    /// Whether it is proved that no plan meets them.
    pub is_proved_infeasible: bool,
    /// Whether the plan leaves a surplus beyond the tolerance.
    pub surplus_remains: bool,
    /// The linear programs that the search took.
    pub rounds: usize,
    pub binding: Vec<Binding>,
}

impl Optimum {
    /// What would make the problem feasible, if it is not.
    pub fn remedies(&self, baseline: &Baseline<'_>) -> Vec<Remedy> {
        if self.status == Status::Infeasible {
            remedies(baseline, &self.options, &self.projection)
        } else {
            Vec::new()
        }
    }
}

/// Finds the plan of least penalty under `options`.
pub fn optimise(baseline: &Baseline<'_>, options: &Balancing) -> Result<Optimum> {
    let scenario = baseline.scenario;
    scenario.targets.require_penalty()?;
    scenario.require_whole_run_off()?;
    baseline.require_finite()?;
    let options = &Balancing { allow_surplus: scenario.allows_surplus(), ..options.clone() };
    let layout = Layout::new(options, scenario.horizon);
    let course = Course::of(baseline, layout.moves_people());
    let problem =
        |allow_surplus| Problem::new(&course, layout.clone(), scenario.targets.clone(), allow_surplus);

    // A surplus is only left when it is allowed, or when nothing else is feasible.
    let exact =
        (!options.allow_surplus).then(|| problem(false)).map(|problem| (lower_bound(&problem), problem));
    let attempt = |(bound, problem): (Bound, _)| (best_search(&problem, bound), bound, problem);
    let exact = exact.filter(|(bound, _)| *bound != Bound::Infeasible).map(attempt);
    let (found, bound, problem) = exact
        .filter(|(found, ..)| found.ending != Ending::Infeasible)
        .unwrap_or_else(|| attempt((lower_bound(&problem(true)), problem(true))));

    let levers = problem.levers(&found.path);
    let moved = layout
        .moves_people()
        .then(|| Baseline::retiring_later(scenario, &|step| levers(step)[Lever::Retirement]));
    let projection = moved.as_ref().unwrap_or(baseline).under_path(&levers)?;
    let summary = &projection.summary;
    let closes_well = scenario
        .targets
        .closing_balance_ratio_floor
        .is_none_or(|least| summary.closing_balance_ratio >= least - ROUNDING || scenario.scheme.is_closed());
    let first = &projection.years[0];
    let is_liquid = projection.years[layout.first_step..]
        .iter()
        .all(|year| !year.is_illiquid(scenario, first) && !year.lacks_reserve(&scenario.targets, first));
    let status = match found.ending {
        Ending::Optimal if (summary.sustainable || !problem.limits_debt()) && is_liquid && closes_well => {
            Status::Optimal
        }
        Ending::Infeasible => Status::Infeasible,
        _ if bound == Bound::Infeasible => Status::Infeasible,
        _ => Status::NotConverged,
    };
    Ok(Optimum {
        status,
        options: options.clone(),
        lower_bound: match (bound, status) {
            // Where the bound is the optimum, rounding can put it a last digit above the penalty.
            (Bound::AtLeast(bound), Status::Optimal) => summary
                .penalty
                .map(|penalty| if bound < penalty + ROUNDING { bound.min(penalty) } else { bound }),
            (Bound::AtLeast(bound), Status::NotConverged) => Some(bound),
            _ => None,
        },
        is_proved_infeasible: status == Status::Infeasible && bound == Bound::Infeasible,
        surplus_remains: summary.net_latent_debt_ratio < -scenario.targets.latent_debt_tolerance - ROUNDING,
        rounds: found.rounds,
        binding: binding(&problem, &found),
        projection,
    })
}
