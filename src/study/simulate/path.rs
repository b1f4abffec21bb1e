//! A batch of paths through the ordinary population and ledger.

use super::draws::Paths;
use super::figures::{Glimpse, YEARLY, has_sheet};
use super::history::{History, OVERALL};
use super::known::Reviewers;
use super::world::{Ensemble, RandomWorld};
use crate::balancing::Rule;
use crate::number::{Batch, Number, vectorized};
use crate::scenario::Lever;
use crate::scheme::{Factors, Ledger, Stage, Valuation};

/// Runs one batch, of which the first `wanted` paths count, and gives `keep` each figure with its number: the
/// overall ones, and then those of [`Ensemble::kept`].
pub fn run(ensemble: &Ensemble<'_>, paths: Paths, wanted: usize, mut keep: impl FnMut(usize, &Batch)) {
    let (scenario, horizon) = (ensemble.scenario, ensemble.scenario.horizon);
    let mut world = RandomWorld::new(ensemble, paths);
    let mut stage = Stage::first(scenario, &world);
    let mut ledger = Ledger::<Batch>::open(scenario, &stage);
    let mut rule = Rule::new(&scenario.balancing.method);
    let mut reviewers =
        ensemble.reviews.as_ref().map(|reviews| Reviewers::new(scenario, reviews, &world, wanted));
    let mut history = History::new(ledger.flows.contributions);
    let mut kept = (OVERALL.len()..).zip(&ensemble.kept).peekable();
    let mut levers = Factors::neutral();
    let mut sheet = None;
    for step in 0..=horizon.years {
        if step > 0 {
            let year = horizon.year(step);
            let reviewed = reviewers.as_mut().map(|reviewers| reviewers.levers(&world));
            world.advance();
            reviewers.iter_mut().for_each(|reviewers| reviewers.advance(&world, year));
            let added =
                reviewed.map_or(scenario.balancing.years_added(year).into(), |set| set[Lever::Retirement]);
            stage.advance(scenario, &world, added);
            levers = reviewed.unwrap_or_else(|| rule.levers(scenario, &world, &stage, &ledger, sheet));
            ledger.advance(scenario, &world, &stage, levers);
        }
        sheet = has_sheet(scenario, step).then(|| ledger.sheet(&Valuation::new(scenario, &world, &stage)));
        let balance_ratio = sheet.map_or(Batch::zero(), |sheet| match scenario.scheme.is_closed() {
            true => sheet.assets.over(sheet.liability),
            false => sheet.ratio(),
        });
        let now = Glimpse { scenario, stage: &stage, ledger: &ledger, levers, balance_ratio };
        while let Some((number, (_, figure))) = kept.next_if(|(_, (due, _))| *due == step) {
            keep(number, &YEARLY[*figure].2(&now));
        }
        if step > 0 {
            vectorized(
                #[inline(always)]
                || history.add(&now),
            );
        }
        if step == horizon.years {
            let infeasible = reviewers.as_ref().map_or(Batch::zero(), Reviewers::infeasible);
            history
                .overall(&now, infeasible)
                .iter()
                .enumerate()
                .for_each(|(number, figure)| keep(number, figure));
        }
    }
}
