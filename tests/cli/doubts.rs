//! Files that look like ordinary ones and are not. Each is read rightly, or its doubt is told.

use crate::common::*;

/// A table under `header`, with `cells` of each age from 20 to 99 and its death probability.
fn table(header: &str, cells: impl Fn(usize, f64) -> String) -> String {
    (20..100).fold(header.to_owned(), |text, age| format!("{text}\n{}", cells(age, q(age))))
}

fn q(age: usize) -> f64 {
    0.01 * 1.1_f64.powi(age as i32 - 65)
}

#[test]
fn a_life_table_is_told_from_what_stands_beside_it() {
    let alive = |age: usize| (20..age).map(|age| 1.0 - q(age)).product::<f64>();
    let beside = |age, q: f64| format!("{age},{},{q}", 2.0 * q);
    for (content, flags) in [
        (table("x,lx,Dx,Nx,Mx", |age, _| format!("{age},{},0.5,9.5,0.07", alive(age))), ""),
        (table("Alter,qx,qy", beside), "--sex female"),
        (table("Alter,qy,qx", beside), "--sex male"),
        (table("qx\nage,2021,2022 prel.", beside), ""),
        (table("qx\nage,2021,2022 1)", beside), ""),
        (table("qx\nage,2021,2022¹", beside), ""),
        (table("X,AgeStart,qx", |age, q| format!("{},{age},{q}", age - 19)), ""),
        (table("Mortality rates (qx) per 1000\nage,2022", |age, q| format!("{age},{}", 1e3 * q)), ""),
        (
            table("sex,age,qx", |age, q| format!("1,{age},{}\n2,{age},{q}", 2.0 * q))
                + "\nNote: 1 = female; 2 = male",
            "--sex male",
        ),
        (table("kjønn,alder,qx", |age, q| format!("1 Menn,{age},{q}")), "--sex male"),
    ] {
        let shown = Folder::new().write("t.csv", &content).json(&format!("mortality show t.csv {flags}"));
        assert_close(figure(&shown, "q65"), 0.01, 1e-12);
    }
    let groups = "age,qx (annual)\n60-64,0.01\n65-69,0.01\n70+,1";
    assert_close(
        figure(&Folder::new().write("t.csv", groups).json("mortality show t.csv --ungroup"), "q65"),
        0.01,
        1e-9,
    );
}

#[test]
fn a_life_table_that_may_be_something_else_says_so() {
    let plain = |age, q| format!("{age},{q}");
    for (content, status, cause) in [
        (table("Cohort qx\nage,1980,1981", |age, q| format!("{age},{q},{q}")), 0, "speaks of cohorts"),
        (table("Age next birthday,qx", plain), 0, "a year above"),
        (table("X,qx", |age, q| plain(age - 19, q)), 0, "may be row numbers"),
        (table("sex,age,qx", |age, q| format!("1,{age},{q}")), 0, "does not explain its sex `1`"),
        (table("sexo,edad,qx", |age, q| format!("M,{age},{q}")), 0, "does not explain its sex `M`"),
        (table("age,qx", |age, q| plain(age, if age > 90 { 0.0 } else { q })), 0, "a run of zeros"),
        (table("age,qx\n19,", plain), 0, "starts at a later age"),
        (
            table("qx\nage,2021,2022 so far", |age, q| format!("{age},{q},{q}")),
            0,
            "`2022 so far` is not read",
        ),
        (
            table("age,deaths,exposure (months)", |age, q| format!("{age},{q},12")),
            0,
            "taken to be by the year",
        ),
        (table("age,qx", |age, q| plain(age, 1.0 - q)), 2, "times too high"),
        (
            table("age,Dx,Ex", |age, q| format!("{age},{},{}", 1e5 * q, 100 - age)),
            2,
            "more deaths than years",
        ),
        (table("age,Lx,Tx", |age, _| format!("{age},{},9000", 200 - age)), 2, "no column `qx`"),
    ] {
        assert_says(
            &Folder::new()
                .write("t.csv", content)
                .ends_with(status, "mortality show t.csv --sex male")
                .stderr,
            &[cause],
        );
    }
}

