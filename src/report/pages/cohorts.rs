//! `cohorts`, `career` and `coefficients`: what the scheme means for its members.

use super::subject::about;
use crate::number::words::{fixed, percent};
use crate::report::Document;
use crate::report::record::{Record, records};
use crate::report::table::{Column, Table, thinned};
use crate::scenario::Scenario;
use crate::study::{Coefficient, Cohort, Pension};

pub fn cohorts(scenario: &Scenario, cohorts: &[Cohort], every: Option<usize>) -> Document {
    let mut document = about(scenario, "cohorts");
    let name = |cohort: &Cohort| {
        if scenario.groups.len() > 1 {
            format!("{} born in {}", cohort.group, cohort.birth_year)
        } else {
            format!("those born in {}", cohort.birth_year)
        }
    };
    let extremes = |of: fn(&Cohort) -> Option<f64>| {
        let known = cohorts
            .iter()
            .filter(|cohort| cohort.past_known)
            .filter_map(|cohort| Some((of(cohort)?, name(cohort))));
        known.clone().min_by(|a, b| a.0.total_cmp(&b.0)).zip(known.max_by(|a, b| a.0.total_cmp(&b.0)))
    };
    if let Some(((least, worst), (most, best))) = extremes(|cohort| cohort.real_internal_return) {
        let [least, most] = [least, most].map(|rate| fixed(100.0 * rate, 2));
        document.text(format!(
            "Over whole careers, the real return runs from {least}% a year for {worst} to {most}% for {best}."
        ));
    }
    if let Some(((loss, loser), (gain, winner))) =
        extremes(|cohort| cohort.divisor_transfer).filter(|((loss, _), _)| *loss < -0.0005)
    {
        document.text(format!(
            "The divisor moves money between groups: {loser} lose {} of their capital{}.",
            percent(-loss),
            if gain > 0.0 { format!(", and {winner} gain {}", percent(gain)) } else { String::new() }
        ));
    }
    document.draw(crate::report::charts::cohorts(cohorts));
    document.main_field("rows", records(cohorts));
    let every = every.unwrap_or(if cohorts.len() > 100 {
        10
    } else if cohorts.len() > 20 {
        5
    } else {
        1
    });
    let shown: Vec<(&Cohort, &Record)> = cohorts
        .iter()
        .zip(document.main_table())
        .filter(|(cohort, _)| (cohort.birth_year as usize).is_multiple_of(every))
        .collect();
    let born = Column::text(
        "Born",
        shown
            .iter()
            .map(|(cohort, _)| format!("{}{}", cohort.birth_year, if cohort.past_known { "" } else { "*" })),
    );
    let keys = [
        "group",
        "retirement_age",
        "replacement_rate",
        "real_internal_return",
        "benefits_contributions_ratio",
        "divisor_transfer",
    ];
    let keys = if scenario.groups.len() > 1 { &keys[..] } else { &keys[1..5] };
    let table =
        Table([born].into_iter().chain(Table::of(shown.iter().map(|(_, row)| *row), keys).0).collect());
    document.table(table);
    document.text(format!(
        "* Past unknown: capital in {} stands in for earlier contributions, and no return is given where pensions or defined benefits were already held. \
         Each cohort is followed to its end, with the last assumptions held after {}.",
        scenario.horizon.start,
        scenario.horizon.end()
    ));
    document
}

pub fn career(scenario: &Scenario, pension: &Pension) -> Document {
    let mut document = about(scenario, "one career");
    let replaces = pension
        .replacement_rate
        .map(|rate| format!(", {} of the last wage", percent(rate)))
        .unwrap_or_default();
    document.text(format!(
        "Retiring at {} in {} gives {} a year{replaces}: a capital of {} times a coefficient of {}%. Money is in {} prices, and the group is {}.",
        pension.retirement_age,
        pension.retirement_year,
        fixed(pension.real_pension, 0),
        fixed(pension.real_capital, 0),
        fixed(100.0 * pension.coefficient, 3),
        scenario.horizon.start,
        pension.group
    ));
    if pension.real_top_up > 0.0 {
        document.text(format!("The minimum pension adds {}.", fixed(pension.real_top_up, 0)));
    }
    document.field("summary", pension);
    document.main_field("years", records(&pension.years));
    document.warn(&pension.warnings);
    document.table(Table::of(
        thinned(document.main_table(), None),
        &["year", "age", "real_wage", "real_contribution", "real_capital"],
    ));
    document
}

/// One year by age if `year` is given, else the usual age of retirement over the years.
pub fn coefficients(
    scenario: &Scenario,
    rows: &[Coefficient],
    year: Option<i32>,
    every: Option<usize>,
) -> Document {
    let mut document = about(scenario, "conversion coefficients");
    let rows: Vec<&Coefficient> =
        rows.iter().filter(|row| year.is_none_or(|year| row.year == year)).collect();
    let usual = rows.iter().map(|row| row.age).min_by_key(|age| age.abs_diff(67)).unwrap_or_default();
    let first = || rows.iter().filter(|row| row.age == usual && row.year == rows[0].year);
    let excess = |row: &Coefficient| row.coefficient / row.fair_coefficient - 1.0;
    let by_excess = |a: &&&Coefficient, b: &&&Coefficient| excess(a).total_cmp(&excess(b));
    if let Some((least, most)) = first().min_by(by_excess).zip(first().max_by(by_excess)) {
        let gap = |row: &Coefficient| {
            format!("{} {}", percent(excess(row).abs()), if excess(row) < 0.0 { "below" } else { "above" })
        };
        let opening = format!("At {usual} in {}, the coefficient", least.year);
        document.text(if gap(least) == gap(most) {
            format!("{opening} is {}%, {} the fair one.", fixed(100.0 * least.coefficient, 3), gap(least))
        } else {
            format!(
                "{opening} runs from {} the fair one, for {}, to {} it, for {}.",
                gap(least),
                least.group,
                gap(most),
                most.group
            )
        });
    }
    document.main_field("rows", records(&rows));
    let mut shown = thinned(document.main_table(), every.or(Some(10)));
    shown.retain(|row| year.is_some() || row["age"] == usual);
    document.table(Table::of(
        shown,
        &["year", "group", "age", "divisor", "coefficient", "fair_divisor", "fair_coefficient"],
    ));
    document.text("The fair value uses the mortality that the group's own cohort will meet. Use --year for every age; CSV and JSON have all years and ages.");
    document
}
