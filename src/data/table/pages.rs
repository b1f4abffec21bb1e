//! A table of any length, read a page at a time so that memory stays small.

use std::io::Read;

use super::Table;
use crate::data::files::MAX_DATA_BYTES;
use crate::data::grid::Grid;
use crate::data::shape::{Format, Shape};
use crate::data::text::code_page;
use crate::data::{Source, workbook};
use crate::error::{Diagnostic, Place, Result, occurrences};

/// The usual size of a page, in bytes.
const PAGE: usize = 1 << 20;

/// An open file, handed out in runs of whole lines. A workbook is a single page.
pub struct Pages<'a> {
    reader: &'a mut (dyn Read + Send),
    /// The name and the directions, with the bytes that are read but not yet handed out.
    rest: Source,
    /// A second way through the same content, which is empty for a pipe.
    ahead: &'a mut (dyn Read + Send),
}

impl<'a> Pages<'a> {
    /// `source` has the name and the directions, and no bytes.
    pub(in crate::data) fn new(
        reader: &'a mut (dyn Read + Send),
        ahead: &'a mut (dyn Read + Send),
        source: Source,
    ) -> Self {
        Self { reader, rest: source, ahead }
    }

    /// Counts the file's lines without turning a page, and stops once it has seen `enough`.
    pub(in crate::data) fn count_lines(&mut self, enough: usize) -> usize {
        let (mut lines, mut page) = (0, vec![0; PAGE]);
        while lines < enough
            && let Ok(length @ 1..) = self.ahead.read(&mut page)
        {
            lines += occurrences(&page[..length], b'\n');
        }
        lines
    }

    /// The next page, which is empty at the end of the file.
    pub(in crate::data) fn turn(&mut self) -> Result<Source> {
        // Reading ahead keeps the last page long enough to settle its own ambiguous cells.
        let is_last = !self.fill(2 * PAGE)?;
        let end = if workbook::is_workbook(&self.rest.bytes) {
            if self.fill(MAX_DATA_BYTES as usize)? {
                let message =
                    format!("this workbook is larger than the limit of {} MB", MAX_DATA_BYTES >> 20);
                return Err(Diagnostic::new(message).at(self.rest.place()).help("save it as CSV").into());
            }
            self.rest.bytes.len()
        } else if is_last {
            self.rest.bytes.len()
        } else {
            last_line_end(&self.rest.bytes[..PAGE]).ok_or_else(|| {
                Diagnostic::new("this file has a line of more than 1 MB")
                    .at(self.rest.place())
                    .help("put each record on a line of its own")
            })?
        };
        let later = self.rest.bytes.split_off(end);
        let bytes = std::mem::replace(&mut self.rest.bytes, later);
        let code_page = Some(*self.rest.code_page.get_or_insert_with(|| code_page(&bytes)));
        Ok(Source {
            directions: self.rest.directions.clone(),
            code_page,
            ..Source::new(&self.rest.name, bytes)
        })
    }

    /// Reads until `length` bytes are in hand, and says whether the file had that many.
    fn fill(&mut self, length: usize) -> Result<bool, Diagnostic> {
        let Source { name, bytes, .. } = &mut self.rest;
        let wanted = length.saturating_sub(bytes.len()) as u64;
        let read = (&mut self.reader).take(wanted).read_to_end(bytes);
        read.map(|_| bytes.len() >= length)
            .map_err(|error| Diagnostic::new(format!("cannot read this file: {error}")).at(Place::file(name)))
    }
}

/// Where the last whole line ends, outside a quoted cell if that is possible.
fn last_line_end(bytes: &[u8]) -> Option<usize> {
    // Only UTF-16 has zeros, and there a character takes two bytes.
    let width = if bytes.iter().take(512).any(|byte| *byte == 0) { 2 } else { 1 };
    let is = |unit: &[u8], sign: u8| unit == [sign] || unit == [sign, 0] || unit == [0, sign];
    let last = |sign| bytes.chunks_exact(width).rposition(|unit| is(unit, sign));
    let is_quoted = bytes.iter().filter(|byte| **byte == b'"').count() % 2 == 1;
    let unquoted =
        bytes.chunks_exact(width).enumerate().rev().try_fold(is_quoted, |is_quoted, (at, unit)| {
            if is(unit, b'\n') && !is_quoted { Err(at) } else { Ok(is_quoted != is(unit, b'"')) }
        });
    unquoted.err().or_else(|| last(b'\n')).or_else(|| last(b'\r')).map(|at| (at + 1) * width)
}

impl Table {
    /// The rows of `text` under this table's header. They follow `lines_before` lines of the file.
    pub(in crate::data) fn continued(&self, text: &str, lines_before: usize) -> Result<Self, Diagnostic> {
        let Shape { name, address, sheet, directions, format, headings, .. } = &self.shape;
        let mut grid = Grid::default();
        if let Format::Text(separator) = format {
            grid.append(text, *separator, lines_before, usize::MAX);
        }
        grid.check(name)?;
        Ok(Self::new(Shape {
            name: name.clone(),
            address: address.clone(),
            sheet: sheet.clone(),
            directions: directions.clone(),
            headings: headings.clone(),
            body: directions.rows_of(&grid, 0),
            grid,
            title: Vec::new(),
            left_out: Vec::new(),
            ..self.shape
        }))
    }
}
