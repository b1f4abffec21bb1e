//! The public library: thin wrappers that keep every working type private.

mod mortality;
mod simulation;
mod studies;

use std::sync::Arc;

pub use mortality::{ForecastOptions, MortalityData, MortalityFit};
pub use simulation::Simulation;

use crate::balancing::Status;
use crate::data::Files;
use crate::error::{Diagnostic, Error, quoted};
use crate::report::{Format, Report, pages};
use crate::scenario::{self, Settings};
use crate::scheme::{self, Summary, YearResult};
use crate::study::{self, Plan};

/// A checked set of assumptions, with the tables that it names.
#[derive(Debug, Clone)]
pub struct Scenario {
    pub(crate) inner: Arc<scenario::Scenario>,
    files: Arc<Files>,
}

impl Scenario {
    /// Loads a TOML file or a built-in, named as on the command line.
    ///
    /// ```
    /// use ndcsim::{ErrorKind, Scenario};
    ///
    /// assert_eq!(Scenario::load("italy+low-fertility")?.name(), "Italy + Low fertility");
    ///
    /// let error = Scenario::load("italy-2051").unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::Input);
    /// assert!(error.diagnostics()[0].suggestion().is_some_and(|fix| fix.contains("italy-2015")));
    /// # Ok::<(), ndcsim::Error>(())
    /// ```
    ///
    /// # Errors
    /// Everything that is wrong with the scenario or its tables, at once.
    pub fn load(scenario: &str) -> Result<Self, Error> {
        let files = Arc::new(Files::default());
        Self::new(Settings::load(scenario, &files)?, files)
    }

    /// Reads the text of a scenario file. Each of `tables` is the name and the text of a file, and is read in its
    /// place. Other files are looked for in the working folder.
    ///
    /// ```
    /// let text = "extends = 'italy-2015'\ngroups.men.members = 'few.csv'";
    /// let members = "age,actives,wage,capital,entry_share,retirement_rate,retirees,pension\n30,15,20000,0,1,0,0,0";
    /// let scenario = ndcsim::Scenario::from_toml(text, &[("few.csv", members)])?;
    /// assert_eq!(scenario.project()?.years()[0].wage_bill, 300_000.0);
    /// # Ok::<(), ndcsim::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Self::load`].
    pub fn from_toml(text: &str, tables: &[(&str, &str)]) -> Result<Self, Error> {
        let files = Arc::new(Files::default().renewed(tables, |_| false).unwrap_or_default());
        Self::new(Settings::from_toml(text, &files)?, files)
    }

    /// Loads another scenario. An overlay, such as `freeze-retirement-age`, is laid on this one.
    ///
    /// # Errors
    /// As for [`Self::load`].
    pub fn beside(&self, other: &str) -> Result<Self, Error> {
        let mut inner = self.inner.beside(other, &self.files)?;
        if inner.settings.assignments != self.inner.settings.assignments {
            let problem = format!(
                "{} is a whole scenario, and lacks the changes that were made to its base",
                quoted(other)
            );
            inner
                .warnings
                .push(Diagnostic::new(problem).help("load it and change it likewise, or drop its `extends`"));
        }
        Ok(Self { inner: Arc::new(inner), files: self.files.clone() })
    }

    fn new(settings: Settings, files: Arc<Files>) -> Result<Self, Error> {
        Ok(Self { inner: Arc::new(scenario::Scenario::new(settings, &files)?), files })
    }

    fn copy(&self) -> scenario::Scenario {
        self.inner.as_ref().clone()
    }

    /// A copy with one setting changed, as `--set KEY=VALUE` would.
    ///
    /// # Errors
    /// An unknown key, or a value that the key or the rest of the scenario does not allow.
    pub fn with(&self, key: &str, value: &str) -> Result<Self, Error> {
        self.with_all(&[(key, value)])
    }

    /// A copy with several settings changed, for those that are only valid together.
    ///
    /// # Errors
    /// As for [`Self::with`].
    pub fn with_all(&self, changes: &[(&str, &str)]) -> Result<Self, Error> {
        self.with_tables(changes, &[])
    }

