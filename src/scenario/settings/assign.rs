//! `--set KEY=VALUE`, as one more layer.

use std::path::Path;

use toml::de::DeValue;

use super::dated::{in_rule, is_date};
use super::layer::Layer;
use super::{Settings, quote};
use crate::data::{Files, TomlText, parse_year};
use crate::error::{Diagnostic, Result, quoted};
use crate::number::Year;

/// The name of the layer that assignments make.
pub(super) const SET: &str = "--set";

/// A dotted key without the year of a step, and that year if it ends in one.
pub fn split_year(path: &str) -> (&str, Option<Year>) {
    match path.trim().rsplit_once('.').map(|(key, year)| (key, parse_year(year))) {
        Some((key, year @ Some(_))) => (key, year),
        _ => (path.trim(), None),
    }
}

/// The key that an assignment sets, and the year of its step.
fn target(assignment: &str) -> (&str, Option<Year>) {
    split_year(assignment.split('=').next().unwrap_or_default())
}

impl Settings {
    /// Applies assignments as one layer, so that a date among them dates all that they do to its index rule.
    pub fn assign_all(&mut self, assignments: impl IntoIterator<Item = impl ToString>, files: &Files) {
        self.unassigned_rules = None;
        self.assign_more(assignments, files);
    }

    /// Adds to the layer of the last assignments.
    pub fn assign_more(&mut self, assignments: impl IntoIterator<Item = impl ToString>, files: &Files) {
        if self.unassigned_rules.is_none() {
            let of_rules = self.iter().filter(|setting| in_rule(setting.key.path).is_some());
            self.unassigned_rules = Some(of_rules.cloned().collect());
        }
        let mut all = Vec::from_iter(assignments.into_iter().map(|assignment| assignment.to_string()));
        all.sort_by_key(|assignment| in_rule(target(assignment).0).is_some_and(|(_, word)| is_date(word)));
        all.iter().for_each(|assignment| self.assign(assignment, files));
    }

    /// Applies assignments that several scenarios share. They also reach a rule that this one has replaced
    /// from a date, which would otherwise differ from the others' before that date.
    pub fn assign_shared(&mut self, assignments: &[String], files: &Files) {
        let twins = Vec::from_iter(assignments.iter().filter_map(|assignment| self.for_former(assignment)));
        self.assign_all(assignments.iter().chain(&twins), files);
    }

    /// Applies one `KEY=VALUE`. A problem with it is reported when the scenario is built.
    ///
    /// A step drops the later steps that a file gave, but not those that were set in the same way.
    pub fn assign(&mut self, assignment: &str, files: &Files) {
        let (key, year) = target(assignment);
        let earlier = std::mem::take(&mut self.assignments);
        let same_key =
            earlier.iter().rev().map(|other| (target(other), other)).filter(|((other, _), _)| *other == key);
        let mut later: Vec<(Year, &String)> = same_key
            .map_while(|((_, step), other)| Some((step?, other)))
            .filter(|(step, _)| year.is_some_and(|year| *step > year))
            .collect();
        later.reverse();
        later.sort_by_key(|(step, _)| *step);
        for step in [assignment].into_iter().chain(later.iter().map(|(_, step)| step.as_str())) {
            self.apply_assignment(SET, step, files);
            // A step before a dated change is a step in the rule then in force too.
            let is_early =
                target(step).1.zip(self.date_of_change(key)).is_some_and(|(step, from)| step < from);
            if let Some(twin) = self.for_former(step).filter(|_| is_early && self.problems.is_empty()) {
                self.apply_assignment(SET, &twin, files);
            }
        }
        self.assignments = earlier.iter().cloned().chain([assignment.to_owned()]).collect();
    }

    /// Checks that `key` exists and allows `value`, whatever the rest of a scenario says.
    pub fn try_assignment(flag: &str, key: &str, value: &str, files: &Files) -> Result<()> {
        let mut trial = Self::default();
        trial.apply_assignment(flag, &format!("{key}={value}"), files);
        trial.require_sound()
    }

    fn apply_assignment(&mut self, flag: &str, assignment: &str, files: &Files) {
        let Some((key, value)) = assignment.split_once('=') else {
            let problem = Diagnostic::new(format!("--set {} has no value", quoted(assignment)));
            return self.problems.push(problem.help("write KEY=VALUE, as in `--set economy.inflation=0.02`"));
        };
        // A shell eats the quotes around a word, so what is not TOML is taken as text.
        let value = value.trim();
        let is_toml = DeValue::parse(value).is_ok() || value.starts_with(['{', '[', '"']);
        let value = if is_toml { value.to_owned() } else { quote(value) };
        let text = TomlText::new(flag, format!("{} = {value}", key.trim()));
        match text.parse() {
            Ok(table) => Layer { text: &text, folder: Some(Path::new("")), files }.apply(&table, false, self),
            Err(error) => self.problems.extend_from_slice(error.diagnostics()),
        }
    }
}
