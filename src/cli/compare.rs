//! `compare`.

use clap::Args;

use super::flags::{OverrideArgs, SameDiscountArgs, ThinningArgs};
use super::studies::ExplainArgs;
use crate::data::Files;
use crate::error::Result;
use crate::report::{Document, pages};

#[derive(Debug, Args)]
pub struct CompareArgs {
    /// The scenario to measure against
    #[arg(value_name = "A")]
    pub first: String,
    /// The scenarios to set beside it
    #[arg(value_name = "B", required = true)]
    pub others: Vec<String>,
    #[command(flatten)]
    pub overrides: OverrideArgs,
    #[command(flatten)]
    pub explain: ExplainArgs,
    #[command(flatten)]
    pub discount: SameDiscountArgs,
    /// Which yearly table to show, as for `run`
    #[arg(long, value_enum)]
    pub show: Option<super::run::Show>,
    #[command(flatten)]
    pub thinning: ThinningArgs,
}

pub fn answer(arguments: &CompareArgs, files: &Files) -> Result<Document> {
    let (first, others) = arguments.overrides.load_all(&arguments.first, &arguments.others, files)?;
    let comparison = arguments.explain.compare(first, others, &arguments.discount, files)?;
    Ok(pages::compare(&comparison, arguments.show.map(Into::into), arguments.thinning.every))
}