#[test]
fn deaths_and_exposures_must_be_of_the_same_people() {
    let folder = Folder::new();
    let counts = |title: &str, place: &str, size: &dyn Fn(f64) -> f64| {
        let row = |age, q| {
            (2010..2020)
                .map(|year| format!("{place},{year},{age},{}", size(q)))
                .collect::<Vec<_>>()
                .join("\n")
        };
        table(&format!("{title}\ngeo,year,age,value"), row)
    };
    folder.write("d.csv", counts("Deaths (males)", "NO", &|q| (1e5 * q).round()));
    let fit = "mortality fit --deaths d.csv --exposures e.csv --model cbd";
    folder.write("e.csv", counts("Exposures (females)", "NO", &|_| 1e5)).refuses(fit, &["different sexes"]);
    let run = folder.write("e.csv", counts("Exposures (males)", "SE", &|_| 1e5)).ends_with(0, fit);
    assert_says(&run.stderr, &["different places, `NO` and `SE`"]);
}

#[test]
fn populations_and_fertility_keep_their_units_and_their_ages() {
    let folder = Folder::with_case("layouts/people");
    let run = |key: &str, content: &str| {
        folder.write("t.csv", content).json(&format!("run scenario.toml --set {key}=t.csv"))
    };
    let people = |header: &str| table(header, |age, _| format!("{age},2"));
    assert_eq!(
        figure(&run("population.p.table", &people("Population x1000\nage,value")), "people"),
        160_000.0
    );
    for (content, cause) in [
        (people("age,population") + "\nNote: figures in thousands", "is not applied"),
        (people("Population (% of total)\nage,value"), "shares or running totals"),
    ] {
        assert_says(&run("population.p.table", &content)["warnings"].to_string(), &[cause]);
    }
    for content in [
        "age,fertility\nUnder 20,0.01\n20-24,0.1\n25-29,0.1\n30 and over,0.04",
        "sex,age,fertility\nmen,20-24,0.1\nmen,25-29,0.1\nwomen,20-24,0.15\nwomen,25-29,0.1",
        "Geburten je 1000 Frauen: Land, Jahre, Alter\n;2019;2020\n20 bis 24 Jahre;150,0;150,0\n25 bis 29 Jahre;100,0;100,0",
    ] {
        assert_close(figure(&run("demography.fertility", content), "births"), 1250.0, 1e-9);
    }
}

#[test]
fn exits_that_may_not_be_deaths_get_a_warning() {
    let records = |header: &str, rest: &dyn Fn(usize) -> String| {
        let content = table(&format!("birth,start,exit,{header}"), |row, _| {
            format!("1930-01-01,1995-01-01,{}", rest(row))
        });
        Folder::new()
            .write("r.csv", content)
            .ends_with(0, "mortality exposure r.csv --years 2000-2019")
            .stderr
    };
    let exit = |row: usize| format!("{}-03-15", 2000 + row % 20);
    assert_says(
        &records("reason", &|row| format!("{},{}", exit(row), ["death", "transfer"][row % 2])),
        &["`reason` may tell"],
    );
    assert_says(&records("id", &|row| format!("2019-12-31,{row}")), &["many are on `2019-12-31`"]);
    assert_says(&records("amount (monthly)", &|row| format!("{},900", exit(row))), &["by the year"]);
    assert_eq!(records("id", &|row| format!("{},{row}", exit(row))), "");
}

#[test]
fn members_of_another_year_or_paid_by_the_quarter_get_a_warning() {
    let folder = Folder::with_case("fund");
    let members = folder.read("members-men.csv");
    let dated = members.trim_end().replace('\n', "\n2010,").replacen("age", "year,age", 1);
    for (content, cause) in
        [(dated, "those of 2010"), (members.replacen("pension", "pension (quarterly)", 1), "by the year")]
    {
        assert_says(
            &folder.write("members-men.csv", content).ends_with(0, "check open.toml").stderr,
            &[cause],
        );
    }
}

#[test]
fn a_factor_that_was_meant_for_another_fit_is_warned_of() {
    let (folder, command) =
        (Folder::new(), "check italy --set mortality.men.fit=builtin:data/italy-men.toml");
    assert!(folder.run(command).stderr.contains("`mortality.men.factor` is inherited"));
    assert_eq!(folder.run(&format!("{command} --set mortality.men.factor=1")).stderr, "");
}
