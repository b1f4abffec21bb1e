//! The pension of one career, under the rates and coefficients of a projection.

use std::ops::RangeInclusive;

use serde::Serialize;

use crate::balancing;
use crate::error::{Diagnostic, Result};
use crate::number::{Age, Year};
use crate::population::Retiring;
use crate::scenario::{Group, Horizon, Scenario, State};
use crate::scheme::{Baseline, Coefficients, ROUNDING, YearResult};

/// A career as the user describes it. Money is in the first year's prices.
#[derive(Debug, Clone)]
pub struct Career {
    pub born: Year,
    pub group: Option<String>,
    pub start_age: Age,
    /// Without it, the first whole age that is the statutory one, or else `max_age`.
    pub retirement_age: Option<Age>,
    /// The first wage; without it, the group's wage at each age.
    pub wage: Option<f64>,
    /// Above prices; without it, the wage follows the group's.
    pub wage_growth: Option<f64>,
    pub breaks: Vec<RangeInclusive<Age>>,
    /// In the first year, for a career that began before it.
    pub capital: Option<f64>,
}

/// One year of the career, in the first year's prices.
#[derive(Debug, Clone, Serialize)]
pub struct CareerYear {
    pub year: Year,
    pub age: Age,
    pub real_wage: f64,
    pub real_contribution: f64,
    pub real_capital: f64,
}

/// What the career comes to. Real amounts are in the first year's prices.
#[derive(Debug, Clone, Serialize)]
pub struct Pension {
    pub group: String,
    pub retirement_year: Year,
    pub retirement_age: Age,
    pub real_capital: f64,
    pub coefficient: f64,
    pub pension: f64,
    pub real_pension: f64,
    pub real_top_up: f64,
    /// Over the last wage earned, in the prices of the year before retirement.
    pub replacement_rate: Option<f64>,
    #[serde(skip)]
    pub years: Vec<CareerYear>,
    #[serde(skip)]
    pub warnings: Vec<Diagnostic>,
}

pub fn career(scenario: &Scenario, career: &Career) -> Result<Pension> {
    let position = scenario.group_named(career.group.as_deref())?;
    let (horizon, group) = (scenario.horizon, &scenario.groups[position]);
    let latest = career.born + career.retirement_age.unwrap_or(group.ages.working.end - 1) as Year;
    career.check(group, horizon, (latest - career.born) as Age)?;
    let longer = balancing::extended(scenario, (latest - horizon.end()).max(0) as usize)?;
    let (baseline, projection) = balancing::project(&longer)?;
    let delay = |year: Year| {
        baseline.stages[(year - horizon.start) as usize].census.shift.under(&group.retirement, year)
    };
    let is_due = |result: &&YearResult| {
        let due = group.retirement.due_age(delay(result.year));
        f64::from(result.year - career.born) >= due.max(career.start_age as f64 + 1.0) - ROUNDING
    };
    let usual = projection.years[1..].iter().find(is_due).filter(|_| career.retirement_age.is_none());
    let retires = usual.map_or(latest, |result| result.year.min(latest));
    let (age, step) = ((retires - career.born) as Age, (retires - horizon.start) as usize);

    let years = career.years(group, &baseline, &projection.years[..=step]);
    let mut coefficients = Coefficients::at_ages(&longer, &longer, age..age + 1);
    (horizon.start..=retires).for_each(|year| coefficients.revise(&longer, &longer, year));
    let (coefficient, prices): (f64, f64) =
        (coefficients.of(position)[age], projection.years[step].price_level);
    let real_capital = years.last().map_or(0.0, |year| year.real_capital);
    // A wage from before a long break is brought up to the prices of the year before retirement.
    let last_wage = years.iter().rfind(|year| year.real_wage > 0.0);
    let last_wage = last_wage.map(|year| year.real_wage * projection.years[step - 1].price_level);
    let real_pension = real_capital * coefficient;
    let rates = Retiring::settled(group, retires, delay(retires)).shares;
    let is_early = rates.iter().all(|(other, rate)| other > age || rate == 0.0);
    let early = is_early
        .then(|| Diagnostic::new(format!("nobody in this scenario retires as early as {age} in {retires}")));
    let begins = career.born + career.start_age as Year;
    let shut_out = (begins > horizon.start && !scenario.scheme.admits_in(begins))
        .then(|| Diagnostic::new(format!("this career begins in {begins}, when the scheme admits nobody")));
    Ok(Pension {
        group: group.name.clone(),
        retirement_year: retires,
        retirement_age: age,
        real_capital,
        coefficient,
        pension: real_pension * prices,
        real_pension,
        real_top_up: (longer.scheme.minimum_pension.at(retires) - real_pension).max(0.0),
        replacement_rate: last_wage.map(|wage| real_pension * prices / wage),
        years,
        warnings: early.into_iter().chain(shut_out).collect(),
    })
}

