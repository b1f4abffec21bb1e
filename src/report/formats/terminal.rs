//! The document as plain text within 80 columns.

use anstyle::{AnsiColor, Style};
use comfy_table::CellAlignment;
use textwrap::WordSeparator;
use textwrap::core::{Word, display_width};

use crate::error::{printable, wrapping};
use crate::report::Document;
use crate::report::document::{Block, Verdict};
use crate::report::table::{Column, Table};

const WIDTH: usize = 80;
const INDENT: &str = "  ";
const GAP: usize = 2;
/// Columns of words are wrapped to fit, but to no less than this.
const NARROWEST_TEXT: usize = 16;

pub fn render(document: &Document, colour: bool) -> String {
    let paint =
        |style: Style, text: &str| if colour { format!("{style}{text}{style:#}") } else { text.to_owned() };
    let bold = Style::new().bold();
    let mut parts = vec![paint(bold, &paragraph(&document.title, ""))];
    parts.extend(document.all_blocks().iter().map(|block| match block {
        Block::Heading(heading) => paint(bold, &paragraph(heading, "")),
        Block::Text(text) => paragraph(text, INDENT),
        Block::Verdicts(verdicts) => {
            let colour_of = |verdict: &Verdict| {
                verdict.is_good.map(|is_good| if is_good { AnsiColor::Green } else { AnsiColor::Red }.into())
            };
            let rows: Vec<_> =
                verdicts.iter().map(|v| (format!("{} {}", v.mark(), v.label), v.reason.clone())).collect();
            labelled(&rows, |row, label| paint(bold.fg_color(colour_of(&verdicts[row])), label))
        }
        Block::Facts(facts) => labelled(facts, |_, label| label.to_owned()),
        Block::Table(table) => panels(table).iter().map(grid).collect::<Vec<_>>().join("\n\n"),
        Block::Verbatim(text) => super::indented(text, INDENT),
        Block::Hint(command) => format!("{INDENT}Try: {}", paint(bold, &printable(command))),
        Block::Charts(_) | Block::PageBreak => String::new(),
    }));
    parts.join("\n\n") + "\n"
}

fn paragraph(text: &str, indent: &'static str) -> String {
    textwrap::fill(&printable(text), wrapping(WIDTH).initial_indent(indent).subsequent_indent(indent))
}

/// Labels with their texts beside them, hanging in a column.
fn labelled(rows: &[(String, String)], paint: impl Fn(usize, &str) -> String) -> String {
    let widest =
        rows.iter().map(|(label, _)| display_width(label)).max().unwrap_or(0).min(WIDTH / 2) + GAP + 1;
    let hang = format!("\n{INDENT}{}", " ".repeat(widest));
    let lines = rows.iter().enumerate().map(|(row, (label, text))| {
        let padding = widest
            .checked_sub(display_width(label) + 1)
            .map_or(hang.clone(), |spaces| " ".repeat(spaces + 1));
        let text = textwrap::wrap(&printable(text), wrapping(WIDTH - INDENT.len() - widest)).join(&hang);
        format!("{INDENT}{}{padding}{text}", paint(row, &printable(label)))
    });
    lines.collect::<Vec<_>>().join("\n")
}

/// The width that a column needs for its cells and for the longest word of its heading.
fn width(column: &Column) -> usize {
    column
        .cells
        .iter()
        .flat_map(|cell| cell.lines())
        .chain(column.heading.split(' '))
        .map(display_width)
        .max()
        .unwrap_or(0)
}

/// The table cut into parts that fit the page, each repeating the first column.
fn panels(table: &Table) -> Vec<Table> {
    let mut columns = table.0.clone();
    columns
        .iter_mut()
        .flat_map(|column| column.cells.iter_mut().chain([&mut column.heading]))
        .for_each(|text| *text = printable(text));
    let widths: Vec<usize> = columns.iter().map(width).collect();
    let total = |cap: usize| {
        columns
            .iter()
            .zip(&widths)
            .map(|(column, width)| GAP + if column.is_text { cap.min(*width) } else { *width })
            .sum::<usize>()
    };
    let cap = (NARROWEST_TEXT..WIDTH).rev().find(|cap| total(*cap) <= WIDTH).unwrap_or(2 * NARROWEST_TEXT);
    for cell in columns.iter_mut().filter(|column| column.is_text).flat_map(|column| &mut column.cells) {
        *cell = textwrap::fill(
            cell,
            wrapping(cap).break_words(true).word_separator(WordSeparator::Custom(words)),
        );
    }
    let mut panels: Vec<Table> = Vec::new();
    for column in columns.iter().skip(1) {
        match panels.last_mut() {
            Some(panel)
                if panel.0.iter().chain([column]).map(|column| GAP + width(column)).sum::<usize>()
                    <= WIDTH =>
            {
                panel.0.push(column.clone())
            }
            _ => panels.push(Table(vec![columns[0].clone(), column.clone()])),
        }
    }
    panels
}

/// Where a cell may wrap: after a space, or between the parts of a dotted key.
fn words(line: &str) -> Box<dyn Iterator<Item = Word<'_>> + '_> {
    let is_start = |at: &usize| {
        line[..*at].ends_with(' ')
            || line[..*at].ends_with('.') && line[*at..].starts_with(char::is_alphabetic)
    };
    let starts: Vec<usize> = [0]
        .into_iter()
        .chain(line.char_indices().map(|(at, _)| at).filter(is_start))
        .chain([line.len()])
        .collect();
    Box::new((1..starts.len()).map(move |word| Word::from(&line[starts[word - 1]..starts[word]])))
}

fn grid(table: &Table) -> String {
    // Headings take the fewest lines, from two, with which the table still fits.
    let in_lines = |column: &Column, lines: usize| {
        (width(column)..WIDTH)
            .find(|width| textwrap::wrap(&column.heading, wrapping(*width)).len() <= lines)
            .unwrap_or(WIDTH)
    };
    let fits =
        |lines: &usize| table.0.iter().map(|column| GAP + in_lines(column, *lines)).sum::<usize>() <= WIDTH;
    let lines = (2..8).find(fits).unwrap_or(usize::MAX);
    let headings: Vec<_> = table
        .0
        .iter()
        .map(|column| textwrap::wrap(&column.heading, wrapping(in_lines(column, lines))))
        .collect();
    let height = headings.iter().map(Vec::len).max().unwrap_or(0);
    let mut grid = comfy_table::Table::new();
    grid.load_style(comfy_table::presets::NOTHING);
    grid.set_header(headings.iter().map(|lines| "\n".repeat(height - lines.len()) + &lines.join("\n")));
    grid.add_rows(table.rows());
    for (shown, column) in grid.column_iter_mut().zip(&table.0) {
        shown.set_padding((GAP as u16, 0)).set_cell_alignment(if column.is_text {
            CellAlignment::Left
        } else {
            CellAlignment::Right
        });
    }
    grid.trim_fmt().trim_start_matches('\n').to_owned()
}
