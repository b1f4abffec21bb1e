//! `run` and `check`: one scenario, as it stands.

use clap::{Args, ValueEnum};

use super::flags::{ScenarioArgs, ThinningArgs};
use crate::balancing;
use crate::data::Files;
use crate::error::Result;
use crate::report::Document;
use crate::report::pages::{self, View};
use crate::scheme::{self, Baseline};
use crate::setup::totals;

#[derive(Debug, Args)]
pub struct RunArgs {
    #[command(flatten)]
    pub input: ScenarioArgs,
    #[command(flatten)]
    pub thinning: ThinningArgs,
    /// Which yearly table to show; CSV and JSON have every field
    #[arg(long, value_enum, conflicts_with = "by")]
    pub show: Option<Show>,
    /// Break the results down
    #[arg(long, value_enum)]
    pub by: Option<Breakdown>,
    /// Break down this year only
    #[arg(long, requires = "by")]
    pub year: Option<i32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Show {
    /// Contributions, benefits and the deficit; the default without a GDP
    Flows,
    /// The liability, the assets and their ratio
    BalanceSheet,
    /// Shares of GDP
    Gdp,
    /// Money in the first year's prices
    Real,
    /// Head counts by state
    People,
    /// Why the assets and the liability changed
    Income,
    /// The fund, its balance and its ratios; the default for a funded or closed scheme
    Fund,
}

impl From<Show> for View {
    fn from(show: Show) -> Self {
        match show {
            Show::Flows => Self::Flows,
            Show::BalanceSheet => Self::BalanceSheet,
            Show::Gdp => Self::Gdp,
            Show::Real => Self::Real,
            Show::People => Self::People,
            Show::Income => Self::Income,
            Show::Fund => Self::Fund,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Breakdown {
    Group,
    Age,
}

#[derive(Debug, Args)]
pub struct CheckArgs {
    #[command(flatten)]
    pub input: ScenarioArgs,
    /// Show every assumption in effect, and where it was set
    #[arg(long)]
    pub resolved: bool,
    /// Compare the first year with the [totals] in this file
    #[arg(long, value_name = "FILE")]
    pub totals: Option<String>,
}

pub fn run(arguments: &RunArgs, files: &Files) -> Result<Document> {
    let scenario = arguments.input.load(files)?;
    let (baseline, projection) = balancing::project(&scenario)?;
    let every = arguments.thinning.every;
    Ok(match arguments.by {
        None => pages::run(&scenario, &projection, arguments.show.map(Into::into), every),
        Some(by) => {
            let slices = scheme::slices(&baseline, &projection, by == Breakdown::Age, arguments.year)?;
            pages::breakdown(&scenario, &projection, &slices, every)
        }
    })
}

pub fn check(arguments: &CheckArgs, files: &Files) -> Result<Document> {
    let scenario = arguments.input.load(files)?;
    let mut projection = Baseline::new(&scenario).unbalanced()?;
    let compare = |file: &String| totals::compare(file, &scenario, &projection.years[0], files);
    let comparison = arguments.totals.as_ref().map(compare).transpose()?;
    projection.warnings.extend(comparison.iter().flat_map(|comparison| comparison.warnings.clone()));
    let mut document = pages::check(&scenario, &projection, arguments.resolved);
    comparison.inspect(|comparison| pages::add_totals(&mut document, comparison));
    Ok(document)
}
