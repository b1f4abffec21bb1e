//! `statement`: a fund's technical balance sheet, under its own assumptions and perhaps the standard ones.

use serde_json::{Value, json};

use super::funds;
use super::subject::about;
use super::verdicts::verdicts;
use crate::number::Year;
use crate::number::words::{count, fixed, percent};
use crate::report::Document;
use crate::report::currency::money;
use crate::report::glossary::{Unit, term};
use crate::report::record::{Record, record, records};
use crate::report::table::{Column, Table, thinned};
use crate::study::Statement;

const FLOWS: [&str; 7] =
    ["year", "contributions", "investment_return", "income", "benefits", "costs", "outgo"];
const BALANCES: [&str; 4] = ["year", "pension_balance", "total_balance", "fund"];
const INDICATORS: [&str; 5] =
    ["year", "reserve_years", "legal_reserve_ratio", "pension_deficit_rate", "funding_ratio"];
const MILESTONES: [&str; 4] = [
    "first_negative_pension_balance_year",
    "first_negative_total_balance_year",
    "first_reserve_shortfall_year",
    "fund_exhausted_year",
];
/// The present values in order. Those above a total add up to it.
const ITEMS: [(&str, &str); 13] = [
    ("opening_fund", "Net assets"),
    ("members_contributions", "Contributions of present members"),
    ("entrants_contributions", "Contributions of future entrants"),
    ("transfers", "Transfers"),
    ("total_assets", "= Assets"),
    ("pensioners_benefits", "Benefits of present pensioners"),
    ("members_benefits", "Benefits of present members"),
    ("entrants_benefits", "Benefits of future entrants"),
    ("welfare_benefits", "Welfare pensions"),
    ("costs", "Running costs"),
    ("extra_interest", "Extra interest on debt"),
    ("total_liabilities", "= Liabilities"),
    ("surplus", "Surplus"),
];

pub fn statement(own: &Statement, standard: Option<&Statement>, every: Option<usize>) -> Document {
    let mut document = about(&own.scenario, "technical balance sheet");
    let sides: Vec<(&str, &Statement)> = match standard {
        Some(standard) => vec![("Own", own), ("Standard", standard)],
        None => vec![("", own)],
    };
    let under = |side: &str, title: &str| match side {
        "" => title.to_owned(),
        _ => format!("{title}, {} assumptions", side.to_lowercase()),
    };
    for (side, Statement { scenario, projection, .. }) in &sides {
        if !side.is_empty() {
            document.heading(format!("{side} assumptions: {}", scenario.name));
        }
        document.push(verdicts(scenario, projection));
        document.warn(&projection.warnings);
    }
    let milestones = |(side, statement): &(&str, &Statement)| {
        let summary = record(&statement.projection.summary);
        Column::figures(*side, MILESTONES.map(|key| Unit::Plain.show(&summary[key], None)))
    };
    let labels = Column::text("", MILESTONES.map(|key| term(key).0));
    document.table(Table([labels].into_iter().chain(sides.iter().map(milestones)).collect()));
    add_present_values(&mut document, &sides);
    for (side, statement) in &sides {
        let years = records(&statement.years);
        let has_transfers = statement.values.transfers != 0.0;
        let flows = [&FLOWS[..2], if has_transfers { &["transfers"] } else { &[] }, &FLOWS[2..]].concat();
        for (title, keys) in
            [("Income and outgo", &flows[..]), ("Balances", &BALANCES), ("Indicators", &INDICATORS)]
        {
            document.heading(under(side, title));
            document.table(funds::table(thinned(&years, every), keys));
        }
        document.heading(under(side, "First pension over last income, and the age"));
        document.table(replacement_rates(statement));
    }
    document.extend_fields(fields(own));
    document.main_field("years", records(&own.years));
    if let Some(standard) = standard {
        document.rests_on(&standard.scenario);
        document.field("standard", fields(standard));
    }
    let named = sides
        .iter()
        .map(|(side, statement)| ((*side).to_owned(), &statement.scenario, &statement.projection));
    document.draw(crate::report::charts::funds(&named.collect::<Vec<_>>()));
    document
}

fn add_present_values(document: &mut Document, sides: &[(&str, &Statement)]) {
    let values: Vec<Record> = sides.iter().map(|(_, statement)| record(&statement.values)).collect();
    let is_optional = |key: &str| ["transfers", "welfare_benefits", "extra_interest"].contains(&key);
    let items =
        ITEMS.iter().filter(|(key, _)| !is_optional(key) || values.iter().any(|side| side[*key] != 0.0));
    let column = |((side, _), values): (&(&str, _), &Record)| {
        let amounts: Vec<&Value> = items.clone().map(|(key, _)| &values[*key]).collect();
        Column::in_unit(if side.is_empty() { "Value" } else { side }, &amounts, Unit::Money)
    };
    let labels = Column::text("", items.clone().map(|(_, label)| (*label).to_owned()));
    document.heading("Present values");
    document.table(Table([labels].into_iter().chain(sides.iter().zip(&values).map(column)).collect()));
    for (side, Statement { scenario, values, projection, .. }) in sides {
        let (horizon, last) = (scenario.horizon, &projection.years[scenario.horizon.years]);
        let rate = 100.0 * (last.discount_factor.powf(-1.0 / horizon.years as f64) - 1.0);
        let later = match values.closing_liability {
            owed if owed > 0.0 => format!(
                "Rights still owed in {} are not among the liabilities: {} then, or {} discounted.",
                horizon.end(),
                money(last.liability),
                money(owed)
            ),
            _ => "Nothing is owed after them.".to_owned(),
        };
        let top_ups =
            projection.years[1..].iter().map(|year| year.minimum_pension_cost * year.discount_factor);
        let later = match top_ups.sum::<f64>() {
            cost if cost > 0.0 => {
                format!("{later} Raising pensions to the minimum would add {}.", money(cost))
            }
            _ => later,
        };
        document.text(format!(
            "{side}{}The {} after {}, discounted at the fund's return, which averages {}%. {later}",
            if side.is_empty() { "" } else { ": " },
            count(horizon.years, "year"),
            horizon.start,
            fixed(rate, 2)
        ));
    }
}

/// A row for each year of retirement, and a column for each group.
fn replacement_rates(Statement { scenario, replacement_rates: rows, .. }: &Statement) -> Table {
    let mut years: Vec<_> = rows.iter().map(|row| row.year).collect();
    years.dedup();
    let column = |group: &str| {
        let cell = |year: &Year| match rows.iter().find(|row| (row.year, &*row.group) == (*year, group)) {
            Some(row) => format!("{} at {}", percent(row.replacement_rate), fixed(row.retirement_age, 0)),
            None => "–".to_owned(),
        };
        Column::figures(group, years.iter().map(cell))
    };
    let groups = scenario.groups.iter().map(|group| column(&group.name));
    Table(
        [Column::figures("Retiring in", years.iter().map(ToString::to_string))]
            .into_iter()
            .chain(groups)
            .collect(),
    )
}

fn fields(statement: &Statement) -> Record {
    record(&json!({
        "name": statement.scenario.name,
        "summary": statement.projection.summary,
        "present_values": statement.values,
        "years": statement.years,
        "replacement_rates": statement.replacement_rates,
    }))
}
