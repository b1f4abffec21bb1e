//! `mortality reconcile` and `[mortality.NAME.cause]`, on invented deaths.

use serde_json::Value;

use crate::common::*;

const RECONCILE: &str = "mortality reconcile --deaths deaths.csv --exposures exposures.csv";
const METHODS: [&str; 4] = ["bottom-up", "top-down", "ols", "mint"];
const AGES: [&str; 3] = ["0-39", "40-64", "65+"];

/// Ten years, with the deaths given for each year from 0, age group, sex and cause.
fn invented(deaths: impl Fn(usize, usize, usize, usize) -> usize) -> Folder {
    let mut died = "year,age,sex,cause,deaths\n".to_owned();
    let mut lived = "year,age,sex,exposure\n".to_owned();
    for time in 0..10 {
        for (group, age) in AGES.iter().enumerate() {
            for (sex, name) in ["male", "female"].iter().enumerate() {
                let start = format!("{},{age},{name}", 2010 + time);
                lived += &format!("{start},{}\n", 10_000 + 700 * sex * time);
                for (cause, name) in ["heart", "cancer", "rest"].iter().enumerate() {
                    died += &format!("{start},{name},{}\n", deaths(time, group, sex, cause));
                }
            }
        }
    }
    let folder = Folder::with_case("two-groups");
    folder.write("deaths.csv", died).write("exposures.csv", lived);
    folder
}

fn uneven(time: usize, group: usize, sex: usize, cause: usize) -> usize {
    (1 + group * group * 4) * (9 + cause * time) + (time * time * (3 + sex) + 5 * cause + group) % 11
}

fn rates(results: &Value, sex: &str, cause: &str, key: &str) -> Vec<f64> {
    let chosen = rows(&results["rows"]).iter().filter(|row| row["sex"] == sex && row["cause"] == cause);
    chosen.map(|row| number(&row[key])).collect()
}

/// The largest gap between a total and its parts, as a share of the total.
fn largest_gap(results: &Value) -> f64 {
    let total = rates(results, "total", "all", "mx");
    let (mut gaps, mut mean) = (Vec::new(), vec![0.0; total.len()]);
    for sex in ["male", "female"] {
        let causes = ["heart", "cancer", "rest"].map(|cause| rates(results, sex, cause, "mx"));
        let shares = rates(results, sex, "all", "exposure_share");
        for (cell, all) in rates(results, sex, "all", "mx").into_iter().enumerate() {
            gaps.push((all, causes.iter().map(|rates| rates[cell]).sum::<f64>()));
            mean[cell] += shares[cell] * all;
        }
    }
    gaps.extend(total.into_iter().zip(mean));
    assert_eq!(gaps.len(), 90);
    gaps.iter().map(|(whole, parts)| (whole - parts).abs() / whole.max(1e-300)).fold(0.0, f64::max)
}

#[test]
fn reconciled_forecasts_add_up_and_separate_ones_do_not() {
    let folder = invented(uneven);
    let by = |method: &str| folder.json(&format!("{RECONCILE} --method {method}"));
    METHODS.iter().for_each(|method| assert!(largest_gap(&by(method)) < 1e-12, "{method}"));
    assert!(largest_gap(&by("unreconciled")) > 1e-3);
    for (method, sex, cause) in [("top-down", "total", "all"), ("bottom-up", "female", "rest")] {
        let results = by(method);
        let [after, before] = ["mx", "unreconciled_mx"].map(|key| rates(&results, sex, cause, key));
        assert_all_close(&after, &before, 1e-15);
    }
}

/// The expected rates are what `examples/causes/mint.py` prints.
#[test]
fn ols_and_mint_agree_with_hierarchicalforecast() {
    let folder = Folder::new();
    for name in ["deaths.csv", "exposures.csv"] {
        folder.write(name, std::fs::read(project_path("examples/causes").join(name)).unwrap());
    }
    let ols = [
        0.030847917819010265,
        0.0388995668963005,
        0.023913730029885706,
        0.014958525899615067,
        0.02394104099668544,
        0.00678310751812375,
        0.017130622511761957,
    ];
    let mint = [
        0.03087305722362685,
        0.038804995942688936,
        0.02404196559484026,
        0.014913873696458937,
        0.02389112224623,
        0.006853801430743979,
        0.01718816416409628,
    ];
    for (method, expected) in [("ols", ols), ("mint", mint)] {
        let results = folder.json(&format!("{RECONCILE} --to 2020 --method {method}"));
        assert_all_close(&column(&results["rows"], "mx")[14..], &expected, 1e-12);
    }
}