impl Career {
    /// The career's years. `results` end with the year of retirement.
    fn years(&self, group: &Group, baseline: &Baseline<'_>, results: &[YearResult]) -> Vec<CareerYear> {
        let (scenario, begins) = (baseline.scenario, self.born + self.start_age as Year);
        let (first, last) = ((begins - scenario.horizon.start).max(0) as usize, results.len() - 1);
        let age_at = |step: usize| (results[step].year - self.born) as Age;
        let usual = |step: usize| {
            group.members[age_at(step)].wage * baseline.stages[step].terms.wage_level
                / results[step].price_level
        };
        let (first_wage, mut capital) = (self.wage.unwrap_or_else(|| usual(first)), 0.0);
        let each = (first..=last).map(|step| {
            let (age, result, terms) = (age_at(step), &results[step], &baseline.stages[step].terms);
            let real_wage = match self.wage_growth {
                _ if step == last || self.state_at(age) == State::Inactive => 0.0,
                Some(growth) => first_wage * (1.0 + growth).powi((step - first) as i32),
                None => first_wage * usual(step) / usual(first).max(f64::MIN_POSITIVE),
            };
            let insured =
                terms.under_ceiling(real_wage * result.price_level / terms.wage_level) * terms.wage_level;
            let growth = self.growth(group, baseline, result, step);
            let contribution = result.contribution_rate * insured;
            let credit = contribution * result.adjustments.credits;
            capital = self.capital.filter(|_| step == first).unwrap_or(capital * growth + credit);
            CareerYear {
                year: result.year,
                age,
                real_wage,
                real_contribution: contribution / result.price_level,
                real_capital: capital / result.price_level,
            }
        });
        each.collect()
    }

    fn state_at(&self, age: Age) -> State {
        if self.breaks.iter().any(|ages| ages.contains(&age)) { State::Inactive } else { State::Active }
    }

    /// The factor by which the account grows into `step`, with its share of what the dead leave.
    fn growth(&self, group: &Group, baseline: &Baseline<'_>, result: &YearResult, step: usize) -> f64 {
        let scenario = baseline.scenario;
        let last_age = ((result.year - self.born) as Age).wrapping_sub(1);
        let state = self.state_at(last_age);
        let table = group.dying(if group.has_state(state) { state } else { State::Active });
        let died =
            table.map_or(0.0, |table| scenario.mortality[table].surface.year(result.year - 1).at(last_age));
        let inherits = scenario.scheme.inheritance_gains && died < 1.0;
        let (stage, applied) = (&baseline.stages[step], baseline.stages[step].terms.capital_growth);
        let kept = applied.kept.filter(|(_, born_before)| self.born < *born_before);
        stage.interest(scenario, state, kept.map_or(applied.factor, |(factor, _)| factor))
            * result.return_factor
            / if inherits { 1.0 - died } else { 1.0 }
    }

    /// Checks that the career, ending at `retirement_age`, fits the group's ages and the projected years.
    fn check(&self, group: &Group, horizon: Horizon, retirement_age: Age) -> Result<(), Diagnostic> {
        let (ages, begins, retires) =
            (group.members.ages(), self.born + self.start_age as Year, self.born + retirement_age as Year);
        let (problem, help) = if self.start_age >= retirement_age
            || !ages.contains(&self.start_age)
            || !ages.contains(&retirement_age)
        {
            (
                format!("a career must start before it ends, within ages {} to {}", ages.start, ages.end - 1),
                "change --start-age or --retirement-age".to_owned(),
            )
        } else if retires <= horizon.start || begins > horizon.end() {
            (
                format!("this career runs from {begins} to {retires}, outside the projection"),
                "change --born".to_owned(),
            )
        } else if begins < horizon.start && self.capital.is_none() {
            (
                format!("this career begins in {begins}, before the projection"),
                format!("give its notional capital in {} with --capital", horizon.start),
            )
        } else {
            return Ok(());
        };
        Err(Diagnostic::new(problem).help(help))
    }
}
