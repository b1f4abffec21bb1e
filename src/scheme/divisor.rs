//! Annuity divisors: the price, in capital, of a pension of 1 a year.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::annuity::Pricing;
use super::pooled::Pooled;
use crate::number::{Age, ByAge, MAX_AGE, Number, Year, each_age, sum};
use crate::population::World;
use crate::scenario::{Annuity, Group, Scenario, State};

/// Keeps a divisor defined at an age that nobody in a life table reaches.
const FEWEST_ALIVE: f64 = 1e-30;

/// The conversion coefficients in force, 1 over the divisor.
#[derive(Debug, Clone)]
pub struct Coefficients<P> {
    tables: Vec<ByAge<P>>,
    /// Each group's table. Groups that are priced alike share one.
    of_group: Vec<usize>,
    /// With `fixed_at_age`, the tables priced in each year that a birth year still keeps.
    pricings: BTreeMap<Year, Arc<[ByAge<P>]>>,
}

/// The ages at which anyone's pension is priced.
pub fn priced_ages(Scenario { groups, scheme, .. }: &Scenario) -> Range<Age> {
    let ages = groups.iter().map(|group| {
        let Range { start, end } = group.ages.working;
        let from = scheme.disability_priced_from;
        if group.has_state(State::Disabled) || group.bereaves_in_service() {
            start.max(from).min(group.ages.retiring.start)..end.max(from + 1)
        } else {
            group.ages.retiring.clone()
        }
    });
    ages.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..1)
}

impl<P: Number> Coefficients<P> {
    /// The first year's.
    pub fn first(scenario: &Scenario, world: &dyn World<P>) -> Self {
        Self::at_ages(scenario, world, priced_ages(scenario))
    }

    pub fn at_ages(scenario: &Scenario, world: &dyn World<P>, ages: Range<Age>) -> Self {
        let (groups, annuity) = (&scenario.groups, &scenario.scheme.annuity);
        let alike =
            |a: &Group, b: &Group| annuity.unisex || a.priced_on == b.priced_on && !annuity.survivor_term;
        let mut first = Self { tables: Vec::new(), of_group: Vec::new(), pricings: BTreeMap::new() };
        for (position, group) in groups.iter().enumerate() {
            let shared = groups[..position]
                .iter()
                .position(|earlier| alike(earlier, group))
                .map(|earlier| first.of_group[earlier]);
            first.of_group.push(shared.unwrap_or(first.tables.len()));
            first.tables.extend(shared.is_none().then(|| ByAge::zeros(ages.clone())));
        }
        first.revise(scenario, world, scenario.horizon.start);
        first
    }

    /// Moves to `year`: to the statutory table if there is one, else repricing if a revision is due.
    pub fn revise(&mut self, scenario: &Scenario, world: &dyn World<P>, year: Year) {
        let annuity = &scenario.scheme.annuity;
        let law = annuity.statutory(year);
        let is_due = (year - scenario.horizon.start) % annuity.revise_every as Year == 0
            || annuity.statutory(year - 1).is_some();
        if let Some(fixed) = annuity.fixed_at_age {
            self.follow_birth_years(scenario, world, year, fixed);
        } else if is_due && law.is_none() {
            self.tables = self.priced(scenario, world, year);
        }
        if let Some(law) = law {
            let nearest = |age: Age| P::from(law[age.clamp(law.first_age(), law.last_age())]);
            self.tables.iter_mut().for_each(|table| *table = ByAge::from_fn(table.ages(), nearest));
        }
    }

    /// Gives each age above `fixed` what was priced for it in the year in which its cohort had that age.
    fn follow_birth_years(&mut self, scenario: &Scenario, world: &dyn World<P>, year: Year, fixed: Age) {
        let years_past = |age: Age| age.saturating_sub(fixed);
        let oldest = self.tables.first().map_or(0, ByAge::last_age);
        self.pricings.retain(|then, _| *then >= year - years_past(oldest) as Year);
        for then in year - years_past(oldest) as Year..=year {
            if !self.pricings.contains_key(&then) {
                self.pricings.insert(then, self.priced(scenario, world, then).into());
            }
        }
        for (position, table) in self.tables.iter_mut().enumerate() {
            *table = ByAge::from_fn(table.ages(), |age| {
                self.pricings[&(year - years_past(age) as Year)][position][age]
            });
        }
    }

