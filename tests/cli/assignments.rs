//! `--set`, `--vary` and overlays, against files that say the same thing outright.

use serde_json::Value;

use crate::common::*;

const RULE: &str = "scheme.indexation";

/// `dated.toml` changes the indexation of `italy-2015` from 2030.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.write(
        "dated.toml",
        format!("extends = 'italy-2015'\n{RULE} = {{ rule = 'average-wage', from = 2030 }}"),
    );
    folder
}

fn debt(command: &str) -> f64 {
    number(&folder().json(command)["summary"]["latent_debt_ratio"])
}

fn set(keys: &[&str]) -> String {
    String::from_iter(keys.iter().map(|key| format!(" --set {RULE}.{key}")))
}

fn debts(sweep: &Value) -> Vec<f64> {
    rows(&sweep["rows"]).iter().map(|row| number(&row["latent_debt_ratio"])).collect()
}

#[test]
fn a_date_goes_with_the_rule_that_is_set_beside_it() {
    let (rule, date, expected) = ("rule=average-wage", "from=2030", debt("run dated.toml"));
    assert_ne!(debt(&format!("run italy-2015{}", set(&[rule]))), expected);
    assert_eq!(debt(&format!("run italy-2015{}", set(&[rule, date]))), expected);
    assert_eq!(debt(&format!("run italy-2015{}", set(&[date, rule]))), expected);
    let sweep =
        format!("sweep italy-2015{} --vary {RULE}.from=2030,2040 --metric latent_debt_ratio", set(&[rule]));
    assert_eq!(
        debts(&folder().json(&sweep)),
        [expected, debt(&format!("run dated.toml{}", set(&["from=2040"])))]
    );
    let alone = folder().run(&format!("run italy-2015{}", set(&[date])));
    assert_says(&alone.stderr, &["`scheme.indexation.from` has no effect"]);
}

#[test]
fn a_setting_for_both_sides_costs_nothing_before_the_reforms_date() {
    let found = folder().json(&format!("cost italy-2015 dated.toml{}", set(&["norm=0.01"])));
    let costs = column(&found["years"], "net_cost");
    assert!(costs[..15].iter().all(|cost| *cost == 0.0) && costs[15] != 0.0, "{costs:?}");
    let both = folder().json(&format!("compare italy-2015 dated.toml{}", set(&["norm=0.01"])));
    assert_eq!(both["scenarios"][1]["summary"], found["reform"]["summary"]);
    assert_says(&folder().text("cost italy-2015 dated.toml --set economy.inflation=3%"), &["On both sides"]);
}

#[test]
fn a_step_before_a_dated_change_acts_from_its_own_year() {
    let indexation = |flags: &str| {
        Vec::from_iter(
            rows(&folder().json(&format!("run dated.toml{flags}"))["years"])[1..]
                .iter()
                .map(|year| number(&year["indexation"])),
        )
    };
    for (step, (plain, cut)) in
        indexation("").into_iter().zip(indexation(&set(&["norm.2020=0.01"]))).enumerate()
    {
        assert_close(1.0 + cut, (1.0 + plain) / if 2016 + step < 2020 { 1.0 } else { 1.01 }, 1e-14);
    }
}

#[test]
fn a_transfer_rate_keeps_a_limit_that_is_set_beside_it() {
    let [limit, rate] = ["limit=0.03", "rate=0.01"].map(|key| format!("scheme.transfer_{key}"));
    let expected = debt("run italy-2015 --set 'scheme={transfer_limit=0.03,transfer_rate=0.01}'");
    assert_eq!(debt(&format!("run italy-2015 --set {limit} --set {rate}")), expected);
    let sweep = format!("sweep italy-2015 --set {limit} --vary {rate} --metric latent_debt_ratio");
    assert_eq!(debts(&folder().json(&sweep)), [expected]);
    assert_says(
        &folder().text(&format!("sensitivity italy-2015 --set {limit} --set {rate} --format csv")),
        &["transfer_rate"],
    );
}

#[test]
fn national_rules_replace_a_dated_change_and_are_not_skipped_in_silence() {
    for overlay in ["sweden-rules", "latvia-rules"] {
        assert_eq!(debt(&format!("run dated.toml+{overlay}")), debt(&format!("run italy-2015+{overlay}")));
    }
    assert_eq!(
        debt(&format!("run dated.toml{}", set(&["from=none"]))),
        debt(&format!("run italy-2015{}", set(&["rule=average-wage"])))
    );
    assert_says(
        &folder().run("check sweden+poland-rules+sweden-rules").stderr,
        &["sweden-rules` was applied already"],
    );
}

