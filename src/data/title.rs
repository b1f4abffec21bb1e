//! What the lines over a table say of all its figures.

use super::words::{Word, phrases, plain_text};
use super::{Measure, Period, Sex, Unit, parse_year};

/// Of two units or sexes, the one nearer the table holds. Two measures say nothing.
#[derive(Debug, Clone, Copy, Default)]
pub struct Statement {
    pub measure: Option<Measure>,
    pub unit: Option<Unit>,
    pub sex: Option<Sex>,
    pub years: Option<Period>,
}

impl Statement {
    pub fn of(lines: &[String]) -> Self {
        let nearest = || lines.iter().rev();
        let unit = nearest().find_map(|line| Unit::stated(line));
        Self {
            measure: Measure::mentioned(&plain_text(&lines.join(" ")), unit),
            unit,
            sex: nearest().find_map(|line| sex(line)),
            years: nearest()
                .find(|line| Period::parse(line).is_some())
                .into_iter()
                .chain(lines)
                .find_map(|line| years(line)),
        }
    }

    /// The unit in a line that names no measure, as "All figures in thousands" does.
    pub fn unit_of_all(lines: &[String]) -> Option<Unit> {
        let general = lines.chunks(1).filter(|line| !Word::Population.is_in(&plain_text(&line[0])));
        general.map(Self::of).filter(|said| said.measure.is_none()).find_map(|said| said.unit)
    }

    /// With what this leaves unsaid taken from `other`.
    pub fn or(self, other: Option<&Self>) -> Self {
        let other = other.copied().unwrap_or_default();
        Self {
            measure: self.measure.or(other.measure),
            // Another measure has a unit of its own.
            unit: self
                .unit
                .or(other.unit.filter(|_| self.measure.is_none() || self.measure == other.measure)),
            sex: self.sex.or(other.sex),
            years: self.years.or(other.years),
        }
    }

    /// Words that a column of indicators could have.
    pub fn measure_and_unit(&self) -> String {
        let unit = match self.unit {
            Some(Unit::Times(power)) => format!(" (in 1{})", "0".repeat(power.into())),
            Some(unit) => format!(" ({unit})"),
            None => String::new(),
        };
        format!("{}{unit}", self.measure.map_or("values", |measure| measure.symbol()))
    }
}

/// The sex that a line speaks of. Short words such as "m" and "all" are too common to count.
fn sex(line: &str) -> Option<Sex> {
    let plain = plain_text(line);
    let is_swedish = line.to_lowercase().contains("män");
    let counts = |phrase: &&str| match Sex::named_by(phrase) {
        Some(Sex::Total) => phrase.starts_with("total") || Word::BothSexes.is(phrase) && phrase.len() > 4,
        _ => phrase.len() > 3 || *phrase == "men" || *phrase == "man" && is_swedish,
    };
    Sex::among(phrases(&plain).filter(counts))
}

/// The one year or span of years in a line that is not about the table's publication.
fn years(line: &str) -> Option<Period> {
    let numbers = line.split(|c: char| !c.is_alphanumeric()).filter_map(parse_year);
    let years: Vec<_> = numbers.filter(|year| (1750..2200).contains(year)).collect();
    let period = match years[..] {
        [year] => Period::of(year),
        [first, last] if first < last => Period { first, last },
        _ => return None,
    };
    (!Word::Published.is_in(&plain_text(line)) && !line.contains('©')).then_some(period)
}
