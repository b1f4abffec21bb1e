//! The columns that place a row: its age, year and sex. They are known by name, or failing that by their cells.

use super::headings::{Heading, position};
use crate::data::grid::{ABSENT, Grid, MERGED};
use crate::data::numbers::{Readings, is_error};
use crate::data::words::{Word, plain_text};
use crate::data::{AgeSpan, Period, Sex, parse_year};
use crate::number::MAX_AGE;

/// How many rows are looked at to tell what a column holds.
const SAMPLE: usize = 300;

/// A kind of column that places a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Key {
    Age,
    Year,
    Sex,
}

impl Key {
    pub const ALL: [Self; 3] = [Self::Age, Self::Year, Self::Sex];

    pub fn word(self) -> Word {
        match self {
            Self::Age => Word::Age,
            Self::Year => Word::Year,
            Self::Sex => Word::Sex,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Age => "age",
            Self::Year => "year",
            Self::Sex => "sex",
        }
    }

    /// The key that goes by a plain name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|key| key.word().is(name))
    }

    /// Whether `cell` is a value of this key.
    pub fn reads(self, cell: &str) -> bool {
        match self {
            Self::Age => AgeSpan::in_cell(cell).is_some_and(|span| span.first <= MAX_AGE),
            Self::Year => Period::parse(cell).is_some(),
            Self::Sex => Sex::in_cell(cell).is_some(),
        }
    }

    /// Whether the cells leave no doubt that they are of this key, whatever their heading.
    fn is_plain_from(self, cells: &[&str]) -> bool {
        let is_in_words = |cell: &&str| !Readings::of(cell).is_number();
        match self {
            Self::Age => cells.iter().any(is_in_words),
            Self::Year => false,
            Self::Sex => cells
                .iter()
                .any(|cell| cell.len() > 2 && Sex::parse(cell).is_some_and(|sex| sex != Sex::Total)),
        }
    }
}

/// Whether a row has a number, an age, a date, or a spreadsheet's error in place of one.
pub fn has_figures(grid: &Grid, row: usize) -> bool {
    grid.cells(row).any(is_figure)
}

pub(super) fn is_figure(cell: &str) -> bool {
    if cell.bytes().any(|byte| byte.is_ascii_digit()) {
        let day = cell
            .split_once('T')
            .filter(|(day, time)| day.len() >= 8 && time.starts_with(char::is_numeric))
            .map_or(cell, |(day, _)| day);
        let is_date = || day.bytes().all(|byte| byte.is_ascii_digit() || b"-/.: ".contains(&byte));
        is_date() || Readings::of(cell).is_number() || AgeSpan::in_cell(cell).is_some()
    } else {
        is_error(cell) && cell != MERGED && cell != ABSENT
    }
}

/// The key that a row lists after any leading labels, if it does: years, or at least three ages in order.
pub(super) fn runs_across(grid: &Grid, row: usize) -> Option<Key> {
    let is_label = |cell: &&str| !is_figure(cell) && Period::in_heading(cell).is_none();
    let cells: Vec<&str> = grid.filled(row).map(|(_, cell)| cell).skip_while(is_label).collect();
    if !cells.is_empty() && cells.iter().all(|cell| Period::in_heading(cell).is_some()) {
        return Some(Key::Year);
    }
    let ages: Vec<AgeSpan> = cells.iter().map_while(|cell| AgeSpan::in_cell(cell)).collect();
    let follows = |pair: &[AgeSpan]| pair[0].first < pair[1].first && pair[1].first <= pair[0].first + 10;
    let is_run = ages.len() > 2 && ages.len() + 3 >= cells.len() && ages.windows(2).all(follows);
    is_run.then_some(Key::Age)
}

