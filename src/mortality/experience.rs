//! The deaths and exposures that a model is fitted to: a window of ages and years, less the cells
//! that are missing or left out.

use std::ops::{Range, RangeInclusive};

use super::Counts;
use crate::data::{MOST_YEARS, Sex};
use crate::error::{Diagnostic, Result};
use crate::number::{Age, Year, words};

/// Above this age the data are thin, so it is the last one fitted unless more are asked for.
const USUAL_LAST_AGE: Age = 100;
/// Unless told otherwise, a fit looks back this many years.
const USUAL_YEARS: Year = 50;
const FEWEST_AGES: usize = 3;
const FEWEST_YEARS: usize = 4;

/// Which cells to use.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Window {
    pub ages: Option<RangeInclusive<Age>>,
    pub years: Option<RangeInclusive<Year>>,
    pub skipped_years: Vec<Year>,
    /// This many of the oldest cohorts, and of the youngest, get no weight.
    pub clip: usize,
}

/// One age in one year. `age`, `year` and `cohort` count from the window's first.
#[derive(Debug, Clone, Copy)]
pub struct Cell {
    pub age: usize,
    pub year: usize,
    pub cohort: usize,
    pub deaths: f64,
    /// Years lived.
    pub exposure: f64,
}

/// The cells of a window that have weight.
#[derive(Debug, Clone)]
pub struct Experience {
    pub sex: Option<Sex>,
    pub ages: Range<Age>,
    pub years: Range<Year>,
    pub cells: Vec<Cell>,
    /// Each age's deaths and exposure in the last year, clipped or not.
    pub last_year: Vec<Option<(f64, f64)>>,
    pub warnings: Vec<Diagnostic>,
    /// Its name among several populations, and the others, over the same ages and years.
    pub name: String,
    pub peers: Vec<Self>,
}

impl Experience {
    pub fn new(counts: &Counts, window: &Window) -> Result<Self> {
        let (ages, years) = extent(counts, window)?;
        let cohorts = ages.len() + years.len() - 1;
        let usable =
            |year, age| counts.cells.get(&(year, age)).copied().filter(|(_, exposure)| *exposure > 0.0);
        let (mut cells, mut missing) = (Vec::new(), Vec::new());
        for (year, calendar) in
            years.clone().enumerate().filter(|(_, year)| !window.skipped_years.contains(year))
        {
            for (age, real_age) in ages.clone().enumerate() {
                let cohort = year + ages.len() - 1 - age;
                match usable(calendar, real_age) {
                    _ if cohort < window.clip || cohort.saturating_add(window.clip) >= cohorts => {}
                    Some((deaths, exposure)) => cells.push(Cell { age, year, cohort, deaths, exposure }),
                    None => missing.push(format!("age {real_age} in {calendar}")),
                }
            }
        }
        let gaps = missing.first().map(|first| {
            let message = format!(
                "{} had no data or no exposure and got no weight; the first is {first}",
                words::count(missing.len(), "cell")
            );
            Diagnostic::new(message)
        });
        let warnings = counts.warnings.iter().cloned().chain(gaps).collect();
        let last_year = ages.clone().map(|age| usable(years.end - 1, age)).collect();
        let experience = Self {
            sex: counts.sex,
            ages,
            years,
            cells,
            last_year,
            warnings,
            name: String::new(),
            peers: Vec::new(),
        };
        experience.check().map(|()| experience)
    }

    pub(super) fn check(&self) -> Result<()> {
        let mut per_age = vec![0; self.ages.len()];
        self.cells.iter().for_each(|cell| per_age[cell.age] += 1);
        let problem = match per_age.iter().position(|cells| *cells < FEWEST_YEARS - 1) {
            _ if self.ages.len() < FEWEST_AGES || self.years_with_data() < FEWEST_YEARS => Diagnostic::new(
                format!("a fit needs data for at least {FEWEST_AGES} ages and {FEWEST_YEARS} years"),
            ),
            Some(age) => Diagnostic::new(format!(
                "age {} has data in {} of the years, too few to fit",
                self.ages.start + age,
                per_age[age]
            )),
            None if self.cells.iter().all(|cell| cell.deaths == 0.0) => {
                Diagnostic::new("nobody dies in these ages and years")
            }
            None => return Ok(()),
        };
        Err(problem.help("choose other ages or more years, or clip fewer cohorts").into())
    }

