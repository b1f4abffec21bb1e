//! The rows and columns of a file that a choice leaves, and what there is still to choose from.

use indexmap::IndexSet;

use super::values::{Ages, Values, ages_in};
use super::{Choice, Dataset, Notes, Series, group_name, hmd};
use crate::data::numbers::Readings;
use crate::data::table::Aside;
use crate::data::words::{phrases, plain_name, plain_text};
use crate::data::{Column, Measure, Period, Row, Sex, Table, Unit, Word};
use crate::error::{Diagnostic, Place, Result, quoted};

/// The rows and columns of a file that a choice leaves.
#[derive(Debug, Clone)]
pub struct Selected<'a> {
    pub(super) file: &'a Dataset,
    /// Each with its ages, unless those are in the header.
    pub(super) rows: Vec<(Option<Ages>, Row<'a>)>,
    /// The totals, and the rows of unknown age.
    pub(super) asides: Vec<(Option<Ages>, Row<'a>)>,
    pub(in crate::data) values: Vec<Values>,
    /// What the values are, where neither their column nor their row says.
    pub(super) stated: Option<Measure>,
    /// What the choice has left in doubt.
    pub(super) warnings: Vec<Diagnostic>,
}

impl<'a> Selected<'a> {
    pub(super) fn new(file: &'a Dataset, choice: &Choice) -> Result<Self> {
        let Dataset { table, layout, title, .. } = file;
        let mut asides = Vec::new();
        let mut set_aside =
            |aside, row| asides.extend((aside != Aside::Note).then_some((Some(Err(aside)), row)));
        let rows = match (layout.age, layout.year) {
            (Some(age), _) => table.body_and_asides(
                age,
                "an age in whole years",
                |cell| Some(Some(Ok(ages_in(cell)?))),
                &mut set_aside,
            )?,
            (None, Some(year)) => {
                table.body_and_asides(year, "a year", |cell| Period::parse(cell).map(|_| None), |_, _| ())?
            }
            (None, None) => {
                let has_values = |row: &Row<'_>| {
                    layout.values.iter().any(|v| Readings::of(row.text(v.column)).is_number())
                };
                table
                    .rows()
                    .filter(has_values)
                    .map(|row| row.fits_header().map(|()| (None, row)))
                    .collect::<Result<_, _>>()?
            }
        };
        let values = layout.values.clone();
        let mut selected = Self { file, rows, asides, values, stated: title.measure, warnings: Vec::new() };
        for (name, value) in &choice.filters {
            selected.keep(name, value).map_err(|problem| problem.at(table.place()))?;
        }
        if let Some(sex) = choice.sex {
            selected.keep_sex(sex)?;
        }
        // Eurostat's tables of life expectancy are known only by their unit.
        let is_years = |cell: &&str| {
            ["yr", "year"].contains(&plain_name(cell.split(':').next().unwrap_or_default()).as_str())
        };
        if selected.stated.is_none()
            && selected.column("unit").is_ok_and(|unit| selected.distinct(unit).iter().all(is_years))
        {
            selected.stated = Some(Measure::Expectancy);
        }
        Ok(selected)
    }

    pub fn table(&self) -> &'a Table {
        &self.file.table
    }

    pub fn place(&self) -> Place {
        self.file.table.place()
    }

    /// The years that the title or the sheet's name gives to values that have none.
    pub fn titled_years(&self) -> Option<Period> {
        self.file.title.years
    }

    /// Whether the user has said what the unit is, and so answers for it.
    pub fn is_unit_given(&self) -> bool {
        self.values.iter().any(|values| self.table().about(values.column).unit.is_some())
    }

    /// What fractions usually are in this layout, when the file does not say.
    pub fn usual_measure(&self) -> Measure {
        if hmd::has_sex_columns(&self.file.table) { Measure::Rate } else { Measure::Probability }
    }

    /// What the file says that it holds. Empty if it does not say.
    pub fn measures(&self) -> Vec<Measure> {
        let named = self.named_measures();
        if named.is_empty() { self.stated.into_iter().collect() } else { named }
    }

    /// The measures that its columns or rows name.
    pub(super) fn named_measures(&self) -> Vec<Measure> {
        let in_rows = self.file.layout.indicator.into_iter().flat_map(|column| self.distinct(column));
        let in_columns = self.values.iter().filter_map(|values| Some(values.measure?.0));
        in_columns.chain(in_rows.filter_map(indicated)).collect::<IndexSet<_>>().into_iter().collect()
    }

    /// The amounts in the column `name`.
    pub fn amounts_in(&self, name: &str, notes: &mut Notes) -> Result<Series<'a>> {
        let column = self.file.table.require(&[name])?;
        let values = Values { measure: Some((Measure::Amount, 0)), ..Values::bare(column) };
        Self { values: vec![values], ..self.clone() }.series(Measure::Amount, notes)
    }

    /// A part for each value of the column `name`.
    pub fn split(&self, name: &str) -> Result<Vec<(String, Self)>> {
        const MOST_PARTS: usize = 500;
        let at_file = |problem: Diagnostic| problem.at(self.place());
        let is_by_sex = group_name(name) == "sex";
        let labels: Vec<&str> = if is_by_sex && !self.sexes().is_empty() {
            self.sexes()
        } else {
            self.distinct(self.column(name).map_err(at_file)?)
        };
        if labels.len() > MOST_PARTS {
            let message = format!("column {} has more than the limit of {MOST_PARTS} values", quoted(name));
            return Err(at_file(Diagnostic::new(message)).into());
        }
        let part = |label: &&str| {
            let mut part = self.clone();
            part.keep(name, label).map_err(at_file)?;
            part.rows.shrink_to_fit();
            let sex = self.sex_of(label, &labels).filter(|_| is_by_sex);
            Ok((sex.map_or(*label, |sex| sex.name()).to_owned(), part))
        };
        labels.iter().map(part).collect()
    }

    /// The sexes that have columns of their own.
    pub(super) fn sexes(&self) -> Vec<&'static str> {
        let sexes: IndexSet<_> = self.values.iter().filter_map(|values| values.sex).map(Sex::name).collect();
        sexes.into_iter().collect()
    }

    /// The sex in a cell that stands among `others`. The header or the title may explain its codes.
    pub(super) fn sex_of(&self, cell: &str, others: &[&str]) -> Option<Sex> {
        Sex::in_column(cell, others, &self.legend())
    }

    /// Whether a sex is only guessed from a code: a bare 1 or 2, or in Spanish a lone M. SDMX has its own list of codes.
    pub(super) fn is_unexplained(&self, code: &str, others: &[&str]) -> bool {
        let is_spanish = self.table().has(&["edad"]) && code == "M" && others.len() == 1;
        let is_listed = others.contains(&"9") || self.table().has(&["obs_value"]);
        is_spanish
            || ["1", "2"].contains(&code) && !is_listed && Sex::explained(code, &self.legend()).is_none()
    }

    fn legend(&self) -> String {
        let heading = self.file.layout.sex.map(|column| self.table().about(column));
        let heading =
            heading.map_or(String::new(), |heading| format!("{} {}", heading.text, heading.own.join(" ")));
        format!(
            "{}_{}",
            plain_text(&format!("{heading} {}", self.table().notes().join(" "))),
            self.file.words
        )
    }

    /// The sex and the place that the series is for, where the file says.
    pub fn subject(&self) -> (Option<Sex>, Option<&'a str>) {
        let only = |column: Column| <[&str; 1]>::try_from(self.distinct(column)).ok().map(|[cell]| cell);
        let in_rows = self.file.layout.sex.and_then(only).and_then(Sex::parse);
        let sex =
            in_rows.or_else(|| self.values.iter().find_map(|values| values.sex)).or(self.file.title.sex);
        (sex, self.labels(Word::Place).filter(|column| self.table().name(*column) != "table").find_map(only))
    }

    /// Whether the header or the title calls the probabilities yearly.
    pub fn is_annual(&self) -> bool {
        let heading = |values: &Values| plain_text(self.table().heading(values.column));
        // In "annual data" and "annual update" it is the publication that is yearly.
        let is_said = |two: &[&str]| {
            Word::Annual.is(two[0]) && (Word::Probability.is(two[1]) || two[1].starts_with("probabilit"))
        };
        self.values.iter().map(heading).any(|heading| Word::Annual.is_in(&heading) || heading == "1qx")
            || Vec::from_iter(phrases(&self.file.words)).windows(2).any(is_said)
    }

    /// The different cells of `column`, in the file's order.
    pub(super) fn distinct(&self, column: Column) -> Vec<&'a str> {
        let runs = self.rows.chunk_by(|(_, a), (_, b)| a.text(column) == b.text(column));
        runs.map(|run| run[0].1.text(column)).collect::<IndexSet<_>>().into_iter().collect()
    }

    /// The columns, in the order of their names, that go by one of `word`.
    pub(super) fn labels(&self, word: Word) -> impl Iterator<Item = Column> {
        let Dataset { table, layout, .. } = self.file;
        word.names()
            .iter()
            .flat_map(move |name| layout.labels.iter().copied().filter(move |c| table.name(*c) == *name))
    }
}

/// The measure that a cell of an indicator column names, by its code or in its words.
pub(super) fn indicated(cell: &str) -> Option<Measure> {
    let unit = Unit::stated(cell);
    let exact = cell.split(':').find_map(|part| Measure::named(&plain_name(part), unit));
    let whole = plain_text(cell);
    let stem = whole.split('_').take_while(|word| !Word::Per.is(word)).collect::<Vec<_>>().join("_");
    exact.or_else(|| Measure::named(&stem, unit)).map(|(measure, _)| measure)
}
