//! Running totals and extremes over the projected years, for one path or for several at once.

use crate::number::{Number, Year};
use crate::scenario::Targets;

/// A ratio may pass its threshold by this much without changing a verdict.
pub const ROUNDING: f64 = 1e-7;

/// What the verdicts and the penalty are read from.
#[derive(Debug, Clone, Copy)]
pub struct Tally<N> {
    worst_deficit_ratio: N,
    /// Infinite while nobody is retired.
    pub lowest_benefit_ratio: N,
    pub highest_contribution_rate: N,
    /// The largest amounts by which the deficit limit and the benefit floor are passed.
    pub worst_overrun: N,
    pub worst_shortfall: N,
    pub adequacy_shortfall: N,
    pub contribution_excess: N,
    /// The years added to the ages of retirement, summed over the years.
    years_added: N,
}

impl<N: Number> Tally<N> {
    pub fn new() -> Self {
        let (least, zero) = (N::from(f64::MIN), N::zero());
        Self {
            worst_deficit_ratio: least,
            lowest_benefit_ratio: N::from(f64::INFINITY),
            highest_contribution_rate: zero,
            worst_overrun: least,
            worst_shortfall: zero,
            adequacy_shortfall: zero,
            contribution_excess: zero,
            years_added: zero,
        }
    }

    /// Counts a year. A deficit ratio of NaN is left out, and so is the benefit ratio unless `has_ratio` is above 0.
    pub fn add(
        &mut self,
        targets: &Targets,
        year: Year,
        [deficit_ratio, benefit_ratio, has_ratio, contribution_rate, retirement_added]: [N; 5],
    ) {
        let zero = N::zero();
        self.worst_deficit_ratio = self.worst_deficit_ratio.at_least(deficit_ratio);
        self.years_added += retirement_added.at_least(zero);
        let lowest = self.lowest_benefit_ratio;
        self.lowest_benefit_ratio = has_ratio.if_above(zero, lowest.at_most(benefit_ratio), lowest);
        self.highest_contribution_rate = self.highest_contribution_rate.at_least(contribution_rate);
        self.worst_overrun = self.worst_overrun.at_least(deficit_ratio - targets.deficit_limit.at(year));
        if let Some(floor) = targets.floor_in(year) {
            let shortfall = has_ratio.if_above(zero, (N::from(floor) - benefit_ratio).at_least(zero), zero);
            self.adequacy_shortfall += shortfall;
            self.worst_shortfall = self.worst_shortfall.at_least(shortfall);
        }
        if let Some(ceiling) = targets.ceiling_in(year) {
            self.contribution_excess += (contribution_rate - ceiling).at_least(zero);
        }
    }

    /// NaN if nothing was paid in.
    pub fn worst_deficit(&self) -> N {
        self.worst_deficit_ratio.if_above(N::from(f64::MIN), self.worst_deficit_ratio, N::from(f64::NAN))
    }

    pub fn penalty(&self, targets: &Targets) -> N {
        self.adequacy_shortfall * targets.adequacy_weight
            + self.contribution_excess * targets.contribution_weight
            + self.years_added * targets.retirement_weight
    }
}
