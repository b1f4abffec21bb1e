//! `mortality age-shift`, and reading its tables back.

use crate::common::*;

const ITALY: &str = "mortality age-shift builtin:data/italy-men.toml";

/// Gompertz's law, under which each birth year is as if `gain` years younger than the one before.
fn gompertz(age: i32, born: i32, gain: f64) -> f64 {
    let age = f64::from(age) - gain * f64::from(born - 1962);
    -(-2e-5 * (0.1 * age).exp()).exp_m1()
}

fn surface(q: impl Fn(i32, i32) -> f64) -> String {
    let cells = (2000..=2150).flat_map(|year| (0..=130).map(move |age| (year, age)));
    let rows = cells.map(|(year, age)| format!("{year},{age},{}\n", q(age, year - age)));
    format!("year,age,qx\n{}", rows.collect::<String>())
}

fn folder_with_gain(gain: f64) -> Folder {
    let folder = Folder::new();
    folder.write("q.csv", surface(|age, born| gompertz(age, born, gain)));
    folder
}

#[test]
fn a_gompertz_law_that_improves_by_cohort_gives_its_known_shifts() {
    let results = folder_with_gain(0.125).json("mortality age-shift q.csv");
    assert_eq!(rows(&results["shifts"]).len(), 106);
    for shift in rows(&results["shifts"]) {
        let known = -0.125 * (number(&shift["birth_year"]) - 1962.0);
        // Between whole years a straight line stands in for the annuity's curve, whose relative
        // bend is below the law's 0.1: that is out by at most an eighth of it.
        let tolerance = if known.fract() == 0.0 { 1e-6 } else { 0.1 / 8.0 };
        assert!((number(&shift["exact_shift"]) - known).abs() < tolerance, "{shift} is not {known}");
        assert!((number(&shift["age_shift"]) - known).abs() <= 0.5);
    }
    assert!(number(&results["summary"]["worst_error"]).abs() < 0.05);
}

#[test]
fn a_saved_table_gives_back_the_cohort_whose_shift_is_whole() {
    let folder = folder_with_gain(0.125);
    assert_says(&folder.text("mortality age-shift q.csv --save one.csv"), &["Every error is within 5%"]);
    for born in [1946, 1986] {
        let shown = folder.text(&format!("mortality show one.csv --born {born} --age 60 --format csv"));
        let at = shown.lines().next().unwrap().split(',').position(|name| name == "qx").unwrap();
        let q = shown.lines().skip(1).take(50).map(|line| line.split(',').nth(at).unwrap().parse().unwrap());
        let known: Vec<f64> = (60..110).map(|age| gompertz(age, born, 0.125)).collect();
        assert_all_close(&q.collect::<Vec<f64>>(), &known, 1e-14);
    }
}

#[test]
fn a_scenario_reads_a_shifted_table_as_the_surface_it_stands_for() {
    let folder = Folder::new();
    let steps = [",1900,2", ",1950,0", ",1960,-3"];
    let row =
        |age: i32| format!("{age},{}{}\n", gompertz(age, 1962, 0.0), steps.get(age as usize).unwrap_or(&""));
    folder
        .write("one.csv", format!("age,qx,birth_year,age_shift\n{}", (0..=130).map(row).collect::<String>()));
    let shift = |born| {
        if born < 1950 {
            2
        } else if born < 1960 {
            0
        } else {
            -3
        }
    };
    folder.write("q.csv", surface(|age, born| gompertz((age + shift(born)).max(0), 1962, 0.0)));
    let benefits = |table: &str| {
        let set = format!("--set mortality.men.table={table} --set mortality.men.improvement=0");
        column(&folder.json(&format!("run builtin:italy-2015 {set}"))["years"], "benefits")
    };
    assert_all_close(&benefits("one.csv"), &benefits("q.csv"), 1e-10);
}

#[test]
fn a_unisex_table_weighs_the_sexes_by_their_shares() {
    let folder = folder_with_gain(0.125);
    folder.write("women.csv", surface(|age, born| gompertz(age - 5, born, 0.1)));
    let results = folder.json("mortality age-shift q.csv --female women.csv --male-share 60% --born 1970");
    let row = rows(&results["rows"]).iter().find(|row| row["age"] == 80).unwrap();
    assert_close(number(&row["qx"]), 0.6 * gompertz(80, 1970, 0.125) + 0.4 * gompertz(75, 1970, 0.1), 1e-14);
}

/// The expected figures come from a separate calculation in NumPy, from the same fitted terms.
#[test]
fn italian_errors_agree_with_a_separate_calculation_and_the_worst_is_owned_up_to() {
    let folder = Folder::new();
    for (sex, expected) in [
        ("men", [-0.016096579377418093, 0.035258256938934904, -0.14374648095000708]),
        ("women", [-0.009539756982593848, 0.022806293652813316, -0.10715574045834064]),
    ] {
        let errors = &folder.json(&format!("mortality age-shift builtin:data/italy-{sex}.toml"))["summary"];
        let found = ["mean_error", "error_spread", "worst_error"].map(|key| number(&errors[key]));
        assert_all_close(&found, &expected, 1e-9);
    }
    assert_says(&folder.text(ITALY), &["at age 90 for those born in 1941"]);
}

