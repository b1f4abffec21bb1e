//! Chooses the levers: by a rule, or with the optimiser. The ledger does the rest.

mod binding;
mod bound;
mod generation;
mod layout;
mod linear;
mod optimal;
mod problem;
mod remedies;
mod rules;
mod search;
mod starts;
#[cfg(test)]
mod tests;

pub use binding::Binding;
pub use optimal::{Optimum, Status, optimise};
pub use remedies::Remedy;
pub use rules::Rule;

use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::scenario::{Lever, Method, Scenario, Schedule};
use crate::scheme::{Baseline, Projection};

/// Projects a scenario under its own balancing method.
pub fn project(baseline: &Baseline<'_>) -> Result<Projection> {
    let scenario = baseline.scenario;
    match &scenario.balancing.method {
        Method::None => baseline.unbalanced(),
        Method::Path(path) => baseline
            .under_path(&|step| rules::on_path(path, scenario.horizon.year(step), scenario.balancing.from)),
        method @ (Method::Brake(_) | Method::Liquidity(_)) => {
            let mut rule = Rule::new(method);
            let mut projection = baseline.under_rule(move |baseline, step, ledger| {
                let sheet = rule.reads_balance_sheet().then(|| ledger.sheet(&baseline.valuations[step - 1]));
                rule.levers(baseline.scenario, baseline.scenario, &baseline.stages[step], ledger, sheet)
            })?;
            projection.warnings.extend(rules::at_limits(&projection.years));
            Ok(projection)
        }
        Method::Optimal => match optimise(baseline, &scenario.balancing)? {
            Optimum { status: Status::Optimal, mut projection, .. } => {
                // These hold the plan fixed, whereas a second run would make another.
                projection.summary.contribution_gap = None;
                projection.latent_debt_without_transfers = None;
                Ok(projection)
            }
            _ => {
                let problem = Diagnostic::new(format!(
                    "`balancing.method` is `optimal`, but no plan was found that balances {}",
                    scenario.name
                ));
                Err(Error::new(
                    ErrorKind::NoSolution,
                    problem.help("`ndcsim balance` on the same scenario says what stands in the way"),
                ))
            }
        },
    }
}

/// The scenario with any optimal plan fixed as a path, so that it can be run in other conditions.
pub fn with_fixed_plan(scenario: &Scenario) -> Result<Scenario> {
    Ok(match scenario.balancing.method {
        Method::Optimal => following(scenario, &project(&Baseline::new(scenario))?),
        _ => scenario.clone(),
    })
}

/// The levers of `plan` by year. After its last year the contribution rate holds, and capital and pensions
/// grow as in law.
pub fn path_of(scenario: &Scenario, plan: &Projection) -> [Schedule; 3] {
    Lever::ALL.map(|lever| {
        let after = (lever != Lever::Contribution).then(|| (scenario.horizon.end() + 1, 1.0));
        let mut points: Vec<_> =
            plan.years.iter().map(|year| (year.year, year.factors()[lever])).chain(after).collect();
        points.dedup_by(|later, earlier| later.1 == earlier.1);
        Schedule::steps(points)
    })
}

/// The scenario with the levers of `plan`.
pub fn following(scenario: &Scenario, plan: &Projection) -> Scenario {
    let mut fixed = scenario.clone();
    fixed.balancing.method = Method::Path(path_of(scenario, plan));
    fixed
}

/// The scenario run on for `years` more, with its own years unchanged.
pub fn extended(scenario: &Scenario, years: usize) -> Result<Scenario> {
    let mut longer = with_fixed_plan(scenario)?;
    longer.horizon.years += years;
    Ok(longer)
}
