//! `init --register`, on registers invented from known rates of entry and retirement.

use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};
use serde_json::Value;

use crate::common::*;

const INIT: &str = "init fund --register members.csv --year 2025";
const HEADER: &str = "Matricola;Sesso;Data di nascita;Stato;Attività;Data iscrizione;Decorrenza pensione;Reddito (€);Montante;Pensione";
/// The shares who join at the ages from 24.
const ENTRY: [f64; 6] = [0.1, 0.3, 0.25, 0.2, 0.1, 0.05];

fn retirement_rate(sex: &str, age: i32) -> f64 {
    match age {
        ..62 => 0.0,
        62..65 if sex == "F" => 0.2,
        62..65 => 0.05,
        65 => 0.5,
        _ => 0.25,
    }
}

struct Person {
    sex: &'static str,
    status: &'static str,
    trade: &'static str,
    /// The years of birth, of entry and of the first pension, and the day and month of them all.
    years: [Option<i32>; 3],
    day: (u8, u8),
    /// Income, capital and pension, in cents.
    money: [u64; 3],
}

fn invent(size: usize) -> Vec<Person> {
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(2025);
    let mut people = Vec::new();
    while people.len() < size {
        let sex = if random.random_bool(0.45) { "F" } else { "M" };
        let age = random.random_range(5..=106);
        let mut left: f64 = random.random();
        let joined = 24 + ENTRY.iter().take_while(|share| (left -= **share, left > 0.0).1).count() as i32;
        let retired = (62..=age).find(|age| random.random_bool(retirement_rate(sex, *age)));
        let income = random.random_range(1_000_000..8_000_000);
        let capital = income * (age - joined).max(0) as u64 / 7;
        let (status, money) = match random.random_range(0..100) {
            _ if age > 75 && random.random_range(75..108) < age => continue,
            0..4 => ("Superstite", [0, 0, income / 5]),
            _ if age < joined => continue,
            4 => ("Invalido", [0, 0, income / 4]),
            5 => ("Deceduto", [0; 3]),
            6..12 if retired.is_some() => ("Pensionato attivo", [income / 2, income / 9, income / 3]),
            _ if retired.is_some() => ("Pensionato", [0, 0, income / 3]),
            6..14 => ("Silente", [0, capital / 3, 0]),
            14..19 => ("Attivo", [0, capital / 2, 0]),
            _ => ("Attivo", [income, capital, 0]),
        };
        let born = 2024 - age;
        let entry = (status != "Superstite").then_some(born + joined);
        let pension = retired.filter(|_| status.starts_with("Pensionato")).map(|age| born + age);
        let trade = ["Società / studio", "Libero \u{e8}", "../Altro"][random.random_range(0..3)];
        let day = (random.random_range(2..=28), random.random_range(1..=12));
        people.push(Person { sex, status, trade, years: [Some(born), entry, pension], day, money });
    }
    people
}

/// As Excel saves a sheet in Italy.
fn italian_csv(people: &[Person]) -> Vec<u8> {
    let mut text = format!("Iscritti al 1° gennaio 2025;;;;;;;;;\r\n{HEADER}\r\n");
    for (number, Person { sex, status, trade, years, day: (day, month), money }) in people.iter().enumerate()
    {
        let [birth, entry, pension] =
            years.map(|year| year.map_or(String::new(), |year| format!("{day:02}/{month:02}/{year}")));
        let money = money.map(|cents| match cents {
            0 => String::new(),
            1..100_000 => format!("{},{:02}", cents / 100, cents % 100),
            _ => format!("{}.{:03},{:02}", cents / 100_000, cents / 100 % 1000, cents % 100),
        });
        text += &format!(
            "ID{number:06};{sex};{birth};{status};{trade};{entry};{pension};{}\r\n",
            money.join(";")
        );
    }
    encoding_rs::WINDOWS_1252.encode(&(text + "Totale;;;;;;;1,00;2,00;3,00\r\n")).0.into_owned()
}

fn workbook(people: &[Person]) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    let format = rust_xlsxwriter::Format::new().set_num_format("dd/mm/yyyy");
    sheet.write_row(0, 0, HEADER.split(';')).unwrap();
    for (row, Person { sex, status, trade, years, day: (day, month), money }) in (1..).zip(people) {
        sheet.write(row, 0, row).unwrap().write_row(row, 1, [*sex, "", status, trade]).unwrap();
        for (column, year) in [2, 5, 6].into_iter().zip(years).filter_map(|(at, year)| Some((at, (*year)?))) {
            let date = rust_xlsxwriter::ExcelDateTime::from_ymd(year as u16, *month, *day).unwrap();
            sheet.write_with_format(row, column, date, &format).unwrap();
        }
        sheet.write_row(row, 7, money.map(|cents| cents as f64 / 100.0)).unwrap();
    }
    book.save_to_buffer().unwrap()
}

