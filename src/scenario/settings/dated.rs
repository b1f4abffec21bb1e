//! A change of an index rule from a year or a birth year, before which the former rule holds.

use toml::de::DeTable;

use super::key::{self, Key};
use super::keys::{INDEXATION, INDEXATION_DATES, NOTIONAL_RETURN};
use super::typed::Dotted;
use super::{Setting, Settings, Value};
use crate::error::Diagnostic;
use crate::number::Year;

/// The part of an index rule's section that holds until a dated change.
const FORMER: &str = "former";

fn dates() -> [&'static str; 2] {
    [INDEXATION_DATES.from.word(), INDEXATION_DATES.born_from.word()]
}

pub(super) fn is_date(word: &str) -> bool {
    dates().contains(&word)
}

/// The index rule that a dotted key is or lies in, and the rest of the key.
pub(super) fn in_rule(path: &str) -> Option<(&'static str, &str)> {
    let rule = [NOTIONAL_RETURN.pattern(), INDEXATION.pattern()]
        .into_iter()
        .find(|rule| key::is_within(path, rule))?;
    Some((rule, path[rule.len()..].trim_start_matches('.')))
}

impl Settings {
    /// Before `table` is merged into the index `rule`: the settings that are to hold until its date. A date of
    /// `"none"` takes back an inherited change.
    pub(super) fn former_rule(
        &mut self,
        table: &DeTable<'_>,
        rule: &str,
        is_another: bool,
    ) -> Result<Vec<Setting>, Diagnostic> {
        let given = dates().into_iter().filter_map(|date| Some((date, table.get(date)?.get_ref().as_str())));
        let (undone, dated): (Vec<_>, Vec<_>) = given.partition(|(_, value)| *value == Some("none"));
        undone.iter().for_each(|(date, _)| self.remove(&key::join(rule, date)));
        if !undone.is_empty() && dates().iter().all(|date| self.get(&key::join(rule, date)).is_none()) {
            self.remove(&key::join(rule, FORMER));
        }
        let has_only_dates = table.keys().all(|word| is_date(word.get_ref()));
        if self.is_dated(rule) && (is_another || !dated.is_empty() && !has_only_dates) {
            return Err(Diagnostic::new(format!(
                "`{rule}` has a dated change already, and can have only one"
            ))
            .help("give the rule and its date together, or let `share`, `norm` or `floor` change by year"));
        } else if self.is_dated(rule) || dated.is_empty() {
            return Ok(Vec::new());
        }
        let kept = |setting: &Setting| {
            let key = Key::find(&format!("{rule}.{FORMER}{}", setting.key.path.strip_prefix(rule)?))?;
            Some(Setting { key, ..setting.clone() })
        };
        Ok(match &self.unassigned_rules {
            Some(unassigned) if has_only_dates => unassigned.iter().filter_map(kept).collect(),
            _ => self.iter().filter_map(kept).collect(),
        })
    }

    /// The first year of the dated change of the rule in which the key at `path` lies.
    pub(super) fn date_of_change(&self, path: &str) -> Option<Year> {
        match self.get(&key::join(in_rule(path)?.0, INDEXATION_DATES.from.word()))?.value {
            Value::Number(year) => Some(year as Year),
            _ => None,
        }
    }

    /// The same assignment to the former rule, if it is to a rule that has one.
    pub(super) fn for_former(&self, assignment: &str) -> Option<String> {
        let (path, value) = assignment.split_once('=')?;
        let (rule, rest) = in_rule(path.trim()).filter(|(rule, _)| self.is_dated(rule))?;
        let is_own = [FORMER, INDEXATION_DATES.from.word()].iter().any(|word| assignment.contains(word));
        (!is_own).then(|| format!("{}={value}", format!("{rule}.{FORMER}.{rest}").trim_end_matches('.')))
    }

    fn is_dated(&self, rule: &str) -> bool {
        self.get(&format!("{rule}.{FORMER}.{}", INDEXATION.rule.word())).is_some()
    }
}