#[test]
fn a_constant_or_all_zero_series_breaks_nothing() {
    let mixed = invented(|time, group, sex, cause| match (group, sex, cause) {
        (0, ..) | (_, 1, 1) => 0,
        (_, 0, 0) => 50,
        _ => uneven(time, group, sex, cause),
    });
    for method in METHODS {
        let results = mixed.json(&format!("{RECONCILE} --method {method}"));
        assert!(largest_gap(&results) < 1e-12, "{method}");
        assert_eq!(rates(&results, "female", "cancer", "mx"), [0.0; 30]);
        assert!(column(&results["life_expectancy"], "entropy").iter().all(|entropy| *entropy > 0.0));
        let nobody_dies = invented(|_, _, _, _| 0).json(&format!("{RECONCILE} --method {method}"));
        assert!(column(&nobody_dies["rows"], "mx").iter().all(|rate| *rate == 0.0));
    }
    assert_all_close(&rates(&mixed.json(RECONCILE), "male", "heart", "mx")[1..3], &[0.005; 2], 1e-15);
}

#[test]
fn errors_are_measured_on_years_that_the_fit_has_not_seen() {
    // Every rate is constant until it doubles in the two test years, so half the deaths are missed.
    let folder = invented(|time, _, sex, _| (1000 + 70 * sex * time) * if time < 8 { 1 } else { 2 });
    let results = folder.json(RECONCILE);
    for key in ["total_error", "sex_error", "cause_error"] {
        let errors = rows(&results["errors"]).iter().filter(|row| row["method"] != "top-down");
        assert_all_close(&errors.map(|row| number(&row[key])).collect::<Vec<_>>(), &[0.5; 16], 1e-12);
    }
    // Under a constant death rate m, with deaths spread evenly over each year, e = 1/q − 1/2.
    let observed = &results["tested_life_expectancy"][0];
    assert_close(number(&observed["ex"]), 1.0 / (1.0 - (-0.6_f64).exp()) - 0.5, 1e-12);
    assert_close(number(&observed["entropy"]), 1.0, 1e-12);
}

#[test]
fn a_column_for_each_age_reads_as_a_row_for_each() {
    let folder = invented(uneven);
    let long = folder.json(RECONCILE);
    let mut wide = "country,year,sex,cause,total,d0,d40,d65p,d65,d90p\n".to_owned();
    for time in 0..10 {
        for sex in 0..3 {
            wide += &format!("XYZ,{},{}.0,0.0,9,3,3,3,.,.\n", 2010 + time, sex + 1);
            for (cause, name) in ["heart", "cancer", "rest"].iter().enumerate() {
                let [young, middle, old] = [0, 1, 2].map(|group| uneven(time, group, sex, cause));
                wide += &format!("XYZ,{},{},{name},9,{young},{middle},{old},.,.\n", 2010 + time, sex + 1);
            }
        }
    }
    assert_eq!(folder.write("deaths.csv", wide).json(RECONCILE)["rows"], long["rows"]);
}

#[test]
fn a_scenario_reads_the_reconciled_life_tables() {
    let folder = invented(uneven);
    folder.text(&format!("{RECONCILE} --save tables.csv"));
    let before = folder.json("run base.toml");
    folder.edit("base.toml", "table = \"men.csv\"\nyear = 2019", "table = \"tables.csv\"\nsex = \"male\"");
    assert_ne!(folder.json("run base.toml")["summary"], before["summary"]);
}

#[test]
fn a_fall_in_one_cause_lowers_mortality_by_its_share_of_deaths_at_each_age() {
    // Among men, the heart causes none of the deaths before 40, a half to 64, and then a quarter.
    let folder = invented(|_, group, sex, cause| if cause == 0 { [0, 60, 20][group] + 9 * sex } else { 30 });
    let cause =
        "[mortality.men.cause]\ndeaths = \"deaths.csv\"\nname = \"heart\"\nfall = 0.4\nsex = \"male\"";
    folder.write("cure.toml", format!("format = 1\nextends = \"base.toml\"\n{cause}"));
    let cured = folder.json("run cure.toml");
    folder
        .refuses("run cure.toml --set mortality.men.cause.name=haert", &["`haert`", "did you mean `heart`"]);

    let mut lowered = "age,qx\n".to_owned();
    for (age, q) in folder.read("men.csv").lines().skip(1).filter_map(|line| line.split_once(',')) {
        let factor = [1.0, 0.8, 0.9][[40, 65].partition_point(|first| *first <= age.parse().unwrap())];
        lowered += &format!("{age},{}\n", q.parse::<f64>().unwrap() * factor);
    }
    let by_hand = folder.write("men.csv", lowered).json("run base.toml");
    assert_all_close(&column(&cured["years"], "benefits"), &column(&by_hand["years"], "benefits"), 1e-12);
}

#[test]
fn deaths_that_cannot_be_used_are_refused_with_the_cause() {
    let edited = |name: &str, from: &str, to: &str, phrases: &[&str]| {
        invented(uneven).edit(name, from, to).refuses(RECONCILE, phrases);
    };
    edited("deaths.csv", "2010,0-39,male,cancer", "2010,0-39,male,heart", &["deaths.csv:3", "already"]);
    edited("deaths.csv", "2010,0-39,male,cancer,", "2010,0-39,male,cancer,-", &["deaths.csv:3", "negative"]);
    edited("deaths.csv", "2010,0-39,male,cancer", "2010,0-44,male,cancer", &["overlap"]);
    edited("exposures.csv", "2010,65+,male,10000", "2010,65+,male,0", &["male exposure at age 65+ in 2010"]);
    invented(uneven).refuses(&format!("{RECONCILE} --test-years 7"), &["4 to fit and 7 to test"]);
}

