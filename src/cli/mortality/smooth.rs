//! `mortality smooth`.

use clap::Args;

use super::flags::DataArgs;
use crate::cli::flags::number_in;
use crate::data::Files;
use crate::error::Result;
use crate::mortality::{Penalties, Smoothed};
use crate::report::{Document, pages};

#[derive(Debug, Args)]
pub struct SmoothArgs {
    #[command(flatten)]
    data: DataArgs,
    /// The weight on roughness over age; more is smoother [default: chosen by BIC]
    #[arg(long, value_name = "WEIGHT", requires = "year_smoothing", value_parser = number_in(1e-4..=1e8))]
    age_smoothing: Option<f64>,
    /// The same over years
    #[arg(long, value_name = "WEIGHT", requires = "age_smoothing", value_parser = number_in(1e-4..=1e8))]
    year_smoothing: Option<f64>,
    /// Split each improvement into its age, period and cohort parts
    #[arg(long)]
    parts: bool,
}

pub fn answer(arguments: SmoothArgs, files: &Files) -> Result<Document> {
    let penalties =
        arguments.age_smoothing.zip(arguments.year_smoothing).map(|(age, year)| Penalties { age, year });
    let smoothed = Smoothed::new(&arguments.data.experience(files)?, penalties)?;
    let parts = arguments.parts.then(|| smoothed.parts()).transpose()?;
    Ok(pages::smooth(&smoothed, parts.as_deref()))
}