/// The head counts of the five states, and the income, capital and pensions.
fn sums<'a>(people: impl Iterator<Item = &'a Person> + Clone) -> Vec<f64> {
    let states: [&[&str]; 5] = [
        &["Attivo", "Pensionato attivo"],
        &["Silente"],
        &["Pensionato", "Pensionato attivo"],
        &["Invalido"],
        &["Superstite"],
    ];
    let heads = states.map(|state| people.clone().filter(|one| state.contains(&one.status)).count() as f64);
    let money = [0, 1, 2].map(|at| people.clone().map(|one| one.money[at]).sum::<u64>() as f64 / 100.0);
    [&heads[..], &money].concat()
}

const HEADS: [&str; 5] = ["actives", "inactives", "retirees", "disabled", "survivors"];

/// The rows of the members tables whose names start so. A column that a table lacks is nought.
fn tables(folder: &Folder, start: &str) -> Vec<impl Fn(&str) -> f64> {
    let mut all = Vec::new();
    for entry in folder.path("fund/data").read_dir().unwrap().flatten() {
        if entry.file_name().to_string_lossy().starts_with(start) {
            all.extend(csv::Reader::from_path(entry.path()).unwrap().deserialize().map(Result::unwrap));
        }
    }
    let cells = |row: BTreeMap<String, f64>| move |name: &str| row.get(name).copied().unwrap_or(0.0);
    all.into_iter().map(cells).collect()
}

/// As [`sums`], from those tables.
fn written_sums(folder: &Folder, start: &str) -> Vec<f64> {
    let rows = tables(folder, start);
    let total = |heads: &str, money: &str| rows.iter().map(|row| row(heads) * row(money)).sum::<f64>();
    let money = [
        total("actives", "wage"),
        total("actives", "capital") + total("inactives", "inactive_capital"),
        total("retirees", "pension")
            + total("disabled", "disability_pension")
            + total("survivors", "survivor_pension"),
    ];
    [&HEADS.map(|heads| rows.iter().map(|row| row(heads)).sum())[..], &money].concat()
}

/// The years of a run that gives no warning.
#[track_caller]
fn years(folder: &Folder) -> Value {
    let mut run = folder.json("run fund/scenario.toml");
    assert_eq!(rows(&run["warnings"]), [""; 0]);
    run["years"].take()
}

fn origin<'a>(made: &'a Value, input: &str) -> &'a Value {
    &rows(&made["origins"]).iter().find(|row| row["input"] == input).unwrap()["origin"]
}

#[track_caller]
fn assert_adds_up(people: &[Person], file: &str, bytes: &[u8], flags: &str) -> Folder {
    let folder = Folder::new();
    let made = folder.write(file, bytes).json(&format!("init fund --register {file} --year 2025 {flags}"));
    let expected = sums(people.iter());
    assert_eq!(made["records"], people.len());
    let shown = ["income", "capital", "pension"].map(|key| column(&made["totals"], key).iter().sum());
    assert_all_close(&shown, &expected[5..], 1e-10);
    let first = &years(&folder)[0];
    assert_eq!(HEADS.map(|key| number(&first[key])), expected[..5]);
    assert_close(number(&first["wage_bill"]), expected[5], 1e-10);
    assert_close(number(&first["benefits"]), expected[7], 1e-10);
    for (start, sex) in [("men", "M"), ("women", "F")] {
        let is_in = |one: &&Person| match one.status {
            "Superstite" => one.sex != sex && one.years[0] < Some(1999),
            _ => one.sex == sex,
        };
        assert_all_close(&written_sums(&folder, start), &sums(people.iter().filter(is_in)), 1e-10);
    }
    folder
}

#[test]
fn the_first_year_is_the_registers_sums_however_it_is_split() {
    let people = invent(40_000);
    let bytes = italian_csv(&people);
    assert_adds_up(&people, "members.csv", &bytes, "");
    let folder = assert_adds_up(&people, "members.csv", &bytes, "--income-classes 4");
    let classes = [1, 2, 3, 4].map(|class| written_sums(&folder, &format!("men-class-{class}")));
    assert!(classes.is_sorted_by(|lower, higher| lower[5] / lower[0] < 0.8 * higher[5] / higher[0]));
    assert_close(classes[1][0], classes[3][0], 0.02);
    let folder = assert_adds_up(&people, "members.csv", &bytes, "--by attività --income-classes 2");
    for name in ["men-societa-studio-class-1", "women-altro-class-2"] {
        assert!(folder.path(&format!("fund/data/{name}.csv")).exists(), "{name}");
    }
    assert_adds_up(&people[..3000], "members.xlsx", &workbook(&people[..3000]), "");
}