#[test]
fn impossible_requests_and_broken_tables_are_refused() {
    let folder = Folder::new();
    folder.refuses(&format!("{ITALY} --years 1950-2000"), &["the tables start in 1990"]);
    folder.refuses(&format!("{ITALY} --born 1900-1950"), &["from 1915 to 2040"]);
    folder.refuses(&format!("{ITALY} --male-share 50%"), &["add --female FILE"]);
    folder
        .write("flat.csv", "age,qx\n60,0.1\n61,0.2\n")
        .refuses("mortality age-shift flat.csv", &["no years"]);
    for (rows, phrase) in [
        ("60,0.1,1950,0.5\n61,0.2,,", "not a whole number"),
        ("60,0.1,1950,1\n62,0.2,,", "jump from 60 to 62"),
        ("60,0.1,1950,1\n61,0.2,1950,2", "there already, on line 2"),
        ("60,0.1,1950,1\n61,0.2,,2", "needs a year of birth"),
        ("60,0.1,,\n61,0.2,,", "`birth_year` is empty"),
    ] {
        folder.write("one.csv", format!("age,qx,birth_year,age_shift\n{rows}\n"));
        folder.refuses("mortality show one.csv --born 1950", &["one.csv", phrase]);
    }
}

#[test]
fn the_last_accurate_age_is_the_one_before_the_first_error_above_the_tolerance() {
    let folder = Folder::new();
    let command = format!("{ITALY} --born 1935-1945");
    let results = folder.json(&command);
    let is_far =
        |row: &&serde_json::Value| row["annuity_error"].as_f64().is_some_and(|error| error.abs() > 0.05);
    let age =
        rows(&results["rows"]).iter().filter(is_far).filter_map(|row| row["age"].as_u64()).min().unwrap() - 1;
    assert_eq!(results["last_accurate_age"], age);
    assert_says(&folder.text(&command), &[&format!("within 5% up to age {age};")]);
}

#[test]
fn a_mix_of_the_sexes_needs_two_populations() {
    let folder = Folder::new();
    folder.write("q.csv", "year,age,qx\n2005,60,0.1\n2005,61,0.2\n");
    folder.refuses(
        "mortality age-shift q.csv --male-share 50%",
        &["holds one population", "add --female FILE"],
    );
}

#[test]
fn selection_multiplies_the_reference_table_and_leaves_the_shifts_alone() {
    let folder = folder_with_gain(0.125);
    folder.write("factors.csv", "age,factor\n69,0.5\n70,0.6\n71,0.8\n");
    let command = "mortality age-shift q.csv --born 1970";
    let results = folder.json(&format!("{command} --selection factors.csv"));
    assert_eq!(results["shifts"], folder.json(command)["shifts"]);
    // Those born in 1970 count as a year younger, so at 70 they take the factor for 69.
    let row = rows(&results["rows"]).iter().find(|row| row["age"] == 70).unwrap();
    let q = gompertz(70, 1970, 0.125);
    assert_all_close(&["qx", "shifted_qx"].map(|key| number(&row[key])), &[0.6 * q, 0.5 * q], 1e-14);
}

#[test]
fn a_table_is_shown_with_its_selection_factors() {
    let folder = Folder::new();
    folder
        .write("q.csv", "age,qx\n90,0.2\n91,0.4\n92,1\n")
        .write("factors.csv", "age,factor\n90,0.5\n91,0.75\n");
    let shown = folder.json("mortality show q.csv --selection factors.csv");
    assert_all_close(&column(&shown["rows"], "qx"), &[0.1, 0.3, 1.0], 1e-15);
    assert_close(number(&shown["rows"][0]["annuity_due"]), 1.0 + 0.9 + 0.9 * 0.7, 1e-15);
    for command in ["show", "age-shift"] {
        folder.refuses(&format!("mortality {command} q.csv --percentile 5"), &["q.csv", "no percentiles"]);
    }
}

/// Under Lee-Carter with a random walk, the log rate is normal, and its spread grows as the root of time.
#[test]
fn high_and_low_tables_lie_normal_scores_from_the_central_one() {
    let folder = Folder::new();
    let show = "mortality show builtin:data/italy-men.toml --age 70";
    let last = figure(&folder.json(show), "year");
    let q = |flags: String| figure(&folder.json(&format!("{show} {flags}")), "q70");
    let gap = |ahead: f64, percentile: f64| {
        let year = format!("--year {}", last + ahead);
        ((-q(format!("{year} --percentile {percentile}"))).ln_1p() / (-q(year)).ln_1p()).ln()
    };
    assert!(gap(4.0, 5.0) < 0.0);
    assert_close(gap(16.0, 97.5) / gap(4.0, 5.0), -2.0 * 1.959964 / 1.644854, 1e-6);
    assert_says(&folder.run(&format!("{show} --percentile 5")).stderr, &["changes nothing"]);

    let shifts = folder.json(&format!("{ITALY} --born 1970 --percentile 5"));
    assert_close(figure(&shifts, "q70"), q("--born 1970 --percentile 5".to_owned()), 1e-15);
}
