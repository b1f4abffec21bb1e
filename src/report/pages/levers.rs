//! A path of the levers as a legislator would read it.

use crate::number::Year;
use crate::number::words::{count, fixed, percent};
use crate::report::table::{Column, Table};
use crate::scenario::Lever;
use crate::scheme::{Projection, YearResult};

/// A row for each run of years in which the levers read the same.
pub fn table(projection: &Projection, levers: &[Lever]) -> Table {
    let years: Vec<(Year, Vec<String>)> = projection.years[1..]
        .iter()
        .map(|year| (year.year, levers.iter().map(|lever| setting(year, *lever)).collect()))
        .collect();
    let runs: Vec<_> = years.chunk_by(|a, b| a.1 == b.1).collect();
    let periods = runs.iter().map(|run| period(run[0].0, run[run.len() - 1].0));
    let columns = levers.iter().enumerate().map(|(position, lever)| {
        let heading =
            ["Contribution rate", "Capital credited", "Pensions indexed", "Retirement"][*lever as usize];
        Column::figures(heading, runs.iter().map(|run| run[0].1[position].clone()))
    });
    Table([Column::text("Years", periods)].into_iter().chain(columns).collect())
}

fn setting(year: &YearResult, lever: Lever) -> String {
    if lever == Lever::Contribution {
        return percent(year.contribution_rate);
    }
    if lever == Lever::Retirement {
        return match (12.0 * year.retirement_added.abs()).round() as usize {
            0 => "as in law".to_owned(),
            months => format!(
                "{} {}",
                count(months, "month"),
                if year.retirement_added < 0.0 { "sooner" } else { "later" }
            ),
        };
    }
    let points = 100.0 * year.adjustment(lever).unwrap_or_default();
    match fixed(points.abs(), 1) {
        nought if nought == "0.0" => "as in law".to_owned(),
        size => format!("{size} points {}", if points < 0.0 { "lower" } else { "higher" }),
    }
}

/// "2031–35".
fn period(first: Year, last: Year) -> String {
    match last {
        _ if last == first => first.to_string(),
        _ if last / 100 == first / 100 => format!("{first}–{:02}", last % 100),
        _ => format!("{first}–{last}"),
    }
}
