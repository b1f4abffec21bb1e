//! `mortality show`.

use std::path::PathBuf;

use clap::Args;

use super::basis::BasisArgs;
use super::flags::{SeriesArgs, discount_rate, year};
use crate::data::Files;
use crate::error::Result;
use crate::mortality::{Lookup, Query, View};
use crate::number::{Age, Year};
use crate::report::{Document, pages};
use crate::scenario::builtin::or_disk;

#[derive(Debug, Args)]
pub struct ShowArgs {
    /// A life table or death rates: a download, a table of your own or a saved fit
    file: PathBuf,
    #[command(flatten)]
    series: SeriesArgs,
    #[command(flatten)]
    basis: BasisArgs,
    /// The calendar year [default: the latest]
    #[arg(long, value_parser = year())]
    year: Option<Year>,
    /// Follow the people born in this year instead
    #[arg(long, value_name = "YEAR", conflicts_with = "year", value_parser = year())]
    born: Option<Year>,
    /// The age to start from [default: the first]
    #[arg(long)]
    age: Option<Age>,
    /// The yearly rate at which annuities are discounted, as 0.015 or 1.5%
    #[arg(long, value_name = "RATE", default_value = "0", allow_hyphen_values = true, value_parser = discount_rate)]
    discount_rate: f64,
    /// Give a table for each value of a column, such as sex, year or a region
    #[arg(long, value_name = "COLUMN")]
    by: Option<String>,
}

pub fn answer(arguments: ShowArgs, files: &Files) -> Result<Document> {
    let ShowArgs { file, series, basis, year, born, age, discount_rate, by } = arguments;
    let query = Query {
        choice: series.choice()?,
        view: born.map_or(View::Period(year), View::Cohort),
        age,
        by,
        percentile: basis.percentile,
        selection: basis.selection(files)?,
    };
    let lookup = Lookup::new(&or_disk(&file), query, files)?;
    Ok(pages::life_tables(basis.added_to(series.subject(&[&file])), &lookup, discount_rate))
}
