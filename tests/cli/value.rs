//! `value`.

use proptest::prelude::*;
use serde_json::Value;

use crate::common::*;

fn valued(model: &str) -> Value {
    Folder::new().write("model.toml", model).json("value model.toml")
}

fn disability() -> String {
    std::fs::read_to_string(project_path("scenarios/models/disability.toml")).unwrap()
}

#[test]
fn the_three_step_rows_are_those_of_mosers_example() {
    assert_all_close(
        &column(&Folder::new().json("value disability")["closing_probabilities"], "value"),
        &[0.592, 0.116, 0.292],
        1e-14,
    );
    let disabled = valued(&disability().replace("years = 3", "years = 3\nstart = 'disabled'"));
    assert_all_close(&column(&disabled["closing_probabilities"], "value"), &[0.464, 0.128, 0.408], 1e-14);
}

#[test]
fn the_continuous_model_gives_the_published_probabilities_and_annuities() {
    let found = Folder::new().json("value disability-continuous");
    assert_all_close(&column(&found["closing_probabilities"], "value")[..2], &[0.586873, 0.202844], 5e-7);
    let [sick, healthy] = column(&found["payments"], "value")[..] else { panic!() };
    assert!((sick - 0.665024).abs() < 5e-7 && (healthy - 6.568243).abs() < 5e-7, "{sick} {healthy}");
    assert_close(number(&found["premium_factor"]["value"]), sick / healthy, 1e-12);
    assert_close(number(&found["rows"][0]["reserve"]), 0.0, 1e-12);
}

#[test]
fn a_payment_on_death_at_a_constant_intensity_has_the_closed_form() {
    let model = "time='continuous'\nstates=['alive','dead']\nyears=20\ndiscount_rate='4%'\npayments.sum={from='alive',to='dead'}\ntransitions.alive.dead=";
    let term = |intensity: f64| {
        intensity / (intensity + 1.04_f64.ln()) * (1.0 - (-20.0 * (intensity + 1.04_f64.ln())).exp())
    };
    assert_close(number(&valued(&format!("{model}0.03"))["benefits"]["value"]), term(0.03), 1e-10);
    let range = &valued(&format!("{model}[0.02, 0.05]"))["benefits"];
    assert_all_close(&[number(&range["low"]), number(&range["high"])], &[term(0.02), term(0.05)], 1e-10);
}

#[test]
fn time_spent_in_a_state_can_change_recovery_and_pay() {
    let found = valued(
        "states=['sick','well']\nyears=4\ntransitions.sick.well={by_duration=[0.5,0.2]}\npayments.pay={state='sick',amount={by_duration=[0,10,20]}}",
    );
    assert_close(number(&found["benefits"]["value"]), 0.5 * 10.0 + 0.4 * 20.0 + 0.32 * 20.0, 1e-14);
}

#[test]
fn a_row_that_does_not_sum_to_1_is_named_with_its_age_and_sum() {
    let folder = Folder::new();
    folder.write("model.toml", disability().replace("dead = 0.2", "dead = { 0 = 0.2, 2 = 0.15 }"));
    folder.refuses("value model.toml", &["model.toml:11", "from `disabled` at age 2 sum to 0.95"]);
    folder.write(
        "model.toml",
        format!("years = 1\nstates = {:?}", (0..65).map(|state| state.to_string()).collect::<Vec<_>>()),
    );
    folder.refuses("value model.toml", &["limit of 64 states"]);
}

#[test]
fn the_pension_funds_states_always_sum_to_1_and_its_rate_is_fair() {
    let found = Folder::new().json("value pension-fund");
    assert!(
        column(&found["rows"], "probability")
            .chunks(16)
            .all(|year| (year.iter().sum::<f64>() - 1.0).abs() < 1e-12)
    );
    let values = column(&found["payments"], "value");
    assert_close(number(&found["premium_factor"]["value"]) * values[0], values[1..].iter().sum(), 1e-10);
}

