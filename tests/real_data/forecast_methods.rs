//! The ensemble and the learning methods, on the Human Mortality Database's Italy and Sweden.

use crate::common::{Folder, assert_says, number, rows};
use crate::real_file;

fn data(country: &str, sex: &str) -> String {
    let [deaths, exposures] =
        ["Deaths", "Exposures"].map(|kind| real_file(&format!("hmd/{country}_{kind}_1x1.txt")));
    format!("--deaths {deaths} --exposures {exposures} --sex {sex}")
}

/// The means of each model's MAPE and coverage over the eight backtests of the manual.
fn scores<const N: usize>(models: [&str; N]) -> [[f64; 2]; N] {
    let (folder, mut means) = (Folder::new(), [[0.0; 2]; N]);
    let asked = Vec::from_iter(models.into_iter().filter(|model| *model != "no-change")).join(",");
    for data in
        ["ITA", "SWE"].into_iter().flat_map(|country| ["male", "female"].map(|sex| data(country, sex)))
    {
        for last in [2009, 2019] {
            let options = format!("--ages 55-89 --years 1965-{last} --model {asked}");
            let found = folder.json(&format!("mortality backtest {data} {options}"));
            for (model, [mape, coverage]) in models.iter().zip(&mut means) {
                let row = rows(&found["rows"]).iter().find(|row| row["model"] == *model).unwrap();
                *mape += number(&row["mape"]) / 8.0;
                *coverage += row["coverage"].as_f64().unwrap_or_default() / 8.0;
            }
        }
    }
    means
}

#[test]
fn the_ensemble_beats_lee_carter_and_every_learner_beats_no_change() {
    let [[unchanged, _], [lee_carter, _], [ensemble, coverage], learners @ ..] =
        scores(["no-change", "lc", "ensemble", "tree", "forest", "boosting", "lstm", "cnn"]);
    assert!(ensemble < 0.85 * lee_carter, "{ensemble} against {lee_carter}");
    assert!((0.83..=0.97).contains(&coverage), "{coverage}");
    assert!(learners.iter().all(|[mape, _]| *mape < unchanged), "{learners:?} against {unchanged}");
}

/// Levantesi and Pizzorusso (2019) have 19.48% and 13.83%, from an earlier issue of the data.
#[test]
fn lee_carter_fits_a_century_as_in_the_paper() {
    for (sex, published) in [("male", 0.1948), ("female", 0.1383)] {
        let found = Folder::new().json(&format!("mortality forecast {} --years 1915-2014", data("ITA", sex)));
        assert!((number(&found["fit_mape"]) - published).abs() < 0.001, "{}", found["fit_mape"]);
    }
}

#[test]
fn a_forecast_far_from_the_past_pace_is_warned_of() {
    let options = "--model rh --ages 60-95 --years 1980-2009 --to 2040";
    let run = Folder::new().ends_with(0, &format!("mortality forecast {} {options}", data("ITA", "female")));
    assert_says(&run.stderr, &["far from the past pace"]);
}

#[test]
fn the_ensemble_leaves_out_members_that_go_astray() {
    let forecast = |ages: &str| {
        let options = format!("--model ensemble --ages {ages} --years 1973-2019 --to 2060");
        Folder::new().json(&format!("mortality forecast {} {options}", data("ITA", "male")))
    };
    let [sound, sparse] = ["55-100", "55-105"].map(forecast);
    assert_says(&sparse["warnings"].to_string(), &["leaves out `apc`", "leaves out `plat`"]);
    let low = |found: &serde_json::Value| number(&rows(&found["life_expectancy"]).last().unwrap()["ex_low"]);
    assert!((low(&sound) - low(&sparse)).abs() < 1.0);
}
