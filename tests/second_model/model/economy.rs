//! Prices, wages and GDP.

use super::group::Group;
use super::people::People;
use crate::scenario::Scenario;

/// One year's levels and totals, none of which the levers on money can change.
pub struct Economy {
    pub price_level: f64,
    pub wage_level: f64,
    /// GDP over the first year's.
    pub gdp_level: f64,
    ceiling: f64,
    pub wage_bill: f64,
    pub insured_wage_bill: f64,
    pub actives: f64,
}

impl Economy {
    pub fn new(
        scenario: &Scenario,
        groups: &[Group],
        people: &[People],
        t: i32,
        last: Option<&Self>,
    ) -> Self {
        let price_level = last.map_or(1.0, |last| last.price_level * price_growth(scenario, t));
        let wage_level = last.map_or(1.0, |last| last.wage_level * wage_growth(scenario, t));
        let follows_wages = scenario.text("scheme.wage_ceiling_follows") == Some("wages");
        let ceiling = scenario.given("scheme.wage_ceiling", t).unwrap_or(f64::INFINITY)
            * if follows_wages { wage_level } else { price_level };
        let mut year = Self {
            price_level,
            wage_level,
            gdp_level: 1.0,
            ceiling,
            wage_bill: 0.0,
            insured_wage_bill: 0.0,
            actives: 0.0,
        };
        for (group, people) in groups.iter().zip(people) {
            for x in group.first_age..=group.last_age {
                year.wage_bill += people.heads[x].active * year.wage(group, x);
                year.insured_wage_bill += people.heads[x].active * year.insured_wage(group, x);
                year.actives += people.heads[x].active;
            }
        }
        if let Some(last) = last {
            let given = scenario.given("economy.gdp_growth", t);
            year.gdp_level =
                last.gdp_level * given.map_or(year.wage_bill / last.wage_bill, |rate| 1.0 + rate);
        }
        year
    }

    pub fn wage(&self, group: &Group, x: usize) -> f64 {
        group.rows[x].wage * self.wage_level
    }

    pub fn insured_wage(&self, group: &Group, x: usize) -> f64 {
        group.wage_spread.mean_of(self.wage(group, x), |wage| wage.min(self.ceiling))
    }

    pub fn average_wage(&self) -> f64 {
        self.wage_bill / self.actives
    }
}

pub fn price_growth(scenario: &Scenario, t: i32) -> f64 {
    1.0 + scenario.at("economy.inflation", t)
}

pub fn wage_growth(scenario: &Scenario, t: i32) -> f64 {
    (1.0 + scenario.at("economy.wage_growth", t)) * price_growth(scenario, t)
}
