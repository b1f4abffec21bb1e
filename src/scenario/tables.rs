//! The `[mortality.NAME]` sections, each of which ends as death probabilities by age and year.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::series::{Observations, mortality_choice};
use super::settings::keys::{ANNUITY, MORTALITY, STRESS};
use super::settings::{Dotted, Key, SOURCES, Section};
use super::{Schedule, projected};
use crate::data::{Choice, Sex};
use crate::error::{Diagnostic, Result, nearest};
use crate::mortality::{
    self, Assumptions, Factors, Fit, Forecast, JumpOff, Model, Outlook, Probabilities, Surface,
};
use crate::number::{ByAge, MAX_AGE, Year};

/// Twice the limit on groups, so that each can have a table of its own and one for pricing.
const MOST_TABLES: usize = 1000;
/// The longest `lag` of any rule.
pub const LONGEST_LAG: Year = 10;

/// A named mortality table.
#[derive(Debug, Clone)]
pub struct Mortality {
    pub name: String,
    pub surface: Surface,
    pub model: Option<Modelled>,
}

/// The fitted model behind a table, from which random paths can be drawn.
#[derive(Debug, Clone)]
pub struct Modelled {
    pub outlook: Arc<Outlook>,
    pub forecast: Arc<Forecast>,
    /// The normal score of the table's percentile.
    pub score: f64,
    pub multiplier: Schedule,
    /// A further factor on each death probability, for every age from 0 to the limit.
    pub factors: Option<ByAge<f64>>,
}

/// Every table, with `None` for one whose errors have been reported.
pub(super) fn read(root: &Section<'_>) -> Vec<Option<Mortality>> {
    let sections = root.named(MORTALITY);
    if sections.len() > MOST_TABLES {
        root.refuse(
            MORTALITY,
            &format!("has more than the limit of {MOST_TABLES} tables"),
            "let groups share tables",
        );
        return Vec::new();
    }
    let stress = root.rate(STRESS.mortality_factor);
    let has_source = |section: &&Section<'_>| SOURCES.into_iter().any(|source| section.is_set(source));
    let names: Vec<&str> = sections.iter().filter(has_source).map(Section::name).collect();
    let read = |section| match nearest(Section::name(section), &names).filter(|_| !has_source(&section)) {
        Some(close) => {
            section.refuse(
                MORTALITY,
                "has no `table`, `fit` or `deaths`",
                &format!("add one, or did you mean `mortality.{close}`?"),
            );
            None
        }
        None => read_one(section, &sections, &stress),
    };
    sections.iter().map(read).collect()
}

fn read_one(section: &Section<'_>, all: &[Section<'_>], stress: &Schedule) -> Option<Mortality> {
    // A cohort alive in the last year is followed to the end of the table.
    let years = section.horizon().start - years_back(section)..=section.horizon().end() + MAX_AGE as Year;
    let own = section.rate(MORTALITY.factor);
    let multiplier = own.combined(stress, |own, stress| own * stress);
    let factors = [selection(section), super::cause::factors(section)]
        .into_iter()
        .flatten()
        .reduce(|a, b| ByAge::from_fn(a.ages(), |age| a[age] * b[age]));
    let sources: Vec<&Key> = SOURCES.into_iter().filter(|source| section.is_set(*source)).collect();
    let modelled = |forecast: Arc<Forecast>, outlook| {
        let score = mortality::score(section.number(MORTALITY.percentile).clamp(0.1, 99.9) / 100.0);
        let (multiplier, factors) = (multiplier.clone(), factors.clone());
        (forecast.clone().surface(score), Some(Modelled { outlook, forecast, score, multiplier, factors }))
    };
    let (plain, model) = match sources[..] {
        [source]
            if source == MORTALITY.deaths.key
                && let Some(method) = projected::method(section) =>
        {
            match projected::from_deaths(section, all, method, *years.end())? {
                (forecast, Some(outlook)) => modelled(forecast, outlook),
                (forecast, None) => (forecast.surface(0.0), None),
            }
        }
        [source] if source != MORTALITY.table.key => {
            let (forecast, outlook) = from_model(section, source, *years.end())?;
            modelled(forecast, outlook)
        }
        [first, second, ..] => {
            section.refuse(
                second,
                &format!("is given as well as `{}`", first.word()),
                "keep one source of mortality",
            );
            return None;
        }
        _ => (from_table(section, &years)?, None),
    };
    let surface = if factors.is_none() && multiplier.values().all(|multiplier| multiplier == 1.0) {
        plain
    } else {
        Surface::from_fn(years, move |year| {
            let (q, multiplier) = (plain.year(year), multiplier.at(year));
            ByAge::from_fn(q.ages(), |age| {
                q[age] * multiplier * factors.as_ref().map_or(1.0, |factors| factors[age])
            })
        })
    };
    Some(Mortality { name: section.name().to_owned(), surface, model })
}