    /// A copy with changes that may name `tables` in memory, as [`Self::from_toml`] takes them.
    /// A file that a change names is read afresh.
    ///
    /// # Errors
    /// As for [`Self::with`].
    pub fn with_tables(&self, changes: &[(&str, &str)], tables: &[(&str, &str)]) -> Result<Self, Error> {
        let is_named = |file: &str| changes.iter().any(|(_, value)| value.contains(file));
        let files = self.files.renewed(tables, is_named).map_or_else(|| self.files.clone(), Arc::new);
        let mut settings = self.inner.settings.clone();
        settings.assign_all(changes.iter().map(|(key, value)| format!("{key}={value}")), &files);
        Self::new(settings, files)
    }

    /// The scenario's `name`.
    pub fn name(&self) -> &str {
        &self.inner.name
    }

    /// Settings that are valid but probably not what was meant.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.inner.warnings
    }

    /// Projects the scheme under its `balancing.method`, as `ndcsim run` does.
    ///
    /// ```
    /// use ndcsim::{Format, Scenario};
    ///
    /// let reform = Scenario::load("italy-2015")?.with("scheme.contribution_rate.2030", "32%")?;
    /// let projection = reform.project()?;
    /// assert_eq!(projection.years()[2030 - 2015].contribution_rate, 0.32);
    /// assert!(projection.render(Format::Csv).starts_with("year,"));
    /// # Ok::<(), ndcsim::Error>(())
    /// ```
    ///
    /// # Errors
    /// The method finds no balance, or the amounts go beyond what can be computed.
    pub fn project(&self) -> Result<Projection, Error> {
        Ok(Projection { inner: study::project(&self.inner)?, scenario: self.inner.clone() })
    }

    /// Finds the lever path of least penalty, as `ndcsim balance` does.
    ///
    /// # Errors
    /// The scenario sets no targets. A scheme that cannot be balanced is no error: see [`Balance::status`].
    pub fn balance(&self) -> Result<Balance, Error> {
        Ok(Balance { plan: Plan::new(&self.inner)?, scenario: self.inner.clone() })
    }
}

/// The results of [`Scenario::project`].
#[derive(Debug, Clone)]
pub struct Projection {
    scenario: Arc<scenario::Scenario>,
    inner: scheme::Projection,
}

impl Projection {
    /// The verdicts and headline figures.
    pub fn summary(&self) -> &Summary {
        &self.inner.summary
    }

    /// Every year, from `horizon.start`.
    pub fn years(&self) -> &[YearResult] {
        &self.inner.years
    }

    /// Assumptions that could not be followed to the letter.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.inner.warnings
    }

    /// The results as `ndcsim run` writes them.
    pub fn render(&self, format: Format) -> String {
        self.report().render(format)
    }

    /// The same with their charts.
    pub fn report(&self) -> Report {
        Report::of(pages::run(&self.scenario, &self.inner, None, None))
    }
}

/// The results of [`Scenario::balance`].
#[derive(Debug, Clone)]
pub struct Balance {
    scenario: Arc<scenario::Scenario>,
    plan: Plan,
}

impl Balance {
    /// Whether a plan was found. If not, the figures are those of the plan that comes closest.
    pub fn status(&self) -> Status {
        self.plan.optimum.status
    }

    /// A penalty that no feasible plan can beat, where one is proved.
    pub fn lower_bound(&self) -> Option<f64> {
        self.plan.optimum.lower_bound
    }

    /// The verdicts and headline figures under the plan.
    pub fn summary(&self) -> &Summary {
        &self.plan.optimum.projection.summary
    }

    /// Every year under the plan, with its factors.
    pub fn years(&self) -> &[YearResult] {
        &self.plan.optimum.projection.years
    }

    /// The results as `ndcsim balance` writes them.
    pub fn render(&self, format: Format) -> String {
        self.report().render(format)
    }

    /// The same with their charts.
    pub fn report(&self) -> Report {
        Report {
            document: pages::balance(&self.scenario, &self.plan, None),
            is_solved: self.status() == Status::Optimal,
        }
    }
}
