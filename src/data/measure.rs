//! What a series counts or measures, and the names that publishers give it.

use std::ops::RangeInclusive;

use super::Unit;
use super::words::{Word, phrases};

/// What the values of a series are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Measure {
    /// The probability of dying, q.
    Probability,
    /// The central death rate, m.
    Rate,
    Survivors,
    Deaths,
    Exposure,
    Expectancy,
    /// Births per woman in a year.
    Fertility,
    /// Sums of money, or any other number. No file is searched for these.
    Amount,
}

/// The words for each measure, the most definite first.
const WORDS: [(Word, Measure); 9] = [
    (Word::Probability, Measure::Probability),
    (Word::Rate, Measure::Rate),
    (Word::Survivors, Measure::Survivors),
    (Word::Deaths, Measure::Deaths),
    (Word::Exposure, Measure::Exposure),
    (Word::MeanPopulation, Measure::Exposure),
    (Word::Population, Measure::Exposure),
    (Word::Expectancy, Measure::Expectancy),
    (Word::Fertility, Measure::Fertility),
];

impl Measure {
    /// The measure that goes by a plain name, and the name's rank among all others. Deaths and births
    /// that are per so many people are rates.
    pub(super) fn named(name: &str, unit: Option<Unit>) -> Option<(Self, usize)> {
        let is_per = matches!(unit, Some(Unit::Per(3..)));
        if is_per && Word::Births.is(name) {
            return Some((Self::Fertility, 100 * WORDS.len()));
        }
        let section = WORDS.iter().position(|(word, _)| word.is(name))?;
        let (word, measure) = WORDS[section];
        let rank = 100 * section + word.names().iter().position(|known| *known == name)?;
        Some((if is_per && measure == Self::Deaths { Self::Rate } else { measure }, rank))
    }

    /// The one measure that a plain text speaks of, other than as in "per 100,000 survivors".
    pub(super) fn mentioned(text: &str, unit: Option<Unit>) -> Option<Self> {
        let mut is_denominator = false;
        let mut found = phrases(text).filter_map(|phrase| {
            let is_size = phrase.parse::<u32>().is_ok() || Word::Thousand.is(phrase);
            let is_passed = is_denominator || Word::Vague.is(phrase) || Word::Population.is(phrase);
            is_denominator = Word::Per.is(phrase) || is_denominator && is_size;
            Self::named(phrase, unit).filter(|_| !is_passed).map(|(measure, _)| measure)
        });
        // "Mortality rates (qx)" are probabilities.
        let first = found.next()?;
        let is_qx = first == Self::Rate
            && phrases(text).any(|phrase| phrase == "qx")
            && !phrases(text).any(|phrase| phrase == "mx");
        let first = if is_qx { Self::Probability } else { first };
        found.all(|other| other == first).then_some(first)
    }

    /// Whether it is a number of people or of years lived, which add up over ages.
    pub fn is_count(self) -> bool {
        matches!(self, Self::Deaths | Self::Exposure)
    }

    pub fn is_rate(self) -> bool {
        matches!(self, Self::Probability | Self::Rate | Self::Fertility)
    }

    /// A name that a column of it may have.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Probability => "qx",
            Self::Rate => "mx",
            Self::Survivors => "lx",
            Self::Deaths => "deaths",
            Self::Exposure => "exposure",
            Self::Expectancy => "ex",
            Self::Fertility => "fertility",
            Self::Amount => "amount",
        }
    }

    /// The measure in a sentence.
    pub fn words(self) -> &'static str {
        match self {
            Self::Probability => "death probabilities",
            Self::Rate => "death rates",
            Self::Survivors => "survivors",
            Self::Deaths => "deaths",
            Self::Exposure => "exposures",
            Self::Expectancy => "life expectancies",
            Self::Fertility => "fertility rates",
            Self::Amount => "amounts",
        }
    }

    pub(super) fn range(self) -> RangeInclusive<f64> {
        match self {
            Self::Probability | Self::Fertility => 0.0..=1.0,
            // One death in a few days of exposure gives a rate far above 1.
            Self::Rate => 0.0..=1000.0,
            Self::Expectancy => 0.0..=150.0,
            Self::Amount => 0.0..=1e36,
            Self::Survivors | Self::Deaths | Self::Exposure => 0.0..=1e15,
        }
    }
}
