//! The world on a batch of random paths: its economy, and its mortality as met and as foreseen.

use super::draws::{Chance, Draws, Paths};
use super::economy::RandomEconomy;
use super::known::Known;
use super::response::Response;
use super::series::Narrow;
use super::trends::{Deviations, Trends};
use crate::balancing;
use crate::error::Result;
use crate::number::{Age, Batch, ByAge, MAX_AGE, Number, Year, vectorized};
use crate::population::{Growth, World};
use crate::scenario::{Basis, Method, Mortality, Review, Scenario, State};
use crate::scheme::priced_ages;

/// What every path of a scenario shares.
pub struct Ensemble<'a> {
    pub scenario: &'a Scenario,
    /// The step and the position of each yearly figure that is kept.
    pub kept: Vec<(usize, usize)>,
    /// With reviews, their settings and the plan from which the first one starts.
    pub reviews: Option<(Review, Vec<f64>)>,
    trends: Trends<'a>,
    /// For each table with a fitted model.
    responses: Vec<Option<Response<'a>>>,
    /// Mortality below this age is never needed.
    youngest: Age,
    /// Under the cohort basis, the youngest age from which mortality has to be foreseen.
    foreseen_from: Option<isize>,
}

impl<'a> Ensemble<'a> {
    pub fn new(scenario: &'a Scenario) -> Result<Self> {
        let trends = Trends::new(scenario)?;
        let respond = |table: &'a Mortality| table.model.as_ref().map(|model| Response::new(model, &trends));
        let responses = scenario.mortality.iter().map(respond).collect();
        let members = scenario.groups.iter().flat_map(|group| {
            State::ALL
                .into_iter()
                .filter(|state| group.has_state(*state))
                .map(|state| group.states[state].ages.start)
        });
        let annuity = &scenario.scheme.annuity;
        let from_birth = !scenario.demography.populations.is_empty()
            || annuity.unisex_table
            || annuity.inheritance_ages.is_some();
        let youngest = members.min().filter(|_| !from_birth).unwrap_or(0);
        let spouses = scenario.groups.iter().flat_map(|group| &group.spouse);
        let widest_gap = spouses.map(|spouse| spouse.age_gap).fold(0, isize::max);
        let foreseen_from =
            (annuity.basis == Basis::Cohort).then(|| priced_ages(scenario).start as isize - widest_gap);
        let reviews = match scenario.balancing.method {
            Method::Review(settings) => Some((settings, balancing::first_plan(scenario, settings)?)),
            _ => None,
        };
        Ok(Self {
            scenario,
            kept: super::figures::kept(scenario),
            reviews,
            trends,
            responses,
            youngest,
            foreseen_from,
        })
    }

    /// Blank tables from the age `first` on, in which nobody outlives the last age.
    fn tables(&self, first: Age) -> Vec<ByAge<Batch>> {
        let blank = |table: &Mortality| {
            let ages = table.surface.year(self.scenario.horizon.start).ages();
            ByAge::filled(first.clamp(ages.start, ages.end - 1)..ages.end, Batch::one())
        };
        self.scenario.mortality.iter().map(blank).collect()
    }

    /// Fills `tables` with the mortality of `year`, as far as `deviations` tell it.
    fn fill(&self, tables: &mut [ByAge<Batch>], year: Year, deviations: &Deviations, room: &mut [Narrow]) {
        vectorized(
            #[inline(always)]
            || {
                for ((q, table), response) in
                    tables.iter_mut().zip(&self.scenario.mortality).zip(&self.responses)
                {
                    let ages = q.first_age()..q.last_age();
                    let q = q.rows_at_mut(ages.clone());
                    if let Some(response) = response {
                        response.fill(q, ages.start, year, deviations, room);
                    } else {
                        for (q, assumed) in q.iter_mut().zip(table.surface.year(year).rows_at(ages)) {
                            Batch::keep_lanes();
                            *q = Batch::from(*assumed);
                        }
                    }
                }
            },
        );
    }

    pub fn is_random(&self) -> bool {
        let risk = &self.scenario.risk;
        let has_mortality = risk.mortality_scale > 0.0 && !self.trends.models.is_empty();
        has_mortality || risk.has_shocks()
    }
}

/// A batch of paths as they stand in one year.
pub struct RandomWorld<'a> {
    ensemble: &'a Ensemble<'a>,
    economy: RandomEconomy,
    growth: Growth<Batch>,
    deviations: Deviations,
    pandemics: Draws,
    year: Year,
    /// The tables of the last few years, each in the slot of its year modulo their number.
    recent: Vec<Vec<ByAge<Batch>>>,
    /// Under the cohort basis, those now expected for each later year.
    foreseen: Vec<Vec<ByAge<Batch>>>,
    room: Vec<Narrow>,
}

