//! `balancing.md`, "Rules": what sets a year's levers.

use super::money::{self, Levers, Money};
use super::{Setup, Year, ratio};
use crate::scenario::Scenario;

const LEAST_FACTOR: f64 = 0.5;
const GREATEST_FACTOR: f64 = 1.5;

/// The first year in which a lever may move.
pub fn first_year(scenario: &Scenario) -> i32 {
    scenario.year("balancing.from").unwrap_or(1).max(1)
}

/// The retirement lever, which of the rules only a path moves.
pub fn retirement_added(scenario: &Scenario, t: i32) -> f64 {
    let is_moved = scenario.text("balancing.method") == Some("path") && t >= first_year(scenario);
    if is_moved { scenario.at("balancing.path.retirement", t) } else { 0.0 }
}

/// The levers of the year after the `past` ones. `brake_level` is the brake's b.
pub(super) fn levers(setup: &Setup, past: &[Year], brake_level: &mut f64) -> Levers {
    let scenario = setup.scenario;
    let t = past.len() as i32;
    match scenario.text("balancing.method").unwrap_or("none") {
        "none" => Levers::NEUTRAL,
        "brake" => brake(scenario, past, brake_level),
        "liquidity" | "path" if t < first_year(scenario) => Levers::NEUTRAL,
        "liquidity" => liquidity(setup, t, &past[past.len() - 1].money),
        "path" => Levers {
            contribution: scenario.at("balancing.path.contribution", t),
            capital: scenario.at("balancing.path.return", t),
            indexation: scenario.at("balancing.path.indexation", t),
            ..Levers::NEUTRAL
        },
        method => panic!("the model has no method {method}"),
    }
}

fn brake(scenario: &Scenario, past: &[Year], level: &mut f64) -> Levers {
    let lag = scenario.whole("balancing.brake.lag") as usize;
    let t = past.len();
    let ratio_for = |t: usize| {
        let year = t.checked_sub(lag).filter(|_| t as i32 >= first_year(scenario));
        year.and_then(|year| past[year].balance_ratio()).unwrap_or(1.0)
    };
    let damped = |ratio: f64, t: usize| {
        (1.0 + (ratio - 1.0) / scenario.at("balancing.brake.damping", t as i32))
            .clamp(LEAST_FACTOR, GREATEST_FACTOR)
    };
    let ratio = ratio_for(t);
    let factor = match scenario.given("balancing.brake.surplus_above", 0) {
        Some(above) if *level == 1.0 && ratio > above => damped(ratio / above, t),
        _ => {
            let old = *level;
            *level = (old * damped(ratio, t)).min(1.0);
            *level / old
        }
    };
    let mut levers = Levers { capital: factor, indexation: factor, ..Levers::NEUTRAL };
    if scenario.is_on("balancing.brake.scale_credits") {
        levers.credits = *level;
    }
    if scenario.is_on("balancing.brake.scale_pension_liability") && lag >= 2 {
        let next = damped(ratio_for(t + 1), t + 1);
        if *level * next < 1.0 {
            levers.pension_liability = next;
        }
    }
    levers
}

fn liquidity(setup: &Setup, t: i32, last: &[Vec<Money>]) -> Levers {
    let scenario = setup.scenario;
    let money = setup.money_after(last, t, Levers::NEUTRAL);
    let rate = scenario.at("scheme.contribution_rate", t);
    let credited = rate * setup.economy[t as usize].insured_wage_bill;
    let contributions = credited + setup.uncredited(t);
    let gap = money::benefits(setup, t, &money) + setup.costs(t, contributions) - contributions;
    let deficit = gap - setup.transfers(t, gap);
    if deficit < 0.0 && scenario.is_on("balancing.liquidity.deficits_only") {
        return Levers::NEUTRAL;
    }
    let continuing: f64 = money.iter().flatten().map(|money| money.flows.indexed.total()).sum();
    let cut = scenario.number("balancing.liquidity.indexation_share") * deficit;
    let indexation =
        if continuing > 0.0 { (1.0 - cut / continuing).clamp(LEAST_FACTOR, GREATEST_FACTOR) } else { 1.0 };
    let rest = deficit - (1.0 - indexation) * continuing;
    let net_of_costs = credited * (1.0 - scenario.at("costs.share_of_contributions", t));
    let contribution = ratio(rest, net_of_costs).map_or(1.0, |rise| (1.0 + rise).clamp(0.001, 0.95 / rate));
    Levers { contribution, indexation, ..Levers::NEUTRAL }
}
