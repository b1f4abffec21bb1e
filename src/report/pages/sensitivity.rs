//! `sensitivity`: which assumptions matter most?

use serde_json::json;

use super::subject::about;
use crate::number::words::{count, list, plain};
use crate::report::Document;
use crate::report::figures::{add_discounting, change, heading, level, noun};
use crate::report::record::{Record, record};
use crate::report::table::{Column, Table};
use crate::scenario::Scenario;
use crate::study::{Metric, Sensitivity, Side, Swing};

/// Tables for people stop at this many assumptions.
const MOST_ROWS: usize = 12;

pub fn sensitivity(scenario: &Scenario, study: &Sensitivity) -> Document {
    let mut document = about(scenario, "sensitivity");
    document.warn(&study.warnings);
    let rankings: Vec<Vec<Swing<'_>>> =
        (0..study.metrics.len()).map(|metric| study.ranking(metric)).collect();
    let each = || study.metrics.iter().zip(&study.base).zip(&rankings);
    let leaders = each().map(|((metric, _), ranking)| match ranking.first() {
        Some(swing) => format!("The {} moves most with {}.", noun(metric), swing.effect.key),
        None => format!("No step gives the {} another value.", noun(metric)),
    });
    document.text(leaders.collect::<Vec<_>>().join(" "));
    for ((metric, base), ranking) in each().filter(|(_, ranking)| !ranking.is_empty()) {
        document.heading(format!("{}: change from {}", heading(metric), level(metric, *base)));
        document.table(table(metric, &ranking[..ranking.len().min(MOST_ROWS)]));
        if ranking.len() > MOST_ROWS {
            document.text(format!("CSV and JSON have {} more.", ranking.len() - MOST_ROWS));
        }
    }

    let is_ranked = |key: &str| rankings.iter().flatten().any(|swing| swing.effect.key == key);
    let (untried, unmoved): (Vec<_>, Vec<_>) =
        (study.effects.iter().filter(|effect| !is_ranked(&effect.key)))
            .partition(|effect| effect.down.is_err() && effect.up.is_err());
    let mut notes = vec![
        "Each assumption moves alone, by its step, in every year; --step KEY=SIZE sets another.".to_owned(),
        format!("Of {} tried, {} had no effect.", count(study.effects.len(), "assumption"), unmoved.len()),
    ];
    if rankings.iter().flatten().any(|swing| swing.down.is_none() || swing.up.is_none()) {
        notes.push("A dash is a step that is not allowed or gives no value.".to_owned());
    }
    if !untried.is_empty() {
        notes.push(format!("Neither step works for {}.", list(untried.iter().map(|effect| &effect.key))));
    }
    document.text(notes.join(" "));
    document.draw(crate::report::charts::tornadoes(study, &rankings));
    add_discounting(&mut document, study.same_discount);
    document.field("no_effect", unmoved.iter().map(|effect| &effect.key).collect::<Vec<_>>());
    document.field("not_movable", untried.iter().map(|effect| &effect.key).collect::<Vec<_>>());
    let rows = rankings.iter().enumerate().flat_map(|(metric, ranking)| {
        ranking.iter().zip(1..).map(move |(swing, rank)| row(study, metric, rank, swing))
    });
    document.main_field("rows", rows.collect());
    document
}

fn table(metric: &Metric, swings: &[Swing<'_>]) -> Table {
    Table(vec![
        Column::text("Assumption", swings.iter().map(|swing| swing.effect.key.clone())),
        Column::figures("Step", swings.iter().map(|swing| plain(swing.effect.step))),
        Column::figures("Step down", swings.iter().map(|swing| change(metric, swing.down))),
        Column::figures("Step up", swings.iter().map(|swing| change(metric, swing.up))),
    ])
}

fn row(study: &Sensitivity, metric: usize, rank: usize, swing: &Swing<'_>) -> Record {
    let (effect, figure) =
        (swing.effect, |side: &Side| side.as_ref().ok().and_then(|figures| figures[metric]));
    record(&json!({
        "metric": study.metrics[metric].to_string(),
        "rank": rank,
        "key": effect.key,
        "value": effect.value,
        "step": effect.step,
        "base": study.base[metric],
        "down": figure(&effect.down),
        "up": figure(&effect.up),
        "down_change": swing.down,
        "up_change": swing.up,
        "error": effect.down.as_ref().err().or(effect.up.as_ref().err()),
    }))
}
