//! Checked values by key, each with the place that set it.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use super::assign::Batch;
use super::key::{self, Key};
use super::value::Value;
use crate::error::{Diagnostic, Place, Problems, Result};

/// The newest version of the scenario format that this program reads.
pub const FORMAT: i64 = 1;

/// One key's value.
#[derive(Debug, Clone)]
pub struct Setting {
    pub key: &'static Key,
    /// What stands for the `*` in the key's path.
    pub name: Option<String>,
    pub value: Value,
    /// `None` for a default.
    pub place: Option<Place>,
}

impl Setting {
    /// The dotted key, as `--set` takes it.
    pub fn path(&self) -> String {
        key::path(self.key.path, self.name.as_deref())
    }
}

/// The merged settings of a scenario.
#[derive(Debug, Clone, Default)]
pub struct Settings {
    pub name: String,
    pub description: Option<String>,
    /// The descriptions and the caveats of all its files, the base's first.
    pub descriptions: IndexSet<String>,
    pub caveats: IndexSet<String>,
    /// The file or built-in that was asked for.
    pub origin: String,
    /// The `--set` overrides applied to it.
    pub assignments: Vec<String>,
    /// The last of those, unless a file has followed them.
    pub(super) batch: Option<Arc<Batch>>,
    pub(super) values: IndexMap<String, Setting>,
    /// The files that gave them, the base first.
    pub(super) layers: IndexSet<String>,
    /// What was wrong with the layers; reported together with what is wrong with the whole.
    pub(in crate::scenario) problems: Vec<Diagnostic>,
    pub(in crate::scenario) warnings: Vec<Diagnostic>,
}

impl Settings {
    pub fn get(&self, path: &str) -> Option<&Setting> {
        self.values.get(path)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Setting> {
        self.values.values()
    }

    /// Whether any key of `section` is given.
    pub fn has(&self, section: &str) -> bool {
        self.values.keys().any(|path| key::is_within(path, section))
    }

    /// Refuses settings whose text had errors, whether or not they make a whole scenario.
    pub fn require_sound(&self) -> Result<()> {
        let mut problems = Problems::default();
        self.problems.iter().for_each(|problem| problems.add(problem.clone()));
        problems.finish()
    }

    /// Sets a value outright, where a layer would merge a schedule with the inherited one.
    pub fn put(&mut self, setting: Setting) {
        self.values.insert(setting.path(), setting);
    }

    /// Removes a key, or every key of a section.
    pub fn remove(&mut self, path: &str) {
        self.values.retain(|other, _| !key::is_within(other, path));
    }
}
