//! Sweden's brake: while assets fall short of the liability, accounts and pensions grow more slowly.

use std::collections::VecDeque;

use super::limits::limited;
use crate::number::{Number, Year};
use crate::scenario;
use crate::scheme::{Adjustments, Factors};

/// The brake and its memory.
#[derive(Debug, Clone)]
pub struct Brake<'a, N> {
    settings: &'a scenario::Brake,
    /// Balance ratios that are known but not yet due. Those from before the start count as 1.
    waiting: VecDeque<N>,
    /// The balance index over the ordinary index. The brake is on while this is below 1.
    level: N,
}

impl<'a, N: Number> Brake<'a, N> {
    pub fn new(settings: &'a scenario::Brake) -> Self {
        Self { settings, waiting: vec![N::one(); settings.lag.saturating_sub(1)].into(), level: N::one() }
    }

    /// The year in which the balance ratio of `year` moves the levers.
    pub fn applies_in(&self, year: Year) -> Year {
        year + self.settings.lag as Year
    }

    /// level = min(1, level·damped ratio), and both levers move as the level does.
    pub fn levers(&mut self, year: Year, last_ratio: N, last_duration: Option<N>) -> Factors<N> {
        self.waiting.push_back(last_ratio);
        let ratio = self.waiting.pop_front().unwrap_or(last_ratio);
        let damped = self.damped(ratio, year);
        let mut factor = damped.at_most(N::one() / self.level);
        let was_on = self.level;
        self.level = (self.level * damped).at_most(N::one());
        if let Some(threshold) = self.settings.surplus_above {
            // A surplus is handed out for good, but only once earlier cuts have been made up.
            let handed_out = self.damped(ratio / threshold, year).at_least(N::one());
            factor = N::one().if_above(was_on, factor, factor * handed_out);
        }
        let adjustments = Adjustments {
            credits: if self.settings.scale_credits { self.level } else { N::one() },
            pension_liability: self.foreseen(year + 1).unwrap_or(N::one()),
            duration: last_duration.filter(|_| self.settings.lagged_duration),
        };
        Factors([N::one(), factor, factor, N::zero()], adjustments)
    }

    fn damped(&self, ratio: N, year: Year) -> N {
        limited((ratio - 1.0) / self.settings.damping.at(year) + 1.0)
    }

    /// The damped ratio of `next_year` if the brake will then be on, and else 1.
    fn foreseen(&self, next_year: Year) -> Option<N> {
        let ratio = self.waiting.front().filter(|_| self.settings.scale_pension_liability)?;
        let damped = self.damped(*ratio, next_year);
        Some(N::one().if_above(self.level * damped, damped, N::one()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::{Lever, Schedule};

    /// The Swedish Pensions Agency's figures (second-hand): the year, the balance ratio that applied in
    /// it, the income index and the balance index. There was none in 2018. The ratio is damped from 2017.
    const PUBLISHED: [(Year, f64, f64, Option<f64>); 9] = [
        (2010, 0.9826, 139.74, Some(137.31)),
        (2011, 0.9549, 142.34, Some(133.56)),
        (2012, 1.0024, 149.32, Some(140.45)),
        (2013, 1.0198, 154.84, Some(148.53)),
        (2014, 0.9837, 155.61, Some(146.84)),
        (2015, 1.0040, 158.91, Some(150.55)),
        (2016, 1.0375, 162.14, Some(159.37)),
        (2017, 1.0201, 168.16, Some(166.39)),
        (2018, 1.0395, 170.73, None),
    ];

    #[test]
    fn swedens_ratios_give_its_balance_index_until_the_brake_goes_off_in_2018() {
        let settings = scenario::Brake {
            lag: 2,
            damping: Schedule::steps(vec![(2009, 1.0), (2017, 3.0)]),
            surplus_above: None,
            scale_credits: true,
            scale_pension_liability: false,
            lagged_duration: false,
        };
        let mut brake = Brake::new(&settings);
        let mut level = brake.levers(2009, PUBLISHED[0].1, None)[Lever::Return];
        for (position, (year, _, income_index, balance_index)) in PUBLISHED.into_iter().enumerate() {
            // A ratio is known a year before it applies.
            let known = PUBLISHED.get(position + 1).map_or(1.0, |next| next.1);
            let levers = brake.levers(year, known, None);
            level *= levers[Lever::Return];
            assert!((level * income_index - balance_index.unwrap_or(income_index)).abs() < 0.02, "{year}");
            assert_eq!(levers.1.credits < 1.0, balance_index.is_some(), "{year}");
        }
    }
}
