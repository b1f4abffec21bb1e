//! Writes a scenario as the TOML and CSV files that the binary reads.

use crate::common::Folder;
use crate::scenario::{Row, START, Scenario, Schedule, Setting};

type Column = (&'static str, fn(&Row) -> f64);

pub const COLUMNS: [Column; 19] = [
    ("actives", |row| row.actives),
    ("wage", |row| row.wage),
    ("capital", |row| row.capital),
    ("retirees", |row| row.retirees),
    ("pension", |row| row.pension),
    ("retirement_rate", |row| row.retirement_rate),
    ("entry_share", |row| row.entry_share),
    ("employment_rate", |row| row.employment_rate),
    ("inactives", |row| row.inactives),
    ("inactive_capital", |row| row.inactive_capital),
    ("exit_rate", |row| row.exit_rate),
    ("reentry_rate", |row| row.reentry_rate),
    ("disabled", |row| row.disabled),
    ("disability_pension", |row| row.disability_pension),
    ("disability_rate", |row| row.disability_rate),
    ("survivors", |row| row.survivors),
    ("survivor_pension", |row| row.survivor_pension),
    ("spouse_probability", |row| row.spouse_probability),
    ("legacy_years", |row| row.legacy_years),
];

/// How many of those come first and are written even if they hold only zeros.
const REQUIRED_COLUMNS: usize = 6;

/// Writes `NAME.toml`, and its tables in the folder `NAME`.
pub fn write(scenario: &Scenario, folder: &Folder, name: &str) {
    let mut toml = format!("name = {name:?}\nhorizon.start = {START}\n");
    for (key, setting) in &scenario.keys {
        toml += &format!("{key} = {}\n", value(setting));
    }
    let mut table = |key: &str, header: &str, lines: Vec<String>| {
        folder.write(&format!("{name}/{key}.csv"), format!("{header}\n{}\n", lines.join("\n")));
        toml += &format!("{key} = \"{name}/{key}.csv\"\n");
    };
    for (name, life) in &scenario.life_tables {
        table(
            &format!("mortality.{name}.table"),
            "age,qx",
            by_age("", life.first_age, &life.qx[life.first_age..]),
        );
    }
    for (name, rows) in &scenario.members {
        let (header, lines) = members(rows);
        table(&format!("groups.{name}.members"), &header, lines);
    }
    for (name, years) in &scenario.populations {
        let lines = years.iter().flat_map(|(t, people)| by_age(&format!("{},", START + t), 0, people));
        table(&format!("population.{name}.table"), "year,age,population", lines.collect());
    }
    if !scenario.fertility.is_empty() {
        table("demography.fertility", "age,fertility", by_age("", 0, &scenario.fertility).split_off(15));
    }
    if !scenario.statutory_divisors.is_empty() {
        let years = scenario.statutory_divisors.iter();
        let lines =
            years.flat_map(|year| by_age(&format!("{},", START + year.from), year.first_age, &year.divisors));
        table("scheme.annuity.table", "year,age,divisor", lines.collect());
    }
    folder.write(&format!("{name}.toml"), toml);
}

fn by_age(prefix: &str, first_age: usize, values: &[f64]) -> Vec<String> {
    (first_age..).zip(values).map(|(age, value)| format!("{prefix}{age},{value:?}")).collect()
}

fn members(rows: &[Row]) -> (String, Vec<String>) {
    let first = rows.iter().position(|row| *row != Row::default()).unwrap();
    let last = rows.iter().rposition(|row| *row != Row::default()).unwrap();
    let mut header = "age".to_owned();
    let mut lines: Vec<String> = (first..=last).map(|age| age.to_string()).collect();
    for (index, (name, cell)) in COLUMNS.iter().enumerate() {
        if index < REQUIRED_COLUMNS || rows.iter().any(|row| cell(row) != 0.0) {
            header += &format!(",{name}");
            for (line, row) in lines.iter_mut().zip(&rows[first..]) {
                *line += &format!(",{:?}", cell(row));
            }
        }
    }
    (header, lines)
}

fn value(setting: &Setting) -> String {
    match setting {
        Setting::Number(number) => number.to_string(),
        Setting::Flag(flag) => flag.to_string(),
        Setting::Text(text) => format!("{text:?}"),
        Setting::List(texts) => format!("{texts:?}"),
        Setting::Schedule(by_year) => schedule(by_year),
        Setting::Brackets(brackets) => {
            let each = brackets.iter().map(|(above, share)| format!("{above} = {share}"));
            format!("{{ {} }}", each.collect::<Vec<_>>().join(", "))
        }
    }
}

fn schedule(schedule: &Schedule) -> String {
    let points = schedule.points.iter().map(|(t, value)| format!("{} = {value}", START + t));
    let points = points.collect::<Vec<_>>().join(", ");
    let before = schedule.before.map_or(String::new(), |value| format!("before = {value}, "));
    if schedule.linear {
        format!("{{ {before}linear = {{ {points} }} }}")
    } else {
        format!("{{ {before}{points} }}")
    }
}
