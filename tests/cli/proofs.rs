//! What `balance` claims: its bound, its reasons for failure, its remedies and its binding limits.

use proptest::prelude::*;
use serde_json::Value;

use crate::balance::assert_feasible;
use crate::common::*;

fn settings(remedy: &Value) -> String {
    rows(&remedy["set"]).iter().map(|setting| format!(" --set '{}'", setting.as_str().unwrap())).collect()
}

/// A command line for the two-group case, with its opening fund, levers and review period.
fn scenario() -> impl Strategy<Value = (String, f64, Vec<&'static str>, usize)> {
    let rule = || prop::sample::select(vec!["prices", "wage-bill", "average-wage"]);
    let economy = (-0.012..0.008, -0.005..0.025, 0.22..0.34, 0.0..0.025, rule(), rule(), 10..101);
    let aims = (
        -1e10..2e10,
        0.3..0.65,
        0.24..0.36,
        prop_oneof![Just(0.0), 0.0..1.0],
        prop::sample::subsequence(crate::balance::ALL.to_vec(), 1..=3),
        1..13_usize,
    );
    (economy, aims).prop_map(|((workforce, wages, rate, discount, capital, pensions, years), (fund, floor, ceiling, weight, levers, review))| {
        let command = format!(
            "balance base.toml --levers {} --review-every {review} --set horizon.years={years} --set fund.initial={fund:?} \
             --set economy.workforce_growth={workforce:?} --set economy.wage_growth={wages:?} --set scheme.contribution_rate={rate:?} \
             --set scheme.annuity.discount_rate={discount:?} --set scheme.notional_return.rule={capital} --set scheme.indexation.rule={pensions} \
             --set targets.benefit_ratio_floor={floor:?} --set targets.contribution_ceiling={ceiling:?} --set targets.adequacy_weight={weight:?}",
            levers.join(",")
        );
        (command, fund, levers, review)
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_scenario_ends_optimal_and_rechecked_or_infeasible_with_a_remedy((command, fund, levers, review) in scenario()) {
        let folder = Folder::with_case("two-groups");
        let run = folder.run(&format!("{command} --format json"));
        let found: Value = serde_json::from_str(&run.stdout).unwrap();
        if run.status == 0 {
            assert_feasible(&found, fund, &levers, review);
            prop_assert!(number(&found["lower_bound"]) <= number(&found["summary"]["penalty"]));
        } else {
            prop_assert_eq!((run.status, found["status"].as_str()), (3, Some("infeasible")));
            prop_assert!(found["summary"]["sustainable"] == false || found["summary"]["liquid"] == false);
            folder.text(&format!("{command}{}", settings(&found["remedies"][0])));
        }
    }
}

#[test]
fn with_the_contribution_lever_alone_the_gap_is_nought() {
    for options in ["", "--set targets.closing_balance_ratio_floor=0.92"] {
        let found = Folder::new().json(&format!("balance italy-2015 --levers contribution {options}"));
        assert_close(number(&found["lower_bound"]), number(&found["summary"]["penalty"]), 1e-9);
    }
}

#[test]
fn an_impossible_problem_is_proved_so_and_each_remedy_is_the_least() {
    let folder = Folder::with_case("italy-2015");
    let command = "balance decline.toml --levers contribution --set balancing.contribution.max=1.04";
    assert_says(&folder.ends_with(3, command).stdout, &["It is proved", "deficits above the limit in 20"]);
    let found = folder.json_ending(3, command);
    for remedy in rows(&found["remedies"]) {
        folder.text(&format!("{command}{}", settings(remedy)));
    }
    let lenient = format!("{command} --set targets.latent_debt_tolerance=10");
    let setting = folder.json_ending(3, &lenient)["remedies"][0]["set"][0].as_str().unwrap().to_owned();
    let limit: f64 = setting.strip_prefix("targets.deficit_limit=").unwrap().parse().unwrap();
    folder.ends_with(3, &format!("{lenient} --set targets.deficit_limit={}", limit - 0.001));
}

#[test]
fn the_gain_from_easing_a_limit_is_what_solving_again_gives() {
    let (folder, command) =
        (Folder::new(), "balance italy-2015 --set targets.closing_balance_ratio_floor=1.0");
    let found = folder.json(command);
    assert!(rows(&found["binding"]).len() >= 4);
    let assumptions = folder.json("check italy-2015 --set targets.closing_balance_ratio_floor=1.0");
    for limit in rows(&found["binding"]) {
        let key = limit["key"].as_str().unwrap();
        let value =
            number(&rows(&assumptions["assumptions"]).iter().find(|row| row["key"] == key).unwrap()["value"]);
        let eased = value + if key.ends_with("min") || key.ends_with("floor") { -1e-6 } else { 1e-6 };
        let gain = number(&found["summary"]["penalty"])
            - number(&folder.json(&format!("{command} --set {key}={eased}"))["summary"]["penalty"]);
        assert_close(gain * 1e4 / number(&limit["gain_per_point"]), 1.0, 0.03);
    }
}

#[test]
fn among_equally_good_plans_it_takes_the_one_that_intervenes_least() {
    let folder = Folder::new();
    // Balanced as it stands and with no penalty, so the least intervention is none.
    let idle = folder.json("balance italy-2015 --set targets.adequacy_weight=0 --set targets.deficit_limit=1 --set targets.latent_debt_tolerance=1");
    for lever in crate::balance::ALL {
        assert_eq!(column(&idle["years"], &format!("{lever}_factor")), [1.0; 76]);
    }
    let command = "balance italy-2015 --set targets.adequacy_weight=0";
    let intervention = |options: &str| {
        let found = folder.json(&format!("{command} {options}"));
        assert_close(number(&found["summary"]["penalty"]), 0.0, 1e-9);
        crate::balance::ALL
            .iter()
            .flat_map(|lever| column(&found["years"], &format!("{lever}_factor")))
            .map(|factor| (factor - 1.0).abs())
            .sum::<f64>()
    };
    assert!(intervention("") <= intervention("--levers indexation").min(intervention("--levers return")));
    assert_eq!(folder.text(command), folder.text(command));
}

#[test]
fn the_closing_constraint_keeps_the_bill_within_the_horizon() {
    let folder = Folder::new();
    let command = "balance italy-2015 --levers contribution,return";
    let (free, kept) = (folder.json(command), folder.json(&format!("{command} --keep-closing-ratio")));
    let ratio = |found: &Value, side: &str| number(&found[side]["closing_balance_ratio"]);
    assert!(
        ratio(&free, "summary") < ratio(&free, "before")
            && ratio(&kept, "summary") > ratio(&kept, "before") - 1e-7
    );
    assert_says(free["warnings"][0].as_str().unwrap(), &["closing balance ratio"]);
    assert!(!kept["warnings"].to_string().contains("closing balance ratio"));
}

#[test]
fn the_table_of_lever_sets_has_each_reference_penalty() {
    let folder = Folder::with_case("italy-2015");
    let (found, expected): (_, Value) = (
        folder.json("balance base.toml --all-lever-sets"),
        serde_json::from_str(&folder.read("base.expected.json")).unwrap(),
    );
    assert_eq!(rows(&found["rows"]).len(), 7);
    for row in rows(&found["rows"]) {
        let expected =
            rows(&expected["optimal"]).iter().find(|optimum| optimum["levers"] == row["levers"]).unwrap();
        assert_close(number(&row["penalty"]), number(&expected["penalty"]), 1e-5);
    }
}

#[test]
fn along_the_frontier_adequacy_is_bought_with_contributions() {
    let found = Folder::new().json("balance italy-2015 --frontier");
    let (shortfall, excess) =
        (column(&found["rows"], "adequacy_shortfall"), column(&found["rows"], "contribution_excess"));
    assert!(shortfall.is_sorted_by(|a, b| *b < a + 1e-6) && excess.is_sorted_by(|a, b| *b > a - 1e-6));
    assert!(shortfall[10] < shortfall[0] && excess[10] > excess[0]);
}

#[test]
fn a_second_local_optimum_is_found_when_it_is_lower() {
    // From neutral levers alone the search ends at 0.3132. The expected penalty is IPOPT's, on the
    // model in examples/bench/balance.py with a surplus allowed.
    let found = Folder::new().json(
        "balance italy-2015 --levers return,indexation --review-every 12 --set horizon.years=62 \
         --set fund.initial=6320431 --set economy.workforce_growth=0.0031 --set economy.wage_growth=0.0159 \
         --set scheme.notional_return.rate=0.019 --set targets.adequacy_weight=0.15 \
         --set targets.contribution_weight=0.95 --set targets.benefit_ratio_floor=0.531 \
         --set targets.contribution_ceiling=0.317",
    );
    assert_close(number(&found["summary"]["penalty"]), 0.3124404, 1e-6);
}
