//! The unit that a heading or a title states: per so many, or so many at a time.

use std::fmt;

use super::words::{Word, phrases, plain_text};

/// A power of ten by which figures are larger or smaller than plain ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Unit {
    Plain,
    /// Per 10ⁿ.
    Per(u8),
    /// Counted 10ⁿ at a time.
    Times(u8),
}

impl Unit {
    /// The unit in words such as "per 100 000", "(%)" or "in thousands".
    pub fn stated(text: &str) -> Option<Self> {
        let plain = plain_text(text);
        let words: Vec<&str> = phrases(&plain).collect();
        let is_quantity = |word: &str| word.len() < 4 && word.parse::<u16>().is_ok();
        let in_words = (0..words.len()).find_map(|at| {
            let before = at.checked_sub(1).map_or("", |at| words[at]);
            let power = magnitude(&words[at..]);
            match words[at] {
                // "90 per cent" and "5 million" are figures in a sentence.
                _ if is_quantity(before) => None,
                word if Word::PerCent.is(word) => Some(Self::Per(2)),
                word if Word::PerMille.is(word) => Some(Self::Per(3)),
                _ if Word::Per.is(before) && power >= 2 => Some(Self::Per(power)),
                "hundreds" if power == 2 && before == "in" => Some(Self::Times(2)),
                word if (4..6).contains(&power) && (before == "in" || word.parse::<u32>().is_err()) => {
                    Some(Self::Times(power))
                }
                _ if power != 3 && power != 6 => None,
                word if word.parse::<u32>().is_err() || Word::Filler.is(before) => Some(Self::Times(power)),
                _ => None,
            }
        });
        let packed = text.replace([' ', '\u{a0}', '\u{202f}', ',', '.'], "");
        let has_sign = |sign: char| {
            packed.match_indices(sign).any(|(at, _)| !packed[..at].ends_with(|c: char| c.is_ascii_digit()))
        };
        let has_thousands = ["(1000)", "[1000]", "x1000)", "×1000)", "'000", "’000", "(000)", "(1000pers"];
        let is_thousands = has_thousands.iter().any(|sign| packed.contains(sign))
            || packed == "1000"
            || ["x1000", "×1000"].iter().any(|sign| packed.ends_with(sign));
        in_words
            .or(has_sign('‰').then_some(Self::Per(3)))
            .or(has_sign('%').then_some(Self::Per(2)))
            .or(is_thousands.then_some(Self::Times(3)))
    }

    /// The unit as a user names it: `1`, `%`, `per-1000` or `thousands`.
    pub fn named(text: &str) -> Option<Self> {
        if text == "1" { Some(Self::Plain) } else { Self::stated(text) }
    }

    /// Nobody counts rates by the thousand, so for them "× 1000" means per 1,000.
    pub fn of_a_rate(self) -> Self {
        if let Self::Times(power) = self { Self::Per(power) } else { self }
    }

    /// `value` as a plain figure. Moving the point, where dividing would round twice, keeps its digits.
    pub fn plain(self, value: f64) -> Option<f64> {
        match self {
            Self::Plain => Some(value),
            Self::Per(power) => format!("{value}e-{power}").parse().ok(),
            Self::Times(power) => {
                format!("{value}e{power}").parse().ok().filter(|value: &f64| value.is_finite())
            }
        }
    }
}

/// The power of ten that `words` begin with, as in `100`, `000` or `hundred`, `thousand`. Otherwise 0.
fn magnitude(words: &[&str]) -> u8 {
    let mut power = 0;
    for (position, word) in words.iter().take(3).enumerate() {
        let zeros = word.trim_end_matches('k').strip_prefix('1').filter(|_| position == 0);
        power += match zeros.filter(|zeros| zeros.len() <= 9 && zeros.bytes().all(|byte| byte == b'0')) {
            Some(zeros) => zeros.len() as u8 + if word.ends_with('k') { 3 } else { 0 },
            None if *word == "000" && position > 0 || Word::Thousand.is(word) => 3,
            None if Word::Ten.is(word) => 1,
            None if Word::Hundred.is(word) => 2,
            None if *word == "of" && words[0].ends_with('s') => 0,
            None if Word::Million.is(word) => 6,
            None => break,
        };
    }
    power
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = |power: u8| crate::number::words::fixed(10f64.powi(power.into()), 0);
        match *self {
            Self::Plain => f.write_str("1"),
            Self::Per(power) => write!(f, "per {}", size(power)),
            Self::Times(power) => write!(f, "× {}", size(power)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Unit::{self, Per, Times};

    #[test]
    fn units_are_read_whole() {
        for (text, unit) in [
            ("Death rate (per 100000)", Some(Per(5))),
            ("pour 100 000 survivants", Some(Per(5))),
            ("per 10,000", Some(Per(4))),
            ("na 100 tys. ludności", Some(Per(5))),
            ("per hundred thousand", Some(Per(5))),
            ("per 100k", Some(Per(5))),
            ("Probability of dying (per mille) 2016", Some(Per(3))),
            ("qx_per_1000", Some(Per(3))),
            ("qx (%)", Some(Per(2))),
            ("Population 2020 (thousand)", Some(Times(3))),
            ("Bevölkerung in 1 000", Some(Times(3))),
            ("Persons ('000)", Some(Times(3))),
            ("Limite superiore al 90% (95° percentile)", None),
            ("Befolkning per 1. januar", None),
            ("A country of 5 million", None),
            ("Survivors of 100,000 births", None),
            ("Table 1000", None),
            ("Deaths per ten thousand", Some(Per(4))),
            ("Population in hundreds", Some(Times(2))),
            ("in tens of thousands", Some(Times(4))),
            ("Persons in 10 000", Some(Times(4))),
            ("Mortality in 100 countries over a hundred years", None),
        ] {
            assert_eq!(Unit::stated(text), unit, "{text}");
        }
    }
}
