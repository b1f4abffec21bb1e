//! The smallest loosenings that make an infeasible problem feasible. Each is found by bisection on
//! a grid of round values, and the value given is one for which a plan was really found.

use serde::Serialize;

use super::course::Course;
use super::layout::Layout;
use super::problem::Problem;
use super::search::{Ending, Found, Goal, resume, search};
use crate::number::words::plain;
use crate::scenario::Dotted;
use crate::scenario::keys::{SCHEME, TARGETS};
use crate::scenario::{Balancing, Lever, Limits, Schedule, Targets};
use crate::scheme::{Baseline, Projection, ROUNDING};

/// Ratios are loosened in thousandths.
const GRID: f64 = 1000.0;
/// The levers' room is widened in steps of 5%, up to twenty times.
const WIDENING: (f64, usize) = (0.05, 380);

/// One way to make the problem feasible.
#[derive(Debug, Clone, Serialize)]
pub struct Remedy {
    /// `KEY=VALUE` settings that are enough together.
    pub set: Vec<String>,
    /// For a widening of the levers' limits, by how many times.
    pub times_wider: Option<f64>,
}

#[derive(Clone)]
struct Setup {
    targets: Targets,
    options: Balancing,
    transfer_limit: Schedule,
}

/// Loosens a setup by a number of grid steps, and says how.
type Loosen = fn(&mut Setup, usize) -> Remedy;

fn setting(key: &str, value: f64) -> Remedy {
    Remedy { set: vec![format!("{key}={}", plain(value))], times_wider: None }
}

fn dropped(key: &str) -> Remedy {
    Remedy { set: vec![format!("{key}=none")], times_wider: None }
}

fn deficit_limit(setup: &mut Setup, steps: usize) -> Remedy {
    let limit =
        (setup.targets.deficit_limit.values().fold(f64::MAX, f64::min) * GRID + steps as f64).round() / GRID;
    setup.targets.deficit_limit = Schedule::constant(limit);
    setting(TARGETS.deficit_limit.pattern(), limit)
}

fn tolerance(setup: &mut Setup, steps: usize) -> Remedy {
    setup.targets.latent_debt_tolerance =
        (setup.targets.latent_debt_tolerance * GRID + steps as f64).round() / GRID;
    setting(TARGETS.latent_debt_tolerance.pattern(), setup.targets.latent_debt_tolerance)
}

fn closing_ratio(setup: &mut Setup, steps: usize) -> Remedy {
    let ratio = &mut setup.targets.closing_balance_ratio_floor;
    *ratio = ratio.map(|ratio| (ratio * GRID - steps as f64).round().max(0.0) / GRID);
    setting(TARGETS.closing_balance_ratio_floor.pattern(), ratio.unwrap_or_default())
}

fn reserve(setup: &mut Setup, steps: usize) -> Remedy {
    let years = &mut setup.targets.reserve_years;
    *years = years.map(|years| (years * GRID - steps as f64).round().max(0.0) / GRID);
    setting(TARGETS.reserve_years.pattern(), years.unwrap_or_default())
}

fn pension_change(setup: &mut Setup, steps: usize) -> Remedy {
    let limit = &mut setup.targets.pension_change_limit;
    *limit = limit.map(|limit| (limit * GRID + steps as f64).round().min(GRID) / GRID);
    setting(TARGETS.pension_change_limit.pattern(), limit.unwrap_or_default())
}

fn transfer_limit(setup: &mut Setup, steps: usize) -> Remedy {
    setup.targets.transfer_slack = steps as f64 / GRID;
    let highest = setup.transfer_limit.values().fold(0.0, f64::max);
    setting(SCHEME.transfer_limit.pattern(), highest + setup.targets.transfer_slack)
}

fn lever_limits(setup: &mut Setup, steps: usize) -> Remedy {
    let times = 1.0 + WIDENING.0 * steps as f64;
    let widened = |room: f64, most: f64| ((room * times * 1e6).round() / 1e6).max(room).min(most);
    // The ages that are projected leave the retirement lever no more room.
    let set = setup.options.levers.iter().filter(|lever| **lever != Lever::Retirement).map(|lever| {
        let limits = &mut setup.options.limits[*lever as usize];
        *limits = Limits {
            min: 1.0 - widened(1.0 - limits.min, 0.5),
            max: 1.0 + widened(limits.max - 1.0, 1.0),
            max_step: widened(limits.max_step, 0.5),
            ..*limits
        };
        format!(
            "balancing.{}={{min={},max={},max_step={}}}",
            lever.name(),
            plain(limits.min),
            plain(limits.max),
            plain(limits.max_step)
        )
    });
    Remedy { set: set.collect(), times_wider: Some(times) }
}

