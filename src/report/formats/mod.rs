//! The output formats. A new one is a file here and a line in [`Document::render`].

mod csv;
mod html;
mod json;
mod markdown;
mod terminal;
#[cfg(feature = "cli")]
mod xlsx;

pub(super) use csv::inert;

use super::Document;
use super::document::Block;
use crate::error::printable;

/// A way to write results.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Words and tables within 80 columns.
    Table,
    /// The main table, with every year and full precision.
    Csv,
    /// Every result, with full precision.
    Json,
    /// Words and tables, to paste into a document.
    Markdown,
    /// One self-contained page, with charts.
    Html,
}

/// Choices that some formats offer.
#[derive(Debug, Clone, Copy, Default)]
pub struct Style {
    pub colour: bool,
    pub decimal_comma: bool,
}

impl Document {
    pub fn render(&self, format: Format, style: Style) -> String {
        if let [Block::Verbatim(text)] = &self.blocks[..] {
            return text.clone();
        }
        match format {
            Format::Table => terminal::render(self, style.colour),
            Format::Csv => csv::render(self, style.decimal_comma),
            Format::Json => json::render(self),
            Format::Markdown => markdown::render(self),
            Format::Html => html::render(self),
        }
    }
}

/// Text to be copied, with its lines kept and made printable.
fn indented(text: &str, indent: &str) -> String {
    textwrap::indent(&text.trim_end().lines().map(printable).collect::<Vec<_>>().join("\n"), indent)
}
