//! Every year's population and terms, worked out once so that only the ledger is rerun.

use std::sync::Arc;

use super::ledger::Ledger;
use super::levers::Factors;
use super::sheet::Valuation;
use super::terms::Stage;
use crate::error::Diagnostic;
use crate::number::{Year, words};
use crate::population::Census;
use crate::scenario::Scenario;

/// A scenario with its stages, from the first year to the last.
#[derive(Debug)]
pub struct Baseline<'a> {
    pub scenario: &'a Scenario,
    pub stages: Arc<[Stage<f64>]>,
    pub valuations: Arc<[Valuation<f64>]>,
}

impl<'a> Baseline<'a> {
    /// With the retirement lever at rest.
    pub fn new(scenario: &'a Scenario) -> Self {
        Self::retiring_later(scenario, &|_| 0.0)
    }

    /// With the years that the lever adds at each step.
    pub fn retiring_later(scenario: &'a Scenario, added: &dyn Fn(usize) -> f64) -> Self {
        let stages =
            Stage::first(scenario, scenario).carried_on(scenario, scenario, scenario.horizon.years, added);
        let value = |stage: &Stage<f64>| Valuation::new(scenario, scenario, stage);
        // For a group or two, starting threads takes longer than it saves.
        let valuations = if scenario.groups.len() > 2 {
            crate::parallel::map_each(&stages, value).into()
        } else {
            stages.iter().map(value).collect()
        };
        Self { scenario, stages: stages.into(), valuations }
    }

    /// Runs the ledger from the first year, as [`Ledger::walk`] does.
    pub fn walk(
        &self,
        levers: impl FnMut(usize, &Ledger<f64>) -> Factors<f64>,
        visit: impl FnMut(usize, &Ledger<f64>, Factors<f64>),
    ) -> Ledger<f64> {
        Ledger::open(self.scenario, &self.stages[0]).walk(
            self.scenario,
            self.scenario,
            &self.stages,
            levers,
            visit,
        )
    }

    /// Warns of each group whose workforce could not shrink as fast as assumed.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let overstaffed = |group: usize| -> Vec<Year> {
            let is_over = |census: &&Census<f64>| {
                census.groups[group].shares.labour.vacancies < -1e-12 * census.actives
            };
            self.stages.iter().map(|stage| &stage.census).filter(is_over).map(|census| census.year).collect()
        };
        let groups =
            self.scenario.groups.iter().enumerate().map(|(index, group)| (group, overstaffed(index)));
        groups
            .filter(|(_, years)| !years.is_empty())
            .map(|(group, years)| {
                Diagnostic::new(format!(
                    "nobody joins group `{}` in {}, and it still has more actives than `workforce_growth` asks for",
                    group.name,
                    words::years(&years)
                ))
                .help("a workforce cannot shrink faster than its members retire and die, so the results use the slower fall")
            })
            .collect()
    }
}