#[test]
fn a_rule_without_a_floor_may_recover_what_the_former_one_added() {
    let folder = folder();
    folder
        .write("floor.toml", format!("extends = 'italy-2015'\n{RULE} = {{ floor = 0.05, recover = true }}"));
    assert!(
        !folder
            .run(&format!("check floor.toml{}", set(&["from=2023", "floor=none"])))
            .stderr
            .contains("recover")
    );
}

#[test]
fn what_a_search_or_a_sweep_tries_is_what_set_gives() {
    let dated = set(&["rule=average-wage", "from=2030"]);
    let expected = debt(&format!("run dated.toml{}", set(&["norm.2020=0.01"])));
    assert_eq!(debt(&format!("run dated.toml{}", set(&["norm={2020=0.01}"]))), expected);
    assert_eq!(debt(&format!("run italy-2015{}{dated}", set(&["norm.2020=0.01"]))), expected);
    let others = [(dated, "norm.2020=0.01"), (set(&["rule=average-wage", "norm.2020=0.01"]), "from=2030")];
    for (flags, varied) in others {
        let sweep = format!("sweep italy-2015{flags} --vary {RULE}.{varied} --metric latent_debt_ratio");
        assert_eq!(debts(&folder().json(&sweep)), [expected]);
    }
    folder().refuses(
        &format!("cost italy-2015 dated.toml{}", set(&["norm=0.01", "from=2030"])),
        &["dated change already"],
    );
}

#[test]
fn a_limit_that_runs_beside_a_rate_outlasts_a_new_rate() {
    let folder = Folder::new();
    let both = |rate: f64| {
        format!("extends = 'italy-2015'\nscheme = {{ transfer_limit = 0.03, transfer_rate = {rate} }}")
    };
    folder.write("one.toml", both(0.01)).write("two.toml", both(0.02));
    assert_eq!(
        folder.json("run one.toml --set scheme.transfer_rate=0.02")["summary"],
        folder.json("run two.toml")["summary"]
    );
}

#[test]
fn a_new_rule_or_source_drops_no_key_that_is_set_beside_it() {
    let expected = debt(&format!("run italy-2015{}", set(&["rule=average-wage", "share=0.5"])));
    assert_eq!(debt(&format!("run italy-2015{}", set(&["share=0.5", "rule=average-wage"]))), expected);
    let sweep = format!(
        "sweep italy-2015{} --vary {RULE}.rule=average-wage --metric latent_debt_ratio",
        set(&["share=0.5"])
    );
    assert_eq!(debts(&folder().json(&sweep)), [expected]);
    let [fit, factor] =
        ["fit=builtin:data/italy-men.toml", "factor=0.8"].map(|key| format!("--set mortality.men.{key}"));
    assert_eq!(
        debt(&format!("run italy-2015 {factor} {fit}")),
        debt(&format!("run italy-2015 {fit} {factor}"))
    );
}

#[test]
fn a_rate_ends_a_limit_alike_in_a_file_and_after_an_earlier_rate_has_ended() {
    let folder = Folder::new();
    let summary = |scheme: &str, more: &str| {
        folder.write("base.toml", format!("extends = 'italy-2015'\nscheme = {{ {scheme} }}"));
        folder.json(&format!("run base.toml {more}"))["summary"].clone()
    };
    let expected =
        summary("transfer_limit = { before = 0.05, 2030 = 0, 2048 = 0.02 }, transfer_rate.2030 = 0.01", "");
    let together = "--set 'scheme={transfer_rate.2030=0.01,transfer_limit.2048=0.02}'";
    assert_eq!(summary("transfer_limit = 0.05", together), expected);
    let expected = summary(
        "transfer_limit = { before = 0.05, 2030 = 0 }, transfer_rate = { before = 0.01, 2020 = 0, 2030 = 0.01 }",
        "",
    );
    let ended = "transfer_limit = 0.05, transfer_rate = { before = 0.01, 2020 = 0 }";
    assert_eq!(summary(ended, "--set scheme.transfer_rate.2030=0.01"), expected);
}
