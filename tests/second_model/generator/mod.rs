//! Random, plausible scenarios that combine the options freely. A seed always gives the same one.

mod details;
mod optimiser;
mod people;
mod rules;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub use optimiser::LEVERS;

use crate::scenario::{Scenario, Schedule, Setting};

pub fn generate(seed: u64) -> Scenario {
    let mut draft = Draft { dice: Dice::new(seed), scenario: Scenario::default(), years: 0 };
    draft.years = draft.dice.whole(15, 32) + if draft.dice.chance(0.2) { 18 } else { 0 };
    draft.scenario.set("horizon.years", draft.years);
    rules::draw(&mut draft);
    people::draw(&mut draft);
    rules::fund(&mut draft);
    details::draw(&mut draft);
    draft.scenario
}

/// The same scheme over a short horizon, with the options of the optimiser and of reviews, and with risks.
pub fn generate_to_balance(seed: u64) -> Scenario {
    let mut draft = Draft { dice: Dice::new(!seed), scenario: generate(seed), years: 0 };
    optimiser::draw(&mut draft);
    draft.scenario
}

pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.random::<f64>()
    }

    /// Both ends are included.
    pub fn whole(&mut self, low: i32, high: i32) -> i32 {
        self.0.random_range(low..=high)
    }

    pub fn age(&mut self, low: usize, high: usize) -> usize {
        self.whole(low as i32, high as i32) as usize
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.between(0.0, 1.0) < probability
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.age(0, choices.len() - 1)]
    }
}

/// A scenario in the making. A method that takes a `chance` sets its key that often, and says whether it did.
struct Draft {
    dice: Dice,
    scenario: Scenario,
    years: i32,
}

impl Draft {
    fn maybe(&mut self, chance: f64, key: &str, setting: impl Into<Setting>) -> bool {
        let is_set = self.dice.chance(chance);
        if is_set {
            self.scenario.set(key, setting);
        }
        is_set
    }

    fn number(&mut self, chance: f64, key: &str, low: f64, high: f64) -> bool {
        let number = self.dice.between(low, high);
        self.maybe(chance, key, number)
    }

    fn whole(&mut self, chance: f64, key: &str, low: i32, high: i32) -> bool {
        let number = self.dice.whole(low, high);
        self.maybe(chance, key, number)
    }

    fn text(&mut self, chance: f64, key: &str, choices: &[&str]) -> bool {
        let text = self.dice.pick(choices);
        self.maybe(chance, key, text)
    }

    /// A constant or a schedule, which may begin late and leave the first years to the default.
    fn by_year(&mut self, chance: f64, key: &str, low: f64, high: f64) -> bool {
        let from_the_start = self.dice.chance(0.6);
        self.schedule(chance, key, from_the_start, |dice| dice.between(low, high))
    }

    /// A constant or a schedule with a value in every year.
    fn in_every_year(&mut self, chance: f64, key: &str, low: f64, high: f64) -> bool {
        self.schedule(chance, key, true, |dice| dice.between(low, high))
    }

    /// Steps of whole quarters, which add up exactly: the rules of retirement jump where W or s is 0.
    fn quarters(&mut self, chance: f64, key: &str, from_the_start: bool, low: i32, high: i32) -> bool {
        let is_set =
            self.schedule(chance, key, from_the_start, |dice| f64::from(dice.whole(4 * low, 4 * high)) / 4.0);
        if let Some(Setting::Schedule(schedule)) = self.scenario.keys.get_mut(key) {
            schedule.linear = false;
        }
        is_set
    }

    fn schedule(
        &mut self,
        chance: f64,
        key: &str,
        from_the_start: bool,
        value: impl Fn(&mut Dice) -> f64,
    ) -> bool {
        let first = value(&mut self.dice);
        if from_the_start && self.dice.chance(0.5) {
            return self.maybe(chance, key, first);
        }
        let mut t = if self.dice.chance(0.5) { self.dice.whole(-2, 2) } else { self.dice.whole(3, 10) };
        let mut points = Vec::new();
        for _ in 0..self.dice.whole(1, 3) {
            points.push((t, value(&mut self.dice)));
            t += self.dice.whole(1, self.years / 2);
        }
        let linear = points.len() > 1 && self.dice.chance(0.3);
        self.maybe(
            chance,
            key,
            Setting::Schedule(Schedule { before: from_the_start.then_some(first), points, linear }),
        )
    }
}