proptest! {
    #![proptest_config(seeded(12))]

    /// The extremes lie at ends of the intervals, so trying all 4,096 choices of them finds both.
    #[test]
    fn interval_bounds_equal_brute_force(lows in prop::array::uniform4(0.0..0.25), widths in prop::array::uniform4(0.0..0.25), pay in prop::array::uniform3(-5.0..5.0)) {
        let [a, b, c, d] = [0, 1, 2, 3].map(|way| format!("[{:?}, {:?}]", lows[way], lows[way] + widths[way]));
        let found = valued(&format!(
            "states=['h','s','d']\nyears=3\ndiscount_rate=0.1\ntransitions={{h={{s={a},d={b}}},s={{h={c},d={d}}}}}\n\
             payments={{x={{state='h',amount={:?}}},y={{state='s',amount={:?},at_year_end=true}},z={{from='s',to='d',amount={:?}}}}}",
            pay[0], pay[1], pay[2]
        ));
        let worth = |choice: usize| {
            let (mut healthy, mut sick, mut total) = (1.0, 0.0, 0.0);
            for year in 0..3 {
                let [a, b, c, d] = [0, 1, 2, 3].map(|way| lows[way] + widths[way] * (choice >> (4 * year + way) & 1) as f64);
                let (at_start, deaths): (f64, f64) = (healthy * pay[0], sick * d);
                (healthy, sick) = (healthy * (1.0 - a - b) + sick * c, healthy * a + sick * (1.0 - c - d));
                total += (at_start + (sick * pay[1] + deaths * pay[2]) / 1.1) / 1.1_f64.powi(year as i32);
            }
            total
        };
        assert_close(number(&found["benefits"]["low"]), (0..4096).map(worth).fold(f64::MAX, f64::min), 1e-12);
        assert_close(number(&found["benefits"]["high"]), (0..4096).map(worth).fold(f64::MIN, f64::max), 1e-12);
    }
}

#[test]
fn value_and_the_population_engine_agree_on_the_three_state_scheme() {
    let folder = Folder::with_case("two-groups");
    let cells = |file: &str, index: usize| -> Vec<f64> {
        folder
            .read(file)
            .lines()
            .skip(1)
            .map(|line| line.split(',').nth(index).unwrap().parse().unwrap())
            .collect()
    };
    let (q, rates) = (cells("men.csv", 1), cells("members-men.csv", 5));
    let by_age = |chance: &dyn Fn(f64, f64) -> f64| {
        let retiring = |age: usize| if age + 1 >= 70 { 1.0 } else { rates[age + 1 - 18] };
        (50..90)
            .map(|age| format!("{age}={:?}", chance(q[age - 18], retiring(age))))
            .collect::<Vec<_>>()
            .join(",")
    };
    let (retire, die) = (by_age(&|q, retiring| (1.0 - q) * retiring), by_age(&|q, _| q));
    let found = valued(&format!(
        "states=['a','r','d']\nage=50\nyears=40\n[transitions]\na={{r={{{retire}}},d={{{die}}}}}\nr.d={{{die}}}"
    ));
    let engine =
        folder.json("run base.toml --by age --set groups.women=none --set mortality.men.improvement=0");
    let cohort: Vec<&Value> = rows(&engine["ages"])
        .iter()
        .filter(|row| number(&row["year"]) - number(&row["age"]) == 1975.0)
        .collect();
    for (chances, row) in column(&found["rows"], "probability").chunks(3).zip(&cohort) {
        assert_all_close(
            &["actives", "retirees"].map(|state| number(&row[state]) / number(&cohort[0]["actives"])),
            &chances[..2],
            1e-12,
        );
    }
}

const ANNUITY: &str =
    "states = ['alive', 'dead']\nage = 90\nyears = 5\ntables.men = { file = 'q.csv', sex = 'male' }
transitions.alive.dead = { table = 'men' }\npayments.pension.state = 'alive'\n";

