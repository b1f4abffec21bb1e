//! A file of spot rates by term, as the discount over each year.

use std::ops::RangeInclusive;

use crate::data::{Source, Table, parse_number};
use crate::error::Result;

const TERM: &[&str] = &["term", "maturity", "scadenza", "durata"];
const RATE: &[&str] = &["rate", "spot_rate", "spot", "zero_rate", "tasso"];
pub const RATES: RangeInclusive<f64> = -0.5..=0.95;
/// A larger rate without a percent sign is more likely to be in percent.
const MOST_UNMARKED: f64 = 0.2;
const LONGEST_TERM: f64 = 1000.0;

/// For each of `years`, the value at its start of 1 at its end.
pub fn discounts(source: &Source, years: usize) -> Result<Vec<f64>> {
    let table = Table::open(source, &["term", "rate"], |header| header.has(TERM))?;
    let (terms, rates) = (table.require(TERM)?, table.require(RATE)?);
    let term = |cell: &str| parse_number(cell).filter(|term| *term > 0.0 && *term <= LONGEST_TERM);
    // Each term, with the logarithm of what 1 grows to by then.
    let mut points = vec![(0.0, 0.0)];
    for (term, row) in table.body(terms, "a term in years, above 0", term)? {
        if term <= points[points.len() - 1].0 {
            let problem = row.problem(terms, "is not above the term before");
            return Err(problem.help("give each term once, shortest first").into());
        }
        let rate = row.required(rates, &RATES)?;
        if rate.abs() > MOST_UNMARKED && ![row.text(rates), table.heading(rates)].concat().contains('%') {
            let problem = row.problem(rates, "is read as a fraction, and is too large for one");
            return Err(problem.help("write rates as 0.015 or 1.5%").into());
        }
        points.push((term, term * rate.ln_1p()));
    }
    let growth = |year: usize| {
        let time = year as f64;
        // Past the last term the line runs from the origin, so that the last spot rate holds.
        let around = points.windows(2).find(|pair| time <= pair[1].0);
        let (from, to) = around.map_or((points[0], points[points.len() - 1]), |pair| (pair[0], pair[1]));
        from.1 + (to.1 - from.1) * (time - from.0) / (to.0 - from.0)
    };
    Ok((0..years).map(|year| (growth(year) - growth(year + 1)).exp()).collect())
}
