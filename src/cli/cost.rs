//! `cost`.

use clap::Args;

use super::answer::Answer;
use super::flags::{OverrideArgs, ThinningArgs};
use crate::data::Files;
use crate::error::Result;
use crate::number::Year;
use crate::report::pages;
use crate::scenario::{Scenario, Settings};
use crate::study::Cost;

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
    /// The last year to show; it changes no figure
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

pub fn answer(arguments: &CostArgs, files: &Files) -> Result<Answer> {
    let CostArgs { base, reform, overrides, set_reform, .. } = arguments;
    let mut settings = Settings::load(reform, files)?;
    if settings.is_overlay() {
        settings = Settings::load(base, files)?.under(reform, files)?;
    }
    overrides.set.iter().chain(set_reform).for_each(|assignment| settings.assign(assignment, files));
    let mut cost = Cost::new(Scenario::load(base, &overrides.set, files)?, Scenario::new(settings, files)?)?;
    let last = arguments.to.map_or(Ok(cost.years.len() - 1), |year| cost.step_of(year))?;
    cost.offset(&arguments.offset, arguments.paid_by, files)?;
    let is_solved = cost.offsets.iter().all(|offset| offset.outcome.is_ok());
    Ok(Answer { document: pages::cost(&cost, last, arguments.thinning.every), is_solved })
}
