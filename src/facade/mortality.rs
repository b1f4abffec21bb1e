//! Fitting and forecasting mortality from a program.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use crate::data::{Choice, Files, Location, Sex};
use crate::error::{Diagnostic, Error};
use crate::mortality::{
    Assumptions, Bootstrap, Experience, Fit, ForecastRequest, Method, Model, Origin, Past, Populations,
    Window,
};
use crate::progress::Progress;
use crate::questions::{self, CONFIDENCE};
use crate::report::{Format, Report, pages};

/// Deaths and exposures by age and year, and the part of them to fit.
///
/// ```no_run
/// let men = ndcsim::MortalityData::load("Deaths_1x1.txt", "Exposures_1x1.txt", Some("male"))?;
/// let fit = men.ages(55..=89).years(1975..=2019).clip(3).fit("apc")?;
/// std::fs::write("men.toml", fit.to_toml())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct MortalityData {
    alone: Arc<Populations>,
    /// With the other sex, whose faults matter only to a model that learns from it.
    with_peers: Arc<Result<Populations, Error>>,
    window: Window,
}

impl MortalityData {
    /// Reads two files, or one twice, in any layout that `ndcsim mortality fit` takes.
    ///
    /// # Errors
    /// A file cannot be read, or holds several series that `sex` does not choose between.
    pub fn load(
        deaths: impl AsRef<Path>,
        exposures: impl AsRef<Path>,
        sex: Option<&str>,
    ) -> Result<Self, Error> {
        let on_disk = |path: &Path| Location::Disk(path.to_owned());
        Self::at(on_disk(deaths.as_ref()), Some(on_disk(exposures.as_ref())), sex)
    }

    /// The same from the text of the two tables, or of one that holds both.
    ///
    /// # Errors
    /// As for [`Self::load`].
    pub fn from_csv(deaths: &str, exposures: Option<&str>, sex: Option<&str>) -> Result<Self, Error> {
        let exposures = exposures.map(|text| Location::in_memory("exposures.csv", text));
        Self::at(Location::in_memory("deaths.csv", deaths), exposures, sex)
    }

    pub(crate) fn at(
        deaths: Location,
        exposures: Option<Location>,
        sex: Option<&str>,
    ) -> Result<Self, Error> {
        let files = Files::default();
        let origin = Origin::new(
            deaths,
            exposures,
            Choice { sex: sex.map(Sex::named).transpose()?, ..Choice::default() },
        );
        let with_peers = Populations::load(&origin, None, &files);
        let alone = match &with_peers {
            Ok(all) => all.alone(),
            Err(_) => Populations::load(&origin, Some(&[]), &files)?,
        };
        Ok(Self { alone: Arc::new(alone), with_peers: Arc::new(with_peers), window: Window::default() })
    }

    /// Fits these ages, and not all up to 100.
    #[must_use]
    pub fn ages(mut self, ages: RangeInclusive<usize>) -> Self {
        self.window.ages = Some(ages);
        self
    }

    /// Fits these years, and not the last 50.
    #[must_use]
    pub fn years(mut self, years: RangeInclusive<i32>) -> Self {
        self.window.years = Some(years);
        self
    }

    /// Leaves these years out.
    #[must_use]
    pub fn skip_years(mut self, years: &[i32]) -> Self {
        self.window.skipped_years = years.to_vec();
        self
    }

    /// Gives no weight to this many of the oldest cohorts, and of the youngest.
    #[must_use]
    pub fn clip(mut self, cohorts: usize) -> Self {
        self.window.clip = cohorts;
        self
    }

    /// Fits the model that `--model` knows by this name.
    ///
    /// # Errors
    /// The model is unknown, the data are too few for it, or the fit does not converge.
    pub fn fit(&self, model: &str) -> Result<MortalityFit, Error> {
        let experience = self.alone.experience(&self.window)?;
        Ok(MortalityFit { fit: Fit::new(Model::named(model)?, &experience)?.converged()?, experience })
    }

    /// Forecasts by any model of `ndcsim mortality forecast`. One that learns from several populations takes the
    /// other sex from the same tables.
    ///
    /// # Errors
    /// As for [`Self::fit`], or an option is out of range.
    pub fn forecast(&self, model: &str, options: &ForecastOptions) -> Result<Report, Error> {
        let ForecastOptions { to, age, confidence, bootstrap, seed, ref progress } = *options;
        if !CONFIDENCE.contains(&confidence) {
            return Err(out_of("the confidence", &CONFIDENCE));
        }
        if bootstrap.is_some_and(|samples| !Bootstrap::SAMPLES.contains(&(samples as u64))) {
            return Err(out_of("the number of bootstrap refits", &Bootstrap::SAMPLES));
        }
        let method = Method::named(model)?;
        let experience = if method.takes_peers() {
            self.with_peers.as_ref().as_ref().map_err(Error::clone)?.experience(&self.window)?
        } else {
            self.alone.experience(&self.window)?
        };
        let bootstrap = bootstrap.map(|samples| Bootstrap { samples, seed, progress: progress.clone() });
        let request = ForecastRequest {
            method,
            assumptions: Assumptions { seed, ..Assumptions::default() },
            to,
            bootstrap,
        };
        questions::forecast(&request, &Past::Deaths(experience), confidence, age).map(Report::of)
    }
}

fn out_of(what: &str, range: &RangeInclusive<impl Display>) -> Error {
    Diagnostic::new(format!("{what} must be from {} to {}", range.start(), range.end())).into()
}

/// The options of [`MortalityData::forecast`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ForecastOptions {
    /// The last year. `None` is 50 years on.
    pub to: Option<i32>,
    /// The age at which to report life expectancy. `None` is 65, or the first.
    pub age: Option<usize>,
    /// The confidence of the intervals, which is 0.9 by default.
    pub confidence: f64,
    /// Widens the intervals for parameter uncertainty, with so many refits.
    pub bootstrap: Option<usize>,
    /// The random seed of a bootstrap or a learning method, which is 1 by default.
    pub seed: u64,
    /// Watches a bootstrap.
    pub progress: Progress,
}

impl Default for ForecastOptions {
    fn default() -> Self {
        Self { to: None, age: None, confidence: 0.9, bootstrap: None, seed: 1, progress: Progress::default() }
    }
}

/// The results of [`MortalityData::fit`].
#[derive(Debug, Clone)]
pub struct MortalityFit {
    fit: Fit,
    experience: Experience,
}

impl MortalityFit {
    /// Twice the log-likelihood that the model falls short of a perfect fit.
    pub fn deviance(&self) -> f64 {
        self.fit.goodness.deviance
    }

    /// The Bayesian information criterion; lower is better.
    pub fn bic(&self) -> f64 {
        self.fit.goodness.bic()
    }

    /// The text of a saved fit, which a scenario's `mortality.NAME.fit` can name.
    pub fn to_toml(&self) -> String {
        self.fit.to_toml(&[])
    }

    /// The results as `ndcsim mortality fit` writes them.
    pub fn render(&self, format: Format) -> String {
        self.report().render(format)
    }

    /// The same with their charts.
    pub fn report(&self) -> Report {
        Report::of(pages::fits(std::slice::from_ref(&self.fit), &self.experience))
    }
}
