//! Reads one series out of the selected rows, refusing any cell that is there twice.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::hmd;
use super::selection::{Selected, indicated};
use super::subtotals::Cells;
use super::units::Units;
use super::values::{REST, Values};
use crate::data::grid::ABSENT;
use crate::data::shape::LeftOut;
use crate::data::table::age_gap;
use crate::data::{AgeSpan, Column, Measure, Period, Row, Unit};
use crate::error::{Diagnostic, Problems, Result};
use crate::number::{MAX_AGE, Year};

/// One value of a series, and where it was read.
#[derive(Debug, Clone, Copy)]
pub struct Cell<'a> {
    pub ages: AgeSpan,
    /// `None` where the file marks it as missing.
    pub value: Option<f64>,
    pub(in crate::data) row: Row<'a>,
    pub(in crate::data) column: Column,
}

impl Cell<'_> {
    pub fn with(self, value: Option<f64>) -> Self {
        Self { value, ..self }
    }

    /// An error that reads "`-3` in column `qx` {complaint}".
    pub fn problem(&self, complaint: &str) -> Diagnostic {
        self.row.problem(self.column, complaint)
    }

    /// The error for ages left out between this cell and the `next`, if any are.
    pub fn gap_before(&self, next: &Self) -> Option<Diagnostic> {
        let last = self.ages.last.filter(|last| next.ages.first > last + 1)?;
        Some(age_gap(last, next.ages.first).at(next.row.place()))
    }
}

/// Each year's cells in order of age, none overlapping. A table without years is under `None`.
pub type Series<'a> = BTreeMap<Option<Year>, Vec<Cell<'a>>>;

/// What came to light while series were read.
#[derive(Debug, Default)]
pub struct Notes {
    pub warnings: Vec<Diagnostic>,
    pub(in crate::data) left_out: Vec<LeftOut>,
    /// Whether a population may yet be used either as a count on one day or as the years lived.
    pub(super) is_use_unknown: bool,
    kinds: Vec<&'static str>,
}

impl Notes {
    pub fn warn(&mut self, warning: Diagnostic) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// A fault of one `kind` tends to be in every year, and the first speaks for all.
    pub fn warn_once(&mut self, kind: &'static str, warning: Diagnostic) {
        if !self.kinds.contains(&kind) {
            self.kinds.push(kind);
            self.warn(warning);
        }
    }
}

