//! Projections of a scenario with a few settings changed, exactly as `--set` would change them.

use super::Discounting;
use crate::data::Files;
use crate::error::Result;
use crate::scenario::{Scenario, Settings};
use crate::scheme::Projection;

/// A scenario and its results, from which to make variants.
pub struct Variants<'a> {
    pub base: &'a Scenario,
    pub before: Projection,
    pub discounting: Discounting,
    pub files: &'a Files,
}

impl<'a> Variants<'a> {
    pub fn new(base: &'a Scenario, files: &'a Files, same_discount: bool) -> Result<Self> {
        Ok(Self {
            base,
            before: super::project(base)?,
            discounting: Discounting::new(base, same_discount),
            files,
        })
    }

    /// The scenario with each key set to its TOML value.
    pub fn with(&self, changes: &[(&str, String)]) -> Result<Scenario> {
        let mut settings = self.base.settings.clone();
        settings
            .assign_more(changes.iter().map(|(key, value)| format!("{key}={value}")).collect(), self.files);
        self.build(settings)
    }

    pub fn build(&self, settings: Settings) -> Result<Scenario> {
        Ok(self.discounting.applied_to(Scenario::new(settings, self.files)?))
    }
}
