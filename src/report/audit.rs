//! The audit trail: what someone needs, a year later, to get the same results again.

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;
use serde_json::json;

use super::record::{Record, record};
use super::table::{Column, Table};
use crate::data::Input;
use crate::scenario::{Scenario, Setting, Value};

/// One scenario's settings in effect.
#[derive(Debug, Clone)]
pub struct Assumptions {
    pub scenario: String,
    pub settings: Vec<Setting>,
}

impl Assumptions {
    pub fn of(scenario: &Scenario) -> Self {
        Self { scenario: scenario.name.clone(), settings: scenario.assumptions.clone() }
    }

    pub fn records(&self) -> Vec<Record> {
        self.settings
            .iter()
            .map(|s| record(&json!({ "key": s.path(), "value": s.value, "set_by": origin(s) })))
            .collect()
    }

    /// The settings that are not as in `first`, each with its value; `None` for one that is gone.
    pub fn changes_from(&self, first: &Self) -> Vec<(String, Option<&Value>)> {
        let (own, theirs) = (self.values(), first.values());
        let keys: IndexSet<&String> = own.keys().chain(theirs.keys()).collect();
        let changed = keys.into_iter().filter(|key| own.get(*key) != theirs.get(*key));
        changed.map(|key| (key.clone(), own.get(key).copied())).collect()
    }

    fn values(&self) -> IndexMap<String, &Value> {
        self.settings.iter().map(|setting| (setting.path(), &setting.value)).collect()
    }

    /// Every setting, and where it was set.
    pub fn table(&self) -> Table {
        let column =
            |heading, cell: fn(&Setting) -> String| Column::text(heading, self.settings.iter().map(cell));
        let short_origin = |setting: &Setting| {
            origin(setting).rsplit(['/', '\\']).next().unwrap_or_default().replace("builtin:", "")
        };
        Table(vec![
            column("Key", Setting::path),
            column("Value", |setting| setting.value.to_string()),
            column("Set by", short_origin),
        ])
    }
}

fn origin(setting: &Setting) -> String {
    setting.place.as_ref().map_or("default".to_owned(), ToString::to_string)
}

/// How a document came to be.
#[derive(Debug, Clone, Serialize)]
pub struct Audit {
    pub version: &'static str,
    pub command: String,
    pub seed: Option<u64>,
    pub inputs: Vec<Input>,
    pub assumptions: Vec<Record>,
}

impl Audit {
    /// Everything but the assumptions, as labels and values.
    pub(super) fn facts(&self) -> Vec<(String, String)> {
        let own = [
            ("Version", Some(format!("ndcsim {}", self.version))),
            ("Command", Some(self.command.clone())),
            ("Seed", self.seed.map(|seed| seed.to_string())),
        ];
        let own = own.into_iter().filter_map(|(label, value)| Some((label.to_owned(), value?)));
        own.chain(self.inputs.iter().map(|input| (input.file.clone(), format!("SHA-256 {}", input.sha256))))
            .collect()
    }
}

/// `word` as a shell would need it typed.
pub(super) fn shell_word(word: &str) -> String {
    let is_safe = word.chars().all(|c| c.is_alphanumeric() || "-_.,/=+:%".contains(c));
    if is_safe { word.to_owned() } else { format!("'{}'", word.replace('\'', "'\\''")) }
}
