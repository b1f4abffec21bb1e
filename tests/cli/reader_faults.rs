//! Files that could be read as the wrong numbers without a word, or be refused though they are valid.

use std::io::{Cursor, Write};

use serde_json::{Value, json};

use crate::common::*;

const MEMBERS: &str = "init fund --register members.csv --year 2025";
const RECORDS: &str = "mortality exposure records.csv --years 2010-2019";

pub fn q(age: i32) -> f64 {
    5e-5 * (0.09 * f64::from(age)).exp()
}

pub fn life_table(q: impl Fn(i32) -> f64) -> String {
    format!("age,qx\n{}", String::from_iter((0..=100).map(|age| format!("{age},{:e}\n", q(age)))))
}

#[track_caller]
pub fn assert_q60(folder: &Folder, file: &str, expected: f64) {
    assert_close(figure(&folder.json(&format!("mortality show {file}")), "q60"), expected, 1e-12);
}

/// Life tables at so many times the usual mortality.
fn archive(tables: &[(&str, f64)]) -> Folder {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, times) in tables {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(life_table(|age| times * q(age)).as_bytes()).unwrap();
    }
    let folder = Folder::new();
    folder.write("t.zip", archive.finish().unwrap().into_inner());
    folder
}

#[test]
fn a_file_in_an_archive_is_found_by_its_path_before_its_name() {
    for own in ["life.csv", "./life.csv"] {
        let folder = archive(&[("old/life.csv", 2.0), (own, 1.0)]);
        assert_q60(&folder, "t.zip#life.csv", q(60));
        assert_q60(&folder, "t.zip#old/life.csv", 2.0 * q(60));
    }
    assert_q60(&archive(&[("a/other.csv", 2.0), ("a/life.csv", 1.0)]), "t.zip#life.csv", q(60));
    assert_q60(&archive(&[("life.csv", 2.0), ("_life.csv", 1.0)]), "t.zip#_life.csv", q(60));
    assert_q60(&archive(&[("__MACOSX/._life.csv", 2.0), ("./life.csv", 1.0)]), "t.zip", q(60));
    archive(&[("men/life.csv", 2.0), ("notes.csv", 1.0), ("women/life.csv", 1.0)])
        .refuses("mortality show t.zip#life.csv", &["several files: `men/life.csv`, `women/life.csv`"]);
}

fn ages() -> Vec<String> {
    (0..=100).map(|age| age.to_string()).collect()
}

/// A PC-Axis file with one `label` in the dimension `name`, whose values are so many `times` q.
fn pc_axis(name: &str, label: &str, units: &str, times: f64) -> Folder {
    let values = String::from_iter((0..=100).map(|age| format!("{} ", times * q(age))));
    let folder = Folder::new();
    folder.write(
        "t",
        format!(
            "TITLE=\"Probability of death\";STUB=\"age\";HEADING=\"{name}\";CONTVARIABLE=\"{name}\";\
             VALUES(\"age\")=\"{}\";VALUES(\"{name}\")=\"{label}\";{units}DATA={values};",
            ages().join("\",\"")
        ),
    );
    folder
}

