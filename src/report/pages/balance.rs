//! `balance`: which adjustments balance the scheme at least cost, and how sure is that?

use serde_json::json;

use super::compare::summary_keys;
use super::levers;
use super::run::add_results;
use super::subject::about;
use super::verdicts::{verdicts, years_when};
use crate::balancing::{Binding, Optimum, Remedy, Status};
use crate::number::words::{self, exact_percent, fixed, percent};
use crate::report::Document;
use crate::report::document::{Block, Verdict};
use crate::report::record::{Record, record};
use crate::report::table::{Column, Table, thinned};
use crate::scenario::keys::{SCHEME, TARGETS};
use crate::scenario::{Dotted, Scenario};
use crate::scheme::ROUNDING;
use crate::study::Plan;

const YEARLY: [&str; 7] = [
    "year",
    "contribution_rate",
    "notional_return",
    "indexation",
    "benefit_ratio",
    "deficit_ratio",
    "balance_ratio",
];

pub fn balance(
    scenario: &Scenario,
    Plan { before, optimum, remedies, gains }: &Plan,
    every: Option<usize>,
) -> Document {
    let (after, is_optimal) = (&optimum.projection, optimum.status == Status::Optimal);
    let mut document = about(scenario, "balancing");
    document.extend_fields(outcome_record(optimum));
    document.field("review_every", optimum.options.review_every);
    document.field("iterations", optimum.rounds);
    document.field("binding", &optimum.binding);
    document.field("remedies", remedies);
    document.field("before", &before.summary);
    document.draw(crate::report::charts::balance(scenario, before, optimum));
    add_results(&mut document, after);

    document.push(Block::Verdicts(vec![outcome(optimum)]));
    document.text(if is_optimal { quality(scenario, optimum) } else { obstacles(scenario, optimum) });
    let spent = after.summary.net_latent_debt_ratio - before.summary.net_latent_debt_ratio;
    if is_optimal
        && !optimum.options.allow_surplus
        && before.summary.net_latent_debt_ratio < 0.0
        && spent > 0.001
    {
        document.text(format!(
            "The plan hands out a surplus of {} of {} contributions. Set `balancing.allow_surplus` to keep it.",
            percent(spent),
            scenario.horizon.start
        ));
    }
    if is_optimal && scenario.scheme.is_funded && !scenario.scheme.is_closed() {
        document.text("The plan keeps the fund and any reserve. For years of surplus, use `solve` with the target `first_negative_total_balance_year`.");
    }
    if !remedies.is_empty() {
        document.heading(if remedies.len() == 1 {
            "What would make it feasible"
        } else {
            "Any one of these would make it feasible"
        });
        remedies.iter().for_each(|remedy| add_remedy(&mut document, remedy));
    } else if optimum.status == Status::Infeasible {
        document.text(
            "No loosening of the limits was found to be enough. Change the scheme, or shorten the horizon.",
        );
    }
    document.heading(if is_optimal { "The plan" } else { "The plan that comes closest" });
    document.table(levers::table(after, &optimum.options.levers));
    document.heading(if is_optimal { "With the plan" } else { "With that plan" });
    document.push(verdicts(scenario, after));
    if is_optimal
        && !(after.summary.sustainable
            && after.summary.liquid
            && after.summary.first_reserve_shortfall_year.is_none())
    {
        document
            .text(format!("What fails there lies before {}, when the plan begins.", optimum.options.from));
    }
    let sides =
        [("Before".to_owned(), record(&before.summary)), ("After".to_owned(), record(&after.summary))];
    document.table(Table::side_by_side(&sides, summary_keys([scenario])));
    if let Some(warning) = after.summary.hidden_cost(&before.summary).filter(|_| is_optimal) {
        document.warn([&warning.help("add --keep-closing-ratio to rule that out")]);
    }
    if is_optimal {
        super::gains::add_effects_of_plan(&mut document, scenario, gains);
    }
    if !optimum.binding.is_empty() {
        document.heading("What holds it back");
        document.table(binding_table(&optimum.binding));
    }
    if every.is_some() {
        let rows = thinned(document.main_table(), every);
        document.table(if scenario.scheme.lives_on_its_fund() {
            super::funds::table(rows, &[&YEARLY[..5], &["fund", "reserve_years"]].concat())
        } else {
            Table::of(rows, &YEARLY)
        });
    }
    document
}

