//! Hands each command to the file that answers it.

use clap::CommandFactory;

use super::answer::Answer;
use super::args::{Arguments, Command};
use super::output::Destination;
use crate::data::Files;
use crate::error::Result;
use crate::report::{Document, pages};
use crate::scenario::{Settings, builtin};

pub fn answer(command: Command, destination: &Destination, files: &Files) -> Result<Answer> {
    Ok(match command {
        Command::Run(run) => super::run::run(&run, files)?.into(),
        Command::Compare(compare) => super::compare::answer(&compare, files)?.into(),
        Command::Cost(cost) => super::cost::answer(&cost, files)?,
        Command::Balance(balance) => super::balance::answer(balance, files)?,
        Command::Solve(solve) => super::studies::solve(solve, files)?.into(),
        Command::Simulate(simulate) => super::simulate::answer(&simulate, files)?.into(),
        Command::Sweep(sweep) => super::studies::sweep(sweep, files)?.into(),
        Command::Sensitivity(sensitivity) => super::studies::sensitivity(&sensitivity, files)?.into(),
        Command::Cohorts(cohorts) => super::members::cohorts(&cohorts, files)?.into(),
        Command::Career(career) => super::members::career(career, files)?.into(),
        Command::Coefficients(coefficients) => super::members::coefficients(coefficients, files)?.into(),
        Command::Mortality(command) => super::mortality::answer(*command, files)?,
        Command::Value(value) => super::value::answer(value, files)?.into(),
        Command::Statement(statement) => super::statement::answer(&statement, files)?.into(),
        Command::Report(report) => super::report::answer(&report, files)?.into(),
        Command::Init(init) => super::setup::init(init, files)?.into(),
        Command::Freeze(freeze) => super::setup::freeze(&freeze, files)?.into(),
        Command::Schema if destination.is_for_people() => pages::key_reference().into(),
        Command::Schema => Document::verbatim(format!("{:#}\n", pages::json_schema())).into(),
        Command::Completions(completions) => {
            super::setup::completions(&completions, Arguments::command()).into()
        }
        Command::List => {
            let built_ins = builtin::names().into_iter().map(|name| Settings::built_in(name, files));
            pages::list(&built_ins.collect::<Result<Vec<_>>>()?).into()
        }
        Command::Check(check) => super::run::check(&check, files)?.into(),
        Command::Inspect(inspect) => super::inspect::answer(&inspect, files)?.into(),
    })
}
