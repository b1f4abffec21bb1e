//! `init --totals` and `check --totals`.

use serde_json::Value;

use crate::common::*;

/// Invented totals on Italy's people. `[totals]` is last, so that keys can be added to it.
const COUNTRY: &str = r#"
extends = "poland-rules"
horizon = { start = 2023, years = 10 }
economy = { inflation = 0.02, wage_growth = 0.015 }
scheme.contribution_rate = 0.2
retirement = { age = 65, early_years = 3, rate_from_age = 0.6, max_age = 70 }
mortality.men = { table = "life.csv", improvement = 0 }
mortality.women = { table = "life.csv", improvement = 0 }
population.men = { table = "builtin:data/italy-population.csv", sex = "male" }
population.women = { table = "builtin:data/italy-population.csv", sex = "female" }
demography = { fertility = "builtin:data/italy-fertility.csv", mothers = "women" }

[totals]
actives = 23.5e6
average_wage = 30_000
pensioners = 13e6
spending = 180e9
"#;
const OTHER_PENSIONS: &str =
    "disabled = 4e5\ndisability_benefits = 4e9\nsurvivors = 2e6\nsurvivor_benefits = 2e10\n";
const CLASSES: &str = "classes = { low.share = 0.7, high.share = 0.3 }\n";

fn country(more: &str) -> Folder {
    let folder = Folder::with_case("steady");
    folder.write("totals.toml", format!("{COUNTRY}{more}"));
    folder
}

/// Builds the scheme, and runs it without a warning from either command.
#[track_caller]
fn built(folder: &Folder) -> Value {
    assert_eq!(folder.ends_with(0, "init new --totals totals.toml").stderr, "");
    let run = folder.json("run new/scenario.toml");
    assert!(rows(&run["warnings"]).is_empty(), "{}", run["warnings"]);
    run
}

#[track_caller]
fn assert_meets_the_totals(run: &Value) {
    let first = |key: &str| number(&run["years"][0][key]);
    let pensioners = first("retirees") + first("disabled") + first("survivors");
    let found = [first("actives"), first("wage_bill"), pensioners, first("benefits")];
    assert_all_close(&found, &[23.5e6, 23.5e6 * 30e3, 13e6, 180e9], 1e-10);
}

/// The columns of a members table.
fn columns(text: &str) -> Vec<(String, Vec<f64>)> {
    let lines: Vec<Vec<&str>> =
        text.lines().filter(|line| !line.starts_with('#')).map(|line| line.split(',').collect()).collect();
    let column = |position: usize| lines[1..].iter().map(|line| line[position].parse().unwrap()).collect();
    lines[0].iter().enumerate().map(|(position, name)| ((*name).to_owned(), column(position))).collect()
}

/// The reference steady state as a statistical office would publish it: five-year groups up to
/// 85 and over, and four totals. All of those aged 20 to 64 work.
fn steady_totals(more: &str) -> (Folder, Value) {
    let folder = Folder::with_case("steady");
    let original = folder.json("run steady.toml")["years"][0].clone();
    let members = columns(&folder.read("members.csv"));
    let retirees = &members.iter().find(|(name, _)| name == "retirees").unwrap().1;
    let people = |age: usize| if age < 65 { 1000.0 } else { retirees[age - 20] };
    let group =
        |first: usize| format!("{first}-{},{}\n", first + 4, (first..first + 5).map(people).sum::<f64>());
    let groups: String = (0..85).step_by(5).map(group).collect();
    folder.write(
        "people.csv",
        format!("age,population\n{groups}85+,{}\n", (85..=110).map(people).sum::<f64>()),
    );
    let rules = folder.read("steady.toml").split("[groups").next().unwrap().to_owned();
    let totals = format!(
        "improvement = 0\n[population.all]\ntable = 'people.csv'\n[totals]\nemployment_rate = {{ '20-64' = 1 }}\naverage_wage = 100\n\
         pensioners = {}\nspending = {}\n{more}",
        original["retirees"], original["benefits"]
    );
    folder.write("totals.toml", rules + &totals);
    (folder, original)
}

