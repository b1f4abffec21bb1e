//! Each series' own forecast, before reconciling: a trend in each age group, or one model of them all.

use std::ops::Range;

use super::hierarchy::History;
use super::trend::{Trend, ceiling};
use crate::data::AgeSpan;
use crate::error::{Diagnostic, Result};
use crate::mortality::{Assumptions, Counts, Experience, Fit, Model, Outlook, Process, Window};
use crate::number::words::percent;
use crate::number::{Age, Year};
use crate::parallel;

/// Leaving more than this share of a series' deaths out of its model is worth a warning.
const MANY_LEFT_OUT: f64 = 0.05;
/// Cohorts seen in this many cells or fewer are not fitted, since all later ones would inherit their noise.
const THIN_COHORT: usize = 3;

/// How each series is forecast on its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CauseModel {
    LogLinear,
    LeeCarter,
    AgePeriodCohort,
}

/// The fitted and forecast rates of every series.
#[derive(Debug)]
pub struct Separate {
    /// By age group, series, and year from the first.
    pub rates: Vec<Vec<Vec<f64>>>,
    pub warnings: Vec<Diagnostic>,
}

impl CauseModel {
    pub fn name(self) -> &'static str {
        match self {
            Self::LogLinear => "log-linear",
            Self::LeeCarter => "lc",
            Self::AgePeriodCohort => "apc",
        }
    }

    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let all = [Self::LogLinear, Self::LeeCarter, Self::AgePeriodCohort];
        all.into_iter()
            .find(|base| base.name().eq_ignore_ascii_case(text))
            .ok_or("choose log-linear, lc or apc")
    }

    /// Fits `years`, which are the first of `histories`, and goes on to `end`. `names` are the series'.
    pub fn forecast(
        self,
        ages: &[AgeSpan],
        histories: &[Vec<History>],
        names: &[String],
        years: &[Year],
        end: Year,
    ) -> Result<Separate> {
        let fitted = years.len();
        let trend = |past: &History| {
            let trend = Trend::fit(&past.deaths[..fitted], &past.exposures[..fitted]);
            (0..=(end - years[0]) as usize).map(|time| trend.rate(time)).collect()
        };
        let rates = histories.iter().map(|series| series.iter().map(trend).collect()).collect();
        let mut separate = Separate { rates, warnings: Vec::new() };
        if self == Self::LogLinear {
            return Ok(separate);
        }
        let model = Model::named(self.name())?;
        let fits = parallel::map(names.len(), |node| {
            let series: Vec<&History> = histories.iter().map(|series| &series[node]).collect();
            let groups = longest_run_with_deaths(&series, fitted);
            let rates = modelled(model, &ages[groups.clone()], &series[groups.clone()], years, end);
            (groups, rates)
        });
        for (node, (groups, rates)) in fits.into_iter().enumerate() {
            let Ok(rates) = rates else {
                let problem = format!(
                    "`{}` cannot be fitted to {} up to {}, which keep log-linear trends",
                    model.name,
                    names[node],
                    years[fitted - 1]
                );
                let help =
                    "it needs several ages with deaths in every year; join rare causes, or give more years";
                separate.warnings.push(Diagnostic::new(problem).help(help));
                continue;
            };
            let died = |groups: &[Vec<History>]| -> f64 {
                groups.iter().flat_map(|series| &series[node].deaths[..fitted]).sum()
            };
            let left_out = 1.0 - died(&histories[groups.clone()]) / died(histories);
            if left_out > MANY_LEFT_OUT {
                let problem = format!(
                    "{} of {} up to {} are at ages that keep log-linear trends",
                    percent(left_out),
                    names[node],
                    years[fitted - 1]
                );
                let help =
                    "the model takes one run of ages with deaths in every year; join rare causes or ages";
                separate.warnings.push(Diagnostic::new(problem).help(help));
            }
            groups.zip(rates).for_each(|(group, rates)| separate.rates[group][node] = rates);
        }
        Ok(separate)
    }
}

/// A cell without deaths can send an age's or a cohort's parameter, and so the forecast, to infinity.
fn longest_run_with_deaths(series: &[&History], fitted: usize) -> Range<usize> {
    let is_full = |past: &&&History| past.deaths[..fitted].iter().all(|deaths| *deaths > 0.0);
    let run = |first: usize| first..first + series[first..].iter().take_while(is_full).count();
    (0..series.len()).map(run).max_by_key(Range::len).unwrap_or_default()
}

/// Each group's rates up to `end`. Cohorts need single ages, so those of a group share it equally.
fn modelled(
    model: &'static Model,
    groups: &[AgeSpan],
    series: &[&History],
    years: &[Year],
    end: Year,
) -> Result<Vec<Vec<f64>>> {
    let single = |group: &AgeSpan| -> Range<Age> { group.first..group.last.unwrap_or(group.first) + 1 };
    let mut counts = Counts::default();
    for (ages, past) in groups.iter().map(single).zip(series) {
        let width = ages.len() as f64;
        for (time, year) in years.iter().enumerate() {
            let share = (past.deaths[time] / width, past.exposures[time] / width);
            counts.cells.extend(ages.clone().map(|age| ((*year, age), share)));
        }
    }
    let window = Window {
        ages: groups.first().zip(groups.last()).map(|(first, last)| first.first..=single(last).end - 1),
        years: Some(years[0]..=years[years.len() - 1]),
        clip: if model.name == "apc" { THIN_COHORT.min(years.len().saturating_sub(THIN_COHORT)) } else { 0 },
        ..Window::default()
    };
    let fit = Fit::new(model, &Experience::new(&counts, &window)?)?.converged()?;
    let mut assumptions = Assumptions::default();
    if groups.iter().any(|group| single(group).len() > 1) {
        // Sharing out a group smooths the cohort index, which an autoregression would take for momentum.
        assumptions.cohort = Process::RandomWalk;
    }
    let outlook = Outlook::new(fit, &assumptions, end)?;
    let logs: Vec<_> = (years[0]..=end).map(|year| outlook.central(year)).collect();
    let rates = |(ages, past): (Range<Age>, &&History)| {
        let highest = ceiling(&past.deaths[..years.len()], &past.exposures[..years.len()]);
        let sums = logs.iter().map(|logs| ages.clone().map(|age| logs[age].exp()).sum::<f64>());
        sums.map(|sum| (sum / ages.len() as f64).min(highest)).collect()
    };
    Ok(groups.iter().map(single).zip(series).map(rates).collect())
}
