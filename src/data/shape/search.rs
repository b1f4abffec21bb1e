//! Finds a table's header among titles and notes.

use std::ops::Range;

use super::headings::{self, Header, Heading, position};
use super::keys::{self, Key, has_figures, runs_across};
use super::{Format, SEARCHED_ROWS, Wanted};
use crate::data::Period;
use crate::data::grid::{Grid, Separator};
use crate::data::words::{Word, plain_name, plain_text};
use crate::data::{Directions, Unit};

/// A header reaches at most this many rows above or below the first that has the names.
const DEEPEST: usize = 6;

/// A header.
#[derive(Debug)]
pub struct Found {
    pub rows: Range<usize>,
    pub names_row: usize,
    pub headings: Vec<Heading>,
}

/// How surely a header is the one wanted, from least to most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Match {
    /// It has the names, but the rows under it do not fit them.
    Doubtful,
    /// It rests on the user's word.
    Told,
    /// A key is known only by its cells.
    Inferred,
    Named,
    /// The rows are as wide as it is, too.
    Exact,
}

/// The likeliest header in `grid`.
pub fn best(
    grid: &Grid,
    format: Format,
    wanted: Wanted<'_>,
    directions: &Directions,
) -> Option<(Match, Found)> {
    let search = Search { grid, format, wanted };
    if let Some(lines) = &directions.header {
        let before = |line: usize| (0..grid.len()).take_while(|row| grid.line(*row) < line).count();
        let rows = before(*lines.start())..before(lines.end().saturating_add(1));
        return (rows.end < grid.len()).then(|| (Match::Told, search.told(rows)));
    }
    let rows = || (0..grid.len().min(SEARCHED_ROWS)).filter(|row| grid.width(*row) > 1);
    let mut doubtful = None;
    for found in rows().filter(|row| search.has_names(*row)).map(|row| search.around(row, 0)) {
        match search.fit(&found) {
            Match::Doubtful => doubtful = doubtful.or(Some((Match::Doubtful, found))),
            quality => return Some((quality, search.with_keys(found, &[Key::Sex]))),
        }
    }
    let inferred = || {
        let over_figures = rows().filter(|row| row + 1 < grid.len() && has_figures(grid, row + 1));
        let over_figures =
            over_figures.filter(|row| !has_figures(grid, *row) || runs_across(grid, *row).is_some());
        let mut each = over_figures.map(|row| search.with_keys(search.around(row, 0), &Key::ALL));
        each.find(|found| (wanted.is_header)(&Header(&found.headings)) && search.fit(found) > Match::Doubtful)
    };
    let told = || (!directions.columns.is_empty()).then(|| likeliest(grid)).flatten();
    (wanted.is_by_age().then(inferred).flatten().map(|found| (Match::Inferred, found)))
        .or_else(|| told().map(|rows| (Match::Told, search.told(rows))))
        .or(doubtful)
}

/// The row over the first two rows of figures, or no row if there is none over them.
pub fn likeliest(grid: &Grid) -> Option<Range<usize>> {
    let is_data = |row: usize| grid.filled(row).nth(1).is_some() && has_figures(grid, row);
    let is_pair = |row: usize| is_data(row) && (row + 1 == grid.len() || is_data(row + 1));
    let first = (0..grid.len().min(SEARCHED_ROWS)).find(|row| is_pair(*row))?;
    let is_labelled = !keys::is_figure(grid.cell(first, 0)) && runs_across(grid, first).is_some();
    Some(match first.checked_sub(1) {
        _ if is_labelled => first..first + 1,
        Some(above) if grid.width(above) > 1 => above..first,
        _ => first..first,
    })
}

pub struct Search<'a> {
    pub grid: &'a Grid,
    pub format: Format,
    pub wanted: Wanted<'a>,
}

