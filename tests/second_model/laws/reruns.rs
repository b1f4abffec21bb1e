//! What a run says would happen under another assumption does happen when that is run.

use crate::common::number;
use crate::files;
use crate::model::closure::is_cut_short;
use crate::scenario::Scenario;
use crate::trial::{Trial, on_seeds};

const METHODS: [&str; 5] = ["none", "path", "brake", "liquidity", "optimal"];

/// The debt that a rerun may leave, over the first year's contributions. The gap is found by a search.
const GAP_TOLERANCE: f64 = 1e-6;

/// Gives the scenario each method in turn, by its seed.
fn choose_method(scenario: &mut Scenario, trial: &mut Trial) -> &'static str {
    let method = METHODS[trial.seed as usize % METHODS.len()];
    if scenario.text("balancing.method") != Some(method) {
        scenario.remove(&["balancing"]);
        scenario.set("balancing.method", method);
    }
    match method {
        "path" => scenario.set("balancing.path.contribution", trial.dice.between(0.8, 1.2)),
        // A rule that also hands back surpluses leaves the same debt at any rate.
        "liquidity" => scenario.set("balancing.liquidity.deficits_only", !trial.seed.is_multiple_of(4)),
        "optimal" => {
            // Over so few years a closed scheme is cut short, and cannot be balanced.
            scenario.remove(&["closed_from", "run_off"]);
            scenario.set("horizon.years", 15);
            scenario.set("targets.benefit_ratio_floor", 0.4);
            scenario.set("targets.contribution_ceiling", 0.3);
            scenario.set("targets.deficit_limit", 10.0);
            scenario.set("targets.latent_debt_tolerance", 3.0);
            scenario.set("balancing.allow_surplus", true);
        }
        _ => {}
    }
    method
}

/// What `run` prints, unless the optimiser finds no plan.
fn run(trial: &Trial, arguments: &str) -> Option<String> {
    let run = trial.folder.run(&format!("run {arguments}"));
    assert!(run.status == 0 || run.status == 3, "{}", run.stderr);
    (run.status == 0).then_some(run.stdout)
}

#[test]
fn the_contribution_gap_closes_the_gap_under_every_method() {
    let closed = on_seeds(600..690, |mut scenario, trial| {
        let method = choose_method(&mut scenario, trial);
        if is_cut_short(&scenario) {
            // It would have no gap.
            scenario.set("horizon.run_off", true);
        }
        if method == "liquidity" {
            // A debt that only surpluses can clear, since the rule allows no deficit.
            scenario.set("fund.initial", -2e8);
        }
        files::write(&scenario, &trial.folder, "scenario");
        let first: serde_json::Value =
            serde_json::from_str(&run(trial, "scenario.toml --format json")?).unwrap();
        let gap = first["summary"]["contribution_gap"].as_f64()?;
        scenario.change("scheme.contribution_rate", |_, rate| rate + gap);
        let left = number(&trial.run("raised", &scenario)["summary"]["net_latent_debt_ratio"]);
        assert!(
            left.abs() <= GAP_TOLERANCE,
            "under {method} a gap of {gap} leaves a net_latent_debt_ratio of {left}"
        );
        Some(method)
    });
    let count = |method| closed.iter().filter(|closed| **closed == Some(method)).count();
    for method in ["none", "path", "brake", "liquidity"] {
        assert!(count(method) >= 4, "under {method} only {} scenarios have a gap", count(method));
    }
    assert_eq!(count("optimal"), 0);
}

#[test]
fn the_debt_without_transfers_is_that_of_a_run_without_them() {
    let checked = on_seeds(700..730, |mut scenario, trial| {
        let method = choose_method(&mut scenario, trial);
        scenario.set("scheme.transfer_rate", trial.dice.between(0.01, 0.05));
        files::write(&scenario, &trial.folder, "scenario");
        let text = run(trial, "scenario.toml")?.split_whitespace().collect::<Vec<_>>().join(" ");
        let (_, rest) = text.split_once("Without transfers a latent debt of ")?;
        let (printed, _) = rest.split_once("% of").unwrap();
        let digits = printed.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let rerun = trial
            .folder
            .json("run scenario.toml --set scheme.transfer_rate=0 --set scheme.transfer_limit=none");
        let expected = format!("{:.digits$}", 100.0 * number(&rerun["summary"]["latent_debt_ratio"]));
        let value = |text: &str| text.replace('−', "-").replace(',', "").parse::<f64>().unwrap();
        assert_eq!(value(printed), value(&expected), "under {method}");
        Some(method)
    });
    for method in ["none", "path", "brake", "liquidity"] {
        assert!(checked.contains(&Some(method)), "under {method} the line is never printed");
    }
}
