//! How the indices of a scenario's fitted mortality models stray from their forecasts.

use std::sync::Arc;

use nalgebra::DMatrix;

use super::draws::{Chance, Draws, Paths};
use crate::error::{Diagnostic, Result};
use crate::mortality::{Outlook, Path, shock_covariance};
use crate::number::{Batch, Number, Year};
use crate::scenario::Scenario;

const MOST_INDICES: usize = 64;

/// The scenario's distinct models, and what ties their period indices together.
pub struct Trends<'a> {
    pub models: Vec<&'a Arc<Outlook>>,
    /// Every model's period indices in turn, each with the year of its first value.
    paths: Vec<(Year, &'a Path)>,
    /// Turns independent normals into shocks with the covariance seen in the past, across models too.
    factor: DMatrix<f64>,
    scale: f64,
    has_trend_errors: bool,
}

impl<'a> Trends<'a> {
    pub fn new(scenario: &'a Scenario) -> Result<Self> {
        let mut models: Vec<&Arc<Outlook>> = Vec::new();
        for model in scenario.mortality.iter().filter_map(|table| table.model.as_ref()) {
            if !models.iter().any(|known| Arc::ptr_eq(known, &model.outlook)) {
                models.push(&model.outlook);
            }
        }
        let paths: Vec<_> = models
            .iter()
            .flat_map(|model| model.period.iter().map(|path| (model.fit.years.start, path)))
            .collect();
        if paths.len() > MOST_INDICES {
            return Err(Diagnostic::new(format!(
                "a simulation is limited to {MOST_INDICES} mortality indices"
            ))
            .help("let tables share a fit, each with its `factor`")
            .into());
        }
        // Indices that move as one, or not at all, leave the covariance only just positive.
        let covariance = shock_covariance(&paths).map_with_location(|row, column, entry| {
            if row == column { entry * (1.0 + 1e-10) + 1e-300 } else { entry }
        });
        let factor = covariance
            .cholesky()
            .ok_or_else(|| {
                Diagnostic::new("the past shocks of the mortality models have no valid covariance")
            })?
            .l();
        Ok(Self {
            models,
            paths,
            factor,
            scale: scenario.risk.mortality_scale,
            has_trend_errors: scenario.risk.parameter_uncertainty,
        })
    }

    /// The number of one of the scenario's models.
    pub fn position(&self, model: &Arc<Outlook>) -> usize {
        self.models.iter().position(|known| Arc::ptr_eq(known, model)).unwrap_or_default()
    }

    /// The number of a model's first period index.
    pub fn first_index(&self, model: usize) -> usize {
        self.models[..model].iter().map(|model| model.period.len()).sum()
    }

    #[inline(always)]
    fn correlated(&self, normals: &[Batch], index: usize) -> Batch {
        (0..=index)
            .fold(Batch::zero(), |sum, from| sum + normals[from] * (self.factor[(index, from)] * self.scale))
    }
}

/// One index's deviation from its forecast.
#[derive(Debug, Clone)]
pub struct Deviation {
    /// By position in the index: as it was up to now, and as expected after. A random walk is
    /// expected to stay where it is, so it holds no future.
    values: Vec<Batch>,
}

impl Deviation {
    fn new(path: &Path) -> Self {
        Self { values: vec![Batch::zero(); if path.order.is_some() { path.values.len() } else { 1 }] }
    }

    #[inline(always)]
    fn shock(&mut self, path: &Path, position: usize, shock: Batch) {
        let later = if path.order.is_some() { position } else { 0 };
        for (value, response) in self.values.iter_mut().skip(later).zip(&path.responses) {
            *value += shock * *response;
        }
    }

    #[inline(always)]
    pub fn at(&self, position: Year) -> Batch {
        self.values[(position.max(0) as usize).min(self.values.len() - 1)]
    }
}

/// The deviations on a batch of paths.
pub struct Deviations {
    pub period: Vec<Deviation>,
    /// For each model, by cohort. They are drawn as each cohort reaches the first fitted age.
    pub cohort: Vec<Vec<Batch>>,
    pub draws: Vec<Draws>,
    cohort_draws: Vec<Draws>,
    normals: Vec<Batch>,
    trend_errors: Vec<Batch>,
}

impl Deviations {
    pub fn new(trends: &Trends<'_>, paths: Paths) -> Self {
        let indices = 0..trends.paths.len();
        let draw = |index| {
            if trends.has_trend_errors {
                Draws::new(paths, Chance::Trend(index)).normal()
            } else {
                Batch::zero()
            }
        };
        let normals: Vec<Batch> = indices.clone().map(draw).collect();
        Self {
            period: trends.paths.iter().map(|(_, path)| Deviation::new(path)).collect(),
            cohort: trends.models.iter().map(|_| Vec::new()).collect(),
            draws: indices.clone().map(|index| Draws::new(paths, Chance::Index(index))).collect(),
            cohort_draws: (0..trends.models.len())
                .map(|model| Draws::new(paths, Chance::Cohorts(model)))
                .collect(),
            trend_errors: indices
                .map(|index| trends.correlated(&normals, index) / (trends.paths[index].1.span as f64).sqrt())
                .collect(),
            normals,
        }
    }

    /// Draws the shocks of `year`. An error in the trend arrives with them, year by year, so that
    /// nobody on the path knows of it in advance.
    #[inline(always)]
    pub fn advance(&mut self, trends: &Trends<'_>, year: Year) {
        for (index, (first_year, path)) in trends.paths.iter().enumerate() {
            self.normals[index] = self.draws[index].normal();
            if year - first_year > path.last_known as Year {
                self.period[index].shock(
                    path,
                    (year - first_year) as usize,
                    trends.correlated(&self.normals, index) + self.trend_errors[index],
                );
            }
        }
        for ((model, values), draws) in trends.models.iter().zip(&mut self.cohort).zip(&mut self.cohort_draws)
        {
            let Some(path) = model.cohort.as_ref().filter(|_| year > model.jump_off()) else { continue };
            let newest = (year - model.fit.ages.start as Year - model.fit.first_cohort()) as usize;
            // The first year also draws the cohorts that were clipped from the fit.
            let first = if values.is_empty() { path.last_known + 1 } else { newest };
            values.resize(path.values.len(), Batch::zero());
            for cohort in first..=newest {
                let shock = draws.normal() * (path.variance().sqrt() * trends.scale);
                values
                    .iter_mut()
                    .skip(cohort)
                    .zip(&path.responses)
                    .for_each(|(value, response)| *value += shock * *response);
            }
        }
    }
}
