//! A model's present values, fair premium, probabilities and reserves.

use serde::Serialize;

use super::curve::Discount;
use super::model::{Model, Side, State};
use crate::error::{Diagnostic, Result};
use crate::number::Age;

/// A figure, which with interval probabilities has only a low and a high value.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Worth {
    pub value: Option<f64>,
    pub low: f64,
    pub high: f64,
}

/// One state at one age. A state that is split counts all its years in the probability, and its
/// first in the reserve.
#[derive(Debug, Clone, Serialize)]
pub struct Standing {
    pub age: Age,
    pub state: String,
    pub probability: Option<f64>,
    pub reserve: Option<f64>,
    pub reserve_low: f64,
    pub reserve_high: f64,
}

/// Everything that `value` answers.
#[derive(Debug, Clone)]
pub struct Valuation {
    /// One for each payment, as stated.
    pub payments: Vec<Worth>,
    /// Of all payments but premiums. Its bounds are not the sums of theirs.
    pub benefits: Worth,
    /// The factor on the premiums that makes them worth the benefits.
    pub premium_factor: Option<Worth>,
    /// The chance of each state at the end.
    pub closing: Vec<Worth>,
    pub standings: Vec<Standing>,
}

/// Values `model`.
pub fn value(model: &Model) -> Result<Valuation> {
    let present = |weights: &[f64]| model.worth(&|side| model.at_start(&model.reserves(weights, side)));
    let payments = 0..model.payments.len();
    let alone =
        |chosen: usize| payments.clone().map(|payment| f64::from(payment == chosen)).collect::<Vec<_>>();
    let premium_factor = model.premium_factor()?;
    let chances = (!model.has_intervals()).then(|| model.forward());
    Ok(Valuation {
        payments: payments.clone().map(|chosen| present(&alone(chosen))).collect(),
        benefits: present(&model.net(0.0)),
        premium_factor,
        closing: model.states.iter().map(|state| model.closing_chance(state, chances.as_deref())).collect(),
        standings: model.standings(premium_factor.map_or(0.0, |factor| factor.high), chances.as_deref()),
    })
}

impl Model {
    fn premium_factor(&self) -> Result<Option<Worth>> {
        if !self.payments.iter().any(|payment| payment.is_premium) {
            return Ok(None);
        }
        let factor = self.worth(&|side| self.fair_premium(side));
        if !(factor.low + factor.high).is_finite() {
            let problem = Diagnostic::new("the premiums are worth nothing, so no level of them is fair");
            return Err(problem.help("check their state and ages").into());
        }
        Ok(Some(factor))
    }

    /// From the `chances` of [`Self::forward`], or with intervals as the value of 1 paid in `state`.
    fn closing_chance(&self, state: &State, chances: Option<&[Vec<f64>]>) -> Worth {
        self.worth(&|side| match chances {
            Some(years) => years[self.years][state.slots.clone()].iter().sum(),
            None => {
                let is_there = (0..self.slots()).map(|slot| f64::from(state.slots.contains(&slot)));
                self.at_start(&self.backward(
                    is_there.collect(),
                    &[],
                    &vec![vec![(1.0, 1.0)]; self.years],
                    side,
                ))
            }
        })
    }

    /// Reserves are the benefits to come, less the premiums to come times `premium_factor`.
    fn standings(&self, premium_factor: f64, chances: Option<&[Vec<f64>]>) -> Vec<Standing> {
        let [low, high] = [Side::Low, Side::High].map(|side| self.reserves(&self.net(premium_factor), side));
        let mut standings = Vec::new();
        for year in 0..=self.years {
            standings.extend(self.states.iter().map(|State { name, slots, .. }| Standing {
                age: self.age + year,
                state: name.clone(),
                probability: chances.map(|years| years[year][slots.clone()].iter().sum()),
                reserve: chances.map(|_| low[year][slots.start]),
                reserve_low: low[year][slots.start],
                reserve_high: high[year][slots.start],
            }));
        }
        standings
    }
    /// The values by split state in every year, given those at the end.
    fn backward(&self, last: Vec<f64>, weights: &[f64], discounts: &[Discount], side: Side) -> Vec<Vec<f64>> {
        let step = if self.is_continuous { Self::backward_continuously } else { Self::backward_yearly };
        let mut years = vec![last];
        for (year, discount) in discounts.iter().enumerate().rev() {
            years.push(step(self, year, &years[years.len() - 1], weights, discount, side));
        }
        years.reverse();
        years
    }

    fn reserves(&self, weights: &[f64], side: Side) -> Vec<Vec<f64>> {
        self.backward(vec![0.0; self.slots()], weights, &self.discounts, side)
    }

    fn at_start(&self, years: &[Vec<f64>]) -> f64 {
        years[0][self.states[self.start].slots.start]
    }

    fn worth(&self, figure: &dyn Fn(Side) -> f64) -> Worth {
        let low = figure(Side::Low);
        if self.has_intervals() {
            Worth { value: None, low, high: figure(Side::High) }
        } else {
            Worth { value: Some(low), low, high: low }
        }
    }

    /// 1 for each benefit, and minus `premium` for each premium.
    fn net(&self, premium: f64) -> Vec<f64> {
        self.payments.iter().map(|payment| if payment.is_premium { -premium } else { 1.0 }).collect()
    }

    /// The premium at which the net value on `side` is nought, by the secant method. That value is
    /// linear in the premium, or with intervals piecewise linear and convex or concave.
    fn fair_premium(&self, side: Side) -> f64 {
        let net = |premium: f64| (premium, self.at_start(&self.reserves(&self.net(premium), side)));
        let (mut last, mut now) = (net(0.0), net(1.0));
        let settled = 1e-13 * (last.1.abs() + now.1.abs());
        for _ in 0..50 {
            if now.1.abs() <= settled {
                break;
            }
            (last, now) = (now, net(now.0 - now.1 * (now.0 - last.0) / (now.1 - last.1)));
        }
        now.0
    }

    /// The chance of each split state in every year.
    fn forward(&self) -> Vec<Vec<f64>> {
        let step = if self.is_continuous { Self::forward_continuously } else { Self::forward_yearly };
        let start = self.states[self.start].slots.start;
        let mut years: Vec<Vec<f64>> = vec![(0..self.slots()).map(|slot| f64::from(slot == start)).collect()];
        for year in 0..self.years {
            years.push(step(self, year, &years[year]));
        }
        years
    }
}
