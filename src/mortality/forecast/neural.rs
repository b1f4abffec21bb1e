//! Forecasts by neural networks, each one year at a time on its own earlier forecasts.
//!
//! Both learn yearly changes, less their mean and over their standard deviation. So they need not extrapolate a level,
//! and fall back on the past pace where they find no pattern.

use super::{Assumptions, Forecast, Method, Outlook};
use crate::error::{Diagnostic, Result};
use crate::mortality::learning::{Cnn, Committee, Example, Lstm};
use crate::mortality::{Experience, Fit, Model};
use crate::number::{ByAge, Year};

const FEWEST_YEARS: usize = 20;
/// A war or a pandemic counts as a change of no more than so many standard deviations.
const WILDEST: f64 = 4.0;

/// A series as its standardised changes.
struct Changes {
    mean: f64,
    deviation: f64,
    scores: Vec<f64>,
}

impl Changes {
    fn of(series: &[f64]) -> Self {
        let changes: Vec<f64> = series.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let mean = changes.iter().sum::<f64>() / changes.len() as f64;
        let deviation =
            (changes.iter().map(|change| (change - mean).powi(2)).sum::<f64>() / changes.len() as f64).sqrt();
        let score = |change: &f64| ((change - mean) / deviation.max(1e-9)).clamp(-WILDEST, WILDEST);
        Self { mean, deviation, scores: changes.iter().map(score).collect() }
    }

    /// Adds the next score, and gives the change that it stands for.
    fn push(&mut self, score: f64) -> f64 {
        self.scores.push(score);
        self.mean + self.deviation * score
    }
}

fn require_years(experience: &Experience) -> Result<(), Diagnostic> {
    match experience.years_with_data() {
        FEWEST_YEARS.. => Ok(()),
        _ => Err(Diagnostic::new(format!("a network needs {FEWEST_YEARS} years to learn from"))
            .help("use more years, or `lc`")),
    }
}

/// Lee-Carter with its period index continued by an LSTM, after Nigri, Levantesi, Marino, Scognamiglio and Perla (2019).
pub fn lstm(experience: &Experience, assumptions: &Assumptions, end: Year) -> Result<Forecast> {
    require_years(experience)?;
    let mut outlook =
        Outlook::new(Fit::new(Model::lee_carter(), experience)?.converged()?, assumptions, end)?;
    let (known, index) = (experience.years.len(), &mut outlook.period[0].values);
    let mut changes = Changes::of(&index[..known]);
    let windows = changes.scores.windows(Lstm::LAGS + 1);
    let examples: Vec<Example> =
        windows.map(|window| (window[..Lstm::LAGS].to_vec(), window[Lstm::LAGS])).collect();
    let network = Committee::<Lstm>::train(&examples, assumptions.seed);
    for year in known..index.len() {
        index[year] =
            index[year - 1] + changes.push(network.predict(&changes.scores[year - 1 - Lstm::LAGS..]));
    }
    let description =
        format!("Lee-Carter fitted to {}, with its index continued by an LSTM network", experience.extent());
    Ok(Forecast { variance: None, description, ..outlook.forecast() })
}

/// Each age's next change from a window of the changes around it, learnt from all the populations.
pub fn cnn(experience: &Experience, assumptions: &Assumptions, end: Year) -> Result<Forecast> {
    require_years(experience)?;
    let mut forecast = observed(experience)?;
    let mut own = changes_by_age(&forecast);
    let mut examples: Vec<Example> = Vec::new();
    for population in experience.with_peers() {
        let changes = changes_by_age(&observed(population)?);
        for (age, series) in changes.iter().enumerate() {
            let years = Cnn::YEARS..series.scores.len();
            examples.extend(years.map(|year| (window(&changes, age, year), series.scores[year])));
        }
    }
    let network = Committee::<Cnn>::train(&examples, assumptions.seed);
    for _ in forecast.jump_off..end {
        let year = own[0].scores.len();
        let scores: Vec<f64> = (0..own.len()).map(|age| network.predict(&window(&own, age, year))).collect();
        let mut next = forecast.central[year].clone();
        for ((rate, series), score) in next.rows_mut().iter_mut().zip(&mut own).zip(scores) {
            *rate += series.push(score);
        }
        forecast.central.push(next);
    }
    forecast.description =
        format!("A convolutional network trained on {}{}", experience.extent(), experience.company());
    Ok(forecast)
}

/// The observed log rates, with Lee-Carter's where there are no deaths or no data.
fn observed(experience: &Experience) -> Result<Forecast> {
    let fitted =
        Method::Fitted(Model::lee_carter()).forecast(experience, &Assumptions::default(), Year::MIN)?;
    let mut table = Forecast { variance: None, ..fitted };
    for cell in experience.cells.iter().filter(|cell| cell.deaths > 0.0) {
        table.central[cell.year].rows_mut()[cell.age] = (cell.deaths / cell.exposure).ln();
    }
    Ok(table)
}

fn changes_by_age(table: &Forecast) -> Vec<Changes> {
    let series = |age| Vec::from_iter(table.central.iter().map(|year: &ByAge<f64>| year[age]));
    table.central[0].ages().map(|age| Changes::of(&series(age))).collect()
}

/// The scores of the years before `year` at the ages around `age`, with noughts beyond the table.
fn window(changes: &[Changes], age: usize, year: usize) -> Vec<f64> {
    let ages = (0..Cnn::AGES).map(|row| changes.get((age + row).wrapping_sub(Cnn::AGES / 2)));
    ages.flat_map(|series| series.map_or(&[0.0; Cnn::YEARS][..], |own| &own.scores[year - Cnn::YEARS..year]))
        .copied()
        .collect()
}
