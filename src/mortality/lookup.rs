//! The life tables that one question picks out of a file: a year's or a cohort's, alone or side by side.

use std::collections::BTreeMap;

use super::load::refuse_percentile;
use super::{Factors, LifeTable, Probabilities, ShiftedTable, Tables, View, in_year, is_saved_fit};
use crate::data::{Choice, Dataset, Files, Location, Measure, Notes, Selected, group_name};
use crate::error::{Diagnostic, Result};
use crate::number::{Age, MAX_AGE, Year};

/// The fields of the results, which no column to split by may share a name with.
const TAKEN: [&str; 8] =
    ["age", "qx", "lx", "ex", "e_dagger", "entropy", "interquartile_range", "annuity_due"];

/// What is asked of a file.
#[derive(Debug)]
pub struct Query {
    pub choice: Choice,
    pub view: View,
    /// The age to start from, or else the first.
    pub age: Option<Age>,
    /// The column for each of whose values a table is wanted.
    pub by: Option<String>,
    /// Of a saved fit's forecast, from 1 to 99.
    pub percentile: Option<f64>,
    pub selection: Option<Factors>,
}

/// What is known of one group's lives.
#[derive(Debug)]
pub enum Lives {
    Table(LifeTable),
    /// Published life expectancies, which are too rounded to give back probabilities.
    Expectancies(Vec<(Age, f64)>),
}

/// One of the tables asked for.
#[derive(Debug)]
pub struct Group {
    /// Empty if no column tells the groups apart.
    pub label: String,
    /// With the year filled in, if the data have years.
    pub view: View,
    pub lives: Lives,
}

/// The answer to a [`Query`].
#[derive(Debug)]
pub struct Lookup {
    pub query: Query,
    /// The name in the results of the query's column.
    pub by: Option<String>,
    pub groups: Vec<Group>,
    /// Whether the latest of several years was taken, since none was named.
    pub is_latest: bool,
    pub warnings: Vec<Diagnostic>,
}

impl Lookup {
    pub fn new(location: &Location, query: Query, files: &Files) -> Result<Self> {
        let by = query.by.as_deref().map(group_name);
        if let Some(name) = by.as_deref().filter(|name| TAKEN.contains(name)) {
            let problem = Diagnostic::new(format!("the results have a column `{name}` already"));
            return Err(problem.help("give --by a column that tells series apart").into());
        }
        let mut lookup = Self { query, by, groups: Vec::new(), is_latest: false, warnings: Vec::new() };
        if is_saved_fit(location) {
            lookup.add_fit(location, files)?;
        } else {
            lookup.add_file(location, files)?;
        }
        lookup.is_latest &= lookup.query.view == View::Period(None) && !lookup.is_by_year();
        Ok(lookup)
    }

    pub fn is_by_year(&self) -> bool {
        self.by.as_deref() == Some("year")
    }

    fn add_fit(&mut self, location: &Location, files: &Files) -> Result<()> {
        if self.by.is_some() && !self.is_by_year() {
            let problem = Diagnostic::new(format!("`{}` is a fit to one population", location.name()));
            return Err(problem.help("leave out --by, or use --by year").into());
        }
        let until = self.query.view.year_at(MAX_AGE);
        let tables =
            Tables::at_percentile(location, &self.query.choice, until, self.query.percentile, files)?;
        self.add_tables("", tables)
    }

    fn add_file(&mut self, location: &Location, files: &Files) -> Result<()> {
        refuse_percentile(location, self.query.percentile)?;
        let source = files.read(location)?;
        let table = Dataset::table(&source, "qx")?;
        if let Some(table) = ShiftedTable::read(&table, &self.query.choice)? {
            // It has no latest year to fall back on.
            if self.query.view == View::Period(None) || self.by.is_some() {
                let problem =
                    Diagnostic::new("an age-shifted table is shown for one birth year or calendar year");
                return Err(problem.help("give --born or --year, and no --by").into());
            }
            return self.add_tables("", Tables::new(table.probabilities(), Vec::new()));
        }
        let dataset = Dataset::of(&source, table, "qx")?;
        let file = dataset.select(&self.query.choice)?;
        let has_only_expectancies = file.measures() == [Measure::Expectancy];
        let parts = match &self.query.by {
            Some(column) if !self.is_by_year() => file.split(column)?,
            _ => vec![(String::new(), file)],
        };
        for (label, part) in &parts {
            if has_only_expectancies {
                self.add_expectancies(label, part)?;
            } else {
                self.add_tables(label, Tables::of(part, self.query.choice.ungroup)?)?;
            }
        }
        Ok(())
    }

