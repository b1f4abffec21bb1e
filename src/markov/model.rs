//! A checked multistate model, with each state split by the years spent in it where that matters.

use std::ops::RangeInclusive;

use super::curve::Discount;
use super::law::{Law, Moment};
use crate::error::Diagnostic;
use crate::number::Age;

/// A way from one state to another: a yearly probability, or an intensity.
#[derive(Debug, Clone)]
pub struct Transition {
    pub to: usize,
    pub law: Law,
}

/// One of the user's states.
#[derive(Debug, Clone)]
pub struct State {
    pub name: String,
    /// In discrete time staying is among them; in continuous time it is not.
    pub transitions: Vec<Transition>,
    /// Its places among the split states, the first being its first year.
    pub slots: std::ops::Range<usize>,
}

/// When a payment falls due.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Due {
    /// In a state: at the start of each year, or continuously.
    While(usize),
    /// In a state at the end of a year.
    AtYearEnd(usize),
    /// At the end of the year of a transition, or at its moment in continuous time.
    On(usize, usize),
}

impl Due {
    /// The state in which, or on leaving which, it is paid.
    pub(super) fn state(self) -> usize {
        let (Self::While(state) | Self::AtYearEnd(state) | Self::On(state, _)) = self;
        state
    }
}

/// A stream of payments.
#[derive(Debug, Clone)]
pub struct Payment {
    pub name: String,
    pub due: Due,
    pub amount: Law,
    pub growth: f64,
    /// The ages, at the start of the year, for which it is paid.
    pub ages: RangeInclusive<Age>,
    pub is_premium: bool,
}

/// States, transitions and payments for one life.
#[derive(Debug, Clone)]
pub struct Model {
    pub name: String,
    pub is_continuous: bool,
    pub states: Vec<State>,
    pub start: usize,
    pub age: Age,
    pub years: usize,
    /// `None` with a curve.
    pub discount_rate: Option<f64>,
    pub discounts: Vec<Discount>,
    pub payments: Vec<Payment>,
    pub warnings: Vec<Diagnostic>,
}

/// Which end of every interval to take.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Low,
    High,
}

impl Model {
    pub(super) fn slots(&self) -> usize {
        self.states.last().map_or(0, |state| state.slots.end)
    }

    pub fn has_intervals(&self) -> bool {
        self.states.iter().flat_map(|state| &state.transitions).any(|transition| transition.law.is_interval())
    }

    /// The share `into` of the way through the year numbered `year`.
    pub(super) fn moment(&self, year: usize, into: f64, duration: usize) -> Moment {
        Moment { whole: self.age + year, exact: (self.age + year) as f64 + into, duration }
    }

    /// The total that falls `due` at a moment, with each payment multiplied by its weight.
    pub(super) fn paid(&self, weights: &[f64], due: Due, moment: Moment) -> f64 {
        let owed = self
            .payments
            .iter()
            .zip(weights)
            .filter(|(payment, _)| payment.due == due && payment.ages.contains(&moment.whole));
        owed.map(|(payment, weight)| {
            weight * payment.amount.at(moment).0 * (1.0 + payment.growth).powf(moment.exact - self.age as f64)
        })
        .sum()
    }
}
