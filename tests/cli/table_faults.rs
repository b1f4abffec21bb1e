//! Headings, labels and directions that could pass one series off as another.

use crate::common::*;
use crate::reader_faults::{assert_q60, life_table, q};

/// The file `t`, with a line for each age.
fn table(header: &str, line: impl Fn(i32) -> String) -> Folder {
    let folder = Folder::new();
    folder.write("t", format!("{header}\n{}", String::from_iter((0..=100).map(|age| line(age) + "\n"))));
    folder
}

/// Two columns, of which the second has so many `times` the usual mortality.
fn pair(header: &str, times: f64) -> Folder {
    table(header, |age| format!("{age},{:e},{:e}", q(age), times * q(age)))
}

#[test]
fn a_letter_that_is_also_a_heading_must_be_given_as_a_number() {
    let folder = pair("age,C,D", 2.0);
    folder.refuses("mortality show t#qx=C", &["`qx=3` for the first", "`qx=2` for the second"]);
    assert_q60(&folder, "t#qx=2", q(60));
    assert_q60(&folder, "t#qx=D", 2.0 * q(60));
}

#[test]
fn a_mistaken_direction_hides_no_column() {
    pair("age,male,female", 0.5).refuses("mortality show t#sheet=2", &["`sheet` is no direction", "`male`"]);
}

#[test]
fn a_column_with_a_unit_is_no_rival_to_another_sex_or_year() {
    let sexes = pair("age,qx men,qx women (%)", 50.0);
    sexes.refuses("mortality show t", &["a series for each sex"]);
    assert_q60(&sexes, "t --sex female", 0.5 * q(60));
    assert_q60(&pair("age,qx 2018,qx 2019 (%)", 50.0), "t --year 2019", 0.5 * q(60));
}

#[test]
fn beside_qy_qx_is_for_men() {
    let folder = pair("age,qx,qy", 0.5);
    folder.refuses("mortality show t --sex total", &["has `male`, `female`"]);
    assert_q60(&folder, "t --sex male", q(60));
    assert_q60(&folder, "t --sex female", 0.5 * q(60));
    let survivors = table("age,lx,ly", |age| {
        format!("{age},{:e},{:e}", 1e5 * 0.98_f64.powi(age), 1e5 * 0.99_f64.powi(age))
    });
    assert_q60(&survivors, "t --sex female", 0.01);
    let mixed = table("age,qx,ly", |age| format!("{age},0.02,{:e}", 1e5 * 0.99_f64.powi(age)));
    assert_q60(&mixed, "t --sex female", 0.01);
}

#[test]
fn a_missing_group_of_ages_does_not_widen_the_one_before() {
    let abridged = |starts: &mut dyn Iterator<Item = i32>| {
        let lines = [0, 1].into_iter().chain(starts).map(|age| format!("{age},{:e}\n", q(age)));
        let folder = Folder::new();
        folder.write("t", format!("age,qx\n{}", String::from_iter(lines)));
        folder
    };
    let command = "mortality show t --ungroup";
    abridged(&mut (5..=100).step_by(5).filter(|age| *age != 75)).refuses(command, &["ages 75 to 79"]);
    abridged(&mut (5..75).step_by(10).chain((75..=100).step_by(5))).text(command);
}

#[test]
fn a_year_gives_way_only_to_its_own_twin() {
    let years = |first: &'static str, second: &'static str| {
        table("year,age,qx", |age| format!("{first},{age},{:e}\n{second},{age},{:e}", q(age), 0.5 * q(age)))
    };
    assert_q60(&years("2018", "2019-"), "t", 0.5 * q(60));
    assert_q60(&years("2019+", "2019-"), "t", q(60));
    years("2019", "-").refuses("mortality show t", &["is not a calendar year"]);
}

#[test]
fn rows_of_another_block_do_not_keep_the_first_ones_label() {
    let folder = Folder::new();
    folder.write("t", format!("Men\n{}Women\n{}", life_table(q), life_table(|age| 0.5 * q(age))));
    folder.refuses("mortality show t#rows=106- --sex male", &["may begin another block", "t:104"]);
    assert_q60(&folder, "t#header=105,rows=106- --sex female", 0.5 * q(60));
}

#[test]
fn a_block_that_repeats_the_measure_keeps_the_unit() {
    let block =
        |sex: &str, times: f64| format!("Probability of death, {sex}\n{}", life_table(|age| times * q(age)));
    let folder = Folder::new();
    folder.write("t", format!("Values per thousand people\n{}{}", block("men", 1e3), block("women", 500.0)));
    assert_q60(&folder, "t --sex female", 0.5 * q(60));
}

