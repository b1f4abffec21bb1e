//! Excel's workbooks: xlsx and xlsm, and the older xls.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use calamine::{
    Data, DataRef, Dimensions, Reader, SheetType, SheetVisible, Style, Xls, XlsOptions, Xlsx, XlsxError,
};
use quick_xml::events::Event;

use super::guard::Growth;
use super::{Sheet, number_text, xls_size};
use crate::data::Source;
use crate::data::files::MAX_DATA_BYTES;
use crate::data::grid::{Grid, MERGED, MOST_COLUMNS, UNCALCULATED};
use crate::error::Diagnostic;

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;
type IsWanted<'a> = &'a mut dyn FnMut(&str) -> bool;
/// A row and a column, from 0.
type Position = (u32, u32);

/// calamine sets aside 64 bytes for every cell between the corners of an xls sheet, filled or not.
const MOST_XLS_CELLS: usize = 5_000_000;

pub fn xlsx(source: &Source, is_wanted: IsWanted<'_>) -> Result<Vec<Sheet>, Diagnostic> {
    let awaits_calculation = survey(source)?;
    let mut book = Xlsx::new(Cursor::new(source.bytes.as_slice())).map_err(|error| source.damaged(&error))?;
    each_sheet(source, book.sheets_metadata().to_vec(), is_wanted, |name, growth| {
        let grid = xlsx_grid(&mut book, name, awaits_calculation, growth);
        grid.map_err(|error| source.damaged(&error))?.ok_or_else(|| source.too_large())
    })
}

pub fn xls(source: &Source, is_wanted: IsWanted<'_>) -> Result<Vec<Sheet>, Diagnostic> {
    xls_size::check(source)?;
    let mut options = XlsOptions::default();
    options.max_cells = MOST_XLS_CELLS;
    let mut book = Xls::new_with_options(Cursor::new(source.bytes.as_slice()), options)
        .map_err(|error| source.damaged(&error).help("save it again as xlsx or CSV, without a password"))?;
    each_sheet(source, book.sheets_metadata().to_vec(), is_wanted, |name, growth| {
        let mut cells = Cells::new(book.merge_cells_by_sheet_name(name).unwrap_or_default(), growth);
        let range = book.worksheet_range(name).map_err(|error| source.damaged(&error))?;
        let (top, left) = range.start().unwrap_or_default();
        let formulas = book.worksheet_formula(name).map_err(|error| source.damaged(&error))?;
        let has_formula = |position| formulas.get_value(position).is_some_and(|formula| !formula.is_empty());
        let used = || {
            range.used_cells().map(|(row, column, value)| ((top + row as u32, left + column as u32), value))
        };
        // Programs that cannot calculate give every formula an empty text.
        let has_results = used().any(|(position, value)| has_formula(position) && *value != "");
        for (position, value) in used() {
            let text = if !has_results && has_formula(position) {
                UNCALCULATED.to_owned()
            } else {
                text(value, false)
            };
            cells.add(position, text).ok_or_else(|| source.too_large())?;
        }
        cells.finish().ok_or_else(|| source.too_large())
    })
}

fn each_sheet(
    source: &Source,
    listed: Vec<calamine::Sheet>,
    is_wanted: IsWanted<'_>,
    mut read: impl FnMut(&str, &mut Growth) -> Result<Grid, Diagnostic>,
) -> Result<Vec<Sheet>, Diagnostic> {
    let wanted =
        listed.into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet && is_wanted(&sheet.name));
    let mut growth = Growth::default();
    let sheet = |calamine::Sheet { name, visible, .. }| {
        let grid = read(&name, &mut growth)?;
        grid.check(&source.name)?;
        Ok(Sheet { name, is_hidden: visible != SheetVisible::Visible, grid })
    };
    wanted.map(sheet).collect()
}

/// Refuses a workbook that unpacks too large, and says whether it asks to be calculated on opening.
/// The declared sizes refuse an honest file at once; unpacking catches one that understates them.
fn survey(source: &Source) -> Result<bool, Diagnostic> {
    let mut archive = source.archive()?;
    let is_declared = archive.decompressed_size().is_some_and(|size| size > MAX_DATA_BYTES.into());
    let mut room = if is_declared { 0 } else { MAX_DATA_BYTES + 1 };
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(|error| source.damaged(&error))?;
        room -= std::io::copy(&mut part.take(room), &mut std::io::sink())
            .map_err(|error| source.damaged(&error))?;
    }
    if room == 0 {
        return Err(source.too_large());
    }
    let mut styles: Vec<String> = archive.file_names().flatten().map(String::from).collect();
    styles.retain(|name| name.to_lowercase().ends_with("styles.xml"));
    for name in styles {
        let part = archive.by_name(&name).map_err(|error| source.damaged(&error))?;
        styles_fit(&source.within_limit(part)?).ok_or_else(|| source.too_large())?;
    }
    let Ok(settings) = archive.by_name("xl/workbook.xml") else { return Ok(false) };
    Ok(String::from_utf8_lossy(&source.within_limit(settings)?).contains("fullCalcOnLoad=\"1\""))
}

/// `None` if the styles would grow too large, since each has its own copy of a font and a number format.
fn styles_fit(xml: &[u8]) -> Option<()> {
    let text = String::from_utf8_lossy(xml);
    let mut reader = quick_xml::Reader::from_str(&text);
    reader.config_mut().check_end_names = false;
    let (mut styles, mut longest) = (0, 0);
    while let Some(event) = reader.read_event().ok().filter(|event| *event != Event::Eof) {
        if let Event::Start(tag) | Event::Empty(tag) = event {
            styles += usize::from(tag.local_name().as_ref() == "xf");
            longest = longest.max(tag.len());
        }
    }
    Growth::default().add(styles, size_of::<Style>() + 2 * longest)
}

