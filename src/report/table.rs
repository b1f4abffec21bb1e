//! A table for people: headings, and cells that are already text.

use serde_json::Value;

use super::glossary::{Scale, Unit, term};
use super::record::Record;

/// One column of a table.
#[derive(Debug, Clone)]
pub struct Column {
    pub heading: String,
    pub cells: Vec<String>,
    /// Words are aligned left, and may wrap; figures are aligned right.
    pub is_text: bool,
}

impl Column {
    pub fn text(heading: impl Into<String>, cells: impl IntoIterator<Item = String>) -> Self {
        Self { heading: heading.into(), cells: cells.into_iter().collect(), is_text: true }
    }

    pub fn figures(heading: impl Into<String>, cells: impl IntoIterator<Item = String>) -> Self {
        Self { is_text: false, ..Self::text(heading, cells) }
    }

    /// The field `key` of each row, under the glossary's heading and in its unit.
    pub fn of<'a>(rows: impl IntoIterator<Item = &'a Record>, key: &str) -> Self {
        let values: Vec<&Value> = rows.into_iter().map(|row| row.get(key).unwrap_or(&Value::Null)).collect();
        let (heading, unit) = term(key);
        Self::in_unit(&heading, &values, unit)
    }

    pub fn in_unit(heading: &str, values: &[&Value], unit: Unit) -> Self {
        Self::in_scale(heading, values, unit, Scale::of_values(values.iter().copied()))
    }

    pub fn in_scale(heading: &str, values: &[&Value], unit: Unit, scale: Scale) -> Self {
        Self {
            heading: unit.heading(heading, scale),
            cells: values.iter().map(|value| unit.show(value, Some(scale))).collect(),
            is_text: values.iter().any(|value| value.is_string() || value.is_array()),
        }
    }
}

/// Columns of equal length. The first names the rows.
#[derive(Debug, Clone)]
pub struct Table(pub Vec<Column>);

impl Table {
    /// The fields `keys` of each row.
    pub fn of<'a>(rows: impl IntoIterator<Item = &'a Record> + Clone, keys: &[&str]) -> Self {
        Self(keys.iter().map(|key| Column::of(rows.clone(), key)).collect())
    }

    /// As [`Self::of`], with every amount in one `scale`.
    pub fn in_scale(rows: &[Record], keys: &[&str], scale: Scale) -> Self {
        let column = |key: &&str| {
            let (heading, unit) = term(key);
            Column::in_scale(&heading, &Vec::from_iter(rows.iter().map(|row| &row[*key])), unit, scale)
        };
        Self(keys.iter().map(column).collect())
    }

    /// A row for each of `keys` and a column for each record, with changes from the first record.
    pub fn side_by_side(records: &[(String, Record)], keys: &[&str]) -> Self {
        let value = |record: &Record, key: &str| record.get(key).cloned().unwrap_or_default();
        let keys: Vec<&str> = keys
            .iter()
            .copied()
            .filter(|key| records.iter().any(|(_, record)| !value(record, key).is_null()))
            .collect();
        let mut columns = vec![Column::text("", keys.iter().map(|key| term(key).0))];
        for (position, (heading, record)) in records.iter().enumerate() {
            columns.push(Column::figures(
                heading,
                keys.iter().map(|key| term(key).1.show(&value(record, key), None)),
            ));
            let change = |key: &&str| match (value(record, key).as_f64(), value(&records[0].1, key).as_f64())
            {
                (Some(now), Some(before)) if now != before => term(key).1.show_change(now - before),
                _ => String::new(),
            };
            if position > 0 {
                let heading = if records.len() == 2 {
                    "Change".to_owned()
                } else {
                    format!("{heading}−{}", records[0].0)
                };
                columns.push(Column::figures(heading, keys.iter().map(change)));
            }
        }
        Self(columns)
    }

    pub fn rows(&self) -> impl Iterator<Item = Vec<&str>> {
        let length = self.0.first().map_or(0, |column| column.cells.len());
        (0..length)
            .map(|row| self.0.iter().map(|column| column.cells.get(row).map_or("", String::as_str)).collect())
    }
}

/// Every `every`th of the rows by `year`, counted from the first, and those of the last year.
/// Without `every`, short tables are whole and long ones show every fifth year.
pub fn thinned(rows: &[Record], every: Option<usize>) -> Vec<&Record> {
    let year = |row: &Record| row.get("year").and_then(Value::as_u64).unwrap_or_default() as usize;
    let (first, last) = (rows.iter().map(year).min().unwrap_or(0), rows.iter().map(year).max().unwrap_or(0));
    let every = every.unwrap_or(if last - first > 20 { 5 } else { 1 }).max(1);
    rows.iter().filter(|row| (year(row) - first) % every == 0 || year(row) == last).collect()
}