#[test]
fn a_block_of_another_measure_has_its_own_unit() {
    let block = |title: &str, value: &dyn Fn(i32) -> f64| {
        format!(
            "{title}\nage,value\n{}",
            String::from_iter((0..=100).map(|age| format!("{age},{:e}\n", value(age))))
        )
    };
    let deaths = block("Deaths", &|age| -1e5 * (-q(age)).ln_1p());
    let folder = Folder::new();
    folder.write(
        "t",
        [block("Population (thousands)", &|_| 100.0), block("Exposure", &|_| 1e5), deaths].concat(),
    );
    assert_q60(&folder, "t", q(60));
    let deaths = block("Deaths", &|age| -100.0 * (-q(age)).ln_1p());
    folder.write("t", format!("All figures in thousands\n{}{deaths}", block("Exposure", &|_| 100.0)));
    assert_q60(&folder, "t", q(60));
}

#[test]
fn a_unit_for_all_figures_is_for_deaths_too() {
    let line = |age| format!("{age},{:e},100", -100.0 * (-q(age)).ln_1p());
    assert_q60(&table("All figures in thousands\nage,deaths,exposure", line), "t", q(60));
}

#[test]
fn a_title_or_a_symbol_may_say_that_grouped_probabilities_are_yearly() {
    let lines = String::from_iter((0..100).step_by(5).map(|age| format!("{age}-{},0.01\n", age + 4)));
    for header in ["Annual probability of death\nage,qx", "Annual probabilities\nage,qx", "age,1qx"] {
        let folder = Folder::new();
        folder.write("t", format!("{header}\n{lines}"));
        assert_q60(&folder, "t --ungroup", 0.01);
    }
    let folder = Folder::new();
    folder.write("t", format!("Probability of dying - annual data\nage,qx\n{lines}"));
    assert_q60(&folder, "t --ungroup", 1.0 - 0.99_f64.powf(0.2));
}

#[test]
fn sdmx_headings_may_have_labels() {
    let header =
        "STRUCTURE,age: Age class,indic_de: Indicator,TIME_PERIOD: Time,OBS_VALUE: Observation value";
    let line =
        |age| format!("dataflow,Y{age}: {age} years,PROBDEATH: Probability of dying,2023,{:e}", q(age));
    assert_q60(&table(header, line), "t", q(60));
}

#[test]
fn dates_with_a_time_are_no_part_of_the_header() {
    let record = "M,1940-01-01T00:00:00,2000-01-01T00:00:00,2010-12-31T12:00:00Z\n";
    let folder = Folder::new();
    folder.write("t", format!("sex,birth,start,exit\n{}", record.repeat(20)));
    assert_eq!(folder.json("mortality exposure t --years 2010-2011")["records"], 20);
}

#[test]
fn deaths_by_cause_meet_the_exposure_of_their_own_sex_and_ages() {
    let folder = Folder::new();
    let years = || 2000..2012;
    let deaths = String::from_iter(years().map(|year| format!("{year},60+,a,600\n{year},60+,b,200\n")));
    let exposures =
        years().flat_map(|year| (60..80).map(move |age| format!("{year},{age},1000,3000,4000\n")));
    folder.write("e", format!("year,age,male,female,total\n{}", String::from_iter(exposures)));
    folder.write("d", format!("year,age,cause,deaths\n{deaths}"));
    folder.write("titled", format!("Deaths of men\nyear,age,cause,deaths\n{deaths}"));
    folder.write(
        "scaled",
        format!(
            "In thousands\nyear,age,cause,deaths\n{}",
            deaths.replace(",600", ",0.6").replace(",200\n", ",0.2\n")
        ),
    );
    for file in ["d#sex=male", "titled", "scaled#sex=male"] {
        let found = folder.json(&format!("mortality reconcile --deaths {file} --exposures e"));
        let all = rows(&found["rows"]).iter().find(|row| row["cause"] == "all").unwrap();
        assert_close(number(&all["mx"]), 800.0 / 20_000.0, 1e-9);
        assert_says(&found["warnings"].to_string(), &["the exposures stop at age 79"]);
        assert_eq!(found["warnings"].to_string().contains("by their title"), file == "titled");
    }
}

#[test]
fn a_register_with_too_many_rows_is_refused_before_they_are_read() {
    let rows = "M,40,active,1,1,\n".repeat(200_000) + &"x\n".repeat(10_000_000);
    let folder = Folder::new();
    folder.write("t", format!("sex,age,status,income,capital,pension\n{rows}"));
    folder.refuses("init fund --register t --year 2025", &["limit of 10 million rows"]);
}
