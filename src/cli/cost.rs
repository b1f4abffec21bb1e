//! `cost`.

use clap::Args;

use super::flags::{OverrideArgs, ThinningArgs};
use crate::data::Files;
use crate::error::Result;
use crate::number::Year;
use crate::questions::{self, CostOptions};
use crate::report::Report;
use crate::scenario::{Scenario, Settings};

#[derive(Debug, Args)]
#[command(mut_arg("set", |set| set.help("Change a setting in both the base and the reform (repeatable)")))]
pub struct CostArgs {
    /// The scenario to measure against
    pub base: String,
    /// A whole scenario, or an overlay to lay on the base
    pub reform: String,
    #[command(flatten)]
    pub overrides: OverrideArgs,
    /// Change a setting in the reform alone (repeatable)
    #[arg(long, value_name = "KEY=VALUE")]
    pub set_reform: Vec<String>,
    /// The last year of the yearly table and its sums; the rest still covers the whole period
    #[arg(long, value_name = "YEAR")]
    pub to: Option<Year>,
    /// Find the value of this key that pays for the reform; end it in .YEAR to move it from that year (repeatable)
    #[arg(long, value_name = "KEY")]
    pub offset: Vec<String>,
    /// The year by which an offset must have paid [default: the last projected]
    #[arg(long, value_name = "YEAR", requires = "offset")]
    pub paid_by: Option<Year>,
    #[command(flatten)]
    pub thinning: ThinningArgs,
}

pub fn answer(arguments: &CostArgs, files: &Files) -> Result<Report> {
    let CostArgs { base, reform, overrides, set_reform, to, offset, paid_by, thinning } = arguments;
    let mut settings = Settings::load(reform, files)?;
    if settings.is_overlay() {
        settings = Settings::load(base, files)?.under(reform, files)?;
    }
    settings.assign_shared(&overrides.set, files);
    settings.assign_all(set_reform, files);
    let options = CostOptions { offsets: offset.clone(), paid_by: *paid_by, to: *to, every: thinning.every };
    questions::cost(overrides.load_shared(base, files)?, Scenario::new(settings, files)?, &options, files)
}