impl<'a> RandomWorld<'a> {
    /// The first year. Mortality has been random since each model's last year of data.
    pub fn new(ensemble: &'a Ensemble<'a>, paths: Paths) -> Self {
        let (scenario, start) = (ensemble.scenario, ensemble.scenario.horizon.start);
        let annuity = &scenario.scheme.annuity;
        let kept = annuity.memory(priced_ages(scenario).end - 1).max(1) + 1;
        let first_shock =
            ensemble.trends.models.iter().map(|model| model.jump_off() + 1).min().unwrap_or(start);
        let oldest =
            scenario.mortality.iter().map(|table| table.surface.year(start).last_age()).fold(0, Age::max);
        let mut world = Self {
            ensemble,
            economy: RandomEconomy::new(paths),
            // Nothing grows into the first year, so this is never read.
            growth: scenario.growth(start).map(Batch::from),
            deviations: Deviations::new(&ensemble.trends, paths),
            pandemics: Draws::new(paths, Chance::Pandemics),
            year: first_shock.min(start - annuity.lag.max(1)) - 1,
            recent: vec![ensemble.tables(ensemble.youngest); kept as usize],
            foreseen: ensemble
                .foreseen_from
                .iter()
                .flat_map(|first| first + 1..=oldest as isize)
                .map(|age| ensemble.tables(age.max(0) as Age))
                .collect(),
            room: vec![Narrow::ZERO; MAX_AGE + 1],
        };
        // These years hold no shocks. They take no draws, so that other divisors meet the same paths.
        for year in start - kept + 1..=world.year {
            let slot = world.slot(year);
            ensemble.fill(&mut world.recent[slot], year, &world.deviations, &mut world.room);
        }
        while world.year < start {
            world.advance();
        }
        world
    }

    pub fn advance(&mut self) {
        let Ensemble { scenario, trends, .. } = self.ensemble;
        self.year += 1;
        let (year, risk, slot) = (self.year, &scenario.risk, self.slot(self.year));
        vectorized(
            #[inline(always)]
            || {
                self.deviations.advance(trends, year);
                if year > scenario.horizon.start {
                    self.growth = self.economy.advance(scenario, year);
                }
            },
        );
        self.ensemble.fill(&mut self.recent[slot], year, &self.deviations, &mut self.room);
        if year > scenario.horizon.start && risk.pandemic_probability > 0.0 {
            let factor = self.pandemics.happens(risk.pandemic_probability) * risk.pandemic_excess + 1.0;
            if factor != Batch::one() {
                let all = self.recent[slot].iter_mut().flat_map(ByAge::rows_mut);
                all.for_each(|q| *q = (*q * factor).at_most(Batch::one()));
            }
        }
        if year >= scenario.horizon.start {
            for (later, tables) in (year + 1..).zip(&mut self.foreseen) {
                self.ensemble.fill(tables, later, &self.deviations, &mut self.room);
            }
        }
    }

    /// Takes all later shocks from other `paths`.
    #[cfg(test)]
    pub fn draw_from(&mut self, paths: Paths) {
        let mut other = Self::new(self.ensemble, paths);
        other.economy.deviations = self.economy.deviations;
        (self.economy, self.pandemics) = (other.economy, other.pandemics);
        self.deviations.draws = other.deviations.draws;
    }

    /// What each path knows now, with its forecasts up to the year `until`.
    pub fn known(&self, until: Year) -> Vec<Known> {
        let Ensemble { scenario, youngest, .. } = self.ensemble;
        let first_year = self.year + 1 - self.recent.len() as Year;
        let mut lanes =
            vec![Known { now: self.year, growth: Vec::new(), first_year, tables: Vec::new() }; Batch::LANES];
        for growth in [self.growth].into_iter().chain(self.economy.expected(scenario, self.year + 1..=until))
        {
            lanes
                .iter_mut()
                .enumerate()
                .for_each(|(lane, own)| own.growth.push(growth.map(|each| each.0[lane])));
        }
        let (mut later, mut room) = (self.ensemble.tables(*youngest), self.room.clone());
        for year in first_year..=until + self.foreseen.len() as Year {
            if year > self.year {
                self.ensemble.fill(&mut later, year, &self.deviations, &mut room);
            }
            let tables = if year > self.year { &later } else { &self.recent[self.slot(year)] };
            for (lane, own) in lanes.iter_mut().enumerate() {
                own.tables.push(tables.iter().map(|table| table.lane(lane)).collect());
            }
        }
        lanes
    }

    #[inline(always)]
    fn slot(&self, year: Year) -> usize {
        year.rem_euclid(self.recent.len() as Year) as usize
    }
}

impl World<Batch> for RandomWorld<'_> {
    #[inline(always)]
    fn growth(&self, _: Year) -> Growth<Batch> {
        self.growth
    }

    #[inline(always)]
    fn mortality(&self, table: usize, year: Year) -> &ByAge<Batch> {
        let ahead = usize::try_from(year - self.year - 1).ok();
        let foreseen = ahead.and_then(|ahead| self.foreseen.get(ahead).or(self.foreseen.last()));
        &foreseen.unwrap_or_else(|| &self.recent[self.slot(year)])[table]
    }
}