/// The cells of the first rows of figures, from `first` to the next row of words. Totals are left out.
fn sample(grid: &Grid, first: usize, column: usize) -> Vec<&str> {
    let rows = (first..grid.len()).take(SAMPLE).filter(|row| grid.filled(*row).nth(1).is_some());
    let cells = rows.take_while(|row| has_figures(grid, *row)).map(|row| grid.shown(row, column));
    let is_aside = |cell: &str| {
        let plain =
            if cell.starts_with(char::is_alphabetic) { plain_text(cell) } else { return cell.is_empty() };
        [Word::Total, Word::Unknown, Word::RemainingAges].iter().any(|word| word.begins(&plain))
    };
    cells.filter(|cell| !is_aside(cell)).collect()
}

/// Names the columns of keys whose headings are blank or unknown. The rows of data begin at `first`.
pub(super) fn name_by_cells(grid: &Grid, first: usize, headings: &mut [Heading], keys: &[Key]) {
    let are_years_across =
        headings.len() > 1 && headings[1..].iter().all(|h| Period::in_heading(&h.text).is_some());
    // The first row may be the label of a block.
    let top = (first..grid.len()).take(SAMPLE).find(|row| grid.filled(*row).nth(1).is_some());
    for &key in keys.iter().filter(|key| position(headings, key.word()).is_none()).collect::<Vec<_>>() {
        let holds_key = |heading: &&mut Heading| {
            let Some(column) = heading.column.filter(|_| Key::named(&heading.name).is_none()) else {
                return false;
            };
            let cell = top.map_or("", |top| grid.shown(top, column));
            let words = plain_text(&heading.text);
            let is_told = if key == Key::Year { key.word().begins(&words) } else { key.word().is_in(&words) };
            let is_blank = heading.text.is_empty();
            if !is_told && !is_blank && Readings::of(cell).is_number() {
                return false;
            }
            let cells = sample(grid, first, column);
            // Row numbers from 0 or 1 look just like ages, and codes like sexes.
            let is_likely = match key {
                Key::Age => are_years_across || !["0", "1"].contains(&cell),
                Key::Year => cells.iter().all(|cell| parse_year(cell).is_some_and(|year| year > 1700)),
                Key::Sex => !Readings::of(cell).is_number(),
            };
            // Ages in words may also fill the last row of a header.
            let is_in_words = |cell: &&str| key.reads(cell) && !Readings::of(cell).is_number();
            let is_header =
                |top: usize| 2 * grid.cells(top).filter(is_in_words).count() > grid.width(top) + 2;
            let is_ahead = key != Key::Age || column < 3;
            !cells.is_empty()
                && cells.iter().all(|cell| key.reads(cell))
                && (is_told
                    || is_blank && is_likely && is_ahead
                    || key.is_plain_from(&cells) && !top.is_some_and(is_header))
        };
        if let Some(heading) = headings.iter_mut().take(20).find(holds_key) {
            key.name().clone_into(&mut heading.name);
        }
    }
}

/// Where a key is given twice in a row, as a code and in words, keeps the one that reads better.
pub(super) fn choose_among_twins(grid: &Grid, first: usize, headings: &mut [Heading]) {
    for right in 1..headings.len() {
        let pair = [right - 1, right];
        let Some(key) =
            Key::named(&headings[right].name).filter(|key| key.word().is(&headings[right - 1].name))
        else {
            continue;
        };
        let [codes, labels] =
            pair.map(|at| headings[at].column.map_or(Vec::new(), |c| sample(grid, first, c)));
        let read = |cells: &[&str]| cells.iter().filter(|cell| key.reads(cell)).count();
        let value = |cell: &str| {
            (AgeSpan::in_cell(cell).map(|span| span.first), Period::parse(cell).map(|p| p.first))
        };
        let differ = key != Key::Sex
            && read(&codes) == read(&labels)
            && codes.iter().zip(&labels).any(|(code, label)| value(code) != value(label));
        if !differ {
            headings[pair[usize::from(read(&codes) > read(&labels))]].name += "_code";
        }
    }
}
