//! Makes one long table of blocks that stand one under another or side by side, and repeats the
//! labels that are given only once.

use indexmap::IndexMap;

use super::headings::{self, Heading, position};
use super::keys::{self, Key, has_figures, is_figure};
use super::search::Search;
use super::{LeftOut, Shape, Wanted};
use crate::data::grid::{ABSENT, Grid, MERGED, check_size};
use crate::data::title::Statement;
use crate::data::words::{Word, plain_name};
use crate::data::{Sex, Unit, parse_year};
use crate::error::Diagnostic;

/// Rows under one header and one label.
#[derive(Debug, Clone)]
struct Block {
    headings: Vec<Heading>,
    rows: Vec<usize>,
    /// The lines of words just above it.
    label: Vec<String>,
}

pub fn tidied(mut shape: Shape, wanted: Wanted<'_>) -> Result<Shape, Diagnostic> {
    let (stacked, between) = one_under_another(&shape, wanted)?;
    if let [only] = &stacked[..] {
        shape.title.clone_from(&only.label);
    }
    let blocks: Vec<Block> = stacked.into_iter().flat_map(side_by_side).collect();
    if matches!(&blocks[..], [] | [_]) && blocks.iter().all(|block| given_once(&shape.grid, block).is_empty())
    {
        return Ok(shape);
    }
    shape.left_out.extend(between);
    let mut columns = IndexMap::<Heading, Option<usize>>::new();
    let identity = |heading: &Heading| match Key::named(&heading.name) {
        Some(key) => Heading::new(key.name(), None),
        // The label over one block's figures says nothing of its column of places or units.
        None if [Word::Place, Word::Unit, Word::Indicator].iter().any(|word| word.is(&heading.name)) => {
            Heading { name: heading.name.clone(), ..Heading::new(&heading.text, None) }
        }
        None => Heading { column: None, group: 0, ..heading.clone() },
    };
    for heading in blocks.iter().flat_map(|block| &block.headings) {
        columns.entry(identity(heading)).or_insert(heading.column);
    }
    let labels = labels(&mut shape, &blocks);
    let rows: usize = blocks.iter().map(|block| block.rows.len()).sum();
    check_size(&shape.name, rows, rows.saturating_mul(columns.len()))?;
    let mut grid = Grid::default();
    for (number, block) in blocks.iter().enumerate() {
        let mut sources = vec![None; columns.len()];
        for heading in block.headings.iter().rev() {
            columns.get_index_of(&identity(heading)).into_iter().for_each(|at| sources[at] = heading.column);
        }
        let repeated = given_once(&shape.grid, block);
        let mut above = vec![""; repeated.len()];
        let after = block.headings.iter().filter_map(|heading| heading.column).map(|column| column + 1);
        let beyond = after.fold(shape.headings.len(), usize::max);
        for &row in &block.rows {
            let cell = |column: usize| shape.grid.cell(row, column);
            if block
                .headings
                .iter()
                .filter_map(|heading| heading.column)
                .all(|column| cell(column).is_empty())
            {
                continue;
            }
            // A label holds until it, or one to its left, is given anew.
            let mut holds = true;
            for (column, above) in repeated.iter().zip(&mut above) {
                holds &= shape.grid.shown(row, *column).is_empty();
                *above = if holds || cell(*column) == MERGED { above } else { cell(*column) };
            }
            let filled = |column: usize| {
                repeated.iter().position(|c| *c == column).map_or(cell(column), |at| above[at])
            };
            let cells = sources.iter().map(|column| column.map_or(ABSENT, filled));
            let labels = labels.iter().map(|(_, cells)| cells[number].as_str());
            grid.push_row(
                shape.grid.line(row),
                cells.chain(labels).chain((beyond..shape.grid.width(row)).map(cell)),
            );
        }
        grid.check(&shape.name)?;
    }
    let first = |identity_of: &Heading| {
        blocks.iter().flat_map(|block| &block.headings).find(|h| identity(h) == *identity_of)
    };
    let shown = |(identity, column): (Heading, Option<usize>)| match Key::named(&identity.name)
        .and_then(|_| first(&identity))
    {
        Some(heading) => heading.clone(),
        None => Heading { column, ..identity },
    };
    shape.headings = columns
        .into_iter()
        .map(shown)
        .chain(labels.iter().map(|(name, _)| Heading::new(name, None)))
        .collect();
    shape.body = 0..grid.len();
    shape.grid = grid;
    Ok(shape)
}

