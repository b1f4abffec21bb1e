//! The levers by which balancing acts on the ledger.

use std::ops::{Index, IndexMut};

use crate::number::Number;
use crate::scenario::Lever;

/// One year's levers: factors on the contribution rate, the notional return and indexation, and the years
/// added to the ages of retirement. Those act through the year's stage.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Factors<N>(pub [N; 4], pub Adjustments<N>);

/// What the brake changes in a year's books, besides the levers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Adjustments<N> {
    /// The factor on the contributions credited.
    pub credits: N,
    /// The factor on the liability for pensions in payment.
    pub pension_liability: N,
    /// The turnover duration for the contribution asset, if not the year's own.
    pub duration: Option<N>,
}

impl<N: Number> Adjustments<N> {
    pub fn none() -> Self {
        Self { credits: N::one(), pension_liability: N::one(), duration: None }
    }
}

impl Adjustments<f64> {
    /// The same in another number type.
    pub fn lift<N: Number>(self) -> Adjustments<N> {
        Adjustments {
            credits: self.credits.into(),
            pension_liability: self.pension_liability.into(),
            duration: self.duration.map(N::from),
        }
    }
}

impl<N: Number> Factors<N> {
    pub fn new(levers: [N; 4]) -> Self {
        Self(levers, Adjustments::none())
    }

    /// No balancing.
    pub fn neutral() -> Self {
        Self::new(Lever::ALL.map(|lever| N::from(lever.neutral())))
    }
}

impl<N> Index<Lever> for Factors<N> {
    type Output = N;

    fn index(&self, lever: Lever) -> &N {
        &self.0[lever as usize]
    }
}

impl<N> IndexMut<Lever> for Factors<N> {
    fn index_mut(&mut self, lever: Lever) -> &mut N {
        &mut self.0[lever as usize]
    }
}