#[test]
fn the_estimates_recover_the_rates_that_the_register_was_made_from() {
    let folder = Folder::new();
    let made = folder.write("members.csv", italian_csv(&invent(40_000))).json(INIT);
    assert_eq!([origin(&made, "entry"), origin(&made, "retirement")], ["estimated"; 2]);
    for (start, sex) in [("men", "M"), ("women", "F")] {
        for row in tables(&folder, start).iter().filter(|row| row("age") < 69.0) {
            let age = row("age") as i32;
            // About three standard errors, which are nought where the true rate is.
            let margin = |rate: f64, people: f64| 3.0 * (rate * (1.0 - rate) / people).sqrt();
            let share = ENTRY.get((age - 24) as usize).copied().unwrap_or(0.0);
            assert_close(row("entry_share"), share, margin(share, 1200.0));
            let rate = retirement_rate(sex, age);
            assert_close(row("retirement_rate"), rate, margin(rate, if age > 65 { 200.0 } else { 700.0 }));
        }
    }
}

const SMALL: &str = "\
id,sex,birth_date,status,income,capital,pension
P1,M,1995-01-01,active,30000,20000,
P2,M,1984-01-02,active,50000,90000,
P3,M,1982-06-30,active,0,70000,
P4,M,1944-03-09,active,40000,200000,
P5,F,1920-05-17,retired,,,15000
P6,F,2004-11-23,survivor,,,4000
";

fn small(more: &str) -> Folder {
    let folder = Folder::new();
    folder.write("members.csv", format!("{SMALL}{more}"));
    folder
}

#[test]
fn every_age_has_a_wage_and_odd_members_are_kept() {
    let folder = small("");
    let run = folder.ends_with(0, INIT);
    assert_says(&run.stdout, &["The assets and the rules are assumed", "120,000", "380,000", "19,000"]);
    assert_says(&run.stderr, &["1 active with no income", "6 cells of fewer than 5 members"]);
    assert_says(&folder.read("fund/scenario.toml"), &["THE ASSETS AND THE RULES", "Assumed: half retire"]);
    let men = tables(&folder, "men");
    let wages = [25, 30, 35, 40, 41, 42, 80].map(|age| men[age - 25]("wage"));
    assert_eq!(wages, [30000.0, 30000.0, 27500.0, 25000.0, 25000.0, 25000.0, 40000.0]);
    let years = years(&folder);
    assert_eq!(["actives", "retirees", "wage_bill"].map(|key| number(&years[0][key])), [4.0, 1.0, 120000.0]);
    // The child is 20, and is paid up to 25. The other survivors are widows to come.
    let survivors = column(&years, "survivors");
    assert!(survivors[5] >= 1.0 && survivors[6] < 0.5, "{survivors:?}");
}

#[test]
fn a_group_may_have_only_survivors_and_labels_may_be_anything() {
    let folder = Folder::new();
    let text = "age,sex,status,income,capital,pension,plan\n40,F,active,30000,60000,,A+\n\
                40,F,active,20000,50000,,A-\n80,F,widow,,,9000,A+\n70,M,retired,,,9000,\"年\"\"\n[x]\"\n";
    folder.write("members.csv", text).text(&format!("{INIT} --by plan"));
    let heads =
        ["women-a.", "women-a-2.", "men-a.", "men-x."].map(|name| written_sums(&folder, name)[..5].to_vec());
    assert_eq!(heads.map(|heads| heads.iter().position(|heads| *heads == 1.0).unwrap()), [0, 0, 4, 2]);
    assert_eq!(years(&folder)[0]["benefits"], 18000.0);
}

#[test]
fn children_need_not_be_as_old_as_any_entrant() {
    let entrants = "M,40,active,30000,5000,,2023-05-01\n".repeat(30);
    let text = format!("sex,age,status,income,capital,pension,entry_date\n{entrants}F,0,orphan,,,900,\n");
    let folder = Folder::new();
    assert_eq!(origin(&folder.write("members.csv", text).json(INIT), "entry"), "estimated");
    assert_eq!(column(&years(&folder), "survivors")[0], 1.0);
    assert!(!folder.text("coefficients fund/scenario.toml").contains("children"));
}

#[test]
fn money_that_a_status_does_not_hold_is_reported() {
    let run = small("P7,M,1950-02-03,retired,7000,300000,20000\nP8,,,left,,1500,\n").ends_with(0, INIT);
    let parts =
        ["income of 7,000 among the retired", "capital of 1,500 among the dead or left", "working pensioner"];
    assert_says(&run.stderr, &parts);
}

