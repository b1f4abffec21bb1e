//! The one step that works out what a table is: its sheet, separator, header and blocks.
//!
//! Whatever the layout, the result has one heading for each column and one row for each record.

mod advice;
mod blocks;
mod headings;
mod keys;
mod search;

pub use headings::{Header, Heading};
pub use keys::{Key, has_figures};

use std::ops::Range;

use super::grid::{Grid, Separator};
use super::workbook::{self, Sheet};
use super::{Directions, Source, Word, decode};
use crate::error::{Diagnostic, Place, Result, quoted_list};
use search::{Found, Match};

/// The header must be among this many first rows, unless the user says where it is.
pub const SEARCHED_ROWS: usize = 60;

/// What a reader looks for.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    /// The columns to name in the advice if no table is found.
    pub columns: &'a [&'a str],
    pub is_header: &'a dyn Fn(&Header) -> bool,
}

impl Wanted<'_> {
    /// Whether the table is by age. Only such a one has blocks, and keys that are known by their cells.
    fn is_by_age(&self) -> bool {
        self.columns.first() == Some(&"age")
    }
}

/// How a file's cells were set apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text(Separator),
    Workbook,
    /// A workbook whose percentages look like any other number.
    Xls,
    /// A publisher's own, by name.
    Own(&'static str),
}

/// A line that is not read as data.
#[derive(Debug, Clone, serde::Serialize)]
pub struct LeftOut {
    pub line: usize,
    pub reason: &'static str,
    pub text: String,
}

/// A table whose layout is known.
#[derive(Debug)]
pub struct Shape {
    /// The file and the sheet, for messages.
    pub name: String,
    /// What to type to read it again.
    pub address: String,
    pub sheet: Option<String>,
    pub directions: Directions,
    pub format: Format,
    pub grid: Grid,
    pub headings: Vec<Heading>,
    /// The header's first and last lines, and the one that names the columns.
    pub header_lines: (usize, usize),
    pub names_line: usize,
    /// The rows of the grid under the header.
    pub body: Range<usize>,
    /// The lines that speak of the whole table.
    pub title: Vec<String>,
    /// The lines that are in neither the header nor the body.
    pub left_out: Vec<LeftOut>,
}

impl Shape {
    pub fn find(source: &Source, wanted: Wanted<'_>) -> Result<Self> {
        let shape = if workbook::is_workbook(&source.bytes) {
            in_workbook(source, wanted)?
        } else {
            in_text(source, wanted)?
        };
        Ok(if wanted.is_by_age() { blocks::tidied(shape, wanted)? } else { shape })
    }

    /// A grid that a publisher's own format has been unpacked into, with its header in `row`.
    pub fn of(source: &Source, format: &'static str, grid: Grid, row: usize) -> Result<Self, Diagnostic> {
        grid.check(&source.name)?;
        let found = Found { rows: row..row + 1, names_row: row, headings: headings::of_row(&grid, row) };
        Self::new(source, None, Format::Own(format), grid, found)
    }

    fn new(
        source: &Source,
        sheet: Option<String>,
        format: Format,
        grid: Grid,
        Found { rows, names_row, mut headings }: Found,
    ) -> Result<Self, Diagnostic> {
        let directions = source.directions.clone();
        let in_sheet = sheet.as_ref().map_or(String::new(), |sheet| format!("#{sheet}"));
        let name = format!("{}{in_sheet}", source.name);
        let is_sheet_named = !directions.parts.is_empty();
        if let Some(part) = directions.parts.get(usize::from(sheet.is_some())) {
            let problem = Diagnostic::new(format!("this file has no sheet or part `{part}`"));
            return Err(problem
                .at(source.place())
                .help("after `#`, give a sheet or directions such as `header=3`"));
        }
        headings::drop_sdmx_labels(&mut headings);
        keys::choose_among_twins(&grid, rows.end, &mut headings);
        headings::follow(&directions, &mut headings).map_err(|problem| problem.at(source.place()))?;
        let body = directions.rows_of(&grid, rows.end);
        let mut skipped = (rows.end..body.start).skip_while(|row| !has_figures(&grid, *row));
        if let Some(row) = skipped.find(|row| directions.header.is_none() && !has_figures(&grid, *row)) {
            return Err(Diagnostic::new("`rows` passes over these words, which may begin another block")
                .at(Place::line(&name, grid.line(row)))
                .help("choose a block with --sex or --where, or give its own `header` too"));
        }
        let line = |row: usize| if rows.is_empty() { 0 } else { grid.line(row) };
        let outside = (rows.end..body.start).chain(body.end..grid.len()).map(|row| (row, "outside `rows`"));
        let left_out = (0..rows.start).map(|row| (row, "title")).chain(outside);
        Ok(Self {
            address: source.address() + if is_sheet_named { "" } else { &in_sheet },
            header_lines: (line(rows.start), line(rows.end.saturating_sub(1))),
            names_line: line(names_row).max(1),
            title: (rows.start.saturating_sub(SEARCHED_ROWS)..rows.start)
                .map(|row| grid.words(row))
                .collect(),
            left_out: left_out.map(|(row, reason)| LeftOut::of(&grid, row, reason)).collect(),
            body,
            name,
            sheet,
            directions,
            format,
            grid,
            headings,
        })
    }

