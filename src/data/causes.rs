//! Deaths by year, age, sex and cause: a row for each, as in extracts of the WHO's database, or a
//! column for each age, as in the Human Cause-of-Death Database (HCD).

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;

use super::numbers::without_decimals;
use super::shape::Header;
use super::table::differs_from_sum;
use super::title::Statement;
use super::{
    AgeSpan, Column, MOST_YEARS, Row, Sex, Source, Table, Unit, Word, age_gap, parse_year, plain_name,
};
use crate::error::{Diagnostic, Problems, Result, quoted};
use crate::number::words::count;
use crate::number::{Age, MAX_AGE, Year};

const MOST_CAUSES: usize = 200;

/// For each year, age group and sex, the deaths from each cause that has a row.
type Cells = BTreeMap<(Year, AgeSpan, Sex), BTreeMap<usize, f64>>;

/// Deaths by cause, for every combination of at least one year, age group and sex.
#[derive(Debug)]
pub struct CauseDeaths {
    pub years: Vec<Year>,
    /// In order, without gaps.
    pub ages: Vec<AgeSpan>,
    /// The total is here only if the file has nothing else.
    pub sexes: Vec<Sex>,
    pub causes: Vec<String>,
    pub warnings: Vec<Diagnostic>,
    cells: Cells,
}

impl CauseDeaths {
    pub fn read(source: &Source) -> Result<Self> {
        let table = Table::open(source, &["year", "age", "cause", "deaths"], is_header)?;
        let mut warnings = Vec::new();
        let (mut cells, causes, mismatch) = read_cells(&table, stated_sex(&table, &mut warnings))?;
        if cells.keys().any(|(.., sex)| *sex != Sex::Total) {
            cells.retain(|(.., sex), _| *sex != Sex::Total);
        }
        let refuse = |problem: Diagnostic| Err(problem.at(table.place()).into());
        let years = distinct(cells.keys().map(|key| key.0));
        let sexes = distinct(cells.keys().map(|key| key.2));
        let written = distinct(cells.keys().map(|key| key.1));
        if cells.is_empty() {
            return refuse(Diagnostic::new("this file has only totals").help("give a row for each cause"));
        } else if years.len() > MOST_YEARS {
            return refuse(Diagnostic::new(format!(
                "this file has more than the limit of {MOST_YEARS} years"
            )));
        }
        let ages = age_groups(&written, &mut warnings).map_err(|problem| problem.at(table.place()))?;
        let mut whole = Cells::new();
        for &year in &years {
            for (&as_written, &group) in written.iter().zip(&ages) {
                for &sex in &sexes {
                    let Some(deaths) = cells.remove(&(year, as_written, sex)) else {
                        let gap = format!("there are no {} deaths at age {group} in {year}", sex.name());
                        return refuse(Diagnostic::new(gap).help("add the rows, with 0 if nobody died"));
                    };
                    whole.insert((year, group, sex), deaths);
                }
            }
        }
        let absent: usize = whole.values().map(|deaths| causes.len() - deaths.len()).sum();
        if absent > 0 {
            let message = format!("{} of year, age, sex and cause had no row", count(absent, "combination"));
            warnings.push(Diagnostic::new(message).help("this is read as no deaths; write 0 to confirm it"));
        }
        let warnings =
            warnings.into_iter().map(|warning| warning.at(table.place())).chain(mismatch).collect();
        Ok(Self { years, ages, sexes, causes, warnings, cells: whole })
    }

    /// The deaths from the cause at this position in `causes`.
    pub fn deaths(&self, year: Year, ages: AgeSpan, sex: Sex, cause: usize) -> f64 {
        self.cells.get(&(year, ages, sex)).and_then(|deaths| deaths.get(&cause)).copied().unwrap_or(0.0)
    }
}

pub fn is_header(header: &Header<'_>) -> bool {
    header.has(Word::Cause.names()) && header.has(Word::Year.names())
}

/// Whose deaths a table without a column of sexes has. Its title may only speak of a cause, such as female breast cancer.
fn stated_sex(table: &Table, warnings: &mut Vec<Diagnostic>) -> Sex {
    let titled = table.shape.title.chunks(1).filter_map(|line| Statement::of(line).sex);
    match (table.shape.directions.sex, &distinct(titled)[..]) {
        (Some(sex), _) => sex,
        (None, &[sex]) if sex != Sex::Total && !table.has(Word::Sex.names()) => {
            let problem = Diagnostic::new(format!("by their title, these deaths are all `{}`", sex.name()));
            warnings.push(problem.help("confirm it after the file's name, or write `#sex=total` there"));
            sex
        }
        _ => Sex::Total,
    }
}

fn distinct<T: Ord>(values: impl Iterator<Item = T>) -> Vec<T> {
    values.collect::<BTreeSet<_>>().into_iter().collect()
}

fn is_total(cell: &str) -> bool {
    Word::Total.is(&plain_name(cell))
}

