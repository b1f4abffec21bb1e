//! Records of individual lives, streamed from CSV, xlsx or fixed-width files and checked row by row.

mod columns;
mod dates;
mod fixed_width;
mod member;
mod membership;

pub(super) use columns::is_header;
pub use dates::{Date, DateOrder, days_in};
pub use member::{Member, Status};
pub use membership::Enquiry;

use std::ops::RangeInclusive;

use indexmap::IndexSet;

use super::{Column, Pages, Row, Sex, Table, Word, decode, group_name, plain_text, workbook};
use crate::error::{Diagnostic, Place, Problems, Result, line_breaks, quoted};
use crate::number::{Age, Year, words};
use columns::Columns;

const AMOUNTS: RangeInclusive<f64> = 0.0..=1e12;
const MOST_GROUPS: usize = 500;
/// Impossible records beyond this many are only counted.
const MOST_LISTED: usize = 10_000;
/// And beyond this many they are listed only in JSON.
const MOST_SHOWN: usize = 10;
/// Stands between a group's labels in its key.
const BETWEEN: char = '\0';

/// One person's time under observation, from `start` to `end` inclusive.
#[derive(Debug, Clone, Copy)]
pub struct Life {
    pub birth: Date,
    pub start: Date,
    pub end: Option<Date>,
    pub died: bool,
    pub amount: f64,
    /// The one year that the record speaks for, in a file that has a row for each.
    pub year: Option<Year>,
}

/// Deaths and years lived, by heads and by amounts.
#[derive(Debug, Clone, Copy, Default)]
pub struct Totals {
    pub deaths: f64,
    pub exposure: f64,
    pub amount_deaths: f64,
    pub amount_exposure: f64,
}

/// What one row says.
#[derive(Debug, Clone, Copy)]
pub enum Entry {
    Life(Life),
    Totals(Year, Age, Totals),
}

/// What the user has said about the file.
#[derive(Debug)]
pub struct Reading<'a> {
    /// The columns that tell groups apart. Without any, the sex does, if the file has it.
    pub by: &'a [String],
    pub order: Option<DateOrder>,
    /// Whether the years of observation are known without the file's help.
    pub has_years: bool,
}

/// What a pass over the file found, besides its entries.
#[derive(Debug, Default)]
pub struct Register {
    /// The names of the columns that tell groups apart.
    pub by: Vec<String>,
    groups: IndexSet<String>,
    pub has_amounts: bool,
    pub exits_are_deaths: bool,
    pub usable: usize,
    pub impossible: usize,
    /// Why each of the first impossible records is so.
    pub faults: Vec<Diagnostic>,
    pub doubts: Vec<Diagnostic>,
    /// The lines of a register of members that have no identifier, and are the same as an earlier one.
    pub repeated: Vec<usize>,
    /// The headings of the columns that were read in such a register.
    pub headings: Vec<String>,
}

impl Register {
    /// Hands each entry to `count`, with its group's number. `count` may complain of the row.
    pub fn read(
        pages: &mut Pages<'_>,
        reading: &Reading<'_>,
        mut count: impl FnMut(usize, Entry) -> Result<(), Diagnostic> + Send,
    ) -> Result<Self> {
        let first = pages.turn()?;
        let text = if workbook::is_workbook(&first.bytes) { "".into() } else { decode(&first)? };
        let (layout, mut lines) = (fixed_width::Layout::of(&text), line_breaks(&text));
        let mut table = match layout {
            Some(layout) => layout.table(&first, &text, 0)?,
            None => Table::open(&first, &["birth", "start", "exit"], columns::is_header)?,
        };
        let (columns, by) = (Columns::of(&table)?, grouping(&table, reading.by)?);
        let lives = if let Columns::Lives(lives) = &columns { Some(lives) } else { None };
        if !reading.has_years && lives.is_some_and(|lives| lives.year.is_none()) {
            return Err(Diagnostic::new("these records do not say in which years deaths were observed")
                .at(first.place())
                .help("add the years for which no death is missing, as in --years 2000-2009")
                .into());
        }
        let mut register = Self {
            by: by.iter().map(|(name, _)| name.clone()).collect(),
            has_amounts: lives.is_none_or(|lives| lives.amount.is_some()),
            exits_are_deaths: lives.is_some_and(|lives| lives.exits_are_deaths()),
            doubts: lives
                .map(|lives| lives.doubts(&table, &Vec::from_iter(by.iter().map(|by| by.1))))
                .unwrap_or_default(),
            ..Self::default()
        };
        let mut order = layout.map(|_| DateOrder::DayFirst).or(reading.order);
        let sex = by.iter().find(|(name, _)| name == "sex");
        loop {
            sex.map_or(Ok(()), |(_, column)| refuse_other_sex_codes(&table, *column))?;
            if let (None, Some(lives)) = (order, lives) {
                order = lives.date_order(&table)?;
            }
            let page_order = order.unwrap_or(DateOrder::DayFirst);
            let count_rows = || register.add_page(&table, &columns, &by, page_order, &mut count);
            let split_next_page = || next_page(pages, &table, layout, &mut lines);
            crate::parallel::start();
            let (counted, next) = rayon::join(count_rows, split_next_page);
            counted?;
            let Some(next) = next? else { return Ok(register) };
            table = next;
        }
    }

    fn add_page(
        &mut self,
        table: &Table,
        columns: &Columns,
        by: &[(String, Column)],
        order: DateOrder,
        mut count: impl FnMut(usize, Entry) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let mut key = String::new();
        for row in table.rows() {
            let Some(entry) = columns.read(row, order).transpose() else { continue };
            let outcome = match entry.and_then(|entry| write_key(&mut key, row, by).map(|()| entry)) {
                Ok(entry) => count(self.group(&key, row)?, entry).map_err(|fault| fault.at(row.place())),
                Err(fault) => Err(fault),
            };
            self.note(outcome);
        }
        Ok(())
    }

