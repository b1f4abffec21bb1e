//! A projection broken down by group and by age.

use serde::Serialize;

use super::{Baseline, Entry, Projection, Stage};
use crate::error::{Diagnostic, Result};
use crate::number::{Age, Year};
use crate::scenario::{Scenario, State};

const MOST_ROWS: usize = 300_000;

/// The people and money of one group in one year, at one age or at all. Money is in total.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Slice {
    pub year: Year,
    pub group: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub age: Option<Age>,
    pub actives: f64,
    pub inactives: f64,
    pub retirees: f64,
    pub disabled: f64,
    pub survivors: f64,
    pub wage_bill: f64,
    pub contributions: f64,
    pub benefits: f64,
    /// At their yearly amounts, which a first year may not pay in full.
    #[serde(skip)]
    pensions: f64,
    pub notional_capital: f64,
    pub average_wage: Option<f64>,
    pub average_pension: Option<f64>,
    /// The part of the benefits that surviving spouses get.
    pub survivor_benefits: f64,
}

impl Slice {
    fn new(baseline: &Baseline<'_>, entry: &Entry<'_>, position: usize, age: Age) -> Self {
        let group = &baseline.scenario.groups[position];
        let Stage { census, terms, .. } = &baseline.stages[entry.step];
        let people = |state: State| census.groups[position].people[state].at(age);
        let money = |state: State| entry.ledger.accounts[position][state].at(age);
        let wage = group.members.get(age).unwrap_or_default().wage;
        let payroll = people(State::Active) * terms.wage_level;
        Self {
            year: census.year,
            group: group.name.clone(),
            age: Some(age),
            actives: people(State::Active),
            inactives: people(State::Inactive),
            retirees: people(State::Retired),
            disabled: people(State::Disabled),
            survivors: people(State::Survivor),
            wage_bill: payroll * wage,
            contributions: payroll * terms.insured[position].at(age) * entry.rate_paid(baseline.scenario),
            benefits: State::pensioners()
                .map(|state| entry.paid(baseline.scenario, position, state, age))
                .sum(),
            survivor_benefits: entry.paid(baseline.scenario, position, State::Survivor, age),
            pensions: State::pensioners().map(money).sum(),
            notional_capital: State::savers().map(money).sum(),
            ..Self::default()
        }
    }

    fn add(self, other: Self) -> Self {
        Self {
            age: None,
            actives: self.actives + other.actives,
            retirees: self.retirees + other.retirees,
            inactives: self.inactives + other.inactives,
            disabled: self.disabled + other.disabled,
            survivors: self.survivors + other.survivors,
            wage_bill: self.wage_bill + other.wage_bill,
            contributions: self.contributions + other.contributions,
            benefits: self.benefits + other.benefits,
            survivor_benefits: self.survivor_benefits + other.survivor_benefits,
            pensions: self.pensions + other.pensions,
            notional_capital: self.notional_capital + other.notional_capital,
            ..self
        }
    }

    fn with_averages(self) -> Self {
        let per = |amount: f64, heads: f64| (heads > 0.0).then(|| amount / heads);
        Self {
            average_wage: per(self.wage_bill, self.actives),
            average_pension: per(self.pensions, self.retirees + self.disabled + self.survivors),
            ..self
        }
    }
}

/// A row for each year and group, or for each age of those, in `only_year` or in all.
pub fn slices(
    baseline: &Baseline<'_>,
    projection: &Projection,
    by_age: bool,
    only_year: Option<Year>,
) -> Result<Vec<Slice>> {
    let Scenario { horizon, groups, .. } = baseline.scenario;
    let rows_a_year: usize =
        groups.iter().map(|group| if by_age { group.members.ages().len() } else { 1 }).sum();
    match only_year {
        Some(year) => horizon.require(year)?,
        None if rows_a_year * horizon.years > MOST_ROWS => {
            let problem =
                Diagnostic::new(format!("this breakdown has more than the limit of {MOST_ROWS} rows"));
            return Err(problem.help("choose one year with --year").into());
        }
        None => {}
    }
    let mut rows = Vec::new();
    baseline.walk_in_detail(
        |step, _| projection.years[step].factors(),
        |entry| {
            if only_year.is_some_and(|year| year != horizon.year(entry.step)) {
                return;
            }
            for (position, group) in groups.iter().enumerate() {
                let held = State::ALL.into_iter().filter(|state| group.has_state(*state));
                let ages = held.map(|state| &group.states[state].ages);
                let ages = ages
                    .fold(group.members.ages(), |all, ages| all.start.min(ages.start)..all.end.max(ages.end));
                let slices = ages.map(|age| Slice::new(baseline, &entry, position, age));
                if by_age {
                    rows.extend(slices.map(Slice::with_averages));
                } else {
                    rows.extend(slices.reduce(Slice::add).map(Slice::with_averages));
                }
            }
        },
    );
    Ok(rows)
}
