//! The mortality workbench: parameters, residuals, life expectancy and forecast errors.

use crate::mortality::{Accuracy, Fit, Link, Residuals, Results};
use crate::number::words::exact_percent;
use crate::number::{Age, ByAge, Year};
use crate::report::drawing::{Axis, Band, Chart, HeatMap, Kind, Line, Lines, Shading};
use crate::report::glossary::term;

/// Chance alone seldom takes a standardised residual beyond this.
const LARGE_RESIDUAL: f64 = 3.0;

/// The parameters of the fit that comes first in `order`, and the residuals of each.
pub fn fits(fits: &[Fit], residuals: &[Residuals], order: &[usize]) -> Vec<Chart> {
    let best = order.first().map(|at| parameters(&fits[*at])).unwrap_or_default();
    best.into_iter().chain(order.iter().map(|at| residual_map(&fits[*at], &residuals[*at]))).collect()
}

fn parameters(Fit { model, ages, years, terms, .. }: &Fit) -> Vec<Chart> {
    let scale = if matches!(model.link, Link::Log) { "log of the death rate" } else { "log-odds of dying" };
    let chart = |what: &str, units: &str, (x_title, first): (&str, Year), values: &[f64]| {
        let line = Line::new("", (first..).zip(values.iter().copied()));
        let lines = Kind::Lines(Lines::over(x_title, Axis::Number, vec![line]));
        Chart::new(format!("{}: {what}", model.title), units, lines)
    };
    let (by_age, by_year) = (("Age", ages.start as Year), ("", years.start));
    let by_birth = ("Year of birth", years.start - (ages.end as Year - 1));
    let mut charts = Vec::new();
    if terms.level.iter().any(|level| *level != 0.0) {
        charts.push(chart("level by age", &format!("Average {scale}"), by_age, &terms.level));
    }
    for (position, product) in terms.products().enumerate() {
        let (name, along) = match terms.period.len() {
            periods if position == periods => ("cohort index".to_owned(), by_birth),
            1 => ("period index".to_owned(), by_year),
            _ => (format!("period index {}", position + 1), by_year),
        };
        charts.push(chart(
            &name,
            &format!("Times its age effect, adds to the {scale}"),
            along,
            &product.index,
        ));
        // An estimated effect is told from the model's fixed shapes by its constraint.
        let is_estimated = (product.by_age.iter().sum::<f64>() - 1.0).abs() < 1e-6;
        if is_estimated {
            let what = format!("age effect of the {name}");
            charts.push(chart(&what, "Weight of each age; they sum to 1", by_age, &product.by_age));
        }
    }
    charts
}

fn residual_map(Fit { model, ages, years, .. }: &Fit, residuals: &Residuals) -> Chart {
    let cell = |&(year, age, residual): &(Year, Age, f64)| {
        ((year - years.start) as usize, age - ages.start, residual)
    };
    let map = HeatMap {
        x_title: String::new(),
        columns: years.clone().map(|year| year.to_string()).collect(),
        rows: ages.clone().map(|age| age.to_string()).collect(),
        cells: residuals.cells.iter().map(cell).collect(),
        shading: Shading::Diverging(LARGE_RESIDUAL),
    };
    let units = "Standardised, by age and year; above zero is more deaths than fitted";
    Chart::new(format!("{}: residuals", model.title), units, Kind::HeatMap(map))
}

pub fn forecast(Results { confidence, expectancies, .. }: &Results) -> Vec<Chart> {
    let line = Line::new("Central forecast", expectancies.iter().map(|row| (row.year, row.ex)));
    let mut lines = Lines::over_years(Axis::Number, vec![line]);
    if let Some(confidence) = confidence {
        let points = expectancies.iter().filter_map(|row| Some((row.year.into(), row.ex_low?, row.ex_high?)));
        lines.bands.push(Band {
            name: format!("{} interval", exact_percent(*confidence)),
            points: points.collect(),
        });
    }
    let title = expectancies.first().map(|first| format!("Life expectancy at {}", first.age));
    vec![Chart::new(title.unwrap_or_default(), "Years, at each year's death rates", Kind::Lines(lines))]
}

/// The heat map of each year's improvements, from `first_year` on.
pub fn improvements(years: &[ByAge<f64>], first_year: Year) -> Chart {
    /// In per cent a year. Few ages keep up a faster change than this.
    const FAST: f64 = 6.0;
    let cells = years.iter().enumerate().flat_map(|(column, year)| {
        year.values().enumerate().map(move |(row, improvement)| (column, row, 100.0 * improvement))
    });
    let map = HeatMap {
        x_title: String::new(),
        columns: (first_year..).take(years.len()).map(|year| year.to_string()).collect(),
        rows: years[0].ages().map(|age| age.to_string()).collect(),
        cells: cells.collect(),
        shading: Shading::Diverging(FAST),
    };
    let units = "Yearly fall in the death probability, in per cent, by age and year";
    Chart::new("Mortality improvement", units, Kind::HeatMap(map))
}

pub fn backtest(ranked: &[Accuracy]) -> Vec<Chart> {
    let errors = ranked.iter().map(|score| (score.model.clone(), score.mape));
    vec![super::ranking::ranking(
        "Forecast error",
        "Mean absolute error, as a share of the death rate",
        term("mape").1,
        errors,
    )]
}

/// A line for each named table.
pub fn life_expectancy<'a>(
    tables: impl Iterator<Item = (&'a str, impl Iterator<Item = (Age, f64)>)>,
) -> Vec<Chart> {
    let lines = tables.map(|(name, rows)| Line::new(name, rows.map(|(age, years)| (age as f64, years))));
    let lines = Lines::over("Age", Axis::Number, lines.collect());
    vec![Chart::new("Life expectancy", "Years still to live", Kind::Lines(lines))]
}