#[test]
fn methods_are_written_as_typed_and_ages_as_numbers() {
    let results = invented(uneven).json(&format!("{RECONCILE} --method ols"));
    assert_eq!([&results["method"], &results["errors"][4]["method"]], ["ols", "mint"]);
    let ages = |row: usize| ["first_age", "last_age"].map(|key| results["rows"][row][key].as_u64());
    assert_eq!([ages(1), ages(2)], [[Some(40), Some(64)], [Some(65), None]]);
}

/// Men at ages 60–69 in 2000–2011, who die of two causes at the rates given by year from 0, age from 0 and cause.
fn exact(rate: impl Fn(f64, f64, f64) -> f64) -> Folder {
    let mut died = "year,age,sex,cause,deaths\n".to_owned();
    let mut lived = "year,age,sex,exposure\n".to_owned();
    for (time, age) in (0..12).flat_map(|time| (0..10).map(move |age| (time, age))) {
        let start = format!("{},{},male", 2000 + time, 60 + age);
        lived += &format!("{start},1000000\n");
        for (cause, name) in [(0.0, "heart"), (1.0, "rest")] {
            died += &format!("{start},{name},{:e}\n", 1e6 * rate(time.into(), age.into(), cause));
        }
    }
    let folder = Folder::new();
    folder.write("deaths.csv", died).write("exposures.csv", lived);
    folder
}

/// A random walk's drift joins the first and last values of its index, whatever lies between.
#[test]
fn lee_carter_rates_are_continued_by_the_drift_of_their_index() {
    let rate = |index: f64, age: f64, cause: f64| {
        (-5.0 + 0.1 * age + (0.01 + 0.002 * age + 0.02 * cause) * index).exp()
    };
    let index = |time: f64| -time + 2.0 * time.sin();
    let folder = exact(|time, age, cause| rate(index(time), age, cause));
    let results = folder.json(&format!("{RECONCILE} --model lc --to 2012"));
    for (cause, name) in [(0.0, "heart"), (1.0, "rest")] {
        let known: Vec<f64> = (0..10).map(|age| rate(index(11.0) * 12.0 / 11.0, age.into(), cause)).collect();
        assert_all_close(&rates(&results, "male", name, "unreconciled_mx"), &known, 1e-9);
    }
}

#[test]
fn an_age_period_cohort_forecast_carries_a_frail_cohort_to_its_next_age() {
    // Those born in 1945 die a third faster. They are 67 in 2012.
    let rate = |time: f64, age: f64, cause: f64| {
        (-5.0 + 0.1 * age - (0.01 + 0.02 * cause) * time).exp()
            * if time - age == 5.0 { 4.0 / 3.0 } else { 1.0 }
    };
    let results = exact(rate).json(&format!("{RECONCILE} --model apc --to 2012"));
    // The four youngest cohorts are new or thin, and their index is a forecast.
    let known: Vec<f64> = (4..10).map(|age| rate(12.0, age.into(), 1.0)).collect();
    assert_all_close(&rates(&results, "male", "rest", "unreconciled_mx")[4..], &known, 1e-9);
}

#[test]
fn modelled_forecasts_add_up_and_a_cause_too_rare_for_the_model_keeps_its_trend() {
    let folder = invented(
        |time, group, sex, cause| {
            if cause == 0 && time == 3 { 0 } else { uneven(time, group, sex, cause) }
        },
    );
    let trends = folder.json(RECONCILE);
    for model in ["lc", "apc"] {
        let command = format!("{RECONCILE} --model {model}");
        let results = folder.json(&command);
        assert!(largest_gap(&results) < 1e-12, "{model}");
        let base = |results, cause| rates(results, "male", cause, "unreconciled_mx");
        assert_eq!(base(&results, "heart"), base(&trends, "heart"));
        assert_ne!(base(&results, "rest"), base(&trends, "rest"));
        assert_says(&folder.run(&command).stderr, &["cannot be fitted to male deaths from `heart`"]);
    }
    folder.refuses(&format!("{RECONCILE} --model cbd"), &["choose log-linear, lc or apc"]);
}

#[test]
fn each_cause_has_its_own_error_in_each_band_of_ages() {
    // Only the heart's rate at 65 and over changes: it doubles in the test years, and 1 in 4 of its deaths is missed.
    let folder = invented(|time, group, sex, cause| {
        (1000 + 70 * sex * time) * if time >= 8 && group == 2 && cause == 0 { 2 } else { 1 }
    });
    let results = folder.json(RECONCILE);
    let errors = |cause: &str| -> Vec<f64> {
        let own = rows(&results["cause_errors"]).iter().filter(|row| row["cause"] == cause);
        own.filter(|row| row["method"] == "bottom-up").map(|row| number(&row["error"])).collect()
    };
    assert_all_close(&errors("heart"), &[0.25, 0.0, 0.0, 0.5], 1e-12);
    assert_all_close(&errors("rest"), &[0.0; 4], 1e-12);
}