#[test]
fn impossible_rows_are_listed_by_line_and_nothing_personal_is_written() {
    let faults = [
        ("p1,M,1971-07-19,active,1,1,", "is the same as on line 2"),
        ("Q1,X,1971-07-19,active,1,1,", "is not a sex"),
        ("Q2,M,1971-02-30,active,1,1,", "is not a date"),
        ("Q3,M,2025-01-02,active,1,1,", "is after 1 January 2025"),
        ("Q4,M,1871-07-19,retired,,,1", "gives an age outside 14 to 120"),
        ("Q5,M,1971-07-19,suspended,1,1,", "is not a status"),
        ("Q6,M,1971-07-19,active,-1,1,", "is negative"),
        ("Q7,M,1971-07-19,active,n/a,1,", "needs a number"),
        ("Q8,M,1971-07-19,retired,,,", "needs a number"),
        ("Q9,M,,active,,,", "is not a date"),
        ("x,Q10,M,1971-07-19,active,1,1", "is not a status"),
        ("Q11,M,1971-07-19,active,1,5,1,5,", "this row has"),
    ];
    let folder = small(&faults.map(|(row, _)| format!("{row}\n")).concat());
    folder.refuses(INIT, &["members.csv:8", "`1971-02-30`", "12 of 18 records", "--skip-impossible"]);
    assert!(!folder.path("fund").exists());
    let json = folder.text(&format!("{INIT} --skip-impossible --format json"));
    let made: Value = serde_json::from_str(&json).unwrap();
    assert_eq!([&made["records"], &made["impossible_records"]], [6, 12]);
    for ((line, (_, problem)), listed) in (8..).zip(faults).zip(rows(&made["impossible"])) {
        assert_eq!(listed["line"], line);
        assert_says(listed["problem"].as_str().unwrap(), &[problem]);
    }
    let written = json + &folder.read("fund/scenario.toml") + &folder.read("fund/data/men.csv");
    for personal in ["P1", "p1", "Q1", "1971-", "1871-", "1995-", "2025-01-02"] {
        assert!(!written.contains(personal), "{personal}");
    }
}

#[test]
fn rows_that_only_look_alike_are_all_counted() {
    // A widower may have his own pension too.
    let twins = ",F,1980-03-04,active,100,900,\n".repeat(2) + "P4,M,1944-03-09,survivor,,,5000\n";
    let made = small(&twins).json(INIT);
    assert_eq!([&made["records"], &made["repeated_lines"][0]], [9, 9]);
    assert_says(&made["warnings"].to_string(), &["1 row, on line 9"]);
}

#[test]
fn what_cannot_be_read_for_certain_is_refused() {
    let header = "sesso;età;stato;reddito;montante;pensione\n";
    let births = "sex,birth_date,status,income,capital,pension,entry_date\n";
    for (text, flags, phrase) in [
        (
            format!("{header}M;40;attivo;900;800;\nM;41;attivo;1.234;800;\n"),
            "--skip-impossible",
            "could be 1.234 or 1234",
        ),
        (format!("{header}M;70;pensionato;;;900\n"), "", "no active member with an income"),
        (header.to_owned(), "", "no active member with an income"),
        (header.replace("pensione", "pensione (mensile)") + "M;40;attivo;9;8;\n", "", "not by the year"),
        (header.replace("montante", "conto") + "M;40;attivo;9;8;\n", "", "there is no column `capital`"),
        (format!("{births}M,01/02/1980,active,9,8,,\n"), "", "--dates dmy"),
        (format!("{births}M,01/02/1980,active,9,8,,01/02/1979\n"), "--dates dmy", "before the age of 14"),
        (SMALL.to_owned(), "--by id", "which is personal"),
        (SMALL.to_owned(), "--by birth_date", "which is personal"),
        (SMALL.to_owned(), "--by plan", "there is no column `plan`"),
        (SMALL.to_owned(), "--income-classes 0", "1..=100"),
        (SMALL.to_owned(), "--whole", "cannot be used with"),
    ] {
        Folder::new().write("members.csv", text).refuses(&format!("{INIT} {flags}"), &[phrase]);
    }
    let folder = small("");
    folder.refuses("init fund --register members.csv", &["--year"]);
    folder.refuses("init fund --income-classes 3", &["--register"]);
    folder.write("fund/notes.txt", "mine").refuses(INIT, &["is there already"]);
}

#[test]
fn a_working_pensioners_supplement_is_not_shown_as_the_replacement_rate() {
    let folder = Folder::new();
    let rows = "M,30,active,3e4,1e4,\nM,65,active,5e4,3e5,\nM,74,working pensioner,2e4,3e3,2e4\n";
    folder.write("members.csv", format!("sex,age,status,income,capital,pension\n{rows}"));
    folder.text("init fund --register members.csv --year 2025");
    let found = folder.json("statement fund/scenario.toml");
    assert_eq!(found["replacement_rates"][0]["birth_year"], 1960);
    assert_says(&found["caveats"].to_string(), &["working pensioner"]);
}
