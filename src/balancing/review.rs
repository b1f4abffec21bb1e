//! Reviews: every few years the plan is made again, from the state reached and on what is then foreseen,
//! and its first block is applied.

use super::bound::Bound;
use super::course::{Course, Lifted};
use super::layout::Layout;
use super::problem::Problem;
use super::search::{FEASIBLE, Found, Goal, search};
use super::starts::best_search;
use crate::number::{Dual, Year};
use crate::population::World;
use crate::scenario::{Lever, Review, Scenario};
use crate::scheme::{Factors, Ledger, Stage};

/// One path as its reviews see it. It is shown each year only after it has set that year's levers.
pub struct Reviewer<'a> {
    scenario: &'a Scenario,
    settings: Review,
    stage: Stage<f64>,
    dual_stage: Option<Stage<Dual>>,
    ledger: Ledger<f64>,
    /// The same path without balancing, if a limit is measured from that.
    unbalanced: Option<(Stage<f64>, Ledger<f64>)>,
    first_contributions: f64,
    /// What the last plan held for later blocks, from which the next search starts.
    plan: Vec<f64>,
    pub levers: Factors<f64>,
    /// The years of the reviews that found no feasible plan.
    pub infeasible: Vec<Year>,
}

impl<'a> Reviewer<'a> {
    /// In the first year. Without a `plan` to start from, the first review searches from several.
    pub fn new(scenario: &'a Scenario, settings: Review, world: &dyn World<f64>, plan: Vec<f64>) -> Self {
        let stage = Stage::first(scenario, world);
        let ledger = Ledger::open(scenario, &stage);
        let dual_stage = || Stage::first(scenario, &Lifted::new(scenario, world, stage.census.year, 0));
        Self {
            scenario,
            settings,
            dual_stage: scenario.balancing.levers.contains(&Lever::Retirement).then(dual_stage),
            unbalanced: scenario.targets.pension_change_limit.map(|_| (stage.clone(), ledger.clone())),
            first_contributions: ledger.flows.contributions,
            stage,
            ledger,
            plan,
            levers: Factors::neutral(),
            infeasible: Vec::new(),
        }
    }

    /// The whole plan of the first review, if every assumption comes true until then.
    pub fn first_plan(scenario: &'a Scenario, settings: Review) -> Vec<f64> {
        let mut reviewer = Self::new(scenario, settings, scenario, Vec::new());
        while reviewer.next_year() < scenario.balancing.from {
            reviewer.advance(scenario);
        }
        let course = reviewer.course(scenario, reviewer.last_year_ahead());
        reviewer.solve(&course).path
    }

    fn next_year(&self) -> Year {
        self.stage.census.year + 1
    }

    fn last_year_ahead(&self) -> Year {
        self.settings
            .look_ahead
            .map_or(self.scenario.horizon.end(), |years| self.stage.census.year + years as Year)
    }

    /// If next year's levers are to be set afresh, the last year that must be foreseen.
    pub fn due(&self) -> Option<Year> {
        let since = usize::try_from(self.next_year() - self.scenario.balancing.from).ok()?;
        since.is_multiple_of(self.scenario.balancing.review_every).then(|| self.last_year_ahead())
    }

    /// Sets the levers for the next block, on a `forecast` up to the year that [`Self::due`] gives.
    pub fn review(&mut self, forecast: &dyn World<f64>) {
        let course = self.course(forecast, self.last_year_ahead());
        let layout = self.layout(&course);
        let at_rest = layout.nearest_allowed(|variable| match layout.lever(variable) {
            lever if lever.is_a_level() => self.levers[lever],
            lever => lever.neutral(),
        });
        let path =
            if self.settings.trigger.is_none_or(|trigger| self.is_triggered(&course, &at_rest, trigger)) {
                let found = self.solve(&course);
                if !found.is_feasible {
                    self.infeasible.push(self.next_year());
                }
                found.path
            } else {
                at_rest
            };
        self.levers = layout.factors(1, |variable| path[variable]);
        // A window that moves on gains a block, which starts as the last one was.
        let last_block = &path[path.len() - layout.levers.len()..];
        self.plan = [&path[layout.levers.len()..], last_block].concat();
    }

    /// Lives through the next year.
    pub fn advance(&mut self, world: &dyn World<f64>) {
        let (scenario, added) = (self.scenario, self.levers[Lever::Retirement]);
        self.stage.advance(scenario, world, added);
        self.ledger.advance(scenario, world, &self.stage, self.levers);
        if let Some((stage, ledger)) = &mut self.unbalanced {
            stage.advance(scenario, world, 0.0);
            ledger.advance(scenario, world, stage, Factors::neutral());
        }
        if let Some(stage) = &mut self.dual_stage {
            stage.advance(scenario, &Lifted::new(scenario, world, stage.census.year, 1), added.into());
        }
    }

    fn course<'b>(&self, forecast: &'b dyn World<f64>, last_year: Year) -> Course<'b>
    where
        'a: 'b,
    {
        let (years, added) = ((last_year - self.stage.census.year) as usize, self.levers[Lever::Retirement]);
        Course {
            scenario: self.scenario,
            world: forecast,
            stages: self.stage.clone().carried_on(self.scenario, forecast, years, &|_| added).into(),
            opening: self.ledger.clone(),
            first_contributions: self.first_contributions,
            dual_stage: self.dual_stage.clone(),
            unbalanced: self.unbalanced.clone(),
        }
    }

    fn layout(&self, course: &Course<'_>) -> Layout {
        Layout::at_review(&self.scenario.balancing, course.years(), self.levers.0)
    }

    fn problem<'b>(&self, course: &'b Course<'b>, allow_surplus: bool) -> Problem<'b> {
        Problem::new(course, self.layout(course), self.scenario.targets.clone(), allow_surplus)
    }

    fn is_triggered(&self, course: &Course<'_>, at_rest: &[f64], trigger: f64) -> bool {
        let problem = self.problem(course, true);
        let readings = problem.readings(at_rest);
        let debt = problem.debt(&readings).unwrap_or(0.0);
        debt > trigger
            || debt < -trigger && !self.scenario.allows_surplus()
            || problem.breach_by(self.scenario.balancing.review_every, &readings) > FEASIBLE
    }

    /// The best plan, or else the closest. A surplus is left only if it is allowed or stands in the way.
    fn solve(&self, course: &Course<'_>) -> Found {
        let from = |problem: &Problem<'_>, start: &[f64]| match start {
            [] => best_search(problem, Bound::Unknown),
            _ => search(problem, &start[..problem.layout.len()], Goal::FirstBlock),
        };
        let allows_surplus = self.scenario.allows_surplus();
        let problem = self.problem(course, allows_surplus);
        let found = from(&problem, &self.plan);
        let is_indebted = |debt: f64| debt > problem.targets.latent_debt_tolerance + FEASIBLE;
        if !found.is_feasible
            && !allows_surplus
            && !problem.debt(&problem.readings(&found.path)).is_some_and(is_indebted)
        {
            return from(&self.problem(course, true), &self.plan);
        }
        found
    }
}
