//! The ensemble, Li-Lee and the learning methods, on deaths whose true rates are known.

use serde_json::Value;

use crate::common::*;

const DATA: &str = "--deaths counts.csv --where class=low";
const METHODS: [&str; 7] = ["tree", "forest", "boosting", "lstm", "cnn", "li-lee", "ensemble"];

/// Li-Lee: a common fall, faster at younger ages, and opposite departures of `size` that fade by a fifth a year.
fn rate(sign: f64, size: f64, age: i32, year: i32) -> f64 {
    let (age, t) = (f64::from(age), f64::from(year - 1985));
    (-9.8 + 0.09 * age + sign * (0.2 + size * 0.8_f64.powf(t)) - (0.04 - 0.0003 * age) * t).exp()
}

/// Exact deaths of two classes at ages 60–89 in 1985–2014, times `noise`.
fn classes(size: f64, noise: impl Fn(i32, i32) -> f64) -> Folder {
    let mut text = "class,year,age,deaths,exposure\n".to_owned();
    for (class, sign) in [("low", 1.0), ("high", -1.0)] {
        for (year, age) in (1985..2015).flat_map(|year| (60..90).map(move |age| (year, age))) {
            text += &format!(
                "{class},{year},{age},{:e},1e6\n",
                1e6 * rate(sign, size, age, year) * noise(age, year)
            );
        }
    }
    let folder = Folder::with_case("italy-2015");
    folder.write("counts.csv", text);
    folder
}

fn noisy() -> Folder {
    classes(0.0, |age, year| 1.0 + 0.01 * f64::from(age * year).sin() + 0.02 * f64::from(year * year).sin())
}

fn at_70(forecast: &Value, year: i32) -> f64 {
    number(&rows(&forecast["rows"]).iter().find(|row| row["year"] == year && row["age"] == 70).unwrap()["mx"])
}

#[test]
fn every_method_carries_on_a_steady_fall() {
    let folder = classes(0.0, |_, _| 1.0);
    for method in METHODS {
        let peer = if method == "li-lee" { "--with class=high" } else { "" };
        let found = folder.json(&format!("mortality forecast {DATA} --model {method} --to 2024 {peer}"));
        // The ensemble has members that cannot fit these rates exactly.
        let tolerance = if method == "ensemble" { 0.01 } else { 1e-5 };
        assert_close(at_70(&found, 2024) / rate(1.0, 0.0, 70, 2024), 1.0, tolerance);
    }
}

#[test]
fn li_lee_recovers_the_common_trend_and_a_ratio_that_settles() {
    let folder = classes(0.1, |_, _| 1.0);
    let [low, high] = [("low", "high"), ("high", "low")].map(|(own, other)| {
        let options = format!("--where class={own} --with class={other} --model li-lee --to 2150");
        folder.json(&format!("mortality forecast --deaths counts.csv {options}"))
    });
    // The pooled rate has a factor cosh(0.2 + departure), whose fall over the 29 years adds to the drift.
    let drift = -0.019 - (0.3_f64.cosh() / 0.2_f64.cosh()).ln() / 29.0;
    assert_close((at_70(&low, 2150) / at_70(&low, 2149)).ln(), drift, 1e-4);
    for year in [2030, 2150] {
        assert_close((at_70(&low, year) / at_70(&high, year)).ln(), 0.4, 1e-3);
    }
    let last = rows(&low["groups"]).last().unwrap();
    let ex = |forecast: &Value| number(&rows(&forecast["life_expectancy"]).last().unwrap()["ex"]);
    assert_close(number(&last["ex_gap"]["value"]), ex(&high) - ex(&low), 1e-6);
    assert_eq!(low["crossings"].as_array().unwrap().iter().filter(|row| row["measure"] == "ex").count(), 0);
}

#[test]
fn a_seed_repeats_a_forecast_on_any_number_of_threads() {
    let folder = noisy();
    for method in ["forest", "boosting", "lstm", "cnn"] {
        let [first, again, other] = ["--threads 1", "--threads 2", "--seed 2"].map(|option| {
            at_70(
                &folder.json(&format!("mortality forecast {DATA} --model {method} --to 2020 {option}")),
                2020,
            )
        });
        assert!(first == again && first != other, "{method}: {first}, {again}, {other}");
    }
}

#[test]
fn a_scenario_gets_the_same_table_and_simulate_draws_around_it() {
    let folder = noisy();
    let source = |keys: &str| format!("base.toml --set 'mortality.men={{{keys}}}'");
    let fitted = |method| source(&format!(r#"deaths="all.csv",model="{method}""#));
    let row = |(year, age): (i32, i32)| {
        let noise = 1.0 + 0.02 * f64::from(year * year).sin();
        format!("{year},{age},{:e},1e6\n", 1e6 * rate(0.0, 0.0, age, year) * noise)
    };
    let cells = (1990..2015).flat_map(|year| (16..90).map(move |age| (year, age)));
    folder.write("all.csv", format!("year,age,deaths,exposure\n{}", String::from_iter(cells.map(row))));
    for method in ["tree", "lstm", "ensemble"] {
        folder
            .text(&format!("mortality forecast --deaths all.csv --model {method} --to 2200 --out table.csv"));
        let [own, saved] = [fitted(method), source(r#"table="table.csv""#)]
            .map(|scenario| column(&folder.json(&format!("run {scenario}"))["years"], "benefit_ratio"));
        assert_all_close(&own, &saved, 1e-9);
    }
    let random = folder.json(&format!("simulate {} --paths 16", fitted("ensemble")));
    let ratio = &rows(&random["years"])[30]["dependency_ratio"];
    assert!(number(&ratio["p95"]) > 1.001 * number(&ratio["p5"]));
}

#[test]
fn a_backtest_scores_a_forecast_made_elsewhere_beside_its_baselines() {
    let folder = classes(0.0, |_, _| 1.0);
    let cells = (2005..2015).flat_map(|year| (60..90).map(move |age| (year, age)));
    let high = cells.map(|(year, age)| format!("{year},{age},{:e}\n", 1.05 * rate(1.0, 0.0, age, year)));
    folder.write("theirs.csv", format!("year,age,mx\n{}", String::from_iter(high)));
    let found = folder.json(&format!("mortality backtest {DATA} --forecast theirs.csv"));
    let row = |name: &str| {
        rows(&found["rows"]).iter().find(|row| row["model"].as_str().unwrap().starts_with(name)).unwrap()
    };
    assert_close(number(&row("theirs")["mape"]), 0.05, 1e-9);
    assert!(number(&row("lc-observed")["mape"]) < 1e-6);
    assert_eq!([&row("theirs")["rank"], &row("no-change")["rank"]], [3, 4]);
}

#[test]
fn a_population_is_not_counted_twice() {
    let command = format!("mortality forecast {DATA} --model li-lee --with class=high --with class=high");
    noisy().refuses(&command, &["is given twice"]);
}

#[test]
fn an_ensemble_needs_years_to_try_its_models_on() {
    let command = format!("mortality forecast {DATA} --model ensemble --skip-years 2000-2013");
    noisy().refuses(&command, &["15 years without long gaps"]);
}
