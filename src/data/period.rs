//! Years as tables spell them: `2019`, `2015-2020`, `2018/2020`, `1 January 2020`.

use std::fmt;
use std::ops::RangeInclusive;

use super::numbers::without_decimals;
use super::words::{Word, plain_text};
use crate::number::Year;

/// The calendar years that input may name.
pub const YEARS: RangeInclusive<Year> = 1500..=2999;

/// A calendar year, as a cell spells it.
pub fn parse_year(cell: &str) -> Option<Year> {
    without_decimals(cell).parse().ok().filter(|year| YEARS.contains(year))
}

/// One or more calendar years.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Period {
    pub first: Year,
    pub last: Year,
}

impl Period {
    pub fn of(year: Year) -> Self {
        Self { first: year, last: year }
    }

    /// A year may be marked as provisional, or by a sign for a change of territory. The last day of one
    /// year is the start of the next.
    pub fn parse(cell: &str) -> Option<Self> {
        if let Some(year) = parse_year(cell.trim_end_matches(['+', '-', '*', 'p', 'e', '¹', '²', '³', ' ']))
        {
            return Some(Self::of(year));
        } else if cell.len() > 24 || !cell.starts_with(|c: char| c.is_ascii_digit()) {
            return None;
        }
        match plain_text(cell).split('_').collect::<Vec<_>>()[..] {
            [year, "01", "01"] | ["1" | "01", "1" | "01" | "january", year] => parse_year(year).map(Self::of),
            [year, "12", "31"] | ["31", "12", year] => parse_year(year).map(|year| Self::of(year + 1)),
            [year, ref note @ ..]
                if cell.ends_with(')') && note.concat().len() == 1
                    || Word::Provisional.is(&note.join("_")) =>
            {
                parse_year(year).map(Self::of)
            }
            [first, last] => Some(Self { first: parse_year(first)?, last: parse_year(last)? })
                .filter(|period| (0..=10).contains(&(period.last - period.first))),
            _ => None,
        }
    }

    /// R puts an `X` before a heading that is a number, and others a `Y`.
    pub(super) fn in_heading(text: &str) -> Option<Self> {
        Self::parse(text.trim_start_matches(['X', 'x', 'Y', 'y']))
    }

    pub fn is_single(self) -> bool {
        self.first == self.last
    }

    pub fn middle(self) -> Year {
        self.first.midpoint(self.last)
    }

    pub fn contains(self, year: Year) -> bool {
        (self.first..=self.last).contains(&year)
    }
}

impl fmt::Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&crate::number::words::span(self.first, self.last))
    }
}