#[test]
fn the_totals_of_a_steady_state_give_back_its_liability_and_stay_steady() {
    let (folder, original) = steady_totals("shapes.wage = { 20 = 1 }");
    let years = &built(&folder)["years"];
    column(years, "liability")
        .iter()
        .for_each(|found| assert_close(*found, number(&original["liability"]), 0.003));
    column(years, "deficit_ratio").iter().for_each(|ratio| assert_close(*ratio, 0.0, 0.005));
}

#[test]
fn rising_wages_assumed_where_they_are_level_understate_the_liability_a_little() {
    let (folder, original) = steady_totals("");
    let share = number(&built(&folder)["years"][0]["liability"]) / number(&original["liability"]);
    assert!((0.95..1.0).contains(&share), "{share}");
}

#[test]
fn a_growing_steady_state_has_the_capital_that_its_rule_implies() {
    // Capital earns the growth of the wage bill, so each past contribution has gained 1% a year on today's wage.
    let (folder, _) = steady_totals(
        "shapes.wage = { 20 = 1 }\n[economy]\ninflation = 0.02\nwage_growth = 0.03\nworkforce_growth = 0.01",
    );
    built(&folder);
    let members = columns(&folder.read("new/data/members-all.csv"));
    let at = |name: &str, age: usize| members.iter().find(|(own, _)| own == name).unwrap().1[age - 20];
    assert_close(at("capital", 64), 20.0 * (1.01_f64.powi(45) - 1.0) / 0.01, 1e-9);
    assert_close(at("pension", 65) / at("pension", 75), 1.03_f64.powi(10), 1e-9);
}

#[test]
fn earlier_service_is_owed_as_years_or_was_turned_into_capital() {
    let at_64 = |service: &str| {
        let (folder, _) = steady_totals(&format!(
            "shapes.wage = {{ 20 = 1 }}\npast = {{ accounts_from = 2016, earlier_service = '{service}' }}"
        ));
        built(&folder);
        let members = columns(&folder.read("new/data/members-all.csv"));
        ["capital", "legacy_years"]
            .map(|name| members.iter().find(|(own, _)| own == name).map_or(0.0, |(_, values)| values[44]))
    };
    assert_all_close(&at_64("legacy-years"), &[200.0, 35.0], 1e-9);
    // In the steady state, capital of 900 buys a pension of 43.7876894174.
    assert_all_close(&at_64("initial-capital"), &[200.0 + 35.0 * 2.0 * 900.0 / 43.7876894174, 0.0], 1e-9);
}

#[test]
fn the_first_year_equals_the_totals_however_the_people_are_given() {
    let fertility = COUNTRY.lines().find(|line| line.starts_with("demography")).unwrap();
    let both_sexes = |table: &str| {
        let folder = country("");
        let kept = COUNTRY.lines().filter(|line| !line.contains(".women") && !line.starts_with("population"));
        let kept = kept
            .collect::<Vec<_>>()
            .join("\n")
            .replace("mothers = \"women\"", "mothers = 'all', share_of_women = 0.49");
        folder
            .write("totals.toml", format!("population.all.table = 'people.csv'\n{kept}"))
            .write("people.csv", table);
        folder
    };
    let broad = "age,population\n0-14,7e6\n15-39,15e6\n40-64,22e6\n65+,14e6\n";
    let official = both_sexes("age,2023,2040\n0-14,7e6,6e6\n15-64,37e6,30e6\n65-79,10e6,13e6\n80+,4e6,6e6\n");
    let neither = country("");
    for folder in [&official, &neither] {
        let totals = folder.read("totals.toml");
        let kept: Vec<&str> = totals.lines().filter(|line| !line.starts_with("demography")).collect();
        folder.write("totals.toml", kept.join("\n"));
    }
    assert!(!neither.read("totals.toml").contains(fertility));
    neither.edit("totals.toml", "inflation = 0.02", "inflation = 0.02, workforce_growth = -0.004");
    let runs =
        [country(""), country(&[OTHER_PENSIONS, CLASSES].concat()), both_sexes(broad), official, neither]
            .map(|folder| built(&folder));
    runs.iter().for_each(assert_meets_the_totals);
    assert_close(number(&runs[2]["years"][0]["population"]), 58e6, 1e-9);
    assert!(number(&runs[3]["years"][10]["actives"]) < 0.92 * 23.5e6);
    assert_close(number(&runs[4]["years"][10]["actives"]), 23.5e6 * 0.996_f64.powi(10), 1e-9);
}