/// The model is in a folder of its own, from which it names its files.
fn with_table_and_curve(keys: &str) -> Folder {
    let folder = Folder::new();
    folder
        .write(
            "life/q.csv",
            "age,qx male,qx female\n89,0.1,0.1\n90,0.2,0.1\n91,0.25,0.2\n92,0.5,0.3\n93,0.5,0.4\n94,1,1\n",
        )
        .write("life/curve.csv", "maturity,rate (%)\n1,1\n3,4\n")
        .write("life/model.toml", format!("{ANNUITY}{keys}"));
    folder
}

#[test]
fn an_annuity_on_a_life_table_and_a_curve_is_the_sum_of_its_discounted_payments() {
    let found = with_table_and_curve("discount_curve = 'curve.csv'").json("value life/model.toml");
    // Year 2 lies geometrically between the two terms, and the last spot rate holds in year 4.
    let (first, third) = (1.01, 1.04_f64.powi(3));
    let from_second = 0.6 / (first * third).sqrt() + 0.3 / third + 0.15 / 1.04_f64.powi(4);
    assert_close(number(&found["benefits"]["value"]), 1.0 + 0.8 / first + from_second, 1e-14);
    assert_close(number(&found["rows"][2]["reserve"]), 1.0 + from_second * first / 0.8, 1e-14);
    assert!(found["discount_rate"].is_null());
}

#[test]
fn in_continuous_time_a_curve_bends_within_the_year() {
    let model = "time = 'continuous'\nstates = ['a']\nyears = 1\ndiscount_curve = 'c.csv'\n[transitions]\n[payments]\nx.state = 'a'";
    let found = Folder::new()
        .write("c.csv", "term,rate\n0.3,0.01\n1,0.05\n")
        .write("m.toml", model)
        .json("value m.toml");
    // Between two terms, the integral of an exponential is its fall over the fall in its logarithm.
    let part = |length: f64, from: f64, to: f64| length * (from - to) / (from / to).ln();
    let middle = 1.01_f64.powf(-0.3);
    assert_close(
        number(&found["benefits"]["value"]),
        part(0.3, 1.0, middle) + part(0.7, middle, 1.0 / 1.05),
        1e-12,
    );
}

#[test]
fn in_continuous_time_a_life_table_keeps_its_survivors() {
    let found = with_table_and_curve("time = 'continuous'").json("value life/model.toml");
    let alive: Vec<f64> = column(&found["rows"], "probability").into_iter().step_by(2).collect();
    assert_all_close(&alive, &[1.0, 0.8, 0.6, 0.3, 0.15, 0.0], 1e-9);
}

#[test]
fn a_table_by_year_is_read_along_a_cohort() {
    let folder = with_table_and_curve("");
    folder.write(
        "life/q.csv",
        "year,age,qx\n2020,90,0.2\n2020,91,0.4\n2020,92,1\n2021,90,0.1\n2021,91,0.3\n2021,92,1\n",
    );
    folder.edit("life/model.toml", "sex = 'male'", "born = 1930");
    assert_close(number(&folder.json("value life/model.toml")["benefits"]["value"]), 1.8 + 0.8 * 0.7, 1e-14);
}

#[test]
fn tables_and_curves_that_cannot_be_used_are_refused() {
    for (file, from, to, phrase) in [
        ("model.toml", "age = 90", "age = 80", "no age 80"),
        ("model.toml", "table = 'men'", "table = 'man'", "one of the `tables`"),
        ("model.toml", "sex = 'male'", "year = 2020, born = 1930", "both `year` and `born`"),
        ("model.toml", "sex = 'male'", "born = 2147483647", "not a calendar year"),
        ("model.toml", "age = 90", "age = 90\ndiscount_rate = 0.01", "as well as `discount_rate`"),
        ("curve.csv", "3,4", "1,4", "not above the term before"),
        ("curve.csv", " (%)", "", "not between"),
    ] {
        let folder = with_table_and_curve("discount_curve = 'curve.csv'");
        folder.edit(&format!("life/{file}"), from, to).refuses("value life/model.toml", &[phrase]);
    }
    let folder = with_table_and_curve("discount_curve = 'curve.csv'");
    folder.write("life/curve.csv", "term,rate\n1,0.5\n").refuses("value life/model.toml", &["0.015 or 1.5%"]);
}
