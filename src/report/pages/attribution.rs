//! `compare --explain`: how much of each change is due to each assumption?

use serde_json::{Value, json};

use crate::report::Document;
use crate::report::figures::{change, heading, level, noun};
use crate::report::glossary::letter;
use crate::report::record::{Record, record};
use crate::report::table::{Column, Table};
use crate::study::{Attribution, Comparison, Metric, Split};

/// Adds the explanations, if there are any. Their parts become the table of the CSV.
pub fn add_explanations(document: &mut Document, Comparison { attributions, scenarios, .. }: &Comparison) {
    if attributions.is_empty() {
        return;
    }
    let mut rows = Vec::new();
    for (position, attribution) in (1..).zip(attributions) {
        document.heading(format!("Why {} differs from A", letter(position)));
        add_explanation(document, attribution);
        for (metric, split) in &attribution.splits {
            rows.extend(parts(&scenarios[position].0.name, attribution, metric, split.as_ref()));
        }
    }
    document.draw(crate::report::charts::waterfalls(attributions));
    document.main_field("explanation", rows);
}

fn add_explanation(document: &mut Document, Attribution { players, splits, grouped_because }: &Attribution) {
    if players.is_empty() {
        return document.text("It does not: the assumptions are the same.");
    }
    let known: Vec<(&Metric, &Split)> =
        splits.iter().filter_map(|(metric, split)| Some((metric, split.as_ref()?))).collect();
    if let Some((metric, Split { from, to, parts })) = known.first() {
        let mut order: Vec<usize> = (0..players.len()).collect();
        order.sort_by(|a, b| parts[*b].abs().total_cmp(&parts[*a].abs()));
        let (noun, largest) = (noun(metric), order[0]);
        document.text(if parts[largest] == 0.0 {
            format!("No difference moves the {noun}.")
        } else {
            let (from, to, part) = (level(metric, *from), level(metric, *to), change(metric, parts[largest]));
            format!(
                "The {noun} goes from {from} to {to}. The largest part, {part}, is due to {}.",
                players[largest].name
            )
        });
        let names =
            order.iter().map(|player| players[*player].name.clone()).chain(["Whole change".to_owned()]);
        let columns = known.iter().map(|(metric, split)| {
            let parts = order.iter().map(|player| split.parts[*player]).chain([split.to - split.from]);
            Column::figures(heading(metric), parts.map(|part| change(metric, part)))
        });
        document.table(Table([Column::text("Assumption", names)].into_iter().chain(columns).collect()));
        document.text("Each part is an assumption's mean effect over every order of making the changes.");
    }
    for (metric, _) in splits.iter().filter(|(_, split)| split.is_none()) {
        document.text(format!(
            "The {} cannot be split: some mix of the assumptions gives it no value.",
            noun(metric)
        ));
    }
    if let Some(reason) = grouped_because {
        document.text(format!("Keys are grouped by section, because {reason}."));
    }
}

fn parts(scenario: &str, attribution: &Attribution, metric: &Metric, split: Option<&Split>) -> Vec<Record> {
    let figure = |of: &dyn Fn(&Split) -> f64| Value::from(split.map(of));
    let rows = attribution.players.iter().enumerate().map(|(position, player)| {
        record(&json!({
            "scenario": scenario,
            "metric": metric.to_string(),
            "assumption": player.name,
            "keys": player.keys,
            "part": figure(&|split| split.parts[position]),
            "before": figure(&|split| split.from),
            "after": figure(&|split| split.to),
        }))
    });
    rows.collect()
}