#[test]
fn rates_by_band_and_a_known_capital_are_met() {
    let folder =
        country("employment_rate = { '15-24' = 0.2, '25-54' = '80%', '55-64' = 0.55 }\ncapital = 2.5e12");
    folder.edit("totals.toml", "actives = 23.5e6\n", "");
    built(&folder);
    let people = columns(&folder.read("new/data/italy-population.csv").replace('+', ""));
    let actives = &columns(&folder.read("new/data/members-men.csv"))[1].1;
    for (ages, rate) in [(15..25, 0.2), (25..55, 0.8), (55..65, 0.55)] {
        let at_work: f64 = ages.clone().map(|age| actives[age - 15]).sum();
        assert_close(at_work / people[1].1[ages].iter().sum::<f64>(), rate, 1e-9);
    }
    let groups = folder.json("run new/scenario.toml --by group --year 2023");
    assert_close(column(&groups["groups"], "notional_capital").iter().sum(), 2.5e12, 1e-9);
}

#[test]
fn each_shape_moves_the_result_and_leaves_the_totals_met() {
    let base = [OTHER_PENSIONS, CLASSES, "past.accounts_from = 1999\n"].concat();
    let result = |folder: &Folder| {
        // Brackets make the spread of pensions matter, and a ceiling that of wages.
        folder.edit(
            "totals.toml",
            "retirement = ",
            "scheme.wage_ceiling = 5e4\nscheme.indexation.brackets = { 20000 = 0.5 }\nretirement = ",
        );
        folder.text("init new --totals totals.toml");
        let run = folder.json("run new/scenario.toml");
        assert_meets_the_totals(&run);
        number(&run["years"][10]["liability"])
    };
    let before = result(&country(&base));
    let assert_moves =
        |folder: &Folder, change: &str| assert!((result(folder) / before - 1.0).abs() > 1e-5, "{change}");
    for change in [
        "employment_rate = { '15-24' = 0.4, '25-64' = 0.7 }",
        "capital = 2e12",
        "past.earlier_service = 'initial-capital'",
        "past.contribution_rate = { 1999 = 0.1, 2010 = 0.2 }",
        "past.nominal_wage_growth = { 1999 = 0.06, 2010 = 0.03 }\npast.notional_return = 0.035",
        "past.notional_return = 0.05",
        "shapes.employment = { 20 = 0.7, 55 = 0.6 }",
        "shapes.wage = { '15-39' = 900, '40+' = 1400 }",
        "shapes.pension_fall = 0",
        "shapes.dormant_share = 0",
        "shapes.dormant_missed_years = 10",
        "shapes.disability_rise = 0.03",
        "shapes.wage_spread = 0.4",
        "shapes.pension_spread = 0.2",
        "split.women.employment_rate = { '15-64' = 0.5 }",
        "split.women.relative_wage = 0.8",
        "split.women.relative_pension = 0.7",
        "split.women.retirees = 5e6",
        "split.men.married = { 20 = 0.3 }",
        "split.women.widowed = { 60 = 0.3 }",
    ] {
        assert_moves(&country(&format!("{base}{change}")), change);
    }
    assert_moves(country(&base).edit("totals.toml", "1999", "2005"), "accounts_from");
    assert_moves(
        country(&base).edit("totals.toml", "0.7, high.share = 0.3", "0.9, high.share = 0.1"),
        "classes",
    );
    let by_sex = country(&format!(
        "{base}split.men.retirement_rate = {{ 65 = 1 }}\nsplit.women.retirement_rate = {{ 60 = 0.5 }}"
    ));
    assert_moves(
        by_sex.edit("totals.toml", "age = 65, early_years = 3, rate_from_age = 0.6, ", ""),
        "retirement_rate",
    );
}

