//! Draws what the optimiser, reviews and random paths read, in place of a scenario's own balancing.

use super::Draft;
use crate::scenario::{START, Setting};

pub const LEVERS: [&str; 4] = ["contribution", "return", "indexation", "retirement"];

pub fn draw(draft: &mut Draft) {
    draft.scenario.remove(&["balancing.", "targets."]);
    draft.years = draft.dice.whole(2, 16);
    draft.scenario.set("horizon.years", draft.years);
    // A run-off is long, and any other closed scheme is cut short, so only a few of each stay.
    if draft.dice.chance(0.8) {
        draft.scenario.remove(&["run_off", "closed_from"]);
    }
    levers(draft);
    targets(draft);
    draft.whole(0.5, "balancing.review.look_ahead", 1, 20);
    draft.number(0.5, "balancing.review.trigger", 0.0, 1.0);
    for (name, highest) in [("fertility", 0.3), ("migration", 0.02), ("wage_growth", 0.03)] {
        if draft.number(0.6, &format!("risk.{name}.volatility"), 0.0, highest) {
            draft.number(0.6, &format!("risk.{name}.persistence"), -0.9, 0.99);
        }
    }
}

fn levers(draft: &mut Draft) {
    let set = draft.dice.whole(1, 15);
    let levers = (0..4).filter(|index| set >> index & 1 == 1).map(|index| LEVERS[index]);
    draft.maybe(0.85, "balancing.levers", Setting::List(levers.collect()));
    for (lever, neutral, below, above, step) in [
        ("contribution", 1.0, 0.5, 1.0, 0.5),
        ("return", 1.0, 0.2, 0.2, 0.1),
        ("indexation", 1.0, 0.2, 0.2, 0.1),
        ("retirement", 0.0, 3.0, 6.0, 3.0),
    ] {
        let key = |key: &str| format!("balancing.{lever}.{key}");
        draft.number(0.5, &key("min"), neutral - below, neutral);
        draft.number(0.5, &key("max"), neutral, neutral + above);
        draft.number(0.6, &key("max_step"), 0.0, step);
        // Limits that leave no room on one side, or none at all, or that leave out the neutral value.
        draft.maybe(0.04, &key("min"), neutral);
        draft.maybe(0.04, &key("max"), neutral);
        draft.maybe(0.02, &key("max_step"), 0.0);
        draft.number(0.01, &key("min"), neutral, neutral + 0.1 * above);
        draft.number(0.01, &key("max"), neutral - 0.1 * below, neutral);
    }
    if draft.scenario.is_on("horizon.run_off") {
        draft.whole(1.0, "balancing.review_every", 10, 30);
    } else {
        draft.whole(0.7, "balancing.review_every", 1, 7);
    }
    draft.whole(0.35, "balancing.from", START - 1, START + draft.years + 1);
    let allows_surplus = draft.dice.chance(0.7);
    draft.maybe(0.4, "balancing.allow_surplus", allows_surplus);
}

fn targets(draft: &mut Draft) {
    draft.in_every_year(0.99, "targets.benefit_ratio_floor", 0.15, 0.7);
    draft.in_every_year(0.99, "targets.contribution_ceiling", 0.15, 0.35);
    for (key, highest) in
        [("adequacy_weight", 2.0), ("contribution_weight", 2.0), ("retirement_weight", 0.05)]
    {
        draft.number(0.4, &format!("targets.{key}"), 0.0, highest);
        draft.maybe(0.03, &format!("targets.{key}"), 0.0);
    }
    let highest = draft.dice.pick(&[0.0, 0.1, 1.0, 5.0, 5.0, 20.0]);
    draft.number(0.75, "targets.latent_debt_tolerance", 0.0, highest);
    let highest = draft.dice.pick(&[0.3, 1.0, 3.0]);
    draft.by_year(0.8, "targets.deficit_limit", -0.05, highest);
    draft.number(0.25, "targets.pension_change_limit", 0.0, 0.3);
    draft.number(0.2, "targets.closing_balance_ratio_floor", 0.3, 1.3);
    draft.number(0.2, "targets.reserve_years", 0.0, 3.0);
}
