//! A fitted model: its parameters, and how well it fits.

use std::borrow::Cow;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::classical::{self, Adjustment};
use super::newton::{Ending, Fitter};
use super::starts::{best_climb, starts};
use super::{AgeShape, Model, Terms};
use crate::data::Sex;
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::mortality::{Cell, Experience};
use crate::number::{Age, Year, words};

/// How well a model fits its cells.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Goodness {
    pub converged: bool,
    pub deviance: f64,
    pub log_likelihood: f64,
    /// Those that are free once the constraints hold.
    pub parameters: usize,
    pub observations: usize,
}

impl Goodness {
    pub fn aic(self) -> f64 {
        2.0 * (self.parameters as f64 - self.log_likelihood)
    }

    pub fn bic(self) -> f64 {
        (self.observations as f64).ln() * self.parameters as f64 - 2.0 * self.log_likelihood
    }
}

/// A model with estimated parameters.
#[derive(Debug, Clone)]
pub struct Fit {
    pub model: &'static Model,
    /// `None` if no sex was asked for.
    pub sex: Option<Sex>,
    pub ages: Range<Age>,
    pub years: Range<Year>,
    pub terms: Terms,
    pub goodness: Goodness,
    /// The last year's observed predictor at each age, not a number where nobody died.
    pub last_observed: Option<Vec<f64>>,
    pub warnings: Vec<Diagnostic>,
}

impl Fit {
    /// Fits `model`. A fit that did not converge says so and why; see [`Self::converged`].
    pub fn new(model: &'static Model, experience: &Experience) -> Result<Self> {
        Self::starting_from(model, experience, None)
    }

    /// The same model on other deaths in the same cells, starting from these parameters.
    pub fn refit(&self, experience: &Experience) -> Result<Self> {
        let mut start = self.terms.clone();
        start.fill_gaps();
        Self::starting_from(self.model, &self.part_of(experience), Some(start))
    }

    fn starting_from(model: &'static Model, experience: &Experience, start: Option<Terms>) -> Result<Self> {
        let (mut experience, mut warnings) = (Cow::Borrowed(experience), experience.warnings.clone());
        if model.classical == Some(Adjustment::DeathsByAge) && start.is_none() {
            experience = Cow::Owned(experience.since(classical::straightest_start(&experience)));
        }
        let impossible = experience.cells.iter().filter(|cell| !model.link.allows(cell)).count();
        if impossible > 0 {
            experience.to_mut().cells.retain(|cell| model.link.allows(cell));
            warnings.push(Diagnostic::new(format!(
                "{} had more deaths than lives and got no weight in the binomial models",
                words::count(impossible, "cell")
            )));
        }
        let parameters = count_parameters(model, &experience)?;
        let fitter = Fitter::new(model, &experience.cells);
        let (trial, ending) = if let Some(adjustment) = model.classical {
            (fitter.evaluate(classical::fit(&experience, adjustment)), Ending::Converged)
        } else {
            let starts = start.map_or_else(|| starts(model, &fitter, &experience), |start| vec![start]);
            best_climb(model, &fitter, &starts).ok_or_else(|| hopeless(model, &experience))?
        };
        if !trial.deviance.is_finite() {
            return Err(hopeless(model, &experience));
        }
        warnings
            .extend(why_not_converged(model, ending).map(|problem| naming_sparse_ages(problem, &experience)));
        let goodness = Goodness {
            converged: ending == Ending::Converged,
            deviance: trial.deviance,
            log_likelihood: fitter.log_likelihood(trial.deviance),
            parameters,
            observations: experience.cells.len(),
        };
        let mut terms = trial.terms;
        terms.mark_gaps(&experience.cells);
        terms.constrain(model);
        let observed = |counts: &Option<(f64, f64)>| {
            counts.map(|(deaths, exposure)| model.link.observed(deaths, exposure)).filter(|p| p.is_finite())
        };
        let last_observed =
            Some(experience.last_year.iter().map(|counts| observed(counts).unwrap_or(f64::NAN)).collect());
        Ok(Self {
            model,
            sex: experience.sex,
            ages: experience.ages.clone(),
            years: experience.years.clone(),
            terms,
            goodness,
            last_observed,
            warnings,
        })
    }

