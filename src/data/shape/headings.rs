//! One heading for each column, from a header of one or several rows.

use std::collections::HashSet;
use std::ops::Range;

use super::keys::Key;
use crate::data::Unit;
use crate::data::directions::{Directions, Naming, letters};
use crate::data::grid::Grid;
use crate::data::words::{Word, plain_name};
use crate::error::{Diagnostic, choose_from, quoted};

/// No more of a heading than this many characters is looked at.
const LONGEST: usize = 400;

/// All that the header says of one column.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Heading {
    /// As the file has it.
    pub text: String,
    /// In plain form, or as the user or the cells have named it.
    pub name: String,
    /// The column's cells in the header's other rows, from the lowest up.
    pub own: Vec<String>,
    /// The labels that stand over it and its neighbours, from the lowest up.
    pub shared: Vec<String>,
    /// Where it is in the file. `None` for a column that is worked out.
    pub column: Option<usize>,
    /// The unit that the user has given it.
    pub unit: Option<Unit>,
    pub is_named_by_user: bool,
    /// Counts up wherever the names begin to repeat.
    pub group: usize,
}

/// The names in a row that may be the header.
#[derive(Debug, Clone)]
pub struct Header<'a>(pub &'a [Heading]);

impl Header<'_> {
    /// Whether a column goes by one of `names`.
    pub fn has(&self, names: &[&str]) -> bool {
        self.0.iter().any(|heading| names.contains(&heading.name.as_str()))
    }
}

impl Heading {
    pub fn new(text: &str, column: Option<usize>) -> Self {
        // pandas fills in blank headings.
        let text =
            if text.starts_with("Unnamed: ") { "" } else { &text[..text.floor_char_boundary(LONGEST)] };
        Self { text: text.to_owned(), name: plain_name(text), column, ..Self::default() }
    }
}

/// The column that goes by the most definite of the names of `word`.
pub(super) fn position(headings: &[Heading], word: Word) -> Option<usize> {
    let named = headings.iter().enumerate().filter(|(_, heading)| word.is(&heading.name));
    named
        .min_by_key(|(_, heading)| word.names().iter().position(|name| *name == heading.name))
        .map(|(at, _)| at)
}

pub(super) fn of_row(grid: &Grid, row: usize) -> Vec<Heading> {
    (0..grid.width(row)).map(|column| Heading::new(grid.shown(row, column), Some(column))).collect()
}

/// The headings of a header of several `rows`, of which `names_row` names the columns.
pub(super) fn of_rows(grid: &Grid, rows: Range<usize>, names_row: usize) -> Vec<Heading> {
    let width = rows.clone().map(|row| grid.width(row)).max().unwrap_or(0);
    // The fullest row has a cell for each column, and those above it have labels for several.
    let fullest =
        rows.clone().max_by_key(|row| (grid.filled(*row).count(), *row == names_row)).unwrap_or(names_row);
    let main = if grid.filled(fullest).count() > grid.filled(names_row).count() && fullest > names_row {
        fullest
    } else {
        names_row
    };
    let heading = |column: usize| {
        let is_key = Key::named(&plain_name(grid.shown(names_row, column))).is_some();
        let first = if is_key { names_row } else { main };
        let others = rows.clone().rev().filter(|row| *row != first);
        let mut texts =
            [first].into_iter().chain(others).map(|row| grid.shown(row, column)).filter(|t| !t.is_empty());
        let mut heading = Heading::new(texts.next().unwrap_or_default(), Some(column));
        heading.own = texts.map(|text| Heading::new(text, None).text).collect();
        // "Age" may stand over two columns of labels, or words over a symbol that is not known.
        if let Some(key) = heading.own.iter().find_map(|text| Key::named(&plain_name(text)))
            && grid.shown(main, column).is_empty()
        {
            key.name().clone_into(&mut heading.name);
        }
        heading
    };
    let mut headings: Vec<Heading> = (0..width).map(heading).collect();
    number_groups(&mut headings);
    for row in (rows.start..main).rev() {
        share_labels(grid, row, &mut headings);
    }
    headings
}

