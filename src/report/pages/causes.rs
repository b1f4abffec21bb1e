//! The page of `mortality reconcile`.

use crate::mortality::causes::{CauseModel, Lifespan, Miss, Reconciliation};
use crate::number::words::{fixed, span};
use crate::report::Document;
use crate::report::glossary::Unit;
use crate::report::record::{Record, labelled, record, records};
use crate::report::table::{Column, Table, thinned};

pub fn reconciliation(results: &Reconciliation) -> Document {
    let (method, tested) = (results.method.name(), span(*results.tested.start(), *results.tested.end()));
    let mut document = Document::new("Mortality by cause of death");
    let shown = |error: f64| Unit::Percent(2).show(&error.into(), None);
    let errors: Vec<(&str, f64)> =
        results.misses[0].iter().filter_map(|miss| Some((miss.method, miss.mean_error?))).collect();
    if let [(_, base), reconciled @ ..] = &errors[..]
        && let Some((best, error)) = reconciled.iter().min_by(|a, b| a.1.total_cmp(&b.1))
    {
        document.text(format!(
            "Of the forecasts that add up, {best} did best in {tested}, missing by {} of deaths, against {} \
             unreconciled.",
            shown(*error),
            shown(*base)
        ));
    }
    let headline = results.lifespans.iter().filter(|lifespan| lifespan.sex == results.lifespans[0].sex);
    if let Some(Lifespan { ex, year, .. }) = headline.clone().next_back() {
        document.text(format!(
            "Life expectancy at {} goes from {} years in {} to {} in {year} ({method}).",
            results.age,
            fixed(results.tested_lifespans[0].ex, 1),
            results.tested.end(),
            fixed(*ex, 1)
        ));
    }

    document.heading(format!("Errors in {tested}, as a share of deaths"));
    let misses: Vec<Vec<Record>> = results.misses.iter().map(|band| records(band)).collect();
    let mut table =
        Table::of(&misses[0], &["method", "total_error", "sex_error", "cause_error", "mean_error"]);
    table.0.extend(results.misses.iter().zip(&misses).skip(1).map(|(band, rows)| Column {
        heading: format!("Mean {}", band[0].ages),
        ..Column::of(rows, "mean_error")
    }));
    document.table(table);

    document.heading(format!("Errors by cause and age, as a share of each one's deaths ({method})"));
    document.table(by_cause_and_band(results));

    document.heading(format!("Lives from age {} in {}, as tested", results.age, results.tested.end()));
    let tested_lifespans = records(&results.tested_lifespans);
    document.table(Table::of(&tested_lifespans, &["method", "ex", "e_dagger", "entropy"]));

    document.heading(format!("The forecast from all years, by {method}"));
    let headline: Vec<Record> = headline.map(record).collect();
    document.table(Table::of(thinned(&headline, Some(5)), &["year", "sex", "ex", "e_dagger", "entropy"]));
    let closing = results.oldest.last.map_or(String::new(), |age| {
        format!(" The deaths stop at age {age}, so the life tables extrapolate above it.")
    });
    let base = match results.model {
        CauseModel::LogLinear => "log-linear trend",
        CauseModel::LeeCarter => "Lee-Carter model",
        CauseModel::AgePeriodCohort => "age-period-cohort model",
    };
    document.text(format!(
        "Before reconciling, each series follows its own {base}.{closing} CSV and JSON give every rate."
    ));

    document.field("model", results.model.name());
    document.field("method", method);
    document.field("test_years", results.tested.clone().count());
    document.field("errors", misses.concat());
    document.field("cause_errors", cause_errors(results));
    document.field("tested_life_expectancy", tested_lifespans);
    document.field("life_expectancy", &results.lifespans);
    document.main_field("rows", records(&results.rates));
    document.warn(&results.warnings);
    document
}

fn by_cause_and_band(results: &Reconciliation) -> Table {
    let chosen = results.misses.iter().flatten().filter(|miss| miss.method == results.method.name());
    let bands = chosen.map(|miss| {
        let cells = miss.by_cause.iter().map(|error| Unit::Percent(2).show(&(*error).into(), None));
        Column::figures(miss.ages.to_string(), cells)
    });
    Table([Column::text("Cause", results.causes.clone())].into_iter().chain(bands).collect())
}

fn cause_errors(results: &Reconciliation) -> Vec<Record> {
    let mut rows = Vec::new();
    for Miss { method, ages, by_cause, .. } in results.misses.iter().flatten() {
        for (cause, error) in results.causes.iter().zip(by_cause) {
            let mut row = labelled("method", *method, labelled("cause", cause.as_str(), record(ages)));
            row.insert("error".to_owned(), (*error).into());
            rows.push(row);
        }
    }
    rows
}