#[test]
fn a_groups_own_retirement_and_retirement_on_service_shape_its_first_year() {
    let folder = country("[groups.women]\nretirement = { age = 60, max_age = 65 }");
    let service = "max_age = 70, service = { years = 40, start_age = 24 }";
    assert_meets_the_totals(&built(folder.edit("totals.toml", "max_age = 70", service)));
    let at = |group: &str, name: &str, age: usize| {
        let members = columns(&folder.read(&format!("new/data/members-{group}.csv")));
        members.iter().find(|(own, _)| own == name).unwrap().1[age - 15]
    };
    assert!(at("women", "actives", 65) == 0.0 && at("men", "actives", 65) > 0.0);
    assert!(at("men", "retirees", 56) == 0.0 && at("men", "retirees", 57) > 0.0);
    let folder = country(&format!("{CLASSES}[groups.men-low]\nretirement.age = 63"));
    folder.refuses("init new --totals totals.toml", &["`men-high` that retires unlike the rest"]);
}

#[test]
fn the_folder_stands_alone_and_every_shape_is_stated_on_screen_and_in_its_comments() {
    let folder = country(&[OTHER_PENSIONS, CLASSES].concat());
    let screen = folder.text("init shown --totals totals.toml");
    let shapes = folder.json("init new --totals totals.toml")["shapes"].clone();
    let comments = folder.read("new/scenario.toml").replace("\n# ", " ");
    assert!(rows(&shapes).len() > 10);
    for shape in rows(&shapes) {
        let phrases = [&shape["shape"], &shape["keys"][0]].map(|text| text.as_str().unwrap());
        [&screen, &comments].iter().for_each(|text| assert_says(text, &phrases));
    }
    ["life.csv", "totals.toml"].iter().for_each(|name| std::fs::remove_file(folder.path(name)).unwrap());
    std::fs::rename(folder.path("new"), folder.path("moved")).unwrap();
    assert_meets_the_totals(&folder.json("run moved/scenario.toml"));
}

#[test]
fn italys_totals_give_the_built_in_tables_to_their_rounding() {
    let folder = Folder::with_copy("examples/italy");
    assert_eq!(folder.ends_with(0, "init new --totals totals.toml").stderr, "");
    for group in ["men-low", "men-middle", "men-high", "women-low", "women-middle", "women-high"] {
        let found = columns(&folder.read(&format!("new/data/members-{group}.csv")));
        let shipped =
            std::fs::read_to_string(project_path(&format!("scenarios/data/italy-{group}.csv"))).unwrap();
        let shipped = columns(&shipped);
        assert_eq!(found.len(), shipped.len());
        for (name, expected) in shipped {
            let unit = match name.as_str() {
                "employment_rate" | "disability_rate" => 1e-4,
                "spouse_probability" => 1e-3,
                "legacy_years" => 0.01,
                _ => 1.0,
            };
            let values = &found.iter().find(|(own, _)| *own == name).unwrap().1;
            assert_eq!(values.len(), expected.len());
            // The built-in has no money for people who round to nobody.
            let is_money = name.ends_with("pension") || name.ends_with("capital");
            for (value, expected) in
                values.iter().zip(expected).filter(|(_, expected)| !is_money || *expected > 0.0)
            {
                assert!(
                    (value - expected).abs() <= 0.501 * unit,
                    "{group} {name}: {value} is not {expected}"
                );
            }
        }
    }
    let spending = |scenario: &str| column(&folder.json(&format!("run {scenario}"))["years"], "benefits");
    assert_all_close(&spending("new/scenario.toml"), &spending("italy"), 2e-4);
}