/// Each single loosening that is enough, or if none is, the targets that `closest` would meet.
pub fn remedies(baseline: &Baseline<'_>, options: &Balancing, closest: &Projection) -> Vec<Remedy> {
    // Only feasibility matters here, and the penalty's terms would slow every search.
    let targets = Targets {
        adequacy_weight: 0.0,
        contribution_weight: 0.0,
        retirement_weight: 0.0,
        ..baseline.scenario.targets.clone()
    };
    let setup = Setup {
        targets,
        options: options.clone(),
        transfer_limit: baseline.scenario.scheme.transfer_limit.clone(),
    };
    let mut ways: Vec<(Loosen, usize)> =
        vec![(deficit_limit, 99_000), (tolerance, 990_000), (lever_limits, WIDENING.1)];
    ways.extend(
        setup
            .targets
            .closing_balance_ratio_floor
            .map(|ratio| (closing_ratio as Loosen, (ratio * GRID) as usize)),
    );
    ways.extend(setup.targets.reserve_years.map(|years| (reserve as Loosen, (years * GRID) as usize)));
    ways.extend(setup.targets.pension_change_limit.map(|_| (pension_change as Loosen, GRID as usize)));
    ways.extend(baseline.scenario.scheme.covers_deficits().then_some((transfer_limit as Loosen, 400)));
    let course = Course::of(baseline, options.levers.contains(&Lever::Retirement));
    let found: Vec<Remedy> =
        crate::parallel::map_each(&ways, |&(loosen, most)| least(&course, &setup, loosen, most))
            .into_iter()
            .flatten()
            .collect();
    if !found.is_empty() {
        return found;
    }
    let (summary, up) = (&closest.summary, |ratio: f64| (ratio * GRID).ceil() / GRID);
    let closing =
        setup.targets.closing_balance_ratio_floor.filter(|least| summary.closing_balance_ratio < *least);
    let is_funded = baseline.scenario.scheme.is_funded;
    let debts = closest.years[1..].iter().filter(|_| is_funded).map(|year| -year.fund * year.discount_factor);
    let debt =
        debts.map(|debt| debt / closest.years[0].contributions).fold(summary.net_latent_debt_ratio, f64::max);
    let parts = [
        (!summary.liquid && !is_funded)
            .then(|| setting(TARGETS.deficit_limit.pattern(), up(summary.worst_deficit_ratio))),
        (debt > setup.targets.latent_debt_tolerance + ROUNDING)
            .then(|| setting(TARGETS.latent_debt_tolerance.pattern(), up(debt))),
        summary.first_reserve_shortfall_year.map(|_| dropped(TARGETS.reserve_years.pattern())),
        setup.targets.pension_change_limit.map(|_| dropped(TARGETS.pension_change_limit.pattern())),
        closing.map(|_| {
            setting(TARGETS.closing_balance_ratio_floor.pattern(), -up(-summary.closing_balance_ratio))
        }),
    ];
    vec![Remedy { set: parts.into_iter().flatten().flat_map(|part| part.set).collect(), times_wider: None }]
}

fn least(course: &Course<'_>, setup: &Setup, loosen: Loosen, most: usize) -> Option<Remedy> {
    let horizon = course.scenario.horizon;
    let mut last: Option<Found> = None;
    let mut attempt = |steps: usize| {
        let mut setup = setup.clone();
        let remedy = loosen(&mut setup, steps);
        let problem = Problem::new(course, Layout::new(&setup.options, horizon), setup.targets, true);
        let found = match &last {
            Some(last) => resume(&problem, last, Goal::AnyFeasiblePath),
            None => search(&problem, &problem.layout.neutral(), Goal::AnyFeasiblePath),
        };
        (last.insert(found).ending == Ending::Optimal).then_some(remedy)
    };
    let (mut too_few, mut enough, mut best) = (0, most, attempt(most)?);
    while enough > too_few + 1 {
        // The answer is usually small, so the range is halved on a logarithmic scale.
        let middle = ((too_few.max(1) * enough).isqrt()).clamp(too_few + 1, enough - 1);
        match attempt(middle) {
            Some(remedy) => (enough, best) = (middle, remedy),
            None => too_few = middle,
        }
    }
    Some(best)
}