fn outcome_record(optimum: &Optimum) -> Record {
    record(&json!({
        "levers": optimum.options.levers,
        "status": optimum.status,
        "lower_bound": optimum.lower_bound,
        "infeasibility_proved": optimum.is_proved_infeasible,
        "surplus_remains": optimum.surplus_remains,
    }))
}

fn outcome(optimum: &Optimum) -> Verdict {
    let options = &optimum.options;
    let names = words::list(options.levers.iter().map(|lever| lever.name()));
    let review =
        if options.review_every == 1 { "year".to_owned() } else { format!("{} years", options.review_every) };
    let means = format!(
        "with the {names} lever{}, reviewed every {review}",
        if options.levers.len() == 1 { "" } else { "s" }
    );
    match optimum.status {
        Status::Optimal => Verdict::new(true, "Balanced", means),
        Status::Infeasible => Verdict::new(false, "Cannot be balanced", means),
        Status::NotConverged => Verdict::new(false, "Not converged", means),
    }
}

/// How close to the best possible the plan is.
fn quality(scenario: &Scenario, optimum: &Optimum) -> String {
    let summary = &optimum.projection.summary;
    let penalty = summary.penalty.unwrap_or_default();
    let proof = match optimum.lower_bound {
        Some(bound) if penalty - bound < 1e-6 => "which is proved to be the least possible".to_owned(),
        Some(bound) => format!(
            "and no plan can go below {}, so at most {} of it could be saved",
            fixed(bound, 4),
            percent(1.0 - bound / penalty)
        ),
        None => "and no small change to the plan lowers it".to_owned(),
    };
    let is_kept = scenario.keeps_a_fund() || scenario.scheme.covers_deficits();
    let why = if optimum.options.allow_surplus {
        "as `balancing.allow_surplus` permits"
    } else {
        "since the levers cannot hand it all out"
    };
    let surplus = format!(
        " A surplus remains, {why}: {} of {} contributions.",
        percent(-summary.net_latent_debt_ratio),
        scenario.horizon.start
    );
    format!(
        "The penalty is {}, {proof}.{}",
        fixed(penalty, 4),
        if optimum.surplus_remains && !is_kept { &surplus } else { "" }
    )
}

/// Whether failure is proved, and what the closest plan fails at.
fn obstacles(scenario: &Scenario, optimum: &Optimum) -> String {
    let (closest, targets) = (&optimum.projection, &scenario.targets);
    let (summary, from) = (&closest.summary, optimum.options.from);
    let illiquid =
        years_when(closest, |year| year.year >= from && year.is_illiquid(scenario, &closest.years[0]));
    let illiquidity = if scenario.scheme.is_funded { "the fund in debt" } else { "deficits above the limit" };
    let mut uncovered = super::transfers::years_over_limit(scenario, closest);
    uncovered.retain(|year| *year >= from);
    let failures = [
        (!summary.sustainable).then(|| {
            let (debt, limit) =
                (percent(summary.net_latent_debt_ratio), exact_percent(targets.latent_debt_tolerance));
            format!("a net latent debt of {debt} of {} contributions (limit {limit})", scenario.horizon.start)
        }),
        (!illiquid.is_empty()).then(|| format!("{illiquidity} in {}", words::years(&illiquid))),
        (!uncovered.is_empty())
            .then(|| format!("the state's bill over its limit in {}", words::years(&uncovered))),
        summary.first_reserve_shortfall_year.map(|year| format!("too small a reserve, first in {year}")),
        (targets
            .closing_balance_ratio_floor
            .filter(|least| summary.closing_balance_ratio < least - ROUNDING))
        .map(|least| {
            format!(
                "a closing balance ratio of {} (at least {})",
                fixed(summary.closing_balance_ratio, 3),
                fixed(least, 3)
            )
        }),
    ];
    let certainty = match optimum.status {
        Status::Infeasible if optimum.is_proved_infeasible => {
            "It is proved that no path within the levers' limits meets every constraint."
        }
        Status::Infeasible => {
            "The search found no path that meets every constraint, but could not prove that there is none."
        }
        _ => "The search stopped before it could settle the question.",
    };
    match words::list(failures.into_iter().flatten()) {
        none if none.is_empty() => certainty.to_owned(),
        failures => format!("{certainty} The closest plan leaves {failures}."),
    }
}

