//! Rows of cells, packed tightly, from delimited text or a worksheet.

use std::ops::Range;

use super::workbook::typed_number;
use crate::error::{Diagnostic, Place, occurrences};

/// A table of this many rows and cells still fits in 2 GB, with all that is worked out from it.
pub const MOST_ROWS: usize = 5_000_000;
const MOST_CELLS: usize = 100_000_000;
const MOST_BYTES: usize = 1 << 30;
/// As many as a spreadsheet has.
pub const MOST_COLUMNS: usize = 16_384;

// Cells that look empty and are not, spelt like a spreadsheet's errors.
/// Part of a merged area, other than its first cell.
pub const MERGED: &str = "#MERGED!";
/// A formula that was saved without its result.
pub const UNCALCULATED: &str = "#FORMULA!";
/// In a column that only another block of the table has.
pub const ABSENT: &str = "#ABSENT!";

/// What stands between the cells of a line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    Byte(u8),
    Spaces,
}

impl Separator {
    pub const COMMA: Self = Self::Byte(b',');
    /// In order of preference.
    pub const ALL: [Self; 5] =
        [Self::COMMA, Self::Byte(b';'), Self::Byte(b'\t'), Self::Byte(b'|'), Self::Spaces];
}

/// The non-blank rows of a file, each with its line number. Cells are trimmed.
#[derive(Debug, Default)]
pub struct Grid {
    text: String,
    /// Where each cell ends in `text`.
    cell_ends: Vec<u32>,
    /// For each row, its line and where it ends in `cell_ends`.
    rows: Vec<(u32, u32)>,
    /// The line of a quotation mark that is not closed. The rows stop there.
    open_quote: Option<usize>,
    is_too_wide: bool,
}

impl Grid {
    /// An empty grid with room for all of `text`, the content of the file `name`.
    pub fn with_room_for(name: &str, text: &str, separator: Separator) -> Result<Self, Diagnostic> {
        let count = |sign: u8| occurrences(text, sign);
        let rows = count(b'\n');
        check_size(name, rows, 0)?;
        let cells = match separator {
            Separator::Byte(sign) => rows + count(sign),
            Separator::Spaces => text.split_ascii_whitespace().count(),
        };
        check_size(name, rows, cells)?;
        Ok(Self {
            text: String::with_capacity(text.len().saturating_sub(cells)),
            cell_ends: Vec::with_capacity(cells + 1),
            rows: Vec::with_capacity(rows + 1),
            ..Self::default()
        })
    }

    /// Refuses a grid that has grown beyond the limits, or that a quotation mark has cut short.
    pub fn check(&self, name: &str) -> Result<(), Diagnostic> {
        if let Some(line) = self.open_quote {
            return Err(Diagnostic::new(
                "a quotation mark on this line is not closed, and takes in the rows below",
            )
            .at(Place::line(name, line))
            .help("close it, or remove it"));
        } else if self.is_too_wide || self.text.len() > MOST_BYTES {
            let message = format!("this table has more than the limit of {MOST_COLUMNS} columns, or of 1 GB");
            return Err(Diagnostic::new(message).at(Place::file(name)));
        }
        check_size(name, self.len(), self.cell_ends.len())
    }

    /// Whether the grid is within the limits. Once it is not, it takes no more rows.
    pub fn has_room(&self) -> bool {
        self.len() <= MOST_ROWS && self.cell_ends.len() <= MOST_CELLS && self.text.len() <= MOST_BYTES
    }

    /// Splits at most `most_rows` rows of `text`.
    pub fn split(text: &str, separator: Separator, most_rows: usize) -> Self {
        let mut grid = Self::default();
        grid.append(text, separator, 0, most_rows);
        grid
    }

