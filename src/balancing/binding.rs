//! Which limits hold the optimal plan back, and what easing each would gain.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use serde::Serialize;

use super::problem::{Condition, Problem, Reading};
use super::search::{Found, Tangent};
use crate::number::Year;
use crate::scenario::Dotted;
use crate::scenario::keys::{SCHEME, TARGETS};
use crate::scheme::Flows;

/// How far a limit is eased to find its price.
const NUDGE: f64 = 1e-7;
/// A smaller gain than this is the tie-break among equal plans, not a real one.
const NEGLIGIBLE: f64 = 1e-4;

/// A limit at which the plan stands.
#[derive(Debug, Clone, Serialize)]
pub struct Binding {
    /// The scenario key that sets it.
    pub key: String,
    pub years: Vec<Year>,
    /// The fall in the penalty for each 0.01 by which it is eased, at the margin.
    pub gain_per_point: f64,
}

/// One row's part in a limit: easing the limit by 1 moves the row's band out by `reach`, upward
/// if that is positive.
struct Part {
    row: usize,
    reach: f64,
    steps: Range<usize>,
}

/// The limits whose easing would lower the penalty, the most rewarding first.
///
/// Where two limits meet at one point, their prices overstate what easing only one would gain. So
/// each is eased a little, and its price is read from the program solved again.
pub fn binding(problem: &Problem<'_>, found: &Found) -> Vec<Binding> {
    let Some(tangent) = &found.tangent else { return Vec::new() };
    let priced = parts(problem, &found.path, tangent).into_iter().filter_map(|(key, parts)| {
        let mut program = tangent.program.clone();
        for Part { row, reach, .. } in &parts {
            let band = &mut program.rows[*row].band;
            *(if *reach > 0.0 { &mut band.high } else { &mut band.low }) += NUDGE * reach;
        }
        let prices = tangent.simplex.clone().solve(&program).ok()?.prices;
        let gain = |part: &Part| prices[part.row] * part.reach;
        let held: Vec<&Part> = parts.iter().filter(|part| gain(part) > NEGLIGIBLE).collect();
        let years: BTreeSet<Year> =
            held.iter().flat_map(|part| part.steps.clone()).map(|step| problem.course.year(step)).collect();
        (!held.is_empty()).then(|| Binding {
            key,
            years: years.into_iter().collect(),
            gain_per_point: held.into_iter().map(gain).sum::<f64>() / 100.0,
        })
    });
    let mut all: Vec<Binding> = priced.collect();
    all.sort_by(|a, b| b.gain_per_point.total_cmp(&a.gain_per_point));
    all
}

/// The rows that each scenario key sets.
fn parts(problem: &Problem<'_>, path: &[f64], tangent: &Tangent) -> BTreeMap<String, Vec<Part>> {
    let layout = &problem.layout;
    let mut parts: BTreeMap<String, Vec<Part>> = BTreeMap::new();
    let mut add = |key: &str, row, reach, steps| {
        parts.entry(key.to_owned()).or_default().push(Part { row, reach, steps })
    };
    for (variable, factor) in path.iter().enumerate() {
        let key = |limit: &str| format!("balancing.{}.{limit}", layout.lever(variable).name());
        let (limits, (low, high), steps) =
            (layout.limits(variable), layout.range(variable), layout.steps(variable));
        let review = steps.start..steps.start + 1;
        // Away from the ends of its range, a variable's row is only the search's trust region.
        for (edge, own, name, reach) in [(high, limits.max, "max", 1.0), (low, limits.min, "min", -1.0)] {
            match ((factor - edge).abs() < 1e-9, edge == own) {
                (true, true) => add(&key(name), variable, reach, steps.clone()),
                (true, false) => add(&key("max_step"), variable, reach, review.clone()),
                (false, _) => {}
            }
        }
        if let Some(previous) = layout.previous(variable) {
            let reach = if limits.is_relative { path[previous] } else { 1.0 };
            add(&key("max_step"), tangent.first_step + 2 * previous, reach, review.clone());
            add(&key("max_step"), tangent.first_step + 2 * previous + 1, -reach, review);
        }
    }
    let (stages, mut flows) = (problem.stages(path), Vec::new());
    let closing = problem.course.walk(&stages, problem.levers(path), |_, ledger| flows.push(ledger.flows));
    for (row, &Condition { reading, step, .. }) in (tangent.first_condition..).zip(&problem.conditions) {
        let Flows { benefits, contributions, .. } = flows[step];
        match reading {
            Reading::ExcessDeficit => add(
                TARGETS.deficit_limit.pattern(),
                row,
                contributions / problem.scales[step],
                step..step + 1,
            ),
            Reading::Uncovered => {
                let base = stages[step].terms.transfer_base;
                add(SCHEME.transfer_limit.pattern(), row, base / problem.scales[step], step..step + 1)
            }
            Reading::Reserve(_) if problem.targets.reserve_years.is_some() => add(
                TARGETS.reserve_years.pattern(),
                row,
                -benefits * problem.worth(&stages[step]),
                step..step + 1,
            ),
            Reading::Reserve(_) => add(TARGETS.latent_debt_tolerance.pattern(), row, -1.0, step..step + 1),
            Reading::NetLatentDebt => [1.0, -1.0]
                .into_iter()
                .for_each(|reach| add(TARGETS.latent_debt_tolerance.pattern(), row, reach, 0..0)),
            Reading::ClosingCover(_) => {
                let growth = closing.sheet(&problem.course.closing_valuation(&stages)).liability
                    / problem.closing_liability;
                add(TARGETS.closing_balance_ratio_floor.pattern(), row, -growth, step..step + 1);
            }
            Reading::PensionChange(_) => [1.0, -1.0]
                .into_iter()
                .for_each(|reach| add(TARGETS.pension_change_limit.pattern(), row, reach, step..step + 1)),
            Reading::BenefitRatio | Reading::ContributionRate | Reading::RetirementAdded => {}
        }
    }
    parts
}
