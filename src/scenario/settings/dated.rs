//! A change of an index rule from a year or a birth year, before which the former rule holds.

use toml::de::DeTable;

use super::key::{self, Key};
use super::keys::{INDEXATION, INDEXATION_DATES, NOTIONAL_RETURN};
use super::layer::Layer;
use super::typed::Dotted;
use super::{Setting, Settings, Value};
use crate::error::Diagnostic;
use crate::scenario::Schedule;

/// The part of an index rule's section that holds until a dated change.
const FORMER: &str = "former";

fn dates() -> [&'static str; 2] {
    [INDEXATION_DATES.from.word(), INDEXATION_DATES.born_from.word()]
}

fn is_date(word: &str) -> bool {
    dates().contains(&word)
}

/// The index rule that a dotted key is or lies in, and the rest of the key.
pub(super) fn in_rule(path: &str) -> Option<(&'static str, &str)> {
    let rule = [NOTIONAL_RETURN.pattern(), INDEXATION.pattern()]
        .into_iter()
        .find(|rule| key::is_within(path, rule))?;
    Some((rule, path[rule.len()..].trim_start_matches('.')))
}

/// The index rule whose date the key at `path` is.
pub(super) fn dated_by(path: &str) -> Option<&'static str> {
    in_rule(path).filter(|(_, word)| is_date(word)).map(|(rule, _)| rule)
}

pub(super) fn dated_already(rule: &str) -> Diagnostic {
    Diagnostic::new(format!("`{rule}` has a dated change already, and can have only one"))
        .help("give the rule and its date together, or let `share`, `norm` or `floor` change by year")
}

impl Layer<'_> {
    /// Before `table` is merged into an index `rule`: its steps before that rule's date act on the former one too.
    pub(super) fn step_former_rule(&self, table: &DeTable<'_>, rule: &str, settings: &mut Settings) {
        let from = settings.get(&key::join(rule, INDEXATION_DATES.from.word())).map(|from| &from.value);
        let (Some(&Value::Number(from)), true) = (from, settings.is_dated(rule)) else { return };
        for (word, value) in table {
            let Some(key) = Key::find(&format!("{rule}.{FORMER}.{}", word.get_ref())) else { continue };
            if let Ok(Value::Schedule(steps @ Schedule { before: None, .. })) =
                self.value(key, key.path, value)
                && steps.points.first().is_some_and(|(year, _)| f64::from(*year) < from)
            {
                let merged = match settings.get(key.path).map(|old| &old.value) {
                    Some(Value::Schedule(old)) => steps.over(old),
                    _ => steps,
                };
                let place = Some(self.text.place(value.span()));
                settings.put(Setting { key, name: None, value: Value::Schedule(merged), place });
            }
        }
    }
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
            return Err(dated_already(rule));
        } else if self.is_dated(rule) || dated.is_empty() {
            return Ok(Vec::new());
        }
        let kept = |setting: &Setting| {
            let key = Key::find(&format!("{rule}.{FORMER}{}", setting.key.path.strip_prefix(rule)?))?;
            Some(Setting { key, ..setting.clone() })
        };
        let inherited = self.batch.as_ref().filter(|_| has_only_dates).map_or(&*self, |batch| &batch.before);
        Ok(inherited.iter().filter_map(kept).collect())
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
