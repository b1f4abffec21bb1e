//! OpenDocument spreadsheets. The crate that reads Excel's files tells neither percentages nor
//! merged cells in these, and so they are read here.

use std::collections::HashSet;

use quick_xml::events::{BytesStart, Event};

use super::guard::Growth;
use super::{Sheet, number_text};
use crate::data::Source;
use crate::data::grid::{Grid, MERGED, MOST_COLUMNS, UNCALCULATED};
use crate::data::numbers::is_error;
use crate::error::Diagnostic;

/// What has been read so far.
#[derive(Default)]
struct Content {
    sheets: Vec<Sheet>,
    /// The style being defined, and those that hide a sheet.
    style: String,
    hiding_styles: HashSet<String>,
    lines: usize,
    row: Vec<String>,
    row_repeats: usize,
    /// Blank cells that are added only if a filled one follows.
    blanks: usize,
    cell: Cell,
    /// How deep the reader is in comments, drawings and links, whose text and tables are no part of a sheet.
    depth_aside: usize,
    growth: Growth,
}

#[derive(Default)]
struct Cell {
    value: Option<String>,
    shown: String,
    has_formula: bool,
    repeats: usize,
}

pub fn sheets(source: &Source, is_wanted: &mut dyn FnMut(&str) -> bool) -> Result<Vec<Sheet>, Diagnostic> {
    let bytes =
        source.within_limit(source.archive()?.by_name("content.xml").map_err(|e| source.damaged(&e))?)?;
    let text = String::from_utf8_lossy(&bytes);
    let mut reader = quick_xml::Reader::from_str(&text);
    reader.config_mut().expand_empty_elements = true;
    let mut content = Content::default();
    loop {
        match reader.read_event().map_err(|error| source.damaged(&error))? {
            Event::Start(tag) => content.open(&tag),
            Event::End(tag) => content.close(tag.name().as_ref()).ok_or_else(|| source.too_large())?,
            Event::Text(text) => content.show(&text.xml10_content()),
            Event::CData(text) => content.show(&text.xml10_content()),
            Event::GeneralRef(name) => content.show(&unescaped(&format!("&{};", name.xml10_content()))),
            Event::Eof => break,
            _ => {}
        }
    }
    content.sheets.retain(|sheet| is_wanted(&sheet.name));
    content.sheets.iter().try_for_each(|sheet| sheet.grid.check(&source.name))?;
    Ok(content.sheets)
}

fn is_aside(tag: &str) -> bool {
    tag.starts_with("draw:") || ["office:annotation", "table:dde-links"].contains(&tag)
}

fn unescaped(text: &str) -> String {
    quick_xml::escape::unescape(text).map_or_else(|_| text.to_owned(), String::from)
}

impl Content {
    fn open(&mut self, tag: &BytesStart<'_>) {
        let attribute = |name: &str| Some(unescaped(&tag.try_get_attribute(name).ok()??.value));
        let repeats = |name: &str| attribute(name).and_then(|count| count.parse::<u32>().ok()).unwrap_or(1);
        match tag.name().as_ref() {
            name if self.depth_aside > 0 || is_aside(name) => self.depth_aside += 1,
            "style:style" => self.style = attribute("style:name").unwrap_or_default(),
            "style:table-properties" if attribute("table:display").as_deref() == Some("false") => {
                self.hiding_styles.insert(self.style.clone());
            }
            "table:table" => {
                let is_hidden =
                    attribute("table:style-name").is_some_and(|s| self.hiding_styles.contains(&s));
                let name = attribute("table:name").unwrap_or_default();
                self.sheets.push(Sheet { name, is_hidden, grid: Grid::default() });
                self.lines = 0;
            }
            "table:table-row" => self.row_repeats = repeats("table:number-rows-repeated") as usize,
            kind @ ("table:table-cell" | "table:covered-table-cell") => {
                let is_percentage = attribute("office:value-type").as_deref() == Some("percentage");
                let number = attribute("office:value").and_then(|value| value.parse().ok());
                let value = match attribute("calcext:value-type").as_deref() {
                    _ if kind == "table:covered-table-cell" => Some(MERGED.to_owned()),
                    Some("error") => None,
                    _ => number.map(|number| number_text(number, is_percentage)),
                };
                self.cell = Cell {
                    value: value
                        .or_else(|| {
                            ["office:date-value", "office:boolean-value", "office:string-value"]
                                .into_iter()
                                .find_map(attribute)
                        })
                        .filter(|value| !value.is_empty()),
                    shown: String::new(),
                    has_formula: attribute("table:formula").is_some()
                        && attribute("office:value-type").is_none(),
                    repeats: repeats("table:number-columns-repeated") as usize,
                };
            }
            "text:p" | "text:s" | "text:tab" | "text:line-break" => self.show(" "),
            _ => {}
        }
    }

    fn show(&mut self, text: &str) {
        if self.depth_aside == 0 {
            self.cell.shown.push_str(text);
        }
    }

    /// `None` if repeats have made too much.
    fn close(&mut self, tag: &str) -> Option<()> {
        match tag {
            _ if self.depth_aside > 0 => self.depth_aside -= 1,
            "table:table-cell" | "table:covered-table-cell" => {
                let Cell { value, shown, has_formula, repeats } = std::mem::take(&mut self.cell);
                let lack = if has_formula && shown.is_empty() { UNCALCULATED } else { shown.trim() };
                // An error may be saved as the number 0.
                let text = value
                    .filter(|_| !is_error(shown.trim()) && !shown.trim().starts_with("Err:"))
                    .unwrap_or_else(|| lack.to_owned());
                if text.is_empty() {
                    self.blanks = self.blanks.saturating_add(repeats);
                } else {
                    for (text, count) in [(String::new(), std::mem::take(&mut self.blanks)), (text, repeats)]
                    {
                        let count = count.min(MOST_COLUMNS + 1 - self.row.len());
                        self.growth.add(count, text.len())?;
                        self.row.extend(std::iter::repeat_n(text, count));
                    }
                }
            }
            "table:table-row" => {
                let (row, first) = (std::mem::take(&mut self.row), self.lines + 1);
                (self.blanks, self.lines) = (0, self.lines.saturating_add(self.row_repeats));
                if row.iter().any(|text| text != MERGED && !text.is_empty()) {
                    // A grid could not hold the number of a later line.
                    u32::try_from(self.lines).ok()?;
                    self.growth.add(
                        self.row_repeats.saturating_sub(1),
                        row.iter().map(|text| text.len() + 8).sum(),
                    )?;
                    if let Some(sheet) = self.sheets.last_mut() {
                        (first..=self.lines).for_each(|line| sheet.grid.push_row(line, &row));
                    }
                }
            }
            _ => {}
        }
        Some(())
    }
}