    /// Refuses impossible records unless they are to be skipped, and then gives the warnings about them.
    pub fn check(&self, place: Place, skips_impossible: bool) -> Result<Vec<Diagnostic>> {
        let Self { usable, impossible, .. } = *self;
        let mut faults: Vec<Diagnostic> = self.faults.iter().take(MOST_SHOWN).cloned().collect();
        let all = words::count(usable + impossible, "record");
        let summary = Diagnostic::new(format!("{impossible} of {all} cannot be right")).at(place);
        if impossible > 0 && (!skips_impossible || usable == 0) {
            let mut problems = Problems::default();
            faults.into_iter().for_each(|fault| problems.add(fault));
            problems
                .add(summary.help("correct the file; --skip-impossible counts the others, if there are any"));
            return Err(problems.into_error());
        }
        if impossible > MOST_SHOWN {
            faults.push(summary.help("--format json lists them by line"));
        }
        Ok(faults)
    }

    /// A group's value in each of the columns `by`.
    pub fn labels(&self, group: usize) -> Vec<&str> {
        self.groups[group].split_terminator(BETWEEN).collect()
    }

    fn group(&mut self, key: &str, row: Row<'_>) -> Result<usize, Diagnostic> {
        match self.groups.get_index_of(key) {
            Some(group) => Ok(group),
            None if self.groups.len() < MOST_GROUPS => Ok(self.groups.insert_full(key.to_owned()).0),
            None => Err(Diagnostic::new(format!("--by makes more than the limit of {MOST_GROUPS} groups"))
                .at(row.place())
                .help("group by columns with fewer values")),
        }
    }

    fn note(&mut self, outcome: Result<(), Diagnostic>) {
        match outcome {
            Ok(()) => self.usable += 1,
            Err(fault) => {
                self.impossible += 1;
                if self.faults.len() < MOST_LISTED {
                    self.faults.push(fault);
                }
            }
        }
    }
}

/// The page after `table`, if there is one. `lines` counts those of the pages so far.
fn next_page(
    pages: &mut Pages<'_>,
    table: &Table,
    layout: Option<&fixed_width::Layout>,
    lines: &mut usize,
) -> Result<Option<Table>> {
    let page = pages.turn()?;
    let text = decode(&page)?;
    let before = *lines;
    *lines += line_breaks(&text);
    Ok(match layout {
        _ if page.bytes.is_empty() => None,
        Some(layout) => Some(layout.table(&page, &text, before)?),
        None => Some(table.continued(&text, before)?),
    })
}

/// Refuses a page that writes the sexes in other codes than M and F, or 1 and 2. Beside `H`, `M` is Spanish
/// for a woman, so skipping the rows that cannot be read would leave the women, counted as men.
fn refuse_other_sex_codes(table: &Table, column: Column) -> Result<(), Diagnostic> {
    let with =
        |letter: &'static str| table.rows().filter(move |row| row.text(column).eq_ignore_ascii_case(letter));
    let legend = plain_text(table.heading(column));
    let is_unusual =
        |code: &&str| Sex::explained(code, &legend).is_some_and(|sex| Some(sex) != Sex::in_cell(code));
    // An `H` that is rarer than both the usual letters is only a slip.
    let is_common = |_: &Row<'_>| with("H").count() > with("M").count().min(with("F").count());
    let coded = ["0", "1", "2"].into_iter().filter(is_unusual).find_map(|code| with(code).next());
    let Some(row) = with("H").next().filter(is_common).or(coded) else { return Ok(()) };
    let (heading, code) = (quoted(table.heading(column)), quoted(row.text(column)));
    Err(Diagnostic::new(format!("column {heading} has codes of its own for the sexes, such as {code}"))
        .at(row.place())
        .help("write M for men and F for women, or words such as `hombre` and `mujer`"))
}

/// The columns to group by, each with its name in the results.
fn grouping(table: &Table, asked: &[String]) -> Result<Vec<(String, Column)>, Diagnostic> {
    const TAKEN: [&str; 7] =
        ["year", "age", "deaths", "exposure", "amount_deaths", "amount_exposure", "amount_squared_exposure"];
    if asked.is_empty() {
        return Ok(table
            .find(Word::Sex.names())?
            .map(|column| ("sex".to_owned(), column))
            .into_iter()
            .collect());
    }
    let column = |name: String| match name.as_str() {
        "sex" => Ok((name, table.find(Word::Sex.names())?.map_or_else(|| table.require(&["sex"]), Ok)?)),
        taken if TAKEN.contains(&taken) => {
            Err(Diagnostic::new(format!("the results have a column `{name}` already"))
                .help("leave it out of --by"))
        }
        _ => table.require(&[&name]).map(|column| (name, column)),
    };
    let names: IndexSet<String> =
        asked.iter().map(|name| group_name(name)).filter(|name| name != "none").collect();
    names.into_iter().map(column).collect()
}

/// Makes `key` the row's labels, with each sex spelt one way.
fn write_key(key: &mut String, row: Row<'_>, by: &[(String, Column)]) -> Result<(), Diagnostic> {
    key.clear();
    for (name, column) in by {
        key.push_str(match (name.as_str(), row.text(*column)) {
            (_, "") | ("sex", "A" | "U" | "X" | "unknown") => "unknown",
            ("sex", cell) => Sex::in_cell(cell).map(Sex::name).ok_or_else(|| {
                row.problem(*column, "is not a sex").help("write M or F, or leave it empty if it is unknown")
            })?,
            (_, cell) => cell,
        });
        key.push(BETWEEN);
    }
    Ok(())
}
