//! The binary prints what the second model computes.

use serde_json::Value;

use crate::common::{number, rows};
use crate::files;
use crate::model::{Setup, divisors, fields, generations};
use crate::scenario::{AGES, START, Scenario};
use crate::trial::{Trial, agree, assert_agree, on_seeds};

pub const SCENARIOS: u64 = 200;

#[test]
fn every_yearly_field_and_the_summary_are_the_second_models() {
    on_seeds(0..SCENARIOS, |scenario, trial| {
        let differences = differences(&scenario, trial);
        assert!(differences.is_empty(), "{}", differences[..differences.len().min(12)].join("\n"));
    });
}

#[test]
fn people_capital_and_benefits_by_age_are_the_second_models() {
    on_seeds(0..24, |scenario, trial| assert_same_by_age(&scenario, trial));
}

#[test]
fn the_present_values_of_the_statement_are_the_second_models() {
    on_seeds(0..32, |scenario, trial| {
        files::write(&scenario, &trial.folder, "scenario");
        let found = trial.folder.json("statement scenario.toml");
        let setup = Setup::new(&scenario);
        let books = setup.project();
        let first = fields::year(&setup, &books, 0);
        let expected = generations::present_values(&setup, &books);
        let mut differences = Vec::new();
        compare(
            "present",
            &found["present_values"],
            &expected,
            |field| scale(field, &first),
            &mut differences,
        );
        assert!(differences.is_empty(), "{}", differences.join("\n"));
    });
}

/// Every figure on which the binary and the model differ, earliest first.
pub fn differences(scenario: &Scenario, trial: &Trial) -> Vec<String> {
    let mut found = trial.run("scenario", scenario);
    let setup = Setup::new(scenario);
    let books = setup.project();
    let years: Vec<Value> = (0..books.len()).map(|t| fields::year(&setup, &books, t)).collect();
    assert_eq!(rows(&found["years"]).len(), years.len());
    let mut differences = Vec::new();
    for (found, expected) in rows(&found["years"]).iter().zip(&years) {
        compare(
            &expected["year"].to_string(),
            found,
            expected,
            |field| scale(field, expected),
            &mut differences,
        );
    }

    let summary = fields::summary(&setup, &books, &years);
    found["summary"].as_object_mut().unwrap().remove("contribution_gap").unwrap();
    let scale = |field: &str| match field {
        "closing_balance_ratio" => scale("balance_ratio", &years[years.len() - 1]),
        "closing_fund" => scale("fund", &years[years.len() - 1]),
        "closing_funding_ratio" => scale("funding_ratio", &years[years.len() - 1]),
        _ => scale(field, &years[0]),
    };
    compare("summary", &found["summary"], &summary, scale, &mut differences);
    differences
}

fn compare(
    place: &str,
    found: &Value,
    expected: &Value,
    scale: impl Fn(&str) -> f64,
    differences: &mut Vec<String>,
) {
    for field in found.as_object().unwrap().keys().filter(|field| expected.get(field).is_none()) {
        differences.push(format!("{place} {field}: the model lacks it"));
    }
    for (field, expected) in expected.as_object().unwrap() {
        let Some(found) = found.get(field) else {
            differences.push(format!("{place} {field}: the binary lacks it"));
            continue;
        };
        let same = match found.as_f64().zip(expected.as_f64()) {
            Some((found, expected)) => agree(found, expected, scale(field)),
            None => found == expected,
        };
        if !same {
            differences.push(format!("{place} {field}: the binary has {found}, the model {expected}"));
        }
    }
}

/// What a field that may be near zero is measured against. Every other is measured against itself.
fn scale(field: &str, year: &Value) -> f64 {
    match field {
        "deficit"
        | "pension_balance"
        | "total_balance"
        | "surplus"
        | "fund"
        | "transfers"
        | "transfers_needed"
        | "latent_debt"
        | "minimum_pension_cost"
        | "revaluation"
        | "longevity_change"
        | "other_rights"
        | "forfeited_capital"
        | "investment_return"
        | "contribution_asset_change"
        | "net_income" => cash_flow(year),
        "reserve_years" => cash_flow(year) / number(&year["benefits"]),
        "funding_ratio" => cash_flow(year) / number(&year["liability"]),
        "balance_ratio" | "balance_ratio_without_transfers" if year["contribution_asset"] == 0.0 => {
            scale("funding_ratio", year)
        }
        "real_fund" => cash_flow(year) / number(&year["price_level"]),
        "real_deficit" => number(&year["real_contributions"]),
        "deficit_gdp_ratio" | "transfers_needed_gdp_ratio" => number(&year["contributions_gdp_ratio"]),
        "latent_debt_wage_bill_ratio" | "contribution_excess" => number(&year["contribution_rate"]),
        "deficit_ratio"
        | "worst_deficit_ratio"
        | "latent_debt_ratio"
        | "net_latent_debt_ratio"
        | "notional_return"
        | "indexation"
        | "retirement_delay"
        | "adequacy_shortfall"
        | "penalty" => 1.0,
        _ => 0.0,
    }
}

/// The year's contributions, or its benefits once nobody contributes.
fn cash_flow(year: &Value) -> f64 {
    let contributions = number(&year["contributions"]);
    if contributions > 0.0 { contributions } else { number(&year["benefits"]) }
}

pub fn assert_same_by_age(scenario: &Scenario, trial: &Trial) {
    let printed = trial.run_by_age("scenario", scenario);
    let setup = Setup::new(scenario);
    let k = divisors::missed(scenario);
    for (t, year) in setup.project().iter().enumerate() {
        for (g, group) in setup.groups.iter().enumerate() {
            let printed = &printed[&group.name][t];
            for x in 0..AGES {
                let found = &printed[x];
                let heads = &setup.people[t][g].heads[x];
                let money = &year.money[g][x];
                for (field, found, expected) in [
                    ("actives", found.actives, heads.active),
                    ("inactives", found.inactives, heads.inactive),
                    ("retirees", found.retirees, heads.retired),
                    ("disabled", found.disabled, heads.disabled),
                    ("survivors", found.survivors, heads.survivors),
                    ("notional_capital", found.notional_capital, money.capital()),
                    ("benefits", found.benefits, money.benefits(k)),
                ] {
                    let year = START + t as i32;
                    assert_agree(
                        found,
                        expected,
                        1.0,
                        format_args!("{year} {field} of {} aged {x}", group.name),
                    );
                }
            }
        }
    }
}
