//! Death probabilities, or deaths and exposures, from whatever a table holds.

mod counts;
mod possible;
mod single_ages;
#[cfg(test)]
mod tests;

pub use counts::Counts;

use std::cell::LazyCell;
use std::collections::BTreeMap;

use crate::data::{AgeSpan, Cell, Location, Measure, Notes, Period, Selected, Series, Source};
use crate::error::{Diagnostic, Problems, Result};
use crate::number::words::list;
use crate::number::{Age, ByAge, Year};
use possible::refuse_impossible;
use single_ages::single_ages;

/// The `kind` that marks a TOML file as a saved fit.
pub(super) const SAVED_FIT: &str = "mortality-fit";
/// From this age a year's table may run out of people, and so of values, and later resume.
const THIN_AGE: Age = 90;

/// Death probabilities as a file gives them. An open group is closed, and an ordinary last age is not.
#[derive(Debug, Clone)]
pub enum Probabilities {
    Undated(ByAge<f64>),
    /// At least one year. Years may be missing, and may cover different ages.
    ByYear(BTreeMap<Year, ByAge<f64>>),
}

/// A file's death probabilities, with whatever is doubtful about them.
#[derive(Debug)]
pub struct Tables {
    pub probabilities: Probabilities,
    pub warnings: Vec<Diagnostic>,
    /// The years that the title of an undated table names.
    pub titled: Option<Period>,
}

/// Whether a file is to be read as a saved fit and not as a table.
pub fn is_saved_fit(location: &Location) -> bool {
    location.name().to_lowercase().ends_with(".toml")
}

pub(super) fn refuse_saved_fit(source: &Source) -> Result<(), Diagnostic> {
    let start = String::from_utf8_lossy(&source.bytes[..source.bytes.len().min(4096)]);
    if !start.lines().any(|line| line.starts_with("kind") && line.contains(SAVED_FIT)) {
        return Ok(());
    }
    Err(Diagnostic::new("this is a saved fit, where a table is needed")
        .at(source.place())
        .help("name it with the key `fit` in a scenario, or with --fit in `mortality forecast`"))
}

impl Tables {
    pub(super) fn new(probabilities: Probabilities, warnings: Vec<Diagnostic>) -> Self {
        Self { probabilities, warnings, titled: None }
    }

    /// The probabilities in, or implied by, the selected part of a file.
    pub(super) fn of(file: &Selected<'_>, ungroup: bool) -> Result<Self> {
        let mut notes = Notes::default();
        let probabilities = probabilities(file, ungroup, &mut notes)?;
        Ok(Self { probabilities, warnings: notes.warnings, titled: file.titled_years() })
    }
}

/// The first that the file has of probabilities, rates, survivors, and deaths over exposures.
fn mortality<'a>(file: &Selected<'a>, notes: &mut Notes) -> Result<(Measure, Series<'a>)> {
    let held = file.measures();
    let direct =
        [Measure::Probability, Measure::Rate, Measure::Survivors].into_iter().find(|m| held.contains(m));
    let measure = match direct {
        Some(measure) => measure,
        None if held.contains(&Measure::Deaths) && held.contains(&Measure::Exposure) => {
            let deaths = file.series(Measure::Deaths, notes)?;
            let exposures = file.series(Measure::Exposure, notes)?;
            let total =
                |series: &Series<'_>| series.values().flatten().filter_map(|cell| cell.value).sum::<f64>();
            if total(&deaths) > 2.0 * total(&exposures) {
                let problem = Diagnostic::new("this file has far more deaths than years of exposure");
                return Err(problem
                    .at(file.place())
                    .help("see which columns they are with `ndcsim inspect`")
                    .into());
            }
            return Ok((Measure::Rate, rates(deaths, &exposures)));
        }
        None if held.is_empty() && are_fractions(&file.series(Measure::Amount, &mut Notes::default())?) => {
            let usual = file.usual_measure();
            notes.warn(
                Diagnostic::new(format!("the file does not name its values; they are read as {}", usual.words()))
                    .at(file.place())
                    .help("say which they are with `measure=qx` or `measure=mx`, in --where or a scenario's `where`"),
            );
            usual
        }
        None => {
            let mut help =
                "give a life table, death rates, or deaths beside exposures; `mortality fit` takes \
                            deaths and exposures in two files"
                    .to_owned();
            if held.is_empty() {
                help += &format!(
                    "; if they are rates, give their unit, as in {}",
                    file.table().with("unit=per-100000")
                );
            }
            return Err(holds_other(file, "death probabilities").help(help).into());
        }
    };
    let series = file.series(measure, notes)?;
    refuse_impossible(file, measure, &series)?;
    Ok((measure, series))
}

