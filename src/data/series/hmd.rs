//! The text files of the Human Mortality Database: a title, then columns set apart by spaces.

use std::collections::BTreeSet;

use crate::data::Table;
use crate::error::Diagnostic;

/// Whether the columns are those of the deaths, exposures and rates files.
pub fn has_sex_columns(table: &Table) -> bool {
    table.columns().map(|column| table.name(column)).eq(["year", "age", "female", "male", "total"])
}

/// `1914-` is the year before a change of territory, and gives way to any `1914+` among the `years`.
pub fn superseded<'a>(years: impl Iterator<Item = &'a str>) -> BTreeSet<String> {
    years.filter_map(|year| Some(format!("{}-", year.strip_suffix('+')?))).collect()
}

/// In a cohort file `Year` is the year of birth, which must not pass for a calendar year.
pub fn refuse_cohorts(table: &Table) -> Result<(), Diagnostic> {
    if !table.shape.title.iter().any(|line| line.contains("(cohort ")) {
        return Ok(());
    }
    Err(Diagnostic::new("this file is by year of birth, not by calendar year")
        .at(table.place())
        .help("use the period file; `mortality show --born` follows a cohort through it"))
}
