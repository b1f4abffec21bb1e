//! `mortality smooth`.

use std::ops::Range;

use crate::mortality::{Parts, Smoothed};
use crate::number::words::{count, fixed, percent, span};
use crate::number::{Age, ByAge, Year};
use crate::report::Document;
use crate::report::record::{Record, record};
use crate::report::table::{Column, Table};

/// The table of improvements has at most this many spans of years.
const MOST_SPANS: usize = 5;

/// A part's field, its heading and its value.
type Part = (&'static str, &'static str, fn(Parts) -> f64);
const PARTS: [Part; 4] = [
    ("age_part", "Age", |parts| parts.age_part),
    ("period_part", "Period", |parts| parts.period_part),
    ("cohort_part", "Cohort", |parts| parts.cohort_part),
    ("residual", "Residual", |parts| parts.residual),
];

pub fn smooth(smoothed: &Smoothed, parts: Option<&[ByAge<Parts>]>) -> Document {
    let (table, improvements) = (&smoothed.table, smoothed.improvements());
    let (ages, years) = (improvements[0].ages(), span(table.first_year, table.jump_off));
    let mut document = Document::new(format!("Smoothed mortality · ages {} · {years}", band(&ages)));
    let change =
        |fall: f64| format!("{} by {}", if fall < 0.0 { "rose" } else { "fell" }, percent(fall.abs()));
    document.text(format!(
        "Averaged over these ages, death probabilities {} a year. In {} they {}.",
        change(mean(&improvements, &ages)),
        table.jump_off,
        change(mean(&improvements[improvements.len() - 1..], &ages))
    ));
    document.heading("Yearly fall in death probabilities");
    document.table(by_band_and_span(&improvements, table.first_year + 1));
    if let Some(latest) = parts.and_then(<[_]>::last) {
        document.heading(format!("Parts of the fall in {}", table.jump_off));
        document.table(parts_by_band(latest));
    }
    let penalty = |weight: f64| fixed(weight, (1.0 - weight.log10().floor()).max(0.0) as usize);
    document.text(format!(
        "P-splines with smoothing of {} over age and {} over years spend {} effective parameters on {}, for a deviance of {}. The last years' improvements are the least sure.",
        penalty(smoothed.penalties.age),
        penalty(smoothed.penalties.year),
        fixed(smoothed.effective_parameters, 1),
        count(smoothed.observations, "cell"),
        fixed(smoothed.deviance, 1)
    ));
    document.text(
        "The table is closed at 120. Its CSV gives every age and year, and can be a scenario's `table`.",
    );
    document.charts = vec![crate::report::charts::improvements(&improvements, table.first_year + 1)];
    document.warn(&table.warnings);
    document.field("smoothing", smoothed.penalties);
    document.field("effective_parameters", smoothed.effective_parameters);
    document.field("deviance", smoothed.deviance);
    document.field("observations", smoothed.observations);
    document.main_field("rows", rows(smoothed, parts));
    document
}

fn rows(smoothed: &Smoothed, parts: Option<&[ByAge<Parts>]>) -> Vec<Record> {
    let mut rows = Vec::new();
    for rate in smoothed.rows() {
        let mut row = record(&rate);
        if let Some(parts) = parts {
            let position = usize::try_from(rate.year - smoothed.table.first_year - 1).ok();
            let own = position.and_then(|position| parts[position].get(rate.age));
            row.extend(PARTS.map(|(key, _, part)| (key.to_owned(), own.map(part).into())));
        }
        rows.push(row);
    }
    rows
}

fn parts_by_band(parts: &ByAge<Parts>) -> Table {
    let bands = bands(parts.ages());
    let columns = PARTS.map(|(_, heading, part)| {
        Column::figures(heading, bands.iter().map(|ages| percent(mean(&[parts.map(part)], ages))))
    });
    Table([Column::text("Ages", bands.iter().map(band))].into_iter().chain(columns).collect())
}

fn bands(ages: Range<Age>) -> Vec<Range<Age>> {
    // A last age on its own, such as 100, joins the ten before it.
    let starts: Vec<Age> =
        ages.clone().filter(|age| *age == ages.start || age % 10 == 0 && age + 1 < ages.end).collect();
    let ends = starts.iter().skip(1).chain([&ages.end]);
    starts.iter().zip(ends).map(|(start, end)| *start..*end).collect()
}

fn by_band_and_span(improvements: &[ByAge<f64>], first_year: Year) -> Table {
    let bands = bands(improvements[0].ages());
    let length = improvements.len().div_ceil(MOST_SPANS);
    let spans = improvements.chunks(length).zip((first_year..).step_by(length)).map(|(years, first)| {
        let cells = bands.iter().map(|ages| percent(mean(years, ages)));
        Column::figures(span(first, first + years.len() as Year - 1), cells)
    });
    Table([Column::text("Ages", bands.iter().map(band))].into_iter().chain(spans).collect())
}

fn band(ages: &Range<Age>) -> String {
    span(ages.start as Year, ages.end as Year - 1)
}

fn mean(years: &[ByAge<f64>], ages: &Range<Age>) -> f64 {
    let total: f64 = years.iter().flat_map(|year| ages.clone().map(|age| year[age])).sum();
    total / (years.len() * ages.len()) as f64
}