fn probabilities(file: &Selected<'_>, ungroup: bool, notes: &mut Notes) -> Result<Probabilities> {
    let (measure, series) = mortality(file, notes)?;
    // What else the file says of an open group is only read if there is one.
    let others = LazyCell::new(|| {
        let read = |other| {
            file.series(other, &mut Notes::default()).ok().filter(|_| file.measures().contains(&other))
        };
        [Measure::Expectancy, Measure::Rate].map(|other| read(other).unwrap_or_default())
    });
    let mut problems = Problems::default();
    let mut years = BTreeMap::new();
    for (year, cells) in &series {
        if let Some(blank) = cells.first().filter(|first| first.value.is_none() && year.is_none()) {
            notes.warn(blank.problem("has no value, so the table starts at a later age"));
        }
        let cells = problems.take(unbroken(cells, year.is_some())).unwrap_or_default();
        let zeros = cells.iter().rev().take_while(|cell| cell.value == Some(0.0)).count();
        if (5..cells.len()).contains(&zeros)
            && measure.is_rate()
            && cells[cells.len() - zeros].ages.first < 100
        {
            let complaint = "starts a run of zeros to the end of the table, so nobody dies at those ages";
            notes.warn_once(
                "zeros",
                cells[cells.len() - zeros].problem(complaint).help("remove the rows that only pad it"),
            );
        }
        let spanned: Vec<Cell<'_>>;
        let cells = if measure == Measure::Probability && file.is_annual() {
            let over_group =
                |cell: &Cell<'_>| cell.value.map(|q| 1.0 - (1.0 - q).powi(cell.ages.width() as i32));
            spanned = cells
                .iter()
                .map(|cell| if cell.ages.is_band() { cell.with(over_group(cell)) } else { *cell })
                .collect();
            &spanned
        } else {
            cells
        };
        refuse_groups(cells, ungroup, file)?;
        let expectancy = |open: &Cell<'_>| match measure {
            Measure::Rate => open.value.map(f64::recip),
            _ => matching(&others[0], *year, open.ages)
                .or_else(|| matching(&others[1], *year, open.ages).map(f64::recip)),
        };
        match (year, problems.take(single_ages(measure, cells, expectancy, notes)).flatten()) {
            (None, Some(q)) => return Ok(Probabilities::Undated(q)),
            (Some(year), Some(q)) => drop(years.insert(*year, q)),
            (_, None) => {}
        }
    }
    problems.finish()?;
    if years.is_empty() {
        return Err(Diagnostic::new("every value of this series is missing").at(file.place()).into());
    }
    Ok(Probabilities::ByYear(years))
}

fn holds_other(file: &Selected<'_>, wanted: &str) -> Diagnostic {
    let held = list(file.measures().into_iter().map(Measure::words));
    let held = if held.is_empty() { "numbers too large to be rates" } else { &held };
    Diagnostic::new(format!("this file holds {held}, where {wanted} are needed")).at(file.place())
}

/// Whether unnamed values are rates or probabilities rather than counts.
fn are_fractions(series: &Series<'_>) -> bool {
    let values = || series.values().flatten().filter_map(|cell| cell.value).filter(|value| *value > 0.0);
    let small = values().filter(|value| *value < 1.0).count();
    // Rates pass 1 at the top ages, but not by much.
    2 * small >= values().count() || small > 0 && values().all(|value| value < 10.0)
}

/// The value for the same year and ages in another series.
fn matching(other: &Series<'_>, year: Option<Year>, ages: AgeSpan) -> Option<f64> {
    let cells = other.get(&year)?;
    let cell = cells.get(cells.partition_point(|cell| cell.ages.first < ages.first))?;
    cell.value.filter(|_| cell.ages == ages)
}

fn rates<'a>(mut deaths: Series<'a>, exposures: &Series<'_>) -> Series<'a> {
    for (year, cells) in &mut deaths {
        for cell in cells {
            let exposure = matching(exposures, *year, cell.ages).filter(|exposure| *exposure > 0.0);
            cell.value = cell.value.zip(exposure).map(|(deaths, exposure)| deaths / exposure);
        }
    }
    deaths
}

/// A year's cells from its first value to where the values run out, with no age left out between.
fn unbroken<'a, 'b>(cells: &'a [Cell<'b>], is_dated: bool) -> Result<&'a [Cell<'b>]> {
    let cells = &cells[cells.iter().take_while(|cell| cell.value.is_none()).count()..];
    let end = cells.iter().rposition(|cell| cell.value.is_some()).map_or(0, |last| last + 1);
    let runs_out = |cell: &Cell<'_>| is_dated && cell.value.is_none() && cell.ages.first >= THIN_AGE;
    let cells = &cells[..cells[..end].iter().position(runs_out).unwrap_or(end)];
    let mut problems = Problems::default();
    cells.windows(2).filter_map(|pair| pair[0].gap_before(&pair[1])).for_each(|gap| problems.add(gap));
    for cell in cells.iter().filter(|cell| cell.value.is_none()) {
        problems.add(cell.problem(&format!("leaves age {} without a value, and needs a number", cell.ages)));
    }
    problems.finish().map(|()| cells)
}

fn refuse_groups(cells: &[Cell<'_>], ungroup: bool, file: &Selected<'_>) -> Result<(), Diagnostic> {
    match cells.iter().find(|cell| cell.ages.is_band()) {
        Some(cell) if !ungroup => {
            Err(Diagnostic::new(format!("the ages are in groups, such as {}, not single years", cell.ages))
                .at(file.place())
                .help("split them into single ages with --ungroup, or with `ungroup = true` in a scenario"))
        }
        _ => Ok(()),
    }
}