    /// Adds the rows of `text`, which follow `lines_before` lines, until there are `most_rows`.
    pub fn append(&mut self, text: &str, separator: Separator, lines_before: usize, most_rows: usize) {
        match separator {
            Separator::Spaces => {
                for (index, line) in text.lines().enumerate().take(most_rows) {
                    // Every other piece of a line is in quotes, and so is one cell.
                    let cells = line.split('"').enumerate().flat_map(|(piece, text)| {
                        let is_quoted = piece % 2 == 1;
                        let cells = text.split(move |c: char| !is_quoted && c.is_whitespace());
                        cells.filter(move |cell| is_quoted || !cell.is_empty())
                    });
                    self.push_row(lines_before + index + 1, cells);
                }
            }
            // Setting up the CSV reader costs as much as reading a small table.
            Separator::Byte(byte) if is_plain(text) => {
                for (index, line) in text.lines().enumerate() {
                    if self.len() == most_rows {
                        break;
                    }
                    self.push_row(lines_before + index + 1, line.split([char::from(byte)]));
                }
            }
            Separator::Byte(byte) => {
                let mut builder = csv::ReaderBuilder::new();
                let mut reader =
                    builder.delimiter(byte).has_headers(false).flexible(true).from_reader(text.as_bytes());
                let mut record = csv::StringRecord::new();
                // Valid UTF-8 in memory, with rows of any length, leaves the reader no way to fail.
                while self.len() < most_rows && reader.read_record(&mut record).unwrap_or(false) {
                    let (start, line) =
                        record.position().map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
                    // The reader's position is before the empty lines that it skipped.
                    let skipped =
                        text.as_bytes()[start..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n'));
                    let line = lines_before + line + skipped.filter(|byte| **byte == b'\n').count();
                    let written = text.get(start..reader.position().byte() as usize).unwrap_or_default();
                    if record.as_slice().contains('\n') && self.takes_in_rows(written.trim(), byte) {
                        self.open_quote = Some(line);
                        return;
                    }
                    self.push_row(line, &record);
                }
            }
        }
    }

    /// Whether a row of several lines comes of a quotation mark that is left open, or that is closed by
    /// another stray one: its first line and a later one then each have a whole row's separators.
    fn takes_in_rows(&self, written: &str, separator: u8) -> bool {
        let needed = self.len().checked_sub(1).map_or(usize::MAX, |before| self.width(before).max(2) - 1);
        let mut are_whole = written.lines().map(|line| occurrences(line, separator) >= needed);
        occurrences(written, b'"') % 2 == 1 || are_whole.next() == Some(true) && are_whole.any(|whole| whole)
    }

    /// Adds a row, less its trailing blank cells, unless all of it is blank.
    pub fn push_row<S: AsRef<str>>(&mut self, line: usize, cells: impl IntoIterator<Item = S>) {
        if !self.has_room() {
            return;
        }
        let start = self.cell_ends.len();
        let mut filled = start;
        for cell in cells {
            let cell = unwrap_cell(cell.as_ref());
            self.text.push_str(cell);
            self.cell_ends.push(self.text.len() as u32);
            if !cell.is_empty() {
                filled = self.cell_ends.len();
            }
        }
        self.cell_ends.truncate(filled);
        self.is_too_wide |= filled - start > MOST_COLUMNS;
        if filled > start {
            self.rows.push((line as u32, filled as u32));
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn line(&self, row: usize) -> usize {
        self.rows[row].0 as usize
    }

    pub fn width(&self, row: usize) -> usize {
        self.cell_range(row).len()
    }

    /// The cell's text, which is empty beyond the end of the row.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.cell_range(row).nth(column).map_or("", |cell| self.cell_text(cell))
    }

    pub fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        self.cell_range(row).map(|cell| self.cell_text(cell))
    }

    /// The cell's text, which is empty in a merged area too.
    pub fn shown(&self, row: usize, column: usize) -> &str {
        Some(self.cell(row, column)).filter(|cell| *cell != MERGED).unwrap_or_default()
    }

    /// The cells that show something, each with its column.
    pub fn filled(&self, row: usize) -> impl Iterator<Item = (usize, &str)> {
        self.cells(row).enumerate().filter(|(_, cell)| !["", MERGED, ABSENT].contains(cell))
    }

    /// What the row shows, on one line of a length that can be read.
    pub fn words(&self, row: usize) -> String {
        let shown =
            |(_, cell): (usize, &str)| typed_number(cell).unwrap_or_else(|| cell.chars().take(400).collect());
        self.filled(row).take(40).map(shown).collect::<Vec<_>>().join(" ")
    }

    fn cell_range(&self, row: usize) -> Range<usize> {
        row.checked_sub(1).map_or(0, |before| self.rows[before].1 as usize)..self.rows[row].1 as usize
    }

    fn cell_text(&self, cell: usize) -> &str {
        let start = cell.checked_sub(1).map_or(0, |before| self.cell_ends[before]);
        &self.text[start as usize..self.cell_ends[cell] as usize]
    }
}

/// Whether every line is one row, and every separator ends a cell.
fn is_plain(text: &str) -> bool {
    !text.contains('"') && text.split('\r').skip(1).all(|rest| rest.starts_with('\n'))
}

pub fn check_size(name: &str, rows: usize, cells: usize) -> Result<(), Diagnostic> {
    let (limit, unit) = match (rows > MOST_ROWS, cells > MOST_CELLS) {
        (true, _) => (MOST_ROWS, "rows"),
        (_, true) => (MOST_CELLS, "cells"),
        _ => return Ok(()),
    };
    Err(Diagnostic::new(format!(
        "this table has more than the limit of {} million {unit}",
        limit / 1_000_000
    ))
    .at(Place::file(name))
    .help("keep the header and the rows that you need, such as one country's"))
}

/// A cell without the padding, quotes or `="…"` that programs wrap around it, or the apostrophe that
/// keeps a spreadsheet from running it.
fn unwrap_cell(cell: &str) -> &str {
    if let [first, .., last] = cell.as_bytes()
        && first.is_ascii_alphanumeric()
        && last.is_ascii_alphanumeric()
    {
        return cell;
    }
    let cell =
        cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}'));
    let quoted = cell.strip_prefix("=\"").or_else(|| cell.strip_prefix('"'));
    let cell = quoted.and_then(|rest| rest.strip_suffix('"')).map_or(cell, str::trim);
    cell.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(cell)
}

/// Whether a spreadsheet would run `text`, were it not for the apostrophes before it.
pub fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches('\'').trim_start().starts_with(['=', '+', '-', '@'])
}
