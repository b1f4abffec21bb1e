//! The unit of each value: that of its column, or else of its row, or else of the title.

use std::collections::HashMap;

use super::selection::Selected;
use crate::data::grid::Separator;
use crate::data::shape::Format;
use crate::data::title::Statement;
use crate::data::{Column, Measure, Row, Unit, Word};

/// The United Nations' CSV files have one of these columns. Without saying so, they count people in
/// thousands and births per 1,000 women.
const UN_MARKS: &[&str] = &["agegrp", "midperiod"];
const UN_COUNTS: [&str; 3] = ["popmale", "popfemale", "poptotal"];
/// No plain rate is above this at any but the very highest ages.
const LARGEST_PLAIN: f64 = 1.5;

/// Works out the units of one measure's values.
pub struct Units<'a> {
    measure: Measure,
    /// The columns that may state a row's unit, each with its plain name.
    in_rows: Vec<(Column, &'a str)>,
    known: HashMap<(&'a str, &'a str), Option<Unit>>,
    in_title: Option<Unit>,
    are_whole: bool,
}

impl<'a> Units<'a> {
    /// `part` has only the columns and rows of `measure`.
    pub fn new(part: &Selected<'a>, measure: Measure) -> Self {
        let (file, table) = (part.file, part.table());
        let has_exposures =
            file.layout.values.iter().any(|v| matches!(v.measure, Some((Measure::Exposure, _))));
        let multiples = table.columns().filter(|column| table.name(*column) == "unit_mult");
        let in_rows = multiples.chain(file.layout.indicator).chain(part.labels(Word::Unit));
        let has_large = || {
            let mut cells =
                part.rows.iter().flat_map(|(_, row)| part.values.iter().map(|v| row.number(v.column)));
            cells.any(|cell| cell.is_ok_and(|value| value > Some(LARGEST_PLAIN)))
        };
        let is_titled = file.title.measure == Some(measure);
        let in_title = file.title.unit.filter(|unit| match (measure, unit) {
            (Measure::Exposure, Unit::Times(_)) => true,
            (Measure::Deaths, Unit::Times(_)) => {
                !has_exposures || Statement::unit_of_all(&table.shape.title).is_some()
            }
            _ => measure.is_rate() && (is_titled || file.title.measure.is_none() && has_large()),
        });
        let is_named =
            |names: &[&str]| part.values.iter().any(|values| names.contains(&table.name(values.column)));
        let by_habit = match measure {
            Measure::Exposure if is_named(&UN_COUNTS) => Some(Unit::Times(3)),
            Measure::Fertility if is_named(&["asfr"]) => Some(Unit::Per(3)),
            _ => None,
        };
        Self {
            measure,
            in_rows: in_rows.map(|column| (column, table.name(column))).collect(),
            known: HashMap::new(),
            in_title: in_title.or(by_habit.filter(|_| table.has(UN_MARKS))),
            are_whole: measure.is_count()
                && (file.counts_heads || table.shape.format == Format::Text(Separator::COMMA)),
        }
    }

    /// The unit of those values of `row` whose columns state none.
    pub fn of_row(&mut self, row: Row<'a>) -> Option<Unit> {
        let Self { in_rows, known, .. } = self;
        let stated = |&(column, name): &(Column, &'a str)| {
            let cell = row.text(column);
            *known.entry((name, cell)).or_insert_with(|| match name {
                "unit_mult" => cell.get(..1)?.parse().ok().filter(|power| *power > 0).map(Unit::Times),
                // ISTAT's code leaves out the unit that its label states. Eurostat's, in another column, is plain.
                "data_type" if cell.starts_with("PROBDEATH") => Some(Unit::Per(3)),
                _ => Unit::stated(cell),
            })
        };
        in_rows.iter().find_map(stated).or(self.in_title)
    }

    /// `column`, to be read in its own unit or else in that of the row.
    pub fn applied(&self, column: Column, of_row: Option<Unit>) -> Column {
        let unit = column.unit.or(of_row).filter(|_| self.measure != Measure::Expectancy);
        let unit = unit.map(|unit| if self.measure.is_rate() { unit.of_a_rate() } else { unit });
        column.in_unit(unit, self.are_whole && unit.is_none())
    }
}