#[test]
fn pc_axis_has_a_unit_for_each_of_its_contents() {
    assert_q60(&pc_axis("information", "qx", r#"UNITS("qx")="per mille";"#, 1e3), "t", q(60));
    assert_q60(&pc_axis("information", "qx", r#"UNITS="per mille";"#, 1e3), "t", q(60));
    assert_q60(&pc_axis("information", "qx", r#"UNITS="per mille";UNITS("qx")="share";"#, 1.0), "t", q(60));
    assert_q60(&pc_axis("sex", "men", r#"UNITS("men")="share";"#, 1.0), "t --sex male", q(60));
    pc_axis("information", r#"qx","lx"#, r#"UNITS="per mille";UNITS("lx")="persons";"#, 1e3)
        .refuses("mortality show t", &["only some of its contents"]);
    pc_axis("sex", "men", r#"UNITS("men")="per mille";"#, 1e3)
        .refuses("mortality show t", &["`per mille` of `men` cannot be applied"]);
}

/// Deaths of 1,000 q at each age, and exposures of 2 in this `unit`.
fn json_stat(label: &str, unit: &Value) -> Folder {
    let file = |label: &str, unit: &Value, values: Vec<f64>| {
        let concept = json!({ "index": ["c"], "label": { "c": label }, "unit": { "c": unit } });
        let dimension = json!({
            "concept": { "category": concept },
            "year": { "category": { "index": ["2020", "2021", "2022", "2023"] } },
            "age": { "category": { "index": ages() } },
        });
        json!({ "id": ["concept", "year", "age"], "dimension": dimension, "value": values.repeat(4) })
            .to_string()
    };
    let folder = Folder::new();
    folder.write("d", file("Deaths", &Value::Null, (0..=100).map(|age| 1e3 * q(age)).collect()));
    folder.write("e", file(label, unit, vec![2.0; 101]));
    folder
}

#[test]
fn json_stat_states_a_unit_in_any_of_its_properties() {
    let command = "mortality smooth --deaths d --exposures e --ages 60-90";
    let read = |label: &str, unit: Value| json_stat(label, &unit).json(command)["rows"].clone();
    let thousands = read("Population", json!({ "base": "thousands" }));
    assert_close(column(&thousands, "mx")[0] / q(60), 0.5, 0.01);
    for unit in [
        json!({ "label": "thousands" }),
        json!({ "label": "1000 persons", "multiplier": 0 }),
        json!({ "label": "persons", "symbol": "'000" }),
        json!({ "base": "persons", "multiplier": 3 }),
        json!({ "label": "thousands", "multiplier": "3" }),
    ] {
        assert_eq!(read("Population", unit.clone()), thousands);
        assert_eq!(read("Population in thousands", unit), thousands);
    }
    for unit in [json!({ "multiplier": 2 }), json!({ "label": "millions", "multiplier": 3 })] {
        json_stat("Population", &unit).refuses(command, &["multiplier", "cannot be applied"]);
    }
}

#[test]
fn a_small_cube_cannot_make_a_table_beyond_the_limits() {
    let refuses = |width: usize, count: usize, phrase: &str| {
        let index = |count: usize| json!({ "category": { "index": Vec::from_iter((0..count).map(|at| format!("{at:width$}"))) } });
        let cube =
            json!({ "id": ["a", "b"], "dimension": { "a": index(count), "b": index(2000) }, "value": {} });
        Folder::new().write("t", cube.to_string()).refuses("inspect t", &[phrase]);
    };
    refuses(100, 2000, "limit of 256 MB");
    refuses(1, 2500, "limit of 5 million values");
}

#[test]
fn a_sign_that_only_pads_a_cell_is_no_percentage() {
    for (code, times) in
        [("0.00_%", 100.0), ("0.00*%", 100.0), ("0.00\\%", 100.0), ("0.00%_)", 1.0), ("\\\"0.00%", 1.0)]
    {
        let mut book = rust_xlsxwriter::Workbook::new();
        let format = rust_xlsxwriter::Format::new().set_num_format(code);
        let sheet = book.add_worksheet().write_row(0, 0, ["age", "qx (%)"]).unwrap();
        for age in 0..=100 {
            sheet.write(age as u32 + 1, 0, age).unwrap();
            sheet.write_with_format(age as u32 + 1, 1, times * q(age), &format).unwrap();
        }
        assert_q60(Folder::new().write("t.xlsx", book.save_to_buffer().unwrap()), "t.xlsx", q(60));
    }
}

#[test]
fn only_a_constant_table_may_be_at_any_level() {
    let factors = life_table(|age| 0.85 + 0.001 * f64::from(age));
    Folder::new().write("t", factors).refuses("mortality show t", &["times too high"]);
    assert_q60(Folder::new().write("t", life_table(|_| 0.85)), "t", 0.85);
}

/// Deaths and exposures at ages 60–69 in 1990–2014, after each of the `labels` in the columns `heading`.
fn counts(heading: &str, labels: &[&str]) -> String {
    let mut text = format!("{heading},year,age,deaths,exposure\n");
    for (position, label) in (1..).zip(labels) {
        for (year, age) in (1990..2015).flat_map(|year| (60..70).map(move |age| (year, age))) {
            let deaths = 1e5 * q(age) * f64::from(position) * 0.98_f64.powi(year - 1990);
            text += &format!("{label},{year},{age},{deaths:.0},100000\n");
        }
    }
    text
}

#[test]
fn a_forecast_made_elsewhere_is_chosen_by_the_columns_that_it_has() {
    let folder = Folder::new();
    folder.write("counts.csv", counts("geo,class", &["IT,low", "IT,high"]));
    let command =
        "mortality backtest --deaths counts.csv --where class=low --where geo=IT --forecast theirs.csv";
    folder.write("theirs.csv", counts("geo", &["SE"])).refuses(command, &["no row has `IT`"]);
    let found = folder.write("theirs.csv", counts("geo", &["IT", "SE"])).json(command);
    let theirs = rows(&found["rows"]).iter().find(|row| row["model"] == "theirs.csv").unwrap();
    assert_close(number(&theirs["mape"]), 0.0, 1e-9);
}

#[test]
fn the_other_sex_may_be_absent_but_not_faulty() {
    let command = "mortality forecast --deaths counts.csv --sex male --model tree --to 2020";
    let folder = Folder::new();
    folder.write("counts.csv", counts("sex", &["M"])).text(command);
    folder.write("counts.csv", counts("sex", &["M", "F"])).edit("counts.csv", "F,2000,65,", "F,2000,65,x");
    folder.refuses(command, &["counts.csv:357", "--with none"]);
    folder.text(&format!("{command} --with none"));
}

#[test]
fn the_file_of_another_population_takes_directions() {
    let folder = Folder::new();
    folder.write("counts.csv", counts("class", &["low", "high"]));
    folder.write("other.csv", folder.read("counts.csv").replace("year,age", "when,how old"));
    let forecast = |peer: &str| {
        let command = "mortality forecast --deaths counts.csv --where class=low --model li-lee --to 2020";
        folder.json(&format!("{command} --with {peer}"))["rows"].clone()
    };
    assert_eq!(forecast("class=high,deaths=other.csv#year=B,age=C,name=other"), forecast("class=high"));
}

/// A register of members and a file of records, in which the sexes take turns.
fn people(heading: &str, sexes: &[&str]) -> Folder {
    let file = |columns: &str, rest: &str| {
        let rows = sexes.iter().cycle().zip(0..60).map(|(sex, id)| format!("{id};{sex};{rest}\n"));
        format!("id;{heading};{columns}\n{}", String::from_iter(rows))
    };
    let folder = Folder::new();
    folder.write("members.csv", file("age;status;income;capital;pension", "40;active;30000;50000;"));
    folder.write("records.csv", file("birth;start;death", "1940-01-01;2005-01-01;2015-01-01"));
    folder
}

#[test]
fn other_codes_for_the_sexes_cannot_be_skipped() {
    for command in [MEMBERS, RECORDS].map(|command| format!("{command} --skip-impossible")) {
        people("sex", &["M", "H"]).refuses(&command, &["codes of its own", "`H`"]);
        people("sex", &["F", "F", "H"]).refuses(&command, &["codes of its own"]);
        people("sex (1 = women, 2 = men)", &["1", "2"]).refuses(&command, &["codes of its own"]);
        people("sex (1 = men, 2 = women)", &["1", "2"]).text(&command);
        people("sex", &["M", "F", "M", "F", "H"]).text(&command);
        people("sex", &["hombre", "mujer"]).text(&command);
    }
}

#[test]
fn a_long_register_keeps_the_code_page_of_its_header() {
    let padding = " ".repeat(1000);
    let rows = (0..3000).map(|id| format!("{id};mężczyzna;40;active;30000;50000;{padding}\n"));
    let text = format!("id;płeć;wiek;status;income;capital;pension\n{}", String::from_iter(rows));
    let found = Folder::new().write("members.csv", encoding_rs::WINDOWS_1250.encode(&text).0).json(MEMBERS);
    assert_eq!(found["totals"][0]["members"], 3000);
}

#[test]
fn too_many_classes_are_refused_before_any_table_is_read() {
    let populations = String::from_iter((0..6).map(|at| format!("population.p{at}.table = 'absent.csv'\n")));
    let classes = String::from_iter((0..100).map(|at| format!("totals.classes.c{at}.share = 0.01\n")));
    Folder::new()
        .write("t.toml", format!("horizon = {{ start = 2023, years = 10 }}\n{populations}{classes}"))
        .refuses("init new --totals t.toml", &["600 groups, above the limit of 500"]);
}
