//! `--set KEY=VALUE`, as one more layer.

use std::path::Path;

use indexmap::IndexMap;
use toml::de::DeValue;

use super::keys::{INDEXATION, INDEXATION_DATES, NOTIONAL_RETURN};
use super::layer::Layer;
use super::typed::Dotted;
use super::{Settings, key, quote};
use crate::data::{Files, TomlText, parse_year};
use crate::error::{Diagnostic, Result, quoted};
use crate::number::Year;

/// A dotted key without the year of a step, and that year if it ends in one.
pub fn split_year(path: &str) -> (&str, Option<Year>) {
    match path.trim().rsplit_once('.').map(|(key, year)| (key, parse_year(year))) {
        Some((key, year @ Some(_))) => (key, year),
        _ => (path.trim(), None),
    }
}

/// A shell eats the quotes around a word, so what is not TOML is taken as text.
fn as_toml(value: &str) -> String {
    let value = value.trim();
    let is_toml = DeValue::parse(value).is_ok() || value.starts_with(['{', '[', '"']);
    if is_toml { value.to_owned() } else { quote(value) }
}

impl Settings {
    /// Applies each in turn, except that the keys of an index rule go together with its new date.
    pub fn assign_all(&mut self, assignments: impl IntoIterator<Item = impl ToString>, files: &Files) {
        let mut all = Vec::from_iter(assignments.into_iter().map(|assignment| assignment.to_string()));
        let dates = [INDEXATION_DATES.from.word(), INDEXATION_DATES.born_from.word()];
        for rule in [NOTIONAL_RETURN.pattern(), INDEXATION.pattern()] {
            let within = |assignment: &String| {
                let (key, value) =
                    assignment.trim().strip_prefix(rule)?.strip_prefix('.')?.split_once('=')?;
                Some((key.trim().to_owned(), as_toml(value)))
            };
            let own = IndexMap::<_, _>::from_iter(all.iter().filter_map(within));
            let was_dated = dates.iter().any(|date| self.get(&key::join(rule, date)).is_some());
            if own.len() > 1 && !was_dated && dates.iter().any(|date| own.contains_key(*date)) {
                let pairs = Vec::from_iter(own.iter().map(|(key, value)| format!("{key} = {value}")));
                all.retain(|assignment| within(assignment).is_none());
                all.push(format!("{rule}={{ {} }}", pairs.join(", ")));
            }
        }
        all.iter().for_each(|assignment| self.assign(assignment, files));
    }

    /// Applies one `KEY=VALUE`. A problem with it is reported when the scenario is built.
    ///
    /// A step drops the later steps that a file gave, but not those that were set in the same way.
    pub fn assign(&mut self, assignment: &str, files: &Files) {
        let target = |assignment| split_year(str::split(assignment, '=').next().unwrap_or_default());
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
        self.apply_assignment("--set", assignment, files);
        later.iter().for_each(|(_, step)| self.apply_assignment("--set", step, files));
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
        let text = TomlText::new(flag, format!("{} = {}", key.trim(), as_toml(value)));
        match text.parse() {
            Ok(table) => Layer { text: &text, folder: Some(Path::new("")), files }.apply(&table, false, self),
            Err(error) => self.problems.extend_from_slice(error.diagnostics()),
        }
    }
}