/// `None` if the workbook has grown too large.
fn xlsx_grid(
    book: &mut Book<'_>,
    name: &str,
    awaits_calculation: bool,
    growth: &mut Growth,
) -> Result<Option<Grid>, XlsxError> {
    let uncalculated = uncalculated(book, name, awaits_calculation)?;
    let mut cells = Cells::new(book.merge_cells_by_sheet_name(name)?, growth);
    let mut reader = book.worksheet_cells_reader(name)?;
    let percentages: Vec<bool> = reader.styles().iter().map(shows_percentages).collect();
    while let Some((cell, style)) = reader.next_cell_with_style_id()?.filter(|_| cells.grid.has_room()) {
        let text = match uncalculated.binary_search(&cell.get_position()) {
            Ok(_) => UNCALCULATED.to_owned(),
            Err(_) => text(&cell.get_value().clone().into(), percentages.get(style) == Some(&true)),
        };
        if cells.add(cell.get_position(), text).is_none() {
            return Ok(None);
        }
    }
    Ok(cells.finish())
}

/// The formulas that have no result. Programs that cannot calculate leave it out, or give them all 0.
fn uncalculated(
    book: &mut Book<'_>,
    name: &str,
    awaits_calculation: bool,
) -> Result<Vec<Position>, XlsxError> {
    let (mut empty, mut zero, mut has_results) = (Vec::new(), Vec::new(), !awaits_calculation);
    let mut reader = book.worksheet_cells_reader(name)?;
    while let Some(cell) = reader.next_cell_with_formula_metadata()? {
        match cell.value {
            _ if cell.formula.is_none() => {}
            DataRef::Empty => empty.push(cell.pos),
            DataRef::Float(0.0) | DataRef::Int(0) => zero.push(cell.pos),
            _ => has_results = true,
        }
    }
    empty.extend(zero.into_iter().filter(|_| !has_results));
    empty.sort_unstable();
    Ok(empty)
}

/// A sign in quotes or brackets, or after `\`, `_` or `*`, is only printed or pads, and does not multiply by 100.
fn shows_percentages(style: &Style) -> bool {
    let code = style.number_format.as_ref().map_or("", |format| &format.format_code);
    let mut signs = code.chars();
    while let Some(sign) = signs.next() {
        match sign {
            '%' => return true,
            '"' => signs.find(|sign| *sign == '"'),
            '[' => signs.find(|sign| *sign == ']'),
            '\\' | '_' | '*' => signs.next(),
            _ => None,
        };
    }
    false
}

fn text(value: &Data, is_percentage: bool) -> String {
    match value {
        Data::Int(whole) => number_text(*whole as f64, is_percentage),
        Data::Float(number) => number_text(*number, is_percentage),
        Data::DateTime(moment) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}")
        }
        other => other.to_string(),
    }
}

/// A grid in the making, from cells that come row by row. Each step gives `None` if it makes too much.
struct Cells<'a> {
    grid: Grid,
    row: u32,
    texts: Vec<String>,
    /// The merged areas that have not begun, the first at the end.
    later: Vec<Dimensions>,
    /// Those that have, by their first column. No two in one row share that.
    begun: HashMap<u32, Dimensions>,
    growth: &'a mut Growth,
}

impl<'a> Cells<'a> {
    fn new(mut merged: Vec<Dimensions>, growth: &'a mut Growth) -> Self {
        merged.sort_unstable_by_key(|area| std::cmp::Reverse(area.start));
        Self {
            grid: Grid::default(),
            row: 0,
            texts: Vec::new(),
            later: merged,
            begun: HashMap::new(),
            growth,
        }
    }

    fn add(&mut self, (row, column): Position, text: String) -> Option<()> {
        if row != self.row {
            self.end_row()?;
            self.row = row;
        }
        if text.is_empty() { Some(()) } else { self.put(column, text) }
    }

    fn put(&mut self, column: u32, text: String) -> Option<()> {
        let column = (column as usize).min(MOST_COLUMNS);
        self.growth.add(column.saturating_sub(self.texts.len()), 0)?;
        self.growth.add(1, text.len())?;
        self.texts.resize(self.texts.len().max(column + 1), String::new());
        self.texts[column] = text;
        Some(())
    }

    fn end_row(&mut self) -> Option<()> {
        if self.texts.is_empty() {
            return Some(());
        }
        let row = self.row;
        while let Some(area) = self.later.pop_if(|area| area.start.0 <= row) {
            self.begun.insert(area.start.1, area);
        }
        let mut begun = std::mem::take(&mut self.begun);
        begun.retain(|_, area| area.end.0 >= row);
        self.growth.add(begun.len(), 0)?;
        for area in begun.values() {
            let columns = area.start.1..=area.end.1.min(MOST_COLUMNS as u32 - 1);
            for column in columns.filter(|column| (row, *column) != area.start) {
                self.put(column, MERGED.to_owned())?;
            }
        }
        self.begun = begun;
        self.grid.push_row(row as usize + 1, self.texts.drain(..));
        Some(())
    }

    fn finish(mut self) -> Option<Grid> {
        self.end_row()?;
        Some(self.grid)
    }
}
