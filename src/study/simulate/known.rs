//! Reviews on a batch of paths. Each path's reviewer sees only a copy of what is known on it, and so
//! can use no later shock.

use super::world::RandomWorld;
use crate::balancing::Reviewer;
use crate::number::{Batch, ByAge, Year};
use crate::population::{Growth, World};
use crate::scenario::{Review, Scenario};
use crate::scheme::Factors;

/// One path's recent past, and the future that is expected on it.
#[derive(Debug, Clone)]
pub struct Known {
    pub now: Year,
    /// Into this year, and then into later ones.
    pub growth: Vec<Growth<f64>>,
    pub first_year: Year,
    /// Each year's tables, from that first one.
    pub tables: Vec<Vec<ByAge<f64>>>,
}

fn nearest<T>(values: &[T], position: Year) -> &T {
    &values[(position.max(0) as usize).min(values.len() - 1)]
}

impl World<f64> for Known {
    fn growth(&self, year: Year) -> Growth<f64> {
        *nearest(&self.growth, year - self.now)
    }

    fn mortality(&self, table: usize, year: Year) -> &ByAge<f64> {
        &nearest(&self.tables, year - self.first_year)[table]
    }
}

/// A reviewer for each path of a batch that is wanted. The other lanes copy the last.
pub struct Reviewers<'a>(Vec<Reviewer<'a>>);

impl<'a> Reviewers<'a> {
    pub fn new(
        scenario: &'a Scenario,
        (settings, plan): &(Review, Vec<f64>),
        world: &RandomWorld<'_>,
        paths: usize,
    ) -> Self {
        let known = world.known(scenario.horizon.start);
        Self(
            known
                .iter()
                .take(paths)
                .map(|own| Reviewer::new(scenario, *settings, own, plan.clone()))
                .collect(),
        )
    }

    /// Next year's levers, given the `world` of this one.
    pub fn levers(&mut self, world: &RandomWorld<'_>) -> Factors<Batch> {
        if let Some(until) = self.0[0].due() {
            self.0
                .iter_mut()
                .zip(world.known(until))
                .for_each(|(reviewer, forecast)| reviewer.review(&forecast));
        }
        Factors::new(std::array::from_fn(|lever| self.each(|reviewer| reviewer.levers.0[lever])))
    }

    /// Shows each the `year` that has come.
    pub fn advance(&mut self, world: &RandomWorld<'_>, year: Year) {
        self.0.iter_mut().zip(world.known(year)).for_each(|(reviewer, known)| reviewer.advance(&known));
    }

    pub fn infeasible(&self) -> Batch {
        self.each(|reviewer| reviewer.infeasible.len() as f64)
    }

    fn each(&self, value: impl Fn(&Reviewer<'_>) -> f64) -> Batch {
        Batch::from_fn(|lane| value(nearest(&self.0, lane as Year)))
    }
}
