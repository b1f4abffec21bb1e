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
    pub limits: [Limits; 4],
    /// The levers in force before the first block.
    before: [f64; 4],
    /// The first step of the first block. Every lever is neutral before it.
    pub first_step: usize,
    review_every: usize,
    years: usize,
}

impl Layout {
    /// For the whole horizon.
    pub fn new(balancing: &Balancing, horizon: Horizon) -> Self {
        let first_step = ((balancing.from - horizon.start) as usize).min(horizon.years);
        Self { first_step, ..Self::at_review(balancing, horizon.years, Factors::neutral().0) }
    }

    /// For the `years` after one with the levers `before`.
    pub fn at_review(balancing: &Balancing, years: usize, before: [f64; 4]) -> Self {
        let Balancing { ref levers, limits, review_every, .. } = *balancing;
        Self { levers: levers.clone(), limits, before, first_step: 1, review_every, years }
    }

    /// The same blocks with only those of the chosen levers that are `wanted`.
    pub fn only(&self, wanted: impl Fn(Lever) -> bool) -> Self {
        Self { levers: self.levers.iter().copied().filter(|lever| wanted(*lever)).collect(), ..self.clone() }
    }

    pub fn moves_people(&self) -> bool {
        self.levers.contains(&Lever::Retirement)
    }

    /// Every variable at its value without balancing.
    pub fn neutral(&self) -> Vec<f64> {
        (0..self.len()).map(|variable| self.lever(variable).neutral()).collect()
    }

    /// The number here of a variable of `part`, which has some of these levers.
    pub fn find(&self, part: &Self, variable: usize) -> usize {
        let position = self.levers.partition_point(|lever| *lever < part.lever(variable));
        variable / part.levers.len() * self.levers.len() + position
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
            let before =
                self.previous(variable).map_or(self.before[self.lever(variable) as usize], |at| path[at]);
            let (low, high) = self.limits(variable).after(before);
            path.push(wanted(variable).max(low).min(high));
        }
        path
    }

    /// The range of `variable`, leaving aside the step from an earlier review.
    pub fn range(&self, variable: usize) -> (f64, f64) {
        let limits = self.limits(variable);
        if self.previous(variable).is_some() {
            (limits.min, limits.max)
        } else {
            limits.after(self.before[self.lever(variable) as usize])
        }
    }

    /// For each variable after the first review, the hard limits on its rise and on its fall.
    pub fn step_rows(&self) -> impl Iterator<Item = Row> {
        (self.levers.len()..self.len()).flat_map(move |variable| {
            let Limits { max_step, is_relative, .. } = self.limits(variable);
            let (share, amount) = if is_relative { (max_step, 0.0) } else { (0.0, max_step) };
            [
                (1.0 + share, Band::hard(f64::NEG_INFINITY, amount)),
                (1.0 - share, Band::hard(-amount, f64::INFINITY)),
            ]
            .map(|(multiple, band)| {
                let mut coefficients = vec![0.0; self.levers.len() + 1];
                (coefficients[0], coefficients[self.levers.len()]) = (-multiple, 1.0);
                Row::new(variable - self.levers.len(), &coefficients, band)
            })
        })
    }
}
