//! What a reform changes, in words that need no knowledge of the keys.

use crate::number::words::{count, exact_percent, fixed, plain, significant};
use crate::report::Document;
use crate::report::currency::SIGN;
use crate::report::document::Block;
use crate::report::glossary::capitalised;
use crate::scenario::{Absent, Kind, Schedule, Unit, Value};
use crate::study::{Cost, Difference};

const MOST_LINES: usize = 5;

pub fn add_changes(document: &mut Document, Cost { base, reform, differences, .. }: &Cost) {
    document.heading("What changes");
    let own = reform.0.settings.descriptions.difference(&base.0.settings.descriptions);
    let told: Vec<String> = own.map(|text| format!("{}.", text.trim_end_matches('.'))).collect();
    if differences.is_empty() {
        return document.text("Nothing.");
    } else if !told.is_empty() {
        document.text(told.join(" "));
    }
    // A former rule only repeats the base's. What the reform switches on or off says less than a date, or what it moves.
    let mut ranked =
        Vec::from_iter(differences.iter().filter(|difference| !difference.key.contains(".former.")));
    ranked.sort_by_key(|difference| difference.values.contains(&None) && !difference.key.ends_with("from"));
    let mut lines: Vec<(String, String)> = ranked
        .iter()
        .take(MOST_LINES)
        .map(|difference| (label(&difference.key), change(difference, differences.len() <= 2)))
        .collect();
    if let more @ 1.. = ranked.len().saturating_sub(MOST_LINES) {
        lines.push((
            "Besides".to_owned(),
            format!("{}, which `ndcsim compare` lists", count(more, "more setting")),
        ));
    }
    if let shared @ [_, ..] = &base.0.settings.assignments[..] {
        lines.push(("On both sides".to_owned(), shared.join(", ")));
    }
    document.push(Block::Facts(lines));
}

/// "Retirement frozen from".
pub fn label(key: &str) -> String {
    capitalised(&key.trim_start_matches("scheme.").trim_start_matches("economy.").replace(['.', '_'], " "))
}

fn change(Difference { about, values, .. }: &Difference, is_explained: bool) -> String {
    let unit = if matches!(about.kind, Kind::Whole(..)) { Unit::Plain } else { about.unit };
    let show = |value: &Option<Value>| match (value, about.absent) {
        (Some(Value::Number(value)), _) => number(*value, unit),
        (Some(Value::Schedule(schedule)), _) => steps(schedule, unit),
        (Some(Value::Flag(flag)), _) => if *flag { "yes" } else { "no" }.to_owned(),
        (Some(value), _) => value.to_string(),
        (None, Absent::Means(effect)) => format!("“{effect}”"),
        (None, _) => "none".to_owned(),
    };
    let meaning = about.meaning.split_inclusive(". ").next().filter(|_| is_explained).unwrap_or_default();
    format!("{}, in place of {}. {meaning}", show(&values[1]), show(&values[0])).trim_end().to_owned()
}

/// A setting's value in its unit.
pub fn number(value: f64, unit: Unit) -> String {
    match unit {
        Unit::Fraction => exact_percent(significant(value, 4)),
        Unit::Money => format!("{SIGN} {}", fixed(value, 0)),
        Unit::Persons => fixed(value, 0),
        Unit::Years => format!("{} years", plain(significant(value, 4))),
        Unit::Plain => plain(significant(value, 4)),
    }
}

fn steps(Schedule { before, points }: &Schedule, unit: Unit) -> String {
    let dated = points.iter().map(|(year, value)| format!("{} from {year}", number(*value, unit)));
    let mut parts: Vec<String> = before.map(|value| number(value, unit)).into_iter().chain(dated).collect();
    if parts.len() > 3 {
        parts.splice(1..parts.len() - 1, ["steps".to_owned()]);
    }
    parts.join(", then ")
}
