//! The years over which a plan is made, from the state in which they begin.

use std::sync::{Arc, OnceLock};

use crate::number::{ByAge, Dual, MAX_AGE, Year};
use crate::population::{Growth, World};
use crate::scenario::Scenario;
use crate::scheme::{Baseline, Factors, Ledger, Stage, Valuation};

/// A scheme as it stands, and the years ahead of it. Steps count from now.
#[derive(Clone)]
pub struct Course<'a> {
    pub scenario: &'a Scenario,
    pub world: &'a dyn World<f64>,
    /// With the retirement lever left where it is.
    pub stages: Arc<[Stage<f64>]>,
    pub opening: Ledger<f64>,
    /// Those of the scenario's first year, which measure the debt.
    pub first_contributions: f64,
    /// The first stage again, for derivatives through the population, if the retirement lever may move.
    pub dual_stage: Option<Stage<Dual>>,
    /// How the scheme would stand if it had never been balanced, if a limit is measured from that.
    pub unbalanced: Option<(Stage<f64>, Ledger<f64>)>,
}

impl<'a> Course<'a> {
    /// The whole horizon.
    pub fn of(baseline: &Baseline<'a>, moves_people: bool) -> Self {
        let (scenario, stages) = (baseline.scenario, baseline.stages.clone());
        let opening = Ledger::open(scenario, &stages[0]);
        let world = Lifted::new(scenario, scenario, scenario.horizon.start, 0);
        Self {
            scenario,
            world: scenario,
            first_contributions: opening.flows.contributions,
            dual_stage: moves_people.then(|| Stage::first(scenario, &world)),
            unbalanced: scenario.targets.pension_change_limit.map(|_| (stages[0].clone(), opening.clone())),
            opening,
            stages,
        }
    }

    pub fn years(&self) -> usize {
        self.stages.len() - 1
    }

    pub fn year(&self, step: usize) -> Year {
        self.stages[step].census.year
    }

    /// The stages when the retirement lever adds these years at each step.
    pub fn retiring_later(&self, added: &dyn Fn(usize) -> f64) -> Arc<[Stage<f64>]> {
        self.stages[0].clone().carried_on(self.scenario, self.world, self.years(), added).into()
    }

    pub fn closing_valuation(&self, stages: &[Stage<f64>]) -> Valuation<f64> {
        Valuation::new(self.scenario, self.world, &stages[self.years()])
    }

    /// Runs the ledger through `stages`, which are these years'.
    pub fn walk(
        &self,
        stages: &[Stage<f64>],
        levers: impl Fn(usize) -> Factors<f64>,
        mut visit: impl FnMut(usize, &Ledger<f64>),
    ) -> Ledger<f64> {
        let opening = self.opening.clone();
        opening.walk(
            self.scenario,
            self.world,
            stages,
            |step, _| levers(step),
            |step, ledger, _| visit(step, ledger),
        )
    }
}

/// A world in numbers with slopes, all of which are nought.
pub struct Lifted<'a> {
    world: &'a dyn World<f64>,
    first_year: Year,
    /// For each table, by year.
    tables: Vec<Vec<OnceLock<ByAge<Dual>>>>,
}

impl<'a> Lifted<'a> {
    /// Divisors look at most this far back or ahead.
    const REACH: usize = MAX_AGE + 41;

    /// For use from the year `now`, and for `years` more.
    pub fn new(scenario: &Scenario, world: &'a dyn World<f64>, now: Year, years: usize) -> Self {
        let blank = vec![OnceLock::new(); years + 2 * Self::REACH];
        Self { world, first_year: now - Self::REACH as Year, tables: vec![blank; scenario.mortality.len()] }
    }
}

impl World<Dual> for Lifted<'_> {
    fn growth(&self, year: Year) -> Growth<Dual> {
        self.world.growth(year).map(Dual::from)
    }

    fn mortality(&self, table: usize, year: Year) -> &ByAge<Dual> {
        let years = &self.tables[table];
        let slot = &years[((year - self.first_year).max(0) as usize).min(years.len() - 1)];
        slot.get_or_init(|| self.world.mortality(table, year).map(Dual::from))
    }
}
