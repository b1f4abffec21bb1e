//! One year of a model in discrete time, forward for probabilities and backward for values.

use super::curve::Discount;
use super::model::{Due, Model, Side};

impl Model {
    /// Where someone is after moving to the state `to`, from `duration` years in the state `from`.
    fn slot_after(&self, from: usize, duration: usize, to: usize) -> usize {
        let slots = &self.states[to].slots;
        if to == from { (slots.start + duration + 1).min(slots.end - 1) } else { slots.start }
    }

    /// The chance of each split state a year on. There must be no intervals.
    pub(super) fn forward_yearly(&self, year: usize, chances: &[f64]) -> Vec<f64> {
        let mut next = vec![0.0; chances.len()];
        for (from, state) in self.states.iter().enumerate() {
            for (duration, slot) in state.slots.clone().enumerate() {
                for (to, chance, _) in self.row(year, from, duration, Side::Low, |_| 0.0) {
                    next[self.slot_after(from, duration, to)] += chances[slot] * chance;
                }
            }
        }
        next
    }

    /// The value in each split state at the start of `year`, given those at its end.
    pub(super) fn backward_yearly(
        &self,
        year: usize,
        later: &[f64],
        weights: &[f64],
        discount: &Discount,
        side: Side,
    ) -> Vec<f64> {
        let discount: f64 = discount.iter().map(|(length, yearly)| yearly.powf(*length)).product();
        let each = self
            .states
            .iter()
            .enumerate()
            .flat_map(|(from, state)| (0..state.slots.len()).map(move |duration| (from, duration)));
        each.map(|(from, duration)| {
            let outcome = |to: usize| {
                let slot = self.slot_after(from, duration, to);
                let arrived = self.moment(year, 1.0, slot - self.states[to].slots.start);
                later[slot]
                    + self.paid(weights, Due::On(from, to), self.moment(year, 1.0, duration))
                    + self.paid(weights, Due::AtYearEnd(to), arrived)
            };
            let expected: f64 = self
                .row(year, from, duration, side, outcome)
                .into_iter()
                .map(|(_, chance, outcome)| chance * outcome)
                .sum();
            self.paid(weights, Due::While(from), self.moment(year, 0.0, duration)) + discount * expected
        })
        .collect()
    }

    /// The admissible row with the least, or greatest, mean `outcome`: each destination with its
    /// chance and outcome. Every chance starts at its lowest, and the rest goes where it does most.
    fn row(
        &self,
        year: usize,
        from: usize,
        duration: usize,
        side: Side,
        outcome: impl Fn(usize) -> f64,
    ) -> Vec<(usize, f64, f64)> {
        let bounded = self.states[from]
            .transitions
            .iter()
            .map(|way| (way.to, way.law.at(self.moment(year, 0.0, duration)), outcome(way.to)));
        let mut ways: Vec<_> = bounded.collect();
        ways.sort_by(|a, b| if side == Side::Low { a.2.total_cmp(&b.2) } else { b.2.total_cmp(&a.2) });
        let mut rest = (1.0 - ways.iter().map(|(_, (low, _), _)| low).sum::<f64>()).max(0.0);
        let share = |(to, (low, high), outcome): (usize, (f64, f64), f64)| {
            let extra = rest.min(high - low);
            rest -= extra;
            (to, low + extra, outcome)
        };
        ways.into_iter().map(share).collect()
    }
}
