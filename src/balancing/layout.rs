//! The optimiser's variables: each chosen lever's factor in each block of years.

use std::ops::Range;

use super::linear::{Band, Row};
use crate::number::Number;
use crate::scenario::{Balancing, Horizon, Lever, Limits};
use crate::scheme::Factors;

/// Numbers the variables block by block, so that a year depends only on those up to its own.
#[derive(Debug, Clone)]
pub struct Layout {
    pub levers: Vec<Lever>,
    pub limits: [Limits; 3],
    /// The first step of the first block. Every lever is neutral before it.
    pub first_step: usize,
    review_every: usize,
    years: usize,
}

impl Layout {
    pub fn new(balancing: &Balancing, horizon: Horizon) -> Self {
        Self {
            levers: balancing.levers.clone(),
            limits: balancing.limits,
            first_step: ((balancing.from - horizon.start) as usize).min(horizon.years),
            review_every: balancing.review_every,
            years: horizon.years,
        }
    }

    /// The same blocks with only `lever`, or with nothing if it is not among those chosen.
    pub fn only(&self, lever: Lever) -> Self {
        Self {
            levers: self.levers.iter().copied().filter(|chosen| *chosen == lever).collect(),
            ..self.clone()
        }
    }

    pub fn len(&self) -> usize {
        (self.years + 1 - self.first_step).div_ceil(self.review_every) * self.levers.len()
    }

    pub fn lever(&self, variable: usize) -> Lever {
        self.levers[variable % self.levers.len()]
    }

    pub fn limits(&self, variable: usize) -> Limits {
        self.limits[self.lever(variable) as usize]
    }

    /// `None` before the first.
    pub fn block(&self, step: usize) -> Option<usize> {
        Some(step.checked_sub(self.first_step)? / self.review_every)
    }

    /// The steps in which `variable` is in force.
    pub fn steps(&self, variable: usize) -> Range<usize> {
        let first = variable / self.levers.len() * self.review_every + self.first_step;
        first..(first + self.review_every).min(self.years + 1)
    }

    /// The same lever at the review before.
    pub fn previous(&self, variable: usize) -> Option<usize> {
        variable.checked_sub(self.levers.len())
    }

    /// The levers in force at `step`, given each variable's value.
    #[inline(always)]
    pub fn factors<N: Number>(&self, step: usize, value: impl Fn(usize) -> N) -> Factors<N> {
        let mut factors = Factors::neutral();
        let Some(block) = self.block(step) else { return factors };
        for (position, lever) in self.levers.iter().enumerate() {
            factors[*lever] = value(block * self.levers.len() + position);
        }
        factors
    }

    /// The allowed path that comes nearest, review by review, to `wanted`.
    pub fn nearest_allowed(&self, wanted: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut path: Vec<f64> = Vec::with_capacity(self.len());
        for variable in 0..self.len() {
            let (low, high) =
                self.limits(variable).after(self.previous(variable).map_or(1.0, |previous| path[previous]));
            path.push(wanted(variable).max(low).min(high));
        }
        path
    }

    /// The range of `variable`, leaving aside the step from an earlier review.
    pub fn range(&self, variable: usize) -> (f64, f64) {
        let limits = self.limits(variable);
        if self.previous(variable).is_some() { (limits.min, limits.max) } else { limits.after(1.0) }
    }

    /// For each variable after the first review, the hard limits on its rise and on its fall.
    pub fn step_rows(&self) -> impl Iterator<Item = Row> {
        (self.levers.len()..self.len()).flat_map(move |variable| {
            let step = self.limits(variable).max_step;
            [(1.0 + step, Band::hard(f64::NEG_INFINITY, 0.0)), (1.0 - step, Band::hard(0.0, f64::INFINITY))]
                .map(|(multiple, band)| {
                    let mut coefficients = vec![0.0; self.levers.len() + 1];
                    (coefficients[0], coefficients[self.levers.len()]) = (-multiple, 1.0);
                    Row::new(variable - self.levers.len(), &coefficients, band)
                })
        })
    }
}
