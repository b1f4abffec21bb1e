//! `--set KEY=VALUE`, as one more layer.

use std::path::Path;
use std::sync::Arc;

use toml::de::DeValue;

use super::dated::{dated_already, dated_by, in_rule};
use super::keys::SCHEME;
use super::layer::Layer;
use super::replace::section_replaced_by;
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

/// The key that an assignment sets, and the year of its step.
fn target(assignment: &str) -> (&str, Option<Year>) {
    split_year(assignment.split('=').next().unwrap_or_default())
}

/// The last assignments that were applied together, and what they were applied to.
#[derive(Debug)]
pub(super) struct Batch {
    pub before: Settings,
    own: Vec<String>,
}

impl Settings {
    /// Applies assignments as one layer, in which the order of different keys does not matter: a new rule or
    /// source of mortality drops none of them, a date dates all else that they do to its rule but steps, and a
    /// transfer limit is not inherited by a rate.
    pub fn assign_all(&mut self, assignments: impl IntoIterator<Item = impl ToString>, files: &Files) {
        let mut own = Vec::from_iter(assignments.into_iter().map(|assignment| assignment.to_string()));
        self.batch = None;
        self.batch = Some(Arc::new(Batch { before: self.clone(), own: own.clone() }));
        let dated = Vec::from_iter(own.iter().filter_map(|assignment| dated_by(target(assignment).0)));
        let keys = Vec::from_iter(own.iter().map(|assignment| target(assignment).0.to_owned()));
        own.sort_by_key(|assignment| match target(assignment) {
            // An assignment to the whole section keeps its turn, and so then does this one.
            (key, _)
                if section_replaced_by(key)
                    .is_some_and(|section| !keys.iter().any(|other| key::is_within(section, other))) =>
            {
                -1
            }
            (key, _) if dated_by(key).is_some() || key == SCHEME.transfer_limit.pattern() => 1,
            (key, Some(_)) if in_rule(key).is_some_and(|(rule, _)| dated.contains(&rule)) => 2,
            _ => 0,
        });
        own.iter().for_each(|assignment| self.assign(assignment, files));
    }

    /// Applies assignments as if they had been among the last ones.
    pub fn assign_more(&mut self, more: Vec<String>, files: &Files) {
        let Some(batch) = self.batch.clone() else { return self.assign_all(more, files) };
        self.clone_from(&batch.before);
        self.assign_all(batch.own.iter().chain(&more), files);
    }

    /// Applies assignments that several scenarios share. They also reach a rule that this one has replaced
    /// from a date, which would otherwise differ from the others' before that date.
    pub fn assign_shared(&mut self, assignments: &[String], files: &Files) {
        let twins = Vec::from_iter(assignments.iter().filter_map(|assignment| self.for_former(assignment)));
        let mut dated = assignments.iter().filter_map(|assignment| dated_by(target(assignment).0));
        if let Some(rule) = dated.find(|rule| twins.iter().any(|twin| twin.starts_with(rule))) {
            self.problems.push(dated_already(rule));
        }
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