#[test]
fn totals_that_cannot_be_met_are_refused_with_the_cause_and_nothing_is_written() {
    let add = |line: &'static str| ("[totals]", format!("[totals]\n{line}"));
    let change = |from: &'static str, to: &str| (from, to.to_owned());
    for ((from, to), phrases) in [
        (change("23.5e6", "50e6"), ["`totals.actives` is 50,000,000, but only", "of working age"]),
        (change("23.5e6", "23500"), ["of the population at work", "not thousands"]),
        (change("23.5e6", "0"), ["nobody at work", "`totals.actives`"]),
        (change("23.5e6", "-1"), ["`totals.actives` is `-1`", "totals.toml:14"]),
        (change("actives = 23.5e6", ""), ["`totals.actives` is missing", "employment_rate"]),
        (change("actives", "activs"), ["unknown key `totals.activs`", "did you mean `actives`?"]),
        (change("13e6", "30e6"), ["retirees in `men`", "people old enough"]),
        (change("180e9", "180000"), ["mean pension of 0.01", "not in millions"]),
        (change("30_000", "2500"), ["mean wage of 2,500", "per year"]),
        (change("average_wage = 30_000", ""), ["`totals.average_wage` is missing", "wage_bill"]),
        (change("spending = 180e9", ""), ["`totals.spending` is missing", "give both"]),
        (change("max_age = 70", "max_age = 120"), ["`retirement.max_age` is 120", "lower it"]),
        (
            change("mortality.women", "mortality.female"),
            ["`population.women.mortality` is missing", "mortality table"],
        ),
        (change("[totals]", "groups.all.mortality = 'men'\n[totals]"), ["a group `all`", "`men`, `women`"]),
        (
            add("capital = 2500"),
            ["`totals.capital` is 2,500, but past contributions make", "not in millions"],
        ),
        (
            add("survivors = 14e6\nsurvivor_benefits = 9e10"),
            ["`totals.pensioners` is less than its parts", "include"],
        ),
        (add("disabled = 9e6\ndisability_benefits = 9e10"), ["`totals.disabled`", "people out of work"]),
        (add("disabled = 4e5"), ["`totals.disability_benefits` is missing", "give both"]),
        (add("employment_rate = { '15-64' = 70 }"), ["`totals.employment_rate`", "did you mean 0.7?"]),
        (add("employment_rate = 0.7"), ["must be values by age", "15-24"]),
        (
            add("employment_rate = { '15-64' = 0.7, '55-64' = 0.5 }"),
            ["`totals.employment_rate`", "do not overlap"],
        ),
        (
            add("employment_rate = { '15-64' = 0.7, '65-74' = 0.3 }"),
            ["is 30% at 65", "the others have retired"],
        ),
        (add("shapes.wage = { file = 'wages.csv' }"), ["no file `wages.csv`", "totals.toml:14"]),
        (add("shapes.wages = { 20 = 1 }"), ["unknown key `totals.shapes.wages`", "did you mean `wage`?"]),
        (add("split.woman.relative_wage = 0.8"), ["not the name of a population", "did you mean `women`?"]),
        (add("split.men.retirement_rate = { 60 = 1 }"), ["as well as `retirement.age`", "keep one"]),
        (add("split.men.retirees = 14e6"), ["leaves 13,000,000 retirees", "have 14,000,000"]),
        (add("classes = { low.share = 0.5, high.share = 0.3 }"), ["`totals.classes`", "add up to 0.8"]),
        (add("past.accounts_from = 2030"), ["`totals.past.accounts_from`", "after the first year, 2023"]),
    ] {
        let folder = country("");
        folder.edit("totals.toml", from, &to).refuses("init new --totals totals.toml", &phrases);
        assert!(!folder.path("new").exists());
    }
    let folder = country("");
    folder.refuses("run totals.toml", &["no members yet", "ndcsim init FOLDER --totals totals.toml"]);
    folder.refuses("init new --totals steady.toml", &["has no `[totals]`"]);
    folder.refuses("init life.csv --totals totals.toml", &["is there already"]);
    folder.write("bare.toml", "[totals]\nactives = 5");
    folder.refuses(
        "init new --totals bare.toml",
        &["`horizon.start` is missing", "`population` is missing", "`mortality` is missing"],
    );
}

#[test]
fn doubtful_and_idle_totals_get_a_warning() {
    let folder = country("past.notional_return = 0.08\nshapes.wage_spread = 0.5\ncontributions = 150e9");
    let warnings =
        folder.edit("totals.toml", "13e6", "16.2e6").ends_with(0, "init new --totals totals.toml").stderr;
    assert_says(
        &warnings,
        &[
            "not that year's growth of wages",
            "`totals.shapes.wage_spread` has no effect",
            "6.0% below the given `contributions`",
            "of the people past work",
        ],
    );
    assert!(!warnings.contains("`totals.contributions` has no effect"));
}

