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
const MOST_TERMS: usize = 10_000;

/// The parts of one year over which interest is constant, each with its length and the discount over a year at that rate.
pub type Discount = Vec<(f64, f64)>;

/// The discount over each of `years`.
pub fn discounts(source: &Source, years: usize) -> Result<Vec<Discount>> {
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
        if points.len() > MOST_TERMS {
            return Err(row.problem(terms, &format!("is beyond the limit of {MOST_TERMS} terms")).into());
        }
        let rate = row.required(rates, &RATES)?;
        if rate.abs() > MOST_UNMARKED && ![row.text(rates), table.heading(rates)].concat().contains('%') {
            let problem = row.problem(rates, "is read as a fraction, and is too large for one");
            return Err(problem.help("write rates as 0.015 or 1.5%").into());
        }
        points.push((term, term * rate.ln_1p()));
    }
    // Past the last term the line runs from the origin, so that the last spot rate holds.
    let (last, growth) = points[points.len() - 1];
    points.push((last + years as f64, growth / last * (last + years as f64)));
    let mut discounts = vec![Discount::new(); years];
    for pair in points.windows(2) {
        let ((from, before), (to, after)) = (pair[0], pair[1]);
        for (year, parts) in discounts.iter_mut().enumerate().take(to.ceil() as usize).skip(from as usize) {
            let length = to.min(year as f64 + 1.0) - from.max(year as f64);
            parts.push((length, ((before - after) / (to - from)).exp()));
        }
    }
    Ok(discounts)
}