/// The blocks that a repeated header or a line of words sets apart, and those lines.
fn one_under_another(shape: &Shape, wanted: Wanted<'_>) -> Result<(Vec<Block>, Vec<LeftOut>), Diagnostic> {
    const MOST_BLOCKS: usize = 5000;
    let (grid, search) = (&shape.grid, Search { grid: &shape.grid, format: shape.format, wanted });
    let key = shape.column(Word::Age).or(shape.column(Word::Year)).unwrap_or(0);
    let is_lone = |row: usize| grid.filled(row).nth(1).is_none();
    let is_keyed_by_year = shape.column(Word::Age).is_none() && shape.column(Word::Year).is_some();
    let is_year = |row: usize| !is_keyed_by_year && parse_year(&grid.words(row)).is_some();
    let is_header = |row: usize| {
        let corner = grid.shown(row, key);
        let is_like = Key::named(&plain_name(corner)).is_some() || corner == shape.headings[key].text;
        is_like && !is_lone(row) && (search.has_names(row) || keys::runs_across(grid, row).is_some())
    };
    let is_data = |row: usize| match grid.cell(row, key) {
        cell if cell.starts_with(|c: char| c.is_ascii_digit() || c == 'Y')
            && grid.width(row) > key + 1
            && is_figure(cell) =>
        {
            true
        }
        _ if is_lone(row) => has_figures(grid, row) && !is_year(row),
        _ => has_figures(grid, row) && !is_header(row),
    };
    let mut blocks: Vec<Block> = Vec::new();
    let mut next = Some((shape.headings.clone(), shape.title.clone()));
    let (mut between, mut words, mut row) = (Vec::new(), shape.body.start, shape.body.start);
    while row < shape.body.end {
        if is_data(row) {
            let label: Vec<String> =
                (words..row).filter(|row| is_lone(*row)).map(|row| grid.words(row)).collect();
            between.extend((words..row).map(|row| LeftOut::of(grid, row, "words between the rows")));
            let continued = || {
                blocks.last().filter(|_| !label.is_empty()).map(|last| (last.headings.clone(), Vec::new()))
            };
            if let Some((headings, above)) = next.take().or_else(continued) {
                blocks.push(Block { headings, rows: Vec::new(), label: [above, label].concat() });
            }
            blocks.last_mut().into_iter().for_each(|block| block.rows.push(row));
            words = row + 1;
        } else if is_header(row) {
            let mut found = search.around(row, words);
            keys::name_by_cells(grid, found.rows.end, &mut found.headings, &Key::ALL);
            keys::choose_among_twins(grid, found.rows.end, &mut found.headings);
            headings::follow(&shape.directions, &mut found.headings)?;
            between.extend(
                (words..found.rows.end).map(|row| LeftOut::of(grid, row, "title or header of a block")),
            );
            next = Some((found.headings, (words..found.rows.start).map(|row| grid.words(row)).collect()));
            (words, row) = (found.rows.end, found.rows.end - 1);
        }
        if blocks.len() > MOST_BLOCKS {
            let problem =
                Diagnostic::new(format!("this table has more than the limit of {MOST_BLOCKS} blocks"));
            return Err(problem.at(crate::error::Place::line(&shape.name, grid.line(row))));
        }
        row += 1;
    }
    between.extend((words..shape.body.end).map(|row| LeftOut::of(grid, row, "note")));
    Ok((blocks, between))
}

