//! `simulate`.

use serde_json::Value;

use crate::common::*;

#[test]
fn without_volatility_every_path_is_the_projection() {
    for (case, scenario) in [
        ("two-groups", "reform.toml"),
        ("italy-2015", "base.toml --set balancing.method=optimal"),
        ("every-rule", "base.toml --set risk.mortality.volatility_factor=0 --set balancing.method=brake"),
        (
            "every-rule",
            "base.toml --set risk.mortality.volatility_factor=0 --set balancing.method=liquidity --set scheme.annuity.basis=cohort",
        ),
        ("two-groups", "base.toml+sweden-rules"),
        ("every-rule", "base.toml+norway-rules --set risk.mortality.volatility_factor=0"),
    ] {
        let folder = Folder::with_case(case);
        let (found, expected) =
            (folder.json(&format!("simulate {scenario} --paths 9")), folder.json(&format!("run {scenario}")));
        assert!(found["warnings"].to_string().contains("risk.wage_growth.volatility"));
        let first = number(&expected["years"][0]["contributions"]);
        let years = rows(&found["years"]).iter().zip(rows(&expected["years"]));
        for (found, expected) in years.chain([(&found["summary"], &expected["summary"])]) {
            // A simulation has some figures of its own, and leaves out some that do not apply.
            let shared = found
                .as_object()
                .unwrap()
                .iter()
                .filter(|(key, own)| own.is_object() && expected[key].is_number());
            assert!(shared.clone().count() >= 8);
            for (key, estimate) in shared {
                let scale =
                    if ["fund", "real_fund", "latent_debt"].contains(&key.as_str()) { first } else { 1.0 };
                for part in ["mean", "p5", "p50", "p95"] {
                    assert_close(number(&estimate[part]) / scale, number(&expected[key]) / scale, 1e-10);
                }
            }
        }
        for (trouble, verdict) in
            [("unsustainable", "sustainable"), ("illiquid", "liquid"), ("inadequate", "adequate")]
        {
            assert_eq!(found["trouble"][trouble]["probability"] == 0.0, expected["summary"][verdict] == true);
        }
    }
}

#[test]
fn the_same_seed_gives_the_same_bytes_on_any_number_of_threads() {
    let text = |options: &str| {
        Folder::new().text(&format!("simulate italy-2015 --paths 700 --format csv {options}"))
    };
    assert_eq!(text("--seed 7 --threads 1"), text("--seed 7 --threads 2"));
    assert_ne!(text("--seed 7"), text("--seed 8"));
}

#[track_caller]
fn assert_within_error(estimate: &Value, part: &str, expected: f64) {
    let (found, error) = (number(&estimate[part]), number(&estimate[&format!("{part}_se")]));
    assert!(
        (found - expected).abs() < 3.5 * error && error < 0.01 * expected.abs(),
        "{part}: {found} ± {error} is not {expected}"
    );
}

#[test]
fn independent_wage_shocks_give_the_closed_form() {
    // Contributions are 40 times a product of independent factors with mean 1 and deviation 0.05.
    let found = Folder::with_case("breyer").json("simulate faster.toml --paths 20000 --set economy.workforce_growth=0 --set risk.wage_growth.volatility=0.05");
    let (first, last) = (&found["years"][1]["contributions"], &found["years"][6]["contributions"]);
    assert_within_error(first, "p95", 40.0 * (1.0 + 1.644_854 * 0.05));
    assert_within_error(first, "p5", 40.0 * (1.0 - 1.644_854 * 0.05));
    assert_within_error(last, "mean", 40.0);
    assert_close(
        number(&last["mean_se"]) * 20000_f64.sqrt() / (40.0 * (1.0025_f64.powi(6) - 1.0).sqrt()),
        1.0,
        0.02,
    );
}

#[test]
fn recessions_lower_the_mean_wage_by_their_expected_loss() {
    let command = "simulate faster.toml --paths 20000 --set economy.workforce_growth=0 --set risk.recession={probability=0.2,wage_loss=0.1,employment_loss=0}";
    assert_within_error(
        &Folder::with_case("breyer").json(command)["years"][6]["contributions"],
        "mean",
        40.0 * 0.98_f64.powi(6),
    );
}

#[test]
fn shared_random_numbers_make_a_difference_sharp() {
    let folder = Folder::new();
    folder.write("reform.toml", "extends = 'italy-2015'\nscheme.contribution_rate.2030 = 0.305");
    let found = folder.json("simulate italy-2015 reform.toml --paths 500");
    let (reform, key) = (&found["scenarios"][1], "latent_debt_ratio");
    assert_close(
        number(&reform["change"][key]["mean"]),
        number(&reform["summary"][key]["mean"]) - number(&found["summary"][key]["mean"]),
        1e-10,
    );
    assert!(number(&reform["change"][key]["mean_se"]) < number(&reform["summary"][key]["mean_se"]) / 10.0);
}

#[test]
fn the_liquidity_rule_acts_on_each_path_and_a_fixed_plan_does_not() {
    let illiquid = |method: &str| {
        number(
            &Folder::new().json(&format!("simulate italy-2015 --paths 200 --set balancing.method={method}"))
                ["trouble"]["illiquid"]["probability"],
        )
    };
    assert!(illiquid("liquidity") == 0.0 && illiquid("optimal") > 0.5);
}

#[test]
fn each_risk_key_moves_a_result() {
    let folder = Folder::with_case("every-rule");
    // A crash takes only a fund's assets, so the fund must have some.
    let mut risk = "extends = 'base.toml'\nhorizon.years = 20\nfund.initial = 1e10\n[risk]\nrecession.probability = 0.2\npandemic.probability = 0.2\n".to_owned();
    let variables = ["wage_growth", "inflation", "employment", "fund_return"];
    let mut changes: Vec<String> = "mortality.volatility_factor=2 mortality.parameter_uncertainty=true recession.probability=0.5 recession.wage_loss=0.1 \
        recession.employment_loss=0.1 recession.fund_loss=0.3 pandemic.probability=0.5 pandemic.excess_mortality=0.5"
        .split_whitespace().map(str::to_owned).collect();
    for (position, variable) in variables.iter().enumerate() {
        risk += &format!("{variable}.volatility = 0.01\n");
        changes.extend([format!("{variable}.volatility=0.02"), format!("{variable}.persistence=0.5")]);
        changes.extend(
            variables[..position].iter().map(|earlier| format!("correlation.{earlier}_{variable}=0.5")),
        );
    }
    folder.write("risky.toml", risk);
    let summary = |change: &str| {
        folder.json(&format!("simulate risky.toml --paths 8 --set risk.{change}"))["summary"].clone()
    };
    let base = summary("mortality.volatility_factor=1");
    changes.iter().for_each(|change| assert_ne!(summary(change), base, "{change}"));
    folder.refuses("simulate risky.toml --paths 10000001", &["10000000"]);
}
