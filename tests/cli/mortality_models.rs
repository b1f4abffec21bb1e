//! `mortality fit`, `forecast` and `backtest`, and fitted mortality inside a scenario.

use serde_json::Value;

use crate::common::*;

pub const DATA: &str = "--deaths counts.csv --exposures counts.csv";

/// The true death rate: Lee-Carter with an index that falls by 2% a year and wobbles.
fn rate(age: i32, year: i32) -> f64 {
    (-9.8 + 0.09 * f64::from(age) + index(year)).exp()
}

fn index(year: i32) -> f64 {
    -0.02 * f64::from(year - 1985) + 0.01 * f64::from(year).sin()
}

/// The Italian case, with exact deaths at ages 16–95 in 1985–2014, times `last_year` in the last.
pub fn folder(last_year: f64) -> Folder {
    let row = |year, age| {
        format!(
            "{year},{age},{:e},100000\n",
            1e5 * rate(age, year) * if year == 2014 { last_year } else { 1.0 }
        )
    };
    let rows: String = (1985..2015).flat_map(|year| (16..96).map(move |age| row(year, age))).collect();
    let folder = Folder::with_case("italy-2015");
    folder.write("counts.csv", format!("year,age,deaths,exposure\n{rows}"));
    folder
}

fn cell(forecast: &Value, year: i32, age: i32) -> &Value {
    rows(&forecast["rows"]).iter().find(|row| row["year"] == year && row["age"] == age).unwrap()
}

#[test]
fn a_random_walk_has_the_textbook_mean_and_interval() {
    let found = folder(1.0).json(&format!("mortality forecast {DATA} --to 2044"));
    let drift = (index(2014) - index(1985)) / 29.0;
    let variance =
        (1986..2015).map(|year| (index(year) - index(year - 1) - drift).powi(2)).sum::<f64>() / 28.0;
    let (row, expected) = (cell(&found, 2044, 70), rate(70, 2014) * (30.0 * drift).exp());
    assert_close(number(&row["mx"]) / expected, 1.0, 1e-7);
    assert_close(number(&row["mx_high"]) / expected, (1.644_853_627 * (30.0 * variance).sqrt()).exp(), 1e-7);
    assert_close(number(&row["qx"]), 1.0 - (-expected).exp(), 1e-9);
    assert_eq!(cell(&found, 2044, 120)["qx"], 1.0);
    assert_eq!(found["warnings"], serde_json::json!([]));
}

#[test]
fn a_shock_in_the_last_year_is_warned_of_and_can_be_left_out() {
    let shocked = folder(1.2);
    assert_says(
        &shocked.ends_with(0, &format!("mortality forecast {DATA}")).stderr,
        &["2014 looks like a shock"],
    );
    let skipping = shocked.json(&format!("mortality forecast {DATA} --skip-years 2000,2014 --to 2020"));
    let drift = (index(2013) - index(1985)) / 28.0;
    assert_close(number(&cell(&skipping, 2020, 70)["mx"]) / rate(70, 2013), (7.0 * drift).exp(), 1e-7);
}

#[test]
fn each_forecast_option_moves_the_result() {
    let folder = folder(1.0);
    let high = |options: &str| {
        number(
            &cell(
                &folder
                    .json(&format!("mortality forecast {DATA} --model m6 --ages 60-95 --to 2030 {options}")),
                2030,
                65,
            )["mx_high"],
        )
    };
    for options in [
        "--arima 1,1,0",
        "--arima auto",
        "--cohort-arima 1,0,0",
        "--jump-off observed",
        "--lookback 10",
        "--confidence 80%",
    ] {
        assert_ne!(high(options), high(""), "{options}");
    }
    assert!(high("--bootstrap 10") > high(""));
}

#[test]
fn a_saved_fit_forecasts_and_projects_as_the_data_do() {
    let folder = folder(1.0);
    folder.text(&format!("mortality fit {DATA} --model apc --clip 3 --save fit.toml"));
    let mut from_data = folder.json(&format!("mortality forecast {DATA} --model apc --clip 3 --to 2200"));
    // A saved fit has no deaths to be measured against.
    assert!(number(&from_data["fit_mape"].take()) < 1e-9);
    assert_eq!(folder.json("mortality forecast --fit fit.toml --to 2200"), from_data);

    folder.text("mortality forecast --fit fit.toml --to 2200 --out surface.csv");
    let retirees = |source: &str| {
        column(
            &folder.json(&format!("run base.toml --set 'mortality.men={{{source}}}'"))["years"],
            "retirees",
        )
    };
    let saved = retirees("fit=\"fit.toml\"");
    assert_eq!(saved, retirees("deaths=\"counts.csv\",exposures=\"counts.csv\",model=\"apc\",clip=3"));
    assert_all_close(&saved, &retirees("table=\"surface.csv\",improvement=0"), 1e-12);
    assert!(retirees("fit=\"fit.toml\",percentile=5")[75] > saved[75]);
    assert!(retirees("fit=\"fit.toml\",factor=1.1")[75] < saved[75]);

    let cohort = folder.json("mortality show fit.toml --born 1960 --age 65");
    assert_eq!(cohort["rows"][5]["qx"], cell(&from_data, 2030, 70)["qx"]);
    folder
        .edit("fit.toml", "format = 1", "format = 2")
        .refuses("mortality forecast --fit fit.toml", &["needs a newer ndcsim"]);
}

