//! Who gains and who pays: what each birth year of each group gets for its contributions.

use std::collections::HashMap;

use serde::Serialize;

use super::coefficients::fair_divisors;
use super::lives::{Life, Lives, Payments, ratio};
use crate::error::Result;
use crate::number::{Age, Year};
use crate::scenario::{Group, Scenario};
use crate::scheme::Projection;

/// What one birth year of one group pays and gets.
#[derive(Debug, Clone, Serialize)]
pub struct Cohort {
    pub birth_year: Year,
    pub group: String,
    /// False if it had joined by the first year. Its capital then stands in for its contributions.
    pub past_known: bool,
    pub retirement_age: Option<f64>,
    /// First pensions over last wages.
    pub replacement_rate: Option<f64>,
    pub internal_return: Option<f64>,
    pub real_internal_return: Option<f64>,
    /// Both discounted at the fund's return.
    pub benefits_contributions_ratio: Option<f64>,
    /// What the divisor gives this group beyond the birth year's average, as a share of its capital.
    pub divisor_transfer: Option<f64>,
}

/// Every cohort, of each group or of `only` one, that reaches the first age of retirement within the horizon.
pub fn cohorts(scenario: &Scenario, only: Option<&str>) -> Result<Vec<Cohort>> {
    scenario.group_named(only)?;
    let last_born = scenario.groups.iter().map(|group| scenario.last_to_retire(group)).fold(0, Year::max);
    let mut lives = Lives::follow(scenario, Lives::end(scenario, last_born))?;
    lives.each.retain(|(born, group), life| {
        life.on_retiring(|some| some.people) > 0.0
            && *born <= scenario.last_to_retire(&scenario.groups[*group])
    });
    let conversions = conversions(&lives);
    let rows = lives.each.iter().map(|(&(born, group), life)| {
        let same_year = || lives.each.range((born, 0)..(born + 1, 0)).map(|(key, _)| conversions[key]);
        let average = same_year().map(|(_, bought)| bought).sum::<f64>()
            / same_year().map(|(paid, _)| paid).sum::<f64>();
        let (paid, bought) = conversions[&(born, group)];
        let transfer =
            Some(bought / paid - average).filter(|gain| gain.is_finite() && same_year().count() > 1);
        Cohort {
            divisor_transfer: transfer,
            ..results(life, born, &scenario.groups[group], scenario, &lives.projection)
        }
    });
    Ok(rows.filter(|cohort| only.is_none_or(|name| cohort.group == name)).collect())
}

/// For each cohort, the capital converted and the fair value of what it bought, both discounted.
fn conversions(Lives { each, scenario, projection }: &Lives) -> HashMap<(Year, usize), (f64, f64)> {
    let mut divisors = HashMap::new();
    let convert = |(&(born, position), life): (&(Year, usize), &Life)| {
        let group = &scenario.groups[position];
        let (mut paid, mut bought) = (0.0, 0.0);
        for some in &life.retirements {
            let year = &projection.years[some.step];
            let fair = divisors
                .entry((year.year, position))
                .or_insert_with(|| fair_divisors(scenario, group, year.year, group.ages.retiring.clone()));
            paid += year.discount_factor * some.capital;
            bought += year.discount_factor * some.bought * fair[some.age];
        }
        ((born, position), (paid, bought))
    };
    each.iter().map(convert).collect()
}

fn results(life: &Life, born: Year, group: &Group, scenario: &Scenario, projection: &Projection) -> Cohort {
    let start = scenario.horizon.start;
    let opening = group.members.get((start - born).max(0) as Age).filter(|_| born <= start);
    // Capital says nothing of what bought a pension already in payment, or a defined benefit.
    let is_measurable = !life.had_pensions && opening.is_none_or(|row| row.legacy_years == 0.0);
    // The opening capital includes the first year's contributions.
    let paid = |year: &Payments| if year.step == 0 { 0.0 } else { year.contributions };
    let rate = |deflator: &dyn Fn(usize) -> f64| {
        let net =
            life.payments.iter().map(|year| (year.step, (year.benefits - paid(year)) / deflator(year.step)));
        let opening = (life.opening_capital > 0.0).then_some((0, -life.opening_capital));
        internal_return(&Vec::from_iter(opening.into_iter().chain(net))).filter(|_| is_measurable)
    };
    let (got, paid) = (life.worth(projection, |year| year.benefits), life.worth(projection, paid));
    Cohort {
        birth_year: born,
        group: group.name.clone(),
        past_known: opening.is_none(),
        retirement_age: ratio(
            life.on_retiring(|some| some.people * some.age as f64),
            life.on_retiring(|some| some.people),
        ),
        replacement_rate: ratio(
            life.on_retiring(|some| some.pensions),
            life.on_retiring(|some| some.last_wages),
        ),
        internal_return: rate(&|_| 1.0),
        real_internal_return: rate(&|step| projection.years[step].price_level),
        benefits_contributions_ratio: ratio(got, paid + life.opening_capital).filter(|_| is_measurable),
        divisor_transfer: None,
    }
}

/// The rate at which net flows by step, payments first, are worth nothing; found by bisection.
fn internal_return(flows: &[(usize, f64)]) -> Option<f64> {
    let first = flows.iter().map(|(step, _)| *step).min()?;
    let is_gain = |rate: f64| {
        flows.iter().map(|(step, net)| net / (1.0 + rate).powi((step - first) as i32)).sum::<f64>() > 0.0
    };
    // The lowest such rate is taken, since very early pensions can add another far above it.
    let mut high = (-50..=100)
        .map(|percent| f64::from(percent) / 100.0)
        .find(|rate| !is_gain(*rate))
        .filter(|rate| *rate > -0.5)?;
    let mut low = high - 0.01;
    for _ in 0..45 {
        let middle = (low + high) / 2.0;
        *(if is_gain(middle) { &mut low } else { &mut high }) = middle;
    }
    Some(low)
}