/// Starts a new group at each name that the current one has already. pandas numbers such names: `age.1`.
pub(super) fn number_groups(headings: &mut [Heading]) {
    let (mut group, mut in_group, mut seen) = (0, HashSet::new(), HashSet::new());
    let mut before = String::new();
    for heading in headings {
        if let Some((stem, number)) = heading.text.rsplit_once('.')
            && number.parse::<u16>().is_ok()
            && seen.contains(stem)
        {
            heading.text = stem.to_owned();
            heading.name = plain_name(&heading.text);
        }
        // A key's code and its label may stand together under one name.
        let is_twin = heading.text == before && Key::named(&heading.name).is_some();
        before.clone_from(&heading.text);
        if !heading.text.is_empty() && !is_twin && !in_group.insert(heading.text.clone()) {
            group += 1;
            in_group = HashSet::from([heading.text.clone()]);
        }
        seen.insert(heading.text.clone());
        heading.group = group;
    }
}

/// A label holds up to the next one. Alone in one of several groups, it holds for all of that group,
/// since it may be centred.
fn share_labels(grid: &Grid, row: usize, headings: &mut [Heading]) {
    let has_groups = headings.last().is_some_and(|last| last.group > 0);
    let label = |heading: &Heading| {
        let text = grid.shown(row, heading.column?);
        (!text.is_empty() && Key::named(&plain_name(text)).is_none()).then(|| Heading::new(text, None).text)
    };
    let mut current = None;
    for group in headings.chunk_by_mut(|a, b| a.group == b.group) {
        if let Ok([only]) = <[String; 1]>::try_from(group.iter().filter_map(label).collect::<Vec<_>>())
            && has_groups
        {
            current = Some(only);
        }
        for heading in group {
            current = label(heading).or(current);
            heading.shared.extend(current.clone().filter(|_| !heading.text.is_empty()));
        }
    }
}

/// Gives the columns the names and units that the user has, and takes those names from any others.
pub(super) fn follow(directions: &Directions, headings: &mut [Heading]) -> Result<(), Diagnostic> {
    headings.iter_mut().for_each(|heading| heading.unit = directions.unit);
    for naming in &directions.columns {
        let wanted = naming.column.as_str();
        let is_at = |column: usize| letters(column) == wanted || (column + 1).to_string() == wanted;
        let find = |is_it: &dyn Fn(&Heading) -> bool| headings.iter().position(is_it);
        let placed = find(&|heading| heading.column.is_some_and(is_at));
        let headed = find(&|heading| heading.text == wanted);
        if let Some(both) = placed.zip(headed).filter(|(placed, headed)| placed != headed) {
            return Err(either(naming, both));
        }
        let alike = || find(&|heading| plain_name(&heading.text) == plain_name(wanted));
        let Some(found) = placed.or(headed).or_else(alike) else {
            let texts: Vec<&str> = headings.iter().map(|heading| heading.text.as_str()).collect();
            return Err(Diagnostic::new(format!(
                "there is no column {} to read as `{}`",
                quoted(wanted),
                naming.name
            ))
            .help(format!("give its letter or its heading; {}", choose_from(wanted, &texts))));
        };
        let key = Key::named(&naming.name);
        let is_rival = |name: &str| name == naming.name || key.is_some() && Key::named(name) == key;
        for heading in
            headings.iter_mut().filter(|heading| !heading.is_named_by_user && is_rival(&heading.name))
        {
            heading.name = format!("other_{}", heading.name);
        }
        let heading = &mut headings[found];
        heading.name.clone_from(&naming.name);
        heading.is_named_by_user = true;
        heading.unit = naming.unit.or(heading.unit);
    }
    Ok(())
}

/// The error for a letter or a number that is also the heading of another column.
fn either(Naming { name, column, .. }: &Naming, (placed, headed): (usize, usize)) -> Diagnostic {
    let spelt = |at: usize| if column.parse::<usize>().is_ok() { letters(at) } else { (at + 1).to_string() };
    Diagnostic::new(format!("{} is the place of one column, and the heading of another", quoted(column)))
        .help(format!(
            "write `{name}={}` for the first, or `{name}={}` for the second",
            spelt(placed),
            spelt(headed)
        ))
}

/// SDMX may follow each heading with its label, as in `OBS_VALUE: Observation value`.
pub(super) fn drop_sdmx_labels(headings: &mut [Heading]) {
    if headings.first().is_some_and(|first| ["structure", "dataflow"].contains(&first.name.as_str())) {
        for heading in headings {
            if let Some((code, _)) = heading.text.split_once(':') {
                *heading = Heading::new(code, heading.column);
            }
        }
    }
}