    /// The fit, if it is a true maximum and so worth forecasting from.
    pub fn converged(self) -> Result<Self> {
        if self.goodness.converged {
            return Ok(self);
        }
        let unexplained = || Diagnostic::new(format!("the `{}` fit did not converge", self.model.name));
        Err(Error::new(ErrorKind::NoSolution, self.warnings.last().cloned().unwrap_or_else(unexplained)))
    }

    /// The cells of `experience` that this fit used.
    pub fn part_of(&self, experience: &Experience) -> Experience {
        let mut part = experience.since((self.years.start - experience.years.start).max(0) as usize);
        part.cells.retain(|cell| self.model.link.allows(cell));
        part
    }

    /// The year of birth, as year less age, of the cohort index's first value.
    pub fn first_cohort(&self) -> Year {
        self.years.start - (self.ages.end - 1) as Year
    }
}

fn count_parameters(model: &Model, experience: &Experience) -> Result<usize> {
    let distinct = |of: &dyn Fn(&Cell) -> Option<usize>| {
        let mut seen = vec![false; experience.cohorts()];
        experience.cells.iter().filter_map(of).for_each(|at| seen[at] = true);
        seen.into_iter().filter(|seen| *seen).count()
    };
    let age_effects =
        usize::from(model.has_level) + model.shapes().filter(|shape| *shape == AgeShape::Free).count();
    // A cohort seen only at the age where its effect has faded away tells nothing of its index.
    let cohorts = Terms::blank(model, experience)
        .cohort
        .map_or(0, |product| distinct(&|cell| (product.by_age[cell.age] != 0.0).then_some(cell.cohort)));
    let all = age_effects * distinct(&|cell| Some(cell.age))
        + model.period.len() * distinct(&|cell| Some(cell.year))
        + cohorts;
    match all.saturating_sub(model.constraints()) {
        free if free < experience.cells.len() => Ok(free),
        free => {
            let problem = Diagnostic::new(format!(
                "`{}` has {free} parameters, but there are only {} cells",
                model.name,
                experience.cells.len()
            ));
            Err(problem.help("choose more ages or years, or a simpler model").into())
        }
    }
}

fn why_not_converged(model: &Model, ending: Ending) -> Option<Diagnostic> {
    let (reason, help) = match ending {
        Ending::Converged => return None,
        Ending::Runaway => (
            "the likelihood keeps rising as its period and cohort trends grow without limit in opposite directions",
            "these data cannot tell the two trends apart; use `apc` or `plat`, or other ages or years",
        ),
        Ending::Collapsed => (
            "the likelihood keeps rising as the cohort effect vanishes at some ages and its index grows without limit",
            "these data cannot give each age a cohort effect of its own; use `currie`, more years or fewer ages",
        ),
        Ending::OutOfSteps => (
            "the likelihood is too flat to have a clear maximum",
            "leave out ages with few deaths, clip more cohorts, or use a simpler model",
        ),
    };
    Some(Diagnostic::new(format!("`{}` did not converge: {reason}", model.name)).help(help))
}

fn hopeless(model: &Model, experience: &Experience) -> Error {
    let problem = Diagnostic::new(format!("`{}` cannot be fitted to these data", model.name))
        .help("check that the deaths and exposures are counts of the same people");
    Error::new(ErrorKind::NoSolution, naming_sparse_ages(problem, experience))
}

/// Where some ages have too few deaths, they are the first thing to mend.
fn naming_sparse_ages(problem: Diagnostic, experience: &Experience) -> Diagnostic {
    match experience.sparse_ages() {
        Some(ages) => problem
            .help(format!("at ages {ages} nobody dies in a third of the years or more: leave them out")),
        None => problem,
    }
}
