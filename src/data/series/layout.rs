//! What each column of a long or wide table is for.

use super::values::{Values, ages_in};
use crate::data::shape::{Header, Key};
use crate::data::{AgeSpan, Column, Measure, Period, Table, Word, plain_name};
use crate::error::{Diagnostic, quoted};
use crate::number::MAX_AGE;

/// The name in results of a column that tells groups apart: plain, and in English for sex and year.
pub fn group_name(heading: &str) -> String {
    let name = plain_name(heading);
    Key::named(&name).filter(|key| *key != Key::Age).map_or(name, |key| key.name().to_owned())
}

/// The parts that a table's columns play.
#[derive(Debug)]
pub struct Layout {
    /// `None` when the ages run across the header.
    pub age: Option<Column>,
    pub year: Option<Column>,
    pub sex: Option<Column>,
    pub indicator: Option<Column>,
    pub values: Vec<Values>,
    /// Whether the values were known only by a part of their headings.
    pub is_guessed: bool,
    /// The rest, any of which may tell one series from another.
    pub labels: Vec<Column>,
}

/// Whether a row names an age column, or has ages or years running across it.
pub fn is_header(header: &Header<'_>) -> bool {
    let age =
        |text: &str| AgeSpan::in_cell(text.trim_start_matches('X')).filter(|span| span.first <= MAX_AGE);
    let ages = || header.0.iter().filter_map(|heading| age(&heading.text));
    // Unless a year is named beside them, only a long run of ages is told from a row of figures.
    let is_run = || {
        let ages: Vec<AgeSpan> = ages().collect();
        let follows = |pair: &[AgeSpan]| pair[0].last.is_some_and(|last| last + 1 == pair[1].first);
        ages.len() > 9 && ages.windows(2).all(follows)
    };
    header.has(Word::Age.names())
        || header.has(Word::Year.names()) && ages().count() > 2
        || is_run()
        || matches!(header.0, [corner, years @ ..]
            if corner.text.is_empty() && years.iter().all(|year| Period::in_heading(&year.text).is_some()))
}

impl Layout {
    pub fn of(table: &Table, usual: &str) -> Result<Self, Diagnostic> {
        let first = |word: Word| {
            word.names().iter().find_map(|name| table.columns().find(|c| table.name(*c) == *name))
        };
        // SDMX gives a dimension twice, as a code and in words.
        let find =
            |word: Word| if table.has(&["obs_value"]) { Ok(first(word)) } else { table.find(word.names()) };
        // An undated life table is written with an empty column of years.
        let year = find(Word::Year)?.filter(|year| table.rows().any(|row| !row.text(*year).is_empty()));
        let sex = find(Word::Sex)?;
        let is_across = || {
            table
                .columns()
                .filter(|column| ages_in(table.heading(*column)).is_some_and(|ages| ages.first <= MAX_AGE))
                .count()
                > 2
        };
        let corner =
            table.columns().next().filter(|c| year.is_none() && table.name(*c).is_empty() && !is_across());
        let age = find(Word::Age)?.or(corner);
        let others = || table.columns().filter(|column| ![age, year, sex].contains(&Some(*column)));
        let read = if age.is_none() { Values::across } else { Values::of };
        let mut values: Vec<Values> = others().filter_map(|column| read(table, column)).collect();
        let is_hidden = |column: &Column| {
            let heading = table.about(*column);
            heading.is_named_by_user
                && read(table, *column).is_none()
                && Values::said(*column, &heading.text).is_some()
        };
        if let Some(column) = others().find(is_hidden) {
            let (name, heading) = (table.name(column), quoted(&table.about(column).text));
            return Err(Diagnostic::new(format!(
                "`{name}` is no direction, and would hide the column {heading}"
            ))
            .at(table.place())
            .help("name a sheet as in `#2022`, and a column of values as in `#qx=C`"));
        }
        let is_guessed = values.is_empty() && age.is_some();
        if is_guessed {
            values = others()
                .filter(|column| has_figures(table, *column))
                .filter_map(|column| Values::guessed(table, column))
                .collect();
        }
        if age.is_none() && !values.iter().any(|found| matches!(found.ages, Some(Ok(_)))) {
            return Err(table.lacks("age"));
        } else if values.is_empty() {
            return Err(table.lacks(usual));
        }
        let is_told = |found: &Values| table.about(found.column).is_named_by_user;
        if values.iter().any(is_told) {
            // Beside the user's word, only columns that it needs for company are kept.
            let is_company =
                |(measure, _): (Measure, usize)| measure.is_count() || measure == Measure::Expectancy;
            values.retain(|found| is_told(found) || found.measure.is_some_and(is_company));
        }
        // A year over some columns does not overrule a column of years, unless it is their whole heading.
        for found in values
            .iter_mut()
            .filter(|found| year.is_some() && Period::in_heading(table.heading(found.column)).is_none())
        {
            found.year = None;
        }
        check_ends(table, &values, &[year, sex])?;
        let labels = table.columns().filter(|column| {
            ![age, year].contains(&Some(*column)) && values.iter().all(|found| !found.column.is(*column))
        });
        let indicator = first(Word::Indicator).filter(|_| values.iter().all(|found| found.measure.is_none()));
        Ok(Self { age, year, sex, indicator, labels: labels.collect(), values, is_guessed })
    }
}

fn has_figures(table: &Table, column: Column) -> bool {
    table.rows().take(5).any(|row| matches!(row.number(column), Ok(Some(_))))
}

/// A damaged heading in the middle of a run of ages leaves a gap, but at either end it would only
/// lose that age. `known` are the columns that have another part to play.
fn check_ends(table: &Table, values: &[Values], known: &[Option<Column>]) -> Result<(), Diagnostic> {
    let ages = |column: Column| values.iter().find(|values| values.column.is(column))?.ages;
    let has_age_0 = values.iter().any(|values| matches!(values.ages, Some(Ok(AgeSpan { first: 0, .. }))));
    for (left, right) in table.columns().zip(table.columns().skip(1)) {
        let (damaged, expected) = match (ages(left), ages(right)) {
            (None, Some(Ok(AgeSpan { first: 1, .. })))
                if !has_age_0 && !known.contains(&Some(left)) && has_figures(table, left) =>
            {
                (left, 0)
            }
            (Some(Ok(AgeSpan { last: Some(last), .. })), None)
                if table.heading(right).contains(char::is_numeric) =>
            {
                (right, last + 1)
            }
            _ => continue,
        };
        let message =
            format!("the heading {} stands where age {expected} should", quoted(table.heading(damaged)));
        return Err(Diagnostic::new(message)
            .at(table.header_place())
            .help("write the age as 65, 65-69 or 100+, or move that column"));
    }
    Ok(())
}