/// The file's cells without its totals over ages and causes, the names of the causes, and a warning for
/// the first total that is not the sum of its parts.
fn read_cells<'a>(table: &'a Table, stated: Sex) -> Result<(Cells, Vec<String>, Option<Diagnostic>)> {
    let column = |word: Word| table.require(word.names());
    let (year, cause, sex) = (column(Word::Year)?, column(Word::Cause)?, table.find(Word::Sex.names())?);
    let by_age = hcd_columns(table);
    let is_hcd = !by_age.is_empty();
    let long = if is_hcd { None } else { Some((column(Word::Age)?, column(Word::Deaths)?)) };
    let in_title = Statement::of(&table.shape.title).unit;
    let (mut cells, mut causes) = (Cells::new(), IndexSet::new());
    let mut totals = Vec::new();
    let mut add = |year: Year, row: Row<'a>| -> Result<(), Diagnostic> {
        let name = if is_hcd { without_decimals(row.text(cause)) } else { row.text(cause) };
        if name.is_empty() {
            return Err(row.problem(cause, "needs the name of a cause"));
        }
        let sex = match sex {
            None => stated,
            Some(column) if is_hcd && without_decimals(row.text(column)) == "3" => Sex::Total,
            Some(column) => Sex::in_cell(row.text(column))
                .ok_or_else(|| row.problem(column, "is not a sex").help("write `male` or `female`"))?,
        };
        let is_all_causes = is_total(name) || is_hcd && name == "0";
        if is_all_causes || long.is_some_and(|(age, _)| is_total(row.text(age))) {
            let own = long.map(|(age, deaths)| (AgeSpan::parse(row.text(age)), deaths));
            let each = by_age.iter().map(|(ages, column)| (Some(*ages), *column)).chain(own);
            totals.extend(
                each.map(|(ages, column)| (year, ages, sex, (!is_all_causes).then_some(name), row, column)),
            );
            return Ok(());
        }
        let position = causes.insert_full(name.to_owned()).0;
        if position >= MOST_CAUSES {
            let complaint = format!("is beyond the limit of {MOST_CAUSES} causes");
            return Err(row.problem(cause, &complaint).help("group the causes"));
        }
        let own = long.map(|(age, deaths)| {
            let ages =
                AgeSpan::parse(row.text(age)).filter(|ages| ages.last.unwrap_or(ages.first) <= MAX_AGE);
            let complaint = || row.problem(age, &format!("is not an age or a group of ages up to {MAX_AGE}"));
            ages.map(|ages| (ages, deaths)).ok_or_else(complaint)
        });
        for &(ages, column) in by_age.iter().chain(&own.transpose()?) {
            let unit = column.unit.or(in_title.filter(|unit| matches!(unit, Unit::Times(_))));
            let deaths = row.required(column.in_unit(unit, false), &(0.0..=1e10))?;
            if cells.entry((year, ages, sex)).or_default().insert(position, deaths).is_some() {
                let whose = format!("{} deaths from {} at age {ages} in {year}", sex.name(), quoted(name));
                let repeat = Diagnostic::new(format!("the {whose} are there already")).at(row.place());
                return Err(repeat.help("keep one population and one list of causes in the file"));
            }
        }
        Ok(())
    };
    let mut problems = Problems::default();
    for (year, row) in table.body(year, "a year", parse_year)? {
        problems.take(add(year, row));
        if problems.is_full() {
            break;
        }
    }
    problems.finish()?;
    let mismatch = totals.into_iter().find_map(|(year, ages, sex, cause, row, column)| {
        let [lowest, highest] = [0, MAX_AGE + 1].map(|first| AgeSpan { first, last: None });
        let in_year = cells
            .range((year, ages.unwrap_or(lowest), Sex::Male)..=(year, ages.unwrap_or(highest), Sex::Total));
        let parts = in_year.filter(|((.., own), _)| *own == sex).flat_map(|(_, deaths)| deaths);
        let parts = parts.filter(|(at, _)| cause.is_none_or(|cause| causes[**at] == cause));
        let parts: Vec<f64> = parts.map(|(_, deaths)| *deaths).collect();
        differs_from_sum(row, column, row.number(column).ok()??, &parts).filter(|_| !parts.is_empty())
    });
    Ok((cells, causes.into_iter().collect(), mismatch))
}

/// The HCD's columns `d0`, `d1`, `d5`… up to the first open one, `d85p`, which the rest subdivide.
fn hcd_columns(table: &Table) -> Vec<(AgeSpan, Column)> {
    let ages = |column| {
        let ages = AgeSpan::parse(&table.name(column).strip_prefix('d')?.replace('p', "+"))?;
        (ages.last.unwrap_or(ages.first) <= MAX_AGE).then_some((ages, column))
    };
    let mut columns: Vec<_> = table.columns().filter_map(ages).collect();
    columns.sort_unstable_by_key(|(ages, _)| *ages);
    let open = columns.iter().position(|(ages, _)| ages.last.is_none());
    columns.truncate(open.map_or(columns.len(), |open| open + 1));
    columns
}

/// The groups that the ages stand for. Where none is written as a band, each names a group's start.
fn age_groups(written: &[AgeSpan], warnings: &mut Vec<Diagnostic>) -> Result<Vec<AgeSpan>, Diagnostic> {
    let are_starts = !written.iter().any(|ages| ages.is_band());
    let mut groups = written.to_vec();
    for (group, next) in groups.iter_mut().zip(written.iter().skip(1)) {
        let end: Age = group.last.map_or(Age::MAX, |last| last + 1);
        if end > next.first {
            let overlap = Diagnostic::new(format!("the ages {group} and {next} overlap"));
            return Err(overlap.help("use the same age groups throughout"));
        } else if are_starts {
            group.last = Some(next.first - 1);
        } else if end < next.first {
            return Err(age_gap(end - 1, next.first));
        }
    }
    if let [.., before, top] = &mut groups[..]
        && are_starts
        && before.is_band()
        && top.last.is_some()
    {
        top.last = Some((top.first + before.width() - 1).min(MAX_AGE));
        let help = format!("write `{top}` to confirm it, or `{}+` if it counts everyone older", top.first);
        warnings.push(Diagnostic::new(format!("the last age, {}, is read as {top}", top.first)).help(help));
    }
    Ok(groups)
}
