//! What the header says of a column of values: their measure, unit, sex, year and ages.

use crate::data::shape::Heading;
use crate::data::table::Aside;
use crate::data::title::Statement;
use crate::data::words::{Word, phrases, plain_name, plain_text};
use crate::data::{AgeSpan, Column, Measure, Period, Sex, Table, Unit, parse_year};
use crate::number::MAX_AGE;

/// Stands for "every age above the others" until those are known.
pub const REST: AgeSpan = AgeSpan { first: MAX_AGE + 1, last: None };

/// What stands where an age should.
pub type Ages = Result<AgeSpan, Aside>;

/// A column of values.
#[derive(Debug, Clone, Copy)]
pub struct Values {
    pub column: Column,
    /// The measure, and how definite a name it goes by: the lower, the more.
    pub measure: Option<(Measure, usize)>,
    pub sex: Option<Sex>,
    pub year: Option<Period>,
    /// Where the ages run across the header.
    pub ages: Option<Ages>,
}

/// The ages in a cell or a heading.
pub fn ages_in(text: &str) -> Option<AgeSpan> {
    let is_rest = || Word::RemainingAges.begins(&plain_text(text));
    AgeSpan::in_cell(text).or_else(|| is_rest().then_some(REST))
}

impl Values {
    pub fn bare(column: Column) -> Self {
        Self { column, measure: None, sex: None, year: None, ages: None }
    }

    /// The column's values, if all of its heading is understood.
    pub fn of(table: &Table, column: Column) -> Option<Self> {
        let heading = table.about(column);
        let has = |wanted: &str| table.columns().any(|other| table.heading(other) == wanted);
        let has_women = || ["qy", "ly", "ey"].into_iter().any(has);
        let text = match heading.text.as_str() {
            text if heading.name != plain_name(text) || heading.is_named_by_user => &heading.name,
            // In actuarial notation the capital matters: Lx is not lx, and beside Dx, Ex is not ex.
            text if text.starts_with('L') && (has(&text.replacen('L', "l", 1)) || has("Tx")) => return None,
            // Commutation columns.
            "Mx" | "Dx" if has("Nx") => return None,
            // In German notation x is a man's age and y a woman's.
            "qx" if has_women() => "qx men",
            "lx" if has_women() => "lx men",
            "ex" if has_women() => "ex men",
            "qy" => "qy women",
            "ly" => "lx women",
            "ey" => "ex women",
            "Ex" if has("Dx") || has("ex") => "exposure",
            "H" => "hombres",
            "M" if has("H") => "mujeres",
            text => text,
        };
        let in_words =
            || heading.own.iter().filter_map(|text| Self::said(column, text)).find(|v| v.measure.is_some());
        let mut values = Self::said(column, text).or_else(|| in_words().filter(|_| text == heading.text))?;
        if let Some((_, rank)) = &mut values.measure {
            *rank =
                if heading.is_named_by_user { 0 } else { 2 + 2 * *rank + usize::from(column.unit.is_some()) };
        }
        Some(values.under(heading))
    }

    /// The values of a column that is headed by an age.
    pub fn across(table: &Table, column: Column) -> Option<Self> {
        let heading = table.about(column);
        let ages = ages_in(heading.text.trim_start_matches('X')).map(Ok);
        let ages = ages.or_else(|| Aside::of(&heading.text).map(Err))?;
        Some(Self { ages: Some(ages), ..Self::bare(column) }.under(heading))
    }

    /// The column's values, if its heading speaks of one measure among words that are not known.
    pub fn guessed(table: &Table, column: Column) -> Option<Self> {
        let heading = Some(table.about(column)).filter(|heading| heading.text != "Lx")?;
        let words = [heading.own.clone(), vec![heading.text.clone()]].concat();
        let said = Statement::of(&words);
        let is_people = || Word::Population.is_in(&plain_text(&words.join(" ")));
        let measure = said.measure.or_else(|| is_people().then_some(Measure::Exposure))?;
        let values =
            Self { measure: Some((measure, 2)), sex: said.sex, year: said.years, ..Self::bare(column) };
        Some(values.under(heading))
    }

    /// What one label says, if it has nothing but a measure, a sex, a year and a unit.
    pub fn said(column: Column, text: &str) -> Option<Self> {
        if let Some(year) = Period::in_heading(text) {
            return Some(Self { year: Some(year), ..Self::bare(column) });
        }
        let (name, whole) = (plain_name(text), plain_text(text));
        let (unit, exact) = (column.unit.or_else(|| Unit::stated(text)), Measure::named(&name, column.unit));
        let is_size = |word: &str| {
            [Word::PerCent, Word::PerMille, Word::Ten, Word::Hundred, Word::Thousand, Word::Million]
                .iter()
                .any(|w| w.is(word))
                || word.bytes().all(|byte| matches!(byte, b'0' | b'1'))
        };
        let year_in = |word: &str| Period::in_heading(word).map(|period| period.first);
        let is_filler =
            |word: &str| Word::Filler.is(word) && (unit.is_some() || Sex::named_by(word).is_none());
        // In brackets, or in a symbol such as m(x) or T x, a single letter is no sex.
        let is_symbol = exact.is_some() || name.len() <= 5 && name.ends_with("_x");
        let is_sex = |word: &&str| {
            !is_filler(word) && (word.len() > 1 || !is_symbol && phrases(&name).any(|own| own == *word))
        };
        let counted = phrases(&name).take_while(|word| unit.is_none() || !Word::Per.is(word));
        let rest: Vec<&str> = counted
            .filter(|word| Sex::named_by(word).is_none() && year_in(word).is_none() && !is_filler(word))
            .filter(|word| !(unit.is_some() && is_size(word)))
            .filter(|word| {
                ![Word::OnOneDay, Word::YearEnd, Word::MidYear].iter().any(|day| day.is(word))
                    || !Word::Population.is_in(&name)
            })
            .collect();
        let measure = exact.or_else(|| Measure::named(&rest.join("_"), unit));
        let years: Vec<_> = phrases(&whole).filter_map(year_in).collect();
        let year = match years[..] {
            [first, last] if first < last => Some(Period { first, last }),
            _ => years.first().copied().map(Period::of),
        };
        let sex = Sex::among(phrases(&whole).filter(is_sex));
        let is_value = match rest[..] {
            [] => sex.is_some() || year.is_some(),
            [word] => Word::Value.is(word),
            _ => false,
        };
        let is_year = parse_year(&name).is_some();
        (measure.is_some() || is_value || is_year).then_some(Self {
            measure,
            sex,
            year,
            ..Self::bare(column)
        })
    }

    /// With what is still unsaid taken from the header's other rows.
    fn under(mut self, heading: &Heading) -> Self {
        for text in heading.own.iter().chain(&heading.shared) {
            let statement = Statement::of(std::slice::from_ref(text));
            let label = Self::said(self.column.in_unit(None, false), text);
            let measure = label.map_or(statement.measure.map(|measure| (measure, 0)), |label| label.measure);
            // Of a unit over several measures there is no telling whose it is.
            if self.measure.is_none() || measure.map(|named| named.0) == self.measure.map(|named| named.0) {
                self.column.unit = self.column.unit.or(statement.unit);
            }
            self.measure = self.measure.or(measure.map(|(measure, rank)| (measure, 2 + 2 * rank)));
            self.sex = self.sex.or(label.map_or(statement.sex, |label| label.sex));
            self.year = self.year.or(label.map_or(statement.years, |label| label.year));
        }
        self
    }
}