    /// The first column that goes by one of the names of `word`.
    fn column(&self, word: Word) -> Option<usize> {
        headings::position(&self.headings, word)
    }
}

impl LeftOut {
    pub fn of(grid: &Grid, row: usize, reason: &'static str) -> Self {
        Self { line: grid.line(row), reason, text: grid.words(row) }
    }
}

/// Takes the one sheet that matches best. A hidden one must be asked for.
fn in_workbook(source: &Source, wanted: Wanted<'_>) -> Result<Shape> {
    let format = if workbook::is_xls(&source.bytes) { Format::Xls } else { Format::Workbook };
    let (shown, hidden): (Vec<Sheet>, _) = workbook::sheets(source)?
        .into_iter()
        .partition(|sheet| !sheet.is_hidden || !source.directions.parts.is_empty());
    let search = |sheet: &Sheet| search::best(&sheet.grid, format, wanted, &source.directions);
    let found: Vec<_> = shown.iter().map(search).collect();
    let best = found.iter().flatten().map(|(quality, _)| (*quality).min(Match::Named)).max();
    let is_best = |quality: Match| Some(quality.min(Match::Named)) == best;
    if best.is_none() {
        let grids = shown.iter().map(|sheet| (format!("#{}", sheet.name), format, &sheet.grid));
        let problem = advice::not_found(source, wanted, grids);
        return Err(match hidden.iter().find(|sheet| search(sheet).is_some()) {
            Some(Sheet { name, .. }) => {
                Diagnostic::new(format!("only the hidden sheet `{name}` holds such a table"))
                    .at(source.place())
                    .help(format!("if it is up to date, name it: `{}#{name}`", source.address()))
            }
            None => problem,
        }
        .into());
    }
    let fitting = shown.into_iter().zip(found).filter_map(|(sheet, found)| {
        found.filter(|(quality, _)| is_best(*quality)).map(|(_, found)| (sheet, found))
    });
    match <[_; 1]>::try_from(fitting.collect::<Vec<_>>()) {
        Ok([(sheet, found)]) => Ok(Shape::new(source, Some(sheet.name), format, sheet.grid, found)?),
        Err(several) => {
            let names: Vec<&str> = several.iter().map(|(sheet, _)| sheet.name.as_str()).collect();
            let first = names.first().copied().unwrap_or_default();
            Err(Diagnostic::new(format!("several sheets hold such a table: {}", quoted_list(&names)))
                .at(source.place())
                .help(format!("name one after the file, as in `{}#{first}`", source.address()))
                .into())
        }
    }
}

/// Tries each separator on the first rows, and splits the whole text only by the one that fits best.
fn in_text(source: &Source, wanted: Wanted<'_>) -> Result<Shape> {
    let (text, directions) = (decode(source)?, &source.directions);
    let start = &text[..text.floor_char_boundary(1 << 20)];
    let sample = |separator, rows: usize| Grid::split(start, separator, rows);
    let sampled =
        directions.header.as_ref().map_or(0, |lines| *lines.end()).saturating_add(2 * SEARCHED_ROWS);
    let search = |separator, rows| {
        let (quality, found) =
            search::best(&sample(separator, rows), Format::Text(separator), wanted, directions)?;
        Some((quality, separator, found))
    };
    // Most tables are plain, but for some comments on top, and show it at once.
    let comments = start.lines().take_while(|line| line.starts_with('#')).count();
    let plain = search(Separator::COMMA, comments + 12)
        .filter(|(quality, _, found)| *quality == Match::Exact && found.rows == (comments..comments + 1));
    let best = plain.or_else(|| {
        let each = Separator::ALL.into_iter().rev().filter_map(|separator| search(separator, sampled));
        each.max_by_key(|(quality, separator, _)| {
            let is_told = *quality == Match::Told;
            (
                *quality,
                if is_told {
                    advice::figures(&sample(*separator, sampled), Format::Text(*separator))
                } else {
                    0
                },
            )
        })
    });
    let Some((_, separator, found)) = best else {
        let samples = Separator::ALL.map(|separator| (Format::Text(separator), sample(separator, sampled)));
        if start.len() == text.len() {
            samples[0].1.check(&source.name)?;
        }
        let grids = samples.iter().map(|(format, grid)| (String::new(), *format, grid));
        return Err(advice::not_found(source, wanted, grids).into());
    };
    let mut grid = Grid::with_room_for(&source.name, &text, separator)?;
    grid.append(&text, separator, 0, usize::MAX);
    grid.check(&source.name)?;
    Ok(Shape::new(source, None, Format::Text(separator), grid, found)?)
}