/// How many years before the first a rule can need.
fn years_back(section: &Section<'_>) -> Year {
    let oldest_cohort = section.optional_whole(ANNUITY.fixed_at_age).map_or(0, |_| MAX_AGE);
    LONGEST_LAG + (section.whole(ANNUITY.pooled_years).saturating_sub(1) + oldest_cohort) as Year
}

/// The selection factor at every age, if the table has any.
fn selection(section: &Section<'_>) -> Option<ByAge<f64>> {
    let factors = section.files().parsed(&section.file(MORTALITY.selection)?, Factors::read);
    section
        .check(MORTALITY.selection, factors)
        .map(|factors| ByAge::from_fn(0..MAX_AGE + 1, |age| factors.at(age)))
}

/// A life table that improves from its year, or a table for each year that improves after the last.
fn from_table(section: &Section<'_>, years: &RangeInclusive<Year>) -> Option<Surface> {
    let file = section.file(MORTALITY.table);
    let choice = mortality_choice(section)?;
    let file = file?;
    let files = section.files();
    let read = files.remember(format!("{} {choice:?}", file.name()), || {
        mortality::Tables::read(&files.read(&file)?, &choice)
    });
    let read = section.check(MORTALITY.table, read)?;
    read.warnings.iter().for_each(|warning| section.warn(warning.clone()));
    if let Some(method) = projected::method(section) {
        return projected::from_table(section, method, &read.probabilities, *years.end());
    }
    section.idle(MORTALITY.model, "only `log-linear` can extend a table");
    let year = section.optional_year(MORTALITY.year);
    let improvement = section.rate(MORTALITY.improvement);
    let tables = match (&read.probabilities, year) {
        (Probabilities::Undated(table), _) => {
            if improvement.is_zero() {
                section.idle(MORTALITY.year, "without `improvement`, the table is the same in every year");
            }
            let year = year.unwrap_or(section.horizon().start);
            if let Some(titled) =
                read.titled.filter(|titled| !titled.contains(year) && !improvement.is_zero())
            {
                let message =
                    format!("`{}` says that it is for {titled}, but improves from {year}", file.name());
                let help = format!("set `year = {}`", titled.middle());
                section.warn(Diagnostic::new(message).at(section.place(MORTALITY.table)).help(help));
            }
            BTreeMap::from([(year, table.clone())])
        }
        (Probabilities::ByYear(tables), Some(_)) => {
            let (year, table) =
                section.check(MORTALITY.year, mortality::in_year(tables, year).map_err(Into::into))?;
            BTreeMap::from([(year, table.clone())])
        }
        (Probabilities::ByYear(tables), None) => {
            let first_needed =
                tables.range(..=years.start()).next_back().map_or(Year::MIN, |(year, _)| *year);
            tables.range(first_needed..).map(|(year, table)| (*year, table.clone())).collect()
        }
    };
    section.check(MORTALITY.table, joined(tables, improvement, years, section.horizon().start))
}