impl<'a> Selected<'a> {
    /// The series of `measure`. Values that the file does not name are taken to be of it.
    pub fn series(&self, measure: Measure, notes: &mut Notes) -> Result<Series<'a>> {
        let own = self.only(measure);
        own.refuse_several()?;
        self.warnings
            .iter()
            .cloned()
            .chain(own.doubts(measure, notes.is_use_unknown))
            .for_each(|warning| notes.warn(warning));
        let units = Units::new(&own, measure);
        let (mut series, mut problems) = (Series::new(), Problems::default());
        for (year, mut cells) in own.cells(measure, units, notes)? {
            cells.aged.sort_by_key(|cell| (cell.ages.first, cell.ages.last.unwrap_or(usize::MAX)));
            if let Some(pair) = cells.aged.windows(2).find(|pair| pair[0].ages == pair[1].ages) {
                return Err(own.repeated(&pair[0], &pair[1], measure).into());
            }
            let cells = problems.take(cells.tidied(self.file.layout.age, measure.is_count(), notes));
            series.extend(cells.filter(|cells| !cells.is_empty()).map(|cells| (year, cells)));
        }
        problems.finish().map(|()| series)
    }

    /// The columns and rows of `measure`, under the most definite of its names.
    fn only(&self, measure: Measure) -> Self {
        let mut own = self.clone();
        let rank = |values: &Values| values.measure.filter(|named| named.0 == measure).map(|named| named.1);
        // Columns are rivals only within one sex and year, but one that the user has named outranks all.
        let is_told = self.values.iter().any(|values| rank(values) == Some(0));
        let rivals = |values: &Values| (!is_told).then_some((values.sex, values.year));
        let mut best = HashMap::new();
        for (values, rank) in self.values.iter().filter_map(|values| Some((values, rank(values)?))) {
            best.entry(rivals(values)).and_modify(|best| *best = rank.min(*best)).or_insert(rank);
        }
        own.values.retain(|values| match rank(values) {
            Some(rank) => best.get(&rivals(values)) == Some(&rank),
            None => values.measure.is_none() && best.is_empty(),
        });
        if let Some(column) = self.file.layout.indicator {
            let mut wanted = HashSet::<_>::from_iter(self.distinct(column));
            wanted.retain(|cell| indicated(cell) == Some(measure));
            if !wanted.is_empty() {
                own.retain(|row| wanted.contains(row.text(column)));
            }
        }
        own
    }

    fn cells(
        &self,
        measure: Measure,
        mut units: Units<'a>,
        notes: &mut Notes,
    ) -> Result<BTreeMap<Option<Year>, Cells<'a>>> {
        let (table, layout) = (&self.file.table, &self.file.layout);
        let (mut years, mut problems, range) =
            (BTreeMap::<_, Cells<'a>>::new(), Problems::default(), measure.range());
        let superseded = hmd::superseded(
            layout.year.into_iter().flat_map(|year| self.rows.iter().map(move |(_, row)| row.text(year))),
        );
        for &(row_ages, row) in self.rows.iter().chain(&self.asides) {
            let of_row = match layout.year.map(|column| (column, row.text(column))) {
                None => self.file.year.map(Period::of),
                Some((_, cell)) if superseded.contains(cell) => {
                    notes.left_out.push(row.left_out("the year is given again for the new territory"));
                    continue;
                }
                Some((column, cell)) => match (Period::parse(cell), row_ages) {
                    (None, Some(Err(_))) => continue,
                    (period, _) => {
                        problems.take(period.ok_or_else(|| row.problem(column, "is not a calendar year")))
                    }
                },
            };
            let unit = units.of_row(row);
            for values in self.values.iter().filter(|values| row.text(values.column) != ABSENT) {
                let (column, period) = (units.applied(values.column, unit), values.year.or(of_row));
                let mut cell = Cell { ages: REST, value: None, row, column };
                if let Some(period) = period.filter(|period| !period.is_single()) {
                    let (of_years, middle) = (format!("is for the years {period} together"), period.middle());
                    if measure.is_count() {
                        problems.add(cell.problem(&of_years).help("give counts for single calendar years"));
                    }
                    notes.warn_once(
                        "period",
                        cell.problem(&format!(
                            "{of_years}, and is taken for {middle}, as others are for the middle of theirs"
                        )),
                    );
                }
                let cells = years.entry(period.map(Period::middle)).or_default();
                match row_ages.or(values.ages).unwrap_or(Ok(REST)) {
                    Err(aside) => {
                        cells.asides.push((aside, Cell { value: row.number(column).ok().flatten(), ..cell }))
                    }
                    Ok(ages) if ages != REST && ages.last.unwrap_or(ages.first) > MAX_AGE => {
                        let complaint = format!("is above the limit of {MAX_AGE}");
                        problems.add(match layout.age {
                            Some(age) => row.problem(age, &complaint),
                            None => {
                                Diagnostic::new(format!("age {ages} {complaint}")).at(table.header_place())
                            }
                        });
                    }
                    Ok(_)
                        if measure.is_count()
                            && (matches!(column.unit, Some(Unit::Per(_)))
                                || row.text(column).ends_with('%')) =>
                    {
                        return Err(cell
                            .problem(&format!("is a share, where {} are needed", measure.words()))
                            .into());
                    }
                    Ok(ages) => {
                        cell.value =
                            problems.take(row.number_of_series(column, &range, self.values.len())).flatten();
                        cells.aged.push(Cell { ages, ..cell });
                    }
                }
            }
            if problems.is_full() {
                break;
            }
        }
        problems.finish().map(|()| years)
    }
}