#[test]
fn check_compares_the_first_year_with_whichever_totals_are_given() {
    let folder = Folder::with_case("steady");
    folder.write("fund.toml", "[totals]\nactives = 45_200\naverage_wage = 100\ncontributions = 1e6\ncapital = 20.7e6\npopulation = 9e4");
    let totals = &folder.json("check steady.toml --totals fund.toml")["totals"];
    let compared = Value::from(&rows(totals)[..4]);
    assert_all_close(&column(&compared, "modelled"), &[45_000.0, 100.0, 9e5, 20.7e6], 1e-12);
    assert_all_close(&column(&compared, "difference"), &[-200.0 / 45_200.0, 0.0, -0.1, 0.0], 1e-12);
    assert!(totals[4]["total"] == "population" && totals[4]["modelled"].is_null());
    let run = folder.ends_with(0, "check steady.toml --totals fund.toml");
    assert_says(&run.stdout, &["2 warnings", "Contributions 1,000,000 900,000 −10.0%"]);
    assert_says(
        &run.stderr,
        &["10.0% below the given `contributions`", "fund.toml:4", "`population` cannot be compared"],
    );
    for (text, phrase) in [
        ("[totals]\nspendng = 1", "did you mean `spending`?"),
        ("[totals]\nshapes.pension_fall = 0", "no total that can be compared"),
        ("horizon.start = 2020\n[totals]\nactives = 1", "of 2020, but the scenario starts in 2025"),
    ] {
        folder.write("bad.toml", text).refuses("check steady.toml --totals bad.toml", &[phrase]);
    }
}

#[test]
fn check_names_every_missing_column_of_every_table_once() {
    let folder = Folder::with_case("steady");
    folder
        .write("members.csv", "age,actives,inactives\n20,5,1\n21,5,1\n")
        .write("other.csv", "age,wage,retirees\n20,9,0\n21,9,3\n");
    folder.write(
        "steady.toml",
        folder.read("steady.toml") + "[groups.other]\nmembers = 'other.csv'\nmortality = 'all'\n",
    );
    let errors = folder.ends_with(2, "check steady.toml").stderr;
    for (name, tables) in [
        ("actives", 1),
        ("wage", 1),
        ("capital", 2),
        ("entry_share", 2),
        ("retirement_rate", 2),
        ("retirees", 1),
        ("pension", 2),
        ("inactive_capital", 1),
    ] {
        assert_eq!(errors.matches(&format!("no column `{name}`")).count(), tables, "{name}\n{errors}");
    }
    assert_eq!(errors.matches("error:").count(), 12, "{errors}");
}

#[test]
fn a_file_of_both_sexes_can_be_shared_between_two_populations() {
    let folder = Folder::new();
    folder.write("people.csv", "age,population\n0-19,2000\n20-64,4500\n65-79,1200\n80+,300");
    let part = |name: &str| {
        format!(
            "mortality.{name}.fit = 'builtin:data/italy-{name}.toml'
        population.{name} = {{ table = 'people.csv', ungroup = true, share = 0.5 }}\n"
        )
    };
    let rest = "extends = 'poland-rules'
        horizon = { start = 2023, years = 10 }
        scheme.contribution_rate = 0.2
        retirement = { age = 65, max_age = 70 }
        demography = { fertility = 'builtin:data/italy-fertility.csv', mothers = 'women' }
        totals = { actives = 3000, average_wage = 30e3, pensioners = 1500, spending = 20e6 }\n";
    folder.write("totals.toml", [rest.to_owned(), part("men"), part("women")].concat());
    folder.text("init country --totals totals.toml");
    assert_close(number(&folder.json("run country/scenario.toml")["years"][0]["population"]), 8000.0, 1e-9);
    folder.write("other.toml", "extends = 'totals.toml'\ngroups.men.population_share = 0.5");
    folder.refuses("init other --totals other.toml", &["would be replaced"]);
}

#[test]
fn a_country_whose_mortality_stands_still_is_warned_of() {
    let folder = country("");
    folder.edit("totals.toml", ", improvement = 0", "");
    assert_says(
        &folder.run("init new --totals totals.toml").stderr,
        &["the mortality of `men` does not improve after 2023"],
    );
}
