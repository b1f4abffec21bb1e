//! Reads each part of a scenario from its settings, and checks the parts together.

use super::balancing::{Balancing, Targets};
use super::demography::Demography;
use super::retirement::Retirement;
use super::risk::Risk;
use super::rules::{Economy, Fund, Scheme};
use super::settings::{Reader, Settings};
use super::whole::Scenario;
use super::{closure, groups, overruled, tables, unlikely, unused};
use crate::data::Files;
use crate::error::Result;

impl Scenario {
    /// Loads a file or built-in and applies `KEY=VALUE` overrides to it.
    pub fn load(scenario: &str, overrides: &[String], files: &Files) -> Result<Self> {
        let mut settings = Settings::load(scenario, files)?;
        settings.assign_all(overrides, files);
        Self::new(settings, files)
    }

    /// Another scenario. An overlay is laid on this one, and on its overrides.
    pub fn beside(&self, other: &str, files: &Files) -> Result<Self> {
        let own = Settings::load(other, files)?;
        if !own.is_overlay() {
            return Self::new(own, files);
        }
        Self::new(self.settings.clone().under(other, files)?, files)
    }

    /// Checks `settings` as a whole and reads the tables that they name.
    pub fn new(settings: Settings, files: &Files) -> Result<Self> {
        settings.require_whole()?;
        let mut scenario = Self::read(Reader::new(&settings, files), &settings.name)?;
        // The members settle how long a run-off takes, and the tables must then reach that far.
        if let Some(years) = closure::run_off_years(&scenario, &settings)? {
            scenario = Self::read(Reader::new(&settings, files).with_years(years), &settings.name)?;
        }
        scenario.warnings.extend_from_slice(&settings.warnings);
        Ok(Self { settings, ..scenario })
    }

    fn read(reader: Reader<'_>, name: &str) -> Result<Self> {
        let root = reader.root();
        let scheme = Scheme::read(&root);
        let retirement = Retirement::read(&root, None);
        let mortality = tables::read(&root);
        let groups = groups::read(&root, &mortality, &scheme, &retirement);
        let targets = Targets::read(&root);
        let mut scenario = Self {
            name: name.to_owned(),
            horizon: root.horizon(),
            economy: Economy::read(&root),
            scheme,
            retirement,
            fund: Fund::read(&root),
            demography: Demography::read(&root, &mortality),
            mortality: mortality.into_iter().flatten().collect(),
            groups,
            balancing: Balancing::read(&root, &targets),
            targets,
            risk: Risk::read(&root),
            assumptions: Vec::new(),
            warnings: Vec::new(),
            settings: Settings::default(),
        };
        unused::note(&root, &scenario);
        unlikely::note(&root, &scenario);
        overruled::note(&root);
        closure::note(&root, &scenario);
        (scenario.assumptions, scenario.warnings) = reader.finish()?;
        Ok(scenario)
    }
}
