//! The two fixed-width layouts in which Italian pension institutions report to the actuaries' survey
//! of annuitant mortality: a line for each person and year (`I`), or for each class, age and year (`A`).
//! Dates are DDMMYYYY, and numbers have no implied decimals.

use crate::data::grid::Grid;
use crate::data::{Source, Table};
use crate::error::{Diagnostic, Place, quoted};

/// The letter that starts every line, and each later field with its width.
#[derive(Debug)]
pub struct Layout {
    letter: char,
    fields: &'static [(&'static str, usize)],
}

#[rustfmt::skip]
const LAYOUTS: [Layout; 2] = [
    Layout { letter: 'I', fields: &[
        ("institution", 3), ("year", 4), ("id", 18), ("birth", 8), ("sex", 1), ("scheme", 1), ("start", 8),
        ("amount", 8), ("died", 1), ("exit", 8), ("benefit", 1), ("amount_class", 1), ("duration", 1),
    ] },
    Layout { letter: 'A', fields: &[
        ("institution", 3), ("year", 4), ("age", 3), ("sex", 1), ("scheme", 1), ("exposure", 8),
        ("amount_exposure", 10), ("deaths", 6), ("amount_deaths", 10), ("benefit", 1), ("amount_class", 1),
        ("duration", 1),
    ] },
];
/// The last fields are a character each, and an editor may have trimmed them if blank.
const TRIMMABLE: usize = 3;
/// Each line may end with this many spare characters.
const SPARE: usize = 8;

impl Layout {
    /// The layout that the first line of `text` starts as.
    pub fn of(text: &str) -> Option<&'static Self> {
        let line = text.lines().find(|line| !line.trim().is_empty())?;
        let has_year = line.get(4..8)?.bytes().all(|byte| byte.is_ascii_digit());
        let is_delimited = line.contains([',', ';', '\t', '|']);
        LAYOUTS.iter().find(|layout| has_year && !is_delimited && line.starts_with(layout.letter))
    }

    /// The lines of `text`, which follow `lines_before` others, as a table with named columns.
    pub fn table(&self, source: &Source, text: &str, lines_before: usize) -> Result<Table, Diagnostic> {
        let length = 1 + self.fields.iter().map(|(_, width)| width).sum::<usize>();
        let mut grid = Grid::default();
        grid.push_row(1, self.fields.iter().map(|(name, _)| name));
        for (number, line) in (lines_before + 1..).zip(text.lines()) {
            let line = line.trim_end_matches(|c: char| c.is_whitespace() || c == '\u{1a}');
            let found = line.chars().count();
            let complaint = match line.strip_prefix(self.letter) {
                _ if found == 0 => continue,
                None => format!("{} does not start with `{}`", quoted(line), self.letter),
                Some(_) if !(length - TRIMMABLE..=length + SPARE).contains(&found) => {
                    format!("this line has {found} characters, where its layout has {}", length + SPARE)
                }
                Some(mut rest) => {
                    let cells = self.fields.iter().map(|(_, width)| {
                        let end = rest.char_indices().nth(*width).map_or(rest.len(), |(at, _)| at);
                        let cell;
                        (cell, rest) = rest.split_at(end);
                        cell
                    });
                    grid.push_row(number, cells);
                    continue;
                }
            };
            let help = "keep to one layout in a file, with every field padded to its width";
            return Err(Diagnostic::new(complaint).at(Place::line(&source.name, number)).help(help));
        }
        Table::from_grid(source, "fixed width", grid)
    }
}
