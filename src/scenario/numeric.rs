//! Keys whose value a study can move along a scale.

use std::ops::RangeInclusive;

use super::settings::{Key, Kind, Unit, Value, split_year};
use super::whole::Scenario;
use crate::data::Files;
use crate::error::{Diagnostic, Error, Result, quoted};

/// What a numeric key allows, and where it stands.
#[derive(Debug, Clone)]
pub struct NumericKey {
    pub range: RangeInclusive<f64>,
    pub is_whole: bool,
    pub takes_years: bool,
    pub unit: Unit,
    /// For a schedule, its value in the year of the step, or else its last.
    pub present: f64,
}

impl NumericKey {
    /// Looks up a dotted key, which may end in the year of a step, as `--set` would take it.
    pub fn find(path: &str, scenario: &Scenario) -> Result<Self> {
        let (whole_key, year) = split_year(path);
        // Setting the key is the surest way to learn whether, and as what, it exists.
        let mut trial = scenario.settings.clone();
        trial.assign(&format!("{whole_key}=0"), &Files::default());
        let Some(setting) = trial.get(whole_key).filter(|setting| setting.place.is_some()) else {
            return Err(trial.problems.pop().map_or_else(|| not_numeric(path), Error::from));
        };
        let range = setting.key.kind.range().ok_or_else(|| not_numeric(path))?;
        let present = match scenario
            .assumptions
            .iter()
            .find(|known| known.path() == whole_key)
            .map(|known| &known.value)
        {
            Some(Value::Number(number)) => *number,
            Some(Value::Schedule(schedule)) => schedule.at(year.unwrap_or(scenario.horizon.end())),
            _ if range.contains(&0.0) => 0.0,
            _ => (range.start() + range.end()) / 2.0,
        };
        let Key { kind, unit, .. } = *setting.key;
        Ok(Self {
            range,
            is_whole: matches!(kind, Kind::Whole(..)),
            takes_years: matches!(kind, Kind::Rate(..)),
            unit: if matches!(kind, Kind::Whole(..)) { Unit::Plain } else { unit },
            present,
        })
    }
}

fn not_numeric(path: &str) -> Error {
    Diagnostic::new(format!("{} is not a numeric key", quoted(path)))
        .help("`ndcsim check SCENARIO --resolved` shows the keys in use")
        .into()
}
