//! `mortality reconcile`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::Args;

use super::flags::ending_in;
use crate::cli::flags::count;
use crate::cli::write::write_file;
use crate::data::{CauseDeaths, Files, Location, parse_span};
use crate::error::Result;
use crate::mortality::causes::{self, CauseModel, Method, Request};
use crate::number::{Age, Year};
use crate::report::{Document, pages};

#[derive(Debug, Args)]
pub struct ReconcileArgs {
    /// Deaths by year, age, sex and cause
    #[arg(long, value_name = "FILE")]
    deaths: PathBuf,
    /// Years lived by year, age and sex
    #[arg(long, value_name = "FILE")]
    exposures: PathBuf,
    /// The years to use [default: all]
    #[arg(long, value_name = "A-B", value_parser = parse_span::<Year>)]
    years: Option<RangeInclusive<Year>>,
    /// How many last years to test the methods on [default: a quarter]
    #[arg(long, value_name = "N", value_parser = count(1..=100))]
    test_years: Option<usize>,
    /// The last year to forecast [default: 10 years on]
    #[arg(long, value_name = "YEAR")]
    to: Option<Year>,
    /// How each series is forecast before reconciling: log-linear, lc or apc
    #[arg(long, default_value = "log-linear", value_parser = CauseModel::parse)]
    model: CauseModel,
    /// The method of the forecast: mint, ols, bottom-up, top-down or unreconciled
    #[arg(long, default_value = "mint", value_parser = Method::parse)]
    method: Method,
    /// The age at which to report life expectancy [default: the first]
    #[arg(long)]
    age: Option<Age>,
    /// Save the forecast life tables, for `mortality show` or a scenario
    #[arg(long, value_name = "FILE.csv", value_parser = ending_in("csv"))]
    save: Option<PathBuf>,
}

pub fn answer(arguments: ReconcileArgs, files: &Files) -> Result<Document> {
    let ReconcileArgs { deaths, exposures, years, test_years, to, model, method, age, save } = arguments;
    let deaths = CauseDeaths::read(&files.read(&Location::Disk(deaths))?)?;
    let request = Request { years, test_years, to, model, method, age };
    let results = causes::reconcile(&deaths, &files.read(&Location::Disk(exposures))?, &request)?;
    if let Some(path) = save {
        write_file(&path, results.life_tables_csv().as_bytes(), files)?;
    }
    Ok(pages::reconciliation(&results))
}
