//! What a layer does to inherited keys that it does not name.

use toml::de::DeTable;

use super::dated::in_rule;
use super::key;
use super::keys::{INDEXATION, MORTALITY, SCHEME, SOURCES};
use super::layer::Layer;
use super::typed::Dotted;
use super::{Setting, Settings, Value};
use crate::data::YEARS;
use crate::error::Diagnostic;
use crate::scenario::Schedule;

/// The section whose other keys a new value of the key at `path` may drop.
pub(super) fn section_replaced_by(path: &str) -> Option<&str> {
    let (section, word) = path.rsplit_once('.')?;
    let is_rule = in_rule(path).is_some_and(|(_, rest)| rest == INDEXATION.rule.word());
    let is_source = section
        .split_once('.')
        .is_some_and(|(top, name)| MORTALITY.pattern().starts_with(top) && !name.contains('.'))
        && SOURCES.map(Dotted::word).contains(&word);
    (is_rule || is_source).then_some(section)
}

impl Settings {
    /// Before `table` is merged into the section at `path`: keeps a rule that it changes from a date, and
    /// drops the keys that do not apply to another rule or another source of mortality.
    pub(super) fn make_way_for(
        &mut self,
        table: &DeTable<'_>,
        pattern: &str,
        path: &str,
    ) -> Result<(), Diagnostic> {
        let given = |word: &str| table.get(word).is_some();
        let inherited = |word: &str| self.get(&key::join(path, word));
        let rule = INDEXATION.rule.word();
        let rules = table.get(rule).and_then(|rule| rule.get_ref().as_str()).zip(inherited(rule));
        let words = SOURCES.map(Dotted::word);
        let sources =
            words.iter().find(|word| given(word)).zip(words.iter().find(|word| inherited(word).is_some()));
        let changes_kind = rules.is_some_and(|(new, old)| new != old.value.to_string())
            || pattern == MORTALITY.pattern() && sources.is_some_and(|(new, old)| new != old);
        let is_rule = in_rule(pattern).is_some_and(|(_, rest)| rest.is_empty());
        let former = if is_rule { self.former_rule(table, path, changes_kind)? } else { Vec::new() };
        if changes_kind {
            self.remove(path);
        }
        former.into_iter().for_each(|setting| self.put(setting));
        Ok(())
    }
}

impl Layer<'_> {
    /// A `transfer_rate` ends an inherited `transfer_limit`, from the year in which it begins. A limit that
    /// already runs beside a rate is no stand-in for one, and stays.
    pub(super) fn replace_transfer_limit(&self, table: &DeTable<'_>, pattern: &str, settings: &mut Settings) {
        let (rate, limit) = (SCHEME.transfer_rate, SCHEME.transfer_limit);
        let given = table.get(rate.word()).filter(|_| pattern == SCHEME.pattern());
        let Some((given, inherited)) = given.zip(settings.get(limit.pattern()).cloned()) else { return };
        let Value::Schedule(old) = &inherited.value else { return };
        let begins = match self.value(rate.key, rate.pattern(), given) {
            Ok(Value::Schedule(Schedule { before: None, points })) => points.first().map(|(year, _)| *year),
            _ => None,
        };
        if let Some(Value::Schedule(rate)) = settings.get(rate.pattern()).map(|rate| &rate.value)
            && (begins.unwrap_or(*YEARS.start())..=*YEARS.end())
                .any(|year| [rate, old].iter().all(|both| both.get(year) > Some(0.0)))
        {
            return;
        }
        match begins {
            Some(year) => {
                let ended = Schedule::steps(vec![(year, 0.0)]).over(old);
                settings.put(Setting { value: Value::Schedule(ended), ..inherited });
            }
            None => settings.remove(limit.pattern()),
        }
    }
}