    pub fn years_with_data(&self) -> usize {
        self.cells.chunk_by(|a, b| a.year == b.year).count()
    }

    pub fn cohorts(&self) -> usize {
        self.ages.len() + self.years.len() - 1
    }

    pub fn year_of(&self, cell: &Cell) -> Year {
        self.years.start + cell.year as Year
    }

    /// "ages 55–89 in 1965–1999".
    pub fn extent(&self) -> String {
        format!(
            "ages {}–{} in {}",
            self.ages.start,
            self.ages.end - 1,
            words::span(self.years.start, self.years.end - 1)
        )
    }

    /// The ages at which nobody dies in a third of the years or more, in words.
    pub fn sparse_ages(&self) -> Option<String> {
        let mut empty = vec![0; self.ages.len()];
        self.cells.iter().filter(|cell| cell.deaths < 0.5).for_each(|cell| empty[cell.age] += 1);
        let years = self.years_with_data();
        let sparse = self.ages.clone().zip(empty).filter(|(_, empty)| 3 * empty >= years);
        Some(words::years(&Vec::from_iter(sparse.map(|(age, _)| age as Year))))
            .filter(|ages| !ages.is_empty())
    }

    /// Its first so many years alone, up to the last of them with data.
    pub fn first(&self, years: usize) -> Result<Self> {
        let cells = Vec::from_iter(self.cells.iter().copied().filter(|cell| cell.year < years));
        let last = cells.last().map_or(0, |cell| cell.year);
        let mut last_year = vec![None; self.ages.len()];
        cells
            .iter()
            .filter(|cell| cell.year == last)
            .for_each(|cell| last_year[cell.age] = Some((cell.deaths, cell.exposure)));
        let years = self.years.start..self.years.start + last as Year + 1;
        let shorter = Self { years, cells, last_year, peers: Vec::new(), ..self.clone() };
        shorter.check().map(|()| shorter)
    }

    /// The same experience from the year numbered `first` on.
    pub fn since(&self, first: usize) -> Self {
        let later = self.cells.iter().filter(|cell| cell.year >= first);
        let cells = later
            .map(|cell| Cell { year: cell.year - first, cohort: cell.cohort - first, ..*cell })
            .collect();
        Self { cells, years: self.years.start + first as Year..self.years.end, ..self.clone() }
    }
}

/// The ages and years asked for, or the usual ones, checked against those that the data have.
fn extent(counts: &Counts, window: &Window) -> Result<(Range<Age>, Range<Year>)> {
    let keys = || counts.cells.keys().copied();
    let (first_year, last_year) =
        (keys().next().map_or(0, |(year, _)| year), keys().next_back().map_or(0, |(year, _)| year));
    let (first_age, top_age) =
        keys().fold((Age::MAX, 0), |(low, high), (_, age)| (low.min(age), high.max(age)));
    let last_single = counts.open_age.map_or(top_age, |open| open.saturating_sub(1));
    let ages = window.ages.clone().unwrap_or(first_age..=last_single.min(USUAL_LAST_AGE));
    let years = window.years.clone().unwrap_or(first_year.max(last_year - USUAL_YEARS + 1)..=last_year);
    if *ages.start() < first_age || *ages.end() > top_age {
        let problem = Diagnostic::new(format!(
            "ages {}–{} were asked for, but the data cover {first_age}–{top_age}",
            ages.start(),
            ages.end()
        ));
        return Err(problem.help("choose ages within those").into());
    }
    if *years.start() < first_year || *years.end() > last_year {
        let problem = Diagnostic::new(format!(
            "years {}–{} were asked for, but the data cover {first_year}–{last_year}",
            years.start(),
            years.end()
        ));
        return Err(problem.help("choose years within those").into());
    }
    let kept: Vec<Year> = years.filter(|year| !window.skipped_years.contains(year)).collect();
    let years =
        kept.first().copied().unwrap_or(first_year)..kept.last().map_or(first_year + 1, |last| last + 1);
    if years.len() > MOST_YEARS {
        return Err(Diagnostic::new(format!(
            "{} years are more than the limit of {MOST_YEARS} for a fit",
            years.len()
        ))
        .help("choose fewer years")
        .into());
    }
    Ok((*ages.start()..(ages.end() + 1).max(ages.start() + 1), years))
}