    /// Every table as it is priced in `year`.
    fn priced(&self, scenario: &Scenario, world: &dyn World<P>, year: Year) -> Vec<ByAge<P>> {
        let world = Pooled::new(scenario, world, year);
        let price = |(position, table): (usize, &ByAge<P>)| {
            let sharers = scenario.groups.iter().zip(&self.of_group).filter(|(_, table)| **table == position);
            let priced_on = if scenario.scheme.annuity.unisex { usize::MAX } else { 1 };
            let groups: Vec<&Group> = sharers.map(|(group, _)| group).take(priced_on).collect();
            coefficients(&scenario.scheme.annuity, &groups, &world, year, table.ages())
        };
        self.tables.iter().enumerate().map(price).collect()
    }

    /// Those for the disabled, if there can be any: no lower than at `priced_from_age`, and raised for credited years.
    pub fn for_disability(&self, scenario: &Scenario, year: Year) -> Option<Self> {
        let disabling = scenario.groups.iter().filter(|group| group.has_state(State::Disabled));
        let ages = disabling
            .map(|group| group.ages.working.clone())
            .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))?;
        let factor = scenario.scheme.disability_factor.at(year);
        let from = scenario.scheme.disability_priced_from;
        let career = &scenario.scheme.credited_ages;
        let credit =
            |age: Age| (career.len() as f64 / age.saturating_sub(career.start).max(1) as f64).max(1.0);
        let tables = self
            .tables
            .iter()
            .map(|table| ByAge::from_fn(ages.clone(), |age| table[age.max(from)] * (factor * credit(age))));
        Some(Self { tables: tables.collect(), of_group: self.of_group.clone(), pricings: BTreeMap::new() })
    }

    pub fn of(&self, group: usize) -> &ByAge<P> {
        &self.tables[self.of_group[group]]
    }
}

/// 1 over the weighted mean of the divisors of `groups`.
fn coefficients<P: Number>(
    annuity: &Annuity,
    groups: &[&Group],
    world: &dyn World<P>,
    year: Year,
    ages: Range<Age>,
) -> ByAge<P> {
    let rate = annuity.discount_rate.at(year);
    // A year's mean survivors are paid ½·(ä + (1 + rate)·(ä − 1)).
    let (times, less) = if annuity.mid_year {
        (1.0 + rate / 2.0, (1.0 + rate) / 2.0)
    } else {
        (1.0, annuity.instalment_allowance)
    };
    let dying = |group: &Group| world.mortality(group.priced_on, year - annuity.lag);
    let first_age = groups.iter().map(|group| dying(group).first_age()).fold(0, Age::max);
    let mut divisors = ByAge::<P>::zeros(ages.clone());
    let mut weights = ByAge::<P>::zeros(ages.clone());
    for group in groups {
        let pricing = Pricing {
            table: group.priced_on,
            year: year - annuity.lag,
            basis: annuity.basis,
            rate,
            spouse: group.spouse.as_ref().filter(|_| annuity.survivor_term).map(|spouse| (spouse, year)),
        };
        let weight = if annuity.unisex { group.annuity_weight.max(f64::MIN_POSITIVE.sqrt()) } else { 1.0 };
        let annuities = pricing.annuities(world, ages.clone());
        let alive = (annuity.unisex_table || annuity.inheritance_ages.is_some())
            .then(|| survivors(dying(group), first_age));
        let savers = alive.as_ref().zip(annuity.inheritance_ages.clone());
        let savers = savers.map(|(alive, ages)| sum(ages.clone().map(|age| alive[age])) / ages.len() as f64);
        each_age!(P, age in ages.clone() => {
            let mut divisor = annuities[age] * times - less;
            let mut weight = P::from(weight);
            if let Some(alive) = &alive {
                let payers = savers.unwrap_or(alive[age]);
                divisor = divisor * (alive[age] / payers);
                if annuity.unisex_table {
                    weight = weight * payers;
                }
            }
            divisors[age] += divisor * weight;
            weights[age] += weight;
        });
    }
    each_age!(P, age in ages.clone() => { weights[age] = weights[age] / divisors[age] });
    weights
}

/// The share alive at every age, of those alive at `first_age`.
fn survivors<P: Number>(dying: &ByAge<P>, first_age: Age) -> ByAge<P> {
    let mut alive = ByAge::filled(0..MAX_AGE + 2, P::one());
    for age in first_age..=MAX_AGE {
        alive[age + 1] =
            (alive[age] * dying.get(age).unwrap_or(P::one()).complement()).at_least(P::from(FEWEST_ALIVE));
    }
    alive
}
