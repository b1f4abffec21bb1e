//! The income statement: a line for each reason why the balance sheet moved, and a column for each year.

use serde_json::json;

use crate::report::Document;
use crate::report::glossary::Unit;
use crate::report::table::{Column, Table};
use crate::scheme::YearResult;

/// A line's label, and its amount given last year and this. Those above a total add up to it.
type Line = (&'static str, fn(&YearResult, &YearResult) -> Option<f64>);

const LINES: [Line; 15] = [
    ("Contributions", |_, year| Some(year.contributions)),
    ("Transfers", |_, year| Some(year.transfers)),
    ("Benefits", |_, year| Some(-year.benefits)),
    ("Costs", |_, year| Some(-year.costs)),
    ("Investment return", |_, year| year.investment_return),
    ("Contribution asset", |_, year| year.contribution_asset_change),
    ("= Change in assets", |last, year| {
        Some(year.contribution_asset + year.fund - last.contribution_asset - last.fund)
    }),
    ("New rights", |_, year| year.new_rights),
    ("Revaluation", |_, year| year.revaluation),
    ("Longevity", |_, year| year.longevity_change),
    ("Other rights", |_, year| year.other_rights),
    ("Forfeited capital", |_, year| Some(-year.forfeited_capital?)),
    ("Benefits", |_, year| Some(-year.benefits)),
    ("= Change in liability", |last, year| Some(year.liability - last.liability)),
    ("Net income", |_, year| year.net_income),
];

/// Shows `every`th projected year and the last, or else as many as fit across a page.
pub fn add_statement(document: &mut Document, years: &[YearResult], every: Option<usize>) {
    let last = years.len() - 1;
    let every = every.unwrap_or((last - 1).div_ceil(4)).max(1);
    let has_costs = years.iter().any(|year| year.costs > 0.0);
    let lines = LINES.iter().filter(|(label, _)| has_costs || *label != "Costs");
    let columns = (1..=last).filter(|step| (step - 1) % every == 0 || *step == last).map(|step| {
        let amounts: Vec<_> =
            lines.clone().map(|(_, amount)| json!(amount(&years[step - 1], &years[step]))).collect();
        Column::in_unit(&years[step].year.to_string(), &Vec::from_iter(&amounts), Unit::Money)
    });
    let labels = Column::text("Income statement", lines.clone().map(|(label, _)| (*label).to_owned()));
    document.table(Table([labels].into_iter().chain(columns).collect()));
    document.text("Net income is the change in assets less that in the liability, in each year's prices.");
}
