//! The exact derivatives of a problem's conditions, by running the one set of rules on dual numbers.

use super::course::Lifted;
use super::layout::Layout;
use super::problem::Problem;
use crate::number::Dual;
use crate::scenario::Lever;
use crate::scheme::{Factors, Ledger, Stage};

/// Retirement has a kink at every whole year of shift. Its slopes are taken this far to the side on which
/// the lever can move.
const PAST_THE_KINK: f64 = 1e-7;

impl Problem<'_> {
    /// Each condition's slope along each variable.
    pub fn slopes(&self, path: &[f64]) -> Vec<Vec<f64>> {
        let mut slopes = vec![vec![0.0; path.len()]; self.conditions.len()];
        let [money, people] =
            [false, true].map(|is_it| self.layout.only(|lever| (lever == Lever::Retirement) == is_it));
        let [of_money, of_people] = [&money, &people]
            .map(|part| Vec::from_iter((0..part.len()).map(|variable| self.layout.find(part, variable))));
        let mut keep = |index: usize, variables: &[usize], reading: Dual| {
            variables
                .iter()
                .zip(reading.slopes())
                .for_each(|(variable, slope)| slopes[index][*variable] = *slope);
        };
        let stages = self.stages(path);
        self.through_the_ledger(&money, &stages, path, |step, first, ledger| {
            for index in self.due(step) {
                keep(index, &of_money[first..], self.read(index, self.course.world, &stages[step], ledger));
            }
        });
        for batch in of_people.chunks(Dual::SLOPES) {
            self.through_the_population(batch, path, |index, reading| keep(index, batch, reading));
        }
        slopes
    }

    /// Runs the ledger along `path` with derivatives for the levers of `moving`, which leave the `stages` alone.
    /// They are taken a batch at a time, each from the year in which it first acts; `visit` gets the step,
    /// the batch's first variable in `moving`, and the ledger.
    pub fn through_the_ledger(
        &self,
        moving: &Layout,
        stages: &[Stage<f64>],
        path: &[f64],
        mut visit: impl FnMut(usize, usize, &Ledger<Dual>),
    ) {
        let mut batches = (0..moving.len()).step_by(Dual::SLOPES).peekable();
        let last =
            (0..moving.len()).step_by(Dual::SLOPES).next_back().map_or(1, |first| moving.steps(first).start);
        self.course.walk(&stages[..last], self.levers(path), |before, plain| {
            while let Some(first) = batches.next_if(|first| moving.steps(*first).start == before + 1) {
                let batch = first..moving.len().min(first + Dual::SLOPES);
                let batch = Vec::from_iter(batch.map(|variable| self.layout.find(moving, variable)));
                let mut ledger = plain.lift::<Dual>();
                for (step, stage) in stages.iter().enumerate().skip(before + 1) {
                    ledger.advance(
                        self.course.scenario,
                        self.course.world,
                        stage,
                        self.seeded(step, &batch, path),
                    );
                    visit(step, first, &ledger);
                }
            }
        });
    }

    /// Gives `keep` each condition's reading, with its slopes along a `batch` of the retirement lever's variables.
    fn through_the_population(&self, batch: &[usize], path: &[f64], mut keep: impl FnMut(usize, Dual)) {
        let (course, scenario) = (self.course, self.course.scenario);
        let Some(mut stage) = course.dual_stage.clone() else { return };
        let world = Lifted::new(scenario, course.world, course.year(0), course.years());
        let mut ledger = course.opening.lift::<Dual>();
        let most = self.layout.limits[Lever::Retirement as usize].max;
        for step in 1..=course.years() {
            let levers = self.seeded(step, batch, path);
            let added = levers[Lever::Retirement];
            let aside = if added.value() + PAST_THE_KINK < most { PAST_THE_KINK } else { -PAST_THE_KINK };
            stage.advance(scenario, &world, added + aside);
            ledger.advance(scenario, &world, &stage, levers);
            self.due(step).for_each(|index| keep(index, self.read(index, &world, &stage, &ledger)));
        }
    }

    /// The levers at `step`, with the variables of `batch` as the inputs.
    fn seeded(&self, step: usize, batch: &[usize], path: &[f64]) -> Factors<Dual> {
        self.layout.factors(step, |variable| match batch.iter().position(|own| *own == variable) {
            Some(input) => Dual::variable(path[variable], input),
            None => Dual::from(path[variable]),
        })
    }
}