#[test]
fn missing_cells_get_no_weight_and_are_reported() {
    let folder = folder(1.0);
    folder.write(
        "counts.csv",
        folder
            .read("counts.csv")
            .lines()
            .filter(|line| !line.starts_with("2001,40,"))
            .collect::<Vec<_>>()
            .join("\n"),
    );
    let found = folder.json(&format!("mortality fit {DATA} --model apc,lc"));
    assert_eq!(found["models"][1]["observations"], 2399);
    // Both fit exactly, so the one with fewer parameters, 188 against 216, ranks first.
    assert_eq!(column(&found["models"], "rank"), [2.0, 1.0]);
    assert_says(found["warnings"][0].as_str().unwrap(), &["age 40 in 2001"]);
}

#[test]
fn a_backtest_scores_no_change_by_how_far_the_rates_moved() {
    let found = folder(1.0).json(&format!("mortality backtest {DATA} --test-years 5 --origins 1"));
    let expected = (2010..2015).map(|year| (index(2009) - index(year)).exp_m1().abs()).sum::<f64>() / 5.0;
    assert_close(number(&found["rows"][2]["mape"]), expected, 1e-9);
    assert!(number(&found["rows"][0]["mape"]) < expected / 3.0);
}

#[test]
fn a_saved_fit_is_refused_for_a_sex_that_it_was_not_fitted_to() {
    let folder = folder(1.0);
    folder.text(&format!("mortality fit {DATA} --sex men --ages 60-90 --save fit.toml"));
    folder.text("mortality show fit.toml --sex male");
    for command in [
        "mortality show fit.toml --sex female",
        "mortality show builtin:data/italy-men.toml --sex female",
        "mortality forecast --fit fit.toml --sex female",
        "mortality selection counts.csv --sex female --benchmark fit.toml",
        "mortality age-shift fit.toml --female fit.toml --male-share 50%",
        "run base.toml --set 'mortality.men={fit=\"fit.toml\",sex=\"female\"}'",
    ] {
        folder.refuses(command, &["the sex asked for is `female`, but this fit is to `male`"]);
    }
    folder.refuses("mortality show builtin:data/italy-women.toml --sex male", &["this fit is to `female`"]);
    folder.refuses("mortality show fit.toml --where geo=IT", &["no column `geo`"]);
    folder.refuses("mortality show fit.toml --by sex", &["a fit to one population"]);
}

#[test]
fn a_forecast_of_one_path_has_no_intervals_and_no_confidence() {
    let folder = folder(1.0);
    for (model, has_intervals) in [("lc", true), ("log-linear", false), ("long-term-rate", false)] {
        let found = folder.json(&format!(
            "mortality forecast {DATA} --ages 75-90 --years 2005-2014 --to 2016 --model {model}"
        ));
        assert_eq!(found["model"], model);
        let (rate, expectancy) = (cell(&found, 2016, 80), &found["life_expectancy"][2]);
        for value in [
            &found["confidence"],
            &rate["mx_low"],
            &rate["mx_high"],
            &expectancy["ex_low"],
            &expectancy["ex_high"],
        ] {
            assert_eq!(value.is_number(), has_intervals, "{model}");
        }
    }
}

#[test]
fn fits_are_ranked_within_numbered_sets_that_can_be_compared() {
    let found = folder(1.0).json(&format!("mortality fit {DATA} --ages 70-85 --model cbd,apc,lc"));
    assert_eq!(column(&found["models"], "comparison_set"), [2.0, 1.0, 1.0]);
    assert_eq!(column(&found["models"], "rank"), [1.0, 2.0, 1.0]);
}

/// Five years of three ages, as the Human Mortality Database lays them out.
fn hmd_file(title: &str, value: u32) -> String {
    let row = |cell: u32| format!("{} {} {1} {2} {2}\n", 2000 + cell / 3, 80 + cell % 3, value + cell * cell);
    format!("Utopia, {title}\n\nYear Age Female Male Total\n{}", (0..15).map(row).collect::<String>())
}

#[test]
fn a_file_in_the_wrong_role_is_named_for_what_it_is() {
    let folder = Folder::new();
    folder.write("d.txt", hmd_file("Deaths (period 1x1)", 500));
    folder.write("e.txt", hmd_file("Exposure to risk (period 1x1)", 9000));
    folder.write("p.txt", hmd_file("Population size (1-year)", 9000));
    let fit = "mortality fit --deaths d.txt --sex male --model cbd";
    folder.refuses(fit, &["holds deaths", "add --exposures"]);
    assert_eq!(folder.ends_with(0, &format!("{fit} --exposures e.txt")).stderr, "");
    assert_says(&folder.ends_with(0, &format!("{fit} --exposures p.txt")).stderr, &["on one day", "p.txt"]);
    for command in [
        "run italy-2015 --set mortality.men.table=builtin:data/italy-men.toml",
        "mortality fit --deaths builtin:data/italy-men.toml",
    ] {
        folder.refuses(command, &["this is a saved fit, where a table is needed", "`fit`"]);
    }
}
