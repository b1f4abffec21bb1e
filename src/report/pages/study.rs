//! `report`: a whole study as one document, made of the other commands' pages.

use indexmap::IndexMap;

use crate::number::words::{self, fixed, percent};
use crate::report::Document;
use crate::report::record::{Record, record};
use crate::scenario::Scenario;
use crate::scheme::Projection;
use crate::study::{Simulation, Study};

const METHOD: [&str; 4] = [
    "Members are followed by age and year as they join, work, retire and die. Contributions are credited to notional accounts, which earn the \
     scheme's return and are turned into pensions by an annuity divisor. Each year's contributions pay that year's pensions, and the difference \
     goes to a buffer fund.",
    "Latent debt is the present value of the projected deficits. A scheme is sustainable if that debt, less its opening fund, is within the \
     tolerance; liquid if no year's deficit passes the limit; and adequate if the benefit ratio, the average pension over the average wage, never \
     falls below the floor.",
    "Latent debt ignores what is owed after the last year. The closing balance ratio covers that: it sets the fund, and what the flow of \
     contributions can carry, against all the rights then earned. Below 1, some of those rights are not covered.",
    "These are projections under the assumptions listed below, not forecasts.",
];

/// The JSON field of a part: its own, or a list with one for each scenario.
enum Part {
    One(&'static str),
    Each(&'static str),
}

/// The conclusion in sentences, then the other commands' pages, then the method.
pub fn study(Study { comparison, statements, plans, simulation }: &Study, every: Option<usize>) -> Document {
    let (scenarios, mut parts) = (&comparison.scenarios[..], Vec::new());
    if scenarios.len() > 1 {
        parts.push((Part::One("comparison"), super::compare(comparison, None, every)));
    }
    for (position, (scenario, projection)) in scenarios.iter().enumerate() {
        parts.push((Part::Each("runs"), super::run(scenario, projection, None, every)));
        parts.extend(
            plans.get(position).map(|plan| (Part::Each("balancing"), super::balance(scenario, plan, None))),
        );
    }
    parts.extend(statements.iter().map(|own| (Part::Each("statements"), super::statement(own, None, every))));
    parts.extend(
        simulation.iter().map(|simulation| (Part::One("simulation"), super::simulate(simulation, every))),
    );
    let mut document = Document::new(match scenarios {
        [(only, _)] => format!("{}: a pension study", only.name),
        [(first, _), ..] => format!(
            "{} and {}: a pension study",
            first.name,
            words::count(scenarios.len() - 1, "alternative")
        ),
        [] => String::new(),
    });
    scenarios.iter().for_each(|(scenario, _)| document.rests_on(scenario));
    for (position, (scenario, projection)) in scenarios.iter().enumerate() {
        let change = if position > 0 { against(&scenarios[0], projection) } else { String::new() };
        let central = if scenario.scheme.lives_on_its_fund() || scenario.scheme.has_transfers() {
            super::verdicts::in_sentences(scenario, projection)
        } else {
            conclusion(scenario, projection) + &change
        };
        document.text(central + &simulation.as_ref().map(|all| risk(all, position)).unwrap_or_default());
    }
    let mut lists = IndexMap::<&str, Vec<Record>>::new();
    for (place, mut part) in parts {
        document.extra_sheets.append(&mut part.extra_sheets);
        document.warn(&part.warnings);
        part.seed().iter().for_each(|seed| document.field("seed", seed));
        match place {
            Part::One(field) => document.field(field, part.fields()),
            Part::Each(field) => lists.entry(field).or_default().push(record(&part.fields())),
        }
        if document.main_table().is_empty() {
            document.set_main_table(part.main_table().to_vec());
        }
        document.parts.push(part);
    }
    lists.into_iter().for_each(|(field, parts)| document.field(field, parts));
    let mut method = Document::new("Method");
    METHOD.into_iter().for_each(|paragraph| method.text(paragraph));
    document.parts.push(method);
    document
}

fn conclusion(scenario: &Scenario, Projection { summary, years, .. }: &Projection) -> String {
    let (first, end) = (&years[0], scenario.horizon.end());
    let pays = match summary.contribution_gap.filter(|_| !summary.sustainable) {
        _ if summary.sustainable => format!("pays its way to {end}"),
        Some(gap) => format!(
            "does not pay its way to {end}: closing the gap would take {} points on the contribution rate",
            fixed(100.0 * gap, 1)
        ),
        None => format!("does not pay its way to {end}, at any contribution rate"),
    };
    let worst = match summary.worst_deficit_ratio {
        ratio if ratio > 0.0005 => format!(
            "Its worst year is {}, with a deficit of {} of contributions.",
            summary.worst_deficit_year,
            percent(ratio)
        ),
        _ => "It has no year of deficit.".to_owned(),
    };
    let pensions = first.benefit_ratio.zip(summary.closing_benefit_ratio).map(|(now, then)| {
        let floor = summary.adequate.map_or("", |is_adequate| {
            if is_adequate { ", and stays adequate" } else { ", and is not always adequate" }
        });
        format!(
            " The average pension goes from {} of the average wage to {}{floor}.",
            percent(now),
            percent(then)
        )
    });
    format!("“{}” {pays}. {worst}{}", scenario.name, pensions.unwrap_or_default())
}

fn risk(simulation: &Simulation, position: usize) -> String {
    let chances = super::simulate::troubles(&simulation.scenarios[position]).into_iter();
    let each = chances.map(|(label, chance)| format!("{} {}", label.to_lowercase(), percent(chance.mean)));
    format!(" On {}, the chances are: {}.", words::count(simulation.paths, "random path"), words::list(each))
}

fn against((first, before): &(Scenario, Projection), after: &Projection) -> String {
    let change =
        100.0 * (after.summary.latent_debt_wage_bill_ratio - before.summary.latent_debt_wage_bill_ratio);
    match fixed(change.abs(), 2) {
        nought if nought == "0.00" => format!(" Its latent debt is about that of “{}”.", first.name),
        size => format!(
            " As a share of future wages, its latent debt is {size} points {} than in “{}”.",
            if change < 0.0 { "lower" } else { "higher" },
            first.name
        ),
    }
}
