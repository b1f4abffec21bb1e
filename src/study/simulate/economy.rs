//! A random economy and population: autoregressive deviations from the assumptions, and recessions.

use super::draws::{Chance, Draws, Paths};
use crate::number::{Batch, Number, Year};
use crate::population::{Growth, World};
use crate::scenario::Scenario;

/// No yearly rate falls below this, however unlucky the draw.
const WORST: f64 = -0.9;

/// The economy on a batch of paths.
pub struct RandomEconomy {
    shocks: [Draws; 4],
    demography: [Draws; 2],
    recessions: Draws,
    pub deviations: Deviations,
}

/// How far the paths have strayed.
#[derive(Clone, Copy)]
pub struct Deviations {
    /// Of wage growth, inflation, the level of employment and the fund's return.
    economy: [Batch; 4],
    /// Of births and of net migration.
    demography: [Batch; 2],
}

impl RandomEconomy {
    pub fn new(paths: Paths) -> Self {
        Self {
            shocks: std::array::from_fn(|variable| Draws::new(paths, Chance::Economy(variable))),
            demography: std::array::from_fn(|variable| Draws::new(paths, Chance::Demography(variable))),
            recessions: Draws::new(paths, Chance::Recessions),
            deviations: Deviations { economy: [Batch::zero(); 4], demography: [Batch::zero(); 2] },
        }
    }

    /// Draws the growth into `year`.
    #[inline(always)]
    pub fn advance(&mut self, scenario: &Scenario, year: Year) -> Growth<Batch> {
        let (risk, now) = (&scenario.risk, &mut self.deviations);
        let employed_before = now.fade(scenario);
        for (draws, effects) in
            self.shocks.iter_mut().zip(risk.shocks.column_iter()).filter(|(_, effects)| effects.amax() > 0.0)
        {
            let normal = draws.normal();
            for (deviation, effect) in now.economy.iter_mut().zip(&effects) {
                *deviation += normal * *effect;
            }
        }
        for ((deviation, draws), (_, shock)) in
            now.demography.iter_mut().zip(&mut self.demography).zip(risk.demography)
        {
            if shock > 0.0 {
                *deviation += draws.normal() * shock;
            }
        }
        let recession = if risk.recession_probability > 0.0 {
            self.recessions.happens(risk.recession_probability)
        } else {
            Batch::zero()
        };
        now.growth(scenario, year, employed_before, recession)
    }

    /// The growth now expected into each of the next `years`: with no shock, and recessions at their mean.
    pub fn expected(
        &self,
        scenario: &Scenario,
        years: impl Iterator<Item = Year>,
    ) -> impl Iterator<Item = Growth<Batch>> {
        let mut later = self.deviations;
        years.map(move |year| {
            let employed_before = later.fade(scenario);
            later.growth(scenario, year, employed_before, scenario.risk.recession_probability.into())
        })
    }
}

#[inline(always)]
fn level(deviation: Batch) -> Batch {
    deviation.at_least(Batch::from(WORST)) + 1.0
}

impl Deviations {
    /// Lets a year pass, and gives the level of employment before it.
    #[inline(always)]
    fn fade(&mut self, Scenario { risk, .. }: &Scenario) -> Batch {
        let employed = level(self.economy[2]);
        let persistence =
            risk.persistence.into_iter().chain(risk.demography.map(|(persistence, _)| persistence));
        for (deviation, persistence) in self.economy.iter_mut().chain(&mut self.demography).zip(persistence) {
            *deviation = *deviation * persistence;
        }
        employed
    }

    /// Wages and the fund lose to a `recession` for good; jobs come back.
    #[inline(always)]
    fn growth(
        &mut self,
        scenario: &Scenario,
        year: Year,
        employed_before: Batch,
        recession: Batch,
    ) -> Growth<Batch> {
        let risk = &scenario.risk;
        let loss = |variable: usize| recession * risk.recession_losses[variable];
        self.economy[2] = self.economy[2] - loss(2);
        let assumed = scenario.growth(year);
        let rate = |variable: usize, assumed: f64| {
            (self.economy[variable] - loss(variable) + assumed).at_least(Batch::from(WORST))
        };
        let wages = rate(0, assumed.wages);
        let prices = rate(1, assumed.prices);
        let employed = level(self.economy[2]);
        Growth {
            wages,
            prices,
            employed,
            surprise: (wages + 1.0) * (prices + 1.0) / ((assumed.wages + 1.0) * (assumed.prices + 1.0))
                * employed
                / employed_before,
            fund: assumed.fund.map(Batch::from),
            fund_surprise: level(self.economy[3]),
            fund_loss: loss(3),
            births: (risk.demography[0].1 > 0.0).then(|| level(self.demography[0])),
            migrants: self.demography[1],
        }
    }
}
