//! The verdicts and headline figures that fit a funded or a closed scheme.

use super::verdicts::years_when;
use crate::number::Year;
use crate::number::words::{self, fixed, percent, plain};
use crate::report::currency::money;
use crate::report::document::Verdict;
use crate::report::glossary::Scale;
use crate::report::record::Record;
use crate::report::table::Table;
use crate::scenario::Scenario;
use crate::scheme::{Projection, YearResult};

/// Italy's professional funds are held to this many years of positive total balance.
const TESTED_YEARS: Year = 30;

/// Whether the fund grows for long enough.
pub fn total_balance(scenario: &Scenario, projection: &Projection) -> Verdict {
    let (horizon, span) = (scenario.horizon, format!("{TESTED_YEARS} years"));
    let (good, bad) = (format!("In surplus for {span}"), format!("Not in surplus for {span}"));
    match projection.summary.first_negative_total_balance_year {
        Some(year) if year - horizon.start > TESTED_YEARS => {
            Verdict::new(true, &good, format!("total balance first negative in {year}"))
        }
        Some(year) => Verdict::new(false, &bad, format!("total balance first negative in {year}")),
        None if horizon.end() - horizon.start < TESTED_YEARS => {
            Verdict::new(None, "Surplus open", format!("only {} of {span} are projected", horizon.years))
        }
        None => Verdict::new(true, &good, format!("total balance never negative to {}", horizon.end())),
    }
}

pub fn solvency(scenario: &Scenario, projection: &Projection) -> Verdict {
    let (first, last) = (&projection.years[0], &projection.years[scenario.horizon.years]);
    match &years_when(projection, |year| year.is_in_debt(scenario, first))[..] {
        [] if last.fund <= 0.0 => {
            Verdict::new(true, "Fund lasts", format!("to {}, when it is spent", last.year))
        }
        [] => {
            Verdict::new(true, "Fund lasts", format!("to {}, when it holds {}", last.year, money(last.fund)))
        }
        years => {
            let label = if first.fund < 0.0 { "Fund in debt" } else { "Fund runs out" };
            Verdict::new(false, label, format!("in debt in {}", words::years(years)))
        }
    }
}

/// `None` if no reserve is required.
pub fn reserve(scenario: &Scenario, projection: &Projection) -> Option<Verdict> {
    let least = format!("{} years of benefits", plain(scenario.targets.reserve_years?));
    Some(match projection.summary.first_reserve_shortfall_year {
        Some(year) => Verdict::new(false, "Reserve too small", format!("first below {least} in {year}")),
        None => Verdict::new(true, "Reserve kept", format!("never below {least}")),
    })
}

/// Whether a closed scheme can pay all that it will owe.
pub fn run_off(scenario: &Scenario, Projection { summary, years, .. }: &Projection) -> Verdict {
    let (last, start) = (&years[scenario.horizon.years], scenario.horizon.start);
    let left = last.fund * last.discount_factor;
    if scenario.is_cut_short() {
        Verdict::new(
            None,
            "Sustainability open",
            format!("{} is still owed in {}", money(last.liability), last.year),
        )
    } else if summary.sustainable {
        Verdict::new(
            true,
            "Sustainable",
            format!("pays every member, and leaves {} in {start} value", money(left.max(0.0))),
        )
    } else {
        Verdict::new(
            false,
            "Not sustainable",
            format!("ends in a debt of {}, in {start} value", money(-left)),
        )
    }
}

pub fn facts(
    scenario: &Scenario,
    Projection { summary, years, .. }: &Projection,
) -> Vec<(&'static str, String)> {
    let negative = |year: Option<Year>| {
        year.map_or("never negative".to_owned(), |year| format!("first negative in {year}"))
    };
    let peak = years.iter().fold(&years[0], |peak, year| if year.fund > peak.fund { year } else { peak });
    let fund = match summary.fund_exhausted_year {
        Some(year) if peak.fund <= 0.0 => format!("in debt from {year}"),
        Some(year) => {
            format!("peaks at {} in {}, and runs out for good in {year}", money(peak.fund), peak.year)
        }
        None => format!("peaks at {} in {}", money(peak.fund), peak.year),
    };
    let funding =
        |year: &YearResult| Some(format!("{} in {}", percent(year.funding_ratio?.max(0.0)), year.year));
    let ends = [years.first(), years.last().filter(|_| !scenario.scheme.is_closed())];
    let mut facts = vec![
        ("Pension balance", negative(summary.first_negative_pension_balance_year)),
        ("Total balance", negative(summary.first_negative_total_balance_year)),
        ("Fund", fund),
        (
            "Funding ratio",
            words::list(ends.into_iter().flatten().filter_map(funding))
                + ", fund over the notional liability",
        ),
    ];
    let reserves = years[1..].iter().filter_map(|year| Some((year.reserve_years?, year.year)));
    let lowest = reserves.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|(years, _)| *years > 0.0);
    facts.extend(lowest.map(|(years, year)| {
        ("Lowest reserve", format!("{} years of benefits, in {year}", fixed(years, 1)))
    }));
    if scenario.scheme.is_closed() {
        let last_paid = years.iter().take_while(|year| year.contributions > 0.0).count();
        facts.push(("Closed", format!("contributions come in to {}", scenario.horizon.year(last_paid - 1))));
    }
    facts
}

/// A yearly table with all money in one scale. The ratios of a debt, or to next to nothing, are left blank.
pub fn table(rows: Vec<&Record>, keys: &[&str]) -> Table {
    let mut rows: Vec<Record> = rows.into_iter().cloned().collect();
    for (key, value) in rows.iter_mut().flatten() {
        let is_ratio = ["reserve_years", "funding_ratio", "balance_ratio", "pension_deficit_rate"]
            .contains(&key.as_str());
        let lowest = if key == "pension_deficit_rate" { -1.0 } else { 0.0 };
        if is_ratio && value.as_f64().is_some_and(|ratio| !(lowest..1000.0).contains(&ratio)) {
            value.take();
        }
    }
    let flows = rows.iter().flat_map(|row| ["contributions", "benefits"].map(|key| row[key].as_f64()));
    Table::in_scale(&rows, keys, Scale::of(flows.flatten().fold(0.0, f64::max)))
}
