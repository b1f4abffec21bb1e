//! One year of a model in continuous time: Kolmogorov's forward equations for probabilities and
//! Thiele's backward ones for values, both by the classical Runge-Kutta method.

use std::ops::Range;

use super::curve::Discount;
use super::model::{Due, Model, Side, State};

/// A year takes at least this many steps, and this many for each unit of the fastest total intensity.
const STEPS: (f64, f64) = (64.0, 16.0);

impl Model {
    pub(super) fn steps(&self, year: usize) -> usize {
        let leaving = |state: &State, into| {
            state.transitions.iter().map(|way| way.law.at(self.moment(year, into, 0)).1).sum::<f64>()
        };
        let fastest =
            self.states.iter().map(|state| leaving(state, 0.0).max(leaving(state, 1.0))).fold(0.0, f64::max);
        STEPS.0.max(STEPS.1 * fastest) as usize
    }

    pub(super) fn forward_continuously(&self, year: usize, chances: &[f64]) -> Vec<f64> {
        integrate(chances, 0.0..1.0, self.steps(year), |into, chances| {
            let mut slopes = vec![0.0; chances.len()];
            for (from, state) in self.states.iter().enumerate() {
                for way in &state.transitions {
                    let flow = chances[from] * way.law.at(self.moment(year, into, 0)).0;
                    slopes[from] -= flow;
                    slopes[way.to] += flow;
                }
            }
            slopes
        })
    }

    /// At every moment each intensity takes the end of its interval that moves the value towards `side`.
    pub(super) fn backward_continuously(
        &self,
        year: usize,
        later: &[f64],
        weights: &[f64],
        discount: &Discount,
        side: Side,
    ) -> Vec<f64> {
        let at_end = later.iter().enumerate().map(|(state, value)| {
            value + self.paid(weights, Due::AtYearEnd(state), self.moment(year, 1.0, 0))
        });
        let slopes = |before_end: f64, values: &[f64], discount: f64| {
            let moment = self.moment(year, 1.0 - before_end, 0);
            let slope = |(from, state): (usize, &State)| {
                let moves = state.transitions.iter().map(|way| {
                    let (low, high) = way.law.at(moment);
                    let gain =
                        self.paid(weights, Due::On(from, way.to), moment) + values[way.to] - values[from];
                    gain * if (gain > 0.0) == (side == Side::High) { high } else { low }
                });
                self.paid(weights, Due::While(from), moment)
                    + moves.sum::<f64>()
                    + discount.ln() * values[from]
            };
            self.states.iter().enumerate().map(slope).collect()
        };
        let (mut values, mut done, steps) = (Vec::from_iter(at_end), 0.0, self.steps(year));
        for &(length, yearly) in discount.iter().rev() {
            values = integrate(&values, done..(done + length).min(1.0), steps, |time, values| {
                slopes(time, values, yearly)
            });
            done += length;
        }
        values
    }
}

/// Carries `start` over the `times` along `slopes`, in at least so many steps a year.
fn integrate(
    start: &[f64],
    times: Range<f64>,
    steps: usize,
    slopes: impl Fn(f64, &[f64]) -> Vec<f64>,
) -> Vec<f64> {
    let steps = ((times.end - times.start) * steps as f64).ceil() as usize;
    let length = (times.end - times.start) / steps as f64;
    (0..steps).fold(start.to_vec(), |values, step| {
        let ahead = |share: f64, along: &[f64]| {
            let moved: Vec<f64> =
                values.iter().zip(along).map(|(value, slope)| value + share * length * slope).collect();
            slopes(times.start + (step as f64 + share) * length, &moved)
        };
        let first = ahead(0.0, &values);
        let second = ahead(0.5, &first);
        let third = ahead(0.5, &second);
        let fourth = ahead(1.0, &third);
        (0..values.len())
            .map(|at| values[at] + length * (first[at] + 2.0 * (second[at] + third[at]) + fourth[at]) / 6.0)
            .collect()
    })
}