fn add_remedy(document: &mut Document, remedy: &Remedy) {
    let sentences = [
        (TARGETS.deficit_limit.pattern(), "Allow larger deficits:"),
        (SCHEME.transfer_limit.pattern(), "Let the state pay more:"),
        (TARGETS.pension_change_limit.pattern(), "Let pensions move further:"),
        (TARGETS.reserve_years.pattern(), "Accept a smaller reserve:"),
        (TARGETS.closing_balance_ratio_floor.pattern(), "Accept a lower closing balance ratio:"),
    ];
    document.text(match (remedy.times_wider, &remedy.set[..]) {
        (Some(times), _) => format!("Give the levers {} times the room:", words::plain(times)),
        (None, [only]) => {
            let own = sentences.iter().find(|(key, _)| only.starts_with(key));
            own.map_or("Tolerate more latent debt:", |(_, sentence)| sentence).to_owned()
        }
        _ => "No single loosening is enough. Loosen these together:".to_owned(),
    });
    let flag = |setting: &String| format!("  --set {}\n", crate::report::audit::shell_word(setting));
    document.push(Block::Verbatim(remedy.set.iter().map(flag).collect()));
}

fn binding_table(binding: &[Binding]) -> Table {
    let years = |limit: &Binding| match words::years(&limit.years) {
        none if none.is_empty() => "the whole period".to_owned(),
        long if long.len() > 32 => format!(
            "{} times, {}",
            limit.years.len(),
            words::span(limit.years[0], limit.years[limit.years.len() - 1])
        ),
        short => short,
    };
    Table(vec![
        Column::text("Limit", binding.iter().map(|limit| limit.key.clone())),
        Column::text("Binds in", binding.iter().map(years)),
        Column::figures(
            "Penalty saved per point eased",
            binding.iter().map(|limit| fixed(limit.gain_per_point, 4)),
        ),
    ])
}

/// One row for an optimum among several. Without a plan it has no figures.
fn alternative(optimum: &Optimum) -> Record {
    let figures = record(&optimum.projection.summary).into_iter();
    let is_optimal = optimum.status == Status::Optimal;
    outcome_record(optimum)
        .into_iter()
        .chain(figures.map(|(key, value)| (key, if is_optimal { value } else { json!(null) })))
        .collect()
}

pub fn lever_sets(scenario: &Scenario, optima: &[Optimum]) -> Document {
    let mut document = about(scenario, "each set of levers");
    let penalty = |optimum: &Optimum| optimum.projection.summary.penalty.unwrap_or_default();
    let best = optima
        .iter()
        .filter(|optimum| optimum.status == Status::Optimal)
        .reduce(|best, other| if penalty(other) < penalty(best) - 1e-6 { other } else { best });
    document.text(best.map_or("No set of levers balances the scheme.".to_owned(), |best| {
        format!(
            "The least penalty, {}, takes {}.",
            fixed(penalty(best), 4),
            words::list(best.options.levers.iter().map(|lever| lever.name()))
        )
    }));
    let rows: Vec<Record> = optima.iter().map(alternative).collect();
    document
        .table(Table::of(&rows, &["levers", "status", "penalty", "lower_bound", "closing_balance_ratio"]));
    document.draw(crate::report::charts::lever_sets(optima));
    document.main_field("rows", rows);
    document
}

pub fn frontier(scenario: &Scenario, points: &[(f64, Optimum)]) -> Document {
    let mut document = about(scenario, "adequacy against contributions");
    document.text("Each row is the best balanced plan for one weighting. Going down, higher contributions buy higher pensions. Shortfall and excess are summed over the years.");
    let weighted = |(weight, optimum): &(f64, Optimum)| {
        crate::report::record::labelled("adequacy_weight", *weight, alternative(optimum))
    };
    let rows: Vec<Record> = points.iter().map(weighted).collect();
    let keys = [
        "adequacy_weight",
        "status",
        "adequacy_shortfall",
        "contribution_excess",
        "lowest_benefit_ratio",
        "highest_contribution_rate",
    ];
    document.table(Table::of(&rows, &keys));
    document.draw(crate::report::charts::frontier(points));
    document.main_field("rows", rows);
    document
}