impl Search<'_> {
    pub fn has_names(&self, row: usize) -> bool {
        (self.wanted.is_header)(&Header(&headings::of_row(self.grid, row)))
    }

    /// The header that `row` is part of. No row before `floor` is.
    pub fn around(&self, row: usize, floor: usize) -> Found {
        let grid = self.grid;
        let first_column = |row: usize| grid.filled(row).next().map_or(0, |(column, _)| column);
        let (mut names_row, mut end) = (row, row + 1);
        while end < grid.len().min(row + DEEPEST) && grid.width(end) > first_column(row) + 1 {
            let is_across =
                grid.shown(end, first_column(names_row)).is_empty() && runs_across(grid, end).is_some();
            if !is_across && has_figures(grid, end) {
                break;
            } else if is_across || self.has_names(end) {
                names_row = end;
            }
            end += 1;
        }
        // A lone label at the foot is that of the first block, unless it is a column's unit.
        let is_lone =
            |row: usize| grid.filled(row).nth(1).is_none() && Unit::stated(&grid.words(row)).is_none();
        while end > names_row + 1 && is_lone(end - 1) {
            end -= 1;
        }
        if self.format == Format::Text(Separator::Spaces) {
            // Blank cells leave no trace, so no other row can be lined up with this one.
            return self.with_row_names(self.found(names_row..names_row + 1, names_row));
        }
        let found = self.found(row..end, names_row);
        let has_groups = found.headings.last().is_some_and(|last| last.group > 0);
        // A title starts at the left edge, where a row of labels has nothing or the name of a key.
        let is_labels = |above: usize| {
            let corner = grid.shown(above, first_column(names_row));
            let is_clear = corner.is_empty() || Key::named(&plain_name(corner)).is_some() || has_groups;
            is_clear
                && grid.width(above) > first_column(names_row) + 1
                && grid.line(above) + 2 >= grid.line(above + 1)
        };
        let top =
            (floor.max(row.saturating_sub(DEEPEST))..row).rev().take_while(|above| is_labels(*above)).last();
        self.with_row_names(top.map_or(found, |top| self.found(top..end, names_row)))
    }

    fn found(&self, rows: Range<usize>, names_row: usize) -> Found {
        Found { headings: headings::of_rows(self.grid, rows.clone(), names_row), rows, names_row }
    }

    /// The header in exactly these rows. Its columns reach as far as the data do.
    fn told(&self, rows: Range<usize>) -> Found {
        let names_row = rows.clone().rfind(|row| self.has_names(*row)).unwrap_or(rows.end.saturating_sub(1));
        let mut found = self.with_row_names(self.found(rows.clone(), names_row));
        let width =
            (rows.end..self.grid.len()).take(DEEPEST).map(|row| self.grid.width(row)).max().unwrap_or(0);
        found.headings.extend((found.headings.len()..width).map(|column| Heading::new("", Some(column))));
        self.with_keys(found, &Key::ALL)
    }

    fn with_keys(&self, mut found: Found, keys: &[Key]) -> Found {
        if self.wanted.is_by_age() {
            keys::name_by_cells(self.grid, found.rows.end, &mut found.headings, keys);
        }
        found
    }

    /// R gives no heading to its row names, so that each of the others stands a column too far left.
    fn with_row_names(&self, mut found: Found) -> Found {
        let (grid, rows) = (self.grid, found.rows.end..self.grid.len().min(found.rows.end + DEEPEST));
        let is_wider = rows.len() > 1 && rows.clone().all(|row| grid.width(row) == found.headings.len() + 1);
        let are_numbered =
            || rows.clone().zip(1..).all(|(row, number)| grid.cell(row, 0).parse() == Ok(number));
        // With decimal commas, too, the rows are wider, and then their second cells are all alike.
        let vary = |column| rows.clone().any(|row| grid.cell(row, column) != grid.cell(rows.start, column));
        let are_years = || found.headings.iter().all(|heading| Period::in_heading(&heading.text).is_some());
        if is_wider
            && matches!(self.format, Format::Text(_))
            && (are_years()
                || are_numbered()
                    && (1..3).any(|column| vary(column) && (column == 1 || grid.cell(rows.start, 1) != "0")))
        {
            found.headings.insert(0, Heading::default());
            found.headings.iter_mut().enumerate().for_each(|(column, heading)| heading.column = Some(column));
        }
        found
    }

    /// How well the first rows under a header fit it.
    fn fit(&self, found: &Found) -> Match {
        let grid = self.grid;
        let key = [Key::Age, Key::Year]
            .into_iter()
            .find_map(|key| Some((key, position(&found.headings, key.word())?)));
        let has_key = |row: usize| match key {
            Some((key, column)) => {
                key.reads(grid.cell(row, column)) || Word::Total.is(&plain_text(grid.cell(row, column)))
            }
            None => has_figures(grid, row),
        };
        let rows = (found.rows.end..grid.len()).take(DEEPEST);
        let rows = rows.take_while(|row| has_figures(grid, *row) || !self.has_names(*row));
        let quality = |row: usize| match grid.width(row) {
            _ if self.format == Format::Text(Separator::COMMA)
                && (0..2).all(|column| grid.cell(row, column).contains([';', '\t'])) =>
            {
                Match::Doubtful
            }
            width if width == found.headings.len() => Match::Exact,
            _ if self.format == Format::Text(Separator::Spaces) => Match::Doubtful,
            _ => Match::Named,
        };
        rows.filter(|row| grid.width(*row) > 1 && has_key(*row)).map(quality).max().unwrap_or(Match::Doubtful)
    }
}