    fn add_tables(&mut self, label: &str, tables: Tables) -> Result<()> {
        let Tables { mut probabilities, mut warnings, titled } = tables;
        if let (Probabilities::Undated(q), Some(titled), View::Period(asked)) =
            (&probabilities, titled, self.query.view)
        {
            let year = asked.filter(|year| titled.contains(*year));
            if asked.is_some() || titled.is_single() {
                probabilities = Probabilities::ByYear([(year.unwrap_or(titled.middle()), q.clone())].into());
            }
        }
        if let Some(factors) = &self.query.selection {
            match &mut probabilities {
                Probabilities::Undated(q) => *q = factors.applied(q),
                Probabilities::ByYear(tables) => tables.values_mut().for_each(|q| *q = factors.applied(q)),
            }
        }
        let mut views = vec![self.query.view];
        if let Probabilities::ByYear(tables) = &probabilities {
            self.is_latest |= tables.len() > 1;
            if self.is_by_year() {
                views = self.every_year(tables)?.into_iter().map(|year| View::Period(Some(year))).collect();
            }
        }
        for view in views {
            let viewed = probabilities.life_table(view, self.query.age)?;
            self.add(label, viewed.view, Lives::Table(viewed.table));
            // Tables side by side tend to share their faults, so one speaks for all.
            if self.warnings.is_empty() {
                self.warnings = viewed.warnings;
            }
        }
        warnings.retain(|warning| !self.warnings.contains(warning));
        self.warnings.append(&mut warnings);
        Ok(())
    }

    fn add_expectancies(&mut self, label: &str, part: &Selected<'_>) -> Result<()> {
        let refusal = |lack: &str| {
            Err(Diagnostic::new(format!("this file holds only life expectancies, and {lack}"))
                .at(part.place())
                .into())
        };
        let View::Period(asked) = self.query.view else {
            return refusal("a cohort needs death probabilities");
        };
        if self.query.selection.is_some() {
            return refusal("--selection needs death probabilities");
        }
        let mut dated = BTreeMap::new();
        let mut notes = Notes::default();
        let series = part.series(Measure::Expectancy, &mut notes)?;
        self.warnings.append(&mut notes.warnings);
        for (year, cells) in series {
            let values = cells.iter().filter_map(|cell| Some((cell.ages.first, cell.value?)));
            let values: Vec<_> = values.filter(|(age, _)| Some(*age) >= self.query.age).collect();
            match year {
                _ if values.is_empty() => {}
                Some(year) => drop(dated.insert(year, values)),
                None => self.add(label, View::Period(None), Lives::Expectancies(values)),
            }
        }
        self.is_latest |= dated.len() > 1;
        // The latest year may so far have only an early estimate for one age.
        if asked.is_none() && dated.values().any(|values| values.len() > 1) {
            dated.retain(|_, values| values.len() > 1);
        }
        if !dated.is_empty() {
            let years =
                if self.is_by_year() { self.every_year(&dated)? } else { vec![in_year(&dated, asked)?.0] };
            for year in years {
                self.add(label, View::Period(Some(year)), Lives::Expectancies(dated[&year].clone()));
            }
        }
        if self.groups.is_empty() { refusal("none for the series and ages asked for") } else { Ok(()) }
    }

    fn add(&mut self, label: &str, view: View, lives: Lives) {
        let label = match view {
            View::Period(Some(year)) if self.is_by_year() => year.to_string(),
            _ => label.to_owned(),
        };
        self.groups.push(Group { label, view, lives });
    }

    fn every_year<T>(&self, tables: &BTreeMap<Year, T>) -> Result<Vec<Year>, Diagnostic> {
        if self.query.view != View::Period(None) {
            return Err(Diagnostic::new("--by year shows every year").help("leave out --year and --born"));
        }
        Ok(tables.keys().copied().collect())
    }
}