/// Geometric interpolation between the years of `tables`, over the ages that they share. Those
/// that only an old birth year's divisor needs may lack some, and take their nearest.
fn joined(
    mut tables: BTreeMap<Year, ByAge<f64>>,
    improvement: Schedule,
    years: &RangeInclusive<Year>,
    start: Year,
) -> Result<Surface> {
    let recent = tables.range(..=start - LONGEST_LAG).next_back().map_or(Year::MIN, |(year, _)| *year);
    let shared = tables
        .range(recent..)
        .map(|(_, table)| table.ages())
        .reduce(|a, b| a.start.max(b.start)..a.end.min(b.end));
    let ages = shared
        .filter(|ages| !ages.is_empty())
        .ok_or_else(|| Diagnostic::new("the years of this table have no ages in common"))?;
    for table in tables.values_mut() {
        *table = ByAge::from_fn(ages.clone(), |age| table[age.clamp(table.first_age(), table.last_age())]);
    }
    Ok(Surface::from_fn(years.clone(), move |year| {
        match (tables.range(..=year).next_back(), tables.range(year + 1..).next()) {
            (Some((from, earlier)), Some((to, later))) => {
                let along = f64::from(year - from) / f64::from(to - from);
                ByAge::from_fn(ages.clone(), |age| earlier[age].powf(1.0 - along) * later[age].powf(along))
            }
            (Some((from, table)), None) | (None, Some((from, table))) => {
                let left = improvement.decline(*from, year);
                ByAge::from_fn(ages.clone(), |age| table[age] * left)
            }
            (None, None) => ByAge::zeros(ages.clone()),
        }
    }))
}

/// The forecast of a saved fit, or of one made here.
fn from_model(
    section: &Section<'_>,
    source: &'static Key,
    end: Year,
) -> Option<(Arc<Forecast>, Arc<Outlook>)> {
    section.idle(MORTALITY.improvement, "a fitted model forecasts its own improvement");
    let (key, fit) = if source == MORTALITY.fit.key { saved_fit(section) } else { new_fit(section) }?;
    let assumptions = assumptions(section);
    let (key, files) = (format!("{key} {assumptions:?} {end}"), section.files());
    let outlook = section
        .check(source, files.remember(key.clone(), || Outlook::new((*fit).clone(), &assumptions, end)))?;
    let forecast =
        section.check(source, files.remember(key, || Ok(outlook.forecast().checked_against_the_past())))?;
    projected::warn_of(section, source, &forecast);
    Some((forecast, outlook))
}

/// How a section's fitted indices are carried on.
pub(super) fn assumptions(section: &Section<'_>) -> Assumptions {
    let defaults = Assumptions::default();
    Assumptions {
        period: section.parsed(MORTALITY.arima, str::parse).unwrap_or(defaults.period),
        jump_off: section
            .text(MORTALITY.jump_off)
            .map(|choice| if choice == "observed" { JumpOff::Observed } else { JumpOff::Fitted }),
        lookback: section.optional_whole(MORTALITY.lookback),
        ..defaults
    }
}

/// The fit, and a key that is the same whenever the fit is.
fn saved_fit(section: &Section<'_>) -> Option<(String, Arc<Fit>)> {
    let file = section.file(MORTALITY.fit)?;
    let files = section.files();
    let choice =
        Choice { sex: section.text(MORTALITY.sex).and_then(|sex| Sex::parse(&sex)), ..Choice::default() };
    let fit = files.remember(format!("{} {choice:?}", file.name()), || Fit::load(&file, &choice, files));
    Some((file.name(), section.check(MORTALITY.fit, fit)?))
}

fn new_fit(section: &Section<'_>) -> Option<(String, Arc<Fit>)> {
    let (observations, files) = (Observations::read(section), section.files());
    let model = section.check(MORTALITY.model, Model::named(&section.text(MORTALITY.model)?));
    let (observations, model) = (observations?, model?);
    let key = format!("{} {}", observations.key(), model.name);
    let fit = files.remember(key.clone(), || Fit::new(model, &observations.experience(files)?)?.converged());
    Some((key, section.check(MORTALITY.deaths, fit)?))
}