/// A block for each group of columns, if each has ages of its own. What stands before the first is common.
fn side_by_side(block: Block) -> Vec<Block> {
    let groups: Vec<&[Heading]> = block.headings.chunk_by(|a, b| a.group == b.group).collect();
    let ages: Option<Vec<usize>> = groups.iter().map(|group| position(group, Word::Age)).collect();
    let Some(ages) = ages.filter(|ages| ages.len() > 1 && groups.iter().all(|group| group.len() > 1)) else {
        return vec![block];
    };
    let part = |group: &&[Heading]| {
        let is_lacking = |common: &&Heading| group.iter().all(|own| own.name != common.name);
        let headings =
            groups[0][..ages[0]].iter().filter(is_lacking).chain(*group).filter(|h| !h.text.is_empty());
        Block { headings: headings.cloned().collect(), rows: block.rows.clone(), label: block.label.clone() }
    };
    groups.iter().map(part).collect()
}

/// The columns of labels, left of the last key, that have gaps; and those of keys that are merged.
fn given_once(grid: &Grid, block: &Block) -> Vec<usize> {
    let is_key = |heading: &Heading| Key::named(&heading.name).is_some();
    let last_key = block.headings.iter().rposition(is_key).unwrap_or(0);
    let is_repeated = |(at, heading): (usize, &Heading)| {
        let (column, first) = (heading.column?, grid.shown(*block.rows.first()?, heading.column?));
        let is_label = !first.is_empty()
            && (is_key(heading) || !is_figure(first) && !crate::data::numbers::is_missing(first));
        let is_gap = |cell: &str| cell == MERGED || cell.is_empty() && at < last_key;
        // A total or a note has gaps too, but no last key.
        let is_placed =
            |row: usize| block.headings[last_key].column.is_some_and(|key| is_placing(grid.cell(row, key)));
        (is_label && block.rows.iter().any(|row| is_gap(grid.cell(*row, column)) && is_placed(*row)))
            .then_some(column)
    };
    block.headings.iter().enumerate().take(last_key + 1).filter_map(is_repeated).collect()
}

fn is_placing(cell: &str) -> bool {
    cell == MERGED || Key::ALL.iter().any(|key| key.reads(cell))
}

/// Columns for what the blocks' labels say, each with a cell for each block. What a label does not say
/// holds from the block before.
fn labels(shape: &mut Shape, blocks: &[Block]) -> Vec<(&'static str, Vec<String>)> {
    let mut said: Vec<Statement> = Vec::new();
    let general = blocks.first().and_then(|first| Statement::unit_of_all(&first.label));
    for block in blocks {
        let own = Statement::of(&block.label).or(said.last());
        let fits = |unit: &Unit| {
            own.measure.is_some_and(|measure| measure.is_count() == matches!(unit, Unit::Times(_)))
        };
        said.push(Statement { unit: own.unit.or(general.filter(fits)), ..own });
    }
    let differ = |cells: &[String]| cells.iter().any(|cell| *cell != cells[0]);
    let each = |cell: &dyn Fn(&Statement) -> String| said.iter().map(cell).collect::<Vec<_>>();
    let sexes = each(&|said| said.sex.map_or("unknown", Sex::name).to_owned());
    let years = each(&|said| said.years.map_or(String::new(), |years| years.to_string()));
    let measures = each(&|said| said.measure_and_unit());
    let mut labels = Vec::new();
    for (word, name, cells) in
        [(Word::Sex, "sex", sexes), (Word::Year, "year", years), (Word::Indicator, "measure", measures)]
    {
        if differ(&cells) && shape.column(word).is_none() {
            labels.push((name, cells));
        }
    }
    match blocks {
        _ if labels.iter().any(|(name, _)| *name == "measure") => shape.title.clear(),
        [first, ..] => shape.title.clone_from(&first.label),
        [] => {}
    }
    let name = |(number, block): (usize, &Block)| {
        let shared = block.headings.iter().rev().find_map(|heading| heading.shared.first());
        let label = shared.or(block.label.last()).filter(|_| blocks.len() < 100);
        label.map_or((number + 1).to_string(), |label| format!("{}: {label}", number + 1))
    };
    labels.extend((blocks.len() > 1).then(|| ("block", blocks.iter().enumerate().map(name).collect())));
    labels
}
